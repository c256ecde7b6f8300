"""What is peculiar to each format."""

import json
import math

import networkx as nx
import numpy as np
import pytest
from samples import SAMPLES, edges, named_edges, read

import flowtype
from flowtype import InputError

PATH = [("a", "b", 4), ("b", "c", 2.5)]


@pytest.mark.parametrize(
    "text",
    [
        "source\ttarget\tcapacity\na\tb\t4\nb\tc\t2.5",
        "from;to;capacity\na;b;4\nb;c;2,5",
        "sep=;\nfrom;to;capacity\na;b;4\nb;c;2,5",
        "from|to|capacity\na|b|4\nb|c|2.5",
        "from  to  capacity\na   b  4\nb \tc  2.5",
        'from,to,capacity\n "a" , "b" ,"4"\nb,c,"2,5"',
        'from,to,capacity\n="a","=""b""",4\nb,c,2.5',
        "Links, as of May\n\n,,\nFrom,To,Capacity,,\na,b,4,,\n,,,,\nb,c,2.5",
        "A title;;\nfrom;to;capacity\na;b;4\nb;c;2.5",
        "# made by hand\nfrom,to,capacity\na,b,4\n# b,c,9\nb,c,2.5",
        "# nodes: 3\n# FromNodeId\tToNodeId\tcapacity\na\tb\t4\nb\tc\t2.5",
        "# a long licence\n" * 500 + "from,to,capacity\na,b,4\nb,c,2.5",
        "#u,v,capacity\na,b,4\nb,c,2.5",
        ",capacity,to_node,from_node\n0,4,b,a\n1,2.5,c,b",
        "From (node):,To (node):,Cap.\na,b,4\nb,c,2.5",
        ":START_ID,:END_ID,capacity\na,b,4\nb,c,2.5",
        "V1,V2,capacity\na,b,4\nb,c,2.5",
        "name,bus0,bus1,s_nom\nL1,a,b,4\nL2,b,c,2.5",
        'from,to,capacity,remark\na,b,4,"two\nlines, ""quoted"""\nb,c,2.5',
        f"from,to,capacity,shape\na,b,4,{'1' * 200_000}\nb,c,2.5",
        "from,to,capacity\na,b,4\n\ufefffrom,to,capacity\nb,c,2.5",
        "a,b,4\nb,c,2.5",
        "My network\na,b,4\nb,c,2.5",
        "a;b;4\nb;c;2,5",
        "a b 4\nb c 2.5",
        "a b 4\nb c 2,5",
        "| from | to | capacity |\n|:---|----|---:|\n| a | b | 4 |\n| b | c | 2.5 |",
        "a b {'x': [1, {2: 3}], 'y': \"it's, a: }\", 'capacity': 4}\nb c {'capacity': 2.5}",
        "# saved\na;b;{'capacity': np.int64(4)}\nb;c;{'capacity': '2.5'}",
    ],
    ids=lambda text: text[:30],
)
def test_edge_lists(text):
    assert named_edges(read(text)) == PATH


@pytest.mark.parametrize(
    "text", ["source,sink,4\nsink,x,1", "node1,node2\nnode2,x", "x,u\nu,v", "0 1\n1 2"]
)
def test_an_edge_is_not_taken_for_a_header(text):
    assert edges(read(text, unit=True)) == [(0, 1, 1), (1, 2, 1)]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Title\nid,left,right,capacity\n1,a,b,4\n2,b,c,2.5", "Left, right"),
        ("id,left,right,capacity\n1,a,b,4\n2,b,c,2.5", (2, 3)),
        ("4,b,a\n2.5,c,b", "3,2"),
        ("to,from,capacity\na,b,4\nb,c,2.5", "to,from"),
    ],
)
def test_chosen_columns(text, columns):
    assert named_edges(read(text, columns=columns)) == PATH


def test_the_direction_of_an_edge_list():
    assert "directed" in read(SAMPLES["csv"]).notes[0]
    network = read(SAMPLES["csv"], directed=False)
    assert network.two_way.all() and not network.notes
    gephi = "Source,Target,Type,capacity\na,b,Directed,1\nb,c,Undirected,1"
    assert read(gephi).two_way.tolist() == [False, True]
    assert read("u,v,directed\na,b,no\nb,c,TRUE", unit=True).two_way.tolist() == [True, False]


