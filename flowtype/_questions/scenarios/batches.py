"""Many capacity vectors on one plan: in batches, on every core or on the caller's executor."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sized
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import islice
from typing import Any

import numpy as np

from flowtype._engines.table import LANES
from flowtype._model.errors import InfeasibleError, InputError, LimitError, UnboundedError
from flowtype._model.network import below_lower_bound
from flowtype._model.numbers import (
    INF,
    Number,
    as_amounts,
    concatenate,
    exact_scale,
    likely_scale,
    replaced,
    too_coarse,
)
from flowtype._questions.what_if import Progress
from flowtype._solve.query import Query
from reassemble.internal import Array, cores

# A batch is as many rows as fit these capacities and seconds. Each batch for an executor may
# carry the plan with it, so those are larger.
_LOCAL_BATCH, _REMOTE_BATCH = (2**17, 0.1), (2**20, 2.0)
_REMOTE_IN_FLIGHT = 64
_LONG_SOLVE = 1.0  # seconds: such a solve uses the cores itself, and must hear Ctrl-C


def solve_scenarios(
    query: Query, scenarios: Any, executor: Executor | None, progress: Progress | None
) -> Array:
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"expected a concurrent.futures.Executor, not {type(executor).__name__}")
    entries, seconds = _LOCAL_BATCH if executor is None else _REMOTE_BATCH
    each = query.engine.price.seconds
    rows = min(entries // max(query.network.n_edges, 1), int(seconds / max(each, 1e-9)))
    lanes = LANES if query.engine.method == "table" and each < _LONG_SOLVE / LANES else 1
    rows = max(rows // lanes, 1) * lanes
    total = len(scenarios) if isinstance(scenarios, Sized) and _has_rows(scenarios) else None
    batches = _batches(scenarios, rows)
    if executor is not None:
        return _collect(_submitted(executor, query, batches, _REMOTE_IN_FLIGHT), total, progress)
    if each > _LONG_SOLVE or cores() == 1 or (total is not None and total <= rows):
        return _collect((solve_batch(query, *batch) for batch in batches), total, progress)
    with ThreadPoolExecutor(cores()) as pool:
        return _collect(_submitted(pool, query, batches, 2 * cores()), total, progress)


def solve_batch(query: Query, first: int, rows: Any) -> Array:
    """The values of the scenarios numbered from `first`."""
    network, m = query.network, query.network.n_edges

    def describe(i: int) -> str:
        return f"in scenario {first + i // m}, the capacity of edge {network.describe_edge(i % m)}"

    def require_shape(array: Array) -> None:
        if array.shape[1:] != (m,):
            raise InputError(
                f"each scenario needs a row with one capacity for each edge, shape ({m},), "
                f"not {array.shape[1:]}"
            )

    capacities = as_amounts(rows, describe, require_shape)
    values = np.zeros(len(capacities), np.int64)
    singly = np.ones(len(capacities), bool)
    if network.lower is None:
        amounts = query.skeleton.limits(network, capacities)
        scale = exact_scale(amounts) or likely_scale(amounts)
        units = query.engine.values(query.skeleton.gather(scale.units(amounts)), query.ends)
        singly = (units == INF) | too_coarse(units, scale, amounts)
        values = scale.array(np.where(singly, 0, units))
    left = np.flatnonzero(singly).tolist()
    if left:
        values = replaced(values, left, [_solve_row(query, first + i, capacities[i]) for i in left])
    # Floats give floats, even if this batch's were whole. A list of integers and inf stays exact.
    floats = capacities.dtype == np.float64
    largest = 1e308 if isinstance(rows, np.ndarray) else 2**53
    return values.astype(np.float64) if floats and values.max() < largest else values


def _solve_row(query: Query, number: int, capacities: Array) -> Number:
    if below_lower_bound(query.network, capacities) is not None:
        return math.nan
    try:
        answer = query.solve(capacities)
    except UnboundedError:
        return math.inf
    except InfeasibleError:
        return math.nan
    except LimitError as error:
        raise LimitError(f"in scenario {number}, {error}") from error
    return answer.scale.number(answer.value)


def _has_rows(scenarios: Any) -> bool:
    return isinstance(scenarios, Iterable) and getattr(scenarios, "ndim", 2) == 2


def _batches(scenarios: Any, size: int) -> Iterator[tuple[int, Any]]:
    if isinstance(scenarios, str | bytes) or not _has_rows(scenarios):
        raise InputError("scenarios must be a 2-D array or an iterable, with a row for each")
    if hasattr(scenarios, "to_numpy"):  # a data frame iterates over its column names
        scenarios = scenarios.to_numpy()
    if isinstance(scenarios, np.ndarray):
        yield from ((at, scenarios[at : at + size]) for at in range(0, len(scenarios), size))
        return
    # A generator may fill one array again and again.
    rows = (row.copy() if isinstance(row, np.ndarray | list) else row for row in scenarios)
    first = 0
    while batch := list(islice(rows, size)):
        yield first, batch
        first += len(batch)


def _submitted(
    executor: Executor, query: Query, batches: Iterable[tuple[int, Any]], in_flight: int
) -> Iterator[Array]:
    """Each batch's values, in order. Only so many batches are held at once."""
    waiting: deque[Future[Array]] = deque()
    try:
        for batch in batches:
            waiting.append(executor.submit(solve_batch, query, *batch))
            while waiting and (len(waiting) >= in_flight or waiting[0].done()):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def _collect(parts: Iterable[Array], total: int | None, progress: Progress | None) -> Array:
    values, done = [np.empty(0, np.int64)], 0
    for part in parts:
        values.append(part)
        done += len(part)
        if progress:
            progress(done, total)
    return concatenate(values)
