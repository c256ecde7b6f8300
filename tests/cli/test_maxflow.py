"""`maxflow` and `whatif`, and what all commands share."""

import csv
import gzip
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from flowtype_cli import console
from running import run, run_json
from samples import SAMPLES

import flowtype

NET = Path(__file__).parents[2] / "data" / "net.gml"


def test_the_answer_agrees_with_networkx():
    answer = run_json("maxflow", NET, "-s", "tarnfoot", "-t", "id:28")
    graph = nx.read_gml(NET)
    assert answer["value"] == nx.maximum_flow_value(graph, "Tarnfoot", *answer["sinks"])
    assert (answer["method"], answer["planar"]) == ("ks", True)
    assert answer["alpha"] <= 2 * answer["k"]
    graph.remove_edges_from((edge["tail"], edge["head"]) for edge in answer["cut"])
    assert not nx.has_path(graph, "Tarnfoot", *answer["sinks"])


@pytest.mark.parametrize("text", SAMPLES.values(), ids=SAMPLES)
def test_standard_input(text):
    ends = ("1", "3") if text[:2] in ("c ", "<N") else ("Zürich", "Köln")
    packed = gzip.compress(text.encode())
    assert run_json("maxflow", "-", "-s", ends[0], "-t", ends[1], stdin=packed)["value"] == 12.75


def test_flows_in_each_format(tmp_path):
    for name in ("f.csv", "f.json", "f.gml"):
        run("maxflow", NET, "-s", "Tarnfoot", "--flows", tmp_path / name)
    result = flowtype.max_flow(flowtype.read(NET), "Tarnfoot")
    rows = list(csv.DictReader((tmp_path / "f.csv").read_text().splitlines()))
    assert [int(row["flow"]) for row in rows] == result.flow.tolist()
    edges = json.loads((tmp_path / "f.json").read_text())["edges"]
    assert [{key: str(value) for key, value in edge.items()} for edge in edges] == rows
    graph = nx.read_gml(tmp_path / "f.gml")
    assert [graph.edges[row["tail"], row["head"]]["flow"] for row in rows] == result.flow.tolist()
    assert run_json("maxflow", tmp_path / "f.gml")["value"] == result.value


@pytest.mark.parametrize(
    "command", [["maxflow"], ["whatif"], ["scenarios", "--failure-rate", 0.1, "--samples", 50]]
)
def test_plots(command, tmp_path):
    run(*command, NET, "--plot", tmp_path / "picture.svg")
    assert "<svg" in (tmp_path / "picture.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-s", "Tarnfot"], "did you mean 'Tarnfoot'"),
        (["--method", "fast"], "choose from auto"),
        (["--flows", "flows.xlsx"], ".csv"),
        (["--flows", "absent/flows.csv"], "no folder"),
        (["--flows", "net.gml"], "is an input"),
        (["--flows", "flows.csv", "--plot", "flow.bmp"], ".svg"),
    ],
)
def test_bad_usage_writes_nothing(options, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("net.gml").write_bytes(NET.read_bytes())
    assert words in run("maxflow", "net.gml", *options, status=2).stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [NET.read_bytes()]


@pytest.mark.parametrize(("locked", "words"), [("flows.csv", "it is"), ("", "its folder is")])
def test_a_read_only_output_is_refused_before_the_work(locked, words, tmp_path, monkeypatch):
    (tmp_path / "flows.csv").write_text("old")
    denied = (tmp_path / locked, os.W_OK)  # permissions would not stop root
    monkeypatch.setattr(os, "access", lambda path, mode: (Path(path), mode) != denied)
    done = run("maxflow", "absent.gml", "--flows", tmp_path / "flows.csv", status=2)
    assert f"{words} read-only" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev/full")
@pytest.mark.parametrize(
    ("rest", "status", "value"),
    [
        ("net.csv >&-", 0, None),
        ("net.csv --json 2>&-", 0, 4),
        ("net.csv --json 2>/dev/full", 0, 4),
        ("net.csv >/dev/full", 2, None),
        ("--help >/dev/full", 2, None),
        ("- --flows net.csv <net.csv", 2, None),
    ],
)
def test_redirections(rest, status, value, tmp_path):
    (tmp_path / "net.csv").write_text("s,t,4")
    command = ["sh", "-c", f'"$0" -m flowtype_cli maxflow {rest}', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout or "{}").get("value")) == (status, value)
    assert "Traceback" not in done.stderr
    assert (tmp_path / "net.csv").read_text() == "s,t,4"


@pytest.mark.skipif(os.name == "nt", reason="Windows passes arguments as Unicode")
@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_a_name_typed_in_another_encoding_than_the_locale(encoding):
    name = "Zürich".encode(encoding).decode("ascii", "surrogateescape")
    assert run_json("maxflow", "-", "-s", name, stdin=SAMPLES["csv"])["sources"] == ["Zürich"]


