"""Edge lists: two nodes on each line, then perhaps a label or networkx's dictionary."""

import ast
import re
from collections.abc import Hashable
from typing import Any
from unicodedata import normalize

from canon_core.errors import CanonError, InvalidInput
from canon_core.formats.graphs.builder import Builder, one_direction
from canon_core.formats.graphs.edgelist_layout import (
    is_comment,
    layout_of,
    split_cells,
    without_dictionary,
)
from canon_core.formats.records import AtLine, ReadOptions, Record, quoted
from canon_core.formats.text.cutting import numbered_lines
from canon_core.formats.text.jsontext import load_json
from canon_core.formats.text.values import number, number_or_text

_OPEN_QUOTE = re.compile(r'(?>[^"#]|"[^"]*+")*+(?<![^\s,;])"[^"]*+')
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_SAYS_DIRECTED = re.compile(r"^[#%].*\bdirected\b", re.IGNORECASE | re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?")
_GROUPED_DIGITS = re.compile(r"[+-]?\d+(?:[.,'\s\uff0c\uff0e]\d+)*")
_MAX_DICTIONARY = 100_000  # Python's parser is not made for more


def parse(text: str, options: ReadOptions) -> Record:
    if text.startswith("%%MatrixMarket"):
        raise InvalidInput("this is a Matrix Market file, not an edge list")
    text = normalize("NFC", text)  # nodes are implied, so a second spelling would be a new node
    reader = _Reader(text, options)
    for at, line in numbered_lines(text):
        try:
            if at > reader.header_line and not is_comment(line):
                reader.read(line)
        except CanonError as error:
            raise AtLine(at, error) from None
    if options.directed is None and _SAYS_DIRECTED.search(text[:4096]):
        reader.builder.warnings.append("a comment says directed: set directed to read it so")
    return reader.finish()


class _Reader:
    def __init__(self, text: str, options: ReadOptions) -> None:
        self.options = options
        self.builder = Builder(options)
        self.directions: set[bool] = set()
        self.doubts: dict[str, str] = {}  # each kind of doubt, and the first text that raised it
        self.header_line, self.delimiter, self.header, title = layout_of(text)
        # Large files are mostly lines of two integers, which get a path of their own.
        integer, between = f"({_INTEGER.pattern})", self.delimiter or "[ \t]+"
        ends_first = self.header[:2] == ["source", "target"]
        self.usual = re.compile(integer + between + integer) if ends_first else None
        if title:
            self.builder.warnings.append(f"skipped {quoted(title)} above the header")

    def read(self, line: str) -> None:
        if self.usual and (ends := self.usual.fullmatch(line)):
            vertex = self.builder.imply_node
            self.builder.add_edge(vertex(int(ends[1])), vertex(int(ends[2])))
            return
        line, dictionary = without_dictionary(line)
        if '"' in line and _OPEN_QUOTE.fullmatch(line):
            raise InvalidInput("a quote is not closed on its line")
        cells = split_cells(line, self.delimiter)
        attributes: dict[str, Any] = {
            self.header[i] if i < len(self.header) else f"column {i + 1}": cell
            for i, cell in enumerate(cells)
            if cell
        }
        if not attributes:
            return
        source, target = attributes.pop("source", None), attributes.pop("target", None)
        if target in ("->", "--", "<-"):
            raise InvalidInput(f"an edge list has no {quoted(target)}: leave it out, or use DOT")
        if source and len(cells) == 1 and not dictionary:
            if self.delimiter and line[0] != '"' and re.search(r"[\s,;]", source):
                raise InvalidInput(f"expected {self.delimiter!r} between the nodes, as elsewhere")
            self.builder.imply_node(_node(source))
            self.doubts.setdefault("lines with one name were read as nodes", source)
            return
        if source is None or target is None:
            raise InvalidInput("an edge needs a source and a target")
        self.add_edge(source, target, attributes, dictionary)

    def add_edge(self, source: str, target: str, cells: dict[str, Any], dictionary: str) -> None:
        direction = cells.get("type", "").lower()  # Gephi's column
        if direction in ("directed", "undirected"):
            del cells["type"]
            self.directions.add(direction == "directed")
        attributes = {name: self.value(name, cell) for name, cell in cells.items()}
        if dictionary:
            attributes |= _dictionary(dictionary, self.options)
        vertex = self.builder.imply_node
        self.builder.add_edge(vertex(_node(source)), vertex(_node(target)), attributes)

    def value(self, name: str, cell: str) -> object:
        value = number_or_text(cell)
        if isinstance(value, str) and name in self.options.edge_labels:
            # Spreadsheets write ";" between cells where "," is the decimal mark.
            if self.delimiter == ";" and _DECIMAL_COMMA.fullmatch(cell):
                self.doubts.setdefault("commas in numbers were read as decimal marks", cell)
                return number_or_text(cell.replace(",", "."))
            if _GROUPED_DIGITS.fullmatch(cell):
                self.doubts.setdefault("labels not written like 1234.5 are text, not numbers", cell)
        return value

    def doubt_nodes(self) -> None:
        nodes = self.builder.index
        numbers = [node for node in nodes if isinstance(node, int)]
        for node in nodes if numbers else ():
            if isinstance(node, str) and number(node) in nodes:
                self.doubts.setdefault("two spellings of a number were read as two nodes", node)
        if len(numbers) == len(nodes) > 2 and not self.header_line:
            n, m = numbers[:2]
            if m == self.builder.edge_count - 1 and n == max(numbers):
                self.builder.warnings.append(
                    f'the first line, "{n} {m}", was read as an edge; if it gives the numbers of '
                    'nodes and edges, start it with "#"'
                )

    def finish(self) -> Record:
        if not self.builder.index:
            raise InvalidInput("the edge list holds no edge and no node")
        self.doubt_nodes()
        self.builder.warnings += [f"{k}, such as {quoted(v)}" for k, v in self.doubts.items()]
        return self.builder.finish(one_direction(self.directions, bool(self.options.directed)))


def _dictionary(text: str, options: ReadOptions) -> dict[str, Any]:
    """Attributes as networkx writes them, in Python's spelling, or in JSON."""
    if text == "{}":
        return {}
    try:
        value = load_json(text, options.limits)
    except InvalidInput:
        try:
            value = ast.literal_eval(text) if len(text) < _MAX_DICTIONARY else None
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            value = None
    if not isinstance(value, dict):
        raise InvalidInput(f"cannot read the attributes {quoted(text)}")
    return value


def _node(text: str) -> Hashable:
    return int(text) if _INTEGER.fullmatch(text) else text
