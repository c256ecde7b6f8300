"""Failures as limits that drop to nothing, and what that does to the darts of a solved problem."""

import numpy as np

from flowtype._engines.protocol import Changes
from flowtype._model.numbers.amounts import INF
from flowtype._model.ragged import RaggedArray
from flowtype._solve.answer import Answer
from flowtype._solve.auxiliary import AuxiliaryNetwork
from reassemble.internal import Array, group


def limits_by_part(auxiliary: AuxiliaryNetwork) -> RaggedArray:
    """The limits that fail with each edge, and then with each vertex.

    A vertex takes its edges, its own capacity, its supply and its demand.
    """
    network, m = auxiliary.network, auxiliary.network.n_edges
    home = np.append(np.arange(network.n_vertices, dtype=np.int32), auxiliary.limited)
    own = [auxiliary.limited]
    if auxiliary.supplied:
        own += [auxiliary.ends.sources, home[auxiliary.ends.sinks]]
    start, places = group(np.concatenate([network.tails, network.heads, *own]), network.n_vertices)
    by_vertex = RaggedArray(start, np.where(places < m, places, places - m))
    return RaggedArray.singly(np.arange(m)).followed_by(by_vertex)


def failure_changes(answer: Answer, failed: RaggedArray) -> Changes:
    """What the start leaves of each dart without these limits. That may be negative.

    A failed edge takes its forced flow with it, which the dart must then make up for.
    """
    auxiliary, units, limits = answer.auxiliary, answer.units, failed.members
    forward = auxiliary.forward[limits]
    backward = auxiliary.backward[limits]
    room = units.room[limits]
    least = np.zeros_like(room) if units.least is None else units.least[limits] * (forward >= 0)
    darts = np.column_stack([forward, np.where(least > 0, forward ^ 1, backward)]).ravel()
    real = np.flatnonzero(darts >= 0)
    owners, darts = failed.owners[real >> 1], darts[real]
    lost = np.column_stack([room, np.where(least > 0, 0, room)]).ravel()[real]
    freed, roughly_lost = np.column_stack([-least, least]).ravel()[real], lost.astype(float)
    if len(darts) and np.diff(failed.start).max() > 1:  # parallel edges may fail together
        keys = owners * len(units.capacity) + darts
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        owners, darts = owners[order[firsts]], darts[order[firsts]]
        lost, freed, roughly_lost = (
            np.add.reduceat(amounts[order], firsts) for amounts in (lost, freed, roughly_lost)
        )
    left = _room_left(answer, darts, lost, roughly_lost)
    if answer.start.flow is not None:
        carried = answer.start.flow[darts >> 1] * (1 - 2 * (darts & 1))
        left = np.where(left == INF, INF, np.minimum(left - carried + freed, INF))
    return Changes(np.searchsorted(owners, np.arange(len(failed) + 1)), darts, left)


def _room_left(answer: Answer, darts: Array, lost: Array, roughly_lost: Array) -> Array:
    """A saturated sum cannot be subtracted from. So it is made again twice: in integers that wrap
    round, which have the last digits right, and in floats, which tell whether those matter."""
    auxiliary, units = answer.auxiliary, answer.units
    if units.capacity[darts].max(initial=0) < INF:
        return units.capacity[darts] - lost
    wrapped, rough = np.zeros(len(units.capacity) + 1, np.int64), np.zeros(len(units.capacity) + 1)
    for served in (auxiliary.forward, auxiliary.backward):
        np.add.at(wrapped, served, units.room)
        np.add.at(rough, served, units.room.astype(float))
    small = rough[darts] - roughly_lost < 1.5 * INF
    return np.where(small, np.minimum(wrapped[darts] - lost, INF), INF)


def upgrade_changes(auxiliary: AuxiliaryNetwork, edges: Array) -> Changes:
    """Each of these edges in turn has no limit."""
    darts = np.column_stack([auxiliary.forward[edges], auxiliary.backward[edges]])
    start, real = np.append(0, np.cumsum((darts >= 0).sum(axis=1))), darts[darts >= 0]
    return Changes(start, real, np.full(len(real), INF))
