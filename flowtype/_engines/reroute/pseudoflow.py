"""A maximum flow from nothing, by Hochbaum's pseudoflow method on the graph's core.

The vertices form a forest, in which only roots have a balance. A vertex's *label* is a lower bound
on its distance from a deficit, and is its parent's label or one more. The root with an excess and
the highest label searches its tree for an arc that leads one label down:

      (+) r               r                  The tree is turned over, and *merges* with the other
          |               |                  one by that arc. The excess then goes up to the new
          v - - > w  ==>  v ----> w          root. An arc that cannot take it all is split off,
                  |               |          and the rest stays behind as the excess of a new root.
                 (-)             (-)

The vertices that it searches in vain rise by a label. A tree above a label that no vertex has can
reach no deficit, and is *dead*. The method is as in Chandran and Hochbaum, "A Computational Study
of the Pseudoflow and Push-Relabel Algorithms for the Maximum Flow Problem" (2009).
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.flowtype._engines.reroute.reduction import Reduction
from cython.cimports.reassemble.internal import Bytes, Int, Ints, IntsIn, Long, Longs, LongsIn

from flowtype._engines.cycles import cancel_cycles
from flowtype._engines.reroute.core import Core
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array

INF = cython.declare(Long, numbers.INF)
DEAD = cython.declare(Int, -2)  # a label that is neither another vertex's nor one below it
POLLED_WORK = cython.declare(Long, 2**21)  # steps between looks at Ctrl-C


@cython.final
@cython.cclass
class Pseudoflow:
    """The working memory of one solve at a time."""

    core: Core
    reduction: Reduction
    vertex: IntsIn
    start: IntsIn
    dart: IntsIn
    head: IntsIn
    twin: IntsIn
    # If supply exceeds demand, every arc and balance is reversed, so that no spare supply wanders.
    mirrored: Int
    left: Longs  # by arc: how much more it can carry
    balance: Longs
    value: Long
    label: Ints
    count: Ints  # by label: its vertices
    parent: Ints  # -1 at a root
    upward: Ints  # by vertex: the arc to its parent
    cursor: Ints  # by vertex: no earlier arc of its own leads one label down
    child_cursor: Ints  # and none before this one leads to a child with its own label
    # The roots with an excess form a queue for each label.
    first_root: Ints
    last_root: Ints
    next_root: Ints
    highest: Int  # no queue above this label has a root
    top: Int  # no label above this has been used
    work: Long

    def __init__(self, core: Core) -> None:
        self.core, self.reduction, self.vertex = core, Reduction(core), core.vertex
        arcs = core.arcs
        self.start, self.dart, self.head, self.twin = arcs.start, arcs.dart, arcs.head, arcs.twin
        n: Int = self.vertex.shape[0]
        cells: Longs = np.empty(n + self.head.shape[0], np.int64)
        self.balance, self.left = cells[:n], cells[n:]
        rows: Int[:, ::1] = np.empty((9, n + 3), np.int32)
        self.label, self.count, self.parent, self.upward = rows[0], rows[1], rows[2], rows[3]
        self.cursor, self.child_cursor = rows[4], rows[5]
        self.first_root, self.last_root, self.next_root = rows[6], rows[7], rows[8]

    def solve(self, capacity: LongsIn, balance: LongsIn) -> int:
        """The maximum flow, for capacities by dart. A capacity may be negative."""
        with cython.nogil:
            self.reduction.apply(capacity, balance)
            self.run()
        return min(self.value, INF)

    def solve_each(self, capacities: Array, balance: LongsIn) -> Array:
        """The maximum flow for each row of capacities."""
        flat: LongsIn = capacities.ravel()
        darts: Long = capacities.shape[1]
        found = np.empty(len(capacities), np.int64)
        values: Longs = found
        row: Long
        with cython.nogil:
            for row in range(values.shape[0]):
                self.reduction.apply(flat[row * darts : (row + 1) * darts], balance)
                self.run()
                values[row] = min(self.value, INF)
        return found

    def flow(self) -> Array:
        """After a solve whose value is below `INF`: a maximum flow by edge, without cycles."""
        capacity: LongsIn = self.reduction.capacity
        by_arc = np.empty(self.dart.shape[0], np.int64)
        along: Longs = by_arc
        i: Int
        for i in range(along.shape[0]):
            along[i] = capacity[self.dart[i] ^ self.mirrored] - self.left[i]
        order: IntsIn = cancel_cycles(self.core.arcs, by_arc)
        flows = np.empty(capacity.shape[0] // 2, np.int64)
        flow: Longs = flows
        balance: Longs = np.array(self.reduction.balance)
        lowered: Bytes = np.zeros(order.shape[0], np.uint8)
        with cython.nogil:
            self.return_excess(order, along, lowered, balance)
            for i in range(along.shape[0]):
                flow[self.dart[i] >> 1] = along[i] * (1 - 2 * ((self.dart[i] ^ self.mirrored) & 1))
            self.reduction.undo(flow, balance)
        return flows[: self.core.whole.m]

    def source_side(self) -> Array:
        """After a solve whose value is below `INF`: by vertex, whether more flow could reach it."""
        sides = np.asarray(self.reduction.balance) > 0
        side: Bytes = sides.view(np.uint8)
        queue: Ints = np.empty(self.vertex.shape[0] + 1, np.int32)
        seen: Bytes = np.empty(self.vertex.shape[0], np.uint8)
        queued: Int = 0
        done: Int = 0
        v: Int
        i: Int
        with cython.nogil:
            for v in range(seen.shape[0]):
                seen[v], queue[queued] = self.balance[v] * (1 - 2 * self.mirrored) > 0, v
                queued += seen[v]
            while done < queued:
                for i in range(self.start[queue[done]], self.start[queue[done] + 1]):
                    if not seen[self.head[i]] and self.left[self.twin[i] if self.mirrored else i]:
                        seen[self.head[i]], queue[queued] = True, self.head[i]
                        queued += 1
                done += 1
            for v in range(seen.shape[0]):
                side[self.vertex[v]] = seen[v]
            self.reduction.extend_side(side)
        return sides

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def load(self) -> cython.void:
        """Take the reduced problem, or its mirror image. A balance counts as far as it can move."""
        given: LongsIn = self.reduction.balance
        capacity: LongsIn = self.reduction.capacity
        spare: cython.double = 0
        v: Int
        i: Int
        for v in range(self.vertex.shape[0]):
            self.balance[v] = given[self.vertex[v]]
            amount: cython.double = self.balance[v]
            if max(self.balance[v], -self.balance[v]) > INF // 2:  # a terminal with no limit
                passable: cython.double = 0
                for i in range(self.start[v], self.start[v + 1]):
                    passable += capacity[self.dart[i] ^ (amount < 0)]
                amount = max(-passable, min(amount, passable))
            spare += amount
        mirrored: Int = spare > 0
        for i in range(self.dart.shape[0]):
            self.left[i] = capacity[self.dart[i] ^ mirrored]
        for v in range(self.vertex.shape[0] if mirrored else 0):
            self.balance[v] = -self.balance[v]
        self.mirrored, self.value = mirrored, self.reduction.value

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def plant_forest(self) -> cython.void:
        """Search backwards from the deficits, which makes every label an exact distance."""
        queue: Ints = self.child_cursor
        queued: Int = 0
        done: Int = 0
        v: Int
        i: Int
        for v in range(self.balance.shape[0]):
            self.label[v], self.parent[v], queue[queued] = DEAD * (self.balance[v] >= 0), -1, v
            queued += self.balance[v] < 0
        self.highest = self.top = -1
        while done < queued:
            v = queue[done]
            done += 1
            label: Int = self.label[v]
            self.open_label(label)
            self.count[label] += 1
            if self.balance[v] > 0:
                self.parent[v] = -1
                self.enqueue(v)
            for i in range(self.start[v], self.start[v + 1]):
                w: Int = self.head[i]
                if self.label[w] == DEAD and self.left[self.twin[i]] > 0:
                    self.label[w], self.parent[w], self.upward[w] = label + 1, v, self.twin[i]
                    queue[queued] = w
                    queued += 1
        for v in range(self.balance.shape[0]):
            self.cursor[v] = self.child_cursor[v] = self.start[v]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def open_label(self, label: Int) -> cython.void:
        if label > self.top:
            self.top, self.count[label], self.first_root[label] = label, 0, -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def run(self) -> Int:
        self.load()
        self.plant_forest()
        self.work = 0
        while self.highest >= 0 and self.value < INF:
            root: Int = self.first_root[self.highest]
            if root < 0:
                self.highest -= 1
                continue
            self.first_root[self.highest] = self.next_root[root]
            if self.highest and not self.count[self.highest - 1]:
                self.kill(root)
            else:
                self.search(root)
            if self.work > POLLED_WORK:
                self.work = 0
                with cython.gil:
                    PyErr_CheckSignals()
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def search(self, root: Int) -> cython.void:
        """Go depth first through the part of a tree that has its root's label."""
        label: Int = self.label[root]
        v: Int = root
        self.open_label(label + 1)
        while v >= 0:
            end: Int = self.start[v + 1]
            arc: Int = self.cursor[v]
            while arc < end and (self.label[self.head[arc]] != label - 1 or not self.left[arc]):
                arc += 1
            self.cursor[v] = arc
            if arc < end:
                self.merge(v, arc)
                self.push(root)
                return
            arc = self.child_cursor[v]
            while arc < end and (
                self.parent[self.head[arc]] != v or self.label[self.head[arc]] != label
            ):
                arc += 1
            if arc < end:
                self.child_cursor[v], v = arc + 1, self.head[arc]
                continue
            self.cursor[v] = self.child_cursor[v] = self.start[v]
            self.label[v] = label + 1
            self.count[label] -= 1
            self.count[label + 1] += 1
            self.work += end - self.start[v]
            v = self.parent[v]
        self.enqueue(root)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def merge(self, v: Int, arc: Int) -> cython.void:
        """Hang v by this arc, and turn the path from v to its root upside down."""
        above: Int = self.head[arc]
        while True:
            old: Int = self.parent[v]
            old_arc: Int = self.upward[v]
            self.parent[v], self.upward[v] = above, arc
            if old < 0:
                return
            self.child_cursor[v] = min(self.child_cursor[v], old_arc)
            above, arc, v = v, self.twin[old_arc], old

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def push(self, v: Int) -> cython.void:
        """Send the excess of a former root up to its new one."""
        amount: Long = self.balance[v]
        self.balance[v] = 0
        while self.parent[v] >= 0:
            above: Int = self.parent[v]
            arc: Int = self.upward[v]
            self.work += 1
            if amount > self.left[arc]:
                self.balance[v], self.parent[v] = amount - self.left[arc], -1
                self.enqueue(v)
                amount = self.left[arc]
                if not amount:
                    return
            self.left[arc] -= amount
            self.left[self.twin[arc]] += amount
            v = above
        before: Long = self.balance[v]
        self.value += min(amount, max(-before, 0))
        self.balance[v] = min(before + amount, INF)  # this lowers only cuts that stay infinite
        if before <= 0 < self.balance[v]:
            self.enqueue(v)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def enqueue(self, root: Int) -> cython.void:
        label: Int = self.label[root]
        self.highest = max(self.highest, label)
        if self.first_root[label] < 0:
            self.first_root[label] = root
        else:
            self.next_root[self.last_root[label]] = root
        self.last_root[label], self.next_root[root] = root, -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def kill(self, v: Int) -> cython.void:
        """Mark a root's whole tree dead. Its vertices wait in a stack, linked by `next_root`."""
        self.next_root[v] = -1
        arc: Int
        while v >= 0:
            waiting: Int = self.next_root[v]
            self.count[self.label[v]] -= 1
            self.label[v] = DEAD
            for arc in range(self.start[v], self.start[v + 1]):
                w: Int = self.head[arc]
                if self.parent[w] == v and self.upward[w] == self.twin[arc]:
                    self.next_root[w], waiting = waiting, w
            v = waiting

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def return_excess(
        self, order: IntsIn, along: Longs, lowered: Bytes, balance: Longs
    ) -> cython.void:
        """Cut the core's flow down to what the deficits took, and note the balances that it leaves.

        Vertices are taken from the deficits upstream. One that has an excess, or whose outflow has
        been `lowered`, covers what it passes on from its own supply first, and keeps just enough of
        what came in. No sum can pass the value.
        """
        sign: Long = 1 - 2 * self.mirrored
        step: Int
        i: Int
        for step in range(order.shape[0]):
            v: Int = order[step]
            if self.balance[v] <= 0 and not lowered[v]:
                balance[self.vertex[v]] = sign * self.balance[v]
                continue
            unserved: Long = min(self.balance[v], 0)
            lacking: Long = unserved - sign * balance[self.vertex[v]]
            for i in range(self.start[v], self.start[v + 1]):
                lacking += max(along[i], 0)
            wanted: Long = max(lacking, 0)
            balance[self.vertex[v]] = sign * (unserved + wanted - lacking)
            for i in range(self.start[v], self.start[v + 1]):
                if along[i] < -wanted:
                    along[i], along[self.twin[i]], lowered[self.head[i]] = -wanted, wanted, True
                wanted += min(along[i], 0)
