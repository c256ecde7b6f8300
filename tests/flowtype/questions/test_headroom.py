"""Headroom against its definition: the largest factor on all demands that is served in full."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from draws import SHARE, seeds
from problems import random_problem, with_supplies
from referee import expected

from flowtype import Network, max_flow


def is_served(problem, factor):
    top, bottom = factor.as_integer_ratio()
    scaled = replace(
        problem,
        capacities=[bottom * amount for amount in problem.capacities],
        supplies=[bottom * amount for amount in problem.supplies],
        demands=[top * amount for amount in problem.demands],
    )
    return expected(scaled) == sum(scaled.demands)


def test_a_zone_takes_flow_once_its_demand_outgrows_its_supply():
    zoned = Network.from_arrays(
        [0], [1], [10], supplies=[100, 6], demands=[0, 5], through=[True, False]
    )
    result = max_flow(zoned)
    assert (result.headroom, result.headroom_cut.edges.tolist()) == (3.2, [0])


@pytest.mark.parametrize("method", ["auto", "table"])
def test_zones_with_supplies_and_demands(method):
    positive = 0
    for seed in seeds(150):
        rng, problem = np.random.default_rng(seed), with_supplies(random_problem(seed, 6), seed)
        supplies, demands = rng.integers(0, 9, (2, problem.n)).tolist()
        supplies[0] = demands[-1] = 7
        through = (rng.random(problem.n) < 0.4).tolist()
        problem = replace(problem, supplies=supplies, demands=demands, through=through)
        factor = Fraction(max_flow(problem.network, method=method).headroom).limit_denominator(99)
        assert is_served(problem, factor)
        assert not is_served(problem, factor + Fraction(1, 10**5))
        positive += factor > 0
    assert positive > 100 * SHARE


def test_a_small_demand_beside_a_huge_one():
    apart = Network.from_arrays([2], [2], [1], supplies=[2**63 - 1, 0, 0], demands=[10**18, 8, 0])
    assert max_flow(apart).headroom == 0
    for large, small, share in product([10**18, 1e40], [8, 1e-30], [0, 0.5, 0.999999, 3]):
        supplies, demands = [2 * large, 0], [large, small]
        pair = Network.from_arrays([0], [1], [small * share], supplies=supplies, demands=demands)
        assert max_flow(pair).headroom == pytest.approx(min(share, 2), rel=1e-12)


def test_lower_bounds_that_force_more_than_can_be_served():
    forced = Network.from_arrays([0], [1], [9], lower=[2], supplies=[9, 0, 0], demands=[0, 3, 1])
    assert math.isnan(max_flow(forced).headroom)
