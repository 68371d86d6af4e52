"""Tables as real programs write them: read rightly, or refused with the option that settles it."""

import io
import re

import networkx as nx
import numpy as np
import pytest

from canon_core import InvalidInput
from canon_core.formats import parse_source
from tests.formats.helpers import edges, key, one, outcomes, records, warned

TRIANGLE = [("a", "b", None), ("b", "c", None), ("c", "a", None)]
ROWS = "a b\nb c\nc a\n"


def smiles(text):
    return key({"format": "smiles", "data": text})


@pytest.mark.parametrize("format", ["edgelist", None])
@pytest.mark.parametrize(
    "text",
    [
        "gene1 gene2\n" + ROWS,
        "Protein_A Protein_B\n" + ROWS,
        "parent child\n" + ROWS,
        "FromNodeId ToNodeId\n" + ROWS,
        "V1 V2\n" + ROWS,
        "a|b\nb|c\nc|a",
        "child,parent\nb,a\nc,b\na,c",
        "protein1 protein2 combined_score\na b 1\nb c 2\nc a 3",
        "Official Symbol Interactor A\tOfficial Symbol Interactor B\na\tb\nb\tc\nc\ta",
        "head\trelation\ttail\na\tis\tb\nb\tis\tc\nc\thas\ta",
        "subject,predicate,object\na,is,b\nb,is,c\nc,has,a",
        '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "a"',
        "from\tto\n1\ta\tb\n2\tb\tc\n3\tc\ta",
        '"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","c","a"',
        ",0,1\n0,a,b\n1,b,c\n2,c,a",
        "\tsource\ttarget\tw\n0\ta\tb\t\n1\tb\tc\t2\n2\tc\ta\t",
        "\tsource\ttarget\tw\n0\ta\tb\t\n1\tb\tc\t\n2\tc\ta\t",
        '"from" "to" "w"\n"1" "a" "b" ""\n"2" "b" "c" "x"\n"3" "c" "a" ""',
        'source w target\na "" b\nb x c\nc "" a',
        "w\tsource\ttarget\n\ta\tb\n2\tb\tc\n\tc\ta",
        "from,to\na,b\nfrom,to\nb,c\nc,a",
        "# target source\nb a\nc b\na c",
    ],
)
def test_the_ends_of_an_edge_are_found_under_any_usual_header(text, format):
    assert edges(one(text, format)) == TRIANGLE


@pytest.mark.parametrize(
    "text",
    [
        "gene1 gene2\ngene3 gene4",
        "gene1 gene2\nTP53 gene2",
        "BRCA1 BRCA2\nTP53 MDM2",
        "alice bob\ncarol dave",
        "from to\nto be",
    ],
)
def test_a_first_line_like_the_others_is_an_edge(text):
    assert len(edges(one(text, "edgelist"))) == 2


