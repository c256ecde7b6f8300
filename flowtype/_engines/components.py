"""Strong components, by Tarjan's depth-first search."""

import cython
import numpy as np
from cython.cimports.reassemble.internal import BytesIn, Int, Ints, IntsIn

from reassemble.internal import Array, Graph


def strong_components(graph: Graph, usable: Array, turning_back: bool = True) -> Array:
    """By vertex: a number shared by those that reach each other. No dart leads to a higher one.

    Without `turning_back`, an edge is used in one direction only. If edges are usable both ways,
    the pieces are then what is left when the bridges are taken away.
    """
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    is_usable: BytesIn = usable.view(np.uint8)
    may_turn: cython.bint = turning_back
    pieces = np.full(graph.n, -1, np.int32)
    piece: Ints = pieces
    cursor: Ints = graph.adjacency[0].copy()
    arrival: Ints = np.full(graph.n, -1, np.int32)  # by vertex: the dart that the search came by
    stack: Ints = np.empty(graph.n, np.int32)  # the vertices that are seen but have no piece yet
    low: Ints = np.full(graph.n, -1, np.int32)  # by vertex: the lowest place there that it reaches
    height: Int = 0
    count: Int = 0
    root: Int
    with cython.nogil:
        for root in range(piece.shape[0]):
            v: Int = root
            while piece[root] < 0:
                if low[v] < 0:
                    low[v], stack[height] = height, v
                    height += 1
                if cursor[v] < start[v + 1]:
                    d: Int = darts[cursor[v]]
                    w: Int = tail[d ^ 1]
                    if is_usable[d] and piece[w] < 0 and (may_turn or d ^ 1 != arrival[v]):
                        if low[w] < 0:  # this dart is looked at again on the way back
                            arrival[w], v = d, w
                            continue
                        low[v] = min(low[v], low[w])
                    cursor[v] += 1
                    continue
                if stack[low[v]] == v:
                    while height > low[v]:
                        height -= 1
                        piece[stack[height]] = count
                    count += 1
                if v != root:
                    v = tail[arrival[v]]
    return pieces
