"""Searches of the user's own edges, which choose a region and prove its flow maximum.

Nothing here moves flow.
"""

from functools import partial

import cython
import numpy as np
from cython.cimports.reassemble.internal import Bytes, BytesIn, Int, Ints, IntsIn, LongsIn

from flowtype._model.network import Network
from reassemble.internal import Array, group, threads

# What a search knows of a vertex. A mark of 0 or 1 is the search that has seen it: the source's or
# the sink's.
FROM_SOURCE = cython.declare(Int, 0)
UNSEEN = cython.declare(Int, 2)
CLOSED = cython.declare(Int, 3)

Incidence = tuple[Array, Array, Array]  # the fields of `_Lists`, in a form that can be pickled


def incidences(network: Network) -> list[Incidence]:
    """By tail, and by head."""
    ends, found = (network.tails, network.heads), {}

    def sort(side: int) -> None:
        start, edges = group(ends[side], network.n_vertices)
        found[side] = start, edges, _gathered(ends[1 - side], edges)

    threads.together(partial(sort, 0), partial(sort, 1), size=network.n_edges)
    return [found[0], found[1]]


def _gathered(values: IntsIn, places: IntsIn) -> Array:
    found = np.empty(len(places), np.int32)
    taken: Ints = found
    i: Int
    with cython.nogil:
        for i in range(places.shape[0]):
            taken[i] = values[places[i]]
    return found


@cython.final
@cython.cclass
class _Lists:
    """The edges at each vertex: those whose tail it is, or those whose head it is."""

    start: IntsIn
    edges: IntsIn
    far: IntsIn  # beside `edges`: the other end

    def __init__(self, incidence: Incidence) -> None:
        self.start, self.edges, self.far = incidence


