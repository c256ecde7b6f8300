import io
import json
import os
import random
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from running import run, run_json
from samples import mutated, read

from flowtype import FlowtypeError, read_scenarios

# The flow is min(e0, e1) + e2 + e3.
NETWORK = "from,to,capacity\ns,Saint-Lô,4\nSaint-Lô,t,3\ns,t,1\ns,t,2\n"


@pytest.fixture
def net(tmp_path):
    (tmp_path / "net.csv").write_text(NETWORK, encoding="utf-8")
    return tmp_path / "net.csv"


@pytest.mark.parametrize(
    "text",
    [
        "4,3,1,2\n4,0.5,1,9",
        "4 3 1 2\n4 0.5 1 9",
        "today,4,3,1,2\nlater,4,0.5,1,9",
        "0,1,2,3\n4,3,1,2\n4,0.5,1,9",
        ",0,1,2,3\n0,4,3,1,2\n1,4,0.5,1,9",
        "c1,c2,c3,c4\n4,3,1,2\n4,0.5,1,9",
        "e1,e2,e3,e4\n4,3,1,2\n4,0.5,1,9",
        "e3,e1\n2,\n9,0.5",
        "scenario,3,1\n1,2,3\n2,9,0.5",
        "Plans, May\n\nname;Saint-Lô -> T;e3;Remarks\ntoday;;;\n;;;\nlater;0,5;9;if funded",
        "year plan,Saint-Lô-t,s -> t,s -> t\nnow\nlater,0.5,,9",
    ],
)
def test_layouts(net, text):
    assert run_json("scenarios", net, "-", stdin=text.encode("utf-16"))["values"] == [6, 10.5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,2,3,4\n1,2,3", "line 2: 3 capacities for 4 edges"),
        ("x,2,3,4", "line 1: the capacity of edge s -> Saint-Lô is 'x'"),
        ("e0\n1\n-1", "line 3: the capacity of edge s -> Saint-Lô is negative"),
        ("e0,e1\n1,2,3", "line 2: 3 cells"),
        ("e0,e9\n1,2", "e0 to e3"),
        ("s -> t\n1", "say which: e2, e3"),
        ("t -> s\n1", "the other way"),
        ("s -> Saint-Lo\n1", "did you mean 'Saint-Lô'"),
        ("e0,s -> Saint-Lô\n1,2", "repeats"),
        ("e0,weight\n1,2", "'weight' is not an edge"),
        ("e0,e1\n", "no scenarios"),
        ("", "no rows"),
    ],
)
def test_bad_scenarios(net, text, words):
    assert words in run("scenarios", net, "-", stdin=text, status=2).stderr


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--samples 5",
        "cases.csv --failure-rate 0.1",
        "--failure-rate 5",
        "--failure-rate nan",
        "--failure-rate 0.1 --samples 0",
        "--failure-rate 0.1 --samples 2.5",
        "--failure-rate 0.1 --samples inf",
        "--failure-rate inf%",
        "--failure-rate 0.1 --seed -1",
        "--failure-rate 0.1 --demand much",
        "--failure-rate 0.1 --demand -1",
    ],
)
def test_bad_usage(net, options):
    assert run("scenarios", net, *options.split(), status=2).stderr


def test_a_row_of_totals_is_pointed_out(net):
    done = run("scenarios", net, "-", "--json", stdin="name,e0\na,1\nb,2\nTotal,3")
    assert "line 4, 'Total'" in done.stderr
    assert "line 4, 'Total'" in json.loads(done.stdout)["notes"][-1]


def test_a_late_error_leaves_no_output(net, tmp_path, monkeypatch):
    monkeypatch.setattr("flowtype._formats.scenarios._MOST_ROWS", 16)
    for options in ([], ["-o", tmp_path / "values.csv"]):
        done = run("scenarios", net, "-", *options, stdin="e0\n" + "1\n" * 99 + "x", status=2)
        assert "line 101" in done.stderr
    assert list(tmp_path.iterdir()) == [net]


