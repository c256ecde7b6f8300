"""Where the vertices go. Points are complex numbers."""

import math

import numpy as np

from flowtype._geometry.clearance import as_points
from flowtype._geometry.relax import relax
from flowtype._geometry.tutte import plane_drawing
from flowtype._model.errors import LimitError
from flowtype._model.ragged import RaggedArray
from flowtype._model.wording import setting
from reassemble.internal import (
    Array,
    Graph,
    Plane,
    embed,
    group,
    leaders,
    nearest,
    orbit,
    trace_faces,
)

MAX_VERTICES = 20_000
MOST_UNCROSSED = 5000  # vertices of a piece; past that, a drawing without crossings is unreadable
_PIVOTS, _MOST_DISTANCES = 1000, 5_000_000
# The pieces share these, which bounds the time: pairs looked at in sweeps, and pulls of springs.
_EFFORT, _PULLS = 3e8, 6e8
_MOST_SWEEPS = 300


def given_points(graph: Graph, positions: Array | None) -> Array | None:
    """The caller's coordinates, if there are enough. The rest go near their neighbours."""
    if positions is None:
        return None
    known = np.isfinite(positions[:, 0]) & np.isfinite(positions[:, 1])
    points = as_points(np.where(known[:, None], positions, 0))
    if 2 * len(np.unique(points[known])) <= graph.n:
        return None
    if known.all():
        return points
    size = max(np.ptp(points[known].real), np.ptp(points[known].imag))
    nudge = size / (4 * math.sqrt(graph.n)) * np.exp(2.4j * np.arange(graph.n))
    head = graph.tail.reshape(-1, 2)[:, ::-1].ravel()
    while (frontier := known[head] & ~known[graph.tail]).any():
        reached, sums = graph.tail[frontier], np.zeros(graph.n, complex)
        np.add.at(sums, reached, points[head[frontier]])
        points[reached] = sums[reached] / np.bincount(reached)[reached] + nudge[reached]
        known[reached] = True
    corner = points[known].real.min() + 1j * (points[known].imag.min() - size / 10)
    points[~known] = corner + np.linspace(0, size, np.count_nonzero(~known))
    return points


def lay_out(graph: Graph) -> Array:
    """Points for a simple graph.

    In a planar piece of up to `MOST_UNCROSSED` vertices no edges cross, and a `Plane` keeps its
    faces. In any other, distances follow those in the graph.
    """
    if graph.n > MAX_VERTICES:
        raise LimitError(
            f"laying out {graph.n:,} vertices would take too long; the limit is {MAX_VERTICES:,}. "
            f"Give the vertices coordinates, x and y, as with {setting('nodes', 'FILE')}"
        )
    piece_of = np.unique(leaders(graph), return_inverse=True)[1].astype(np.int32)
    pieces = RaggedArray(*group(piece_of, piece_of.max(initial=-1) + 1))
    number = np.empty(graph.n, np.int32)  # by vertex, within its piece
    number[pieces.members] = np.arange(graph.n) - pieces.start[pieces.owners]
    by_piece = RaggedArray(*group(piece_of[graph.tail], len(pieces)))
    drawings = []
    for i in range(len(pieces)):
        darts = by_piece[i]
        part = Graph(len(pieces[i]), number[graph.tail[darts]])
        if part.n < 3:
            drawings.append(np.arange(part.n, dtype=complex))
        elif part.n > MOST_UNCROSSED:
            drawings.append(_draw(part, None, 0, part.n / graph.n))
        elif isinstance(graph, Plane):
            turn = np.searchsorted(darts, graph.turn[darts]).astype(np.int32)
            outside = int(np.isin(graph.face[darts], graph.outer).argmax())
            drawings.append(_draw(part, turn, outside, part.n / graph.n))
        else:
            drawings.append(_draw(part, *_roomy_embedding(part), part.n / graph.n))
    points = np.empty(graph.n, complex)
    for i, drawing in enumerate(_side_by_side(drawings)):
        points[pieces[i]] = drawing
    return points


def _roomy_embedding(graph: Graph) -> tuple[Array | None, int]:
    """A rotation with each hanging tree in the longest face beside it, and an outer dart."""
    plane = embed(graph)
    if plane is None:
        return None, 0
    turn, tail = plane.turn.copy(), graph.tail
    degree, hanging = np.bincount(tail), np.zeros(len(tail), bool)
    while (plucked := (degree[tail] == 1) & ~hanging).any():
        darts = np.flatnonzero(plucked)
        hanging[darts] = hanging[darts ^ 1] = True
        np.subtract.at(degree, tail[np.append(darts, darts ^ 1)], 1)
    length = np.bincount(plane.face, ~hanging)
    room = (length + np.arange(len(length)) / len(length))[plane.face]  # the fraction breaks ties
    roots = np.flatnonzero(hanging & (degree[tail] > 0))
    for first in roots[np.unique(tail[roots], return_index=True)[1]]:
        ring = list(orbit(turn, first))
        rest = [d for d in ring if not hanging[d]]
        at = int(room[rest].argmax())
        ring = rest[:at] + [d for d in ring if hanging[d]] + rest[at:]
        turn[ring] = np.roll(ring, -1)
    return turn, int(np.where(hanging, -1, room).argmax())


def _draw(graph: Graph, turn: Array | None, outside: int, share: float) -> Array:
    count = min(_PIVOTS, math.ceil(share * _MOST_DISTANCES / graph.n))
    pivots = np.random.default_rng(0).permutation(graph.n)[:count].astype(np.int32)
    away = np.column_stack([nearest(graph, pivot)[1] for pivot in pivots[:, None]])
    pairs = away.size
    if turn is None:
        points = _by_distances(away[:, :50])
    else:
        points = plane_drawing(graph, turn, outside, share * _PULLS)
        pairs += 2 * int((np.bincount(trace_faces(turn)[0]) ** 2).sum())
    points = points * 1.5 * away.max() / max(np.ptp(points.real), np.ptp(points.imag))
    sweeps = min(round(share * _EFFORT / pairs), _MOST_SWEEPS)
    points = relax(graph, points, pivots, away, turn, sweeps)
    points -= points.mean()
    return points * np.exp(-0.5j * np.angle((points**2).sum()))  # lengthwise


def _by_distances(away: Array) -> Array:
    """Classical scaling on a few pivots, shaken so that no two vertices coincide."""
    squares = away.astype(float) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, sizes, _ = np.linalg.svd(squares, full_matrices=False)
    xy = axes[:, :2] * np.sqrt(sizes[:2])
    return as_points(xy + np.random.default_rng(0).normal(0, np.ptp(xy) / 100, xy.shape))


def _side_by_side(drawings: list[Array]) -> list[Array]:
    """Place the drawings of separate pieces in rows, the tallest first."""
    placed = [d - d.real.min() - 1j * d.imag.max() for d in drawings]
    sizes = [(d.real.max() + 1, 1 - d.imag.min()) for d in placed]
    row_width = math.sqrt(1.5 * sum(width * height for width, height in sizes))
    x = top = bottom = 0.0
    for i in sorted(range(len(placed)), key=lambda i: -sizes[i][1]):
        if x >= row_width:
            x, top = 0.0, bottom
        placed[i] = placed[i] + complex(x, top)
        x, bottom = x + sizes[i][0], min(bottom, top - sizes[i][1])
    return placed
