"""Rewrite one sheet of an .xlsx workbook.

The sheet's XML is edited in place and other parts are copied. Libraries that load and save a
workbook lose either its formulas or their values, and much of what they do not know.
"""

import html
import posixpath
import re
import zipfile
from collections.abc import Mapping, Sequence

from canon_core.errors import InvalidInput
from canon_core.formats.containers.sheet_extent import column_number
from canon_core.formats.containers.workbook import Sheet
from canon_core.formats.records import KEY, AtLine
from canon_core.formats.rewriting.rows import Table
from canon_core.formats.rewriting.sheet_rows import Removal
from canon_core.formats.rewriting.sheet_xml import CELL, EXTENT, PLACE, ROW, row_number
from canon_core.formats.rewriting.verdicts import FIELDS, Verdicts
from canon_core.formats.text import xmltext

_HAS_FORMULAS = re.compile(r"xl/(?:workbook|(?:worksheets|charts)/[^/]*)\.xml")
_ADDED = re.compile(rf"(?:{KEY.pattern}(?:\t(?:against )?[0-9]+)?|\t\tline [0-9].*)?")
_TABLE_LINK = re.compile(r'Target="([^"]*tables/[^"]*)"')
_CALCULATION_ORDER = re.compile(rb"<[^<>]*calcChain\.xml[^<>]*/>")


def rewrite_workbook(
    book: zipfile.ZipFile, target: zipfile.ZipFile, sheet: Sheet, table: Table, verdicts: Verdicts
) -> None:
    path = _path_of(sheet.name, book)
    xml, changed = _text(path, book), {}
    if verdicts.adds_keys:
        added = {row: verdict.texts() for row, verdict in table.rows}
        added[table.header_line] = list(FIELDS)
        places = table.places(_first_free_column(sheet, table))
        changed[path] = _with_cells(xml, added, [sheet.first_column + p + 1 for p in places])
    elif repeats := [row for row, verdict in table.rows if verdict.is_repeat]:
        removal = Removal(sheet.name, repeats)
        for name in filter(_HAS_FORMULAS.fullmatch, book.namelist()):
            changed[name] = removal.in_other_part(_text(name, book))
        changed |= {name: removal.in_table(_text(name, book)) for name in _tables_of(path, book)}
        changed[path] = removal.in_sheet(xml)
    for name in dict.fromkeys(book.namelist()):
        text = changed.get(name)
        content = book.read(name) if text is None else text.encode("utf-8", "surrogateescape")
        # Excel makes its list of formula cells again, but calls a stale one damage.
        if name.endswith(("[Content_Types].xml", "workbook.xml.rels")):
            content = _CALCULATION_ORDER.sub(b"", content)
        if not name.endswith("calcChain.xml"):
            target.writestr(name, content)


def _first_free_column(sheet: Sheet, table: Table) -> int:
    """With no header to name them, the columns of an earlier run are known by what they hold."""
    width = max(map(len, sheet.rows), default=0)
    for column in () if table.header else range(max(width - len(FIELDS), 0), width):
        ends = ["\t".join(map(str, row[column:])).rstrip("\t") for row in sheet.rows]
        if any(map(KEY.match, ends)) and all(map(_ADDED.fullmatch, ends)):
            return column
    return width


def _text(path: str, book: zipfile.ZipFile) -> str:
    return book.read(path).decode("utf-8", "surrogateescape")


def _tables_of(path: str, book: zipfile.ZipFile) -> list[str]:
    """The parts that describe the ranges of a sheet which are formatted as tables."""
    folder, name = posixpath.split(path)
    links, names = f"{folder}/_rels/{name}.rels", book.namelist()
    found = _TABLE_LINK.findall(_text(links, book)) if links in names else []
    paths = (posixpath.normpath(posixpath.join(f"/{folder}", link))[1:] for link in found)
    return [path for path in paths if path in names]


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
        number = row_number(attributes, number)
        if number not in added:
            return row[0]
        cells, column = {}, 0
        for cell in CELL.finditer(body):
            place = PLACE.search(cell[2])
            column = column_number(place[2]) if place else column + 1
            cells[column] = cell[0]
        for column, text in zip(columns, added[number], strict=True):
            start = f'<{p}c r="{_letters(column)}{number}"'
            value = f"<{p}is><{p}t>{html.escape(text)}</{p}t></{p}is>"
            cells[column] = f'{start} t="inlineStr">{value}</{p}c>' if text else f"{start}/>"
        attributes = re.sub(r'\sspans="[^"]*"', "", attributes)
        return f"<{p}row{attributes}>{''.join(cells[c] for c in sorted(cells))}</{p}row>"

    return ROW.sub(extended, EXTENT.sub("", xml))


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""
