"""GEXF, as Gephi and networkx write it."""

from collections.abc import Iterator
from typing import Any

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.graphs.builder import Builder, one_direction
from canon_core.formats.graphs.graphml import convert, required
from canon_core.formats.records import RawRecord, ReadOptions, Record, quoted, within
from canon_core.formats.text import xmltext
from canon_core.formats.text.cutting import whole

_TIMES = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return whole("gexf", chunks, options.limits.record_bytes)


def parse(text: str, options: ReadOptions) -> Record:
    reader = _Reader(options)
    xmltext.read(text, reader.start, reader.end, reader.text)
    return reader.finish()


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self.builder = Builder(options)
        self.counted = {"node": options.node_labels, "edge": options.edge_labels}
        self.columns: dict[tuple[str, str], tuple[str, str]] = {}  # the title and type of each id
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.open: list[tuple[str, dict[str, str]]] = []
        self.items: list[tuple[str, dict[str, Any]]] = []  # the open nodes and edges
        self.pieces: list[str] = []
        self.graph: dict[str, str] | None = None
        self.directions: set[bool] = set()
        self.has_times = False

    def start(self, tag: str, xml: dict[str, str]) -> None:
        if not self.open and tag != "gexf":
            raise InvalidInput(f"expected GEXF, whose root is gexf, not {quoted(tag)}")
        self.has_times |= tag != "graph" and not xml.keys().isdisjoint(_TIMES)
        if tag == "graph":
            if self.graph is not None:
                raise InvalidInput("a GEXF file holds one graph")
            self.graph = xml
        elif tag == "attribute":
            column = xml.get("title") or required(xml, "id"), xml.get("type", "string").lower()
            self.columns[self.open[-1][1].get("class", "node"), required(xml, "id")] = column
        elif tag in ("node", "edge"):
            self.start_item(tag, xml)
        elif tag == "attvalue" and self.items:
            kind, attributes = self.items[-1]
            name, value = self.value(kind, xml.get("for") or required(xml, "id"), xml.get("value"))
            if name in self.counted[kind] and not xml.keys().isdisjoint(_TIMES):
                raise Unsupported(f"the attribute {quoted(name)} changes over time: it is no label")
            attributes[name] = value
        self.builder.flattened |= tag == "parent"
        self.open.append((tag, xml))
        self.pieces.clear()

    def start_item(self, kind: str, xml: dict[str, str]) -> None:
        self.builder.flattened |= bool(self.items) or "pid" in xml
        attributes = dict(self.defaults[kind])
        # A label that only repeats the id is what networkx and Gephi write for none.
        if (label := xml.get("label")) and (kind == "edge" or label != xml.get("id")):
            attributes["label"] = label
        for name, type in (("weight", "double"), ("kind", "string")):
            if name in xml:
                attributes[name] = self.typed(kind, name, xml[name], type)
        if kind == "node":
            self.builder.add_node(required(xml, "id"))
        self.items.append((kind, attributes))

    def text(self, text: str) -> None:
        self.pieces.append(text)

    def end(self, tag: str) -> None:
        xml = self.open.pop()[1]
        if tag == "default" and len(self.open) > 1 and self.open[-1][0] == "attribute":
            kind = self.open[-2][1].get("class", "node")
            if kind in self.defaults:
                name, value = self.value(kind, self.open[-1][1]["id"], "".join(self.pieces))
                self.defaults[kind][name] = value
        elif tag == "node":
            self.builder.label_node(self.builder.index[xml["id"]], self.items.pop()[1])
        elif tag == "edge":
            self.directions.add(self.is_directed(xml.get("type")))
            u, v = (self.builder.known_node(required(xml, end)) for end in ("source", "target"))
            self.builder.add_edge(u, v, self.items.pop()[1])

    def value(self, kind: str, id: str, text: str | None) -> tuple[str, object]:
        name, type = self.columns.get((kind, id), (id, "string"))
        return name, None if text is None else self.typed(kind, name, text, type)

    def typed(self, kind: str, name: str, text: str, type: str) -> object:
        """A bad value matters only where it counts."""
        try:
            return convert(text, type)
        except CanonError as error:
            if name in self.counted[kind]:
                raise within(f"attribute {quoted(name)}", error) from None
            return text

    def is_directed(self, own: str | None) -> bool:
        kind = (own or (self.graph or {}).get("defaultedgetype") or "undirected").lower()
        if kind not in ("directed", "undirected"):
            raise Unsupported(f"an edge must be directed or undirected, not {quoted(kind)}")
        return kind == "directed"

    def finish(self) -> Record:
        if self.graph is None:
            raise InvalidInput("the GEXF holds no graph element")
        if self.has_times:
            self.builder.warnings.append("ignored the times: every node and edge counts")
        directed = one_direction(self.directions, not self.directions and self.is_directed(None))
        record = self.builder.finish(directed, syntax=("networkx_key",))
        record.name = self.graph.get("name") or None
        return record
