"""Kelley, "Graph canonicalization" (Dr. Dobb's Journal): classes from products of primes.

The symmetry classes are an invariant. The order is not: a class can hold vertices that no
automorphism exchanges, and the tie between them is broken by input order.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from math import isqrt, prod

from canon_core.deadline import Deadline
from canon_core.indexed import IndexedGraph
from canon_core.levels import Structure
from canon_core.methods.common import (
    Finding,
    align,
    arcs_of,
    check_size,
    grouped,
    kind_ranks,
    ranks,
    subject,
)
from canon_core.schemes import Scheme, scheme_for

MAX_VERTICES = 2_000


@dataclass(frozen=True, slots=True)
class KelleyOrder:
    """The symmetry `classes`, lowest first, and the ids in the `order` of the traversal.

    Each class is a union of orbits. Renumbering a graph can change the form that `order` gives it.
    """

    classes: list[list[Hashable]]
    order: list[Hashable]
    warnings: tuple[str, ...] = ()


def kelley_order(
    structure: Structure,
    level: str = "exact",
    *,
    scheme: int | Scheme = 1,
    chiral_flag: str = "absolute",
    salts: Iterable[str] = (),
    timeout: float | None = None,
) -> KelleyOrder:
    """The article's result. Raises TooLarge past MAX_VERTICES, BudgetExceeded after `timeout`."""
    deadline = Deadline(timeout)
    encoding = subject(structure, level, scheme_for(scheme, chiral_flag, salts), deadline)
    check_size("kelley", encoding, MAX_VERTICES)
    ids, symmetry = encoding.ids, _Symmetry(encoding.graph, deadline)
    order = [ids[v] for v in symmetry.traversal() if v < len(ids)]
    return KelleyOrder(grouped(ids, symmetry.classes), order, encoding.warnings)


def match(a: IndexedGraph, b: IndexedGraph, deadline: Deadline) -> Finding:
    """Compare the symmetry classes and, if they agree, map one traversal onto the other."""
    left, right = _Symmetry(a, deadline), _Symmetry(b, deadline)
    if left.invariant() != right.invariant():
        return Finding(True, "their symmetry classes differ")
    return Finding(
        False,
        "their symmetry classes agree, but the traversals give no isomorphism, "
        "and breaking the ties another way might",
        align(left.traversal(), right.traversal()),
    )


class _Symmetry:
    """A graph's symmetry classes, numbered from 0, and the orders that follow from them."""

    def __init__(self, graph: IndexedGraph, deadline: Deadline) -> None:
        self.labels = graph.labels
        self.deadline = deadline
        # Equivalence classes: the sorted positions of the labels of edges, and of vertices.
        arcs = arcs_of(graph)
        edge_class = kind_ranks(arcs)
        self.neighbours = [[(w, edge_class[kind]) for w, kind in row] for row in arcs]
        self.primes = _primes(max(len(arcs), len(edge_class)))
        self.classes = self._find_invariant(ranks(graph.labels))

    def invariant(self) -> list[tuple[int, str, int]]:
        """What the classes say about the graph, whatever its numbering."""
        values = self._neighbour_values(self.classes)
        return sorted(zip(self.classes, self.labels, values, strict=True))

    def traversal(self) -> list[int]:
        """Listing Four, without recursion, and begun again for each component."""
        orders = self._symmetry_orders()
        visited: dict[int, None] = {}
        stack = sorted(range(len(orders)), key=orders.__getitem__, reverse=True)
        while stack:
            v = stack.pop()
            if v not in visited:
                visited[v] = None
                onwards = {w for w, _ in self.neighbours[v]}
                stack += sorted(onwards, key=orders.__getitem__, reverse=True)
        return list(visited)

    def _neighbour_values(self, classes: list[int]) -> list[int]:
        """For each vertex, the product of the primes of its neighbours and of its edges."""
        primes, values = self.primes, []
        for row in self.neighbours:
            self.deadline.check()
            values.append(prod([primes[classes[w]] * primes[edge] for w, edge in row]))
        return values

    def _find_invariant(self, classes: list[int]) -> list[int]:
        """Split the classes by neighbour value until they are stable."""
        while True:
            refined = ranks(list(zip(classes, self._neighbour_values(classes), strict=True)))
            if refined == classes:
                return classes
            classes = refined

    def _symmetry_orders(self) -> list[int]:
        """Break the lowest tie arbitrarily, let that spread, and repeat until none is left."""
        orders = self.classes
        while tied := [order for order, count in Counter(orders).items() if count > 1]:
            chosen = orders.index(min(tied))
            orders = self._find_invariant(ranks([(o, v != chosen) for v, o in enumerate(orders)]))
        return orders


def _primes(count: int) -> list[int]:
    """At least the first `count` primes."""
    limit = 2 + 2 * count * count.bit_length()
    sieve = bytearray([0, 0]) + bytearray([1]) * limit
    for p in range(2, isqrt(len(sieve)) + 1):
        if sieve[p]:
            sieve[p * p :: p] = bytes(len(range(p * p, len(sieve), p)))
    return [number for number, prime in enumerate(sieve) if prime]
