"""The pieces of a plane graph that is being cut up, and the search that measures one.

A *piece* is a connected set of vertices. A face is *open* once a cut has passed through it, so the
open faces round a piece are its border. The outer face is open from the start.

Invariant: a piece of n vertices is a range of `members`, and owns a range of n - 1 `links`. Its
parts share out that range, and the link that joins two parts comes after both of theirs:

    members   | a a a a | b b b |
    links     | a a a | b b | a-b |

So the links end up in the order of a reassembling, whichever piece or thread goes first.
pieces.pxd describes each field.
"""

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int
from cython.cimports.reassemble._orders.clock import NEVER

from reassemble._graphs.graph import Array
from reassemble._graphs.plane import Plane


def blank_marks(plane: Plane) -> tuple[Array, ...]:
    """The arrays that all threads share, in the order in which `Pieces` unpacks them."""
    return (
        np.zeros((6, plane.n), np.int32),
        np.zeros((2, plane.faces), np.int32),
        np.zeros(plane.m, np.int32),
        np.zeros(plane.n, np.uint8),
        np.zeros(1, np.uint8),
    )


@cython.cclass
class Pieces:
    """One thread's stack of pieces to cut."""

    def __init__(self, plane: Plane, real_faces: int, marks: tuple[Array, ...]) -> None:
        n, self.real_faces = plane.n, real_faces
        self.tail, self.turn, self.face = plane.tail, plane.turn, plane.face
        by_vertex, (self.depth, self.searched), self.blocked, self.on_rim, self.stopped = marks
        self.links, self.members, self.position, self.size, self.visited, self.band = by_vertex
        self.pending, self.stack, self.crossings, self.ancestors = np.empty((4, 3 * n), np.int32)
        self.queue, self.by_depth = np.empty((2, plane.faces + 1), np.int32)
        self.clock, self.waiting = 1, 0

    def add_piece(self, first: Int, last: Int, link: Int) -> cython.void:
        """A single vertex needs no cutting, and does not wait."""
        at: Int = 3 * self.waiting
        self.pending[at], self.pending[at + 1], self.pending[at + 2] = first, last, link
        self.waiting += last - first > 1

    def search(self, first: Int, last: Int) -> cython.void:
        """Find the depth of each face of the piece, and block the edges crossed on the way."""
        self.queued = 0
        i: Int
        for i in range(first, last):
            d: Int = self.members[i]
            while self.on_rim[self.tail[d]]:
                if self.searched[self.face[d]] == NEVER:
                    _cross(self, d, 0)
                d = self.turn[d]
                if d == self.members[i]:
                    break
        i = 0
        while i < self.queued:
            start: Int = self.queue[i]
            depth: Int = self.depth[self.face[start]]
            d = self.turn[start ^ 1]
            while d != start:
                _cross(self, d, depth)
                d = self.turn[d ^ 1]
            i += 1

    def span(self, first: Int, last: Int) -> cython.void:
        """Put the members in the preorder of a tree of unblocked edges.

        The crossed edges form a forest in the dual, so those that are left connect the piece.
        """
        self.stack[0] = self.members[first]
        self.visited[self.tail[self.members[first]]] = self.clock
        height: Int = 1
        i: Int
        for i in range(first, last):
            height -= 1
            back: Int = self.stack[height]
            self.members[i], self.position[self.tail[back]], self.size[i] = back, i, 1
            d: Int = back
            while True:
                d = self.turn[d]
                if self.blocked[d >> 1] < self.clock:
                    w: Int = self.tail[d ^ 1]
                    self.stack[height] = d ^ 1
                    height += self.visited[w] != self.clock
                    self.visited[w] = self.clock
                if d == back:
                    break

    def cut(self, d: Int) -> cython.void:
        self.blocked[d >> 1] = NEVER
        self.open_face(d)
        self.open_face(d ^ 1)

    def open_face(self, start: Int) -> cython.void:
        if self.searched[self.face[start]] == NEVER:
            return
        self.searched[self.face[start]], self.depth[self.face[start]] = NEVER, 0
        d: Int = start
        while True:
            self.on_rim[self.tail[d]] = True
            d = self.turn[d ^ 1]
            if d == start:
                return


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _cross(pieces: Pieces, d: Int, depth: Int) -> cython.void:
    """Step over a dart from a face at this depth, and straight through a ring."""
    beyond: Int = pieces.face[d ^ 1]
    if pieces.searched[beyond] >= pieces.clock:
        return
    if beyond < pieces.real_faces:
        _reach(pieces, d, depth + 1)
        return
    pieces.searched[beyond] = pieces.blocked[d >> 1] = pieces.clock
    pieces.depth[beyond] = depth
    ring: Int = pieces.turn[d]
    while ring != d ^ 1:
        if pieces.searched[pieces.face[ring ^ 1]] < pieces.clock:
            _reach(pieces, ring, depth + 1)
        ring = pieces.turn[ring ^ 1]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _reach(pieces: Pieces, d: Int, depth: Int) -> cython.void:
    """Queue the real face beyond a dart."""
    beyond: Int = pieces.face[d ^ 1]
    pieces.searched[beyond] = pieces.blocked[d >> 1] = pieces.clock
    pieces.depth[beyond] = depth
    pieces.queue[pieces.queued] = d ^ 1
    pieces.queued += 1
