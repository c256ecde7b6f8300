"""The join of table typings, and the pass up a tree that is made of it.

A table holds the least cut inside a cluster for each way of siding its boundary. tree.py says which
bit is which, loops.h how sums saturate, and joins.pxd what each field holds.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.flowtype._engines.table import loops
from cython.cimports.flowtype._engines.table.loops import Cells
from cython.cimports.libc.string import memchr, memcmp, memcpy
from cython.cimports.reassemble.internal import Bytes, Int, IntsIn, Long, Longs, LongsIn

from flowtype._engines.table.tree import Storage, Tree
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array

LANES = loops.TABLE_LANES
_SCOPE = 2**20  # entries at a time, in a join by itself


@cython.cclass
class Tables:
    """The working memory of one solve, in cells of 4 or 8 bytes and with 1 or `LANES` lanes.

    It holds, in entries: a capacity for each dart; what each node pays to be on the sink's side and
    on the source's; the scope of the join in hand; and the tables.
    """

    def __init__(
        self, tree: Tree, storage: Storage, ends: Terminals, cell: int = 8, lanes: int = 1
    ) -> None:
        self.width, self.mask, self.linked = tree.width, tree.mask, tree.linked
        self.child_start, self.children = tree.child_start, tree.children
        self.dart_start, self.darts = tree.dart_start, tree.darts
        self.offset, self.start, self.cell, self.lanes = storage.offset, storage.start, cell, lanes
        self.sides, self.budgeted = len(tree.graph.tail), False
        self.scope = (self.sides + 2 * len(tree.width) + 15) // 16 * 16  # whole cache lines
        self.tables = self.scope + (2 << tree.widest)
        size: Long = (self.tables + storage.size) * cell * lanes
        padded: Bytes = np.zeros(size + 64, np.uint8)
        skip: Int = -cython.cast(cython.size_t, cython.address(padded[0])) & 63  # a cache line
        self.memory = padded[skip : skip + size]
        self.cells = np.frombuffer(padded.base, f"i{cell}", size // cell, skip).reshape(-1, lanes)
        self._charge(tree.node, ends.sources, ends.supply, 0)
        self._charge(tree.node, ends.sinks, ends.demand, 1)

    def _charge(self, node: IntsIn, vertices: IntsIn, limits: LongsIn, side: Int) -> cython.void:
        i: Int
        lane: Int
        for i in range(vertices.shape[0]):
            entry: cython.p_uchar = self.at(self.sides + 2 * node[vertices[i]] + side)
            for lane in range(self.lanes):
                loops.load(self.cell, entry + lane * self.cell, cython.address(limits[i]), 1, 1, 1)

    def at(self, entry: Long) -> cython.p_uchar:
        return cython.address(self.memory[entry * self.cell * self.lanes])

    def table(self, node: Int) -> Cells:
        return cython.cast(Cells, self.at(self.tables + self.offset[node]))

    def gather(self, node: Int) -> Cells:
        """Sum a node's own edges and its children's tables over its scope, grown bit by bit."""
        scope: cython.p_uchar = self.at(self.scope)
        entry: Long = self.cell * self.lanes
        memcpy(scope, self.at(self.sides + 2 * node), 2 * entry)
        c: Int = self.child_start[node]
        e: Int = self.dart_start[node]
        size: Long = 2
        while True:
            while c < self.child_start[node + 1] and self.mask[self.children[c]] < size:
                self.add(scope, size, self.children[c])
                c += 1
            if size >> self.width[node] == 2:
                return cython.cast(Cells, scope)
            if self.linked[node] & size:
                self.widen(scope, size, self.darts[e])
                e += 1
            else:
                memcpy(scope + size * entry, scope, size * entry)
            size *= 2

    def add(self, scope: cython.p_void, size: Long, child: Int) -> cython.void:
        if self.budgeted:
            loops.add_budgeted(scope, size, self.table(child), self.mask[child], self.lanes)
        else:
            loops.add(self.cell, scope, size, self.table(child), self.mask[child], self.lanes)

    def widen(self, scope: cython.p_void, size: Long, dart: Int) -> cython.void:
        if self.budgeted:
            loops.widen_budgeted(scope, size, self.at(dart), self.at(dart ^ 1), self.lanes)
        else:
            loops.widen(self.cell, scope, size, self.at(dart), self.at(dart ^ 1), self.lanes)

    def join(self, node: Int, table: Cells) -> cython.void:
        loops.halve(self.cell, self.gather(node), 2 << self.width[node], table, self.lanes)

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
class TableSession(Tables):
    """Tables that follow edits. Needs checkpointed storage."""

    parent: IntsIn  # by node but the top
    stretch: IntsIn  # by node
    stale: Bytes  # by stretch
    lowest: Int  # no stretch below this is stale
    fresh: Longs  # a table joined anew, to compare with the kept one
    node: IntsIn  # by vertex
    tail: IntsIn  # by dart

    def __init__(self, tree: Tree, storage: Storage, ends: Terminals) -> None:
        Tables.__init__(self, tree, storage, ends)
        lengths = np.diff(storage.start)
        self.node, self.tail, self.parent = tree.node, tree.graph.tail, tree.parent
        self.stale = np.ones(len(lengths), np.uint8)
        self.stretch = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        self.fresh = np.empty(1 << tree.widest, np.int64)

    def set_capacity(self, dart: int, capacity: int) -> None:
        self.cells[dart, 0] = capacity
        owner: Int = min(self.node[self.tail[dart]], self.node[self.tail[dart ^ 1]])
        stretch: Int = self.stretch[owner]
        self.stale[stretch], self.lowest = True, min(self.lowest, stretch)

    def value(self) -> int:
        while self.lowest < self.stale.shape[0]:
            PyErr_CheckSignals()
            with cython.nogil:
                self._refresh(1 << 24)  # some hundredths of a second between looks at Ctrl-C
        return self.table(self.parent.shape[0])[0]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _refresh(self, entries: Long) -> cython.void:
        """Redo stale stretches, for about this many entries. A change makes the parent's stale."""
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


def join_tables(left: Array, right: Array) -> Array:
    """One join by itself: `[b, a]` is the least `left[a, x] + right[b, x]`. Sizes are 2^k."""
    kept: Long = len(left) * len(right)
    step: Long = min(left.shape[1], max(1, _SCOPE // kept))
    best = np.full(kept, INF, np.int64)
    first: Long
    for first in range(0, left.shape[1], step):
        PyErr_CheckSignals()
        size: Long = kept * step
        scope: Longs = np.zeros(size, np.int64)
        low: Long = len(left) * step
        for part, mask in (left, low - 1), (right, size - low + step - 1):
            table: LongsIn = part[:, first : first + step].ravel()
            loops.add(8, cython.address(scope[0]), size, cython.address(table[0]), mask, 1)
        while size > kept:
            half: Longs = np.empty(size // 2, np.int64)
            loops.halve(8, cython.address(scope[0]), size, cython.address(half[0]), 1)
            scope, size = half, size // 2
        np.minimum(best, scope, out=best)
    return best.reshape(len(right), len(left))
