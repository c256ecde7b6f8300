"""OR-Tools' `SimpleMaxFlow`: the referee of `check`, and a method for those who name it."""

import numpy as np

from flowtype._engines.protocol import Engine, Price
from flowtype._engines.terminals import Terminals
from flowtype._model.errors import LimitError
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph


def solve_arcs(
    n: int, tails: Array, heads: Array, capacities: Array, ends: Terminals, most: int = INF
) -> tuple[int, Array]:
    """The value, up to `most`, and the flow on each arc. The only call of OR-Tools.

    Its bulk calls truncate floats, turn inf and NaN into -2^63 and accept negative numbers, so
    only checked integers go in. Terminals hang from hubs, so none is without an arc, and all flow
    passes one arc of capacity `most`, so no sum overflows.
    """
    from ortools.graph.python.max_flow import SimpleMaxFlow

    start, source, sink = n, n + 1, n + 2
    sources, sinks = len(ends.sources), len(ends.sinks)
    limits = np.concatenate([capacities, [most], ends.supply, ends.demand])
    if limits.dtype != np.int64 or limits.min() < 0:
        raise TypeError("OR-Tools takes only int64 capacities of zero or more")
    solver = SimpleMaxFlow()
    arcs = solver.add_arcs_with_capacity(
        np.concatenate([tails, [start], np.full(sources, source), ends.sinks], dtype=np.int32),
        np.concatenate([heads, [source], ends.sources, np.full(sinks, sink)], dtype=np.int32),
        limits,
    )
    if not sinks:
        return 0, np.zeros(len(tails), np.int64)
    status = solver.solve(start, sink)
    if status != solver.OPTIMAL:  # every status is truthy, and flows exist only after a solve
        raise LimitError(f"OR-Tools could not solve the network ({status.name})")
    return solver.optimal_flow(), solver.flows(arcs[: len(tails)])


class OrToolsEngine(Engine):
    method = "ortools"

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        # Push-relabel's time cannot be told in advance: this is a typical one.
        self.price = Price(width=0, work=0, seconds=1e-4 + 2e-6 * graph.m, memory=200 * graph.m)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self._solve(capacity, ends, INF)[0]

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self._solve(capacity, ends, value)[1]

    def _solve(self, capacity: Array, ends: Terminals, most: int) -> tuple[int, Array]:
        darts, tail = np.flatnonzero(capacity), self.graph.tail
        along = np.zeros(len(capacity), np.int64)
        value, along[darts] = solve_arcs(
            self.graph.n, tail[darts], tail[darts ^ 1], capacity[darts], ends, most
        )
        return value, along[0::2] - along[1::2]
