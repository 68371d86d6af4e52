"""Marks on bonds that a text states by slashes and tags, as both schemes read them."""

from collections.abc import Mapping, Sequence

from canon_core.chem.identity.stability import double_bond_runs, end_ligands
from canon_core.chem.table import AXIS, PLANE, SINGLE, Mark, Table

LONE_PAIR_WARNING = (
    "toolkits read the lone pair at atom {} in opposite ways; it is read as RDKit does"
)


def along(table: Table, kind: str, run: list[int]) -> Mark:
    """A mark on a run of bonds, over the ligands of its two ends in the order of their bonds."""
    ligands = end_ligands(table, run[0], run[1]) + end_ligands(table, run[-1], run[-2])
    return Mark(kind, (run[0], run[-1]), ligands)


def lowest_apart(mark: Mark) -> bool:
    """Whether the lowest-numbered ligand comes first at just one of the two ends."""
    a, b, c, d = mark.ligands
    return (0 <= b < a) != (0 <= d < c)


def sloped_bonds(table: Table, slopes: Mapping[int, int], warnings: list[str]) -> list[Mark]:
    """The planes that `/` and `\\` show. A slope is 1 if its bond rises from its source."""
    marks = []
    ends = {v for bond in slopes for v in (table.sources[bond], table.targets[bond])}
    for run in double_bond_runs(table, sorted(ends)):
        first = 0 if len(run) % 2 else _side(table, slopes, run[0], run[1], warnings)
        if first and (last := _side(table, slopes, run[-1], run[-2], warnings)):
            mark = along(table, PLANE, run)
            marks.append(mark if first == last else mark.inverted())
    return marks


def _side(
    table: Table, slopes: Mapping[int, int], end: int, inner: int, warnings: list[str]
) -> int:
    """1 if the slopes put the first ligand of `end` above it, -1 if below, else 0."""
    sides, place = set(), 1
    for v, bond in table.neighbours[end].items():
        if v != inner:
            if slope := slopes.get(bond):
                sides.add(place * (slope if table.sources[bond] == end else -slope))
            place = -1
    if len(sides) > 1:
        warnings.append(f"the bond directions at atom {end} conflict, and are ignored")
    return sum(sides)


def allene(table: Table, run: list[int], first: Sequence[int], last: Sequence[int]) -> Mark:
    """What `@` in the middle of `run` means, given its two ends' neighbours as they are written."""

    def ligands(written: Sequence[int], end: int, inner: int) -> tuple[int, ...]:
        a, b = end_ligands(table, end, inner)
        order = [v for v in written if v != inner and (v >= 0 or b < 0)]
        return (a, b) if a < 0 or order[0] == a else (b, a)

    both = ligands(first, run[0], run[1]) + ligands(last, run[-1], run[-2])
    return Mark(AXIS, (run[0], run[-1]), both)


def is_conjugated_nitrogen(table: Table, atom: int) -> bool:
    return table.atoms[atom].element == "N" and any(
        table.bonds[bond] != SINGLE
        for v in table.neighbours[atom]
        if table.atoms[v].element in ("C", "N")
        for bond in table.neighbours[v].values()
    )
