"""Schemes g1 and g2 in plain Python: their executable definition, and the engine of last resort.

docs/schemes.md says the same in words. The traces are the kernel's, byte for byte.
"""

from canon_core.deadline import Deadline
from canon_core.indexed import Group, IndexedGraph, Labelling
from canon_core.reference.orbits import find_group
from canon_core.reference.reductions import RULES, solve
from canon_core.reference.simple import simplify
from canon_core.reference.writer import write_trace
from canon_core.schemes import Scheme


def label(graph: IndexedGraph, scheme: Scheme, deadline: Deadline) -> Labelling:
    return write_trace(graph, solve(*simplify(graph), RULES[scheme.number], deadline))


def group(graph: IndexedGraph, deadline: Deadline) -> Group:
    return find_group(*simplify(graph), deadline)
