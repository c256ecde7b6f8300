"""A sample of the scenarios, which the referee solves again."""

from collections.abc import Callable

from flowtype._model.numbers.amounts import Number
from flowtype._model.progress import Progress, ProgressCounter
from flowtype._model.wording import counted
from flowtype._questions.referee import Change, Referee
from flowtype._solve.query import Query
from reassemble.internal import Array

_SPACED, _LOWEST = 100, 20  # the most scenarios of each kind in a sample


class Sample:
    """Evenly spaced scenarios, however many come, and one for each of the lowest values."""

    def __init__(self, query: Query) -> None:
        self._query, self._count, self._stride = query, 0, 1
        self._spaced: dict[int, tuple[Number, Change]] = {}
        self._lowest: dict[Number, tuple[int, Change]] = {}

    def add(self, values: Array, change_of: Callable[[int], Change]) -> None:
        """`change_of(i)` is the scenario that gave `values[i]`."""
        first, listed = self._count, values.tolist()
        self._count += len(listed)
        while self._count > _SPACED * self._stride:
            self._stride *= 2
        self._spaced = {i: kept for i, kept in self._spaced.items() if i % self._stride == 0}
        for i in range(-first % self._stride, len(listed), self._stride):
            self._spaced[first + i] = listed[i], change_of(i)
        places = {value: i for i, value in reversed(list(enumerate(listed))) if value == value}
        self._lowest = {
            value: self._lowest.get(value) or (first + places[value], change_of(places[value]))
            for value in sorted(places.keys() | self._lowest.keys())[:_LOWEST]
        }

    def check(self, progress: Progress | None) -> str:
        chosen = self._spaced | {i: (value, change) for value, (i, change) in self._lowest.items()}
        referee = Referee.of(self._query)
        for number in ProgressCounter(progress).each(sorted(chosen)):
            referee.confirm(*chosen[number], f"in scenario {number + 1}")
        if len(chosen) == self._count:
            return "OR-Tools finds the same flow in every scenario"
        some = counted(len(chosen), "scenario")
        return f"OR-Tools finds the same flow in {some}: the lowest, and others evenly spaced"
