"""Many values, each as precise as a solve of its own.

Changes are tried in the units of the problem as it stands. If those are rounded, a value far below
the present one has too few digits, and one far above does not fit. A few such values are solved
afresh. Many are tried again together at another scale, with the amounts rounded both inward and
outward: where the two agree, the value is settled.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from flowtype._engines.protocol import UNSETTLED
from flowtype._model.errors import InfeasibleError
from flowtype._model.numbers.amounts import (
    INF,
    TOLERANCE,
    concatenate,
    exact,
    is_unbounded,
    replaced,
)
from flowtype._model.numbers.scale import exact_sum, scale_for, too_coarse
from flowtype._model.progress import ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._solve.answer import Answer
from flowtype._solve.changes.trials import INFEASIBLE, values_without
from flowtype._solve.query import Query
from reassemble.internal import Array

Trial = Callable[[Answer, Array], Array]  # for these numbered changes: units, or a marker
Afresh = Callable[[int], tuple[Array, Array | None]]  # one change's amounts and lower bounds

_FEW = 12  # solves: about what a second round of trials costs
_COARSER = 2**10  # a step that leaves 2^49 units, enough to show the tolerance met for a large cut


class Outcomes:
    """The value after each change. Those that are not `asked` leave the value as it is."""

    def __init__(self, query: Query, answer: Answer, count: int) -> None:
        self._query, self._answer = query, answer
        self._units = np.full(count, answer.value, object if answer.is_precise else np.int64)
        self._others: dict[int, Fraction | None] = {}  # with a scale of their own, or infeasible

    def set_endless(self, changes: Array) -> None:
        self._units[changes] = self._answer.scale.infinity

    def settle(self, asked: Array, trial: Trial, afresh: Afresh, counter: ProgressCounter) -> None:
        answer = self._answer
        if not answer.is_precise:
            units = trial(answer, asked)
            sure = (units != UNSETTLED) & (units < answer.units.ceiling)
            if answer.scale.rounded:
                bounded = self._query.network.lower is not None
                coarse = too_coarse(units, answer.scale, answer.amounts, bounded)
                sure &= (units != INFEASIBLE) & ~(coarse & (units < answer.value))
            self._put(asked[sure], units[sure], answer)
            large = units >= answer.units.ceiling
            small = ~sure & ~large & (units != UNSETTLED)
            left = self._closer(asked[small], trial), self._wider(asked[large], trial)
            asked = np.concatenate([asked[units == UNSETTLED], *left])
        for change in counter.each(asked.tolist()):
            try:
                other = self._query.solve_limits(*afresh(change), round_integers=True)
                self._put_one(change, other.exact_value, other.scale.rounded)
            except InfeasibleError:
                self._others[change] = None

    def numbers(self, part: range, sign: int = 1, base: int = 0) -> Array:
        """`sign` times each value, plus `base` times the present one. NaN if infeasible."""
        answer, units = self._answer, self._units[part.start : part.stop]
        infinity = answer.scale.infinity
        array = answer.scale.array(
            np.where(units < infinity, sign * units + base * answer.value, units)
        )
        others = {i - part.start: value for i, value in self._others.items() if i in part}
        if not others:
            return array
        offset = base * answer.exact_value
        found = [math.nan if v is None else _nearest(sign * v + offset) for v in others.values()]
        return replaced(array, list(others), found)

    def _closer(self, changes: Array, trial: Trial) -> Array:
        """Small values do not depend on large capacities, so those are cut down to refine."""
        answer, lower = self._answer, self._query.network.lower
        forced, m = 0 if lower is None else exact_sum(lower), self._query.network.n_edges
        while len(changes) > _FEW:
            changes, most = self._compare(answer, changes, trial)
            cap = 2 * (most * answer.scale.unit + forced)
            if len(changes) <= _FEW or most >= INF or not 1e-300 < cap < 1e300:
                break
            capacities = replaced(answer.amounts[:m], [], [float(cap)])
            amounts = concatenate([np.minimum(capacities, float(cap)), answer.amounts[m:]])
            finer = self._query.solve_limits(amounts, lower, round_integers=True)
            if finer.is_precise or 2 * finer.exact_value > answer.exact_value:
                break
            answer = finer
        return changes

    def _wider(self, changes: Array, trial: Trial) -> Array:
        """Large values fit a coarser scale."""
        answer, lower = self._answer, self._query.network.lower
        largest = (
            answer.amounts[~is_unbounded(answer.amounts)].max(initial=0) if len(changes) else 0
        )
        with suppress(InfeasibleError):
            while len(changes) > _FEW:
                scale = scale_for(answer.scale.unit * 2**60 * _COARSER)
                coarser = self._query.at_scale(answer.amounts, lower, scale)
                assert coarser is not None
                answer, (changes, most) = coarser, self._compare(coarser, changes, trial)
                if most < INF or scale.unit > exact(largest):
                    break
        return changes

    def _compare(self, inward: Answer, changes: Array, trial: Trial) -> tuple[Array, int]:
        """Settle what rounding cannot move. Returns the rest, and the most that any could be."""
        lower = self._query.network.lower
        outward = self._query.at_scale(inward.amounts, lower, inward.scale, outward=True)
        if outward is None:
            return changes, INF
        low, high = trial(inward, changes), trial(outward, changes)
        high[high == UNSETTLED] = INF
        fits = (low >= 0) & (high >= low) & (high < inward.units.ceiling)
        sure = (high == INFEASIBLE) | (fits & (high - low <= low * float(TOLERANCE / 2)))
        self._put(changes[sure], np.where(high == INFEASIBLE, high, low)[sure], inward)
        most = int(high[~sure].max(initial=0))
        return changes[~sure], most if most < inward.units.ceiling else INF

    def _put(self, changes: Array, units: Array, answer: Answer) -> None:
        self._others |= dict.fromkeys(changes[units == INFEASIBLE].tolist())
        changes, units = changes[units != INFEASIBLE], units[units != INFEASIBLE]
        if answer is self._answer:
            self._units[changes] = units
            return
        for change, count in zip(changes.tolist(), units.tolist(), strict=True):
            self._put_one(change, count * answer.scale.unit, answer.scale.rounded)

    def _put_one(self, change: int, value: Fraction, rounded: bool) -> None:
        scale, present = self._answer.scale, self._answer.exact_value
        if (rounded or scale.rounded) and abs(value - present) <= TOLERANCE * present:
            return  # two roundings of one number: no loss and no gain
        units = value / scale.unit
        if units.denominator == 1 and units < scale.infinity:
            self._units[change] = int(units)
        else:
            self._others[change] = value


def outcomes_without(
    query: Query, answer: Answer, failed: RaggedArray, counter: ProgressCounter
) -> Outcomes:
    """The value without each list of limits."""
    outcomes, asked = Outcomes(query, answer, len(failed)), np.arange(len(failed))
    if answer.is_precise:  # each takes a solve, so leave out those that plainly change nothing
        matters = (answer.flow != 0) | (answer.auxiliary.forward < 0)
        asked = np.unique(failed.owners[matters[failed.members]])
    outcomes.settle(
        asked,
        lambda answer, asked: values_without(answer, failed.take(asked), counter),
        lambda scenario: query.without(failed[scenario]),
        counter,
    )
    return outcomes


def _nearest(value: Fraction) -> float | int:
    return float(value) if abs(value) < 1e308 else int(value)
