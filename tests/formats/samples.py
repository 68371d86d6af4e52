"""A small file in each format, with most of its syntax in use."""

ETHANOL = """
  sketch

  3  2  0  0  0  0  0  0  0  0999 V2000
    0.0000    0.0000    0.0000 C   0  0  0  0  0  0  0  0  0  0  0  0
    1.2990    0.7500    0.0000 C   0  0  0  0  0  0  0  0  0  0  0  0
    2.5981    0.0000    0.0000 O   0  0  0  0  0  0  0  0  0  0  0  0
  1  2  1  0
  2  3  1  0
M  END
"""

COMPOUND = """<PC-Compound>
 <PC-Compound_id><PC-CompoundType><PC-CompoundType_id>
  <PC-CompoundType_id_cid>977</PC-CompoundType_id_cid>
 </PC-CompoundType_id></PC-CompoundType></PC-Compound_id>
 <PC-Compound_atoms><PC-Atoms>
  <PC-Atoms_aid><PC-Atoms_aid_E>1</PC-Atoms_aid_E><PC-Atoms_aid_E>2</PC-Atoms_aid_E></PC-Atoms_aid>
  <PC-Atoms_element>
   <PC-Element value="o">8</PC-Element><PC-Element value="o">8</PC-Element>
  </PC-Atoms_element>
 </PC-Atoms></PC-Compound_atoms>
 <PC-Compound_bonds><PC-Bonds>
  <PC-Bonds_aid1><PC-Bonds_aid1_E>1</PC-Bonds_aid1_E></PC-Bonds_aid1>
  <PC-Bonds_aid2><PC-Bonds_aid2_E>2</PC-Bonds_aid2_E></PC-Bonds_aid2>
  <PC-Bonds_order><PC-BondType value="double">2</PC-BondType></PC-Bonds_order>
 </PC-Bonds></PC-Compound_bonds>
 <PC-Compound_props><PC-InfoData>
  <PC-InfoData_urn><PC-Urn><PC-Urn_label>Note</PC-Urn_label></PC-Urn></PC-InfoData_urn>
  <PC-InfoData_value><PC-InfoData_value_sval>oxygène</PC-InfoData_value_sval></PC-InfoData_value>
 </PC-InfoData></PC-Compound_props>
</PC-Compound>
"""

