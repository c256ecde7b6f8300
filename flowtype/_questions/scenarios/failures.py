"""Solving scenarios in which edges and vertices fail, each at the cost of what fails in it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import Executor
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from flowtype._engines.protocol import Job
from flowtype._model.arrays import require_list
from flowtype._model.elements import Elements, parts_of
from flowtype._model.errors import LimitError
from flowtype._model.failure import Failure
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import Number, narrowest
from flowtype._model.progress import Progress, ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._questions.referee import Change
from flowtype._questions.scenarios.batches import USUAL_COUNT, batch_size, collected, run_batches
from flowtype._questions.scenarios.capacities import solve_batch
from flowtype._questions.scenarios.rows import Batch
from flowtype._solve.answer import Answer
from flowtype._solve.changes.outages import limits_by_part
from flowtype._solve.changes.outcomes import outcomes_without
from flowtype._solve.query import Query
from reassemble.internal import Array

_STEADY_BATCH = 256

_intact: WeakKeyDictionary[Query, tuple[Answer, RaggedArray]] = WeakKeyDictionary()


def values_after_failures(
    query: Query, failures: Iterable[Failure], executor: Executor | None, progress: Progress | None
) -> Array:
    require_list(failures, "failures")
    count, waiting = len(failures) if isinstance(failures, Sized) else None, iter(failures)
    query = query.for_failures(USUAL_COUNT if count is None else count)
    size = batch_size(query, 1, count, executor)
    lists = enumerate(iter(lambda: list(islice(waiting, size)), []))
    batches = (parts_of(query.network, batch, number * size) for number, batch in lists)
    solved = run_batches(query, solve_failed, batches, executor)
    return collected(solved, ProgressCounter(progress, count))


class FailureSolver:
    """The maximum flow with some elements down, in the quickest way that the problem allows.

    Failures are rerouted from the intact flow if there is one, and else solved one by one.

    Attributes:
        query: with the engine that suits `count` scenarios at these `rates` by element.
        intact: the maximum flow with nothing down; inf or NaN if there is none.
        is_rounded: whether that has too many digits to be exact.
    """

    def __init__(
        self, query: Query, elements: Elements, rates: Array, count: int, keep_bounds: bool = False
    ) -> None:
        network = query.network
        self.elements, self.rates, self._keep_bounds = elements, rates, keep_bounds
        self._numbers = float(rates.sum())
        changed = min(self._numbers / max(network.n_edges, 1), 1)
        self.query = query.for_job(Job("scenarios", count, changed))
        self.intact: Number = math.nan
        self.is_rounded = False
        with suppress(LimitError):
            self.intact, self.is_rounded = self.query.maximum(*query.without(()))
        solved = self.intact < math.inf
        self._solve: Callable[[Query, RaggedArray], Array]
        self._solve = solve_failed if solved else _solve_afresh
        if keep_bounds and (network.lower is not None or self.is_rounded or not solved):
            self._solve, self._numbers = _solve_zeroed, network.n_edges

    def batch_size(self, count: int, executor: Executor | None) -> int:
        if self.is_rounded:  # a value's last digits depend on its batch, so the workers must not
            return min(batch_size(self.query, self._numbers, count, None), _STEADY_BATCH)
        return batch_size(self.query, self._numbers, count, executor)

    def solved(
        self, batches: Iterable[RaggedArray], executor: Executor | None = None
    ) -> Iterator[tuple[RaggedArray, Array]]:
        """Each batch of lists of elements, with its values."""
        threaded = self._solve is _solve_zeroed  # else an engine shares the cores itself
        parts = partial(RaggedArray.expanded, lists=self.elements.parts)
        return run_batches(self.query, self._solve, batches, executor, threaded, parts)

    def change(self, down: RaggedArray, scenario: int) -> Change:
        """One scenario of a batch, for the referee."""
        if self._keep_bounds:
            return _zeroed(self.query.network, down.take(np.array([scenario])))[0]
        return self.elements.failure(down[scenario])


def solve_failed(query: Query, parts: RaggedArray) -> Array:
    """The value without each list of parts, rerouted from the intact flow, which is kept."""
    if query not in _intact:
        _intact[query] = query.solve(query.network.capacities), limits_by_part(query.auxiliary)
    answer, by_part = _intact[query]
    failed = parts.expanded(by_part).distinct()
    return outcomes_without(query, answer, failed, ProgressCounter()).numbers(range(len(failed)))


def _solve_afresh(query: Query, parts: RaggedArray) -> Array:
    """A solve for each different scenario, which needs no maximum flow in the intact network."""
    failed = parts.expanded(limits_by_part(query.auxiliary)).distinct()
    value = cache(lambda limits: query.maximum(*query.without(limits))[0])
    return narrowest([value(tuple(failed[i].tolist())) for i in range(len(failed))])


def _solve_zeroed(query: Query, edges: RaggedArray) -> Array:
    return solve_batch(query, Batch(0, _zeroed(query.network, edges)))


def _zeroed(network: Network, edges: RaggedArray) -> Array:
    """A row of capacities for each list of edges, in which those have 0."""
    rows = np.tile(network.capacities, (len(edges), 1))
    rows[edges.owners, edges.members] = 0
    return rows
