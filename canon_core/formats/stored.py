"""Read a stored submission as the structure that it was stored as.

A submission is kept as the text that came, and version 0.1 misread some texts. Nothing marks which
reader stored a text, and nothing need: the stored key tells which reading it had.
"""

from canon_core.canonical import canonize
from canon_core.errors import CanonError
from canon_core.formats.records import DEFAULT_OPTIONS, RawRecord, ReadOptions, Record, within
from canon_core.formats.structure import parse, parse_source, with_line_fields
from canon_core.formats.text.jsontext import JsonText, load_json, members
from canon_core.graph import Graph
from canon_core.levels import Structure
from canon_core.schemes import SCHEME_1

_RELEASED = (SCHEME_1.graph_prefix, SCHEME_1.molecule_prefix)  # version 0.1 had no other keys


def parse_stored(
    source: JsonText, key: str, options: ReadOptions = DEFAULT_OPTIONS, timeout: float | None = None
) -> Record:
    """Today's reading of `source`, unless only the reading of version 0.1 has the exact `key`.

    Then it is that one, and its `misread` says what today's reader makes of the text.
    """
    from canon_core.formats import version_0_1  # most commands read nothing that is stored

    today: Record | CanonError
    try:
        today = parse_source(source, options)
    except CanonError as error:
        today = error
    is_released = key.startswith(_RELEASED) and options.scheme == SCHEME_1
    for earlier in version_0_1.readings(source, options) if is_released else ():
        if isinstance(today, Record) and _are_alike(today.structure, earlier):
            continue
        if isinstance(today, Record) and canonize(today.structure, timeout=timeout).key == key:
            break
        if canonize(earlier, timeout=timeout).key == key:
            now = "another structure" if isinstance(today, Record) else f"an error ({today})"
            text = source if isinstance(source, str) else str(source, "utf-8")
            return Record(earlier, source=text, misread=f"its text now gives {now}")
    if isinstance(today, CanonError):
        raise today
    return today


def parse_exported(
    raw: RawRecord, options: ReadOptions = DEFAULT_OPTIONS, timeout: float | None = None
) -> Record:
    """As `parse`, but a line of an export is read so as to keep its key, name and metadata."""
    may_be = raw.format in ("json", "ndjson") and '"created_at"' in raw.data and not raw.error
    fields = members(raw.data) if may_be else None
    if not fields or not {"id", "key", "created_at", "graph"} <= fields.keys():
        return parse(raw, options)
    graph = fields.pop("graph")
    try:
        line = {name: load_json(text, options.limits) for name, text in fields.items()}
        record = parse_stored(graph, str(line["key"]), options, timeout)
        # A null stands too: a correction may have removed the structure's own name or metadata.
        record.name = None if "name" in line else record.name
        record.metadata = None if "metadata" in line else record.metadata
        with_line_fields(record, line)
    except CanonError as error:
        raise within(f"line {raw.line}", error) from None
    record.warnings = raw.warnings + record.warnings
    if record.misread:
        record.warnings += (f"restored as version 0.1 misread it: {record.misread}",)
    return record


def _are_alike(a: Structure, b: Structure) -> bool:
    """Whether two graphs are the same vertex by vertex, which is quicker to tell than by keys."""
    return isinstance(a, Graph) and isinstance(b, Graph) and a._indexed == b._indexed
