"""All pairs, against a solve for each pair and against the cuts' own edges."""

import math
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations, starmap

import networkx as nx
import numpy as np
import pytest
from problems import mixed_problem, random_problem, with_zones
from referee import expected

import flowtype
from flowtype import CheckError, InputError, LimitError, Network, Plan, UnboundedError
from flowtype._questions.pairs import ordered


def undirected(seed, size, planar=False):
    problem = random_problem(seed, size, planar)
    return replace(problem, directed=np.zeros(len(problem.tails), bool))


def some_of(problem, seed):
    rng = np.random.default_rng(seed)
    return rng.permutation(problem.n)[: rng.integers(2, 8)].tolist() if seed % 3 == 0 else None


def true_values(problem, vertices):
    named = replace(problem, supplies=None, demands=None)
    return {
        (u, v): expected(replace(named, sources=[u], sinks=[v]))
        for u, v in permutations(vertices, 2)
    }


def assert_right(problem, pairs):
    truth = true_values(problem, pairs.vertices)
    np.testing.assert_equal({pair: pairs[pair] for pair in truth}, truth)
    finite = {pair: value for pair, value in truth.items() if math.isfinite(value)}
    if finite:
        assert pairs[pairs.weakest] == min(finite.values())
    ranked = [pairs[pair] for pair in pairs.ranking(4)]
    assert ranked == sorted(ranked)
    cuts = [(*cut.edges, *map(str, cut.vertices)) for cut in starmap(pairs.cut, pairs.ranking(4))]
    assert len(set(filter(None, cuts))) == len([*filter(None, cuts)])
    rows = [[truth.get((u, v), 0) for v in pairs.vertices] for u in pairs.vertices]
    np.testing.assert_equal(pairs.matrix.tolist(), rows)
    for (u, v), value in list(finite.items())[:: 1 if pairs.tree else 7]:
        cut = pairs.cut(u, v)
        assert v not in cut.source_side
        assert u in cut.source_side or u in cut.vertices
        terms = [problem.capacities[e] for e in cut.edges]
        terms += [problem.node_capacities[w] for w in cut.vertices]
        assert sum(terms) - sum(problem.lower[e] for e in cut.returning) == value


@pytest.mark.parametrize("seed", range(40))
def test_a_trees_values_and_cuts(seed):
    problem = undirected(seed, 14)
    pairs = Plan(problem.network).all_pairs(some_of(problem, seed))
    assert len(pairs.tree) == len(pairs.vertices) - 1
    assert_right(problem, pairs)


@pytest.mark.parametrize("seed", range(12))
def test_larger_trees_prove_themselves(seed):
    problem = undirected(seed, 150)
    capacities = np.random.default_rng(seed).integers(1, [2, 4, 1000][seed % 3], len(problem.tails))
    pairs = Plan(replace(problem, capacities=capacities).network).all_pairs()
    assert nx.is_tree(nx.Graph([link[:2] for link in pairs.tree]))
    assert "proves every pair; OR-Tools agrees" in pairs.check()


@pytest.mark.parametrize("seed", range(30))
def test_trees_of_chains_and_rings(seed):
    """Each new vertex goes into an edge or beside it, so little or nothing is left as a core."""
    rng = np.random.default_rng(seed)
    edges = [*combinations(range(2 + seed % 4), 2)]
    for v in range(2 + seed % 4, 30):
        at = rng.integers(len(edges))
        a, b = edges.pop(at) if rng.random() < 0.6 else edges[at]
        edges += [(a, v), (v, b)]
    capacities = rng.integers(seed % 2, [4, 30, 1000][seed % 3], len(edges))
    pairs = Plan(Network.from_arrays(*np.transpose(edges), capacities, False)).all_pairs()
    assert "proves every pair; OR-Tools agrees" in pairs.check()


