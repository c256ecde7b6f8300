"""The ring expansion, which brings every degree down to three or less.

A vertex of higher degree becomes a ring, with one vertex for each of its edges:

    a     b        a       b
     \\   /          o --- o
       v      ->    |     |
     /   \\          o --- o
    d     c        d       c
"""

from dataclasses import dataclass

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn

from reassemble._graph import Array
from reassemble._plane import Plane


@dataclass(frozen=True, eq=False)
class Expansion:
    """Original edges and faces keep their numbers; the rings' edges and inner faces follow them."""

    plane: Plane
    start: Array  # original vertex v became the vertices start[v]..start[v + 1] - 1
    edges: int  # how many edges are original
    faces: int  # how many faces are original

    @property
    def home(self) -> Array:
        """The original vertex that each vertex stands for."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))


def expand(plane: Plane, max_degree: Int = 3) -> Expansion:
    """Replace each vertex of a higher degree by a ring, clockwise. Linear time."""
    degree: IntsIn
    exit_dart: IntsIn
    degree, exit_dart = _degrees(plane)
    ringed = np.asarray(degree) > max_degree
    start_array = np.zeros(plane.n + 1, np.int32)
    np.cumsum(np.where(ringed, degree, 1), out=start_array[1:])
    n, rings = int(start_array[plane.n]), int(np.count_nonzero(ringed))
    darts = 2 * (plane.m + n - plane.n + rings)
    tail_array, turn_array, face_array, border_array = (
        _extended(plane.tail, darts),
        _extended(plane.turn, darts),
        _extended(plane.face, darts),
        _extended(plane.border, plane.faces + rings),
    )
    start: IntsIn = start_array
    tail: Ints = tail_array
    turn: Ints = turn_array
    face: Ints = face_array
    border: Ints = border_array
    ring_dart: Int = 2 * plane.m
    ring_face: Int = plane.faces
    v: Int
    i: Int
    with cython.nogil:
        for v in range(degree.shape[0]):
            d: Int = exit_dart[v]
            if degree[v] <= max_degree:
                for i in range(degree[v]):  # noqa: B007 (a typed counter keeps the loop in C)
                    tail[d] = start[v]
                    d = turn[d]
                continue
            back: Int = ring_dart + 2 * degree[v] - 1
            border[ring_face] = back
            for i in range(start[v], start[v + 1]):
                following: Int = turn[d]
                tail[d] = tail[ring_dart] = tail[back] = i
                turn[d], turn[ring_dart], turn[back] = ring_dart, back, d
                face[ring_dart], face[back] = face[following], ring_face
                d, back = following, ring_dart + 1
                ring_dart += 2
            ring_face += 1
    cubic = Plane(n, tail_array, turn_array, face_array, border_array, plane.outer, plane.drawn)
    return Expansion(cubic, start_array, plane.m, plane.faces)


def _degrees(plane: Plane) -> tuple[Array, Array]:
    """The degree of each vertex, and one dart that leaves it."""
    tail: IntsIn = plane.tail
    arrays = np.zeros(plane.n, np.int32), np.empty(plane.n, np.int32)
    degree: Ints = arrays[0]
    exit_dart: Ints = arrays[1]
    d: Int
    with cython.nogil:
        for d in range(tail.shape[0]):
            degree[tail[d]] += 1
            exit_dart[tail[d]] = d
    return arrays


def _extended(array: Array, length: int) -> Array:
    longer = np.empty(length, np.int32)
    longer[: len(array)] = array
    return longer
