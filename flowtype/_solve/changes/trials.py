"""Putting changes to an engine: those that can matter, and whether lower bounds survive them."""

import numpy as np

from flowtype._engines.darts import by_dart, surplus
from flowtype._engines.protocol import UNSETTLED, Changes, Engine, Solved
from flowtype._engines.reroute.engine import RerouteEngine
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from flowtype._model.progress import ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._solve.answer import Answer
from flowtype._solve.changes.outages import failure_changes
from reassemble.internal import Array, Graph

INFEASIBLE = UNSETTLED - 1  # in place of a value

NO_TERMINALS = Terminals.of([], [])


def values_without(answer: Answer, failed: RaggedArray, counter: ProgressCounter) -> Array:
    """The value in units without each list of limits; or `UNSETTLED`, or `INFEASIBLE`."""
    values = values_after(answer, failure_changes(answer, failed), counter)
    auxiliary, ends = answer.auxiliary, answer.units.ends
    if auxiliary.supplied:  # a failed vertex does not even serve itself
        own = np.zeros(len(answer.amounts), np.int64)
        supply = ends.by_vertex(auxiliary.graph.n)[0]
        own[len(own) - len(ends.sinks) :] = np.minimum(supply[ends.sinks], ends.demand)
        values = np.where(values > UNSETTLED, values - failed.sums(own), values)
    return values


def values_after(answer: Answer, changes: Changes, counter: ProgressCounter) -> Array:
    """The value in units after each scenario of changes; or `UNSETTLED`, or `INFEASIBLE`."""
    start, engine = answer.start, answer.engine
    darts, capacities = changes.darts, changes.capacities
    carried = answer.added[darts >> 1] * (1 - 2 * (darts & 1))
    upset = (capacities < np.maximum(carried, 0)) | (capacities > start.capacity[darts])
    values, tried = np.full(len(changes), answer.value, np.int64), changes.having(upset)
    changes = changes.take(tried)
    negative = changes.having(changes.capacities < 0)
    counter.expect(len(tried) - (0 if engine.takes_negative else len(negative)))
    found = engine.changed(answer.solved, changes, counter.tick)
    found = np.where(found == UNSETTLED, UNSETTLED, np.minimum(found + start.value, INF))
    if engine.takes_negative and len(negative):
        judge, capacity = feasibility(answer)
        nothing = np.zeros(judge.graph.m, np.int64)
        short = judge.changed(
            Solved(capacity, NO_TERMINALS, 0, nothing), changes.take(negative), int
        )
        found[negative[short < 0]] = INFEASIBLE
    values[tried] = found
    return values


def feasibility(answer: Answer) -> tuple[Engine, Array]:
    """An engine and capacities whose value, with no terminals, is 0 while the bounds can be met.

    A new vertex stands for the outside world. It is joined to each terminal, by what that could
    give or take beyond the start. A change that forces flow must then send it round a cycle.
    """
    graph, start, ends = answer.auxiliary.graph, answer.start, answer.units.ends
    assert start.flow is not None
    supply, demand = ends.by_vertex(graph.n)
    terminals = np.flatnonzero(supply + demand).astype(np.int32)
    gained = surplus(graph, start.flow + answer.units.forced)[terminals]
    limits = np.column_stack([supply[terminals], demand[terminals]]).ravel()
    spokes = np.where(limits == INF, INF, np.minimum(limits + by_dart(gained), INF))
    tail = np.append(graph.tail, np.column_stack([np.full_like(terminals, graph.n), terminals]))
    return RerouteEngine(Graph(graph.n + 1, tail)), np.append(start.capacity, spokes)
