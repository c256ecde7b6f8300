"""A maximum flow that follows changes of capacity, by searches that start at the change.

The flow need not be conserved: each vertex has a *balance*, positive for an excess and negative for
a deficit. Unused supply is an excess, and unserved demand a deficit. A cut proves the flow maximum:

    The invariant.  Every excess is inside the cut, every deficit is outside it,
                    and no arc that leaves it can carry more.

A change pushes flow along one arc, and so may leave a balance on the wrong side. A search on that
side mends it. What it cannot bring in or send away, it has just proved to be behind a smaller cut:

         inside      |  outside                    inside  |     outside
      (+) --> a -x-> v (-)              ==>     (+) --> a -|x-> v (-)
         v reaches back to no excess               so all that it reached changes sides

Flow is never taken back to a terminal, so a change costs only what it searches.
"""

import cython
import numpy as np
from cython.cimports.reassemble.internal import (
    Bytes,
    BytesIn,
    Int,
    Ints,
    IntsIn,
    Long,
    Longs,
    LongsIn,
)

from flowtype._engines import protocol
from flowtype._engines.arcs import Arcs
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array

INF = cython.declare(Long, numbers.INF)
UNSETTLED = cython.declare(Long, protocol.UNSETTLED)
# Searches give up after this many passes over the graph, which is about one fresh solve.
MOST_PASSES = cython.declare(Long, 16)
# A raised arc is filled in doses that grow by this factor, so that a huge capacity does not start
# two searches of the whole graph when one of its ends has little to give.
DOSE_GROWTH = cython.declare(Long, 16)
FIRST_DOSE = cython.declare(Int, 12)  # bits below the value, if the arc's own capacity is less


