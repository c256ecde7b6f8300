"""Families of connected plane graphs, each drawn without crossings, in time linear in its size."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np

from reassemble._errors import ReassembleError
from reassemble._graphs.graph import Array

MAX_VERTICES = 15_000_000
_WIDEST_GAP = 0.4  # of a full turn; below a half, so that every cycle goes round the centre
_FORKS = 0.3  # the share of a random cubic graph's inter-cycle trees that have three leaves


@dataclass(frozen=True, eq=False)
class Drawing:
    """Edge e joins `tails[e]` and `heads[e]`; `positions` has a row (x, y) for each vertex."""

    tails: Array
    heads: Array
    positions: Array

    @property
    def n_vertices(self) -> int:
        return len(self.positions)


def h_graph(k: int, spokes: int) -> Drawing:
    """The paper's H: k concentric cycles, each joined to the next by `spokes` edges.

    It is cubic, with 2 * spokes * (k - 1) vertices, numbered from the inside out.

    >>> h_graph(4, 7).n_vertices
    42
    """
    _require(k=(k, 2), spokes=(spokes, 3))
    _require_size(2 * int(spokes) * (int(k) - 1))
    # A spoke's two ends are at one angle, half a step on from those of the level within.
    level = np.arange(k - 1).repeat(spokes)
    turns = (np.tile(2 * np.arange(spokes), k - 1) + level) % (2 * spokes) / (2 * spokes)
    radii = np.arange(k) + spokes / 5
    radii[-1] = (radii[-1] - 0.5) / np.cos(np.pi / spokes) + 0.5  # it has half as many corners
    number, positions, cycles = _concentric(np.r_[level, level + 1], np.r_[turns, turns], radii)
    return _drawing(positions, cycles, np.split(number, 2))


def grid(width: int, length: int) -> Drawing:
    """`length` columns of `width` vertices: a strip if it is narrow. Numbered column by column.

    >>> len(grid(2, 3).tails)
    7
    """
    _require(width=(width, 1), length=(length, 1))
    _require_size(int(width) * int(length))
    number = np.arange(width * length, dtype=np.int32).reshape(length, width)
    positions = np.column_stack(np.divmod(number.ravel(), width)).astype(np.float64)
    return _drawing(positions, (number[:-1], number[1:]), (number[:, :-1], number[:, 1:]))


def tube(width: int, length: int) -> Drawing:
    """`length` concentric rings of `width` vertices, numbered from the inside out.

    >>> len(tube(4, 2).tails)
    12
    """
    _require(width=(width, 3), length=(length, 1))
    _require_size(int(width) * int(length))
    number = np.arange(width * length, dtype=np.int32).reshape(length, width)
    ring, step = np.divmod(number.ravel(), width)
    positions = _polar(ring + 1 + width / 8, step / width)
    return _drawing(positions, (number[:-1], number[1:]), (number, np.roll(number, -1, axis=1)))


def random_planar(n: int, density: float = 0.6, seed: int = 0) -> Drawing:
    """A triangulation of n points scattered about a square lattice, thinned at random.

    A spanning tree stays, and every other edge with the chance `density`: 0 gives a tree, 0.2 is
    like a road map, and 1 leaves only triangles.

    >>> len(random_planar(50, density=0).tails)
    49
    """
    _require(n=(n, 1), seed=(seed, 0))
    _require_size(n)
    if not 0 <= density <= 1:
        raise ReassembleError(f"density must be from 0 to 1, not {density!r}")
    rng, width = np.random.default_rng(seed), int(np.ceil(np.sqrt(n)))
    v = np.arange(n, dtype=np.int32)
    column, row = np.divmod(v, width)
    # Under a quarter of a step each way, every cell stays convex.
    positions = np.column_stack([column, row]) + rng.uniform(-0.24, 0.24, (n, 2)).round(3)
    left, below = column > 0, row > 0
    tree_goes_left = ~below | (rng.random(n) < 0.5) & left
    kept = rng.random((3, n)) < density
    across = v[left & (tree_goes_left | kept[0])]
    down = v[below & (~tree_goes_left | kept[1])]
    corner = v[left & below & kept[2]]
    rising = rng.random(len(corner)) < 0.5
    diagonals = corner - width - rising, corner - ~rising
    return _drawing(positions, (across - width, across), (down - 1, down), diagonals)


def random_cubic(k: int, density: int, seed: int = 0) -> Drawing:
    """k concentric cycles, each joined to the next by `density` inter-cycle trees at random places.

    A tree is an edge, or a fork with two leaves on the outer cycle. As drawn there are exactly k
    layers, and about 2.6 * density * (k - 1) vertices, numbered from the inside out.

    >>> graph = random_cubic(3, 5, seed=1)
    >>> 2 * len(graph.tails) == 3 * graph.n_vertices
    True
    """
    _require(k=(k, 2), density=(density, 3), seed=(seed, 0))
    _require_size(3 * int(density) * (int(k) - 1))
    rng = np.random.default_rng(seed)
    gaps = rng.uniform(0.2, 1.8, (k - 1, density))
    uneven = gaps / gaps.sum(axis=1, keepdims=True) - 1 / density
    room = _WIDEST_GAP - 1 / density
    gaps = 1 / density + uneven * room / np.maximum(uneven.max(axis=1, keepdims=True), room)
    turns = (gaps.cumsum(axis=1) + rng.random((k - 1, 1))).ravel()
    level = np.arange(k - 1).repeat(density)
    fork = rng.random(len(level)) < _FORKS
    spread = np.minimum(gaps, np.roll(gaps, -1, axis=1)).ravel()[fork] / 4

    radii = _nested_radii(gaps.max(axis=1), density / 4)
    ends = [
        (level[~fork], turns[~fork]),
        (level[~fork] + 1, turns[~fork]),
        (level[fork], turns[fork]),
        (level[fork] + 1, turns[fork] - spread),
        (level[fork] + 1, turns[fork] + spread),
    ]
    cycle, turn = (np.concatenate(column) for column in zip(*ends, strict=True))
    number, positions, cycles = _concentric(cycle, turn % 1, radii[0::2])
    spokes, leaves = np.split(number, [2 * np.count_nonzero(~fork)])
    branches = np.tile(len(number) + np.arange(len(spread)), 3)
    positions = np.r_[positions, _polar(radii[1::2][level[fork]], turns[fork])]
    drawing = _drawing(positions, cycles, np.split(spokes, 2), (branches, leaves))
    order = np.argsort(np.r_[np.sort(cycle), level[fork] + 0.5], kind="stable")
    place = np.argsort(order).astype(np.int32)
    return Drawing(place[drawing.tails], place[drawing.heads], positions[order])


def _nested_radii(widest_gaps: Array, innermost: float) -> Array:
    """Radii of cycles and of the forks between them, each clear of the next one's chords."""
    radii = [innermost]
    for cosine in np.cos(np.pi * np.outer(widest_gaps, [0.5, 1])).ravel().tolist():
        radii.append(radii[-1] / cosine + 0.5)
        if radii[-1] > 1e100:
            raise ReassembleError("so many sparse levels cannot be drawn; lower k or raise density")
    return np.array(radii)


