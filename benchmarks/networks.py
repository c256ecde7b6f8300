"""The networks that are timed: arrays in memory, with seeded capacities 1..1000 each way."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

import reassemble
from flowtype import Network
from reassemble.internal import Array

BACKBONES = ("topozoo/TataNld", "backbone/africa_nosc", "backbone/europe_nosc")
AMPLE = 10**6  # more than any cut of a made-up network; every peer takes it, as not all take inf
ENDLESS = 2**40  # the same, for real ones


class Arcs(NamedTuple):
    """A problem as the peers take it: directed, with one source and one sink."""

    n: int
    tails: Array
    heads: Array
    capacities: Array
    source: int
    sink: int


@dataclass(frozen=True, eq=False)
class Case:
    """A problem as arrays of integers. In a made-up one, arc i + m/2 is the reverse of arc i."""

    tails: Array
    heads: Array
    capacities: Array
    positions: Array | None
    source: Any  # a vertex, an array of them, or None with supplies and demands
    sink: Any
    directed: Any = True
    supplies: Array | None = None
    demands: Array | None = None
    node_capacities: Array | None = None

    @classmethod
    def of(cls, network: Network, source: Any = None, sink: Any = None) -> "Case":
        """A real network in whole numbers, less the edges that would pass a zone."""

        factor = 1 if network.supplies is None else 100  # demands have decimals

        def whole(amounts: Array) -> Array:
            return np.rint(np.minimum(amounts.astype(float) * factor, ENDLESS)).astype(np.int64)

        kept = np.ones(network.n_edges, bool)
        if network.through is not None:
            leaves, enters = network.through.copy(), network.through.copy()
            leaves[source] = enters[sink] = True
            kept = leaves[network.tails] & enters[network.heads]
        edges = network.tails[kept], network.heads[kept], whole(network.capacities[kept])
        positions = network.positions
        case = cls(*edges, positions, source, sink, ~network.two_way[kept])
        if source is not None:
            return case
        return replace(case, supplies=whole(network.supplies), demands=whole(network.demands))

    @cached_property
    def n(self) -> int:
        given = [len(a) for a in (self.positions, self.supplies) if a is not None]
        ends = [] if self.source is None else [self.source, self.sink]
        return max(*given, *(int(np.max(a)) + 1 for a in (self.tails, self.heads, *ends)))

    def network(self, drawn: bool = True) -> Network:
        return Network.from_arrays(
            self.tails,
            self.heads,
            self.capacities,
            self.directed,
            self.positions if drawn else None,
            node_capacities=self.node_capacities,
            supplies=self.supplies,
            demands=self.demands,
            n_vertices=self.n,
        )

    @cached_property
    def arcs(self) -> Arcs:
        """Edge e is arc e. The reverses of the two-way edges come next, in their order."""
        n, back = self.n, ~np.broadcast_to(self.directed, len(self.tails))
        shift = 0 if self.node_capacities is None else n  # from a vertex to its exit
        parts = [
            (self.tails + shift, self.heads, self.capacities),
            (self.heads[back] + shift, self.tails[back], self.capacities[back]),
        ]
        if self.node_capacities is not None:
            parts.append((np.arange(n), np.arange(n) + n, self.node_capacities))
        source, sink, n = self.source, self.sink, n + shift
        if isinstance(source, int):
            sink += shift
        else:
            if self.supplies is None:
                supply, demand = np.full(len(source), ENDLESS), np.full(len(sink), ENDLESS)
            else:
                source, sink = np.flatnonzero(self.supplies), np.flatnonzero(self.demands)
                supply, demand = self.supplies[source], self.demands[sink]
            parts.append((np.full(len(source), n), source, supply))
            parts.append((sink + shift, np.full(len(sink), n + 1), demand))
            source, sink, n = n, n + 1, n + 2
        tails, heads, capacities = map(np.concatenate, zip(*parts, strict=True))
        return Arcs(n, tails.astype(np.int32), heads.astype(np.int32), capacities, source, sink)

    @cached_property
    def narrow(self) -> Array | None:
        """The arcs' capacities in 32 bits, cut down to what can flow; None if they do not fit."""
        _, tails, heads, capacities, source, sink = self.arcs
        most = min(capacities[tails == source].sum(), capacities[heads == sink].sum())
        capacities = np.minimum(capacities, most)
        fits = max(capacities[tails == source].sum(), capacities[heads == sink].sum()) < 2**31
        return capacities.astype(np.int32) if fits else None

    def redrawn(self, seed: int) -> "Case":
        """With other capacities from 1 to 1000, but for the ample ones."""
        drawn = np.random.default_rng([seed, 1]).integers(1, 1001, len(self.tails))
        return replace(self, capacities=np.where(self.capacities == AMPLE, AMPLE, drawn))

    def between_any(self, seed: int) -> "Case":
        """From one random vertex with edges to another."""
        ends = np.random.default_rng([seed, 2]).choice(
            np.intersect1d(self.tails, self.heads), 2, False
        )
        return replace(self, source=int(ends[0]), sink=int(ends[1]), supplies=None, demands=None)


