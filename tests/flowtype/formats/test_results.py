"""Results as tables, GeoJSON, GML and data frames, with the network's own names and unit."""

import csv
import io
import json
import math
import subprocess
import sys

import networkx as nx
import pytest
from running import run, run_json

import flowtype
from flowtype import FlowtypeError, InputError, Network

BEND = [[8.5, 47.3], [8.55, 47.35], [8.6, 47.3]]


def town():
    """Two lines of 2 and 1 bring the town 3 of 5. The first is drawn from head to tail."""
    graph = nx.MultiDiGraph(unit="MW", crs="EPSG:4326")
    graph.add_node("plant", x=8.5, y=47.3, load=-9)
    graph.add_node("yard", x=8.6, y=47.3, load=0)
    graph.add_node("town", x=8.7, y=47.4, load=5)
    graph.add_edge("plant", "yard", capacity=2, name='=L "1"', geometry=BEND[::-1])
    graph.add_edge("plant", "yard", capacity=1, name="L2")
    graph.add_edge("yard", "town", capacity=math.inf)
    return Network.from_networkx(graph, demands="load")


@pytest.fixture
def file(tmp_path):
    flowtype.write(town(), tmp_path / "town.gml")
    return tmp_path / "town.gml"


def rows(path):
    return list(csv.reader(io.StringIO(path.read_text())))


def test_gml_keeps_names_and_the_unit(file):
    network = flowtype.read(file)
    assert (list(network.edge_names), network.unit) == (['=L "1"', "L2", None], "MW")
    flowtype.write(town(), stream := io.StringIO())
    assert stream.getvalue() == file.read_text()


def test_a_flow_as_gml_is_the_same_problem(tmp_path):
    flowtype.write_result(flowtype.max_flow(town()), tmp_path / "flow.gml")
    network = flowtype.read(tmp_path / "flow.gml")
    assert network.edge_attribute("flow") == [2, 1, 3]
    assert flowtype.max_flow(network).unserved.tolist() == [0, 0, 2]


def test_names_and_the_unit_are_the_last_columns(file, tmp_path):
    run("maxflow", file, "--flows", tmp_path / "a.csv", "--served", tmp_path / "b.csv")
    assert rows(tmp_path / "a.csv") == [
        ["edge", "tail", "head", "capacity", "flow", "cut", "name", "unit"],
        ["0", "plant", "yard", "2", "2", "1", '\'=L "1"', "MW"],
        ["1", "plant", "yard", "1", "1", "1", "L2", "MW"],
        ["2", "yard", "town", "inf", "3", "0", "", "MW"],
    ]
    assert rows(tmp_path / "b.csv")[::3] == [
        ["vertex", "supplied", "served", "supply", "demand", "unserved", "unit"],
        ["town", "0", "3", "0", "5", "2", "MW"],
    ]
    same = ["--flows", tmp_path / "c.csv", "--served", tmp_path / "c.csv"]
    assert "two names" in run("maxflow", file, *same, status=2).stderr


def test_reports_have_names_and_the_unit(file):
    report = run("maxflow", file).stdout
    assert "3 of 5 MW served" in report
    assert " L2 (plant -> yard) 1 MW " in " ".join(report.split())
    assert "loss (MW)" in run("whatif", file).stdout
    sampled = ["scenarios", file, "--failure-rate", 0.1, "--samples", 5]
    assert run(*sampled).stdout.startswith("Maximum flow (MW)")
    assert run_json(*sampled)["unit"] == "MW"
    document = run_json("maxflow", file)
    assert (document["unit"], document["cut"][1]["name"]) == ("MW", "L2")
    assert [edge["name"] for edge in run_json("whatif", file)["edges"]] == ['=L "1"', "L2", None]


def test_twins_of_one_name_are_told_apart():
    report = run(
        "maxflow",
        "-",
        "-s",
        "a",
        "-t",
        "b",
        stdin="from,to,capacity,name\n" + "a,b,1,High St\n" * 2,
    )
    assert "High St (a -> b, e0)" in report.stdout
    assert "High St (a -> b, e1)" in report.stdout


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "gml", "csv.gz"])
def test_the_library_writes_what_the_commands_write(format, file, tmp_path):
    what_if = flowtype.Plan(flowtype.read(file)).what_if()
    ours, theirs = tmp_path / f"ours.{format}", tmp_path / f"theirs.{format}"
    result = flowtype.max_flow(flowtype.read(file))
    for answer, command in (result, ["maxflow", "--flows"]), (what_if, ["whatif", "--output"]):
        flowtype.write_result(answer, ours)
        run(*command, theirs, file)
        assert ours.read_bytes() == theirs.read_bytes()


