"""The maximum flows between all ordered pairs, most of them settled by the flows of others.

A cut that is found for one pair bounds from above every pair that it parts. And a cut between u and
v parts one of them from any w, so flow(u, v) >= min(flow(u, w), flow(w, v)), if flow may pass w.
A pair needs a search only while its two bounds differ.
"""

import cython
import numpy as np
from cython.cimports.flowtype._engines.cuts.pair import PairFlow
from cython.cimports.reassemble.internal import BytesIn, Int, Ints, IntsIn, Long, Longs

from reassemble.internal import Array


@cython.final
@cython.cclass
class GrowingTable:
    """Terminal i sends from the vertex `sources[i]` and receives at `sinks[i]`.

    `table` starts with upper bounds, and ends with the values. Strong terminals should come first.
    """

    flow: PairFlow
    sources: IntsIn
    sinks: IntsIn
    passable: BytesIn
    count: Long
    table: Longs
    least: Longs  # by earlier terminal: a lower bound on its flow with the one being added
    beyond: Ints

    def __init__(
        self, flow: PairFlow, sources: Array, sinks: Array, passable: Array, table: Array
    ) -> None:
        self.flow, self.sources, self.sinks, self.count = flow, sources, sinks, len(sources)
        self.passable, self.table = passable.view(np.uint8), table.reshape(-1)
        self.least, self.beyond = np.empty(self.count, np.int64), np.empty(self.count, np.int32)

    def add(self, new: Int) -> None:
        """Settle the pairs of this terminal with all earlier ones, whose own pairs are settled."""
        with cython.nogil:
            self.settle(new, self.count, 1)
            self.settle(new, 1, self.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def settle(self, new: Int, near: Long, far: Long) -> cython.void:
        """One direction: the pair of `new` and `old` is at `new * near + old * far`."""
        old: Int
        other: Int
        for old in range(new):
            self.least[old] = 0
        for old in range(new):
            at: Long = new * near + old * far
            if self.least[old] >= self.table[at]:
                continue
            source: Int = self.sources[at // self.count]
            value: Long = self.flow.run(source, self.sinks[at % self.count], self.table[at])
            if value < self.table[at]:
                self.share_cut(value)
            for other in range(old + 1, new if self.passable[old] else 0):
                onward: Long = min(value, self.table[old * near + other * far])
                self.least[other] = max(self.least[other], onward)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def share_cut(self, value: Long) -> cython.void:
        size: Int = 0
        i: Int
        j: Int
        for i in range(self.count):
            if not self.flow.on_source_side(self.sinks[i]):
                self.beyond[size] = i
                size += 1
        for i in range(self.count):
            for j in range(size if self.flow.on_source_side(self.sources[i]) else 0):
                at: Long = i * self.count + self.beyond[j]
                self.table[at] = min(self.table[at], value)