def test_names_in_an_edge_list_stay_as_typed():
    network = read("from,to,capacity\n007,7,1\n#1,NA,1\nOslo,oslo,1")
    assert network.names == ["007", "7", "#1", "NA", "Oslo", "oslo"]
    assert any("kept as two" in note for note in network.notes)


@pytest.mark.parametrize("two", ["2.0", "2.000000000000000000e+00", "2E+00", "\uff12"])
def test_whole_numbers_name_one_vertex_however_they_are_spelled(two):
    assert read(f"1,{two},5\n2,3,5").names == ["1", "2", "3"]
    assert read(f"1.1,{two},5\n2,3,5").names == ["1.1", two, "2", "3"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("u,v,capacity\n1,#N/A,4", "'#N/A' was read as the name"),
        ("u\tv\tcapacity\na\tb\t1.200\nb\tc\t25", "1.200 was read as a decimal"),
        ("0,1,2\n5,6,7", "line 1 was read as an edge"),
        ("u,v,weight\na,b,4", "no edge has a capacity of its own (numeric attributes: 'weight')"),
        ("u,v,capacity\na,b,4\nb,c,NA", "'NA' on line 3"),
        ("graph [ directed 1 edge [ source 1 target 2 directed 0 ] ]", "'directed' was ignored"),
    ],
)
def test_doubts_are_noted(text, words):
    assert words in " ".join(read(text, default_capacity=1).notes)


@pytest.mark.parametrize(
    "text",
    [
        "u,v,directed\na,b,\nb,c,0",
        "graph [ edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 ] ]",
        '{"edges": [{"source": 1, "target": 2, "directed": true}, {"source": 2, "target": 3}]}',
    ],
)
def test_an_edge_gives_its_direction_where_the_graph_does_not(text):
    assert read(text, unit=True).two_way.tolist() == [False, True]


def test_a_chosen_direction_overrules_a_column_that_cannot_be_read():
    assert read("u,v,directed\na,b,north", unit=True, directed=False).two_way.all()


@pytest.mark.parametrize("name", ["Lower", "lower_bound", "Lower bound (MW)"])
def test_names_of_the_lower_bound(name):
    assert read(f"u,v,capacity,{name}\na,b,4,1").lower.tolist() == [1]


