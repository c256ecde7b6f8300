"""Answers that owe nothing to flowtype, and the one checker for its results."""

import dataclasses
import functools
import math
import pickle

import networkx as nx
import numpy as np
import pytest
from ortools.graph.python.max_flow import SimpleMaxFlow
from scipy.optimize import linprog

from flowtype import InfeasibleError, UnboundedError

HUGE = 2**61


def remembered(solve):
    """Each method meets the same seeded problems, which a referee need solve only once."""
    answers = {}

    @functools.wraps(solve)
    def recall(problem, *more, **keywords):
        own = [getattr(problem, field.name) for field in dataclasses.fields(problem)]
        if (key := pickle.dumps((own, more, keywords))) not in answers:
            answers[key] = solve(problem, *more, **keywords)
        return answers[key]

    return recall


@remembered
def expected(problem):
    """The maximum flow: inf if it is unbounded, NaN if it is infeasible."""
    if problem.lower is not None:
        return by_linear_program(problem)
    solver, n = SimpleMaxFlow(), problem.n
    start, source, sink = 2 * n, 2 * n + 1, 2 * n + 2
    arcs = [(start, source, HUGE)]
    supplies, demands = _terminals(problem)
    arcs += [(source, v, amount) for v, amount in supplies.items()]
    arcs += [(n + v, sink, amount) for v, amount in demands.items()]
    limits = [HUGE] * n if problem.node_capacities is None else problem.node_capacities
    arcs += [(v, n + v, limit) for v, limit in enumerate(limits)]
    arcs += [(n + u, v, capacity) for u, v, _, capacity in _arcs(problem)]
    for u, v, capacity in arcs:
        solver.add_arc_with_capacity(u, v, int(min(capacity, HUGE)))
    assert solver.solve(start, sink) == solver.OPTIMAL
    return solver.optimal_flow() if solver.optimal_flow() < HUGE else math.inf


def _terminals(problem):
    if problem.supplies:
        return dict(enumerate(problem.supplies)), dict(enumerate(problem.demands))
    return dict.fromkeys(problem.sources, math.inf), dict.fromkeys(problem.sinks, math.inf)


def _arcs(problem):
    supplies, demands = _terminals(problem)

    def is_open(v, sign):
        return (
            not problem.through
            or problem.through[v]
            or sign * (supplies.get(v, 0) - demands.get(v, 0)) > 0
        )

    return [arc for arc in _all_arcs(problem) if is_open(arc[0], 1) and is_open(arc[1], -1)]


def _all_arcs(problem):
    lower = problem.lower or [0] * len(problem.tails)
    edges = zip(problem.tails, problem.heads, lower, problem.capacities, strict=True)
    for (u, v, low, high), one_way in zip(edges, problem.directed, strict=True):
        if u != v:
            yield from [(u, v, low, high)] if one_way else [(u, v, 0, high), (v, u, 0, high)]


def by_linear_program(problem):
    arcs, rows, bounds = _program(problem)
    solved = linprog([-int(arc[0] == problem.n) for arc in arcs], *rows, bounds)
    if solved.status == 0:
        return round(-solved.fun)
    return math.inf if linprog(np.zeros(len(arcs)), *rows, bounds).status == 0 else math.nan


@remembered
def served_range(problem, vertex, value):
    """The least that a vertex is served in a flow of this value, and the most in any flow."""
    arcs, rows, bounds = _program(problem)
    own = np.array([arc[:2] == (vertex, problem.n) for arc in arcs], float)
    total = [arc[0] == problem.n for arc in arcs]
    least = linprog(own, *rows[:2], np.vstack([rows[2], total]), [*rows[3], value], bounds)
    return round(least.fun), round(-linprog(-own, *rows, bounds).fun)


def _program(problem):
    outside = problem.n
    supplies, demands = _terminals(problem)
    arcs = [*_arcs(problem), *((v, outside, 0, amount) for v, amount in demands.items())]
    arcs += [(outside, v, 0, amount) for v, amount in supplies.items()]
    leaves, enters = np.zeros((2, outside + 1, len(arcs)))
    for i, (u, v, _, _) in enumerate(arcs):
        leaves[u, i] = enters[v, i] = 1
    limits = np.array([] if problem.node_capacities is None else problem.node_capacities)
    limited = np.flatnonzero(np.isfinite(limits))
    rows = enters[limited], limits[limited], enters - leaves, np.zeros(outside + 1)
    return arcs, rows, [arc[2:] for arc in arcs]


def assert_solves(problem, solve):
    """`solve()` gives the right value with valid evidence, or the right error with its own."""
    value = expected(problem)
    if math.isnan(value):
        with pytest.raises(InfeasibleError) as caught:
            solve()
        _assert_infeasible(problem, caught.value)
        return None
    if value == math.inf:
        with pytest.raises(UnboundedError) as caught:
            solve()
        _assert_unbounded(problem, caught.value.path)
        return None
    result = solve()
    assert result.value == value
    assert isinstance(result.value, int)
    assert "feasible" in result.check()
    if problem.lower is None:
        flows = zip(problem.tails, problem.heads, result.flow, strict=True)
        used = [(u, v) if flow > 0 else (v, u) for u, v, flow in flows if flow]
        assert nx.is_directed_acyclic_graph(nx.DiGraph(used))
    return result


def _assert_unbounded(problem, path):
    endless = {(u, v) for u, v, _, high in _arcs(problem) if high == math.inf}
    supplies, demands = _terminals(problem)
    assert supplies[path[0]] == demands[path[-1]] == math.inf
    assert endless.issuperset(nx.utils.pairwise(path))


def _assert_infeasible(problem, error):
    if problem.node_capacities is not None:
        return  # the cut may pass through vertices
    inside = set(error.vertices)
    entering = [arc for arc in _arcs(problem) if arc[0] not in inside and arc[1] in inside]
    leaving = [arc for arc in _arcs(problem) if arc[0] in inside and arc[1] not in inside]
    supplies, demands = _terminals(problem)
    ways = ((entering, leaving, demands), (leaving, entering, supplies))
    assert any(
        sum(arc[2] for arc in forced)
        > sum(arc[3] for arc in free) + sum(relief.get(v, 0) for v in inside)
        for forced, free, relief in ways
    )
    ends = enumerate(zip(problem.tails, problem.heads, strict=True))
    assert error.cut == tuple(e for e, (u, v) in ends if (u in inside) != (v in inside))
