"""The left-right planarity test of de Fraysseix and Rosenstiehl, as set out by Brandes.

A depth-first search turns each edge into an *arc*: a tree arc away from the root, or a back arc
towards it. The graph is planar if each back arc can be put left or right of the tree so that no two
cross. Vertices and arcs are renumbered as the search meets them. That keeps the later passes close
together in memory, and lets a vertex's number stand for its height.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Bytes, Int, Ints, IntsIn

from reassemble._graphs.graph import Array, Graph, group

# Back arcs that must lie on one side, linked by `ref` from the highest end down. Empty: high < 0.
Interval: Any = cython.struct(low=Int, high=Int)


def rotation(graph: Graph) -> Array | None:
    """For each dart of a simple graph, the next one clockwise round its tail; None if not planar.

    Linear time.
    """
    arcs: _Arcs = _Arcs(graph)
    sides: _Sides = _Sides(arcs)
    planar: cython.bint
    with cython.nogil:
        planar = sides.assign()
    return _embed(arcs, sides.left) if planar else None


@cython.final
@cython.cclass
class _Arcs:
    """The oriented graph. Arc a is a tree arc if `target[a] > source[a]`."""

    dart: Ints
    source: Ints
    target: Ints
    low: Ints  # by arc: the lowest vertex that it, or a back arc beyond it, returns to
    second: Ints  # the second lowest; both are at most the arc's source
    parent: Ints  # by vertex: the tree arc into it, or -1 at a root
    start: IntsIn  # `out[start[v]:start[v + 1]]` leave v, the one that returns lowest first
    out: Ints

    def __init__(self, graph: Graph) -> None:
        rows: Int[:, ::1] = np.empty((6, graph.m), np.int32)
        self.dart, self.source, self.target = rows[0], rows[1], rows[2]
        self.low, self.second, self.out = rows[3], rows[4], rows[5]
        self.search(graph)
        self.sort_by_nesting()

    @cython.cfunc
    def sort_by_nesting(self) -> cython.void:
        n: Int = self.parent.shape[0]
        keys_array = np.empty(self.dart.shape[0], np.int32)
        keys: Ints = keys_array
        i: Int
        for i in range(keys.shape[0]):
            keys[i] = 2 * self.low[i] + (self.second[i] < self.source[i])
        by_nesting: IntsIn = group(keys_array, 2 * n)[1]
        for i in range(keys.shape[0]):
            keys[i] = self.source[by_nesting[i]]
        by_source: IntsIn
        self.start, by_source = group(keys_array, n)
        for i in range(keys.shape[0]):
            self.out[i] = by_nesting[by_source[i]]

    @cython.cfunc
    def search(self, graph: Graph) -> cython.void:
        tail: IntsIn = graph.tail
        start: IntsIn
        darts: IntsIn
        start, darts = graph.adjacency
        rows: Int[:, ::1] = np.empty((3, graph.n), np.int32)
        self.parent = rows[0]
        cursor: Ints = rows[1]
        number: Ints = rows[2]
        v: Int
        for v in range(number.shape[0]):
            cursor[v], number[v] = start[v], -1
        vertices: Int = 0
        arcs: Int = 0
        root: Int
        with cython.nogil:
            for root in range(number.shape[0]):
                if number[root] >= 0:
                    continue
                number[root], self.parent[vertices] = vertices, -1
                vertices += 1
                v = root
                while v != root or cursor[v] < start[v + 1]:
                    here: Int = number[v]
                    entry: Int = self.parent[here]
                    if cursor[v] == start[v + 1]:
                        self.pass_lows_down(entry)
                        v = tail[self.dart[entry]]
                        continue
                    d: Int = darts[cursor[v]]
                    cursor[v] += 1
                    w: Int = tail[d ^ 1]
                    if number[w] < 0:
                        number[w], self.parent[vertices] = vertices, arcs
                        vertices += 1
                        v = w
                    elif number[w] > here or d ^ 1 == self.dart[entry]:
                        continue
                    self.dart[arcs], self.source[arcs], self.target[arcs] = d, here, number[w]
                    self.low[arcs], self.second[arcs] = min(here, number[w]), here
                    if number[w] < here:
                        self.pass_lows_down(arcs)
                    arcs += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def pass_lows_down(self, arc: Int) -> cython.void:
        entry: Int = self.parent[self.source[arc]]
        if entry < 0:
            return
        if self.low[arc] < self.low[entry]:
            self.second[entry] = min(self.low[entry], self.second[arc])
            self.low[entry] = self.low[arc]
        elif self.low[arc] > self.low[entry]:
            self.second[entry] = min(self.second[entry], self.low[arc])
        else:
            self.second[entry] = min(self.second[entry], self.second[arc])


@cython.final
@cython.cclass
class _Sides:
    """The back arcs still open are on a stack of *conflicts*: two intervals on opposite sides."""

    arcs: _Arcs
    ref: Ints  # by arc: the arc that its side is relative to, or -1
    left: Bytes  # by arc: on the other side than `ref`; in the end, on the left
    lowest: Ints  # by arc: a back arc that returns to `low`
    floor: Ints  # by vertex: the stack's height before the arc now being followed from it
    cursor: Ints
    stack: Ints  # the low and high arcs of each interval; conflict i has intervals 2i and 2i + 1
    height: Int

    def __init__(self, arcs: _Arcs) -> None:
        self.arcs = arcs
        m: Int = arcs.dart.shape[0]
        n: Int = arcs.parent.shape[0]
        cells: Ints = np.empty(6 * m + 2 * n, np.int32)
        self.ref, self.lowest, self.stack = cells[:m], cells[m : 2 * m], cells[2 * m : 6 * m]
        self.floor, self.cursor = cells[6 * m : 6 * m + n], cells[6 * m + n :]
        self.left = np.zeros(m, np.uint8)
        self.ref[:] = -1
        self.cursor[:] = arcs.start[:n]
        self.height = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def assign(self) -> cython.bint:
        """Search again, in nesting order, and give every arc a side. False if that cannot be."""
        root: Int
        arc: Int
        for root in range(self.floor.shape[0]):
            v: Int = root
            while self.arcs.parent[root] < 0:
                if self.cursor[v] < self.arcs.start[v + 1]:
                    arc, self.floor[v] = self.arcs.out[self.cursor[v]], self.height
                    if self.arcs.target[arc] > v:
                        v = self.arcs.target[arc]
                        continue
                    self.lowest[arc] = arc
                    self.push(Interval(-1, -1), Interval(arc, arc))
                elif v == root:
                    break
                else:
                    arc = self.arcs.parent[v]
                    v = self.arcs.source[arc]
                    self.retreat(arc, v)
                if self.arcs.low[arc] < v:
                    if self.cursor[v] == self.arcs.start[v]:
                        self.lowest[self.arcs.parent[v]] = self.lowest[arc]
                    elif not self.constrain(arc, v):
                        return False
                self.cursor[v] += 1
        for arc in range(self.ref.shape[0]):
            self.resolve(arc)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def constrain(self, arc: Int, v: Int) -> cython.bint:
        """Put this arc's back arcs on one side, and those they would cross on the other."""
        entry: Int = self.arcs.parent[v]
        ours: Interval = Interval(-1, -1)
        theirs: Interval = Interval(-1, -1)
        side: Int
        while self.height > self.floor[v]:
            self.height -= 1
            side = 2 * self.height + (self.interval(2 * self.height).high < 0)
            if self.interval(side ^ 1).high >= 0:
                return False
            if self.arcs.low[self.interval(side).low] > self.arcs.low[entry]:
                ours = self.above(ours, self.interval(side))
            else:
                self.ref[self.interval(side).low] = self.lowest[entry]
        while self.height:
            side = 2 * self.height - 2
            side += not self.crosses(side, arc)
            if not self.crosses(side, arc):
                break
            if self.crosses(side ^ 1, arc):
                return False
            self.height -= 1
            ours = self.above(ours, self.interval(side ^ 1))
            theirs = self.above(theirs, self.interval(side))
        if ours.high >= 0 or theirs.high >= 0:
            self.push(theirs, ours)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def retreat(self, arc: Int, v: Int) -> cython.void:
        """Come back to v along a tree arc: close the back arcs that end at v."""
        while self.height:
            side: Int = 2 * self.height - 2
            one: Interval = self.interval(side)
            other: Interval = self.interval(side + 1)
            if not (self.ends_at(one, v) and self.ends_at(other, v)):
                self.trim(side, v)
                self.trim(side + 1, v)
                break
            self.height -= 1
            if one.high >= 0:
                self.left[one.low] = True
        if self.arcs.low[arc] < v:  # a tree arc lies on the side of its highest back arc
            high: Int = self.interval(2 * self.height - 1).high
            first_is_higher: cython.bint = high < 0 or self.crosses(2 * self.height - 2, high)
            self.ref[arc] = self.interval(2 * self.height - 2).high if first_is_higher else high

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def trim(self, side: Int, v: Int) -> cython.void:
        kept: Interval = self.interval(side)
        if kept.high < 0:
            return
        while kept.high >= 0 and self.arcs.target[kept.high] == v:
            kept.high = self.ref[kept.high]
        self.stack[2 * side + 1] = kept.high
        if kept.high < 0:
            self.ref[kept.low], self.left[kept.low] = self.interval(side ^ 1).low, True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def resolve(self, arc: Int) -> cython.void:
        """Make the sides along a chain of references absolute. The stack is free by now."""
        length: Int = 0
        while self.ref[arc] >= 0:
            self.stack[length], arc = arc, self.ref[arc]
            length += 1
        while length:
            length -= 1
            arc = self.stack[length]
            self.left[arc] ^= self.left[self.ref[arc]]
            self.ref[arc] = -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def interval(self, side: Int) -> Interval:
        return Interval(self.stack[2 * side], self.stack[2 * side + 1])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def push(self, one: Interval, other: Interval) -> cython.void:
        at: Int = 4 * self.height
        self.stack[at], self.stack[at + 1] = one.low, one.high
        self.stack[at + 2], self.stack[at + 3] = other.low, other.high
        self.height += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def above(self, upper: Interval, lower: Interval) -> Interval:
        """Two intervals as one."""
        if upper.high < 0 or lower.high < 0:
            return lower if upper.high < 0 else upper
        self.ref[upper.low] = lower.high
        return Interval(lower.low, upper.high)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def crosses(self, side: Int, arc: Int) -> cython.bint:
        high: Int = self.interval(side).high
        return high >= 0 and self.arcs.low[high] > self.arcs.low[arc]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def ends_at(self, interval: Interval, v: Int) -> cython.bint:
        return interval.high < 0 or self.arcs.low[interval.low] == v


