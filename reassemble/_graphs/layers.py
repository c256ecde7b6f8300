"""Layers: how deep each face lies, below an outer face chosen to keep that small.

A face's *depth* is its distance from the outer face in the dual. An edge's *level* is the lesser
depth of its two faces. It is a *cycle edge* if they differ, and else an edge of an inter-cycle
tree. The edge outerplanarity k is the greatest level plus one.
"""

from dataclasses import dataclass

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn

from reassemble._graphs.graph import Array
from reassemble._graphs.plane import Plane

# Rounds of the search for a central face. Past a few, they seldom gain, so only small pieces get
# many: as many as fit this number of faces visited.
FEWEST_ROUNDS = cython.declare(Int, 2)
SEARCH_EFFORT = cython.declare(Int, 100_000)


@dataclass(eq=False)
class Layers:
    plane: Plane  # with the chosen outer faces
    depth: Array  # by face
    k: int


def peel(plane: Plane, enough: int | None = 0) -> Layers:
    """The layers of a plane graph, in linear time.

    In each piece whose k is above `enough`, look for an outer face with a smaller one. None keeps
    the outer faces as they are.
    """
    depth = np.empty(plane.faces, np.int32)
    search: _Search = _Search(plane, depth)
    outer_array = plane.outer.copy()
    outer: Ints = outer_array
    target: Int = plane.faces if enough is None else enough
    k: Int = 0
    piece: Int
    with cython.nogil:
        for piece in range(outer.shape[0]):
            outer[piece] = search.central_face(outer[piece], target)
            k = max(k, search.best_k)
    plane = Plane(
        plane.n, plane.tail, plane.turn, plane.face, plane.border, outer_array, plane.drawn
    )
    return Layers(plane, depth, k)


@cython.final
@cython.cclass
class _Search:
    turn: IntsIn
    face: IntsIn
    border: IntsIn
    queue: Ints  # the faces of the current piece, nearest first
    count: Int
    depth: Ints  # -1 between sweeps
    at_least: Ints  # a lower bound on k with each face outside: its depth in any sweep
    best_depth: Ints
    best_k: Int

    def __init__(self, plane: Plane, best_depth: Array) -> None:
        self.turn, self.face, self.border = plane.turn, plane.face, plane.border
        rows: Int[:, ::1] = np.zeros((3, len(best_depth)), np.int32)
        self.queue, self.depth, self.at_least = rows[0], rows[1], rows[2]
        self.best_depth = best_depth
        self.depth[:] = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def central_face(self, given: Int, enough: Int) -> Int:
        """Sweep by turns from the most promising face and from the face farthest from that."""
        best: Int = -1
        candidate: Int = given
        sweeps: Int = 0
        i: Int
        while True:
            k: Int = self.sweep(candidate)
            if best < 0 or k < self.best_k:
                best, self.best_k = candidate, k
                for i in range(self.count):
                    self.best_depth[self.queue[i]] = self.depth[self.queue[i]]
            if self.best_k <= enough or sweeps >= 2 * FEWEST_ROUNDS + SEARCH_EFFORT // self.count:
                return best
            self.at_least[candidate] = k
            promising: Int = self.record_bounds()
            if self.at_least[promising] >= self.best_k:
                return best
            farthest: Int = self.queue[self.count - 1]
            fresh: cython.bint = sweeps % 2 == 0 and sweeps < 16
            candidate = farthest if fresh else promising
            sweeps += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(self, outer: Int) -> Int:
        """Breadth-first search of the dual. Returns k with this face outside."""
        self.queue[0], self.depth[outer] = outer, 0
        count: Int = 1
        done: Int = 0
        k: Int = 0
        while done < count:
            f: Int = self.queue[done]
            depth: Int = self.depth[f]
            done += 1
            d: Int = self.border[f]
            while True:
                beyond: Int = self.face[d ^ 1]
                if self.depth[beyond] < 0:
                    self.depth[beyond] = depth + 1
                    self.queue[count] = beyond
                    count += 1
                if self.depth[beyond] >= depth:
                    k = depth + 1
                d = self.turn[d ^ 1]
                if d == self.border[f]:
                    break
        self.count = count
        return k

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def record_bounds(self) -> Int:
        """Learn from the last sweep and clear it. Returns the face with the lowest bound."""
        lowest: Int = self.queue[0]
        i: Int
        for i in range(self.count):
            f: Int = self.queue[i]
            self.at_least[f] = max(self.at_least[f], self.depth[f])
            self.depth[f] = -1
            if self.at_least[f] < self.at_least[lowest]:
                lowest = f
        return lowest