def strip(width: int, length: int) -> Case:
    """A grid whose first column is fed by the source, and whose last is drained by the sink."""
    grid, n, rows = reassemble.grid(width, length), width * length, np.arange(width)
    tails = np.concatenate([grid.tails, np.full(width, n), n - width + rows])
    heads = np.concatenate([grid.heads, rows, np.full(width, n + 1)])
    positions = np.vstack([grid.positions, [[-width, width / 2], [length + width, width / 2]]])
    return _case(tails, heads, positions, np.arange(len(tails)) >= len(grid.tails), n, n + 1)


def tube(width: int, length: int) -> Case:
    """From the innermost ring to the outermost."""
    rings = reassemble.tube(width, length)
    ring = np.arange(rings.n_vertices) // width
    return _between(rings, ring == 0, ring == length - 1)


def grid(side: int, place: str) -> Case:
    return strip(side, side) if place == "ends" else _regions(reassemble.grid(side, side), place)


def delaunay(n: int, place: str) -> Case:
    """The Delaunay triangulation of uniform random points, numbered in no order."""
    from scipy.spatial import Delaunay

    points = np.random.default_rng(0).random((n, 2))
    start, heads = Delaunay(points).vertex_neighbor_vertices
    tails = np.arange(n).repeat(np.diff(start))
    return _regions(reassemble.Drawing(tails[tails < heads], heads[tails < heads], points), place)


def roads(n: int, place: str) -> Case:
    """A thinned triangulation with bridges and dead ends, of mean degree 3."""
    return _regions(reassemble.random_planar(n, density=0.25), place)


def links(case: Case) -> Case:
    """Each pair of opposite arcs as one two-way edge."""
    half = slice(len(case.tails) // 2)
    edges = {name: getattr(case, name)[half] for name in ("tails", "heads", "capacities")}
    return replace(case, **edges, directed=False)


def evacuation(network: Network) -> Case:
    """From the central tenth of the vertices to the outermost tenth."""
    away = np.hypot(*(network.positions - np.nanmedian(network.positions, axis=0)).T)
    order, tenth = np.argsort(away, kind="stable"), network.n_vertices // 10
    return Case.of(network, order[:tenth], order[-tenth:])


def backbone(name: str) -> Case:
    """A real topology from the `topohub` package, between its best connected far-apart vertices."""
    import topohub

    data = topohub.get(name)
    number = {node["id"]: v for v, node in enumerate(data["nodes"])}
    tails, heads = np.array(
        [[number[e[end]] for e in data["edges"]] for end in ("source", "target")]
    )
    positions = np.array([node["pos"] for node in data["nodes"]], float)
    degree = np.bincount(np.concatenate([tails, heads]))
    west, east = np.array_split(np.argsort(positions[:, 0], kind="stable"), 3)[::2]
    source, sink = (int(third[degree[third].argmax()]) for third in (west, east))
    return _case(tails, heads, positions, np.zeros(len(tails), bool), source, sink)


def _regions(drawing: reassemble.Drawing, place: str) -> Case:
    """Terminals at the `ends`, as two discs in the `interior`, or as their central `points`."""
    low, high = drawing.positions.min(axis=0), drawing.positions.max(axis=0)
    x, y = ((drawing.positions - low) / (high - low)).T
    if place == "ends":
        return _between(drawing, x < 0.03, x > 0.97)
    away = [np.hypot(x - at, y - 0.5) for at in (0.25, 0.75)]
    return _between(drawing, *(d < 0.1 if place == "interior" else d == d.min() for d in away))


def _between(drawing: reassemble.Drawing, near: Array, far: Array) -> Case:
    """Each region gets ample edges, and a terminal in its largest connected part."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    tails, heads, n = drawing.tails, drawing.heads, drawing.n_vertices
    ample = (near[tails] & near[heads]) | (far[tails] & far[heads])
    inner = coo_array((ample[ample], (tails[ample], heads[ample])), (n, n))
    part = connected_components(inner, directed=False)[1]
    size = np.bincount(part)[part]
    source, sink = (int(np.argmax(size * region)) for region in (near, far))
    return _case(tails, heads, drawing.positions, ample, source, sink)


def _case(tails: Array, heads: Array, xy: Array, ample: Array, source: int, sink: int) -> Case:
    drawn = np.random.default_rng(1).integers(1, 1000, 2 * len(tails), endpoint=True)
    arcs = (np.concatenate(ends, dtype=np.int32) for ends in ((tails, heads), (heads, tails)))
    return Case(*arcs, np.where(np.tile(ample, 2), AMPLE, drawn), xy, source, sink)
