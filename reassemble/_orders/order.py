"""A reassembling as the order in which the edges of a spanning forest are contracted."""

from dataclasses import dataclass
from functools import cached_property

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn, Signs
from cython.cimports.reassemble._graphs.sets import find

from reassemble._graphs.graph import Array, Graph, filled, leaders, nearest


@dataclass(eq=False)
class Order:
    """Join i unites the clusters at the tail and at the head of the dart `links[i]`.

    Joins are in post-order: those inside a cluster are consecutive.
    """

    graph: Graph
    links: Array
    downward: bool = False  # whether every link points away from its tree's root

    @cached_property
    def merges(self) -> Array:
        """Leaves are 0..n-1, and row i makes node n + i. Separate pieces are joined last."""
        return _merges(self.graph, self.links)

    def path(self, s: Int, t: Int) -> Array | None:
        """By edge: 1 or -1 where the forest's path from s to t takes dart 2e or 2e + 1, else 0.

        The path meets every cluster in one piece. None if there is no path.
        """
        tail: IntsIn = self.graph.tail
        up: IntsIn = self._rootward
        signs = np.zeros(self.graph.m, np.int8)
        sign: Signs = signs
        with cython.nogil:
            while up[s] >= 0:
                sign[up[s] >> 1] += 1 - 2 * (up[s] & 1)
                s = tail[up[s] ^ 1]
            while up[t] >= 0:
                sign[up[t] >> 1] -= 1 - 2 * (up[t] & 1)
                t = tail[up[t] ^ 1]
        return signs if s == t else None

    @cached_property
    def _rootward(self) -> Array:
        """By vertex: the forest's dart towards a root, or -1 at one."""
        graph, links = self.graph, self.links
        if not self.downward:
            forest = Graph(graph.n, graph.tail.take(np.column_stack([links, links ^ 1]).ravel()))
            roots = np.flatnonzero(leaders(forest) == np.arange(graph.n))
            depth = nearest(forest, roots)[1].take(forest.tail)
            links = links ^ (depth[0::2] > depth[1::2])
        tail: IntsIn = graph.tail
        down: IntsIn = links
        darts = filled(graph.n, -1)
        up: Ints = darts
        i: Int
        for i in range(down.shape[0]):
            up[tail[down[i] ^ 1]] = down[i] ^ 1
        return darts


def _merges(graph: Graph, links: IntsIn) -> Array:
    n: Int = graph.n
    tail: IntsIn = graph.tail
    leader: Ints = np.arange(n, dtype=np.int32)
    cluster: Ints = np.arange(n, dtype=np.int32)
    merges_array = np.empty(2 * max(n - 1, 0), np.int32)
    merges: Ints = merges_array
    joins: Int = links.shape[0]
    whole: Int = -1
    i: Int
    with cython.nogil:
        for i in range(joins):
            u: Int = find(leader, tail[links[i]])
            v: Int = find(leader, tail[links[i] ^ 1])
            merges[2 * i], merges[2 * i + 1] = cluster[u], cluster[v]
            leader[v], cluster[u] = u, n + i
        for i in range(n):
            if leader[i] == i and whole < 0:
                whole = cluster[i]
            elif leader[i] == i:
                merges[2 * joins], merges[2 * joins + 1] = whole, cluster[i]
                whole = n + joins
                joins += 1
    return merges_array.reshape(-1, 2)
