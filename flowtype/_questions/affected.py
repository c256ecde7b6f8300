"""Who loses service after a failure: those at risk, and those among them that are cut off."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from flowtype._engines.protocol import Changes
from flowtype._engines.reroute.repair import Repair
from flowtype._model.errors import InfeasibleError
from flowtype._model.ragged import RaggedArray
from flowtype._questions.flow.service import at_risk, cut_off
from flowtype._solve.answer import Answer
from flowtype._solve.changes.outages import failure_changes, limits_by_part
from flowtype._solve.query import Query
from reassemble.internal import Array

Service = tuple[Array, Array]  # the vertices at risk, and beside them whether each is cut off


class AfterFailures:
    """Rerouting has the cut after a failure in hand, so a search from the deficits is all it takes.

    Lower bounds, and a method that the caller named, take a solve for each failure instead.
    """

    def __init__(self, query: Query, answer: Answer) -> None:
        network, auxiliary = query.network, query.auxiliary
        self._query, self._answer, self._by_part = query, answer, limits_by_part(auxiliary)
        self._reroutes = query.planner.reroutes and network.lower is None
        self._repairs: list[Repair] = []  # that no thread is using
        # By vertex of the graph: the user's vertex whose demand leaves from it, or -1.
        self._customer = np.full(auxiliary.graph.n, -1)
        self._customer[auxiliary.ends.sinks] = query.sinks
        self._supplies = np.zeros(auxiliary.graph.n, np.uint8)
        self._supplies[query.sources] = True

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_repairs": []}

    def each(self, parts: RaggedArray) -> Iterator[Service]:
        """The service without each list of parts. A failed vertex has no demand, and no risk."""
        answer, m = self._answer, self._query.network.n_edges
        limits = parts.expanded(self._by_part).distinct()
        changes = failure_changes(answer, limits) if self._reroutes else None
        for i in range(len(parts)):
            found = None if changes is None else self._rerouted(changes, i)
            vertices, cut_off = found or self._solved(limits[i])
            kept = vertices >= 0
            for part in parts[i].tolist():
                if part >= m:
                    kept &= vertices != part - m
            order = np.flatnonzero(kept)[np.argsort(vertices[kept])]
            yield vertices[order], cut_off[order]

    def _rerouted(self, changes: Changes, scenario: int) -> Service | None:
        try:
            repair = self._repairs.pop()
        except IndexError:
            repair = self._query.planner.rerouting.repair(self._answer.solved)
        found = repair.sink_side(changes, scenario, self._answer.left.sinks, self._supplies)
        self._repairs.append(repair)
        return found and (self._customer[found[0]], found[1])

    def _solved(self, limits: Array) -> Service:
        query = self._query
        try:
            answer = query.solve_limits(*query.without(limits), round_integers=True)
        except InfeasibleError:  # nothing is delivered
            return query.sinks, np.ones(len(query.sinks), bool)
        vertices = np.flatnonzero(at_risk(answer))
        return vertices, cut_off(answer)[vertices]
