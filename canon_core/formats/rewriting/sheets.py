"""Rewrite one sheet of an .xlsx workbook.

The sheet's XML is edited in place and every other part is copied. Libraries that load and save a
workbook lose either its formulas or their values, and much of what they do not know.
"""

import html
import posixpath
import re
import zipfile
from bisect import bisect_left
from collections.abc import Mapping, Sequence

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.containers.sheet_extent import column_number
from canon_core.formats.containers.workbook import Sheet
from canon_core.formats.records import AtLine
from canon_core.formats.rewriting.rows import Table
from canon_core.formats.rewriting.verdicts import FIELDS, Verdicts
from canon_core.formats.text import xmltext

_ANY = r"(?:\w+:)?"  # a namespace's prefix
_ROW = re.compile(rf"<({_ANY})row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
_CELL = re.compile(rf"<({_ANY})c\b([^>]*?)(?:/>|>.*?</\1c>)", re.DOTALL)
_PLACE = re.compile(r"""(\sr=["']([A-Z]*))([0-9]+)""")
_FORMULA = re.compile(rf"<({_ANY})f\b([^>]*?)(?:/>|>([^<]*)</\1f>)")
_REFERENCE = re.compile(r"(?<![\w.])(\$?[A-Z]{1,3}\$?)([0-9]+)(?![\w(])")
_ON_CELLS = re.compile(rf"""(<{_ANY}(?:mergeCell|hyperlink)\s[^>]*?ref=")([^"]*)("[^>]*/>)""")
_EMPTY_LIST = re.compile(rf"<({_ANY}(?:mergeCells|hyperlinks))\b[^>]*>\s*</\1>")
_EXTENT = re.compile(rf"<{_ANY}dimension\b[^>]*/>")
_CALCULATION_ORDER = re.compile(rb"<[^<>]*calcChain\.xml[^<>]*/>")


def rewrite_workbook(
    book: zipfile.ZipFile, target: zipfile.ZipFile, sheet: Sheet, table: Table, verdicts: Verdicts
) -> None:
    path = _path_of(sheet.name, book)
    xml = book.read(path).decode("utf-8", "surrogateescape")
    if verdicts.adds_keys:
        added = {row: verdict.texts() for row, verdict in table.rows}
        added[table.header_line] = list(FIELDS)
        width = max(map(len, sheet.rows), default=0)
        places = table.places() or range(width, width + len(FIELDS))
        xml = _with_cells(xml, added, [sheet.first_column + place + 1 for place in places])
    elif repeats := [row for row, verdict in table.rows if verdict.is_repeat]:
        xml = _without_rows(xml, repeats)
    for name in dict.fromkeys(book.namelist()):
        content = xml.encode("utf-8", "surrogateescape") if name == path else book.read(name)
        # Excel makes its list of formula cells again, but calls a stale one damage.
        if name.endswith(("[Content_Types].xml", "workbook.xml.rels")):
            content = _CALCULATION_ORDER.sub(b"", content)
        if not name.endswith("calcChain.xml"):
            target.writestr(name, content)


def _path_of(sheet: str, book: zipfile.ZipFile) -> str:
    def elements(part: str, wanted: str) -> list[dict[str, str]]:
        found: list[tuple[str, dict[str, str]]] = []
        text = book.read(part).decode("utf-8-sig")
        xmltext.read(text, lambda tag, xml: found.append((tag, xml)), len, len)
        return [xml for tag, xml in found if tag == wanted]

    try:
        own = next(xml for xml in elements("xl/workbook.xml", "sheet") if xml["name"] == sheet)
        id = next(value for name, value in own.items() if name.endswith(":id"))
        links = elements("xl/_rels/workbook.xml.rels", "Relationship")
        link = next(xml["Target"] for xml in links if xml["Id"] == id)
        return book.getinfo(posixpath.normpath(posixpath.join("/xl", link))[1:]).filename
    except (KeyError, StopIteration, UnicodeError, AtLine):
        raise InvalidInput("the workbook's list of sheets is damaged: save it again") from None


def _with_cells(xml: str, added: Mapping[int, Sequence[str]], columns: Sequence[int]) -> str:
    """The added cells are inline strings, which no spreadsheet takes for a formula."""
    number = 0

    def extended(row: re.Match[str]) -> str:
        nonlocal number
        p, attributes, body = row.groups("")
        number = _number(attributes, number)
        if number not in added:
            return row[0]
        cells, column = {}, 0
        for cell in _CELL.finditer(body):
            place = _PLACE.search(cell[2])
            column = column_number(place[2]) if place else column + 1
            cells[column] = cell[0]
        for column, text in zip(columns, added[number], strict=True):
            start = f'<{p}c r="{_letters(column)}{number}"'
            value = f"<{p}is><{p}t>{html.escape(text)}</{p}t></{p}is>"
            cells[column] = f'{start} t="inlineStr">{value}</{p}c>' if text else f"{start}/>"
        attributes = re.sub(r'\sspans="[^"]*"', "", attributes)
        return f"<{p}row{attributes}>{''.join(cells[c] for c in sorted(cells))}</{p}row>"

    return _ROW.sub(extended, _EXTENT.sub("", xml))


def _without_rows(xml: str, repeats: list[int]) -> str:
    """The rows below move up. A formula that reads other rows than its own becomes its value."""
    if re.search(rf"<{_ANY}(?:legacyD|d)rawing\b", xml):
        raise Unsupported(
            "the sheet has pictures or notes, which would not move with their rows: write it "
            "with its keys, and filter on the column canon_duplicate_of"
        )
    gone, number = set(repeats), 0

    def moved(row: int | str) -> int:
        return int(row) - bisect_left(repeats, int(row))

    def renumbered(text: str) -> str:
        return _REFERENCE.sub(lambda found: f"{found[1]}{moved(found[2])}", text)

    def formula(found: re.Match[str]) -> str:
        text = found[3] or ""
        own = all(int(row) == number for _, row in _REFERENCE.findall(text))
        is_plain = text and "ref=" not in found[2] and not re.search('[!"]|&quot;', text)
        return found[0].replace(f">{text}<", f">{renumbered(text)}<") if own and is_plain else ""

    def kept(row: re.Match[str]) -> str:
        nonlocal number
        number = _number(row[2], number)
        if number in gone:
            return ""
        text = re.sub(rf"<{_ANY}(?:row|c)\b[^>]*", place, row[0])
        return _FORMULA.sub(formula, text)

    def place(tag: re.Match[str]) -> str:
        return _PLACE.sub(lambda found: f"{found[1]}{moved(number)}", tag[0])

    def attached(found: re.Match[str]) -> str:
        is_gone = any(int(row) in gone for _, row in _REFERENCE.findall(found[2]))
        return "" if is_gone else found[1] + renumbered(found[2]) + found[3]

    xml = _ON_CELLS.sub(attached, _ROW.sub(kept, _EXTENT.sub("", xml)))
    return _EMPTY_LIST.sub("", re.sub(r'(mergeCells) count="[0-9]+"', r"\1", xml))


def _number(attributes: str, previous: int) -> int:
    found = _PLACE.search(attributes)
    return int(found[3]) if found else previous + 1


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""
