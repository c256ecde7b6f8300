"""Vertex capacities that keep a plane graph plane, for one source and one sink.

Splitting a limited vertex crosses edges. Its ring does not, and limits it just as well:

    a       b       Each edge of the ring carries the vertex's capacity clockwise, and nothing back.
     o --> o        A cut through the ring leaves it by exactly one clockwise edge,
     ^     v        so it pays for the vertex once.
     o <-- o
    d       c

A ring could carry its capacity both from a to b and from c to d. But a plane flow without cycles
enters each vertex by neighbouring edges, so the value is right (Khuller and Naor). The flow is made
free of cycles as Kaplan and Nussbaum do it.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from flowtype._engines.cycles import without_cycles
from flowtype._engines.darts import by_dart
from flowtype._engines.matrix.adapter import AdaptedSession, Adapter
from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.protocol import Session, Solved, WorstCuts
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Expansion, Graph, Plane, expand


class Splitting(NamedTuple):
    """How a graph with split vertices stands to the plane graph that it came from."""

    graph: Graph
    plane: Plane
    limited: Array  # the split vertices; the exit of `limited[i]` is `plane.n + i`
    links: Array  # beside `limited`: the dart from the vertex to its exit
    darts: Array  # by dart of the plane graph: the one that it became, or -1 if it has no capacity


class Rings(Adapter):
    inner: MatrixEngine

    def __init__(self, split: Splitting, rings: Expansion, inner: MatrixEngine) -> None:
        super().__init__(split.graph, inner)
        self._split, self._rings = split, rings
        self._link = np.full(split.plane.n, -1, np.int32)  # by vertex of the plane graph
        self._link[split.limited] = split.links
        owners = rings.home[rings.plane.tail[2 * rings.edges :: 2]]
        around = np.column_stack([self._link[owners], np.full_like(owners, -1)])
        self._origin = np.append(split.darts, around)  # by dart of the rings' graph

    @classmethod
    def around(cls, split: Splitting, method: str) -> "Rings | None":
        ringed = np.zeros(split.plane.n, bool)
        ringed[split.limited] = True
        rings = expand(split.plane, chosen=ringed)
        inner = MatrixEngine.for_plane(rings.plane, method)
        return None if inner is None else cls(split, rings, inner)

    def translated(self, capacity: Array, ends: Terminals) -> tuple[Array, Terminals]:
        """A terminal's ring is unbounded, as its own capacity is a limit on the value instead."""
        padded = np.append(capacity, np.zeros((*capacity.shape[:-1], 1), np.int64), axis=-1)
        padded[..., self._terminal_links(ends)] = INF
        source, sink = (self._rings.start[[v]] for v in self._unsplit(ends))
        return np.ascontiguousarray(padded[..., self._origin]), Terminals.of(source, sink)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return min(super().value(capacity, ends), int(self._most(capacity, ends)))

    def values(self, capacities: Array, ends: Terminals) -> Array:
        return np.minimum(super().values(capacities, ends), self._most(capacities, ends))

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        ringed, pair = self.translated(capacity, ends)
        flow = self.inner.flow(ringed, pair, value)
        found = self._through_splits(flow)
        if np.any(by_dart(found) > capacity):  # rare: cycles were cancelled in an unlucky order
            found = self._through_splits(untangled(self._rings, ringed, flow, int(pair.sinks[0])))
        return found

    def what_if(self, solved: Solved) -> tuple[Array, Array] | None:
        capacity, ends = solved[:2]
        problem, most = self.translated(capacity, ends), self._most(capacity, ends)
        if (value := self.inner.value(*problem)) == INF:
            return None  # only a terminal's own capacity limits the flow
        both = self.inner.what_if(Solved(*problem, value, self.inner.flow(*problem, value)))
        darts = self._split.darts
        without, unbounded = np.full((2, len(capacity) + 1), min(value, most))
        without[darts], unbounded[darts] = np.minimum(both, most)[:, : len(darts)]
        return without[:-1], unbounded[:-1]

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        """A terminal's own capacity is taken not to fail."""
        cuts = self.inner.worst(*self.translated(capacities, ends), budget)
        crossed = [self._origin[darts] for darts in cuts.darts]
        values = np.minimum(cuts.values, self._most(capacities[0], ends))
        return WorstCuts(values, [d[d >= 0] for d in crossed])

    def session(self, capacity: Array, ends: Terminals) -> Session:
        plain = np.empty(len(capacity) + 1, np.int32)
        plain[self._split.darts] = np.arange(len(self._split.darts))
        inner = self.inner.session(*self.translated(capacity, ends))
        return AdaptedSession(inner, plain, int(self._most(capacity, ends)))

    def _unsplit(self, ends: Terminals) -> list[int]:
        """The source and the sink in the plane graph."""
        n = self._split.plane.n
        return [v if v < n else self._split.limited[v - n] for v in ends.pair()]

    def _terminal_links(self, ends: Terminals) -> Array:
        links = self._link[self._unsplit(ends)]
        return links[links >= 0]

    def _most(self, capacity: Array, ends: Terminals) -> Any:
        """What the terminals' own capacities allow, in these capacities or each row of them."""
        return capacity[..., self._terminal_links(ends)].min(axis=-1, initial=INF)

    def _through_splits(self, flow: Array) -> Array:
        """Turn a flow with rings into one without cycles in the graph with split vertices."""
        split, plane = self._split, self._split.plane
        along = np.maximum(by_dart(without_cycles(plane, flow[: plane.m])), 0)
        leaving, entering = np.zeros((2, plane.n), np.int64)
        np.add.at(leaving, plane.tail, along)
        np.add.at(entering, plane.tail[np.arange(len(along)) ^ 1], along)
        amounts = np.zeros(2 * self.graph.m + 1, np.int64)
        amounts[split.darts] = along
        amounts[split.links] = np.maximum(leaving, entering)[split.limited]
        return amounts[0:-1:2] - amounts[1::2]


def untangled(rings: Expansion, capacity: Array, flow: Array, sink: int) -> Array:
    """A flow that the rings still carry, and whose part on the original edges has no cycle.

    The largest circulation that only lessens the flow on those edges cancels every cycle that turns
    one way. It is the step between the faces' distances in the dual. A second one turns the other.
    """
    plane, original = rings.plane, 2 * rings.edges
    face, turn, border = plane.face.tolist(), plane.turn.tolist(), plane.border.tolist()
    along, limits = by_dart(flow).tolist(), capacity.tolist()
    root = face[int(np.argmax(plane.tail[:original] == sink))]
    for way in (0, 1):
        spare = [
            max(-amount, 0) if d < original else limits[d] - amount
            for d, amount in enumerate(along)
        ]
        height: dict[int, int] = {}
        heap = [(0, root)]
        while heap:
            distance, f = heapq.heappop(heap)
            if f not in height:
                height[f], d = distance, border[f]
                while True:
                    heapq.heappush(heap, (distance + spare[d ^ way], face[d ^ 1]))
                    if (d := turn[d ^ 1]) == border[f]:
                        break
        for d in range(len(along)):
            along[d] += height.get(face[d ^ way ^ 1], 0) - height.get(face[d ^ way], 0)
    return np.array(along[:original:2], np.int64)
