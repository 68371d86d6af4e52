"""Graphs from arrays of node numbers: two columns, an edge_index, or an adjacency matrix."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from canon_core.conversion import columns, lookalikes
from canon_core.conversion.columns import Vertices
from canon_core.errors import InvalidInput, TooLarge
from canon_core.indexed import GraphParts, IndexedGraph
from canon_core.labels import NO_LABEL
from canon_core.limits import Limits

_BOTH_WAYS = (
    "every edge is listed in both directions, and so counts twice: Graph.from_edge_index reads "
    "both directions as one edge"
)
_SOME_ONE_WAY = (
    "some edges are listed in both directions and some in one; each is one undirected edge "
    "(pass directed=True if direction counts)"
)
_WEIGHTS = (
    "the matrix has entries other than 0 and 1, which count as edge labels "
    "(pass edge_labels=False to ignore them, or True to say so)"
)


def from_arrays(
    sources: Any,
    targets: Any,
    node_count: int | None,
    node_labels: Any,
    edge_labels: Any,
    directed: bool,
) -> GraphParts:
    tails, heads = columns.vertices("sources", sources), columns.vertices("targets", targets)
    if len(tails) != len(heads):
        raise InvalidInput(f"there are {len(tails):,} sources but {len(heads):,} targets")
    labels, warnings = _nodes(tails, heads, node_count, node_labels)
    if not directed and _listed_both_ways(tails, heads):
        warnings.append(_BOTH_WAYS)
    texts = columns.label_texts("edge_labels", edge_labels, len(tails))
    return _parts(directed, labels, tails, heads, texts, warnings)


def from_edge_index(
    edge_index: Any, node_count: int | None, node_labels: Any, edge_labels: Any, directed: bool
) -> GraphParts:
    rows = columns.as_array("edge_index", edge_index)
    if rows.ndim != 2 or len(rows) != 2:
        raise InvalidInput(
            f"edge_index must have 2 rows, the sources and the targets, not the shape {rows.shape}"
            "; if each row is an edge, transpose it"
        )
    tails, heads = (columns.vertices(f"edge_index[{i}]", rows[i]) for i in (0, 1))
    labels, warnings = _nodes(tails, heads, node_count, node_labels)
    texts = columns.label_texts("edge_labels", edge_labels, len(tails))
    if not directed:
        kept, some_one_way = _one_direction(tails, heads, None if edge_labels is None else texts)
        tails, heads = tails[kept], heads[kept]
        texts = texts[: len(kept)] if edge_labels is None else [texts[e] for e in kept.tolist()]
        warnings += [_SOME_ONE_WAY] if some_one_way else []
    return _parts(directed, labels, tails, heads, texts, warnings)


def from_matrix(
    matrix: Any, node_labels: Any, edge_labels: bool | None, directed: bool | None
) -> GraphParts:
    if edge_labels not in (None, True, False):
        raise InvalidInput(f"edge_labels must be True or False, not {edge_labels!r}")
    n, tails, heads, values = _entries(matrix)
    weighted = bool((values != 1).any()) if edge_labels is None else edge_labels
    mirrored = np.argsort(_codes(heads, tails))
    symmetric = np.array_equal(heads[mirrored], tails) and np.array_equal(tails[mirrored], heads)
    symmetric = symmetric and (not weighted or np.array_equal(values[mirrored], values))
    triangular = bool((tails <= heads).all() or (tails >= heads).all())
    if directed is None and triangular and not symmetric:
        raise InvalidInput(
            "the matrix is triangular, so it may be a directed graph or half of an undirected one: "
            "pass directed=True or directed=False"
        )
    if directed is None:
        directed = not symmetric
    elif not (directed or symmetric or triangular):
        raise InvalidInput("the matrix is not symmetric: pass directed=True, or make it symmetric")
    if symmetric and not directed:
        upper = tails <= heads
        tails, heads, values = tails[upper], heads[upper], values[upper]
    labels = columns.label_texts("node_labels", node_labels, n)
    texts = columns.label_texts("edge_labels", values if weighted else None, len(tails))
    warnings = [_WEIGHTS] if weighted and edge_labels is None else []
    return _parts(directed, labels, tails, heads, texts, warnings)


def _parts(
    directed: bool,
    labels: list[str],
    tails: Vertices,
    heads: Vertices,
    texts: list[str],
    warnings: list[str],
) -> GraphParts:
    graph = IndexedGraph(
        bool(directed), labels, columns.packed(tails), columns.packed(heads), texts
    )
    return GraphParts(graph, range(len(labels)), tuple(warnings))


def _nodes(
    tails: Vertices, heads: Vertices, count: object, labels: Any
) -> tuple[list[str], list[str]]:
    """The nodes' labels, and a warning if it is in doubt how many nodes there are."""
    needed = int(max(tails.max(), heads.max())) + 1 if len(tails) else 0
    if count is None and labels is None:
        if needed > max(Limits().vertices, 2 * len(tails)):
            raise TooLarge(
                f"the node numbers reach {needed - 1:,}: pass node_count if there are so many "
                "nodes, or use Graph(zip(sources, targets)) if the numbers are ids"
            )
        return [NO_LABEL] * needed, _gaps(tails, heads, needed)
    if count is not None:
        if not isinstance(count, Integral) or isinstance(count, bool) or int(count) < 0:
            raise InvalidInput(f"node_count must be a whole number, not {count!r}")
        if int(count) > columns.MOST_VERTICES:
            raise TooLarge(f"more vertices than the limit of {columns.MOST_VERTICES:,}")
    texts = columns.label_texts("node_labels", labels, None if count is None else int(count))
    if needed > len(texts):
        raise InvalidInput(
            f"an edge ends at node {needed - 1}, but there are {len(texts):,} nodes, "
            "numbered from 0"
        )
    return texts, []


