"""Arithmetic on arrays by dart. A *dart* is one direction of an edge: e has 2e and 2e + 1."""

from functools import partial

import cython
import numpy as np
from cython.cimports.reassemble.internal import Bytes, Int, IntsIn, Long, Longs, LongsIn, SignsIn

from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph, threads

_SHARED = 2**18  # edges: a pass over fewer is done before a second thread has started


def by_dart(flow: Array) -> Array:
    """Net flows by edge, spread over both darts: what goes one way is minus what goes back."""
    both = np.empty(2 * len(flow), np.result_type(flow, np.int64))
    both[0::2] = flow
    np.negative(flow, out=both[1::2])
    return both


def surplus(graph: Graph, flow: Array) -> Array:
    """By vertex: what flows in less what flows out."""
    if flow.dtype == object:
        totals = np.zeros(graph.n, object)
        np.subtract.at(totals, graph.tail, by_dart(flow))
        return totals
    totals = np.zeros(graph.n, np.int64)
    total: Longs = totals
    tail: IntsIn = graph.tail
    along: LongsIn = np.ascontiguousarray(flow, np.int64)
    e: Int
    with cython.nogil:
        for e in range(along.shape[0]):
            total[tail[2 * e]] -= along[e]
            total[tail[2 * e + 1]] += along[e]
    return totals


def residual(capacity: Array, flow: Array) -> Array:
    """By dart: how much more it could carry. What is `INF` stays so."""
    return np.where(capacity >= INF, INF, np.minimum(capacity - by_dart(flow), INF))


def compared(capacity: Array, flow: Array, strictly: bool) -> Array:
    """By dart: whether its capacity is above its flow or, if not `strictly`, at least that."""
    if flow.dtype == object:
        return capacity > by_dart(flow) - (not strictly)
    found = np.empty(len(capacity), np.uint8)
    job = partial(_compare, capacity, np.ascontiguousarray(flow), not strictly, found)
    threads.share_range(job, len(flow), _SHARED)
    return found.view(bool)


def _compare(
    capacity: LongsIn, flow: LongsIn, margin: Long, found: Bytes, first: Long, last: Long
) -> None:
    e: Long
    with cython.nogil:
        for e in range(first, last):
            found[2 * e] = capacity[2 * e] + margin > flow[e]
            found[2 * e + 1] = capacity[2 * e + 1] + margin > -flow[e]


def after_push(capacity: Array, most: int, path: Array, value: int) -> Array:
    """By dart: its capacity, capped at `most`, less `value` sent along a path of signs by edge."""
    left = np.empty_like(capacity)
    threads.share_range(partial(_push, capacity, most, path, value, left), len(path), _SHARED)
    return left


def _push(
    capacity: LongsIn, most: Long, path: SignsIn, value: Long, left: Longs, first: Long, last: Long
) -> None:
    e: Long
    with cython.nogil:
        for e in range(first, last):
            left[2 * e] = min(capacity[2 * e], most) - path[e] * value
            left[2 * e + 1] = min(capacity[2 * e + 1], most) + path[e] * value