def test_random_failures_approach_the_true_chances(net, tmp_path):
    options = ["--failure-rate", 0.2, "--samples", 40_000, "--demand", 5]
    answer = run_json("scenarios", net, *options, "-o", tmp_path / "values.json")
    low, high = answer["interval"]
    assert low < 0.8**3 < high < low + 0.01  # all but the smallest edge must stand
    assert answer["mean"] == pytest.approx(3 * 0.8**2 + 3 * 0.8, abs=0.03)
    values = [row["value"] for row in json.loads((tmp_path / "values.json").read_text())["rows"]]
    assert answer["chance"] == sum(value >= 5 for value in values) / 40_000
    spelled = ["--failure-rate", "20%", "--samples", "4e4", "--demand", 5]
    assert run_json("scenarios", net, *spelled) == answer
    assert run_json("scenarios", net, *options, "--seed", 1)["mean"] != answer["mean"]


def test_floats_as_numpy_saves_them(net, tmp_path):
    np.savetxt(tmp_path / "cases.txt", [[0, 0, 0.1, 0.2], [0, 0, 7, 0]])
    assert run_json("scenarios", net, tmp_path / "cases.txt")["values"] == [0.3, 7]
    assert run_json("scenarios", net, "-", stdin=f"0,0,0,{2**53 + 1}")["values"] == [2**53 + 1]


def test_a_demand_is_compared_exactly(net):
    answer = run_json("scenarios", net, "-", "--demand", "0.8", stdin="0,0,0.1,0.7\n0,0,0,0.79")
    assert answer["chance"] == 0.5


def test_unbounded_and_infeasible_rows(tmp_path):
    (tmp_path / "net.csv").write_text("from,to,capacity,lower\ns,t,5,2")
    arguments = "scenarios", tmp_path / "net.csv", "-"
    assert run_json(*arguments, stdin="3\ninf\n1")["values"] == [3, "inf", None]
    assert "3  infeasible" in run(*arguments, stdin="3\ninf\n1").stdout
    assert "Infeasible" in run(*arguments, stdin="1").stdout


def test_memory_does_not_grow_with_the_scenarios(net):
    def peak(samples):
        tracemalloc.start()
        try:
            run("scenarios", net, "--failure-rate", 0.1, "--samples", samples)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(800_000) < peak(100_000) + 2_000_000  # the values alone would take 5.6 MB more


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_stops_an_endless_run(net, tmp_path):
    command = [sys.executable, "-m", "flowtype_cli", "scenarios", net, "--failure-rate", "0.1"]
    command += ["--samples", str(10**12), "-o", tmp_path / "values.csv"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # CI may ignore it
    ) as process:
        try:
            assert process.stderr.readline().startswith(b"note:")
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
            assert process.stderr.read() == b""
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == [net]


def test_ctrl_c_within_generated_code_has_the_same_status(net, tmp_path):
    (tmp_path / "interrupted.py").write_text(
        "import flowtype, flowtype_cli\n"
        "flowtype.Plan.max_flow = lambda *_, **__: exec('raise KeyboardInterrupt')\n"
        "flowtype_cli.main()\n"
    )
    command = [sys.executable, "-m", "interrupted", "maxflow", net]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 130


def test_fuzzing_ends_in_scenarios_or_a_clear_error():
    rng, network, outcomes = random.Random(0), read(NETWORK), set()
    for _ in range(600):
        text = rng.choice(["name,s -> Saint-Lô,e3\na,1,2.5\nb,,3\n", "1,2,3,4\n5,6,7,8\n"])
        source = io.StringIO(mutated(text, rng))
        try:
            outcomes |= {len(row) for row in read_scenarios(source, network)}
        except FlowtypeError:
            outcomes.add("refused")
    assert outcomes == {4, "refused"}
