"""Where flow enters a graph and leaves it, and how much may."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from flowtype._engines.darts import surplus
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph


@dataclass(frozen=True, eq=False)
class Terminals:
    """Flow enters at `sources[i]`, up to `supply[i]`, and leaves at `sinks[i]`, up to `demand[i]`.

    Vertices are int32, and distinct within each list. Limits are in units, and `INF` for terminals
    that the user named. An engine is never given a vertex that is both a source and a sink.
    """

    sources: Array
    sinks: Array
    supply: Array
    demand: Array
    named: bool = False  # whether they are as a user names them: with no limits, each on one side

    @classmethod
    def of(cls, sources: ArrayLike, sinks: ArrayLike) -> "Terminals":
        """Terminals without limits."""
        ins, outs = np.asarray(sources, np.int32), np.asarray(sinks, np.int32)
        return cls(ins, outs, np.full(len(ins), INF), np.full(len(outs), INF), named=True)

    @property
    def is_pair(self) -> bool:
        """Whether there is one source and one sink, with no limits."""
        return len(self.sources) == len(self.sinks) == 1 and self.named

    def by_vertex(self, n: int) -> tuple[Array, Array]:
        """The supply and the demand of every vertex."""
        supply, demand = np.zeros((2, n), self.supply.dtype)
        supply[self.sources], demand[self.sinks] = self.supply, self.demand
        return supply, demand

    def served(self, graph: Graph, flow: Array | None) -> tuple[Array, Array]:
        """By vertex: the supply that a flow uses, and the demand that it serves.

        A vertex serves its own demand with what is left of its own supply.
        """
        supply, demand = self.by_vertex(graph.n)
        gained = 0 if flow is None else surplus(graph, flow)
        served = np.minimum(demand, supply + gained)
        return served - gained, served

    def after(self, graph: Graph, flow: Array | None) -> tuple[int, "Terminals"]:
        """The demand that a flow serves, and the terminals with what it leaves of their limits."""
        used, served = self.served(graph, flow)
        left = []
        for vertices, limits, taken in (
            (self.sources, self.supply, used),
            (self.sinks, self.demand, served),
        ):
            rest = np.where(limits == INF, INF, limits - taken[vertices])
            left += [vertices[rest > 0], rest[rest > 0]]
        sources, supply, sinks, demand = left
        total = sum(served[self.sinks].tolist())
        return total, Terminals(sources, sinks, supply, demand, self.named)
