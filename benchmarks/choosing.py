"""Sweeps of size across the points where `auto` changes its method, in search of a cliff."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

import reassemble
from benchmarks import networks, peers
from benchmarks.networks import Case
from benchmarks.timing import ratio, require, seconds, section, side_by_side
from reassemble.internal import Array

GRACE = 5e-3  # seconds
DRAWS = 3
BACKBONES = ("topozoo/TataNld", "backbone/africa", "backbone/europe", "backbone/americas")
BACKBONES += ("backbone/eurasia", "backbone/world")


def complete(edges: int, seed: int) -> Case:
    return _two_way(*np.triu_indices(int((2 * edges) ** 0.5) + 2, 1), seed).between_any(seed)


def layers(edges: int, seed: int) -> Case:
    """Each vertex is linked to all of the next layer."""
    width = max(int(edges ** (1 / 3)), 3)
    number = np.arange(max(edges // width**2, 2) * width).reshape(-1, width)
    tails, heads = number[:-1].repeat(width, axis=1), np.tile(number[1:], width)
    return Case(tails.ravel(), heads.ravel(), tails.ravel(), None, number[0], number[-1]).redrawn(
        seed
    )


def sparse(edges: int, seed: int) -> Case:
    ends = np.random.default_rng(seed).integers(edges // 2, size=(2, edges))
    return _two_way(*ends, seed).between_any(seed)


def crossed_strip(edges: int, seed: int) -> Case:
    grid = reassemble.grid(6, max(edges // 11, 6))
    at = np.random.default_rng(seed).integers(grid.n_vertices - 20, size=3)
    case = _two_way(np.append(grid.tails, at), np.append(grid.heads, at + 15), seed)
    return replace(case, positions=grid.positions, source=2, sink=grid.n_vertices - 3)


def scattered(edges: int, seed: int) -> Case:
    case = _square(edges, seed)
    chosen = np.random.default_rng(seed).permutation(case.n)
    return replace(case, source=chosen[:5], sink=chosen[5:10])


def sides(edges: int, seed: int) -> Case:
    case = _square(edges, seed)
    side = np.arange(round(case.n**0.5))
    return replace(case, source=side, sink=case.n - 1 - side)


def limited(edges: int, seed: int) -> Case:
    case = _square(edges, seed).between_any(seed)
    return replace(case, node_capacities=np.random.default_rng(seed).integers(500, 2000, case.n))


def long_strip(edges: int, seed: int) -> Case:
    """Three wide, with a crossing in its middle, so that it is not planar."""
    grid = reassemble.grid(3, max(edges // 5, 12))
    at = grid.n_vertices // 6 * 3 + np.array([0, 2, 1])
    case = _two_way(np.append(grid.tails, at), np.append(grid.heads, at[::-1] + 9), seed)
    return replace(case, source=np.arange(3), sink=grid.n_vertices - 1 - np.arange(3))


def ak(edges: int, seed: int) -> Case:
    """After Cherkassky and Goldberg: two modules on which the usual methods are quadratic.

    Idle edges make it not planar, so that it is rerouted. Its size is capped for OR-Tools' sake.
    """
    k = min(max(edges // 6, 3), 4000)
    step = np.arange(k)
    upper, lower, path = 2 + np.arange(k + 1), k + 3 + np.arange(k + 1), np.arange(2 * k + 2)
    path += 2 * k + 4
    parts = [
        (upper[:-1], upper[1:], k - step),  # each vertex of the upper path sheds one unit
        (upper, np.full(k + 1, lower[0]), np.ones(k + 1, int)),
        (lower[:-1], lower[1:], np.full(k, k + 1)),
        (path[:-1], path[1:], np.full(2 * k + 1, k)),
        (path[:k], path[::-1][:k], np.ones(k, int)),  # nested shortcuts
        ([0, 0, lower[-1], path[-1]], [upper[0], path[0], 1, 1], [networks.AMPLE] * 4),
        (*path[np.array(np.triu_indices(5, 1))], np.zeros(10, int)),
    ]
    tails, heads, capacities = map(np.concatenate, zip(*parts, strict=True))
    return Case(tails, heads, capacities, None, 0, 1)


def rmf(edges: int, seed: int) -> Case:
    """After Goldfarb and Grigoriadis: ample square frames, each matched at random to the next."""
    side = max(round((edges / 40) ** (1 / 3)), 2)
    frames, rng = max(edges // (5 * side**2), 2), np.random.default_rng(seed)
    grid, number = reassemble.grid(side, side), np.arange(frames * side**2).reshape(frames, -1)
    within = [number[:, ends].ravel() for ends in (grid.tails, grid.heads)]
    tails = np.concatenate([*within, number[:-1].ravel()])
    heads = np.concatenate([*within[::-1], rng.permuted(number[1:], axis=1).ravel()])
    capacities = np.where(np.arange(len(tails)) < 2 * len(within[0]), networks.AMPLE, 0)
    return Case(tails, heads, capacities, None, 0, number.size - 1).redrawn(seed)


def bipartite(edges: int, seed: int) -> Case:
    """A matching: unit capacities, and four random edges for each vertex on the left."""
    half = max(edges // 6, 3)
    left, right = np.arange(half) + 2, np.arange(half) + half + 2
    chosen = np.random.default_rng(seed).choice(right, 4 * half)
    tails = np.concatenate([np.zeros(half, int), left.repeat(4), right])
    heads = np.concatenate([left, chosen, np.ones(half, int)])
    return Case(tails, heads, np.ones(len(tails), np.int64), None, 0, 1)


FAMILIES: dict[str, Callable[[int, int], Case]] = {
    "Complete graphs": complete,
    "Fully linked layers": layers,
    "Sparse random graphs": sparse,
    "Strips with three crossings": crossed_strip,
    "Long strips with a crossing": long_strip,
    "AK networks": ak,
    "RMF networks": rmf,
    "Unit bipartite graphs": bipartite,
    "Grids with ten scattered terminals": scattered,
    "Grids with two sides for terminals": sides,
    "Grids with vertex capacities": limited,
}


def run(quick: bool) -> list[str]:
    sizes = [round(30 * 2 ** (step / 2)) for step in ((0, 8) if quick else range(27))]
    draws = range(1 if quick else DRAWS)
    rows = [
        _sweep(name, (make(edges, seed) for edges in sizes for seed in draws))
        for name, make in FAMILIES.items()
    ]
    backbones = map(networks.backbone, BACKBONES[: 2 if quick else None])
    rows.append(
        _sweep("Backbones", (c.redrawn(s).between_any(s) for c in backbones for s in draws))
    )
    method = (
        f"Value, flow and cut under `auto`, against OR-Tools' value and flows, at {len(sizes)} "
        f"sizes in each family with {len(draws)} draws at each. The aim is to take at most 3 times "
        f"OR-Tools' time plus {seconds(GRACE)}. The last column is the largest share of that "
        "allowance that any draw took, so above 1 is a miss."
    )
    header = ["Family", "Methods, by number of edges", "Speed over OR-Tools", "Of the allowance"]
    return section("Choosing a method", method, header, rows)


def _sweep(name: str, cases: Iterator[Case]) -> list[str]:
    found = []
    for case in cases:
        _ = case.arcs
        (ours, result), (theirs, value) = side_by_side(
            partial(peers.ours, case), partial(peers.ortools, case)
        )
        require(result.value == value, f"OR-Tools disagrees on {name}")
        found.append((result.method, len(case.tails), theirs / ours, ours / (3 * theirs + GRACE)))
    _, edges, speeds, shares = zip(*found, strict=True)
    runs = [f"{method} to {[*run][-1][1]:,}" for method, run in groupby(found, lambda row: row[0])]
    worst = f"{max(shares):.2f}, at {edges[np.argmax(shares)]:,} edges"
    return [name, ", ".join(runs), f"{ratio(min(speeds))} to {ratio(max(speeds))}", worst]


def _square(edges: int, seed: int) -> Case:
    grid = reassemble.grid(*[max(round((edges / 2) ** 0.5), 4)] * 2)
    return replace(_two_way(grid.tails, grid.heads, seed), positions=grid.positions)


def _two_way(tails: Array, heads: Array, seed: int) -> Case:
    return Case(tails, heads, np.zeros_like(tails), None, None, None, directed=False).redrawn(seed)
