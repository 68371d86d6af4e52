"""The search with heuristics of the caller's choice, after Andersen and Merkle's GraphCanon.

It makes no key: each target cell rule and each set of invariants has a canonical order of its own.
"""

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass
from typing import Literal, cast

from canon_core import engine
from canon_core.deadline import Deadline
from canon_core.errors import InvalidInput, Unsupported
from canon_core.levels import Structure, encode
from canon_core.schemes import Scheme, scheme_for

Pruned = Literal["invariant", "automorphism", "worse_leaf"]

CHOICES = {
    "traversal": ("dfs", "bfs_exp", "bfs_exp_m"),
    "target_cell": ("f", "fl", "flm"),
    "invariants": ("t", "q", "pl"),
    "pruning": ("basic", "schreier"),
    "implicit": ("size_2", "degree_1"),
}


@dataclass(frozen=True, slots=True)
class Strategy:
    """Only `target_cell` and `invariants` decide the order; the rest decide how fast it comes.

    `invariants` and `implicit` take any subset of their defaults. `memory_limit` is the bytes of
    stored nodes at which `bfs_exp_m` goes on depth first.
    """

    traversal: str = "bfs_exp_m"
    target_cell: str = "flm"
    invariants: Collection[str] = CHOICES["invariants"]
    pruning: str = "basic"
    implicit: Collection[str] = CHOICES["implicit"]
    memory_limit: int = 64 << 20

    def __post_init__(self) -> None:
        for field, known in CHOICES.items():
            given = getattr(self, field)
            subset = field in ("invariants", "implicit")
            if subset and (isinstance(given, str) or not isinstance(given, Collection)):
                raise InvalidInput(f"{field} must be a list of names, not {given!r}")
            for name in given if subset else [given]:
                if name not in known:
                    raise InvalidInput(f"{field} has no value {name!r}: use {', '.join(known)}")
            if subset:
                object.__setattr__(self, field, tuple(name for name in known if name in given))
        _check_count("memory_limit", self.memory_limit, 0, 1 << 62)


@dataclass(frozen=True, slots=True)
class SearchStats:
    """`nodes` counts the refinements of the tree itself, and `experimental_nodes` all others."""

    nodes: int
    leaves: int
    depth: int
    automorphisms: int
    implicit_automorphisms: int
    pruned_by_invariant: int
    pruned_by_automorphism: int
    experimental_nodes: int
    peak_stored_nodes: int


@dataclass(frozen=True, slots=True)
class SearchNode:
    """The node reached by giving `vertex` a cell of its own.

    `vertex` is None at the root and for a level's auxiliary vertices. `cells` is None if the node
    was pruned before it was refined. `canonical` marks the path to the winning leaf.
    """

    id: int
    parent: int | None
    vertex: Hashable | None
    depth: int
    cells: int | None
    leaf: bool
    pruned: Pruned | None
    canonical: bool


@dataclass(frozen=True, slots=True)
class SearchTree:
    """Parents come before their children. A truncated tree still holds the winning path."""

    nodes: list[SearchNode]
    truncated: bool

    def to_dot(self) -> str:
        """The tree for Graphviz: the winning path bold, pruned nodes dashed and with the reason."""
        lines = ["digraph search {", "  node [shape=box];"]
        for node in self.nodes:
            cells = [] if node.cells is None else [f"{node.cells} cell" + "s" * (node.cells != 1)]
            caption = "\\n".join(cells + ([node.pruned] if node.pruned else []))
            style = "bold" if node.canonical else "dashed" if node.pruned else "solid"
            lines.append(f'  {node.id} [label="{caption}", style={style}];')
            if node.parent is not None:
                vertex = "" if node.vertex is None else str(node.vertex)
                vertex = vertex.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
                lines.append(f'  {node.parent} -> {node.id} [label="{vertex}", style={style}];')
        return "\n".join([*lines, "}", ""])


@dataclass(frozen=True, slots=True)
class SearchResult:
    """`order` lists the input ids in the strategy's canonical order."""

    order: list[Hashable]
    stats: SearchStats
    tree: SearchTree | None = None
    warnings: tuple[str, ...] = ()


def search(
    structure: Structure,
    strategy: Strategy | None = None,
    level: str = "exact",
    *,
    tree: bool = False,
    max_tree_nodes: int = 2000,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> SearchResult:
    """Run the plain search, without the reductions that `canonize` puts before it.

    Raises BudgetExceeded after `timeout` seconds, and Unsupported without the compiled kernel.
    """
    if engine.NAME != "kernel":
        raise Unsupported("search strategies need the kernel: reinstall with a C++ compiler")
    from canon_core import _kernel

    if not isinstance(strategy, Strategy | None):
        raise InvalidInput(f"strategy must be a Strategy, not {type(strategy).__name__}")
    _check_count("max_tree_nodes", max_tree_nodes, 1, 1 << 30)
    rules, deadline = scheme_for(scheme, chiral_flag, salts), Deadline(timeout)
    encoding = encode(structure, level, rules, deadline)
    tree_limit = max_tree_nodes if tree else 0
    try:
        order, counts, rows, truncated = _kernel.search(
            encoding.graph, strategy or Strategy(), tree_limit, deadline.remaining()
        )
    except _kernel.OutOfTime:
        raise deadline.exceeded() from None
    ids = encoding.ids
    nodes = [
        SearchNode(
            id=number,
            parent=parent if depth else None,
            vertex=ids[vertex] if vertex < len(ids) else None,
            depth=depth,
            cells=cells if cells or not depth else None,
            leaf=leaf,
            pruned=None if fate in ("kept", "canonical") else cast(Pruned, fate),
            canonical=fate == "canonical",
        )
        for number, (parent, vertex, depth, cells, leaf, fate) in enumerate(rows)
    ]
    return SearchResult(
        engine.ids_in_order(ids, order),
        SearchStats(*counts),
        SearchTree(nodes, truncated) if tree else None,
        encoding.warnings,
    )


def _check_count(name: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        raise InvalidInput(f"{name} must be a whole number from {least} to {most}, not {value!r}")
