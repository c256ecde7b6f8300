"""From the user's edges to the simple graph that engines work on, and back.

A *limit* is an edge's capacity or, numbered after the edges, a vertex's. Each limit adds to the
capacity of one dart, or of two if it is a two-way edge; loops add to none. A vertex with a limit is
split: edges arrive at the vertex itself and leave from its *exit*, and the limit joins the two.
"""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, IntsIn, Long, Longs, LongsIn

from flowtype._engines.darts import by_dart
from flowtype._model import numbers
from flowtype._model.network import Network
from reassemble.internal import Array, simplify

INF = cython.declare(Long, numbers.INF)


class Skeleton:
    """Topology only. Arrays "by limit" have the edges first, then the `limited` vertices.

    Attributes:
        graph: the simple graph. The user's vertices keep their numbers.
        limited: the vertices that have a limit; the exit of `limited[i]` is `n_vertices + i`.
        exit: by vertex, where its flow leaves: itself, unless it is limited.
        forward, backward: by limit, the dart that it serves each way, or -1.
    """

    def __init__(self, network: Network) -> None:
        n, tails, heads = network.n_vertices, network.tails, network.heads
        self.exit = np.arange(n, dtype=np.int32)
        if network.node_capacities is None:
            self.limited = np.empty(0, np.int32)
            self.graph, self.forward = simplify(n, tails, heads)
            self.backward = np.full(len(tails), -1, np.int32)
            if network.two_way.any():
                both = network.two_way & (self.forward >= 0)
                self.backward[both] = self.forward[both] ^ 1
            return
        self.limited = self.exit[~numbers.is_unbounded(network.node_capacities)]
        self.exit[self.limited] = n + np.arange(len(self.limited))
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

    def limits(self, network: Network, capacities: Array) -> Array:
        """Amounts by limit: these capacities, or rows of them, and then the vertices' own."""
        if network.node_capacities is None:
            return capacities
        shape = (*capacities.shape[: capacities.ndim - 1], len(self.limited))
        own = np.broadcast_to(network.node_capacities[self.limited], shape)
        return numbers.concatenate([capacities, own])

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

    def others(self, units: LongsIn, darts: IntsIn) -> Array:
        """By limit: what its dart in `darts` (`forward` or `backward`) carries without it."""
        sums = np.zeros(len(units), np.int64)
        rest: Longs = sums
        forward: IntsIn = self.forward
        backward: IntsIn = self.backward
        i: Int
        step: Int
        # Those before it plus those after it: a saturated total cannot be subtracted from.
        for step in (1, -1):
            seen: Longs = np.zeros(2 * self.graph.m, np.int64)
            with cython.nogil:
                i = 0 if step > 0 else units.shape[0] - 1
                while 0 <= i < units.shape[0]:
                    if darts[i] >= 0:
                        rest[i] = min(rest[i] + seen[darts[i]], INF)
                    if forward[i] >= 0:
                        seen[forward[i]] = min(seen[forward[i]] + units[i], INF)
                    if backward[i] >= 0:
                        seen[backward[i]] = min(seen[backward[i]] + units[i], INF)
                    i += step
        return sums
