"""A Gomory-Hu tree, by Gusfield's method: one minimum cut for each vertex, and no contraction.

Every vertex but a root hangs from a *parent*. To *settle* a vertex is to find a minimum cut between
it and its parent. Whatever hangs from the parent on the vertex's side of the cut then moves to the
vertex. If the parent's own parent is on that side too, the two change places, which is the step
that makes the tree's cuts right as well as its values.
"""

import cython
import numpy as np
from cython.cimports.flowtype._engines.cuts.pair import PairFlow
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs, LongsIn

from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array

INF = cython.declare(Long, numbers.INF)


def restore_eliminated(steps: IntsIn, capacity: LongsIn, parent: Ints, value: Longs) -> None:
    """Extend a tree of a graph's core to the whole graph, given each vertex's link to its parent.

    `steps` and `capacity` come from reroute/reduction.py. Let v have had edges of x to a and y <= x
    to b, and have given way to an edge of y. If a cut below 2y parts a from b, they are neighbours
    in the tree, and v goes between them. Otherwise v alone is the least cut between it and a.
    """
    i: Int
    for i in range(steps.shape[0] - 6, -1, -6):
        v: Int = steps[i]
        a: Int = steps[i + 1]
        b: Int = steps[i + 2]
        x: Long = capacity[steps[i + 3]]
        y: Long = capacity[steps[i + 4]] if b >= 0 else 0
        if y > x:
            a, b, x, y = b, a, y, x
        parent[v], value[v] = a, min(x + y, INF)
        if b >= 0 and parent[b] == a and value[b] < 2 * y:
            parent[b], value[v] = v, min(value[b] - y + x, INF)
        elif b >= 0 and parent[a] == b and value[a] < 2 * y:
            parent[a], parent[v], value[v] = v, b, value[a]
            value[a] = min(value[a] - y + x, INF)


@cython.final
@cython.cclass
class GrowingTree:
    """Starts from each vertex's root. Step i settles `order[i]`, which is no root.

    Vertices hang from *hooks*, and each hook has an owner. So two vertices can swap all that hangs
    from them at once, and a step costs only the side of the cut that it is given.
    """

    order: IntsIn
    hook: Ints  # by vertex: what it hangs from, or -1
    owner: Ints  # by hook
    step: Ints  # by settled vertex: the step that found the cut between it and its parent

    def __init__(self, roots: Array, order: Array) -> None:
        every = np.arange(len(roots), dtype=np.int32)
        self.order, self.owner = order, every
        self.hook = np.where(roots == every, -1, roots).astype(np.int32)
        self.step = np.full(len(roots), -1, np.int32)

    def pair(self, step: Int) -> tuple[int, int]:
        """The vertex that this step settles, and its parent now."""
        return self.order[step], self.owner[self.hook[self.order[step]]]

    def settle(self, step: Int, own_side: IntsIn) -> None:
        """Settle a vertex, given all those on its side of the minimum cut."""
        self.split(step, own_side, 0, own_side.shape[0], True)

    def finished(self) -> tuple[Array, Array]:
        """By vertex: its parent, and the step of the cut between them. Either may be -1."""
        return np.append(self.owner, np.int32(-1))[self.hook], np.asarray(self.step)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def split(
        self, step: Int, side: IntsIn, first: Int, last: Int, is_own: cython.bint
    ) -> cython.void:
        """`side[first:last]` is the vertex's side of the cut if `is_own`, and else its parent's."""
        v: Int = self.order[step]
        old: Int = self.hook[v]
        parent: Int = self.owner[old]
        above: Int = self.hook[parent]
        grandparent: Int = self.owner[above] if above >= 0 else -1
        listed: cython.bint = False
        i: Int
        for i in range(first, last):  # the listed side moves to the hook v, which is still unused
            listed |= side[i] == grandparent
            if self.hook[side[i]] == old:
                self.hook[side[i]] = v
        if not is_own:
            self.owner[old], self.owner[v] = v, parent
        if above >= 0 and listed == is_own:
            self.hook[v], self.hook[parent] = above, v if is_own else old
            self.step[v], self.step[parent] = self.step[parent], step
        else:
            self.hook[v], self.step[v] = old if is_own else v, step


@cython.final
@cython.cclass
class Settler:
    """Finds a tree's cuts by local searches. `limits` is the capacity round each step's vertex.

    Limits must not rise from step to step. Two vertices whose flow is as large as the present limit
    are then *allies* for good: no smaller cut parts them. A search may end at any ally of the
    parent, and soon there is one near every vertex.
    """

    tree: GrowingTree
    flow: PairFlow
    limits: LongsIn
    parents: Ints  # by step: the parent at the time
    # The steps whose two vertices become allies before step i form a list, from `first_due[i]`.
    first_due: Ints
    next_due: Ints
    next_ally: Ints  # by vertex: allies form a ring
    ring_size: Ints  # by the number that allies share

    def __init__(self, tree: GrowingTree, flow: PairFlow, limits: Array) -> None:
        self.tree, self.flow, self.limits = tree, flow, limits
        self.parents, self.first_due, self.next_due = np.full((3, len(limits) + 1), -1, np.int32)
        self.next_ally = np.arange(flow.n, dtype=np.int32)
        self.ring_size = np.ones(flow.n, np.int32)

    def run(self, first: Int, last: Int, values: Longs) -> None:
        """Take these steps, and note the value of each one's cut."""
        queue: IntsIn = self.flow.queue
        step: Int
        with cython.nogil:
            for step in range(first, last):
                due: Int = self.first_due[step]
                while due >= 0:
                    self.ally(self.tree.order[due], self.parents[due])
                    due = self.next_due[due]
                v: Int = self.tree.order[step]
                self.parents[step] = self.tree.owner[self.tree.hook[v]]
                values[step] = self.flow.run(v, self.parents[step], self.limits[step])
                # A flow that reaches its limit has the vertex alone on one side of its cut.
                side: Int = self.flow.side if values[step] < self.limits[step] else 0
                size: Int = self.flow.size[side] if values[step] < self.limits[step] else 0
                self.tree.split(
                    step, queue, side * self.flow.n, side * self.flow.n + size, not side
                )
                due = self.first_within(step + 1, values[step])
                self.next_due[step], self.first_due[due] = self.first_due[due], step

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def first_within(self, low: Int, value: Long) -> Int:
        """The first step from `low` on whose limit is at most the value."""
        high: Int = self.limits.shape[0]
        while low < high:
            middle: Int = (low + high) // 2
            if self.limits[middle] <= value:
                high = middle
            else:
                low = middle + 1
        return low

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def ally(self, u: Int, v: Int) -> cython.void:
        """The smaller ring takes the number of the larger."""
        if self.ring_size[self.flow.allies[u]] > self.ring_size[self.flow.allies[v]]:
            u, v = v, u
        number: Int = self.flow.allies[v]
        if self.flow.allies[u] == number:
            return
        self.ring_size[number] += self.ring_size[self.flow.allies[u]]
        while self.flow.allies[u] != number:
            self.flow.allies[u], u = number, self.next_ally[u]
        self.next_ally[u], self.next_ally[v] = self.next_ally[v], self.next_ally[u]
