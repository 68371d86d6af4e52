"""Levels: what counts as the same. Each is a pure function from a structure to a graph."""

from collections.abc import Callable
from typing import TypeAlias

from canon_core.chem import Molecule
from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput
from canon_core.graph import Graph
from canon_core.indexed import Encoding, IndexedGraph
from canon_core.labels import NO_LABEL
from canon_core.renaming import forget_names, renaming_difference
from canon_core.schemes import Scheme

Structure: TypeAlias = Graph | Molecule


def _topology(graph: IndexedGraph) -> IndexedGraph:
    return graph._replace(
        labels=[NO_LABEL] * len(graph.labels), edge_labels=[NO_LABEL] * len(graph.sources)
    )


GRAPH_LEVELS: dict[str, Callable[[IndexedGraph], IndexedGraph]] = {
    "exact": lambda graph: graph,
    "topology": _topology,
    "cipher": forget_names,
}


def levels_of(scheme: Scheme) -> tuple[str, ...]:
    """Those of graphs and those of molecules."""
    return tuple(dict.fromkeys([*GRAPH_LEVELS, *scheme.molecule_levels]))


def encode(structure: Structure, level: str, scheme: Scheme, deadline: Deadline) -> Encoding:
    """The graph whose isomorphism class is the identity of `structure` at `level`."""
    if isinstance(structure, Graph):
        if level not in GRAPH_LEVELS:
            raise InvalidInput(f"a graph has no level {level!r}: use {', '.join(GRAPH_LEVELS)}")
        graph = GRAPH_LEVELS[level](structure._indexed)
        return Encoding(scheme.graph_prefix, graph, structure._ids, structure.warnings)
    _check_molecule(structure)
    return structure._encode(level, scheme, deadline)


def plain_graph(structure: Structure, level: str, scheme: Scheme) -> Encoding:
    """`structure` with one vertex per id and nothing auxiliary: a molecule loses its stereo.

    A graph keeps the names of its labels at `cipher`, since hiding them takes extra vertices.
    """
    if isinstance(structure, Graph):
        return encode(structure, "exact" if level == "cipher" else level, scheme, Deadline())
    _check_molecule(structure)
    graph = structure.to_graph(level, scheme=scheme)
    return Encoding(scheme.molecule_prefix, graph._indexed, graph._ids, structure._warnings(scheme))


def level_difference(a: Structure, b: Structure, level: str) -> str | None:
    """A plain difference, in the user's terms, where `level` encodes labels as something else."""
    if level == "cipher" and isinstance(a, Graph) and isinstance(b, Graph):
        return renaming_difference(a._indexed, b._indexed)
    return None


def _check_molecule(structure: object) -> None:
    if not isinstance(structure, Molecule):
        raise InvalidInput(
            f"expected a canon_core Graph or Molecule, not {type(structure).__name__}: "
            "convert it with Graph.from_networkx or Molecule.from_rdkit"
        )
