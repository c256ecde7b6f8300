"""Who is at risk and who is cut off, against their definitions."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from draws import SHARE, seeds
from problems import mixed_problem, with_supplies
from referee import expected, served_range
from running import run, run_json

import flowtype
from flowtype import Failure, InputError, Network, Plan, max_flow


def by_definition(problem):
    """Those whom a maximum flow can leave short, and those whom no flow can serve."""
    customers, value = np.flatnonzero(problem.demands).tolist(), expected(problem)
    if math.isnan(value):
        return None
    ranges = {v: served_range(problem, v, value) for v in customers}
    at_risk = tuple(v for v in customers if ranges[v][0] < problem.demands[v])
    return at_risk, tuple(v for v in customers if ranges[v][1] == 0)


@pytest.mark.parametrize("method", ["auto", "table"])
def test_against_linear_programs(method):
    kinds = []
    for seed in range(45):
        problem, rng = with_supplies(mixed_problem(seed, 7), seed), np.random.default_rng(seed)
        if not len(problem.tails) or not math.isfinite(expected(problem)):
            continue
        what_if = Plan(problem.network, method).what_if()
        intact = what_if.result.at_risk, what_if.result.cut_off
        assert tuple(tuple(np.flatnonzero(own)) for own in intact) == by_definition(problem)
        for edges, vertices in ((1, 0), (2, 0), (0, 1)):
            failure = Failure(
                rng.choice(len(problem.tails), edges), rng.choice(problem.n, vertices)
            )
            if truth := by_definition(problem.after(failure.edges, failure.vertices)):
                assert (what_if.at_risk(failure), what_if.cut_off(failure)) == truth
                kinds.append((len(truth[0]) > len(truth[1]), len(truth[1]) > 0))
    assert len(kinds) > 90 and len(set(kinds)) == 4


@pytest.mark.parametrize("fail", ["edges", "vertices"])
def test_searches_agree_with_fresh_solves(fail):
    compared = 0
    for seed in seeds(30):
        problem = with_supplies(replace(mixed_problem(seed, 80), lower=None), seed)
        if math.isfinite(expected(problem)):
            ours, theirs = (Plan(problem.network, how).what_if() for how in ("auto", "ortools"))
            losses = ours.losses(fail)
            failures = [losses.failure(place) for place in losses.ranking]
            truth = [(theirs.at_risk(one), theirs.cut_off(one)) for one in failures]
            assert [(ours.at_risk(one), ours.cut_off(one)) for one in failures] == truth
            assert np.transpose(losses.counts()).tolist() == [[*map(len, own)] for own in truth]
            compared += len(failures)
    assert compared > 300 * SHARE


@pytest.fixture
def town(tmp_path):
    """The main brings 5 for a demand of 7, and no pipe reaches the farm."""
    pipes = "from,to,capacity,name\nworks,hub,5,main\nhub,east,9,E\nhub,west,9,W\nfarm,hub,1,F"
    (tmp_path / "pipes.csv").write_text(pipes)
    (tmp_path / "n.csv").write_text("id,supply,demand\nworks,9,0\neast,0,3\nwest,0,4\nfarm,0,1")
    return tmp_path / "pipes.csv", "--nodes", tmp_path / "n.csv"


def test_every_method_reports_the_same_vertices(town):
    for method in ("ks", "table", "reroute", "ortools"):
        table = run("maxflow", *town, "--method", method).stdout.split("\n\n")[1]
        assert " ".join(table.split()) == (
            "Who may go short (3 vertices at risk, 1 cut off): "
            "vertex demand west 4 east 3 farm 1 cut off"
        )
    found = run_json("maxflow", *town)
    assert (found["at_risk"], found["cut_off"]) == (["east", "west", "farm"], ["farm"])


def test_the_command_names_who_is_affected(town, tmp_path):
    report = run("whatif", *town, "--affected", tmp_path / "who.csv").stdout
    assert "main (works -> hub) 5 5 0 3 3 W (hub -> west) 9 2 3 2 2" in " ".join(report.split())
    with open(tmp_path / "who.csv", newline="") as file:
        rows = [(row["name"], row["vertex"], row["cut_off"]) for row in csv.DictReader(file)]
    assert rows[2:5] == [("main", "farm", "1"), ("W", "west", "1"), ("W", "farm", "1")]
    assert [edge["at_risk"] for edge in run_json("whatif", *town)["edges"]] == [3, 2, 2, None]
    named = ("-s", "works", "-t", "hub", "--affected", tmp_path / "no.csv")
    assert "supplies to demands" in run("whatif", *town, *named, status=2).stderr


def test_the_map_shows_those_at_risk(town):
    figure = flowtype.plot_flow(max_flow(flowtype.read(town[0], nodes=town[2])))
    assert {"demand at risk, up to 4", "cut off"} <= {t.get_text() for t in figure.legends[0].texts}


def test_named_terminals_have_no_customers():
    with pytest.raises(InputError, match="supplies to demands"):
        Plan(Network.from_arrays([0], [1], [1])).what_if(0, 1).at_risk(Failure([0]))
