"""Table typings behind the `Engine` protocol."""

import math

import numpy as np

from flowtype._engines.cells import NARROW_FIRST, cell_bytes
from flowtype._engines.darts import by_dart
from flowtype._engines.protocol import (
    BUDGET_BYTES,
    BUDGET_SECONDS,
    Engine,
    Job,
    Price,
    Session,
    Solved,
    WorstCuts,
)
from flowtype._engines.search import opposite
from flowtype._engines.table import descents
from flowtype._engines.table.budgets import worst_sidings
from flowtype._engines.table.choice import cheapest_tree, lane_seconds, pass_seconds
from flowtype._engines.table.joins import LANES, Tables, TableSession
from flowtype._engines.table.tree import (
    Storage,
    Tree,
    build_tree,
    checkpointed,
    count_steps,
    stacked,
)
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF32
from reassemble.internal import Array, Graph, enclosing_order

MAX_WIDTH = 24  # wider tables cannot fit the memory budget
STRETCH = 2**24  # entries between looks at Ctrl-C

_PASSES = 8  # a value and a flow together take as long as this many passes up
_CALL_SECONDS = 2e-4  # of a job of any size
_FRESH_MEMORY = 2.5  # how much longer passes take than their steps alone, with new pages to clear
_SMALL = 2**15  # with fewer entries than this, narrow cells save less than a second try risks
_REDONE = 0.25  # the share of a pass that an edit joins again: its ancestors are the widest
_CONVOLVING = 1.6  # plain passes for each pair of numbers that a convolution adds
_LANE_BYTES = 2**25  # past this, lanes lose more to the cache than they gain


