"""What the commands write and print, beside what the library gives."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from running import run, run_json

import flowtype
from flowtype import RandomFailures

DATA = Path(__file__).parents[2] / "data"
EDGES = "from,to,capacity,duct\ns,a,4,north\na,t,3.5,south\ns,t,1,north\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DATA / "net.gml", ".")
    shutil.copy(DATA / "scenarios.csv", "cases.csv")
    Path("edges.csv").write_text(EDGES)
    Path("n.csv").write_text("id,x,y\ns,0,0\na,1,1\nt,2,0\n")


@pytest.mark.parametrize(
    "line",
    [
        "pairs edges.csv --nodes n.csv -o n.csv",
        "pairs edges.csv -o ./edges.csv",
        "maxflow edges.csv --nodes n.csv --served link.csv",
        "whatif edges.csv --nodes n.csv -o n.csv",
        "scenarios net.gml cases.csv -o cases.csv",
        "expand net.gml -o net.gml",
        "worst net.svg --format gml --plot net.svg",
        "maxflow net.svg --format gml --plot net.svg",
        "reassemble net.gml --tree tree.svg --plot tree.svg",
        "connect typing.json --save typing.json",
        "maxflow edges.csv --served nodes.csv",  # it is read for its coordinates
    ],
)
def test_no_output_replaces_an_input(line):
    Path("link.csv").symlink_to("n.csv")
    shutil.copy("net.gml", "net.svg")
    shutil.copy("n.csv", "nodes.csv")
    Path("tree.svg").write_text(run("reassemble", "net.gml", "--json").stdout)
    run("typing", "edges.csv", "--save", "typing.json")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "is an input" in run(*line.split(), status=2).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


QUESTIONS = {
    "maxflow": lambda plan: plan.max_flow(),
    "whatif": lambda plan: plan.what_if(),
    "whatif --fail vertices": lambda plan: plan.what_if().losses("vertices"),
    "worst": lambda plan: plan.worst(),
    "pairs": lambda plan: plan.all_pairs(),
    "scenarios cases.csv": lambda plan: plan.scenarios(
        None, None, flowtype.read_scenarios("cases.csv", plan.network)
    ),
    "scenarios --failure-rate 0.02": lambda plan: plan.scenarios(
        None, None, RandomFailures(0.02, keep_bounds=True)
    ),
    "scenarios --vertex-failure-rate 0.1 --demand 9": lambda plan: plan.scenarios(
        None, None, RandomFailures(vertices=0.1), demand=9
    ),
}


@pytest.mark.parametrize("line", QUESTIONS)
def test_the_library_gives_what_a_command_does(line):
    command, *options = line.split()
    found = QUESTIONS[line](flowtype.Plan(flowtype.read("net.gml")))
    assert found.to_dict() == run_json(command, "net.gml", *options)
    for name in ("out.csv", "out.json"):
        assert flowtype.write_result(found, name) == []
    frame, written = found.to_pandas(), pd.read_csv("out.csv")
    if command == "pairs":
        written = written.set_index("source").fillna(0)
    assert list(frame.columns) == list(written.columns)
    numbers = frame.select_dtypes("number").columns
    assert frame[numbers].to_numpy().tolist() == written[numbers].to_numpy().tolist()
    document = json.loads(Path("out.json").read_text())
    assert document["method"] == found.to_dict()["method"]


def test_a_result_without_places_is_no_map():
    worst = flowtype.Plan(flowtype.read("net.gml")).worst()
    with pytest.raises(flowtype.InputError, match=r"\.csv"):
        flowtype.write_result(worst, "out.gml")
    with pytest.raises(flowtype.InputError, match="one table"):
        flowtype.write_result(worst, "out.csv", by="vertices")


def test_a_narrow_terminal_breaks_no_number(monkeypatch):
    Path("long.csv").write_text(f"from,to,capacity\n{'north ' * 9}s,{'far ' * 9}t,1234567.891")
    whole = run("whatif", "long.csv").stdout
    monkeypatch.setenv("COLUMNS", "80")
    narrow = run("whatif", "long.csv").stdout
    assert sorted(narrow.split()) == sorted(whole.split())
    assert max(len(line) for line in narrow.splitlines() if line.startswith(" ")) <= 80


@pytest.mark.parametrize(
    ("asked", "title"),
    [("whatif", "cut off"), ("upgrade --unit-cost 1 --survive 1", "needed")],
)
def test_many_figures_or_two_long_texts_fit_the_terminal(asked, title, monkeypatch, tmp_path):
    rows = [f"The {age} main from the hill,Reservoir,Town,1234567.1234" for age in ("old", "new")]
    (pipes := tmp_path / "pipes.csv").write_text("\n".join(["name,from,to,capacity (GPM)", *rows]))
    (places := tmp_path / "places.csv").write_text("id,demand\nReservoir,-9999999\nTown,9999999\n")
    monkeypatch.setenv("COLUMNS", "80")
    report = run(*asked.split(), pipes, "--nodes", places).stdout
    table = [line for line in report.splitlines() if line.startswith("  ")]
    assert title in report and max(map(len, table)) <= 80


def test_a_typing_and_a_files_facts_are_dictionaries_too():
    typing = flowtype.principal_typing(flowtype.read("net.gml"))
    assert typing.to_dict() == run_json("typing", "net.gml")
    assert flowtype.info("net.gml").to_dict() == run_json("info", "net.gml")


def test_a_wrong_option_of_a_results_json_is_refused_by_name():
    plan, ends = flowtype.Plan(flowtype.read("net.gml")), ("Highmere", "Eastport")
    result, pairs = plan.max_flow(*ends), plan.all_pairs()
    with pytest.raises(TypeError, match="no option top=; it takes paths= and max_cuts="):
        result.to_dict(top=3)
    with pytest.raises(TypeError, match="no option top=; leave it out"):
        plan.worst(*ends, k=1).to_dict(top=3)
    with pytest.raises(TypeError, match="no option per="):
        flowtype.write_result(result, "flows.csv", per="vertices")
    assert not Path("flows.csv").exists()
    for count in (-1, 1.5, "3"):
        with pytest.raises(flowtype.InputError, match="max_cuts= takes a whole number"):
            result.to_dict(max_cuts=count)
        with pytest.raises(flowtype.InputError, match="top= takes a whole number"):
            pairs.to_dict(top=count)


def test_a_huge_limit_on_the_cuts_lists_them_all():
    result = flowtype.max_flow(flowtype.read("net.gml"))
    assert result.to_dict(max_cuts=10**30) == run_json("maxflow", "net.gml", "--all-cuts")
    huge = run("maxflow", "net.gml", "--max-cuts", 10**30)
    assert huge.stdout == run("maxflow", "net.gml", "--all-cuts").stdout


def test_maxflow_takes_the_output_option_that_the_others_do():
    run("maxflow", "net.gml", "-o", "a.csv")
    run("maxflow", "net.gml", "--flows", "b.csv")
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
