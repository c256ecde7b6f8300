"""The core of a graph: what is left when its vertices of degree 1 and 2 are eliminated in turn.

A vertex of degree 2 gives way to an edge between its neighbours, or widens the edge that they have:

         near     far
      a <----- v -----> b      ==>      a -------> b
                                           joined

Trees, chains, rings and ladders vanish altogether. The order depends on topology alone, and
reduction.py applies it to capacities.
"""

from dataclasses import dataclass

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Ints, IntsIn

from reassemble.internal import Array, Graph

# Between two vertices that are both this busy, a second edge costs less than finding the first.
MOST_SCANNED = cython.declare(Int, 64)


@dataclass(eq=False)
class Core:
    """Vertices and darts keep their numbers, and the darts of new edges follow the graph's own.

    Attributes:
        tail: by dart, whether it is left or not.
        steps: `near`, `far` and `joined` for each elimination. The last two may be -1.
        start: the core's darts that leave v are its *arcs* `start[v]` to `start[v + 1] - 1`.
        dart, head, twin: by arc. The twin is the opposite arc.
    """

    tail: Array
    steps: Array
    start: Array
    dart: Array
    head: Array
    twin: Array

    @property
    def n(self) -> int:
        return len(self.start) - 1

    @property
    def adjacency(self) -> tuple[Array, Array]:
        """As a graph's, so that searches can take the core for one."""
        return self.start, self.dart


def core_of(graph: Graph) -> Core:
    """Linear time."""
    peeling: _Peeling = _Peeling(graph)
    with cython.nogil:
        peeling.eliminate_all()
        peeling.close_up()
    return peeling.core()


@cython.final
@cython.cclass
class _Peeling:
    """The graph's arcs, of which those that are gone have the head -1."""

    tail: Ints
    steps: Ints
    start: Ints
    dart: Ints
    head: Ints
    arc_of: Ints  # by dart
    degree: Ints
    waiting: Ints  # a stack of vertices whose degree has fallen to 2
    darts: Int
    noted: Int  # entries of `steps`

    def __init__(self, graph: Graph) -> None:
        tail: IntsIn = graph.tail
        start: IntsIn = graph.adjacency[0]
        dart: IntsIn = graph.adjacency[1]
        n: Int = graph.n
        self.darts, self.noted = tail.shape[0], 0
        self.tail = np.empty(self.darts + 2 * n, np.int32)
        self.arc_of = np.empty(self.darts + 2 * n, np.int32)
        self.steps, self.start = np.empty(3 * n, np.int32), np.empty(n + 1, np.int32)
        self.degree, self.waiting = np.empty(n, np.int32), np.empty(n + 1, np.int32)
        self.dart, self.head = np.empty(self.darts, np.int32), np.empty(self.darts, np.int32)
        i: Int
        with cython.nogil:
            for i in range(self.darts):
                self.tail[i], self.dart[i], self.head[i] = tail[i], dart[i], tail[dart[i] ^ 1]
                self.arc_of[dart[i]] = i
            for i in range(n):
                self.start[i], self.degree[i] = start[i], start[i + 1] - start[i]
            self.start[n] = self.darts

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def eliminate_all(self) -> cython.void:
        height: Int = 0
        v: Int
        for v in range(self.degree.shape[0] - 1, -1, -1):
            self.waiting[height] = v
            height += self.degree[v] <= 2
        while height:
            height = self.eliminate(self.waiting[height - 1], height - 1)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def eliminate(self, v: Int, height: Int) -> Int:
        """Returns the stack's new height."""
        if not self.degree[v]:
            return height
        arc: Int = self.take_arc(self.start[v])
        near: Int = self.dart[arc]
        far: Int = self.dart[self.take_arc(arc + 1)] if self.degree[v] == 2 else -1
        joined: Int = -1
        if far >= 0 and self.tail[near ^ 1] != self.tail[far ^ 1]:
            joined = self.dart_between(self.tail[near ^ 1], self.tail[far ^ 1])
            if joined < 0:
                joined = self.bypass(near, far)
                self.note(v, near, far, joined)
                return height
        self.note(v, near, far, joined)
        height = self.detach(near ^ 1, height)
        return self.detach(far ^ 1, height) if far >= 0 else height

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def take_arc(self, arc: Int) -> Int:
        """Remove the first arc from this one on that is still there."""
        while self.head[arc] < 0:
            arc += 1
        self.head[arc] = -1
        return arc

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def dart_between(self, a: Int, b: Int) -> Int:
        back: Int = self.start[b + 1] - self.start[b] < self.start[a + 1] - self.start[a]
        if back:
            a, b = b, a
        arc: Int
        for arc in range(self.start[a], min(self.start[a + 1], self.start[a] + MOST_SCANNED)):
            if self.head[arc] == b:
                return self.dart[arc] ^ back
        return -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def bypass(self, near: Int, far: Int) -> Int:
        """Make a new edge in the places of the two arcs that led to the eliminated vertex."""
        joined: Int = self.darts
        self.darts += 2
        self.replace(near ^ 1, joined, self.tail[far ^ 1])
        self.replace(far ^ 1, joined ^ 1, self.tail[near ^ 1])
        return joined

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def replace(self, old: Int, new: Int, head: Int) -> cython.void:
        arc: Int = self.arc_of[old]
        self.tail[new], self.arc_of[new] = self.tail[old], arc
        self.dart[arc], self.head[arc] = new, head

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def detach(self, dart: Int, height: Int) -> Int:
        v: Int = self.tail[dart]
        self.head[self.arc_of[dart]], self.waiting[height] = -1, v
        self.degree[v] -= 1
        return height + (self.degree[v] == 2)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def note(self, v: Int, near: Int, far: Int, joined: Int) -> cython.void:
        at: Int = self.noted
        self.steps[at], self.steps[at + 1], self.steps[at + 2] = near, far, joined
        self.noted, self.degree[v] = at + 3, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def close_up(self) -> cython.void:
        """Move the arcs that are left together."""
        count: Int = 0
        i: Int
        for i in range(self.head.shape[0]):
            dart: Int = self.dart[i]
            head: Int = self.head[i]
            self.dart[count], self.head[count], self.arc_of[dart] = dart, head, count
            count += head >= 0
        for i in range(self.degree.shape[0]):
            self.start[i + 1] = self.start[i] + self.degree[i]

    def core(self) -> Core:
        count: Int = self.start[self.degree.shape[0]]
        twins = np.empty(count, np.int32)
        twin: Ints = twins
        i: Int
        for i in range(count):
            twin[i] = self.arc_of[self.dart[i] ^ 1]
        return Core(
            self.tail.base[: self.darts],
            self.steps.base[: self.noted],
            self.start.base,
            self.dart.base[:count],
            self.head.base[:count],
            twins,
        )
