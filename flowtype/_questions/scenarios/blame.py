"""Which elements the shortfall is due to.

An element's blame in a scenario is the shortfall that repairing it alone would remove. So one that
merely happens to be down gets none. That takes a solve for each element of each scenario that
falls short. Where those are too many, statistics choose the suspects, and solves still judge them.
"""

from collections.abc import Hashable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from flowtype._model.numbers.amounts import TOLERANCE, Amount, exact, narrowest
from flowtype._model.progress import Progress, ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._questions.scenarios.batches import collected
from flowtype._questions.scenarios.failures import FailureSolver
from flowtype._questions.tables import ranked
from reassemble.internal import Array

MOST_KEPT = 2**23  # elements, over all the different scenarios that fall short
_OVERHEAD = 40  # what keeping a scenario costs, in elements
FEWEST_SUSPECTS = 20
FREE_WORK = 10**8  # failed elements times the network's edges: repairs that take a moment anyway


@dataclass(frozen=True)
class Blame:
    """One element's part in the expected shortfall: what would be saved if it never failed.

    Attributes:
        kind: `edge`, `vertex` or `group`.
        name: an edge's position, a vertex's name, or a group as `duct=north` or as its `Failure`.
        rate: its chance of being down.
        shortfall: what repairing it alone removes, as a mean over all the scenarios.
        share: that, as a part of the expected shortfall. Shares need not add up to 1.
        scenarios: in how many its repair removes some.
    """

    kind: str
    name: Hashable
    rate: float
    shortfall: float
    share: float
    scenarios: int


class ShortScenarios:
    """The scenarios that fall short of the target, each kept once, until the room is full."""

    def __init__(self, solver: FailureSolver, target: Amount) -> None:
        self._solver, self._target = solver, exact(target)
        self._kept: dict[bytes, int] = {}  # the elements that are down, and how often
        self._values: list[float] = []
        self._room, self._count, self._is_whole = MOST_KEPT, 0, True
        self._times_down = np.zeros(len(solver.rates), np.int64)
        # Without lower bounds, no repair does better than the intact network.
        self._floor = 0.0
        if solver.query.network.lower is None and solver.intact == solver.intact:
            self._floor = self._shortfalls(narrowest([solver.intact]))[0]

    def add(self, down: RaggedArray, values: Array) -> None:
        if not self._is_whole:
            return
        count, kept, raw = len(down), self._kept, down.members.astype(np.int32).tobytes()
        short = np.flatnonzero(self._shortfalls(values) > self._floor)
        spans = ((4 * down.start[short + side]).tolist() for side in (0, 1))
        for i, value, start, stop in zip(
            short.tolist(), values[short].tolist(), *spans, strict=True
        ):
            if (key := raw[start:stop]) in kept:
                kept[key] += 1
                continue
            self._room -= len(key) // 4 + _OVERHEAD
            if self._room < 0 and kept:
                count, self._is_whole = i, False
                break
            kept[key] = 1
            self._values.append(value)
        self._count += count
        np.add.at(self._times_down, down.members[: down.start[count]], 1)

    def close(self) -> list[str]:
        """Choose the repairs to try. Returns notes on any that are left out."""
        start = np.cumsum([0, *map(len, self._kept)]) // 4
        self._down = RaggedArray(start, np.frombuffer(b"".join(self._kept), np.int32))
        self._repeats = np.array(list(self._kept.values()), np.int64)
        self._before = narrowest(self._values)
        self._kept, self._values = {}, []
        suspects, involved = self._suspects()
        self._tried = np.flatnonzero(np.isin(self._down.members, suspects))
        notes = []
        if not self._is_whole:
            notes.append(f"blame is worked out from the first {self._count:,} scenarios")
        if len(suspects) < involved:
            notes.append(
                f"blame is worked out for the {len(suspects):,} elements, of {involved:,}, "
                "whose failures go with the most shortfall"
            )
        return notes

    def blame(
        self, shortfall: float, executor: Executor | None, progress: Progress | None
    ) -> list[Blame]:
        """The blame of each element that has some, the greatest first."""
        solver, tried = self._solver, self._tried
        scenarios = np.searchsorted(self._down.start, tried, "right") - 1
        batches = self._repaired(scenarios, solver.batch_size(len(tried), executor))
        repaired = collected(
            solver.solved(batches, executor), ProgressCounter(progress, len(tried))
        )
        gains = self._shortfalls(self._before[scenarios]) - self._shortfalls(repaired)
        real = gains > self._noise(repaired)
        culprits, repeats = self._down.members[tried[real]], self._repeats[scenarios[real]]
        saved = np.bincount(culprits, gains[real] * repeats) / max(self._count, 1)
        times, most = np.bincount(culprits, repeats), ranked(saved)
        figures = (own[most].tolist() for own in (solver.rates, saved, saved / shortfall, times))
        return [
            Blame(*solver.elements.named(e), rate, amount, share, int(count))
            for e, rate, amount, share, count in zip(most.tolist(), *figures, strict=True)
        ]

    def _repaired(self, scenarios: Array, size: int) -> Iterator[RaggedArray]:
        """Batches of these scenarios, each less the element that is tried."""
        for first in range(0, len(scenarios), size):
            some, tried = scenarios[first : first + size], self._tried[first : first + size]
            down = self._down.take(some)
            members = np.delete(down.members, down.start[:-1] + tried - self._down.start[some])
            yield RaggedArray(down.start - np.arange(len(some) + 1), members)

    def _suspects(self) -> tuple[Array, int]:
        """The elements to try, as many as the scenarios' own cost allows, and how many could be."""
        down, owners, count = self._down, self._down.owners, len(self._times_down)
        harm = (self._shortfalls(self._before) - self._floor) * self._repeats
        # The shortfall while it is down, beyond what any scenario has: an estimate of its blame.
        excess = np.bincount(down.members, harm[owners], count).astype(float)
        excess -= self._times_down * harm.sum() / max(self._count, 1)
        work = np.bincount(down.members, np.diff(down.start)[owners], count)
        involved = np.flatnonzero(work)
        order = involved[np.argsort(-excess[involved], kind="stable")]
        budget = self._times_down.sum() + FREE_WORK // (self._solver.query.network.n_edges + 100)
        affordable = int(np.searchsorted(np.cumsum(work[order]), budget, "right"))
        return order[: max(affordable, FEWEST_SUSPECTS)], len(involved)

    def _shortfalls(self, values: Array) -> Array:
        """What each value lacks of the target, as a float. An infeasible one lacks it all."""
        target = self._target
        if values.dtype == np.int64 and target.denominator == 1 and target < 2**63:
            return np.maximum(int(target) - values, 0).astype(float)
        flows = np.where(values == values, values, 0)
        flows = np.minimum(flows, 1e308) if flows.dtype == object else flows
        return np.maximum(float(target) - flows.astype(float), 0)

    def _noise(self, values: Array) -> Array | float:
        """The largest gain that round-off could explain."""
        if not self._solver.is_rounded:
            return 0.0
        return 2 * float(TOLERANCE) * (float(self._target) - self._shortfalls(values))
