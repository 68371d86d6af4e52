import io
import json
import random
import zipfile

import networkx as nx
import openpyxl
import pyarrow.parquet

from canon_core import CanonError, Graph, canonize, read
from canon_core.formats import ReadOptions, parse, parse_source, split


def stream(data):
    return io.BytesIO(data.encode() if isinstance(data, str) else data)


def records(data, format=None, **options):
    return list(read(stream(data), format, **options))


def one(data, format=None, **options):
    (record,) = records(data, format, **options)
    return record


def outcomes(data, format=None, filename=None, **settings):
    """A Record or a CanonError for each record."""
    options, results = ReadOptions(**settings), []
    for raw in split(stream(data), format, filename, options):
        try:
            results.append(parse(raw, options))
        except CanonError as error:
            results.append(error)
    return results


def parse_structure(value, *options):
    return parse_source(json.dumps(value), *options)


def key(value, level="exact"):
    """The key of a Record, a networkx graph or a structure as decoded JSON."""
    if isinstance(value, nx.Graph):
        return canonize(Graph.from_networkx(value), level).key
    record = parse_structure(value) if isinstance(value, dict) else value
    return canonize(record.structure, level).key


def labels(record):
    return dict(record.structure.nodes())


def edges(record):
    return list(record.structure.edges())


def warned(record, words):
    return any(words in warning for warning in record.warnings)


def random_graph(seed, kind, node_labels=(None,), edge_labels=(None,)):
    rng = random.Random(seed)
    graph, n = kind(), rng.randint(1, 9)

    def attributes(choices):
        return {} if (label := rng.choice(choices)) is None else {"label": label}

    graph.add_nodes_from((node, attributes(node_labels)) for node in range(n))
    for _ in range(rng.randint(0, 14)):
        graph.add_edge(rng.randrange(n), rng.randrange(n), **attributes(edge_labels))
    return graph


GRAPH_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)


class Trickle:
    """A stream that cannot seek, and gives a few bytes at a time."""

    def __init__(self, data, step):
        self.inner, self.step = stream(data), step

    def read(self, size):
        return self.inner.read(min(size, self.step))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def parquet(**columns):
    pyarrow.parquet.write_table(pyarrow.table(columns), buffer := io.BytesIO(), compression="zstd")
    return buffer.getvalue()
