"""Numbers that 64 bits cannot hold together.

A lower bound or a demand may be too small to round, or a value too small beside the others. Units
are then Python integers of any size, and an engine finds their flow sixty bits at a time.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from flowtype._engines.balance import balance
from flowtype._engines.cycles import without_cycles
from flowtype._engines.darts import by_dart, surplus
from flowtype._engines.protocol import Engine, Solution
from flowtype._engines.terminals import Terminals
from flowtype._model.errors import LimitError
from flowtype._model.numbers.amounts import exact
from flowtype._model.numbers.scale import GIVE, Scale, count_long, exact_scale
from flowtype._solve.answer import Answer
from flowtype._solve.auxiliary import AuxiliaryNetwork
from flowtype._solve.bounds import FeasibleFlow, ScaledProblem, blame
from reassemble.internal import Array, Graph

_BITS = 60


class PreciseAnswer(Answer):
    is_precise = True

    @cached_property
    def flow(self) -> Array:
        assert self.start.flow is not None
        auxiliary = self.auxiliary
        above = _without_cycles(auxiliary.graph, self.start.flow + self.added)
        left = [*np.maximum(by_dart(above), 0), 0]
        shares = np.zeros(len(self.amounts), object)
        for sign, darts in ((1, auxiliary.forward), (-1, auxiliary.backward)):
            for limit, dart in enumerate(darts.tolist()):
                taken = min(left[dart], self.units.room[limit])
                left[dart] -= taken
                shares[limit] += sign * taken
        return shares + self.units.least


def solve_precisely(
    auxiliary: AuxiliaryNetwork, engine: Engine, amounts: Array, lower: Array
) -> Answer:
    """The maximum flow in Python integers. `engine` must take terminals with limits.

    Floats that were meant to tie may miss by their last digit, so if there are long floats the
    bounds then give a little, and the answer is rounded. An unbounded value is the scale's
    infinity.
    """
    graph = auxiliary.graph
    for gives in (False, True) if count_long(amounts) or count_long(lower) else (False,):
        units, given = in_big_units(auxiliary, amounts, lower, gives)
        assert units.forced is not None

        def more(flow: Array, between: Terminals, room: Array = units.capacity) -> Array:
            return maximum_flow(engine, room - by_dart(flow), between)

        first, stuck = balance(graph, units.forced, units.ends, more)
        if stuck is None:
            break
    if stuck is not None:
        raise blame(auxiliary, units, first, stuck)
    served, ends = units.ends.after(graph, first + units.forced)
    start = FeasibleFlow(first, served, units.capacity - by_dart(first), ends)
    added = more(first, ends)
    value = int(surplus(graph, added)[ends.sinks].sum())
    answer = PreciseAnswer(auxiliary, engine, amounts, units, start, Solution(value, added))
    if not gives:
        return answer
    # The value is that of the cut in the user's own numbers, with the bounds that run back over it.
    side, tail, darts = answer.source_side, graph.tail, auxiliary.forward
    back = np.flatnonzero(darts >= 0)
    back = back[side[tail[darts[back] ^ 1]] & ~side[tail[darts[back]]]]
    return replace(answer, solution=Solution(max(value - int(given[back].sum()), -served), added))


def in_big_units(
    auxiliary: AuxiliaryNetwork, amounts: Array, lower: Array, gives: bool = False
) -> tuple[ScaledProblem, Array]:
    """The problem in Python integers, and by limit how much its lower bound has given."""
    scale = exact_scale(amounts.astype(object), lower.astype(object))
    if scale is None:
        raise LimitError(
            "the fractions have too many different denominators to be solved exactly; "
            "give them as decimals or floats"
        )
    unit = scale.unit / 2 ** (GIVE * gives)
    finite = [
        None if amount == math.inf else int(exact(amount) / unit) for amount in amounts.tolist()
    ]
    least = np.zeros(len(amounts), object)
    least[: len(lower)] = [int(exact(amount) / unit) for amount in lower.tolist()]
    given = (least >> GIVE) * gives
    infinity = sum(filter(None, finite)) + least.sum() + 1  # more than any finite cut
    most = np.array([4 * infinity if units is None else units for units in finite], object)
    least = least - given
    capacity, both = np.zeros((2, 2 * auxiliary.graph.m + 1), object)  # the last is for the dart -1
    np.add.at(both, auxiliary.forward, least)
    for darts in (auxiliary.forward, auxiliary.backward):
        np.add.at(capacity, darts, most - least)
    ends = auxiliary.terminals(most)
    if ends.named:
        supply, demand = (
            np.full(len(side), 4 * infinity, object) for side in (ends.sources, ends.sinks)
        )
        ends = Terminals(ends.sources, ends.sinks, supply, demand)
    forced = both[0:-1:2] - both[1::2]
    return ScaledProblem(
        Scale(unit, gives, infinity), most - least, least, capacity[:-1], forced, ends
    ), given


def maximum_flow(engine: Engine, capacity: Array, ends: Terminals) -> Array:
    """A maximum flow in Python integers. Each round routes the leading bits of what is left."""
    graph = engine.graph
    flow = np.zeros(graph.m, object)
    terms = len(capacity) + len(ends.sources) + len(ends.sinks)
    most = min(ends.supply.sum(), ends.demand.sum())
    while most:
        gained, shift = surplus(graph, flow), max(most.bit_length() - _BITS, 0)
        left = (
            capacity - by_dart(flow),
            ends.supply + gained[ends.sources],
            ends.demand - gained[ends.sinks],
        )
        spare, supply, demand = (_leading(amounts, most, shift) for amounts in left)
        between = Terminals(ends.sources, ends.sinks, supply, demand)
        value = engine.value(spare, between)
        flow += without_cycles(graph, engine.flow(spare, between, value)).astype(object) << shift
        most = min(most - (value << shift), terms << shift) if shift else 0
    return flow


def _without_cycles(graph: Graph, flow: Array) -> Array:
    """The flow less its cycles. Each round cancels the cycles of the leading bits."""
    most = np.abs(flow).max(initial=0)
    while most:
        shift = max(most.bit_length() - _BITS, 0)
        leading = _leading(np.abs(flow), most, shift) * np.where(flow < 0, -1, 1)
        flow = flow - ((leading - without_cycles(graph, leading)).astype(object) << shift)
        most = graph.m << shift if shift else 0
    return flow


def _leading(units: Array, most: int, shift: int) -> Array:
    return np.array([min(count, most) >> shift for count in units.tolist()], np.int64)
