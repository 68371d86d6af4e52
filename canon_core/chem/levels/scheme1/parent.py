"""Level `parent`: counter-ions, solvents and repeated components removed, the rest neutralised."""

from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

from canon_core import engine
from canon_core.chem.elements import CHALCOGENS, HALOGENS, PROTON_SITES
from canon_core.chem.identity.encoding import constitution, with_stereo
from canon_core.chem.identity.hydrogens import fold_hydrogens
from canon_core.chem.levels import counterions
from canon_core.chem.levels.scheme1.protons import is_donor, neutralised
from canon_core.chem.levels.scheme1.resonance import deprotonated
from canon_core.chem.reading.readers import read
from canon_core.chem.reading.source import SMILES, Source
from canon_core.chem.rings import components
from canon_core.chem.table import SINGLE, Table, formula
from canon_core.deadline import Deadline
from canon_core.schemes import SCHEME_1

_SALT_METALS = {
    **dict.fromkeys(["Li", "Na", "K", "Rb", "Cs", "Ag"], 1),
    **dict.fromkeys(["Mg", "Ca", "Sr", "Ba", "Zn"], 2),
    "Al": 3,
}
_SALT_PARTNERS = frozenset({"N"} | CHALCOGENS | HALOGENS)


class _Tier(IntEnum):
    """Components give way to those of a higher tier."""

    WATER = 0
    INORGANIC = 1
    SOLVENT = 2
    ORGANIC = 3
    UNLISTED = 4


class _Component(NamedTuple):
    atoms: list[int]
    table: Table
    tier: _Tier
    name: str | None  # of a listed component


def parent_of(table: Table, deadline: Deadline) -> tuple[Table, dict[str, Any]]:
    """The parent, and for people what was removed and which atoms were neutralised."""
    ionic = _ionised(table)
    neutral = _free_base(neutralised(ionic), deadline)
    pieces = list(components(range(len(neutral.atoms)), neutral.neighbours.__getitem__))
    kept, removed = set(range(len(neutral.atoms))), []
    if len(pieces) > 1:
        for part, reason in _removals([_classify(neutral, p, deadline) for p in pieces], deadline):
            kept.difference_update(part.atoms)
            drawn = formula(ionic.atoms[v] for v in part.atoms)
            removed.append({"name": reason, "formula": drawn, "atoms": list(part.table.ids)})
    changed = [table.ids[v] for v in sorted(kept) if neutral.atoms[v] != table.atoms[v]]
    parent = neutral.subset(sorted(kept)) if removed else neutral
    return parent, {"removed": removed, "neutralised": changed}


def _free_base(table: Table, deadline: Deadline) -> Table:
    """Also take a proton off each cation whose charge is drawn away from it."""
    if not any(atom.charge > 0 for atom in table.atoms):
        return table
    sites = (v for v, atom in enumerate(table.atoms) if atom.element in PROTON_SITES)
    return deprotonated(table, {v for v in sites if is_donor(table, v)}, _unrivalled, deadline)


def _unrivalled(table: Table, donors: list[int]) -> int | None:
    """The one donor, or one of several twins on the same atom."""
    rows = table.neighbours
    kinds = {(table.atoms[v], *rows[v]) if len(rows[v]) == 1 else v for v in donors}
    return donors[0] if len(kinds) == 1 else None


def _ionised(table: Table) -> Table:
    """Salts of the listed metals, drawn with bonds or no charge, as ions."""
    atoms, broken = table.atoms.copy(), set[int]()
    for v, (element, hydrogens, charge, _) in enumerate(table.atoms):
        if element not in _SALT_METALS or charge:
            continue
        row = table.neighbours[v]
        salt = len(row) == _SALT_METALS[element] and not hydrogens
        if not row or (salt and all(_is_salt_bond(table, u, bond) for u, bond in row.items())):
            atoms[v] = atoms[v]._replace(hydrogens=0, charge=_SALT_METALS[element])
            broken.update(row.values())
            for u in row:
                atoms[u] = atoms[u]._replace(charge=atoms[u].charge - 1)
    if atoms == table.atoms:
        return table
    ends = {v for bond in broken for v in (table.sources[bond], table.targets[bond])}
    marks = [mark for mark in table.marks if ends.isdisjoint(mark.atoms)]
    return replace(table, atoms=atoms, marks=marks).subset(range(len(atoms)), without=broken)


def _is_salt_bond(table: Table, partner: int, bond: int) -> bool:
    return table.bonds[bond] == SINGLE and table.atoms[partner].element in _SALT_PARTNERS


def _classify(table: Table, atoms: list[int], deadline: Deadline) -> _Component:
    part = table.subset(sorted(atoms))
    # A lone ion that is not listed, such as Gd+3, stays without driving out its ligands.
    unlisted = (
        _Tier.INORGANIC if len(atoms) == 1 and part.atoms[0].element != "C" else _Tier.UNLISTED
    )
    return _Component(atoms, part, *_listed().get(_bare_trace(part, deadline), (unlisted, None)))


def _removals(parts: list[_Component], deadline: Deadline) -> list[tuple[_Component, str]]:
    top = max(part.tier for part in parts)
    size = max(_heavy_atoms(part) for part in parts if part.tier == top)
    removals, seen = [], set()
    for part in parts:
        smaller = top > _Tier.INORGANIC and _heavy_atoms(part) < size
        if part.name and (part.tier < top or smaller):
            removals.append((part, part.name))
        elif not _shares_group(part, parts):
            graph, _ = with_stereo(part.table, constitution(part.table), SCHEME_1, deadline)
            trace = engine.label(graph, SCHEME_1, deadline).trace
            if trace in seen:
                removals.append((part, "repeated component"))
            seen.add(trace)
    return removals


def _heavy_atoms(part: _Component) -> int:
    return sum(atom.element != "H" for atom in part.table.atoms)


def _shares_group(part: _Component, parts: list[_Component]) -> bool:
    """Whether an OR group ties the component to another, so that it is no mere repeat."""
    groups = {mark.group for mark in part.table.marks if mark.group < 0}
    others = (mark for other in parts if other is not part for mark in other.table.marks)
    return bool(groups) and any(mark.group in groups for mark in others)


def _bare_trace(table: Table, deadline: Deadline) -> str:
    """What a component is looked up by: neither stereo nor isotopes."""
    bare = replace(table, atoms=[atom._replace(isotope=0) for atom in table.atoms], marks=[])
    return engine.label(constitution(fold_hydrogens(bare)), SCHEME_1, deadline).trace


def listed_entries() -> Iterator[tuple[str, _Tier, str]]:
    """The SMILES, tier and name of each listed component."""
    lists = (counterions.WATER, counterions.INORGANIC, counterions.SOLVENTS, counterions.ORGANIC)
    for tier, entries in zip(_Tier, lists, strict=False):
        yield from ((smiles, tier, name) for name, smiles in entries.items())


@cache
def _listed() -> dict[str, tuple[_Tier, str]]:
    return {
        _bare_trace(read(Source(SMILES, smiles), SCHEME_1).table, Deadline()): (tier, name)
        for smiles, tier, name in listed_entries()
    }
