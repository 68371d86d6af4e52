"""Parse one record: a structure in JSON, or the text of any format."""

from dataclasses import replace
from itertools import islice
from typing import Any

from canon_core.errors import CanonError, InvalidInput, TooLarge
from canon_core.formats.catalogue import CATALOGUE, format_named
from canon_core.formats.graphs import cytoscape, edge_index, jgf, nexus, nodelink, plain
from canon_core.formats.molecules.json_records import as_row
from canon_core.formats.records import (
    DEFAULT_OPTIONS,
    TEXT_OPTIONS,
    VARIANT_FIELD,
    AtLine,
    RawRecord,
    ReadOptions,
    Record,
    listed,
    quoted,
    within,
)
from canon_core.formats.text.decoding import tidy
from canon_core.formats.text.jsontext import (
    JsonText,
    count_items,
    dump,
    kind_of,
    load,
    members,
)
from canon_core.graph import Graph
from canon_core.limits import Limits

_GRAPH_FIELDS = frozenset({"nodes", "edges", "links"})
_STRUCTURE_FIELDS = _GRAPH_FIELDS | {"children"}
_LINE_FIELDS = frozenset({"graph", "name", "metadata"})
_EXPORT_FIELDS = frozenset(
    {"id", "key", "created_at", "number", "event", "history", "collection", "inchi", "inchikey"}
)
_TEXT_FIELDS = frozenset({"format", "data", "variant", "name", "metadata", *TEXT_OPTIONS})
_SHAPES = 'expected {"nodes", "edges"}, a tree {"label", "children"} or {"format", "data"}'


def parse(raw: RawRecord, options: ReadOptions = DEFAULT_OPTIONS) -> Record:
    """The record that `split` cut out. Raises a CanonError that starts with the line."""
    try:
        return _parse_raw(raw, options)
    except AtLine as fault:
        line, cause = _line_of(fault, raw), fault.error
    except CanonError as error:
        line, cause = raw.line, error
    raise within(f"line {line} of {raw.member}" if raw.member else f"line {line}", cause)


def parse_source(text: JsonText, options: ReadOptions = DEFAULT_OPTIONS) -> Record:
    """A structure given as JSON text. This is the quickest way to a graph."""
    try:
        record = _parse_json(text, options)
    except AtLine as fault:
        raise within(f"line {fault.line}", fault.error) from None
    record.source = text if isinstance(text, str) else str(text, "utf-8")
    return record


def too_long(limits: Limits) -> TooLarge:
    return TooLarge(f"the record is larger than the limit of {limits.record_bytes:,} bytes")


def _line_of(fault: AtLine, raw: RawRecord) -> int:
    return max(1, raw.line + fault.line - 1 - raw.borrowed_lines)


def _parse_raw(raw: RawRecord, options: ReadOptions, *, inside_text: bool = False) -> Record:
    if raw.error:
        raise raw.error
    format = CATALOGUE[raw.format]
    if raw.settings:
        options = replace(options, **raw.settings)
    if format.parse:
        record = format.parse(raw.data, options)
        source: dict[str, object] = {"format": raw.format, "data": raw.data}
        for option in format.options:
            if (value := getattr(options, option)) is not None:
                source[option] = value
        record.metadata = raw.metadata or record.metadata
        if variant := _take_variant(record):
            source["variant"] = variant
        record.source = dump(source)
    elif options.directed is not None and (name := _undirected_json(raw.data, options.limits)):
        return _parse_raw(raw._replace(format=name), options)
    elif row := as_row(raw.data, options):
        record = _parse_raw(row, options)
    else:
        record = _parse_line(raw.data, options, inside_text)
        record.metadata = raw.metadata or record.metadata
    if raw.name is not None:
        if record.name is not None and format.molecules:
            record.warnings += (f"ignored {quoted(record.name)} after the SMILES",)
        record.name = raw.name
    elif record.name is None:
        record.name = raw.default_name
    record.warnings = raw.warnings + record.warnings
    graph, directed = record.structure, options.directed
    if directed is not None and isinstance(graph, Graph) and graph.directed != directed:
        record.warnings += ("the option directed was ignored: the record itself settles that",)
    return record


def _take_variant(record: Record) -> str | None:
    """Move a molecule's variant out of the other fields of its row, and into the molecule."""
    fields = record.metadata
    if not fields or VARIANT_FIELD not in fields or isinstance(record.structure, Graph):
        return None
    record.structure = record.structure.with_variant(fields[VARIANT_FIELD])
    record.metadata = {name: fields[name] for name in fields if name != VARIANT_FIELD} or None
    return record.structure.variant


def _undirected_json(text: str, limits: Limits) -> str | None:
    """The format of JSON that does not say whether it is directed, and so obeys the option."""
    if '"data"' in text and cytoscape.recognise(load(text, limits)):
        return "cytoscape"
    is_edge_index = '"edge_index"' in text and edge_index.recognise(load(text, limits))
    return "edge-index" if is_edge_index else None


def _parse_line(text: str, options: ReadOptions, inside_text: bool) -> Record:
    """A structure, or `{"graph": structure, "name": ..., "metadata": ...}`."""
    if line := plain.usual_line(text):
        record = _parse_json(line.graph, options, inside_text)
        record.source = str(line.graph, "utf-8")
        metadata = load(line.metadata, options.limits) if line.metadata else None
        return nodelink.label_record(record, line.name, metadata)
    fields = members(text) if '"graph"' in text else None
    if not fields or "graph" not in fields or not _STRUCTURE_FIELDS.isdisjoint(fields):
        record = _parse_json(text, options, inside_text)
        record.source = text
        return record
    graph = fields.pop("graph")
    record = _parse_json(graph, options, inside_text)
    record.source = str(graph, "utf-8")
    return with_line_fields(record, {name: load(fields[name], options.limits) for name in fields})


