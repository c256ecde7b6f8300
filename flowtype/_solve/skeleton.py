"""From the user's edges to the simple graph that engines work on, and back.

A *limit* is any amount that caps flow. Arrays "by limit" have the edges' capacities, then the
vertices' capacities, and then the supplies and the demands, if the question uses them.

An edge's limit adds to the capacity of one dart, or of two if it is a two-way edge; loops add to
none. A vertex with a limit is split: edges arrive at the vertex itself and leave from its *exit*,
and the limit joins the two. A supply enters at the vertex, and a demand leaves from its exit.
"""

from functools import cached_property

import cython
import numpy as np
from cython.cimports.reassemble.internal import BytesIn, Int, Ints, IntsIn, Long, Longs, LongsIn
from numpy.typing import ArrayLike

from flowtype._engines.terminals import Terminals
from flowtype._model.network import Network
from flowtype._model.numbers import amounts as numbers
from flowtype._model.terminals import open_ways
from reassemble.internal import Array, Graph, simplify

INF = cython.declare(Long, numbers.INF)


class Skeleton:
    """Topology only, with the terminals once `between` has set them.

    Attributes:
        graph: the simple graph. The user's vertices keep their numbers.
        limited: the vertices that have a limit; the exit of `limited[i]` is `n_vertices + i`.
        exit: by vertex, where its flow leaves: itself, unless it is limited.
        forward, backward: by limit, the dart that it serves each way, or -1.
        fixed: the amounts of the limits after the edges'.
        ways: by edge, whether flow may go along it, and whether it may go back.
        ends: the terminals in the graph. Supplies and demands stand at 1 until they have a scale.
    """

    ways: tuple[Array, Array]
    ends: Terminals
    supplied: bool

    def __init__(self, network: Network) -> None:
        self.network, self.exit = network, np.arange(network.n_vertices, dtype=np.int32)
        self.limited, self.fixed = np.empty(0, np.int32), np.empty(0, np.int64)
        if network.node_capacities is not None:
            self.limited = self.exit[~numbers.is_unbounded(network.node_capacities)]
            self.exit[self.limited] = network.n_vertices + np.arange(len(self.limited))
            self.fixed = network.node_capacities[self.limited]
        self._plain: Skeleton | None = None  # the one that `between` made this from

    def between(self, sources: ArrayLike, sinks: ArrayLike, supplied: bool) -> "Skeleton":
        """A copy with these terminals, whose supplies and demands count if `supplied`."""
        network, own = self.network, Skeleton.__new__(Skeleton)
        own.network, own.exit, own.limited, own.fixed = network, self.exit, self.limited, self.fixed
        ends, own.supplied, own._plain = Terminals.of(sources, sinks), supplied, self
        own.ends = Terminals.of(ends.sources, self.exit[ends.sinks])
        own.ways = open_ways(network, ends.sources, ends.sinks, supplied)
        if supplied and network.supplies is not None and network.demands is not None:
            amounts = network.supplies[ends.sources], network.demands[ends.sinks]
            own.fixed = numbers.concatenate([self.fixed, *amounts])
            own.ends = own.terminals(np.ones(len(own.fixed), np.int64))
        return own

    @property
    def graph(self) -> Graph:
        return (self._plain or self)._wiring[0]

    @property
    def forward(self) -> Array:
        return self._wiring[1]

    @property
    def backward(self) -> Array:
        return self._wiring[2]

    @cached_property
    def _wiring(self) -> tuple[Graph, Array, Array]:
        """Made on first use, as a flow that is found in a region needs none of it."""
        if self._plain is None:
            return _wired(self.network, self.limited, self.exit)
        graph, *both = self._plain._wiring
        if self.supplied or self.network.through is not None:
            terminals = np.full(len(self.fixed) - len(self.limited), -1, np.int32)
            both = [np.append(darts, terminals) for darts in both]
        if self.network.through is not None:
            for darts, is_open in zip(both, self.ways, strict=True):
                darts[: len(is_open)][~is_open] = -1
        return graph, both[0], both[1]

    def crossing(self, entered: Array, passed: Array) -> Array:
        """The edges along which flow may go from a vertex that is `passed` to one not `entered`."""
        tails: IntsIn = self.network.tails
        heads: IntsIn = self.network.heads
        is_entered: BytesIn = entered.view(np.uint8)
        is_passed: BytesIn = passed.view(np.uint8)
        found = np.empty(len(tails), np.int32)
        edges: Ints = found
        count: Int = 0
        e: Int
        with cython.nogil:
            for e in range(tails.shape[0]):
                u: Int = tails[e]
                v: Int = heads[e]
                if (is_passed[u] > is_entered[v]) | (is_passed[v] > is_entered[u]):
                    edges[count] = e
                    count += 1
        between = found[:count].astype(np.int64)
        along, back = (is_open[between] for is_open in self.ways)
        ends = self.network.tails[between], self.network.heads[between]
        along = along & passed[ends[0]] & ~entered[ends[1]]
        return between[along | (back & passed[ends[1]] & ~entered[ends[0]])]

    def limits(self, capacities: Array) -> Array:
        """Amounts by limit, for these capacities by edge or for each row of them."""
        if not len(self.fixed):
            return capacities
        shape = (*capacities.shape[: capacities.ndim - 1], len(self.fixed))
        return numbers.concatenate([capacities, np.broadcast_to(self.fixed, shape)])

    def terminals(self, units: Array) -> Terminals:
        """The terminals, with their limits taken from these units by limit."""
        if not self.supplied:
            return self.ends
        sources, sinks = self.ends.sources, self.ends.sinks
        last = units[len(units) - len(sources) - len(sinks) :]
        return Terminals(sources, sinks, last[: len(sources)], last[len(sources) :])

    def endless_terminals(self, amounts: Array) -> tuple[Array, Array]:
        """The sources and the sinks that truly have no limit."""
        ends = self.terminals(numbers.is_unbounded(amounts))
        return ends.sources[ends.supply > 0], ends.sinks[ends.demand > 0]

    def gather(self, units: Array) -> Array:
        """Units by limit, or rows of them, summed by dart. Sums saturate at `INF`."""
        rows: Long = len(units) if units.ndim == 2 else 1
        limits: Long = len(self.forward)
        darts: Long = 2 * self.graph.m
        if units.shape[units.ndim - 1] != limits:
            raise AssertionError("one entry for each limit")
        sums = np.zeros((rows, darts), np.int64)
        total: Longs = sums.ravel()
        part: LongsIn = np.ascontiguousarray(units).ravel()
        row: Long
        i: Long
        for way in self._served:
            dart: IntsIn = way
            with cython.nogil:
                for row in range(rows):
                    for i in range(limits):
                        at: Long = row * darts + dart[i]
                        if dart[i] >= 0:
                            total[at] = min(total[at] + part[row * limits + i], INF)
        return sums if units.ndim == 2 else sums[0]

    def unlimited(self, amounts: Array) -> Array:
        """By dart: whether it truly has no limit, where `INF` units may be just a large one."""
        return self.gather(numbers.is_unbounded(amounts).astype(np.int64)) > 0

    def share(self, flow: Array, units: LongsIn) -> Array:
        """Deal the graph's net flows out to the limits, filling parallel edges in order.

        A two-way edge that is used from head to tail gets a negative flow.
        """
        left: Longs = flow.copy()
        shares = np.empty(len(units), np.int64)
        share: Longs = shares
        forward: IntsIn = self.forward
        backward: IntsIn = self.backward
        both_ways: cython.bint = len(self._served) > 1
        i: Int
        with cython.nogil:
            for i in range(units.shape[0]):
                share[i] = _take(left, forward[i], units[i])
                if both_ways:
                    share[i] -= _take(left, backward[i], units[i])
        return shares

    @cached_property
    def _served(self) -> tuple[Array, ...]:
        """`forward`, and `backward` unless that is all -1."""
        return (self.forward, self.backward) if self.network.two_way.any() else (self.forward,)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _take(left: Longs, dart: Int, most: Long) -> Long:
    """Take up to `most` off the flow that goes the way of this dart."""
    if dart < 0:
        return 0
    sign: Long = 1 - 2 * (dart & 1)
    amount: Long = min(max(sign * left[dart >> 1], 0), most)
    left[dart >> 1] -= sign * amount
    return amount


def _wired(network: Network, limited: Array, exit: Array) -> tuple[Graph, Array, Array]:
    n, tails, heads = network.n_vertices, network.tails, network.heads
    if not len(limited):
        graph, forward = simplify(n, tails, heads)
        backward = np.full(len(tails), -1, np.int32)
        if network.two_way.any():
            np.bitwise_xor(forward, 1, out=backward, where=network.two_way & (forward >= 0))
        return graph, forward, backward
    proper = tails != heads
    twice = np.flatnonzero(network.two_way & proper)
    graph, darts = simplify(
        n + len(limited),
        np.concatenate([np.where(proper, exit[tails], tails), limited, exit[heads[twice]]]),
        np.concatenate([heads, exit[limited], tails[twice]]),
    )
    forward = darts[: len(darts) - len(twice)]
    backward = np.full(len(forward), -1, np.int32)
    backward[twice] = darts[len(forward) :]
    return graph, forward, backward
