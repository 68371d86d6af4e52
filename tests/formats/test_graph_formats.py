"""The text formats for graphs and trees, against networkx's writers and small known cases."""

import io

import networkx as nx
import pytest

from canon_core import InvalidInput, Unsupported
from canon_core.formats import parse_source
from tests.formats.helpers import (
    GRAPH_CLASSES,
    edges,
    key,
    labels,
    one,
    random_graph,
    records,
    warned,
)
from tests.formats.samples import SAMPLES

TEXTS = (None, "C", "a <b> & c", 'é "q"', "#1")


def written(write, graph, **options):
    write(graph, buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def graphml(body, keys="", default="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@pytest.mark.parametrize("seed", range(8))
def test_what_networkx_writes_is_the_same_graph(kind, seed):
    graph = random_graph(seed, kind, (*TEXTS, "", True, 3), (*TEXTS, 2, 2.5))
    assert key(one(written(nx.write_graphml_xml, graph))) == key(graph)

    graph = random_graph(seed, kind, edge_labels=TEXTS)
    assert key(one(written(nx.write_gml, graph), node_labels=[])) == key(graph)

    graph = random_graph(seed, kind, edge_labels=(*TEXTS, 2, 2.5, True))
    graph.add_edge(0, 9)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    text = b"# edges\n" + written(nx.write_edgelist, graph)
    assert key(one(text, "edgelist", directed=graph.is_directed())) == key(graph)


@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 8, 16, 17, 62, 63, 70])
def test_graph6_and_sparse6_give_the_edges_that_networkx_wrote(n):
    for seed, density in enumerate((0, 0.1, 0.1, 0.5, 0.5, 1)):
        graph = nx.gnp_random_graph(n, density, seed)
        for encode in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
            record = one(encode(graph))
            assert record.structure.node_count == n
            assert sorted(edge[:2] for edge in edges(record)) == sorted(graph.edges)


def test_sparse6_has_loops_and_parallel_edges():
    for seed in range(60):
        graph = random_graph(seed, nx.MultiGraph)
        if len(graph) > 1:
            assert key(one(nx.to_sparse6_bytes(graph))) == key(graph)


def test_digraph6_gives_the_example_of_its_specification():
    assert [edge[:2] for edge in edges(one("&DI?AO?"))] == [(0, 2), (0, 4), (3, 1), (3, 4)]


def test_graphml_defaults_apply_and_edges_may_come_first():
    keys = '<key id="k" attr.name="label" attr.type="int"><default>7</default></key>'
    body = '<edge source="a" target="b"/><node id="a"><data key="k"> 1 </data></node><node id="b"/>'
    record = one(graphml(body, keys))
    assert labels(record) == {"a": 1, "b": 7} and edges(record) == [("a", "b", 7)]


@pytest.mark.parametrize("spellings", ["true True TRUE 1 yes", "false False FALSE 0 no"])
def test_graphml_booleans(spellings):
    keys = '<key id="k" for="node" attr.name="label" attr.type="boolean"/>'
    for word in spellings.split():
        record = one(graphml(f'<node id="a"><data key="k">{word}</data></node>', keys))
        assert labels(record)["a"] is spellings.startswith("true")


def test_a_bad_graphml_value_matters_only_where_it_counts():
    keys = '<key id="k" for="node" attr.name="x" attr.type="double"/>'
    text = graphml('<node id="a"><data key="k">NaN</data></node>', keys)
    assert warned(one(text), "'x'")
    with pytest.raises(InvalidInput, match="attribute 'x'"):
        one(text, node_labels="x")


def test_the_labels_of_yed_and_gephi_count():
    keys = """<key id="g" for="node" yfiles.type="nodegraphics"/>
        <key id="edgelabel" for="edge" attr.name="Edge Label" attr.type="string"/>"""
    body = """<node id="a"><data key="g"><y:ShapeNode>
          <y:NodeLabel>Turin<y:LabelModel> </y:LabelModel></y:NodeLabel></y:ShapeNode></data></node>
        <node id="b"><data key="g"><y:Realizers>
          <y:GroupNode><y:NodeLabel>Italy</y:NodeLabel></y:GroupNode>
          <y:GroupNode><y:NodeLabel>Folder 1</y:NodeLabel></y:GroupNode></y:Realizers></data>
          <graph><node id="c"/></graph></node>
        <edge source="a" target="c"><data key="edgelabel">road</data></edge>"""
    record = one(graphml(body, keys))
    assert labels(record) == {"a": "Turin", "b": "Italy", "c": None}
    assert edges(record) == [("a", "c", "road")] and warned(record, "nested graph")


