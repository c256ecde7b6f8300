"""Running scenarios in batches: in this thread, on every core, or on the caller's executor."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import concatenate
from flowtype._model.progress import ProgressCounter
from flowtype._questions.scenarios.remote import submitted
from flowtype._solve.query import Query
from reassemble.internal import Array, threads

B = TypeVar("B")

USUAL_COUNT = 10_000  # of scenarios, where it is not known in advance

# A batch is as many scenarios as fit these numbers and seconds. Sending one costs more, so those
# for an executor are larger.
_LOCAL_BATCH, _REMOTE_BATCH = (2**18, 0.5), (2**19, 2.0)
_FEWEST_NUMBERS = 8  # that a scenario counts as, since it is also an object
_SHARES = 16  # the fewest batches for an executor, which may have many workers
_ROUND = 4  # batches for each core, between reports of progress


def batch_size(query: Query, numbers: float, count: int | None, executor: Executor | None) -> int:
    """How many of `count` scenarios go in a batch, if each is described by that many numbers."""
    most, seconds = _LOCAL_BATCH if executor is None else _REMOTE_BATCH
    size = min(most / max(numbers, _FEWEST_NUMBERS), seconds / query.seconds_each)
    return max(int(size if executor is None or not count else min(size, count / _SHARES)), 1)


def run_batches(
    query: Query,
    solve: Callable[[Query, Any], Array],
    batches: Iterable[B],
    executor: Executor | None,
    threaded: bool = False,
    packed: Callable[[B], Any] = lambda batch: batch,
) -> Iterator[tuple[B, Array]]:
    """Each batch with its values, in order. `solve` is given the batch as it is `packed`.

    Without an executor, batches are solved on every core if `threaded`, and else in turn.
    """
    waiting: deque[B] = deque()

    def sent() -> Iterator[Any]:
        for batch in batches:
            waiting.append(batch)
            yield packed(batch)

    if executor is not None:
        solved = submitted(_checked(executor), query, solve, sent())
    else:
        solved = (_on_every_core if threaded else map)(partial(solve, query), sent())
    return ((waiting.popleft(), values) for values in solved)


def collected(solved: Iterable[tuple[Any, Array]], counter: ProgressCounter) -> Array:
    """The values of all the batches."""
    parts = [np.empty(0, np.int64)]
    for _, values in solved:
        parts.append(values)
        counter.tick(len(values))
    return concatenate(parts)


def _checked(executor: Any) -> Executor:
    if hasattr(executor, "get_executor"):  # Dask's client, whose own futures are of another kind
        return executor.get_executor()
    if not hasattr(executor, "submit"):
        raise InputError(f"expected a concurrent.futures.Executor, not {type(executor).__name__}")
    return executor


def _on_every_core(solve: Callable[[B], Array], batches: Iterator[B]) -> Iterator[Array]:
    while held := list(islice(batches, _ROUND * threads.cores())):
        solved: dict[int, Array] = {}

        def work(i: int, held: list[B] = held, solved: dict[int, Array] = solved) -> None:
            solved[i] = solve(held[i])

        threads.share([partial(work, i) for i in range(len(held))])
        count = len(held)
        held.clear()  # the threads may linger until garbage is collected
        yield from map(solved.pop, range(count))
