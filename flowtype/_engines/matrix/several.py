"""Several sources and sinks, made into one of each where the network stays planar."""

from collections.abc import Callable

import numpy as np

from flowtype._engines.darts import surplus
from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.protocol import Engine, Job, Price, Session, WorstCuts
from flowtype._engines.search import opposite
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph, embed, leaders


class Hubs(Engine):
    """All the sources are joined to one new vertex, and all the sinks to another.

    The new edges, the *spokes*, follow the graph's own and carry the supplies and the demands.
    """

    def __init__(self, graph: Graph, ends: Terminals, inner: MatrixEngine) -> None:
        self.graph, self._spoked, self._inner = graph, ends, inner
        self.method, self.price, self.shape = inner.method, inner.price, inner.shape
        self._hubs = Terminals.of([graph.n], [graph.n + 1])

    @classmethod
    def attach(cls, graph: Graph, ends: Terminals, method: str) -> "Hubs | None":
        """An engine with a hub for the sources and one for the sinks; None if edges would cross."""
        feeds = np.column_stack([np.full_like(ends.sources, graph.n), ends.sources])
        drains = np.column_stack([ends.sinks, np.full_like(ends.sinks, graph.n + 1)])
        tail = np.concatenate([graph.tail, feeds.ravel(), drains.ravel()])
        plane = embed(Graph(graph.n + 2, tail))
        inner = None if plane is None else MatrixEngine.for_plane(plane, method)
        return None if inner is None else cls(graph, ends, inner)

    def seconds(self, job: Job) -> float:
        return self._inner.seconds(job)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self._inner.value(self._widen(capacity, ends), self._hubs)

    def values(self, capacities: Array, ends: Terminals) -> Array:
        return self._inner.values(self._widen(capacities, ends), self._hubs)

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self._inner.flow(self._widen(capacity, ends), self._hubs, value)[: self.graph.m]

    def feasible_flow(self, room: Array, forced: Array, ends: Terminals) -> Array | None:
        forced = np.pad(forced, (0, self._inner.graph.m - self.graph.m))
        flow = self._inner.feasible_flow(self._widen(room, ends), forced, self._hubs)
        return None if flow is None else flow[: self.graph.m]

    def what_if(
        self, capacity: Array, ends: Terminals, value: int, flow: Array
    ) -> tuple[Array, Array]:
        gained, spoked = surplus(self.graph, flow), self._spoked
        spokes = np.maximum(np.append(-gained[spoked.sources], gained[spoked.sinks]), 0)
        without, unbounded = self._inner.what_if(
            self._widen(capacity, ends), self._hubs, value, np.append(flow, spokes)
        )
        return without[: len(capacity)], unbounded[: len(capacity)]

    def worst_price(self, budget: int) -> Price | None:
        return self._inner.worst_price(budget)

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        cuts = self._inner.worst(self._widen(capacities, ends), self._hubs, budget)
        return WorstCuts(cuts.values, [darts[darts < 2 * self.graph.m] for darts in cuts.darts])

    def session(self, capacity: Array, ends: Terminals) -> Session:
        return self._inner.session(self._widen(capacity, ends), self._hubs)

    def _widen(self, capacity: Array, ends: Terminals) -> Array:
        supply, demand = ends.by_vertex(self.graph.n)
        limits = np.append(supply[self._spoked.sources], demand[self._spoked.sinks])
        if np.count_nonzero(limits) < np.count_nonzero(supply) + np.count_nonzero(demand):
            raise ValueError("a terminal has no spoke")
        spokes = np.column_stack([limits, np.zeros_like(limits)]).ravel()
        spokes = np.broadcast_to(spokes, (*capacity.shape[:-1], len(spokes)))
        return np.concatenate([capacity, spokes], axis=-1)


class ContractedTerminals(Engine):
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
        self.graph, self._inner = graph, solver(self._ends)
        self.method, self.price, self.shape = (
            self._inner.method,
            self._inner.price,
            self._inner.shape,
        )

    def seconds(self, job: Job) -> float:
        return self._inner.seconds(job)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self._inner.value(self._tie(capacity, ends), self._ends)

    def values(self, capacities: Array, ends: Terminals) -> Array:
        return self._inner.values(self._tie(capacities, ends), self._ends)

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        flow = self._inner.flow(self._tie(capacity, ends), self._ends, value)
        flow[self._tied >> 1] = 0
        return flow

    def what_if(
        self, capacity: Array, ends: Terminals, value: int, flow: Array
    ) -> tuple[Array, Array] | None:
        capacity = self._tie(capacity, ends)
        tied_flow = self._inner.flow(capacity, self._ends, value)
        both = self._inner.what_if(capacity, self._ends, value, tied_flow)
        for values in both or ():
            values[self._fixed] = value
        return both

    def worst_price(self, budget: int) -> Price | None:
        return self._inner.worst_price(budget)

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        cuts = self._inner.worst(self._tie(capacities, ends), self._ends, budget)
        return WorstCuts(cuts.values, [darts[~self._fixed[darts]] for darts in cuts.darts])

    def session(self, capacity: Array, ends: Terminals) -> Session:
        inner = self._inner.session(self._tie(capacity, ends), self._ends)
        return _ContractedSession(inner, self._fixed)

    def _tie(self, capacity: Array, ends: Terminals) -> Array:
        if not ends.named:
            raise ValueError("terminals with limits cannot be tied")
        capacity = np.where(self._fixed, 0, capacity)
        capacity[..., self._tied] = INF
        return capacity


class _ContractedSession:
    def __init__(self, inner: Session, fixed: Array) -> None:
        self._inner, self._fixed = inner, fixed

    def set_capacity(self, dart: int, capacity: int) -> None:
        if not self._fixed[dart]:
            self._inner.set_capacity(dart, capacity)

    def value(self) -> int:
        return self._inner.value()
