"""What holds for every format: decoding, detection, streaming and limits."""

import codecs
import gzip
import itertools
import json
import pickle
import subprocess
import sys

import pytest

from canon_core import CanonError, InvalidInput, Limits, TooLarge, Unsupported, read
from canon_core.formats import FORMATS, ReadOptions, parse, parse_source, split
from tests.formats.helpers import Trickle, edges, key, one, outcomes, records, stream, warned
from tests.formats.samples import ETHANOL, SAMPLES

SAVED_AS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two parts": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:9], text[9:])
    ),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "crlf written as text again": lambda text: text.replace("\n", "\r\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "blank lines around": lambda text: f"\n\n{text}\n \n",
}


def contents(found):
    return [(key(record), record.name, record.metadata) for record in found]


def test_every_format_has_a_sample():
    assert set(SAMPLES) == set(FORMATS)


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_as_people_save_it_reads_like_a_clean_one_with_or_without_its_format(format):
    clean = contents(records(SAMPLES[format], format))
    assert clean
    for (how, save), given in itertools.product(SAVED_AS.items(), (format, None)):
        assert contents(records(save(SAMPLES[format]), given)) == clean, (how, given)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("end", ["\r\n", "\r\r\n"])
def test_where_the_stream_breaks_its_pieces_does_not_matter(format, end):
    # Padded past the first bytes, which are read in one piece to find the encoding.
    data = ("\n" * 1100 + SAMPLES[format]).replace("\n", end)
    expected = list(split(stream(data), format))
    for step in (1, 2, 7, 50):
        assert list(split(Trickle(data, step), format)) == expected


@pytest.mark.parametrize("format", FORMATS)
def test_a_record_travels_to_a_worker_and_its_source_stands_alone(format):
    for raw in split(stream(SAMPLES[format]), format):
        record = parse(pickle.loads(pickle.dumps(raw)))
        assert key(parse_source(record.source)) == key(record)


ENDLESS = {
    "json": ("[", '{"edges": []},'),
    "json as jq prints it": ("", '{\n "edges": []\n}\n'),
    "json that is JSON Graph Format": ('{"graphs": [', '{"nodes": {}},'),
    "jgf": ('{\n "graphs": [', '{"nodes": {}},'),
    "ndjson": ("", '{"edges": []}\n'),
    "graphml": ("<graphml>", "<graph></graph>"),
    "gml": ("", "graph [ ]"),
    "dot": ("", "graph { a }"),
    "graph6": ("", "DQc\n"),
    "newick": ("", "(a,b);"),
    "smiles": ("", "CCO x\n"),
    "csv": ("smiles,name\n", 'CCO,"x"\n'),
    "sdf": ("", ETHANOL + "$$$$\n"),
    "pubchem-xml": ("<PC-Compounds>", "<PC-Compound></PC-Compound>"),
}


