"""The compiled readers of graph6 and JSON change nothing: Python's readers are the definition.

CANON_FUZZ_ROUNDS sets how long the mutations go on.
"""

import hashlib
import json
import os
from random import Random

import networkx as nx
import pytest

from canon_core import CanonError, Limits, canonize, compiled, engine
from canon_core.formats import RawRecord, ReadOptions, parse
from canon_core.schemes import SCHEMES

pytestmark = pytest.mark.kernel

ROUNDS = int(os.environ.get("CANON_FUZZ_ROUNDS", "400"))
ROOMY = Limits(vertices=3000)
TIGHT = Limits(vertices=6, edges=5, label_length=3)
IDS = ["0", "1", "2", "7", "-1", "1000000", '"0"', '"a"', '"a b"', '""', '"é"', "9" * 18]
LABELS = """null true false 0 -0 1 -7 1.0 1.50 -0.0 0.0001 0.00001 -0.25 1e2 0.1234567890123 10.0
    0.30000000000000004 "" "C" "N" "1" "-1" "-" "-x" ".a" "a.b" "true" "null" "a,b" "=#+~@_" "é"
    "e\u0301" "\\u0041" "\u212b" "\x7f" "alice" [1] {"a":1} 123456789012345678901""".split()  # noqa: SIM905
PIECES = [*'{}[]",:.-+0159eE\\ \t\0?@_~&;é\u0301', "null", '"id":1,', '"label":2,', '"nodes":[],']


def random_json(random):
    def members(**values):
        pairs = [f'"{name}":{space}{value}' for name, value in values.items() if value is not None]
        return "{" + f",{space}".join(random.sample(pairs, len(pairs))) + "}"

    def maybe(*values):
        return random.choice((None, *values))

    def edge():
        u, v, label = random.choice(ids), random.choice(ids), maybe(*labels)
        if random.random() < 0.5:
            return members(source=u, target=v, label=label, key=maybe(None, "0"))
        return f"[{u},{space}{v}]" if label is None else f"[{u},{v},{label}{space}]"

    space, labels = random.choice(("", " ")), random.sample(LABELS, 2)
    ids = random.sample(IDS, random.randint(1, len(IDS)))
    nodes = [random.choice((node, members(id=node, label=maybe(*labels)))) for node in ids]
    edges = [edge() for _ in range(random.randrange(7))]
    return members(
        nodes=maybe(f"[{','.join(nodes)}]"),
        directed=maybe("true", "false"),
        multigraph=maybe("true", "false"),
        graph=maybe("{}"),
        **{random.choice(("edges", "links")): f"[{','.join(edges)}]"},
    )


def random_graph6(random):
    n = random.choice((0, 1, 2, 3, 4, 5, 8, 9, 16, 63))
    kind, header = random.choice(("graph", "sparse", "digraph")), random.random() < 0.1
    if kind == "digraph":
        bits = "".join(random.choices("0001", k=min(n, 9) ** 2))
        sixes = [bits[at : at + 6].ljust(6, "0") for at in range(0, len(bits), 6)]
        return "&" + "".join(chr(63 + value) for value in (min(n, 9), *(int(s, 2) for s in sixes)))
    edges = [random.choices(range(n), k=2) for _ in range(random.randint(0, 2 * n))]
    graph = nx.empty_graph(n, nx.MultiGraph if kind == "sparse" else nx.Graph)
    graph.add_edges_from(edge for edge in edges if kind == "sparse" or edge[0] != edge[1])
    write = nx.to_sparse6_bytes if kind == "sparse" else nx.to_graph6_bytes
    return write(graph, header=header).decode().strip()


def mutated(random, text):
    at, start = random.randint(0, len(text)), random.randrange(len(text))
    added = random.choice(("", random.choice(PIECES), text[start : start + random.randint(1, 20)]))
    return text[:at] + added + text[at + random.choice((0, 1, 1, 2, 8, len(text))) :]


def outcome(format, text, limits):
    try:
        return parse(RawRecord(format, text), ReadOptions(limits=limits))
    except CanonError as error:
        return type(error), str(error)


def facts(result):
    if isinstance(result, tuple):
        return result
    graph = result.structure
    return graph._indexed, json.dumps(list(graph._ids), default=repr), result.warnings, result.name


@pytest.mark.parametrize("limits", [ROOMY, TIGHT], ids=["roomy", "tight"])
@pytest.mark.parametrize(("format", "make"), [("json", random_json), ("graph6", random_graph6)])
def test_graphs_keys_warnings_and_refusals_are_those_of_python(format, make, limits, monkeypatch):
    random = Random(format)
    texts = [make(random) for _ in range(ROUNDS)]
    texts += [mutated(random, text) for text in 3 * texts]
    quick = [facts(outcome(format, text, limits)) for text in texts]
    monkeypatch.setattr(compiled, "graph", lambda *_: None)
    careful = [outcome(format, text, limits) for text in texts]
    for text, a, b in zip(texts, quick, careful, strict=True):
        assert a == facts(b), text

    for scheme, level in (SCHEMES[1], "exact"), (SCHEMES[2], "topology"):
        keys, _, _ = compiled.keys(texts, format, level, scheme, limits, f"{scheme.graph_prefix}:")
        assert sum(map(bool, keys)) > ROUNDS / 10
        for text, key, record in zip(texts, keys, careful, strict=True):
            if key is not None:
                assert (record.warnings, record.name, record.metadata) == ((), None, None), text
                assert key == canonize(record.structure, level, scheme=scheme).key, text


@pytest.mark.parametrize("format", ["json", "graph6"])
def test_bytes_that_are_not_text_are_declined(format):
    random = Random(0)
    ends = [random.randbytes(2) for _ in range(10 * ROUNDS)] + [b"\xc3", b"\xc0\x80"]
    for end in ends:
        for text in (b'{"edges":[[0,"' + end, b'{"edges":[[0,"' + end + b'"]]}', b"C" + end):
            if compiled.graph(text, format, ROOMY):
                assert text.decode()


def test_a_short_text_cannot_claim_more_vertices_than_the_limit():
    assert compiled.graph(":~~~~~~~~", "graph6", Limits(vertices=2**80)) is None


@pytest.mark.parametrize("portably", [False, True])
def test_the_hash_is_sha256(portably):
    data = Random(0).randbytes(100_000)
    for size in (*range(260), len(data)):
        assert engine._kernel.sha256(data[:size], portably) == hashlib.sha256(data[:size]).digest()


def test_a_batch_ends_with_the_item_that_uses_up_its_turn():
    how = ["A_"] * 100, "graph6", "exact", SCHEMES[1], ROOMY, b""
    assert [len(compiled.keys(*how, turn=turn)[0]) for turn in (0, 60)] == [1, 100]