GRAPHML = '<graphml>{}<graph edgedefault="directed">\n{}</graph></graphml>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("left,right,capacity\na,b,4", "line 1: cannot tell.*'left'.*columns="),
        ("from,to,capacity\na,b,1,5", "line 2: 4 cells"),
        ('from,to,capacity,note\na,b,1,"x\nb,c,2,y', "line 2: a quoted cell"),
        ("from,to,capacity\na,b,1\nTotal,,1", "line 3: this edge has no 'to'"),
        ("from;to;capacity\na;b;1.500", "line 2.*decimal="),
        ("from,to,capacity,capacity\na,b,1,2", "line 2.*twice"),
        ("from,to,capacity,lower\na,b,5,3\na,b,1,3", "line 3: .*above its capacity"),
        ("u,v,capacity,lower,directed\na,b,5,0,0\nb,c,5,3,0", "line 3: .*needs a direction"),
        ("a b {}\nb c", "line 2: expected `FROM TO"),
        ("New York Boston {'capacity': 1}", "line 1: cannot tell the two names"),
        ('{"elements": {"edges": [\n{"data": {"source": 1, "target": 2}}]}}', "line 2: edge 1"),
        ("a,b\nb,c,2\nc,d,3", "line 1: edge a -> b has no capacity"),
        ("a,b,1,2\nb,c,3,4", "line 1: 4 columns, but no header"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3.*already used on line 2"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2.*no vertex has that id"),
        ("graph [ node [ id 1\nedge [ source 1 target 1 ] ] ]", "line 2.*not directly inside"),
        ("graph [ edge [ source 1 target 2\ncapacity 1 000 ] ]", "line 2.*a number has no spaces"),
        ("graph [ node [ id 1 ] ]\ngraph [ ]", "line 2: a second graph"),
        ("graph [\ndirected maybe node [ id 1 ] ]", "line 2: directed is 'maybe'"),
        ("p min 2 1\na 1 2 0 4 1", "line 1.*only `p max`"),
        ("p max 2 1\na 1 2 10 000", "line 2.*'000' follows"),
        ("p max 2 1\na 1 3 1", "line 2.*no vertex has that id"),
        ("p max 2 1\nn 1 x\na 1 2 1", "line 2: expected `n VERTEX"),
        ("p max 2 1\ne 1 2", "line 2.*not with 'e'"),
        ("<NUMBER OF NODES> 3\n1 2 5 9 ;\n2 3 9 ;\n1 3 5 9 ;", "line 3: 3 values"),
        ("<NUMBER OF ZONES> 3\nOrigin 1\n", "_net.tntp"),
        ("NODES (\na\n)\nLINKS (\nL ( a a ) 1 000 0 0 0 ( )\n)", "line 5: expected"),
        (GRAPHML.format("", "<hyperedge/>"), "line 2: a hyperedge"),
        (GRAPHML.format("", '<node id="R&D"/>'), "line 2.*&amp;"),
        (GRAPHML.format("", '<node id="Oslo"/><edge source="Oslo" target="Olso"/>'), "mean 'Oslo'"),
        ('{"nodes": [], "adjacency": []}', "node_link_data"),
        ('{"edges": [\n{"source": 1, "target": 2, "capacity": true}]}', "line 2.*not a number"),
        ('{"edges": [{"source": 1, "target": 2, "capacity": 1, "capacity": 2}]}', "twice"),
        ('{"edges": [\n{"source": 1,}]}', "line 2: the JSON is broken"),
    ],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_gml_as_programs_write_it():
    network = read(
        'Creator Gephi directed 1 graph\n[ # a "comment\n edge_default [ capacity 9 ] '
        'node [ id -2 label "K&ouml;ln &#38; [Bonn]" graphics [ x 1.5 y -2E1 ] ] '
        'node\xa0[\xa0id 27.0 name "a \\"b\\"" ] edge [ target 27 source -2 ] ] Title "x"'
    )
    assert named_edges(network) == [("Köln & [Bonn]", 'a "b"', 9)]
    assert network.directed
    np.testing.assert_array_equal(network.positions, [[1.5, -20], [math.nan, math.nan]])


def test_graphml_defaults_groups_and_mixed_directions():
    keys = (
        '<key id="c" for="edge" attr.name="Capacity"><default>9</default></key>'
        '<key id="n" for="node" attr.name="limit"><default>5</default></key>'
    )
    body = (
        '<node id="group"><graph><node id="a"/></graph><data key="n">2</data></node>'
        '<edge source="a" target="b" directed="false"/><node id="b"/>'
        '<edge source="b" target="a"><data key="c"><![CDATA[ 0 ]]></data></edge>'
    )
    network = read(GRAPHML.format(keys, body), node_capacity="limit")
    assert named_edges(network) == [("a", "b", 9), ("b", "a", 0)]
    assert network.two_way.tolist() == [True, False]
    assert network.node_capacities.tolist() == [2, 5, 5]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("format", ["gml", "graphml", "json"])
