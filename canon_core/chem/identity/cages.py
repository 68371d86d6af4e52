"""Small cages, whose bridgeheads can only point outwards and so make one choice between them."""

from canon_core.chem.elements import CHALCOGENS, NON_METALS, PNICTOGENS
from canon_core.chem.identity.stereo import is_odd
from canon_core.chem.rings import bridges, has_two_rings
from canon_core.chem.table import CENTRE, LONE_PAIR, Mark, Table, centre


def with_whole_cages(table: Table) -> tuple[list[Mark], list[list[int]]]:
    """The marks with each marked cage completed, and the cages that are marked inside out."""
    given = {mark.atoms[0]: mark for mark in table.marks if mark.kind == CENTRE}
    if not given or not has_two_rings(table):
        return table.marks, []
    added, impossible, seen = [], [], set[int]()
    for start in list(given):
        if start in seen or not (cage := _cage(table, given[start])):
            continue
        seen.update(cage)
        # Toolkits disagree on a nitrogen's mark and mostly omit it, so other atoms speak for it.
        firm = [v for v, mark in cage.items() if not _is_amine(table, mark)] or list(cage)
        stated = [given[v] for v in firm if v in given] or [given[v] for v in cage if v in given]
        turns = {_differ(mark, cage[mark.atoms[0]]) for mark in stated}
        groups = {mark.group for mark in stated}
        for v in cage:
            given.pop(v, None)
        if len(turns) > 1:
            impossible.append(sorted(mark.atoms[0] for mark in stated))
        if len(turns) > 1 or len(groups) > 1:
            added += [mark._replace(cage=0) for mark in stated]
            continue
        for v in firm:
            mark = cage[v].inverted() if True in turns else cage[v]
            added.append(mark._replace(group=stated[0].group, cage=table.ids[start] + 1))
    others = [m for m in table.marks if m.kind != CENTRE or m.atoms[0] not in seen]
    return others + added, impossible


def _cage(table: Table, first: Mark) -> dict[int, Mark]:
    """`first` and the marks that it forces on other bridgeheads; empty if there are none."""
    if not _is_pyramidal(table, first):
        return {}
    cage, queue = {first.atoms[0]: first}, [first]
    finished = set()
    for mark in queue:
        [u] = mark.atoms
        finished.add(u)
        for v, paths in bridges(table, u):
            if v in finished:
                continue  # the same bridges have been followed from their other end
            far = centre(table, v)
            inner = (table.atoms[x].element for path in paths for x in path)
            if not far or not _is_pyramidal(table, far) or not NON_METALS.issuperset(inner):
                continue
            # Seen from outside, the bridges run one way round at one end and the other way at
            # the other.
            here = _seen_from_outside(mark, [(*path, v)[0] for path in paths])
            there = _seen_from_outside(far, [(u, *path)[-1] for path in paths])
            forced = there if _differ(here, mark) else there.inverted()
            if v not in cage:
                cage[v] = forced
                queue.append(forced)
            elif _differ(cage[v], forced):
                return {}  # a graph that no shape in space fits
    return cage if len(cage) > 1 else {}


def _seen_from_outside(mark: Mark, inside: list[int]) -> Mark:
    [outside] = set(mark.ligands).difference(inside)
    return Mark(CENTRE, mark.atoms, (outside, *inside))


def _differ(a: Mark, b: Mark) -> bool:
    return is_odd(a.ligands) != is_odd(b.ligands)


def _is_pyramidal(table: Table, mark: Mark) -> bool:
    [atom] = mark.atoms
    element = table.atoms[atom].element
    if LONE_PAIR not in mark.ligands:
        return element in NON_METALS
    return table.has_only_single_bonds(atom) and (element in PNICTOGENS or element in CHALCOGENS)


def _is_amine(table: Table, mark: Mark) -> bool:
    """Whether the centre is a nitrogen, or an oxygen like it, with a lone pair."""
    return LONE_PAIR in mark.ligands and table.atoms[mark.atoms[0]].element in ("N", "O")
