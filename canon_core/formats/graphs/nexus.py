"""The trees of a NEXUS file, each as Newick with the names of its taxa put in."""

import re
from collections.abc import Iterator

from canon_core.errors import InvalidInput
from canon_core.formats.graphs import newick
from canon_core.formats.records import RawRecord, ReadOptions
from canon_core.formats.text.cutting import TOO_LONG

SIGN = re.compile(r"\s*#NEXUS", re.IGNORECASE)

_COMMENT = r"\[(?>[^\[\]]|\[[^\]]*\])*+\]"
_QUOTED = r"""'(?>[^']|'')*+'|"[^"]*\""""
_COMMAND = re.compile(rf"(?>\s|\#NEXUS|{_COMMENT})*+(\w*)", re.IGNORECASE)
_WORD = re.compile(rf"{_COMMENT}|({_QUOTED}|[^\s,;\[]+)")
TREE = re.compile(rf"(?>{_COMMENT}|{_QUOTED}|[^=\['\"])*+=")  # up to where the Newick starts

_Names = dict[str, str]


def split(chunks: Iterator[str], options: ReadOptions) -> Iterator[RawRecord]:
    for raw, names in tree_commands(chunks, options):
        start = TREE.match(raw.data)
        if raw.data == TOO_LONG or raw.error:
            yield raw
        elif start is None:
            yield raw._replace(error=InvalidInput('expected "tree NAME = (...);"'))
        else:
            command, *name = (word for word in _words(start[0][:-1]) if word != "*")
            rooting = "[&U]" if command.lower() == "utree" else ""
            tree = rooting + _translated(raw.data[start.end() :].lstrip(" "), names)
            line = raw.line + start[0].count("\n")
            yield RawRecord("newick", tree, line, " ".join(name).strip("'\"") or None)


def tree_commands(
    chunks: Iterator[str], options: ReadOptions
) -> Iterator[tuple[RawRecord, _Names]]:
    """Each TREE command as it is written, and the name for each token that stands for a taxon."""
    block, trees, last = "", 0, 1
    taxa: list[str] = []
    names: _Names = {}
    for raw in newick.split(chunks, options):
        found = _COMMAND.match(raw.data)
        assert found
        command, rest = found[1].lower(), raw.data[found.end() :]
        last = raw.line + raw.data.count("\n", 0, found.start(1))
        if command == "begin":
            block = "".join(_words(rest)).lower()
            known = {_spelled(taxon) for taxon in taxa}
            names = {str(i): taxon for i, taxon in enumerate(taxa, 1) if str(i) not in known}
        elif command in ("end", "endblock"):
            block = ""
        elif command == "taxlabels":
            taxa = _words(rest)
        elif block == "trees" and command == "translate":
            words = _words(rest)
            if len(words) % 2:
                raise InvalidInput(f"line {last}: TRANSLATE must give one name for each token")
            names = dict(zip(map(_spelled, words[::2]), words[1::2], strict=True))
        elif block == "trees" and (command in ("tree", "utree") or raw.data == TOO_LONG):
            trees += 1
            yield raw._replace(data=raw.data[found.start(1) :], line=last), names
    if not trees:
        raise InvalidInput("the NEXUS file has no tree in a TREES block")


def _words(text: str) -> list[str]:
    return list(filter(None, _WORD.findall(text)))


def _spelled(word: str) -> str:
    token = newick.TOKEN.match(word)
    is_label = token and token.lastgroup in ("bare", "quoted", "double")
    return newick.label_of(token) if token and is_label else word


def _translated(tree: str, names: _Names) -> str:
    """Only leaves are taxa: a number on an inner node is a support value."""
    at_leaf = True

    def translate(token: re.Match[str]) -> str:
        nonlocal at_leaf
        if token.lastgroup == "mark":
            at_leaf = token["mark"] in "(,"
        elif at_leaf and token.lastgroup in ("bare", "quoted", "double"):
            return names.get(newick.label_of(token), token[0])
        return token[0]

    return newick.TOKEN.sub(translate, tree) if names else tree
