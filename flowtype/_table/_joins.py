"""The join of table typings, and the passes up and down a tree that are made of it.

A table holds the least cut inside a cluster for each way of siding its boundary. `_tree` says which
bit is which, and `_loops.h` how sums saturate.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.flowtype._table import _loops as loops
from cython.cimports.flowtype._table._loops import Cells
from cython.cimports.libc.string import memchr, memcmp, memcpy
from cython.cimports.reassemble._ctypes import Bytes, Int, IntsIn, Long, Longs, LongsIn

from flowtype import _numbers
from flowtype._engine import Terminals
from flowtype._table._tree import Storage, Tree
from reassemble._graph import Array

LANES = loops.TABLE_LANES
_INF = cython.declare(Long, _numbers.INF)


@cython.cclass
class Tables:
    """The working memory of one solve, in cells of 4 or 8 bytes and with 1 or `LANES` lanes.

    It holds, in entries: a capacity for each dart; what each node pays to be on the sink's side and
    on the source's; the scope of the join in hand; and the tables.
    """

    width: IntsIn
    mask: IntsIn
    child_start: IntsIn
    children: IntsIn
    linked: IntsIn
    dart_start: IntsIn
    darts: IntsIn
    offset: LongsIn
    start: IntsIn
    cell: Int
    lanes: Int
    memory: Bytes
    cells: object  # the same, as a row of lanes for each entry
    sides: Long
    scope: Long
    tables: Long

    def __init__(
        self, tree: Tree, storage: Storage, ends: Terminals, cell: int = 8, lanes: int = 1
    ) -> None:
        self.width, self.mask, self.linked = tree.width, tree.mask, tree.linked
        self.child_start, self.children = tree.child_start, tree.children
        self.dart_start, self.darts = tree.dart_start, tree.darts
        self.offset, self.start, self.cell, self.lanes = storage.offset, storage.start, cell, lanes
        self.sides = len(tree.graph.tail)
        self.scope = (self.sides + 2 * len(tree.width) + 15) // 16 * 16
        self.tables = self.scope + (2 << tree.widest)
        size: Long = (self.tables + storage.size) * cell * lanes
        padded: Bytes = np.zeros(size + 64, np.uint8)
        skip: Int = -cython.cast(cython.size_t, cython.address(padded[0])) & 63  # a cache line
        self.memory = padded[skip : skip + size]
        self.cells = np.frombuffer(padded.base, f"i{cell}", size // cell, skip).reshape(-1, lanes)
        self._charge(tree.node, ends.sources, ends.supply, 0)
        self._charge(tree.node, ends.sinks, ends.demand, 1)

    @cython.cfunc
    def _charge(self, node: IntsIn, vertices: IntsIn, limits: LongsIn, side: Int) -> cython.void:
        i: Int
        lane: Int
        for i in range(vertices.shape[0]):
            entry: cython.p_uchar = self.at(self.sides + 2 * node[vertices[i]] + side)
            for lane in range(self.lanes):
                loops.load(self.cell, entry + lane * self.cell, cython.address(limits[i]), 1, 1, 1)

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def at(self, entry: Long) -> cython.p_uchar:
        return cython.address(self.memory[entry * self.cell * self.lanes])

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def table(self, node: Int) -> Cells:
        return cython.cast(Cells, self.at(self.tables + self.offset[node]))

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def gather(self, node: Int) -> Cells:
        """Sum a node's own edges and its children's tables over its scope, growing it bit by bit."""
        scope: cython.p_uchar = self.at(self.scope)
        entry: Long = self.cell * self.lanes
        memcpy(scope, self.at(self.sides + 2 * node), 2 * entry)
        c: Int = self.child_start[node]
        e: Int = self.dart_start[node]
        size: Long = 2
        while True:
            while c < self.child_start[node + 1] and self.mask[self.children[c]] < size:
                child: Int = self.children[c]
                loops.add(self.cell, scope, size, self.table(child), self.mask[child], self.lanes)
                c += 1
            if size >> self.width[node] == 2:
                return cython.cast(Cells, scope)
            if self.linked[node] & size:
                d: Int = self.darts[e]
                loops.widen(self.cell, scope, size, self.at(d), self.at(d ^ 1), self.lanes)
                e += 1
            else:
                memcpy(scope + size * entry, scope, size * entry)
            size *= 2

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def join(self, node: Int, table: Cells) -> cython.void:
        loops.halve(self.cell, self.gather(node), 2 << self.width[node], table, self.lanes)

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def join_stretch(self, stretch: Int) -> cython.void:
        node: Int
        for node in range(self.start[stretch], self.start[stretch + 1]):
            self.join(node, self.table(node))

    def load(self, capacities: Array) -> None:
        """Take one row of capacities, or up to one for each lane."""
        flat: LongsIn = capacities.ravel()
        if self.sides:
            rows: Long = flat.shape[0] // self.sides
            with cython.nogil:
                loops.load(
                    self.cell, self.at(0), cython.address(flat[0]), self.sides, rows, self.lanes
                )

    def rise(self) -> Array:
        """The pass up. Returns a view of the top's table, with a column for each lane."""
        stretch: Int
        for stretch in range(self.start.shape[0] - 1):
            PyErr_CheckSignals()
            with cython.nogil:
                self.join_stretch(stretch)
        return self.top()

    def top(self) -> Array:
        node: Int = self.width.shape[0] - 1
        first: Long = self.tables + self.offset[node]
        return self.cells[first : first + (1 << self.width[node])]


