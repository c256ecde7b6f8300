"""Several sources and sinks for an engine that takes one of each."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flowtype._engines.darts import residual, surplus
from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.protocol import Engine, Session, Solution, Terminals
from flowtype._engines.resolving import Resolving
from flowtype._engines.search import opposite, reached
from flowtype._model.numbers import INF
from reassemble.internal import Array, Graph, embed, leaders


class Hubs:
    """The sources hang from one new vertex and the sinks from another, if that stays planar."""

    def __init__(self, inner: MatrixEngine, edges: int, ends: Terminals) -> None:
        self.inner, self.method, self.price = inner, inner.method, inner.price
        self._edges = edges
        self._ends = Terminals.of([inner.graph.n - 2], [inner.graph.n - 1])
        self._spokes = np.tile([INF, 0], len(ends.sources) + len(ends.sinks))

    @classmethod
    def attach(cls, graph: Graph, ends: Terminals, method: str) -> "Hubs | None":
        feeds = np.column_stack([np.full_like(ends.sources, graph.n), ends.sources])
        drains = np.column_stack([ends.sinks, np.full_like(ends.sinks, graph.n + 1)])
        tail = np.concatenate([graph.tail, feeds.ravel(), drains.ravel()])
        plane = embed(Graph(graph.n + 2, tail))
        inner = None if plane is None else MatrixEngine.for_plane(plane, method)
        return None if inner is None else cls(inner, graph.m, ends)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self.inner.value(self._widen(capacity), self._ends)

    def values(self, capacities: Array, ends: Terminals) -> Array:
        return self.inner.values(self._widen(capacities), self._ends)

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self.inner.flow(self._widen(capacity), self._ends, value)[: self._edges]

    def feasible_flow(self, capacity: Array, ends: Terminals, forced: int) -> Array | None:
        flow = self.inner.feasible_flow(self._widen(capacity), self._ends, forced)
        return None if flow is None else flow[: self._edges]

    def what_if(self, capacity: Array, ends: Terminals, solution: Solution) -> tuple[Array, Array]:
        darts = 2 * self._edges
        gained = surplus(Graph(self.inner.graph.n, self.inner.graph.tail[:darts]), solution.flow)
        flow = np.concatenate([solution.flow, -gained[ends.sources], gained[ends.sinks]])
        without, unbounded = self.inner.what_if(
            self._widen(capacity), self._ends, Solution(solution.value, flow)
        )
        return without[:darts], unbounded[:darts]

    def session(self, capacity: Array, ends: Terminals) -> Session:
        return self.inner.session(self._widen(capacity), self._ends)

    def _widen(self, capacity: Array) -> Array:
        spokes = np.broadcast_to(self._spokes, (*capacity.shape[:-1], len(self._spokes)))
        return np.concatenate([capacity, spokes], axis=-1)


class Pairs(Resolving):
    """One solve for each source and each sink in its reach, on what the earlier ones left.

    Once a source is cut off from every sink, no later flow can cross its cut: one round is enough.
    """

    def __init__(self, inner: MatrixEngine, solves: int) -> None:
        self.inner, self.method = inner, inner.method
        work, seconds = inner.price.work * solves, (inner.price.seconds + 1e-4) * 2 * solves
        self.price = replace(inner.price, work=work, seconds=seconds)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self._solve(capacity, ends, INF).value

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self._solve(capacity, ends, value).flow

    def _solve(self, capacity: Array, ends: Terminals, most: int) -> Solution:
        graph = self.inner.graph
        total, flow = 0, np.zeros(graph.m, np.int64)
        demand = dict(zip(ends.sinks.tolist(), ends.demand.tolist(), strict=True))
        for source, supply in zip(ends.sources.tolist(), ends.supply.tolist(), strict=True):
            while supply and total < most:
                spare = residual(capacity, flow)
                in_reach = reached(graph, spare > 0, np.array([source]))
                sink = next((v for v, left in demand.items() if left and in_reach[v]), None)
                if sink is None:
                    break
                pair = Terminals.of([source], [sink])
                value = min(self.inner.value(spare, pair), supply, demand[sink], most - total)
                total, supply, demand[sink] = total + value, supply - value, demand[sink] - value
                if total < INF:
                    flow += self.inner.flow(spare, pair, value)
        return Solution(total, flow)


class Ties:
    """Sources that are neighbours act as one once the edges between them are unbounded; sinks too.

    No flow need enter a source or leave a sink, so those darts are shut.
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
        self.inner = solver(self._ends)
        self.method, self.price = self.inner.method, self.inner.price

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self.inner.value(self._tie(capacity), self._ends)

    def values(self, capacities: Array, ends: Terminals) -> Array:
        return self.inner.values(self._tie(capacities), self._ends)

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        flow = self.inner.flow(self._tie(capacity), self._ends, value)
        flow[self._tied >> 1] = 0
        return flow

    def what_if(
        self, capacity: Array, ends: Terminals, solution: Solution
    ) -> tuple[Array, Array] | None:
        capacity, value = self._tie(capacity), solution.value
        tied = Solution(value, self.inner.flow(capacity, self._ends, value))
        both = self.inner.what_if(capacity, self._ends, tied)
        for values in both or ():
            values[self._fixed] = value
        return both

    def session(self, capacity: Array, ends: Terminals) -> Session:
        return _TiedSession(self.inner.session(self._tie(capacity), self._ends), self._fixed)

    def _tie(self, capacity: Array) -> Array:
        capacity = np.where(self._fixed, 0, capacity)
        capacity[..., self._tied] = INF
        return capacity


class _TiedSession:
    def __init__(self, inner: Session, fixed: Array) -> None:
        self._inner, self._fixed = inner, fixed

    def set_capacity(self, dart: int, capacity: int) -> None:
        if not self._fixed[dart]:
            self._inner.set_capacity(dart, capacity)

    def value(self) -> int:
        return self._inner.value()
