"""Dissection: a balanced reassembling, by cutting along short dual paths. O(n log n).

A *piece* is a connected set of vertices, and a face is *open* once a cut has passed through it.
Search the dual breadth first from a piece's open faces. The edges that the search does not cross
span the piece, and each of them closes a dual path from border to border, whose length is the sum
of its two faces' depths. Cut along the one that is shortest for what it splits off.

A tube has no such path that is short. It is cut into bands along narrow levels of the search
instead, and the bands are joined from the inside out.
"""

from functools import partial

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.reassemble._ctypes import Bytes, Int, Ints, IntsIn, Long

from reassemble import _threads
from reassemble._graphs.graph import Array
from reassemble._graphs.plane import Plane
from reassemble._orders.order import Order

SMALL_PIECE = 256  # vertices: cutting further costs more than it saves
_SHARED = 10_000  # vertices: fewer are cut sooner than a thread starts
OPEN = cython.declare(Int, 2**31 - 1)


def dissection_order(plane: Plane, real_faces: int) -> Order:
    """Dissect a plane graph whose degrees are small.

    Faces numbered `real_faces` and up are the insides of rings, which a cut passes for nothing.
    """
    cutter: _Cutter = _Cutter(plane, real_faces, _marks(plane))
    roots: IntsIn = plane.border[plane.outer]
    size: Int = 0
    i: Int
    with cython.nogil:
        for i in range(roots.shape[0]):
            cutter.open_face(roots[i])
            size = cutter.add_bands(roots[i], size, size - i)
    # Two threads a core, as a cut seldom makes even halves.
    cutter.finish(2 * _threads.cores() if plane.n > _SHARED and _threads.cores() > 1 else 1)
    return Order(plane, np.asarray(cutter.links)[: size - roots.shape[0]])


def _marks(plane: Plane) -> tuple[Array, ...]:
    """What all cutters share. No two pieces write to the same entry."""
    return (
        np.zeros((6, plane.n), np.int32),
        np.zeros((2, plane.faces), np.int32),
        np.zeros(plane.m, np.int32),
        np.zeros(plane.n, np.uint8),
        np.zeros(1, np.uint8),
    )