def _concentric(cycle: Array, turns: Array, radii: Array) -> tuple[Array, Array, list[Array]]:
    """Put points on cycles. Returns each point's vertex, the positions, and the cycles' edges."""
    order = np.argsort(cycle + turns / 2)
    number = np.empty(len(order), np.int32)
    number[order] = np.arange(len(order))
    sizes = np.bincount(cycle)
    following = np.arange(1, len(order) + 1)
    following[sizes.cumsum() - 1] -= sizes
    return number, _polar(radii[cycle[order]], turns[order]), [np.arange(len(order)), following]


def _polar(radius: Array, turns: Array) -> Array:
    """Points at a share of a full turn clockwise from north."""
    return np.column_stack([radius * np.sin(2 * np.pi * turns), radius * np.cos(2 * np.pi * turns)])


def _drawing(positions: Array, *edges: "tuple[Array, Array] | list[Array]") -> Drawing:
    tails, heads = (
        np.concatenate([pair[end].ravel() for pair in edges], dtype=np.int32) for end in (0, 1)
    )
    return Drawing(tails, heads, positions)


def _require(**arguments: tuple[object, int]) -> None:
    for name, (value, least) in arguments.items():
        if not isinstance(value, Integral) or int(value) < least:
            raise ReassembleError(f"{name} must be a whole number, {least} or more, not {value!r}")


def _require_size(n: int) -> None:
    if n > MAX_VERTICES:
        raise ReassembleError(f"that is about {n:,} vertices; the limit is {MAX_VERTICES:,}")