def test_geojson_follows_each_edges_own_line(tmp_path):
    result, path = flowtype.max_flow(town()), tmp_path / "flow.geojson"
    assert flowtype.write_result(result, path) == []
    document = json.loads(path.read_text())
    assert (document["type"], document["version"], document["value"]) == ("FeatureCollection", 1, 3)
    bent, straight, _ = document["features"]
    assert bent["geometry"] == {"type": "LineString", "coordinates": BEND}
    assert straight["geometry"]["coordinates"] == BEND[::2]
    assert (straight["properties"]["name"], straight["properties"]["flow"]) == ("L2", 1)
    again = flowtype.read(path)
    assert flowtype.max_flow(again, "plant", "town").value == 3
    assert (list(again.edge_names)[:2], again.unit) == (['=L "1"', "L2"], "MW")

    flowtype.write_result(result, path, by="vertices")
    last = json.loads(path.read_text())["features"][-1]
    assert last["geometry"] == {"type": "Point", "coordinates": [8.7, 47.4]}
    assert last["properties"]["unserved"] == 2


@pytest.mark.parametrize("directed", [True, False, [True, False]])
def test_geojson_keeps_directions(tmp_path, directed):
    network = Network.from_arrays([0, 2], [1, 1], [4, 3], directed, [(0, 0), (1, 0), (2, 1)])
    flowtype.write_result(flowtype.max_flow(network, 0, 2), tmp_path / "a.geojson")
    assert flowtype.read(tmp_path / "a.geojson").two_way.tolist() == network.two_way.tolist()


def test_geojson_without_good_coordinates(tmp_path):
    def written(positions):
        network = Network.from_arrays([0, 1], [1, 2], [4, 3], positions=positions)
        return flowtype.write_result(flowtype.Plan(network).what_if(0, 2), tmp_path / "a.geojson")

    with pytest.raises(InputError, match="needs coordinates"):
        written(None)
    assert not list(tmp_path.iterdir())
    missing, projected = written([(0, 0), (5000, 0), (math.nan, math.nan)])
    assert "no geometry for 1 edge" in missing
    assert "coordinate system" in projected
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert [feature["geometry"] is None for feature in features] == [False, True]


def test_data_frames():
    what_if = flowtype.Plan(town()).what_if()
    edges, vertices = what_if.result.to_pandas(), what_if.result.to_pandas("vertices")
    assert list(edges) == ["edge", "tail", "head", "capacity", "flow", "cut", "name"]
    assert edges.set_index("name").flow["L2"] == 1
    assert edges.attrs == {"unit": "MW"}
    assert vertices.set_index("vertex").unserved.to_dict() == {"plant": 0, "yard": 0, "town": 2}
    assert what_if.to_pandas().loss.tolist() == [2, 1, 3]
    assert what_if.to_pandas("vertices").loss.tolist() == [3, 3, 3]


def test_any_vertex_name_can_be_written(tmp_path):
    graph = nx.grid_2d_graph(1, 2)
    nx.set_edge_attributes(graph, 1, "capacity")
    flowtype.write_result(flowtype.max_flow(graph, (0, 0), (0, 1)), tmp_path / "a.csv")
    assert rows(tmp_path / "a.csv")[1][1:3] == ["(0, 0)", "(0, 1)"]


def test_bad_calls(tmp_path, monkeypatch):
    result = flowtype.max_flow(town())
    with pytest.raises(InputError, match=r"flowtype\.write"):
        flowtype.write_result(town(), tmp_path / "a.csv")
    with pytest.raises(InputError, match=r"\.geojson"):
        flowtype.write_result(result, tmp_path / "a.shp")
    with pytest.raises(InputError, match='"edges" or "vertices"'):
        result.to_pandas("nodes")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(FlowtypeError, match="pip install pandas"):
        result.to_pandas()


def test_pandas_is_not_imported_until_needed():
    code = "import sys, flowtype_cli; sys.exit(bool({'pandas', 'bokeh'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