@pytest.mark.parametrize(
    ("text", "option", "settings", "count"),
    [
        ("Person Friend\nAlice Bob\nBob Carol", "header", {"header": True}, 2),
        ("kinase substrate\nAKT1 TP53\nTP53 MDM2", "header", {"header": False}, 3),
        ("isoform1 isoform2\nab1 cd2\ncd2 ef3", "header", {"header": True}, 2),
        ("predator prey\nfox hare\nhare grass", "header", {"header": True}, 2),
        ("u v\nAnn Bob\nBob Cy", "header", {"header": True}, 2),
        ("from,to,subgraph\na,b,1\nb,c,1\na,c,2", "graph_column", {"graph_column": ""}, 3),
        ("0,1\na,b\nb,c", "header", {"header": True}, 2),
        ("3 2\n0 1\n1 2", "header", {"header": False}, 3),
        ("4 4 3\n2 1\n3 2\n4 3", "header", {"header": True}, 3),
        ("a is b\nb has c", "source_column", {"source_column": 1, "target_column": 3}, 2),
        ("1 a b\n2 b c", "source_column", {"source_column": "2", "target_column": "3"}, 2),
        ("from to\n1 5 6\n2 6 7", "source_column", {"source_column": 2, "target_column": 3}, 2),
        ("geneA,geneB,idX,idY\na,b,1,2", "source_column", {"source_column": "IDX"}, 1),
        ("sample,from,to\n1,a,b\n1,b,c\n2,a,c", "graph_column", {"graph_column": ""}, 3),
        ("from,to\nid,id\n0,1\n1,2\n2,3", "header", {"header": True}, 4),
        ("0 0 1 2 3\n1 2 2 3 4", "header", {"header": False}, 2),
        ("from,to,network\na,b,1\nb,c,1\na,c,2", "graph_column", {"graph_column": ""}, 3),
        (
            "0260 is 0622\n1332 has 3748",
            "source_column",
            {"source_column": 1, "target_column": 3},
            2,
        ),
        ("0 1 2\n1 0 3\n2 3 0", "header", {"header": False}, 3),
    ],
)
def test_a_table_with_two_readings_names_the_option_that_settles_it(text, option, settings, count):
    with pytest.raises(InvalidInput, match=option):
        one(text, "edgelist")
    record = one(text, "edgelist", **settings)
    assert record.structure.edge_count == count
    assert edges(parse_source(record.source)) == edges(record)


@pytest.mark.parametrize("text", ["u v\n0 1\n1 2", "w,i,j\n5,0,1\n5,1,2", ",row,col\n0,7,8\n1,8,9"])
def test_short_names_are_a_header_above_numbers(text):
    assert key(one(text)) == key(nx.path_graph(3))


def test_a_header_is_no_edge_when_the_ends_are_given_by_number():
    with pytest.raises(InvalidInput, match="header"):
        one("n,Person,Friend\n0,Al,Bob\n1,Bob,Cy", source_column=2, target_column=3)


def test_a_first_column_that_counts_the_rows_may_be_no_node():
    graph = nx.karate_club_graph()
    text = "".join(f"{i},{u},{v}\n" for i, (u, v) in enumerate(graph.edges))
    with pytest.raises(InvalidInput, match="source_column"):
        one(text)
    assert key(one(text, source_column=2, target_column=3)) == key(graph)
    assert one("".join(f"{i},{i + 1},{i % 7}\n" for i in range(30))).structure.edge_count == 30


def test_networkx_does_not_quote_a_name_that_holds_the_delimiter():
    with pytest.raises(InvalidInput, match=r"line 3: .* quotes"):
        one("a,b,{}\nb,c,{}\nc,Paris, TX,{}")


def test_head_and_tail_run_either_way_so_a_directed_table_must_say_which():
    with pytest.raises(InvalidInput, match="source_column"):
        one("head,tail\na,b", directed=True)
    assert edges(one("head,tail\na,b", directed=True, source_column="head")) == TRIANGLE[:1]
    assert edges(one("tail,head\na,b", directed=True)) == TRIANGLE[:1]


@pytest.mark.parametrize(
    "text",
    ["New York Boston {}\nBoston Miami {}", "0 1 2 3\n1 2\n2 3\n", "from to\na b\nb New York"],
)
def test_lines_whose_words_cannot_be_told_apart_are_refused(text):
    with pytest.raises(InvalidInput, match="two nodes cannot be told"):
        one(text, "edgelist")


