"""Level `tautomer`: hydrogens that can move along alternating bonds are pooled.

A hydrogen leaves one site and arrives at another along a walk whose bonds are in turn raised from
single to double and lowered from double to single. Whatever one move makes possible is allowed in
all later moves, so every tautomer arrives at the same mobile bonds without any being listed.
"""

from dataclasses import replace

from canon_core.chem.elements import CHALCOGENS, PROTON_SITES, VALENCES
from canon_core.chem.levels.scheme1.protons import is_donor, neutralised, with_phosphoryls
from canon_core.chem.levels.scheme1.resonance import deprotonated
from canon_core.chem.rings import atom_ring_size, components, is_ring_bond
from canon_core.chem.table import CENTRE, DOUBLE, PLANE, SINGLE, Mark, Pool, Table
from canon_core.deadline import Deadline


def tautomer_of(charged: Table, deadline: Deadline) -> tuple[Table, tuple[Pool, ...]]:
    """The table without its mobile hydrogens, and the pools that hold them."""
    table = with_phosphoryls(neutralised(charged))
    if any(atom.charge > 0 for atom in table.atoms):
        # Whichever donor loses the proton, the results are tautomers of each other.
        table = deprotonated(table, _sites(table)[0], lambda _, donors: donors[0], deadline)
    donors, acceptors = _sites(table)
    shifting, sites = _mobile(table, donors, acceptors, deadline)

    def along(u: int) -> list[int]:
        return [v for v, bond in table.neighbours[u].items() if bond in shifting]

    atoms = table.atoms.copy()
    for v in sites & donors:
        atoms[v] = atoms[v]._replace(hydrogens=atoms[v].hydrogens - 1)
    zones = list(components(sites, along))
    pools = [
        (f"mobile{len(donors & sites.intersection(zone))}", [v for v in zone if v in sites])
        for zone in zones
    ]
    if protons := sum(a.charge for a in charged.atoms) - sum(a.charge for a in table.atoms):
        pools.append((f"protons{protons:+}", []))
    moving = {v for zone in zones for v in zone}
    marks = [mark for mark in table.marks if not _is_lost(table, mark, moving, sites)]
    return replace(table, atoms=atoms, marks=marks, delocalised=shifting), tuple(pools)


def _is_lost(table: Table, mark: Mark, moving: set[int], sites: set[int]) -> bool:
    """Whether shifts undo a double bond's geometry. A plain C=C in a chain keeps its own."""
    if mark.kind != PLANE or moving.isdisjoint(mark.atoms):
        return False
    u, v = mark.atoms
    near = (u, v, *sites.intersection(mark.ligands))
    if any(table.atoms[x].element != "C" for x in near) or v not in table.neighbours[u]:
        return True
    return bool(atom_ring_size(table, u) or atom_ring_size(table, v)) or is_ring_bond(table, u, v)


def _sites(table: Table) -> tuple[set[int], set[int]]:
    """The atoms that can give a hydrogen, and those that can take one."""
    heteroatoms = {v for v, atom in enumerate(table.atoms) if atom.element in PROTON_SITES}
    centres = {mark.atoms[0] for mark in table.marks if mark.kind == CENTRE}
    donors, acceptors = set(), set()
    for v in (heteroatoms | _alpha_carbons(table, heteroatoms)) - centres:
        element, _, charge, _ = table.atoms[v]
        if is_donor(table, v):
            donors.add(v)
        elif not charge and table.valence(v) == VALENCES[element]:
            multiple = [kind for kind in _kinds(table, v) if kind != SINGLE]
            if multiple == [DOUBLE]:
                acceptors.add(v)
    return donors, acceptors


def _kinds(table: Table, atom: int) -> list[str]:
    return [table.bonds[bond] for bond in table.neighbours[atom].values()]


def _alpha_carbons(table: Table, heteroatoms: set[int]) -> set[int]:
    atoms, rows = table.atoms, table.neighbours
    terminal = [v for v in heteroatoms if len(rows[v]) == 1 and atoms[v].element in CHALCOGENS]
    bearers = {u for v in terminal for u in rows[v]}
    beside = {v for u in bearers if _is_keto_carbon(table, u) for v in rows[u]}
    alpha = {v for v in beside - bearers if atoms[v].element == "C"}
    nitrogens = [v for v in heteroatoms if atoms[v].element == "N"]
    imines = {u for v in nitrogens for u in _imine_carbons(table, v)} - alpha
    return alpha | {v for u in imines for v in rows[u] if _heteroatoms(table, v) == 0}


def _imine_carbons(table: Table, nitrogen: int) -> list[int]:
    """The carbons of an open-chain imine or enamine, which is no amide, oxime or hydrazone."""
    row = table.neighbours[nitrogen]
    if len(row) > 2 or any(_heteroatoms(table, v) != 1 for v in row):
        return []
    unsaturated = (v for v in row if _kinds(table, v).count(DOUBLE) == 1)
    return [v for v in unsaturated if not atom_ring_size(table, v)]


def _heteroatoms(table: Table, carbon: int) -> int | None:
    """How many neighbours are neither carbon nor hydrogen; None if the atom is no carbon."""
    if table.atoms[carbon].element != "C":
        return None
    return sum(table.atoms[v].element not in ("C", "H") for v in table.neighbours[carbon])


def _is_keto_carbon(table: Table, atom: int) -> bool:
    """Whether the bearer of a chalcogen is a ketone, an aldehyde, a ring carbonyl, or an enol."""
    if table.atoms[atom].element != "C" or _kinds(table, atom).count(DOUBLE) != 1:
        return False
    return bool(_heteroatoms(table, atom) == 1 or atom_ring_size(table, atom))


def _mobile(
    table: Table, donors: set[int], acceptors: set[int], deadline: Deadline
) -> tuple[set[int], set[int]]:
    """The bonds whose order varies, delocalised ones included, and the sites that take part."""
    shifting = set(table.delocalised)
    sites: set[int] = set()
    while True:
        deadline.check()
        # A state is twice an atom, plus one if the next bond of the walk is to be lowered.
        steps = _steps(table, shifting)
        onward = _reached([2 * v for v in donors | sites], steps)
        backward = _reached([2 * v + 1 for v in acceptors | sites], steps)
        used = {
            table.neighbours[state // 2][following // 2]
            for state in onward
            for following in steps[state]
            if following ^ 1 in backward
        }
        ends = {v for v in donors if 2 * v + 1 in backward}
        ends |= {v for v in acceptors if 2 * v in onward}
        if used <= shifting and ends <= sites:
            return shifting, sites
        shifting |= used
        sites |= ends


def _steps(table: Table, shifting: set[int]) -> list[list[int]]:
    steps: list[list[int]] = [[] for _ in range(2 * len(table.atoms))]
    for bond, kind in enumerate(table.bonds):
        u, v = table.sources[bond], table.targets[bond]
        if kind == SINGLE or bond in shifting:
            steps[2 * u].append(2 * v + 1)
            steps[2 * v].append(2 * u + 1)
        if kind == DOUBLE or bond in shifting:
            steps[2 * u + 1].append(2 * v)
            steps[2 * v + 1].append(2 * u)
    return steps


def _reached(starts: list[int], steps: list[list[int]]) -> set[int]:
    return {state for found in components(starts, steps.__getitem__) for state in found}