def _embed(arcs: _Arcs, left: Bytes) -> Array:
    """Search once more, adding each dart to its vertex's ring as it is met.

    Clockwise from the dart to the parent come the left arcs, innermost first, and then the right
    ones. Back arcs arrive on either side of the tree arc that they return from.
    """
    n: Int = len(arcs.parent)
    spare: Int = 2 * len(arcs.dart)  # stands for a root's dart to its parent
    turn_array = np.empty(spare + 1, np.int32)
    turn: Ints = turn_array
    rows: Int[:, ::1] = np.zeros((4, n), np.int32)
    last: Ints = rows[0]  # by vertex: the end of its ring so far
    before: Ints = rows[1]  # the end of its ring before the current arc
    current: Ints = rows[2]
    step: Ints = rows[3]  # down the vertex's arcs for the left, up for the right
    root: Int
    with cython.nogil:
        for root in range(n):
            if arcs.parent[root] >= 0:
                continue
            v: Int = root
            last[root] = turn[spare] = spare
            while True:
                degree: Int = arcs.start[v + 1] - arcs.start[v]
                i: Int = step[v] - degree
                if i == degree and v == root:
                    break
                if i == degree:
                    v = arcs.source[arcs.parent[v]]
                    continue
                step[v] += 1
                arc: Int = arcs.out[arcs.start[v] + max(i, ~i)]
                if left[arc] != (i < 0):
                    continue
                d: Int = arcs.dart[arc]
                w: Int = arcs.target[arc]
                turn[d], turn[last[v]] = turn[last[v]], d
                before[v], current[v], last[v] = last[v], d, d
                if w > v:
                    last[w] = turn[d ^ 1] = d ^ 1
                    v = w
                    continue
                after: Int = before[w] if left[arc] else current[w]
                turn[d ^ 1], turn[after] = turn[after], d ^ 1
                if after == last[w]:
                    last[w] = d ^ 1
            turn[last[root]] = turn[spare]
    return turn_array[:spare]
