"""Tables with a budget of failures, and the pass down that finds the cuts behind their values.

An entry holds the least cut for 0, 1, ..., budget failures. The pass up is the usual one, with
entries that add by convolution. On the way down, a node knows the siding of its boundary and how
many failures its cluster may have. It picks the side of its own vertex, and deals the failures out
to its edges and its children.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.flowtype._engines.table import loops
from cython.cimports.flowtype._engines.table.joins import Tables
from cython.cimports.flowtype._engines.table.loops import Cells
from cython.cimports.libc.string import memcpy
from cython.cimports.reassemble.internal import Int, Ints, Long, Longs

from flowtype._engines.table.tree import Storage, Tree
from flowtype._engines.terminals import Terminals
from reassemble.internal import Array

_CELL = cython.declare(Int, 8)  # bytes


def worst_sidings(
    tree: Tree, storage: Storage, ends: Terminals, capacities: Array, budget: int
) -> tuple[Array, Array]:
    """For each number of failures: the least cut, and by vertex its side, 1 for the source's."""
    tables: _Budgeted = _Budgeted(tree, storage, ends, budget)
    tables.load(capacities[np.minimum(np.arange(budget + 1), len(capacities) - 1)])
    values = tables.rise()[0].copy()
    tables.descend()
    return values, (np.reshape(tables.siding, (-1, budget + 1)) & 1)[tree.node].T


@cython.final
@cython.cclass
class _Budgeted(Tables):
    """Needs checkpointed storage. All the cuts are traced in one pass, each in its own lane."""

    siding: Ints  # by node and lane: of its scope. Bit 0 is set when the node is visited
    allowed: Ints  # by node and lane: how many failures its cluster may have
    sums: Longs  # scratch: a node's own edges, and then the sum after each of its children

    def __init__(self, tree: Tree, storage: Storage, ends: Terminals, budget: int) -> None:
        Tables.__init__(self, tree, storage, ends, _CELL, budget + 1)
        self.budgeted = True
        by_node = np.zeros((2, len(tree.width), budget + 1), np.int32)
        by_node[1, :] = np.arange(budget + 1)  # right for the top; the others are told
        self.siding, self.allowed = by_node.reshape(2, -1)
        self.sums = np.empty((np.diff(tree.child_start).max() + 1) * (budget + 1), np.int64)

    def descend(self) -> None:
        last: Int = self.start.shape[0] - 2
        stretch: Int
        node: Int
        lane: Int
        for stretch in range(last, -1, -1):
            PyErr_CheckSignals()
            with cython.nogil:
                if stretch < last:  # stretches share their memory
                    self.join_stretch(stretch)
                for node in range(self.start[stretch + 1] - 1, self.start[stretch] - 1, -1):
                    for lane in range(self.lanes):
                        self.visit(node, lane)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: Long, lane: Int) -> cython.void:
        siding: Int = self.siding[node * self.lanes + lane]
        left: Int = self.allowed[node * self.lanes + lane]
        on_source_side: Long = self.add_up(node, siding | 1)[left]
        total: Cells = self.add_up(node, siding)
        if on_source_side < total[left]:
            siding |= 1
            total = self.add_up(node, siding)
        self.siding[node * self.lanes + lane] = siding
        c: Int
        for c in range(self.child_start[node + 1] - 1, self.child_start[node] - 1, -1):
            child: Long = self.children[c]
            index: Int = _extract(siding, self.mask[child])
            entry: Cells = self.table(child) + index * self.lanes
            before: Cells = total - self.lanes
            spent: Int = 0
            while spent < left and before[left - spent] + entry[spent] > total[left]:
                spent += 1
            self.siding[child * self.lanes + lane] = index << 1
            self.allowed[child * self.lanes + lane] = spent
            total, left = before, left - spent

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_up(self, node: Long, siding: Int) -> Cells:
        """One entry of a node's scope, which it returns, with the partial sums before it."""
        total: Cells = cython.address(self.sums[0])
        own: Int = siding & 1
        memcpy(total, self.at(self.sides + 2 * node + own), _CELL * self.lanes)
        e: Int = self.dart_start[node]
        bit: Int
        c: Int
        for bit in range(1, self.width[node] + 1):
            if self.linked[node] >> bit & 1:
                if siding >> bit & 1 != own:
                    dart: Int = self.darts[e] ^ own ^ 1
                    loops.convolve(total, cython.cast(Cells, self.at(dart)), self.lanes)
                e += 1
        for c in range(self.child_start[node], self.child_start[node + 1]):
            child: Int = self.children[c]
            memcpy(total + self.lanes, total, _CELL * self.lanes)
            total += self.lanes
            entry: Cells = self.table(child) + _extract(siding, self.mask[child]) * self.lanes
            loops.convolve(total, entry, self.lanes)
        return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _extract(siding: Int, mask: Int) -> Int:
    """The bits of a siding that the mask has, packed together."""
    packed: Int = 0
    bit: Int = 1
    while mask:
        if siding & mask & -mask:
            packed |= bit
        mask, bit = mask & (mask - 1), bit << 1
    return packed
