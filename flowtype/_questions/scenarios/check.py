"""OR-Tools' opinion on a changed network. It is set up anew from the user's own edges."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import numpy as np

from flowtype._model.errors import CheckError
from flowtype._model.failure import Failure
from flowtype._model.network import Network, below_lower_bound
from flowtype._model.numbers.amounts import INF, TOLERANCE, Number, concatenate, exact, is_unbounded
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.numbers.scale import exact_scale, exact_sum
from flowtype._model.terminals import open_ways
from flowtype._model.wording import counted
from flowtype._questions.referee import Problem, second_opinion
from flowtype._solve.changes.trials import Progress, ProgressCounter
from flowtype._solve.query import Query
from reassemble.internal import Array

Change: TypeAlias = Failure | Array  # or other capacities, by edge

_SPACED, _LOWEST = 100, 20  # the most scenarios of each kind in a sample
_ROOM = 2**58  # units that the referee's sums can take, with lower bounds


def confirm(query: Query, change: Change, ours: Number, subject: str) -> None:
    """Raise `CheckError` unless OR-Tools finds this maximum flow after the change."""
    theirs, noise = _opinion(_problem(query, change), ours)
    if ours < math.inf and theirs < math.inf:
        noise += 2 * TOLERANCE * exact(ours) * isinstance(ours, float)
        agree = abs(exact(ours) - Fraction(theirs)) <= noise
    else:
        agree = ours == theirs or (ours != ours and theirs != theirs)
    if not agree:
        given, found = ("infeasible" if x != x else format_exact(x) for x in (ours, theirs))
        raise CheckError(
            f"{subject}, the maximum flow is given as {given}, but OR-Tools finds {found}"
        )


def _problem(query: Query, change: Change) -> Problem:
    network, sources, sinks = query.network, list(query.sources), list(query.sinks)
    ways = open_ways(network, sources, sinks, query.supplied)
    if isinstance(change, Failure):
        network = _without(network, change)
        change = network.capacities
    return Problem(network, change, sources, sinks, query.supplied, *ways)


def _without(network: Network, failure: Failure) -> Network:
    vertices = np.zeros(network.n_vertices, bool)
    vertices[list(map(network.vertex, failure.vertices))] = True
    edges = vertices[network.tails] | vertices[network.heads]
    edges[list(failure.edges)] = True
    left = copy(network)
    gone = {"capacities": edges, "lower": edges, "supplies": vertices, "demands": vertices}
    for name, where in gone.items():
        if (amounts := getattr(network, name)) is not None:
            setattr(left, name, np.where(where, 0, amounts))
    return left


def _opinion(problem: Problem, ours: Number) -> tuple[Fraction | float, Fraction]:
    """The value, and how far rounding may have moved it. `ours` only chooses the units."""
    network, lower = problem.network, problem.network.lower
    closed = ~problem.along & (network.tails != network.heads)
    if lower is not None and (
        below_lower_bound(network, problem.capacities) is not None or lower[closed].any()
    ):
        return math.nan, Fraction()
    given = [problem.capacities, lower, network.node_capacities]
    given += [network.supplies, network.demands] * problem.supplied
    amounts = concatenate([array for array in given if array is not None])
    amounts = amounts[~is_unbounded(amounts) & (amounts > 0)]
    if ours == math.inf:
        near = exact_sum(amounts) + 1  # more than any cut that is finite
    else:
        near = exact(ours if ours > 0 else amounts.min() if len(amounts) else 1)
    scale, forced = exact_scale(amounts), 0 if lower is None else exact_sum(lower)
    if scale is not None and near + forced >= (_ROOM if forced else INF) * scale.unit:
        scale = None
    try:
        value, noise = second_opinion(problem, scale, near)
    except CheckError:  # no flow meets the lower bounds
        return math.nan, Fraction()
    if ours == math.inf and value >= near:
        return math.inf, noise
    return value, noise + TOLERANCE * value * (scale is None)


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
        checks = [
            partial(confirm, self._query, change, value, f"in scenario {number + 1}")
            for number, (value, change) in sorted(chosen.items())
        ]
        run_all(checks, progress)
        if len(chosen) == self._count:
            return "OR-Tools finds the same flow in every scenario"
        some = counted(len(chosen), "scenario")
        return f"OR-Tools finds the same flow in {some}: the lowest, and others evenly spaced"


def run_all(checks: Sequence[Callable[[], None]], progress: Progress | None) -> None:
    counter = ProgressCounter(progress)
    counter.expect(len(checks))
    for check in checks:
        check()
        counter.tick(1)
