"""From a query and its target to the circulation that the decomposition works on."""

from typing import Any

import numpy as np

from flowtype._model.numbers.amounts import INF, Amount, narrowest
from flowtype._model.numbers.scale import exact_sum
from flowtype._model.ragged import RaggedArray
from flowtype._questions.availability.circulation import Circulation
from flowtype._questions.scenarios.rates import FailureRates
from flowtype._solve.bounds import require_open
from flowtype._solve.changes.outages import limits_by_part
from flowtype._solve.demand import Demand, DemandScale, asked_of
from flowtype._solve.query import Query
from reassemble.internal import Array

_ENDLESS = INF // 2
_FEW_TERMINALS = 20  # beyond which a path for each would be slow, so a maximum flow is the start


class Model:
    """Arcs for the limits, for the terminals, and at last for the demand.

    Without a `demand`, all of the network's own must be served.
    """

    def __init__(self, query: Query, demand: Amount | None, rated: FailureRates) -> None:
        auxiliary, lower = query.auxiliary, query.network.lower
        require_open(auxiliary, lower)
        bounds = np.zeros(0, np.int64) if lower is None else lower
        most, count, amounts = asked_of(query, demand)
        given = amounts, bounds, narrowest([demand or 0])
        scale = DemandScale.fitting(most + exact_sum(bounds), count, *given)
        self.rounded, self._rates = scale.coarse.rounded, rated.rates
        asked, self._n = Demand(query, demand, scale), auxiliary.graph.n + 2
        room, least = asked.room, np.zeros_like(asked.room)
        least[: len(bounds)] = scale.demands(bounds)
        ends, tail = auxiliary.terminals(room), auxiliary.graph.tail
        flow, given_out, taken = _first_flow(asked, least)
        forward, backward = auxiliary.forward, auxiliary.backward
        is_paired = (forward >= 0) & (backward == forward ^ 1)
        along, back = np.flatnonzero(forward >= 0), np.flatnonzero((backward >= 0) & ~is_paired)
        first = np.where(is_paired, flow, np.maximum(flow, least))
        source, sink = self._n - 2, self._n - 1
        columns: list[tuple[Any, ...]] = [
            (
                tail[forward[along]],
                tail[forward[along] ^ 1],
                np.where(is_paired, -room, least)[along],
                room[along],
                first[along],
            ),
            (
                tail[backward[back]],
                tail[backward[back] ^ 1],
                0,
                room[back],
                np.maximum(-flow[back], 0),
            ),
            (source, ends.sources, 0, np.minimum(ends.supply, _ENDLESS), given_out),
            (ends.sinks, sink, 0, np.minimum(ends.demand, _ENDLESS), taken),
            ([sink], source, asked.wanted, _ENDLESS, max(int(np.sum(taken)), asked.wanted)),
        ]
        self._arcs = np.hstack([np.array(np.broadcast_arrays(*own), np.int64) for own in columns])
        terminals = len(ends.sources) + len(ends.sinks) if query.supplied else 0
        limits = np.concatenate([along, back, np.arange(len(room) - terminals, len(room))])
        by_limit = RaggedArray.of(len(room), limits, np.arange(len(limits)))
        held = rated.elements.parts.expanded(limits_by_part(auxiliary)).expanded(by_limit)
        may_fail = rated.rates[held.owners] > 0
        self._held = RaggedArray.of(len(held), held.owners[may_fail], held.members[may_fail])

    def circulation(self) -> Circulation:
        return Circulation(self._n, self._arcs, self._held, self._rates)


def _first_flow(asked: Demand, least: Array) -> tuple[Array, Array | int, Array | int]:
    """What each limit carries, each source gives and each sink takes. It need not be conserved."""
    query, graph = asked.query, asked.auxiliary.graph
    if least.any() or len(query.sources) + len(query.sinks) <= _FEW_TERMINALS:
        return least, 0, 0
    answer = asked.solve(asked.room)
    ends = answer.units.ends
    given, taken = ends.served(graph, answer.net_flow)
    return answer.flow, given[ends.sources], taken[ends.sinks]