def test_graphml_documents_joined_in_one_file_keep_their_own_keys():
    keys = '<key id="k" attr.name="label"><default>%s</default></key>'
    texts = ['<?xml version="1.0"?>\n' + graphml('<node id="a"/>', keys % text) for text in "xy"]
    assert [labels(record) for record in records("\n".join(texts))] == [{"a": "x"}, {"a": "y"}]


def test_gml_has_entities_lists_and_graph_attributes():
    record = one('graph [ name "n" year 1999 node [ id 1 label "&#233;&amp;c" label [ a 1 ] ] ]')
    assert labels(record) == {1: ["é&c", {"a": 1}]}
    assert (record.name, record.metadata) == ("n", {"year": 1999})


def test_dot_defaults_hold_from_where_they_stand_and_within_their_subgraph():
    record = one("""Graph { a; NODE [label=x]; b; { node [label=y]; c; a }; d; e [label=""]
        edge [label=1]; a -- {b c} -- d; "a" -- e [label="q\\"" + "\\
r"] }""")
    assert labels(record) == {"a": None, "b": "x", "c": "y", "d": "x", "e": None}
    paths = [(u, v, "1") for u, v in ("ab", "ac", "bd", "cd")]
    assert edges(record) == [*paths, ("a", "e", 'q"r')]


def test_a_strict_dot_graph_has_no_parallel_edges():
    body = "graph { a -- b; b -- a [label=x]; a -- b }"
    assert [label for *_, label in edges(one("strict " + body))] == ["x"]
    assert len(edges(one(body))) == 3 and warned(one(body), "parallel")


def test_the_default_label_that_graphviz_writes_is_no_label():
    assert labels(one('digraph { node [label="\\N"]; a -> b }')) == {"a": None, "b": None}


@pytest.mark.parametrize("count", [2, 4])
def test_dimacs_edges_listed_both_ways_are_one_edge(count):
    record = one(f"c a path\np edge 3 {count}\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n")
    assert key(record) == key(nx.path_graph(3))


def test_dimacs_colours_are_labels_and_0_is_the_default():
    assert labels(one("p edge 2 0\nn 2 5")) == {1: 0, 2: 5}
    assert key(one("p edge 2 0\nn 2 0")) == key(one("p edge 2 0"))


def test_dimacs_arcs_are_directed():
    record = one("p sp 2 2\na 1 2 7\na 2 1 8", edge_labels="weight")
    assert record.structure.directed and edges(record) == [(1, 2, 7), (2, 1, 8)]


@pytest.mark.parametrize(
    "text",
    [
        "a b x\nb 3\n",
        "% note\n\n a\tb\tx\n b\t3\n",
        'a "b" x # note\nb 3 {}\n',
        "a, b, x\nb, 3\n",
        "a b {'label': 'x'}\nb 3 {'w': 1, 'v': 2}",
        'a,b,{"label": "x"}\nb,3,{}',
        "My network\n\nLABEL;Source;Target;Weight\nx;a;b;1,5\n;;;\n;b;3;2\n",
        "id_1,id_2,label\na,b,x\nb,3",
        "from to label\na b x\nb 3",
    ],
)
def test_edge_lists_as_people_write_them(text):
    assert edges(one(text, "edgelist")) == [("a", "b", "x"), ("b", 3, None)]


def test_numbered_nodes_follow_the_order_of_the_columns():
    assert edges(one("source,target\n1,-2\n01,1")) == [(1, -2, None), ("01", 1, None)]
    assert edges(one("target,source\n1,2")) == [(2, 1, None)]


