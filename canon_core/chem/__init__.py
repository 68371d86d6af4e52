"""Molecules, and the schemes m1 and m2. docs/molecules.md leads to their definitions.

RDKit draws, writes, and reads for scheme m1. It is imported on first use.
"""

from contextlib import suppress

from canon_core.chem.molecule import Molecule

__all__ = ["Molecule", "rdkit_version"]


def rdkit_version() -> str:
    """The release of RDKit that reads molecules here, if possible without loading it."""
    from importlib.metadata import PackageNotFoundError, version

    with suppress(PackageNotFoundError, ValueError):
        year, month, patch = map(int, version("rdkit").split("."))
        return f"{year}.{month:02}.{patch}"  # as RDKit itself writes it
    import rdkit

    return str(rdkit.__version__)
