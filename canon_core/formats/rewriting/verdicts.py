"""What is known of each record, and how that is spelled in a file."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from canon_core.errors import InvalidInput

Output = Literal["unique", "keyed"]

FIELDS = ("canon_key", "canon_duplicate_of", "canon_error")

_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f]*[-=+@\uff0d\uff1d\uff0b\uff20]")
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


class Verdict(NamedTuple):
    key: str | None = None
    duplicate_of: int | str | None = None
    error: str | None = None

    @property
    def is_repeat(self) -> bool:
        return self.duplicate_of is not None and self.error is None

    def texts(self) -> list[str]:
        """The values of FIELDS on one line each, and in ASCII, which every encoding can hold."""
        return ["" if value is None else _plain(str(value)) for value in self]


class Verdicts:
    """One verdict for each record, in order, and what is to be done with them."""

    def __init__(self, verdicts: Iterable[Verdict], output: Output) -> None:
        if output not in ("unique", "keyed"):
            raise InvalidInput(f"the output must be unique or keyed, not {output!r}")
        self.adds_keys = output == "keyed"
        self.taken = self.dropped = 0
        self._verdicts = iter(verdicts)

    def take(self) -> Verdict:
        if (verdict := next(self._verdicts, None)) is None:
            raise InvalidInput("the file has more records than when it was keyed: has it changed?")
        self.taken += 1
        self.dropped += self.drops(verdict)
        return verdict

    def drops(self, verdict: Verdict) -> bool:
        return not self.adds_keys and verdict.is_repeat

    def finish(self) -> None:
        if next(self._verdicts, None) is not None:
            raise InvalidInput("the file has fewer records than when it was keyed: has it changed?")


def spreadsheet_cell(text: str) -> str:
    """`text`, after an apostrophe if a spreadsheet could take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _plain(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    return _CONTROL.sub(" ", text.encode("ascii", "backslashreplace").decode())
