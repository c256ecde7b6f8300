"""Graphs as flat arrays of darts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn
from cython.cimports.reassemble._graphs.sets import find
from numpy.typing import NDArray

Array = NDArray[Any]

_CACHED = 80_000  # vertices: a smaller graph fits the cache in any order


@dataclass(eq=False)
class Graph:
    """Vertices 0..n-1. Edge e has the darts 2e and 2e + 1; dart d runs tail[d] -> tail[d ^ 1]."""

    n: int
    tail: Array

    @property
    def m(self) -> int:
        return len(self.tail) // 2

    @cached_property
    def adjacency(self) -> tuple[Array, Array]:
        """`start` and `darts`: those that leave v are `darts[start[v]:start[v + 1]]`."""
        return group(self.tail, self.n)


def filled(count: int, value: int, dtype: type = np.int32) -> Array:
    """As `np.full`, whose fixed cost would be much of the planning of a small graph."""
    array: Array = np.empty(count, dtype)
    array.fill(value)
    return array


def group(keys: IntsIn, count: Int) -> tuple[Array, Array]:
    """Counting sort: `members[start[k]:start[k + 1]]` are the positions of key k, in order."""
    start_array, members_array = np.zeros(count + 2, np.int32), np.empty(len(keys), np.int32)
    start: Ints = start_array
    members: Ints = members_array
    at: Int = 0
    i: Int
    with cython.nogil:
        for i in range(keys.shape[0]):
            start[keys[i] + 2] += 1
        for i in range(count):
            at += start[i + 2]
            start[i + 2] = at
        for i in range(keys.shape[0]):
            at = start[keys[i] + 1]
            start[keys[i] + 1], members[at] = at + 1, i
    return start_array[: count + 1], members_array


def leaders(graph: Graph) -> Array:
    """By vertex: the lowest vertex of its connected piece."""
    tail: IntsIn = graph.tail
    leader_array = np.arange(graph.n, dtype=np.int32)
    leader: Ints = leader_array
    d: Int
    v: Int
    with cython.nogil:
        for d in range(0, tail.shape[0], 2):
            u: Int = find(leader, tail[d])
            v = find(leader, tail[d + 1])
            leader[max(u, v)] = min(u, v)
        for v in range(leader.shape[0]):
            leader[v] = leader[leader[v]]
    return leader_array


def nearest(graph: Graph, seeds: Array) -> tuple[Array, Array]:
    """By vertex: the position of its nearest seed, and how many edges away that is. Or both -1."""
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    arrays = np.full((3, graph.n), -1, np.int32)
    found: Int = len(seeds)
    arrays[0, seeds], arrays[1, seeds], arrays[2, :found] = np.arange(found), 0, seeds
    seed: Ints = arrays[0]
    away: Ints = arrays[1]
    queue: Ints = arrays[2]
    done: Int = 0
    i: Int
    with cython.nogil:
        while done < found:
            for i in range(start[queue[done]], start[queue[done] + 1]):
                u: Int = tail[darts[i] ^ 1]
                if seed[u] < 0:
                    seed[u], away[u], queue[found] = seed[queue[done]], away[queue[done]] + 1, u
                    found += 1
            done += 1
    return arrays[0], arrays[1]


def simplify(n: Int, tails: IntsIn, heads: IntsIn) -> tuple[Graph, Array]:
    """Drop loops and make one edge of parallel and opposite ones.

    Returns the simple graph, and the dart that each given edge runs along (-1 for a loop).
    Edges are numbered so that neighbours are close in memory, even if the vertices are not.
    """
    graph, darts = _simplify(n, tails, heads)
    if n < _CACHED or not graph.m:
        return graph, darts
    sample = graph.tail.reshape(-1, 2)[:: graph.m // 256 | 1]
    if np.diff(sample).mean() < n / 16:
        return graph, darts
    tail, moved = _by_breadth(graph)
    return Graph(n, tail), moved[darts]


def _by_breadth(graph: Graph) -> tuple[Array, Array]:
    """The tails with edges in breadth-first order, and each dart's new number, then -1."""
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    head: IntsIn = graph.tail[np.bitwise_xor(darts, 1)]  # beside `darts`
    arrays = np.empty(len(tail), np.int32), np.full(len(tail) + 1, -1, np.int32)
    new_tail: Ints = arrays[0]
    moved: Ints = arrays[1]
    rank: Ints = np.full(graph.n, -1, np.int32)
    queue: Ints = np.empty(graph.n, np.int32)
    queued: Int = 0
    count: Int = 0
    root: Int = 0
    done: Int
    i: Int
    with cython.nogil:
        for done in range(queue.shape[0]):
            if done == queued:
                while rank[root] >= 0:
                    root += 1
                rank[root], queue[queued] = queued, root
                queued += 1
            for i in range(start[queue[done]], start[queue[done] + 1]):
                if rank[head[i]] < 0:
                    rank[head[i]], queue[queued] = queued, head[i]
                    queued += 1
                if rank[head[i]] > done:
                    new_tail[count], new_tail[count + 1] = queue[done], head[i]
                    moved[darts[i]], moved[darts[i] ^ 1] = count, count + 1
                    count += 2
    return arrays


def _simplify(n: Int, tails: IntsIn, heads: IntsIn) -> tuple[Graph, Array]:
    """With the edges numbered by their lower ends."""
    m: Int = tails.shape[0]
    tail_array, dart_array = np.empty(2 * m, np.int32), np.empty(m, np.int32)
    tail: Ints = tail_array
    dart: Ints = dart_array
    i: Int
    for i in range(m):
        dart[i] = min(tails[i], heads[i])
    by_lower_end: IntsIn = group(dart_array, n)[1]
    latest: Ints = filled(2 * n, -1)  # two for each vertex: the last dart into it, and its tail
    darts: Int = 0
    with cython.nogil:
        for i in range(m):  # without branches, which could not be predicted
            edge: Int = by_lower_end[i]
            u: Int = dart[edge]
            v: Int = tails[edge] ^ heads[edge] ^ u
            is_new: Int = latest[2 * v + 1] != u
            latest[2 * v] += (darts - latest[2 * v]) * is_new
            latest[2 * v + 1], tail[darts], tail[darts + 1] = u, u, v
            darts += 2 * (is_new & (u != v))
            dart[edge] = (latest[2 * v] + (tails[edge] != u)) | -(u == v)
    return Graph(n, tail_array[:darts]), dart_array
