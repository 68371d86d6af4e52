"""Newick trees. Node ids are numbers in preorder, and branch lengths the edge attribute length."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from math import inf
from typing import NoReturn

from canon_core.errors import InvalidInput
from canon_core.formats.graphs.builder import NO_ATTRIBUTES, Builder
from canon_core.formats.records import AtLine, RawRecord, ReadOptions, Record, quoted
from canon_core.formats.text.cutting import blocks, line_at
from canon_core.formats.text.values import number

_COMMENT = r"\[[^\]]*\]|(?<![^\n])\#[^\n]*"
_BARE = r"[^()\[\],:;\n]"  # published trees have apostrophes inside unquoted labels
_SINGLE = r"(?>[^'\n]|'')*+"
_DOUBLE = r'"(?P<double>(?>[^"\n]|"")*+)"(?=\s*+(?:[\[),:;]|\Z))'
ENDS = re.compile(
    rf"""(?P<close>;)|'{_SINGLE}'?|(?<![^\s(),])"[^"\n]*+(?:"|\Z)|{_COMMENT}|\[[^\]]*"""
    rf"|[^\s()\[\],:;']'{_BARE}*"
)
_NOTHING = re.compile(rf"(?>{_COMMENT}|[\s\x1a])*+")


def tokens(double_quotes: bool) -> re.Pattern[str]:
    return re.compile(
        rf"""\s*+(?: (?P<mark>[(),;]) | (?P<comment>{_COMMENT})
        | :(?>\s|\[[^\]]*\])*+(?P<length>[^\s()\[\]',:;]*) | {_DOUBLE if double_quotes else "(?!)"}
        | '(?P<quoted>{_SINGLE})' | (?P<bare>(?!'){_BARE}+) | (?P<stray>.) )""",
        re.VERBOSE,
    )


TOKEN = tokens(double_quotes=True)
_HYBRID = re.compile(r"#(?:H|LGT|R)[0-9]+$")  # of extended Newick
_STRAYS = {"'": "a quote is not closed", "[": "a comment is not closed", "]": 'unexpected "]"'}


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    found = blocks("newick", chunks, ENDS, options.limits.record_bytes)
    return (raw for raw in found if not _NOTHING.fullmatch(raw.data))


def label_of(token: re.Match[str]) -> str:
    """The name that a quoted or a bare token spells."""
    kind = str(token.lastgroup)
    if kind == "bare":
        return token[kind].strip().replace("_", " ")
    quote = "'" if kind == "quoted" else '"'
    return token[kind].replace(2 * quote, quote)


def parse(text: str, options: ReadOptions, grammar: re.Pattern[str] = TOKEN) -> Record:
    tree = _Tree(text, options)
    tree.read(grammar)
    builder = Builder(options)
    builder.warnings += tree.doubts()
    first = 0
    if tree.has_arbitrary_root():
        first = 1
        tree.drop_root()
        builder.warnings.append("the tree is unrooted, so its root of degree 2 was left out")
    for node in range(first, len(tree.parents)):
        label, parent, length = tree.labels[node], tree.parents[node], tree.lengths[node]
        builder.add_node(node, {"label": label} if label else NO_ATTRIBUTES)
        if parent >= first:
            attributes = NO_ATTRIBUTES if length is None else {"length": length}
            builder.add_edge(parent - first, node - first, attributes)
    record = builder.finish(directed=not tree.unrooted, multigraph=True)
    record.name = tree.name
    return record


