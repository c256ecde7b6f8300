"""Cancelling the cycles of a flow, and ordering its vertices from the sinks upstream."""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs

from flowtype._engines.arcs import Arcs, arcs_of
from flowtype._engines.darts import by_dart
from reassemble.internal import Array, Graph


def without_cycles(graph: Graph, flow: Array) -> Array:
    """Net flows by edge, with every cycle cancelled."""
    arcs = arcs_of(graph)
    along = by_dart(flow).take(arcs.dart)
    cancel_cycles(arcs, along)
    return along.take(arcs.of_dart[::2])


def cancel_cycles(arcs: Arcs, along: Array) -> Ints:
    """Change net flows by arc in place. Returns the vertices, each after all that it sends flow to.

    A vertex is *finished* once all its flow goes to finished ones. If none is ready for that, the
    flow from any unfinished vertex leads to a cycle, and the least flow on it is taken off.
    """
    sweep: _Sweep = _Sweep(arcs, along)
    with cython.nogil:
        sweep.count_arcs()
        while sweep.finish_ready() < sweep.n:
            sweep.cancel_from(sweep.walk_to_cycle())
    return sweep.order[: sweep.n]


@cython.final
@cython.cclass
class _Sweep:
    n: Int
    start: IntsIn
    head: IntsIn
    twin: IntsIn
    along: Longs
    waiting: Ints  # by vertex: its arcs with flow to unfinished vertices
    order: Ints  # the finished vertices, and then those that are ready
    finished: Int
    ready: Int
    # A walk along the flow, which is kept from one cycle to the next.
    path: Ints
    length: Int
    place: Ints  # by vertex: the length of the path just after it left there, or 0
    skipped: Ints  # by vertex: how many of its arcs are known to lead to no cycle
    root: Int  # all earlier vertices are finished

    def __init__(self, arcs: Arcs, along: Array) -> None:
        self.start, self.head, self.twin, self.along = arcs.start, arcs.head, arcs.twin, along
        self.n = self.start.shape[0] - 1
        rows: Int[:, ::1] = np.zeros((5, self.n + 1), np.int32)
        self.waiting, self.order, self.path = rows[0], rows[1], rows[2]
        self.place, self.skipped = rows[3], rows[4]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count_arcs(self) -> cython.void:
        ready: Int = 0
        i: Int
        for i in range(self.along.shape[0]):
            self.waiting[self.head[i]] += self.along[i] < 0
        for i in range(self.n):
            self.order[ready] = i
            ready += self.waiting[i] == 0
        self.ready = ready

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def finish_ready(self) -> Int:
        """Finish every vertex that is ready, and return how many are then finished."""
        finished: Int = self.finished
        ready: Int = self.ready
        i: Int
        while finished < ready:
            v: Int = self.order[finished]
            finished += 1
            for i in range(self.start[v], self.start[v + 1]):
                u: Int = self.head[i]
                sends: Int = self.along[i] < 0
                waiting: Int = self.waiting[u] - sends
                self.waiting[u], self.order[ready] = waiting, u
                ready += sends & (waiting == 0)
        self.finished = self.ready = ready
        return ready

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def walk_to_cycle(self) -> Int:
        """Extend the path until it meets itself. Returns where on it the cycle starts."""
        while self.length and not self.waiting[self.head[self.path[self.length - 1]]]:
            self.shorten(self.length - 1)
        while not self.waiting[self.root]:
            self.root += 1
        v: Int = self.head[self.path[self.length - 1]] if self.length else self.root
        while not self.place[v]:
            arc: Int = self.start[v] + self.skipped[v]
            if self.along[arc] > 0 and self.waiting[self.head[arc]]:
                self.path[self.length] = arc
                self.length += 1
                self.place[v], v = self.length, self.head[arc]
            else:
                self.skipped[v] += 1
        return self.place[v] - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel_from(self, first: Int) -> cython.void:
        """Cancel the cycle that ends the path, and back up to the first arc that runs dry."""
        dry: Int = first
        i: Int
        for i in range(first, self.length):
            if self.along[self.path[i]] < self.along[self.path[dry]]:
                dry = i
        least: Long = self.along[self.path[dry]]
        for i in range(first, self.length):
            arc: Int = self.path[i]
            self.along[arc] -= least
            self.along[self.twin[arc]] += least
            if not self.along[arc]:
                v: Int = self.head[self.twin[arc]]
                self.waiting[v] -= 1
                self.order[self.ready] = v
                self.ready += self.waiting[v] == 0
        self.shorten(dry)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def shorten(self, length: Int) -> cython.void:
        while self.length > length:
            self.length -= 1
            self.place[self.head[self.twin[self.path[self.length]]]] = 0
