"""Where a graph's vertices go. A point is a complex number, and an edge is about 1 long.

Everything here is dense NumPy, which suits a few hundred vertices. networkx's Kamada-Kawai layout,
and its others from 500 vertices on, need SciPy.
"""

from collections.abc import Iterable
from math import sqrt
from typing import TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Points: TypeAlias = NDArray[np.complex128]

_ROUNDS, _NUDGES = 150, 30
_CLEARANCE = 0.36  # a vertex's radius, and some air
_MOST_EDGES_AVOIDED = 100  # more leave no free place to move a vertex to


def tree_layout(count: int, edges: Iterable[tuple[int, int]], root: int) -> list[complex]:
    """The root on top, a column for each leaf, and each parent midway above its children."""
    tree: nx.DiGraph[int] = nx.DiGraph(list(edges))
    tree.add_node(root)
    depths = nx.single_source_shortest_path_length(tree, root)
    columns, leaves = [0.0] * count, 0
    for vertex in nx.dfs_postorder_nodes(tree, root):
        below = [columns[child] for child in tree[vertex]]
        columns[vertex] = (below[0] + below[-1]) / 2 if below else leaves
        leaves += not below
    return [complex(columns[vertex], depths[vertex]) for vertex in range(count)]


def graph_layout(count: int, edges: Iterable[tuple[int, int]]) -> list[complex]:
    """Each component on its own, then all of them in rows, the largest first."""
    graph: nx.Graph[int] = nx.empty_graph(count)
    graph.add_edges_from((u, v) for u, v in edges if u != v)
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    shapes = [_component(graph.subgraph(part), part) for part in parts]
    sizes = [complex(shape.real.max() + 1, shape.imag.max() + 1) for shape in shapes]
    row_width = sqrt(2 * sum(size.real * size.imag for size in sizes))
    points = np.zeros(count, complex)
    x = y = bottom = 0.0
    for part, shape, size in zip(parts, shapes, sizes, strict=True):
        if x + size.real / 2 > row_width:
            x, y = 0, bottom
        points[part] = shape + complex(x, y)
        x, bottom = x + size.real, max(bottom, y + size.imag)
    return [complex(point) for point in points]


def _component(graph: "nx.Graph[int]", vertices: list[int]) -> Points:
    """networkx's spectral layout, evened out and laid on its long side in the first quadrant."""
    if len(vertices) == 1:
        return np.zeros(1, complex)
    spectral = nx.spectral_layout(graph)
    # Twins share a spectral position, and a path's ends lie on one line.
    jitter = np.random.default_rng(0).normal(0, 0.02, (len(vertices), 2))
    start = (np.array([spectral[vertex] for vertex in vertices]) + jitter) @ [1, 1j]
    # Where all are near each other, edges must be longer to leave room for the vertices.
    hops = nx.floyd_warshall_numpy(graph, vertices)
    points = _reduce_stress(start, hops * max(1, 0.7 * sqrt(len(vertices)) / hops.mean()))
    tails, heads = np.nonzero(np.triu(hops == 1))
    for _ in range(_NUDGES):
        points += _from_vertices(points)
        if len(tails) <= _MOST_EDGES_AVOIDED:
            points += _from_edges(points, tails, heads)
    points *= np.exp(-0.5j * np.angle(((points - points.mean()) ** 2).sum()))
    return points - complex(points.real.min(), points.imag.min())


def _reduce_stress(points: Points, wanted: NDArray[np.float64]) -> Points:
    """Stress majorization: bring each pair's distance near the one wanted. The centre ends at 0."""
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(1)) - weights, 1e-10, hermitian=True)
    for _ in range(_ROUNDS):
        gaps = points[:, None] - points
        points = inverse @ (weights * wanted / np.maximum(abs(gaps), 1e-9) * gaps).sum(1)
    return points


def _from_vertices(points: Points) -> Points:
    """A step for each vertex, away from those that it touches."""
    steps: Points = _widening(points[:, None] - points, 2 * _CLEARANCE).sum(1)
    return steps


def _from_edges(points: Points, tails: NDArray[np.intp], heads: NDArray[np.intp]) -> Points:
    """A step for each vertex, off any edge that runs through it and so seems to end there."""
    edges = (points[heads] - points[tails])[:, None]
    along = (points - points[tails, None]) / edges
    pushes = _widening(1j * along.imag * edges, _CLEARANCE) * (abs(along.real - 0.5) < 0.45)
    steps: Points = pushes.sum(0)
    for ends in tails, heads:
        np.subtract.at(steps, ends, pushes.sum(1) / 2)
    return steps


def _widening(gaps: Points, least: float) -> Points:
    """Part of what each gap lacks, in its direction."""
    lengths = np.maximum(abs(gaps), 1e-9)
    return 0.2 * np.maximum(least - lengths, 0) * gaps / lengths
