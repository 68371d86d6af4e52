"""Protons that come and go without a shift along conjugated bonds."""

from dataclasses import replace

from canon_core.chem.elements import VALENCES
from canon_core.chem.identity.cages import with_whole_cages
from canon_core.chem.identity.kekule import delocalised_bonds
from canon_core.chem.identity.scheme1.stability import resonance_objection
from canon_core.chem.identity.stability import stable_marks
from canon_core.chem.table import CENTRE, DOUBLE, HYDROGEN, LONE_PAIR, SINGLE, Mark, Table


def neutralised(table: Table) -> Table:
    """The table with cations deprotonated and anions protonated, whatever charge that leaves."""
    if not any(atom.charge for atom in table.atoms):
        return table
    result = replace(table, atoms=table.atoms.copy())
    for v, atom in enumerate(table.atoms):
        if atom.charge > 0 and atom.hydrogens and atom.element != "C" and _is_ion(table, v):
            result.add_protons(v, -min(atom.charge, atom.hydrogens))
    cations = [v for v, atom in enumerate(result.atoms) if atom.charge > 0]
    paired = {v for cation in cations for v in _partners(result, cation)}
    for v, atom in enumerate(table.atoms):
        if atom.charge < 0 and v not in paired and _is_ion(table, v):
            result.add_protons(v, -atom.charge)
    for cation in cations:
        _restore_oxide(result, cation)
    _adapt_marks(table, result)
    return result


def with_phosphoryls(table: Table) -> Table:
    """Each three-valent P-OH as its tautomer PH=O."""
    result = replace(table, atoms=table.atoms.copy(), bonds=table.bonds.copy())
    for v, atom in enumerate(table.atoms):
        if atom.element == "P" and not atom.charge and table.valence(v) == 3:
            for oxygen in _oxygens(table, v, hydrogens=1, charge=0)[:1]:
                result.atoms[v] = atom._replace(hydrogens=atom.hydrogens + 1)
                result.atoms[oxygen] = table.atoms[oxygen]._replace(hydrogens=0)
                result.bonds[table.neighbours[v][oxygen]] = DOUBLE
    if result.atoms == table.atoms:
        return table
    result.delocalised = delocalised_bonds(result)
    _adapt_marks(table, result)
    return result


def is_donor(table: Table, v: int) -> bool:
    """Whether the atom is neutral, of usual valence, and has a hydrogen and only single bonds."""
    element, hydrogens, charge, _ = table.atoms[v]
    if charge or not hydrogens or table.valence(v) != VALENCES.get(element):
        return False
    return table.has_only_single_bonds(v)


def _is_ion(table: Table, v: int) -> bool:
    """Whether the atom has the usual valence for its charge."""
    element, _, charge, _ = table.atoms[v]
    return table.valence(v) - charge == VALENCES.get(element)


def _partners(table: Table, cation: int) -> list[int]:
    """The anions bonded to `cation` that stay: all but its surplus oxides, as in nitrate."""
    anions = [v for v in table.neighbours[cation] if table.atoms[v].charge < 0]
    oxides = _oxygens(table, cation, hydrogens=0, charge=-1)
    surplus = oxides[table.atoms[cation].charge :]
    return [v for v in anions if v not in surplus]


def _restore_oxide(table: Table, cation: int) -> None:
    """A protonated N-oxide has its charge on nitrogen but its proton on oxygen."""
    balanced = any(table.atoms[v].charge < 0 for v in table.neighbours[cation])
    if table.atoms[cation].element == "N" and not balanced:
        for v in _oxygens(table, cation, hydrogens=1, charge=0)[:1]:
            table.add_protons(v, -1)


def _oxygens(table: Table, atom: int, hydrogens: int, charge: int) -> list[int]:
    """The terminal oxygens of this form that have a single bond to `atom`, lightest first."""
    found = (
        v
        for v in table.terminal_neighbours(atom)
        if table.atoms[v][:3] == ("O", hydrogens, charge)
        and table.bonds[table.neighbours[atom][v]] == SINGLE
    )
    return sorted(found, key=table.atoms.__getitem__)


def _adapt_marks(before: Table, after: Table) -> None:
    after.marks = [mark for old in before.marks if (mark := _adapted(old, before, after))]
    after.marks = stable_marks(after, resonance_objection)[0]
    after.marks = with_whole_cages(after)[0]


def _adapted(mark: Mark, before: Table, after: Table) -> Mark | None:
    """The mark once protons have moved: a hydrogen and a lone pair take each other's place."""
    ligands = list(mark.ligands)
    for side, atom in enumerate(mark.atoms):
        gained = after.atoms[atom].hydrogens - before.atoms[atom].hydrogens
        if gained:
            old, new = (LONE_PAIR, HYDROGEN) if gained > 0 else (HYDROGEN, LONE_PAIR)
            places = range(4) if mark.kind == CENTRE else (2 * side, 2 * side + 1)
            if all(ligands[i] != old for i in places):
                return None
            for i in places:
                ligands[i] = new if ligands[i] == old else ligands[i]
    return mark._replace(ligands=tuple(ligands))
