"""How well supplies serve demands: who goes short, and how much more could be served."""

import math
from fractions import Fraction

import numpy as np

from flowtype._engines.search import SEED, arrivals, opposite, reached
from flowtype._model.errors import InfeasibleError
from flowtype._model.numbers.amounts import INF, concatenate, is_unbounded, replaced
from flowtype._model.numbers.scale import exact_sum
from flowtype._solve.answer import Answer
from flowtype._solve.query import Query
from reassemble.internal import Array


def amounts_served(answer: Answer) -> tuple[Array, Array]:
    """By vertex, in units: what it supplies, and what it is served."""
    auxiliary = answer.auxiliary
    used, served = answer.units.ends.served(auxiliary.graph, answer.net_flow)
    return used[: auxiliary.network.n_vertices], served[auxiliary.exit]


def shortfall(answer: Answer, demands: Array) -> Array:
    """By vertex: the demand that is not served."""
    auxiliary, served = answer.auxiliary, amounts_served(answer)[1]
    wanted = answer.units.ends.by_vertex(auxiliary.graph.n)[1][auxiliary.exit]
    huge = np.flatnonzero(wanted >= min(INF, answer.scale.infinity)).tolist()
    short = answer.scale.array(np.where(wanted >= answer.scale.infinity, 0, wanted - served))
    rest = [float(demands[v]) - answer.scale.number(served[v]) for v in huge]
    return replaced(short, huge, rest) if huge else short


def shortfall_varies(answer: Answer) -> bool:
    """Whether another maximum flow serves other vertices: one could pass on what it gets."""
    graph, short = answer.auxiliary.graph, answer.left.sinks
    toward = arrivals(graph, opposite(answer.spare), short)
    # Each vertex that can reach a short one is given to the nearest.
    nearest = np.where(
        toward >= 0, graph.tail[np.maximum(toward, 0)] if graph.m else 0, np.arange(graph.n)
    )
    while not np.array_equal(further := nearest[nearest], nearest):
        nearest = further
    served = answer.units.ends.served(graph, answer.net_flow)[1] > 0
    if (served & (toward >= 0)).any():
        return True
    own, other = nearest[graph.tail], opposite(nearest[graph.tail])
    within = reached(graph, answer.spare & (own == other), short[served[short]])
    return bool(
        (answer.spare & within[graph.tail] & (own != other) & (toward[other] == SEED)).any()
    )


def headroom(query: Query, answer: Answer) -> tuple[float, Array | None]:
    """The largest factor on all demands that can be served, and the source's side of its cut.

    A cut allows the ratio of its capacity to the demand behind it. Serving the demands at that
    ratio either succeeds or shows a cut with a smaller one (Dinkelbach's method).
    """
    auxiliary, amounts, lower = answer.auxiliary, answer.amounts, query.network.lower
    rest, demands = np.split(amounts, [len(amounts) - len(auxiliary.ends.sinks)])
    if is_unbounded(demands).any():
        return 0.0, None
    sources = auxiliary.endless_terminals(amounts)[0]
    side = reached(auxiliary.graph, auxiliary.unlimited(amounts), sources)
    best, best_side = None, None
    while (ratio := _ratio(answer, side)) is not None and (best is None or ratio < best):
        best, best_side = ratio, side
        if not 1e-300 < ratio < 1e300:
            break
        try:
            scaled = concatenate([rest, demands.astype(float) * float(ratio)])
            side = ~query.solve_limits(scaled, lower, round_integers=True).sink_side
        except InfeasibleError:  # the lower bounds need more demand than can be served in full
            return math.nan, None
    if best is None or best > 1e308:
        return math.inf, best_side
    return float(best) if best >= 0 else math.nan, best_side


def _ratio(answer: Answer, side: Array) -> Fraction | None:
    """None if no demand is behind the cut."""
    auxiliary, amounts, lower = answer.auxiliary, answer.amounts, answer.auxiliary.network.lower
    at_tail = side[auxiliary.graph.tail]
    leaving = np.append(at_tail & ~opposite(at_tail), False)  # the last is for the dart -1
    limits = auxiliary.terminals(amounts)
    behind = exact_sum(limits.demand[~side[limits.sinks]])
    capacity = exact_sum(amounts[leaving[auxiliary.forward] | leaving[auxiliary.backward]])
    capacity += exact_sum(limits.supply[~side[limits.sources]])
    if lower is not None:
        darts = auxiliary.forward[: len(lower)]
        capacity -= exact_sum(lower[(darts >= 0) & leaving[np.where(darts >= 0, darts ^ 1, -1)]])
    return capacity / behind if behind else None
