"""All minimum cuts against every side that there is, and routes against the flow."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

import numpy as np
import pytest
from problems import mixed_problem
from referee import expected

import reassemble
from flowtype import Network, max_flow


def tied_problem(seed, size):
    """Small capacities, many of them 0, so that cuts tie."""
    problem, rng = mixed_problem(seed, size), np.random.default_rng(seed)
    least = problem.lower or [0] * len(problem.tails)
    extra = rng.choice([0, 1, 1, 2], len(least)) if seed % 4 else np.ones(len(least), int)
    problem = replace(problem, capacities=(least + extra).tolist())
    if problem.node_capacities is not None:
        limits = problem.node_capacities
        problem.node_capacities = [c if c == math.inf else c % 3 for c in limits]
    if problem.supplies:
        problem.supplies = [c if c in (0, math.inf) else 1 + c % 2 for c in problem.supplies]
        problem.demands = [c and 1 + c % 2 for c in problem.demands]
    return problem


def every_min_cut(problem):
    """A vertex is beyond the cut (0), in it (1) or before it (2)."""
    n, limits = problem.n, problem.node_capacities or [math.inf] * problem.n
    supplies = problem.supplies or [math.inf * (v in problem.sources or 0) for v in range(n)]
    demands = problem.demands or [math.inf * (v in problem.sinks or 0) for v in range(n)]
    supplies, demands = np.nan_to_num([supplies, demands], nan=0, posinf=math.inf)
    state = np.array([*product(*((0, 2) if c == math.inf else (0, 1, 2) for c in limits))])
    entered, passed, tails, heads = state > 0, state > 1, problem.tails, problem.heads
    through = np.array(problem.through or [True] * n)
    leaves, enters = (passed & (through | (supplies > demands))), ~entered
    enters = enters & (through | (supplies < demands))
    edges = leaves[:, tails] & enters[:, heads]
    edges |= leaves[:, heads] & enters[:, tails] & ~problem.directed
    proper = tails != heads
    terms = np.hstack(
        [edges & proper, state == 1, ~entered & (supplies > 0), passed & (demands > 0)]
    )
    totals = np.where(terms, [*problem.capacities, *limits, *supplies, *demands], 0).sum(axis=1)
    if problem.lower:
        totals -= (entered[:, heads] & ~passed[:, tails] & proper) @ problem.lower
    return {tuple(np.flatnonzero(row).tolist()) for row in terms[totals == totals.min()]}


def terms_of(cut, problem):
    m, n = len(problem.tails), problem.n
    kinds = enumerate((cut.vertices, cut.supplies, cut.demands))
    return (*cut.edges.tolist(), *(m + i * n + v for i, names in kinds for v in names))


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_every_cut_is_listed_once(first):
    tied = 0
    for seed in range(first, first + 50):
        problem = tied_problem(seed, 8)
        if problem.n > 11 or not math.isfinite(expected(problem)):
            continue
        result, truth = max_flow(problem.network, *problem.ends), every_min_cut(problem)
        cuts = list(result.min_cuts())
        assert sorted(terms_of(cut, problem) for cut in cuts) == sorted(truth), seed
        assert cuts[0].source_side == result.source_side
        assert result.cut_is_unique == (len(truth) == 1)
        edges = range(len(problem.tails))
        assert result.in_some_cut.tolist() == [any(e in cut for cut in truth) for e in edges]
        assert result.in_every_cut.tolist() == [all(e in cut for cut in truth) for e in edges]
        tied += len(truth) > 1
    assert tied > 5


def test_cuts_come_lazily_and_neutral_vertices_add_none():
    middle = np.arange(2, 202)
    tails, heads = np.append(0 * middle, middle), np.append(middle, 0 * middle + 1)
    many = max_flow(Network.from_arrays(tails, heads, [1] * 400, n_vertices=300), 0, 1)
    assert len({tuple(cut.edges) for cut in islice(many.min_cuts(), 100)}) == 100
    one = max_flow(Network.from_arrays([0, *middle], [1, *0 * middle], [1] * 201), 0, 1)
    assert [cut.edges.tolist() for cut in one.min_cuts()] == [[0]]


def test_a_long_chain_needs_no_recursion():
    result = max_flow(Network.from_arrays(range(20_000), range(1, 20_001), [1] * 20_000), 0, 20_000)
    assert [cut.edges.tolist() for cut in islice(result.min_cuts(), 3)] == [[0], [1], [2]]
    assert len(next(result.paths()).edges) == 20_000


def assert_routes_add_up(result):
    network, routes = result.network, list(result.paths())
    flow, served = [0] * network.n_edges, [0] * network.n_vertices
    for route in routes:
        assert route.amount > 0
        assert len(set(route.vertices)) == len(route.vertices) - route.is_cycle
        for e, u, v in zip(route.edges, route.vertices[:-1], route.vertices[1:], strict=True):
            along = (network.tails[e], network.heads[e]) == (u, v)
            assert along or (network.two_way[e] and (network.heads[e], network.tails[e]) == (u, v))
            flow[e] += route.exact_amount if along else -route.exact_amount
        if route.is_cycle:
            assert network.lower[route.edges].any()
        else:
            assert route.vertices[0] in result.sources
            served[route.vertices[-1]] += route.exact_amount
    assert list(map(float, flow)) == result.flow.tolist()
    assert list(map(float, served)) == result.served.tolist()
    assert sum(served) == result.exact_value
    assert sum(len(route.edges) > 0 for route in routes) <= np.count_nonzero(result.flow)
    return routes


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_routes_and_spare_capacity(first):
    cycles = 0
    for seed in range(first, first + 50):
        problem = mixed_problem(seed, 25)
        problem.capacities = [c if c == math.inf else c % 2**40 for c in problem.capacities]
        if math.isfinite(expected(problem)):
            result = max_flow(problem.network, *problem.ends)
            cycles += sum(route.is_cycle for route in assert_routes_add_up(result))
            assert result.spare.tolist() == (problem.capacities - abs(result.flow)).tolist()
    assert cycles


def test_unit_paths_share_no_edge():
    grid = reassemble.grid(6, 6)
    network = Network.from_arrays(grid.tails, grid.heads, [1] * len(grid.tails), directed=False)
    routes = assert_routes_add_up(max_flow(network, 7, 28))
    edges = np.concatenate([route.edges for route in routes])
    assert (len(routes), len(set(edges))) == (4, len(edges))


def test_decimals_long_floats_and_huge_numbers():
    def solved(capacities, lower=None):
        network = Network.from_arrays([0, 0, 1, 2], [1, 1, 2, 1], capacities, lower=lower)
        return max_flow(network, 0, 2)

    decimals = solved([0.1, 0.2, 0.7, 1])
    assert decimals.spare.tolist() == [0, 0, 0.4, 1]
    assert [route.exact_amount for route in decimals.paths()] == [Fraction(1, 5), Fraction(1, 10)]
    assert solved([1, 2, 10**30, math.inf]).spare.tolist() == [0, 0, 10**30 - 3, math.inf]
    floats = solved([math.pi, 0, math.pi, 1e-40])
    assert floats.spare.tolist() == [0, 0, 0, 1e-40]
    assert len(list(floats.min_cuts())) == 2
    precise = solved([math.pi, 1, 1e30, 1e-40], lower=[0, 0, 0, 1e-40])
    assert [route.amount for route in assert_routes_add_up(precise) if route.is_cycle] == [1e-40]
    assert precise.in_every_cut.tolist() == [True, True, False, False]
    assert precise.spare.tolist() == [0, 0, 1e30, 0]
