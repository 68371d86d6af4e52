"""Other spellings of a molecule, made without RDKit's stereo clean-up, which drops marks."""

import gzip
from pathlib import Path

import pytest
from rdkit import Chem

from canon_core import Molecule, canonize

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="the public data is not here")


def key(smiles, level="exact", scheme=1):
    return canonize(Molecule.from_smiles(smiles, scheme=scheme), level, scheme=scheme).key


def molblock_key(block, level="exact", scheme=1):
    return canonize(Molecule.from_molblock(block, scheme=scheme), level, scheme=scheme).key


def sd_records(name):
    with gzip.open(DATA / "molecules" / name, "rt", errors="replace") as file:
        return file.read().split("$$$$\n")[:-1]


def shuffled_molblock(block, rng):
    """A V2000 molfile with its atoms renumbered, its bonds reordered and its drawing turned."""
    lines = block.split("\n")
    count, bond_count = int(lines[3][:3]), int(lines[3][3:6])
    order = rng.sample(range(count), count)
    number = {old + 1: new + 1 for new, old in enumerate(order)}
    atoms = []
    for line in (lines[4 + i] for i in order):
        x, y = float(line[:10]), float(line[10:20])
        atoms.append(f"{-y:10.4f}{x:10.4f}{line[20:]}")
    bonds = []
    for line in rng.sample(lines[4 + count : 4 + count + bond_count], bond_count):
        ends = [number[int(line[:3])], number[int(line[3:6])]]
        if line[6:9] != "  9" and line[9:12].strip() in ("", "0"):
            rng.shuffle(ends)
        bonds.append(f"{ends[0]:3}{ends[1]:3}{line[6:]}")
    properties = []
    for line in lines[4 + count + bond_count :]:
        if line[:6] in ("M  CHG", "M  ISO", "M  RAD", "M  RGP"):
            values = line[9:].split()
            pairs = zip(values[::2], values[1::2], strict=True)
            properties.append(line[:9] + "".join(f"{number[int(a)]:4}{v:>4}" for a, v in pairs))
    return "\n".join([*lines[:4], *atoms, *bonds, *properties, "M  END", ""])


def random_smiles(smiles, rng, *, kekule=False, hydrogens=False):
    """RDKit's spelling of `smiles` from a random atom order, with every tetrahedral tag kept."""
    options = Chem.SmilesParserParams()
    options.sanitize = options.removeHs = False
    mol = Chem.MolFromSmiles(smiles, options)
    Chem.SanitizeMol(mol, Chem.SANITIZE_ALL ^ Chem.SANITIZE_CLEANUPCHIRALITY)
    Chem.SetBondStereoFromDirections(mol)
    if hydrogens:
        mol = Chem.AddHs(mol)
    if kekule:
        Chem.Kekulize(mol, clearAromaticFlags=True)
    mol = Chem.RenumberAtoms(mol, rng.sample(range(mol.GetNumAtoms()), mol.GetNumAtoms()))
    mol.SetIntProp("_StereochemDone", 1)
    writing = Chem.SmilesWriteParams()
    writing.canonical = writing.cleanStereo = False
    return Chem.MolToCXSmiles(mol, writing, Chem.CXSmilesFields.CX_ENHANCEDSTEREO)


def molblock(atoms, bonds, chiral=0, properties=()):
    """A V2000 molfile of atoms (symbol, x, y, z?) and bonds (first, second, order, style?)."""
    kind = "3D" if any(len(atom) == 4 and atom[3] for atom in atoms) else "2D"
    lines = [
        "",
        f"{kind:>22}",
        "",
        f"{len(atoms):3}{len(bonds):3}  0  0{chiral:3}  0{'999 V2000':>21}",
    ]
    for symbol, *point in atoms:
        lines.append("".join(f"{x:10.4f}" for x in [*point, 0][:3]) + f" {symbol:3} 0  0  0  0")
    for u, v, order, *style in bonds:
        lines.append(f"{u + 1:3}{v + 1:3}{order:3}{sum(style):3}")
    return "\n".join([*lines, *properties, "M  END", ""])
