"""InChI, which RDKit turns into a molecule through the InChI Trust's own library."""

from canon_core.errors import InvalidInput
from canon_core.formats.records import ReadOptions, Record, quoted
from canon_core.formats.tables.contents import INCHI


def parse(text: str, options: ReadOptions) -> Record:
    from canon_core.chem import Molecule
    from canon_core.chem.reading.inchi import read_inchi

    inchi, *name = text.split(maxsplit=1) or [""]
    if not inchi.startswith(INCHI):
        raise InvalidInput(
            f'an InChI starts with "{INCHI}", and {quoted(inchi)} does not; '
            "an InChIKey is a hash, from which no structure can be read"
        )
    mol, warnings = read_inchi(inchi)
    molecule = Molecule.from_rdkit(mol, scheme=options.scheme)
    options.limits.check_size(molecule.atom_count, molecule.bond_count)
    return Record(molecule, name[0] if name else None, warnings=warnings)
