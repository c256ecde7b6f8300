"""What a plan asks of a method: matrix typings, table typings, rerouting or OR-Tools.

An engine is built for one simple `Graph` and holds topology only, so it can be pickled and shared
between threads. Capacities come with each call, in saturating units (see `numbers`): a C-contiguous
int64 array with an entry in 0..INF for each dart, which the engine must not change. A result of
`INF` means "that much or more".
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import numpy as np

from flowtype._engines.balance import balance
from flowtype._engines.darts import residual
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from flowtype._model.ragged import RaggedArray
from reassemble.internal import Array, Graph

BUDGET_SECONDS = 60.0
BUDGET_BYTES = 4 * 2**30

UNSETTLED = -INF  # in place of a value that the engine cannot give

Tick = Callable[[int], object]  # told how many more pieces of a long job are done


@dataclass(frozen=True)
class Price:
    """What one solve with its flow will cost, known before anything is allocated."""

    width: int  # the largest boundary of a typing: corners for matrices, vertices for tables
    work: int  # min-plus steps
    seconds: float  # predicted from the work
    memory: int  # peak bytes

    @property
    def affordable(self) -> bool:
        return self.seconds <= BUDGET_SECONDS and self.memory <= BUDGET_BYTES


@dataclass(frozen=True)
class Job:
    """A question, as far as its price depends on it."""

    kind: Literal["solve", "what_if", "scenarios", "edits"] = "solve"
    count: int = 1  # of scenarios or edits
    changed: float = 1.0  # the share of the capacities that differs in a scenario
    far_reaching: bool = False  # whether the search after a change may cover most of the graph


class Shape(Protocol):
    """The measures of a reassembling."""

    @property
    def k(self) -> int | None: ...

    @property
    def alpha(self) -> int: ...


class Solution:
    """A maximum flow's value, and maybe its flow or a way to work that out on first use.

    If the engine has a quicker way than a search of the flow, `source_side()` tells for each vertex
    whether more flow could reach it.
    """

    __slots__ = ("_flow", "source_side", "value")

    def __init__(
        self,
        value: int,
        flow: Array | Callable[[], Array] | None = None,
        source_side: Callable[[], Array] | None = None,
    ) -> None:
        self.value, self._flow, self.source_side = value, flow, source_side

    @property
    def flow(self) -> Array | None:
        """The net flow along dart 2e of each edge e. It has no cycles."""
        flow = self._flow
        if callable(flow):
            flow = self._flow = flow()
        return flow

    def __reduce__(self) -> tuple[type, tuple[int, Array | None]]:
        return Solution, (self.value, self.flow)


class Solved(NamedTuple):
    """A problem with a maximum flow, from which changes are tried."""

    capacity: Array
    ends: Terminals
    value: int
    flow: Array


@dataclass(frozen=True, eq=False)
class Changes:
    """Scenario i gives `darts[j]` the capacity `capacities[j]`, for j from `start[i]` on."""

    start: Array
    darts: Array
    capacities: Array

    @classmethod
    def between(cls, usual: Array, rows: Array) -> "Changes":
        """How each row of capacities differs from the usual ones."""
        places = np.flatnonzero(rows != usual)
        start = np.searchsorted(places, np.arange(len(rows) + 1) * len(usual))
        return cls(start, (places % max(len(usual), 1)).astype(np.int32), rows.ravel()[places])

    def __len__(self) -> int:
        return len(self.start) - 1

    @property
    def owners(self) -> Array:
        """Beside `darts`: the scenario that makes the change."""
        return RaggedArray(self.start, self.darts).owners

    def having(self, marked: Array) -> Array:
        """The scenarios with a change that is marked."""
        return np.flatnonzero(np.diff(np.append(0, np.cumsum(marked))[self.start]))

    def take(self, scenarios: Array) -> "Changes":
        places = RaggedArray(self.start, np.arange(len(self.darts))).take(scenarios)
        return Changes(places.start, self.darts[places.members], self.capacities[places.members])

    def followed_by(self, later: "Changes") -> "Changes":
        start = np.append(self.start, later.start[1:] + len(self.darts))
        darts = np.append(self.darts, later.darts)
        return Changes(start, darts, np.append(self.capacities, later.capacities))

    def applied(self, scenario: int, capacity: Array) -> Array:
        own = slice(self.start[scenario], self.start[scenario + 1])
        changed = capacity.copy()
        changed[self.darts[own]] = self.capacities[own]
        return changed


@dataclass(frozen=True, eq=False)
class WorstCuts:
    """For 0, 1, 2, ... failures: the least cut, and the darts that it crosses if it is finite."""

    values: Array
    darts: list[Array]


class Session(Protocol):
    """One solve, kept open for edits."""

    def set_capacity(self, dart: int, capacity: int) -> None: ...

    def value(self) -> int:
        """The maximum flow after all edits so far."""


class Engine(ABC):
    """A method needs `value` and `flow`. For the rest, it may do better than to solve again."""

    graph: Graph
    method: str
    price: Price
    shape: Shape | None = None  # of the reassembling that it works on
    batch = 1  # how many rows `values` should be given at once, to share work between them
    # Whether a change or an edit may make a capacity negative, which forces flow the other way.
    takes_negative = False

    @abstractmethod
    def value(self, capacity: Array, ends: Terminals) -> int:
        """The maximum flow. An engine raises `ValueError` for terminals that it cannot honour."""

    @abstractmethod
    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        """By edge, the net flow of a flow of that value. It may have cycles.

        The value is the maximum or, if there is only one source, any that is possible.
        """

    def seconds(self, job: Job) -> float:
        """The predicted time of a job, once the engine has been planned."""
        solves = self.graph.m / 2 if job.kind == "what_if" else job.count
        return self.price.seconds * max(solves, 1)

    def solve(self, capacity: Array, ends: Terminals) -> Solution:
        """The value, and a flow without cycles if that comes at little more cost."""
        return Solution(self.value(capacity, ends))

    def values(self, capacities: Array, ends: Terminals) -> Array:
        """`value` for each row. Uses one core, without the GIL: the caller shares rows out."""
        return np.array([self.value(capacity, ends) for capacity in capacities], np.int64)

    def feasible_flow(self, room: Array, forced: Array, ends: Terminals) -> Array | None:
        """A flow within `room` that, added to the `forced` one, the terminals can make up for.

        None if there is none. This way needs an engine that takes terminals with limits.
        """

        def more(flow: Array, between: Terminals) -> Array:
            spare = residual(room, flow)
            return self.flow(spare, between, self.value(spare, between))

        flow, stuck = balance(self.graph, forced, ends, more)
        return None if stuck else flow

    def what_if(self, solved: Solved) -> tuple[Array, Array] | None:
        """By dart: the maximum flow with that dart's capacity zero, and with it `INF`.

        None if the engine has no pass for all darts at once; `changed` then serves.
        """
        return None

    def changed(self, solved: Solved, changes: Changes, tick: Tick) -> Array:
        """The value in each scenario; `UNSETTLED` if the engine cannot take its capacities."""
        capacity, ends = solved[:2]
        values = np.full(len(changes), UNSETTLED, np.int64)
        possible = np.setdiff1d(np.arange(len(changes)), changes.having(changes.capacities < 0))
        for first in range(0, len(possible), self.batch):
            batch = possible[first : first + self.batch]
            rows = np.array([changes.applied(i, capacity) for i in batch])
            values[batch] = self.values(rows, ends)
            tick(len(batch))
        return values

    def worst_price(self, budget: int) -> Price | None:
        """What `worst` will cost; None if the engine has no budgeted typings."""
        return None

    def worst(self, capacities: Array, ends: Terminals, budget: int) -> WorstCuts:
        """The least cuts after up to `budget` failures, which is at least 1.

        Row j has each dart's capacity after j failures there. The last row stands for any more.
        """
        raise ValueError(f"the method {self.method} has no budgeted typings")

    def session(self, capacity: Array, ends: Terminals) -> Session:
        return _Afresh(self, capacity.copy(), ends)


class _Afresh:
    def __init__(self, engine: Engine, capacity: Array, ends: Terminals) -> None:
        self._engine, self._capacity, self._ends = engine, capacity, ends

    def set_capacity(self, dart: int, capacity: int) -> None:
        self._capacity[dart] = capacity

    def value(self) -> int:
        return self._engine.value(self._capacity, self._ends)