@cython.final
@cython.cclass
class Survey:
    """A region that grows, between one source and one sink. `room` and `flow` are by edge.

    The caller keeps `flow` up to date, and it is zero outside the region.
    """

    leaving: _Lists
    entering: _Lists
    two_way: BytesIn
    any_two_way: cython.bint
    room: LongsIn
    all_open: cython.bint  # whether every edge has some room, which then need not be read
    flow: LongsIn
    members: Ints  # the region's vertices, in the order in which they came
    size: Int
    number: Ints  # by vertex: its place in `members` plus one, or 0
    blank: Bytes  # the marks before a search
    mark: Bytes
    parent: Ints
    queue: Ints  # the source's search has the first half, and the sink's the second
    done: Int[2]
    queued: Int[2]
    meeting: Int[2]  # the vertex of each search, where they have met

    def __init__(
        self, network: Network, lists: list[Incidence], room: Array, flow: Array, ends: Array
    ) -> None:
        n = network.n_vertices
        self.leaving, self.entering = map(_Lists, lists)
        self.two_way, self.any_two_way = network.two_way.view(np.uint8), network.two_way.any()
        self.room, self.flow, self.size = room, flow, 0
        self.all_open = room[room.argmin()] > 0
        self.members, self.parent = np.empty((2, n), np.int32)
        self.number, self.queue = np.zeros(n, np.int32), np.empty(2 * n, np.int32)
        blank = np.full(n, UNSEEN, np.uint8)
        if network.through is not None:
            blank[~network.through] = CLOSED
        blank[ends] = UNSEEN
        self.blank, self.mark = blank, blank.copy()

    def way(self, near: IntsIn, far: IntsIn, most_steps: Int) -> Array | None:
        """The vertices of a way for more flow, by a search from both of its ends.

        More flow must be known to reach the vertices `near`, and to get from those `far` to the
        sink. The way is empty if there is none, and None if it would be longer than `most_steps`.
        """
        self.mark[:] = self.blank
        self.meeting[0] = -1
        self.seed(0, near, 0)
        self.seed(1, far, self.number.shape[0])
        side: Int
        with cython.nogil:
            while self.meeting[0] < 0 and most_steps > 0:
                side = self.queued[1] - self.done[1] < self.queued[0] - self.done[0]
                if self.done[side] == self.queued[side]:
                    break
                if side:
                    self.advance(side, self.entering, self.leaving)
                else:
                    self.advance(side, self.leaving, self.entering)
                most_steps -= 1
        if self.meeting[0] < 0:
            return np.empty(0, np.int32) if most_steps else None
        path = []
        for side in range(2):
            v: Int = self.meeting[side]
            while v >= 0:
                path.append(v)
                v = self.parent[v]
        return np.array(path, np.int32)

    @cython.cfunc
    def seed(self, side: Int, seeds: IntsIn, first: Int) -> cython.void:
        i: Int
        for i in range(seeds.shape[0]):
            self.mark[seeds[i]], self.parent[seeds[i]], self.queue[first + i] = side, -1, seeds[i]
        self.done[side], self.queued[side] = first, first + seeds.shape[0]

    def source_side(self) -> Array:
        """After a search that found no way: by vertex, whether more flow could reach it."""
        with cython.nogil:
            while self.done[0] < self.queued[0]:
                self.advance(0, self.leaving, self.entering)
        return np.asarray(self.mark) == FROM_SOURCE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def advance(self, side: Int, along: _Lists, against: _Lists) -> cython.void:
        """Take one search a step further. The sink's goes from heads to tails."""
        last: Int = self.queued[side]
        queued: Int = last
        i: Int
        j: Int
        e: Int
        for i in range(self.done[side], last):
            v: Int = self.queue[i]
            inside: cython.bint = self.number[v] > 0
            plain: cython.bint = self.all_open and not inside
            for j in range(along.start[v], along.start[v + 1]):
                if self.mark[along.far[j]] != side:
                    e = along.edges[j]
                    if plain or self.room[e] > (self.flow[e] if inside else 0):
                        queued = self.reach(side, v, along.far[j], queued)
            for j in range(against.start[v], against.start[v + (inside or self.any_two_way)]):
                if self.mark[against.far[j]] != side:
                    e = against.edges[j]
                    if self.room[e] * self.two_way[e] > (-self.flow[e] if inside else 0):
                        queued = self.reach(side, v, against.far[j], queued)
        self.done[side], self.queued[side] = last, queued

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, side: Int, v: Int, w: Int, queued: Int) -> Int:
        if self.mark[w] == UNSEEN:
            self.mark[w], self.parent[w], self.queue[queued] = side, v, w
            return queued + 1
        if self.mark[w] != CLOSED:
            self.meeting[side], self.meeting[1 - side] = v, w
        return queued

    def outside(self, vertices: Array) -> Array:
        return vertices[np.asarray(self.number)[vertices] == 0]

    def widen(self, seeds: IntsIn, count: Int) -> None:
        """Add the seeds to the region, and the vertices nearest to them until `count` are new."""
        self.mark[:] = self.blank
        goal: Int = self.size + count
        queued: Int = 0
        done: Int = 0
        j: Int
        with cython.nogil:
            for j in range(seeds.shape[0]):
                queued = self.admit(seeds[j], queued)
            while done < queued and self.size < goal:
                v: Int = self.queue[done]
                for j in range(self.leaving.start[v], self.leaving.start[v + 1]):
                    queued = self.admit(self.leaving.far[j], queued)
                for j in range(self.entering.start[v], self.entering.start[v + 1]):
                    queued = self.admit(self.entering.far[j], queued)
                done += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def admit(self, v: Int, queued: Int) -> Int:
        if self.mark[v] != UNSEEN:
            return queued
        if not self.number[v]:
            self.members[self.size], self.number[v] = v, self.size + 1
            self.size += 1
        self.mark[v], self.queue[queued] = CLOSED, v
        return queued + 1

    def region(self) -> tuple[Array, Array, Array]:
        """The region's vertices and edges, and by vertex its number in the region plus one."""
        found = np.empty(self.room.shape[0], np.int32)
        edges: Ints = found
        count: Int = 0
        i: Int
        j: Int
        with cython.nogil:
            for i in range(self.size):
                v: Int = self.members[i]
                for j in range(self.leaving.start[v], self.leaving.start[v + 1]):
                    if self.number[self.leaving.far[j]]:
                        edges[count] = self.leaving.edges[j]
                        count += 1
        return np.array(self.members[: self.size]), found[:count], np.asarray(self.number)
