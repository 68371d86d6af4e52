"""Which components of a molecule are the same, in every isomer that its stereo groups allow."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from itertools import product

from canon_core import engine
from canon_core.chem.identity.encoding import with_stereo
from canon_core.chem.identity.mixtures import MAX_ENUMERATED_GROUPS
from canon_core.chem.identity.skeleton import pooled
from canon_core.chem.table import Table
from canon_core.deadline import Deadline
from canon_core.errors import TooLarge
from canon_core.schemes import Scheme


def equal_components(tables: list[Table], scheme: Scheme, deadline: Deadline) -> list[list[Table]]:
    """The components in classes of equal ones, each class in the given order."""
    spread = Counter(group for table in tables for group in _groups(table))
    shared = {group for group, count in spread.items() if count > 1}
    by_size: dict[int, list[Table]] = {}
    for table in tables:
        by_size.setdefault(len(table.atoms), []).append(table)
    classes: dict[Hashable, list[Table]] = {}
    for size, alike in by_size.items():
        groups = sorted(shared & set().union(*map(_groups, alike)))
        for table in alike:
            traces = _traces(table, groups, scheme, deadline) if len(alike) > 1 else size
            classes.setdefault(traces, []).append(table)
    return list(classes.values())


def _groups(table: Table) -> set[int]:
    return {mark.group for mark in table.marks} - {0}


def _traces(table: Table, shared: list[int], scheme: Scheme, deadline: Deadline) -> tuple[str, ...]:
    """The component's trace for each choice in the groups that span several components."""
    if len(shared) > MAX_ENUMERATED_GROUPS:
        raise TooLarge(
            f"{len(shared)} stereo groups span several components; "
            f"the limit is {MAX_ENUMERATED_GROUPS}"
        )
    traces = []
    for choice in product((False, True), repeat=len(shared)):
        inverted = dict(zip(shared, choice, strict=True))
        marks = [
            (mark.inverted() if inverted[mark.group] else mark)._replace(group=0)
            if mark.group in inverted
            else mark
            for mark in table.marks
        ]
        isomer = pooled(replace(table, marks=marks))
        graph, labelling = with_stereo(isomer.table, isomer.graph(), scheme, deadline)
        traces.append((labelling or engine.label(graph, scheme, deadline)).trace)
    return tuple(traces)