SAMPLES = {
    "json": """[
 {"name": "a}", "graph": {"directed": true, "edges": [[0, 1, "café"], [1, [2, true], 1.5]]}},
 {"label": "r", "children": [{"id": "x", "label": {"k": ["\\"{"]}}, {"children": [{}]}]},
 {"nodes": [{"id": 1, "x": 2}, {"id": "1"}], "links": [{"source": 1, "target": "1"}], "root": 1}
]
""",
    "ndjson": """{"name": "p", "metadata": {"a": 1}, "graph": {"edges": [[0, 1, "café"], [1, 2]]}}
{"nodes": [{"id": 0, "label": "C"}], "edges": [{"source": 0, "target": 0}], "multigraph": false}
{"format": "newick", "data": "(a,b)c;"}
""",
    "cytoscape": """{"data": {"name": "net"}, "elements": {
 "nodes": [{"data": {"id": "a", "label": "café"}}, {"data": {"id": "b", "parent": "a"}}],
 "edges": [{"data": {"id": "e", "source": "a", "target": "b"}}]}}
""",
    "jgf": """{"graphs": [
 {"label": "one", "nodes": {"a": {"label": "café"}, "b": {"metadata": {"x": 1}}},
  "edges": [{"source": "a", "target": "b", "relation": "is"}]},
 {"directed": false, "nodes": [{"id": "a"}], "edges": [{"source": "a", "target": "a"}]}]}
""",
    "edge-index": """{"edge_index": [[0, 1, 1, 2], [1, 0, 2, 1]], "node_labels": ["café", 1, 1]}
{"edge_index": [[0], [1]], "num_nodes": 3, "directed": true, "edge_attr": [[0.5]], "y": 0}
""",
    "gexf": """<?xml version="1.0"?>
<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed">
 <attributes class="node"><attribute id="0" title="n" type="long"><default>1</default></attribute>
 </attributes>
 <nodes><node id="a" label="café"><attvalues><attvalue for="0" value="2"/></attvalues></node>
  <node id="b"/></nodes>
 <edges><edge source="a" target="b" weight="2"/><edge source="b" target="a" label="x"/></edges>
</graph></gexf>
""",
    "matrix": ",café,b,c\ncafé,0,1,2.5\nb,1,0,0\nc,2.5,0,0\n",
    "matrix-market": "%%MatrixMarket matrix coordinate real general\n% é\n3 3 2\n1 2 .5\n2 3 1\n",
    "nexus": """#NEXUS
begin taxa; taxlabels café 'b; c' d; end; [a comment; tree]
BEGIN TREES;
 TREE * one = [&U] (1:0.1,2,3);
 translate x café, y d;
 tree two [&lnP=-1] = (x,(y,e)1);
END;
""",
    "inchi": "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3 éthanol\nInChI=1S/CH4/h1H4\n",
    "graphml": """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
 <key id="l" for="node" attr.name="label" attr.type="string"><default>C</default></key>
 <key id="b" for="edge" attr.name="label" attr.type="boolean"/>
 <!-- <graph> -->
 <graph id="one" edgedefault="undirected">
  <node id="a"><data key="l"><![CDATA[café </graph>]]></data></node><node id="b"/>
  <edge source="a" target="b"><data key="b">true</data></edge>
 </graph>
 <graph id="two" edgedefault="directed"><node id="a"><graph><node id="b"/></graph></node></graph>
</graphml>
""",
    "gml": """Creator "x ]"
graph [ directed 1 # [
  node [ id 1 label "café" graphics [ x 1.5 ] ] node [ id 2 label "&quot;" ]
  edge [ source 1 target 2 label 3 ] ]
graph [ node [ id 0 ] ]
""",
    "dot": """/* { */ strict digraph "one" {
  node [label="café }"]; a -> { b c } -> d:n [label=<<b>{</b>>, color=red]
  subgraph cluster_0 { e [label="x" + "y"] } // }
}
graph { 1 -- 2 -- -3.5; rankdir=LR }
""",
    "dimacs": "c café\np edge 3 2\nn 1 5\ne 1 2\ne 2 3\n",
    "graph6": ">>graph6<<DQc\n:Fa@x^\n&DI?AO?\n",
    "edgelist": "# a comment\nalice bob café\nbob carol {'label': 2}\ncarol alice 1.5\n",
    "pajek": '*Vertices 3\n1 "café au lait"\n2 "b" 0.1 0.2\n*Arcs\n1 2 1.0\n*Arcslist\n2 1 3\n',
    "newick": "[&R] ((A:0.1,'café; ''x''':2e-3)[x;]90:1,B_b)r;\n[&U] ((a,b),(c,d));\n",
    "smiles": "CCO éthanol\nC[C@H](N)O |&1:1| a mixture\nc1ccccc1\n",
    "csv": 'Name,SMILES,Note\néthanol,CCO,"two\nlines, ""quoted"""\nbenzene,c1ccccc1,\n',
    "sdf": f"éthanol{ETHANOL}> <ID>\n7\n\n$$$$\n{ETHANOL}$$$$\n",
    "pubchem-xml": f'<?xml version="1.0"?>\n<PC-Compounds>\n{COMPOUND}{COMPOUND}</PC-Compounds>\n',
}

# A path of three nodes, a triangle, and the path again from its middle.
TUDATASET = {
    "T/T_A.txt": "".join(
        f"{u}, {v}\n{v}, {u}\n" for u, v in zip("1245477", "2356689", strict=True)
    ),
    "T/T_graph_indicator.txt": "1\n1\n1\n2\n2\n2\n3\n3\n3\n",
    "T/T_node_labels.txt": "0\n1\n0\n0\n0\n0\n1\n0\n0\n",
    "T/T_graph_labels.txt": "1\n-1\n-1\n",
    "T/README.txt": "three graphs",
}
