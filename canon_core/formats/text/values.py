"""Numbers and booleans in formats where everything is text."""

import re
from collections.abc import Sequence

from canon_core.errors import InvalidInput
from canon_core.formats.records import quoted

_INTEGER = re.compile(r"[+-]?[0-9]{1,4000}")
_REAL = re.compile(r"[+-]?(?:[0-9]{1,4000}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "on", "1"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "off", "0"), False
)


def number(text: str) -> int | float | None:
    """The number that `text` spells, if any. Integers stay exact."""
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else None


def number_or_text(text: str) -> int | float | str:
    value = number(text)
    return text if value is None else value


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are the whole numbers from 0 or from 1, in order."""
    counts = ([str(i + start) for i in range(len(cells))] for start in (0, 1))
    return len(cells) > 1 and list(cells) in counts


def count(text: str, what: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise InvalidInput(f"{what} must be a whole number, not {quoted(text)}")
    return int(text)


def vertex_number(text: str, vertices: int) -> int:
    """The index of a vertex in a format that numbers them from 1."""
    vertex = count(text, "a vertex")
    if not 1 <= vertex <= vertices:
        raise InvalidInput(f"there is no vertex {vertex}: they are numbered from 1 to {vertices}")
    return vertex - 1


def boolean(text: str) -> bool:
    value = _BOOLEANS.get(text.strip().lower())
    if value is None:
        raise InvalidInput(f"expected true or false, not {quoted(text)}")
    return value
