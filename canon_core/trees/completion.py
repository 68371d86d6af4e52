"""Past the paper: hand what the deductions leave to the exact search."""

from canon_core import engine
from canon_core.deadline import Deadline
from canon_core.indexed import IndexedGraph
from canon_core.labels import NO_LABEL
from canon_core.renaming import forget_names
from canon_core.schemes import SCHEME_2
from canon_core.trees.deductions import UNMAPPED, Deductions


def open_nodes(state: Deductions) -> tuple[list[int], list[int]]:
    """The nodes of a, and of b, that the search must see."""
    trees = state.trees
    # The deductions know nothing of edge labels, which can tie any two parts of a tree together.
    tied = any(trees.edge_label)
    nodes = [node for node, image in enumerate(state.mapping) if tied or image == UNMAPPED]
    return nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]


def complete(
    state: Deductions, ours: list[int], theirs: list[int], deadline: Deadline
) -> dict[int, int] | None:
    """Images for `ours` that complete a tree ciphering, or None if there are none."""
    colours: dict[object, int] = {}
    left = engine.label(_remainder(state, ours, colours), SCHEME_2, deadline)
    right = engine.label(_remainder(state, theirs, colours), SCHEME_2, deadline)
    if left.trace != right.trace:
        return None
    pairs = zip(left.order, right.order, strict=True)
    return {ours[u]: theirs[v] for u, v in pairs if u < len(ours)}


def _remainder(state: Deductions, nodes: list[int], colours: dict[object, int]) -> IndexedGraph:
    """The forest on `nodes` at level `cipher`, each node coloured by what is known of it.

    A bag stands for its nodes' label, and for their parent if that is mapped and so left out.
    """
    trees = state.trees
    number = {node: i for i, node in enumerate(nodes)}
    letters = (trees.letter[node] for node in nodes)
    children = [node for node in nodes if trees.parent[node] in number]
    forest = IndexedGraph(
        directed=True,
        labels=[NO_LABEL if letter in state.cipher else letter[1] for letter in letters],
        sources=[number[trees.parent[node]] for node in children],
        targets=[number[node] for node in children],
        edge_labels=[trees.edge_label[node] for node in children],
    )
    graph = forget_names(forest)
    for i, node in enumerate(nodes):
        image = state.mapping[node]
        known = state.place[node] if image == UNMAPPED else min(node, image)
        graph.labels[i] = str(colours.setdefault((known, graph.labels[i]), len(colours)))
    return graph
