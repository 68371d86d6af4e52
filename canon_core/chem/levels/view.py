"""A molecule at one level."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from canon_core.chem.table import Pool, Table
from canon_core.indexed import IndexedGraph


class View(NamedTuple):
    """The table that counts, its atoms and bonds as a graph, and what is to be added to them."""

    table: Table
    graph: IndexedGraph
    pools: tuple[Pool, ...] = ()
    details: Mapping[str, Any] | None = None
    warnings: tuple[str, ...] = ()


def topology_of(table: Table) -> View:
    """The atoms other than hydrogen and the bonds between them, with no labels."""
    heavy = table.subset(v for v, atom in enumerate(table.atoms) if atom.element != "H")
    bare = replace(heavy, bonds=[""] * len(heavy.bonds), marks=[], delocalised=())
    return View(bare, bare.graph()._replace(labels=[""] * len(bare.atoms)))
