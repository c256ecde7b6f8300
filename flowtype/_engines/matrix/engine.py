"""The engine for plane graphs: one source, one sink, and matrix typings on a tree of disks."""

import heapq
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from flowtype._engines.cells import holding, widths
from flowtype._engines.darts import after_push, by_dart, compared, residual
from flowtype._engines.dual import one_way_face, shared_faces
from flowtype._engines.matrix import costs
from flowtype._engines.matrix.budgets import least_cuts, trace_cuts
from flowtype._engines.matrix.descents import cuts_avoiding, detours
from flowtype._engines.matrix.heights import rises
from flowtype._engines.matrix.joins import DROP, KEEP_TYPING, KEEP_WHOLE, Joins
from flowtype._engines.matrix.peeled import PeeledPlane
from flowtype._engines.pairwise import PairwiseEngine
from flowtype._engines.protocol import Engine, Job, Price, Solved, WorstCuts
from flowtype._engines.search import bridging
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from flowtype._model.numbers.extremes import least_positive
from reassemble.internal import (
    Array,
    Expansion,
    Fronts,
    Order,
    Plane,
    alpha_of,
    expand,
    filled,
    group_into_fronts,
    peel,
    threads,
)

_NO_WINDING = np.empty(0, np.int8)
_FACE_WORTH = 2e-4  # seconds: a quicker pass would not repay looking for a face of both terminals


class _Shape:
    """Measured on first use. k is of the cubic expansion, which planning may have done without."""

    def __init__(self, plane: Plane, order: Order, k: int | None) -> None:
        self._plane, self._order, self._k = plane, order, k

    @cached_property
    def k(self) -> int:
        return peel(expand(self._plane).plane, None).k if self._k is None else self._k

    @cached_property
    def alpha(self) -> int:
        return alpha_of(self._order.graph, self._order.merges)


