"""`WhatIf.losses` and its check."""

import math
from dataclasses import replace

import numpy as np
import pytest
from problems import mixed_problem
from referee import expected

from flowtype import CheckError, InputError, Network, Plan, WhatIf


def solvable(count, size, most=math.inf):
    """The first seeds whose problems have a maximum flow below `most`."""
    seeds = (seed for seed in range(10 * count) if expected(mixed_problem(seed, size)) < most)
    return [next(seeds) for _ in range(count)]


@pytest.mark.parametrize("seed", solvable(40, 9))
def test_groups_agree_with_the_referee_and_every_kind_passes_its_check(seed):
    problem, rng = mixed_problem(seed, size=9), np.random.default_rng(seed)
    groups = {f"g{size}": rng.choice(len(problem.tails), size).tolist() for size in range(5)}
    what_if = Plan(problem.network).what_if(*problem.ends)
    losses = what_if.losses(groups)
    truth = [expected(problem.after(edges)) for edges in groups.values()]
    np.testing.assert_array_equal(losses.without, truth)
    np.testing.assert_array_equal(losses.loss, what_if.value - np.array(truth))
    harm = np.nan_to_num(losses.loss.astype(float), nan=math.inf)
    assert harm[losses.ranking].tolist() == sorted(harm[harm > 0], reverse=True)
    for fail in ("edges", "vertices", groups):
        assert "OR-Tools agrees" in what_if.check(fail)


@pytest.mark.parametrize("seed", solvable(10, 8, 100))
@pytest.mark.parametrize("factor", [0.1, math.pi * 1e-9, 10**15 + 1])
def test_the_check_takes_every_kind_of_number(seed, factor):
    problem = mixed_problem(seed, size=8)
    scaled = {
        name: [round(x * factor, 1) if factor == 0.1 else x * factor for x in map(_plain, amounts)]
        for name in ("capacities", "lower", "node_capacities", "supplies", "demands")
        if (amounts := getattr(problem, name)) is not None
    }
    what_if = Plan(replace(problem, **scaled).network).what_if(*problem.ends)
    assert "agrees" in what_if.check() and "agrees" in what_if.check("vertices")


def _plain(number):
    return number if number == math.inf else int(number)


def test_only_a_sole_terminal_is_left_out_of_the_ranking():
    plan = Plan(Network.from_arrays([0, 1, 2], [2, 2, 3], [1, 2, 9]))
    losses = plan.what_if([0, 1], 3).losses("vertices")
    assert (losses.loss.tolist(), losses.ranking.tolist()) == ([1, 2, 3, 3], [2, 1, 0])
    feeder = Network.from_arrays([0], [1], [4], supplies=[5, 0], demands=[0, 3])
    assert Plan(feeder).what_if().losses("vertices").ranking.tolist() == [0, 1]


@pytest.mark.parametrize("fail", ["edges", "vertices", {"a": [0], "b": [2]}])
@pytest.mark.parametrize("place", [0, -1])
def test_the_check_finds_a_missed_loss_and_an_invented_one(fail, place, monkeypatch):
    what_if = Plan(Network.from_arrays([0, 1, 1], [1, 2, 3], [4, 3, 1])).what_if(0, 2)
    losses = what_if.losses(fail)
    without = losses.without.copy()
    without[place] = 3 - without[place]
    monkeypatch.setattr(WhatIf, "losses", lambda *_: replace(losses, without=without))
    with pytest.raises(CheckError, match="but OR-Tools finds"):
        what_if.check(fail)


@pytest.mark.parametrize("fail", ["duct", 3, {"a": [7]}, {"a": 1}])
def test_bad_kinds(fail):
    with pytest.raises(InputError):
        Plan(Network.from_arrays([0], [1], [4])).what_if(0, 1).losses(fail)
