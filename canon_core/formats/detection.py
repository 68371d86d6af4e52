"""Tell a file's format from its name or, failing that, from how it starts."""

import re
from pathlib import PurePosixPath

from canon_core.errors import InvalidInput, Unsupported
from canon_core.formats.catalogue import FORMATS, SUFFIXES
from canon_core.formats.graphs import edgelist_layout, graph6
from canon_core.formats.molecules import table_layout
from canon_core.formats.records import ReadOptions
from canon_core.formats.text import table
from canon_core.formats.text.cutting import numbered_lines
from canon_core.formats.text.decoding import CHUNK

_HEAD_LINES = 50
_NAMES = ", ".join(FORMATS)
_SKIP = r"(?>\s|(?:#|%|//)[^\n]*+|/\*(?s:.*?)\*/)*+"

_NOT_READ = {
    "NEXUS (export the trees as Newick)": r"\s*#NEXUS",
    "GEXF (export it as GraphML)": r"(?=\s*<)(?s:.*?)<gexf\b",
    "a reaction file": r"\s*\$(?:RXN|RDFILE)",
    "Tripos MOL2 (convert it to SDF)": _SKIP + "@<TRIPOS>",
    "a PDB file (convert it to SDF)": r"(?:HEADER|COMPND|HETATM|ATOM  ) {3}",
    "InChI (convert it to SMILES)": _SKIP + "InChI=",
    "Matrix Market (convert it to an edge list)": r"%%MatrixMarket",
    "binary data, not text": r"[^\0]{0,200}\0[^\0]{0,200}\0",
}
# These would pass for an edge list.
_SUFFIXES_NOT_READ = {"adjlist": "an adjacency list", "sif": "SIF", "tgf": "TGF", "gdf": "GDF"}
_SIGNS = {
    "graphml": r"(?=\s*<)(?s:.*?)<(?:\w+:)?graphml\b",
    "pubchem-xml": r"(?=\s*<)(?s:.*?)<(?:\w+:)?PC-Compound",
    "json": _SKIP + r'(?:\{|\[\s*[{\["\]])',
    "sdf": r"(?s:.*?)(?:[0-9 ]V[23]000[ \t]*\n|\nM  END)",
    "dot": _SKIP + r'(?:strict\s+)?(?:di)?graph\b\s*+(?:"[^"]*"|[\w.]+)?' + _SKIP + r"\{",
    "gml": _SKIP + r'(?:\w++\s++(?:"[^"]*"|[0-9.]+)' + _SKIP + r"){0,9}graph\s*\[",
    "pajek": _SKIP + r"\*(?:vertices|network)\b",
    "dimacs": r"(?>\s|(?:c(?!\S)|#|%)[^\n]*+)*+p[ \t]+\w+[ \t]+[0-9]+[ \t]+[0-9]+",
    "newick": _SKIP + r"(?>\[(?:&[^\]]*\]\s*|[^\]]*\]\s+|[^\] ]* [^\]]*\]))*+\(",
    "graph6": _SKIP + ">>(?:graph|sparse|digraph)6<<",
}


def detect(head: str, filename: str | None, options: ReadOptions) -> tuple[str, tuple[str, ...]]:
    """The format, and a warning if it is no more than a guess."""
    suffix = PurePosixPath((filename or "").lower().removesuffix(".gz")).suffix[1:]
    if suffix in _SUFFIXES_NOT_READ:
        raise _not_read(_SUFFIXES_NOT_READ[suffix])
    name = SUFFIXES.get(suffix)
    if name not in (None, "csv"):
        return str(name), ()
    cut = len(head) >= CHUNK
    head = head[:CHUNK]
    if name is None and (name := _by_sign(head)):
        return name, ()
    rows = list(enumerate(head.split("\n")[:_HEAD_LINES], 1))
    if table_layout.find_header(rows, options):
        return name or "smiles", ()
    if edgelist_layout.has_header(head):
        return "edgelist", ()
    if table_layout.guess_later_column(rows):
        return name or "smiles", ()
    if cut and "\n" in head:
        head, cut = head[: head.rindex("\n")], False
    name = name if name and not _holds_edges(head) else _by_lines(head, cut)
    guess = "the format was guessed to be an edge list; give the format if that is wrong"
    return name, (guess,) if name == "edgelist" else ()


def _not_read(what: str) -> Unsupported:
    return Unsupported(f"this is {what}, which is not read; the formats are {_NAMES}")


def _by_sign(head: str) -> str | None:
    for what, sign in _NOT_READ.items():
        if re.match(sign, head, re.IGNORECASE):
            raise _not_read(what)
    name = next((name for name in _SIGNS if re.match(_SIGNS[name], head, re.IGNORECASE)), None)
    if name is None and head.lstrip().startswith("<"):
        raise Unsupported("this XML is neither GraphML nor PubChem's")
    return name


def _holds_edges(head: str) -> bool:
    """Whether a table with no header holds numbers where it should hold SMILES."""
    return edgelist_layout.is_plausible(head) and not re.search(r"[A-Za-z]", head)


def _by_lines(head: str, cut: bool) -> str:
    """The formats that have no mark of their own."""
    rows = [row for _, row in numbered_lines(head) if not row.startswith(("#", "%", "//"))]
    if not rows:
        raise InvalidInput("the file is empty, so its format cannot be told")
    rows = rows[:_HEAD_LINES]
    words = [re.split(r"[\s,;]+", row.replace('"', "")) for row in rows]
    smiles = sum(table_layout.is_convincing_smiles(row[0]) for row in words)
    graphs = sum(graph6.is_plausible(row, cut=cut) for row in rows)
    if graphs == smiles == len(rows):
        raise InvalidInput("this could be SMILES or graph6: give the format")
    if graphs >= len(rows) / 2 and graphs > smiles:
        return "graph6"
    if sum(row.startswith("{") for row in rows) >= len(rows) / 2:
        return "ndjson"
    # Nodes called B, C or N look like SMILES, but a name after a SMILES is not one letter.
    letters = all(len(word) == 1 and word.isalpha() for row in words for word in row[:2])
    if edgelist_layout.is_plausible(head) and (letters or smiles <= len(rows) / 2):
        return "edgelist"
    if sum(table.looks_like_smiles(row[0]) for row in words) >= len(rows) / 2:
        return "smiles"
    raise InvalidInput(f"cannot tell the format from the name or the content: give one of {_NAMES}")
