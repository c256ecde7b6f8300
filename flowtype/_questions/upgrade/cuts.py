"""Finding the cuts that are too small, in exact arithmetic, after each set of failures."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flowtype._engines.components import strong_components
from flowtype._engines.search import opposite
from flowtype._model.elements import MOST_FAILURES
from flowtype._model.progress import Deadline, ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._questions.upgrade.offer import Offer
from flowtype._solve.answer import Answer
from flowtype._solve.changes.outages import failure_changes, limits_by_part
from flowtype._solve.changes.trials import values_without
from flowtype._solve.demand import Demand
from reassemble.internal import Array

Failed = tuple[int, ...]  # elements


class OutOfTimeError(Exception):
    pass


class Row(NamedTuple):
    """These purchases cross a cut, and must together add its `deficit`, in units."""

    purchases: Array
    deficit: int
    failed: Failed
    limits: Array  # that cross the cut, and have not failed
    sinks: Array  # the user's vertices that want flow beyond the cut


class CutFinder:
    """For one demand. Here and in the master program, `bought` is the units of each purchase.

    Attributes:
        exposed: by element, whether it may fail.
    """

    def __init__(self, demand: Demand, offer: Offer, parts: RaggedArray, exposed: Array) -> None:
        self.demand, self.exposed, self._edges = demand, exposed, offer.edges
        auxiliary, self._first_candidate = demand.auxiliary, offer.network.n_edges
        self._limits = parts.expanded(limits_by_part(auxiliary)).distinct()
        self._unbought = demand.room.copy()
        self._unbought[offer.edges[offer.is_candidate]] = 0
        self._purchase = np.full(len(demand.room), -1)
        self._purchase[offer.edges] = np.arange(len(offer.edges))
        # Each demand is cut down to what is wanted, but many of them could still overflow.
        self._total = min(sum(demand.own_demand.tolist()), demand.wanted * (MOST_FAILURES + 2))
        self._own_demand = self._limits.sums(demand.own_demand)
        self._arc_limit, self._arc_tail, heads = auxiliary.arcs()
        self._arcs = RaggedArray.of(auxiliary.graph.n, heads, np.arange(len(heads)))  # by head

    def uncovered(self, bought: Array) -> Array:
        """The elements whose failure alone leaves the demand short."""
        room = self._room(bought)
        return self._harmful(self.demand.solve(room), self.exposed, 0)

    def rows(self, bought: Array, failures: int, deadline: Deadline | None) -> Iterator[Row]:
        """Cuts that are too small after up to that many failures. If any is, one is found.

        Only a failure of something that the flow uses can do harm, so those are tried in turn.
        """
        return self._search(self._room(bought), (), self.exposed, failures, deadline)

    def _room(self, bought: Array) -> Array:
        room = self._unbought.copy()
        room[self._edges] += bought
        return room

    def _search(
        self, room: Array, failed: Failed, exposed: Array, more: int, deadline: Deadline | None
    ) -> Iterator[Row]:
        if deadline and deadline.left() <= 0:
            raise OutOfTimeError
        answer, wanted = self.demand.solve(room), self._wanted(failed)
        if answer.value < wanted:
            yield from self._rows_of(answer.sink_side, room, failed)
            yield from self._rows_of(~answer.source_side, room, failed)
        elif more == 1:
            yield from self._last_failures(answer, failed, exposed, deadline)
        elif more:
            exposed = exposed.copy()
            for element in self._used(answer, exposed).tolist():
                exposed[element] = False  # each set is tried in one order
                left = self._without(room, element)
                yield from self._search(left, (*failed, element), exposed, more - 1, deadline)

    def _last_failures(
        self, answer: Answer, failed: Failed, exposed: Array, deadline: Deadline | None
    ) -> Iterator[Row]:
        """One what-if finds those that do harm, and rerouting has the cut of each in hand."""
        gone = int(self._own_demand[list(failed)].sum())
        harmful = self._harmful(answer, exposed, gone)
        if not len(harmful):
            return
        changes = failure_changes(answer, self._limits.take(harmful))
        repair, n = self.demand.engine.repair(answer.solved), answer.auxiliary.graph.n
        nowhere, seen = np.zeros(n, np.uint8), set()
        for place, element in enumerate(harmful.tolist()):
            if deadline and deadline.left() <= 0:
                raise OutOfTimeError
            room = self._without(answer.units.room, element)
            side = np.zeros(n, bool)
            if found := repair.sink_side(changes, place, answer.left.sinks, nowhere):
                side[found[0]] = True
            else:
                side = self.demand.solve(room).sink_side
            # A second circuit's failure mostly repeats the first's, and would tell the two apart.
            key = np.packbits(side).tobytes()
            if key not in seen or self._limits[element][0] < self._first_candidate:
                yield from self._rows_of(side, room, (*failed, element))
            seen.add(key)

    def _harmful(self, answer: Answer, exposed: Array, gone: int) -> Array:
        """The elements that leave too little, if demands of `gone` have failed already."""
        used, wanted = self._used(answer, exposed), np.int64(self.demand.wanted)
        values = values_without(answer, self._limits.take(used), ProgressCounter())
        if self.demand.query.supplied:  # a failed vertex takes its own demand with it
            wanted = np.minimum(wanted, self._total - gone - self._own_demand[used])
        return used[values < wanted]

    def _wanted(self, failed: Failed) -> int:
        if not self.demand.query.supplied:
            return self.demand.wanted
        return min(self.demand.wanted, self._total - int(self._own_demand[list(failed)].sum()))

    def _used(self, answer: Answer, exposed: Array) -> Array:
        """The exposed elements that the flow uses. A demand may be served where it stands."""
        carries = (answer.flow != 0) | (self.demand.own_demand > 0)
        return np.flatnonzero(exposed & (self._limits.sums(carries) > 0))

    def _without(self, room: Array, element: int) -> Array:
        left = room.copy()
        left[self._limits[element]] = 0
        return left

    def _rows_of(self, side: Array, room: Array, failed: Failed) -> Iterator[Row]:
        """If every demand must be served, each connected part of the side must be, on its own."""
        demand, auxiliary = self.demand, self.demand.auxiliary
        ends, inside = demand.ends(room), np.flatnonzero(side)
        spare = sum(ends.demand.tolist()) - self._wanted(failed)  # may go unserved
        parts, part = [inside], side.astype(np.int32) - 1
        if not spare and len(inside) > 1 and len(ends.sinks) > 1:
            is_open, from_inside = auxiliary.gather(room) > 0, side[auxiliary.graph.tail]
            joins = (is_open | opposite(is_open)) & from_inside & opposite(from_inside)
            part = np.where(side, strong_components(auxiliary.graph, joins), -1)
            inside = inside[np.argsort(part[inside], kind="stable")]
            parts = np.split(inside, np.flatnonzero(np.diff(part[inside])) + 1)
        balance, is_up = ends.balance(len(side)), np.ones(len(room), bool)
        is_up[self._limits.take(np.array(failed, int)).members] = False
        for vertices in parts:
            arcs = self._arcs.take(vertices).members
            limits = self._arc_limit[arcs[part[self._arc_tail[arcs]] != part[vertices[0]]]]
            limits = np.sort(limits[is_up[limits]])
            lacking = -sum(balance[vertices].tolist()) - spare
            if lacking > sum(room[limits].tolist()):
                purchases = self._purchase[limits]
                sinks = demand.query.sinks[
                    (part[ends.sinks] == part[vertices[0]]) & (ends.demand > 0)
                ]
                deficit = lacking - sum(self._unbought[limits].tolist())
                yield Row(purchases[purchases >= 0], deficit, failed, limits, sinks)
