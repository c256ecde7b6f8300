"""Rerouting's shortcuts and fallbacks, which small networks would not reach by themselves."""

import math
from dataclasses import replace

import numpy as np
import pytest
from draws import SHARE, seeds
from problems import mixed_problem, random_problem
from referee import expected

import reassemble
from flowtype import Network, Plan
from flowtype._engines.reroute import engine, parts


@pytest.mark.parametrize("equal", [False, True])
def test_what_ifs_in_chunks_on_every_core(equal, monkeypatch):
    monkeypatch.setattr(engine, "_CHUNK", 2)
    monkeypatch.setattr(engine, "_SHARED_WORK", 0)
    for seed in seeds(60):
        problem = mixed_problem(seed, 30)
        if equal:
            problem = replace(problem, capacities=[3] * len(problem.tails))
        if math.isfinite(expected(problem)):
            calls = []
            ours = Plan(problem.network, "reroute").what_if(
                *problem.ends, lambda *c, calls=calls: calls.append(c)
            )
            theirs = Plan(problem.network, "ortools").what_if(*problem.ends)
            np.testing.assert_equal(
                [ours.without, ours.unbounded], [theirs.without, theirs.unbounded]
            )
            assert not calls or calls[-1][0] == calls[-1][1]


def thin_problem(seed):
    """Each edge of a small network is a chain."""
    problem, rng = mixed_problem(seed, 8), np.random.default_rng(seed)
    n, m = problem.n, len(problem.tails)
    first, second = n + np.arange(2 * m).reshape(2, m)

    def thrice(by_edge):
        return by_edge and by_edge * 3

    def longer(by_vertex, more):
        return None if by_vertex is None else [*by_vertex, *more]

    return replace(
        problem,
        n=n + 2 * m,
        tails=np.concatenate([problem.tails, first, second]),
        heads=np.concatenate([first, second, problem.heads]),
        capacities=[c + int(rng.integers(3)) for c in thrice(problem.capacities)],
        directed=np.tile(problem.directed, 3),
        lower=thrice(problem.lower),
        positions=None,
        node_capacities=longer(problem.node_capacities, [math.inf] * 2 * m),
        supplies=longer(problem.supplies, [0] * 2 * m),
        demands=longer(problem.demands, rng.integers(2, size=2 * m).tolist()),
        through=longer(problem.through, [True] * 2 * m),
    )


@pytest.mark.parametrize("equal", [False, True])
def test_failures_in_parts_and_without_search(equal, monkeypatch):
    for name, value in {"_CHUNK": 4, "_PART_SCANS": 0, "_PART_SCANS_EACH": 0}.items():
        monkeypatch.setattr(engine, name, value)
    monkeypatch.setattr(parts, "PARTS", 3)
    divided = []
    monkeypatch.setattr(engine, "in_parts", lambda *job: divided.append(1) or parts.in_parts(*job))
    for seed in seeds(60):
        problem, rng = thin_problem(seed), np.random.default_rng(seed)
        if equal:
            problem = replace(problem, capacities=[3] * len(problem.tails))
        if not len(problem.tails) or not math.isfinite(expected(problem)):
            continue
        groups = dict(enumerate(rng.integers(len(problem.tails), size=(20, 2)).tolist()))
        figures = []
        for method in ("reroute", "ortools"):
            found = Plan(problem.network, method).what_if(*problem.ends)
            figures.append([found.without, found.unbounded, found.without_vertex])
            figures[-1].append(found.losses(groups).without)
        np.testing.assert_equal(*figures)
    assert len(divided) > 40 * SHARE


def test_an_endless_edge_is_not_taken_to_have_a_detour(monkeypatch):
    monkeypatch.setattr(engine, "_CHUNK", 1)
    network = Network.from_arrays(
        [0, 1], [1, 2], [math.inf] * 2, False, supplies=[5, 0, 0], demands=[0, 0, 5]
    )
    assert Plan(network, "reroute").what_if().without.tolist() == [0, 0]


def test_tied_cuts_need_no_search(monkeypatch):
    grid, searched, search = reassemble.grid(5, 300), [], engine.RerouteEngine._search
    monkeypatch.setattr(
        engine.RerouteEngine, "_search", lambda *job: searched.append(len(job[2])) or search(*job)
    )
    network = Network.from_arrays(grid.tails, grid.heads, np.ones(len(grid.tails)), False)
    what_if = Plan(network, "reroute").what_if(range(5), range(1495, 1500))
    assert (what_if.loss.sum(), what_if.vertex_loss.sum(), searched) == (5 * 299, 1500, [0, 0])


def test_sums_of_capacities_past_64_bits():
    for seed in range(40):
        problem, rng = random_problem(seed, 30, False, 3), np.random.default_rng(seed)
        huge = rng.choice([2**57, 2**59, 2**62, 2**63 - 1, math.inf], len(problem.tails)).tolist()
        narrow = np.isin(problem.tails, problem.sinks) | np.isin(problem.heads, problem.sinks)
        capacities = [
            2**55 + e if narrow[e] else c if c == math.inf else int(c) for e, c in enumerate(huge)
        ]
        network = replace(problem, capacities=capacities).network
        ours, theirs = (Plan(network, m).what_if(*problem.ends) for m in ("reroute", "table"))
        ours.result.check()
        assert ours.without.tolist() == theirs.without.tolist()
        assert ours.unbounded.tolist() == theirs.unbounded.tolist()


def test_a_search_that_gives_way_to_a_fresh_solve(monkeypatch):
    """A main fails, and its flow must go round by many paths, all of different lengths."""
    n, solves, value = 400, [], engine.RerouteEngine.value
    monkeypatch.setattr(engine.RerouteEngine, "value", lambda *job: solves.append(1) or value(*job))
    tails = [0, *range(2, n - 1), 0, *range(2, n), 1]
    heads = [1, *range(3, n), 2, *[1] * (n - 2), n]
    capacities = [n, *[n] * (n - 3), n, *[1] * (n - 2), n]
    plan = Plan(Network.from_arrays(tails, heads, capacities), "reroute")
    assert plan.what_if(0, n).without[0] == n - 2
    assert solves
    live = plan.live(0, n)
    for capacity, flow in ((0, n - 2), (1, n - 1), (0, n - 2)):
        live.set_capacity(0, capacity)
        assert live.value == flow
