"""Looking a component up among scheme m2's counter-ions and solvents, and a collection's own."""

from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from canon_core import engine
from canon_core.chem.identity.hydrogens import fold_hydrogens
from canon_core.chem.identity.salts import SALT_METALS
from canon_core.chem.identity.skeleton import Skeleton, pooled, skeleton_of
from canon_core.chem.levels import counterions, drug_counterions
from canon_core.chem.levels.tautomer import tautomer_of
from canon_core.chem.reading.readers import read
from canon_core.chem.reading.source import SMILES, Source
from canon_core.chem.rings import components
from canon_core.chem.table import Table
from canon_core.deadline import Deadline
from canon_core.errors import CanonError, InvalidInput
from canon_core.schemes import SCHEME_2, Scheme


class Tier(IntEnum):
    """A listed component gives way to any component of a higher tier."""

    WATER = 0
    INORGANIC = 1
    SOLVENT = 2
    ACID = 3
    COMPOUND = 4  # a base, or an acid that is used in its own right
    UNLISTED = 5


class Entry(NamedTuple):
    tier: Tier
    name: str


def look_up(component: Table, scheme: Scheme, deadline: Deadline) -> Entry | None:
    """The entry for one component of a tautomer, whatever its stereo and isotopes.

    A lone atom with an isotope has none, since such an ion is the point of a radioactive drug.
    """
    element, _, charge, isotope = component.atoms[0]
    if len(component.atoms) == 1 and isotope and element != "H":
        return None
    if len(component.atoms) == 1 and element in SALT_METALS and not charge:
        # Files often give the ion of a salt no charge, or a hydrogen in its place.
        ion = component.atoms[0]._replace(hydrogens=0, charge=SALT_METALS[element])
        component = replace(component, atoms=[ion])
    trace = _trace(component, deadline)
    found = (entry for entry in (_own(scheme.salts).get(trace), _listed().get(trace)) if entry)
    return min(found, key=lambda entry: entry.tier, default=None)


def check_salts(scheme: Scheme) -> None:
    """Raises InvalidInput, which names the entry, if one of the scheme's `salts` is no good."""
    _own(scheme.salts)


def _trace(table: Table, deadline: Deadline) -> str:
    bare = replace(table, atoms=[atom._replace(isotope=0) for atom in table.atoms], marks=[])
    tautomer = tautomer_of(pooled(fold_hydrogens(bare)), SCHEME_2, deadline)
    return engine.label(tautomer.graph(), SCHEME_2, deadline).trace


def _read(smiles: str) -> tuple[Skeleton, str | None]:
    reading = read(Source(SMILES, smiles), SCHEME_2)
    return skeleton_of(reading.table), reading.name


@lru_cache(maxsize=64)
def _own(salts: tuple[str, ...]) -> dict[str, Entry]:
    """A collection's own salts. Each is named by the words after its SMILES, or else by that."""
    entries = {}
    for number, smiles in enumerate(salts, 1):
        place = f"salts, entry {number} ({smiles[:80]!r})"
        try:
            skeleton, name = _read(smiles)
        except CanonError as error:
            raise InvalidInput(f"{place}: {error}") from None
        table = skeleton.unpooled()
        if len(list(components(range(len(table.atoms)), table.neighbours.__getitem__))) > 1:
            raise InvalidInput(f"{place}: it has several ions or components; list each by itself")
        entry = Entry(Tier.ACID if table.has_carbon() else Tier.INORGANIC, name or smiles.strip())
        entries[_trace(table, Deadline())] = entry
    return entries


def entries() -> Iterator[tuple[str, Entry]]:
    """The SMILES of each listed component, and its entry."""
    for tier, listed in (
        (Tier.WATER, counterions.WATER),
        (Tier.INORGANIC, counterions.INORGANIC | drug_counterions.INORGANIC),
        (Tier.SOLVENT, counterions.SOLVENTS | drug_counterions.SOLVENTS),
        (Tier.ACID, counterions.ORGANIC | drug_counterions.ORGANIC),
    ):
        for name, smiles in listed.items():
            compound = name in drug_counterions.BASES or name in drug_counterions.ACTIVE_ACIDS
            yield smiles, Entry(Tier.COMPOUND if compound else tier, name)


@cache
def _listed() -> dict[str, Entry]:
    listed: dict[str, Entry] = {}
    for smiles, entry in entries():  # of two tautomers, the first names both
        listed.setdefault(_trace(_read(smiles)[0].unpooled(), Deadline()), entry)
    return listed
