"""The least cut for each way of putting a component's ports on the source's side or the sink's.

Both ways of finding them start from a flow that meets the lower bounds. `capacity` is by dart, what
that flow leaves. `room` has a row for each port: how much less it could take in, and how much more.
"""

from typing import Protocol

import numpy as np

from flowtype._components.intervals import subset_sums
from flowtype._engines.cells import cell_bytes, holding
from flowtype._engines.darts import surplus
from flowtype._engines.protocol import BUDGET_BYTES, Engine
from flowtype._engines.table.choice import cheapest_tree, pass_seconds
from flowtype._engines.table.engine import STRETCH
from flowtype._engines.table.joins import Tables
from flowtype._engines.table.tree import Tree, stacked
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from flowtype._model.progress import Progress
from reassemble.internal import Array, Graph

_MAX_WIDTH = 26  # a pass up keeps few tables, so it can be wider than a solve with its flow


class Cuts(Protocol):
    method: str
    seconds: float  # predicted

    def find(self, capacity: Array, room: Array, unlimited: Array) -> Array:
        """By subset of ports, saturated. `unlimited` marks those that are known to be `INF`."""


class OpenTable:
    """One pass of table typings, with each port hung from a vertex that is never eliminated."""

    method = "table"

    def __init__(self, tree: Tree) -> None:
        self._tree, self._stack = tree, stacked(tree, STRETCH)
        self.seconds = pass_seconds(tree)

    @classmethod
    def plan(cls, graph: Graph, vertices: Array) -> "OpenTable | None":
        """The table of a graph with its ports left open; None if it is too wide."""
        outside = graph.n + np.arange(len(vertices), dtype=np.int32)
        tail = np.append(graph.tail, np.column_stack([vertices, outside]))
        tree = cheapest_tree(Graph(graph.n + len(vertices), tail), _MAX_WIDTH, len(vertices))
        if tree is None:
            return None
        table = cls(tree)
        return table if 8 * (table._stack.size + (2 << tree.widest)) < BUDGET_BYTES else None

    def find(self, capacity: Array, room: Array, unlimited: Array) -> Array:
        darts = np.append(capacity, room)
        infinity = holding(darts.sum(dtype=float, where=darts < INF))  # no finite cut is larger
        tables = Tables(self._tree, self._stack, Terminals.of([], []), cell_bytes(infinity))
        tables.load(darts)
        cuts = tables.rise()[:, 0].astype(np.int64)
        return np.where(cuts == infinity, INF, cuts)


class BySubset:
    """A maximum flow for each subset, but for those that earlier ones settle.

    Each flow that is found shows the least that every subset can take in. Each cut shows the most,
    as moving one port across adds no more than that port's own cut.
    """

    def __init__(
        self, engine: Engine, graph: Graph, vertices: Array, progress: Progress | None
    ) -> None:
        """The engine's `flow` must stop at the maximum if it is asked for more."""
        self._engine, self._graph, self._vertices = engine, graph, vertices
        self._progress = progress or (lambda done, total: None)
        self.method, self.seconds = engine.method, engine.price.seconds * 2 ** len(vertices)

    def find(self, capacity: Array, room: Array, unlimited: Array) -> Array:
        bits = 1 << np.arange(len(room))
        least, most = np.where(unlimited, INF, 0), np.full(len(unlimited), INF)
        most[[0, -1]] = 0
        alone = np.column_stack([bits.sum() - bits, bits])  # as `room` is
        # Neighbours settle few of each other, so the rest go in no order.
        order = np.append(alone, np.random.default_rng(0).permutation(len(most)))
        for done, subset in enumerate(order.tolist()):
            if least[subset] == most[subset]:
                continue
            self._progress(done, len(order))
            inside = subset & bits > 0
            inflow = self._solve(capacity, room, inside)
            value = int(inflow[inside].sum())
            if value == INF - 1:  # the numbers have outgrown their scale
                return np.full(len(most), INF)
            np.maximum(least, subset_sums([(0, amount) for amount in inflow.tolist()]), out=least)
            moves = np.where(inside[:, None] == [True, False], most[alone], 0)
            np.minimum(most, value + subset_sums(moves.tolist()), out=most)
        return least

    def _solve(self, capacity: Array, room: Array, inside: Array) -> Array:
        """By port: the inflow of a flow that takes the most in at those `inside`."""
        giving, taking = inside & (room[:, 1] > 0), ~inside & (room[:, 0] > 0)
        if not giving.any() or not taking.any():
            return np.zeros(len(room), np.int64)
        vertices = self._vertices
        ends = Terminals(vertices[giving], vertices[taking], room[giving, 1], room[taking, 0])
        return -surplus(self._graph, self._engine.flow(capacity, ends, INF - 1))[vertices]