class MatrixEngine(Engine):
    graph: Plane

    def __init__(
        self, plane: Plane, expansion: Expansion, order: Order, method: str, k: int | None
    ) -> None:
        self.graph, self.expansion, self.order = plane, expansion, order
        self.method, self.shape = method, _Shape(plane, order, k)
        self.fronts = group_into_fronts(expansion, order)
        self.price = costs.price(self.fronts)
        self._subtrees = costs.subtrees(self.fronts, self.price)

    @classmethod
    def for_plane(cls, plane: Plane, method: str) -> "MatrixEngine | None":
        """Plan by `ks`, `dissection` or, for `auto`, the cheaper. None if KS is hopeless."""
        return cls.for_peeled(PeeledPlane.of(plane, method))

    @classmethod
    def for_peeled(cls, peeled: PeeledPlane) -> "MatrixEngine | None":
        if (ordered := peeled.ordered()) is None:
            return None
        k = peeled.layers.k if peeled.is_cubic else None
        return cls(peeled.plane, *ordered, peeled.method, k)

    def seconds(self, job: Job) -> float:
        return costs.job_seconds(self.fronts, self.price, job)

    def value(self, capacity: Array, ends: Terminals) -> int:
        if self.price.seconds > _FACE_WORTH:
            value = self._cut_through_face(capacity, ends)
            if value is not None:
                return value
        winding = self._winding(ends)
        return 0 if winding is None else self.shortest_cut(capacity, winding, DROP)[1]

    def values(self, capacities: Array, ends: Terminals) -> Array:
        values = np.zeros(len(capacities), np.int64)
        winding = self._winding(ends)
        if winding is not None:
            for row, capacity in enumerate(capacities):
                values[row] = self.shortest_cut(capacity, winding, DROP)[1]
        return values

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        winding = self._winding(ends)
        if winding is None or value == 0:
            return np.zeros(self.graph.m, np.int64)
        # No edge of a flow without cycles carries more than the value.
        flow = self._route(capacity, value, winding, value)
        if flow is not None:
            return flow
        # The faces' heights outgrew 64 bits. Route the high bits first, and then what is left.
        capacity = np.minimum(capacity, value)
        coarse = capacity >> 8
        part = self.value(coarse, ends)
        flow = self.flow(coarse, ends, part) << 8
        return flow + self.flow(residual(capacity, flow), ends, value - (part << 8))

    def feasible_flow(self, room: Array, forced: Array, ends: Terminals) -> Array | None:
        """In the dual, a lower bound is a negative length the other way."""
        length, total = residual(room, -forced), int(np.abs(forced).sum())
        if (whole := self._within(length, ends, total)) is not None:
            return whole - forced
        # No height passes the sum of all lengths. Rounded up to fit, they can only admit more.
        shift = (4 * total * (self.graph.m + 1) // INF).bit_length()
        if not shift or self._within(-(-length >> shift), ends, (total >> shift) + 1) is None:
            return None
        return PairwiseEngine(self, 1).feasible_flow(room, forced, ends)

    def what_if(self, solved: Solved) -> tuple[Array, Array]:
        capacity, ends, value, flow = solved
        unbounded = np.full(len(capacity), value, np.int64)
        winding = self._winding(ends)
        if winding is None:
            return unbounded.copy(), unbounded
        # A failed dart loses the part of its flow that cannot go round it.
        spare = residual(capacity, flow)
        detour = detours(self._join(self.fronts, spare, _NO_WINDING, KEEP_WHOLE, holding(value)))
        without = value - np.maximum(by_dart(flow) - detour, 0)
        # Only a dart that is in every minimum cut gains by growing.
        darts = np.flatnonzero(bridging(self.graph, spare > 0, ends.sources, ends.sinks))
        if len(darts):
            unbounded[darts] = self._cuts_avoiding(darts >> 1, capacity, winding, value)
        return without, unbounded

    def worst_price(self, budget: int) -> Price:
        return costs.worst_price(self.fronts, self.price, budget)

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        winding = self._winding(ends)
        if winding is None:
            return WorstCuts(np.zeros(budget + 1, np.int64), [np.empty(0, int)] * (budget + 1))
        joins, _ = self.shortest_cut(capacities, winding, KEEP_TYPING, budget)
        return WorstCuts(least_cuts(joins), trace_cuts(joins))

    def session(self, capacity: Array, ends: Terminals) -> "MatrixSession":
        return MatrixSession(self, capacity.copy(), self._winding(ends))

    def _winding(self, ends: Terminals) -> Array | None:
        source, sink = ends.pair()
        path = self.order.path(self.expansion.start.item(source), self.expansion.start.item(sink))
        return None if path is None else path[: self.graph.m]

    def _cut_through_face(self, capacity: Array, ends: Terminals) -> int | None:
        """If a face of the last front has both terminals, the typings need no windings.

        That is a third of the cells, and a seventh of the steps. See dual.py.
        """
        fronts, root = self.fronts, len(self.fronts) - 1
        faces = fronts.slots[fronts.slot_start[root] :]
        darts = shared_faces(self.graph, *ends.pair())
        if not len(darts := darts[np.isin(self.graph.face[darts], faces)]):
            return None
        length = one_way_face(self.graph, capacity, darts[0], ends.pair()[1])
        slot = np.argmax(faces == self.graph.face[darts[0]])
        for infinity in _widths_of_cut(capacity):
            joins = Joins(
                fronts, length, _NO_WINDING, filled(len(fronts), DROP, np.uint8), infinity
            )
            _climb(joins, root, self._subtrees, joins.run)
            if (value := joins.closed_walk(root, slot)) < infinity:
                break
        return value

    def shortest_cut(
        self, capacity: Array, winding: Array, keep: int, budget: int = 0
    ) -> tuple[Joins, int]:
        """The joins and their minimum cut."""
        for infinity in _widths_of_cut(capacity):
            joins = self._join(self.fronts, capacity, winding, keep, infinity, budget)
            if (value := joins.best()) < infinity or infinity == INF:
                return joins, value
            del joins
        raise AssertionError("the last width is the widest")

    def _within(self, length: Array, ends: Terminals, forced: int) -> Array | None:
        """A flow within lengths of which some are negative, adding up to `-forced` at worst.

        None if there is none, or if the faces' heights outgrow 64 bits.
        """
        winding = self._winding(ends)
        length = np.minimum(length, 2 * forced)
        if winding is None:
            return self._route(length, INF, np.zeros(self.graph.m, np.int8), 0)
        most = self._join(self.fronts, length, winding, DROP, INF).best()
        return self._route(length, INF, winding, min(most, forced)) if most >= 0 else None

    def _route(self, capacity: Array, most: int, winding: Array, value: int) -> Array | None:
        """Send the value along the winding path, then mend it with a circulation."""
        length = after_push(capacity, most, winding, value)
        keep = np.zeros(len(self.fronts), np.uint8)
        for infinity in widths(length.max(initial=0)):
            joins = Joins(self.fronts, length, _NO_WINDING, keep, infinity)
            climb = partial(_climb, joins, len(self.fronts), self._subtrees)
            flow = rises(joins, self.fronts, self.expansion.faces, self._subtrees, climb)
            if compared(length, flow, strictly=False).all():
                path = np.flatnonzero(winding)
                flow[path] += winding[path] * np.int64(value)
                return flow
        return None

    def _cuts_avoiding(self, edges: Array, capacity: Array, winding: Array, value: int) -> Array:
        wanted = np.zeros(self.graph.m, np.uint8)
        wanted[edges] = True
        fronts = group_into_fronts(self.expansion, self.order, self.order.graph.tail[2 * edges])
        before = np.concatenate([[0], np.cumsum(wanted[fronts.edges])])[fronts.edge_start]
        count = before[1:] - before[fronts.first]  # of wanted edges in each subtree
        # A typing is needed again only if its sibling holds a wanted edge.
        keep = np.where(count[fronts.parent] > count, KEEP_TYPING, DROP)
        for infinity in widths(value):
            joins = self._join(fronts, capacity, winding, keep, infinity)
            outsides = Joins(fronts, capacity, winding, np.empty(0, np.uint8), infinity)
            outsides.shared = True
            cuts = cuts_avoiding(joins, outsides, wanted, (count > 0).view(np.uint8))[edges]
            if cuts.max() < infinity:
                break
        return cuts

    def _join(
        self,
        fronts: Fronts,
        length: Array,
        winding: Array,
        keep: Array | int,
        infinity: int,
        budget: int = 0,
    ) -> Joins:
        """The pass up the tree."""
        kept = np.empty(len(fronts), np.uint8)
        kept[:] = keep
        joins = Joins(fronts, length, winding, kept, infinity, budget)
        _climb(joins, len(kept), self._subtrees if fronts is self.fronts else [], joins.run)
        return joins

    @cached_property
    def front_of_edge(self) -> Array:
        owner = np.empty(self.graph.m, np.int32)
        fronts = self.fronts
        owner[fronts.edges] = np.repeat(np.arange(len(fronts)), np.diff(fronts.edge_start))
        return owner


def _widths_of_cut(capacity: Array) -> tuple[int, ...]:
    """A cut that is not 0 is at least the least positive capacity."""
    return widths(least_positive(capacity, 64, INF))


def _climb(
    joins: Joins, count: int, subtrees: list[tuple[int, int]], run: Callable[[int, int], None]
) -> None:
    """Run separate subtrees side by side, and then the fronts above them."""
    if subtrees:
        threads.share([partial(run, *bounds) for bounds in subtrees], joins.stop)
    joins.shared = True
    done = 0
    for first, last in sorted(subtrees):
        run(done, first)
        done = last
    run(done, count)


class MatrixSession:
    """Keeps every typing, and after edits joins their ancestors again while typings change."""

    def __init__(self, engine: MatrixEngine, capacity: Array, winding: Array | None) -> None:
        self._engine, self._capacity, self._winding = engine, capacity, winding
        self._owner, self._parent = engine.front_of_edge, engine.fronts.parent
        self._stale: list[int] = []  # a heap, so children come before their parents
        self._joins: Joins | None = None

    def set_capacity(self, dart: int, capacity: int) -> None:
        self._capacity[dart] = capacity
        self._mark(int(self._owner[dart >> 1]))

    def value(self) -> int:
        if self._winding is None:
            self._stale.clear()
            return 0
        # Held aside meanwhile: typings that an interrupt left half mended are not to be trusted.
        joins, self._joins = self._joins, None
        while joins and self._stale:
            front = heapq.heappop(self._stale)
            if joins.redo(front) and self._parent[front] >= 0:
                self._mark(int(self._parent[front]))
        if joins is None or joins.outgrown():
            self._stale.clear()
            joins, _ = self._engine.shortest_cut(self._capacity, self._winding, KEEP_TYPING)
        self._joins = joins
        return joins.best()

    def _mark(self, front: int) -> None:
        if front not in self._stale:
            heapq.heappush(self._stale, front)
