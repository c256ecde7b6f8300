"""The passes down a tree of table typings: every what-if, and the flow.

A *siding* puts each vertex of a set on the sink's side (0) or the source's (1), and is an index
into a table. A node's *scope* is its own vertex and its boundary:

    bit of the scope    width ... 2   1   0
                        the boundary      the node's vertex

So a table over the boundary lies on the bits `size - 2` of a scope with `size` entries, and a
child's table on the bits `mask[child]`.

Both passes visit parents before children. A node sums its edges and its children's tables over its
scope again, as on the way up, and adds the *message* that its parent left for it. Invariant: the
scope then stands for the whole network, so the scope less one child's table stands for all that is
outside that child. The child's message is made from that.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.flowtype._engines.table import loops
from cython.cimports.flowtype._engines.table.joins import Tables
from cython.cimports.flowtype._engines.table.loops import Cells
from cython.cimports.libc.string import memcpy
from cython.cimports.reassemble.internal import Int, Long, Longs

from flowtype._engines.table.tree import Storage, Tree
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array

_INF = cython.declare(Long, numbers.INF)  # tables stop at this, and sums at twice it: see loops.h
_CELL = cython.declare(Int, 8)  # bytes: the way down has wide cells, and one lane


@cython.cclass
class _Descent(Tables):
    """A pass down, on checkpointed storage, in which each node leaves its children messages."""

    messages: Longs  # laid out as the tables are

    def __init__(self, tree: Tree, storage: Storage, ends: Terminals, capacity: Array) -> None:
        Tables.__init__(self, tree, storage, ends)
        self.messages = np.zeros(storage.size, np.int64)
        self.load(capacity)

    def descend(self) -> None:
        """Stretches share their memory, so each is joined again before its nodes are visited."""
        self.rise()
        last: Int = self.start.shape[0] - 2
        stretch: Int
        node: Int
        for stretch in range(last, -1, -1):
            PyErr_CheckSignals()
            with cython.nogil:
                if stretch < last:
                    self.join_stretch(stretch)
                for node in range(self.start[stretch + 1] - 1, self.start[stretch] - 1, -1):
                    self.visit(node, self.gather(node), 2 << self.width[node])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: Int, scope: Cells, size: Long) -> cython.void:
        """Use the node's message and the sum over its scope."""

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def message(self, node: Int) -> Cells:
        return cython.address(self.messages[self.offset[node]])

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def look_out(self, child: Int, scope: Cells, size: Long, outside: Cells) -> cython.void:
        """The least of the scope, less the child's own table, for each siding of its boundary."""
        inside: Cells = self.table(child)
        y: Long
        for y in range(1 << self.width[child]):
            outside[y] = 2 * _INF
        loops.project(scope, size, outside, self.mask[child])
        for y in range(1 << self.width[child]):
            outside[y] = min(outside[y] - inside[y], _INF)


