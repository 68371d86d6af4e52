"""A molecule as it was handed in, and what a scheme reads in it."""

from typing import Any, NamedTuple

from canon_core.chem.table import Mark, Table
from canon_core.errors import InvalidInput

SMILES, MOLFILE, PUBCHEM, RDKIT = "smiles", "sdf", "pubchem-xml", "rdkit"
_MAX_WARNINGS = 20


class Source(NamedTuple):
    """`data` is text, or our own copy of a `PC-Compound` element or of an RDKit molecule."""

    format: str
    data: Any


class Reading(NamedTuple):
    table: Table
    name: str | None
    warnings: tuple[str, ...]
    smiles: str | None = None  # the input, if it was one


def split_smiles_line(text: str) -> tuple[str, str, str | None]:
    """A line as its SMILES, its CXSMILES extension and its name."""
    text = text.strip()
    if not text:
        raise InvalidInput("the SMILES is empty")
    if "\n" in text or "\r" in text:
        raise InvalidInput("expected one SMILES, but the text has several lines")
    smiles, rest = [*text.split(None, 1), ""][:2]
    extension = ""
    if rest.startswith("|"):
        end = rest.find("|", 1) + 1
        if not end:
            raise InvalidInput("the CXSMILES extension has no closing '|'")
        extension, rest = rest[:end], rest[end:].strip()
    return smiles, extension, rest or None


def mark_warnings(
    table: Table, ignored: list[tuple[Mark, str]], inside_out: list[list[int]]
) -> list[str]:
    """What a user should hear of the marks that do not count, and of cages that cannot be built."""
    warnings = []
    for mark, reason in ignored:
        place = " and ".join(f"atom {table.ids[v]}" for v in mark.atoms)
        warnings.append(f"the stereo at {place} is ignored: {reason}")
    for atoms in inside_out:
        place = ", ".join(str(table.ids[v]) for v in atoms[:20])
        warnings.append(f"the stereo at atoms {place} turns a small cage inside out; kept as drawn")
    return warnings


def shortened(warnings: list[str]) -> tuple[str, ...]:
    more = len(warnings) - _MAX_WARNINGS
    return (*warnings[:_MAX_WARNINGS], *([f"and {more} more warnings"] if more > 0 else ()))
