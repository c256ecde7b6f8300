"""Vertex capacities as rings, against splitting the vertices."""

import math

import networkx as nx
import numpy as np
import pytest
from draws import SHARE, seeds
from problems import random_problem
from referee import assert_solves, expected

import reassemble
from flowtype import Plan
from flowtype._engines.darts import by_dart, surplus
from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.matrix.rings import untangled
from flowtype._engines.terminals import Terminals
from reassemble.internal import embed, expand, simplify


@pytest.mark.parametrize("method", ["ks", "dissection"])
def test_plane_networks_with_vertex_limits(method):
    for seed in seeds(150):
        problem = random_problem(seed, 60, limits=True)
        plan = Plan(problem.network, method)
        result = assert_solves(problem, lambda: plan.max_flow(*problem.ends))  # noqa: B023
        assert result is None or result.method == method


def test_what_ifs_and_edits():
    for seed in range(25):
        problem = random_problem(seed, 16, limits=True)
        if math.isfinite(expected(problem)):
            plan, edges = Plan(problem.network, "ks"), range(len(problem.tails))
            what_if, live = plan.what_if(*problem.ends), plan.live(*problem.ends)
            assert what_if.without.tolist() == [expected(problem.without(e)) for e in edges]
            grown = [expected(problem.with_capacity(e, math.inf)) for e in edges]
            assert what_if.unbounded.tolist() == grown
            for edge in edges[::3]:
                live.set_capacity(edge, 1)
                problem = problem.with_capacity(edge, 1)
                assert live.value == expected(problem)


def test_untangling_leaves_no_cycle_and_breaks_no_limit():
    """The flows are tangled on purpose, as the engine's own seldom are."""
    tangled = 0
    for seed in seeds(60):
        rng, drawing = np.random.default_rng(seed), reassemble.random_planar(25, 1, seed)
        plane = embed(simplify(25, *np.array([drawing.tails, drawing.heads], np.int32))[0])
        source, sink = rng.choice(25, 2, replace=False)
        rings = expand(plane, chosen=~np.isin(np.arange(25), [source, sink]))
        limits, ringed = rng.integers(3, 7, 25), rings.plane
        capacity = rng.integers(3, 9, 2 * ringed.m)
        capacity[2 * plane.m :: 2] = limits[rings.home[ringed.tail[2 * plane.m :: 2]]]
        capacity[2 * plane.m + 1 :: 2] = 0
        engine, ends = (
            MatrixEngine.for_plane(ringed, "ks"),
            Terminals.of(*rings.start[[[source], [sink]]]),
        )
        value = engine.value(capacity, ends)
        flow = engine.flow(capacity, ends, value)
        for face in rng.integers(ringed.faces, size=400):
            turn = (ringed.face == face) * rng.choice([-1, 1])
            if np.all(by_dart(more := flow + turn[0::2] - turn[1::2]) <= capacity):
                flow = more
        tangled += not is_acyclic(plane, flow[: plane.m])
        flow = untangled(rings, capacity, flow, int(ends.sinks[0]))
        assert is_acyclic(plane, flow)
        assert np.all(by_dart(flow) <= capacity[: 2 * plane.m])
        assert surplus(plane, flow)[sink] == value == np.abs(surplus(plane, flow)).sum() / 2
        leaving = np.bincount(plane.tail, np.maximum(by_dart(flow), 0), 25)
        assert np.all(np.delete(leaving <= limits, source))
    assert tangled > 30 * SHARE


def is_acyclic(plane, flow):
    darts = np.flatnonzero(by_dart(flow) > 0)
    arcs = zip(plane.tail[darts], plane.tail[darts ^ 1], strict=True)
    return nx.is_directed_acyclic_graph(nx.DiGraph(arcs))
