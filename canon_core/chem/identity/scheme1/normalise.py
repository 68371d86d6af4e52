"""One table for the several ways of drawing the same atoms and bonds."""

from canon_core.chem.elements import CHALCOGENS, HALOGENS, NON_METALS, VALENCES
from canon_core.chem.identity.hydrogens import PLAIN_HYDROGEN, fold_hydrogens
from canon_core.chem.identity.kekule import delocalised_bonds
from canon_core.chem.table import DATIVE, DOUBLE, SINGLE, TRIPLE, Atom, Table

_OXO_ELEMENTS = frozenset({"P", "As", "S", "Se", "Te"} | HALOGENS)
_LEWIS_ACIDS = CHALCOGENS | {"B"}


def normalise(table: Table) -> Table:
    """The normal form of a freshly read table, which this uses up."""
    if DATIVE in table.bonds:
        _plain_dative_bonds(table)
    if PLAIN_HYDROGEN in table.atoms:
        table = fold_hydrogens(table)
    charged = [v for v, atom in enumerate(table.atoms) if atom.charge]
    for settle in (_settle_ligand, _settle_oxides, _settle_ylide) if charged else ():
        for v in charged:
            settle(table, v)
    table.delocalised = delocalised_bonds(table)
    return table


def _plain_dative_bonds(table: Table) -> None:
    """Toolkits turn bonds to a metal into arrows as they see fit, and N->B is N+ B-."""
    atoms = table.atoms
    for bond, (u, v) in enumerate(zip(table.sources, table.targets, strict=True)):
        if table.bonds[bond] == DATIVE and atoms[u].element in NON_METALS:
            if atoms[v].element not in NON_METALS:
                table.bonds[bond] = SINGLE
            elif atoms[u].element in VALENCES and atoms[v].element in _LEWIS_ACIDS:
                table.bonds[bond] = SINGLE
                _move_charge(table, 1, v, u)


def _move_charge(table: Table, charge: int, source: int, target: int) -> None:
    for v, change in ((source, -charge), (target, charge)):
        table.atoms[v] = table.atoms[v]._replace(charge=table.atoms[v].charge + change)


def _settle_ligand(table: Table, ligand: int) -> None:
    """Write [NH3+][Pt-] as [NH3][Pt], and [Cl-]->[Pt+] as Cl[Pt]."""
    atoms, row = table.atoms, table.neighbours[ligand]
    metals = [v for v in row if atoms[v].element not in NON_METALS]
    if len(metals) != 1 or table.bonds[row[metals[0]]] != SINGLE:
        return
    element, _, charge, _ = atoms[ligand]
    if abs(charge) == 1 and table.valence(ligand) - (charge > 0) == VALENCES.get(element):
        oxide = any(atoms[v][:3] == ("O", 0, -1) for v in table.terminal_neighbours(ligand))
        if not oxide:
            _move_charge(table, charge, ligand, metals[0])


def _settle_ylide(table: Table, cation: int) -> None:
    """Write P+ C- as P=C, and N- N+#N as N=N+=N-, where the two charges have no other partner."""
    atoms, row = table.atoms, table.neighbours[cation]
    if atoms[cation].charge != 1:
        return
    anions = [v for v in row if atoms[v].charge < 0]
    if len(anions) != 1 or table.bonds[row[anions[0]]] != SINGLE:
        return
    [anion] = anions
    alone = sum(atoms[v].charge > 0 for v in table.neighbours[anion]) == 1
    if not alone or table.valence(anion) + 1 != VALENCES.get(atoms[anion].element):
        return
    if atoms[cation].element in _OXO_ELEMENTS:
        table.bonds[row[anion]] = DOUBLE
        _move_charge(table, 1, cation, anion)
    elif atoms[cation].element == "N" and atoms[anion].element in ("C", "N") and len(row) == 2:
        [end] = row.keys() - {anion}
        if atoms[end][:3] == ("N", 0, 0) and table.bonds[row[end]] == TRIPLE:
            table.bonds[row[anion]] = table.bonds[row[end]] = DOUBLE
            _move_charge(table, 1, end, anion)


def _settle_oxides(table: Table, cation: int) -> None:
    """Write S+ O- as S=O, and give double bonds to the lightest oxygens, as in a nitro group."""
    atoms, row = table.atoms, table.neighbours[cation]
    if atoms[cation].charge <= 0:
        return
    forms = {(SINGLE, -1), (DOUBLE, 0)}
    oxygens = [
        v
        for v in table.terminal_neighbours(cation)
        if atoms[v][:2] == ("O", 0) and (table.bonds[row[v]], atoms[v].charge) in forms
    ]
    anions = sum(-atoms[v].charge for v in oxygens)
    if not anions:
        return
    if atoms[cation].element in _OXO_ELEMENTS:
        joined = min(anions, atoms[cation].charge)
        atoms[cation] = atoms[cation]._replace(charge=atoms[cation].charge - joined)
        anions -= joined
    for place, v in enumerate(sorted(oxygens, key=lambda v: -atoms[v].isotope)):
        atoms[v] = Atom("O", 0, -(place < anions), atoms[v].isotope)
        table.bonds[row[v]] = SINGLE if place < anions else DOUBLE