def _gaps(tails: Vertices, heads: Vertices, count: int) -> list[str]:
    used = np.zeros(count, bool)
    used[tails] = used[heads] = True
    if used.all():
        return []
    return [
        f"node numbers that no edge has, such as {used.argmin()}, count as isolated nodes (pass "
        "node_count to say so; if the numbers are ids, use Graph(zip(sources, targets)))"
    ]


def _codes(tails: Vertices, heads: Vertices) -> NDArray[np.uint64]:
    """One number for each ordered pair of vertices, which sorts as the pairs do."""
    return tails.astype(np.uint64) << np.uint64(32) | heads


def _listed_both_ways(tails: Vertices, heads: Vertices) -> bool:
    if not 0 < np.count_nonzero(tails < heads) == np.count_nonzero(tails > heads):
        return False
    return np.array_equal(np.sort(_codes(tails, heads)), np.sort(_codes(heads, tails)))


def _one_direction(
    tails: Vertices, heads: Vertices, texts: list[str] | None
) -> tuple[NDArray[np.intp], bool]:
    """The entries that remain when two directions make one edge, and whether only some had two."""
    pairs = _codes(np.minimum(tails, heads), np.maximum(tails, heads))
    rising, falling, loops = tails < heads, tails > heads, tails == heads
    if texts is None and np.array_equal(np.sort(pairs[rising]), np.sort(pairs[falling])):
        paired = falling  # the usual case, which needs no search
    else:
        paired = falling & np.isin(pairs, pairs[rising])
        mirrors = np.flatnonzero(rising & np.isin(pairs, pairs[paired]))
        _check_directions_agree(pairs, texts, mirrors, np.flatnonzero(paired))
    if loops.any() and (paired.any() or loops.all()):
        _check_loops(tails, texts, np.flatnonzero(loops))
    edges_with_two = np.count_nonzero(paired)
    return np.flatnonzero(~paired), bool(0 < 2 * edges_with_two < np.count_nonzero(~loops))


def _check_directions_agree(
    pairs: NDArray[np.uint64],
    texts: list[str] | None,
    rising: NDArray[np.intp],
    falling: NDArray[np.intp],
) -> None:
    numbers = {text: number for number, text in enumerate(set(texts or ()))}
    labels = np.array([numbers[text] for text in texts]) if texts else np.zeros(len(pairs))
    up, down = (side[np.lexsort((labels[side], pairs[side]))] for side in (rising, falling))
    common = min(len(up), len(down))
    a, b = up[:common], down[:common]
    differing = np.flatnonzero((pairs[a] != pairs[b]) | (labels[a] != labels[b]))
    if len(differing) or len(up) != len(down):
        at = differing[0] if len(differing) else common
        u, v = divmod(int(min(pairs[side[at]] for side in (up, down) if at < len(side))), 2**32)
        raise InvalidInput(
            f"the edges from {u} to {v} differ, in number or in label, from those that lead back: "
            "pass directed=True, or use Graph.from_arrays, where each entry is an edge"
        )


def _check_loops(tails: Vertices, texts: list[str] | None, loops: NDArray[np.intp]) -> None:
    """Some programs list a loop once and some twice, so loops that all come in twos are unclear."""
    odd: set[tuple[int, str]] = set()
    for edge, vertex in zip(loops.tolist(), tails[loops].tolist(), strict=True):
        odd ^= {(vertex, texts[edge] if texts else NO_LABEL)}
    if not odd:
        raise InvalidInput(
            f"the loop at node {tails[loops[0]]} is listed twice, which may be one loop or two: "
            "list it once, or use Graph.from_arrays, where each entry is an edge"
        )


def _entries(matrix: Any) -> tuple[int, Vertices, Vertices, NDArray[Any]]:
    """The size, and the row, column and value of each entry that is not zero, row by row."""
    sparse = lookalikes.is_sparse_matrix(matrix)
    if lookalikes.is_table(matrix) and list(getattr(matrix, "index", ())) != list(matrix.columns):
        raise InvalidInput("the frame's rows and columns differ: for edges use Graph.from_pandas")
    if not sparse:
        matrix = columns.as_array("the matrix", matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidInput(f"an adjacency matrix must be square, not of the shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InvalidInput(f"an adjacency matrix must hold real numbers, not {matrix.dtype}")
    if matrix.shape[0] > columns.MOST_VERTICES:
        raise TooLarge(f"more vertices than the limit of {columns.MOST_VERTICES:,}")
    if sparse:
        rows = matrix.tocsr(copy=True)
        rows.sum_duplicates()
        rows.eliminate_zeros()
        tails = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
        heads, values = rows.indices, rows.data
    else:
        tails, heads = np.nonzero(matrix)
        values = matrix[tails, heads]
    if not (finite := np.isfinite(values)).all():
        at = finite.argmin()
        raise InvalidInput(f"the matrix holds {values[at]} in row {tails[at]}, column {heads[at]}")
    return matrix.shape[0], tails.astype(np.uint32), heads.astype(np.uint32), values
