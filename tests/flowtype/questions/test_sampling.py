import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binomtest

from flowtype import Network
from flowtype._questions.scenarios import sampling
from flowtype._questions.scenarios import summary as summaries
from flowtype._questions.scenarios.sampling import random_failures
from flowtype._questions.scenarios.summary import Summary


def summarised(values, demand=None):
    summary = Summary(demand)
    for part in np.array_split(values, 7):
        summary.add(part)
    return summary


def test_draws_depend_on_the_seed_but_not_on_the_batches(monkeypatch):
    network = Network.from_arrays([0] * 4, [1] * 4, [1, 2, 3, 2**60 + 1])

    def drawn(seed):
        return np.vstack(list(random_failures(network, 0.25, 5000, seed)))

    rows = drawn(1)
    monkeypatch.setattr(sampling, "_BATCH_CELLS", 100)
    assert (drawn(1) == rows).all() and (drawn(2) != rows).any()
    assert ((rows == 0) | (rows == network.capacities)).all()
    assert (rows == 0).mean(axis=0) == pytest.approx(0.25, abs=0.02)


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