@cython.final
@cython.cclass
class _Cutter:
    """Each piece is a range of `members`, and owns a range of `links` that is one shorter."""

    plane: Plane
    marks: tuple[Array, ...]
    stopped: Bytes
    tail: IntsIn
    turn: IntsIn
    face: IntsIn
    real_faces: Int
    small: Int
    links: Ints
    members: Ints  # a dart that leaves each vertex; after `span`, the one towards its parent
    position: Ints  # by vertex: its index in `members`
    pieces: Ints  # those waiting: first member, last member + 1, first link
    waiting: Int
    clock: Int  # counts searches, so that marks need no clearing
    searched: Ints  # by face: when, or OPEN
    depth: Ints  # by face; 0 if open
    blocked: Ints  # by edge: when the search crossed it, or OPEN once it is cut
    visited: Ints  # by vertex: when
    band: Ints  # by vertex
    on_rim: Bytes  # by vertex: whether it touches an open face
    queue: Ints
    queued: Int
    width: Ints  # by depth: how many real faces
    stack: Ints
    crossings: Ints
    ancestors: Ints
    size: Ints  # by member: of its subtree

    def __init__(self, plane: Plane, real_faces: int, marks: tuple[Array, ...]) -> None:
        n, self.plane, self.real_faces, self.marks = plane.n, plane, real_faces, marks
        self.tail, self.turn, self.face = plane.tail, plane.turn, plane.face
        by_vertex, (self.depth, self.searched), self.blocked, self.on_rim, self.stopped = marks
        self.links, self.members, self.position, self.size, self.visited, self.band = by_vertex
        self.pieces, self.stack, self.crossings, self.ancestors = np.empty((4, 3 * n), np.int32)
        self.queue, self.width = np.empty((2, plane.faces + 1), np.int32)
        self.small, self.clock, self.waiting = min(SMALL_PIECE, max(n // 64, 4)), 1, 0

    def finish(self, threads: Int) -> None:
        """Cut all that is waiting. As soon as there are two pieces, another thread takes half."""
        with cython.nogil:
            while self.waiting and not self.stopped[0] and (threads < 2 or self.waiting < 2):
                self.cut_next()
        if self.waiting and not self.stopped[0]:
            other: _Cutter = _Cutter(self.plane, self.real_faces, self.marks)
            other.clock, other.waiting = self.clock, self.waiting // 2
            self.waiting -= other.waiting
            other.pieces[: 3 * other.waiting] = self.pieces[3 * self.waiting :][: 3 * other.waiting]
            jobs = [partial(cutter.finish, threads // 2) for cutter in (self, other)]
            _threads.share(jobs, partial(np.asarray(self.stopped).fill, True))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def add_piece(self, first: Int, last: Int, link: Int) -> cython.void:
        at: Int = 3 * self.waiting
        self.pieces[at], self.pieces[at + 1], self.pieces[at + 2] = first, last, link
        self.waiting += last - first > 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def cut_next(self) -> Int:
        self.waiting -= 1
        first: Int = self.pieces[3 * self.waiting]
        last: Int = self.pieces[3 * self.waiting + 1]
        link: Int = self.pieces[3 * self.waiting + 2]
        i: Int
        if last - first > 1 << 16:
            with cython.gil:
                PyErr_CheckSignals()
        self.clock += 1
        self.search(first, last)
        if last - first > self.small and self.find_bands(first, last):
            self.add_bands(self.members[first], first, link)
            return 0
        self.span(first, last)
        if last - first > self.small:
            self.bisect(first, last, link)
            return 0
        for i in range(last - 1, first, -1):
            self.links[link + last - 1 - i] = self.members[i] ^ 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def search(self, first: Int, last: Int) -> cython.void:
        """Find the depth of each face of the piece, and block the edges crossed on the way."""
        self.queued = 0
        i: Int
        for i in range(first, last):
            d: Int = self.members[i]
            while self.on_rim[self.tail[d]]:
                if self.searched[self.face[d]] == OPEN:
                    self.cross(d, 0)
                d = self.turn[d]
                if d == self.members[i]:
                    break
        i = 0
        while i < self.queued:
            start: Int = self.queue[i]
            depth: Int = self.depth[self.face[start]]
            d = self.turn[start ^ 1]
            while d != start:
                self.cross(d, depth)
                d = self.turn[d ^ 1]
            i += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def cross(self, d: Int, depth: Int) -> cython.void:
        """Step over a dart from a face at this depth, and straight through a ring."""
        beyond: Int = self.face[d ^ 1]
        if self.searched[beyond] >= self.clock:
            return
        if beyond < self.real_faces:
            self.reach(d, depth + 1)
            return
        self.searched[beyond] = self.blocked[d >> 1] = self.clock
        self.depth[beyond] = depth
        ring: Int = self.turn[d]
        while ring != d ^ 1:
            if self.searched[self.face[ring ^ 1]] < self.clock:
                self.reach(ring, depth + 1)
            ring = self.turn[ring ^ 1]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, d: Int, depth: Int) -> cython.void:
        beyond: Int = self.face[d ^ 1]
        self.searched[beyond] = self.blocked[d >> 1] = self.clock
        self.depth[beyond] = depth
        self.queue[self.queued] = d ^ 1
        self.queued += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def span(self, first: Int, last: Int) -> cython.void:
        """Put the members in the preorder of a tree of unblocked edges."""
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
            if 16 * cython.cast(Long, smaller) >= total:
                length: Int = self.depth[self.face[d]] + self.depth[self.face[d ^ 1]]
                score: cython.double = smaller / (length + 1.0)
                if 5 * smaller < total:  # only if a high degree leaves no even split
                    score /= total
                if score > best_score:
                    best, best_score = i, score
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

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def cut(self, d: Int) -> cython.void:
        self.blocked[d >> 1] = OPEN
        self.open_face(d)
        self.open_face(d ^ 1)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def open_face(self, start: Int) -> cython.void:
        if self.searched[self.face[start]] == OPEN:
            return
        self.searched[self.face[start]], self.depth[self.face[start]] = OPEN, 0
        d: Int = start
        while True:
            self.on_rim[self.tail[d]] = True
            d = self.turn[d ^ 1]
            if d == start:
                return

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_bands(self, first: Int, last: Int) -> cython.bint:
        """Number bands between levels that are narrower than they are far apart, if any are."""
        deepest: Int = self.depth[self.face[self.queue[self.queued - 1]]] if self.queued else 0
        i: Int
        for i in range(deepest + 1):
            self.width[i] = 0
        for i in range(self.queued):
            self.width[self.depth[self.face[self.queue[i]]]] += 1
        latest: Int = 0
        for i in range(1, deepest + 1):  # from here on, `width` holds each level's band
            if self.width[i] + 2 <= min(i - latest, deepest - i):
                latest = i
            self.width[i] = latest
        if not latest:
            return False
        bands: cython.bint = False
        for i in range(first, last):
            d: Int = self.members[i]
            depth: Int = self.depth[self.face[d]]
            while self.turn[d] != self.members[i]:
                d = self.turn[d]
                depth = min(depth, self.depth[self.face[d]])
            self.band[self.tail[d]] = self.width[depth]
            bands |= self.width[depth] != self.band[self.tail[self.members[first]]]
        return bands

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_bands(self, root: Int, first: Int, link: Int) -> Int:
        """Make a piece of each connected part of a band, going inwards depth first from a dart.

        A part is linked to its parent once all beyond it is joined. Returns the end of the members.
        """
        self.clock += 1
        self.crossings[0] = root
        crossings: Int = 1
        height: Int = 0  # of `ancestors`: each part's first member, which is its dart outwards
        while crossings:
            crossings -= 1
            entry: Int = self.crossings[crossings]
            if self.visited[self.tail[entry]] == self.clock:
                continue
            while height > 1 and self.position[self.tail[entry ^ 1]] < self.ancestors[height - 1]:
                height -= 1
                self.links[link] = self.members[self.ancestors[height]]
                link += 1
            self.ancestors[height] = first
            height += 1
            last: Int = self.flood(entry, first, cython.address(crossings))
            self.add_piece(first, last, link)
            link += last - first - 1
            first = last
        while height > 1:
            height -= 1
            self.links[link] = self.members[self.ancestors[height]]
            link += 1
        return first

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def flood(self, entry: Int, first: Int, crossings: cython.pointer[Int]) -> Int:
        """List a connected part of one band from `first` on, and cut and stack its ways out."""
        self.members[first] = entry
        self.visited[self.tail[entry]] = self.clock
        last: Int = first + 1
        while first < last:
            d: Int = self.members[first]
            v: Int = self.tail[d]
            self.position[v] = first
            while True:
                w: Int = self.tail[d ^ 1]
                if self.blocked[d >> 1] != OPEN and self.band[w] != self.band[v]:
                    self.cut(d)
                    self.crossings[crossings[0]] = d ^ 1
                    crossings[0] += 1
                elif self.blocked[d >> 1] != OPEN and self.visited[w] != self.clock:
                    self.visited[w], self.members[last] = self.clock, d ^ 1
                    last += 1
                d = self.turn[d]
                if d == self.members[first]:
                    break
            first += 1
        return last