@cython.final
@cython.cclass
class Repair:
    """Starts from a maximum flow: `spare` is by dart, and `inside` is the source's side."""

    start: IntsIn
    head: IntsIn
    twin: IntsIn
    of_dart: IntsIn
    capacity: Longs  # by arc
    left: Longs  # two for each arc: how much more it can carry, and how much more its twin can
    balance: Longs
    inside: Bytes
    value: Long
    first_value: Long
    budget: Long  # arcs that may still be scanned; negative once this flow has been given up
    scanned = cython.declare(Long, visibility="readonly")  # arcs, in all scenarios so far
    # One search: a ball round its root.
    depth: Ints  # -1 outside the ball
    cursor: Ints
    ball: Ints
    path: Ints
    patience: Long  # arcs that may still be scanned to mend its depths, before it is grown afresh
    # The journal has each arc and vertex that has changed, once, with its first state.
    arc_noted: Bytes
    vertex_noted: Bytes
    noted_arcs: Longs  # arc, capacity, left
    noted_vertices: Longs  # vertex, balance, inside
    arc_notes: Long
    vertex_notes: Long

    def __init__(
        self, arcs: Arcs, capacity: Array, spare: Array, balance: Array, inside: Array, value: int
    ) -> None:
        self.start, self.head, self.twin = arcs.start, arcs.head, arcs.twin
        self.of_dart, self.capacity = arcs.of_dart, capacity[arcs.dart]
        self.left = np.column_stack([spare[arcs.dart], spare[arcs.dart ^ 1]]).ravel()
        self.balance, self.inside = balance.copy(), inside.astype(np.uint8)
        self.value = self.first_value = value
        n, count = len(balance), len(capacity)
        self.depth = np.full(n, -1, np.int32)
        self.cursor, self.ball, self.path = np.empty((3, n), np.int32)
        self.arc_noted, self.vertex_noted = np.zeros(count, np.uint8), np.zeros(n, np.uint8)
        self.noted_arcs = np.empty(3 * count, np.int64)
        self.noted_vertices = np.empty(3 * n, np.int64)

    def edit(self, dart: Int, capacity: Long) -> int:
        """Change one capacity for good. After `UNSETTLED` or `INF`, the flow is of no more use."""
        arc: Int = self.of_dart[dart]
        self.budget = MOST_PASSES * self.head.shape[0]
        self.set_capacity(arc, capacity)
        self.mend_ends(arc)
        return self.outcome()

    def try_each(self, changes: protocol.Changes, first: Int, last: Int, values: Longs) -> None:
        """For these scenarios: make the changes, read the value, and undo them."""
        start: LongsIn = changes.start
        darts: IntsIn = changes.darts
        capacities: LongsIn = changes.capacities
        scenario: Int
        with cython.nogil:
            for scenario in range(first, last):
                self.apply(darts, capacities, start[scenario], start[scenario + 1])
                values[scenario] = self.outcome()
                self.scanned += MOST_PASSES * self.head.shape[0] - self.budget
                self.undo()

    def sink_side(
        self, changes: protocol.Changes, scenario: Int, deficits: IntsIn, has_supply: BytesIn
    ) -> tuple[Array, Array] | None:
        """After some failures: the vertices that reach a deficit, and which of them no supply does.

        `deficits` are those of the first flow. None if the searches gave up.
        """
        start: LongsIn = changes.start
        self.apply(changes.darts, changes.capacities, start[scenario], start[scenario + 1])
        size: Int = self.reach_deficits(deficits)
        side = np.array(self.ball[:size])
        self.feed(size, has_supply)
        depths = np.asarray(self.depth)
        found = (side, depths[side] == 0) if self.budget >= 0 else None
        depths[side] = -1
        self.undo()
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def apply(self, darts: IntsIn, capacities: LongsIn, first: Long, last: Long) -> cython.void:
        """Make some changes. Mending waits until all is lowered, so no detour is doomed."""
        i: Long
        self.budget = MOST_PASSES * self.head.shape[0]
        for i in range(first, last):
            if capacities[i] > self.capacity[self.of_dart[darts[i]]]:
                self.set_capacity(self.of_dart[darts[i]], capacities[i])
        is_saturated: cython.bint = self.value >= INF
        for i in range(first, last):
            if capacities[i] < self.capacity[self.of_dart[darts[i]]]:
                self.set_capacity(self.of_dart[darts[i]], capacities[i])
                if is_saturated:  # the value may come back, from a height that is not known
                    self.budget = -1
        for i in range(first, last):
            self.mend_ends(self.of_dart[darts[i]])

    @cython.cfunc
    def reach_deficits(self, deficits: IntsIn) -> Int:
        """Fill the ball with all from which more flow could go to a deficit, at the depth 0."""
        size: Int = 0
        done: Int = 0
        v: Int
        i: Int
        for i in range(deficits.shape[0] + self.vertex_notes // 3):
            v = (
                deficits[i]
                if i < deficits.shape[0]
                else self.noted_vertices[3 * (i - deficits.shape[0])]
            )
            if self.balance[v] < 0 and self.depth[v] < 0:
                self.depth[v], self.ball[size] = 0, v
                size += 1
        while done < size:
            for i in range(self.start[self.ball[done]], self.start[self.ball[done] + 1]):
                if self.depth[self.head[i]] < 0 and self.left[2 * i + 1] > 0:
                    self.depth[self.head[i]], self.ball[size] = 0, self.head[i]
                    size += 1
            done += 1
        return size

    @cython.cfunc
    def feed(self, size: Int, has_supply: BytesIn) -> cython.void:
        """Give the depth 1 to the vertices of that ball to which some flow could come.

        An arc into the ball is full, so if it has any capacity, its flow comes from a supply.
        """
        waiting: Int = 0
        i: Int
        arc: Int
        for i in range(size):
            v: Int = self.ball[i]
            fed: cython.bint = has_supply[v]
            for arc in range(self.start[v], self.start[v + 1]):
                fed = fed or (self.depth[self.head[arc]] < 0 and self.capacity[self.twin[arc]] > 0)
            self.depth[v], self.path[waiting] = fed, v
            waiting += fed
        while waiting:
            waiting -= 1
            v = self.path[waiting]
            for arc in range(self.start[v], self.start[v + 1]):
                if self.depth[self.head[arc]] == 0 and self.capacity[arc] > 0:
                    self.depth[self.head[arc]], self.path[waiting] = 1, self.head[arc]
                    waiting += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def outcome(self) -> Long:
        return UNSETTLED if self.budget < 0 else min(self.value, INF)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def set_capacity(self, arc: Int, capacity: Long) -> cython.void:
        """Keeps the invariant, but for the balances at the ends of an arc that is lowered."""
        tail: Int = self.head[self.twin[arc]]
        head: Int = self.head[arc]
        dose: Long = max(self.capacity[arc], self.value >> FIRST_DOSE, 1)
        self.note_arc(arc)
        self.left[2 * arc] += capacity - self.capacity[arc]
        self.left[2 * self.twin[arc] + 1], self.capacity[arc] = self.left[2 * arc], capacity
        if self.left[2 * arc] < 0:
            self.push_across(arc, self.left[2 * arc])
        while self.left[2 * arc] > 0 and self.inside[tail] and not self.inside[head]:
            if self.value >= INF or self.budget < 0:
                return
            dose = min(dose, INF // DOSE_GROWTH)
            self.push_across(arc, min(dose, self.left[2 * arc]))
            self.mend_ends(arc)
            dose *= DOSE_GROWTH

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def push_across(self, arc: Int, amount: Long) -> cython.void:
        self.push(arc, amount)
        self.receive(self.head[self.twin[arc]], -amount)
        self.receive(self.head[arc], amount)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def mend_ends(self, arc: Int) -> cython.void:
        self.mend(self.head[arc])
        self.mend(self.head[self.twin[arc]])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def mend(self, root: Int) -> cython.void:
        """Bring flow to a deficit inside the cut, or send an excess outside it away.

        The two are mirror images: `sign` is that of the wrong balance, and inside the cut a search
        goes against the arcs.
        """
        inside: Int = self.inside[root]
        sign: Long = 1 - 2 * inside
        size: Int
        i: Int
        while self.inside[root] == inside and sign * self.balance[root] > 0 and self.budget >= 0:
            size = self.grow_ball(root, inside)
            before: Long = self.balance[root]
            for i in range(1, size):
                if sign * self.balance[self.ball[i]] < 0 and self.balance[root]:
                    self.connect(root, self.ball[i], inside)
            for i in range(size):
                self.depth[self.ball[i]] = -1
            for i in range(size if self.balance[root] == before else 0):
                self.note_vertex(self.ball[i])
                self.inside[self.ball[i]] = not inside

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def grow_ball(self, root: Int, inside: Int) -> Int:
        """Search breadth first on the root's side, until enough opposite balance is in reach."""
        sign: Long = 1 - 2 * inside
        wanted: Long = sign * self.balance[root]
        self.ball[0], self.depth[root] = root, 0
        size: Int = 1
        done: Int = 0
        scanned: Long = 0
        arc: Int
        while done < size and wanted > 0:
            v: Int = self.ball[done]
            done += 1
            depth: Int = self.depth[v] + 1
            scanned += self.start[v + 1] - self.start[v]
            for arc in range(self.start[v], self.start[v + 1]):
                w: Int = self.head[arc]
                if (
                    self.depth[w] < 0
                    and self.left[2 * arc + inside] > 0
                    and self.inside[w] == inside
                ):
                    self.depth[w], self.cursor[w], self.ball[size] = depth, self.start[w], w
                    size += 1
                    wanted = max(wanted + min(sign * self.balance[w], 0), 0)
        self.budget -= scanned
        self.patience = scanned // 2  # more is mostly spent on a cut that has closed
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def connect(self, root: Int, end: Int, inside: Int) -> cython.void:
        """Cancel the two balances along the ball's shortest paths, while there are any.

        Paths are traced from the end towards the root, as that way there are few dead ends.
        """
        sign: Long = 1 - 2 * inside
        v: Int = end
        length: Int = 0
        i: Int
        while self.balance[root] and self.balance[end] and self.depth[end] <= self.depth.shape[0]:
            arc: Int = self.cursor[v]
            if v == root:
                amount: Long = min(sign * self.balance[root], -sign * self.balance[end])
                for i in range(length):
                    amount = min(amount, self.left[2 * self.path[i] + 1 - inside])
                for i in range(length):
                    self.push(self.path[i], -sign * amount)
                self.receive(root, -sign * amount)
                self.receive(end, sign * amount)
                self.budget -= length
                v, length = end, 0
            elif arc == self.start[v + 1]:
                if self.patience <= 0:
                    return
                self.deepen(v, inside)
                if length:
                    length -= 1
                    v = self.head[self.twin[self.path[length]]]
            elif (
                self.depth[self.head[arc]] == self.depth[v] - 1
                and self.left[2 * arc + 1 - inside] > 0
            ):
                self.path[length], v = arc, self.head[arc]
                length += 1
            else:
                self.cursor[v] += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def deepen(self, v: Int, inside: Int) -> cython.void:
        """Give a vertex whose shortest ways to the root are full the next shortest in the ball."""
        nearest: Int = self.depth.shape[0]
        arc: Int
        for arc in range(self.start[v], self.start[v + 1]):
            if 0 <= self.depth[self.head[arc]] < nearest and self.left[2 * arc + 1 - inside] > 0:
                nearest = self.depth[self.head[arc]]
        self.depth[v], self.cursor[v] = nearest + 1, self.start[v]
        self.patience -= self.start[v + 1] - self.start[v]
        self.budget -= self.start[v + 1] - self.start[v]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def push(self, arc: Int, amount: Long) -> cython.void:
        twin: Int = self.twin[arc]
        self.note_arc(arc)
        self.note_arc(twin)
        self.left[2 * twin + 1] = self.left[2 * arc] = self.left[2 * arc] - amount
        self.left[2 * arc + 1] = self.left[2 * twin] = self.left[2 * twin] + amount

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def receive(self, v: Int, amount: Long) -> cython.void:
        self.note_vertex(v)
        old: Long = self.balance[v]
        self.balance[v] += amount
        self.value += min(self.balance[v], 0) - min(old, 0)
        if (self.balance[v] < old) != (amount < 0):  # it wrapped round
            self.budget = -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def note_arc(self, arc: Int) -> cython.void:
        at: Long = self.arc_notes
        if not self.arc_noted[arc]:
            self.arc_noted[arc], self.arc_notes, self.noted_arcs[at] = True, at + 3, arc
            self.noted_arcs[at + 1] = self.capacity[arc]
            self.noted_arcs[at + 2] = self.left[2 * arc]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def note_vertex(self, v: Int) -> cython.void:
        at: Long = self.vertex_notes
        if not self.vertex_noted[v]:
            self.vertex_noted[v], self.vertex_notes, self.noted_vertices[at] = True, at + 3, v
            self.noted_vertices[at + 1] = self.balance[v]
            self.noted_vertices[at + 2] = self.inside[v]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def undo(self) -> cython.void:
        at: Long
        for at in range(0, self.arc_notes, 3):
            arc: Long = self.noted_arcs[at]
            self.arc_noted[arc], self.capacity[arc] = False, self.noted_arcs[at + 1]
            self.left[2 * arc] = self.left[2 * self.twin[arc] + 1] = self.noted_arcs[at + 2]
        for at in range(0, self.vertex_notes, 3):
            v: Long = self.noted_vertices[at]
            self.vertex_noted[v], self.balance[v] = False, self.noted_vertices[at + 1]
            self.inside[v] = self.noted_vertices[at + 2]
        self.arc_notes = self.vertex_notes = 0
        self.value = self.first_value
