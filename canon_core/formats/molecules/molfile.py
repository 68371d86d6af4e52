"""The text of a molfile as editors and scripts leave it, put into the columns of the standard."""

import re

from canon_core.formats.records import AtLine, quoted
from canon_core.formats.text.cutting import line_at

END = re.compile(r"^M  END.*\n?", re.MULTILINE)
COUNTS = re.compile(r"^[ 0-9]{6}.{0,40}[Vv][23]000[ \t]*$", re.MULTILINE)

_HEADER_LINES = 3
# An alias or a group's name has a second line, which is free text and may be blank.
_UNTIDY = re.compile(
    r"\n[AG]  .*\n.*|(?P<blank>\n[ \t]*(?=\n))"
    r"|\nM[ \t]+(?P<property>CHG|RAD|ISO)(?P<entries>.*)"
)
_NUMBER = re.compile(r"[+-]?[0-9]{1,3}")


def cut(text: str) -> tuple[str, str]:
    """An SD record's molfile, and the fields after it."""
    end = END.search(text)
    return (text[: end.end()], text[end.end() :]) if end else (text, "")


def checked(block: str) -> str:
    """The molfile, tidied. Raises AtLine where reading on would give another molecule."""
    block = aligned(block)
    *header, table = block.split("\n", _HEADER_LINES)
    start = len(block) - len(table)

    def tidy(line: re.Match[str]) -> str:
        if line["property"]:
            return _in_columns(line, len(header) + line_at(table, line.start() + 1))
        return "" if line["blank"] else line[0]

    return block[:start] + _UNTIDY.sub(tidy, table)


def aligned(block: str) -> str:
    """Put the counts on the fourth line, where blank lines were lost or added above them."""
    counts = COUNTS.search(block)
    if not counts:
        return block
    header = block[: counts.start()].split("\n")[:-1]
    if len(header) == _HEADER_LINES:
        return block
    extra, header = header[:-_HEADER_LINES], header[-_HEADER_LINES:]
    if any(row.strip() and not row.startswith("#") for row in extra):
        return block
    return "\n" * (_HEADER_LINES - len(header)) + "\n".join((*header, block[counts.start() :]))


def _in_columns(line: re.Match[str], number: int) -> str:
    """A line of charges, radicals or isotopes, which a reader of fixed columns would misread."""
    count, *entries = line["entries"].split() or [""]
    if all(map(_NUMBER.fullmatch, (count, *entries))) and len(entries) == 2 * int(count):
        return f"\nM  {line['property']}{count:>3}" + "".join(f"{int(n):4}" for n in entries)
    raise AtLine(
        number, f"{quoted(line[0].strip())} must give a count, and then as many atoms and values"
    )
