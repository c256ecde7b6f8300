"""Counting ports from the tree alone, whatever made it."""

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn

from reassemble._graphs.graph import Array, Graph
from reassemble._graphs.unions import timed_unions


def alpha_of(graph: Graph, merges: Array) -> int:
    """The most edges that leave any cluster of a valid tree."""
    return int(count_ports(graph, merges).max(initial=0))


def count_ports(graph: Graph, merges: Array) -> Array:
    """By node: how many edges leave its cluster. Parallel edges count, and loops do not."""
    n: Int = graph.n
    tail: IntsIn = graph.tail
    child: IntsIn = np.ascontiguousarray(merges, np.int32).ravel()
    spliced_at: IntsIn = splices(graph, merges)
    ports_array = np.zeros(max(2 * n - 1, 0), np.int32)
    ports: Ints = ports_array
    i: Int
    with cython.nogil:
        for i in range(tail.shape[0]):
            ports[tail[i]] += 1
            ports[spliced_at[i >> 1]] -= 1
        for i in range(n - 1):
            ports[n + i] += ports[child[2 * i]] + ports[child[2 * i + 1]]
    return ports_array


def splices(graph: Graph, merges: Array) -> Array:
    """By edge: the lowest node that holds both its ends. O(n + m log n) at worst."""
    n: Int = graph.n
    tail: IntsIn = graph.tail
    above: IntsIn
    hung_at: IntsIn
    above, hung_at = timed_unions(merges, n)
    node_array = np.empty(graph.m, np.int32)
    node: Ints = node_array
    i: Int
    with cython.nogil:
        for i in range(node.shape[0]):
            u: Int = tail[2 * i]
            v: Int = tail[2 * i + 1]
            node[i] = u
            while u != v:
                if hung_at[u] > hung_at[v]:
                    u, v = v, u
                node[i], u = n + hung_at[u], above[u]
    return node_array
