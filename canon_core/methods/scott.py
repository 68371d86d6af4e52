"""Bloyet, Marteau and Frénod, "Scott: a method for representing graphs as rooted trees".

The trace is an invariant but not a canonical form: anchors named after subtrees do not say which
ends belong together, so different graphs can share a trace.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import blake2b
from typing import NamedTuple

from canon_core.deadline import Deadline
from canon_core.indexed import IndexedGraph
from canon_core.levels import Structure
from canon_core.methods.common import Arc, Finding, align, arcs_of, check_size, subject
from canon_core.schemes import Scheme, scheme_for

MAX_VERTICES = 1_000

# Copying subtrees at every level is exponential (section 3.2), so a copy longer than this is
# compressed into one vertex (Proposition 3), labelled with its digest.
_LONGEST_COPY = 2_000
# An anchor's name until it is given an index. No label holds a raw control character.
_ANCHOR = re.compile("\0[0-9a-f]{32}")


@dataclass(frozen=True, slots=True)
class ScottTrace:
    """Isomorphic graphs have one `trace`. Graphs with one `trace` need not be isomorphic."""

    trace: str
    warnings: tuple[str, ...] = ()


class _Tree(NamedTuple):
    """One component, rewritten as a tree under one root."""

    text: str
    root: int
    subtrees: dict[int, str]  # for each vertex, the digest of the tree under it


def scott_trace(
    structure: Structure,
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> ScottTrace:
    """The paper's trace. Raises TooLarge past MAX_VERTICES, and BudgetExceeded after `timeout`."""
    deadline = Deadline(timeout)
    encoding = subject(structure, level, scheme_for(scheme, chiral_flag, salts), deadline)
    check_size("scott", encoding, MAX_VERTICES)
    graph = encoding.graph
    return ScottTrace(_trace(_forest(graph.labels, arcs_of(graph), deadline)), encoding.warnings)


def match(a: IndexedGraph, b: IndexedGraph, deadline: Deadline) -> Finding:
    """Compare the traces and, if they are equal, read a mapping off the two trees."""
    arcs_a, arcs_b = arcs_of(a), arcs_of(b)
    left, right = _forest(a.labels, arcs_a, deadline), _forest(b.labels, arcs_b, deadline)
    if _trace(left) != _trace(right):
        return Finding(True, "their Scott traces differ")
    return Finding(
        False,
        "their Scott traces are equal, but the mapping read off the trees is no isomorphism, "
        "and different graphs can share a trace",
        align(list(_walk(left, arcs_a, deadline)), list(_walk(right, arcs_b, deadline))),
    )


def _forest(labels: list[str], arcs: list[list[Arc]], deadline: Deadline) -> list[_Tree]:
    """The minimum tree of each component, sorted."""
    forest = []
    seen: set[int] = set()
    for start in range(len(labels)):
        if start not in seen:
            component = [v for level in _levels(arcs, start) for v in level]
            seen.update(component)
            roots = _root_candidates(labels, arcs, component)
            forest.append(min(_rewrite(labels, arcs, root, deadline) for root in roots))
    return sorted(forest)


def _root_candidates(labels: list[str], arcs: list[list[Arc]], component: list[int]) -> list[int]:
    """Step 1: the vertices that are greatest by degree, their neighbours' degrees, and label."""
    scores = [(len(arcs[v]), sum(len(arcs[w]) for w, _ in arcs[v]), labels[v]) for v in component]
    best = max(scores)
    return [v for v, score in zip(component, scores, strict=True) if score == best]


def _levels(arcs: list[list[Arc]], root: int) -> list[set[int]]:
    """Step 1: the vertices by their distance from `root`, level 0 being the farthest."""
    levels = [{root}]
    seen = {root}
    while farther := {w for v in levels[-1] for w, _ in arcs[v]} - seen:
        levels.append(farther)
        seen |= farther
    return levels[::-1]


def _rewrite(labels: list[str], arcs: list[list[Arc]], root: int, deadline: Deadline) -> _Tree:
    """Step 2: the three productions, level by level. `below` holds the level just finished."""
    below: dict[int, str] = {}
    subtrees: dict[int, str] = {}
    for level in _levels(arcs, root):
        branches = {v: [below[w] + kind for w, kind in arcs[v] if w in below] for v in level}
        # Anchors are named before any production changes this level.
        names = {v: _digest(_sigma(labels[v], branches[v])) for v in level}
        finished = {}
        for v in level:
            deadline.check()
            upwards = []
            for w, kind in arcs[v]:
                if w == v:
                    branches[v].append(_self_bound(kind))
                elif w in level:
                    branches[v].append(_co_bound(names[v], names[w], kind))
                elif w not in below:
                    upwards.append(kind)
            tree = _sigma(labels[v], branches[v])
            finished[v] = _in_bound(tree, upwards) if len(upwards) > 1 else tree
            subtrees[v] = _digest(finished[v])
        below = finished
    return _Tree(below[root], root, subtrees)


def _self_bound(kind: str) -> str:
    """Production p_s: a loop becomes a leaf."""
    return f"%{kind}"


def _co_bound(here: str, there: str, kind: str) -> str:
    """Production p_c: an edge within a level becomes a leaf at each end, under one anchor."""
    return f"*\0{_digest(*sorted([here, there]), kind.lstrip('<>'))}{kind}"


def _in_bound(tree: str, upwards: list[str]) -> str:
    """Production p_i: each parent gets a copy of the subtree, and all the copies one anchor."""
    copy = tree if len(tree) <= _LONGEST_COPY else f"${_digest(tree)}"
    return f"{copy}&\0{_digest(tree, *sorted(upwards))}"


def _sigma(label: str, branches: list[str]) -> str:
    """Step 3: the trace function of equation (2)."""
    return (f"({','.join(sorted(branches))})" if branches else "") + (label or ".")


def _digest(*parts: str) -> str:
    return blake2b("\n".join(parts).encode(), digest_size=16).hexdigest()


def _trace(forest: list[_Tree]) -> str:
    """Step 3: the trees in a row, with an index for each anchor's name."""
    index: dict[str, str] = {}
    text = ";".join(tree.text for tree in forest) or "()"
    return _ANCHOR.sub(lambda name: index.setdefault(name[0], str(len(index) + 1)), text)


def _walk(forest: list[_Tree], arcs: list[list[Arc]], deadline: Deadline) -> Iterator[int]:
    """The vertices in an order that the trees suggest; the paper itself gives no mapping.

    Next comes the vertex attached to the latest ones, which closes rings before it starts others.
    """
    for _, root, subtrees in forest:
        place: dict[int, str] = {}  # a vertex's subtree, and those of all its ancestors
        for level in reversed(_levels(arcs, root)):
            parents = {v: sorted(place[w] for w, _ in arcs[v] if w in place) for v in level}
            place |= {v: _digest(subtrees[v], *parents[v]) for v in level}
        attached: dict[int, list[tuple[int, str]]] = {v: [] for v in subtrees}
        for number in range(len(subtrees)):
            deadline.check()
            v = max(attached, key=lambda v: (attached[v], place[v])) if number else root
            del attached[v]
            yield v
            for w, kind in sorted(arcs[v]):
                if w in attached:
                    attached[w].insert(0, (number, kind))
