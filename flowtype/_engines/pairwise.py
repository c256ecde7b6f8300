"""Any terminals, with any limits, for an engine that takes one source and one sink."""

from dataclasses import replace

import numpy as np

from flowtype._engines.darts import residual
from flowtype._engines.protocol import Engine
from flowtype._engines.search import reached
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array


class PairwiseEngine(Engine):
    """One solve for each source and each sink in its reach, on what the earlier ones left.

    Once a source is cut off from every sink, no later flow can cross its cut: one round is enough.
    """

    def __init__(self, inner: Engine, solves: int) -> None:
        self._inner = inner
        self.graph, self.method, self.shape = inner.graph, inner.method, inner.shape
        work, seconds = inner.price.work * solves, (inner.price.seconds + 1e-4) * 2 * solves
        self.price = replace(inner.price, work=work, seconds=seconds)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self._solve(capacity, ends, INF)[0]

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self._solve(capacity, ends, value)[1]

    def _solve(self, capacity: Array, ends: Terminals, most: int) -> tuple[int, Array]:
        total, flow = 0, np.zeros(self.graph.m, np.int64)
        demand = dict(zip(ends.sinks.tolist(), ends.demand.tolist(), strict=True))
        for source, supply in zip(ends.sources.tolist(), ends.supply.tolist(), strict=True):
            while supply and total < most:
                spare = residual(capacity, flow)
                in_reach = reached(self.graph, spare > 0, np.array([source]))
                sink = next((v for v, left in demand.items() if left and in_reach[v]), None)
                if sink is None:
                    break
                pair = Terminals.of([source], [sink])
                value = min(self._inner.value(spare, pair), supply, demand[sink], most - total)
                total, supply, demand[sink] = total + value, supply - value, demand[sink] - value
                if total < INF:
                    flow += self._inner.flow(spare, pair, value)
        return total, flow
