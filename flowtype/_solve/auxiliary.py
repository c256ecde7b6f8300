"""From the user's edges to the simple graph that engines work on, and back.

A *limit* is any amount that caps flow. Arrays "by limit" have the edges' capacities, then the
vertices' capacities, and then the supplies and the demands, if the question uses them.

An edge's limit adds to the capacity of one dart, or of two if it is a two-way edge; loops add to
none. A vertex with a limit is split: edges arrive at the vertex itself and leave from its *exit*,
and the limit joins the two. A supply enters at the vertex, and a demand leaves from its exit.
"""

from collections.abc import Sequence
from functools import cached_property

import cython
import numpy as np
from cython.cimports.reassemble.internal import (
    Bytes,
    BytesIn,
    Int,
    Ints,
    IntsIn,
    Long,
    Longs,
    LongsIn,
)

from flowtype._engines.terminals import Terminals
from flowtype._model.network import Network
from flowtype._model.numbers import amounts as numbers
from flowtype._model.terminals import open_ways
from reassemble.internal import Array, Graph, filled, simplify

INF = cython.declare(Long, numbers.INF)
_NO_AMOUNTS = np.empty(0, np.int64)

Vertices = Sequence[int] | Array


class AuxiliaryNetwork:
    """Topology only, with the terminals once `between` has set them.

    Attributes:
        graph: the simple graph. The user's vertices keep their numbers.
        limited: the vertices that have a limit; the exit of `limited[i]` is `n_vertices + i`.
        exit: by vertex, where its flow leaves: itself, unless it is limited.
        forward, backward: by limit, the dart that it serves each way, or -1.
        fixed: the amounts of the limits after the edges'.
        ends: the terminals in the graph. Supplies and demands stand at 1 until they have a scale.
    """

    ends: Terminals
    supplied: bool
    _sinks: Vertices  # as the user knows them, where `ends` has their exits

    def __init__(self, network: Network) -> None:
        self.network, self.exit = network, np.arange(network.n_vertices, dtype=np.int32)
        self.limited, self.fixed = self.exit[:0], _NO_AMOUNTS
        if network.node_capacities is not None:
            self.limited = self.exit[~numbers.is_unbounded(network.node_capacities)]
            self.exit[self.limited] = network.n_vertices + np.arange(len(self.limited))
            self.fixed = network.node_capacities[self.limited]
        self._plain: AuxiliaryNetwork | None = None  # the one that `between` made this from
        self._wiring: tuple[Graph, Array, Array] | None = None

    def between(self, sources: Vertices, sinks: Vertices, supplied: bool) -> "AuxiliaryNetwork":
        """A copy with these terminals, whose supplies and demands count if `supplied`."""
        network, own = self.network, AuxiliaryNetwork.__new__(AuxiliaryNetwork)
        own.network, own.exit, own.limited, own.fixed = network, self.exit, self.limited, self.fixed
        own.supplied, own._plain, own._wiring, own._sinks = supplied, self, None, sinks
        own.ends = Terminals.of(sources, self.exit[sinks] if len(self.limited) else sinks)
        if supplied and network.supplies is not None and network.demands is not None:
            amounts = network.supplies.take(sources), network.demands.take(sinks)
            own.fixed = numbers.concatenate([self.fixed, *amounts])
            own.ends = own.terminals(filled(len(own.fixed), 1, np.int64))
        return own

    def share_graph(self, other: "AuxiliaryNetwork") -> None:
        """Take over the graph of a network with the same edges and the same limited vertices."""
        self._wiring = other._wired()

    @property
    def graph(self) -> Graph:
        return (self._plain or self)._wired()[0]

    @property
    def forward(self) -> Array:
        return self._wired()[1]

    @property
    def backward(self) -> Array:
        return self._wired()[2]

    @cached_property
    def ways(self) -> tuple[Array, Array]:
        """By edge: whether flow may go along it, and whether it may go back."""
        return open_ways(self.network, self.ends.sources, self._sinks, self.supplied)

    def _wired(self) -> tuple[Graph, Array, Array]:
        """Made on first use, as a flow that is found in a region needs none of it."""
        if self._wiring is not None:
            return self._wiring
        if self._plain is None:
            self._wiring = _wired(self.network, self.limited, self.exit)
            return self._wiring
        graph, forward, backward = self._plain._wired()
        if self.supplied or self.network.through is not None:
            terminals = filled(len(self.fixed) - len(self.limited), -1)
            forward = np.concatenate([forward, terminals])
            backward = np.concatenate([backward, terminals])
        if self.network.through is not None:
            for darts, is_open in zip((forward, backward), self.ways, strict=True):
                darts[: len(is_open)][~is_open] = -1
        self._wiring = graph, forward, backward
        return self._wiring

    def crossing(self, entered: Array, passed: Array) -> Array:
        """The edges along which flow may go from a vertex that is `passed` to one not `entered`."""
        tails: IntsIn = self.network.tails
        heads: IntsIn = self.network.heads
        along: BytesIn = self.ways[0].view(np.uint8)
        back: BytesIn = self.ways[1].view(np.uint8)
        is_entered: BytesIn = entered.view(np.uint8)
        is_passed: BytesIn = passed.view(np.uint8)
        marks = np.empty(tails.shape[0], np.uint8)
        crosses: Bytes = marks
        e: Int
        with cython.nogil:
            for e in range(tails.shape[0]):
                u: Int = tails[e]
                v: Int = heads[e]
                crosses[e] = (along[e] & (is_passed[u] > is_entered[v])) | (
                    back[e] & (is_passed[v] > is_entered[u])
                )
        return marks.view(bool).nonzero()[0]

    def limits(self, capacities: Array) -> Array:
        """Amounts by limit, for these capacities by edge or for each row of them."""
        if not len(self.fixed):
            return capacities
        if capacities.ndim == 1:
            return numbers.concatenate([capacities, self.fixed])
        shape = len(capacities), len(self.fixed)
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
        graph, forwards, backwards = self._wired()
        forward: IntsIn = forwards
        backward: IntsIn = backwards
        is_flat: cython.bint = units.ndim == 1
        rows: Long = 1 if is_flat else len(units)
        limits: Long = forward.shape[0]
        darts: Long = len(graph.tail)
        part: LongsIn = units.ravel()
        if part.shape[0] != rows * limits:
            raise AssertionError("one entry for each limit")
        sums = np.empty(rows * darts, np.int64)
        total: Longs = sums
        row: Long
        i: Long
        with cython.nogil:
            for row in range(rows):
                for i in range(row * darts, (row + 1) * darts):  # cleared while it is in the cache
                    total[i] = 0
                for i in range(limits):
                    amount: Long = part[row * limits + i]
                    at: Long = row * darts + forward[i]
                    if forward[i] >= 0:
                        total[at] = min(total[at] + amount, INF)
                    at = row * darts + backward[i]
                    if backward[i] >= 0:
                        total[at] = min(total[at] + amount, INF)
        return sums if is_flat else sums.reshape(rows, darts)

    def arcs(self) -> tuple[Array, Array, Array]:
        """For each way that a limit serves: the limit, the tail and the head."""
        darts = np.append(self.forward, self.backward)
        limits, darts = np.flatnonzero(darts >= 0) % len(self.forward), darts[darts >= 0]
        return limits, self.graph.tail[darts], self.graph.tail[darts ^ 1]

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
        i: Int
        with cython.nogil:
            for i in range(units.shape[0]):
                if backward[i] == forward[i] ^ 1:
                    share[i] = _take(left, forward[i], -units[i], units[i])
                else:
                    along: Long = _take(left, forward[i], 0, units[i])
                    share[i] = along - _take(left, backward[i], 0, units[i])
        return shares


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _take(left: Longs, dart: Int, least: Long, most: Long) -> Long:
    """Take as much as these bounds allow off the net flow along a dart."""
    if dart < 0:
        return 0
    sign: Long = 1 - 2 * (dart & 1)
    amount: Long = min(max(sign * left[dart >> 1], least), most)
    left[dart >> 1] -= sign * amount
    return amount


@cython.cfunc
def _opposites(darts: IntsIn, wanted: BytesIn) -> Array:
    """The opposite of each dart that is wanted, and else -1."""
    found = np.empty(darts.shape[0], np.int32)
    opposite: Ints = found
    e: Int
    for e in range(darts.shape[0]):
        opposite[e] = darts[e] ^ 1 if wanted[e] & (darts[e] >= 0) else -1
    return found


def _wired(network: Network, limited: Array, exit: Array) -> tuple[Graph, Array, Array]:
    n, tails, heads = network.n_vertices, network.tails, network.heads
    if not len(limited):
        graph, forward = simplify(n, tails, heads)
        return graph, forward, _opposites(forward, network.two_way.view(np.uint8))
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
