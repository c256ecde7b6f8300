"""Maximum flows between one pair of vertices after another, each at the cost of what it searches.

A ball grows round the source and another round the sink, the cheaper one first. Where they meet,
flow is sent. A ball that cannot grow is one side of a minimum cut, and as most cuts lie beside one
of the two vertices, it is small. A journal of the arcs that were used takes the flow away again.
"""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, IntsIn, Long, Longs, LongsIn

from flowtype._engines.arcs import arcs_of
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph


def capacity_out(graph: Graph, capacity: LongsIn) -> Array:
    """By vertex: the total capacity of the darts that leave it, saturated at `INF`."""
    tail: IntsIn = graph.tail
    totals = np.zeros(graph.n, np.int64)
    total: Longs = totals
    most: Long = INF
    d: Int
    for d in range(tail.shape[0]):
        total[tail[d]] = min(total[tail[d]] + capacity[d], most)
    return totals


class PairFlow:
    """The working memory for one graph and its capacities by dart. Side 0 is the source's."""

    def __init__(self, graph: Graph, capacity: Array) -> None:
        arcs, n = arcs_of(graph), graph.n
        self.n, self.start, self.head, self.twin = n, arcs.start, arcs.head, arcs.twin
        self.capacity = capacity[arcs.dart]  # by arc
        self.left = capacity[arcs.dart]  # by arc: how much more it can carry
        self.journal, self.noted = np.empty(graph.m, np.int32), np.zeros(2 * graph.m, np.uint8)
        # Flow may end at any vertex that has the sink's number here. That changes no answer if
        # every cut between such a vertex and the sink is as large as the flow's limit.
        self.allies = np.arange(n, dtype=np.int32)
        self.mark = np.zeros(n, np.int64)  # by vertex: `stamp + side` if it is in that ball
        self.via = np.empty(n, np.int32)  # by vertex: the arc that joins it to its ball
        self.queue = np.empty(2 * n, np.int32)  # each ball's vertices, from `side * n` on
        self.stamp = 0
        # By side: the vertices of its ball, how many have been searched from, and their arcs.
        self.size, self.done, self.cost = [0, 0], [0, 0], [0, 0]

    def values(self, sources: IntsIn, sinks: IntsIn, limits: LongsIn) -> Array:
        """The maximum flow for each pair, or its limit if that is less."""
        found = np.empty(len(sources), np.int64)
        values: Longs = found
        i: Int
        with cython.nogil:
            for i in range(values.shape[0]):
                values[i] = self.run(sources[i], sinks[i], limits[i])
        return found

    def running_least(self, sources: IntsIn, sinks: IntsIn, least: Long) -> Array:
        """For each pair: the least maximum flow of any so far. No vertex may be a source twice.

        A source can send that much to its sink, so later flows to that sink may end at it. With the
        pairs in random order, the searches are short and few of them lower the least.
        """
        found = np.empty(len(sources), np.int64)
        values: Longs = found
        i: Int
        with cython.nogil:
            for i in range(values.shape[0]):
                values[i] = least = self.run(sources[i], sinks[i], least)
                self.allies[sources[i]] = self.allies[sinks[i]]
        return found

    def run(self, source: Int, sink: Int, limit: Long) -> Long:
        """If the value is below the limit, the ball of `side` is one side of a minimum cut."""
        self.source, self.sink, self.wanted, self.notes = source, sink, limit, 0
        while self.wanted > 0 and self.search():
            pass
        i: Int
        for i in range(self.notes):
            arc: Int = self.journal[i]
            self.left[arc], self.noted[arc] = self.capacity[arc], False
            self.left[self.twin[arc]] = self.capacity[self.twin[arc]]
        return limit - self.wanted

    def on_source_side(self, v: Int) -> cython.bint:
        return (self.mark[v] == self.stamp + self.side) != self.side

    def search(self) -> cython.bint:
        """Whether the balls met."""
        self.stamp += 2
        side: Int
        for side in range(2):
            self.done[side] = self.size[side] = self.cost[side] = 0
            self.enter(side, self.sink if side else self.source, -1)
        while True:
            self.side = self.cost[1] < self.cost[0]
            if self.grow(self.side):
                return True
            if self.done[self.side] == self.size[self.side]:
                return False

    def enter(self, side: Int, v: Int, arc: Int) -> cython.void:
        self.mark[v], self.via[v] = self.stamp + side, arc
        self.queue[side * self.n + self.size[side]] = v
        self.size[side] += 1
        self.cost[side] += self.start[v + 1] - self.start[v]

    def grow(self, side: Int) -> cython.bint:
        """Add a layer to a ball, and send flow wherever it meets the other. Whether it did."""
        own: Long = self.stamp + side
        ally: Int = -1 if side else self.allies[self.sink]
        first: Int = side * self.n + self.done[side]
        met: cython.bint = False
        i: Int
        out: Int
        self.done[side] = self.size[side]
        for i in range(first, side * self.n + self.done[side]):
            for out in range(self.start[self.queue[i]], self.start[self.queue[i] + 1]):
                w: Int = self.head[out]
                arc: Int = self.twin[out] if side else out
                if self.mark[w] == own or self.left[arc] == 0:
                    continue
                if self.mark[w] == own ^ 1 or self.allies[w] == ally:
                    self.augment(arc)
                    met = True
                    if self.wanted == 0:
                        return True
                elif not met:
                    self.enter(side, w, arc)
        return met

    def augment(self, arc: Int) -> cython.void:
        """Fill the path from the source through this arc. An earlier one may have filled it."""
        amount: Long = min(self.wanted, self.left[arc])
        pushing: Int
        for pushing in range(2):
            v: Int = self.head[self.twin[arc]]
            while amount and v != self.source:
                if pushing:
                    self.push(self.via[v], amount)
                else:
                    amount = min(amount, self.left[self.via[v]])
                v = self.head[self.twin[self.via[v]]]
            v = self.head[arc]
            while amount and self.allies[v] != self.allies[self.sink]:
                if pushing:
                    self.push(self.via[v], amount)
                else:
                    amount = min(amount, self.left[self.via[v]])
                v = self.head[self.via[v]]
        self.push(arc, amount)
        self.wanted -= amount

    def push(self, arc: Int, amount: Long) -> cython.void:
        self.left[arc] -= amount
        self.left[self.twin[arc]] += amount
        arc = min(arc, self.twin[arc])
        if not self.noted[arc]:
            self.noted[arc], self.journal[self.notes] = True, arc
            self.notes += 1