@cython.final
@cython.cclass
class _WhatIf(_Descent):
    """A node's message is the table of everything outside its cluster."""

    without: Longs  # by dart: the least cut if its capacity is zero
    unbounded: Longs  # and if it has no limit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: Int, scope: Cells, size: Long) -> cython.void:
        loops.add(_CELL, scope, size, self.message(node), size - 2, 1)
        c: Int
        for c in range(self.child_start[node], self.child_start[node + 1]):
            self.look_out(self.children[c], scope, size, self.message(self.children[c]))
        # Minimise the bits out from the highest. Just before a bit goes, four numbers settle its
        # edge: the dart from bit 0 is cut in siding 0b01 alone, and its reverse in 0b10.
        e: Int = self.dart_start[node + 1]
        least = cython.declare(Long[4])  # by the sides of the highest bit and of bit 0
        while e > self.dart_start[node]:
            size //= 2
            if self.linked[node] & size:
                least[0] = least[1] = least[2] = least[3] = 2 * _INF
                loops.project(scope, 2 * size, least, size + 1)
                e -= 1
                self._record(self.darts[e], least[1], min(least[0], least[2], least[3]))
                self._record(self.darts[e] ^ 1, least[2], min(least[0], least[1], least[3]))
            loops.project(scope + size, size, scope, size - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _record(self, dart: Int, crossing: Long, avoiding: Long) -> cython.void:
        """Note a dart's figures, given the least cuts that cross it and that do not."""
        capacity: Long = cython.cast(Cells, self.at(dart))[0]
        self.unbounded[dart] = min(avoiding, _INF)
        self.without[dart] = min(avoiding, crossing - capacity, _INF)


def what_if(tree: Tree, storage: Storage, ends: Terminals, capacity: Array) -> tuple[Array, Array]:
    """By dart: the least cut with its capacity zero, and with it `INF`."""
    arrays = np.empty_like(capacity), np.empty_like(capacity)
    descent: _WhatIf = _WhatIf(tree, storage, ends, capacity)
    descent.without, descent.unbounded = arrays
    descent.descend()
    return arrays


@cython.final
@cython.cclass
class _Routing(_Descent):
    """A node's message is the flow into its cluster at each vertex of its boundary.

    Such flows can be routed if no siding puts more of them on the source's side than the table
    allows: if the *margin*, table - table[0] - flows, is nowhere negative.

    Invariant: a node's message can be routed in its cluster. The node gives each child in turn
    flows that both the child and the rest of the scope can carry, so the invariant passes down.
    """

    flow: Longs  # by edge: the result
    inside: Longs  # scratch, with room for the widest table
    outside: Longs  # likewise

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: Int, scope: Cells, size: Long) -> cython.void:
        inflow: Cells = self.message(node)
        inside: Cells = cython.address(self.inside[0])
        outside: Cells = cython.address(self.outside[0])
        sums: Cells = inside  # of flows, by siding, in whichever scratch is free
        _subset_sums(inflow, self.width[node], sums)
        loops.subtract(scope, size, sums, size - 2)
        c: Int
        bit: Int
        for c in range(self.child_start[node], self.child_start[node + 1]):
            child: Int = self.children[c]
            share: Cells = self.message(child)
            entries: Long = 1 << self.width[child]
            self.look_out(child, scope, size, outside)
            memcpy(inside, self.table(child), _CELL * entries)
            _splice(inside, outside, self.width[child], share)
            if c + 1 < self.child_start[node + 1]:  # the child's flows take its table's place
                sums = outside
                _subset_sums(share, self.width[child], sums)
                memcpy(inside, self.table(child), _CELL * entries)
                loops.subtract(inside, entries, sums, entries - 1)
                loops.subtract(scope, size, inside, self.mask[child])
            share += self.mask[child] & 1  # the node's own vertex is not on its boundary
            for bit in range(self.width[node]):
                if self.mask[child] & (2 << bit):
                    inflow[bit] -= share[0]
                    share += 1
        e: Int = self.dart_start[node]
        for bit in range(self.width[node]):  # what no child takes comes along the node's own edge
            if self.linked[node] & (2 << bit):
                self.flow[self.darts[e] >> 1] = inflow[bit] if self.darts[e] & 1 else -inflow[bit]
                e += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _subset_sums(amounts: Cells, count: Int, sums: Cells) -> cython.void:
    """By siding: the sum of the amounts on the source's side."""
    bit: Int
    x: Long
    sums[0] = 0
    for bit in range(count):
        amount: Long = amounts[bit]
        upper: Cells = sums + (1 << bit)
        for x in range(1 << bit):
            upper[x] = sums[x] + amount


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _splice(inside: Cells, outside: Cells, width: Int, inflow: Cells) -> cython.void:
    """Flows into a cluster that both it and its outside can carry. Uses up the two tables.

    Each bit in turn takes the flow nearest zero in its interval, which is never empty because cuts
    are submodular, and is then minimised out of both tables.
    """
    level: Long = inside[0] + outside[0]  # of a siding with no margin
    bit: Int
    x: Long
    for bit in range(width - 1, -1, -1):
        half: Long = 1 << bit
        most: Long = _INF  # above `level`: how much can go in at this bit, and how much out
        most_back: Long = _INF
        for x in range(half):
            most = min(most, inside[half + x] + outside[x])
            most_back = min(most_back, outside[half + x] + inside[x])
        flow: Long = max(level - most_back, min(0, most - level))
        inflow[bit] = flow
        for x in range(half):
            inside[x] = min(inside[x], inside[half + x] - flow)
            outside[x] = min(outside[x], outside[half + x] + flow)


def route(tree: Tree, storage: Storage, ends: Terminals, capacity: Array) -> Array:
    """The net flow on each edge that uses up every supply and demand.

    There must be such a flow, and all capacities and limits must sum to well below `INF`.
    """
    flow = np.empty(tree.graph.m, np.int64)
    descent: _Routing = _Routing(tree, storage, ends, capacity)
    descent.flow = flow
    descent.inside, descent.outside = np.empty((2, 1 << tree.widest), np.int64)
    descent.descend()
    return flow
