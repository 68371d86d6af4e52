"""Excel and OpenDocument workbooks, through python-calamine. One sheet is read, as a table."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import IO, Any, NamedTuple

from canon_core.errors import CanonError, InvalidInput, TooLarge
from canon_core.formats.containers import archive, grid
from canon_core.formats.containers.sheet_extent import extent_of
from canon_core.formats.records import AtLine, ReadOptions, listed, quoted
from canon_core.formats.tables import headers, layout
from canon_core.formats.text.compression import Allowance

_CELL_BYTES = 16  # of the limit on a record, what each place in a sheet's rectangle counts for


class Sheet(NamedTuple):
    name: str
    rows: list[list[Any]]  # from row 1, and from the first column that is used
    first_column: int  # counted from 0
    warnings: tuple[str, ...] = ()


def sheet_of(file: IO[bytes], options: ReadOptions, allowance: Allowance) -> Sheet:
    """The sheet that the options name, or else the only one that holds structures."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _check_size(file, options, allowance)
    with _as_input_fault():
        book = CalamineWorkbook.from_filelike(file)
    about = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in about]
    if (wanted := options.sheet) is not None:
        index = headers.column_called(wanted, names)
        index = headers.column_numbered(wanted) if index is None else index
        if index is None or index >= len(names):
            raise InvalidInput(f"no sheet is called {quoted(wanted)}; there are {listed(names)}")
        return _load(book, names[index])
    visible = [sheet.name for sheet in about if sheet.visible == SheetVisibleEnum.Visible]
    sheets = [sheet for name in visible if (sheet := _load(book, name)).rows]
    if not sheets:
        raise InvalidInput("the workbook has no visible sheet that holds anything")
    if len(sheets) == 1:
        return sheets[0]
    shown = listed(sheet.name for sheet in sheets)
    likely = [sheet for sheet in sheets if _holds_structures(sheet, options, allowance)]
    if len(likely) != 1:
        raise InvalidInput(f"the workbook has the sheets {shown}: name one in the option sheet")
    warning = f"of the sheets {shown}, {quoted(likely[0].name)} was read (see the option sheet)"
    return likely[0]._replace(warnings=(warning,))


def _load(book: Any, name: str) -> Sheet:
    with _as_input_fault():
        sheet = book.get_sheet_by_name(name)
        top, left = sheet.start or (0, 0)
        return Sheet(name, [[]] * top + sheet.to_python(), left)


def _holds_structures(sheet: Sheet, options: ReadOptions, allowance: Allowance) -> bool:
    head = "".join(grid.as_text(islice(sheet.rows, layout.HEAD_LINES), allowance.anew()))
    with suppress(AtLine, CanonError):
        is_whole = len(sheet.rows) <= layout.HEAD_LINES
        return bool(layout.format_of(head, is_whole, options)) or layout.starts_with_smiles(head)
    return options.smiles_column is None  # it has such columns, and cannot choose among them


def _check_size(file: IO[bytes], options: ReadOptions, allowance: Allowance) -> None:
    """A sheet is held whole, with a place for every cell between its first and its last."""
    if file.read(2) == b"PK":
        limit = options.limits.record_bytes
        allowance = Allowance(min(allowance.limit, limit), allowance.check)
        package = archive.open_zip(file)
        for member in package.infolist():
            rows, columns = extent_of(allowance.counted(archive.member_blocks(package, member)))
            if rows * columns * _CELL_BYTES > limit:
                raise TooLarge(
                    f"a sheet spans {rows:,} rows and {columns:,} columns, which is more than the "
                    f"limit of {limit // _CELL_BYTES:,} cells"
                )
    file.seek(0)


@contextmanager
def _as_input_fault() -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except BaseException as error:  # a panic in the Rust library is no Exception
        if (
            isinstance(error, CalamineError | ValueError)
            or type(error).__name__ == "PanicException"
        ):
            raise InvalidInput(f"the Excel workbook cannot be read: {error}") from None
        raise
