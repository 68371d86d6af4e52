"""One table for a molecule, whether its hydrogens are drawn or implied."""

from canon_core.chem.table import SINGLE, Atom, Table

PLAIN_HYDROGEN = Atom("H")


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
