"""Read a trace back into the canonical graph. The grammar is in docs/schemes.md."""

import json
import re
from typing import NoReturn

from canon_core.errors import InvalidInput
from canon_core.graph import Graph
from canon_core.indexed import IndexedGraph
from canon_core.labels import BARE_NAME, NO_LABEL, encode_label

_NUMBER = re.compile(r"[1-9][0-9]{0,17}")
_JSON = json.JSONDecoder()


def decode(trace: str) -> Graph:
    """The graph that `trace` describes, its ids 0, 1, ... being the canonical order.

    Raises InvalidInput, naming the character, if `trace` does not follow the grammar.
    """
    if not isinstance(trace, str):
        raise InvalidInput(f"a trace must be text, not {type(trace).__name__}")
    return _Parser(trace).parse()


class _Parser:
    """Vertices are numbered here as they are read, and breadth first at the end."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.directed = self.take(">")
        self.labels: list[str] = []
        self.children: list[list[int]] = []
        self.anchors: dict[int, int] = {}
        # Parent, child (or minus an anchor's number), whether it is reversed, label.
        self.branches: list[tuple[int, int, bool, str]] = []

    def parse(self) -> Graph:
        roots = []
        if not self.take("()"):
            roots.append(self.component())
            while self.take(";"):
                roots.append(self.component())
        if self.at < len(self.text):
            self.fail("expected the end")
        return self.graph(roots)

    def component(self) -> int:
        parents: list[int] = []
        while True:
            while self.take("("):
                parents.append(self.new_vertex())
            is_pointer = parents and self.take("*")
            child = -self.number() if is_pointer else self.name(self.new_vertex())
            while parents:
                self.branch(parents[-1], child)
                if self.take(","):
                    break
                if not self.take(")"):
                    self.fail("expected ',' or ')'")
                child = self.name(parents.pop())
            else:
                return child

    def new_vertex(self) -> int:
        self.labels.append(NO_LABEL)
        self.children.append([])
        return len(self.labels) - 1

    def name(self, vertex: int) -> int:
        if not self.take("."):
            self.labels[vertex] = self.label()
        if self.take("&") and self.anchors.setdefault(self.number(), vertex) != vertex:
            self.fail("this anchor is defined twice")
        return vertex

    def branch(self, parent: int, child: int) -> None:
        backwards = self.directed and self.take("<")
        label = self.label() if self.take(":") else NO_LABEL
        self.branches.append((parent, child, backwards, label))
        if child >= 0:
            self.children[parent].append(child)

    def label(self) -> str:
        try:
            if name := BARE_NAME.match(self.text, self.at):
                text, end = name[0], name.end()
            else:
                value, end = _JSON.raw_decode(self.text, self.at)
                text = encode_label(value)
        except InvalidInput as error:
            self.fail(str(error))
        except (ValueError, RecursionError):
            self.fail("expected a label")
        if text == "null":
            self.fail("a missing label is not written as null")
        self.at = end
        return text

    def number(self) -> int:
        match = _NUMBER.match(self.text, self.at)
        if not match:
            self.fail("expected an anchor's number")
        self.at = match.end()
        return int(match[0])

    def take(self, token: str) -> bool:
        found = self.text.startswith(token, self.at)
        if found:
            self.at += len(token)
        return found

    def fail(self, cause: str) -> NoReturn:
        raise InvalidInput(f"trace, character {self.at + 1}: {cause}") from None

    def graph(self, roots: list[int]) -> Graph:
        order: list[int] = []
        for root in roots:
            level = [root]
            while level:
                order += level
                level = [child for vertex in level for child in self.children[vertex]]
        number = {vertex: i for i, vertex in enumerate(order)}
        edges = []
        for parent, child, backwards, label in self.branches:
            if child < 0 and -child not in self.anchors:
                raise InvalidInput(f"trace: *{-child} points at no anchor &{-child}")
            u, v = number[parent], number[self.anchors[-child] if child < 0 else child]
            edges.append((v, u, label) if backwards else (u, v, label))
        edges.sort()
        labels = [self.labels[vertex] for vertex in order]
        sources, targets, texts = (
            [e[0] for e in edges],
            [e[1] for e in edges],
            [e[2] for e in edges],
        )
        return Graph._wrap(IndexedGraph(self.directed, labels, sources, targets, texts))
