"""Seymour and Thomas's ratcatcher: is the carving width of a plane graph at most w?

The catcher walks from face to face over the edges. While he is on the edge e, the edge f is *noisy*
if a closed dual walk no longer than w crosses both. The rat runs between vertices along quiet
edges, and is caught on a vertex of the catcher's face. The width is at most w just when no vertex
has more than w edges and the catcher can force a win.

For each face we keep the vertices where the rat is still *safe*. It stays safe across an edge only
in a *room*, a component of the quiet edges, that has a safe vertex for the faces on both sides.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.reassemble._ctypes import Bytes, Int, Ints, IntsIn, Long

from reassemble._graphs.graph import Array, group
from reassemble._graphs.plane import Plane

ROOMS_PER_EDGE = 3  # that are remembered, on average; any others are found again when needed
# Every third turn tries a new edge. Following up each change at once passes on many small ones.
TURNS_PER_EDGE = cython.declare(Int, 3)


def catches(plane: Plane, weight: Array, width: int) -> bool:
    """For a connected simple graph whose edge e stands for `weight[e]` parallel ones.

    No vertex may have more than `width` of those. O(n^2) time and memory.
    """
    game: _Game = _Game(plane, weight, width)
    caught: Int
    with cython.nogil:
        caught = game.play()
    return caught == 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _count_bits(word: uint64_t) -> Int:
    ones: uint64_t = ~cython.cast(uint64_t, 0)
    word -= word >> 1 & ones // 3
    word = (word & ones // 5) + (word >> 2 & ones // 5)
    return ((word + (word >> 4)) & ones // 17) * (ones // 255) >> 56


@cython.final
@cython.cclass
class _Game:
    face: IntsIn
    weight: IntsIn
    width: Int
    face_start: IntsIn  # `face_darts[face_start[f]:face_start[f + 1]]` have f on their left
    face_darts: IntsIn
    start: IntsIn  # `exits[start[v]:start[v + 1]]` leave v
    exits: Int[:, ::1]  # head, left face, right face, weight
    distance: Int[:, ::1]  # in the dual, up to the width; a row is filled when first needed
    measured: Bytes
    words: Int
    safe: uint64_t[:, ::1]  # by face: a set of vertices
    safe_count: Ints
    rooms: uint64_t[:, ::1]  # the last row is scratch
    room_count: Int
    first_room: Ints  # by edge; -1 if its rooms are not remembered
    last_room: Ints
    tried: Bytes  # by edge
    untried: Ints  # by face: how far along its darts all have been tried
    keep: uint64_t[::1]
    seen: Bytes
    queue: Ints
    queued: Bytes
    changed: Ints  # a circular queue of faces
    is_changed: Bytes
    noted: Long
    done: Long

    def __init__(self, plane: Plane, weight: Array, width: int) -> None:
        n, faces = plane.n, plane.faces
        self.face, self.weight, self.width = plane.face, weight, width
        self.face_start, self.face_darts = group(plane.face, faces)
        self.start, darts = plane.adjacency
        self.exits = np.column_stack(
            [plane.tail[darts ^ 1], plane.face[darts], plane.face[darts ^ 1], weight[darts >> 1]]
        )
        self.distance = np.empty((faces, faces), np.int32)
        self.words = (n + 63) // 64
        self.safe = np.full((faces, self.words), 2**64 - 1, np.uint64)
        np.asarray(self.safe)[:, self.words - 1] >>= np.uint64(-n % 64)
        tail: IntsIn = plane.tail
        d: Int
        for d in range(tail.shape[0]):
            self.safe[self.face[d], tail[d] >> 6] &= ~(cython.cast(uint64_t, 1) << (tail[d] & 63))
        self.safe_count = (n - np.diff(self.face_start)).clip(0).astype(np.int32)
        self.rooms = np.empty((ROOMS_PER_EDGE * plane.m + 1, self.words), np.uint64)
        self.first_room, self.last_room = np.full((2, plane.m), -1, np.int32)
        self.tried, self.seen = np.zeros(plane.m, np.uint8), np.empty(n, np.uint8)
        self.untried = np.array(self.face_start)
        self.keep = np.empty(self.words, np.uint64)
        self.queue, self.changed = np.empty((2, max(n, faces)), np.int32)
        self.measured, self.queued, self.is_changed = np.zeros((3, faces), np.uint8)
        self.room_count = self.noted = self.done = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def play(self) -> Int:
        """By turns, try a new edge where the rat has least room, and follow up some changes."""
        i: Int
        d: Int = 0
        turns: Long = 0
        while d >= 0 or self.done < self.noted:
            turns += 1
            if turns % 256 == 0:
                with cython.gil:
                    PyErr_CheckSignals()
            if d >= 0 and (self.done == self.noted or turns % TURNS_PER_EDGE == 0):
                d = self.next_dart()
                if d >= 0 and self.cross(d):
                    return 1
                continue
            f: Int = self.changed[self.done % self.changed.shape[0]]
            self.done += 1
            self.is_changed[f] = False
            for i in range(self.face_start[f], self.face_start[f + 1]):
                if self.tried[self.face_darts[i] >> 1] and self.cross(self.face_darts[i]):
                    return 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_dart(self) -> Int:
        best: Int = -1
        least: Int = self.seen.shape[0] + 1
        f: Int
        for f in range(self.safe_count.shape[0]):
            if self.safe_count[f] < least:
                i: Int = self.untried[f]
                while i < self.face_start[f + 1] and self.tried[self.face_darts[i] >> 1]:
                    i += 1
                self.untried[f] = i
                if i < self.face_start[f + 1]:
                    best, least = self.face_darts[i], self.safe_count[f]
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cross(self, d: Int) -> cython.bint:
        """Narrow the safe vertices of the faces beside a dart. True if none is left."""
        left: Int = self.face[d]
        right: Int = self.face[d ^ 1]
        self.tried[d >> 1] = True
        i: Int
        for i in range(self.words):
            self.keep[i] = self.safe[left, i] & self.safe[right, i]
        if self.first_room[d >> 1] < 0:
            self.find_rooms(d >> 1, left, right)
        else:
            for i in range(self.first_room[d >> 1], self.last_room[d >> 1]):
                self.keep_room(i, left, right)
        return self.narrow(left) or self.narrow(right)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_room(self, room: Int, left: Int, right: Int) -> cython.bint:
        on_left: uint64_t = 0
        on_right: uint64_t = 0
        i: Int
        for i in range(self.words):
            on_left |= self.rooms[room, i] & self.safe[left, i]
            on_right |= self.rooms[room, i] & self.safe[right, i]
        if not (on_left and on_right):
            return False
        for i in range(self.words):
            self.keep[i] |= self.rooms[room, i]
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def narrow(self, f: Int) -> cython.bint:
        lost: uint64_t = 0
        rest: uint64_t = 0
        i: Int
        for i in range(self.words):
            lost |= self.safe[f, i] & ~self.keep[i]
            self.safe[f, i] &= self.keep[i]
            rest |= self.safe[f, i]
        if lost and not self.is_changed[f]:
            self.is_changed[f], self.changed[self.noted % self.changed.shape[0]] = True, f
            self.noted += 1
        if lost:
            self.safe_count[f] = 0
            for i in range(self.words):
                self.safe_count[f] += _count_bits(self.safe[f, i])
        return not rest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_rooms(self, edge: Int, left: Int, right: Int) -> cython.void:
        """Keep and remember the rooms that are safe on both sides. Lone vertices are skipped."""
        self.measure(left)
        self.measure(right)
        self.seen[:] = False
        self.first_room[edge] = self.room_count
        v: Int
        i: Int
        for v in range(self.seen.shape[0]):
            if self.seen[v] or not self.safe[left, v >> 6] >> (v & 63) & 1:
                continue
            size: Int = self.flood(v, left, right, self.width - self.weight[edge])
            if size == 1:
                continue
            room: cython.pointer[uint64_t] = cython.address(self.rooms[self.room_count, 0])
            for i in range(self.words):
                room[i] = 0
            for i in range(size):
                room[self.queue[i] >> 6] |= cython.cast(uint64_t, 1) << (self.queue[i] & 63)
            if not self.keep_room(self.room_count, left, right):
                continue
            if self.room_count + 1 < self.rooms.shape[0]:
                self.room_count += 1
            else:
                self.first_room[edge] = -1
        self.last_room[edge] = self.room_count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def flood(self, first: Int, left: Int, right: Int, reach: Int) -> Int:
        """List a room in `queue`. It never takes in the catcher's edge, whose ends are unsafe."""
        near: cython.pointer[Int] = cython.address(self.distance[left, 0])
        far: cython.pointer[Int] = cython.address(self.distance[right, 0])
        exits: cython.pointer[Int] = cython.address(self.exits[0, 0])
        start: cython.pointer[cython.const[Int]] = cython.address(self.start[0])
        queue: cython.pointer[Int] = cython.address(self.queue[0])
        seen: cython.p_uchar = cython.address(self.seen[0])
        queue[0], seen[first] = first, True
        size: Int = 1
        done: Int = 0
        i: Int
        while done < size:
            for i in range(4 * start[queue[done]], 4 * start[queue[done] + 1], 4):
                head: Int = exits[i]
                if seen[head]:
                    continue
                a: Int = exits[i + 1]
                b: Int = exits[i + 2]
                if min(near[a] + far[b], near[b] + far[a]) + exits[i + 3] > reach:
                    queue[size], seen[head] = head, True
                    size += 1
            done += 1
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, origin: Int) -> cython.void:
        """Fill a row of `distance`, by correcting labels in a circular queue."""
        if self.measured[origin]:
            return
        self.measured[origin] = True
        faces: Int = self.distance.shape[0]
        distance: cython.pointer[Int] = cython.address(self.distance[origin, 0])
        i: Int
        for i in range(faces):
            distance[i] = self.width
        self.queue[0], distance[origin] = origin, 0
        done: Long = 0
        size: Long = 1
        while done < size:
            f: Int = self.queue[done % faces]
            self.queued[f] = False
            done += 1
            for i in range(self.face_start[f], self.face_start[f + 1]):
                d: Int = self.face_darts[i]
                beyond: Int = self.face[d ^ 1]
                if distance[f] + self.weight[d >> 1] < distance[beyond]:
                    distance[beyond] = distance[f] + self.weight[d >> 1]
                    if not self.queued[beyond]:
                        self.queued[beyond], self.queue[size % faces] = True, beyond
                        size += 1
