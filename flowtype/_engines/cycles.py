"""Cancelling the cycles of a flow, and ordering its vertices from the sinks upstream."""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs

from reassemble.internal import Array, Graph


def without_cycles(graph: Graph, flow: Array) -> Array:
    """Net flows by edge, with every cycle cancelled."""
    flow = np.array(flow, np.int64)
    cancel_cycles(graph, flow)
    return flow


def cancel_cycles(graph: Graph, flow: Array) -> Ints:
    """Change the net flows in place. Returns the vertices, each after all that it sends flow to.

    A vertex is *finished* once all its flow goes to finished ones. If none is ready for that, the
    flow from any unfinished vertex leads to a cycle, and the least flow on it is taken off.
    """
    sweep: _Sweep = _Sweep(graph, flow)
    with cython.nogil:
        sweep.count_darts()
        while sweep.finish_ready() < sweep.n:
            sweep.cancel_from(sweep.walk_to_cycle())
    return sweep.order[: sweep.n]


@cython.final
@cython.cclass
class _Sweep:
    n: Int
    tail: IntsIn
    start: IntsIn
    darts: IntsIn
    flow: Longs
    waiting: Ints  # by vertex: its darts with flow to unfinished vertices
    order: Ints  # the finished vertices, and then those that are ready
    finished: Int
    ready: Int
    # A walk along the flow, which is kept from one cycle to the next.
    path: Ints
    length: Int
    place: Ints  # by vertex: the length of the path just after it left there, or 0
    skipped: Ints  # by vertex: how many of its darts are known to lead to no cycle
    root: Int  # all earlier vertices are finished

    def __init__(self, graph: Graph, flow: Array) -> None:
        self.n, self.tail, self.flow = graph.n, graph.tail, flow
        self.start, self.darts = graph.adjacency
        rows: Int[:, ::1] = np.zeros((5, self.n + 1), np.int32)
        self.waiting, self.order, self.path = rows[0], rows[1], rows[2]
        self.place, self.skipped = rows[3], rows[4]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def along(self, dart: Int) -> Long:
        return self.flow[dart >> 1] * (1 - 2 * (dart & 1))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count_darts(self) -> cython.void:
        ready: Int = 0
        i: Int
        for i in range(self.flow.shape[0]):
            self.waiting[self.tail[2 * i + (self.flow[i] < 0)]] += self.flow[i] != 0
        for i in range(self.n):
            self.order[ready] = i
            ready += self.waiting[i] == 0
        self.ready = ready

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def finish_ready(self) -> Int:
        """Returns how many vertices are then finished."""
        finished: Int = self.finished
        ready: Int = self.ready
        i: Int
        while finished < ready:
            v: Int = self.order[finished]
            finished += 1
            for i in range(self.start[v], self.start[v + 1]):
                u: Int = self.tail[self.darts[i] ^ 1]
                sends: Int = self.along(self.darts[i]) < 0
                self.waiting[u] -= sends
                self.order[ready] = u
                ready += sends & (self.waiting[u] == 0)
        self.finished = self.ready = ready
        return ready

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk_to_cycle(self) -> Int:
        """Extend the path until it meets itself. Returns where on it the cycle starts."""
        while self.length and not self.waiting[self.tail[self.path[self.length - 1] ^ 1]]:
            self.shorten(self.length - 1)
        while not self.waiting[self.root]:
            self.root += 1
        v: Int = self.tail[self.path[self.length - 1] ^ 1] if self.length else self.root
        while not self.place[v]:
            d: Int = self.darts[self.start[v] + self.skipped[v]]
            if self.along(d) > 0 and self.waiting[self.tail[d ^ 1]]:
                self.path[self.length] = d
                self.length += 1
                self.place[v], v = self.length, self.tail[d ^ 1]
            else:
                self.skipped[v] += 1
        return self.place[v] - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel_from(self, first: Int) -> cython.void:
        """Cancel the cycle that ends the path, and back up to the first dart that runs dry."""
        dry: Int = first
        i: Int
        for i in range(first, self.length):
            if self.along(self.path[i]) < self.along(self.path[dry]):
                dry = i
        least: Long = self.along(self.path[dry])
        for i in range(first, self.length):
            d: Int = self.path[i]
            self.flow[d >> 1] -= least * (1 - 2 * (d & 1))
            if not self.flow[d >> 1]:
                self.waiting[self.tail[d]] -= 1
                self.order[self.ready] = self.tail[d]
                self.ready += self.waiting[self.tail[d]] == 0
        self.shorten(dry)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def shorten(self, length: Int) -> cython.void:
        while self.length > length:
            self.length -= 1
            self.place[self.tail[self.path[self.length]]] = 0
