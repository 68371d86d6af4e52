"""The pi bonds that all the best Lewis structures of a system share, by weighted matching."""

from functools import lru_cache
from itertools import product
from typing import Any

from canon_core.chem.identity.lewis import Place, Problem, Scoring
from canon_core.chem.table import Table


def fixed_pi_bonds(table: Table, system: list[int]) -> frozenset[frozenset[int]]:
    """The ends of each bond outside small rings that every best structure gives a pi bond.

    A bond is left out if some best structure makes its nitrogen linear, as in an azide. The drawn
    bond orders are never read.
    """
    return _fixed(Scoring(table, sorted(system)).problem())


@lru_cache(maxsize=64)  # reading a molecule and keying it ask for the same systems
def _fixed(problem: Problem) -> frozenset[frozenset[int]]:
    """Each search favours a structure that loses a bond, until there is no such structure."""
    fixed = problem.doubtful
    while fixed:
        structure = _best(problem, fixed)
        if not (lost := {bond for bond in fixed if not _is_kept(bond, structure, problem)}):
            break
        fixed -= lost
    return fixed


def _is_kept(bond: frozenset[int], structure: dict[Place, Place], problem: Problem) -> bool:
    u, v = bond
    joined = any(structure.get((u, i)) in ((v, 0), (v, 1)) for i in (0, 1))
    return joined and not any((x, 1) in structure for x in bond & problem.bent)


def _best(problem: Problem, tested: frozenset[frozenset[int]]) -> dict[Place, Place]:
    """A best structure, as each place's partner. It loses one of `tested` if any best one does."""
    import networkx as nx

    linear = {(v, 1) for bond in tested for v in bond & problem.bent}
    graph: Any = nx.Graph()
    for a, b, worth in problem.bonds:
        against = 2 * ((a in linear) + (b in linear)) - (frozenset((a[0], b[0])) in tested)
        graph.add_edge(a, b, weight=worth + against)
    matching = nx.max_weight_matching(graph)
    if problem.pi_bonds is not None and len(matching) != problem.pi_bonds:
        # Each spare vertex takes one place out of use, which leaves room for just so many bonds.
        spare = range(len(graph) - 2 * problem.pi_bonds)
        graph.add_edges_from(product(list(graph), spare), weight=0)
        matching = nx.max_weight_matching(graph, maxcardinality=True)
    pairs = [(a, b) for a, b in matching if isinstance(a, tuple) and isinstance(b, tuple)]
    return dict(pairs) | {b: a for a, b in pairs}
