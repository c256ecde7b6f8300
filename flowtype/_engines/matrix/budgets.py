"""The pass down matrix typings with a budget of failures, which finds the cut behind each value.

The pass up has noted where each least cut closes: in one front, through one face. There the cut is
a walk whose steps are the front's own edges and cells of its children's typings. Each such cell is
in turn a walk in the child, and so on down. Only the fronts that a cut passes through are visited.
"""

import heapq
from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.flowtype._engines.matrix.joins import Joins
from cython.cimports.flowtype._engines.matrix.minplus import Walks, mp_get_spending
from cython.cimports.libc.stdlib import free
from cython.cimports.reassemble.internal import Int, Ints, Long, Longs

from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array


class _Walk(NamedTuple):
    """A walk known to exist between two slots of a front, with at most this length and spending."""

    start: int
    end: int
    winding: int
    spent: int
    length: int


def least_cuts(joins: Joins) -> Array:
    """The least cut after each number of failures."""
    least = np.reshape(joins.closed, (-1, joins.budget + 1)).min(axis=0, initial=joins.infinity)
    return np.where(least < joins.infinity, least, INF)


def trace_cuts(joins: Joins) -> list[Array]:
    """For each number of failures: the darts that the least cut crosses. Needs every typing."""
    closed = np.reshape(joins.closed, (-1, joins.budget + 1))
    crossed: list[list[int]] = [[] for _ in range(joins.budget + 1)]
    pending: dict[int, dict[_Walk, list[int]]] = {}  # by front: walks, and the cuts that take each
    for cut, length in enumerate(least_cuts(joins).tolist()):
        if length < INF:
            front = int(closed[:, cut].argmin())
            slot = joins.through[front * (joins.budget + 1) + cut]
            pending.setdefault(front, {})[_Walk(slot, slot, 1, cut, length)] = [cut]
    latest = sorted(-front for front in pending)  # a heap, so parents come before their children
    while latest:
        f: Int = -heapq.heappop(latest)
        m: Walks = joins.gather(f)
        try:
            for walk, cuts in pending.pop(f).items():
                for step in _steps(m, walk):
                    if (dart := _dart_behind(joins, f, step)) >= 0:
                        for cut in cuts:
                            crossed[cut].append(dart)
                        continue
                    child, inner = _walk_behind(joins, f, step)
                    if child not in pending:
                        heapq.heappush(latest, -child)
                    pending.setdefault(child, {}).setdefault(inner, []).extend(cuts)
        finally:
            free(m)
        joins.poll()
    return [np.unique(np.array(darts, np.int64)) for darts in crossed]


@cython.cfunc
def _steps(m: Walks, walk: _Walk) -> list[_Walk]:
    """The cells of the matrix that make up a walk.

    A simple walk never winds more than once. But free loops may have crept into one that ties.
    """
    reach: Int = m.reach
    while (steps := _search(m, walk, reach)) is None:
        assert reach < 2**12, "the pass up has found this walk"
        reach = 2 * reach + 1
    return steps


@cython.cfunc
def _search(m: Walks, walk: _Walk, reach: Int) -> list[_Walk] | None:
    """Dijkstra's search. A state is the failures spent, the winding so far, and a slot."""
    size: Int = m.size
    windings: Int = 2 * reach + 1
    allowed: Int = walk.spent
    states: Int = (allowed + 1) * windings * size
    distance: Longs = np.full(states, walk.length + 1, np.int64)
    previous: Ints = np.full(states, -1, np.int32)
    reached: Ints = np.empty(states, np.int32)  # and not yet scanned
    thrift: Ints = np.full(windings * size, allowed + 1, np.int32)  # the least spent in scanning
    goal: Int = (walk.winding + reach) * size + walk.end
    state: Int = reach * size + walk.start
    distance[state], reached[0] = 0, state
    count: Int = 1
    unseen: Long = walk.length + 1
    i: Int
    s: Int
    w: Int
    with cython.nogil:
        while count:
            nearest: Int = 0
            for i in range(count):
                if distance[reached[i]] < distance[reached[nearest]]:
                    nearest = i
            state, count = reached[nearest], count - 1
            reached[nearest] = reached[count]
            spent: Int = state // (windings * size)
            place: Int = state % (windings * size)
            if place == goal:
                break
            if spent >= thrift[place]:  # it was reached as soon with fewer failures
                continue
            thrift[place] = spent
            turned: Int = place // size
            for s in range(allowed - spent + 1):
                for w in range(max(-m.reach, -turned), min(m.reach, windings - 1 - turned) + 1):
                    row: Int = ((spent + s) * windings + turned + w) * size
                    for i in range(size):
                        step: Long = mp_get_spending(m, s, w, place % size, i)
                        if step < distance[row + i] - distance[state]:
                            if distance[row + i] == unseen:
                                reached[count], count = row + i, count + 1
                            distance[row + i], previous[row + i] = distance[state] + step, state
    if state % (windings * size) != goal:
        return None
    steps = []
    while previous[state] >= 0:
        before: Int = previous[state]
        w = state // size % windings - before // size % windings
        s = state // size // windings - before // size // windings
        steps.append(_Walk(before % size, state % size, w, s, distance[state] - distance[before]))
        state = before
    return steps


@cython.cfunc
def _dart_behind(joins: Joins, f: Int, step: _Walk) -> Int:
    """One of the front's own darts whose crossing makes this step, or -1."""
    start: Int = step.start
    end: Int = step.end
    side: Int
    for side in range(2 * joins.edge_start[f], 2 * joins.edge_start[f + 1]):
        if joins.sides[side] == start and joins.sides[side ^ 1] == end:
            dart: Int = 2 * joins.edges[side >> 1] + (side & 1)
            winding: Int = joins.winding[dart >> 1] * (1 - 2 * (dart & 1))
            if winding == step.winding and joins.lengths(step.spent)[dart] <= step.length:
                return dart
    return -1


@cython.cfunc
def _walk_behind(joins: Joins, f: Int, step: _Walk) -> tuple:
    """The child whose typing has this step, and the same walk between the child's own slots."""
    start: Int = step.start
    end: Int = step.end
    c: Int
    slot: Int
    for c in range(joins.child_start[f], joins.child_start[f + 1]):
        child: Int = joins.children[c]
        typing: Walks = joins.walks[child]
        i: Int = -1
        j: Int = -1
        for slot in range(joins.kept[child]):
            place: Int = joins.place[joins.slot_start[child] + slot]
            i, j = slot if place == start else i, slot if place == end else j
        fits: cython.bint = min(i, j) >= 0 and abs(step.winding) <= typing.reach
        if fits and mp_get_spending(typing, step.spent, step.winding, i, j) <= step.length:
            return child, _Walk(i, j, step.winding, step.spent, step.length)
    raise AssertionError("every cell comes from an edge or from a child")
