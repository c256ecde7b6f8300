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
from cython.cimports.reassemble._ctypes import BytesIn, Int, Ints, IntsIn

from reassemble._graphs.graph import Array
from reassemble._graphs.plane import Plane


@dataclass(eq=False)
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


def expand(plane: Plane, max_degree: int = 3, chosen: Array | None = None) -> Expansion:
    """Replace each vertex of a higher degree by a ring, clockwise. Linear time.

    Given a mask, the `chosen` vertices become rings instead, if they have at least two edges.
    """
    tail: IntsIn = plane.tail
    n: Int = plane.n
    start_array = np.zeros(n + 1, np.int32)
    start: Ints = start_array  # at first, the degree of the vertex before
    exit_dart: Ints = np.empty(n, np.int32)
    is_chosen: BytesIn = None if chosen is None else chosen.view(np.uint8)
    most: Int = max_degree if chosen is None else 1
    rings: Int = 0
    i: Int
    with cython.nogil:
        for i in range(tail.shape[0]):
            start[tail[i] + 1] += 1
            exit_dart[tail[i]] = i
        for i in range(n):
            ringed: Int = start[i + 1] > most and (is_chosen is None or is_chosen[i] != 0)
            start[i + 1] = start[i] + (start[i + 1] if ringed else 1)
            rings += ringed
    expanded = _with_rings(plane, start, exit_dart, rings) if rings else plane
    return Expansion(expanded, start_array, plane.m, plane.faces)


@cython.cfunc
def _with_rings(plane: Plane, start: Ints, exit_dart: Ints, rings: Int) -> Plane:
    """`exit_dart` has one dart that leaves each vertex."""
    old_tail: IntsIn = plane.tail
    old_turn: IntsIn = plane.turn
    old_face: IntsIn = plane.face
    n: Int = exit_dart.shape[0]
    ring_dart: Int = old_tail.shape[0]
    ring_face: Int = plane.faces
    arrays = np.empty((3, ring_dart + 2 * (start[n] - n + rings)), np.int32)
    rows: Int[:, ::1] = arrays
    tail: Ints = rows[0]
    turn: Ints = rows[1]
    face: Ints = rows[2]
    borders = np.empty(ring_face + rings, np.int32)
    borders[:ring_face] = plane.border
    border: Ints = borders
    v: Int
    i: Int
    with cython.nogil:
        for i in range(ring_dart):
            tail[i], turn[i], face[i] = start[old_tail[i]], old_turn[i], old_face[i]
        for v in range(n):
            size: Int = start[v + 1] - start[v]
            if size == 1:
                continue
            d: Int = exit_dart[v]
            back: Int = ring_dart + 2 * size - 1
            border[ring_face] = back
            for i in range(start[v], start[v + 1]):
                tail[d] = tail[ring_dart] = tail[back] = i
                turn[d], turn[ring_dart], turn[back] = ring_dart, back, d
                face[ring_dart], face[back] = old_face[old_turn[d]], ring_face
                d, back = old_turn[d], ring_dart + 1
                ring_dart += 2
            ring_face += 1
    return Plane(start[n], arrays[0], arrays[1], arrays[2], borders, plane.outer, plane.drawn)
