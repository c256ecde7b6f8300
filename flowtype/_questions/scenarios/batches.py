"""Many capacity vectors on one plan: in batches, on every core or on the caller's executor."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from itertools import islice
from typing import TypeVar

import numpy as np

from flowtype._engines.darts import residual
from flowtype._engines.protocol import Changes, Job
from flowtype._model.errors import InfeasibleError, InputError, LimitError, UnboundedError
from flowtype._model.network import below_lower_bound
from flowtype._model.numbers.amounts import FLOAT_INTEGERS, INF, Number, concatenate, replaced
from flowtype._model.numbers.scale import Scale, exact_scale, likely_scale, too_coarse
from flowtype._questions.scenarios.remote import submitted
from flowtype._questions.scenarios.rows import Batch, Rows
from flowtype._solve.bounds import require_open
from flowtype._solve.changes.trials import INFEASIBLE, Progress, ProgressCounter, values_after
from flowtype._solve.query import Query
from reassemble.internal import Array, threads

T = TypeVar("T")

USUAL_COUNT = 10_000  # of scenarios, where it is not known in advance

# A batch is as many rows as fit these capacities and seconds. Sending one costs more, so those for
# an executor are larger.
_LOCAL_BATCH, _REMOTE_BATCH = (2**18, 0.1), (2**19, 2.0)
_LARGEST_BATCH = 2**22  # capacities, however many rows the engine would like at once
_MOST_ROWS = 4096  # of a tiny network, whose rows cost more as objects than as numbers
_LONG_SOLVE = 1.0  # seconds: such a solve uses the cores itself, and must hear Ctrl-C
_ROUND = 4  # batches for each core, between reports of progress


def for_rows(query: Query, rows: Rows) -> Query:
    """With the engine that suits them."""
    count = USUAL_COUNT if rows.count is None else rows.count
    return query.for_job(Job("scenarios", count, rows.changed))


def solve_rows(
    query: Query, rows: Rows, executor: Executor | None, sent: deque[Batch] | None = None
) -> Iterator[Array]:
    """The values of each batch, in order. `sent` is given each batch before it is solved."""
    require_executor(executor)
    entries, seconds = _LOCAL_BATCH if executor is None else _REMOTE_BATCH
    engine, m = query.engine, max(query.network.n_edges, 1)
    each = query.seconds_each
    size = min(entries // m, int(seconds / each), _MOST_ROWS)
    together = min(engine.batch, _LARGEST_BATCH // m, int(_LONG_SOLVE / each)) or 1
    if executor is not None:  # whatever the engine likes, a message must stay small
        together = min(together, 2 * entries // m) or 1
    batches = rows.batches(max(size // together, 1) * together)
    if sent is not None:
        batches = _noted(batches, sent)
    if executor is not None:
        return submitted(executor, query, solve_batch, batches)
    if each > _LONG_SOLVE:
        return map(partial(solve_batch, query), batches)
    return on_every_core(partial(solve_batch, query), batches)


def _noted(batches: Iterator[Batch], sent: deque[Batch]) -> Iterator[Batch]:
    for batch in batches:
        sent.append(batch)
        yield batch


def require_executor(executor: Executor | None) -> None:
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"expected a concurrent.futures.Executor, not {type(executor).__name__}")


def on_every_core(solve: Callable[[T], Array], batches: Iterator[T]) -> Iterator[Array]:
    while held := list(islice(batches, _ROUND * threads.cores())):
        solved: dict[int, Array] = {}

        def work(i: int, held: list[T] = held, solved: dict[int, Array] = solved) -> None:
            solved[i] = solve(held[i])

        threads.share([partial(work, i) for i in range(len(held))])
        count = len(held)
        held.clear()  # the threads may linger until garbage is collected
        yield from map(solved.pop, range(count))


def reported(
    parts: Iterable[Array], total: int | None, progress: Progress | None
) -> Iterator[Array]:
    done = 0
    for part in parts:
        yield part
        done += len(part)
        if progress:
            progress(done, total)


def collected(parts: Iterable[Array]) -> Array:
    return concatenate([np.empty(0, np.int64), *parts])


def solve_batch(query: Query, batch: Batch) -> Array:
    capacities = batch.checked(query.network)
    values, singly = _together(query, capacities)
    if left := np.flatnonzero(singly).tolist():
        found = [_solve_row(query, batch.first + i, capacities[i]) for i in left]
        values = replaced(values, left, found)
    # Floats give floats, even if this batch's were whole. A list of integers and inf stays exact.
    floats = capacities.dtype == np.float64
    largest = 1e308 if isinstance(batch.rows, np.ndarray) else FLOAT_INTEGERS
    return values.astype(np.float64) if floats and values.max() < largest else values


def _together(query: Query, capacities: Array) -> tuple[Array, Array]:
    """The values in one scale for all rows, and which rows need a solve of their own instead."""
    auxiliary, lower, engine = query.auxiliary, query.network.lower, query.engine
    nothing = np.zeros(len(capacities), np.int64), np.ones(len(capacities), bool)
    amounts = auxiliary.limits(capacities)
    if lower is not None:
        scale = exact_scale(amounts, lower) if engine.takes_negative else None
        return nothing if scale is None else _with_bounds(query, amounts, scale) or nothing
    scale = exact_scale(amounts) or likely_scale(amounts)
    units = scale.units(amounts)
    served, ends = 0, auxiliary.terminals(units[0])
    if not ends.named:
        served, ends = ends.after(auxiliary.graph, None)
    values = np.minimum(engine.values(auxiliary.gather(units), ends) + min(served, INF), INF)
    singly = (values == INF) | too_coarse(values, scale, amounts)
    return scale.array(np.where(singly, 0, values)), singly


def _with_bounds(query: Query, amounts: Array, scale: Scale) -> tuple[Array, Array] | None:
    """Each row is a change to the greatest of them all, which meets the bounds if any row does."""
    auxiliary = query.auxiliary
    try:
        require_open(auxiliary, query.network.lower)
        base = query.at_scale(amounts.max(axis=0), query.network.lower, scale)
    except InfeasibleError:
        return None
    if base is None or base.units.room.min() < 0:
        return None
    assert base.start.flow is not None
    most = scale.units(amounts)
    room = np.where(most < INF, most - base.units.least, INF)
    too_small = (room < 0).any(axis=1)
    room[too_small] = base.units.room
    rows = residual(auxiliary.gather(room), base.start.flow)
    values = values_after(base, Changes.between(base.start.capacity, rows), ProgressCounter())
    infeasible = np.flatnonzero(too_small | (values == INFEASIBLE)).tolist()
    numbers = scale.array(np.where(values == INFEASIBLE, 0, values))
    found = replaced(numbers, infeasible, [math.nan] * len(infeasible)) if infeasible else numbers
    return found, np.zeros(len(found), bool)


def _solve_row(query: Query, number: int, capacities: Array) -> Number:
    if below_lower_bound(query.network, capacities) is not None:
        return math.nan
    try:
        answer = query.solve_limits(query.auxiliary.limits(capacities), query.network.lower)
    except UnboundedError:
        return math.inf
    except InfeasibleError:
        return math.nan
    except LimitError as error:
        raise LimitError(f"in scenario {number}, {error}") from error
    return answer.scale.number(answer.value)
