"""The maximum flow without each edge, and with each edge unbounded."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np

from flowtype._engines.darts import by_dart
from flowtype._engines.protocol import Solution
from flowtype._engines.search import bridging
from flowtype._model.errors import InfeasibleError
from flowtype._model.network import frozen
from flowtype._model.numbers import INF, Number, replaced, too_coarse
from flowtype._questions.flow.result import Result
from flowtype._solve.query import Answer
from reassemble.internal import Array

Progress = Callable[[int, int | None], object]


class WhatIf:
    """What `Plan.what_if` returns. Arrays are by edge, and read-only.

    With one edge's capacity at c, the maximum flow is `min(without + c, unbounded)`, if there are
    no lower bounds.

    Attributes:
        value: the maximum flow as things stand.
        result: the `Result` for it.
    """

    def __init__(self, _answer: Answer, _progress: Progress | None = None) -> None:
        self.result: Result = Result(_answer)
        self.value: Number = self.result.value
        self._without, self._unbounded = _columns(_answer)
        columns = (self._without, self._unbounded)
        jobs = [(column, edge) for column in columns for edge in np.flatnonzero(column.open)]
        for done, (column, edge) in enumerate(jobs, 1):
            column.solve_afresh(int(edge))
            if _progress:
                _progress(done, len(jobs))

    @cached_property
    def without(self) -> Array:
        """The maximum flow if the edge fails; NaN if no flow could then meet the lower bounds."""
        return self._without.numbers(1, 0)

    @cached_property
    def unbounded(self) -> Array:
        """The maximum flow if the edge has no limit; it may be inf. Past 2^62 it is rounded."""
        return self._unbounded.numbers(1, 0)

    @cached_property
    def loss(self) -> Array:
        """`value - without`, free of round-off."""
        return self._without.numbers(-1, 1)

    @cached_property
    def gain(self) -> Array:
        """`unbounded - value`, free of round-off."""
        return self._unbounded.numbers(1, -1)

    def __repr__(self) -> str:
        return f"<WhatIf: {self.value}, for {self.result.network.n_edges} edges>"


class _Column:
    """The value in units with each edge's capacity changed, but for the edges still `open`."""

    def __init__(self, answer: Answer, capacity: Number) -> None:
        self.answer, self.capacity = answer, capacity
        self.units = np.full(answer.query.network.n_edges, answer.value, np.int64)
        self.open = np.zeros(len(self.units), bool)
        self.others: dict[int, Fraction | None] = {}  # values that have a scale of their own

    def solve_afresh(self, edge: int) -> None:
        query = self.answer.query
        capacities = replaced(self.answer.amounts[: len(self.units)], [edge], [self.capacity])
        lower = query.network.lower
        if lower is not None and self.capacity == 0:
            lower = replaced(lower, [edge], [0])
        try:
            answer = query.solve_between(lower, capacities, round_integers=True)
        except InfeasibleError:
            self.others[edge] = None
            return
        value, scale = answer.value * answer.scale.unit, self.answer.scale
        units = value / scale.unit
        if units.denominator == 1 and units < INF:
            self.units[edge] = int(units)
        else:
            self.others[edge] = value

    def numbers(self, sign: int, base: int) -> Array:
        """`sign` times each value, plus `base` times the value as things stand."""
        scale, value = self.answer.scale, self.answer.value
        array = scale.array(np.where(self.units < INF, sign * self.units + base * value, INF))
        if self.others:
            others = [
                math.nan if other is None else float(sign * other + base * value * scale.unit)
                for other in self.others.values()
            ]
            array = replaced(array, list(self.others), others)
        return frozen(array)


def _columns(answer: Answer) -> tuple[_Column, _Column]:
    """All that one pass tells. Edges that can matter, and that it does not settle, stay open."""
    query, skeleton = answer.query, answer.query.skeleton
    graph, ends, m = skeleton.graph, query.ends, query.network.n_edges
    without, unbounded = _Column(answer, 0), _Column(answer, math.inf)
    solution = Solution(answer.value - answer.base, answer.added)
    by_darts = query.engine.what_if(answer.capacity, ends, solution)
    if by_darts is None:
        without.open = answer.flow[:m] != 0
        unbounded.open = _on_either(answer, bridging(graph, answer.spare, ends.sources, ends.sinks))
    else:
        _read_pass(answer, without, unbounded, *by_darts)
        without.open |= too_coarse(without.units, answer.scale, answer.amounts) & (
            without.units < answer.value
        )
        unbounded.open = unbounded.units >= answer.ceiling
    if unbounded.open.any():
        unlimited = query.skeleton.unlimited(answer.amounts)
        endless = _on_either(answer, bridging(graph, unlimited, ends.sources, ends.sinks))
        unbounded.units[endless], unbounded.open[endless] = INF, False
    return without, unbounded


def _read_pass(
    answer: Answer, without: _Column, unbounded: _Column, at_zero: Array, at_infinity: Array
) -> None:
    """From darts to the user's edges. No cut crosses an edge both ways, so one dart decides."""
    skeleton, start, m = answer.query.skeleton, answer.start, len(without.units)
    for darts in (skeleton.forward, skeleton.backward):
        edges = np.flatnonzero(darts[:m] >= 0)
        own, rest = darts[edges], skeleton.others(answer.slack, darts)[edges]
        if start is not None:
            rest = np.clip(rest - by_dart(start.flow)[own], 0, answer.value)
        less = np.minimum(at_zero[own] + rest, answer.value) + answer.base
        without.units[edges] = np.minimum(without.units[edges], less)
        unbounded.units[edges] = np.maximum(unbounded.units[edges], at_infinity[own] + answer.base)
    if start is not None:  # the pass took the start for granted, which some failures undo
        needed = (skeleton.share(start.flow, answer.slack)[:m] != 0) | (start.lower[:m] > 0)
        without.units[needed] = answer.value
        without.open = needed & (answer.flow[:m] != 0)


def _on_either(answer: Answer, by_darts: Array) -> Array:
    """By edge: whether a dart that it serves is marked."""
    skeleton, m = answer.query.skeleton, answer.query.network.n_edges
    marked = np.append(by_darts, False)  # for the dart -1
    return marked[skeleton.forward[:m]] | marked[skeleton.backward[:m]]
