"""Exactness and its limits, against networkx on fractions."""

import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from draws import seeds
from problems import random_problem
from referee import expected

import reassemble
from flowtype import LimitError, Network, max_flow

pytestmark = pytest.mark.parametrize("method", ["ks", "dissection", "table", "reroute", "ortools"])


def by_fractions(problem):
    graph = nx.empty_graph(problem.n, nx.DiGraph)
    edges = zip(problem.tails, problem.heads, problem.capacities, problem.directed, strict=True)
    for u, v, capacity, one_way in edges:
        for a, b in [(u, v)] if one_way else [(u, v), (v, u)]:
            known = graph.get_edge_data(a, b, {"capacity": 0})["capacity"]
            graph.add_edge(a, b, capacity=known + Fraction(str(capacity)))
    return nx.maximum_flow_value(graph, *problem.sources, *problem.sinks)


def solved(draw, method, count=20):
    for seed in seeds(count):
        problem, rng = random_problem(seed, 30), np.random.default_rng(seed)
        problem = replace(problem, capacities=[draw(rng) for _ in problem.tails])
        yield max_flow(problem.network, *problem.ends, method, check=True), by_fractions(problem)


EXACT = {
    "decimals": lambda rng: int(rng.integers(1000)) / 10 ** int(rng.integers(4)),
    "long decimals": lambda rng: Decimal(int(rng.integers(10**17))).scaleb(-9),
    "fractions": lambda rng: Fraction(int(rng.integers(9)), int(rng.integers(1, 12))),
    "large": lambda rng: int(rng.integers(2**58)),
    "round and huge": lambda rng: int(rng.integers(99)) * 10**30,
}


@pytest.mark.parametrize("kind", EXACT)
def test_exact(method, kind):
    for result, value in solved(EXACT[kind], method):
        assert result.exact_value == value
        assert result.value == (value if isinstance(result.value, int) else float(value))
        assert not result.rounded


ROUNDED = {
    "plain": lambda rng: rng.random(),
    "far apart": lambda rng: rng.random() * 10.0 ** int(rng.integers(-25, 25)),
    "extreme": lambda rng: rng.random() * 10.0 ** int(rng.choice([-300, 300])),
    "with stand-ins": lambda rng: rng.random() if rng.random() < 0.8 else 2**63 - 1,
}


@pytest.mark.parametrize("kind", ROUNDED)
def test_rounded(method, kind):
    for result, value in solved(ROUNDED[kind], method):
        assert abs(result.exact_value - value) <= value / 10**12
        assert result.rounded or result.exact_value == value
        assert any("rounded" in note for note in result.notes) == result.rounded


@pytest.mark.parametrize("huge", [2**63 - 1, 2**64, 10**40, 1e308])
@pytest.mark.parametrize("small", [3, 0.25])
def test_a_stand_in_for_infinity_does_no_harm(method, huge, small):
    network = Network.from_arrays([0, 0, 1, 2, 2], [1, 1, 2, 3, 3], [huge, huge, small, huge, huge])
    result = max_flow(network, 0, 3, method, check=True)
    assert (result.value, result.rounded, result.cut.tolist()) == (small, False, [2])


def test_a_tie_in_decimals_is_a_tie(method):
    result = max_flow(Network.from_arrays([0, 0, 1], [1, 1, 2], [0.1, 0.2, 0.3]), 0, 2, method)
    assert (result.value, result.cut.tolist()) == (0.3, [0, 1])
    assert result.flow.tolist() == [0.1, 0.2, 0.3]


def test_large_flows_along_a_long_strip(method):
    """Heights and table sums pass 64 bits here, though the value does not."""
    grid, rng = reassemble.grid(3, 300), np.random.default_rng(0)
    capacities = rng.integers(2**59, 2**60, len(grid.tails))
    network = Network.from_arrays(grid.tails, grid.heads, capacities, False)
    assert max_flow(network, 1, 898, method, check=True).value > 2**60


def test_past_the_limit_is_refused(method):
    with pytest.raises(LimitError, match=r"2\^62"):
        max_flow(Network.from_arrays([0, 0], [1, 1], [2**62 - 1, 2**62 - 2]), 0, 1, method)


@pytest.mark.parametrize("factor", [Fraction(1, 10), Fraction(2**50), math.pi, math.pi * 1e-40])
def test_lower_bounds_in_any_unit(method, factor):
    for seed in seeds(30):
        problem = random_problem(seed, 20, bounds=True)
        if math.isfinite(value := expected(problem)):
            lower, capacities = (
                [x * factor for x in xs] for xs in (problem.lower, problem.capacities)
            )
            network = replace(problem, lower=lower, capacities=capacities).network
            result = max_flow(network, *problem.ends, method, check=True)
            assert result.value == pytest.approx(value * factor, rel=1e-12, abs=factor * 1e-12)
