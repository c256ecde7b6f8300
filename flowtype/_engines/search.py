"""Plain searches that finish an engine's answer: who reaches whom, and cycles of flow."""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Bytes, BytesIn, Int, Ints, IntsIn, Long, Longs

from reassemble.internal import Array, Graph

SEED, UNREACHED = -1, -2


def arrivals(graph: Graph, usable: Array, seeds: Array) -> Array:
    """By vertex: the usable dart by which a search from the seeds arrives, SEED or UNREACHED."""
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    is_usable: BytesIn = usable.view(np.uint8)
    found, line = np.full(graph.n, UNREACHED, np.int32), np.empty(graph.n, np.int32)
    found[seeds], line[: len(seeds)] = SEED, seeds
    arrival: Ints = found
    queue: Ints = line
    unreached: Int = UNREACHED
    queued: Int = len(seeds)
    done: Int = 0
    i: Int
    with cython.nogil:
        while done < queued:
            for i in range(start[queue[done]], start[queue[done] + 1]):
                d: Int = darts[i]
                if is_usable[d] and arrival[tail[d ^ 1]] == unreached:
                    arrival[tail[d ^ 1]], queue[queued] = d, tail[d ^ 1]
                    queued += 1
            done += 1
    return found


def reached(graph: Graph, usable: Array, seeds: Array) -> Array:
    """By vertex: whether usable darts lead to it from a seed."""
    return arrivals(graph, usable, seeds) != UNREACHED


def reaching(graph: Graph, usable: Array, seeds: Array) -> Array:
    """By vertex: whether usable darts lead from it to a seed."""
    return reached(graph, opposite(usable), seeds)


def opposite(by_darts: Array) -> Array:
    """Each dart's entry moved to its opposite."""
    return by_darts.reshape(-1, 2)[:, ::-1].ravel()


def bridging(graph: Graph, usable: Array, sources: Array, sinks: Array) -> Array:
    """By dart: whether making it usable would open a way from a source to a sink."""
    from_source = reached(graph, usable, sources)[graph.tail]
    return from_source & opposite(reaching(graph, usable, sinks)[graph.tail])


def without_cycles(graph: Graph, flow: Array) -> Array:
    """Net flows by edge, with every cycle cancelled.

    A depth-first search follows the flow. On meeting its own path it takes the least flow off that
    cycle, and backs up to the first dart that ran dry.
    """
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    flows = np.array(flow, np.int64)
    net: Longs = flows
    cursor: Ints = graph.adjacency[0].copy()  # by vertex: the next of its darts to try
    path: Ints = np.empty(graph.n, np.int32)
    on_path: Bytes = np.zeros(graph.n, np.uint8)
    root: Int
    i: Int
    with cython.nogil:
        for root in range(start.shape[0] - 1):
            v: Int = root
            length: Int = 0
            while True:
                on_path[v] = cursor[v] < start[v + 1]
                if not on_path[v]:
                    if length == 0:
                        break
                    length -= 1
                    v = tail[path[length]]
                    continue
                d: Int = darts[cursor[v]]
                w: Int = tail[d ^ 1]
                if _along(net, d) <= 0 or cursor[w] == start[w + 1]:
                    cursor[v] += 1
                    continue
                path[length] = d
                length += 1
                if on_path[w]:
                    dry: Int = _cancel(tail, path, length, net)
                    for i in range(dry + 1, length):
                        on_path[tail[path[i]]] = False
                    length, w = dry, tail[path[dry]]
                v = w
    return flows


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _along(net: Longs, dart: Int) -> Long:
    return net[dart >> 1] * (1 - 2 * (dart & 1))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _cancel(tail: IntsIn, path: Ints, length: Int, net: Longs) -> Int:
    """Cancel the cycle that ends the path. Returns where on the path the first dry dart is."""
    first: Int = length - 1
    dry: Int = first
    while tail[path[first]] != tail[path[length - 1] ^ 1]:
        first -= 1
        if _along(net, path[first]) <= _along(net, path[dry]):
            dry = first
    least: Long = _along(net, path[dry])
    i: Int
    for i in range(first, length):
        net[path[i] >> 1] -= least * (1 - 2 * (path[i] & 1))
    return dry