def with_line_fields(record: Record, fields: dict[str, Any]) -> Record:
    nodelink.label_record(record, fields.get("name"), fields.get("metadata"))
    if not _LINE_FIELDS.issuperset(fields):
        record.extra = {name: fields[name] for name in fields if name not in _LINE_FIELDS}
        if unknown := record.extra.keys() - _EXPORT_FIELDS:
            record.warnings += (f'ignored fields beside "graph": {listed(unknown)}',)
    return record


def _parse_json(text: JsonText, options: ReadOptions, inside_text: bool = False) -> Record:
    limits = options.limits
    size = len(text)
    if size > limits.record_bytes:
        raise too_long(limits)
    if size > 2 * limits.vertices or size > 2 * limits.edges:
        _count_first(text, limits)
    return plain.read(text, options) or _parse_value(load(text, limits), options, inside_text)


def _count_first(text: JsonText, limits: Limits) -> None:
    """Refuse too many nodes or edges before any of them is decoded."""
    fields = members(text) or {}
    nodes, edges = fields.get("nodes"), fields.get("edges", fields.get("links"))
    limits.check_size(
        count_items(nodes, limits.vertices) if nodes else 0,
        count_items(edges, limits.edges) if edges else 0,
    )


def _parse_value(
    value: Any, options: ReadOptions, inside_text: bool = False, wrapped: bool = False
) -> Record:
    if isinstance(value, str) and value.rstrip().endswith(";"):
        value = {"format": "newick", "data": value}
    if isinstance(value, dict) and "format" in value and _STRUCTURE_FIELDS.isdisjoint(value):
        return _parse_text(value, options, inside_text)
    if cytoscape.recognise(value):
        return cytoscape.parse(value, replace(options, directed=None))
    if isinstance(value, str):
        raise InvalidInput(
            'bare text is read only as Newick, which ends in ";": send any other as in '
            '{"format": "smiles", "data": "CCO"}'
        )
    if not isinstance(value, dict):
        raise InvalidInput(f"a structure must be a JSON object, not {kind_of(value)}: {_SHAPES}")
    if edge_index.recognise(value):
        return edge_index.parse(value, replace(options, directed=None))
    if jgf.recognise(value):
        return jgf.parse(value, options)
    if not _GRAPH_FIELDS.isdisjoint(value):
        return nodelink.parse_graph(value, options)
    if "graph" in value and "children" not in value and not wrapped:
        return with_line_fields(_parse_value(value["graph"], options, inside_text, True), value)
    if "children" in value or (value and value.keys() <= {"id", "label", *options.node_labels}):
        return nodelink.parse_tree(value, options)
    found = f"the fields {listed(value)}" if value else "no fields"
    raise InvalidInput(f"an object with {found} is not a structure: {_SHAPES}")


def _parse_text(value: dict[str, Any], options: ReadOptions, inside_text: bool) -> Record:
    """`{"format": ..., "data": ...}`: the data is read as a file that holds one record."""
    name, data = format_named(value["format"]), value.get("data")
    format = CATALOGUE[name]
    if inside_text and not format.parse:
        raise InvalidInput("JSON text inside JSON text is not read")
    if isinstance(data, dict | list) and name in ("json", "cytoscape", "jgf", "edge-index"):
        data = dump(data)
    if not isinstance(data, str):
        raise InvalidInput(f'"data" must be the text of one {name} record, not {kind_of(data)}')
    if len(data) > options.limits.record_bytes:
        raise too_long(options.limits)
    nodelink.flag(value, "directed")
    own: dict[str, Any] = {option: value.get(option) for option in TEXT_OPTIONS}
    if any(getattr(options, option) is not setting for option, setting in own.items()):
        options = replace(options, **own)
    raw = _only_record(name, tidy(data), options)
    try:
        record = _parse_raw(raw, options, inside_text=True)
    except AtLine as fault:
        raise within(f"{name} data, line {_line_of(fault, raw)}", fault.error) from None
    if name == "smiles" and record.name is not None:
        record.warnings += (f"{quoted(record.name)} after the SMILES was read as its name",)
    if unknown := value.keys() - _TEXT_FIELDS:
        record.warnings += (f"ignored fields: {listed(unknown)}",)
    if (variant := value.get("variant")) is not None:
        _set_variant(record, variant, options)
    record.source = None
    return nodelink.label_record(record, value.get("name"), value.get("metadata"))


def _set_variant(record: Record, variant: Any, options: ReadOptions) -> None:
    """No variant counts in scheme 1, so there one that cannot be kept is only an unknown field."""
    structure = record.structure
    if options.scheme.number == 1 and (isinstance(structure, Graph) or type(variant) is not str):
        record.warnings += ("ignored fields: 'variant'",)
    elif isinstance(structure, Graph):
        raise InvalidInput('"variant" is for molecules: give a graph labels instead')
    else:
        record.structure = structure.with_variant(variant)


def _only_record(name: str, text: str, options: ReadOptions) -> RawRecord:
    if not text.isascii():
        try:
            text.encode()
        except UnicodeEncodeError:
            raise InvalidInput('"data" holds a lone surrogate') from None
    if name == "smiles" and "\n" not in text.strip():
        return RawRecord(name, text.strip())
    if name == "newick" and nexus.SIGN.match(text):
        name = "nexus"
    found = list(islice(CATALOGUE[name].split(iter([text]), options), 2))
    if not found:
        raise InvalidInput(f'"data" is empty: it holds no {name} record')
    if len(found) > 1:
        raise InvalidInput(
            f'"data" must hold one {name} record, but another starts on line {found[1].line}; '
            "send several as a file"
        )
    return found[0]
