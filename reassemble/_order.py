"""A reassembling as the order in which the edges of a spanning forest are contracted."""

from dataclasses import dataclass
from functools import cached_property

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn
from cython.cimports.reassemble._sets import find

from reassemble._graph import Array, Graph


@dataclass(frozen=True, eq=False)
class Order:
    """Join i unites the clusters at the tail and at the head of the dart `links[i]`.

    Joins are in post-order: those inside a cluster are consecutive.
    """

    graph: Graph
    links: Array

    @cached_property
    def merges(self) -> Array:
        """Leaves are 0..n-1, and row i makes node n + i. Separate pieces are joined last."""
        return _merges(self.graph, self.links)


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
