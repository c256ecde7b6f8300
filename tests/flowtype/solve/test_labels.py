"""A result that is labelled with typings comes from typings alone."""

import math
from dataclasses import replace

import numpy as np
import pytest
from draws import seeds
from problems import mixed_problem
from referee import expected

from flowtype import Failure, Network, Plan, principal_typing
from flowtype._engines import dual, ortools
from flowtype._engines.reroute import engine as reroute


class OtherSolverError(Exception):
    pass


@pytest.fixture
def no_other_solver(monkeypatch):
    def refuse(*_):
        raise OtherSolverError

    monkeypatch.setattr(ortools, "solve_arcs", refuse)
    monkeypatch.setattr(reroute, "arcs_of", refuse)
    monkeypatch.setattr(reroute, "Pseudoflow", refuse)
    monkeypatch.setattr(dual, "_ShortestPath", refuse)


@pytest.mark.parametrize("method", ["ks", "dissection", "table"])
@pytest.mark.parametrize("factor", [1, math.pi])
def test_every_question(method, factor, no_other_solver):
    infeasible = 0
    for seed in seeds(30):
        problem = mixed_problem(seed, 9, planar=True)
        if not len(problem.tails) or not math.isfinite(expected(problem)):
            continue
        scaled = {
            name: [amount * factor for amount in amounts]
            for name in ("capacities", "lower", "supplies", "demands")
            if (amounts := getattr(problem, name))
        }
        network, ends = replace(problem, **scaled).network, problem.ends
        plan = Plan(network, method)
        result, what_if = plan.max_flow(*ends), plan.what_if(*ends)
        assert (result.method, what_if.method, plan.live(*ends).method) == (method,) * 3
        assert result.value == pytest.approx(factor * expected(problem))
        assert abs(result.flow[result.cut]) == pytest.approx(network.capacities[result.cut])
        without_first = factor * expected(problem.after(vertices=[0]))
        assert what_if.without_vertex[0] == pytest.approx(without_first, nan_ok=True)
        if problem.supplies and not problem.lower:
            assert (result.headroom > 1 - 1e-9) == (result.value == pytest.approx(result.demand))
        values = plan.max_flow_values(*ends, [network.capacities, np.floor(network.capacities / 2)])
        assert values[0] == pytest.approx(result.value)
        failed = plan.max_flow_without(*ends, [Failure([0])])
        assert failed == pytest.approx(what_if.without[:1], nan_ok=True)
        infeasible += any(map(math.isnan, what_if.without))
    assert infeasible


def test_a_component_with_lower_bounds(no_other_solver):
    network = Network.from_arrays([0, 1, 2], [2, 2, 3], [5, 4, 6], lower=[1, 0, 0])
    assert principal_typing(network, [0, 1], [3]).method == "table"


@pytest.mark.parametrize("method", ["reroute", "ortools"])
def test_the_guard_notices_another_solver(method, no_other_solver):
    with pytest.raises(OtherSolverError):
        Plan(Network.from_arrays([0], [1], [1]), method).max_flow(0, 1)
