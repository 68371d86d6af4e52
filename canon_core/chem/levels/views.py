"""What counts as the same molecule at each level."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from canon_core.chem.identity.encoding import constitution, with_stereo, without_idle_marks
from canon_core.chem.identity.resonance import with_pooled_charges
from canon_core.chem.levels.parent import parent_of
from canon_core.chem.levels.tautomer import tautomer_of
from canon_core.chem.table import Pool, Table, add_vertex
from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.indexed import Encoding, IndexedGraph
from canon_core.schemes import Scheme


class View(NamedTuple):
    """A molecule at one level: its table, its atoms and bonds, and what is to be added to them."""

    table: Table
    graph: IndexedGraph
    pools: tuple[Pool, ...] = ()
    details: Mapping[str, Any] | None = None


def view(table: Table, level: str, scheme: Scheme, deadline: Deadline) -> View:
    if level not in scheme.molecule_levels:
        raise InvalidInput(
            f"a molecule has no level {level!r}: use {', '.join(scheme.molecule_levels)}"
        )
    if level == "no_stereo":
        return View(replace(table, marks=[]), table.graph())
    if level == "parent":
        parent, details = parent_of(without_idle_marks(table, scheme, deadline), deadline)
        pooled, charges = with_pooled_charges(parent)
        return View(pooled, pooled.graph(), charges, details)
    if level == "tautomer":
        tautomer, pools = tautomer_of(without_idle_marks(table, scheme, deadline), deadline)
        pooled, charges = with_pooled_charges(tautomer)
        return View(pooled, pooled.graph(), pools + charges)
    if level == "topology":
        heavy = table.subset(v for v, atom in enumerate(table.atoms) if atom.element != "H")
        bare = replace(heavy, bonds=[""] * len(heavy.bonds), marks=[], delocalised=())
        return View(bare, bare.graph()._replace(labels=[""] * len(bare.atoms)))
    return View(table, table.graph())


def encode(
    table: Table, level: str, scheme: Scheme, warnings: tuple[str, ...], deadline: Deadline
) -> Encoding:
    table, graph, pools, details = view(table, level, scheme, deadline)
    for label, atoms in pools:
        add_vertex(graph, label, [(v, "") for v in atoms])
    graph, labelling = with_stereo(table, constitution(table, graph), scheme, deadline)
    return Encoding(scheme.molecule_prefix, graph, table.ids, warnings, details, labelling)
