"""Solving rows of capacities, which share one scale and one pass where they can."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from flowtype._engines.darts import residual
from flowtype._engines.protocol import Changes, Job
from flowtype._model.errors import InfeasibleError, LimitError
from flowtype._model.network import below_lower_bound
from flowtype._model.numbers.amounts import FLOAT_INTEGERS, INF, Number, replaced
from flowtype._model.numbers.scale import Scale, exact_scale, likely_scale, too_coarse
from flowtype._model.progress import ProgressCounter
from flowtype._questions.scenarios.batches import USUAL_COUNT, batch_size, run_batches
from flowtype._questions.scenarios.rows import Batch, Rows
from flowtype._solve.bounds import require_open
from flowtype._solve.changes.trials import INFEASIBLE, values_after
from flowtype._solve.query import Query
from reassemble.internal import Array

_LARGEST_BATCH = 2**22  # capacities, however many rows the engine would like at once
_LONG_SOLVE = 1.0  # seconds: such a solve uses the cores itself, and must hear Ctrl-C
_ROW_OBJECT = 64  # capacities that cost as much as a row does by being an object


def for_rows(query: Query, rows: Rows) -> Query:
    """The query with the engine that suits these rows."""
    count = USUAL_COUNT if rows.count is None else rows.count
    return query.for_job(Job("scenarios", count, rows.changed))


def solve_rows(
    query: Query, rows: Rows, executor: Executor | None
) -> Iterator[tuple[Batch, Array]]:
    """Each batch with its values, in order."""
    m, each = max(query.network.n_edges, _ROW_OBJECT), query.seconds_each
    size = batch_size(query, m, rows.count, executor)
    # Whatever the engine likes, a message to an executor must stay small.
    largest = _LARGEST_BATCH // m if executor is None else 2 * size
    together = min(query.engine.batch, largest, int(_LONG_SOLVE / each)) or 1
    batches = rows.batches(max(size // together, 1) * together)
    return run_batches(query, solve_batch, batches, executor, threaded=each <= _LONG_SOLVE)


def solve_batch(query: Query, batch: Batch) -> Array:
    capacities = batch.checked(query.network)
    values, singly = _together(query, capacities)
    if left := np.flatnonzero(singly).tolist():
        found = [_solve_row(query, batch.first + i, capacities[i]) for i in left]
        values = replaced(values, left, found)
    # Floats give floats, even if this batch's were whole. A list of integers and inf stays exact.
    floats = capacities.dtype == np.float64
    largest = 1e308 if isinstance(batch.rows, np.ndarray) else FLOAT_INTEGERS
    fits = floats and values[values == values].max(initial=0) < largest
    return values.astype(np.float64) if fits else values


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
        return query.maximum(query.auxiliary.limits(capacities), query.network.lower)[0]
    except LimitError as error:
        raise LimitError(f"in scenario {number}, {error}") from error
