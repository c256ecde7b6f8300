"""The networks that are timed: arrays in memory, with seeded capacities 1..1000 each way."""

from dataclasses import dataclass

import numpy as np

import reassemble
from flowtype import Network
from reassemble.internal import Array

BACKBONES = ("topozoo/TataNld", "backbone/africa_nosc", "backbone/europe_nosc")
AMPLE = 10**6  # more than any cut here; every peer takes it, as not all take inf


@dataclass(frozen=True, eq=False)
class Case:
    """Arc i + m/2 is the reverse of arc i."""

    tails: Array
    heads: Array
    capacities: Array
    positions: Array
    source: int
    sink: int

    @property
    def n(self) -> int:
        return len(self.positions)

    def network(self, drawn: bool = True) -> Network:
        positions = self.positions if drawn else None
        return Network.from_arrays(self.tails, self.heads, self.capacities, positions=positions)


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
