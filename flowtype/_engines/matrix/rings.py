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
from typing import NamedTuple

import numpy as np

from flowtype._engines.cycles import without_cycles
from flowtype._engines.darts import by_dart
from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.protocol import Engine, Job, Price, Session, WorstCuts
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


class Rings(Engine):
    def __init__(self, split: Splitting, rings: Expansion, inner: MatrixEngine) -> None:
        self._split, self._rings, self._inner = split, rings, inner
        self.graph, self.method = split.graph, inner.method
        self.price, self.shape = inner.price, inner.shape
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

    def seconds(self, job: Job) -> float:
        return self._inner.seconds(job)

    def value(self, capacity: Array, ends: Terminals) -> int:
        ringed, pair, most = self._translate(capacity, ends)
        return min(self._inner.value(ringed, pair), most)

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        ringed, pair, _ = self._translate(capacity, ends)
        flow = self._inner.flow(ringed, pair, value)
        found = self._through_splits(flow)
        if np.any(by_dart(found) > capacity):  # rare: cycles were cancelled in an unlucky order
            found = self._through_splits(untangled(self._rings, ringed, flow, int(pair.sinks[0])))
        return found

    def what_if(
        self, capacity: Array, ends: Terminals, value: int, flow: Array
    ) -> tuple[Array, Array] | None:
        ringed, pair, most = self._translate(capacity, ends)
        if (value := self._inner.value(ringed, pair)) == INF:
            return None  # only a terminal's own capacity limits the flow
        both = self._inner.what_if(ringed, pair, value, self._inner.flow(ringed, pair, value))
        darts = self._split.darts
        without, unbounded = np.full((2, len(capacity) + 1), min(value, most))
        without[darts], unbounded[darts] = np.minimum(both, most)[:, : len(darts)]
        return without[:-1], unbounded[:-1]

    def worst_price(self, budget: int) -> Price | None:
        return self._inner.worst_price(budget)

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        """A terminal's own capacity is taken not to fail."""
        ringed, pair, most = zip(*(self._translate(row, ends) for row in capacities), strict=True)
        cuts = self._inner.worst(np.array(ringed), pair[0], budget)
        crossed = [self._origin[darts] for darts in cuts.darts]
        return WorstCuts(np.minimum(cuts.values, most[0]), [d[d >= 0] for d in crossed])

    def session(self, capacity: Array, ends: Terminals) -> Session:
        ringed, pair, most = self._translate(capacity, ends)
        plain = np.empty(len(capacity) + 1, np.int32)
        plain[self._split.darts] = np.arange(len(self._split.darts))
        return _RingSession(self._inner.session(ringed, pair), plain, most)

    def _translate(self, capacity: Array, ends: Terminals) -> tuple[Array, Terminals, int]:
        """A terminal's ring is unbounded, and its own capacity is a limit on the value instead."""
        if not ends.is_pair:
            raise ValueError("rings need one source and one sink, without limits")
        split = self._split
        home = np.append(np.arange(split.plane.n), split.limited)
        source, sink = home[ends.sources], home[ends.sinks]
        links = self._link[np.append(source, sink)]
        links, padded = links[links >= 0], np.append(capacity, 0)
        padded[links] = INF
        pair = Terminals.of(self._rings.start[source], self._rings.start[sink])
        return padded[self._origin], pair, int(capacity[links].min(initial=INF))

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


class _RingSession:
    def __init__(self, inner: Session, plain: Array, most: int) -> None:
        self._inner, self._plain, self._most = inner, plain, most

    def set_capacity(self, dart: int, capacity: int) -> None:
        self._inner.set_capacity(int(self._plain[dart]), capacity)

    def value(self) -> int:
        return min(self._inner.value(), self._most)
