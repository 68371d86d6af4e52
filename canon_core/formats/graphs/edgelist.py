"""Edge lists: two nodes on each line, then perhaps a label or networkx's dictionary."""

import re
from collections.abc import Hashable
from decimal import Decimal
from typing import Any
from unicodedata import normalize

from canon_core.errors import CanonError, InvalidInput
from canon_core.formats.graphs.builder import Builder, one_direction
from canon_core.formats.graphs.dictionaries import attributes_in
from canon_core.formats.records import AtLine, ReadOptions, Record, quoted
from canon_core.formats.tables.cells import BLANK
from canon_core.formats.tables.edge_header import EdgeLayout
from canon_core.formats.tables.edge_layout import layout_of
from canon_core.formats.tables.edge_rows import declarations_in, lines_of
from canon_core.formats.text.values import number, number_or_text

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")

_OPEN_QUOTE = re.compile(r'(?>[^"#]|"[^"]*+")*+(?<![^\s,;])"[^"]*+')
_MENTIONS_DIRECTED = re.compile(r"^[#%].*\bdirected\b", re.IGNORECASE | re.MULTILINE)
_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]{0,17})(?:\.0+|(?:\.[0-9]{1,20})?[eE]\+[01][0-9])")
_TOTAL = re.compile(r"(?:grand )?total:?|sum:?", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?")
_GROUPED_DIGITS = re.compile(r"[+-]?\d+(?:[.,'\s\uff0c\uff0e]\d+)*")


def parse(text: str, options: ReadOptions) -> Record:
    if declarations_in(text).matrix_market:
        raise InvalidInput("this is a Matrix Market file: give the format matrix-market")
    text = normalize("NFC", text)  # nodes are implied, so a second spelling would be a new node
    layout = layout_of(text, options)
    reader = _Reader(layout, options, {})
    reader.read_all(text)
    if whole_numbers := _floats_for_integers(reader.builder.index, layout.delimiter):
        reader = _Reader(layout, options, whole_numbers)
        reader.read_all(text)
    if options.directed is None and layout.declared.directed:
        reader.builder.warnings.append(
            "a comment says directed, so it was read so; set directed to false if it is not"
        )
    elif options.directed is None and _MENTIONS_DIRECTED.search(text[:4096]):
        reader.builder.warnings.append("a comment says directed: set directed to read it so")
    return reader.finish()


def label_of(cell: str, delimiter: str) -> int | float | str:
    """Spreadsheets write ";" between cells where "," is the decimal mark."""
    has_decimal_comma = delimiter == ";" and _DECIMAL_COMMA.fullmatch(cell)
    return number_or_text(cell.replace(",", ".") if has_decimal_comma else cell)


class _Reader:
    def __init__(self, layout: EdgeLayout, options: ReadOptions, ids: dict[str, int]) -> None:
        self.layout, self.options, self.ids = layout, options, ids
        self.builder = Builder(options)
        self.directions: set[bool] = set()
        self.doubts: dict[str, str] = {}  # each kind of doubt, and the first text that raised it
        self.graph: str | None = None
        self.name: str | None = None
        # Large files are mostly lines of two integers, which get a path of their own.
        between = "[ \t]+" if layout.delimiter == BLANK else re.escape(layout.delimiter)
        is_usual = (layout.source, layout.target) == (0, 1) and not layout.declared.bipartite
        integer = f"({INTEGER.pattern})"
        self.usual = re.compile(integer + between + integer) if is_usual else None
        if layout.title:
            self.builder.warnings.append(f"skipped {quoted(layout.title)} above the header")

    def read_all(self, text: str) -> None:
        layout, vertex = self.layout, self.builder.imply_node
        for at, line in lines_of(text):
            if at <= layout.header_line:
                continue
            try:
                if self.usual and (ends := self.usual.fullmatch(line)):
                    self.builder.add_edge(vertex(int(ends[1])), vertex(int(ends[2])))
                elif not layout.is_comment(line):
                    self.read(line)
                elif layout.may_be_edge(line):
                    self.doubts.setdefault("lines like edges were skipped as comments", line)
            except CanonError as error:
                raise AtLine(at, error) from None

    def read(self, line: str) -> None:
        layout = self.layout
        cells, dictionary = layout.cells(line)
        if '"' in line and not dictionary and _OPEN_QUOTE.fullmatch(line):
            raise InvalidInput("a quote is not closed on its line")
        if not any(cells) or layout.is_header(cells):
            return
        row = {column: cell for column, cell in enumerate(cells) if cell}
        source, target = row.pop(layout.source, None), row.pop(layout.target, None)
        if target in ("->", "--", "<-"):
            raise InvalidInput(f"an edge list has no {quoted(target)}: leave it out, or use DOT")
        if source and len(cells) == 1 and not dictionary:
            if layout.delimiter != BLANK and line[0] != '"' and re.search(r"[\s,;]", source):
                raise InvalidInput(f"expected {layout.delimiter!r} between the nodes, as elsewhere")
            self.builder.imply_node(self.node(source, "left"))
            self.doubts.setdefault("lines with one name were read as nodes", source)
            return
        if _TOTAL.fullmatch(cells[0]) and (layout.graph == 0 or self.has_only_numbers()):
            raise InvalidInput(
                f'is {quoted(line)} a row of totals? Remove it, or start it with "#"'
            )
        if source is None or target is None:
            raise InvalidInput("an edge needs a source and a target")
        if layout.delimiter == BLANK and len(cells) > 2:
            self.check_width(cells, dictionary)
        elif dictionary and len(cells) > layout.width == 2:
            raise InvalidInput(f"a node's name may hold {layout.delimiter!r}: put it in quotes")
        if layout.graph is not None:
            self.check_graph(row.get(layout.graph))
        if layout.name is not None:
            self.name = self.name or row.get(layout.name)
        self.add_edge(source, target, layout.attributes_of(row), dictionary)

    def has_only_numbers(self) -> bool:
        nodes = self.builder.index
        return bool(self.layout.header and nodes) and all(isinstance(node, int) for node in nodes)

    def check_width(self, cells: list[str], dictionary: str) -> None:
        """Between blanks, a name with a space in it moves every cell that follows."""
        layout = self.layout
        if layout.declared.konect or isinstance(number(cells[2]), float):
            return
        most = len(layout.header) or 3
        if (dictionary and not layout.header) or most < len(cells) != layout.width:
            raise InvalidInput(
                f"the line has {len(cells)} words, so its two nodes cannot be told: quote names "
                "that hold spaces, or put tabs between the cells. An adjacency list is not read"
            )

    def check_graph(self, graph: str | None) -> None:
        if graph is None or self.graph not in (None, graph):
            raise InvalidInput("every row must name its graph, and one record is one graph")
        self.graph = graph

    def add_edge(self, source: str, target: str, cells: dict[str, Any], dictionary: str) -> None:
        direction = cells.get("type", "").lower()  # Gephi's column
        if direction in ("directed", "undirected"):
            del cells["type"]
            self.directions.add(direction == "directed")
        attributes = {name: self.value(name, cell) for name, cell in cells.items()}
        if dictionary:
            attributes |= attributes_in(dictionary, self.options.limits)
        vertex = self.builder.imply_node
        u, v = vertex(self.node(source, "left")), vertex(self.node(target, "right"))
        self.builder.add_edge(u, v, attributes)

    def node(self, text: str, side: str) -> Hashable:
        if self.layout.declared.bipartite:
            return f"{side} {text}"
        return int(text) if INTEGER.fullmatch(text) else self.ids.get(text, text)

    def value(self, name: str, cell: str) -> object:
        value = label_of(cell, self.layout.delimiter)
        if name in self.options.edge_labels:
            if not isinstance(value, str) and "," in cell:
                self.doubts.setdefault("commas in numbers were read as decimal marks", cell)
            elif isinstance(value, str) and _GROUPED_DIGITS.fullmatch(cell):
                self.doubts.setdefault("labels not written like 1234.5 are text, not numbers", cell)
        return value

    def finish(self) -> Record:
        nodes, directed = self.builder.index, self.options.directed
        if not nodes:
            raise InvalidInput("the edge list holds no edge and no node")
        for node in nodes if any(isinstance(node, int) for node in nodes) else ():
            if isinstance(node, str) and number(node) in nodes:
                self.doubts.setdefault("two spellings of a number were read as two nodes", node)
        self.builder.warnings += [f"{k}, such as {quoted(v)}" for k, v in self.doubts.items()]
        directed = self.layout.declared.directed if directed is None else directed
        record = self.builder.finish(one_direction(self.directions, bool(directed)))
        record.name = self.name or self.graph
        return record


def _floats_for_integers(nodes: dict[Hashable, int], delimiter: str) -> dict[str, int]:
    """The integer for each id such as 2.0, if all ids are whole numbers and one is spelled twice.

    A data frame writes a column of integers so once it has held a missing value.
    """
    texts = [node for node in nodes if isinstance(node, str)]
    if not all(_FLOAT.fullmatch(text) and float(text).is_integer() for text in texts):
        return {}
    ids = {text: int(Decimal(text)) for text in texts}
    spelled_twice = len(set(ids.values())) < len(ids) or any(id in nodes for id in ids.values())
    if spelled_twice and delimiter == ";" and any(text.endswith(".000") for text in texts):
        raise InvalidInput("is a node such as 1.000 one, or a thousand? Write it without its point")
    return ids if spelled_twice else {}