@pytest.mark.parametrize("kind", ENDLESS)
def test_records_come_long_before_the_file_ends(kind):
    format, (start, record) = kind.split()[0], ENDLESS[kind]
    source = stream(start + record * (2**21 // len(record)))
    assert len(list(itertools.islice(split(source, format), 100))) == 100
    assert source.tell() < 2**18


@pytest.mark.parametrize("format", ["json", "ndjson", "jgf", "cytoscape"])
def test_comments_may_stand_above_json(format):
    commented = "// exported\n\n# by hand\n" + SAMPLES[format]
    for given in (format, None):
        assert contents(records(commented, given)) == contents(records(SAMPLES[format], format))


def test_indented_json_is_read_even_if_it_is_called_ndjson():
    graphs = [{"edges": [[0, 1]]}, {"edges": [[0, 0]]}]
    for text in (json.dumps(graphs, indent=1), "\n".join(json.dumps(g, indent=1) for g in graphs)):
        assert list(map(key, records(text, "ndjson"))) == list(map(key, graphs))


def test_json_graph_format_may_have_fields_around_its_graphs():
    graphs, about = {"graphs": [{"nodes": {"a": {}}}, {"nodes": {}}]}, {"metadata": {"by": {}}}
    for document in (graphs | about, about | graphs, graphs | {"label": "x"}):
        assert [r.structure.node_count for r in records(json.dumps(document))] == [1, 0]


def test_documents_in_a_row_may_be_of_any_size():
    large = json.dumps({"edges": [[0, i] for i in range(9000)]}, indent=1)
    assert [r.structure.edge_count for r in records(large + large, "json")] == [9000, 9000]


def test_splitting_does_not_load_rdkit():
    code = (
        "import io, sys; from canon_core.formats import split;"
        "assert len(list(split(io.BytesIO(b'CCO a\\nCCN b')))) == 2;"
        "assert not {'rdkit', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("format", "text", "line"),
    [
        ("ndjson", '{"edges": []}\n\n{"edges": [\n{"edges": []}\n', 3),
        (None, '{"edges": []}\n\n{"edges": 5}\n{"edges": []}\n', 3),
        ("json", '[{"edges": []},\n {"edges":\n [,]},\n {"edges": []}]', 3),
        ("json", '{\n"edges": []}\n{"edges": 5\n}\n{\n"edges": []}', 3),
        ("jgf", '{"graphs": [{"nodes": {}},\n{"nodes": 5},\n{"nodes": {}}]}', 2),
        ("graph6", "DQc\nDQ\nDQc\n", 2),
        ("newick", "(a,b);\n(a,\nb:x);\n(a,b);", 3),
        ("dot", "graph {}\ngraph {\na -> b }\ngraph {}", 3),
        ("gml", "graph [ ]\ngraph [\nedge [ source 1 target 2 ] ]\ngraph [ ]", 3),
        ("graphml", "\n<graphml>\n<graph/>\n<graph>\n<node/></graph><graph/></graphml>", 5),
        ("smiles", "CCO\n# note\nC1CC\nCCN\n", 3),
        ("smiles", "CCO\ta\n\tCO\nCCN\tc\n", 2),
        ("csv", 'smiles,name\nCCO,"a\nb"\n,empty\nCCN,c\n', 4),
        ("csv", 'smiles,name\nCCO,a\nCC,"b\nCCN,c\n', 3),
        ("csv", "name,smiles\na,CCO\nN,N,CC\nc,CCN\n", 3),
        ("csv", "smiles,name\nCCO,a\n#N/A,b\nCCN,c\n", 3),
        ("sdf", f"{ETHANOL}$$$$\nbroken\n$$$$\n{ETHANOL}", 12),
    ],
)
def test_a_bad_record_is_reported_with_its_line_and_the_rest_go_on(format, text, line):
    first, bad, last = outcomes(text, format)
    assert str(bad).startswith(f"line {line}: ")
    assert not isinstance(first, CanonError) and not isinstance(last, CanonError)


def test_read_raises_for_a_bad_record_unless_told_what_to_do(tmp_path):
    path = tmp_path / "GRAPHS.G6.GZ"
    path.write_bytes(gzip.compress(b"CC\n!\nCO\n"))
    with pytest.raises(InvalidInput, match="line 2"):
        list(read(path))
    errors = []
    assert [r.structure.node_count for r in read(str(path), on_error=errors.append)] == [4, 4]
    assert len(errors) == 1


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("json", '[{"edges": []}'),
        ("jgf", '{"graphs": [{"nodes": {}}'),
        ("graphml", "<graphml><graph/>"),
        ("newick", "(a);(b"),
    ],
)
def test_a_file_that_is_cut_short_says_so(format, text):
    whole, cut = outcomes(text, format)
    assert whole.structure and isinstance(cut, InvalidInput)


def test_broken_gzip_gives_the_records_before_the_break_and_then_an_error():
    found = []
    with pytest.raises(InvalidInput, match="gzip"):
        found.extend(split(stream(gzip.compress(b"DQc\n" * 50_000)[:-9]), "graph6"))
    assert len(found) > 30_000


def test_a_code_page_is_never_guessed_in_silence():
    assert warned(one("a b café".encode("cp1252"), "edgelist"), "'café'")
    cyrillic = "a b граф".encode("cp1251")
    with pytest.raises(InvalidInput, match="option encoding"):
        one(cyrillic, "edgelist")
    assert edges(one(cyrillic, "edgelist", encoding="cp1251")) == [("a", "b", "граф")]
    assert warned(one("CCO спирт".encode("cp1251"), "smiles"), "Windows-1252")


def test_xml_is_read_in_the_encoding_that_it_declares():
    text = '<?xml version="1.0" encoding="shift_jis"?><graphml><graph id="図"/></graphml>'
    assert one(text.encode("shift_jis")).name == "図"


