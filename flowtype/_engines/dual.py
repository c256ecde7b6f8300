"""A source and a sink on one face: the minimum cut is one shortest path in the dual (Hassin 1981).

The terminals divide the face's border into two sides. A cut leaves the face across the side from
the source to the sink, and comes back across the other:

          .------>---|--->------.
         s           |           t       the face lies all round
          '------<---v---<------'

Crossing a dart from its left to its right costs its capacity. Each face's distance from the start,
capped at the value, is its *height*, and every edge carries the rise from its left to its right.
"""

from functools import partial

import cython
import numpy as np
from cython.cimports.flowtype._engines.heap import drop_least, sift_up
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs, LongsIn

from flowtype._engines.cycles import without_cycles
from flowtype._engines.protocol import Engine, Price, Solution
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array, Plane, filled, threads

INF = cython.declare(Long, numbers.INF)
_ROUNDS = 48  # in which one search would cover all the faces
_FEWEST_STEPS = 4096  # of a round, which starts a thread
_EDGE_SECONDS = 1e-7


class DualEngine(Engine):
    """The maximum flow between terminals that share a face, in O(m log m) time."""

    method = "dual"

    def __init__(self, plane: Plane) -> None:
        self.graph: Plane = plane
        self.price = Price(0, 0, _EDGE_SECONDS * plane.m, 60 * plane.m)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self.solve(capacity, ends).value

    def solve(self, capacity: Array, ends: Terminals) -> Solution:
        path = _ShortestPath(self.graph, capacity, ends)
        if path.length == INF:
            return Solution(INF)
        return Solution(path.length, lambda: without_cycles(self.graph, path.rises(INF)))

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return _ShortestPath(self.graph, capacity, ends).rises(value)


def shared_faces(plane: Plane, source: int, sink: int) -> Array:
    """The darts from the source that have a face of the sink on their left."""
    start, darts = plane.adjacency
    near, far = (darts[start[v] : start[v + 1]] for v in (source, sink))
    return near[np.isin(plane.face[near], plane.face[far])]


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


class _ShortestPath:
    """The shortest path between the shared face's two sides, by a search from each at once."""

    def __init__(self, plane: Plane, capacity: Array, ends: Terminals) -> None:
        source, sink = ends.pair()
        onward, back = _sides(plane, shared_faces(plane, source, sink)[0], sink)
        self._face = plane.face.copy()
        self._face[onward], self._face[back] = plane.faces, plane.faces + 1
        self._forward = _Search(plane, self._face, capacity, onward, False)
        self._backward = _Search(plane, self._face, capacity, back, True)
        steps = max(plane.faces // _ROUNDS, _FEWEST_STEPS)
        rounds = [partial(search.advance, steps) for search in (self._forward, self._backward)]
        while True:
            threads.share(rounds)
            self.length = self._forward.best_with(self._backward.distances)
            if self._forward.radius() + self._backward.radius() >= self.length:
                break

    def rises(self, most: int) -> Array:
        """By edge: a flow of the path's length, or of `most` if that is less."""
        middle = min(self._forward.radius(), self.length)
        height = np.minimum(self._forward.distances, middle)
        height += np.maximum(self.length - middle - self._backward.distances, 0)
        by_dart = np.minimum(height, most).take(self._face)
        return by_dart[1::2] - by_dart[0::2]


@cython.final
@cython.cclass
class _Search:
    """Dijkstra's, from one side of the shared face. The two sides count as the last two faces."""

    distances = cython.declare(object, visibility="readonly")
    distance: Longs  # the same, by face
    turn: IntsIn
    face: IntsIn
    border: IntsIn
    length: LongsIn
    backward: Int
    # A binary heap, in which a face stands again each time that it comes nearer.
    keys: Longs
    faces: Ints
    size: Int

    def __init__(
        self, plane: Plane, face: Array, capacity: Array, side: Array, backward: bool
    ) -> None:
        self.turn, self.face, self.border = plane.turn, face, plane.border
        self.length, self.backward = capacity, backward
        self.distance = self.distances = filled(plane.faces + 2, INF, np.int64)
        self.keys = np.empty(len(capacity) + 2, np.int64)
        self.faces = np.empty(len(capacity) + 2, np.int32)
        self.distance[self.border.shape[0] + self.backward] = 0
        d: Int
        for d in side.tolist():
            self.cross(d, 0)

    def radius(self) -> int:
        """Every face that is nearer than this has its true distance."""
        return self.keys[1] if self.size else INF

    def best_with(self, other: LongsIn) -> int:
        """The shortest whole path through the rim, given the other search's distances."""
        best: Long = self.distance[self.border.shape[0] + 1 - self.backward]
        i: Int
        for i in range(1, self.size + 1):
            best = min(best, self.keys[i] + other[self.faces[i]])
        return best

    def advance(self, steps: Int) -> None:
        with cython.nogil:
            while self.size and steps:
                key: Long = self.keys[1]
                f: Int = self.faces[1]
                self.size = drop_least(self.keys, self.faces, self.size)
                steps -= 1
                if key > self.distance[f] or f >= self.border.shape[0]:
                    continue
                d: Int = self.border[f]
                while True:
                    self.cross(d, key)
                    d = self.turn[d ^ 1]
                    if d == self.border[f]:
                        break

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def cross(self, d: Int, distance: Long) -> cython.void:
        beyond: Int = self.face[d ^ 1]
        distance += self.length[d ^ self.backward]
        if distance < self.distance[beyond]:
            self.distance[beyond] = distance
            self.size += 1
            sift_up(self.keys, self.faces, self.size, distance, beyond)
