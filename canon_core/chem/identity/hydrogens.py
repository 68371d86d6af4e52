"""One table for a molecule, whether its hydrogens are drawn or implied."""

from dataclasses import replace

from canon_core.chem.table import DATIVE, SINGLE, Atom, Table

PLAIN_HYDROGEN = Atom("H")


def with_counted_hydrogens(table: Table) -> Table:
    """As `fold_hydrogens`, also where a hydrogen is drawn with the charge or on an arrow."""
    drawn = [v for v, atom in enumerate(table.atoms) if atom[:2] == ("H", 0) and not atom.isotope]
    if not drawn:
        return table
    atoms, bonds = table.atoms.copy(), table.bonds.copy()
    for v in drawn:
        if len(table.neighbours[v]) == 1:
            [(u, bond)] = table.neighbours[v].items()
            if bonds[bond] in (SINGLE, DATIVE):
                atoms[u] = atoms[u]._replace(charge=atoms[u].charge + atoms[v].charge)
                atoms[v], bonds[bond] = atoms[v]._replace(charge=0), SINGLE
    return fold_hydrogens(replace(table, atoms=atoms, bonds=bonds))


def fold_hydrogens(table: Table) -> Table:
    """Count each plain hydrogen with one single bond on its neighbour. Uses up `table`."""
    folded = set()
    for v, atom in enumerate(table.atoms):
        if atom == PLAIN_HYDROGEN and len(table.neighbours[v]) == 1:
            [(u, bond)] = table.neighbours[v].items()
            if table.bonds[bond] == SINGLE:
                element, hydrogens, charge, isotope = table.atoms[u]
                table.atoms[u] = Atom(element, hydrogens + 1, charge, isotope)
                folded.add(v)
    return table.subset(v for v in range(len(table.atoms)) if v not in folded)
