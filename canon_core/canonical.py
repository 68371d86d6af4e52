"""The canonical form of a structure: its trace, its key and its order."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from canon_core import engine
from canon_core.chem import Molecule
from canon_core.deadline import Deadline
from canon_core.levels import Structure, encode
from canon_core.schemes import Scheme, digest_of, key_of, scheme_for


@dataclass(slots=True)
class CanonicalForm:
    """Two structures have one `key`, and one `trace`, exactly when they are the same.

    `order[i]` is the input id of vertex `i` of the canonical graph, which `decode(trace)` returns;
    where a level adds auxiliary vertices, `order` skips them.
    """

    key: str
    trace: str
    order: list[Hashable]
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] | None = None


class Remarks(NamedTuple):
    """What goes with a digest: the prefix of its key, and what a canonical form tells people."""

    prefix: str
    warnings: tuple[str, ...]
    details: Mapping[str, Any] | None


def canonize(
    structure: Structure,
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> CanonicalForm:
    """The canonical form at `level`. Raises BudgetExceeded after `timeout` seconds."""
    rules, deadline = scheme_for(scheme, chiral_flag, salts), Deadline(timeout)
    if isinstance(structure, Molecule) and (
        form := structure._compiled_form(level, rules, deadline)
    ):
        return CanonicalForm(key_of(rules.molecule_prefix, form.trace), *form)
    encoding = encode(structure, level, rules, deadline)
    trace, order = engine.labelling_of(encoding, rules, deadline)
    key, ids = key_of(encoding.prefix, trace), engine.ids_in_order(encoding.ids, order)
    return CanonicalForm(key, trace, ids, encoding.warnings, encoding.details)


def canonical_digest(
    structure: Structure, level: str, scheme: Scheme, deadline: Deadline
) -> tuple[bytes, Remarks]:
    """The digest in the key of `canonize`, without the cost of an order that nobody reads."""
    if isinstance(structure, Molecule) and (
        form := structure._compiled_form(level, scheme, deadline)
    ):
        return digest_of(form.trace), Remarks(scheme.molecule_prefix, form.warnings, form.details)
    encoding = encode(structure, level, scheme, deadline)
    digest = digest_of(engine.labelling_of(encoding, scheme, deadline).trace)
    return digest, Remarks(encoding.prefix, encoding.warnings, encoding.details)
