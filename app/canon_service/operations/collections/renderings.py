"""One stored submission as a line of NDJSON, a record of an SD file, or a row of a table."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import msgspec

from canon_core import CanonError, canonize
from canon_core.chem import Molecule
from canon_core.chem.inchi import Inchi
from canon_core.formats import ReadOptions, parse_source, parse_stored
from canon_core.formats.records import VARIANT_FIELD
from canon_core.formats.rewriting.verdicts import spreadsheet_cell
from canon_core.schemes import Scheme
from canon_service import times
from canon_service.stored import SCHEME_BYTES, Entry, unpack_key

# A submitted molecule has no variant unless its text has one of these.
VARIANT_MARKS = ('"variant"', VARIANT_FIELD)

_COLUMNS = ("id", "key", "name", "smiles", "graph", "created_at", "canon_warning", "metadata")
_INCHI_COLUMNS = ("inchi", "inchikey")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x85\u2028\u2029]")
_MOLFILE = re.compile(r".*\n(.*\n.*\n[ 0-9]{6}.*V[23]000 *\n(?:.*\n)*?M  END)")
# What a reader would take for the end of a record or of a molfile, or for the start of a field.
_SD_SYNTAX = re.compile(r"\s*\$\$\$\$|\$(RXN|RDFILE)|M  END|>.*(<|DT[0-9])")


def json_line(entry: Entry, inchi: Inchi | None, with_event: bool) -> str:
    identifiers = f',"inchi":"{inchi.text}","inchikey":"{inchi.key}"' if inchi else ""
    event = f',"event":{entry.event}' if with_event and entry.event else ""
    return (
        f'{{"id":{entry.id},"key":"{unpack_key(entry.key)}","created_at":"{_time(entry)}",'
        f'"name":{entry.name or "null"},"metadata":{entry.metadata or "null"},'
        f'"graph":{entry.source},"number":{entry.number}{event}{identifiers}}}\n'
    )


def sd_record(scheme: Scheme, entry: Entry, inchi: Inchi | None) -> str:
    """The molfile, then the id, key and metadata as fields. No text can end the record early."""
    fields = {**_metadata(entry), "canon_id": entry.id, "canon_key": unpack_key(entry.key)}
    if inchi:
        fields |= {"canon_inchi": inchi.text, "canon_inchikey": inchi.key}
    title = _sd_line(_name(entry))
    if submitted := _submitted_molfile(entry):
        text = f"{title}\n{submitted}\n"
    else:
        text = _molecule(entry, scheme).to_molblock(title)
    fields.pop(VARIANT_FIELD, None)
    may_have_variant = any(mark in entry.source for mark in VARIANT_MARKS)
    if variant := may_have_variant and _molecule(entry, scheme).variant:
        text += _sd_field(VARIANT_FIELD, variant)
    if (variant or not submitted) and (loss := _loss(entry, scheme, "sdf", text)):
        fields["canon_warning"] = loss
    return text + "".join(_sd_field(name, value) for name, value in fields.items()) + "$$$$\n"


@dataclass(frozen=True)
class Table:
    """The columns of a CSV export. Metadata besides `fields` shares one column, as JSON."""

    scheme: Scheme
    molecules: bool
    graphs: bool
    fields: tuple[str, ...]
    other_fields: bool
    inchis: bool
    variants: bool

    def header(self) -> str:
        own = self._arrange(*_COLUMNS, *_INCHI_COLUMNS, VARIANT_FIELD)
        taken, titles = {*own, VARIANT_FIELD}, []
        for title in self.fields:
            while title.casefold() in taken:
                title = f"metadata.{title}"
            taken.add(title.casefold())
            titles.append(title)
        return _csv_line([*own, *titles])

    def row(self, entry: Entry, inchi: Inchi | None) -> str:
        metadata = _metadata(entry)
        cells = [_text(metadata.pop(field, None)) for field in self.fields]
        is_molecule = entry.key.startswith(SCHEME_BYTES[self.scheme.molecule_prefix])
        smiles, graph, variant, loss = "", entry.source, "", ""
        if is_molecule:
            molecule = _molecule(entry, self.scheme)
            smiles, graph, variant = molecule.smiles, "", molecule.variant or ""
            loss = _loss(entry, self.scheme, "smiles", smiles, spreadsheet_cell(variant).strip())
        identity = str(entry.id), unpack_key(entry.key), _name(entry)
        own = self._arrange(
            *identity,
            smiles,
            graph,
            _time(entry),
            loss,
            _text(metadata or None),
            *inchi or ("", ""),
            variant,
        )
        return _csv_line([*own, *cells])

    def _arrange(self, *cells: str) -> list[str]:
        shown = (
            True,
            True,
            True,
            self.molecules,
            self.graphs,
            True,
            self.molecules,
            self.other_fields,
            self.inchis,
            self.inchis,
            self.variants,
        )
        return [cell for cell, show in zip(cells, shown, strict=True) if show]


def _csv_line(cells: Iterable[str]) -> str:
    # Every cell is quoted: a spreadsheet that splits at ";" must not find a formula after one.
    line = io.StringIO()
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(map(spreadsheet_cell, cells))
    return line.getvalue()


def _sd_field(name: str, value: object) -> str:
    title = _CONTROL.sub(" ", name).replace("<", "(").replace(">", ")")
    rows = map(_sd_line, _text(value).splitlines())
    return f">  <{title}>\n" + "".join(f"{row}\n" for row in rows if row.strip()) + "\n"


def _sd_line(text: str) -> str:
    line = _CONTROL.sub(" ", text)
    return f"'{line}" if _SD_SYNTAX.match(line) else line


def _submitted_molfile(entry: Entry) -> str | None:
    """The molfile as it came, with its coordinates, less its title line."""
    data = _source(entry).get("data")
    found = _MOLFILE.match(data.replace("\r\n", "\n")) if isinstance(data, str) else None
    return found[1] if found else None


def _loss(entry: Entry, scheme: Scheme, format: str, text: str, variant: str = "") -> str:
    """A warning, unless `text` reads as the stored molecule: no format can spell them all."""
    with suppress(CanonError):
        source = msgspec.json.encode({"format": format, "data": text, "variant": variant or None})
        written = parse_source(source, ReadOptions(scheme=scheme)).structure
        if canonize(written, scheme=scheme).key == unpack_key(entry.key):
            return ""
    return f"as {format} this is not exactly the stored molecule; the ndjson export is"


def _source(entry: Entry) -> dict[str, Any]:
    return msgspec.json.decode(entry.source, type=dict[str, Any])


def _molecule(entry: Entry, scheme: Scheme) -> Molecule:
    molecule = parse_stored(
        entry.source, unpack_key(entry.key), ReadOptions(scheme=scheme)
    ).structure
    assert isinstance(molecule, Molecule)
    return molecule


def _name(entry: Entry) -> str:
    return msgspec.json.decode(entry.name or '""', type=str)


def _metadata(entry: Entry) -> dict[str, Any]:
    return msgspec.json.decode(entry.metadata or "{}", type=dict[str, Any])


def _time(entry: Entry) -> str:
    return times.to_datetime(entry.created_at).isoformat().replace("+00:00", "Z")


def _text(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return msgspec.json.encode(value).decode()
