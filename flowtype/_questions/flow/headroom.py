"""How far all demands could grow together, and still be served.

A cut allows the ratio of its capacity to the demand behind it. Serving the demands at that ratio
either succeeds, or shows a cut with a smaller one (Dinkelbach's method).
"""

import math
from bisect import bisect_left
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cache

import numpy as np

from flowtype._engines.search import opposite, reached
from flowtype._model.errors import InfeasibleError
from flowtype._model.numbers.amounts import TOLERANCE, concatenate, exact, is_unbounded
from flowtype._model.numbers.scale import exact_sum, scale_for
from flowtype._model.terminals import ways_through
from flowtype._questions.flow.cut import Cut
from flowtype._solve.answer import Answer
from flowtype._solve.auxiliary import AuxiliaryNetwork
from flowtype._solve.precise import solve_precisely
from flowtype._solve.query import Query
from reassemble.internal import Array

Limit = tuple[Fraction | float, Cut | None]  # the factor, which may be inf or NaN, and its cut

_MARGIN = 1 - float(TOLERANCE)  # of the factor, for a solve that is rounded


def headroom(query: Query, amounts: Array) -> tuple[float, Cut | None]:
    """The largest factor on all demands that can be served, and the cut that sets it.

    A zone with a supply and a demand gives flow until the factor passes their ratio, its *turn*,
    and takes flow from then on. So the factor lies in the first span between turns that it does not
    outgrow.
    """
    network, turns = query.network, dict[int, Fraction]()
    supplies, demands = network.supplies, network.demands
    assert supplies is not None and demands is not None
    if is_unbounded(demands).any():
        return 0.0, None
    if network.through is not None:
        both = ~network.through & (supplies > 0) & ~is_unbounded(supplies) & (demands > 0)
        turns = {v: exact(supplies[v]) / exact(demands[v]) for v in np.flatnonzero(both).tolist()}
    ends: list[Fraction | float] = [*sorted(set(turns.values())), math.inf]

    @cache
    def below(end: Fraction | float) -> Limit:
        gives, takes = supplies > demands, supplies < demands
        for zone, turn in turns.items():
            gives[zone], takes[zone] = turn >= end, turn < end
        own = copy(query)
        own.auxiliary = query.planner.auxiliary.between(query.sources, query.sinks, True)
        own.auxiliary.ways = ways_through(network, gives, takes)
        return _least_ratio(own, amounts)

    factor, cut = below(ends[bisect_left(ends[:-1], True, key=lambda end: below(end)[0] < end)])
    return math.inf if factor > 1e308 else float(factor), cut


def _least_ratio(query: Query, amounts: Array) -> Limit:
    """Solves in 64 bits mostly settle it. Python integers take over where those stall."""
    auxiliary, bounded = query.auxiliary, query.network.lower is not None
    sources = auxiliary.endless_terminals(amounts)[0]
    side = reached(auxiliary.graph, auxiliary.unlimited(amounts), sources)
    if (best := _ratio(auxiliary, amounts, side)) is None:
        return math.inf, None
    try:
        for solve in (_roughly, _exactly):
            while (best > 0 or (bounded and best == 0)) and (answer := solve(query, amounts, best)):
                ratio = _ratio(auxiliary, amounts, ~answer.sink_side)
                if ratio is None:  # no demand is left unserved
                    return best, Cut(auxiliary, side)
                if ratio >= best:
                    break
                best, side = ratio, ~answer.sink_side
    except InfeasibleError:  # the lower bounds need more demand than can be served in full
        return math.nan, None
    return best if best >= 0 else math.nan, Cut(auxiliary, side)


def _roughly(query: Query, amounts: Array, factor: Fraction) -> Answer | None:
    """A flow for a little less than the factor, rounded so that serving all of it is a proof."""
    rest, demands = np.split(amounts, [len(amounts) - len(query.sinks)])
    total = exact_sum(demands)
    if not all(1e-250 < size < 1e250 for size in (factor, total, factor * total)):
        return None
    scale = scale_for(8 * factor * total)
    wanted = demands.astype(float) * (float(factor) * _MARGIN) + float(scale.unit)
    with suppress(InfeasibleError):
        return query.at_scale(concatenate([rest, wanted]), query.network.lower, scale)
    return None


def _exactly(query: Query, amounts: Array, factor: Fraction) -> Answer:
    """A flow for the demands times the factor, in Python integers."""
    rest, demands = np.split(amounts.astype(object), [len(amounts) - len(query.sinks)])
    amounts, lower = np.append(rest, [exact(own) * factor for own in demands]), query.network.lower
    if lower is None:
        return solve_precisely(query.auxiliary, query.engine, amounts, amounts[:0])
    return solve_precisely(query.auxiliary, query.planner.for_any_terminals, amounts, lower)


def _ratio(auxiliary: AuxiliaryNetwork, amounts: Array, side: Array) -> Fraction | None:
    """A cut's capacity over the demand behind it; None if there is no such demand."""
    lower, at_tail = auxiliary.network.lower, side[auxiliary.graph.tail]
    leaving = np.append(at_tail & ~opposite(at_tail), False)  # the last is for the dart -1
    limits = auxiliary.terminals(amounts)
    behind = exact_sum(limits.demand[~side[limits.sinks]])
    capacity = exact_sum(amounts[leaving[auxiliary.forward] | leaving[auxiliary.backward]])
    capacity += exact_sum(limits.supply[~side[limits.sources]])
    if lower is not None:
        darts = auxiliary.forward[: len(lower)]
        capacity -= exact_sum(lower[(darts >= 0) & leaving[np.where(darts >= 0, darts ^ 1, -1)]])
    return capacity / behind if behind else None
