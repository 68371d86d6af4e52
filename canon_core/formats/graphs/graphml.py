"""GraphML, with the labels of yEd and Gephi."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.graphs.builder import Builder, describe, one_direction
from canon_core.formats.records import RawRecord, ReadOptions, Record, quoted, within
from canon_core.formats.text import xmltext
from canon_core.formats.text.values import boolean, number

_NUMERIC = ("int", "integer", "long", "short", "byte", "float", "double")
_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")
_REFUSED = {
    "hyperedge": "a hypergraph has no key: make each hyperedge a node",
    "locator": "a locator points at another file, which is never fetched",
}


class _Key(NamedTuple):
    name: str
    type: str
    domain: str


@dataclass(slots=True)
class _Item:
    """An open element that data can belong to."""

    tag: str
    xml: dict[str, str]
    attributes: dict[str, Any] = field(default_factory=dict)
    directed: bool = False  # the default for edges inside it


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    return xmltext.elements("graphml", "graph", chunks, options.limits.record_bytes, nested=True)


def parse(text: str, options: ReadOptions) -> Record:
    reader = _Reader(options)
    xmltext.read(text, reader.start, reader.end, reader.text)
    return reader.finish()


class _Value:
    """The content of a data or default element: text, or yEd's drawing with labels in it."""

    def __init__(self, key: _Key) -> None:
        self.key = key
        self.open: list[str] = []
        self.pieces: list[str] = []
        self.labels: list[list[str]] = []
        self.is_markup = False

    def start(self, tag: str, xml: dict[str, str]) -> None:
        self.is_markup = True
        # A group node has a second drawing, with a label of its own, for when it is closed.
        if tag == "GroupNode" and self.labels:
            tag = "closed"
        self.open.append(tag)
        if tag in _YED_LABELS or (tag == "Label" and "Text" in xml):
            self.labels.append([xml.get("Text", "")])

    def text(self, text: str) -> None:
        if not self.open:
            self.pieces.append(text)
        elif self.open[-1] in _YED_LABELS and self.open[-2:-1] != ["closed"]:
            self.labels[-1].append(text)

    def label(self) -> str | list[str] | None:
        texts = [text for pieces in self.labels if (text := "".join(pieces).strip())]
        return texts[0] if len(texts) == 1 else sorted(texts) or None


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self.builder = Builder(options)
        self.counted = {"node": options.node_labels, "edge": options.edge_labels}
        self.keys: dict[str, _Key] = {}
        self.defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        self.stack: list[_Item] = []
        self.value: _Value | None = None
        self.graph: _Item | None = None
        self.declared: set[int] = set()
        self.directions: set[bool] = set()
        self.has_ports = False

    def start(self, tag: str, xml: dict[str, str]) -> None:
        if self.value:
            self.value.start(tag, xml)
            return
        if not self.stack and tag != "graphml":
            raise InvalidInput(f"expected GraphML, whose root is graphml, not {quoted(tag)}")
        if tag in _REFUSED:
            raise Unsupported(_REFUSED[tag])
        if tag == "data" or (tag == "default" and self.stack[-1].tag == "key"):
            name = required(xml, "key") if tag == "data" else self.stack[-1].xml["id"]
            self.value = _Value(self.keys.get(name) or _Key(name, "string", "all"))
            return
        item = _Item(tag, xml, directed=bool(self.stack) and self.stack[-1].directed)
        if tag == "key":
            self.keys[xml["id"]] = _key(xml)
        elif tag == "graph":
            self.start_graph(item)
        elif tag == "node":
            self.declare(required(xml, "id"))
        self.stack.append(item)

    def start_graph(self, item: _Item) -> None:
        default = item.xml.get("edgedefault", "").lower()
        if default not in ("", "directed", "undirected"):
            raise InvalidInput(f"edgedefault must be directed or undirected, not {quoted(default)}")
        item.directed = default == "directed" if default else item.directed
        self.builder.flattened = self.graph is not None
        self.graph = self.graph or item

    def declare(self, node: str) -> None:
        vertex = self.builder.imply_node(node)  # an edge may have named it already
        if vertex in self.declared:
            raise InvalidInput(f"the node id {quoted(node)} is used twice")
        self.declared.add(vertex)

    def text(self, text: str) -> None:
        if self.value:
            self.value.text(text)

    def end(self, tag: str) -> None:
        if self.value and self.value.open:
            self.value.open.pop()
        elif self.value:
            self.end_value(self.value, self.stack[-1])
            self.value = None
        elif (item := self.stack.pop()).tag == "node":
            vertex = self.builder.index[item.xml["id"]]
            self.builder.label_node(vertex, self.defaults["node"] | item.attributes)
        elif tag == "edge":
            self.end_edge(item)

    def end_value(self, value: _Value, owner: _Item) -> None:
        key = value.key
        if owner.tag == "key":
            for domain, defaults in self.defaults.items():
                if key.domain in (domain, "all") and not value.is_markup:
                    defaults.update(self.typed(key, "".join(value.pieces), domain))
        elif not value.is_markup:
            owner.attributes.update(self.typed(key, "".join(value.pieces), owner.tag))
        elif key.name in self.counted.get(owner.tag, ()):
            raise Unsupported(f"the attribute {quoted(key.name)} holds XML, which is no label")
        elif owner.tag != "graph":
            owner.attributes[key.name] = None  # only to be named in the warning
            if (label := value.label()) is not None:
                owner.attributes.setdefault("label", label)

    def typed(self, key: _Key, text: str, domain: str) -> dict[str, Any]:
        """The attribute, if it has a value. A bad value matters only where it counts."""
        counts = key.name in self.counted.get(domain, ())
        if not text.strip() and not (counts and key.type == "string"):
            return {}
        try:
            return {key.name: convert(text, key.type)}
        except CanonError as error:
            if counts:
                raise within(f"attribute {quoted(key.name)}", error) from None
            return {key.name: text}

    def end_edge(self, edge: _Item) -> None:
        xml, vertex = edge.xml, self.builder.imply_node
        self.directions.add(boolean(xml["directed"]) if "directed" in xml else edge.directed)
        self.has_ports = self.has_ports or "sourceport" in xml or "targetport" in xml
        u, v = vertex(required(xml, "source")), vertex(required(xml, "target"))
        self.builder.add_edge(u, v, self.defaults["edge"] | edge.attributes)

    def finish(self) -> Record:
        builder = self.builder
        if self.graph is None:
            raise InvalidInput("the GraphML holds no graph element")
        if len(self.declared) < len(builder.index):
            node = next(node for node, v in builder.index.items() if v not in self.declared)
            raise InvalidInput(f"an edge leads to the unknown node {quoted(node)}")
        if self.has_ports:
            builder.warnings.append("ignored the ports at the ends of edges")
        record = builder.finish(one_direction(self.directions, self.graph.directed))
        describe(record, self.defaults["graph"] | self.graph.attributes, "name")
        if not record.name and self.graph.xml.get("id") not in ("", "G"):  # every writer's default
            record.name = self.graph.xml.get("id")
        return record


def _key(xml: dict[str, str]) -> _Key:
    id = required(xml, "id")
    name = xml.get("attr.name") or ("graphics" if "yfiles.type" in xml else id)
    if (id, name) == ("edgelabel", "Edge Label"):  # Gephi's
        name = "label"
    return _Key(name, xml.get("attr.type", "string").lower(), xml.get("for", "all"))


def convert(text: str, kind: str) -> object:
    if kind in ("boolean", "bool"):
        return boolean(text)
    if kind not in _NUMERIC:
        return text
    if (value := number(text.strip())) is None:
        raise InvalidInput(f"expected a finite number, not {quoted(text)}")
    return value


def required(xml: dict[str, str], name: str) -> str:
    if name not in xml:
        raise InvalidInput(f"the element lacks its attribute {name}")
    return xml[name]
