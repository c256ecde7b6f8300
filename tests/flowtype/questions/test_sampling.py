import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binomtest

from flowtype._questions.scenarios import sampling
from flowtype._questions.scenarios import summary as summaries
from flowtype._questions.scenarios.sampling import Sampler
from flowtype._questions.scenarios.summary import Summary


def summarised(values, demand=None):
    summary = Summary(demand)
    for part in np.array_split(values, 7):
        summary.add(part)
    return summary


@pytest.mark.parametrize("densely", [False, True])
def test_draws_depend_on_the_seed_but_not_on_the_batches(densely, monkeypatch):
    rates = np.array([0.25, 0, 0.01, 1, 0.5, 0.8, 1e-30])

    def drawn(seed, size):
        sampler, down = Sampler(rates, seed, densely), np.zeros((20_000, len(rates)), bool)
        for first in range(0, len(down), size):
            lists = sampler.draw(size)
            down[first + lists.owners, lists.members] = True
        return down

    down = drawn(1, 20_000)
    monkeypatch.setattr(sampling, "_CACHED_CELLS", 100)
    assert (drawn(1, 125) == down).all() and (drawn(2, 125) != down).any()
    together = np.outer(rates, rates) + np.diag(rates - rates**2)
    error = np.abs(down.T.astype(float) @ down / len(down) - together)
    assert (error <= 4 * np.sqrt(together * (1 - together) / len(down))).all()
    if densely:
        assert (down == (np.random.default_rng(1).random(down.shape) < rates)).all()


@pytest.mark.parametrize("harm", [0.002, 0.02, 0.5])
def test_the_shortfalls_interval_holds_even_for_rare_events(harm):
    rng, values, held = np.random.default_rng(0), np.array([90, 80, 40]), 0
    chances = np.array([1 - harm, 0.7 * harm, 0.3 * harm])
    for _ in range(400):
        summary = Summary(target=100)
        summary.add(rng.choice(values, 1000, p=chances))
        low, high = summary.shortfall_interval()
        held += low <= 100 - values @ chances <= high
    assert 0.92 <= held / 400 < 0.995


@pytest.mark.parametrize("demand", [0, 12.5, 40])
def test_figures_agree_with_numpy_and_scipy(demand):
    values = np.random.default_rng(0).integers(0, 300, 1234) / 10
    summary = summarised(values, demand)
    assert summary.mean == Fraction(int((values * 10).round().sum()), 12340)
    for percent in (1, 50, 95):
        assert summary.percentile(percent) == np.percentile(values, percent, method="inverted_cdf")
    interval = binomtest(int((values >= demand).sum()), 1234).proportion_ci(method="wilson")
    assert summary.interval() == pytest.approx(tuple(interval))
    assert (summary.values() == np.sort(values)).all()


def test_unbounded_and_infeasible_scenarios():
    summary = summarised(np.array([1, math.nan, math.inf, 5]), demand=2)
    assert (summary.count, summary.infeasible, summary.unbounded, summary.meeting) == (4, 1, 1, 2)
    assert (summary.mean, summary.least, summary.percentile(50)) == (math.inf, 1, 5)
    assert math.isnan(summarised(np.array([math.nan])).percentile(50))


def test_memory_is_bounded_at_a_stated_loss(monkeypatch):
    monkeypatch.setattr(summaries, "MAX_DISTINCT", 1000)
    values = np.random.default_rng(0).integers(10**6, 10**7, 20_000)
    summary = summarised(values)
    assert len(np.unique(summary.values())) <= 1000
    assert (summary.mean, summary.greatest) == (Fraction(int(values.sum()), 20_000), values.max())
    true = np.percentile(values, 75, method="inverted_cdf")
    assert 0 <= 1 - summary.percentile(75) / true < 2.0 ** (1 - summary.bits) < 0.02
