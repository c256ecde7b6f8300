"""Rerouting behind the `Engine` protocol."""

import threading
from functools import cached_property

import numpy as np

from flowtype._engines.arcs import Arcs, arcs_of
from flowtype._engines.darts import by_dart, surplus
from flowtype._engines.protocol import (
    UNSETTLED,
    Changes,
    Engine,
    Job,
    Price,
    Solution,
    Solved,
    Tick,
)
from flowtype._engines.reroute.core import Core, core_of
from flowtype._engines.reroute.evident import UNKNOWN, evident_losses
from flowtype._engines.reroute.parts import PARTS, in_parts
from flowtype._engines.reroute.pseudoflow import Pseudoflow
from flowtype._engines.reroute.repair import Repair
from flowtype._engines.search import reached
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph, threads

# Seconds for each edge of the graph. They depend much on where the cut falls, which is not known in
# advance: these are typical of power grids, roads and backbones.
_SOLVE, _VALUE, _WHAT_IF = 1.2e-7, 3.5e-8, 1e-6
_CHANGE = 3e-10  # of one changed capacity, in the mean: most are near nothing, and a few far more
_FAR_REACHING = 8  # times as long for such searches
_CALL = 1e-4  # seconds for a solve of any size

# Rows that differ in more than this share of their capacities are each solved from nothing.
_MOST_CHANGED = 0.1
_CHUNK = 256  # scenarios between looks at Ctrl-C
# Scenarios times edges, from which a second copy of the flow repays itself.
_SHARED_WORK = 2_000_000
_SAMPLE = 16  # scenarios that show how far the searches go
# A part takes as long as a search takes to scan this many arcs, and this many for each edge.
_PART_SCANS, _PART_SCANS_EACH = 150_000, 15


