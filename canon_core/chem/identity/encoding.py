"""A connection table as the graph that the search works on."""

from dataclasses import replace

from canon_core.chem.identity.mixtures import encode_groups
from canon_core.chem.identity.stereo import Frame
from canon_core.chem.table import DATIVE, Mark, Table, add_vertex
from canon_core.deadline import Deadline
from canon_core.indexed import IndexedGraph, Labelling
from canon_core.schemes import Scheme


def constitution(table: Table, graph: IndexedGraph | None = None) -> IndexedGraph:
    """Atoms and bonds without stereo: `graph`, by default the table's, with its donors marked."""
    graph = graph or table.graph()
    if DATIVE in table.bonds:
        for u, v, kind in zip(table.sources, table.targets, table.bonds, strict=True):
            if kind == DATIVE:
                add_vertex(graph, "donor", [(u, ""), (v, "to")])
    return graph


def with_stereo(
    table: Table, plain: IndexedGraph, scheme: Scheme, deadline: Deadline
) -> tuple[IndexedGraph, Labelling | None]:
    """`plain` with the table's marks, and its labelling if that was needed on the way."""
    if not table.marks:
        return plain, None
    frame = Frame(table, plain, scheme, deadline)
    if any(mark.group for mark in table.marks):
        return encode_groups(frame, table.marks), None
    isomer = frame.isomer(table.marks)
    return isomer.graph, isomer.labelling


def without_idle_marks(
    table: Table, scheme: Scheme, deadline: Deadline, plain: IndexedGraph | None = None
) -> Table:
    """The same molecule without the marks that say nothing in any of its isomers."""
    if not table.marks:
        return table
    frame = Frame(table, plain or constitution(table), scheme, deadline)
    marks: list[Mark] = table.marks
    if any(mark.group and not frame.is_unique(mark) for mark in marks):
        return table
    return replace(table, marks=frame.isomer(marks).marks)
