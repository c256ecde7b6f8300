"""A maximum flow from nothing, by Goldberg and Tarjan's push-relabel method.

Each vertex has a *balance*: positive if it holds an excess of flow, negative if it has a deficit.
Sources start with their supplies and sinks with their demands. The value is the deficit filled.

A vertex's *label* is a lower bound on its distance from a deficit. Excess moves one label down at a
time, from the highest label first. A vertex that can reach no deficit is *dead*, with the label n.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs, LongsIn

from flowtype._engines.reroute.arcs import Arcs
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array, Graph

INF = cython.declare(Long, numbers.INF)
# Labels are measured afresh when raising them one by one has cost this many such searches.
SEARCHES_APART = cython.declare(Long, 1)
RELABEL_COST = cython.declare(Long, 8)  # in arcs scanned, beside the vertex's own
POLLED_ARCS = cython.declare(Long, 50_000)  # a smaller solve ends before Ctrl-C would be missed


@cython.final
@cython.cclass
class Preflow:
    """The working memory of one solve at a time."""

    n: Int
    start: IntsIn
    head: IntsIn
    twin: IntsIn
    dart: IntsIn
    of_dart: IntsIn
    left: Longs  # by arc: how much more it can carry
    balance: Longs
    value: Long
    label: Ints
    cursor: Ints  # by vertex: no earlier arc of its own leads one label down
    queue: Ints
    # The live vertices of each label form a ring, hung on the item n + label.
    after: Ints
    before: Ints
    highest: Int
    # Those with an excess also form a stack for each label.
    first_active: Ints
    next_active: Ints
    highest_active: Int
    work: Long

    def __init__(self, arcs: Arcs) -> None:
        self.start, self.head, self.twin = arcs.start, arcs.head, arcs.twin
        self.dart, self.of_dart = arcs.dart, arcs.of_dart
        n = self.n = len(arcs.start) - 1
        self.left, self.balance = np.empty(len(arcs.head), np.int64), np.empty(n, np.int64)
        self.label, self.cursor, self.queue, self.next_active = np.empty((4, n), np.int32)
        self.after, self.before = np.empty((2, 2 * n + 1), np.int32)
        self.first_active = np.empty(n + 1, np.int32)

    def values(self, capacities: Array, balance: LongsIn) -> Array:
        """The maximum flow for each row of capacities by dart. A capacity may be negative."""
        flat: LongsIn = capacities.ravel()
        found = np.empty(len(capacities), np.int64)
        values: Longs = found
        row: Long
        with cython.nogil:
            for row in range(values.shape[0]):
                self.load(flat, row * self.head.shape[0], balance)
                self.run()
                values[row] = min(self.value, INF)
        return found

    def moved(self, capacity: Array) -> tuple[Array, Array]:
        """After one solve: the net flow by edge, and each vertex's balance."""
        return capacity[0::2] - np.asarray(self.left)[self.of_dart[::2]], np.asarray(self.balance)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def load(self, capacity: LongsIn, offset: Long, balance: LongsIn) -> cython.void:
        signs: Long = 0
        i: Int
        for i in range(self.n):
            self.balance[i] = balance[i]
        for i in range(self.head.shape[0]):
            self.left[i] = capacity[offset + self.dart[i]]
            signs |= self.left[i]
        self.value = 0
        for i in range(self.head.shape[0] if signs < 0 else 0):
            owed: Long = -self.left[i]
            if owed > 0:  # a negative capacity forces flow the other way
                self.left[i] = 0
                self.left[self.twin[i]] -= owed
                self.receive(self.head[self.twin[i]], owed)
                self.receive(self.head[i], -owed)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def receive(self, v: Int, amount: Long) -> cython.void:
        """Balances saturate. That lowers only cuts that stay at `INF` or more."""
        balance: Long = self.balance[v] + amount
        self.value += min(balance, 0) - min(self.balance[v], 0)
        self.balance[v] = max(-INF, min(balance, INF))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def run(self) -> Int:
        self.measure_labels()
        while self.highest_active >= 0 and self.value < INF:
            v: Int = self.first_active[self.highest_active]
            if v < 0:
                self.highest_active -= 1
                continue
            self.first_active[self.highest_active] = self.next_active[v]
            self.discharge(v)
            if self.work > SEARCHES_APART * (self.head.shape[0] + RELABEL_COST * self.n):
                if self.head.shape[0] > POLLED_ARCS:
                    with cython.gil:
                        PyErr_CheckSignals()
                self.measure_labels()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure_labels(self) -> cython.void:
        """Search backwards from the deficits, which makes every label an exact distance."""
        n: Int = self.n
        queued: Int = 0
        done: Int = 0
        v: Int
        i: Int
        for v in range(n):
            self.label[v] = 0 if self.balance[v] < 0 else n
            self.queue[queued] = v
            queued += self.balance[v] < 0
        self.highest = self.highest_active = -1
        self.work = 0
        while done < queued:
            v = self.queue[done]
            done += 1
            label: Int = self.label[v]
            self.enter(v, label, self.start[v])
            if self.balance[v] > 0:
                self.activate(v, label)
            for i in range(self.start[v], self.start[v + 1]):
                if self.label[self.head[i]] == n and self.left[self.twin[i]] > 0:
                    self.label[self.head[i]], self.queue[queued] = label + 1, self.head[i]
                    queued += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def discharge(self, v: Int) -> cython.void:
        """Push the excess of v down, raising its label as need be, until it has none or is dead."""
        excess: Long = self.balance[v]
        i: Int
        while self.label[v] < self.n:
            below: Int = self.label[v] - 1
            for i in range(self.cursor[v], self.start[v + 1]):
                w: Int = self.head[i]
                if self.left[i] > 0 and self.label[w] == below:
                    amount: Long = min(excess, self.left[i])
                    self.left[i] -= amount
                    self.left[self.twin[i]] += amount
                    if -amount < self.balance[w] <= 0:
                        self.activate(w, below)
                    self.receive(w, amount)
                    excess -= amount
                    if excess == 0 or self.value >= INF:
                        self.balance[v], self.cursor[v] = excess, i
                        return
            self.relabel(v)
        self.balance[v] = excess

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def relabel(self, v: Int) -> cython.void:
        n: Int = self.n
        self.after[self.before[v]], self.before[self.after[v]] = self.after[v], self.before[v]
        old: Int = self.label[v]
        self.label[v] = n
        if self.after[n + old] == n + old:
            self.kill_above(old)
            return
        lowest: Int = n
        cursor: Int = 0
        i: Int
        for i in range(self.start[v], self.start[v + 1]):
            if self.left[i] > 0 and self.label[self.head[i]] < lowest:
                lowest, cursor = self.label[self.head[i]], i
        self.work += RELABEL_COST + self.start[v + 1] - self.start[v]
        if lowest + 1 < n:
            self.label[v] = lowest + 1
            self.enter(v, lowest + 1, cursor)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def kill_above(self, gap: Int) -> cython.void:
        """No vertex has this label any more, so none above it can reach a deficit."""
        ring: Int
        for ring in range(self.n + gap + 1, self.n + self.highest + 1):
            v: Int = self.after[ring]
            while v != ring:
                self.label[v], v = self.n, self.after[v]
        self.highest = gap - 1
        self.highest_active = min(self.highest_active, self.highest)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def enter(self, v: Int, label: Int, cursor: Int) -> cython.void:
        ring: Int = self.n + label
        if label > self.highest:  # labels leave no gap, so this is the next one
            self.highest, self.first_active[label] = label, -1
            self.after[ring] = self.before[ring] = ring
        self.before[v], self.after[v], self.cursor[v] = ring, self.after[ring], cursor
        self.before[self.after[ring]] = v
        self.after[ring] = v

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def activate(self, v: Int, label: Int) -> cython.void:
        self.next_active[v], self.first_active[label] = self.first_active[label], v
        self.highest_active = max(self.highest_active, label)