@pytest.mark.parametrize("name", ["nonsense", "zlib", "idna", "unicode_escape", "a\0"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InvalidInput, match="unknown encoding"):
        ReadOptions(encoding=name)


@pytest.mark.parametrize(
    ("text", "filename", "format"),
    [
        ("CCO", None, "smiles"),
        ("[Na+].[Cl-] salt", None, "smiles"),
        ("[C@H](N)(O)F", None, "smiles"),
        ("C methane\nO water", "a.txt", "smiles"),
        ("C 1\nO 2", None, "smiles"),
        ("n1 n2\nn2 n3", None, "edgelist"),
        ("alice,bob\nbob,carol", None, "edgelist"),
        ("ethanol\tCCO\namine\tCCN", "a.txt", "smiles"),
        ("C1CC\nC1CCC", None, "smiles"),
        ("B C\nC N", None, "edgelist"),
        ("0 1\n1 2", "a.txt", "edgelist"),
        ("0,1\n1,2", "a.csv", "edgelist"),
        ("Source,Target\nCC,CO", "a.csv", "edgelist"),
        ("[a comment] (a,b);", None, "newick"),
        ('{"edges": [\n{"edges": []}\n{"edges": []}', None, "ndjson"),
        ('{"edges": []}\n{"edges": []}', "a.json", "ndjson"),
        ("CC", "a.smi", "smiles"),
    ],
)
def test_the_format_is_told_from_the_name_or_the_content(text, filename, format):
    assert next(split(stream(text), None, filename)).format == format


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("CC\nCO\n", "SMILES or graph6"),
        ("Dear reader, this is a letter.", "cannot tell the format"),
        ("#NEXUS\nbegin trees;", "no tree"),
        ("<html></html>", "neither GraphML nor"),
        ("@<TRIPOS>MOLECULE", "MOL2"),
        (b"PK\x03\x04....", "Excel"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(data, message):
    with pytest.raises(InvalidInput, match=message):
        records(data)


@pytest.mark.parametrize("format", ["graphml", "pubchem-xml"])
@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY e "x">]', '[<!ENTITY e SYSTEM "{}">]', 'SYSTEM "{}"']
)
def test_xml_entities_are_never_expanded_or_fetched(format, doctype, tmp_path):
    (secret := tmp_path / "e.dtd").write_text('<!ENTITY e "x">')
    body = '<graphml><graph><node id="&e;"/></graph><PC-Compound>&e;</PC-Compound></graphml>'
    with pytest.raises(Unsupported, match="entities"):
        records(f"<!DOCTYPE graphml {doctype.format(secret.as_uri())}>{body}", format)


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_obeys_the_limits_on_vertices_and_edges(format):
    for record in records(SAMPLES[format], format):
        graph = record.structure
        sizes = {
            "vertices": getattr(graph, "node_count", 0) or graph.atom_count,
            "edges": getattr(graph, "edge_count", getattr(graph, "bond_count", 0)),
        }
        for name, size in sizes.items():
            if size > 1:
                assert parse_source(record.source, ReadOptions(limits=Limits(**{name: size})))
                with pytest.raises(TooLarge, match=name):
                    parse_source(record.source, ReadOptions(limits=Limits(**{name: size - 1})))


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("dimacs", "p edge 99999999999 0"),
        ("dimacs", "p edge 2 99999999999"),
        ("graph6", ":~~~~~~~~"),
        ("pajek", "*Vertices 99999999999"),
        ("dot", "graph { {N} -- {N} }".replace("N", " ".join(map(str, range(5000))))),
        ("dot", "graph" + "{" * 5000),
        ("gml", "graph [" + " a [" * 5000),
        ("json", "[" * 5000),
    ],
    ids=lambda value: value[:12],
)
def test_a_few_bytes_cannot_ask_for_much(format, text):
    with pytest.raises(TooLarge):
        records(text, format)


def test_too_many_json_edges_are_refused_before_they_are_decoded():
    undecodable = '{"edges": [[0, 1e999], {"a": [",", {}]}, [0, 1], 5]}'
    with pytest.raises(TooLarge, match="edges"):
        parse_source(undecodable, ReadOptions(limits=Limits(edges=3)))
    with pytest.raises(InvalidInput, match="infinite"):
        parse_source(undecodable, ReadOptions(limits=Limits(edges=4)))


@pytest.mark.parametrize("extra", [{}, {"x": 0}])
def test_the_limit_on_labels(extra):
    def source(length):
        return json.dumps({"nodes": [{"id": 0, "label": "x" * length, **extra}], "edges": []})

    options = ReadOptions(limits=Limits(label_length=10))
    assert parse_source(source(10), options)
    with pytest.raises(TooLarge, match=r"nodes\[0\]: a label"):
        parse_source(source(11), options)


@pytest.mark.parametrize(
    ("format", "good", "bad"),
    [
        ("ndjson", '{"edges": []}\n', '{"edges": [], "name": "%s"}\n'),
        ("smiles", "CCO\n", "CCO %s\n"),
        ("csv", "CCO,x\n", "CCO,%s\n"),
        ("newick", "(a,b);\n", "(a,%s);\n"),
        ("sdf", f"{ETHANOL}$$$$\n", f"%s{ETHANOL}$$$$\n"),
    ],
    ids=lambda value: value[:6],
)
@pytest.mark.parametrize("size", [1000, 200_000])
def test_a_record_past_the_limit_fails_alone(format, good, bad, size):
    text = good + bad % ("x" * size) + good
    first, large, last = outcomes(text, format, limits=Limits(record_bytes=500))
    assert isinstance(large, TooLarge) and key(first) == key(last)


def test_decompression_stops_at_the_limit():
    source = stream(gzip.compress(b"\n" * 2**20) * 500)
    with pytest.raises(TooLarge, match="uncompressed"):
        list(read(source, "graph6", limits=Limits(file_bytes=2**18)))
    assert source.tell() < 2**18


@pytest.mark.parametrize("name", ["a.adjlist", "a.sif.gz"])
def test_a_format_that_would_pass_for_an_edge_list_is_refused_by_its_suffix(name):
    with pytest.raises(Unsupported, match="not read"):
        next(split(stream("0 1 2\n1 2"), None, name))
