"""The parts of rerouting's first flow: the core, the pseudoflow on it, and cancelling cycles."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from draws import seeds
from problems import random_problem, with_supplies
from referee import assert_solves

import reassemble
from flowtype import max_flow
from flowtype._engines.cycles import without_cycles
from flowtype._engines.darts import surplus
from flowtype._engines.reroute.core import core_of
from reassemble.internal import simplify


def simple(n, tails, heads):
    return simplify(n, np.asarray(tails, np.int32), np.asarray(heads, np.int32))[0]


@pytest.mark.parametrize(
    ("graph", "left"),
    [
        (nx.balanced_tree(3, 4), 0),
        (nx.cycle_graph(50), 0),
        (nx.ladder_graph(50), 0),
        (nx.lollipop_graph(4, 9), 4),
        (nx.petersen_graph(), 10),
    ],
)
def test_thin_parts_vanish(graph, left):
    assert len(core_of(simple(len(graph), *zip(*graph.edges, strict=True))).vertex) == left


@pytest.mark.parametrize(("supply", "demand"), [(1, 1), (9, 1), (1, 9)])
def test_either_side_may_be_the_scarcer(supply, demand):
    for seed in seeds(80):
        problem = with_supplies(random_problem(seed, 120, seed % 2), seed)
        problem = replace(
            problem,
            supplies=[supply * amount for amount in problem.supplies],
            demands=[demand * amount for amount in problem.demands],
        )
        network = problem.network
        if result := assert_solves(problem, lambda: max_flow(network, method="reroute")):  # noqa: B023
            assert result.source_side == max_flow(network, method="ortools").source_side


def test_cycles_are_cancelled_and_nothing_else_changes():
    for seed in range(40):
        drawing = reassemble.random_planar(60, 0.8, seed)
        graph = simple(drawing.n_vertices, drawing.tails, drawing.heads)
        flow = np.random.default_rng(seed).integers(-5, 6, graph.m)
        left = without_cycles(graph, flow)
        assert surplus(graph, left).tolist() == surplus(graph, flow).tolist()
        assert np.all(left * flow >= 0) and np.all(abs(left) <= abs(flow))
        ends = graph.tail.reshape(-1, 2)
        arcs = [*ends[left > 0].tolist(), *ends[left < 0, ::-1].tolist()]
        assert nx.is_directed_acyclic_graph(nx.DiGraph(arcs))
