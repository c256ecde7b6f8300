"""What a network keeps of its file or graph: attributes, names, the unit and shapes."""

import io
import pickle

import networkx as nx
import pytest
from running import run, run_json
from samples import SAMPLES, read

import flowtype
from flowtype import InputError, Network
from flowtype._model.details.lookup import attribute_amounts, attribute_groups, edge_geometries

TABLE = """id;from;to;Capacity (MW);reverse Capacity (MW);rate;duct;code
L1;s;a;4;1;0,5;x|y;007
L2;a;t;3;0;;y;7
e0;s;t;1;0;0,25;;7"""


@pytest.mark.parametrize("text", SAMPLES.values(), ids=SAMPLES)
def test_attributes_survive_pickling(text):
    network = read(text)
    names = [*flowtype.info(io.StringIO(text)).edge_attributes]
    copy = pickle.loads(pickle.dumps(network))
    assert names
    assert [*map(copy.edge_attribute, names)] == [*map(network.edge_attribute, names)]


def test_a_tables_attributes():
    network = read(TABLE)
    assert (network.edge_names, network.unit) == (("L1", "L2", "e0", "L1"), "MW")
    assert network.edge_attribute("RATE") == [0.5, None, 0.25, 0.5]
    assert network.edge_attribute("code") == ["007", "7", "7", "007"]
    assert attribute_amounts(network, "edge", "rate", "rate").tolist() == [0.5, 0, 0.25, 0.5]
    assert attribute_groups(network, "edge", "duct") == {"x": [0, 3], "y": [0, 1, 3]}
    assert read(TABLE, only="duct=y").edge_names == ("L2",)
    assert read(TABLE, unit=True).unit is None
    with pytest.raises(InputError, match=r"line 2: the rate of edge s -> a is 'x\|y'"):
        attribute_amounts(network, "edge", "duct", "rate")
    with pytest.raises(InputError, match="no edge has the attribute 'km'; they have 'id', 'from'"):
        network.edge_attribute("km")


@pytest.mark.parametrize(
    "text",
    [
        'graph [ edge [ source 1 target 2 capacity 1 duct "a, b" duct "c" ] ]',
        '[{"source": 1, "target": 2, "capacity": 1, "duct": ["a, b", "c"]}]',
        "from,to,capacity,duct\n1,2,1,\"['a, b', 'c']\"",
    ],
)
def test_an_edge_in_several_groups(text):
    network = read(text)
    assert network.edge_attribute("duct") == [["a, b", "c"]]
    assert attribute_groups(network, "edge", "duct") == {"a, b": [0], "c": [0]}


def test_a_graphs_attributes_are_a_snapshot():
    graph = nx.Graph(unit="Gbit/s")
    graph.add_edge("a", "a", name="loop")
    graph.add_edge("a", "b", name="east", geometry=[(1, 0), (0.5, 1), (0, 0)], hook=lambda: 0)
    graph.add_nodes_from([("a", {"pos": (0, 0), "kind": 1}), ("b", {"pos": (1, 0)})])
    network = Network.from_networkx(graph)
    graph["a"]["b"]["name"] = "west"
    network = pickle.loads(pickle.dumps(network))
    assert (network.edge_names, network.unit) == (("loop", "east"), "Gbit/s")
    assert edge_geometries(network)[1][0].tolist() == [[0, 0], [0.5, 1], [1, 0]]
    expanded = flowtype.expand(network)
    assert (expanded.edge_names[:2], expanded.unit) == (("east", None), "Gbit/s")
    assert expanded.vertex_attribute("kind")[:3] == [1, None, None]


def test_arrays_have_no_details():
    network = Network.from_arrays([0], [1], [1])
    assert (network.edge_names, network.unit, edge_geometries(network)) == (None, None, {})


def test_terminals_by_attribute():
    graph = nx.DiGraph([("a", "t"), ("b", "t"), ("c", "t"), ("kv=220", "t")])
    nx.set_edge_attributes(graph, 1, "capacity")
    nx.set_node_attributes(graph, {"a": 380.0, "b": [220, 380], "c": 220}, "kv")
    assert list(flowtype.max_flow(graph, "kv=380", "t").sources) == ["a", "b"]
    assert list(flowtype.max_flow(graph, ["c", "KV = 380"], "t").sources) == ["c", "a", "b"]
    assert list(flowtype.max_flow(graph, "kv=220", "t").sources) == ["kv=220"]
    with pytest.raises(InputError, match="no vertex has '110' as its 'kv'; the values are '380'"):
        flowtype.max_flow(graph, "kv=110", "t")
    with pytest.raises(InputError, match="no vertex has the attribute 'volts'; they have 'kv'"):
        flowtype.max_flow(graph, "volts=110", "t")


@pytest.mark.parametrize(("title", "value"), [("L2", 1), ("id:e0", 3), ("e0", 1), ("s-t", 3)])
def test_files_and_frames_name_edges_alike(title, value, tmp_path):
    (path := tmp_path / "net.csv").write_text(TABLE)
    found = run_json("scenarios", path, "-", stdin=f"{title}\n0")
    assert found["mean"] == value
    frame = pytest.importorskip("pandas").DataFrame({title: [0]})
    assert flowtype.Plan(read(TABLE)).max_flow_values("s", "t", frame).tolist() == [value]


def test_a_position_that_is_also_a_name_gets_a_note(tmp_path):
    (path := tmp_path / "net.csv").write_text(TABLE)
    assert "write id:e0" in run("scenarios", path, "-", stdin="e0\n0").stderr
