"""Plane graphs: an embedding from a drawing, or else from a planarity test."""

from dataclasses import dataclass
from functools import partial

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn, Reals, RealsIn

from reassemble._graphs.graph import Array, Graph, group, leaders
from reassemble._graphs.planarity import rotation
from reassemble._threads import share_range


@dataclass(frozen=True, eq=False)
class Plane(Graph):
    """A graph embedded in the plane. Each piece has faces of its own; a lone vertex has none."""

    turn: Array  # the next dart clockwise round the tail; d's face goes on with turn[d ^ 1]
    face: Array  # the face on the left of each dart
    border: Array  # one dart of each face
    outer: Array  # the outer face of each piece
    drawn: bool  # whether this is the embedding that the coordinates gave

    @property
    def faces(self) -> int:
        return len(self.border)


def embed(graph: Graph, positions: Array | None = None) -> Plane | None:
    """Embed a simple graph, as drawn if that is plane. None if the graph is not planar."""
    if graph.m > max(3 * graph.n - 6, 1):
        return None
    if positions is not None and np.isfinite(positions).all():
        xy = np.ascontiguousarray(positions, np.float64).ravel()
        (start, darts), turn = group(graph.tail, graph.n), np.empty_like(graph.tail)
        share_range(partial(_sort_by_angle, graph.tail, start, darts, xy, turn), graph.n)
        plane = _trace(graph, turn, xy)
        # Euler's formula holds in every piece just when the rotation is a plane one.
        if np.count_nonzero(np.diff(start)) - graph.m + plane.faces == 2 * len(plane.outer):
            return plane
    found = rotation(graph)
    return None if found is None else _trace(graph, found, np.empty(0))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bearing(dx: cython.double, dy: cython.double) -> cython.double:
    """Grows with the clockwise angle from north, as atan2(dx, dy) would, but faster."""
    span: cython.double = abs(dx) + abs(dy)
    north: cython.double = dy / span if span > 0 else 0
    return 1 - north if dx >= 0 else 3 + north


def _sort_by_angle(
    tail: IntsIn, start: IntsIn, darts: Ints, xy: RealsIn, turn: Ints, low: Int, high: Int
) -> None:
    """Fill in `turn` round the vertices low..high - 1."""
    key: Reals = np.empty(np.diff(start[low : high + 1]).max(initial=0))
    v: Int
    i: Int
    with cython.nogil:
        for v in range(low, high):
            first: Int = start[v]
            degree: Int = start[v + 1] - first
            for i in range(degree):
                w: Int = tail[darts[first + i] ^ 1]
                key[i] = _bearing(xy[2 * w] - xy[2 * v], xy[2 * w + 1] - xy[2 * v + 1])
            _shell_sort(key, darts, first, degree)
            for i in range(degree):
                turn[darts[first + i]] = darts[first + i + 1 if i + 1 < degree else first]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _shell_sort(key: Reals, items: Ints, first: Int, count: Int) -> cython.void:
    """Sort `items[first : first + count]` by `key[:count]`: as quick as insertion when few."""
    gap: Int = 1
    i: Int
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            moving_key: cython.double = key[i]
            moving: Int = items[first + i]
            j: Int = i
            while j >= gap and key[j - gap] > moving_key:
                key[j], items[first + j] = key[j - gap], items[first + j - gap]
                j -= gap
            key[j], items[first + j] = moving_key, moving
        gap //= 3


def _trace(graph: Graph, turn_array: Array, xy: RealsIn) -> Plane:
    """Walk the faces. A piece's outer face is the clockwise one, or if not drawn the longest."""
    tail: IntsIn = graph.tail
    turn: IntsIn = turn_array
    face_array = np.full(len(tail), -1, np.int32)
    border_array, outer_array = np.empty(len(tail), np.int32), np.empty(graph.n, np.int32)
    face: Ints = face_array
    border: Ints = border_array
    outer: Ints = outer_array
    leader: IntsIn = leaders(graph)
    piece: Ints = np.zeros(graph.n, np.int32)  # by leader, from 1
    size: Reals = np.empty(graph.n)
    faces: Int = 0
    pieces: Int = 0
    first: Int
    with cython.nogil:
        for first in range(tail.shape[0]):
            if face[first] >= 0:
                continue
            origin: Int = tail[first]
            measure: cython.double = 0
            d: Int = first
            while face[d] < 0:
                face[d] = faces
                measure += _clockwise_area(xy, origin, tail[d], tail[d ^ 1]) if xy.shape[0] else 1
                d = turn[d ^ 1]
            if not piece[leader[origin]]:
                piece[leader[origin]] = pieces + 1
            p: Int = piece[leader[origin]] - 1
            if p == pieces or measure > size[p]:
                outer[p], size[p] = faces, measure
                pieces = max(pieces, p + 1)
            border[faces] = first
            faces += 1
    found = border_array[:faces].copy(), outer_array[:pieces].copy()
    return Plane(graph.n, graph.tail, turn_array, face_array, *found, drawn=len(xy) > 0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _clockwise_area(xy: RealsIn, origin: Int, u: Int, v: Int) -> cython.double:
    x: cython.double = xy[2 * origin]
    y: cython.double = xy[2 * origin + 1]
    return (xy[2 * v] - x) * (xy[2 * u + 1] - y) - (xy[2 * u] - x) * (xy[2 * v + 1] - y)