def test_a_number_with_a_no_break_space_is_one_node_between_tabs():
    assert edges(one("3\t1\u00a0000", "edgelist")) == [(3, "1\u00a0000", None)]


def test_a_decimal_comma_is_read_only_between_semicolons():
    european = one("a;b;1,5\nb;c;2", "edgelist")
    assert edges(european) == [("a", "b", 1.5), ("b", "c", 2)] and warned(european, "'1,5'")
    for text in ("1,5", "1,200.25", "1\u00a0200", "\uff11\uff0e\uff15"):
        record = one(f"a\tb\t{text}", "edgelist")
        assert edges(record) == [("a", "b", text)] and warned(record, "text, not numbers")


def test_a_lone_word_in_an_edge_list_is_a_node_and_is_reported():
    record = one("Friends\na b\nb c", "edgelist")
    assert record.structure.node_count == 4 and warned(record, "'Friends'")


def test_the_hybrid_nodes_of_extended_newick_are_reported():
    assert warned(one("((a,(b)x#H1),(x#H1,c));"), "not joined")


def test_nodes_with_the_names_of_columns_are_no_header():
    assert len(edges(one("node1 node2\nnode2 node3", "edgelist"))) == 2


def test_the_direction_of_an_edge_list_is_kept_in_its_source():
    assert parse_source(one("0 1", "edgelist", directed=True).source).structure.directed
    assert one("Source,Target,Type\n0,1,Directed").structure.directed
    assert warned(one("# Directed graph\n0 1"), "set directed")
    assert warned(one("graph { a }", directed=True), "directed was ignored")


def test_pajek_gives_labels_and_weights():
    record = one('*vertices 3\n1 "a b"\n*edges\n1 2 2.0\n*edgeslist\n3 1 2', edge_labels="weight")
    assert labels(record) == {1: "a b", 2: None, 3: None}
    assert edges(record) == [(1, 2, 2), (3, 1, None), (3, 2, None)]


def test_newick_quotes_comments_and_lengths():
    text = "[x] ('a, ''b''':1e-1,c_d[&&NHX:S=x]:[y] 2,\n witches'-broom, 'e_f') r:0;"
    record = one(text, "newick")
    assert list(labels(record).values()) == ["r", "a, 'b'", "c d", "witches'-broom", "e_f"]
    assert {label for *_, label in edges(record)} == {None}
    assert warned(record, "'length'") and warned(record, "annotations")
    lengths = [label for *_, label in edges(one(text, "newick", edge_labels="length"))]
    assert lengths == [0.1, 2, None, None]


def test_an_unrooted_phylogeny_is_the_same_wherever_it_is_written_from():
    spellings = ["((A,B):0.1,(C,D):0.2)", "(A,B,(C,D):0.3)", "(C,(D,(B,A):0.3))"]
    assert len({key(one(f"[&U] {text};", edge_labels="length")) for text in spellings}) == 1
    assert len({key(one(f"[&R] {text};")) for text in spellings}) == 3


