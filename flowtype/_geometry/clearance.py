"""How much room a drawing leaves round its vertices and edges. Points are complex numbers."""

import numpy as np

from reassemble.internal import Array, Plane

_PAIRS = 20_000_000  # of a vertex and an edge: past this, long faces are searched only nearby
_NEARBY = 8  # steps along a face


def as_points(positions: Array) -> Array:
    return positions[:, 0] + 1j * positions[:, 1]


def clearances(plane: Plane, points: Array) -> tuple[Array, Array]:
    """The distance from each vertex to the nearest edge not its own, and the same for each edge.

    Only what shares a face can be nearest. No distance is above the length of an own edge.
    """
    darts = np.arange(2 * plane.m)
    tail, head, onward = plane.tail, plane.tail[darts ^ 1], plane.turn[darts ^ 1]
    span = points[head] - points[tail]
    by_vertex, by_edge = np.full(plane.n, np.inf), np.abs(span[::2])
    np.minimum.at(by_vertex, tail, np.abs(span))
    ahead, pairs, steps = onward, 0, 0
    while len(darts) and (steps < _NEARBY or pairs < _PAIRS) and by_edge.all():
        for v, d in (tail[darts], ahead), (head[ahead], darts):
            offset = (points[v] - points[tail[d]]) / span[d]
            distance = np.abs((offset - offset.real.clip(0, 1)) * span[d])
            distance[(v == tail[d]) | (v == head[d])] = np.inf
            np.minimum.at(by_vertex, v, distance)
            np.minimum.at(by_edge, d >> 1, distance)
        ahead, pairs, steps = onward[ahead], pairs + 2 * len(darts), steps + 1
        darts, ahead = darts[ahead != darts], ahead[ahead != darts]
    lone = np.isinf(by_vertex)
    by_vertex[lone] = by_vertex[~lone].min(initial=1)
    return by_vertex, by_edge


def ring_radii(room: Array) -> Array:
    """Rings of these radii stay clear of each other and of passing edges."""
    return 0.3 * room
