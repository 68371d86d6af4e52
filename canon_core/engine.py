"""The door to the search: the compiled kernel, or else the reference, which gives the same keys."""

from collections.abc import Hashable, Sequence
from math import prod

from canon_core.deadline import Deadline
from canon_core.errors import BudgetExceeded
from canon_core.indexed import Encoding, Group, IndexedGraph, Labelling
from canon_core.schemes import Scheme

try:
    import canon_core._kernel as _kernel
except ModuleNotFoundError:
    from canon_core import reference

    NAME = "reference"
else:
    NAME = "kernel"


def label(graph: IndexedGraph, scheme: Scheme, deadline: Deadline) -> Labelling:
    """The trace in `scheme`, and the order in which it numbers the vertices."""
    if NAME == "reference":
        try:
            return reference.label(graph, scheme, deadline)
        except BudgetExceeded:
            raise out_of_time(scheme, deadline) from None
    try:
        return tuple.__new__(Labelling, _kernel.label(graph, scheme.number, deadline.remaining()))
    except _kernel.OutOfTime:
        raise out_of_time(scheme, deadline) from None


def out_of_time(scheme: Scheme, deadline: Deadline) -> BudgetExceeded:
    """The error for a search in `scheme` that has passed its deadline."""
    advice = "try scheme 2, whose search is fast on most graphs that are slow in scheme 1"
    return deadline.exceeded(advice if scheme.number == 1 else "")


def labelling_of(encoding: Encoding, scheme: Scheme, deadline: Deadline) -> Labelling:
    return encoding.labelling or label(encoding.graph, scheme, deadline)


def group(graph: IndexedGraph, deadline: Deadline) -> Group:
    """The group belongs to no scheme, and is found by the search of scheme 2."""
    if NAME == "reference":
        return reference.group(graph, deadline)
    try:
        factors, orbits, generators = _kernel.group(graph, deadline.remaining())
    except _kernel.OutOfTime:
        raise deadline.exceeded() from None
    return Group(_product(factors, deadline), orbits, generators)


def ids_in_order(ids: Sequence[Hashable], order: list[int]) -> list[Hashable]:
    """Auxiliary vertices, which have no id, are left out."""
    if ids == range(len(order)):
        return order  # type: ignore[return-value]  # each vertex is its own id
    if NAME == "reference":
        return [ids[v] for v in order if v < len(ids)]
    return _kernel.pick(ids, order)


def _product(factors: list[int], deadline: Deadline) -> int:
    """In balanced rounds, since one long chain of products takes quadratic time."""
    while len(factors) > 1:
        deadline.check()
        factors = [prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return prod(factors)
