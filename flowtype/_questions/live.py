"""A maximum flow kept up to date while capacities change."""

from collections.abc import Hashable
from numbers import Integral
from typing import Any

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.network import frozen, require_bounds_in_order
from flowtype._model.numbers import (
    INF,
    Number,
    as_amounts,
    exact,
    is_unbounded,
    replaced,
    too_coarse,
)
from flowtype._questions.flow.result import Result
from flowtype._solve.query import Query
from reassemble.internal import Array, group


class Live:
    """What `Plan.live` returns. Use each from one thread at a time.

    Attributes:
        value: the maximum flow after the edits so far.
        method: `ks`, `dissection`, `table` or `ortools`.
    """

    value: Number
    _capacities: Array
    _edits: dict[int, Any]  # by edge: capacities not yet in `_capacities`
    _result: Result | None

    def __init__(self, _query: Query) -> None:
        self._query = _query
        self.method: str = _query.engine.method
        skeleton = _query.skeleton
        # The limits that add up to each dart's capacity; group 0 holds those that serve none.
        darts = np.concatenate([skeleton.forward, skeleton.backward]) + 1
        self._first_limit, members = group(darts, 2 * skeleton.graph.m + 1)
        self._limits = members % max(len(skeleton.forward), 1)
        self._open(_query.network.capacities)

    def set_capacity(self, edge: int, capacity: Any) -> None:
        """Give the edge at this position a new capacity, which may be 0 or inf.

        Only the typings above the edge are joined again, as far up as they change. A capacity with
        more decimal places than any before, or one that undoes the way lower bounds were met, costs
        a whole solve. An edit that is refused, such as one that leaves the flow unbounded, changes
        nothing.
        """
        network = self._query.network
        if (
            not isinstance(edge, Integral)
            or isinstance(edge, bool)
            or not 0 <= edge < network.n_edges
        ):
            raise InputError(f"there is no edge {edge!r}; give a position below {network.n_edges}")
        edge = int(edge)
        amount = as_amounts(
            [capacity], lambda _: f"the capacity of edge {network.describe_edge(edge)}"
        )
        if amount.shape != (1,):
            raise InputError(f"a capacity is one number, not {capacity!r}")
        if not self._edit(edge, amount):
            capacities = replaced(self.capacities, [edge], amount.tolist())
            require_bounds_in_order(network, capacities)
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
        return self._answer.scale.rounded

    @property
    def result(self) -> Result:
        """The `Result` for the capacities as they now are. After an edit it costs a whole solve."""
        if self._result is None:
            self._result = Result(self._query.solve(self.capacities))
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

    def _open(self, capacities: Array) -> None:
        answer = self._query.solve(capacities)
        session = self._query.engine.session(answer.capacity, self._query.ends)
        session.value()
        self._answer, self._session, self._slack = answer, session, answer.slack.copy()
        self._capacities, self._edits, self._result = frozen(capacities), {}, Result(answer)
        self.value = self._result.value

    def _edit(self, edge: int, amount: Array) -> bool:
        """Try the edit within the present scale and start. If that fails, nothing has changed."""
        answer, scale, start = self._answer, self._answer.scale, self._answer.start
        whole = is_unbounded(amount)[0] or (exact(amount[0]) / scale.unit).denominator == 1
        if not (whole or scale.rounded):
            return False
        slack, before = int(scale.units(amount, up=start is not None)[0]), int(self._slack[edge])
        if start is not None and slack < INF:
            slack -= int(start.lower[edge])
        value = INF
        try:
            if slack >= 0 and self._set_slack(edge, slack):
                value = answer.base + self._session.value()
            if scale.rounded and value < INF:
                amounts = answer.amounts
                if value == 0:  # only then do the amounts themselves matter
                    amounts = replaced(self.capacities, [edge], amount.tolist())
                value = INF if too_coarse(value, scale, amounts) else value
        finally:
            if value >= answer.ceiling:
                self._set_slack(edge, before)
        if value < answer.ceiling:
            self.value, self._result, self._edits[edge] = scale.number(value), None, amount.item()
        return value < answer.ceiling

    def _set_slack(self, edge: int, slack: int) -> bool:
        """Pass a change on to the session. Returns whether the start still fits."""
        skeleton, start = self._query.skeleton, self._answer.start
        self._slack[edge] = slack
        for dart in {int(skeleton.forward[edge]), int(skeleton.backward[edge])} - {-1}:
            limits = self._limits[self._first_limit[dart + 1] : self._first_limit[dart + 2]]
            capacity = sum(self._slack[limits].tolist())
            if start is not None and capacity < INF:
                capacity -= int(start.flow[dart >> 1]) * (1 - 2 * (dart & 1))
            if capacity < 0:
                return False
            self._session.set_capacity(dart, min(capacity, INF))
        return True
