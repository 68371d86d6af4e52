"""How many rows and columns the values of a sheet span, told from its XML before it is loaded.

A loaded sheet has a place for every cell of that rectangle, so one far cell could take gigabytes.
"""

import re
from collections.abc import Iterator
from xml.parsers import expat

from canon_core.errors import InvalidInput

_PLACE = re.compile(r"([A-Za-z]*)([0-9]*)")
_SHEET_MARK = re.compile(rb"sheetData|table-row")


def column_number(letters: str) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - 64
    return number


def extent_of(blocks: Iterator[bytes]) -> tuple[int, int]:
    """The last row and the last column that hold a value; none in a part that is no sheet."""
    extent, parser = _Extent(), expat.ParserCreate()
    parser.StartElementHandler = extent.start
    parser.StartDoctypeDeclHandler = _refuse_doctype
    is_xml, is_sheet, tail = True, False, b""
    for block in blocks:
        is_sheet = is_sheet or _SHEET_MARK.search(tail + block) is not None
        tail = block[-16:]
        try:
            if is_xml:
                parser.Parse(block)
        except (expat.ExpatError, ValueError, LookupError):
            is_xml = False
        if is_sheet and not is_xml:
            raise InvalidInput("the Excel workbook cannot be read: a sheet's XML is damaged")
    return extent.rows, extent.columns


def _refuse_doctype(*_: object) -> None:
    raise ValueError


class _Extent:
    """Follows the rows and cells of an Excel or an OpenDocument sheet."""

    def __init__(self) -> None:
        self.rows = self.columns = 0
        self._row = self._column = self._cell_row = 0

    def start(self, name: str, xml: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if tag == "c":
            place = _PLACE.match(xml.get("r", "")[:40])
            assert place
            self._column = column_number(place[1]) or self._column + 1
            self._cell_row = int(place[2] or self._row)
        elif tag in ("v", "is", "f"):
            self._holds_value(self._cell_row)
        elif tag == "row":
            self._row, self._column = int(xml.get("r", self._row + 1)), 0
        elif tag == "table":
            self._row = 0
        elif tag == "table-row":
            self._row += abs(int(xml.get("table:number-rows-repeated", 1)))
            self._column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            self._column += abs(int(xml.get("table:number-columns-repeated", 1)))
            if any("value" in attribute or "formula" in attribute for attribute in xml):
                self._holds_value(self._row)

    def _holds_value(self, row: int) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, self._column)
