"""Long random sequences of edits, against fresh solves."""

import math

import numpy as np
import pytest
from draws import seeds
from problems import random_capacities, random_problem
from referee import expected

from flowtype import FlowtypeError, InputError, LimitError, Network, Plan, UnboundedError, max_flow


def assert_edits(problem, method, count, seed):
    if not math.isfinite(expected(problem)) or not len(problem.tails):
        return
    rng, live = np.random.default_rng(seed), Plan(problem.network, method).live(*problem.ends)
    for step in range(count):
        on_cut = step % 3 == 0 and len(live.cut)
        edge = rng.choice(live.cut) if on_cut else rng.integers(len(problem.tails))
        (capacity,) = random_capacities(rng, 1, 20 if problem.lower else None)
        edited = problem.with_capacity(edge, capacity)
        in_order = not problem.lower or problem.lower[edge] <= capacity
        if in_order and math.isfinite(value := expected(edited)):
            live.set_capacity(edge, capacity)
            problem = edited
            assert live.value == value
        else:
            before = live.value
            with pytest.raises(FlowtypeError):
                live.set_capacity(edge, capacity)
            assert live.value == before
    assert live.capacities.tolist() == problem.capacities
    assert live.result.value == live.value
    live.result.check()


@pytest.mark.parametrize("method", ["auto", "ks", "table", "reroute", "ortools"])
def test_plane_networks(method):
    for seed in seeds(16):
        assert_edits(random_problem(seed, 40, terminals=1 + seed % 3), method, 60, seed)


@pytest.mark.parametrize("method", ["ks", "dissection", "reroute"])
def test_long_sequences_on_larger_networks(method):
    for seed in range(2, 5):
        assert_edits(random_problem(seed, 400), method, 200, seed)


@pytest.mark.parametrize("method", ["auto", "reroute", "ortools"])
def test_crossings_vertex_limits_and_lower_bounds(method):
    for seed in seeds(24):
        problem = random_problem(seed, 14, seed % 2 == 0, 1, seed % 3 == 0, seed % 4 < 2)
        assert_edits(problem, method, 25, seed)


def test_edits_may_change_the_kind_of_number():
    network = Network.from_arrays([0, 0, 1], [1, 1, 2], [1, 2, 10])
    live, capacities = Plan(network).live(0, 2), [1, 2, 10]
    edits = [
        (0, 0.1),
        (1, 0.2),
        (2, 2**63 - 1),
        (0, math.pi),
        (1, 1e-30),
        (0, 0),
        (1, 0),
        (0, 1e17),
    ]
    for edge, capacities[edge] in edits:
        live.set_capacity(edge, capacities[edge])
        fresh = max_flow(Network.from_arrays([0, 0, 1], [1, 1, 2], capacities), 0, 2)
        assert live.value == pytest.approx(fresh.value, rel=1e-12, abs=0)
    assert network.capacities.tolist() == [1, 2, 10]


@pytest.mark.parametrize("method", ["auto", "table", "reroute", "ortools"])
@pytest.mark.parametrize(
    ("edge", "capacity", "error"),
    [
        *((edge, 1, InputError) for edge in (-1, 3, 0.5, "0", None, True)),
        *((0, capacity, InputError) for capacity in (-1, math.nan, "3", None, [1, 2])),
        (0, math.inf, UnboundedError),
        (0, 2**64 + 1, LimitError),
    ],
)
def test_a_refused_edit_changes_nothing(method, edge, capacity, error):
    live = Plan(Network.from_arrays([0, 1, 0], [1, 2, 2], [4, math.inf, 1]), method).live(0, 2)
    with pytest.raises(error):
        live.set_capacity(edge, capacity)
    assert (live.value, live.flow.tolist()) == (5, [4, 4, 1])
    live.set_capacity(2, 3)
    assert (live.value, live.source_side) == (7, {0})


def test_an_earlier_result_stays_as_it_was():
    live = Plan(Network.from_arrays([0, 1], [1, 2], [4, 2])).live(0, 2)
    earlier = live.result
    live.set_capacity(1, 9)
    assert (earlier.flow.tolist(), earlier.capacities.tolist()) == ([2, 2], [4, 2])
