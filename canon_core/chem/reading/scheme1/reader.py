"""Text or an RDKit molecule to a connection table.

RDKit parses, counts implicit hydrogens, separates the charges of five-valent nitrogen and finds one
Kekulé structure. The rest of its clean-up, which depends on atom order and drops marks, never runs.
"""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from rdkit.Chem import rdqueries

from canon_core.chem.elements import NON_METALS, SYMBOLS
from canon_core.chem.identity.cages import with_whole_cages
from canon_core.chem.identity.scheme1.normalise import normalise
from canon_core.chem.identity.scheme1.stability import resonance_objection
from canon_core.chem.identity.stability import stable_marks
from canon_core.chem.reading.pubchem import Compound
from canon_core.chem.reading.rdkit_objects import (
    BOND_KINDS,
    Parsed,
    mol_of,
    no_definite_order,
)
from canon_core.chem.reading.scheme1 import faults, marks, screening, smiles_marks
from canon_core.chem.reading.scheme1.complexes import prepare_ligands
from canon_core.chem.reading.source import (
    MOLFILE,
    PUBCHEM,
    SMILES,
    Reading,
    Source,
    mark_warnings,
    shortened,
    split_smiles_line,
)
from canon_core.chem.table import Atom, Mark, Table
from canon_core.chem.toolkit import Chem, bonds_of, complaints, quietly
from canon_core.errors import InvalidInput

_STEPS = Chem.SanitizeFlags
_LENIENT = _STEPS.SANITIZE_CLEANUP | _STEPS.SANITIZE_KEKULIZE | _STEPS.SANITIZE_FINDRADICALS
_STRICT = _LENIENT | _STEPS.SANITIZE_PROPERTIES
_NOT_SMILES = re.compile(r"[^!-~]")
_OVERFLOW = re.compile(r"\[(\d{5}|[^][]*[H+-]\d{3})")  # RDKit would wrap such a number around
_METAL_IN_SMILES = re.compile(r"\[(?![CNOScnos][^a-z])")  # or at least an uncommon atom

_SMILES_OPTIONS = Chem.SmilesParserParams()
_SMILES_OPTIONS.sanitize = _SMILES_OPTIONS.removeHs = False


MarkFinder = Callable[[Parsed], list[Mark]]


def read_with_rdkit(source: Source) -> Reading:
    if source.format == SMILES:
        return quietly(_read_smiles, *split_smiles_line(source.data))
    if source.format == MOLFILE:
        return quietly(_read_molblock, source.data)
    if source.format == PUBCHEM:
        return _read_compound(Compound(source.data))
    mol = source.data.copy()
    name = mol.GetProp("_Name") if mol.HasProp("_Name") else None
    return quietly(_read, mol, name, screening.screen(mol), marks.from_rdkit)


def _read_compound(compound: Compound) -> Reading:
    mol = mol_of(compound.table())
    warnings = [f"{unread} is not part of the key" for unread in compound.unread_stereo()]
    return quietly(_read, mol, compound.name, warnings, lambda read: compound.marks(read.table))


def _check_characters(smiles: str) -> None:
    # RDKit would skip such characters at either end, and stop reading at some of them.
    if stray := _NOT_SMILES.search(smiles):
        raise InvalidInput(f"SMILES, character {stray.start() + 1}: {stray[0]!a} is not allowed")
    if huge := _OVERFLOW.search(smiles):
        raise InvalidInput(
            f"SMILES, character {huge.end()}: the isotope, hydrogen count or charge is too large"
        )


def _read_smiles(smiles: str, extension: str, name: str | None) -> Reading:
    _check_characters(smiles)
    text = f"{smiles} {_ascii(extension)}" if extension else smiles
    mol = Chem.MolFromSmiles(text, _SMILES_OPTIONS)
    if mol is None:
        raise InvalidInput(f"cannot read the SMILES {text[:80]!r}: {_smiles_fault(text)}")
    unusual = extension or "*" in smiles or "~" in smiles or "[#" in smiles
    warnings = screening.screen(mol, extension) if unusual else []
    if _METAL_IN_SMILES.search(smiles):
        warnings += prepare_ligands(mol)
    reading = _read(mol, name, warnings, partial(smiles_marks.from_smiles, smiles, extension))
    return Reading(*reading[:3], text)


def _smiles_fault(text: str) -> str:
    lines = complaints(Chem.MolFromSmiles, text, _SMILES_OPTIONS)
    if not lines or lines[0].startswith("Failed"):
        return "its CXSMILES extension is malformed" if "|" in text else "syntax error"
    cause = re.split(r" (?:while parsing|for input)", lines[0])[0][:200]
    place = re.search(r"around position (\d+)", " ".join(lines))
    return f"{cause} near character {place[1]}" if place else cause


def _read_molblock(text: str) -> Reading:
    block = _ascii(text)
    try:
        mol = Chem.MolFromMolBlock(block, sanitize=False, removeHs=False)
    except (RuntimeError, ValueError):
        mol = None
    if mol is None:
        raise InvalidInput(f"cannot read the molfile: {_molblock_fault(block)}")
    name = text.partition("\n")[0].strip()
    warnings = screening.screen(mol) + prepare_ligands(mol) + faults.in_molfile(block)
    return _read(mol, name, warnings, marks.from_molfile)


