"""Inputs of the kinds that solvers get wrong, and public files, through the command."""

import csv
import os
from fractions import Fraction
from pathlib import Path

import pytest
from running import run, run_json

CASES = Path(__file__).parent / "cases"
TABLES = Path(__file__).parent / "tables"


@pytest.mark.parametrize("method", ["auto", "ks", "dissection", "table", "ortools"])
@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ("antiparallel_loops.gml", "5"),
        ("duplicate_labels.gml", "3"),
        ("float_flow_crash.gml", "1.1"),
        ("float_wrong_cut.gml", "13.4"),
        ("flow_cycle.gml", "7"),
        ("inf_inner.gml", "7"),
        ("lower_bound.gml", "6"),
        ("missing_capacity.gml --default-capacity inf", "9"),
        ("multi_terminal.gml -s p -s q -t x -t y", "8"),
        ("no_labels.gml -s 0 -t 2", "3"),
        ("node_capacity.gml", "7"),
        ("node_capacity.gml --node-capacity capacity", "3"),
        ("over_int32.max", "11000000000"),
        ("over_int64_sum.gml", "10000000000000000000"),
        ("parallel_no_flag.gml", "7"),
        ("parallel_rows.csv", "8"),
        ("vital_edge.gml", "7"),
    ],
)
def test_cases(arguments, value, method):
    file, *options = arguments.split()
    answer = run_json("maxflow", CASES / file, *options, "--check", "--method", method)
    cut = [item["capacity"] for item in answer["cut"] + answer.get("cut_vertices", [])]
    cut += [-item["lower"] for item in answer.get("cut_returning", [])]
    assert str(answer["value"]) == value
    assert sum(Fraction(str(term)) for term in cut) == Fraction(value)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("inf_path.gml", 3, "s -> a -> t"),
        ("missing_capacity.gml", 2, "line 7: edge a -> t has no capacity"),
        ("negative_capacity.gml", 2, "line 6: the capacity of edge s -> a is negative"),
        ("same_terminal.gml -s s -t s", 2, "both a source and a sink"),
        ("duplicate_labels.gml -s hub", 2, "id:1, id:3"),
        ("multi_terminal.gml", 2, "p, q"),
    ],
)
def test_refused_cases(arguments, status, words):
    file, *options = arguments.split()
    assert words in run("maxflow", CASES / file, *options, status=status).stderr


def test_no_flow_goes_round_a_cycle(tmp_path):
    run("maxflow", CASES / "flow_cycle.gml", "--flows", tmp_path / "flows.csv")
    assert "0,a,s,7,0,0" in (tmp_path / "flows.csv").read_text().split()


def test_the_vital_edge_is_in_no_minimum_cut():
    edges = run_json("whatif", CASES / "vital_edge.gml")["edges"]
    assert [edge["without"] for edge in edges] == [0, 4, 3, 4, 3]


# Where a file could mean two things, the option that its refusal must name, and that settles it.
SETTLED_BY = {
    "nm_tree_unit.txt": "--format counted",
    "matrix3.txt": "--format matrix",
    "matrix.json": "--format matrix",
    "nx111.json": "--ends positions",
}


def table_rows():
    text = (TABLES / "answers.tsv").read_text()
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


@pytest.mark.parametrize("row", table_rows(), ids=lambda row: row["file"])
def test_tables(row):
    arguments = ["maxflow", TABLES / row["file"], *row["arguments"].split(), "--check"]
    if option := SETTLED_BY.get(row["file"]):
        refusal = run(*arguments, status=2).stderr.replace(row["file"], "")
        assert option in refusal and row["or a refusal that says"] in refusal
        arguments += option.split()
    assert str(run_json(*arguments)["value"]) == row["max_flow"]


def test_a_direction_in_code_is_asked_about():
    refusal = run("maxflow", TABLES / "pipes_direction.csv", status=2).stderr
    assert "--two-way Direction=VALUE" in refusal


def test_a_count_line_names_the_terminals():
    assert "from 0 to 3: 4" in run("maxflow", TABLES / "nst_header.txt").stdout


@pytest.mark.parametrize(
    ("arguments", "value"),
    [("-s 7 -t 20", 3600), ("-s 1 -t 10", 3700), ("-s 7 -t 20 --through-zones", 1006399)],
)
def test_the_zones_of_friedrichshain(arguments, value, shared):
    file = shared / "corpus/tntp/friedrichshain-center_net.tntp"
    assert run_json("maxflow", file, *arguments.split(), "--check")["value"] == value


@pytest.mark.parametrize(
    ("file", "facts"),
    [
        ("tntp/munich_net.tntp", {"vertices": 742, "edges": 1872, "zones": 0}),
        ("tntp/friedrichshain-center_net.tntp", {"coordinates": True, "zones": 23}),
        ("tntp/Philadelphia_net.tntp.gz", {"coordinates": True, "zones": 1525}),
        ("sndlib/janos-us.txt", {"one_way_edges": 84, "two_way_edges": 0}),
    ],
)
def test_public_files_without_answers(file, facts, shared):
    found = run_json("info", shared / "corpus" / file)
    assert {key: found[key] for key in facts} == facts


def corpus_rows():
    folder = os.environ.get("FLOWTYPE_CORPUS")
    text = Path(folder, "corpus", "answers.tsv").read_text() if folder else ""
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


@pytest.mark.parametrize("row", corpus_rows(), ids=lambda row: row["file"])
def test_corpus(row, shared):
    capacity = row["capacity_attribute"]
    options = ["--unit"] if capacity == "unit" else ["--capacity", capacity]
    if not row["file"].startswith("dimacs"):
        options += ["-s", f"id:{row['source']}", "-t", f"id:{row['sink']}"]
    output = run("maxflow", shared / "corpus" / row["file"], *options, "--check").stdout
    headline, *_, method, _ = output.splitlines()
    kind = "directed" if row["directed"] == "yes" else "undirected"
    planar = "planar" if row["planar"] == "yes" else "not planar"
    assert headline.endswith(f": {row['max_flow']}")
    assert f"{int(row['nodes']):,} vertices, {int(row['edges']):,} {kind} edges, {planar}" in method
    assert ("typings" if planar == "planar" else "rerouting") in method
