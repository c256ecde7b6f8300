"""The pass up the tree: each front's typing from its children's.

In the plane a cut is a closed walk in the dual. Crossing a dart from left to right costs its
capacity, and *winds* once if the dart is on a fixed path from source to sink. A minimum cut is the
shortest closed walk that winds once. A cluster's typing is the shortest walk through it between any
two faces of its border, for each winding.

The path meets each cluster in one piece, and faces are eliminated in the order of the zip. So every
stage is a disk, in which a simple walk winds -1, 0 or 1 times, and no other winding need be kept.

With a *budget* of failures, a typing also tells walks apart by how many free edges they may take.
"""

from functools import lru_cache, partial

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.flowtype._engines.matrix.minplus import (
    Walks,
    mp_absorb,
    mp_eliminate,
    mp_get,
    mp_get_spending,
    mp_lower_spending,
    mp_new,
    mp_relax,
)
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.reassemble.internal import Int, Ints, Long

from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Fronts, threads

# What becomes of a front's matrix once its parent has read it.
DROP, KEEP_TYPING, KEEP_WHOLE = 0, 1, 2
_KEEP_TYPING = cython.declare(Int, KEEP_TYPING)

FEW_ROWS = cython.declare(Int, 26)  # below this size, skipping the rows of no use saves nothing
BLOCKED = cython.declare(Int, 80)  # the size from which pivots are taken a block at a time
LARGE = cython.declare(Int, 384)  # and from which the blocks are longer, and shared between cores
_POLL = cython.declare(Int, 2047)  # a mask: most fronts take microseconds, and a poll needs the GIL
_POLL_BUDGETED = cython.declare(Int, 63)  # with a budget, they take tens of times as long


@lru_cache(maxsize=8)
def _counting(count: int) -> Array:
    return np.arange(count, dtype=np.int32)


