"""From a sketch to a Lewis structure: double bonds for aromatic ones, and implicit hydrogens."""

from canon_core.chem.elements import HALOGENS, NON_METALS
from canon_core.chem.reading.scheme2.annotations import check_labels
from canon_core.chem.reading.scheme2.aromatic import kekulise
from canon_core.chem.reading.scheme2.sketch import AROMATIC, QUERY, Sketch
from canon_core.chem.reading.scheme2.valence import shortfall, valences
from canon_core.chem.table import DATIVE, DOUBLE, ORDERS, SINGLE, TRIPLE, Atom, Table
from canon_core.errors import InvalidInput, Unsupported

_LOWER = {DOUBLE: SINGLE, TRIPLE: DOUBLE}
_GAINS_HYDROGEN = {("P", 4), ("S", 3)}  # a ligand, and the sum of its bonds with that to its metal


def complete(sketch: Sketch) -> set[int]:
    """Finish the sketch's atoms and bonds in place. Returns the bonds that were aromatic."""
    table = sketch.table
    if not table.atoms:
        raise InvalidInput("the molecule has no atoms")
    if QUERY in table.bonds:
        name = sketch.bond_name(table.bonds.index(QUERY))
        raise Unsupported(f"{name} is a query bond, which has no key")
    aromatic = {bond for bond, kind in enumerate(table.bonds) if kind == AROMATIC}
    if aromatic:
        for bond in aromatic:
            table.bonds[bond] = SINGLE
        kekulise(sketch, aromatic, _used_valences(table))
    used = _used_valences(table)
    for v in sorted(sketch.implicit):
        _add_hydrogens(sketch, v, used)
    for v, atom in enumerate(table.atoms):
        if used[v] == 5 and atom.element == "N" and not atom.charge:
            _separate_charges(table, v, used)
    for v, valence in enumerate(used):
        _check_valence(sketch, v, valence)
    check_labels(sketch)
    return aromatic


def _used_valences(table: Table) -> list[int]:
    """Each atom's hydrogens and bond orders. A dative bond counts for its acceptor alone."""
    used = [atom.hydrogens for atom in table.atoms]
    for u, v, kind in zip(table.sources, table.targets, table.bonds, strict=True):
        order = ORDERS.get(kind, 0)
        used[u] += order
        used[v] += order + (kind == DATIVE)
    return used


def _separate_charges(table: Table, nitrogen: int, used: list[int]) -> None:
    """Write five-valent N=O as N+ O-, and N=N#N as N=N+=N-, taking oxygen before other atoms."""
    row, atoms = table.neighbours[nitrogen], table.atoms
    partners = [v for v, bond in row.items() if table.bonds[bond] in _LOWER and not atoms[v].charge]
    if len(partners) > 1:
        partners = [v for v in partners if len(table.neighbours[v]) == 1]
    if partners:
        v = min(partners, key=lambda v: (atoms[v].element != "O", table.bonds[row[v]] != TRIPLE))
        table.bonds[row[v]] = _LOWER[table.bonds[row[v]]]
        for end, charge in ((nitrogen, 1), (v, -1)):
            atoms[end] = atoms[end]._replace(charge=charge)
            used[end] -= 1


def _add_hydrogens(sketch: Sketch, v: int, used: list[int]) -> None:
    table = sketch.table
    element, hydrogens, charge, isotope = table.atoms[v]
    if v in sketch.valences:
        count = max(0, sketch.valences[v] - used[v])
    else:
        count = shortfall(element, charge, used[v] + sketch.radicals.get(v, 0))
        if count and (element, used[v]) in _GAINS_HYDROGEN and _is_ligand(table, v):
            sketch.warnings.append(
                f"atom {v} ({element}) gets an implicit hydrogen beside its bond to a metal; "
                "draw a dative bond if that is not meant"
            )
    if count:
        table.atoms[v] = Atom(element, hydrogens + count, charge, isotope)
        used[v] += count


def _check_valence(sketch: Sketch, v: int, used: int) -> None:
    element, _, charge, _ = sketch.table.atoms[v]
    allowed = valences(element, charge)
    if used in allowed or not allowed or element not in NON_METALS:
        return
    if electrons := shortfall(element, charge, used):
        if not (electrons == 1 and used > allowed[0] and _is_ligand(sketch.table, v)):
            spin = "; its spin state is not part of the key" if electrons > 1 else ""
            sketch.warnings.append(f"atom {v} ({element}) is a radical or an open valence{spin}")
    elif used - _is_ligand(sketch.table, v) > allowed[-1] and not _is_oxoacid(sketch.table, v):
        sketch.warnings.append(f"atom {v} ({element}) has an unusual valence, kept as drawn")


def _is_oxoacid(table: Table, atom: int) -> bool:
    """Whether the atom is the halogen of a chlorate or the like, drawn with double bonds."""
    oxygens = all(table.atoms[v].element == "O" for v in table.neighbours[atom])
    return table.atoms[atom].element in HALOGENS and oxygens and table.valence(atom) in (3, 5, 7)


def _is_ligand(table: Table, atom: int) -> bool:
    """Whether the atom has a plain bond to a metal, which may stand for a dative one."""
    return bool(table.metals_on(atom))
