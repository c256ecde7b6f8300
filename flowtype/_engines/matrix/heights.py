"""The flow, from a height for each face: an edge carries the rise from its left face to its right.

Differences of heights balance at every vertex, so the rises are a circulation. They fit the lengths
if no face is higher than another by more than the walk that leads to it. That is a back
substitution, as descents.py describes, which reads only the rows and columns of the pivots:

              0 ... kept ... size
            0 +--------+--------+
              |        |  /  /  |     The pass up copies the shaded part of each matrix to one
         kept +--------+ /  /  /|     store, row by row, while it is still in the cache.
              |  /  /  /  /  /  |
         size +-----------------+

Each face is set as near to zero as the faces eliminated after it allow, so that little circulates.
"""

from collections.abc import Callable
from functools import partial

import cython
import numpy as np
from cython.cimports.flowtype._engines.matrix.joins import Joins
from cython.cimports.flowtype._engines.matrix.minplus import mp_save, mp_substitute
from cython.cimports.reassemble.internal import Bytes, Int, Longs, LongsIn

from flowtype._engines.cells import cell_bytes
from reassemble.internal import Array, Fronts, threads

Range = tuple[int, int]  # of fronts

# A larger store leaves out the small subtrees, which are joined again on the way down. That takes
# half a pass more on a grid, and two thirds less memory.
LARGEST_STORE, LARGEST_REDONE = 2**28, 2**24  # bytes
_POLL = cython.declare(Int, 2047)  # a mask: most fronts take microseconds, and a poll needs the GIL


def rises(
    joins: Joins,
    fronts: Fronts,
    faces: int,
    subtrees: list[Range],
    climb: Callable[[Callable[[int, int], None]], None],
) -> Array:
    """By edge, for joins without windings that are yet to be run and keep nothing.

    `climb(run)` runs all the fronts upwards. The `subtrees` can be done at the same time.
    """
    size, kept = np.diff(fronts.slot_start), fronts.kept.astype(np.int64)
    stored = cell_bytes(joins.infinity) * (size * size - kept * kept)
    before = np.append(0, np.cumsum(stored))
    redone = _small_subtrees(fronts, before) if before[len(size)] > LARGEST_STORE else []
    for first, last in redone:
        stored[first:last] = 0
    start = np.append(0, np.cumsum(stored))
    store = np.empty(start[len(size)] + 1, np.uint8)
    climb(partial(_rise, joins, store, start))
    height, found = np.zeros(faces, np.int64), np.empty(len(fronts.edges), np.int64)
    descend = partial(_descend, joins, height, found, int(size.max(initial=0)))

    def redo(first: int, last: int) -> None:
        own = np.empty(before[last] - before[first] + 1, np.uint8)
        joins.release(last - 1)
        _rise(joins, own, before, first, last, before[first])
        joins.release(last - 1)
        descend(own, before, first, last, before[first])

    later, done = sorted(redone or subtrees), len(size)
    for first, last in [*reversed(later), (0, 0)]:
        descend(store, start, last, done)
        done = first
    joins.shared = False
    job = redo if redone else partial(descend, store, start)
    threads.share([partial(job, *bounds) for bounds in later], joins.stop)
    return found


def _small_subtrees(fronts: Fronts, before: Array) -> list[Range]:
    """The largest that are small enough, but for those that are not worth a job of their own."""
    below = before[1:] - before[fronts.first]
    tops = fronts.subtrees(below, LARGEST_REDONE // 64, LARGEST_REDONE)
    return [(int(fronts.first[f]), f + 1) for f in tops.tolist()]


def _rise(
    joins: Joins, store: Bytes, start: LongsIn, first: Int, last: Int, offset: cython.Py_ssize_t = 0
) -> None:
    f: Int
    with cython.nogil:
        for f in range(first, last):
            joins.join(f)
            if start[f + 1] > start[f]:
                mp_save(joins.walks[f], joins.kept[f], cython.address(store[start[f] - offset]))
            if f & _POLL == _POLL:
                joins.poll()


def _descend(
    joins: Joins,
    height: Longs,
    rise: Longs,
    largest: Int,
    store: Bytes,
    start: LongsIn,
    first: Int,
    last: Int,
    offset: cython.Py_ssize_t = 0,
) -> None:
    if first == last:
        return
    by_slot: Longs = np.empty(largest + 1, np.int64)
    f: Int
    i: Int
    with cython.nogil:
        for f in range(last - 1, first - 1, -1):
            size: Int = joins.slot_start[f + 1] - joins.slot_start[f]
            for i in range(joins.kept[f]):
                by_slot[i] = height[joins.slots[joins.slot_start[f] + i]]
            cells: cython.p_uchar = cython.address(store[start[f] - offset])
            mp_substitute(cells, joins.infinity, joins.kept[f], size, cython.address(by_slot[0]))
            for i in range(joins.kept[f], size):
                height[joins.slots[joins.slot_start[f] + i]] = by_slot[i]
            for i in range(joins.edge_start[f], joins.edge_start[f + 1]):
                rise[joins.edges[i]] = by_slot[joins.sides[2 * i + 1]] - by_slot[joins.sides[2 * i]]
