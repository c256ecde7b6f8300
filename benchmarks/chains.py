"""Feeders, rings and ladders: how a question's time grows when the network is ten times larger."""

from functools import partial

import numpy as np

import reassemble
from benchmarks.timing import ratio, seconds, section, side_by_side
from flowtype import Network, Plan, max_flow
from reassemble.internal import Array


def _drawn(count: int) -> Array:
    return np.random.default_rng(0).integers(1, 1001, count)


def _path(edges: int) -> Network:
    return Network.from_arrays(np.arange(edges), np.arange(edges) + 1, _drawn(edges), False)


def _ring(edges: int) -> Network:
    vertices = np.arange(edges)
    return Network.from_arrays(vertices, np.roll(vertices, -1), _drawn(edges), False)


def _ladder(edges: int) -> Network:
    grid = reassemble.grid(2, edges // 3)
    return Network.from_arrays(grid.tails, grid.heads, _drawn(len(grid.tails)), False)


def _unit_grid(edges: int) -> Network:
    grid = reassemble.grid(*[round((edges / 2) ** 0.5)] * 2)
    return Network.from_arrays(grid.tails, grid.heads, np.ones(len(grid.tails), int), False)


def _fed_ladder(edges: int) -> Network:
    ladder = _ladder(edges)
    supplies, demands = np.zeros(ladder.n_vertices, int), _drawn(ladder.n_vertices) % 5 + 1
    supplies[0] = 10 * demands.sum()
    capacities = demands.sum() + 1000 * ladder.capacities
    return Network.from_arrays(
        ladder.tails, ladder.heads, capacities, False, supplies=supplies, demands=demands
    )


def _each_way(tails: Array, heads: Array) -> Network:
    return Network.from_arrays(
        np.append(tails, heads), np.append(heads, tails), _drawn(2 * len(tails))
    )


def _directed_tree(edges: int) -> Network:
    children = np.arange(1, edges // 2 + 1)
    return _each_way(np.random.default_rng(1).integers(children), children)


def _directed_grid(edges: int) -> Network:
    grid = _unit_grid(edges // 2)
    return _each_way(grid.tails, grid.heads)


def _matching(edges: int) -> Network:
    half = edges // 6
    left, right = np.arange(half) + 1, np.arange(half) + half + 1
    tails = np.concatenate([np.zeros(half, int), left.repeat(4), right])
    heads = np.concatenate(
        [left, np.random.default_rng(0).choice(right, 4 * half), np.full(half, 2 * half + 1)]
    )
    return Network.from_arrays(tails, heads, np.ones(len(tails), int))


def _all_pairs(network: Network) -> object:
    return Plan(network).all_pairs().weakest


def _vertex_failures(network: Network) -> object:
    is_ring = network.n_edges == network.n_vertices
    sink = network.n_vertices // 2 if is_ring else network.n_vertices - 1
    return Plan(network).what_if(0, sink).without_vertex


def _edge_failures(network: Network) -> object:
    return Plan(network).what_if(0, network.n_vertices - 1).without


def _headroom(network: Network) -> object:
    return max_flow(network).headroom


CASES = [
    ("All pairs", _all_pairs, "A ring", _ring, 2000),
    ("Every vertex's failure", _vertex_failures, "A path", _path, 5000),
    ("Every vertex's failure", _vertex_failures, "A ring", _ring, 5000),
    ("Every vertex's failure", _vertex_failures, "A ladder", _ladder, 5000),
    ("Every vertex's failure", _vertex_failures, "A grid of unit capacities", _unit_grid, 5000),
    ("Headroom", _headroom, "A ladder fed at one end", _fed_ladder, 30_000),
    ("Weakest ordered pairs", _all_pairs, "A tree with an arc each way", _directed_tree, 4000),
    ("Weakest ordered pairs", _all_pairs, "A grid with an arc each way", _directed_grid, 4000),
    ("Every edge's failure", _edge_failures, "A unit bipartite graph", _matching, 5000),
]


def run(quick: bool) -> list[str]:
    rows = []
    for question, ask, name, make, edges in CASES:
        sizes = [size // (20 if quick else 1) for size in (edges, 10 * edges)]
        (small, _), (large, _) = side_by_side(*(partial(ask, make(size)) for size in sizes))
        times = f"{seconds(small)}; {seconds(large)}"
        rows.append([question, name, f"{sizes[0]:,}; {sizes[1]:,}", times, ratio(large / small)])
    method = (
        "The whole job, planning included, at two sizes in turn. Capacities are drawn from 1 to "
        "1000 unless the row says otherwise. Linear time grows 10 times, and quadratic time 100."
    )
    return section("Long chains", method, ["Question", "Network", "Edges", "Time", "Growth"], rows)
