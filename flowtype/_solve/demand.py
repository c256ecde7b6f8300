"""A flow that is asked for. No amount beyond it matters, so all fit in whole units."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from flowtype._engines.terminals import Terminals
from flowtype._model.errors import LimitError
from flowtype._model.numbers.amounts import INF, Amount, exact, narrowest
from flowtype._model.numbers.scale import Scale, exact_scale, exact_sum
from flowtype._solve.answer import Answer
from flowtype._solve.bounds import ScaledProblem
from flowtype._solve.query import Query
from reassemble.internal import Array

_ROOM = 10**17  # units that all the demands may take together
_FLOAT_ROOM = 10**14  # units, up to which a float keeps every digit of an amount
_GIVE = 46  # bits: a rounded demand is met by this much less, so that a tie stays one


@dataclass(frozen=True)
class DemandScale:
    """Units that are a power of ten finer than the amounts need, as far as there is room.

    If the amounts have too many digits, limits are rounded up and demands down.

    Attributes:
        coarse: the scale in which the amounts are whole.
        factor: the fine units in a coarse one.
        ceiling: in coarse units, where a limit stops mattering.
    """

    coarse: Scale
    factor: int
    ceiling: int

    @classmethod
    def fitting(cls, most: Fraction, count: int, *amounts: Array) -> "DemandScale":
        """For flows of up to `most`, of which `count` may be added up."""
        total, scale = most * count, exact_scale(*amounts)
        if total > 1e200:  # prices for a unit, and their sums, are floats
            raise LimitError("the demand is past 1e200, the limit here; use a larger unit")
        if scale is not None and total > _ROOM * scale.unit:
            if all(own.dtype.kind != "f" for own in amounts) and scale.unit == 1:
                raise LimitError("the demand is past 1e17, the limit here; use a larger unit")
            scale = None
        if scale is None:
            digits = len(str(total.numerator)) - len(str(total.denominator)) + 1
            scale = Scale(Fraction(10) ** digits / _ROOM, rounded=True)
        spare = 0 if scale.rounded else len(str(_FLOAT_ROOM // max(total // scale.unit, 1))) - 1
        return cls(scale, 10**spare, math.ceil(most / scale.unit))

    @property
    def unit(self) -> Fraction:
        return self.coarse.unit / self.factor

    @property
    def leeway(self) -> int:
        """The units by which rounding may have eased a cut."""
        return self.ceiling >> (_GIVE - 1) if self.coarse.rounded else 0

    def limits(self, amounts: Array) -> Array:
        units = self.coarse.units(amounts, up=True)
        return np.minimum(units, self.ceiling) * self.factor

    def demands(self, amounts: Array) -> Array:
        units = np.minimum(self.coarse.units(amounts), self.ceiling) * self.factor
        return units - (units >> _GIVE) if self.coarse.rounded else units


def asked_of(query: Query, demand: Amount | None) -> tuple[Fraction, int, Array]:
    """The flow to deliver, how many such may be added up, and all the amounts that it rests on."""
    amounts, demands = query.auxiliary.limits(query.network.capacities), query.network.demands
    if demand is not None:
        return exact(demand), min(len(query.sources), len(query.sinks)) + 1, amounts
    assert demands is not None
    return exact_sum(demands), 1, amounts


class Demand:
    """One query with the flow that it must deliver: this much, or else all its demands.

    Attributes:
        room: by limit, in units.
        wanted: the flow, in units.
        own_demand: by limit, the demand that it stands for, or 0.
    """

    def __init__(self, query: Query, demand: Amount | None, scale: DemandScale) -> None:
        self.query, self.auxiliary = query, query.auxiliary
        self.engine = query.planner.rerouting
        amounts = query.auxiliary.limits(query.network.capacities)
        self.room = scale.limits(amounts)
        self.own_demand = np.zeros_like(self.room)
        if query.supplied:
            last = slice(len(self.room) - len(query.sinks), None)
            given = scale.demands if demand is None else scale.limits
            self.own_demand[last] = self.room[last] = given(amounts[last])
        asked: Any = narrowest([demand])
        self.wanted = int(self.own_demand.sum() if demand is None else scale.demands(asked)[0])

    def ends(self, room: Array) -> Terminals:
        """Named terminals give and take no more than is wanted, so a cut below that parts them."""
        ends = self.auxiliary.terminals(room)
        if not ends.named:
            return ends
        supply, demand = (np.full(len(own), self.wanted) for own in (ends.sources, ends.sinks))
        return Terminals(ends.sources, ends.sinks, supply, demand)

    def solve(self, room: Array) -> Answer:
        """A maximum flow with these units by limit, by rerouting. Lower bounds are left out."""
        auxiliary = self.auxiliary
        units = ScaledProblem(Scale(), room, None, auxiliary.gather(room), None, self.ends(room))
        answer = Answer.of(auxiliary, self.engine, room, units)
        assert answer.value < INF, "the scale leaves room for every flow"
        return answer
