"""Plain searches that finish an engine's answer: who reaches whom."""

import math

import cython
import numpy as np
from cython.cimports.reassemble.internal import BytesIn, Int, Ints, IntsIn

from reassemble.internal import Array, Graph, filled, nearest

SEED, UNREACHED = -1, -2


def arrivals(graph: Graph, usable: Array, seeds: Array) -> Array:
    """By vertex: the usable dart by which a search from the seeds arrives, SEED or UNREACHED."""
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    darts: IntsIn = graph.adjacency[1]
    is_usable: BytesIn = usable.view(np.uint8)
    found, line = filled(graph.n, UNREACHED), np.empty(graph.n + 1, np.int32)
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
                w: Int = tail[d ^ 1]
                is_new: Int = (is_usable[d] != 0) & (arrival[w] == unreached)
                arrival[w] += (d - unreached) * is_new  # a branch could not be predicted
                queue[queued] = w
                queued += is_new
            done += 1
    return found


def reached(graph: Graph, usable: Array, seeds: Array) -> Array:
    """By vertex: whether usable darts lead to it from a seed."""
    return arrivals(graph, usable, seeds) != UNREACHED


def reaching(graph: Graph, usable: Array, seeds: Array) -> Array:
    """By vertex: whether usable darts lead from it to a seed."""
    return reached(graph, opposite(usable), seeds)


def are_far_apart(graph: Graph, sources: Array, sinks: Array) -> bool:
    """Whether the way to one of the sinks is longer than a square grid of this size is wide."""
    return bool(len(sinks) and nearest(graph, sources)[1][sinks[0]] >= math.isqrt(graph.m))


def opposite(by_darts: Array) -> Array:
    """Each dart's entry moved to its opposite."""
    moved = np.empty_like(by_darts)
    moved[0::2], moved[1::2] = by_darts[1::2], by_darts[0::2]
    return moved


def bridging(graph: Graph, usable: Array, sources: Array, sinks: Array) -> Array:
    """By dart: whether making it usable would open a way from a source to a sink."""
    from_source = reached(graph, usable, sources)[graph.tail]
    return from_source & opposite(reaching(graph, usable, sinks)[graph.tail])