def test_an_unrooted_tree_that_is_no_phylogeny_keeps_every_node():
    assert key(one("[&U] (,);")) == key(nx.path_graph(3))
    assert one("[&U] (A,B)C;").structure.node_count == 3


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("graphml", graphml('<edge source="a" target="a"/>'), "unknown node 'a'"),
        ("graphml", graphml('<node id="a"/>\n<node id="a"/>'), "line 2: .*used twice"),
        ("graphml", graphml("<node>", default="both"), "edgedefault"),
        ("graphml", graphml('\n<node id="a">'), "line 2: invalid XML"),
        ("graphml", "<graphml/>", "no graph"),
        ("gml", "graph [ node [ id ] ]", "expected a key and its value"),
        ("gml", "graph [ node [ id 1 ]", "closed"),
        ("gml", 'graph [ node [ label "a" ] ]', "id is missing"),
        ("dot", "digraph { a -- b }", "expected \"->\", not '--'"),
        ("dot", "graph { a --", "not the end"),
        ("dimacs", "p edge 3 3\ne 1 2", "cut short"),
        ("dimacs", "p edge 2 1\ne 0 1", "line 2: .*numbered from 1"),
        ("dimacs", "e 1 2", "p edge"),
        ("dimacs", "p edge 1 0\nn 1 1\nn 1 2", "two colours"),
        ("graph6", "DQcc", "needs 2 characters"),
        ("graph6", "DQd", "padding"),
        ("graph6", "D c", "character 2"),
        ("edgelist", 'a,b\nb,"c\nd"\nc,a', "line 2: a quote is not closed"),
        ("edgelist", "# nothing\nsource,target\n", "no edge"),
        ("edgelist", b"\xa0", "no edge"),
        ("edgelist", "p q score\na b 1\nb c 2", "line 1: .*header or title"),
        ("edgelist", "0 1 1\n1 0 1\n1 1 0", "adjacency matrix"),
        ("edgelist", ("0.0e+00," * 29 + "1.0e+00\n") * 30, "adjacency matrix"),
        ("dot", "graph { a-b }", "not '-'"),
        ("edgelist", "a -> b", "use DOT"),
        ("edgelist", "p q\n0 1\n1 2", "line 1: .*header or title"),
        ("edgelist", "a,b\nb,c\nc d", "line 3: expected ','"),
        ("edgelist", "a b {'x': os}", "cannot read the attributes"),
        ("newick", "(a,b));", "character 6"),
        ("newick", "(a,b)\n(c,d)", "line 2"),
        ("newick", "('a,b);", "quote is not closed"),
        ("newick", "name\n(a,b);", "line 2"),
        ("newick", "hello", "expected a Newick tree"),
    ],
)
def test_bad_text_is_refused_with_its_cause(format, text, message):
    with pytest.raises(InvalidInput, match=message):
        one(text, format)


LOOP = '<edge source="a" target="a" directed="%s"/>'


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (graphml('<hyperedge><endpoint node="a"/></hyperedge>'), "hypergraph"),
        (graphml('<locator href="other.graphml"/>'), "never fetched"),
        (graphml('<node id="a"/>' + LOOP % "true" + LOOP % "false"), "mixed graph"),
        ("*Vertices 2\n*Arcs\n1 2\n*Edges\n1 2", "mixed graph"),
        ("*Vertices 2\n*Matrix\n0 1\n1 0", "Matrix"),
        ("p cnf 2 1\n1 2 0", "formula"),
    ],
)
def test_what_no_key_can_hold_is_refused_by_name(text, name):
    with pytest.raises(Unsupported, match=name):
        one(text)


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
def test_gexf_is_the_graph_that_networkx_wrote(kind):
    for seed in range(8):
        graph = random_graph(seed, kind, TEXTS, TEXTS)
        assert key(one(written(nx.write_gexf, graph))) == key(graph)


def test_gexf_attributes_have_their_types_and_defaults():
    record = one(SAMPLES["gexf"], node_labels="n", edge_labels="weight")
    assert labels(record) == {"a": 2, "b": 1} and edges(record) == [("a", "b", 2), ("b", "a", None)]


def test_dot_is_read_in_the_charset_that_it_names():
    assert labels(one('graph { charset="Big5"; a [label="圖形"] }'.encode("big5"))) == {"a": "圖形"}


def test_a_tree_may_have_a_name_before_it_and_double_quotes_in_it():
    first, second = records('gene_1\t("a, b",5"x);\nt: (a,b);')
    assert (first.name, second.name) == ("gene_1", "t")
    assert list(labels(first).values()) == [None, "a, b", '5"x']


def test_the_option_directed_unroots_a_tree_that_does_not_say():
    record = one("(A,B,(C,D));", directed=False)
    assert key(parse_source(record.source)) == key(one("[&U](C,D,(A,B));"))
    assert one("[&R](A,B);", directed=False).structure.directed


def test_nexus_trees_get_the_names_of_their_taxa():
    for format in (None, "newick"):
        assert [(r.name, key(r)) for r in records(SAMPLES["nexus"], format)] == [
            ("one", key(one("[&U](café,'b; c',d);"))),
            ("two", key(one("(café,(d,e)1);"))),
        ]
