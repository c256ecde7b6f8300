import csv

import pytest
from running import run, run_json

import flowtype

CABLES = "from,to,capacity,duct,km\na,b,3,north,4\nb,c,3,north,5\nc,a,1,south,6\nc,d,3,east,\n"
ROUTES = "from,to,capacity,duct,km\nb,a,3,west,7\nc,a,3,west,2\nb,c,3,far,30\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cables.csv").write_text(CABLES)
    (tmp_path / "routes.csv").write_text(ROUTES)
    return tmp_path


def test_candidates_for_all_pairs(files):
    asked = "upgrade cables.csv --undirected --candidates routes.csv --price km --demand 3"
    asked = [*asked.split(), "--all-pairs", "--survive", "1", "--fail", "duct", "--check"]
    report = run(*asked, "--save", "new.gml", "-o", "buy.csv", "--plot", "map.svg").stdout
    assert "every two of 4 vertices, after any 1 failure of groups by duct: 9" in report
    assert "without a -- b" in report and "Left uncovered (1 failure" in report
    assert flowtype.read("new.gml").edge_attribute("duct")[4:] == ["west", "west"]
    rows = list(csv.DictReader((files / "buy.csv").read_text().splitlines()))
    assert [(row["cost"], row["is_new"]) for row in rows] == [("7", "1"), ("2", "1")]
    assert "2 purchases for 9" in (files / "map.svg").read_text()
    printed = run_json(*asked)
    network, routes = (flowtype.read(f"{x}.csv", directed=False) for x in ("cables", "routes"))
    found = flowtype.Plan(network).upgrade(
        demand=3, among=network.names, candidates=routes, price="km", survive=1, fail="duct"
    )
    assert found.to_dict()["purchases"] == printed["purchases"]
    assert printed["uncovered"] == [{"edges": [3], "vertices": []}]
    assert found.to_pandas()["amount"].tolist() == [3, 3]


def test_candidates_follow_an_undirected_network(files):
    flowtype.write(flowtype.read("cables.csv", directed=False), "cables.gml")
    asked = "upgrade cables.gml -s a -t c --demand 7 --candidates routes.csv --price km"
    assert run_json(*asked.split())["built"] == [1]


def test_widening_and_refusals(files):
    asked = ["upgrade", "cables.csv", "--undirected", "-s", "a", "--unit-cost", "km"]
    done = run(*asked, "-t", "c", "--demand", "6", "--plot", "map.html")
    assert "widen  c -- a" in done.stdout and "1 edge without 'km' cannot grow" in done.stderr
    assert "Nothing need be bought" in run(*asked, "-t", "c", "--demand", "4").stdout
    assert "cut to blame is c -- d" in run(*asked, "-t", "d", "--demand", "4", status=3).stderr
    assert "--demand X" in run(*asked, "-t", "d", status=2).stderr
    over = "-t", "c", "--demand", "6", "--candidates", "routes.csv", "-o", "routes.csv"
    assert "is an input" in run(*asked, *over, status=2).stderr


def test_candidates_take_the_named_capacity(files):
    (files / "rated.csv").write_text("from,to,gbps\na,b,3\nb,c,3\n")
    (files / "offers.csv").write_text("from,to,gbps,capacity,cost\na,c,2,99,5\na,c,4,1,7\n")
    asked = "upgrade rated.csv --capacity gbps --candidates offers.csv -s a -t c --demand 6"
    assert run_json(*asked.split())["cost"] == 7


def test_a_saved_upgrade_warns_of_the_options_that_it_has_built_in(files):
    (files / "grid.csv").write_text("from,to,Peak Rating,km\na,b,3,4\n")
    (files / "loads.csv").write_text("id,demand\na,-99\nb,2\n")
    rating, scale = ("--capacity", "peak rating"), ("--demand-scale", 3)
    asked = "grid.csv", "--nodes", "loads.csv", *rating, *scale, "--unit-cost", "km"
    assert "saved" not in run("upgrade", *asked, "--save", "new.gml").stderr
    plain = run("maxflow", "new.gml")
    assert "6 of 6 served" in plain.stdout and not plain.stderr
    assert "without any upgrade or edit" in run("maxflow", "new.gml", *rating).stderr
    assert "any earlier --demand-scale" in run("maxflow", "new.gml", *scale).stderr


def test_a_saved_networks_attributes_are_on_offer(files):
    flowtype.write(flowtype.read("cables.csv"), "new.gml")
    found = run_json("info", "new.gml", "--capacity", "km", "--default-capacity", 1)
    assert found["edge_attributes"].items() >= {"duct": None, "km": "capacity"}.items()
    refused = run("maxflow", "new.gml", "--capacity", "speed", status=2)
    assert "numeric attributes: 'capacity', 'km'" in refused.stderr


def test_widening_an_edge_that_is_out_of_service_is_noted():
    lines = "from,to,capacity,in_service,km\ns,t,10,1,{}\ns,t,100,0,2\n"
    asked = "upgrade", "-", "--demand", 50, "--unit-cost", "km"
    assert "widens 1 edge from the capacity 0" in run(*asked, stdin=lines.format(9)).stderr
    assert "widens" not in run(*asked, stdin=lines.format(1)).stderr