class TableEngine(Engine):
    """Time and memory grow as 2^width. Terminals are terms on one vertex, and add no width."""

    method = "table"
    batch = LANES

    def __init__(self, tree: Tree) -> None:
        self.graph, self._tree, self._stack = tree.graph, tree, stacked(tree, STRETCH)
        self._entries, work, _ = count_steps(tree)
        self._lane_entries = (
            2 * (tree.graph.m + tree.graph.n) + (2 << tree.widest) + self._stack.size
        )
        self._checkpoints = _checkpoints(tree)
        # The flow from several sources to several sinks takes two more bits.
        tables = 4 * 8 * (2 * self._checkpoints.size + (4 << tree.widest))
        memory = tables + 128 * tree.graph.n + 96 * tree.graph.m
        self.price = Price(tree.widest, work, _PASSES * pass_seconds(tree), memory)

    @classmethod
    def by_elimination(cls, graph: Graph, seconds: float = BUDGET_SECONDS) -> "TableEngine | None":
        """An engine on the best of a few greedy orders, planned in near-linear time.

        None if they are too wide, or if one pass would take far longer than `seconds`.
        """
        tree = cheapest_tree(graph, MAX_WIDTH, seconds=seconds)
        return None if tree is None else cls(tree)

    @classmethod
    def by_reassembling(
        cls, graph: Graph, merges: Array, home: Array, leaf_of_dart: Array | None = None
    ) -> "TableEngine | None":
        """An engine on a reassembling whose leaf i is the vertex `home[i]`; None if too wide.

        Each join minimises over the vertices that it encloses, one at a time. If the tree is over
        an expansion, `leaf_of_dart` gives the leaf at the tail of each dart of `graph`.
        """
        tree = build_tree(graph, enclosing_order(graph, merges, home, leaf_of_dart), MAX_WIDTH)
        return None if tree is None else cls(tree)

    def seconds(self, job: Job) -> float:
        if job.kind == "scenarios":
            fits = self._lane_entries * LANES * 4 <= _LANE_BYTES
            return _CALL_SECONDS + job.count * (lane_seconds if fits else pass_seconds)(self._tree)
        passes = {"solve": _PASSES, "what_if": 2 * _PASSES}.get(job.kind, 2 + job.count * _REDONE)
        return _CALL_SECONDS + passes * _FRESH_MEMORY * self.price.seconds / _PASSES

    def value(self, capacity: Array, ends: Terminals) -> int:
        if self._entries > _SMALL:
            return int(self.values(capacity[None], ends)[0])
        tables = Tables(self._tree, self._stack, ends)
        tables.load(capacity)
        return int(tables.rise()[0, 0])

    def values(self, capacities: Array, ends: Terminals) -> Array:
        values = np.full(len(capacities), INF32, np.int64)
        for infinity in NARROW_FIRST:
            self._fill(values, capacities, ends, infinity)
        return values

    def _fill(self, values: Array, capacities: Array, ends: Terminals, infinity: int) -> None:
        """Solve the rows whose value is still `INF32`, with cells of this width."""
        rows = np.flatnonzero(values == INF32)
        if not len(rows):
            return
        tree, stack, cell = self._tree, self._stack, cell_bytes(infinity)
        fits = self._lane_entries * LANES * cell <= _LANE_BYTES
        lanes = LANES if 4 * len(rows) >= LANES and fits else 1
        tables = Tables(tree, stack, ends, cell, lanes)
        for first in range(0, len(rows), lanes):
            batch = rows[first : first + lanes]
            whole = len(rows) == len(values)
            tables.load(capacities[first : first + lanes] if whole else capacities[batch])
            values[batch] = tables.rise()[0, : len(batch)]
            if first == 0 and values[batch].min() == infinity == INF32:
                return  # the other rows are likely as large

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        graph = self._tree.graph
        if value == 0:
            return np.zeros(graph.m, np.int64)
        if len(ends.sources) == len(ends.sinks) == 1:
            return self._route(capacity, ends, value)
        engine, capacity, ends = self._with_two_terminals(capacity, ends, value)
        return engine.flow(capacity, ends, value)[: graph.m]

    def _with_two_terminals(
        self, capacity: Array, ends: Terminals, value: int
    ) -> tuple["TableEngine", Array, Terminals]:
        """The problem with two new last vertices: one for the sources, one for the sinks."""
        graph = self._tree.graph
        source, sink = np.array([[graph.n], [graph.n + 1]], np.int32)
        tails = np.concatenate([source.repeat(len(ends.sources)), ends.sinks])
        heads = np.concatenate([ends.sources, sink.repeat(len(ends.sinks))])
        limits = np.concatenate([ends.supply, ends.demand])
        wider = Graph(graph.n + 2, np.append(graph.tail, np.column_stack([tails, heads])))
        tree = build_tree(wider, np.concatenate([self._tree.order, source, sink]), MAX_WIDTH + 2)
        assert tree is not None
        capacity = np.append(capacity, np.column_stack([limits, np.zeros_like(limits)]))
        return TableEngine(tree), capacity, Terminals(source, sink, *np.full((2, 1), value))

    def _route(self, capacity: Array, ends: Terminals, value: int) -> Array:
        """A flow of `value`, which must be possible, from the one source to the one sink."""
        capacity = np.minimum(capacity, value)
        excess = int(capacity.sum(dtype=np.float64) + 2 * value) // 2**59
        if not excess:
            return descents.route(self._tree, self._checkpoints, _limited(ends, value), capacity)
        # The way down needs sums that never saturate: route the high digits, and then the rest.
        shift = excess.bit_length()
        coarse = self.value(capacity >> shift, _limited(ends, value >> shift))
        flow = self._route(capacity >> shift, ends, coarse) << shift
        residual = capacity - by_dart(flow)
        return flow + self._route(residual, ends, value - (coarse << shift))

    def what_if(self, solved: Solved) -> tuple[Array, Array]:
        return descents.what_if(self._tree, self._checkpoints, solved.ends, solved.capacity)

    def worst_price(self, budget: int) -> Price:
        sums, tree = (budget + 1) * (budget + 2) // 2, self._tree
        passes = 1 if len(self._checkpoints.start) <= 2 else 2
        entries = self._checkpoints.size + (2 << tree.widest) + 4 * (tree.graph.m + tree.graph.n)
        seconds = passes * sums * _CONVOLVING * self.price.seconds / _PASSES
        return Price(tree.widest, self.price.work * sums, seconds, 8 * (budget + 1) * entries)

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        values, sides = worst_sidings(self._tree, self._checkpoints, ends, capacities, budget)
        tail, head = self.graph.tail, opposite(self.graph.tail)
        return WorstCuts(values, [np.flatnonzero(side[tail] > side[head]) for side in sides])

    def session(self, capacity: Array, ends: Terminals) -> Session:
        roomy = 8 * self._entries <= BUDGET_BYTES // 4
        live = TableSession(
            self._tree, checkpointed(self._tree, 0) if roomy else self._checkpoints, ends
        )
        live.load(capacity)
        return live


def _checkpoints(tree: Tree) -> Storage:
    """Stretches of about the size that balances the kept tables against the shared ones."""
    entries = count_steps(tree)[0]
    grain = max(2**17, math.isqrt(entries << max(tree.widest - 2, 0)))
    return checkpointed(tree, min(grain, entries))


def _limited(ends: Terminals, value: int) -> Terminals:
    return Terminals(ends.sources, ends.sinks, *np.full((2, 1), value, np.int64))
