"""Flows that are found in a region, against OR-Tools and against a solve of the whole."""

import math
from dataclasses import replace

import numpy as np
import pytest
from draws import SHARE, seeds
from problems import random_problem, with_zones
from referee import assert_solves

import reassemble
from flowtype import Network, Plan, max_flow
from flowtype._engines.reroute import engine as reroute
from flowtype._solve import auxiliary
from flowtype._solve.regions import solve


@pytest.fixture
def small_regions(monkeypatch):
    """Narrow ones, so that small networks take several rounds."""
    settings = {"FEWEST_EDGES": 1, "_AT_TERMINAL": 2, "_MOST_ACROSS": 2, "_LARGEST_SHARE": 3}
    for name, value in settings.items():
        monkeypatch.setattr(solve, name, value)


@pytest.mark.parametrize("planar", [True, False])
@pytest.mark.parametrize("zones", [False, True])
def test_random_networks(planar, zones, small_regions):
    regions = 0
    for seed in seeds(60):
        problem = random_problem(seed, 200, planar)
        problem = with_zones(problem, seed) if zones else problem
        network = problem.network
        if result := assert_solves(problem, lambda: max_flow(network, *problem.ends)):  # noqa: B023
            whole = max_flow(network, *problem.ends, "reroute")
            assert (result.source_side, result.planar) == (whole.source_side, whole.planar)
            assert result.served.tolist() == whole.served.tolist()
            assert any("region" in note for note in result.notes) == bool(result.region)
            regions += bool(result.region)
    assert regions > 25 * SHARE


def test_a_planar_region_is_solved_by_typings_alone(small_regions, monkeypatch):
    monkeypatch.setattr(reroute, "Pseudoflow", None)
    for seed in range(30):
        problem = random_problem(seed, 200)
        problem = replace(problem, capacities=[min(c, 99) for c in problem.capacities])
        result = max_flow(problem.network, *problem.ends, check=True)
        assert result.method in ("ks", "dissection")


@pytest.mark.parametrize("factor", [0.25, math.pi, 10**20])
def test_other_numbers(factor, small_regions):
    for seed in range(15):
        problem = random_problem(seed, 150)
        network = replace(
            problem, capacities=[min(c, 99) * factor for c in problem.capacities]
        ).network
        ours, whole = (max_flow(network, *problem.ends, m, check=True) for m in ("auto", "ks"))
        assert ours.value == pytest.approx(whole.value, rel=1e-12)
        assert (type(ours.value), ours.rounded) == (type(whole.value), whole.rounded)


def grid_network(width, length):
    grid = reassemble.grid(width, length)
    capacities = np.random.default_rng(0).integers(1, 1000, len(grid.tails))
    return Network.from_arrays(grid.tails, grid.heads, capacities, False, grid.positions)


def test_the_whole_network_is_not_planned(monkeypatch):
    network, wired, sizes = grid_network(150, 150), auxiliary._wired, []
    monkeypatch.setattr(auxiliary, "_wired", lambda *a: sizes.append(a[0].n_vertices) or wired(*a))
    result = max_flow(network, 6040, 12_100, check=True)
    assert max(sizes) == result.region < 3000


def test_a_long_strip_and_a_named_method_are_solved_whole():
    assert max_flow(grid_network(4, 5000), 0, 19_999).region is None
    assert Plan(grid_network(100, 100), "dissection").max_flow(5050, 5060).region is None
