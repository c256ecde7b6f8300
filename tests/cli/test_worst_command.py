"""`flowtype worst`."""

from pathlib import Path

import pytest
from running import run, run_json

NET = Path(__file__).parents[2] / "data" / "net.gml"
DUCTS = "from,to,capacity,duct\ns,a,5,north\ns,b,4,north;deep\na,t,6,\nb,t,9,deep\ns,t,1,\n"


def test_json_has_a_set_for_each_number_of_failures():
    found = run_json("worst", NET, "-k", 4, "--check")
    assert [(s["failures"], s["value"], s["loss"], len(s["edges"])) for s in found["sets"]] == [
        (0, 135, 0, 0),
        (1, 85, 50, 1),
        (2, 55, 80, 2),
        (3, 0, 135, 3),
        (4, 0, 135, 3),
    ]
    assert found["proven"] and found["method"] == "ks" and "OR-Tools" in found["check"]


def test_groups_and_protection():
    options = "worst", "-", "--directed", "--fail", "duct", "-k", 2
    found = run_json(*options, stdin=DUCTS)["sets"][2]
    assert (found["value"], found["groups"], len(found["edges"])) == (1, ["north"], 2)
    report = run(*options, "--protect", "north", stdin=DUCTS).stdout
    assert "deep" in report and "north" not in report and "do no more harm" in report


def test_an_edge_is_protected_as_the_report_shows_it():
    found = run_json("worst", NET, "-k", 1, "--protect", "Ferrygate -- Market Cross")
    assert found["sets"][1]["value"] == 90


def test_an_unproven_set_is_not_called_the_worst():
    done = run("worst", NET, "--method", "reroute", "--time-limit", "1e-9")
    assert "Not proven" in done.stdout and "bound" in done.stdout
    assert "worst" not in done.stdout.lower() and "--time-limit" in done.stderr


def test_harmless_failures_are_said_to_be():
    table = "from,to,capacity\ns,t,5\n"
    assert "No failure of vertices" in run("worst", "-", "--fail", "vertices", stdin=table).stdout


def test_infeasible_and_unbounded_values_in_json():
    table = "from,to,capacity,lower\ns,a,9,2\na,t,3,0\n"
    assert run_json("worst", "-", "-k", 1, "--directed", stdin=table)["sets"][1]["value"] is None
    table = "from,to,capacity\ns,t,inf\ns,t,2\n"
    sets = run_json("worst", "-", "-k", 1, "--directed", stdin=table)["sets"]
    assert [(s["value"], s["loss"]) for s in sets] == [("inf", 0), (2, "inf")]


@pytest.mark.parametrize("capacity", ["7", "inf"])
def test_the_picture_marks_the_failures(tmp_path, capacity):
    table = f"from,to,capacity\ns,a,{capacity}\na,t,{capacity}\ns,t,2\n"
    run("worst", "-", "-k", 1, "--directed", "--plot", tmp_path / "worst.svg", stdin=table)
    assert "failed" in (tmp_path / "worst.svg").read_text().lower()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--fail", "nodes"], "--fail takes edges, vertices"),
        (["--time-limit", "-1"], "--time-limit takes a positive"),
        (["-k", "101"], "from 0 to 100"),
        (["--protect", "Nowhere"], "no edge 'Nowhere'"),
        (["--fail", "capacity", "--method", "ks"], "--method auto"),
    ],
)
def test_bad_options_name_the_way_out(options, message):
    assert message in run("worst", NET, *options, status=2).stderr


def test_the_table_has_a_row_for_each_number_of_failures(tmp_path):
    found = run_json("worst", NET, "-k", 2, "-o", tmp_path / "worst.csv")
    rows = [line.split(",")[:2] for line in (tmp_path / "worst.csv").read_text().splitlines()]
    assert rows[1:] == [[str(own["failures"]), str(own["value"])] for own in found["sets"]]
