"""Dissection: a balanced reassembling, by cutting along short dual paths. O(n log n).

Search the dual breadth first from the open faces round a piece (pieces.py has these terms). The
edges that the search does not cross span the piece. Each of them closes a dual path from border to
border, whose length is the sum of its two faces' depths, plus one:

      open face
    ------|------
          1             The numbers are the depths of faces. The path crosses the tree edge u-v,
      u---|---v         and otherwise only edges that the search crossed. So it splits the piece
          2             into v's subtree and the rest, by cutting 1 + 2 + 1 edges.
          |
          1
    ------|------
      open face

Cut along the path that is shortest for what it splits off. A tube has no short one, and is cut as
bands.py says instead.
"""

from functools import partial

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.reassemble._ctypes import Int, IntsIn, Long
from cython.cimports.reassemble._orders.bands import add_bands, find_bands
from cython.cimports.reassemble._orders.pieces import Pieces

from reassemble import _threads
from reassemble._graphs.graph import Array
from reassemble._graphs.plane import Plane
from reassemble._orders.order import Order
from reassemble._orders.pieces import blank_marks

SMALL_PIECE = 256  # vertices: cutting further costs more than it saves
_FEWEST_PIECES = 64  # so that a small graph's tree is balanced too, down to pieces of `_TINY`
_TINY = 4  # vertices: every order of so few is about as good
_SHARED = 10_000  # vertices: fewer are cut sooner than a thread starts
_SLOW = cython.declare(Int, 2**16)  # vertices: such a cut is long enough to look for Ctrl-C first

# The smaller side should have a fifth of the piece: a tree of degree 4 or less has such an edge.
# Higher degrees may leave none, so a sixteenth is the second choice. Both give a depth O(log n).
_EVEN = cython.declare(Int, 5)
_UNEVEN = cython.declare(Int, 16)


def dissection_order(plane: Plane, real_faces: int) -> Order:
    """Dissect a plane graph whose degrees are small.

    Faces numbered `real_faces` and up are the insides of rings, which a cut passes for nothing.
    """
    cutter: _Cutter = _Cutter(plane, real_faces, blank_marks(plane))
    roots: IntsIn = plane.border[plane.outer]
    size: Int = 0
    i: Int
    with cython.nogil:
        for i in range(roots.shape[0]):  # all is one band so far, so each component is one piece
            cutter.open_face(roots[i])
            size = add_bands(cutter, roots[i], size, size - i)
    # Two threads a core, as a cut seldom makes even halves.
    cutter.finish(2 * _threads.cores() if plane.n > _SHARED and _threads.cores() > 1 else 1)
    return Order(plane, np.asarray(cutter.links)[: size - roots.shape[0]])


@cython.final
@cython.cclass
class _Cutter(Pieces):
    """Chooses how to cut each piece, and shares the pieces between threads."""

    plane: Plane
    marks: tuple[Array, ...]
    small: Int  # a piece of so many vertices is joined along any spanning tree

    def __init__(self, plane: Plane, real_faces: int, marks: tuple[Array, ...]) -> None:
        Pieces.__init__(self, plane, real_faces, marks)
        self.plane, self.marks = plane, marks
        self.small = min(SMALL_PIECE, max(plane.n // _FEWEST_PIECES, _TINY))

    def finish(self, threads: Int) -> None:
        """Cut all that is waiting. As soon as there are two pieces, another thread takes half."""
        with cython.nogil:
            while self.waiting and not self.stopped[0] and (threads < 2 or self.waiting < 2):
                self.cut_next()
        if self.waiting and not self.stopped[0]:
            other: _Cutter = _Cutter(self.plane, self.real_faces, self.marks)
            other.clock, other.waiting = self.clock, self.waiting // 2
            self.waiting -= other.waiting
            other.pending[: 3 * other.waiting] = self.pending[3 * self.waiting :][
                : 3 * other.waiting
            ]
            jobs = [partial(cutter.finish, threads // 2) for cutter in (self, other)]
            _threads.share(jobs, partial(np.asarray(self.stopped).fill, True))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def cut_next(self) -> Int:
        self.waiting -= 1
        first: Int = self.pending[3 * self.waiting]
        last: Int = self.pending[3 * self.waiting + 1]
        link: Int = self.pending[3 * self.waiting + 2]
        i: Int
        if last - first > _SLOW:
            with cython.gil:
                PyErr_CheckSignals()
        self.clock += 1
        self.search(first, last)
        if last - first > self.small and find_bands(self, first, last):
            add_bands(self, self.members[first], first, link)
            return 0
        self.span(first, last)
        if last - first > self.small:
            self.bisect(first, last, link)
            return 0
        for i in range(last - 1, first, -1):  # backwards, preorder has children before parents
            self.links[link + last - 1 - i] = self.members[i] ^ 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def bisect(self, first: Int, last: Int, link: Int) -> cython.void:
        """Split off the subtree whose cut is shortest for its size."""
        total: Int = last - first
        best: Int = first + 1
        best_score: cython.double = 0
        i: Int
        for i in range(last - 1, first, -1):
            d: Int = self.members[i]
            self.size[self.position[self.tail[d ^ 1]]] += self.size[i]
            smaller: Int = min(self.size[i], total - self.size[i])
            if _UNEVEN * cython.cast(Long, smaller) >= total:
                length: Int = self.depth[self.face[d]] + self.depth[self.face[d ^ 1]]
                score: cython.double = smaller / (length + 1.0)
                if _EVEN * smaller < total:  # rank it below every even split
                    score /= total
                if score > best_score:
                    best, best_score = i, score
        # In preorder the subtree is one range. Cut round it, and move it behind the rest.
        count: Int = self.size[best]
        self.links[link + total - 2] = self.members[best]
        for i in range(best, best + count):
            self.stack[i - best] = self.members[i]
            self.open_border(self.members[i], best, best + count)
        for i in range(best + count, last):
            self.members[i - count] = self.members[i]
        for i in range(count):
            self.members[last - count + i] = self.stack[i]
        self.add_piece(first, last - count, link)
        self.add_piece(last - count, last, link + total - count - 1)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def open_border(self, start: Int, first: Int, last: Int) -> cython.void:
        """Cut those edges of a vertex that leave a range of the members."""
        d: Int = start
        while True:
            if not first <= self.position[self.tail[d ^ 1]] < last:
                self.cut(d)
            d = self.turn[d]
            if d == start:
                return
