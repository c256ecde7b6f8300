"""Exact search in a small connected graph, planar or not.

Some best tree has only connected clusters, so list those that can be built within the width until
two of them leave a third. A biconnected graph has a best carving in which both sides of every cut
are connected (Seymour and Thomas): there, clusters of at most half the vertices are enough.
"""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.reassemble._ctypes import Int, Ints, Long

from reassemble._errors import BudgetError
from reassemble._graphs.graph import Array

MAX_VERTICES = 64  # a cluster is one machine word
MAX_CLUSTERS = 2**21
_LOOKUP_STEPS = cython.declare(Int, 20)  # what a pair costs that gets as far as the hash table


def search(
    weights: Array, width: int, largest: int, budget: int
) -> tuple[list[tuple[int, int]] | None, int]:
    """`weights[u, v]` edges join u and v, no vertex has more than `width`, and no cluster that is
    needed has more than `largest` vertices.

    Returns the steps taken, after the merges if there are any: each as a vertex of either side.
    """
    state: _Search = _Search(weights, width, largest)
    limit: Long = min(budget, 2**62)
    found: cython.bint = False
    a: Int = 0
    while a < state.count and not found:
        if state.steps > limit or state.count == state.members.shape[0]:
            raise BudgetError(
                f"the exact search for alpha <= {width} passed its budget, in a part of "
                f"{len(weights)} vertices that is not planar"
            )
        PyErr_CheckSignals()
        with cython.nogil:
            found = state.pair_with_earlier(a)
        a += 1
    return state.merges() if found else None, state.steps


@cython.final
@cython.cclass
class _Search:
    weights: Int[:, ::1]
    width: Int
    largest: Int
    everything: uint64_t
    members: uint64_t[::1]  # by cluster
    ports: Ints
    size: Ints
    parts: Int[:, ::1]
    count: Int
    slots: Ints  # a hash table of clusters by their members, each plus one
    edges_to: Int[:, ::1]  # from the current cluster to each value of each byte of another
    last: Ints  # the three clusters that make up the graph
    steps: Long

    def __init__(self, weights: Array, width: int, largest: int) -> None:
        n = len(weights)
        self.everything = ~cython.cast(uint64_t, 0) >> 64 - n
        room = min(MAX_CLUSTERS - 1, self.everything) + 1
        self.weights, self.width, self.largest = weights, width, largest
        self.members, self.parts = np.empty(room, np.uint64), np.empty((room, 2), np.int32)
        self.ports, self.size = np.empty((2, room), np.int32)
        self.slots, self.edges_to = np.zeros(2 * room, np.int32), np.zeros((8, 256), np.int32)
        self.last = np.empty(3, np.int32)
        self.count = self.steps = 0
        v: Int
        for v in range(n):
            self.add(cython.cast(uint64_t, 1) << v, weights[v].sum(), 1, -1, -1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pair_with_earlier(self, a: Int) -> cython.bint:
        n: Int = self.weights.shape[0]
        own: uint64_t = self.members[a]
        neighbours: uint64_t = self.tabulate(own)
        members: cython.pointer[uint64_t] = cython.address(self.members[0])
        self.steps += a
        b: Int
        i: Int
        for b in range(a):
            other: uint64_t = members[b]
            if (other & own != 0) | (other & neighbours == 0):
                continue
            ports: Int = self.ports[a] + self.ports[b]
            for i in range(8):
                ports -= 2 * self.edges_to[i, other >> 8 * i & 255]
            if ports > self.width:
                continue
            self.steps += _LOOKUP_STEPS
            size: Int = self.size[a] + self.size[b]
            if size <= self.largest:
                self.add(own | other, ports, size, a, b)
            if n - size <= self.largest:
                rest: Int = self.slots[self.slot(self.everything & ~(own | other))] - 1
                if rest >= 0:
                    self.last[0], self.last[1], self.last[2] = a, b, rest
                    return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def tabulate(self, own: uint64_t) -> uint64_t:
        """Fill `edges_to` for a cluster, and return its neighbours."""
        neighbours: uint64_t = 0
        u: Int
        v: Int
        for v in range(self.weights.shape[0]):
            edges: Int = 0
            for u in range(self.weights.shape[0]):
                edges += self.weights[v, u] * (own >> u & 1)
            neighbours |= cython.cast(uint64_t, edges > 0) << v
            bit: Int = 1 << (v & 7)
            for u in range(bit):
                self.edges_to[v >> 3, bit + u] = self.edges_to[v >> 3, u] + edges
        return neighbours

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, members: uint64_t, ports: Int, size: Int, a: Int, b: Int) -> cython.void:
        slot: Int = self.slot(members)
        new: Int = self.count
        if not self.slots[slot] and new < self.members.shape[0]:
            self.members[new], self.ports[new], self.size[new] = members, ports, size
            self.parts[new, 0], self.parts[new, 1] = a, b
            self.slots[slot] = self.count = new + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def slot(self, members: uint64_t) -> Int:
        mask: Int = self.slots.shape[0] - 1
        slot: Int = members * cython.cast(uint64_t, 0x1E3779B97F4A7C15) >> 40 & mask
        while self.slots[slot] and self.members[self.slots[slot] - 1] != members:
            slot = slot + 1 & mask
        return slot

    def merges(self) -> list[tuple[int, int]]:
        a, b, rest = self.last
        pairs = [(a, rest), (a, b)]
        under = [a, b, rest]
        cluster: Int
        for cluster in under:  # grows as it is read
            if self.size[cluster] > 1:
                pairs.append(tuple(self.parts[cluster]))
                under += self.parts[cluster]
        return [(self.vertex(x), self.vertex(y)) for x, y in reversed(pairs)]

    def vertex(self, cluster: Int) -> int:
        return int(self.members[cluster]).bit_length() - 1
