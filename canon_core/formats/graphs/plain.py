"""The quick way to a graph from plain text: graph6, and node-link JSON with no other attributes.

It explains nothing. What the compiled readers decline is left to `graph6` and `nodelink`, which
must give the same graph and warnings for all that is accepted here.
"""

import msgspec

from canon_core import compiled
from canon_core.formats.graphs.builder import finish
from canon_core.formats.records import ReadOptions, Record
from canon_core.formats.text.jsontext import DECODE_ERRORS, JsonText

_DEFAULT_LABELS = ("label",)


class Line(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    graph: msgspec.Raw
    name: str | None = None
    metadata: msgspec.Raw = msgspec.Raw()


_LINE = msgspec.json.Decoder(Line)


def usual_line(text: str) -> Line | None:
    """The parts of an NDJSON line that holds a graph, a name and metadata, and nothing else."""
    try:
        return _LINE.decode(text) if '"graph"' in text else None
    except DECODE_ERRORS:
        return None


def has_default_labels(options: ReadOptions) -> bool:
    """Whether the attribute "label" counts and no other, as the compiled reader of JSON assumes."""
    return options.node_labels == options.edge_labels == _DEFAULT_LABELS


def read(text: JsonText, options: ReadOptions) -> Record | None:
    if not has_default_labels(options):
        return None
    found = compiled.graph(text if isinstance(text, str) else bytes(text), "json", options.limits)
    return finish(*found) if found else None


def read_graph6(text: str, options: ReadOptions) -> Record | None:
    found = compiled.graph(text, "graph6", options.limits)
    return finish(*found) if found else None