@pytest.mark.parametrize("at_once", [0, 1000])
@pytest.mark.parametrize("seed", range(30))
def test_ordered_pairs(seed, at_once, monkeypatch):
    monkeypatch.setattr(ordered, "_AT_ONCE", at_once)
    problem = replace(mixed_problem(seed, 12), lower=None)
    problem = with_zones(problem, seed) if seed % 2 else problem
    assert_right(problem, Plan(problem.network).all_pairs(some_of(problem, seed // 2)))


@pytest.mark.parametrize("seed", range(8))
def test_lower_bounds(seed):
    problem = random_problem(seed, 6, bounds=True)
    assert_right(problem, Plan(problem.network).all_pairs([*range(min(problem.n, 4))]))


@pytest.mark.parametrize("method", ["ks", "dissection", "table", "ortools"])
@pytest.mark.parametrize("seed", range(4))
def test_a_named_method_is_used(method, seed):
    problem = undirected(seed, 10, planar=True) if seed else random_problem(4, 6)
    pairs = Plan(problem.network, method).all_pairs()
    assert pairs.method == method
    assert_right(problem, pairs)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("spread", [0, 3, 30])
def test_long_floats_of_any_range(directed, spread):
    rng = np.random.default_rng(spread)
    tails, heads = rng.integers(9, size=(2, 22))
    capacities = rng.random(22) * 10.0 ** rng.integers(-spread, spread + 1, 22)
    capacities[0] = math.inf
    pairs = Plan(Network.from_arrays(tails, heads, capacities, directed)).all_pairs()
    assert pairs.rounded
    sides = (np.arange(2**9)[:, None] >> np.arange(9) & 1).astype(bool)
    crossing = sides[:, tails] & ~sides[:, heads]
    crossing |= ~sides[:, tails] & sides[:, heads] & (not directed)
    totals = np.where(crossing, capacities, 0).sum(axis=1)
    for u, v in permutations(pairs.vertices, 2):
        least = totals[sides[:, u] & ~sides[:, v]].min()
        assert pairs[u, v] == pytest.approx(least, rel=1e-12, abs=0)
    assert "agrees" in pairs.check()


def test_exact_numbers():
    def pairs(capacities, directed=False):
        return Plan(Network.from_arrays([0, 0, 1], [1, 1, 2], capacities, directed)).all_pairs()

    assert pairs([0.1, 0.2, 7])[0, 2] == pairs([0.1, 0.2, 7], True)[0, 2] == 0.3
    assert pairs([Fraction(1, 3), Fraction(2, 3), 7])[0, 2] == 1
    assert pairs([10**30, 1, 3]).matrix[0].tolist() == [0, 10**30 + 1, 3]
    with pytest.raises(UnboundedError):
        pairs([math.inf, 1, 3]).cut(0, 1)


@pytest.mark.parametrize("directed", [False, True])
def test_the_ranking_shows_each_weak_spot_once(directed):
    edges = [(u, v, 9) for u, v in combinations(range(4), 2)] + [(0, 4, 1), (4, 5, 2), (1, 6, 3)]
    edges += [(v, u, capacity + 20) for u, v, capacity in edges] * directed
    pairs = Plan(Network.from_arrays(*zip(*edges, strict=True), directed)).all_pairs()
    assert [pairs.cut(*pair).edges.tolist() for pair in pairs.ranking(3)] == [[6], [7], [8]]
    assert pickle.loads(pickle.dumps(pairs)).weakest == pairs.weakest


@pytest.mark.parametrize("directed", [False, True])
def test_a_large_network_is_answered_but_its_matrix_refused(directed):
    leaves = np.arange(1, 6000)
    tails, heads = np.append(leaves, leaves // 8), np.append(leaves // 8, leaves)
    capacities = np.where(np.maximum(tails, heads) == 4321, 1, 5)
    pairs = Plan(Network.from_arrays(tails, heads, capacities, directed)).all_pairs()
    assert 4321 in pairs.weakest
    assert pairs[17, 5999] == (5 if directed else 10)
    with pytest.raises(LimitError, match="among="):
        _ = pairs.matrix


def test_zones_need_no_matrix_for_the_ranking():
    zones = np.arange(1, 5100)
    tails, heads = np.append(zones, 0 * zones), np.append(0 * zones, zones)
    capacities = np.full(len(tails), 9)
    capacities[[7, 6000, 11]] = 1, 2, 3
    network = Network.from_arrays(tails, heads, capacities, through=np.arange(5100) == 0)
    pairs = Plan(network).all_pairs()
    assert [pairs.cut(*pair).edges.tolist() for pair in pairs.ranking(3)] == [[7], [6000], [11]]


def test_bad_input():
    plan = Plan(flowtype.Network.from_networkx(nx.path_graph("abc")))
    pairs = plan.all_pairs(["a", "c"])
    for call, cause in [
        (lambda: plan.all_pairs(["a", "a"]), "names 1 vertex"),
        (lambda: plan.all_pairs(["a", "x"]), "no vertex is named"),
        (lambda: pairs["a", "b"], "not one of the chosen"),
        (lambda: pairs["a", "a"], "different vertices"),
        (lambda: pairs["a"], "two vertices"),
        (lambda: pairs.ranking(-1), "whole number"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()


@pytest.mark.parametrize("directed", [False, True])
def test_the_check_fails_on_other_capacities(directed):
    pairs = Plan(Network.from_arrays([0, 1], [1, 2], [4, 3], directed)).all_pairs()
    pairs.network = Network.from_arrays([0, 1], [1, 2], [4, 2], directed)
    with pytest.raises(CheckError, match="given as 3, but"):
        pairs.check()