@cython.cclass
class Joins:
    """The typings of one solve.

    joins.pxd describes each field. Separate subtrees may be run from separate threads.
    """

    def __init__(
        self,
        fronts: Fronts,
        length: Array,
        winding: Array,
        keep: Array,
        infinity: int,
        budget: int = 0,
    ) -> None:
        self.slot_start, self.slots = fronts.slot_start, fronts.slots
        self.kept, self.place = fronts.kept, fronts.place
        self.edge_start, self.edges, self.sides = fronts.edge_start, fronts.edges, fronts.sides
        self.child_start, self.children = fronts.child_start, fronts.children
        self.parent, self.roots = fronts.parent, fronts.roots
        self.same = _counting(fronts.width + 1)
        self.length, self.winding, self.keep = length.ravel(), winding, keep
        self.infinity, self.budget = infinity, budget
        self.rows = 1 if length.ndim == 1 else len(length)
        count: Int = self.kept.shape[0]
        if budget:
            self.closed = np.full(count * (budget + 1), infinity, np.int64)
            self.through = np.zeros(count * (budget + 1), np.int32)
        self.stopped = self.shared = False
        self.walks = cython.cast(cython.pointer[Walks], calloc(count + 1, cython.sizeof(Walks)))
        if not self.walks:
            raise MemoryError
        self.count = count

    def __dealloc__(self) -> None:
        f: Int
        for f in range(self.count + 1 if self.walks else 0):  # the last is scratch
            free(self.walks[f])
        free(self.walks)

    def run(self, first: Int, last: Int) -> None:
        """Join the fronts first..last - 1, whose children must be among them or done."""
        f: Int
        with cython.nogil:
            for f in range(first, last):
                self.join(f)
                if f & _POLL == _POLL or (self.budget and f & _POLL_BUDGETED == 0):
                    self.poll()

    def redo(self, f: Int) -> bool:
        """Join one kept front again. Returns whether its typing changed."""
        old: Walks = self.walks[f]
        try:
            with cython.nogil:
                self.join(f)
            return not _equal(old, self.walks[f])
        finally:
            if self.walks[f] != old:
                free(old)

    def closed_walk(self, root: Int, slot: Int) -> int:
        """Join a root with this slot left to the last. Returns the shortest walk back to it."""
        gathered: Walks = self.gather(root)
        self.walks[self.count] = gathered
        place: Ints = np.arange(gathered.size, dtype=np.int32)
        place[0], place[slot] = slot, 0
        with cython.nogil:
            self.walks[root] = self.blank(gathered.size, 0)
            mp_absorb(self.walks[root], gathered, cython.address(place[0]), gathered.size)
            self.eliminate(self.walks[root], 1)
        return mp_get(self.walks[root], 0, 0, 0)

    def stop(self) -> None:
        """End the runs in all threads, at their next poll."""
        self.stopped = True

    def best(self) -> int:
        """Once all fronts are joined: the minimum cut, or `infinity`."""
        best: Long = self.infinity
        i: Int
        for i in range(self.roots.shape[0]):
            best = min(best, self.walks[self.roots[i]].best)
        return best

    def outgrown(self) -> bool:
        """Whether the minimum cut has saturated, and wider cells might hold it."""
        return self.infinity < INF and self.best() == self.infinity

    def join(self, f: Int) -> cython.int:
        m: Walks = self.gather(f)
        i: Int
        for i in range(self.child_start[f], self.child_start[f + 1]):
            if not self.keep[self.children[i]]:
                self.release(self.children[i])
        self.walks[f] = m
        self.eliminate(m, self.kept[f])
        if self.budget:
            self.note_cuts(m, f)
        if self.keep[f] == _KEEP_TYPING:
            self.trim(cython.address(self.walks[f]), self.kept[f])
        return 0

    def gather(self, f: Int) -> Walks:
        """Lay the children's typings and the front's own edges together, in a new matrix."""
        reach: Int = 0
        i: Int
        for i in range(self.child_start[f], self.child_start[f + 1]):
            reach |= self.walks[self.children[i]].reach
        if self.winding.shape[0] and not reach:
            for i in range(self.edge_start[f], self.edge_start[f + 1]):
                reach |= self.winding[self.edges[i]] & 1
        m: Walks = self.blank(self.slot_start[f + 1] - self.slot_start[f], reach)
        for i in range(self.child_start[f], self.child_start[f + 1]):
            child: Int = self.children[i]
            if self.kept[child]:
                place = cython.address(self.place[self.slot_start[child]])
                mp_absorb(m, self.walks[child], place, self.kept[child])
            m.best = min(m.best, self.walks[child].best)
        self.add_edges(m, f, -1)
        return m

    def add_edges(self, m: Walks, f: Int, omitted: Int) -> cython.void:
        spent: Int
        i: Int
        for spent in range(self.budget + 1):
            length: cython.pointer[cython.const[Long]] = self.lengths(spent)
            for i in range(self.edge_start[f], self.edge_start[f + 1]):
                e: Int = self.edges[i]
                w: Int = self.winding[e] if self.winding.shape[0] else 0
                left: Int = self.sides[2 * i]
                right: Int = self.sides[2 * i + 1]
                if e != omitted:
                    mp_lower_spending(m, spent, w, left, right, length[2 * e])
                    mp_lower_spending(m, spent, -w, right, left, length[2 * e + 1])

    def lengths(self, spent: Int) -> cython.pointer[cython.const[Long]]:
        """By dart: the cost of crossing it, if that many of its edges fail."""
        if not self.length.shape[0]:
            return cython.NULL
        row: Long = min(spent, self.rows - 1)
        return cython.address(self.length[row * 2 * self.edges.shape[0]])

    def note_cuts(self, m: Walks, f: Int) -> cython.void:
        spent: Int
        v: Int
        for spent in range(self.budget + 1 if m.reach else 0):
            at: Long = cython.cast(Long, f) * (self.budget + 1) + spent
            for v in range(self.kept[f], m.size):
                if mp_get_spending(m, spent, 1, v, v) < self.closed[at]:
                    self.closed[at], self.through[at] = mp_get_spending(m, spent, 1, v, v), v

    def eliminate(self, m: Walks, kept: Int) -> cython.int:
        """Eliminate the slots from the last down to `kept`, noting the cut through each.

        A slot's row and column stay behind, for the passes down the tree.
        """
        high: Int = m.size
        v: Int
        while high > kept:
            if high < (FEW_ROWS if m.reach else BLOCKED) and m.reach <= 1 and not self.budget:
                mp_eliminate(m, kept, high)
                break
            block: Int = 64 if high >= LARGE else 16  # whole cache lines of narrow cells
            low: Int = max(kept, (high - 1) & -block) if high >= BLOCKED else kept
            if m.reach and high >= FEW_ROWS and high < BLOCKED:
                low = max(kept, FEW_ROWS - 1)
            rest: Int = low if high >= BLOCKED else 0  # rows that wait for the whole block
            for v in range(high - 1, low - 1, -1):
                if m.reach:
                    m.best = min(m.best, mp_get(m, 1, v, v))
                mp_relax(m, v, v + 1, rest, v, 0, v)
            if high >= (BLOCKED if self.budget else LARGE):
                self.poll()
            if high >= LARGE and self.shared:
                at: cython.size_t = cython.cast(cython.size_t, m)
                with cython.gil:  # a Python variable here would make every call take the GIL
                    threads.share_range(partial(_update_rows, at, low, high), rest, 64)
            elif rest:
                _update(m, low, high, 0, rest)
            high = low
        return 0

    def trim(self, m: cython.pointer[Walks], kept: Int) -> cython.int:
        """Replace a matrix by its typing: the walks among the first `kept` slots."""
        typing: Walks = self.blank(kept, m[0].reach)
        mp_absorb(typing, m[0], cython.address(self.same[0]), kept)
        free(m[0])
        m[0] = typing
        return 0

    def release(self, f: Int) -> cython.void:
        free(self.walks[f])
        self.walks[f] = cython.NULL

    def blank(self, size: Int, reach: Int) -> Walks:
        m: Walks = mp_new(size, reach, self.budget, self.infinity)
        if not m:
            with cython.gil:
                raise MemoryError
        return m

    def poll(self) -> cython.int:
        """Let Ctrl-C through."""
        with cython.gil:
            PyErr_CheckSignals()
            if self.stopped:
                raise InterruptedError
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _update(m: Walks, low: Int, high: Int, first: Int, last: Int) -> cython.void:
    """Apply the pivots low..high - 1, whose own rows are done, to the rows first..last - 1."""
    row: Int
    v: Int
    for row in range(first, last, 32):  # few enough rows to stay in the cache for both steps
        end: Int = min(row + 32, last)
        for v in range(high - 1, low, -1):
            mp_relax(m, v, v + 1, row, end, low, v)
        mp_relax(m, low, high, row, end, 0, low)


def _update_rows(address: cython.size_t, low: Int, high: Int, first: Int, last: Int) -> None:
    with cython.nogil:
        _update(cython.cast(Walks, address), low, high, first, last)


@cython.cfunc
@cython.exceptval(check=False)
def _equal(a: Walks, b: Walks) -> cython.bint:
    w: Int
    i: Int
    j: Int
    for w in range(-a.reach, a.reach + 1):
        for i in range(a.size):
            for j in range(a.size):
                if mp_get(a, w, i, j) != mp_get(b, w, i, j):
                    return False
    return a.best == b.best
