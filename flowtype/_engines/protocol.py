"""What a plan asks of a method: matrix typings, table typings or OR-Tools.

An engine is built for one simple `Graph` and holds topology only, so it can be pickled and shared
between threads. Capacities come with each call, in saturating units (see `_numbers`): a
C-contiguous int64 array with an entry in 0..INF for each dart, which the engine must not change.
A result of `INF` means "that much or more".
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from flowtype._model.numbers import INF
from reassemble.internal import Array

BUDGET_SECONDS = 60.0
BUDGET_BYTES = 4 * 2**30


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


@dataclass(frozen=True, eq=False)
class Terminals:
    """Flow enters at `sources[i]`, up to `supply[i]`, and leaves at `sinks[i]`, up to `demand[i]`.

    Vertices are int32, distinct, and never both source and sink. Limits are int64 units, and `INF`
    for the user's own terminals; finite ones arise from lower bounds.
    """

    sources: Array
    sinks: Array
    supply: Array
    demand: Array

    @classmethod
    def of(cls, sources: ArrayLike, sinks: ArrayLike) -> "Terminals":
        """Terminals without limits."""
        ins, outs = np.asarray(sources, np.int32), np.asarray(sinks, np.int32)
        return cls(ins, outs, np.full(len(ins), INF), np.full(len(outs), INF))


@dataclass(frozen=True, eq=False)
class Solution:
    """A maximum flow: its value, and the net flow along dart 2e of each edge e."""

    value: int
    flow: Array


class Session(Protocol):
    """One solve, kept open for edits."""

    def set_capacity(self, dart: int, capacity: int) -> None: ...

    def value(self) -> int:
        """The maximum flow after all edits so far."""


class Engine(Protocol):
    method: str
    price: Price

    def value(self, capacity: Array, ends: Terminals) -> int:
        """The maximum flow."""

    def values(self, capacities: Array, ends: Terminals) -> Array:
        """`value` for each row. Uses one core, without the GIL: the caller shares rows out."""

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        """By edge, the net flow of a flow whose value is possible. It may have cycles."""

    def what_if(
        self, capacity: Array, ends: Terminals, solution: Solution
    ) -> tuple[Array, Array] | None:
        """By dart: the maximum flow with that dart's capacity zero, and with it `INF`.

        None if the engine has no better way than to solve again.
        """

    def session(self, capacity: Array, ends: Terminals) -> Session: ...
