"""Graphviz's DOT language, in which every id and value is text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NoReturn
from unicodedata import normalize

from canon_core.errors import TooLarge
from canon_core.formats.graphs.builder import Builder, describe
from canon_core.formats.records import AtLine, RawRecord, ReadOptions, Record, quoted
from canon_core.formats.text.cutting import blocks, line_at
from canon_core.formats.text.decoding import as_declared

_COMMENT = r"//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|(?<![^\n])[ \t]*\#[^\n]*"
_STRING = r'(?>[^"\\]|\\(?s:.)?)*+'
_BRACES = re.compile(
    rf'(?P<open>\{{)|(?P<close>\}})|"{_STRING}"?|<(?>[^<>]|<[^<>]*>?)*+>?|{_COMMENT}'
)
_NOTHING = re.compile(rf"(?>{_COMMENT}|[\s;\x1a])*+")
# A lone "." is no id in Graphviz, but the Scott package's files have it as a label.
_TOKEN = re.compile(
    rf"""(?>{_COMMENT}|\s)*+(?: (?P<mark>--|->|[{{}}\[\];,=:+<]) | "(?P<string>{_STRING})"
    | (?P<word>(?:-(?=[0-9.]))?(?:[\w.]+|[^\x00-\x7f])+) | (?P<stray>\S) | (?P<end>\Z) )""",
    re.VERBOSE,
)
_CHARSET = re.compile(r'\bcharset"?\s*=\s*"?(latin-?1|l1|iso[-_]?8859-?1|big-?5)\b', re.IGNORECASE)
_ANGLE = re.compile("[<>]")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_MAX_SUBGRAPH_DEPTH = 100  # subgraphs are read by recursion

_Attributes = dict[str, str]


@dataclass
class _Scope:
    """A graph or subgraph: the defaults in force, and the nodes named in it."""

    defaults: dict[str, _Attributes]
    depth: int = 0
    members: dict[int, None] = field(default_factory=dict)


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    found = blocks("dot", chunks, _BRACES, options.limits.record_bytes)
    return (raw for raw in found if not _NOTHING.fullmatch(raw.data))


def in_its_charset(raw: RawRecord) -> RawRecord:
    """A graph that is not UTF-8 may name its encoding in the attribute charset."""
    declared = None if raw.data.isascii() else _CHARSET.search(raw.data)
    if declared is None:
        return raw
    # Files that say Latin-1 use the further letters of Windows-1252, where they use them at all.
    encoding = "big5" if declared[1].lower().startswith("big") else "cp1252"
    return raw._replace(data=as_declared(raw.data, encoding))


def parse(text: str, options: ReadOptions) -> Record:
    # Nodes are implied, so a second Unicode spelling would be a new node.
    return _Parser(normalize("NFC", text), options).graph()


class _Tokens:
    """The current token: `kind` is "id", "end", a keyword or a mark."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.kind = self.value = ""
        self.start = self.end = 0
        self.advance()

    def advance(self) -> None:
        token = _TOKEN.match(self.text, self.end)
        assert token and token.lastgroup
        kind, value = token.lastgroup, token[token.lastgroup]
        self.start, self.end = token.start(kind), token.end()
        if kind == "string":
            kind, value = "id", _ESCAPE.sub(_unescape, value)
        elif kind == "word":
            kind = value.lower() if value.lower() in _KEYWORDS else "id"
        elif value == "<":
            kind, value = "id", self.html()
        elif kind == "mark":
            kind = value
        self.kind, self.value = kind, value

    def html(self) -> str:
        depth = 0
        for angle in _ANGLE.finditer(self.text, self.start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                self.end = angle.end()
                return self.text[self.start + 1 : angle.start()]
        raise AtLine(line_at(self.text, self.start), 'a "<" is not closed')

    def take(self, kind: str) -> bool:
        found = self.kind == kind
        if found:
            self.advance()
        return found

    def expect(self, kind: str) -> None:
        if not self.take(kind):
            self.fail(f'"{kind}"')

    def id(self) -> str:
        parts = []
        while True:
            parts.append(self.value)
            if not self.take("id"):
                self.fail("a name or a value")
            if not self.take("+"):
                return "".join(parts)

    def fail(self, expected: str) -> NoReturn:
        found = "the end" if self.kind == "end" else quoted(self.value)
        raise AtLine(line_at(self.text, self.start), f"expected {expected}, not {found}")


class _Parser:
    def __init__(self, text: str, options: ReadOptions) -> None:
        self.tokens = _Tokens(text)
        self.limits = options.limits
        self.builder = Builder(options)
        self.strict = self.directed = False
        self.nodes: list[_Attributes] = []
        self.edges: dict[object, tuple[int, int, _Attributes]] = {}
        self.subgraphs: dict[str, _Scope] = {}
        self.ignored: dict[str, None] = {}

    def graph(self) -> Record:
        tokens, builder = self.tokens, self.builder
        tokens.take(";")
        self.strict = tokens.take("strict")
        self.directed = tokens.take("digraph")
        if not self.directed and not tokens.take("graph"):
            tokens.fail('"graph" or "digraph"')
        name = tokens.id() if tokens.kind == "id" else None
        scope = _Scope({"graph": {}, "node": {}, "edge": {}})
        self.statements(scope)
        if tokens.kind != "end":
            tokens.fail("the end of the graph")
        for (node, vertex), attributes in zip(builder.index.items(), self.nodes, strict=True):
            builder.label_node(vertex, _resolved(attributes, str(node)))
        for u, v, attributes in self.edges.values():
            builder.add_edge(u, v, _resolved(attributes, "\\N"))
        builder.warnings += self.ignored
        record = describe(builder.finish(self.directed), scope.defaults["graph"])
        record.name = name or None
        return record

    def statements(self, scope: _Scope) -> None:
        self.tokens.expect("{")
        while not self.tokens.take("}"):
            if not self.tokens.take(";"):
                self.statement(scope)

    def statement(self, scope: _Scope) -> None:
        tokens = self.tokens
        if tokens.kind in scope.defaults:
            kind = tokens.kind
            tokens.advance()
            if tokens.kind != "[":
                tokens.fail('"["')
            scope.defaults[kind] = scope.defaults[kind] | self.attributes()
            return
        first = tokens.id() if tokens.kind == "id" else None
        if first is not None and tokens.take("="):
            scope.defaults["graph"][first] = tokens.id()
            return
        groups = [self.operand(scope, first)]
        while tokens.kind in ("--", "->"):
            tokens.expect("->" if self.directed else "--")
            groups.append(self.operand(scope, None))
        attributes = self.attributes()
        if len(groups) > 1:
            self.join(groups, attributes, scope)
        elif attributes and first is not None:
            for vertex in groups[0]:
                self.nodes[vertex] = self.nodes[vertex] | attributes

    def operand(self, scope: _Scope, name: str | None) -> list[int]:
        """The nodes of a subgraph, or of a list such as `a, b:port`."""
        tokens = self.tokens
        if name is None and tokens.kind in ("subgraph", "{"):
            return self.subgraph(scope)
        vertices = [self.node(scope, tokens.id() if name is None else name)]
        while tokens.take(","):
            vertices.append(self.node(scope, tokens.id()))
        return vertices

    def node(self, scope: _Scope, name: str) -> int:
        vertex = self.builder.imply_node(name)
        if vertex == len(self.nodes):
            self.nodes.append(scope.defaults["node"])  # shared: never changed in place
        scope.members[vertex] = None
        while self.tokens.take(":"):
            self.tokens.id()
            self.ignored["ignored the ports at the ends of edges"] = None
        return vertex

    def subgraph(self, outer: _Scope) -> list[int]:
        tokens = self.tokens
        limit = min(self.limits.nesting, _MAX_SUBGRAPH_DEPTH)
        if outer.depth >= limit:
            raise TooLarge(f"the nesting of subgraphs is deeper than the limit of {limit}")
        scope = _Scope(outer.defaults | {"graph": {}})
        if tokens.take("subgraph") and tokens.kind == "id":
            name = tokens.id()
            scope = self.subgraphs.setdefault(name, scope)
            if name.lower().startswith("cluster"):
                self.builder.flattened = True
        scope.depth = outer.depth + 1
        self.statements(scope)
        outer.members.update(scope.members)
        return list(scope.members)

    def join(self, groups: list[list[int]], own: _Attributes, scope: _Scope) -> None:
        attributes = scope.defaults["edge"] | own if own else scope.defaults["edge"]
        for sources, targets in pairwise(groups):
            self.limits.check_size(0, len(self.edges) + len(sources) * len(targets))
            for u, v in product(sources, targets):
                # A strict graph has one edge between two nodes, and a repeat adds to it.
                pair = (u, v) if self.directed or u < v else (v, u)
                key = pair if self.strict else len(self.edges)
                known = self.edges.get(key)
                self.edges[key] = (u, v, known[2] | own if known else attributes)

    def attributes(self) -> _Attributes:
        tokens, attributes = self.tokens, {}
        while tokens.take("["):
            while not tokens.take("]"):
                name = tokens.id()
                attributes[name] = tokens.id() if tokens.take("=") else "true"
                if tokens.kind in (",", ";"):
                    tokens.advance()
        return attributes


def _unescape(escape: re.Match[str]) -> str:
    return {'"': '"', "\n": ""}.get(escape[1], escape[0])


def _resolved(attributes: _Attributes, name: str) -> _Attributes:
    """Without what Graphviz writes for "not set": empty values, and the label "\\N"."""
    kept = {key: value for key, value in attributes.items() if value and value != "\\N"}
    if "\\N" in kept.get("label", ""):
        kept["label"] = kept["label"].replace("\\N", name)
    return kept
