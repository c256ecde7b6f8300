"""Losses that the minimum cuts make evident, with no search.

Where many cuts tie, as with equal capacities, a search would cover much of the network to learn
that a flow has no detour, or to find its only one.
"""

import numpy as np

from flowtype._engines.components import strong_components
from flowtype._engines.darts import residual, surplus
from flowtype._engines.protocol import Changes, Solved
from flowtype._engines.search import reached, reaching
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph

UNKNOWN = -1


def evident_losses(graph: Graph, solved: Solved, changes: Changes) -> Array:
    """By scenario: what a maximum flow loses, or `UNKNOWN`.

    A scenario that only lowers capacities loses at least what any one minimum cut does, and at most
    the paths that no longer fit. Often the two agree.
    """
    capacity, ends, _, flow = solved
    spare, balance = residual(capacity, flow), ends.balance(graph.n) + surplus(graph, flow)
    darts, owners = changes.darts, changes.owners
    overflow = flow[darts >> 1] * (1 - 2 * (darts & 1)) - changes.capacities
    unusual = changes.having((changes.capacities > capacity[darts]) | (changes.capacities < 0))
    of_one_edge = np.ones(len(changes), bool)
    of_one_edge[changes.having(darts >> 1 != darts[changes.start[owners]] >> 1)] = False
    over = np.flatnonzero(overflow > 0)
    darts, owners, overflow = darts[over], owners[over], overflow[over]

    in_cut = _in_minimum_cut(graph, spare > 0, balance, darts)
    least = np.zeros(len(changes), np.int64)
    np.maximum.at(least, owners, overflow * in_cut)
    most = _paths_lost(graph, darts, owners, overflow, len(changes))

    # A cut that is not a minimum has something to spare, and at least the smallest spare amount.
    amounts = np.append(spare, np.abs(balance))
    slack = amounts.min(initial=INF, where=amounts > 0)
    is_absorbed = of_one_edge[owners] & (spare[darts] == 0) & ~in_cut & (overflow <= slack)
    most[owners[is_absorbed]] = 0

    lost = np.where(least == most, least, UNKNOWN)
    lost[unusual] = UNKNOWN
    return lost


def _in_minimum_cut(graph: Graph, usable: Array, balance: Array, darts: Array) -> Array:
    """For darts that carry flow: whether some minimum cut has each."""
    piece = strong_components(graph, usable)
    piece[reached(graph, usable, np.flatnonzero(balance > 0))] = source_side = -1
    piece[reaching(graph, usable, np.flatnonzero(balance < 0))] = sink_side = -2
    at_tail, at_head = piece[graph.tail[darts]], piece[graph.tail[darts ^ 1]]
    return (at_tail != at_head) & (at_tail != sink_side) & (at_head != source_side)


def _paths_lost(graph: Graph, darts: Array, owners: Array, overflow: Array, count: int) -> Array:
    """By scenario: the most flow on its paths through the darts that overflow, or else `INF`.

    A path that enters a vertex by one such dart and leaves it by another counts once. The vertex is
    taken to be an end of the scenario's first dart, as it is when a vertex fails.
    """
    tails, heads = graph.tail[darts], graph.tail[darts ^ 1]
    first = np.searchsorted(owners, owners)

    def total(counted: Array) -> Array:
        sums = np.zeros(count, np.int64)
        np.add.at(sums, owners, overflow * counted)
        return sums

    most = np.minimum(
        *(np.maximum(total(tails != v), total(heads != v)) for v in (tails[first], heads[first]))
    )
    may_have_wrapped = np.bincount(owners, overflow, count) > 1.5 * INF
    return np.where(may_have_wrapped, INF, most)