def _molblock_fault(block: str) -> str:
    """Only RDKit's SD reader puts the cause in the error log."""
    if "M  END" not in block:
        return 'it has no "M  END" line, so it may be cut short'
    supplier = Chem.SDMolSupplier()
    supplier.SetData(block + "\n$$$$\n", sanitize=False)
    lines = complaints(next, supplier, None)
    causes = (line for line in lines if line.strip("*-") and "Violation" not in line)
    return next(causes, "it is empty or cut short")[:200]


def _ascii(text: str) -> str:
    """Only free text can be anything else, and its columns must not move."""
    return text.encode("ascii", "replace").decode()


def _read(mol: Any, name: str | None, warnings: list[str], find_marks: MarkFinder) -> Reading:
    if not mol.GetNumAtoms():
        raise InvalidInput("the molecule has no atoms")
    try:
        source = _extract(mol, warnings)
        source.table.marks = find_marks(source)
    except RuntimeError as error:  # a broken invariant of RDKit's
        cause = " ".join(str(error).split("\n")[:2]).replace("\t", "")
        raise InvalidInput(f"cannot read the molecule: {cause}") from None
    table = normalise(source.table)
    if table.marks:
        table.marks, ignored = stable_marks(table, resonance_objection)
        table.marks, inside_out = with_whole_cages(table)
        warnings += mark_warnings(table, ignored, inside_out)
    return Reading(table, name or None, shortened(warnings))


def _extract(mol: Any, warnings: list[str]) -> Parsed:
    """Atoms and bonds as they are drawn. Each call into RDKit costs, so few are made per atom."""
    _kekulise(mol, warnings)
    atoms = list(map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())))
    bonds = bonds_of(mol)
    numbers, hydrogens = map(Chem.Atom.GetAtomicNum, atoms), map(Chem.Atom.GetTotalNumHs, atoms)
    table = Table(
        range(len(atoms)),
        list(map(_plain_atom, numbers, hydrogens)),
        list(map(Chem.Bond.GetBeginAtomIdx, bonds)),
        list(map(Chem.Bond.GetEndAtomIdx, bonds)),
        _bond_kinds(bonds),
    )
    tags = {}
    for (v,) in mol.GetSubstructMatches(_SPECIAL_ATOM, _EVERY_MATCH):
        atom, (element, count, _, _) = atoms[v], table.atoms[v]
        table.atoms[v] = Atom(element, count, atom.GetFormalCharge(), atom.GetIsotope())
        if tag := atom.GetChiralTag():
            tags[v] = tag
        if element in NON_METALS and (electrons := atom.GetNumRadicalElectrons()):
            spin = "; its spin state is not part of the key" if electrons > 1 else ""
            warnings.append(f"atom {v} ({element}) is a radical or an open valence{spin}")
    return Parsed(mol, bonds, table, tags, warnings)


def _kekulise(mol: Any, warnings: list[str]) -> None:
    try:
        try:
            Chem.SanitizeMol(mol, _STRICT)
        except Chem.AtomValenceException:
            Chem.SanitizeMol(mol, _LENIENT | _STEPS.SANITIZE_CLEANUP_ORGANOMETALLICS)
            warnings += [
                f"atom {atom.GetIdx()} ({atom.GetSymbol()}) has an unusual valence, kept as drawn"
                for atom in mol.GetAtoms()
                if atom.HasValenceViolation()
            ]
    except Chem.KekulizeException as error:
        atoms = ", ".join(map(str, error.cause.GetAtomIndices()[:20]))
        raise InvalidInput(
            f"the aromatic atoms {atoms} have no Kekulé structure: "
            "is a hydrogen, as in [nH], or a charge missing?"
        ) from None
    except ValueError as error:
        raise InvalidInput(f"cannot read the molecule: {error}") from None


def _bond_kinds(bonds: list[Any]) -> list[str]:
    try:
        return list(map(BOND_KINDS.__getitem__, map(Chem.Bond.GetBondType, bonds)))
    except KeyError:
        bond = next(bond for bond in bonds if bond.GetBondType() not in BOND_KINDS)
        raise no_definite_order(bond) from None


@lru_cache(maxsize=1024)
def _plain_atom(number: int, hydrogens: int) -> Atom:
    if number >= len(SYMBOLS):
        raise InvalidInput(f"no element has the atomic number {number}")
    return Atom(SYMBOLS[number], hydrogens)


def _special_atom() -> Any:
    """A pattern for the few atoms that have a charge, an isotope, a chiral tag or a radical."""
    queries: Any = rdqueries
    atom = queries.FormalChargeEqualsQueryAtom(0, negate=True)
    for other in (
        queries.IsotopeEqualsQueryAtom(0, negate=True),
        queries.NumRadicalElectronsEqualsQueryAtom(0, negate=True),
        queries.HasChiralTagQueryAtom(),
    ):
        atom.ExpandQuery(other, Chem.CompositeQueryType.COMPOSITE_OR)
    pattern = Chem.RWMol()
    pattern.AddAtom(atom)
    return pattern


_SPECIAL_ATOM = _special_atom()
_EVERY_MATCH = Chem.SubstructMatchParameters()
_EVERY_MATCH.uniquify = False
_EVERY_MATCH.maxMatches = 2**31 - 1
