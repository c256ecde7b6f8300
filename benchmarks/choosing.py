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


FAMILIES: dict[str, Callable[[int, int], Case]] = {
    "Complete graphs": complete,
    "Fully linked layers": layers,
    "Sparse random graphs": sparse,
    "Strips with three crossings": crossed_strip,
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
