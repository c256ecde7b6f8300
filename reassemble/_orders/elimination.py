"""Elimination orders, for graphs that need not be planar.

To eliminate a vertex is to take it out and make its neighbours a clique. Those neighbours are the
*boundary* of the cluster that the vertex completes, and the largest boundary is the order's width.
"""

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Bytes, Int, Ints, IntsIn, Long

from reassemble._graphs.graph import Array, Graph, group, nearest, simplify
from reassemble._graphs.unions import timed_unions

_NEVER = cython.declare(Int, 2**31 - 1)
_GOLDEN = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)  # 2^64 over the golden ratio


def greedy_order(
    graph: Graph,
    width: int,
    entries: int,
    kept: int = 0,
    *,
    by_fill: bool = False,
    seeds: Array | None = None,
) -> Array | None:
    """Always eliminate a vertex of least degree, or `by_fill` one that adds the fewest edges.

    With `seeds`, sweep: choose among the seeds and the fronts that spread from them, which suits
    long thin graphs. The last `kept` vertices stay, and are left out of the order.

    None if a boundary would pass `width`, or the sum of 2^boundary would pass `entries`. Takes
    O(m + n width^2) expected time whatever the degrees, and `by_fill` about `width` times that.
    """
    if graph.m > (width + kept) * graph.n:
        return None
    greedy: _Greedy = _Greedy(graph, width, entries, kept, by_fill, seeds)
    while greedy.done < len(greedy.order):
        greedy.graph.reserve(width * width)
        with cython.nogil:
            stuck: cython.bint = not greedy.advance()
        if stuck:
            return None
    return np.asarray(greedy.order)


