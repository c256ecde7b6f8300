"""Where flow enters a graph and leaves it, and how much may."""

from dataclasses import dataclass
from functools import lru_cache

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs, LongsIn
from numpy.typing import ArrayLike

from flowtype._engines.darts import surplus
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array, Graph

INF = cython.declare(Long, numbers.INF)


@dataclass(eq=False, slots=True)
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
        return cls(ins, outs, _endless(len(ins)), _endless(len(outs)), True)

    @classmethod
    def from_balance(cls, balance: Array) -> "Terminals":
        """The terminals that have these balances, each a vertex's supply less its demand."""
        ins, outs = (np.flatnonzero(side).astype(np.int32) for side in (balance > 0, balance < 0))
        return cls(ins, outs, balance[ins], -balance[outs])

    @property
    def is_pair(self) -> bool:
        """Whether there is one source and one sink, with no limits."""
        return len(self.sources) == len(self.sinks) == 1 and self.named

    def pair(self) -> tuple[int, int]:
        """The source and the sink, for an engine that can take no other terminals."""
        if not self.is_pair:
            raise ValueError("this method needs one source and one sink, without limits")
        return self.sources.item(0), self.sinks.item(0)

    def by_vertex(self, n: int) -> tuple[Array, Array]:
        """The supply and the demand of every vertex."""
        supply, demand = np.zeros((2, n), self.supply.dtype)
        supply[self.sources], demand[self.sinks] = self.supply, self.demand
        return supply, demand

    def balance(self, n: int) -> Array:
        """By vertex: its supply less its demand."""
        balances = np.zeros(n, np.int64)
        _add(balances, self.sources, self.supply, 1)
        _add(balances, self.sinks, self.demand, -1)
        return balances

    def served(self, graph: Graph, flow: Array) -> tuple[Array, Array]:
        """By vertex: the supply that a flow uses, and the demand that it serves.

        A vertex serves its own demand with what is left of its own supply.
        """
        supply, demand = self.by_vertex(graph.n)
        gained = surplus(graph, flow)
        served = np.minimum(demand, supply + gained)
        return served - gained, served

    def after(self, graph: Graph, flow: Array | None) -> tuple[int, "Terminals"]:
        """The demand that a flow serves, and the terminals with what it leaves of their limits."""
        if flow is not None and flow.dtype == object:
            used, served = self.served(graph, flow)
            supply, demand = self.supply - used[self.sources], self.demand - served[self.sinks]
            ends = self.sources[supply > 0], self.sinks[demand > 0]
            return served.sum(), Terminals(*ends, supply[supply > 0], demand[demand > 0])
        held: Longs = np.zeros(graph.n, np.int64) if flow is None else surplus(graph, flow)
        _add(held, self.sources, self.supply, 1)
        total, sinks, demand = _serve(held, self.sinks, self.demand)
        sources, supply = _unused(held, self.sources, self.supply)
        return total, Terminals(sources, sinks, supply, demand, self.named)


@lru_cache(maxsize=8)
def _endless(count: int) -> Array:
    limits = np.full(count, INF)
    limits.setflags(write=False)
    return limits


@cython.cfunc
def _add(balance: Longs, vertices: IntsIn, limits: LongsIn, sign: Long) -> cython.void:
    i: Int
    for i in range(vertices.shape[0]):
        balance[vertices[i]] += sign * limits[i]


@cython.cfunc
def _serve(held: Longs, sinks: IntsIn, demand: LongsIn) -> tuple[int, Array, Array]:
    """Serve each sink from what it holds. Returns the total, and those that want more."""
    vertices, limits = np.empty(sinks.shape[0], np.int32), np.empty(sinks.shape[0], np.int64)
    short: Ints = vertices
    wanted: Longs = limits
    total: Long = 0
    count: Int = 0
    i: Int
    for i in range(sinks.shape[0]):
        served: Long = min(demand[i], held[sinks[i]])
        held[sinks[i]] -= served
        total = min(total + served, INF)
        short[count], wanted[count] = sinks[i], INF if demand[i] == INF else demand[i] - served
        count += wanted[count] > 0
    return total, vertices[:count], limits[:count]


@cython.cfunc
def _unused(held: Longs, sources: IntsIn, supply: LongsIn) -> tuple[Array, Array]:
    """The sources that could give more, and how much."""
    vertices, limits = np.empty(sources.shape[0], np.int32), np.empty(sources.shape[0], np.int64)
    able: Ints = vertices
    left: Longs = limits
    count: Int = 0
    i: Int
    for i in range(sources.shape[0]):
        able[count], left[count] = sources[i], INF if supply[i] == INF else held[sources[i]]
        count += left[count] > 0
    return vertices[:count], limits[:count]
