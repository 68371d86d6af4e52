"""Which marks count: only those on a centre, double bond or axis that can hold its shape."""

from collections.abc import Callable, Iterable, Iterator

from canon_core.chem.elements import CHALCOGENS, PNICTOGENS, PROTON_SITES
from canon_core.chem.rings import SMALL_RING, atom_ring_size, bond_ring_size, bridges
from canon_core.chem.table import (
    AXIS,
    CENTRE,
    COORDINATION,
    DOUBLE,
    HYDROGEN,
    LONE_PAIR,
    PLANE,
    Mark,
    Table,
)

_SAYS_NOTHING = ""
IN_SMALL_RING = "it lies in a small ring"


# A scheme's own rule gives the reason why a mark does not count, or None if it has no objection.
Rule = Callable[[Table, Mark], str | None]


def stable_marks(
    table: Table, own_rule: Rule | None = None
) -> tuple[list[Mark], list[tuple[Mark, str]]]:
    """The marks that count, and the others that a user may miss, each with the reason."""
    kept, ignored = [], []
    for mark in table.marks:
        reason = objection(table, mark, own_rule)
        if reason is None:
            kept.append(mark)
        elif reason != _SAYS_NOTHING:
            ignored.append((mark, reason))
    return kept, ignored


def objection(table: Table, mark: Mark, own_rule: Rule | None = None) -> str | None:
    """Why `mark` does not count, which is empty if it plainly says nothing; None if it counts."""
    if mark.kind in COORDINATION:
        return None
    if _has_twins(table, mark):
        return _SAYS_NOTHING
    u, v = mark.atoms[0], mark.atoms[-1]
    bonded = v in table.neighbours[u]
    if mark.kind != CENTRE:
        ring = bond_ring_size(table, u, v if bonded else _first_inner(table, mark))
        bridged_biaryl = mark.kind == AXIS and bonded and ring == SMALL_RING
        if ring and not bridged_biaryl:
            return _SAYS_NOTHING if mark.kind == PLANE else IN_SMALL_RING
    if own_rule and (reason := own_rule(table, mark)):
        return reason
    if mark.kind == CENTRE:
        return _centre_objection(table, mark)
    if mark.kind == AXIS:
        return "the bond turns freely" if bonded and _turns_freely(table, mark) else None
    return "the imine's hydrogen is mobile" if _is_amidine(table, mark) else None


def double_bond_runs(table: Table, among: Iterable[int] | None = None) -> Iterator[list[int]]:
    """The atoms of each double bond or run of cumulated ones whose ends may carry a mark.

    With `among`, only the runs whose lower-numbered end is one of those atoms.
    """
    for u in range(len(table.atoms)) if among is None else among:
        for v, bond in table.neighbours[u].items():
            if table.bonds[bond] == DOUBLE and _is_end(table, u):
                run = [u, v]
                while _is_cumulated(table, run[-1]):
                    run += table.neighbours[run[-1]].keys() - {run[-2]}
                if u < run[-1] and _is_end(table, run[-1]):
                    yield run


def end_ligands(table: Table, end: int, inner: int) -> tuple[int, ...]:
    """The two ligands of `end`, leaving out its neighbour along the bond."""
    others = [v for v in table.neighbours[end] if v != inner]
    return (*others, *[HYDROGEN] * table.atoms[end].hydrogens, LONE_PAIR, LONE_PAIR)[:2]


def _is_cumulated(table: Table, atom: int) -> bool:
    row = table.neighbours[atom]
    linear = table.atoms[atom].element not in CHALCOGENS and not table.atoms[atom].hydrogens
    return linear and len(row) == 2 and all(table.bonds[bond] == DOUBLE for bond in row.values())


def _is_end(table: Table, atom: int) -> bool:
    element, hydrogens, _, _ = table.atoms[atom]
    count = len(table.neighbours[atom]) + hydrogens
    return (
        element not in CHALCOGENS if count == 3 else count == 2 and not _is_cumulated(table, atom)
    )


def _first_inner(table: Table, mark: Mark) -> int:
    return next(v for v in table.neighbours[mark.atoms[0]] if v not in mark.ligands[:2])


def _has_twins(table: Table, mark: Mark) -> bool:
    """Whether an atom of the mark has two hydrogens, or two equal terminal atoms, as ligands."""
    rows = table.neighbours
    sides = [mark.ligands] if mark.kind == CENTRE else [mark.ligands[:2], mark.ligands[2:]]
    for atom, ligands in zip(mark.atoms, sides, strict=True):
        terminal = [
            v if v < 0 else (table.atoms[v], table.bonds[rows[atom][v]])
            for v in ligands
            if v < 0 or len(rows[v]) == 1
        ]
        if len(set(terminal)) < len(terminal):
            return True
    return False


def _centre_objection(table: Table, mark: Mark) -> str | None:
    [atom] = mark.atoms
    element = table.atoms[atom].element
    if LONE_PAIR not in mark.ligands:
        return None
    if element not in PNICTOGENS and element not in CHALCOGENS:
        return "it has only three ligands"
    if element not in ("N", "O"):
        return None
    if not table.has_only_single_bonds(atom):
        return "it is planar"
    rigid = atom_ring_size(table, atom) == 3 or any(bridges(table, atom))
    return None if rigid else "it inverts freely"


def _turns_freely(table: Table, mark: Mark) -> bool:
    """Whether a single bond ends in a terminal atom, an ether, an XH or a tetrahedral atom."""
    return any(
        len(table.neighbours[v]) == 1
        or (len(table.neighbours[v]) == 2 and table.atoms[v].element in CHALCOGENS)
        or table.atoms[v].hydrogens
        or len(table.neighbours[v]) > 3
        or is_aziridine(table, v)
        for v in mark.atoms
    )


def is_aziridine(table: Table, atom: int) -> bool:
    return table.atoms[atom].element == "N" and atom_ring_size(table, atom) == 3


def _is_amidine(table: Table, mark: Mark) -> bool:
    """Whether the bond is HN=X-YH, whose geometry is lost whenever the proton crosses."""
    sides = mark.ligands[:2], mark.ligands[2:]
    return any(
        set(imine) == {HYDROGEN, LONE_PAIR}
        and table.atoms[end].element == "N"
        and any(
            v >= 0 and table.atoms[v].hydrogens and table.atoms[v].element in PROTON_SITES
            for v in opposite
        )
        for end, imine, opposite in zip(mark.atoms, sides, sides[::-1], strict=True)
    )
