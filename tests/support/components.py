"""Seeded components, and linear programs that say what they can carry."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
from problems import Problem, random_problem
from referee import _arcs
from scipy.optimize import linprog

import reassemble
from flowtype import InfeasibleError, Network, principal_typing


def worked_example():
    graph = nx.DiGraph()
    graph.add_nodes_from(["a1", "a2", "x", "y"])
    edges = [("a1", "x", 5), ("a2", "y", 4), ("x", "a3", 3), ("x", "y", 2), ("y", "a4", 6)]
    graph.add_weighted_edges_from(edges, "capacity")
    return principal_typing(graph, inputs=["a1", "a2"], outputs=["a3", "a4"])


def pipe(start, end, capacity, lower=0):
    network = Network.from_arrays([0], [1], [capacity], lower=[lower])
    return principal_typing(network, 0, 1).rename({0: start, 1: end})


def random_component(seed, size=12, ports=4, planar=False):
    """Its sources are the inputs, and its sinks the outputs."""
    planar = planar or seed % 2 == 0
    while True:
        problem = random_problem(seed, size, planar, ports // 2, seed % 3 == 0, bounds=True)
        if len(problem.tails):
            return problem
        seed += 6000


def typing_of(problem, method="auto"):
    return principal_typing(problem.network, *problem.ends, method)


def feasible_components(seeds, **options):
    for seed in seeds:
        problem = random_component(seed, **options)
        try:
            yield problem, typing_of(problem), np.random.default_rng(seed)
        except InfeasibleError:
            continue


def grid_problem(rows, columns, ports):
    grid, rng = reassemble.grid(rows, columns), np.random.default_rng(ports)
    chosen, m = rng.permutation(rows * columns)[:ports].tolist(), len(grid.tails)
    capacities = rng.integers(1, 1000, m).tolist()
    ends = chosen[::2], chosen[1::2]
    return Problem(rows * columns, grid.tails, grid.heads, capacities, np.zeros(m, bool), *ends)


def scaled(problem, factor):
    def times(amounts):
        return (
            None if amounts is None else [a if a == math.inf else int(a) * factor for a in amounts]
        )

    keys = ("capacities", "lower", "node_capacities")
    return replace(problem, **{key: times(getattr(problem, key)) for key in keys})


def spliced(parts, rng):
    """The parts as one network with random links, their typings under its names, and the links."""
    starts = np.cumsum([0, *(part.n for part in parts)]).tolist()
    placed = list(zip(parts, starts, strict=False))
    inputs, outputs = ([v + at for part, at in placed for v in part.ends[side]] for side in (0, 1))
    pairs = zip(*(rng.permutation(side).tolist() for side in (outputs, inputs)), strict=False)
    links = {a: b for a, b in pairs if rng.random() < 0.7}
    limits = [[math.inf] * p.n if p.node_capacities is None else p.node_capacities for p in parts]
    whole = Problem(
        starts[-1],
        np.concatenate([*(part.tails + at for part, at in placed), [*links]]),
        np.concatenate([*(part.heads + at for part, at in placed), [*links.values()]]),
        [c for part in parts for c in part.capacities] + [math.inf] * len(links),
        np.concatenate([*(part.directed for part in parts), np.ones(len(links), bool)]),
        [v for v in inputs if v not in links.values()],
        [v for v in outputs if v not in links],
        lower=[low for part in parts for low in part.lower] + [0] * len(links),
        node_capacities=[limit for some in limits for limit in some],
    )
    typings = [
        typing_of(part).rename({v: v + at for v in part.sources + part.sinks})
        for part, at in placed
    ]
    return whole, typings, links


class PortProgram:
    """A variable for each port, and then one for each way along each edge."""

    def __init__(self, problem):
        outside, self.ports = problem.n, problem.sources + problem.sinks
        self.signs = np.array([1] * len(problem.sources) + [-1] * len(problem.sinks))
        arcs = [(outside, v, 0, math.inf) for v in problem.sources]
        arcs += [(v, outside, 0, math.inf) for v in problem.sinks]
        arcs += _arcs(problem)
        leaves, enters = np.zeros((2, outside + 1, len(arcs)))
        for i, (u, v, _, _) in enumerate(arcs):
            leaves[u, i] = enters[v, i] = 1
        limits = np.array([] if problem.node_capacities is None else problem.node_capacities)
        limited = np.flatnonzero(np.isfinite(limits))
        self.rows = enters[limited], limits[limited], enters - leaves, np.zeros(outside + 1)
        self.bounds = [arc[2:] for arc in arcs]

    def _solve(self, gains, port_bounds=()):
        costs = np.pad(-np.array(gains, float), (0, len(self.bounds) - len(gains)))
        return linprog(costs, *self.rows, [*port_bounds, *self.bounds[len(port_bounds) :]])

    def is_feasible(self, flows=None):
        return self._solve([], [(flows[p], flows[p]) for p in self.ports] if flows else ()).success

    def most(self, ports, sign=1):
        solved = self._solve(sign * self.signs * np.isin(self.ports, ports))
        return round(-solved.fun) if solved.success else math.inf

    def some_flows(self, rng):
        """At a corner of what can be routed."""
        solved = self._solve(rng.normal(size=len(self.ports)), [(0, 99)] * len(self.ports))
        return {port: round(flow) for port, flow in zip(self.ports, solved.x, strict=False)}


def assert_routes(problem, flows, routed):
    lower = np.where(problem.directed, problem.lower, -np.array(problem.capacities))
    assert np.all((lower <= routed) & (routed <= problem.capacities))
    entering, leaving = np.zeros((2, problem.n))
    for u, v, flow in zip(problem.tails, problem.heads, routed, strict=True):
        if u != v:
            leaving[u if flow > 0 else v] += abs(flow)
            entering[v if flow > 0 else u] += abs(flow)
    entering[problem.sources] += [flows[port] for port in problem.sources]
    leaving[problem.sinks] += [flows[port] for port in problem.sinks]
    assert entering.tolist() == leaving.tolist()
    assert problem.node_capacities is None or np.all(entering <= problem.node_capacities)