@pytest.mark.parametrize(
    "text",
    [
        "acetic acid",
        "sodium chloride\n",
        "vitamin C",
        "compound 7",
        "acetylsalicylic acid tablets",
        "1,2-dichloroethane",
        "1,2,3-triazole",
        "1,4 dioxane",
        "sodium chloride\nsodium bromide\npotassium bromide",
        "ethanol,46\nwater,18",
        "(S)-ibuprofen",
        "(2S,3R)-threonine",
        "N,N-dimethylformamide\nN,O-diacetylserine\nwater",
        "CHEMBL25 5.2\nCHEMBL26 6.1",
    ],
)
def test_words_are_no_edge_list_without_evidence(text):
    with pytest.raises(InvalidInput, match="cannot tell the format"):
        records(text)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_networkx_may_write_tuples_as_nodes_and_numpy_numbers_as_weights(delimiter):
    graph = nx.cartesian_product(nx.grid_2d_graph(2, 2), nx.path_graph(["x y", "z"]))
    for number, edge in enumerate(graph.edges):
        graph.edges[edge].update(label=np.float64(number / 4), seen=np.True_, gap=np.nan)
    nx.write_edgelist(graph, buffer := io.BytesIO(), delimiter=delimiter)
    assert key(one(buffer.getvalue(), "edgelist")) == key(graph)
    nx.write_edgelist(grid := nx.grid_2d_graph(3, 2), buffer := io.BytesIO(), delimiter=delimiter)
    assert key(one(buffer.getvalue())) == key(grid)


def test_a_name_may_start_like_a_comment():
    assert len(edges(one("#x #y\n#y z\nz #x\n# a note", "edgelist"))) == 3
    assert len(edges(one("source,target\n#x,#y\n#y,#z"))) == 2
    assert len(edges(one("from,to\n#x,#y\n#y,#z"))) == 2
    record = one("source,target\n#x,y\ny,z", "edgelist")
    assert len(edges(record)) == 1 and warned(record, "'#x,y'")


@pytest.mark.parametrize(
    "text",
    [
        "ann@x.org bob@x.org\nann@x.org cy@x.org",
        "http://x.org/a http://x.org/b\nhttp://x.org/a http://x.org/c",
        "source,target,cofactor\na,b,CC(=O)O\nb,c,CC(N)O",
    ],
)
def test_addresses_and_edges_that_follow_one_another_are_evidence_of_a_graph(text):
    assert key(one(text)) == key(nx.path_graph(3))


def test_comments_declare_direction_and_sides():
    assert key(one("% bip unweighted\n1 1\n1 2\n2 2")) == key(nx.path_graph(4))
    assert one("% asym posweighted\n1 2 5 1999\n2 3 1").structure.directed
    assert one("# Directed graph: roads\n1 2").structure.directed
    assert not one("% asym\n1 2", directed=False).structure.directed
    assert not one("# not a directed graph\n1 2").structure.directed


def test_the_columns_with_no_header_are_those_that_count():
    assert edges(one("0 1 0.5", edge_labels="weight")) == [(0, 1, 0.5)]
    assert edges(one("0 1 2 3", edge_labels=["w", "t"])) == [(0, 1, {"w": 2, "t": 3})]
    assert edges(one("# from to t w\n0 1 2 3", edge_labels="w")) == [(0, 1, 3)]
    assert edges(one("from,to,Weight\n0,1,2", edge_labels="Weight")) == [(0, 1, 2)]


def test_whole_numbers_are_one_node_however_they_are_spelled():
    assert key(one("source,target\n1,2.0\n2,3.0\n3,1.0e+00")) == key(nx.cycle_graph(3))
    versions = one("1 1.0\n1.0 1.1", "edgelist")
    assert versions.structure.node_count == 3 and warned(versions, "two spellings")


@pytest.mark.parametrize(
    ("header", "settings"),
    [
        ("Graph ID,from,to\n", {}),
        ("mol_id,from,to\n", {}),
        ("run,from,to\n", {"graph_column": "run"}),
        ("", {"graph_column": 1}),
    ],
)
def test_a_column_may_tell_graphs_apart_wherever_their_rows_stand(header, settings):
    found = records(header + "p,0,1\nq,0,1\np,1,2\nq,1,2\nq,2,0\n", **settings)
    expected = [("p", key(nx.path_graph(3))), ("q", key(nx.cycle_graph(3)))]
    assert [(record.name, key(record)) for record in found] == expected
    assert [key(parse_source(record.source)) for record in found] == [k for _, k in expected]


def test_a_bad_row_fails_only_its_own_graph():
    good, bad = outcomes("graph,from,to\n1,a,b\n2,a,b\n2,a,\n")
    assert good.name == "1" and str(bad).startswith("line 4: ")


