"""SD files and molfiles. Nothing here but `parse` needs RDKit."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise

from canon_core.errors import InvalidInput
from canon_core.formats.molecules import molfile
from canon_core.formats.records import AtLine, Column, RawRecord, ReadOptions, Record, quoted
from canon_core.formats.tables.headers import column_called, name_columns
from canon_core.formats.text.cutting import Pile, marks

_BOUNDARY = re.compile(r"(?P<close>\n[ \t]{0,8}\$\$\$\$[ \t\x1a]*(?![^\n]))")
_FIELD_NAME = re.compile(r"<(.*)>|(DT[0-9]+)")


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    limit = options.limits.record_bytes
    pile = Pile(limit)
    pile.line = 0
    # Each record starts with the end of the line before it, so the first is given one.
    for kind, piece in chain(marks(chain("\n", chunks), _BOUNDARY, limit), [("close", "")]):
        if kind:
            line, text = pile.take()
            yield from _records(line + 1, text.removeprefix("\n"))
            pile.line += 1
        else:
            pile.add(piece)


def parse(text: str, options: ReadOptions) -> Record:
    from canon_core.chem import Molecule

    block, rest = molfile.cut(text)
    if second := molfile.END.search(rest):
        line = block.count("\n") + rest.count("\n", 0, second.start()) + 1
        raise AtLine(line, 'a second "M  END": a "$$$$" line is missing between two molecules')
    if text.lstrip().startswith(("$RXN", "$RDFILE")):
        raise InvalidInput("this is a reaction file, not a molfile")
    molecule = Molecule.from_molblock(molfile.checked(block), scheme=options.scheme)
    options.limits.check_size(molecule.atom_count, molecule.bond_count)
    fields, stray = _fields(rest)
    warnings = (f"ignored text outside any SD field: {quoted(stray)}",) if stray else ()
    name = molecule.name if options.name_column is None else None
    return Record(molecule, name or name_in(fields, options.name_column), fields or None, warnings)


def name_in(fields: Mapping[str, str], wanted: Column | None = None) -> str | None:
    """The first line of the field that is `wanted`, or else of the best name or id field."""
    titles = list(fields)
    if wanted is None:
        found = name_columns(titles, any_kind=True)
    else:
        found = [i for i, title in enumerate(titles) if column_called(wanted, [title]) == 0]
    names = (fields[titles[i]].partition("\n")[0].strip() for i in found)
    return next(filter(None, names), None)


def _records(line: int, text: str) -> Iterator[RawRecord]:
    """Usually one; several where molfiles were joined with no "$$$$" between them."""
    start = 0
    if text.count("\nM  END") > 1:
        for end, following in pairwise(molfile.END.finditer(text)):
            counts = molfile.COUNTS.search(text, end.end(), following.start())
            if not counts or "\n>" in text[end.end() - 1 : counts.start()]:
                break
            yield RawRecord("sdf", text[start : end.end()], line)
            line, start = line + text.count("\n", start, end.end()), end.end()
    data = text[start:].lstrip("\ufeff")
    if data.strip(" \t\n\x1a"):
        yield RawRecord("sdf", data, line)


def _fields(text: str) -> tuple[dict[str, str], str | None]:
    """The SD fields, and the first line that belongs to none. A repeated field keeps all values."""
    fields: dict[str, list[str]] = {}
    value: list[str] | None = None
    stray, blank = None, True
    for row in text.split("\n"):
        # Inside a value, ">100" is data; only a name in brackets starts the next field there.
        name = _FIELD_NAME.search(row[:500]) if row.startswith(">") else None
        if name or (blank and row.startswith(">")):
            title = (name[1] or name[2] if name else row[1:].strip()) or "unnamed"
            value, blank = fields.setdefault(title, []), False
        elif not row.strip():
            blank = True
        elif value is None:
            stray = stray or row
        else:
            value.append(row.rstrip())
    return {name: "\n".join(rows) for name, rows in fields.items()}, stray