def test_what_networkx_writes(kind, format, tmp_path):
    graph, path = kind(source="é", sink='a "b" & c'), tmp_path / "graph"
    for u, v, capacity in [("é", "x", 2**40), ("é", "x", 1e-7), ("x", 'a "b" & c', math.inf)]:
        graph.add_edge(u, v, capacity=capacity)
    if format == "json":
        data = nx.node_link_data(graph, **({"edges": "links"} if nx.__version__ >= "3.4" else {}))
        path.write_text(json.dumps(data))
    else:
        getattr(nx, f"write_{format}")(graph, path)
    network = flowtype.read(path)
    assert named_edges(network) == list(graph.edges(data="capacity"))
    assert network.directed == graph.is_directed()
    assert (network.sources, network.sinks) == (("é",), ('a "b" & c',))


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_edgelist])
def test_a_grid_with_numpy_numbers_as_networkx_writes_it(write, tmp_path):
    graph = nx.grid_2d_graph(1, 3)
    for edge, capacity in zip(graph.edges, np.array([1e-7, 2.5]), strict=True):
        graph.edges[edge]["capacity"] = capacity
    write(graph, tmp_path / "grid")
    assert edges(flowtype.read(tmp_path / "grid")) == [(0, 1, 1e-7), (1, 2, 2.5)]


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"name": n} for n in "abc"], "links": [[0, 1, 4], [1, 2, {"capacity": 2.5}]]},
        {"nodes": [{"id": n} for n in "abc"], "links": [[0, 1, 4], [1, 2, 2.5]]},
        {"nodes": list("abc"), "edges": PATH},
        nx.cytoscape_data(nx.DiGraph((u, v, {"capacity": c}) for u, v, c in PATH)),
        [{"from": u, "to": v, "capacity": str(capacity)} for u, v, capacity in PATH],
    ],
)
def test_other_shapes_of_json(document):
    assert named_edges(read(json.dumps(document))) == PATH


@pytest.mark.parametrize(
    "ends", [{"source": "b", "sinks": ["c"]}, {"graph": [["source", "b"], ["sink", "c"]]}]
)
def test_other_places_for_the_terminals_in_json(ends):
    network = read(json.dumps({"edges": PATH} | ends))
    assert (network.sources, network.sinks) == (("b",), ("c",))


def test_json_with_pairs_for_ids():
    nodes = [{"id": [0, i], "pos": [i, 5]} for i in range(2)]
    document = {"graph": {"source": [0, 0]}, "nodes": nodes, "edges": [[[0, 0], [0, 1], 3]]}
    network = read(json.dumps(document))
    assert named_edges(network) == [("(0, 0)", "(0, 1)", 3)]
    assert network.sources == ("(0, 0)",)
    assert network.positions.tolist() == [[0, 5], [1, 5]]


@pytest.mark.parametrize("other", ["cap 1.5", "cap_1_5", "cap 1-5"])
def test_a_loosely_spelled_column_keeps_its_digits_apart(other):
    text = f"from,to,{other},cap 15\ns,t,3,7"
    assert read(text, capacity="CAP 15").capacities.tolist() == [7]
    assert read(text, capacity="CAP 1.5").capacities.tolist() == [3]


def test_dimacs_terminals():
    network = read("p max 4 1 c small\nn 1 s\nn 2 s\nn 4 t\ncomment\na 1 4 7 c fast")
    assert (network.sources, network.sinks, network.n_vertices) == (("1", "2"), ("4",), 4)


@pytest.mark.parametrize("format", ["sndlib", "sndlib xml"])
def test_sndlib_links_are_undirected_and_offer_their_modules(format):
    network = read(SAMPLES[format], capacity="module_capacity", default_capacity=0)
    assert network.two_way.all()
    assert network.capacities[1:].tolist() == [0, 40]


@pytest.mark.parametrize(
    ("name", "other", "content"),
    [
        ("City_net.tntp", "City_node.tntp", "Node\tX\tY\t;\n3\t5\t6\t;\n1\t1\t2\t;\n"),
        ("lines.csv", "buses.csv", "name,x,y\nKöln,5,6\nZürich,1,2\n"),
        (
            "City_net.tntp",
            "city_nodes.geojson",
            '{"features": [{"properties": {"id": 1}, "geometry": {"coordinates": [1, 2]}},'
            '{"properties": {"id": 3}, "geometry": {"coordinates": [5, 6]}}]}',
        ),
    ],
)
def test_coordinates_beside_the_file(name, other, content, tmp_path):
    (tmp_path / name).write_text(SAMPLES[name.partition(".")[2]], encoding="utf-8")
    (tmp_path / other).write_text(content, encoding="utf-8")
    positions = flowtype.read(tmp_path / name).positions
    np.testing.assert_array_equal(positions, [[1, 2], [math.nan] * 2, [5, 6]])
    (tmp_path / other).write_bytes(b"\0")
    assert flowtype.read(tmp_path / name).positions is None
