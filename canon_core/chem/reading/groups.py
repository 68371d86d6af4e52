"""Putting marks into the AND and OR groups that an input lists by atom."""

from collections.abc import Mapping

from canon_core.chem.table import AXIS, PLANE, Mark, Table
from canon_core.errors import InvalidInput

Group = list[int]  # its atoms. Its number is as in a Mark, so that 0 is the absolute group


def grouped(
    table: Table,
    marks: list[Mark],
    groups: Mapping[int, Group],
    warnings: list[str],
    relative: bool = False,
) -> list[Mark]:
    """The marks with their groups. A group may name an axis by any of its atoms.

    If the molecule is `relative`, the chiral marks that no group names make one more AND group.
    """
    if not (groups or relative):
        return marks
    owner = {}
    for i, mark in enumerate(marks):
        if mark.kind == AXIS:
            u, v = mark.atoms
            inner = table.neighbours[u].keys() & table.neighbours[v].keys()
            owner.update(dict.fromkeys([u, v, *inner], i))
    owner.update({mark.atoms[0]: i for i, mark in enumerate(marks) if len(mark.atoms) == 1})
    numbers: dict[int, int] = {}
    for number, atoms in groups.items():
        for v in atoms:
            if v not in owner:
                if number:
                    warnings.append(f"atom {v} is in a stereo group but has no stereo mark")
            elif numbers.setdefault(owner[v], number) != number:
                raise InvalidInput(f"atom {v} is in two stereo groups")
    rest = max([0, *groups]) + 1 if relative else 0
    return [
        mark if mark.kind == PLANE else mark._replace(group=numbers.get(i, rest))
        for i, mark in enumerate(marks)
    ]
