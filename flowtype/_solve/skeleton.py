"""From the user's edges to the simple graph that engines work on, and back.

A *limit* is any amount that caps flow. Arrays "by limit" have the edges' capacities, then the
vertices' capacities, and then the supplies and the demands, if the question uses them.

An edge's limit adds to the capacity of one dart, or of two if it is a two-way edge; loops add to
none. A vertex with a limit is split: edges arrive at the vertex itself and leave from its *exit*,
and the limit joins the two. A supply enters at the vertex, and a demand leaves from its exit.
"""

import copy
from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, IntsIn, Long, Longs, LongsIn

from flowtype._engines.darts import by_dart
from flowtype._engines.terminals import Terminals
from flowtype._model.network import Network
from flowtype._model.numbers import amounts as numbers
from flowtype._model.terminals import open_ways
from reassemble.internal import Array, simplify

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
        n, tails, heads = network.n_vertices, network.tails, network.heads
        self.network, self.exit = network, np.arange(n, dtype=np.int32)
        self.fixed = np.empty(0, np.int64)
        if network.node_capacities is None:
            self.limited = np.empty(0, np.int32)
            self.graph, self.forward = simplify(n, tails, heads)
            self.backward = np.full(len(tails), -1, np.int32)
            if network.two_way.any():
                both = network.two_way & (self.forward >= 0)
                np.bitwise_xor(self.forward, 1, out=self.backward, where=both)
            return
        self.limited = self.exit[~numbers.is_unbounded(network.node_capacities)]
        self.exit[self.limited] = n + np.arange(len(self.limited))
        self.fixed = network.node_capacities[self.limited]
        proper = tails != heads
        twice = np.flatnonzero(network.two_way & proper)
        self.graph, darts = simplify(
            n + len(self.limited),
            np.concatenate(
                [np.where(proper, self.exit[tails], tails), self.limited, self.exit[heads[twice]]]
            ),
            np.concatenate([heads, self.exit[self.limited], tails[twice]]),
        )
        self.forward = darts[: len(darts) - len(twice)]
        self.backward = np.full(len(self.forward), -1, np.int32)
        self.backward[twice] = darts[len(self.forward) :]

    def between(self, sources: Sequence[int], sinks: Sequence[int], supplied: bool) -> "Skeleton":
        """A copy with these terminals, whose supplies and demands count if `supplied`."""
        network, own = self.network, copy.copy(self)
        own.ends, own.supplied = Terminals.of(sources, self.exit[list(sinks)]), supplied
        own.ways = open_ways(network, sources, sinks, supplied)
        if network.through is not None:
            own.forward, own.backward = self.forward.copy(), self.backward.copy()
            for darts, is_open in zip((own.forward, own.backward), own.ways, strict=True):
                darts[: network.n_edges][~is_open] = -1
        if supplied and network.supplies is not None and network.demands is not None:
            amounts = network.supplies[own.ends.sources], network.demands[list(sinks)]
            own.fixed = numbers.concatenate([self.fixed, *amounts])
            own.ends = own.terminals(np.ones(len(own.fixed), np.int64))
            nothing = np.full(len(sources) + len(sinks), -1, np.int32)
            own.forward, own.backward = (np.append(d, nothing) for d in (own.forward, own.backward))
        return own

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
        forward: IntsIn = self.forward
        backward: IntsIn = self.backward
        row: Long
        i: Long
        with cython.nogil:
            for row in range(rows):
                for i in range(limits):
                    at: Long = row * darts + forward[i]
                    if forward[i] >= 0:
                        total[at] = min(total[at] + part[row * limits + i], INF)
                    at = row * darts + backward[i]
                    if backward[i] >= 0:
                        total[at] = min(total[at] + part[row * limits + i], INF)
        return sums if units.ndim == 2 else sums[0]

    def unlimited(self, amounts: Array) -> Array:
        """By dart: whether it truly has no limit, where `INF` units may be just a large one."""
        return self.gather(numbers.is_unbounded(amounts).astype(np.int64)) > 0

    def share(self, flow: LongsIn, units: LongsIn) -> Array:
        """Deal the graph's net flows out to the limits, filling parallel edges in order.

        A two-way edge that is used from head to tail gets a negative flow.
        """
        left: Longs = np.maximum(by_dart(np.asarray(flow)), 0)
        shares = np.zeros(len(units), np.int64)
        share: Longs = shares
        forward: IntsIn = self.forward
        backward: IntsIn = self.backward
        i: Int
        with cython.nogil:
            for i in range(units.shape[0]):
                if forward[i] >= 0:
                    share[i] = min(left[forward[i]], units[i])
                    left[forward[i]] -= share[i]
                if backward[i] >= 0:
                    back: Long = min(left[backward[i]], units[i])
                    left[backward[i]] -= back
                    share[i] -= back
        return shares
