"""The maximum flow without each edge, vertex or group, and with each edge unbounded."""

import math
from collections.abc import Hashable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from flowtype._engines.protocol import UNSETTLED, Changes
from flowtype._engines.search import bridging, opposite
from flowtype._model.elements import Elements, Groups, kind_of, parts_of
from flowtype._model.failure import Failure
from flowtype._model.network import frozen
from flowtype._model.numbers.amounts import INF, Number, replaced
from flowtype._model.progress import Progress, ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._questions.affected import AfterFailures, Service
from flowtype._questions.flow.check import certify
from flowtype._questions.flow.result import Result
from flowtype._questions.losses import Losses, doubtful
from flowtype._questions.referee import Referee, agreement
from flowtype._questions.tables import ranked
from flowtype._solve.answer import Answer
from flowtype._solve.changes.outages import failure_changes, limits_by_part, upgrade_changes
from flowtype._solve.changes.outcomes import Outcomes, outcomes_without
from flowtype._solve.changes.trials import values_after
from flowtype._solve.query import Query
from reassemble.internal import Array

if TYPE_CHECKING:
    import pandas as pd


_CHECKED = {
    "edges": "edge's failure and upgrade",
    "vertices": "vertex's failure",
    "groups": "group's failure",
}


class WhatIf:
    """What `Plan.what_if` returns. Arrays are by edge, but for `without_vertex`, and read-only.

    With one edge's capacity at c, the maximum flow is `min(without + c, unbounded)`, if there are
    no lower bounds.

    Attributes:
        value: the maximum flow as things stand.
        result: the `Result` for it.
        method: the one that gave these and the edges' figures. Each `Losses` names its own.
    """

    def __init__(self, _query: Query, _progress: Progress | None = None) -> None:
        answer, m = _query.solve(_query.network.capacities), _query.network.n_edges
        self._query, self._answer = _query, answer
        self.result: Result = Result(_query, answer)
        self.value: Number = self.result.value
        self.method: str = self.result.method
        self._losses: dict[str, Losses] = {}
        self._services: AfterFailures | None = None
        self._last_service: tuple[Failure, Service] | None = None
        # Change e is the failure of edge e, and change m + e is its upgrade.
        self._failures, self._upgrades = range(m), range(m, 2 * m)
        self._outcomes = Outcomes(_query, answer, 2 * m)
        # Only an edge with flow can lose any, and only one in every minimum cut can gain.
        used, side = np.flatnonzero(answer.flow[:m]), answer.auxiliary.graph.tail
        crucial = _on_either(answer, answer.source_side[side] & opposite(answer.sink_side[side]))
        endless = crucial & _opens_endless_way(answer)
        self._outcomes.set_endless(m + np.flatnonzero(endless))
        asked = np.append(used, m + np.flatnonzero(crucial & ~endless))
        counter = ProgressCounter(_progress)
        self._outcomes.settle(asked, partial(_trial, counter), partial(_changed, _query), counter)

    @cached_property
    def without(self) -> Array:
        """The maximum flow if the edge fails; NaN if no flow could then meet the lower bounds."""
        return frozen(self._outcomes.numbers(self._failures))

    @cached_property
    def unbounded(self) -> Array:
        """The maximum flow if the edge has no limit; it may be inf. Past 2^62 it is rounded."""
        return frozen(self._outcomes.numbers(self._upgrades))

    @cached_property
    def loss(self) -> Array:
        """`value - without`, free of round-off."""
        return frozen(self._outcomes.numbers(self._failures, -1, 1))

    @cached_property
    def gain(self) -> Array:
        """`unbounded - value`, free of round-off."""
        return frozen(self._outcomes.numbers(self._upgrades, 1, -1))

    @property
    def without_vertex(self) -> Array:
        """By vertex: the maximum flow if it fails, with its edges, its supply and its demand.

        It is worked out on first use, by the method that suits that many scenarios.
        """
        return self.losses("vertices").without

    @property
    def vertex_loss(self) -> Array:
        """`value - without_vertex`, free of round-off."""
        return self.losses("vertices").loss

    def losses(self, fail: Groups = "edges", progress: Progress | None = None) -> Losses:
        """What each failure of one kind costs, with a ranking.

        `fail` is "edges", "vertices", an edge attribute whose values are groups of edges, or a
        mapping from names to such groups. Each vertex or group costs about what fails with it, and
        `progress(done, total)` counts those that can matter. All but a mapping's are kept.

        >>> import flowtype
        >>> network = flowtype.Network.from_arrays([0, 0, 0], [1, 1, 1], [4, 2, 1])
        >>> losses = flowtype.Plan(network).what_if(0, 1).losses({"old": [1, 2], "deep": [0, 2]})
        >>> [(losses.names[place], int(losses.loss[place])) for place in losses.ranking]
        [('deep', 5), ('old', 3)]
        """
        if not isinstance(fail, str):
            return self._losses_of(fail, progress)
        if fail not in self._losses:
            self._losses[fail] = self._losses_of(fail, progress)
        return self._losses[fail]

    def at_risk(self, failure: Failure) -> tuple[Hashable, ...]:
        """The names of the vertices that some maximum flow leaves short after this failure.

        It costs a search from the failure, and one over those at risk. With lower bounds or a named
        method, it costs a solve. If no flow then meets the bounds, every demand is cut off.

        >>> import flowtype
        >>> amounts = {"supplies": [9, 0, 0], "demands": [0, 2, 3]}
        >>> ring = flowtype.Network.from_arrays([0, 1, 0], [1, 2, 2], [4, 4, 4], False, **amounts)
        >>> what_if, burst = flowtype.Plan(ring).what_if(), flowtype.Failure(edges=["0 -- 1"])
        >>> what_if.at_risk(burst), what_if.cut_off(burst)
        ((1, 2), ())
        """
        return self._names(self._service(failure)[0])

    def cut_off(self, failure: Failure) -> tuple[Hashable, ...]:
        """The names of the vertices with a demand that can be served nothing after this failure."""
        vertices, is_cut_off = self._service(failure)
        return self._names(vertices[is_cut_off])

    def check(self, fail: Groups = "edges", progress: Progress | None = None) -> str:
        """Verify the flow and the cut, and compare the figures of `losses(fail)` with OR-Tools'.

        For edges, the upgrades are compared too. It takes a solve for each that can matter, and
        returns a sentence on what was verified, or raises `CheckError`.

        >>> import flowtype
        >>> network = flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3])
        >>> flowtype.Plan(network).what_if(0, 2).check("vertices").partition("; ")[2]
        "OR-Tools agrees, also on each vertex's failure"
        """
        losses, referee, network = self.losses(fail), Referee.of(self._query), self._query.network
        proof, counter = certify(self.result, referee), ProgressCounter(progress)
        referee.confirm(self.value, network.capacities)
        for place in counter.each(doubtful(losses)):
            name = network.describe_edge(place) if fail == "edges" else losses.names[place]
            referee.confirm(losses.without.item(place), losses.failure(place), f"without {name}")
        if fail == "edges":  # the verified cut limits the upgrades of the edges outside it
            unsure = (self.unbounded != self.value) | (network.capacities == 0)
            for edge in counter.each(np.union1d(np.flatnonzero(unsure), self.result.cut).tolist()):
                widened = replaced(network.capacities, [edge], [math.inf])
                subject = f"with no limit on {network.describe_edge(edge)}"
                referee.confirm(self.unbounded.item(edge), widened, subject)
        return f"{proof}; {agreement(self.method)}, also on each {_CHECKED[losses.kind]}"

    def to_dict(self, by: Groups = "edges") -> dict[str, Any]:
        """What `flowtype whatif --json` prints, with `by` as the kind of failure."""
        return losses_by(self, by).to_dict()

    def to_pandas(self, by: Groups = "edges") -> "pd.DataFrame":
        """A table with a row for each edge, vertex or group, as for `losses`. It needs pandas.

        The network's unit is in its `attrs`. It costs what `losses(by)` does.

        >>> import flowtype
        >>> network = flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3])
        >>> flowtype.Plan(network).what_if(0, 2).to_pandas()["gain"].tolist()
        [0, 1]
        """
        return losses_by(self, by).to_pandas()

    def _service(self, failure: Failure) -> Service:
        """The last one is kept, as `at_risk` and `cut_off` are often asked together."""
        if (last := self._last_service) is None or last[0] != failure:
            parts = parts_of(self._query.network, [failure])
            last = self._last_service = failure, next(self._after().each(parts))
        return last[1]

    def _names(self, vertices: Array) -> tuple[Hashable, ...]:
        return tuple(map(self._query.network.names.__getitem__, vertices.tolist()))

    def _after(self) -> AfterFailures:
        if self._services is None:
            _ = self.result.at_risk  # which refuses named terminals
            self._services = AfterFailures(self._query, self._answer)
        return self._services

    def _losses_of(self, fail: Groups, progress: Progress | None) -> Losses:
        query, network = self._query, self._query.network
        kind, elements, sole = kind_of(network, fail), Elements.of(network, fail), []
        if kind == "edges":
            figures = {key: getattr(self, key) for key in ("without", "unbounded", "loss", "gain")}
        else:
            query, places = query.for_failures(len(elements)), range(len(elements))
            limits = elements.parts.expanded(limits_by_part(query.auxiliary)).distinct()
            answer = self._answer.with_engine(query.engine)
            outcomes = outcomes_without(query, answer, limits, ProgressCounter(progress))
            figures = {"without": outcomes.numbers(places), "loss": outcomes.numbers(places, -1, 1)}
        if kind == "vertices" and not query.supplied:
            sole = [ends[0] for ends in (query.sources, query.sinks) if len(ends) == 1]
        names = {"edges": self._failures, "vertices": network.names}.get(kind, elements.groups)
        without, loss = frozen(figures["without"]), frozen(figures["loss"])
        found = kind, names, without, loss, ranked(loss, sole), query.engine.method, self.result
        return Losses(
            *found, fail if isinstance(fail, str) else kind, elements, figures, self._after
        )

    def __repr__(self) -> str:
        return f"<WhatIf: {self.value}, for {self.result.network.n_edges} edges>"


