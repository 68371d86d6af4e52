"""Are two rooted trees the same up to a one-to-one renaming of their labels?"""

import gc
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from typing import Any, Literal

from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.graph import Graph
from canon_core.labels import NO_LABEL, decode_label, encode_label
from canon_core.renaming import renaming_difference
from canon_core.schemes import Scheme, scheme_for
from canon_core.symmetry import decimal
from canon_core.trees.completion import complete, open_nodes
from canon_core.trees.deductions import Contradiction, Deductions
from canon_core.trees.pair import NO_PARENT, TreePair

DecidedBy = Literal["shape", "deductions", "search"]


@dataclass(frozen=True, slots=True)
class Stage:
    """How many node mappings remain after the filter `name`: 0 if it found a contradiction."""

    name: str
    search_space: int

    def __repr__(self) -> str:
        return f"Stage(name={self.name!r}, search_space={decimal(self.search_space)})"


@dataclass(frozen=True, slots=True)
class TreeCipher:
    """The renaming and the node mapping from a to b, both verified, or the `reason` for none.

    `cipher` pairs node labels and `edge_cipher` edge labels. `tree_isomorphisms` counts the
    mappings that preserve the shape alone; if it is 0, there are no `stages`.
    """

    equivalent: bool
    decided_by: DecidedBy
    tree_isomorphisms: int = field(repr=False)  # repr() refuses an int of over 4,300 digits
    stages: list[Stage]
    cipher: list[tuple[Any, Any]] | None = None
    edge_cipher: list[tuple[Any, Any]] | None = None
    mapping: dict[Hashable, Hashable] | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.equivalent


def tree_cipher(
    a: Graph,
    b: Graph,
    *,
    fixed: Iterable[object] = (),
    scheme: int | Scheme = 1,
    timeout: float | None = None,
) -> TreeCipher:
    """Decide whether renaming the labels of `a` can give `b`; edges run from parent to child.

    Node labels in `fixed` keep their names, and a missing label stays missing. Raises InvalidInput
    if either graph is not a rooted tree, and BudgetExceeded after `timeout` seconds. The answer
    holds no key, so it is the same under every `scheme`.
    """
    scheme_for(scheme)
    with _collector_paused():
        return _decide(a, b, _encode_fixed(fixed), Deadline(timeout))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The deductions make a set for every few nodes, and no cycles for the collector to find."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _decide(a: Graph, b: Graph, kept: set[str], deadline: Deadline) -> TreeCipher:
    trees = TreePair(a, b, deadline)
    if reason := trees.shape_difference():
        return TreeCipher(False, "shape", 0, [], reason=reason)
    count = _product_of_factorials(trees.swappable(), deadline)
    warnings = _unused(kept, trees)

    state = Deductions(trees, kept, deadline)
    stages, reason = _run_filters(state, deadline)
    if reason:
        return TreeCipher(False, "deductions", count, stages, reason=reason, warnings=warnings)

    ours, theirs = open_nodes(state)
    found = complete(state, ours, theirs, deadline) if ours else {}
    if found is None:
        reason = renaming_difference(a._indexed, b._indexed) or (
            "the exact search found no renaming among the mappings that the deductions left"
        )
        return TreeCipher(False, "search", count, stages, reason=reason, warnings=warnings)

    image = [found.get(u, v) for u, v in enumerate(state.mapping[: trees.size])]
    cipher, edge_cipher = _verified_ciphers(trees, image, kept)
    mapping = {trees.ids[u]: trees.ids[v] for u, v in enumerate(image)}
    decided_by: DecidedBy = "search" if ours else "deductions"
    return TreeCipher(True, decided_by, count, stages, cipher, edge_cipher, mapping, None, warnings)


def _encode_fixed(fixed: Iterable[object]) -> set[str]:
    if isinstance(fixed, str | Mapping) or not isinstance(fixed, Iterable):
        raise InvalidInput(f"fixed must be a list of labels, not {fixed!r:.80}")
    try:
        return {encode_label(label) for label in fixed} - {NO_LABEL}
    except InvalidInput as error:
        raise InvalidInput(f"fixed: {error}") from None


def _unused(fixed: set[str], trees: TreePair) -> tuple[str, ...]:
    """A warning for fixed labels that fix nothing, as when "1" was given for 1."""
    absent = sorted(fixed.difference(label for _, label in trees.letter)) if fixed else []
    return (f"fixed labels on no node of either tree: {', '.join(absent):.200}",) if absent else ()


def _run_filters(state: Deductions, deadline: Deadline) -> tuple[list[Stage], str | None]:
    """The stages, and the contradiction that ended them if there was one."""
    stages = [Stage("initial", _product_of_factorials(state.search_space(), deadline))]
    for name, run in state.filters():
        try:
            run()
        except Contradiction as contradiction:
            return [*stages, Stage(name, 0)], str(contradiction)
        stages.append(Stage(name, _product_of_factorials(state.search_space(), deadline)))
    return stages, None


def _product_of_factorials(powers: Counter[int], deadline: Deadline) -> int:
    """Multiplies the two smallest factors each time: a running product would be quadratic."""
    # Python's own products take time n^1.58, and a count can have a million digits.
    import gmpy2  # type: ignore[import-untyped]

    factors = [gmpy2.mpz(1)]
    for number, power in powers.items():
        deadline.check()
        factors.append(gmpy2.fac(number) ** power)
    heapify(factors)
    while len(factors) > 1:
        deadline.check()
        heappush(factors, heappop(factors) * heappop(factors))
    return int(factors[0])


def _verified_ciphers(
    trees: TreePair, image: list[int], fixed: set[str]
) -> tuple[list[tuple[Any, Any]], list[tuple[Any, Any]]]:
    """The renamings that `image` induces, checked against Definitions 1 and 2 alone."""
    parents = [NO_PARENT if p == NO_PARENT else image[p] for p in trees.parent[: trees.size]]
    bijective = sorted(image) == list(range(trees.size, 2 * trees.size))
    if not bijective or parents != [trees.parent[v] for v in image]:
        raise AssertionError("the mapping found is no tree isomorphism")
    node_labels = [label for _, label in trees.letter]
    return _induced(node_labels, image, fixed), _induced(trees.edge_label, image, set())


def _induced(labels: list[str], image: list[int], fixed: set[str]) -> list[tuple[Any, Any]]:
    relation = dict.fromkeys((labels[u], labels[v]) for u, v in enumerate(image))
    kept = fixed | {NO_LABEL}
    one_to_one = len({x for x, _ in relation}) == len({y for _, y in relation}) == len(relation)
    if not one_to_one or any(x != y and (x in kept or y in kept) for x, y in relation):
        raise AssertionError("the mapping found induces no cipher")
    return [(decode_label(x), decode_label(y)) for x, y in relation if x != NO_LABEL]
