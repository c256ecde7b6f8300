"""Scenarios in which some edges and vertices fail, each at the cost of what fails in it."""

import math
from collections.abc import Iterable, Iterator, Sized
from concurrent.futures import Executor
from functools import cache
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from flowtype._model.errors import InfeasibleError, InputError, UnboundedError
from flowtype._model.failure import Failure, as_lists
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import Number, narrowest
from flowtype._model.ragged import RaggedArray
from flowtype._questions.scenarios.batches import USUAL_COUNT, require_executor
from flowtype._questions.scenarios.remote import submitted
from flowtype._solve.answer import Answer
from flowtype._solve.changes.outages import limits_by_vertex, outages
from flowtype._solve.changes.outcomes import failed_amounts, outcomes_without
from flowtype._solve.changes.trials import ProgressCounter
from flowtype._solve.query import Query
from reassemble.internal import Array

FailedBatch = tuple[
    RaggedArray, RaggedArray
]  # by scenario: the numbers of its edges, and of its vertices

_BATCH_SECONDS = 0.5
_LARGEST_BATCH = 2**15

_intact: WeakKeyDictionary[Query, tuple[Answer, RaggedArray]] = WeakKeyDictionary()


def count_of(failures: Iterable[Failure]) -> int | None:
    if not isinstance(failures, Iterable) or isinstance(failures, str | bytes):
        raise InputError("failures must be a list of flowtype.Failure, even if there is only one")
    return len(failures) if isinstance(failures, Sized) else None


def solve_failures(
    query: Query, failures: Iterable[Failure], executor: Executor | None
) -> Iterator[Array]:
    """The values of each batch, in order. An engine shares a batch between the cores itself."""
    require_executor(executor)
    count = count_of(failures)
    query = query.for_failures(USUAL_COUNT if count is None else count)
    each = query.seconds_each
    size = min(int(_BATCH_SECONDS / each) + 1, _LARGEST_BATCH)
    if executor is not None and count:  # enough batches for many workers
        size = min(size, count // 16 + 1)
    batches = _batches(query.network, iter(failures), size)
    if executor is not None:
        return submitted(executor, query, solve_failed, batches)
    return (solve_failed(query, batch) for batch in batches)


def intact(query: Query) -> tuple[Answer, RaggedArray]:
    """The flow that failures are rerouted from, and the limits of each vertex. Both are kept."""
    if query not in _intact:
        _intact[query] = query.solve(query.network.capacities), limits_by_vertex(query.auxiliary)
    return _intact[query]


def solve_failed(query: Query, batch: FailedBatch) -> Array:
    answer, by_vertex = intact(query)
    failed = outages(*batch, by_vertex)
    return outcomes_without(query, answer, failed, ProgressCounter()).numbers(range(len(failed)))


def solve_afresh(query: Query, batch: FailedBatch) -> Array:
    """A solve for each different scenario, which needs no maximum flow in the intact network."""
    failed = outages(*batch, limits_by_vertex(query.auxiliary))
    amounts = query.auxiliary.limits(query.network.capacities)

    @cache
    def value(limits: tuple[int, ...]) -> Number:
        try:
            answer = query.solve_limits(
                *failed_amounts(query.network, amounts, np.array(limits, int))
            )
        except UnboundedError:
            return math.inf
        except InfeasibleError:
            return math.nan
        return answer.scale.number(answer.value)

    return narrowest([value(tuple(failed[i].tolist())) for i in range(len(failed))])


def _batches(network: Network, failures: Iterator[Failure], size: int) -> Iterator[FailedBatch]:
    first = 0
    while batch := list(islice(failures, size)):
        yield as_lists(network, batch, first)
        first += len(batch)