def losses_by(what_if: WhatIf, by: Groups) -> Losses:
    kind_of(what_if.result.network, by, "by")
    return what_if.losses(by)


def _trial(counter: ProgressCounter, answer: Answer, asked: Array) -> Array:
    """The value in units after each change that is asked. Failures come before upgrades."""
    auxiliary, start, m = answer.auxiliary, answer.start, answer.auxiliary.network.n_edges
    failures = failure_changes(answer, RaggedArray.singly(asked[asked < m]))
    upgrades = upgrade_changes(auxiliary, asked[asked >= m] - m)
    by_darts = answer.engine.what_if(answer.solved)
    if by_darts is None:
        return values_after(answer, failures.followed_by(upgrades), counter)
    # No cut crosses an edge both ways, so the worse of its two darts decides, or the better.
    at_zero, at_infinity = by_darts
    value = answer.solution.value
    without = _over_darts(
        np.minimum, value, failures, at_zero[failures.darts] + failures.capacities
    )
    unbounded = _over_darts(np.maximum, value, upgrades, at_infinity[upgrades.darts])
    values = np.minimum(np.append(without, unbounded) + start.value, INF)
    # The pass took the start for granted, which some failures undo.
    undone = (failures.capacities < 0) | (failures.capacities > start.capacity[failures.darts])
    values[failures.having(undone)] = UNSETTLED
    return values


def _over_darts(choose: np.ufunc, value: int, changes: Changes, by_change: Array) -> Array:
    chosen = np.full(len(changes), value, np.int64)
    choose.at(chosen, changes.owners, by_change)
    return chosen


def _changed(query: Query, change: int) -> tuple[Array, Array | None]:
    """The amounts by limit and the lower bounds after a failure or an upgrade."""
    edge = change - query.network.n_edges
    amounts, lower = query.without([change] if edge < 0 else [])
    return amounts if edge < 0 else replaced(amounts, [edge], [math.inf]), lower


def _opens_endless_way(answer: Answer) -> Array:
    """By edge: whether the flow is unbounded once this edge is."""
    auxiliary = answer.auxiliary
    ends = auxiliary.endless_terminals(answer.amounts)
    return _on_either(answer, bridging(auxiliary.graph, auxiliary.unlimited(answer.amounts), *ends))


def _on_either(answer: Answer, by_darts: Array) -> Array:
    """By edge: whether a dart that it serves is marked."""
    auxiliary, m = answer.auxiliary, answer.auxiliary.network.n_edges
    marked = np.append(by_darts, False)  # for the dart -1
    return marked[auxiliary.forward[:m]] | marked[auxiliary.backward[:m]]
