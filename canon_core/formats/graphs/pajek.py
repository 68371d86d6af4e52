"""Pajek networks: `*Vertices`, then `*Edges`, `*Arcs` or their `list` forms."""

import re
from collections.abc import Sequence

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.graphs.builder import Builder, one_direction
from canon_core.formats.records import AtLine, ReadOptions, Record, quoted
from canon_core.formats.text.cutting import numbered_lines
from canon_core.formats.text.values import count, number_or_text, vertex_number

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist")


def parse(text: str, options: ReadOptions) -> Record:
    reader = _Reader(options)
    for number, line in numbered_lines(text):
        try:
            if line.startswith("*"):
                reader.start_section(*line.split())
            elif not line.startswith(("%", "#")):
                reader.read([inside or bare for inside, bare in _WORD.findall(line)])
        except CanonError as error:
            raise AtLine(number, error) from None
    if reader.vertices < 0:
        raise InvalidInput('there is no line "*Vertices N"')
    record = reader.builder.finish(one_direction(reader.directions, reader.section == "*arcs"))
    record.name = reader.name
    return record


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self.builder = Builder(options)
        self.name: str | None = None
        self.section = ""
        self.vertices = -1
        self.described: set[int] = set()
        self.directions: set[bool] = set()

    def start_section(self, section: str, *words: str) -> None:
        self.section = section.lower()
        if self.section == "*network" and self.vertices < 0:
            self.name = " ".join(words).strip('"') or None
        elif self.section == "*vertices" and self.vertices < 0 and words:
            self.vertices = count(words[0], "the number of vertices")
            self.builder.add_numbered_nodes(self.vertices)
            if words[1:]:
                self.builder.warnings.append("ignored the split of the vertices into two modes")
        elif self.section not in _EDGE_SECTIONS or self.vertices < 0:
            raise Unsupported(
                f"the Pajek section {quoted(section)} is not read here: expected one "
                '"*Vertices N", then "*Edges" or "*Arcs"'
            )
        elif words:
            self.builder.warnings.append(f"ignored the relation {quoted(' '.join(words))}")

    def read(self, words: list[str]) -> None:
        if self.vertices < 0:
            raise InvalidInput('expected the line "*Vertices N"')
        u = vertex_number(words[0], self.vertices)
        if self.section == "*vertices":
            if u in self.described:
                raise InvalidInput(f"vertex {u + 1} is listed twice")
            self.described.add(u)
            self.builder.label_node(u, _attributes("label", words[1:2], words[2:]))
            return
        self.directions.add(self.section.startswith("*arcs"))
        if self.section.endswith("list"):
            for word in words[1:]:
                self.builder.add_edge(u, vertex_number(word, self.vertices))
        elif len(words) < 2:
            raise InvalidInput("an edge needs two vertices")
        else:
            attributes = _attributes("weight", list(map(number_or_text, words[2:3])), words[3:])
            self.builder.add_edge(u, vertex_number(words[1], self.vertices), attributes)


def _attributes(name: str, value: Sequence[object], rest: list[str]) -> dict[str, object]:
    return ({name: value[0]} if value else {}) | ({"drawing": " ".join(rest)} if rest else {})
