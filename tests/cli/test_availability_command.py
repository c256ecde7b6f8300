import csv
import re
from pathlib import Path

from running import run, run_json

import flowtype

CABLES = "from,to,capacity,duct\ns,t,4,north\ns,t,4,north\ns,t,4,south\n"


def test_the_report_and_its_files(tmp_path):
    (path := tmp_path / "cables.csv").write_text(CABLES)
    asked = "availability", path, "--failure-rate", "1e-7", "--demand", "4"
    outputs = "-o", tmp_path / "causes.csv", "--plot", tmp_path / "map.html"
    report = run(*asked, "--group-failure-rate", "duct=1e-9", "--check", *outputs).stdout
    assert ": 99.999999999999990%" in report and "group duct=north, group duct=south" in report
    assert "OR-Tools confirms 4 causes" in report
    rows = list(csv.DictReader((tmp_path / "causes.csv").read_text().splitlines()))
    assert (len(rows), rows[0]["edges"]) == (4, "0; 1; 2")
    failures = flowtype.RandomFailures(1e-7, 0.0)
    found = flowtype.Plan(flowtype.read(path)).availability(failures, demand=4)
    printed = run_json(*asked)
    assert found.to_dict() | {"notes": []} == printed | {"notes": []}
    assert "--failure-rate" in run("availability", path, status=2).stderr


def test_scenarios_say_when_shortfalls_are_too_rare():
    done = run("scenarios", "-", "--failure-rate", "1e-4", "--samples", "20000", stdin=CABLES)
    assert "`flowtype availability`" in done.stderr and "mostly luck" in done.stdout
    done = run("scenarios", "-", "--failure-rate", "1e-4", "--demand", "4", stdin=CABLES)
    assert "100.00%" not in done.stdout and "the chance is above 99.96%" in done.stdout
    common = run("scenarios", "-", "--failure-rate", "0.1", stdin=CABLES)
    assert "availability" not in common.stderr and "luck" not in common.stdout


def test_certain_outcomes(tmp_path):
    (path := tmp_path / "cables.csv").write_text(CABLES)
    assert ": 100%\n" in run("availability", path, "--failure-rate", "0").stdout
    assert ": 0%\n" in run("availability", path, "--failure-rate", "0.1", "--demand", "13").stdout


def test_a_low_availability_claims_no_digits_that_are_not_proved():
    valley = Path(__file__).parents[2] / "data" / "valley.csv"
    asked = "availability", valley, "--undirected", "-s", "Reservoir", "-t", "Town"
    headline = run(*asked, "--failure-rate", 0.5).stdout.splitlines()[0]
    low, high = map(float, re.search(r"between (.*)% and (.*)%", headline).groups())
    exact = run_json(*asked, "--failure-rate", 0.5, "--tolerance", 0)["unavailability"]
    assert low <= round(100 * (1 - exact), 2) <= high
    assert "intact network" in run(*asked, "--failure-rate", 0.01, "--demand", 500).stdout
    assert "as in 0.001" in run(*asked, "--failure-rate", "1/1000", status=2).stderr
