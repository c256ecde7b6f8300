"""Several sources and sinks for an engine that takes one of each."""

from dataclasses import replace
from itertools import product

import numpy as np

from flowtype._engine import Session, Solution, Terminals
from flowtype._matrix._engine import MatrixEngine
from flowtype._numbers import INF
from flowtype._resolving import Resolving
from flowtype._skeleton import residual, surplus
from reassemble._graph import Array, Graph
from reassemble._plane import embed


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
    """One solve for each source and sink in turn, on what the earlier ones left.

    Once a source is cut off from every sink, no later flow can cross its cut. So one round is enough.
    """

    def __init__(self, inner: MatrixEngine, ends: Terminals) -> None:
        self.inner, self.method = inner, inner.method
        solves = len(ends.sources) * len(ends.sinks)
        work, seconds = inner.price.work * solves, (inner.price.seconds + 1e-4) * 2 * solves
        self.price = replace(inner.price, work=work, seconds=seconds)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self._solve(capacity, ends).value

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self._solve(capacity, ends).flow

    def _solve(self, capacity: Array, ends: Terminals) -> Solution:
        graph = self.inner.graph
        total, flow = 0, np.zeros(graph.m, np.int64)
        for source, sink in product(ends.sources, ends.sinks):
            pair, spare = Terminals.of([source], [sink]), residual(capacity, flow)
            value = self.inner.value(spare, pair)
            total += value
            if total >= INF:
                return Solution(INF, flow)
            flow += self.inner.flow(spare, pair, value)
        return Solution(total, flow)
