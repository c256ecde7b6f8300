"""The commands that type components and check a design."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
from components import pipe
from flowtype_cli.app import app
from typer.testing import CliRunner

from flowtype import Typing

PARTS = Path(__file__).parents[2] / "data" / "components"
MAINS = "--link west=low_main --link east=high_main"


def run(line, status=0, stdin=None):
    result = CliRunner().invoke(app, shlex.split(line), stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


@pytest.fixture(autouse=True)
def saved_parts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for part in PARTS.iterdir():
        shutil.copy(part, tmp_path)
        run(f"typing {part.name} --save {part.stem}.json")


def test_json_is_the_saved_form():
    Path("net.csv").write_text("from,to,capacity\na1,x,5\na2,y,4\nx,a3,3\ny,a4,6\nx,y,2\n")
    output = run("typing net.csv --directed -i a1 -i a2 -o a3 -o a4 --json --save net.json")
    assert output == Path("net.json").read_text()
    assert {"ports": ["a1", "a4"], "low": -4, "high": 3} in json.loads(output)["intervals"]


def test_the_table():
    assert run("typing intake.gml -i wells -o raw2 --method ks").splitlines() == [
        "Typing: input wells; output raw2",
        "  low  high  inflow minus outflow at",
        "    0    25  wells",
        "  -25     0  raw2",
        "    0     0  wells, raw2",
        "It carries from 0 to 25 in all.",
        "Typed by the method ks.",
    ]


def test_a_long_table_is_cut_short():
    line = "connect works.json town.json"
    assert "... and 192 larger subsets; --all prints them" in run(line)
    assert len(run(f"{line} --all").splitlines()) == 255 + 3


def test_an_infeasible_component_says_why():
    output = run("typing town.gml -i low_main -o homes -o hospital", 3)
    assert "at least 40 must leave" in output
    assert "centre -> hill" in output


def test_a_mismatch_fails_the_check_and_writes_nothing():
    output = run(f"connect works.json town.json {MAINS} --save design.json", 1)
    assert "east is in [10, 30], but the inflow at high_main is in [35, 45]" in output
    assert not Path("design.json").exists()
    assert "cannot close east" in run("connect works.json --close east", 1)


def test_a_design_through_a_pipe():
    supply = run("connect intake.json works_crossed.json -l raw1=feed1 -l raw2=feed2 --json")
    run(f"connect - town.json {MAINS} --close wells --rename river=in --save d.json", stdin=supply)
    design = Typing.load("d.json")
    assert (design.inputs, design["in"]) == (("in",), (70, 70))


def test_feedback_and_two_copies():
    assert "input feed2; output west" in run("connect works.json --link east=feed1")
    copies = "connect works.json works.json --link west=feed1"
    assert "two ports would be named 'feed2'" in run(copies, 2)
    assert "outputs east, b_west, b_east" in run(f"{copies} --prefix b_")


def test_covers_gives_flows_that_admits_confirms():
    assert "can replace" in run("covers works_crossed.json works.json")
    output = run("covers works.json works_crossed.json", 1)
    flows = output.split("which admits ")[1].split(":")[0].replace(",", "")
    run(f"admits works_crossed.json {flows}")
    assert "outside [10, 55]" in run(f"admits works.json {flows}", 1)


def test_ports_with_awkward_names():
    pipe(7, "a=b", 0.3).save("odd.json")
    run("admits odd.json 7=0.3 a=b=3/10")
    assert "no inputs; no outputs" in run("connect odd.json --link a=b=7")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("typing works.gml -i fed1 -o west", "did you mean 'feed1'"),
        ("typing works.gml -i west -o west", "named as a port twice"),
        ("typing town.gml --method quick", "'quick' is unknown"),
        ("typing works.gml --undirected --unit", "name them with -i and -o"),
        ("typing works.gml --save works.txt", "end its name in .json"),
        ("connect works.json --save works.json", "is an input"),
        ("connect works.json town.json --link west", "takes the form A=B"),
        ("connect works.json town.json --link west=main", "no port is named 'main'"),
        ("connect works.json town.json -l west=low_main -l west=high_main", "given twice"),
        ("connect works.json --prefix b_", "use --rename"),
        ("covers works.json town.json", "different ports"),
        ("covers works.json works.gml", "works.gml: it is not a saved typing"),
        ("covers works.json absent.json", "absent.json: cannot read it"),
        ("admits works.json feed1=lots", "lots is not a number"),
        ("admits works.json feed1=inf", "one finite number"),
    ],
)
def test_bad_input(line, message):
    assert message in run(line, 2)
