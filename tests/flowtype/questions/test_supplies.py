"""Supplies and demands, zones and failures, in every question and by every method."""

import math
from dataclasses import replace

import numpy as np
import pytest
from draws import seeds
from problems import mixed_problem, random_problem, with_supplies
from referee import assert_solves, expected
from running import run, run_json
from scipy.optimize import linprog

import flowtype
from flowtype import CheckError, Failure, FlowtypeError, InfeasibleError, InputError, Network, Plan

every_method = pytest.mark.parametrize(
    "method", ["auto", "ks", "dissection", "table", "reroute", "ortools"]
)


def problems(method, count, size=14, solvable=True):
    for seed in seeds(count * (3 if method == "reroute" else 1)):
        problem = mixed_problem(seed, size, True if method in ("ks", "dissection") else None)
        if not solvable or (len(problem.tails) and math.isfinite(expected(problem))):
            yield problem, Plan(problem.network, method), np.random.default_rng(seed)


@every_method
def test_maximum_flow(method):
    for problem, plan, _ in problems(method, 70, 24, solvable=False):
        result = assert_solves(problem, lambda: plan.max_flow(*problem.ends))  # noqa: B023
        if result is not None:
            assert result.served.sum() == result.supplied.sum() == result.value
        if result is not None and problem.supplies:
            assert result.demand == sum(problem.demands)
            assert (result.served + result.unserved).tolist() == problem.demands


@every_method
def test_what_if(method):
    for problem, plan, _ in problems(method, 14, 9):
        what_if, edges = plan.what_if(*problem.ends), range(len(problem.tails))
        np.testing.assert_equal(what_if.without, [expected(problem.without(e)) for e in edges])
        grown = [expected(problem.with_capacity(e, math.inf)) for e in edges]
        np.testing.assert_equal(what_if.unbounded, grown)
        without = [expected(problem.after(vertices=[v])) for v in range(problem.n)]
        np.testing.assert_equal(what_if.without_vertex, without)
        np.testing.assert_equal(what_if.vertex_loss, what_if.value - np.array(without))


@every_method
def test_failures(method):
    for problem, plan, rng in problems(method, 20):
        failures = [
            Failure(
                rng.integers(len(problem.tails), size=k % 5), rng.integers(problem.n, size=k % 3)
            )
            for k in range(10)
        ]
        values = [expected(problem.after(f.edges, f.vertices)) for f in failures]
        np.testing.assert_equal(plan.max_flow_without(*problem.ends, failures), values)


@every_method
@pytest.mark.parametrize("share", [0.04, 1])
def test_scenarios(method, share):
    for problem, plan, rng in problems(method, 10, 20):
        shape = 9, len(problem.tails)
        fresh = np.where(rng.random(shape) < 0.1, math.inf, rng.integers(25, size=shape))
        rows = np.where(rng.random(shape) < share, fresh, np.array(problem.capacities, float))
        lower = problem.lower or 0
        values = [
            expected(replace(problem, capacities=row)) if np.all(row >= lower) else math.nan
            for row in rows
        ]
        np.testing.assert_equal(plan.max_flow_values(*problem.ends, rows), values)


@every_method
def test_live_edits(method):
    for problem, plan, rng in problems(method, 10):
        live = plan.live(*problem.ends)
        for _ in range(15):
            edge, capacity = rng.integers(len(problem.tails)), int(rng.choice([0, 0, 1, 3, 30]))
            edited = problem.with_capacity(edge, capacity)
            if capacity >= (problem.lower or {edge: 0})[edge] and expected(edited) < math.inf:
                live.set_capacity(edge, capacity)
                problem = edited
            else:
                with pytest.raises(FlowtypeError):
                    live.set_capacity(edge, capacity)
            assert live.value == expected(problem)


def program(problem):
    """Conservation at each vertex, for the edges' flows and then the supplies."""
    m, n = len(problem.tails), problem.n
    rows = np.hstack([np.zeros((n, m)), np.eye(n)])
    np.add.at(rows, (problem.heads, np.arange(m)), 1)
    np.add.at(rows, (problem.tails, np.arange(m)), -1)
    lower = problem.lower or [0] * m
    edges = zip(lower, problem.capacities, problem.directed, strict=True)
    bounds = [(low if one_way else -high, high) for low, high, one_way in edges]
    return rows, bounds + [(0, supply) for supply in problem.supplies]


