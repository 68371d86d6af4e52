"""Tell a file's format from its name or, failing that, from how it starts."""

import re
from itertools import islice
from pathlib import PurePosixPath

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.catalogue import FORMATS, SUFFIXES
from canon_core.formats.graphs import graph6, nexus
from canon_core.formats.records import AtLine, ReadOptions, within
from canon_core.formats.tables import layout
from canon_core.formats.tables.contents import (
    INCHI,
    is_convincing_smiles,
    looks_like_chemical_name,
    looks_like_smiles,
)
from canon_core.formats.text.compression import compression_named
from canon_core.formats.text.cutting import numbered_lines
from canon_core.formats.text.decoding import CHUNK

_NAMES = ", ".join(FORMATS)
_SKIP = r"(?>\s|(?:#|%|//)[^\n]*+|/\*(?s:.*?)\*/)*+"

_NOT_READ = {
    "a reaction file": r"\s*\$(?:RXN|RDFILE)",
    "Tripos MOL2 (convert it to SDF)": _SKIP + "@<TRIPOS>",
    "a PDB file (convert it to SDF)": r"(?:HEADER|COMPND|HETATM|ATOM  ) {3}",
    "binary data, not text": r"[^\0]{0,200}\0[^\0]{0,200}\0",
}
# These would pass for an edge list.
_SUFFIXES_NOT_READ = {"adjlist": "an adjacency list", "sif": "SIF", "tgf": "TGF", "gdf": "GDF"}
_SIGNS = {
    "nexus": nexus.SIGN.pattern,
    "inchi": _SKIP + INCHI,
    "gexf": r"(?=\s*<)(?s:.*?)<gexf\b",
    "graphml": r"(?=\s*<)(?s:.*?)<(?:\w+:)?graphml\b",
    "pubchem-xml": r"(?=\s*<)(?s:.*?)<(?:\w+:)?PC-Compound",
    "json": _SKIP + r'(?:\{|\[\s*[{\["\]])',
    "sdf": r"(?s:.*?)(?:[0-9 ]V[23]000[ \t]*\n|\nM  END)",
    "dot": _SKIP + r'(?:strict\s+)?(?:di)?graph\b\s*+(?:"[^"]*"|[\w.]+)?' + _SKIP + r"\{",
    "gml": _SKIP + r'(?:\w++\s++(?:"[^"]*"|[0-9.]+)' + _SKIP + r"){0,9}graph\s*\[",
    "pajek": _SKIP + r"\*(?:vertices|network)\b",
    "dimacs": r"(?>\s|(?:c(?!\S)|#|%)[^\n]*+)*+p[ \t]+\w+[ \t]+[0-9]+[ \t]+[0-9]+",
    "edgelist": _SKIP + r"\((?=[^;\n]*+(?:\n\(|\n?\Z))(?>[^()\n]|\([^()\n]*+\))*+\)[ \t,]++\(",
    "newick": _SKIP
    + r"(?:[^\s(\[]++[ \t=]++(?=[^\n]*\)[^\s,]*;))?"  # a tree's name may come first
    + r"(?>\[(?:&[^\]]*\]\s*|[^\]]*\]\s+|[^\] ]* [^\]]*\]))*+\(",
    "graph6": _SKIP + ">>(?:graph|sparse|digraph)6<<",
}


