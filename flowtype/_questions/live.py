"""A maximum flow kept up to date while capacities change."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from flowtype._engines.protocol import Session
from flowtype._model.edge_names import Edge
from flowtype._model.network import frozen, require_bounds_in_order
from flowtype._model.numbers.amounts import INF, Amount, Number, exact, one_amount, replaced
from flowtype._model.numbers.scale import FLOAT_DIGITS, count_long, too_coarse
from flowtype._questions.flow.result import Result
from flowtype._solve.answer import Answer
from flowtype._solve.changes.trials import NO_TERMINALS, feasibility
from flowtype._solve.query import Query
from reassemble.internal import Array, group


class Live:
    """What `Plan.live` returns. Use each from one thread at a time.

    Attributes:
        value: the maximum flow after the edits so far.
        method: `ks`, `dissection`, `table`, `reroute` or `ortools`.
    """

    value: Number
    method: str
    _capacities: Array
    _edits: dict[int, Any]  # by edge: capacities not yet in `_capacities`
    _result: Result | None

    def __init__(self, _query: Query) -> None:
        self._query = _query
        self._open(_query.network.capacities)

    def set_capacity(self, edge: Edge, capacity: Amount) -> None:
        """Give the edge with this position or name a new capacity, which may be 0 or inf.

        Rerouting searches outwards from the edge, and typings are joined again above it as far as
        they change. A capacity with more decimal places than any before costs a whole solve. So
        does, with typings, one that undoes the way lower bounds were met. An edit that is refused,
        such as one that leaves the flow unbounded, changes nothing.
        """
        edge, amount = self._checked(edge, capacity)
        before = self._edits[edge] if edge in self._edits else self._capacities.item(edge)
        value = self._editor.edit(edge, before, amount) if self._editor else None
        if value is not None:
            self.value, self._result, self._edits[edge] = value, None, amount
            return
        capacities = replaced(self.capacities, [edge], [amount])
        require_bounds_in_order(self._query.network, capacities)
        self._open(capacities)

    @property
    def capacities(self) -> Array:
        """The capacities as they now are. Later edits do not change this array."""
        if self._edits:
            edges, amounts = list(self._edits), list(self._edits.values())
            self._capacities, self._edits = frozen(replaced(self._capacities, edges, amounts)), {}
        return self._capacities

    @property
    def rounded(self) -> bool:
        """Whether `value` is only within a relative 1e-12, as for `Result`."""
        return self._rounded

    @property
    def result(self) -> Result:
        """The `Result` for the capacities as they now are. After an edit it costs a whole solve."""
        if self._result is None:
            self._result = Result(self._query, self._query.solve(self.capacities))
        return self._result

    @property
    def flow(self) -> Array:
        return self.result.flow

    @property
    def cut(self) -> Array:
        return self.result.cut

    @property
    def source_side(self) -> frozenset[Hashable]:
        return self.result.source_side

    def __repr__(self) -> str:
        return f"<Live: {self.value} by {self.method}>"

    def _checked(self, edge: Any, capacity: Any) -> tuple[int, Any]:
        edge = self._query.network.edge(edge)
        if isinstance(capacity, np.int64 | np.float64):
            capacity = capacity.item()
        if type(capacity) in (int, float) and 0 <= capacity < 2**63:  # needs no more checking
            return edge, capacity
        name = self._query.network.describe_edge(edge)
        return edge, one_amount(capacity, f"the capacity of edge {name}")

    def _open(self, capacities: Array) -> None:
        answer = self._query.solve(capacities)
        self._editor = None if answer.is_precise else _Editor(answer)
        self._capacities, self._edits = frozen(capacities), {}
        self._result = result = Result(self._query, answer)
        self.value, self.method, self._rounded = result.value, result.method, result.rounded


class _Editor:
    """Edits within the scale and the start of one solve, passed on to its engine's session."""

    def __init__(self, answer: Answer) -> None:
        self._answer, self._scale, auxiliary = answer, answer.scale, answer.auxiliary
        self._forward, self._backward = _view(auxiliary.forward), _view(auxiliary.backward)
        self._room = _view(answer.units.room.copy())
        # The limits that add up to each dart's capacity; group 0 holds those that serve none.
        darts = np.concatenate([auxiliary.forward, auxiliary.backward]) + 1
        first, members = group(darts, 2 * auxiliary.graph.m + 1)
        self._first_limit = _view(first[1:])
        self._limits = _view(members % max(len(auxiliary.forward), 1))
        self._session = answer.engine.session(answer.start.capacity, answer.start.ends)
        self._session.value()
        self._judge: Session | None = None  # whose value is 0 while the lower bounds can be met
        if answer.start.flow is not None and answer.engine.takes_negative:
            judge, capacity = feasibility(answer)
            self._judge = judge.session(capacity, NO_TERMINALS)
        # What keeps the scale as it is: long floats if it is rounded, and else fractions.
        count = count_long if self._scale.rounded else _count_broken
        lower = auxiliary.network.lower
        self._reasons = count(answer.amounts) + (0 if lower is None else count(lower))

    def edit(self, edge: int, before: Any, amount: Any) -> Number | None:
        """The new value. None, with nothing changed, if it takes a solve of its own to tell."""
        answer, scale = self._answer, self._scale
        reasons = self._reasons + self._is_reason(amount) - self._is_reason(before)
        room, old = self._units(amount), self._room[edge]
        if room is None or (scale.rounded and not reasons):
            return None
        if answer.units.least is not None and room < INF:
            room -= int(answer.units.least[edge])
        sure = False
        try:
            if room >= 0 and self._set_room(edge, room):
                value = answer.start.value + self._session.value()
                sure = value < answer.units.ceiling and not (
                    scale.rounded and self._is_coarse(value)
                )
        finally:
            if not sure:
                self._set_room(edge, old)
        if not sure:
            return None
        self._reasons = reasons
        return scale.number(value) if reasons else int(value * scale.unit)

    def _is_reason(self, amount: Any) -> int:
        if self._scale.rounded:
            return count_long(np.array([amount])) if isinstance(amount, float) else 0
        return amount != math.inf and amount != int(amount)

    def _units(self, amount: Any) -> int | None:
        """An amount in units; None if it is not whole in an exact scale."""
        unit = self._scale.unit
        if amount == math.inf:
            return INF
        if self._scale.rounded:
            return int(
                self._scale.units(
                    np.array([amount], None if isinstance(amount, float) else object)
                )[0]
            )
        if unit.numerator == 1 and type(amount) in (int, float) and unit.denominator < FLOAT_DIGITS:
            units = round(amount * unit.denominator) if amount < FLOAT_DIGITS else FLOAT_DIGITS
            if units < FLOAT_DIGITS and units / unit.denominator == amount:  # the usual case
                return units
        count = exact(amount) / unit
        if count.denominator > 1 or (isinstance(amount, float) and count_long(np.array([amount]))):
            return None
        return min(count.numerator, INF)

    def _is_coarse(self, value: int) -> bool:
        """A value of 0 depends on the smallest amounts, which only a solve of its own looks at."""
        bounded = self._answer.start.flow is not None
        return value == 0 or bool(too_coarse(value, self._scale, self._answer.amounts, bounded))

    def _set_room(self, edge: int, room: int) -> bool:
        """Pass a change on. Returns whether the lower bounds are known to be met."""
        start = self._answer.start.flow
        self._room[edge] = room
        for dart in {self._forward[edge], self._backward[edge]} - {-1}:
            limits = self._limits[self._first_limit[dart] : self._first_limit[dart + 1]]
            capacity = sum(map(self._room.__getitem__, limits))
            if start is not None and capacity < INF:
                capacity -= int(start[dart >> 1]) * (1 - 2 * (dart & 1))
            if self._judge is not None:
                self._judge.set_capacity(dart, min(capacity, INF))
            elif capacity < 0:
                return False
            self._session.set_capacity(dart, min(capacity, INF))
        return self._judge is None or self._judge.value() == 0


def _count_broken(amounts: Array) -> int:
    if amounts.dtype == object:
        return sum(amount != math.inf and amount != int(amount) for amount in amounts.tolist())
    return int(np.count_nonzero(amounts != np.floor(amounts))) if amounts.dtype == np.float64 else 0


def _view(array: Any) -> memoryview:
    """A view whose entries come as Python integers, far quicker than an array's."""
    return memoryview(array)
