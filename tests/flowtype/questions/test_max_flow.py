"""Every method on the same random networks, against OR-Tools and linear programs."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from draws import seeds
from problems import Problem, maze_problem, random_problem
from referee import assert_solves, expected

import reassemble
from flowtype import Plan, max_flow

PLANAR = ["ks", "dissection"]
GENERAL = ["auto", "table", "reroute", "ortools"]


def solves(problem, method):
    return assert_solves(problem, lambda: max_flow(problem.network, *problem.ends, method))


@pytest.mark.parametrize("method", PLANAR + GENERAL)
@pytest.mark.parametrize("terminals", [1, 4])
@pytest.mark.parametrize("bounds", [False, True])
def test_plane_networks(method, terminals, bounds):
    for seed in seeds(60 if bounds else 150):
        result = solves(random_problem(seed, terminals=terminals, bounds=bounds), method)
        if result is not None:
            assert result.planar
            auto = ("ks",) if terminals == 1 else ("ks", "table", "reroute")
            assert result.method in (auto if method == "auto" else (method,))


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize("limits", [False, True])
@pytest.mark.parametrize("bounds", [False, True])
def test_any_network(method, limits, bounds):
    for seed in seeds(60):
        problem = random_problem(seed, 24, seed % 3 == 0, 1 + seed % 2, limits, bounds)
        if (result := solves(problem, method)) is not None:
            assert result.planar == nx.is_planar(
                nx.Graph(zip(problem.tails, problem.heads, strict=True))
            )
            assert (result.method == "ortools") == (method == "ortools")


@pytest.mark.parametrize("method", PLANAR)
def test_large_plane_networks(method):
    for seed in seeds(25):
        result = solves(random_problem(seed, 3000), method)
        assert result is None or method != "ks" or result.alpha <= 2 * result.k


@pytest.mark.parametrize("method", PLANAR)
@pytest.mark.parametrize("spiral", [False, True])
def test_cuts_that_wind(method, spiral):
    for seed in range(12):
        side = 9 + 2 * seed
        result = solves(maze_problem(seed, side, spiral), method)
        assert len(result.cut) > side**2 / 3


def test_ks_without_rings_at_degree_four(monkeypatch):
    monkeypatch.setattr("flowtype._engines.matrix.costs.FULLY_EXPANDED", 0)
    mazes = [maze_problem(seed, 9 + seed, seed % 2) for seed in seeds(10)]
    for problem in [
        *(random_problem(seed, 150, bounds=seed % 5 == 0) for seed in seeds(150)),
        *mazes,
    ]:
        if result := solves(problem, "auto"):
            assert result.alpha <= 2 * result.k + 2
            what_if = Plan(problem.network).what_if(*problem.ends)
            assert np.array_equal(
                what_if.unbounded, Plan(problem.network, "reroute").what_if(*problem.ends).unbounded
            )


@pytest.mark.parametrize("method", PLANAR)
def test_a_flow_whose_small_subtrees_are_joined_again(method, monkeypatch):
    monkeypatch.setattr("flowtype._engines.matrix.heights.LARGEST_STORE", 0)
    for seed in range(30):
        monkeypatch.setattr("flowtype._engines.matrix.heights.LARGEST_REDONE", 2 ** (8 + seed % 10))
        solves(random_problem(seed, 900), method)


def test_joins_large_enough_to_be_blocked_and_shared():
    grid, rng = reassemble.grid(230, 230), np.random.default_rng(0)
    for top in (1000, 2**45):
        capacities = rng.integers(1, top, len(grid.tails)).tolist()
        problem = Problem(
            230**2,
            grid.tails,
            grid.heads,
            capacities,
            rng.random(len(capacities)) < 0.1,
            list(range(230)),
            list(range(229 * 230, 230**2)),
            grid.positions,
        )
        result = solves(problem, "dissection")
        assert result.width > 200


@pytest.mark.parametrize("method", PLANAR)
@pytest.mark.parametrize("family", ["roads", "tube", "strip"])
def test_the_number_of_cores_changes_nothing(method, family, monkeypatch):
    drawing = {
        "roads": lambda: reassemble.random_planar(40_000, 0.4),
        "tube": lambda: reassemble.tube(200, 200),
        "strip": lambda: reassemble.grid(5, 8000),
    }[family]()
    n, m = drawing.n_vertices, len(drawing.tails)
    capacities = np.random.default_rng(0).integers(1, 1000, m).tolist()
    edges = drawing.tails, drawing.heads, capacities, np.zeros(m, bool)
    problem, seen = Problem(n, *edges, [7], [n - 7], drawing.positions), set()
    for cores in (1, 2, 7):
        monkeypatch.setattr("reassemble._threads.cores", lambda cores=cores: cores)
        plan = Plan(problem.network, method)
        seen.add((plan.work, plan.alpha, plan.max_flow(*problem.ends).value))
    assert seen == {(plan.work, plan.alpha, expected(problem))}


@pytest.mark.parametrize("method", PLANAR)
def test_blocks_of_terminals(method):
    grid, number = reassemble.grid(14, 14), np.arange(196).reshape(14, 14)
    for seed in range(10):
        rng = np.random.default_rng(seed)
        blocks = [number[x : x + 3, y : y + 3].ravel().tolist() for x in (2, 8) for y in (2, 8)]
        sources, sinks = blocks[0] + blocks[3] * (seed % 2), blocks[1] + blocks[2] * (seed % 3 == 0)
        m = len(grid.tails)
        capacities, directed = rng.integers(9, size=m).tolist(), rng.random(m) < 0.3
        solves(Problem(196, grid.tails, grid.heads, capacities, directed, sources, sinks), method)


@pytest.mark.parametrize("strategy", [reassemble.ks, reassemble.dissection])
def test_the_papers_program_agrees(strategy):
    """KS with a table of subsets, as published."""
    for seed in range(40):
        problem = random_problem(seed, 30)
        tree = strategy(problem.network)
        plan = Plan(problem.network, "table", reassembling=tree)
        assert (plan.method, plan.alpha) == ("table", tree.alpha)
        assert_solves(problem, lambda: plan.max_flow(*problem.ends))  # noqa: B023


def test_one_plan_serves_all_terminals_and_capacities():
    problem, rng = random_problem(5, 200), np.random.default_rng(0)
    plan = Plan(problem.network)
    for _ in range(60):
        source, sink = rng.choice(problem.n, 2, replace=False).tolist()
        capacities = rng.integers(100, size=len(problem.tails))
        changed = replace(problem, capacities=capacities.tolist(), sources=[source], sinks=[sink])
        assert_solves(changed, lambda: plan.max_flow(source, sink, capacities))  # noqa: B023


@pytest.mark.parametrize("method", PLANAR + GENERAL)
def test_the_cut_is_the_one_nearest_the_source(method):
    path = nx.DiGraph([(v, v + 1, {"capacity": c}) for v, c in enumerate([5, 2, 9, 2, math.inf])])
    result = max_flow(path, 0, 5, method)
    assert (result.cut.tolist(), result.source_side) == ([1], {0, 1})


@pytest.mark.parametrize("method", PLANAR + GENERAL)
@pytest.mark.parametrize("edges", [[], [(0, 0)], [(0, 2)], [(2, 1)], [(2, 3)], [(1, 0)]])
def test_terminals_without_a_way(method, edges):
    graph = nx.empty_graph(4, nx.DiGraph)
    graph.add_edges_from(edges, capacity=3)
    result = max_flow(graph, 0, 1, method, check=True)
    assert result.value == 0
    assert 0 in result.source_side
    assert not result.flow.any()
