"""Every edge's failure and upgrade, against a fresh solve for each."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from draws import SHARE, seeds
from problems import maze_problem, random_problem
from referee import expected

from flowtype import Network, Plan


def assert_all(problems, method, least, edges=None):
    """Those with a maximum flow are compared, and there must be that many."""
    solvable = [problem for problem in problems if math.isfinite(expected(problem))]
    assert len(solvable) >= least * SHARE
    for problem in solvable:
        assert_every_edge(problem, method, edges)


def assert_every_edge(problem, method, edges):
    value = expected(problem)
    what_if = Plan(problem.network, method).what_if(*problem.ends)
    assert what_if.value == value
    for edge in range(len(problem.tails)) if edges is None else edges(what_if):
        without = expected(problem.without(edge))
        unbounded = expected(problem.with_capacity(edge, math.inf))
        columns = (what_if.without, what_if.unbounded, what_if.loss, what_if.gain)
        found = [column[edge : edge + 1].tolist()[0] for column in columns]
        np.testing.assert_equal(found, [without, unbounded, value - without, unbounded - value])


@pytest.mark.parametrize("method", ["ks", "dissection", "table", "reroute", "ortools"])
@pytest.mark.parametrize("terminals", [1, 3])
def test_plane_networks(method, terminals):
    assert_all((random_problem(seed, 22, terminals=terminals) for seed in seeds(40)), method, 30)


@pytest.mark.parametrize("method", ["auto", "reroute", "ortools"])
@pytest.mark.parametrize("limits", [False, True])
def test_other_networks(method, limits):
    problems = (random_problem(seed, 16, False, 1 + seed % 2, limits) for seed in seeds(30))
    assert_all(problems, method, 24)


@pytest.mark.parametrize("method", ["auto", "table", "reroute", "ortools"])
def test_lower_bounds(method):
    problems = (random_problem(n, 9, True, 1 + n % 2, n % 4 == 0, bounds=True) for n in seeds(24))
    assert_all(problems, method, 12)


@pytest.mark.parametrize("method", ["ks", "dissection"])
def test_larger_networks_where_it_matters(method):
    def telling(what_if):
        rng = np.random.default_rng(0)
        groups = (what_if.result.cut, np.flatnonzero(what_if.loss), np.arange(len(what_if.loss)))
        return [edge for group in groups for edge in rng.permutation(list(group))[:6]]

    mazes = [maze_problem(seed, 11 + seed, spiral=seed < 3) for seed in range(6)]
    assert_all([*mazes, *(random_problem(seed, 600) for seed in range(6))], method, 11, telling)


def test_only_edges_that_can_matter_are_solved_again():
    graph = nx.DiGraph([(0, 1, {"capacity": 2}), (1, 2, {"capacity": 3})])
    graph.add_edges_from([(1, v) for v in range(3, 30)], capacity=1)
    for method, solves in (("ortools", [(1, 3), (2, 3), (3, 3)]), ("ks", [])):
        calls = []
        Plan(graph, method).what_if(0, 2, lambda *call: calls.append(call))  # noqa: B023
        assert calls == solves


def test_decimals_tie():
    network = Network.from_arrays([0, 0, 1], [1, 1, 2], [0.1, 0.2, 0.3])
    what_if = Plan(network).what_if(0, 2)
    assert what_if.loss.tolist() == [0.1, 0.2, 0.3]
    assert not what_if.gain.any()


def test_a_stand_in_for_infinity_is_not_taken_for_infinity():
    what_if = Plan(Network.from_arrays([0, 1], [1, 2], [7, 2**63 - 1])).what_if(0, 2)
    assert what_if.unbounded.tolist() == [float(2**63 - 1), 7]


def test_each_answer_is_precise_among_floats_far_apart():
    small, large = math.pi * 1e-9, math.e * 1e9
    network = Network.from_arrays([0, 0, 1], [1, 1, 2], [small, 1 / 3, large])
    what_if = Plan(network).what_if(0, 2)
    assert what_if.without.tolist() == pytest.approx([1 / 3, small, 0], rel=1e-12, abs=0)
    assert what_if.unbounded.tolist() == pytest.approx([large, large, small + 1 / 3], rel=1e-12)


def test_fractions():
    network = Network.from_arrays([0, 0], [1, 1], [Fraction(1, 3), Fraction(1, 7)])
    assert Plan(network).what_if(0, 1).without.tolist() == [1 / 7, 1 / 3]
