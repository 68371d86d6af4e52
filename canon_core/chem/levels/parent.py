"""Level `parent`: a tautomer without its counter-ions, solvents and repeated components."""

from math import gcd
from typing import Any, NamedTuple

from canon_core.chem.elements import PROTON_SITES, VALENCES
from canon_core.chem.identity.salts import ionised
from canon_core.chem.identity.skeleton import Skeleton, pooled
from canon_core.chem.identity.systems import is_metal
from canon_core.chem.levels.counterions import WATER
from canon_core.chem.levels.drug_counterions import SPECTATORS
from canon_core.chem.levels.ligands import (
    CHELATED_METALS,
    INERT_METALS,
    is_like_porphyrin,
    metals_with_room,
)
from canon_core.chem.levels.repeats import equal_components
from canon_core.chem.levels.salt_list import Tier, check_salts, look_up
from canon_core.chem.rings import components
from canon_core.chem.table import Table, formula
from canon_core.deadline import Deadline
from canon_core.schemes import Scheme


class _Component(NamedTuple):
    table: Table
    tier: Tier
    name: str | None  # of a listed component


def parent_of(
    drawn: Table, tautomer: Skeleton, scheme: Scheme, deadline: Deadline
) -> tuple[Skeleton, dict[str, Any]]:
    """The parent, and for people what was removed and which atoms were neutralised.

    Only the tautomer decides the parent. The drawing is needed to describe the changes.
    """
    check_salts(scheme)
    table = tautomer.unpooled()
    pieces = list(components(range(len(table.atoms)), table.neighbours.__getitem__))
    removals = []
    if len(pieces) > 1:
        parts = [_classified(table.subset(sorted(atoms)), scheme, deadline) for atoms in pieces]
        removals = _removals(parts, scheme, deadline)
        gone = {atom for ids, _ in removals for atom in ids}
        tautomer = pooled(table.subset(v for v, atom in enumerate(table.ids) if atom not in gone))
    removals += [([atom], "proton") for atom in set(drawn.ids).difference(table.ids)]
    return tautomer, _details(ionised(drawn), removals)


def _classified(table: Table, scheme: Scheme, deadline: Deadline) -> _Component:
    if entry := look_up(table, scheme, deadline):
        return _Component(table, *entry)
    if table.has_carbon():
        return _Component(table, Tier.UNLISTED, None)
    # An inorganic ion that is not listed may well be the counter-ion of a listed compound.
    return _Component(table, Tier.INORGANIC if len(table.atoms) == 1 else Tier.COMPOUND, None)


def _removals(
    parts: list[_Component], scheme: Scheme, deadline: Deadline
) -> list[tuple[list[int], str]]:
    """The ids of each component that goes, and the reason."""
    loose = {metal for part in parts if not part.name for metal in metals_with_room(part.table)}
    names = _spectators(parts, loose) if loose else _outranked(parts)
    ions = (part for part in parts if _is_lone_metal(part.table))
    chelated = {ion.name for ion in ions if ion.table.atoms[0].element in CHELATED_METALS}
    if chelated and any(is_like_porphyrin(part.table) for part in parts):
        names = names.difference(chelated)
    removals = [(list(p.table.ids), p.name) for p in parts if p.name and p.name in names]
    kept = [part.table for part in parts if part.name not in names]
    classes = equal_components(kept, scheme, deadline)
    # The number of loose ligands counts, so their ratios to the metal are kept.
    divisor = gcd(*map(len, classes))
    for equal in classes:
        repeats = equal[len(equal) // divisor if loose else 1 :]
        removals += [(list(table.ids), "repeated component") for table in repeats]
    return removals


def _outranked(parts: list[_Component]) -> set[str]:
    top = max(part.tier for part in parts)
    anion = any(part.tier == Tier.INORGANIC and not _is_lone_metal(part.table) for part in parts)
    if top == Tier.SOLVENT and anion:  # the solvate of an inorganic salt, and no alkoxide
        top = Tier.INORGANIC
    return {part.name for part in parts if part.name and part.tier < top}


def _spectators(parts: list[_Component], metals: set[str]) -> set[str]:
    """What cannot be a ligand of `metals`. A simple salt of a metal keeps even that."""
    main = [part for part in parts if part.tier > Tier.INORGANIC and part.name not in SPECTATORS]
    if not main:
        return set()
    organic = any(part.tier > Tier.SOLVENT and part.table.has_carbon() for part in main)
    return {*SPECTATORS, *WATER} if organic and metals.isdisjoint(INERT_METALS) else {*SPECTATORS}


def _is_lone_metal(table: Table) -> bool:
    return len(table.atoms) == 1 and is_metal(table, 0)


def _details(ionic: Table, removals: list[tuple[list[int], str]]) -> dict[str, Any]:
    atoms = dict(zip(ionic.ids, ionic.atoms, strict=True))
    removed = [
        {"name": name, "formula": formula(atoms.pop(atom) for atom in ids), "atoms": ids}
        for ids, name in sorted(removals)
    ]
    ions = (
        atom for v, atom in enumerate(ionic.ids) if atom in atoms and _is_acid_or_base(ionic, v)
    )
    return {"removed": removed, "neutralised": list(ions)}


def _is_acid_or_base(table: Table, v: int) -> bool:
    """Whether the atom is drawn with a charge that a proton cancels, unlike a nitro group's."""
    element, hydrogens, charge, _ = table.atoms[v]
    if not charge or element not in VALENCES:
        return False
    if any(table.atoms[u].charge * charge < 0 for u in table.neighbours[v]):
        return False
    return charge < 0 or (hydrogens > 0 and element in PROTON_SITES | {"P"})
