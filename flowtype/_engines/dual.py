"""A source and a sink on one face: the minimum cut is one shortest path in the dual (Hassin 1981).

The terminals divide the face's border into two sides. A cut leaves the face across the side from
the source to the sink, and comes back across the other:

          .------>---|--->------.
         s           |           t       the face lies all round
          '------<---v---<------'

Crossing a dart from its left to its right costs its capacity. Each face's distance from the start,
capped at the value, is its *height*, and every edge carries the rise from its left to its right.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs, LongsIn

from flowtype._engines.cycles import without_cycles
from flowtype._engines.protocol import Engine, Price, Solution
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array, Plane, filled

INF = cython.declare(Long, numbers.INF)
_POLL = cython.declare(Int, 2**18 - 1)  # a mask: faces between looks at Ctrl-C
_EDGE_SECONDS = 1e-7


class DualEngine(Engine):
    """For terminals that share a face, in O(m log m) time."""

    method = "dual"

    def __init__(self, plane: Plane) -> None:
        self.graph: Plane = plane
        self.price = Price(0, 0, _EDGE_SECONDS * plane.m, 60 * plane.m)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self.solve(capacity, ends).value

    def solve(self, capacity: Array, ends: Terminals) -> Solution:
        search = _Search(self.graph, capacity, ends)
        if search.value == INF:
            return Solution(INF)
        return Solution(search.value, lambda: without_cycles(self.graph, search.rises(INF)))

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return _Search(self.graph, capacity, ends).rises(value)


def shared_faces(plane: Plane, source: int, sink: int) -> Array:
    """The darts from the source that have a face of the sink on their left."""
    darts = np.flatnonzero(plane.tail == source)
    return darts[np.isin(plane.face[darts], plane.face[plane.tail == sink])]


def one_way_face(plane: Plane, capacity: Array, first: Int, sink: Int) -> Array:
    """Lengths by dart, with which every walk from the face of `first` back to it is a cut."""
    length = capacity.copy()
    onward, back = _sides(plane, first, sink)
    length[onward ^ 1] = length[back] = INF
    return length


def _sides(plane: Plane, first: Int, sink: Int) -> tuple[Array, Array]:
    """The darts of a face from `first` to the sink, and the rest."""
    tail: IntsIn = plane.tail
    turn: IntsIn = plane.turn
    darts = np.empty(tail.shape[0], np.int32)
    border: Ints = darts
    count: Int = 0
    onward: Int = 0
    d: Int = first
    while d != first or not count:
        if tail[d] == sink:
            onward = count
        border[count], d = d, turn[d ^ 1]
        count += 1
    return darts[:onward].copy(), darts[onward:count].copy()


@cython.final
@cython.cclass
class _Search:
    """Dijkstra's, from the shared face until no shorter way back to it can be found."""

    plane: Plane
    back: Array  # the darts of the side by which a cut comes back
    turn: IntsIn
    face: IntsIn
    border: IntsIn
    length: LongsIn
    distance: Longs  # by face. The shared one's is that of the best way back so far
    value = cython.declare(Long, visibility="readonly")
    # A binary heap, in which a face stands again each time that it comes nearer.
    keys: Longs
    faces: Ints
    size: Int

    def __init__(self, plane: Plane, capacity: Array, ends: Terminals) -> None:
        source, sink = ends.pair()
        first: Int = shared_faces(plane, source, sink)[0]
        self.plane, self.back = plane, _sides(plane, first, sink)[1]
        self.turn, self.face, self.border = plane.turn, plane.face, plane.border
        self.length = one_way_face(plane, capacity, first, sink)
        self.distance = filled(plane.faces, INF, np.int64)
        self.keys = np.empty(len(capacity) + 2, np.int64)
        self.faces = np.empty(len(capacity) + 2, np.int32)
        with cython.nogil:
            self.run(self.face[first])

    def rises(self, most: Long) -> Array:
        """By edge: a flow of the value, or of `most` if that is less."""
        most = min(most, self.value)
        height = np.minimum(self.distance, most).take(self.plane.face)
        height[self.plane.face == self.plane.face[self.back[0]]] = 0
        height[self.back] = most
        return height[1::2] - height[0::2]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def run(self, shared: Int) -> Int:
        self.leave(shared, 0)
        steps: Int = 0
        while self.size and self.keys[1] < self.distance[shared]:
            key: Long = self.keys[1]
            f: Int = self.faces[1]
            self.pop()
            if key == self.distance[f]:
                self.leave(f, key)
            steps += 1
            if steps & _POLL == 0:
                with cython.gil:
                    PyErr_CheckSignals()
        self.value = self.distance[shared]
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def leave(self, f: Int, distance: Long) -> cython.void:
        d: Int = self.border[f]
        while True:
            beyond: Int = self.face[d ^ 1]
            if distance + self.length[d] < self.distance[beyond]:
                self.distance[beyond] = distance + self.length[d]
                self.size += 1
                self.sift_up(self.size, self.distance[beyond], beyond)
            d = self.turn[d ^ 1]
            if d == self.border[f]:
                return

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def pop(self) -> cython.void:
        """Move the gap at the top down to a leaf, and put the last entry in it."""
        last: Int = self.size
        gap: Int = 1
        while 2 * gap < last:
            child: Int = 2 * gap + (self.keys[2 * gap + 1] < self.keys[2 * gap])
            self.keys[gap], self.faces[gap], gap = self.keys[child], self.faces[child], child
        self.size = last - 1
        if gap < last:
            self.sift_up(gap, self.keys[last], self.faces[last])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def sift_up(self, gap: Int, key: Long, f: Int) -> cython.void:
        while gap > 1 and self.keys[gap >> 1] > key:
            self.keys[gap], self.faces[gap] = self.keys[gap >> 1], self.faces[gap >> 1]
            gap >>= 1
        self.keys[gap], self.faces[gap] = key, f
