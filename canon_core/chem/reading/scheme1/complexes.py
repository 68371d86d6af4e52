"""Ligands that are drawn with a plain bond to their metal, where RDKit expects an arrow."""

from typing import Any

from canon_core.chem.elements import NON_METALS, SYMBOLS
from canon_core.chem.rings import components
from canon_core.chem.toolkit import Chem

_METAL = ";".join(f"!#{number}" for number, symbol in enumerate(SYMBOLS) if symbol in NON_METALS)
_DONOR_ON_METAL = Chem.MolFromSmarts(f"[{_METAL}]-[+0;#7&a&D3,#15&D4,#16&D3]")
_VALENCES = {"P": 4, "S": 3}  # to which RDKit adds a hydrogen


def prepare_ligands(mol: Any) -> list[str]:
    """Make c1ccccn1[Pt] readable, in place. Returns warnings for hydrogens that may surprise."""
    pairs = mol.GetSubstructMatches(_DONOR_ON_METAL, maxMatches=mol.GetNumBonds())
    if not pairs:
        return []
    metals = {donor: metal for metal, donor in pairs}
    nitrogens = {v for v in metals if mol.GetAtomWithIdx(v).GetSymbol() == "N"}
    for atoms in _ring_systems(mol, nitrogens):
        piece = _piece(mol, atoms)
        waiting = {i for i, v in enumerate(atoms) if v in nitrogens}
        while waiting and (donors := waiting & _beside_unmatched(piece)):
            waiting -= donors
            for i in donors:
                piece.GetAtomWithIdx(i).SetFormalCharge(1)
                v = atoms[i]
                _separate_charges(mol.GetAtomWithIdx(v), mol.GetAtomWithIdx(metals[v]))
    return [
        f"atom {v} ({atom.GetSymbol()}) gets an implicit hydrogen beside its bond to a metal; "
        "draw a dative bond if that is not meant"
        for v in sorted(metals)
        if _gains_hydrogen(atom := mol.GetAtomWithIdx(v))
    ]


def _ring_systems(mol: Any, starts: set[int]) -> list[list[int]]:
    """The atoms that ring bonds and aromatic bonds join to each of `starts`."""
    if not starts:
        return []
    ringed = Chem.Mol(mol)
    Chem.FastFindRings(ringed)

    def joined(v: int) -> list[int]:
        bonds = ringed.GetAtomWithIdx(v).GetBonds()
        return [b.GetOtherAtomIdx(v) for b in bonds if b.IsInRing() or b.GetIsAromatic()]

    return [sorted(atoms) for atoms in components(sorted(starts), joined)]


def _piece(mol: Any, atoms: list[int]) -> Any:
    """A copy of `atoms` with their bonds in order, and a dummy atom for each other neighbour.

    RDKit names one system without a Kekulé structure a call, and each call costs the whole input.
    """
    piece = Chem.RWMol()
    number = {v: piece.AddAtom(mol.GetAtomWithIdx(v)) for v in atoms}
    bonds = {bond.GetIdx(): bond for v in atoms for bond in mol.GetAtomWithIdx(v).GetBonds()}
    for _, bond in sorted(bonds.items()):
        ends = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        u, v = (number[x] if x in number else piece.AddAtom(Chem.Atom(0)) for x in ends)
        piece.AddBond(u, v, bond.GetBondType())
    return piece


def _beside_unmatched(mol: Any) -> set[int]:
    """The neighbours of the first aromatic system that has no Kekulé structure."""
    try:
        Chem.SanitizeMol(Chem.Mol(mol), Chem.SanitizeFlags.SANITIZE_KEKULIZE)
    except Chem.KekulizeException as error:
        atoms = map(mol.GetAtomWithIdx, error.cause.GetAtomIndices())
        return {other.GetIdx() for atom in atoms for other in atom.GetNeighbors()}
    except ValueError:  # reading reports it
        pass
    return set()


def _separate_charges(nitrogen: Any, metal: Any) -> None:
    """RDKit gives a double bond to N+ only. Normalising cancels the two charges again."""
    metal.UpdatePropertyCache(strict=False)
    metal.SetNumExplicitHs(metal.GetTotalNumHs())
    metal.SetNoImplicit(True)
    metal.SetFormalCharge(metal.GetFormalCharge() - 1)
    nitrogen.SetFormalCharge(1)


def _gains_hydrogen(atom: Any) -> bool:
    orders = sum(bond.GetBondTypeAsDouble() for bond in atom.GetBonds())
    return not atom.GetNoImplicit() and orders == _VALENCES.get(atom.GetSymbol())
