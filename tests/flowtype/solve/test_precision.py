"""Mixed magnitudes, lower bounds and edits, against networkx on exact fractions."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from draws import seeds
from problems import random_problem
from referee import remembered

import flowtype
import reassemble
from flowtype import CheckError, FlowtypeError, InfeasibleError, LimitError, Network, Plan, max_flow
from flowtype._questions.what_if import _changed as changed

every_method = pytest.mark.parametrize("method", ["auto", "ks", "table", "reroute", "ortools"])


@remembered
def by_fractions(problem):
    """A circulation that meets the bounds, and then a maximum flow in what it leaves. Else NaN."""
    (source,), (sink,) = problem.ends
    graph, excess = nx.empty_graph(problem.n, nx.DiGraph), dict.fromkeys(range(problem.n), 0)

    def add(graph, u, v, amount):
        graph.add_edge(
            u, v, capacity=graph.get_edge_data(u, v, {"capacity": 0})["capacity"] + amount
        )

    for e, (u, v) in enumerate(zip(problem.tails.tolist(), problem.heads.tolist(), strict=True)):
        low, high = Fraction(str(problem.lower[e])), Fraction(str(problem.capacities[e]))
        add(graph, u, v, high - low)
        add(graph, v, u, 0 if problem.directed[e] else high)
        excess[u] -= low
        excess[v] += low
    closed = graph.copy()
    closed.add_edges_from([(sink, "back"), ("back", source)])
    closed.add_nodes_from(["over", "under"])
    for v, amount in excess.items():
        add(closed, *(("over", v) if amount > 0 else (v, "under")), abs(amount))
    moved, flow = nx.maximum_flow(closed, "over", "under", flow_func=nx.flow.edmonds_karp)
    if moved < sum(amount for amount in excess.values() if amount > 0):
        return math.nan
    for u, v, data in graph.edges(data=True):
        data["capacity"] += flow[v][u] - flow[u][v]
    rest = nx.maximum_flow_value(graph, source, sink, flow_func=nx.flow.edmonds_karp)
    return flow["back"][source] + rest


def draw(rng):
    magnitude = 10.0 ** int(rng.choice([-20, -9, -3, 0, 0, 6, 9, 12]))
    return float(rng.choice([rng.random(), rng.random(), rng.integers(1, 9)])) * magnitude


def uneven_problems(count, size, bounded=True):
    for seed in seeds(count):
        problem, rng = random_problem(seed, size), np.random.default_rng(seed)
        capacities = [draw(rng) for _ in problem.tails]
        chance = bounded * 2.5 / max(len(capacities), 1)
        lower = [
            min(draw(rng), capacity / 3) if one_way and rng.random() < chance else 0
            for capacity, one_way in zip(capacities, problem.directed, strict=True)
        ]
        yield replace(problem, capacities=capacities, lower=lower), rng


def assert_near(found, value):
    if value != value:
        assert found != found
    else:
        assert abs(Fraction(found) - value) <= value * Fraction(1, 10**12)


@every_method
def test_one_solve(method):
    verdicts = set()
    for problem, _ in uneven_problems(120, 9):
        value = by_fractions(problem)
        try:
            result = max_flow(problem.network, *problem.ends, method, check=True)
            assert result.rounded or result.exact_value == value
            assert_near(result.exact_value, value)
        except InfeasibleError:
            assert value != value
        verdicts.add(value == value)
    assert verdicts == {False, True}


@every_method
@pytest.mark.parametrize("bounded", [False, True])
def test_what_if(method, bounded, monkeypatch):
    monkeypatch.setattr("flowtype._solve.changes.outcomes._FEW", 0)
    for problem, _ in uneven_problems(24, 7, bounded):
        if (value := by_fractions(problem)) == value:
            what_if = Plan(problem.network, method).what_if(*problem.ends)
            for edge, (without, unbounded) in enumerate(
                zip(what_if.without, what_if.unbounded, strict=True)
            ):
                assert_near(without, by_fractions(problem.without(edge)))
                grown = by_fractions(problem.with_capacity(edge, 10**30))
                assert (
                    unbounded == math.inf
                    if grown >= 10**29
                    else assert_near(unbounded, grown) is None
                )
            assert not (what_if.gain < 0).any()
            assert bounded or not (what_if.loss < 0).any()


@every_method
@pytest.mark.parametrize("bounded", [False, True])
def test_edits(method, bounded):
    for problem, rng in uneven_problems(14, 7, bounded):
        if not len(problem.tails) or math.isnan(by_fractions(problem)):
            continue
        live = Plan(problem.network, method).live(*problem.ends)
        for _ in range(12):
            edge, capacity = rng.integers(len(problem.tails)), draw(rng) * (rng.random() < 0.9)
            edited = problem.with_capacity(edge, capacity)
            if capacity < problem.lower[edge] or math.isnan(by_fractions(edited)):
                with pytest.raises(FlowtypeError):
                    live.set_capacity(edge, capacity)
            else:
                live.set_capacity(edge, capacity)
                problem = edited
            assert_near(live.value, by_fractions(problem))


@every_method
def test_a_bound_below_one_rounding_unit_counts(method):
    network = Network.from_arrays([0, 0, 1], [2, 1, 2], [1e12 / 3, 1e12 / 3, 0], lower=[0, 1e-6, 0])
    with pytest.raises(InfeasibleError, match=r"0\.000001 must enter"):
        max_flow(network, 0, 2, method)


@every_method
def test_a_large_bound_elsewhere_does_not_spoil_a_small_value(method):
    lower = [0, 1e9 / 3, 0]
    network = Network.from_arrays([0, 2, 3], [1, 3, 2], [1e-9, 1e9, 1e9], lower=lower)
    result = max_flow(network, 0, 1, method, check=True)
    assert (result.value, result.flow.tolist()) == (1e-9, [1e-9, 1e9 / 3, 1e9 / 3])


def test_the_check_judges_a_small_bound_by_its_own_size():
    network = Network.from_arrays([0, 0, 1], [2, 1, 2], [1e12 / 3, 1, 1e-6], lower=[0, 1e-6, 0])
    for flow, fault in (
        ([1e12 / 3, 0, 0], "outside its bounds"),
        ([1e12 / 3, 1e-6, 0], "conserved"),
    ):
        result = max_flow(network, 0, 2, check=True)
        result.flow = np.array(flow)
        with pytest.raises(CheckError, match=fault):
            result.check()


@every_method
def test_live_is_exact_again_once_the_long_float_is_gone(method):
    live = Plan(Network.from_arrays([0, 0, 1], [1, 1, 2], [4, 2, math.inf]), method).live(0, 2)
    live.set_capacity(0, 1 / 3)
    assert live.rounded
    live.set_capacity(0, 7)
    live.set_capacity(1, 0.1)
    assert (live.value, live.rounded) == (7.1, False)
    live.set_capacity(1, 2**55 + 1)
    assert live.value == 2**55 + 8
    with pytest.raises(LimitError):
        live.set_capacity(0, 2**62 + 3)


@pytest.mark.parametrize(
    ("capacities", "value"),
    [
        (np.array([2**30], np.float32), 2**30),
        ([np.float32(2**30)], 2**30),
        (np.array([2**15], np.float16), 2**15),
        (np.array([0.1], np.float32), Fraction(1, 10)),
        (np.array([1e20], np.float32), 10**20),
        ([2.0**60], 2**60),
        (np.array([2.0**70]), 2**70),
        ([1e23], 10**23),
    ],
)
def test_a_whole_float_is_itself_unless_it_was_typed(capacities, value):
    result = max_flow(Network.from_arrays([0], [1], capacities), 0, 1, check=True)
    assert (result.exact_value, result.rounded) == (value, False)


@pytest.mark.parametrize("method", ["auto", "table", "reroute"])
def test_a_what_if_on_long_floats_solves_few_edges_afresh(method, monkeypatch):
    """A main of many sections, each with a bypass that is smaller by up to twenty powers of ten."""
    path, rng, solves = reassemble.grid(1, 301), np.random.default_rng(0), []
    main, bypass = 1 + rng.random(300), rng.random(300) * 10.0 ** -rng.integers(21, size=300)
    network = Network.from_arrays(
        np.tile(path.tails, 2), np.tile(path.heads, 2), [*main, *bypass], False
    )
    monkeypatch.setattr(
        "flowtype._questions.what_if._changed", lambda *job: solves.append(job) or changed(*job)
    )
    what_if = Plan(network, method).what_if(0, 300)
    assert what_if.without[:300] == pytest.approx(
        np.minimum(bypass, what_if.value), rel=1e-12, abs=0
    )
    assert len(solves) < 25


@pytest.mark.parametrize("method", ["auto", "table", "reroute"])
@pytest.mark.parametrize("bound", [3, 1e19, 10**19 + 1, 1e300])
def test_an_endless_path_does_not_hide_bounds_that_cannot_be_met(bound, method):
    stuck = Network.from_arrays([0, 2], [1, 3], [math.inf] * 2, lower=[0, bound])
    with pytest.raises(flowtype.InfeasibleError, match="must enter"):
        max_flow(stuck, 0, 1, method)
    ring = Network.from_arrays([0, 2, 3], [1, 3, 2], [math.inf] * 3, lower=[0, bound, 1])
    with pytest.raises(flowtype.UnboundedError):
        max_flow(ring, 0, 1, method)


def test_huge_and_infeasible_rows_leak_no_warning():
    plan = Plan(Network.from_arrays([0, 1], [1, 2], [5, 5], lower=[2, 0]))
    for first in itertools.product([3, 2.5, 5e199, 10**30, math.inf], repeat=2):
        rows = np.array([first, [1, 1]], float)
        found = plan.scenarios(0, 2, rows, demand=2, keep_sample=True)
        assert (found.infeasible, found.max) == (1, pytest.approx(min(first)))
        assert "same flow" in found.check()
