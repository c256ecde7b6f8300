"""How far all demands could grow together, and still be served."""

import math
from fractions import Fraction

import numpy as np

from flowtype._engines.search import opposite, reached
from flowtype._model.errors import InfeasibleError
from flowtype._model.numbers.amounts import concatenate, is_unbounded
from flowtype._model.numbers.scale import exact_sum
from flowtype._questions.flow.cut import Cut
from flowtype._solve.answer import Answer
from flowtype._solve.query import Query
from reassemble.internal import Array


def headroom(query: Query, answer: Answer) -> tuple[float, Cut | None]:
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
        best, best_side = ratio, Cut(auxiliary, side)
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