@cython.final
@cython.cclass
class _Fill:
    """A graph that gains and loses edges, each in constant expected time."""

    degree: Ints
    first: Ints  # by vertex: the head of its list of darts; lists end with -1
    tail: Ints
    after: Ints
    before: Ints
    bucket: Ints  # a hash table of edges, each named by its even dart
    chain: Ints  # by edge: the next in its bucket, or the next unused one
    unused: Int
    room: Int

    def __init__(self, graph: Graph) -> None:
        self.degree, self.first = np.zeros(graph.n, np.int32), np.full(graph.n, -1, np.int32)
        self.bucket = np.full(2 << graph.m.bit_length(), -1, np.int32)
        self.tail = self.after = self.before = self.chain = np.empty(0, np.int32)
        self.reserve(graph.m + 1024)
        tail: IntsIn = graph.tail
        e: Int
        with cython.nogil:
            for e in range(tail.shape[0] // 2):
                self.add(tail[2 * e], tail[2 * e + 1])

    @cython.cfunc
    def reserve(self, room: Int) -> cython.void:
        if self.room >= room:
            return
        old: Int = len(self.chain)
        more: Int = max(room, old // 2)
        darts = np.empty(2 * more, np.int32)
        self.tail = np.concatenate([self.tail, darts])
        self.after = np.concatenate([self.after, darts])
        self.before = np.concatenate([self.before, darts])
        following = np.arange(2 * old + 2, 2 * (old + more) + 2, 2, dtype=np.int32)
        self.chain = np.concatenate([self.chain, following])
        self.chain[old + more - 1], self.unused = self.unused, 2 * old
        self.room += more

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _slot(self, u: Int, v: Int) -> Int:
        # Only the difference is scrambled, so that a regular graph walks the table in order.
        gap: Long = max(u, v) - min(u, v)
        return (min(u, v) + (gap * _GOLDEN >> 33)) & (self.bucket.shape[0] - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has(self, u: Int, v: Int) -> cython.bint:
        d: Int = self.bucket[self._slot(u, v)]
        while d >= 0 and (self.tail[d] != min(u, v) or self.tail[d + 1] != max(u, v)):
            d = self.chain[d >> 1]
        return d >= 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, u: Int, v: Int) -> cython.void:
        even: Int = self.unused
        slot: Int = self._slot(u, v)
        self.unused, self.room = self.chain[even >> 1], self.room - 1
        self.chain[even >> 1], self.bucket[slot] = self.bucket[slot], even
        self.tail[even], self.tail[even + 1] = min(u, v), max(u, v)
        d: Int
        for d in range(even, even + 2):
            end: Int = self.tail[d]
            self.before[d], self.after[d] = -1, self.first[end]
            if self.first[end] >= 0:
                self.before[self.first[end]] = d
            self.first[end] = d
            self.degree[end] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def remove(self, even: Int) -> cython.void:
        slot: Int = self._slot(self.tail[even], self.tail[even + 1])
        link: cython.pointer[Int] = cython.address(self.bucket[slot])
        while link[0] != even:
            link = cython.address(self.chain[link[0] >> 1])
        link[0] = self.chain[even >> 1]
        self.chain[even >> 1], self.unused, self.room = self.unused, even, self.room + 1
        d: Int
        for d in range(even, even + 2):
            if self.after[d] >= 0:
                self.before[self.after[d]] = self.before[d]
            if self.before[d] >= 0:
                self.after[self.before[d]] = self.after[d]
            else:
                self.first[self.tail[d]] = self.after[d]
            self.degree[self.tail[d]] -= 1


@cython.final
@cython.cclass
class _Greedy:
    graph: _Fill
    order: Ints
    done: Int
    width: Int
    entries: Long  # how many more are allowed
    by_fill: cython.bint
    reached: Ints  # by vertex: when a front came to it
    clique: Ints  # by vertex: the last clique that it joined
    boundary: Ints
    # The queue: a ring of vertices for each key, hung on the item len(order) + key.
    after: Ints
    before: Ints
    lowest: Int

    def __init__(
        self, graph: Graph, width: int, entries: int, kept: int, by_fill: bool, seeds: Array | None
    ) -> None:
        self.graph, self.width, self.entries, self.by_fill = _Fill(graph), width, entries, by_fill
        self.order, self.boundary = np.empty(graph.n - kept, np.int32), np.empty(width, np.int32)
        reached = np.full(graph.n, _NEVER, np.int32)
        reached[slice(None) if seeds is None else seeds] = 0
        self.reached = reached
        self.clique = np.arange(graph.n, dtype=np.int32)
        items: Int = len(self.order) + (width + 1) ** 2
        self.after, self.before = np.arange(items, dtype=np.int32), np.arange(items, dtype=np.int32)
        self.lowest = items
        v: Int
        with cython.nogil:
            for v in range(self.order.shape[0] - 1, -1, -1):
                self._queue(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def advance(self) -> cython.bint:
        """Go on for a while, so that Ctrl-C is heard. False if the limits cannot be met."""
        stop: Int = min(self.order.shape[0], self.done + 20_000)
        while self.done < stop and self.graph.room >= self.width * self.width:
            while self.lowest < self.after.shape[0] and self.after[self.lowest] == self.lowest:
                self.lowest += 1
            if self.lowest == self.after.shape[0] or self.entries < 0:
                return False
            self._eliminate(self.after[self.lowest])
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _eliminate(self, v: Int) -> cython.void:
        size: Int = self.graph.degree[v]
        self._unqueue(v)
        self.order[self.done] = v
        self.done += 1
        self.entries -= cython.cast(Long, 1) << size
        i: Int
        j: Int
        for i in range(size):  # sort the boundary, newest first
            u: Int = self.graph.tail[self.graph.first[v] ^ 1]
            self.graph.remove(self.graph.first[v] & ~1)
            if self.reached[v] != _NEVER or size > 2:
                self.reached[u] = min(self.reached[u], self.done)
            j = i
            while j > 0 and self.reached[self.boundary[j - 1]] < self.reached[u]:
                self.boundary[j] = self.boundary[j - 1]
                j -= 1
            self.boundary[j] = u
        for i in range(size):
            for j in range(i):
                if not self._adjacent(self.boundary[i], self.boundary[j]):
                    self.graph.add(self.boundary[i], self.boundary[j])
        for i in range(size):
            self.clique[self.boundary[i]] = v
        for i in range(size):  # ties go to the last one queued: the oldest, so fronts stay compact
            if self.boundary[i] < self.order.shape[0]:
                self._unqueue(self.boundary[i])
                self._queue(self.boundary[i])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _adjacent(self, u: Int, v: Int) -> cython.bint:
        return self.clique[u] == self.clique[v] or self.graph.has(u, v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill(self, v: Int) -> Int:
        missing: Int = 0
        d: Int = self.graph.first[v]
        while d >= 0:
            other: Int = self.graph.after[d]
            while other >= 0:
                missing += not self._adjacent(self.graph.tail[d ^ 1], self.graph.tail[other ^ 1])
                other = self.graph.after[other]
            d = self.graph.after[d]
        return missing

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _queue(self, v: Int) -> cython.void:
        key: Int = self.graph.degree[v]
        if key > self.width:
            return
        if self.by_fill:
            key += 2 * self._fill(v)
        elif key > 2 and self.reached[v] == _NEVER:
            key += self.width
        ring: Int = self.order.shape[0] + key
        self.before[v], self.after[v] = ring, self.after[ring]
        self.before[self.after[ring]] = v
        self.after[ring] = v
        self.lowest = min(self.lowest, ring)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unqueue(self, v: Int) -> cython.void:
        self.after[self.before[v]] = self.after[v]
        self.before[self.after[v]] = self.before[v]
        self.after[v] = self.before[v] = v


def far_ends(graph: Graph, hub: Int) -> Array:
    """Two vertices far apart in each piece that is left without those of degree above `hub`."""
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    visits: Bytes = np.where(np.diff(start) > hub, 3, 0).astype(np.uint8)
    is_end: Bytes = np.zeros(graph.n, np.uint8)
    queue: Ints = np.empty(graph.n, np.int32)
    v: Int
    sweep: Int
    i: Int
    with cython.nogil:
        for v in range(queue.shape[0]):
            queue[0] = v
            for sweep in range(1, 3 if visits[v] == 0 else 0):
                visits[queue[0]] = sweep
                done: Int = 0
                found: Int = 1
                while done < found:
                    for i in range(start[queue[done]], start[queue[done] + 1]):
                        u: Int = tail[darts[i] ^ 1]
                        if visits[u] < sweep:
                            visits[u], queue[found] = sweep, u
                            found += 1
                    done += 1
                queue[0] = queue[found - 1]
                is_end[queue[0]] = True
    return np.flatnonzero(is_end)


def coarsened(graph: Graph, parts: Int) -> Graph:
    """A minor: each vertex is contracted into the nearest of `parts` scattered ones."""
    seeds = np.random.default_rng(0).choice(graph.n, parts, replace=False)
    part = nearest(graph, seeds)[0] + 1  # 0 is for the pieces that have none of them
    return simplify(parts + 1, part[graph.tail[0::2]], part[graph.tail[1::2]])[0]


def enclosing_order(graph: Graph, merges: Array, home: Array, leaf_of_dart: Array | None) -> Array:
    """The vertices in the order in which a reassembling takes them off its clusters' boundaries.

    Leaf i stands for the vertex `home[i]`, and dart d leaves the leaf `leaf_of_dart[d]`. A vertex
    goes at the first join that holds all its leaves and both ends of all its edges.
    """
    leaf = np.zeros(graph.n, np.int32)
    leaf[home] = np.arange(len(home), dtype=np.int32)
    if leaf_of_dart is None:
        leaf_of_dart = leaf[graph.tail]
    vertex: IntsIn = np.concatenate([home, graph.tail]).astype(np.int32)
    across = leaf_of_dart.reshape(-1, 2)[:, ::-1].ravel()
    needed: IntsIn = np.concatenate([np.arange(len(home)), across]).astype(np.int32)
    own: IntsIn = leaf
    above: IntsIn
    hung_at: IntsIn
    above, hung_at = timed_unions(merges, len(home))
    # Twice the join, so that one of its two sides goes wholly first: that keeps tables narrow.
    key: Ints = np.zeros(graph.n, np.int32)
    i: Int
    with cython.nogil:
        for i in range(vertex.shape[0]):
            v: Int = vertex[i]
            here: Int = own[v]
            there: Int = needed[i]
            while here != there:
                if hung_at[here] < hung_at[there]:
                    key[v], here = max(key[v], 2 * hung_at[here]), above[here]
                else:
                    key[v], there = max(key[v], 2 * hung_at[there] + 1), above[there]
    return group(key, 2 * len(home) + 2)[1]