@cython.cclass
class Live(Tables):
    """Tables that follow edits. Needs checkpointed storage."""

    parent: IntsIn
    stretch: IntsIn  # by node
    stale: Bytes  # by stretch
    lowest: Int  # no stretch below this is stale
    fresh: Longs
    tree: object

    def __init__(self, tree: Tree, storage: Storage, ends: Terminals) -> None:
        Tables.__init__(self, tree, storage, ends)
        lengths = np.diff(storage.start)
        self.tree, self.parent, self.stale = tree, tree.parent, np.ones(len(lengths), np.uint8)
        self.stretch = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        self.fresh = np.empty(1 << tree.widest, np.int64)

    def set_capacity(self, dart: int, capacity: int) -> None:
        node, tail = self.tree.node, self.tree.graph.tail
        owner: Int = min(node[tail[dart]], node[tail[dart ^ 1]])
        stretch: Int = self.stretch[owner]
        self.cells[dart, 0] = capacity
        self.stale[stretch], self.lowest = True, min(self.lowest, stretch)

    def value(self) -> int:
        while self.lowest < self.stale.shape[0]:
            PyErr_CheckSignals()
            with cython.nogil:
                self._refresh(1 << 24)
        return self.table(self.parent.shape[0])[0]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _refresh(self, entries: Long) -> cython.void:
        """Redo stale stretches, for about this many entries. A changed table makes the next stale."""
        stale: cython.p_uchar = cython.address(self.stale[0])
        fresh: Cells = cython.address(self.fresh[0])
        node: Int
        while entries > 0:
            found: cython.p_void = memchr(stale + self.lowest, 1, self.stale.shape[0] - self.lowest)
            if not found:
                self.lowest = self.stale.shape[0]
                return
            self.lowest = cython.cast(cython.p_uchar, found) - stale
            for node in range(self.start[self.lowest], self.start[self.lowest + 1]):
                size: Long = cython.cast(Long, 8) << self.width[node]
                entries -= size // 8
                self.join(node, fresh)
                if memcmp(self.table(node), fresh, size):
                    memcpy(self.table(node), fresh, size)
                    if node < self.parent.shape[0]:
                        self.stale[self.stretch[self.parent[node]]] = True
            self.stale[self.lowest] = False


@cython.cclass
class _Descent(Tables):
    """A pass down, in which each node leaves a message for each child. Needs checkpointed storage."""

    messages: Longs  # laid out as the tables are

    def __init__(self, tree: Tree, storage: Storage, ends: Terminals, capacity: Array) -> None:
        Tables.__init__(self, tree, storage, ends)
        self.messages = np.zeros(storage.size, np.int64)
        self.load(capacity)

    def descend(self) -> None:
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

    without: Longs
    unbounded: Longs

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: Int, scope: Cells, size: Long) -> cython.void:
        loops.add(8, scope, size, self.message(node), size - 2, 1)
        c: Int
        for c in range(self.child_start[node], self.child_start[node + 1]):
            self.look_out(self.children[c], scope, size, self.message(self.children[c]))
        e: Int = self.dart_start[node + 1]
        least = cython.declare(Long[4])  # by the sides of the highest bit and of bit 0
        x: Long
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
    allows: if the *slack*, table - table[0] - flows, is nowhere negative.
    """

    flow: Longs
    inside: Longs
    outside: Longs

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: Int, scope: Cells, size: Long) -> cython.void:
        inflow: Cells = self.message(node)
        inside: Cells = cython.address(self.inside[0])
        outside: Cells = cython.address(self.outside[0])
        _subset_sums(inflow, self.width[node], inside)
        loops.subtract(scope, size, inside, size - 2)
        c: Int
        bit: Int
        for c in range(self.child_start[node], self.child_start[node + 1]):
            child: Int = self.children[c]
            share: Cells = self.message(child)
            entries: Long = 1 << self.width[child]
            self.look_out(child, scope, size, outside)
            memcpy(inside, self.table(child), 8 * entries)
            _splice(inside, outside, self.width[child], share)
            if c + 1 < self.child_start[node + 1]:  # the child's flows take its table's place
                _subset_sums(share, self.width[child], outside)
                memcpy(inside, self.table(child), 8 * entries)
                loops.subtract(inside, entries, outside, entries - 1)
                loops.subtract(scope, size, inside, self.mask[child])
            share += self.mask[child] & 1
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
    level: Long = inside[0] + outside[0]  # of a siding with no slack
    bit: Int
    x: Long
    for bit in range(width - 1, -1, -1):
        half: Long = 1 << bit
        most: Long = _INF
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


def join_tables(parts: list[tuple[Array, int]], bits: int, hidden: int) -> Array:
    """One join by itself: add tables over their masks of `bits` bits, and hide the lowest bits."""
    array = np.zeros(1 << bits, np.int64)
    scope: Longs = array
    table: LongsIn
    for table, mask in parts:
        loops.add(8, cython.address(scope[0]), len(scope), cython.address(table[0]), mask, 1)
    return np.minimum(array.reshape(-1, 1 << hidden).min(axis=1), _INF)
