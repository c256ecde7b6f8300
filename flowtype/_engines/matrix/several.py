"""Several sources and sinks, made into one of each where the network stays planar."""

from collections.abc import Callable

import numpy as np

from flowtype._engines.darts import surplus
from flowtype._engines.matrix.adapter import AdaptedSession, Adapter
from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.protocol import Engine, Session, Solved, WorstCuts
from flowtype._engines.search import opposite
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph, embed, leaders


class Hubs(Adapter):
    """All the sources are joined to one new vertex, and all the sinks to another.

    The new edges, the *spokes*, follow the graph's own and carry the supplies and the demands.
    """

    def __init__(self, graph: Graph, ends: Terminals, inner: MatrixEngine) -> None:
        super().__init__(graph, inner)
        self._spoked, self._hubs = ends, Terminals.of([graph.n], [graph.n + 1])

    @classmethod
    def attach(cls, graph: Graph, ends: Terminals, method: str) -> "Hubs | None":
        """An engine with a hub for the sources and one for the sinks; None if edges would cross."""
        feeds = np.column_stack([np.full_like(ends.sources, graph.n), ends.sources])
        drains = np.column_stack([ends.sinks, np.full_like(ends.sinks, graph.n + 1)])
        tail = np.concatenate([graph.tail, feeds.ravel(), drains.ravel()])
        plane = embed(Graph(graph.n + 2, tail))
        inner = None if plane is None else MatrixEngine.for_plane(plane, method)
        return None if inner is None else cls(graph, ends, inner)

    def translated(self, capacity: Array, ends: Terminals) -> tuple[Array, Terminals]:
        supply, demand = ends.by_vertex(self.graph.n)
        limits = np.append(supply[self._spoked.sources], demand[self._spoked.sinks])
        if np.count_nonzero(limits) < np.count_nonzero(supply) + np.count_nonzero(demand):
            raise ValueError("a terminal has no spoke")
        spokes = np.column_stack([limits, np.zeros_like(limits)]).ravel()
        spokes = np.broadcast_to(spokes, (*capacity.shape[:-1], len(spokes)))
        return np.concatenate([capacity, spokes], axis=-1), self._hubs

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self.inner.flow(*self.translated(capacity, ends), value)[: self.graph.m]

    def feasible_flow(self, room: Array, forced: Array, ends: Terminals) -> Array | None:
        forced = np.pad(forced, (0, self.inner.graph.m - self.graph.m))
        flow = self.inner.feasible_flow(self.translated(room, ends)[0], forced, self._hubs)
        return None if flow is None else flow[: self.graph.m]

    def what_if(self, solved: Solved) -> tuple[Array, Array] | None:
        capacity, ends, value, flow = solved
        gained, spoked = surplus(self.graph, flow), self._spoked
        spokes = np.append(-gained[spoked.sources], gained[spoked.sinks])
        flow = np.append(flow, np.maximum(spokes, 0))
        both = self.inner.what_if(Solved(*self.translated(capacity, ends), value, flow))
        return both and (both[0][: len(capacity)], both[1][: len(capacity)])

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        cuts = self.inner.worst(*self.translated(capacities, ends), budget)
        return WorstCuts(cuts.values, [darts[darts < 2 * self.graph.m] for darts in cuts.darts])

    def session(self, capacity: Array, ends: Terminals) -> Session:
        return self.inner.session(*self.translated(capacity, ends))


class ContractedTerminals(Adapter):
    """Sources that are neighbours act as one once the edges between them are unbounded; sinks too.

    No flow need enter a source or leave a sink, so those darts are shut. That holds only for
    terminals without limits, and without lower bounds.
    """

    def __init__(
        self, graph: Graph, ends: Terminals, solver: Callable[[Terminals], Engine]
    ) -> None:
        side = np.zeros(graph.n, np.int8)
        side[ends.sources], side[ends.sinks] = 1, -1
        tail, head = side[graph.tail], opposite(side[graph.tail])
        tied = (tail == head) & (tail != 0)
        self._tied, self._fixed = np.flatnonzero(tied), tied | (head > 0) | (tail < 0)
        leader = leaders(Graph(graph.n, graph.tail[tied]))
        self._ends = Terminals.of(np.unique(leader[ends.sources]), np.unique(leader[ends.sinks]))
        super().__init__(graph, solver(self._ends))

    def translated(self, capacity: Array, ends: Terminals) -> tuple[Array, Terminals]:
        if not ends.named:
            raise ValueError("terminals with limits cannot be contracted")
        capacity = np.where(self._fixed, 0, capacity)
        capacity[..., self._tied] = INF
        return capacity, self._ends

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        flow = self.inner.flow(*self.translated(capacity, ends), value)
        flow[self._tied >> 1] = 0
        return flow

    def what_if(self, solved: Solved) -> tuple[Array, Array] | None:
        problem, value = self.translated(solved.capacity, solved.ends), solved.value
        both = self.inner.what_if(Solved(*problem, value, self.inner.flow(*problem, value)))
        for values in both or ():
            values[self._fixed] = value
        return both

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        cuts = self.inner.worst(*self.translated(capacities, ends), budget)
        return WorstCuts(cuts.values, [darts[~self._fixed[darts]] for darts in cuts.darts])

    def session(self, capacity: Array, ends: Terminals) -> Session:
        darts = np.where(self._fixed, -1, np.arange(len(capacity)))
        return AdaptedSession(self.inner.session(*self.translated(capacity, ends)), darts)
