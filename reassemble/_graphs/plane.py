"""Plane graphs: an embedding from a drawing, or else from a planarity test."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn, Reals, RealsIn

from reassemble._graphs.graph import Array, Graph, filled, leaders
from reassemble._graphs.planarity import rotation
from reassemble._threads import share_range, together


@dataclass(eq=False)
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
        turn, pieces = np.empty_like(graph.tail), []
        together(lambda: graph.adjacency, lambda: pieces.append(_westmost(graph, xy)), size=graph.m)
        start, darts = graph.adjacency
        share_range(partial(_sort_by_angle, graph.tail, start, darts, xy, turn), graph.n)
        face, border = trace_faces(turn)
        # Euler's formula holds in every piece just when the rotation is a plane one.
        linked = np.count_nonzero(start[1:] != start[: graph.n])
        if linked - graph.m + len(border) == 2 * len(pieces[0]):
            outer = face.take(_northmost(graph, pieces[0], xy))
            return _embedded(graph, turn, face, border, outer, True)
    found = rotation(graph)
    if found is None:
        return None
    face, border = trace_faces(found)
    return _embedded(graph, found, face, border, _longest(graph, face, border), False)


def _embedded(graph: Graph, *fields: Any) -> Plane:
    plane = Plane(graph.n, graph.tail, *fields)
    vars(plane)["adjacency"] = graph.adjacency  # it is cached, and need not be made again
    return plane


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
    tail: IntsIn, start: IntsIn, darts: IntsIn, xy: RealsIn, turn: Ints, low: Int, high: Int
) -> None:
    """Fill in `turn` round the vertices low..high - 1."""
    most: Int = 0
    v: Int
    i: Int
    for v in range(low, high):
        most = max(most, start[v + 1] - start[v])
    key: Reals = np.empty(most)
    own: Ints = np.empty(most, np.int32)
    with cython.nogil:
        for v in range(low, high):
            first: Int = start[v]
            degree: Int = start[v + 1] - first
            for i in range(degree):
                own[i] = darts[first + i]
                w: Int = tail[own[i] ^ 1]
                key[i] = _bearing(xy[2 * w] - xy[2 * v], xy[2 * w + 1] - xy[2 * v + 1])
            _shell_sort(key, own, degree if degree > 2 else 0)
            for i in range(degree):
                turn[own[i]] = own[i + 1 if i + 1 < degree else 0]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _shell_sort(key: Reals, items: Ints, count: Int) -> cython.void:
    """Sort the first `count` items by their keys: as quick as insertion when few."""
    gap: Int = 1
    i: Int
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            moving_key: cython.double = key[i]
            moving: Int = items[i]
            j: Int = i
            while j >= gap and key[j - gap] > moving_key:
                key[j], items[j] = key[j - gap], items[j - gap]
                j -= gap
            key[j], items[j] = moving_key, moving
        gap //= 3


def trace_faces(turn: IntsIn) -> tuple[Array, Array]:
    """Walk the faces: the face of each dart, and the first dart of each face."""
    arrays = filled(len(turn), -1), np.empty(len(turn), np.int32)
    face: Ints = arrays[0]
    border: Ints = arrays[1]
    faces: Int = 0
    first: Int
    with cython.nogil:
        for first in range(turn.shape[0]):
            if face[first] < 0:
                face[first], border[faces] = faces, first
                d: Int = turn[first ^ 1]
                while d != first:
                    face[d], d = faces, turn[d ^ 1]
                faces += 1
    return arrays[0], arrays[1][:faces].copy()


def _westmost(graph: Graph, xy: RealsIn) -> Array:
    """For each piece with an edge, its vertex farthest west, and of those the farthest south."""
    leader: IntsIn = leaders(graph)
    found = np.empty(graph.n, np.int32)
    best: Ints = found  # by leader; negative while it is alone
    v: Int
    with cython.nogil:
        for v in range(leader.shape[0]):
            best[v] = ~v
            u: Int = max(best[leader[v]], ~best[leader[v]])
            if leader[v] != v:
                west: cython.bint = xy[2 * v] < xy[2 * u]
                south: cython.bint = xy[2 * v] == xy[2 * u] and xy[2 * v + 1] < xy[2 * u + 1]
                best[leader[v]] = v if west or south else u
    return found[found >= 0]


def _northmost(graph: Graph, vertices: IntsIn, xy: RealsIn) -> Array:
    """The first dart clockwise from north at each. At a westmost vertex, its left is outside."""
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    found = np.empty(len(vertices), np.int32)
    first: Ints = found
    piece: Int
    i: Int
    with cython.nogil:
        for piece in range(vertices.shape[0]):
            v: Int = vertices[piece]
            least: cython.double = 0
            for i in range(start[v], start[v + 1]):
                w: Int = tail[darts[i] ^ 1]
                key: cython.double = _bearing(xy[2 * w] - xy[2 * v], xy[2 * w + 1] - xy[2 * v + 1])
                if i == start[v] or key < least:
                    first[piece], least = darts[i], key
    return found


def _longest(graph: Graph, face: Array, border: Array) -> Array:
    """The first longest face of each piece, which serves as its outer one without a drawing."""
    tail: IntsIn = graph.tail
    faces: IntsIn = face
    borders: IntsIn = border
    leader: IntsIn = leaders(graph)
    length: Ints = np.zeros(len(border), np.int32)
    found = filled(graph.n, -1)
    longest: Ints = found  # by leader, and then closed up
    pieces: Int = 0
    i: Int
    with cython.nogil:
        for i in range(faces.shape[0]):
            length[faces[i]] += 1
        for i in range(length.shape[0]):
            piece: Int = leader[tail[borders[i]]]
            if longest[piece] < 0 or length[i] > length[longest[piece]]:
                longest[piece] = i
        for i in range(longest.shape[0]):
            longest[pieces] = longest[i]
            pieces += longest[i] >= 0
    return found[:pieces].copy()
