"""All ordered pairs, for a network with directions, vertex limits, zones or lower bounds."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from flowtype._engines.cuts.ordered import GrowingTable
from flowtype._engines.cuts.pair import PairFlow, capacity_out
from flowtype._engines.search import opposite
from flowtype._model.numbers.amounts import INF, Number, narrowest, replaced
from flowtype._model.progress import Progress
from flowtype._questions.flow.cut import Cut
from flowtype._questions.pairs.scaling import Fitted, Scales
from flowtype._questions.pairs.solves import pair_cut, pair_value, require_matrix_fits
from flowtype._questions.pairs.zones import SplitZones
from flowtype._solve.planner import Planner
from reassemble.internal import Array

_AT_ONCE = 1000  # vertices: a matrix of 8 MB at most is made without being asked for
_HUBS = 2  # vertices that join the chosen ones, to pass on bounds where zones cannot
_CHUNK = 64  # pairs between looks at Ctrl-C
_FEW_PAIRS = 16  # for each vertex: more than this are found sooner with the whole matrix


class OrderedValues:
    """Until there is a matrix, each pair is solved when it is asked for."""

    def __init__(self, planner: Planner, chosen: Array, progress: Progress) -> None:
        network = planner.network
        if planner.reroutes:
            planner = Planner(network, "reroute", None)
        self._planner, self._chosen, self._progress = planner, chosen, progress
        self._zones = SplitZones(network)
        self._scales = Scales(self._zones.auxiliary, self._zones.amounts)
        self._searches = planner.reroutes and network.lower is None
        self._matrix: Array | None = None
        self.rounded = self._scales.exact is None
        if self._searches and len(chosen) <= _AT_ONCE:
            self.matrix()

    def value(self, i: int, j: int) -> Number:
        if self._matrix is not None:
            return self._matrix.item(i, j)
        return self._solved(self._chosen[[i]], self._chosen[[j]]).item(0)

    def cut(self, i: int, j: int) -> Cut:
        return pair_cut(self._planner, self._chosen[i], self._chosen[j])

    def matrix(self) -> Array:
        if self._matrix is None:
            count = len(self._chosen)
            require_matrix_fits(count)
            sources, sinks = np.broadcast_arrays(self._chosen[:, None], self._chosen)
            if self._searches:
                self._matrix = self._numbers(self._scales.fit(self._table)[0], sources, sinks)
            else:
                self._matrix = self._one_by_one(sources.ravel(), sinks.ravel()).reshape(count, -1)
        return self._matrix

    def ranking(self) -> Iterator[tuple[int, int]]:
        count = len(self._chosen)
        # By vertex and cut: whether its flow starts before the cut, and whether it ends beyond it.
        before, beyond = np.zeros((2, count, 0), bool)
        known: dict[tuple[int, int], Number] = {}
        listed = set()
        while True:
            firsts, seconds = self._candidates(before, beyond)
            values = self._values(firsts, seconds, known)
            finite = np.flatnonzero((values == values) & (values != math.inf))
            if not len(finite):
                return
            weakest = finite[values[finite].argmin()]
            i, j = int(firsts[weakest]), int(seconds[weakest])
            cut = self.cut(i, j)
            terms = (tuple(cut.edges.tolist()), cut.vertices)
            if terms not in listed or not any(terms):  # one set of edges may have many sides
                yield i, j
            listed.add(terms)
            for side in self._zones.sides(cut, self._chosen[i], self._chosen[j]):
                before = np.column_stack([before, side[self._chosen]])
                beyond = np.column_stack([beyond, ~side[self._zones.sink[self._chosen]]])

    def _candidates(self, before: Array, beyond: Array) -> tuple[Array, Array]:
        """Pairs that no cut parts, among them the weakest such pair.

        Vertices that lie alike to all cuts form a class. One that flow may pass stands for its
        class: no pair is weaker than all three of u to its hub, hub to hub, and hub to v.
        """
        every = np.arange(len(self._chosen))
        kinds = np.packbits(np.column_stack([before, beyond, np.ones_like(every, bool)]), axis=1)
        kind = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
        able = np.flatnonzero(self._zones.passable[self._chosen] & ~(before & beyond).any(axis=1))
        hub_of_kind = np.full(kind.max() + 1, -1)
        hub_of_kind[kind[able[::-1]]] = able[::-1]
        hub = np.where(hub_of_kind[kind] < 0, every, hub_of_kind[kind])
        hubs, others = every[hub == every], every[hub != every]
        require_matrix_fits(len(hubs))
        parted = before[hubs] @ beyond[hubs].T | np.eye(len(hubs), dtype=bool)
        firsts, seconds = (hubs[places] for places in np.nonzero(~parted))
        inner = self._screened(hub[others], others)
        return np.append(firsts, inner[0]), np.append(seconds, inner[1])

    def _screened(self, hubs: Array, others: Array) -> tuple[Array, Array]:
        """Of the pairs from each hub to another vertex and back, enough to hold the weakest."""
        if self._matrix is None and self._searches and len(others):
            order = np.random.default_rng(0).permutation(len(others))
            hubs, others = hubs[order], others[order]
            fitted = self._scales.fit(partial(self._least_so_far, hubs, others))[0]
            weakest = fitted.values.argmin()
            if not fitted.doubtful[weakest]:
                return np.append(hubs, others)[[weakest]], np.append(others, hubs)[[weakest]]
        return np.append(hubs, others), np.append(others, hubs)

    def _least_so_far(self, hubs: Array, others: Array, capacity: Array) -> tuple[Array, None]:
        """The running least of the flows from the hubs to the others, and then of those back."""
        graph, sink = self._zones.auxiliary.graph, self._zones.sink
        hubs, others = self._chosen[hubs], self._chosen[others]
        ways = (opposite(capacity), sink[others], hubs), (capacity, others, sink[hubs])
        parts, least = [], INF
        for way, (own, sources, sinks) in enumerate(ways):
            flow = PairFlow(graph, own)
            for first in range(0, len(others), _CHUNK):
                some = slice(first, first + _CHUNK)
                parts.append(flow.running_least(sources[some], sinks[some], least))
                least = parts[-1][-1]
                self._progress(way * len(others) + first + len(parts[-1]), 2 * len(others))
        return np.concatenate(parts), None

    def _values(self, firsts: Array, seconds: Array, known: dict[tuple[int, int], Number]) -> Array:
        if self._matrix is not None or len(firsts) > _FEW_PAIRS * len(self._chosen):
            return self.matrix()[firsts, seconds]
        pairs = list(zip(firsts.tolist(), seconds.tolist(), strict=True))
        if new := [pair for pair in pairs if pair not in known]:
            known.update(
                zip(new, self._solved(*self._chosen[np.array(new).T]).tolist(), strict=True)
            )
        return narrowest([known[pair] for pair in pairs])

    def _solved(self, sources: Array, sinks: Array) -> Array:
        if not self._searches:
            return self._one_by_one(sources, sinks)
        fitted = self._scales.fit(partial(self._search, sources, self._zones.sink[sinks]))[0]
        return self._numbers(fitted, sources, sinks)

    def _one_by_one(self, sources: Array, sinks: Array) -> Array:
        values = []
        for u, v in zip(sources.tolist(), sinks.tolist(), strict=True):
            value, rounded = (0, False) if u == v else pair_value(self._planner, u, v)
            values.append(value)
            self.rounded |= rounded
            self._progress(len(values), len(sources))
        return narrowest(values)

    def _numbers(self, fitted: Fitted, sources: Array, sinks: Array) -> Array:
        """A value that the scale leaves in doubt gets a solve of its own."""
        values, doubtful = fitted.scale.array(fitted.values), fitted.doubtful
        self.rounded |= fitted.scale.rounded
        if not doubtful.any():
            return values
        better = self._one_by_one(sources[doubtful], sinks[doubtful]).tolist()
        values = fitted.scale.array(np.where(doubtful, 0, fitted.values)).ravel()
        return replaced(values, np.flatnonzero(doubtful).tolist(), better).reshape(doubtful.shape)

    def _search(self, sources: Array, sinks: Array, capacity: Array) -> tuple[Array, None]:
        graph, parts = self._zones.auxiliary.graph, []
        out, into = capacity_out(graph, capacity), capacity_out(graph, opposite(capacity))
        flow, limits = PairFlow(graph, capacity), np.minimum(out[sources], into[sinks])
        for first in range(0, len(sources), _CHUNK):
            some = slice(first, first + _CHUNK)
            parts.append(flow.values(sources[some].copy(), sinks[some].copy(), limits[some]))
            self._progress(min(first + _CHUNK, len(sources)), len(sources))
        return np.concatenate(parts), None

    def _table(self, capacity: Array) -> tuple[Array, None]:
        opened, chosen, graph = self._zones, self._chosen, self._zones.auxiliary.graph
        out = capacity_out(graph, capacity)[: len(opened.sink)]
        into = capacity_out(graph, opposite(capacity))[opened.sink]
        ranked = np.lexsort([-np.minimum(out, into), ~opened.passable]).astype(np.int32)
        wanted = np.isin(ranked, chosen)
        wanted[: 0 if opened.passable[chosen].all() else _HUBS] = True
        order = ranked[wanted]
        values = np.minimum.outer(out[order], into[order])
        flow = PairFlow(graph, capacity)
        table = GrowingTable(flow, order, opened.sink[order], opened.passable[order], values)
        for new in range(len(order)):
            table.add(new)
            self._progress(new + 1, len(order))
        np.fill_diagonal(values, 0)
        place = np.empty(len(ranked), np.int64)
        place[order] = np.arange(len(order))
        return values[np.ix_(place[chosen], place[chosen])], None