@pytest.mark.parametrize("method", ["auto", "reroute"])
@pytest.mark.parametrize("bounds", [False, True])
def test_headroom_against_a_linear_program(method, bounds):
    for seed in seeds(50):
        problem = with_supplies(random_problem(seed, 16, False, bounds=bounds), seed)
        problem = replace(problem, demands=[demand / 8 for demand in problem.demands])
        rows, limits = program(problem)
        rows = np.column_stack([rows, np.negative(problem.demands)])
        best = linprog(
            -np.eye(rows.shape[1])[-1], None, None, rows, rows[:, 0] * 0, [*limits, (0, None)]
        )
        try:
            result = Plan(problem.network, method).max_flow()
        except InfeasibleError:
            continue
        factor = {0: best.fun and -best.fun, 3: math.inf}.get(best.status, math.nan)
        assert result.headroom == pytest.approx(factor, nan_ok=True)
        assert (result.headroom >= 1) == (not result.unserved.any())
        if math.isfinite(factor) and not bounds:
            cut, network = result.headroom_cut, result.network
            behind = sum(d for v, d in enumerate(problem.demands) if v not in cut.source_side)
            capacity = network.capacities[cut.edges].sum() + network.supplies[[*cut.supplies]].sum()
            assert capacity / behind == pytest.approx(factor)


def test_a_note_says_just_when_the_shortfall_depends_on_the_flow():
    verdicts = set()
    for seed in seeds(60):
        problem = with_supplies(random_problem(seed, 7, False), seed)
        result, (rows, limits) = Plan(problem.network).max_flow(), program(problem)
        rows = np.hstack([rows, -np.eye(problem.n)])
        served = np.eye(rows.shape[1])[-problem.n :]
        equal = np.vstack([rows, served.sum(axis=0)]), [0] * problem.n + [result.value]
        limits += [(0, demand) for demand in problem.demands]
        least = [linprog(own, None, None, *equal, limits).fun for own in served]
        verdicts.add(varies := sum(least) < result.value - 0.5)
        assert any("depends on the flow" in note for note in result.notes) == varies
    assert verdicts == {False, True}


def feeder(demands=(0, 2, 3), supply=9):
    return Network.from_arrays([0, 1], [1, 2], [8, 4], supplies=[supply, 0, 0], demands=demands)


def test_named_terminals_ignore_supplies_and_demands():
    result = Plan(feeder()).max_flow(0, 2)
    assert (result.value, result.demand, result.served.tolist()) == (4, None, [0, 0, 4])
    with pytest.raises(InputError, match="name no source or sink"):
        _ = result.headroom


def test_a_negative_demand_is_a_supply():
    network = feeder([-0.2, 2, 3], 0.1)
    assert (network.supplies.tolist(), network.demands.tolist()) == ([0.3, 0, 0], [0, 2, 3])


def test_demands_without_supplies_are_refused():
    with pytest.raises(InputError, match="no vertex has a supply"):
        Plan(feeder(supply=0)).max_flow()


@pytest.mark.parametrize(
    ("field", "amounts", "message"),
    [("served", [0, 1, 4], "outside its demand"), ("supplied", [4, 0, 0], "not conserved")],
)
def test_the_check_reads_what_is_served(field, amounts, message):
    result = Plan(feeder()).max_flow(check=True)
    setattr(result, field, np.array(amounts))
    with pytest.raises(CheckError, match=message):
        result.check()


def test_flow_starts_and_ends_at_a_zone_but_does_not_pass_it():
    tails, heads = [0, 1, 0], [1, 2, 2]
    plan = Plan(Network.from_arrays(tails, heads, [5, 5, 1], through=[False, False, False]))
    assert [plan.max_flow(*ends, check=True).value for ends in ((0, 2), (0, 1))] == [1, 5]
    bounded = Network.from_arrays(tails, heads, [5, 5, 1], lower=[1, 0, 0], through=[1, 0, 1])
    with pytest.raises(InfeasibleError, match="may not pass"):
        Plan(bounded).max_flow(0, 2)


@pytest.mark.parametrize(
    ("failures", "message"),
    [
        (lambda: [Failure([2])], "no edge 2"),
        (lambda: [Failure([-1])], "no edge -1"),
        (lambda: [Failure([0.5])], "position or by a text"),
        (lambda: [Failure(vertices="ab")], "takes a list"),
        (lambda: [Failure(vertices=[7])], "no vertex is named 7"),
        (lambda: [[0]], "expected a flowtype.Failure"),
        (lambda: Failure([0]), "takes a list"),
    ],
)
def test_failures_that_will_not_do(failures, message):
    with pytest.raises(InputError, match=message):
        Plan(feeder()).max_flow_without(None, None, failures())


@pytest.mark.parametrize(
    ("network", "words", "members"),
    [
        (feeder(), ["5 of 5 served", "factor of 1.33333", "1 -> 2  4"], {"headroom": 4 / 3}),
        (
            feeder([0, 2, 6]),
            ["6 of 8", "limited by a cut"],
            {"unserved": [{"vertex": "2", "amount": 2}]},
        ),
        (feeder(supply=4), ["4 of 5 served", "the supplies alone"], {"demand": 5, "cut": []}),
        (feeder([0, 0, 6]), ["4 of 6"], {"cut_supplies": []}),
    ],
)
def test_the_command_says_who_is_served(network, words, members, tmp_path):
    flowtype.write(network, path := tmp_path / "feeder.gml")
    report = run("maxflow", path, "--check").stdout
    assert [word for word in words if word not in report] == []
    assert members.items() <= run_json("maxflow", path).items()
