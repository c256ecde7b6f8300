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

from flowtype._engines.arcs import Arcs
from reassemble.internal import Array, Graph, embed, simplify

# Between two vertices that are both this busy, a second edge costs less than finding the first.
MOST_SCANNED = cython.declare(Int, 64)


@dataclass(eq=False)
class Core:
    """The graph's darts keep their numbers, and the darts of new edges follow them.

    Attributes:
        whole: the graph.
        darts: how many there are, old and new.
        steps: v, a, b, `near`, `far` and `joined` for each elimination. Some may be -1.
        vertex: the vertices that are left.
        arcs: those that are left. They number a vertex by its place in `vertex`.
    """

    whole: Graph
    darts: int
    steps: Array
    vertex: Array
    arcs: Arcs

    def on_its_own(self) -> tuple[Graph, Array]:
        """The core as a graph, which may have parallel edges, and each of its darts' old number."""
        twin = self.arcs.twin
        once = (twin > np.arange(len(twin))).nonzero()[0]
        arcs = np.empty(len(twin), np.intp)
        arcs[0::2], arcs[1::2] = once, twin.take(once)
        tail = self.arcs.head.take(twin.take(arcs))
        return Graph(len(self.vertex), tail), self.arcs.dart.take(arcs)

    def is_planar(self) -> bool:
        """The whole graph is planar just if its core is."""
        heads = self.arcs.head
        return embed(simplify(len(self.vertex), heads.take(self.arcs.twin), heads)[0]) is not None


def core_of(graph: Graph, pinned: Array | None = None) -> Core:
    """The graph's core, in linear time. The `pinned` vertices are not eliminated."""
    peeling: _Peeling = _Peeling(graph)
    degrees = np.asarray(peeling.degree) if pinned is not None else None
    if degrees is not None:
        degrees[pinned] += 3
    with cython.nogil:
        peeling.eliminate_all()
    if degrees is not None:
        degrees[pinned] -= 3
    return peeling.core(graph)


@cython.final
@cython.cclass
class _Peeling:
    """The graph's arcs, of which those that are gone have the head -1."""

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
            np.empty(6 * n, np.int32),
            np.empty(self.darts, np.int32),
            np.empty(self.darts, np.int32),
            np.empty(self.darts + 2 * n, np.int32),
        )
        self.steps, self.dart, self.head, self.arc_of = self.kept
        self.start = start
        rows: Int[:, ::1] = np.empty((2, n + 1), np.int32)
        self.degree, self.waiting = rows[0, :n], rows[1]
        i: Int
        with cython.nogil:
            for i in range(self.darts):
                self.dart[i], self.head[i] = dart[i], tail[dart[i] ^ 1]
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
        """Eliminate a vertex, and return the new height of the stack of those that wait."""
        if not self.degree[v]:
            return height
        arc: Int = self.next_arc(self.start[v])
        near: Int = self.dart[arc]
        a: Int = self.head[arc]
        self.head[arc] = -1
        if self.degree[v] == 1:
            self.note(v, a, -1, near, -1, -1)
            return self.detach(a, near ^ 1, height)
        arc = self.next_arc(arc + 1)
        far: Int = self.dart[arc]
        b: Int = self.head[arc]
        self.head[arc] = -1
        joined: Int = self.dart_between(a, b)
        if joined < 0 and a != b:
            joined, self.darts = self.darts, self.darts + 2
            self.replace(near ^ 1, joined, b)
            self.replace(far ^ 1, joined ^ 1, a)
        else:
            height = self.detach(b, far ^ 1, self.detach(a, near ^ 1, height))
        self.note(v, a, b, near, far, joined)
        return height

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def next_arc(self, arc: Int) -> Int:
        """The first arc from this one on that is still there."""
        while self.head[arc] < 0:
            arc += 1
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
    def replace(self, old: Int, new: Int, head: Int) -> cython.void:
        """Put a new dart in the place of one that led to an eliminated vertex."""
        arc: Int = self.arc_of[old]
        self.arc_of[new], self.dart[arc], self.head[arc] = arc, new, head

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def detach(self, v: Int, dart: Int, height: Int) -> Int:
        degree: Int = self.degree[v] - 1
        self.head[self.arc_of[dart]], self.waiting[height], self.degree[v] = -1, v, degree
        return height + (degree == 2)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def note(self, v: Int, a: Int, b: Int, near: Int, far: Int, joined: Int) -> cython.void:
        at: Int = self.noted
        self.steps[at], self.steps[at + 1], self.steps[at + 2] = v, a, b
        self.steps[at + 3], self.steps[at + 4], self.steps[at + 5] = near, far, joined
        self.noted, self.degree[v] = at + 6, 0

    def core(self, whole: Graph) -> Core:
        """Move the vertices and the arcs that are left together."""
        steps, darts, heads, arc_of = self.kept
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
        left = Arcs(by_vertex[1, : n + 1], heads[:arcs], twins, darts[:arcs], arc_of)
        return Core(whole, self.darts, steps[: self.noted], by_vertex[0, :n], left)