class RerouteEngine(Engine):
    method = "reroute"
    batch = 32
    takes_negative = True

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.price = Price(0, 0, _CALL + _SOLVE * graph.m, 100 * graph.m + 60 * graph.n)

    def seconds(self, job: Job) -> float:
        m, reach = self.graph.m, _FAR_REACHING if job.far_reaching else 1
        each = {
            "solve": 0,
            "what_if": reach * _WHAT_IF,
            "scenarios": min(_VALUE, _CHANGE * (1 + job.changed * m)),
            "edits": reach * _CHANGE,
        }[job.kind]
        return self.price.seconds + job.count * each * m

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self.solve(capacity, ends).value

    def solve(self, capacity: Array, ends: Terminals) -> Solution:
        return self._solve(capacity, ends.balance(self.graph.n))

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        flow = self._solve(capacity, np.minimum(ends.balance(self.graph.n), value)).flow
        assert flow is not None
        return flow

    def values(self, capacities: Array, ends: Terminals) -> Array:
        """Rows that are much alike are solved as changes to one flow."""
        sample = capacities[:: len(capacities) // 7 | 1]
        if len(capacities) > 2:
            usual = np.sort(sample, axis=0)[len(sample) // 2]
            if np.count_nonzero(sample != usual) <= _MOST_CHANGED * sample.size:
                base = self.solve(usual, ends)
                if base.flow is not None:
                    solved = Solved(usual, ends, base.value, base.flow)
                    changes = Changes.between(usual, capacities)
                    values = np.empty(len(changes), np.int64)
                    self._try(self.repair(solved), solved, changes, range(len(changes)), values)
                    return values
        return Pseudoflow(self.core).solve_each(capacities, ends.balance(self.graph.n))

    def changed(self, solved: Solved, changes: Changes, tick: Tick) -> Array:
        if len(changes) <= _CHUNK:
            return self._search(solved, changes, tick)
        lost = evident_losses(self.graph, solved, changes)
        rest, values = np.flatnonzero(lost == UNKNOWN), solved.value - lost
        tick(len(changes) - len(rest))
        values[rest] = self._search(solved, changes.take(rest), tick)
        return values

    def _search(self, solved: Solved, changes: Changes, tick: Tick) -> Array:
        """The value after each scenario, on every core, each with a copy of the flow."""
        count, caller = len(changes), threading.current_thread()
        repairs = [self.repair(solved)] if count else []
        if count > _CHUNK and self._repays_parts(repairs[0], changes):
            return self._by_parts(solved.capacity, solved.ends, changes, tick)
        values = np.empty(count, np.int64)
        chunks = iter([range(at, min(at + _CHUNK, count)) for at in range(0, count, _CHUNK)])
        finished: list[int] = []

        def report() -> None:
            while finished and threading.current_thread() is caller:
                tick(finished.pop())

        def work() -> None:
            try:
                repair = repairs.pop()
            except IndexError:
                repair = self.repair(solved)
            for chunk in chunks:
                self._try(repair, solved, changes, chunk, values)
                finished.append(len(chunk))
                report()

        shared = count > _CHUNK and count * self.graph.m > _SHARED_WORK
        threads.share([work] * (threads.cores() if shared else count > 0), lambda: list(chunks))
        report()
        return values

    def _repays_parts(self, repair: Repair, changes: Changes) -> bool:
        """Whether the graph is mostly thin, and a sample of the searches goes far."""
        if 2 * len(self.core.vertex) > self.graph.n:
            return False
        sample = changes.take(np.linspace(0, len(changes) - 1, _SAMPLE).astype(int))
        repair.try_each(sample, 0, _SAMPLE, np.empty(_SAMPLE, np.int64))
        expected = repair.scanned * len(changes) / _SAMPLE
        return expected > PARTS * (_PART_SCANS + _PART_SCANS_EACH * self.graph.m)

    def _by_parts(self, capacity: Array, ends: Terminals, changes: Changes, tick: Tick) -> Array:
        values = np.empty(len(changes), np.int64)
        for part in in_parts(self.core, capacity, ends, changes):
            engine, problem = RerouteEngine(part.graph), (part.capacity, part.ends)
            base = engine.solve(*problem)
            assert base.flow is not None
            found = engine._search(Solved(*problem, base.value, base.flow), part.changes, tick)
            values[part.scenarios] = np.minimum(found + part.settled, INF)
        return values

    def session(self, capacity: Array, ends: Terminals) -> "_Session":
        return _Session(self, capacity.copy(), ends)

    def repair(self, solved: Solved) -> Repair:
        """A maximum flow, ready for changes."""
        capacity, ends, value, flow = solved
        spare = capacity - by_dart(flow)
        balance = ends.balance(self.graph.n) + surplus(self.graph, flow)
        inside = reached(self.graph, spare > 0, np.flatnonzero(balance > 0))
        return Repair(self._arcs, capacity, spare, balance, inside, value)

    def _try(
        self, repair: Repair, solved: Solved, changes: Changes, chunk: range, values: Array
    ) -> None:
        repair.try_each(changes, chunk.start, chunk.stop, values)
        for scenario in chunk.start + np.flatnonzero(values[chunk.start : chunk.stop] == UNSETTLED):
            values[scenario] = self.value(
                changes.applied(int(scenario), solved.capacity), solved.ends
            )

    def _solve(self, capacity: Array, balance: Array) -> Solution:
        solver = Pseudoflow(self.core)
        value = solver.solve(capacity, balance)
        return Solution(value, solver.flow, solver.source_side) if value < INF else Solution(INF)

    @cached_property
    def core(self) -> Core:
        return core_of(self.graph)

    @cached_property
    def _arcs(self) -> Arcs:
        return arcs_of(self.graph)


class _Session:
    def __init__(self, engine: RerouteEngine, capacity: Array, ends: Terminals) -> None:
        self._engine, self._capacity, self._ends = engine, capacity, ends
        self._repair: Repair | None = None
        self._value = 0

    def set_capacity(self, dart: int, capacity: int) -> None:
        self._capacity[dart] = capacity
        if self._repair is not None:
            self._value = self._repair.edit(dart, capacity)
            if abs(self._value) >= INF:
                self._repair = None

    def value(self) -> int:
        if self._repair is None:
            # A flow is found with no capacity negative, and those are then lowered as edits.
            capacity = np.maximum(self._capacity, 0)
            solution = self._engine.solve(capacity, self._ends)
            if solution.flow is not None:
                solved = Solved(capacity, self._ends, solution.value, solution.flow)
                self._repair = self._engine.repair(solved)
                self._value = solution.value
                for dart in np.flatnonzero(self._capacity < 0).tolist():
                    self.set_capacity(dart, int(self._capacity[dart]))
        return (
            self._engine.value(self._capacity, self._ends) if self._repair is None else self._value
        )