@pytest.mark.parametrize("format", ["smiles", "csv", None])
@pytest.mark.parametrize(
    "text",
    [
        "x CCO\ny CC(N)O",
        "No SMILES name\n1 CCO x\n2 CC(N)O y",
        '"name" "smiles"\n"1" "x" "CCO"\n"2" "y" "CC(N)O"',
        '"smiles","name"\n"1","CCO","x"\n"2","CC(N)O","y"',
        "Name,Source,Target,Mol\nx,vendor,EGFR,CCO\ny,own,ABL1,CC(N)O",
        "name,canonical_smiles,iso_smiles\nx,C,CCO\ny,C,CC(N)O",
        'name,InChI\nx,"InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3"\ny,CC(N)O',
    ],
)
def test_the_molecules_are_found_wherever_they_stand(text, format):
    found = [(key(record), record.name) for record in records(text, format)]
    assert found == [(smiles("CCO"), "x"), (smiles("CC(N)O"), "y")]


@pytest.mark.parametrize("cell", ["", "unknown"])
def test_a_first_row_without_a_molecule_fails_and_is_no_header(cell):
    bad, *good = outcomes(f"name,mol\nx,{cell}\ny,CC(N)O\nz,C=O\nw,C#N", "csv")
    assert str(bad).startswith("line 2: ") and [record.name for record in good] == ["y", "z", "w"]


def test_python_writes_a_missing_value_of_a_json_record_as_nan():
    record = one('[{"name": "NaN", "smiles": "CCO", "pIC50": NaN}]')
    assert (record.name, record.metadata) == ("NaN", {"pIC50": None})


def test_r_may_escape_a_quote():
    assert one('"name" "smiles"\n"1" "a \\"b\\" c" "CCO"').name == 'a "b" c'


def test_the_options_settle_a_table_of_molecules():
    text = "CO,CCO,k\nCN,CCN,l\n"
    found = records(text, "csv", smiles_column=2, name_column=3, header=False)
    assert [(key(r), r.name) for r in found] == [(smiles("CCO"), "k"), (smiles("CCN"), "l")]
    assert one(text, "csv", smiles_column=2, name_column="K", header=True).name == "l"
    with pytest.raises(InvalidInput, match="name_column: no column is called 'z'"):
        records("smiles,id\nC,1", name_column="z")


@pytest.mark.parametrize("title", ["SMILES (3D)", "structure", "other"])
def test_a_column_without_stereo_is_not_read_beside_one_with_it(title):
    text = f"smiles,{title}\n" + "CCO,OCC\n" * 60 + "CC(N)O,C[C@H](N)O\n"
    assert re.search("line 62: .*smiles_column", str(outcomes(text, "csv")[-1]))
    assert key(records(text, "csv", smiles_column=title)[-1]) == smiles("C[C@H](N)O")
    assert one(f"smiles,{title}\nCCN,C[C@H](N)O", "csv").structure.formula == "C2H7N"


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("csv", "smiles,pIC50\nCCN HCl,4"),
        ("csv", "smiles\nc1ccccc1 C(=O)O"),
        ("csv", "smiles\nCC O\nCCO"),
        ("smiles", "CCN . Cl"),
        ("smiles", "c1ccccc1 C(=O)O\tbenzoic acid"),
        ("json", '{"smiles": "CCN\\u00a0Cl"}'),
    ],
)
def test_a_smiles_is_never_cut_short_at_a_space(format, text):
    with pytest.raises(InvalidInput, match="space"):
        records(text, format)


def test_what_surrounds_a_copied_table_is_no_part_of_the_graph():
    assert edges(one("```csv\nsource,target\na,b\nb,c\nc,a\n```\n", "csv")) == TRIANGLE
    assert "row of totals" in str(outcomes("from,to\n1,2\n2,3\nTotal,5")[0])


def test_a_point_between_semicolons_may_mark_thousands():
    with pytest.raises(InvalidInput, match="a thousand"):
        one("from;to\n1;2\n2;1.000")