class _Tree:
    def __init__(self, text: str, options: ReadOptions) -> None:
        self.text = text
        self.limits = options.limits
        self.parents = [-1]
        self.labels: list[str | None] = [None]
        self.lengths: list[float | None] = [None]
        self.name: str | None = None
        self.unrooted = options.directed is False  # unless the tree says otherwise
        self.annotated = False

    def read(self, grammar: re.Pattern[str]) -> None:
        node, fresh, ended = 0, True, False
        for token in grammar.finditer(self.text.rstrip()):
            kind = str(token.lastgroup)
            value = token[kind]
            if kind == "comment":
                self.comment(value)
                continue
            if ended:
                self.fail(token, 'there is text after the ";"')
            if kind != "mark":
                self.describe(node, token, kind)
            elif value == "(":
                if not fresh and not self.takes_name(token):
                    self.fail(token, 'expected "," or ";" before this "("')
                node = self.add_child(node)
            elif value == ";":
                ended = True
            elif node == 0:
                self.fail(token, f'this "{value}" stands outside all parentheses')
            else:
                node = self.add_child(self.parents[node]) if value == "," else self.parents[node]
            fresh = kind == "mark" and value in "(,"
        if node != 0:
            raise InvalidInput('the tree ends before every "(" is closed')
        if len(self.parents) == 1 and not ended:
            raise InvalidInput('expected a Newick tree, such as "(A,B)C;"')

    def takes_name(self, bracket: re.Match[str]) -> bool:
        """Whether the text before the first "(" names the tree, as in `gene1 (A,B);`."""
        if len(self.parents) > 1 or self.labels[0] is None or self.lengths[0] is not None:
            return False
        before = re.sub(_COMMENT, "", self.text[: bracket.start("mark")])
        self.name, self.labels[0] = before.strip(" \t\n=:>'\""), None
        # A word on the line above may as well follow the tree before, unless ">" marks it.
        return before[-1] in " \t\n=:" and ("\n" not in before.lstrip() or ">" in before)

    def add_child(self, parent: int) -> int:
        self.limits.check_size(len(self.parents))  # not counting the root, which may be left out
        self.parents.append(parent)
        self.labels.append(None)
        self.lengths.append(None)
        return len(self.parents) - 1

    def describe(self, node: int, token: re.Match[str], kind: str) -> None:
        value = token[kind]
        if kind == "stray":
            self.fail(token, _STRAYS[value])
        if self.lengths[node] is not None or (kind != "length" and self.labels[node] is not None):
            self.fail(token, f'expected "," or ")" before {quoted(value)}')
        if kind != "length":
            self.labels[node] = label_of(token)
        elif len(self.parents) == 1 and not value and self.text.startswith("(", token.end()):
            return  # the colon follows the tree's name
        elif (length := number(value)) is None or abs(length) == inf:
            self.fail(token, f"a branch length must be a number, not {quoted(value)}")
        else:
            self.lengths[node] = length

    def comment(self, text: str) -> None:
        word = text[1:-1].strip().upper()
        if len(self.parents) == 1 and word in ("&U", "&R"):
            self.unrooted = word == "&U"
        elif text.startswith("[&"):
            self.annotated = True

    def doubts(self) -> Iterator[str]:
        if self.annotated:
            yield "ignored the annotations in [&...] comments"
        if any(label and _HYBRID.search(label) for label in self.labels):
            yield "labels such as #H1 were read as text: the nodes of a network were not joined"
        inner = [label for node in set(self.parents[1:]) if (label := self.labels[node])]
        if inner and all(number(label.partition("/")[0]) is not None for label in inner):
            yield "inner nodes are labelled with numbers; they count, even as support values"

    def has_arbitrary_root(self) -> bool:
        """Whether this is an unrooted phylogeny written from the middle of one of its branches."""
        if not self.unrooted or self.labels[0]:
            return False
        children = Counter(self.parents)
        del children[-1]
        leaves = (label for node, label in enumerate(self.labels) if node not in children)
        return children[0] == 2 and 1 not in children.values() and all(leaves)

    def drop_root(self) -> None:
        second = self.parents.index(0, 2)
        self.parents[second] = 1
        halves = [half for half in (self.lengths[1], self.lengths[second]) if half is not None]
        if halves:  # added as written, so that 0.1 and 0.2 make 0.3
            self.lengths[second] = float(sum(Decimal(str(half)) for half in halves))

    def fail(self, token: re.Match[str], cause: str) -> NoReturn:
        at = token.start(str(token.lastgroup))
        column = at - self.text.rfind("\n", 0, at)
        raise AtLine(line_at(self.text, at), f"character {column}: {cause}")
