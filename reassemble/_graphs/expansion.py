"""The ring expansion, which brings every degree down to three or less.

A vertex of higher degree becomes a ring, with one vertex for each of its edges:

    a     b        a       b
     \\   /          o --- o
       v      ->    |     |
     /   \\          o --- o
    d     c        d       c
"""

from dataclasses import dataclass
from functools import partial

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn

from reassemble._graphs.graph import Array
from reassemble._graphs.plane import Plane
from reassemble._threads import share_range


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


def expand(plane: Plane, max_degree: int = 3, chosen: Array | None = None) -> Expansion:
    """Replace each vertex of a higher degree by a ring, clockwise. Linear time.

    Given a mask, the `chosen` vertices become rings instead, if they have at least two edges.
    """
    degree, exit_dart = _degrees(plane)
    ringed = degree > max_degree if chosen is None else chosen & (degree > 1)
    if not ringed.any():
        return Expansion(plane, np.arange(plane.n + 1, dtype=np.int32), plane.m, plane.faces)
    start = np.zeros(plane.n + 1, np.int32)
    np.cumsum(np.where(ringed, degree, 1), out=start[1:])
    n, rings = int(start[plane.n]), int(np.count_nonzero(ringed))
    tail, turn, face = (np.empty(2 * (plane.m + n - plane.n + rings), np.int32) for _ in range(3))
    border = np.concatenate([plane.border, np.empty(rings, np.int32)])
    cubic = Plane(n, tail, turn, face, border, plane.outer, plane.drawn)
    share_range(partial(_replace_vertices, plane, cubic, start, exit_dart, ringed), plane.n)
    return Expansion(cubic, start, plane.m, plane.faces)


def _replace_vertices(
    plane: Plane,
    cubic: Plane,
    start: IntsIn,
    exit_dart: IntsIn,
    ringed: Array,
    first: Int,
    last: Int,
) -> None:
    """Fill in the darts of `cubic` that leave what the vertices first..last - 1 have become."""
    old_turn: IntsIn = plane.turn
    old_face: IntsIn = plane.face
    tail: Ints = cubic.tail
    turn: Ints = cubic.turn
    face: Ints = cubic.face
    border: Ints = cubic.border
    rings: Int = np.count_nonzero(ringed[:first])
    ring_dart: Int = 2 * (plane.m + start[first] - first + rings)
    ring_face: Int = plane.faces + rings
    v: Int
    i: Int
    with cython.nogil:
        for v in range(first, last):
            d: Int = exit_dart[v]
            size: Int = start[v + 1] - start[v]
            if size == 1:
                while d >= 0:
                    tail[d], turn[d], face[d] = start[v], old_turn[d], old_face[d]
                    d = old_turn[d] if old_turn[d] != exit_dart[v] else -1
                continue
            back: Int = ring_dart + 2 * size - 1
            border[ring_face] = back
            for i in range(start[v], start[v + 1]):
                tail[d] = tail[ring_dart] = tail[back] = i
                turn[d], turn[ring_dart], turn[back] = ring_dart, back, d
                face[d], face[ring_dart], face[back] = old_face[d], old_face[old_turn[d]], ring_face
                d, back = old_turn[d], ring_dart + 1
                ring_dart += 2
            ring_face += 1


def _degrees(plane: Plane) -> tuple[Array, Array]:
    """The degree of each vertex, and one dart that leaves it, or -1."""
    tail: IntsIn = plane.tail
    arrays = np.zeros(plane.n, np.int32), np.full(plane.n, -1, np.int32)
    degree: Ints = arrays[0]
    exit_dart: Ints = arrays[1]
    d: Int
    with cython.nogil:
        for d in range(tail.shape[0]):
            degree[tail[d]] += 1
            exit_dart[tail[d]] = d
    return arrays