def test_what_if_is_checked_edge_by_edge(monkeypatch):
    assert "each edge" in run_json("whatif", NET, "--check")["check"]
    right = flowtype.WhatIf.without.func
    wrong = property(lambda self: right(self) + (self.result.method != "ortools"))
    monkeypatch.setattr(flowtype.WhatIf, "without", wrong)
    assert "but OR-Tools finds" in run("whatif", NET, "--check", status=1).stderr


def test_a_failed_check_and_an_infeasible_network_have_their_own_status(monkeypatch):
    forced = "from,to,capacity,lower\ns,a,5,5\na,t,1,0"
    run("maxflow", "-", stdin=forced, status=3)
    monkeypatch.setattr(flowtype.Result, "cut", flowtype.max_flow(flowtype.read(NET)).cut[1:])
    run("maxflow", NET, "--check", status=1)


def test_a_terminal_with_no_edge():
    output = run("maxflow", "-", "--check", stdin="p max 3 1\nn 1 s\nn 3 t\na 1 2 5").stdout
    assert "to 3: 0\n\nNo path" in output


@pytest.mark.parametrize("command", ["maxflow", "whatif"])
def test_labels_cannot_control_the_terminal(command):
    text = "from,to,capacity\ns,\x1b[2J\u202e,1\n\x1b[2J\u202e,t,2"
    output = run(command, "-", stdin=text).stdout
    output += run(command, "-", "-s", "?", stdin=text, status=2).stderr
    assert r"\x1b[2J\u202e" in output
    assert output.replace("\n", "").isprintable()


def test_a_long_cut_is_shortened_only_for_the_eye():
    text = "".join(f"s,t,{i}\n" for i in range(1, 41))
    assert "s -> t (e39)  40\n" in run("maxflow", "-", stdin=text).stdout
    assert "and 15 more" in run("maxflow", "-", stdin=text).stdout
    assert len(run_json("maxflow", "-", stdin=text)["cut"]) == 40


def test_what_if_agrees_with_networkx(tmp_path):
    answer = run_json("whatif", NET, "--output", tmp_path / "edges.json")
    assert answer == json.loads((tmp_path / "edges.json").read_text())
    graph = nx.read_gml(NET)
    for edge in answer["edges"]:
        data = graph.edges[edge["tail"], edge["head"]]
        for key, capacity in (("without", 0), ("unbounded", 10**6)):
            data["capacity"] = capacity
            assert edge[key] == nx.maximum_flow_value(graph, "Highmere", "Eastport")
        data["capacity"] = edge["capacity"]


def test_what_if_ranks_the_infeasible_and_the_unbounded_first(tmp_path):
    text = "from,to,capacity,lower\ns,t,9,0\ns,a,2,0\na,b,0.3,0.1\nb,t,0.4,0"
    output = run("whatif", "-", "--top", 3, "-o", tmp_path / "a.csv", stdin=text).stdout
    rows = [" ".join(line.split()) for line in output.splitlines() if " -> " in line]
    assert rows == [
        "s -> a 2 infeasible infeasible",
        "b -> t 0.4 infeasible infeasible",
        "s -> t 9 9 0.3",
        "s -> t 9 inf inf",
        "a -> b 0.3 0.1 9.4",
    ]
    assert (tmp_path / "a.csv").read_text().split()[1:3] == [
        "0,s,t,9,0.3,inf,9,inf",
        "1,s,a,2,,9.3,,0",
    ]


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal_and_is_wiped(terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(console, "_QUIET_SECONDS", 0)
    with console.progress("Solving") as draw:
        draw(1000, 2000)
    assert ("1,000 of 2,000" in screen.getvalue()) == terminal
    assert screen.getvalue().endswith(" \r") == terminal


@pytest.mark.parametrize("command", [[], ["maxflow"], ["whatif"], ["scenarios"]])
def test_help_has_examples(command):
    assert "Examples:" in run(*command, "--help").stdout


def test_ctrl_c_is_quiet_while_the_modules_load():
    code = (
        "import sys\n"
        "def interrupt(event, details):\n"
        "    if event == 'import' and details[0] == 'numpy': raise KeyboardInterrupt\n"
        "sys.addaudithook(interrupt); import flowtype_cli"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_the_main_job_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "flowtype_cli", "maxflow", NET]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition(" ")[2] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert imported.isdisjoint({"networkx", "ortools", "matplotlib", "scipy", "rich", "pydantic"})
    others = r"flowtype\._(plot|components|questions\.(worst|upgrade|availability|pairs|scenarios))"
    assert "flowtype._questions.flow.result" in imported
    assert not any(re.match(others, name) for name in imported)
