"""The core of a graph: what is left when its vertices of degree 1 and 2 are eliminated in turn.

A vertex of degree 2 gives way to an edge between its neighbours, or widens the edge that they have:

         near     far
      a <----- v -----> b      ==>      a -------> b
                                           joined

Trees, chains, rings and ladders vanish altogether. The order depends on topology alone, and
reduction.py applies it to capacities.
"""

from dataclasses import dataclass
from functools import cached_property

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Ints, IntsIn

from reassemble.internal import Array, Graph

# Between two vertices that are both this busy, a second edge costs less than finding the first.
MOST_SCANNED = cython.declare(Int, 64)


@dataclass(eq=False)
class Core:
    """The graph's darts keep their numbers, and the darts of new edges follow them.

    Attributes:
        tail: by dart, whether it is left or not.
        steps: `near`, `far` and `joined` for each elimination. The last two may be -1.
        vertex: the vertices that are left. The arrays below number them by their place here.
        start: the darts that leave v are its *arcs* `start[v]` to `start[v + 1] - 1`.
        dart, head, twin: by arc. The twin is the opposite arc.
    """

    tail: Array
    steps: Array
    vertex: Array
    start: Array
    dart: Array
    head: Array
    twin: Array

    @cached_property
    def graph(self) -> Graph:
        """The core on its own, with new numbers for its darts. Its `adjacency` is by arc."""
        head: IntsIn = self.head
        twin: IntsIn = self.twin
        arrays = np.empty((2, head.shape[0] + 2), np.int32)
        tail: Ints = arrays[0]
        dart: Ints = arrays[1]
        darts: Int = 0
        i: Int
        for i in range(head.shape[0]):  # an edge is numbered at its first arc
            is_first: Int = i < twin[i]
            tail[darts], tail[darts + 1], dart[i] = head[twin[i]], head[i], darts
            dart[i] = dart[min(i, twin[i])] + 1 - is_first
            darts += 2 * is_first
        graph = Graph(len(self.vertex), arrays[0, :darts])
        vars(graph)["adjacency"] = self.start, arrays[1, :darts]
        return graph


def core_of(graph: Graph) -> Core:
    """Linear time."""
    peeling: _Peeling = _Peeling(graph)
    with cython.nogil:
        peeling.eliminate_all()
    return peeling.core()


@cython.final
@cython.cclass
class _Peeling:
    """The graph's arcs, of which those that are gone have the head -1."""

    tail: Ints
    steps: Ints
    start: IntsIn
    dart: Ints
    head: Ints
    arc_of: Ints  # by dart
    degree: Ints
    waiting: Ints  # a stack of vertices whose degree has fallen to 2
    darts: Int
    noted: Int  # entries of `steps`
    kept: tuple  # the arrays that the core takes over

    def __init__(self, graph: Graph) -> None:
        tail: IntsIn = graph.tail
        start: IntsIn = graph.adjacency[0]
        dart: IntsIn = graph.adjacency[1]
        n: Int = graph.n
        self.darts, self.noted = tail.shape[0], 0
        self.kept = (
            np.empty(self.darts + 2 * n, np.int32),
            np.empty(3 * n, np.int32),
            np.empty(self.darts, np.int32),
            np.empty(self.darts, np.int32),
        )
        self.tail, self.steps, self.dart, self.head = self.kept
        self.start, self.arc_of = start, np.empty(self.darts + 2 * n, np.int32)
        rows: Int[:, ::1] = np.empty((2, n + 1), np.int32)
        self.degree, self.waiting = rows[0, :n], rows[1]
        i: Int
        with cython.nogil:
            for i in range(self.darts):
                self.tail[i], self.dart[i], self.head[i] = tail[i], dart[i], tail[dart[i] ^ 1]
                self.arc_of[dart[i]] = i
            for i in range(n):
                self.degree[i] = start[i + 1] - start[i]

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

    def core(self) -> Core:
        """Move the vertices and the arcs that are left together."""
        tails, steps, darts, heads = self.kept
        by_vertex = np.empty((2, self.degree.shape[0] + 1), np.int32)
        vertex: Ints = by_vertex[0]
        start: Ints = by_vertex[1]
        number: Ints = self.waiting
        n: Int = 0
        arcs: Int = 0
        i: Int
        start[0] = 0
        for i in range(self.degree.shape[0]):
            vertex[n], number[i], start[n + 1] = i, n, start[n] + self.degree[i]
            n += self.degree[i] > 0
        for i in range(self.head.shape[0]):
            dart: Int = self.dart[i]
            head: Int = self.head[i]
            self.dart[arcs], self.head[arcs], self.arc_of[dart] = dart, head, arcs
            arcs += head >= 0
        twins = np.empty(arcs, np.int32)
        twin: Ints = twins
        for i in range(arcs):
            twin[i], self.head[i] = self.arc_of[self.dart[i] ^ 1], number[self.head[i]]
        return Core(
            tails[: self.darts],
            steps[: self.noted],
            by_vertex[0, :n],
            by_vertex[1, : n + 1],
            darts[:arcs],
            heads[:arcs],
            twins,
        )
