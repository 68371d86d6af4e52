"""Take rows out of an .xlsx sheet, so that whatever pointed at a cell still points at that cell."""

import html
import re
from bisect import bisect_left, bisect_right

from canon_core.errors import Unsupported
from canon_core.formats.rewriting.sheet_xml import ANY, EXTENT, PLACE, ROW, row_number

_CELL_NAME = r"(\$?[A-Z]{1,3}\$?)([0-9]{1,7})"
# Text in quotes, or a cell or range with the name of its sheet. A "[" starts another workbook's.
_REFERENCE = re.compile(
    rf""""[^"]*+"|(?<![\w.])(?:('(?>[^']|'')++'|[\w.\[\]]++)!)?"""
    rf"{_CELL_NAME}(?::{_CELL_NAME})?(?![\w(])"
)
_FORMULA = re.compile(
    rf"<({ANY}(?:f|formula[12]?|sqref|definedName))\b([^>]*?)(?:/>|>([^<]*)</\1>)"
    rf"(?=(\s*<{ANY}v>[^<])?)"
)
_SHARED = re.compile(r'\ssi="([0-9]+)"')
_RANGES = re.compile(r'(\s(?:sq)?ref=")([^"]*)')
_ON_CELLS = re.compile(
    rf"<({ANY}(?:mergeCell|hyperlink|conditionalFormatting|dataValidation))\s([^>]*?)"
    r"(?:/>|>.*?</\1>)",
    re.DOTALL,
)
_LISTS = rf"{ANY}(?:mergeCells|hyperlinks|dataValidations)"
_EMPTY_LIST = re.compile(rf"<({_LISTS})\b[^>]*>\s*</\1>")
_COUNT = re.compile(rf'(<{_LISTS}\b[^>]*?) count="[0-9]+"')
_LOST = "#REF!"


class Removal:
    """The rows below move up, and ranges shrink, as when a spreadsheet deletes rows."""

    def __init__(self, sheet: str, rows: list[int]) -> None:
        self._sheet, self._rows = sheet, rows

    def in_sheet(self, xml: str) -> str:
        if re.search(rf"<{ANY}(?:legacyD|d)rawing\b", xml):
            raise Unsupported(
                "the sheet has pictures or notes, which would not move with their rows: write it "
                "with its keys, and filter on the column canon_duplicate_of"
            )
        gone, number = set(self._rows), 0

        def kept(row: re.Match[str]) -> str:
            nonlocal number
            number = row_number(row[2], number)
            return "" if number in gone else re.sub(rf"<{ANY}(?:row|c)\b[^>]*", place, row[0])

        def place(tag: re.Match[str]) -> str:
            new = number - bisect_left(self._rows, number)
            return PLACE.sub(lambda found: f"{found[1]}{new}", tag[0])

        def attached(found: re.Match[str]) -> str:
            ranges = _RANGES.search(f" {found[2]}")
            return found[0] if not ranges or self._ranges(ranges[2]) else ""

        xml = _ON_CELLS.sub(attached, ROW.sub(kept, EXTENT.sub("", xml)))
        xml = _EMPTY_LIST.sub("", _COUNT.sub(r"\1", xml))
        return self.in_table(self._formulas(xml, self._sheet))

    def in_table(self, xml: str) -> str:
        """The part of a table on the sheet, or any other that has ranges in its attributes."""

        def in_tag(tag: re.Match[str]) -> str:
            return _RANGES.sub(lambda at: at[1] + (self._ranges(at[2]) or at[2]), tag[0])

        return re.sub(r'<[^<>]*?ref="[^<>]*>', in_tag, xml)

    def in_other_part(self, xml: str) -> str:
        """Another sheet, a chart or the workbook's names. The workbook is to be calculated anew."""
        xml = re.sub(rf"(<{ANY}calcPr)(?![^>]*fullCalcOnLoad)", r'\1 fullCalcOnLoad="1"', xml)
        return self._formulas(xml, None)

    def _formulas(self, xml: str, home: str | None) -> str:
        """A cell's formula gives way to its saved value if it has lost a cell that it reads.

        So does one that several cells share, since each reads it shifted by a distance of its own.
        """
        dropped: set[str] = set()  # the numbers of those shared formulas

        def formula(found: re.Match[str]) -> str:
            tag, attributes, text, has_value = found.groups("")
            before = html.unescape(text)
            if shared := _SHARED.search(attributes):
                if home or self._sheet in before.replace("''", "'"):
                    dropped.add(shared[1])
                return "" if shared[1] in dropped else found[0]
            after = self._moved(before, home)
            is_lost = after.count(_LOST) > before.count(_LOST)
            if is_lost and has_value:
                return ""
            is_rule = "formula" in tag or "sqref" in tag  # these must keep a cell to start from
            if after == before or (is_lost and is_rule):
                return found[0]
            return f"<{tag}{attributes}>{html.escape(after, quote=False)}</{tag}>"

        return _FORMULA.sub(formula, xml)

    def _ranges(self, text: str) -> str:
        return " ".join(part for part in self._moved(text, self._sheet).split() if part != _LOST)

    def _moved(self, text: str, home: str | None) -> str:
        """`home` is the sheet of the references that name none."""

        def moved(found: re.Match[str]) -> str:
            named, left, top, right, bottom = found.groups()
            sheet = named.strip("'").replace("''", "'") if named else home
            if not top or sheet != self._sheet:
                return found[0]
            first, last = int(top), int(bottom or top)
            first -= bisect_left(self._rows, first)
            last -= bisect_right(self._rows, last)
            if last < first:
                return _LOST
            cells = f"{left}{first}:{right}{last}" if right else f"{left}{first}"
            return f"{named}!{cells}" if named else cells

        return _REFERENCE.sub(moved, text)
