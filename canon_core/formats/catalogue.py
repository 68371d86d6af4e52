"""Every format that is read. A new one is a module with `split` and `parse`, and a line here."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from canon_core.errors import InvalidInput
from canon_core.formats.graphs import (
    cytoscape,
    dimacs,
    dot,
    edge_groups,
    edge_index,
    edgelist,
    gexf,
    gml,
    graph6,
    graphml,
    jgf,
    jsonfiles,
    matrix,
    matrix_market,
    newick,
    nexus,
    pajek,
)
from canon_core.formats.molecules import inchi, pubchem, sdf, smiles
from canon_core.formats.records import RawRecord, ReadOptions, Record, quoted
from canon_core.formats.text.cutting import whole
from canon_core.formats.text.jsontext import load


class Format(NamedTuple):
    """`split` gives records whose text stands alone: split again, it is that one record."""

    split: Callable[[Iterator[str], ReadOptions], Iterator[RawRecord]]
    parse: Callable[[str, ReadOptions], Record] | None  # None: the text is a structure in JSON
    suffixes: str  # of file names; each also serves as another name for the format
    molecules: bool = False
    options: tuple[str, ...] = ()  # those that `parse` obeys, which a record's source must keep


_DIRECTED = ("directed",)
_COLUMNS = ("header", "source_column", "target_column", "graph_column", "name_column")


def _single(name: str) -> Callable[[Iterator[str], ReadOptions], Iterator[RawRecord]]:
    return lambda chunks, options: whole(name, chunks, options.limits.record_bytes)


def _of_json(read: Callable[[object, ReadOptions], Record]) -> Callable[[str, ReadOptions], Record]:
    return lambda text, options: read(load(text, options.limits), options)


CATALOGUE = {
    "json": Format(jsonfiles.split, None, "json"),
    "ndjson": Format(jsonfiles.split_lines, None, "ndjson jsonl"),
    "cytoscape": Format(
        jsonfiles.split_cytoscape, _of_json(cytoscape.parse), "cyjs", options=_DIRECTED
    ),
    "jgf": Format(jsonfiles.split_jgf, _of_json(jgf.parse), "jgf"),
    "edge-index": Format(
        jsonfiles.split_edge_index, _of_json(edge_index.parse), "", options=_DIRECTED
    ),
    "graphml": Format(graphml.split, graphml.parse, "graphml"),
    "gexf": Format(gexf.split, gexf.parse, "gexf"),
    "gml": Format(gml.split, gml.parse, "gml"),
    "dot": Format(dot.split, dot.parse, "dot gv"),
    "dimacs": Format(_single("dimacs"), dimacs.parse, "col clq dim", options=_DIRECTED),
    "graph6": Format(graph6.split, graph6.parse, "g6 s6 d6 sparse6 digraph6"),
    "edgelist": Format(
        edge_groups.split, edgelist.parse, "edges el ncol", options=_DIRECTED + _COLUMNS
    ),
    "matrix": Format(
        matrix.split, matrix.parse, "adjacency adjacency-matrix", options=(*_DIRECTED, "header")
    ),
    "matrix-market": Format(
        _single("matrix-market"), matrix_market.parse, "mtx matrixmarket", options=_DIRECTED
    ),
    "pajek": Format(_single("pajek"), pajek.parse, "net"),
    "newick": Format(newick.split, newick.parse, "nwk tre tree treefile nhx", options=_DIRECTED),
    "nexus": Format(nexus.split, newick.parse, "nex nxs"),
    "smiles": Format(smiles.split, smiles.parse, "smi smiles cxsmiles ism can", molecules=True),
    "inchi": Format(smiles.split_inchi, inchi.parse, "", molecules=True),
    "csv": Format(smiles.split_csv, smiles.parse, "csv tsv", molecules=True),
    "sdf": Format(sdf.split, sdf.parse, "sdf sd mol molfile mdl", molecules=True),
    "pubchem-xml": Format(pubchem.split, pubchem.parse, "", molecules=True),
}
FORMATS = tuple(CATALOGUE)
SUFFIXES = {
    suffix: name
    for name, format in CATALOGUE.items()
    for suffix in (name, *format.suffixes.split())
}


def format_or_none(name: object) -> str | None:
    return SUFFIXES.get(name.strip().lower().replace("_", "-")) if isinstance(name, str) else None


def format_named(name: object) -> str:
    known = format_or_none(name)
    if known is None:
        raise InvalidInput(f"unknown format {quoted(name)}: use one of {', '.join(FORMATS)}")
    return known
