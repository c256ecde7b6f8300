"""Vertices and groups in `whatif`, and rates in `scenarios`."""

import json

import numpy as np
import pytest
from running import run, run_json

import flowtype

CABLES = """from,to,capacity,down,duct
s,a,5,0.1,north
a,t,5,0.2,north;=deep
s,t,2,0,=deep
s,t,1,0,
"""
FORCED = "from,to,capacity,lower\ns,t,5,2\ns,t,1,0"


@pytest.fixture
def cables(tmp_path):
    (tmp_path / "cables.csv").write_text(CABLES)
    (tmp_path / "nodes.csv").write_text("id,x,y,down\ns,0,0,0\na,1,1,0.5\nt,2,0,0")
    return tmp_path / "cables.csv", "--nodes", tmp_path / "nodes.csv"


def rows(text):
    return [line.split() for line in text.splitlines() if line.startswith("  ")]


def test_vertices_are_ranked_without_the_terminals(cables):
    text = run("whatif", *cables, "--fail", "vertices", "--check").stdout
    assert rows(text)[1:] == [["a", "5", "3"]]
    assert "Not ranked: s and t" in text and "each vertex's failure" in text
    found = run_json("whatif", *cables, "--fail", "vertices")["vertices"]
    assert {row["vertex"]: row["without"] for row in found} == {"s": 0, "a": 3, "t": 0}


def test_groups_in_every_output(cables, tmp_path):
    command = "whatif", *cables, "--fail", "duct"
    text = run(*command, "--check", "-o", tmp_path / "a.csv", "--plot", tmp_path / "a.svg").stdout
    assert rows(text)[1:] == [["=deep", "2", "7", "1"], ["north", "2", "5", "3"]]
    written = (tmp_path / "a.csv").read_text().split()
    assert written == ["group,size,without,loss", "north,2,3,5", "'=deep,2,1,7"]
    assert "=deep: -7" in (tmp_path / "a.svg").read_text("utf-8")
    answer = run_json(*command, "-o", tmp_path / "a.json")
    assert "these columns were not used: 'down'" in answer["notes"]
    assert answer == json.loads((tmp_path / "a.json").read_text())
    run(*command, "-o", tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert [feature["properties"]["loss"] for feature in features] == [5, 7, 7, 0]
    run(*command, "-o", tmp_path / "a.gml")
    assert flowtype.read(tmp_path / "a.gml").edge_attribute("without") == [3, 1, 1, 8]
    assert "the edges have" in run("whatif", *cables, "--fail", "dcut", status=2).stderr


def test_the_command_gives_what_the_library_does(cables):
    options = "--failure-rate down --vertex-failure-rate down --group-failure-rate duct=1% --check"
    answer = run_json("scenarios", *cables, *options.split())
    draws = flowtype.RandomFailures("down", "down", {"duct": 0.01})
    found = flowtype.Plan(flowtype.read(cables[0], nodes=cables[2])).scenarios(None, None, draws)
    assert (answer["target"], answer["shortfall"]) == (8, found.shortfall)
    assert not [note for note in answer["notes"] if "not used" in note]
    low, high = answer["shortfall_interval"]
    assert low < 5 * (1 - 0.9 * 0.8 * 0.5 * 0.99**2) + 2 * 0.01 < high
    names = [one[one["kind"]] for one in answer["blame"]]
    assert names == [one.name for one in found.blame()] == ["a", 1, 0, "duct==deep", "duct=north"]
    text = run("scenarios", *cables, *options.split(), "--top", 1).stdout
    assert rows(text)[-1][:3] == ["vertex", "a", "0.5"] and "Checked: OR-Tools" in text
    assert "blame" not in run_json("scenarios", *cables, *options.split(), "--top", 0)


def test_lower_bounds_stay_only_under_a_lone_number():
    command = "scenarios", "-", "--failure-rate", 0.3, "--samples", 300, "--check"
    down = np.random.default_rng(0).random((300, 2)) < 0.3
    lone = run_json(*command, stdin=FORCED)
    assert lone["infeasible"] == down[:, 0].sum()
    assert lone["shortfall"] == pytest.approx(np.where(down[:, 0], 6, down[:, 1]).mean())
    assert [one["edge"] for one in lone["blame"]] == [0, 1]
    other = run_json(*command, "--vertex-failure-rate", 0, stdin=FORCED)
    assert (other["infeasible"], other["min"]) == (0, 0)


@pytest.mark.parametrize("more", [[], ["--vertex-failure-rate", 0]])
def test_an_unbounded_network_has_a_shortfall_only_below_a_demand(more):
    command = "scenarios", "-", "--failure-rate", 0.5, "--samples", 400, "--check", *more
    text = "from,to,capacity\ns,t,inf\ns,t,1"
    assert "shortfall" not in run_json(*command, stdin=text)
    answer = run_json(*command, "--demand", 3, stdin=text)
    assert answer["shortfall"] == pytest.approx(1.25, abs=0.2) and answer["mean"] == "inf"


def test_a_table_is_checked_too(tmp_path):
    (tmp_path / "net.csv").write_text(FORCED)
    table = "name,e0\nfirst,inf\n" + "".join(f"r{i},{i / 4}\n" for i in range(300))
    answer = run_json("scenarios", tmp_path / "net.csv", "-", "--check", stdin=table)
    assert "OR-Tools finds the same" in answer["check"] and answer["infeasible"] == 8


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--failure-rate capacity", "from 0 to 1"),
        ("--failure-rate dwn", "down"),
        ("--vertex-failure-rate 101%", "from 0 to 1"),
        ("--group-failure-rate duct", "duct=0.01"),
        ("--group-failure-rate duct=often", "often"),
        ("--group-failure-rate pipe=0.1", "duct"),
        ("--group-failure-rate duct=0.1 --group-failure-rate Duct=0.2", "two rates"),
        ("cases.csv --vertex-failure-rate 0.1", "give no CSV"),
    ],
)
def test_bad_rates(cables, options, words):
    assert words in run("scenarios", *cables, *options.split(), status=2).stderr
