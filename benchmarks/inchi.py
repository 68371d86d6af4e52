"""Our keys, RDKit's canonical SMILES and InChI on ChEMBL ring systems, spelled three ways.

docs/molecules.md explains each kind of disagreement.
"""

import gzip
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rdkit import Chem, rdBase

from benchmarks.harness import Table, data
from canon_core import CanonError, Molecule, canonize

FILES = ("chembl-kekule.smi.gz", "cdk_2.0.smi.gz", "oechem_June2017.smi.gz")
_SEPARATED_OXIDE = Chem.MolFromSmarts("[O-;D1][+;!#7]")


class Names(NamedTuple):
    """What each tool calls a SMILES; None where it cannot read it."""

    ours: str | None
    rdkit: str | None
    inchi: str | None


TOOLS = ("Canon Index", "RDKit", "InChI")


def run() -> Iterator[Table]:
    spellings = _spellings()
    with rdBase.BlockLogs():
        names = {smiles: _names(smiles) for row in spellings for smiles in row}
        yield _consistency(spellings, names)
        firsts = {row[0]: names[row[0]] for row in spellings if all(names[row[0]])}
        yield _disagreements(firsts)


def _spellings() -> list[list[str]]:
    by_id = defaultdict(list)
    for name in FILES:
        with gzip.open(data(f"molecules/chembl-spellings/{name}"), "rt") as file:
            for words in map(str.split, file):
                if len(words) == 2:
                    by_id[words[1]].append(words[0])
    return list(by_id.values())


def _key(smiles: str, level: str = "exact") -> str | None:
    try:
        return canonize(Molecule.from_smiles(smiles), level).key
    except CanonError:
        return None


def _names(smiles: str) -> Names:
    mol = Chem.MolFromSmiles(smiles)
    if mol is None:
        return Names(_key(smiles), None, None)
    return Names(_key(smiles), Chem.MolToSmiles(mol), Chem.MolToInchi(mol) or None)


def _consistency(spellings: list[list[str]], names: dict[str, Names]) -> Table:
    rows = []
    for column, tool in enumerate(TOOLS):
        found = [{names[smiles][column] for smiles in row} for row in spellings]
        unread = sum(None in values for values in found)
        split = sum(len(values - {None}) > 1 for values in found)
        distinct = len({names[row[0]][column] for row in spellings} - {None})
        rows.append([tool, unread, split, distinct])
    columns = ["Tool", "Ids with a spelling refused", "Ids whose spellings differ", "Distinct"]
    return Table(f"{len(spellings):,} ChEMBL structures in three spellings", columns, rows)


def _disagreements(names: dict[str, Names]) -> Table:
    rows = []
    for peer in (1, 2):
        for same, different in ((0, peer), (peer, 0)):
            explain = _why_we_merge if same == 0 else _why_we_split
            kinds = _kinds(names, same, different, explain) or {"none": []}
            for kind, pairs in sorted(kinds.items()):
                example = " and ".join(f"`{smiles}`" for pair in pairs[:1] for smiles in pair)
                rows.append([TOOLS[same], TOOLS[different], kind, len(pairs), example])
    columns = ["Same for", "Different for", "Kind", "Pairs", "Example"]
    return Table("Disagreements between different ids", columns, rows)


def _kinds(
    names: dict[str, Names], same: int, different: int, explain: Callable[[str, str], str]
) -> dict[str, list[tuple[str, str]]]:
    """Within each class of one tool, the first member paired with one of each other class."""
    classes: dict[object, dict[object, str]] = defaultdict(dict)
    for smiles, row in names.items():
        classes[row[same]].setdefault(row[different], smiles)
    kinds = defaultdict(list)
    for first, *others in (members.values() for members in classes.values()):
        for other in others:
            kinds[explain(first, other)].append((first, other))
    return kinds


def _why_we_merge(a: str, b: str) -> str:
    mols = [Chem.MolFromSmiles(smiles) for smiles in (a, b)]
    if len({len(mol.GetSubstructMatches(_SEPARATED_OXIDE)) for mol in mols}) > 1:
        return "charge-separated oxide"
    return "Kekulé forms" if _without_bond_orders(a) == _without_bond_orders(b) else "unexplained"


def _why_we_split(a: str, b: str) -> str:
    if _without_bond_orders(a) == _without_bond_orders(b):
        return "bond orders"
    if _without_bond_orders(a, charges=False) == _without_bond_orders(b, charges=False):
        return "place of a charge"
    if _key(a, "tautomer") == _key(b, "tautomer"):
        return "tautomers, one at our level `tautomer`"
    return "other hydrogen shifts" if _key(a, "topology") == _key(b, "topology") else "unexplained"


def _without_bond_orders(smiles: str, charges: bool = True) -> str:
    """RDKit's name for the atoms and their hydrogens, joined by single bonds."""
    mol = Chem.MolFromSmiles(smiles)
    for atom in mol.GetAtoms():
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
        atom.SetIsAromatic(False)
        atom.SetFormalCharge(atom.GetFormalCharge() * charges)
    for bond in mol.GetBonds():
        bond.SetBondType(Chem.BondType.SINGLE)
        bond.SetIsAromatic(False)
    mol.UpdatePropertyCache(strict=False)
    return Chem.MolToSmiles(mol, allHsExplicit=True)