def trimmed(graph: Graph, moved: Array, delivered: Array, supply: LongsIn) -> Array:
    """The part of a preflow without cycles that delivers these amounts, by vertex.

    Vertices are taken from the sinks upstream. Each covers what it passes on from its own supply
    first, and keeps just enough of what came in. No sum can pass the total delivered.
    """
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    kept = moved.copy()
    flow: Longs = kept
    need: Longs = delivered.copy()
    waiting: Ints = np.zeros(graph.n, np.int32)  # by vertex: darts out that are not yet trimmed
    queue: Ints = np.empty(graph.n + 1, np.int32)
    queued: Int = 0
    done: Int = 0
    i: Int
    with cython.nogil:
        for i in range(flow.shape[0]):
            waiting[tail[2 * i + (flow[i] < 0)]] += flow[i] != 0
        for i in range(waiting.shape[0]):
            queue[queued] = i
            queued += waiting[i] == 0
        while done < queued:
            v: Int = queue[done]
            done += 1
            wanted: Long = max(need[v] - supply[v], 0)
            for i in range(start[v], start[v + 1]):
                inward: Long = 2 * (darts[i] & 1) - 1
                if flow[darts[i] >> 1] * inward > 0:
                    amount: Long = min(flow[darts[i] >> 1] * inward, wanted)
                    u: Int = tail[darts[i] ^ 1]
                    flow[darts[i] >> 1], wanted = amount * inward, wanted - amount
                    need[u] += amount
                    waiting[u] -= 1
                    queue[queued] = u
                    queued += waiting[u] == 0
    return kept