def detect(
    head: str, given: str | None, filename: str | None, options: ReadOptions
) -> tuple[str, tuple[str, ...]]:
    """The format, and a warning if it is no more than a guess.

    Some formats leave a choice even when they are `given`: csv is a table of any kind, Newick may
    come inside NEXUS, and an edge list may declare that it is Matrix Market.
    """
    name = given or _by_suffix(filename or "")
    if name == "newick" and nexus.SIGN.match(head):
        return "nexus", ()
    if name == "edgelist" and layout.declares_matrix_market(head):
        return "matrix-market", ()
    if name not in (None, "csv"):
        return name, ()
    cut = len(head) >= CHUNK
    head = head[:CHUNK]
    if name is None and ";" not in head and _lists_names(_rows(head)):
        raise _not_told()
    if name is None and (name := _by_sign(head)):
        return name, ()
    if cut and "\n" in head:
        head = head[: head.rindex("\n")]
    try:
        proven = layout.format_of(head, not cut, options)
    except AtLine as fault:
        raise within(f"line {fault.line}", fault.error) from None
    if proven:
        return name if name and proven == "smiles" else proven, ()
    if name is None:
        name = _by_lines(head, cut and "\n" not in head)
    elif (
        head.strip()
        and layout.has_edges(head)
        and not any(_may_be_smiles(_rows(head), column) for column in range(3))
    ):
        name = "edgelist"
    guess = "the format was guessed to be an edge list; give the format if that is wrong"
    return name, (guess,) if name == "edgelist" else ()


def _by_suffix(filename: str) -> str | None:
    name = filename.lower()
    if compression := compression_named(name):
        name = name.removesuffix(compression.suffix)
    suffix = PurePosixPath(name).suffix[1:]
    if suffix in _SUFFIXES_NOT_READ:
        raise _not_read(_SUFFIXES_NOT_READ[suffix])
    # These two always start with their mark, and files without it are often given their suffix.
    return None if SUFFIXES.get(suffix) in ("nexus", "matrix-market") else SUFFIXES.get(suffix)


def _not_read(what: str) -> Unsupported:
    return Unsupported(f"this is {what}, which is not read; the formats are {_NAMES}")


def _by_sign(head: str) -> str | None:
    for what, sign in _NOT_READ.items():
        if re.match(sign, head, re.IGNORECASE):
            raise _not_read(what)
    name = next((name for name in _SIGNS if re.match(_SIGNS[name], head, re.IGNORECASE)), None)
    if name is None and head.lstrip().startswith("<"):
        raise Unsupported("this XML is neither GraphML nor GEXF nor PubChem's")
    return name


def _rows(head: str) -> list[str]:
    rows = (row for _, row in numbered_lines(head) if not row.startswith(("#", "%", "//")))
    return list(islice(rows, layout.HEAD_LINES))


def _words(row: str) -> list[str]:
    return re.split(r"[\s,;]+", row.replace('"', ""))


def _may_be_smiles(rows: list[str], column: int = 0) -> bool:
    words = (word for row in rows for word in _words(row)[column : column + 1])
    return sum(map(is_convincing_smiles, words)) > (len(rows) - bool(column)) / 2


def _by_lines(head: str, cut: bool) -> str:
    """The formats that have no mark of their own."""
    rows = _rows(head)
    if not rows:
        raise InvalidInput("the file is empty, so its format cannot be told")
    words = list(map(_words, rows))
    smiles = sum(is_convincing_smiles(row[0]) for row in words)
    graphs = sum(graph6.is_plausible(row, cut=cut) for row in rows)
    if graphs == smiles == len(rows):
        raise InvalidInput("this could be SMILES or graph6: give the format")
    if graphs >= len(rows) / 2 and graphs > smiles:
        return "graph6"
    if sum(row.startswith("{") for row in rows) >= len(rows) / 2:
        return "ndjson"
    # Nodes called B, C or N look like SMILES, but a name after a SMILES is not one letter.
    letters = all(len(word) == 1 and word.isalpha() for row in words for word in row[:2])
    if layout.has_edges(head) and (letters or not _may_be_smiles(rows)):
        return "edgelist"
    if sum(looks_like_smiles(row[0]) for row in words) >= len(rows) / 2:
        return "smiles"
    raise _not_told()


def _lists_names(rows: list[str]) -> bool:
    """Whether the first line, and no fewer than half of all, are names of chemicals."""
    names = list(map(looks_like_chemical_name, rows))
    return any(names[:1]) and 2 * sum(names) >= len(names)


def _not_told() -> InvalidInput:
    return InvalidInput(
        f"cannot tell the format from the name or the content: give one of {_NAMES}. "
        "A molecule is given by its structure, such as a SMILES, and not by its name"
    )
