"""The compiled path for one ordinary molecule, which needs neither RDKit nor a Python table.

The rest of this package is the definition. Each function here returns None for what the kernel
declines, and the caller then takes the Python path.
"""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from canon_core import engine
from canon_core.chem.levels import salt_list
from canon_core.chem.levels.scheme1 import faults, parent
from canon_core.chem.reading.source import SMILES, Reading, Source, split_smiles_line
from canon_core.chem.table import CENTRE, DOUBLE, PLANE, SINGLE, TRIPLE, Atom, Mark, Table
from canon_core.deadline import Deadline
from canon_core.schemes import Scheme

if TYPE_CHECKING or engine.NAME == "kernel":
    from canon_core import _kernel

    _kernel.list_counterions(1, parent.listed_entries())
    _kernel.list_counterions(2, ((smiles, *entry) for smiles, entry in salt_list.entries()))
    _kernel.list_faults(
        [faults.MOVING_CHARGE, faults.OTHER_PARENT, faults.LOST_GEOMETRY, faults.MISSED_TAUTOMER]
    )

Compiled: TypeAlias = "_kernel.Molecule"

_BOND_KINDS = {1: SINGLE, 2: DOUBLE, 3: TRIPLE}
_WRITING_SECONDS = 1.0


class Form(NamedTuple):
    """The fields of a canonical form that follow its key."""

    trace: str
    order: list[Hashable]
    warnings: tuple[str, ...]
    details: Mapping[str, Any] | None


def parse(source: Source) -> "Compiled | None":
    """The molecule in the kernel. No scheme refuses what is parsed here."""
    return _kernel.read_molecule(*source) if engine.NAME == "kernel" else None


def canonize(molecule: Compiled, level: str, scheme: Scheme, deadline: Deadline) -> Form | None:
    try:
        found = molecule.canonize(level, scheme, deadline.remaining())
    except _kernel.OutOfTime:
        raise deadline.exceeded() from None
    if found is None:
        return None
    trace, order, warnings, removals, neutralised = found
    if not level.startswith("parent"):
        return Form(trace, order, warnings, None)
    salt_list.check_salts(scheme)
    removed = [{"name": name, "formula": formula, "atoms": ids} for name, formula, ids in removals]
    return Form(trace, order, warnings, {"removed": removed, "neutralised": neutralised})


def smiles(molecule: Compiled, scheme: Scheme) -> str | None:
    try:
        return molecule.smiles(scheme, _WRITING_SECONDS)
    except _kernel.OutOfTime:
        return None


def reading(molecule: Compiled, source: Source, scheme: Scheme) -> Reading | None:
    """The table that the scheme's own reader would give, up to the choice of Kekulé structure."""
    if (found := molecule.table(scheme)) is None:
        return None
    atoms, bonds, marks, warnings = found
    table = Table(
        [atom[0] for atom in atoms],
        [Atom(*atom[1:]) for atom in atoms],
        [source for source, _, _, _ in bonds],
        [target for _, target, _, _ in bonds],
        [_BOND_KINDS[order] for _, _, order, _ in bonds],
        [
            Mark(CENTRE, (u,), ligands, cage=cage) if u == v else Mark(PLANE, (u, v), ligands)
            for u, v, ligands, cage in marks
        ],
        {i for i, (_, _, _, delocalised) in enumerate(bonds) if delocalised},
    )
    written = split_smiles_line(source.data)[0] if source.format == SMILES else None
    return Reading(table, molecule.name or None, warnings, written)
