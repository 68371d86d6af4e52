"""Are two structures the same? With a verified mapping if so, and a reason if not."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from canon_core.deadline import Deadline
from canon_core.engine import labelling_of
from canon_core.graph import Graph
from canon_core.indexed import Encoding, IndexedGraph
from canon_core.levels import Structure, encode, level_difference
from canon_core.schemes import SCHEME_2, Scheme, scheme_for

_EDGES_PER_CHECK = 1 << 16


@dataclass(frozen=True, slots=True)
class Comparison:
    """`mapping` sends each id of `a` to one of `b`; without one, `reason` says why."""

    isomorphic: bool
    mapping: dict[Hashable, Hashable] | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.isomorphic


def compare(
    a: Structure,
    b: Structure,
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> Comparison:
    """Decide whether `a` and `b` are the same at `level`, or raise BudgetExceeded."""
    rules, deadline = scheme_for(scheme, chiral_flag, salts), Deadline(timeout)
    first, second = encode(a, level, rules, deadline), encode(b, level, rules, deadline)
    warnings = (*(f"a: {w}" for w in first.warnings), *(f"b: {w}" for w in second.warnings))

    def differ(reason: str) -> Comparison:
        if not isinstance(a, Graph) and not isinstance(b, Graph):
            reason = a._difference(b, level, rules, deadline)  # in a chemist's terms
        return Comparison(False, reason=reason, warnings=warnings)

    if reason := level_difference(a, b, level) or plain_difference(first, second):
        return differ(reason)
    # No key comes of this, so graphs get the better search. A molecule may be labelled already.
    search = SCHEME_2 if isinstance(a, Graph) else rules
    left, right = labelling_of(first, search, deadline), labelling_of(second, search, deadline)
    if left.trace != right.trace:
        return differ("their canonical traces differ")
    image = [0] * len(left.order)
    for u, v in zip(left.order, right.order, strict=True):
        image[u] = v
    if not is_isomorphism(first.graph, second.graph, image, deadline):
        raise AssertionError("equal traces gave a mapping that is no isomorphism")
    mapping = {node: second.ids[image[u]] for u, node in enumerate(first.ids)}
    return Comparison(True, mapping, warnings=warnings)


def is_isomorphism(
    a: IndexedGraph, b: IndexedGraph, image: Sequence[int], deadline: Deadline | None = None
) -> bool:
    """Whether sending each vertex `v` of `a` to `image[v]` gives exactly `b`."""
    identity, deadline = range(len(b.labels)), deadline or Deadline()
    return (
        a.directed == b.directed
        and sorted(image) == list(identity)
        and a.labels == [b.labels[v] for v in image]
        and _edges(a, image, deadline).items() == _edges(b, identity, deadline).items()
    )


def plain_difference(a: Encoding, b: Encoding) -> str | None:
    """A difference that takes no search to see, in words."""
    g, h = a.graph, b.graph
    if a.prefix != b.prefix:
        return "one is a molecule and the other a graph"
    if len(a.ids) != len(b.ids):
        return f"a has {len(a.ids)} vertices and b has {len(b.ids)}"
    if g.directed != h.directed:
        return "one is directed and the other is not"
    if reason := _label_difference("vertices", g.labels[: len(a.ids)], h.labels[: len(b.ids)]):
        return reason
    if len(g.labels) != len(a.ids) or len(h.labels) != len(b.ids):
        return None  # counts that include auxiliary vertices would mean nothing to a reader
    if len(g.sources) != len(h.sources):
        return f"a has {len(g.sources)} edges and b has {len(h.sources)}"
    if reason := _label_difference("edges", g.edge_labels, h.edge_labels):
        return reason
    if _degrees(g) != _degrees(h):
        return "their degree sequences differ"
    return None


def _edges(
    graph: IndexedGraph, image: Sequence[int], deadline: Deadline
) -> Counter[tuple[int, int, str]]:
    ends = zip(graph.sources, graph.targets, graph.edge_labels, strict=True)
    moved = ((image[u], image[v], label) for u, v, label in ends)
    if not graph.directed:
        moved = ((u, v, label) if u < v else (v, u, label) for u, v, label in moved)
    counts: Counter[tuple[int, int, str]] = Counter()
    for _ in range(0, len(graph.sources), _EDGES_PER_CHECK):
        deadline.check()
        counts.update(islice(moved, _EDGES_PER_CHECK))
    return counts


def _label_difference(things: str, a: list[str], b: list[str]) -> str | None:
    left, right = Counter(a), Counter(b)
    if left == right:
        return None
    label = min(text for text in left | right if left[text] != right[text])
    described = f"labelled {label[:80]}" if label else "without a label"
    return f"{things} {described}: a has {left[label]} and b has {right[label]}"


def _degrees(graph: IndexedGraph) -> list[int]:
    return sorted(Counter([*graph.sources, *graph.targets]).values())
