"""Terminals on one face: a shortest path in the dual, and typings without windings."""

from dataclasses import replace

import numpy as np
import pytest
from draws import SHARE, seeds
from problems import random_problem
from referee import assert_solves

from flowtype import Plan
from flowtype._engines import dual
from flowtype._engines.matrix import costs, engine


def on_one_face(seed):
    """Up to a few steps apart, so that many share a face, and some several."""
    problem, rng = random_problem(seed, 80), np.random.default_rng(seed)
    source = sink = problem.sources[0]
    for _ in range(rng.integers(1, 5)):
        near = np.append(problem.heads[problem.tails == sink], problem.tails[problem.heads == sink])
        sink = int(rng.choice(near)) if len(near) else sink
    return problem if sink == source else replace(problem, sinks=[sink])


@pytest.mark.parametrize("steps", [1, 4096])
def test_a_shortest_path_in_the_dual(steps, monkeypatch):
    monkeypatch.setattr(dual, "_FEWEST_STEPS", steps)
    monkeypatch.setattr(costs, "prefers_dissection", lambda *_: True)
    by_dual = 0
    for seed in seeds(200):
        problem = on_one_face(seed)
        plan = Plan(problem.network)
        if result := assert_solves(problem, lambda: plan.max_flow(*problem.ends)):  # noqa: B023
            by_typings = Plan(problem.network, "ks").max_flow(*problem.ends)
            assert result.source_side == by_typings.source_side
            by_dual += result.method == "dual"
    assert by_dual > 100 * SHARE


@pytest.mark.parametrize("method", ["ks", "dissection"])
def test_typings_without_windings(method, monkeypatch):
    values, through_face = [], engine.MatrixEngine._cut_through_face

    def noted(*arguments):
        values.append(through_face(*arguments))
        return values[-1]

    monkeypatch.setattr(engine, "_FACE_WORTH", -1)
    monkeypatch.setattr(engine.MatrixEngine, "_cut_through_face", noted)
    for seed in seeds(200):
        problem = on_one_face(seed)
        assert_solves(problem, lambda: Plan(problem.network, method).max_flow(*problem.ends))  # noqa: B023
    assert sum(value is not None for value in values) > 50 * SHARE
