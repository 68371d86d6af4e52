"""Mutated input gives a result or a CanonError, never a crash. CANON_FUZZ_ROUNDS sets how long."""

import contextlib
import json
import os
import random

import networkx as nx
import pytest

from canon_core import CanonError, Graph, canonize, decode
from canon_core.formats import (
    FORMATS,
    RawRecord,
    Record,
    Verdict,
    parse,
    parse_source,
    rewrite,
    split,
)
from canon_core.formats.graphs import plain
from tests.formats.helpers import GRAPH_CLASSES, key, outcomes, random_graph, stream
from tests.formats.samples import ETHANOL, SAMPLES

ROUNDS = int(os.environ.get("CANON_FUZZ_ROUNDS", "250"))
PIECES = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"#&'()*,-.0:;<=>?[\\]{|}~\x1a\x85\xe9\xff"),
    *(text.encode() for text in ("\ufeff", "\u2028", "\u00a0", "\u0663", "\u00b2", "e\u0301")),
    *(b"null", b"true", b"1e999", b"NaN", b"-1", b"9" * 30, b"9" * 5000, b"\\ud800", b"&#0;"),
    *(b"[]", b"{}", b'""', b"\n$$$$\n", b"<!--", b"/*", b"&1", b"*1", b"(" * 2000, b"[" * 2000),
]
FIELDS = """nodes edges links id label source target root children directed multigraph graph name
    metadata format data elements graphs hyperedges group parent""".split()  # noqa: SIM905
ATOMS = [None, True, False, 0, 1, 1.0, -1, 10**30, "", "a", "0", "json", "jgf", "dot", "cytoscape"]


def mutate(rng, data):
    original = data
    for _ in range(rng.choice((1, 1, 2, 4))):
        at, start = rng.randint(0, len(data)), rng.randrange(len(original))
        removed = rng.choice((0, 0, 1, 1, 3, 12, 40, len(data)))
        added = rng.choice((b"", rng.choice(PIECES), original[start : start + rng.randint(1, 60)]))
        data = data[:at] + added + data[at + removed :]
    return data


def random_json(rng, depth):
    choice = rng.random()
    if depth == 0 or choice < 0.25:
        return rng.choice(ATOMS)
    if choice < 0.55:
        return [random_json(rng, depth - 1) for _ in range(rng.randint(0, 3))]
    return {field: random_json(rng, depth - 1) for field in rng.sample(FIELDS, rng.randint(0, 3))}


def check(result):
    """A result can be sent as JSON, and a graph's source reads as that graph again."""
    if not isinstance(result, Record):
        assert str(result).encode()
        return
    facts = [result.name, result.metadata, result.warnings]
    assert json.dumps(facts, ensure_ascii=False, allow_nan=False).encode()
    again = parse_source(result.source).structure
    if isinstance(again, Graph):
        assert again._indexed == result.structure._indexed
    else:
        assert again.smiles == result.structure.smiles


@pytest.mark.parametrize("format", FORMATS)
def test_mutated_files(format):
    rng = random.Random(format)
    for _ in range(ROUNDS):
        data = mutate(rng, SAMPLES[format].encode())
        try:
            results = outcomes(data, rng.choice((format, format, None)))
        except CanonError as error:
            results = [error]
        for result in results:
            check(result)


@pytest.mark.parametrize("format", FORMATS)
def test_a_mutated_file_with_no_repeats_is_written_back_as_it_came(format):
    rng = random.Random(format)
    for _ in range(ROUNDS // 5):
        data = mutate(rng, SAMPLES[format].encode())
        with contextlib.suppress(CanonError):
            verdicts = [Verdict(error="?") for _ in split(stream(data), format)]
            assert b"".join(rewrite(stream(data), verdicts, "unique", format)) == data
            assert b"".join(rewrite(stream(data), verdicts, "keyed", format)) or not verdicts


def test_json_of_any_shape_reads_alike_without_the_fast_path(monkeypatch):
    def outcome(text):
        try:
            result = parse(RawRecord("ndjson", text))
        except CanonError as error:
            return str(error)
        return result.structure._indexed, result.name, result.metadata, result.warnings

    rng = random.Random(0)
    texts = [json.dumps(random_json(rng, 4)) for _ in range(10 * ROUNDS)]
    for _ in range(ROUNDS):
        edges = [rng.choices((0, 1, 2, "0", "a"), k=2) for _ in range(rng.randrange(5))]
        flags = {flag: rng.choice((True, False)) for flag in ("directed", "multigraph")}
        texts += json.dumps({"edges": edges}), json.dumps({"edges": edges, **flags})
    quick = list(map(outcome, texts))
    monkeypatch.setattr(plain, "read", lambda *_: None)
    monkeypatch.setattr(plain, "usual_line", lambda *_: None)
    assert list(map(outcome, texts)) == quick


def test_mutated_traces_are_refused_or_decode_to_a_graph_with_a_trace_of_its_own():
    rng = random.Random(0)
    labels = (None, "C", "(a,b)*1", 1, -2.5, True, ["&1", {"k": None}])
    for seed in range(ROUNDS):
        graph = random_graph(seed, rng.choice(GRAPH_CLASSES), labels, labels)
        trace = canonize(Graph.from_networkx(graph)).trace.encode()
        for _ in range(10):
            decoded = None
            with contextlib.suppress(CanonError):
                decoded = decode(mutate(rng, trace).decode("utf-8", "surrogateescape"))
            if decoded is not None:
                again = nx.MultiDiGraph if decoded.directed else nx.MultiGraph
                form = canonize(decoded)
                assert key(again(decode(form.trace).to_networkx())) == form.key


def test_a_run_of_molfile_ends_is_one_bad_record_and_no_quadratic_search():
    (only,) = split(stream("\nM  END" * 100_000 + ETHANOL), "sdf")
    assert only.data.count("M  END") == 100_001
