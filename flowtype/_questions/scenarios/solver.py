"""The maximum flow with some elements down, in the quickest way that the problem allows."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor

import numpy as np

from flowtype._engines.protocol import Job
from flowtype._model.errors import InfeasibleError, LimitError, UnboundedError
from flowtype._model.numbers.amounts import Number
from flowtype._model.ragged import RaggedArray
from flowtype._questions.scenarios.batches import on_every_core, require_executor, solve_batch
from flowtype._questions.scenarios.check import Change
from flowtype._questions.scenarios.draws import RandomFailures, ZeroedEdges
from flowtype._questions.scenarios.elements import Elements
from flowtype._questions.scenarios.failures import (
    FailedBatch,
    intact,
    solve_afresh,
    solve_failed,
)
from flowtype._questions.scenarios.remote import submitted
from flowtype._questions.scenarios.rows import Batch
from flowtype._questions.scenarios.sampling import batch_rows
from flowtype._solve.query import Query
from reassemble.internal import Array

_BATCH_SECONDS, _BATCH_ELEMENTS, _BATCH_SCENARIOS = 0.5, 2**18, 2**12  # the most in one batch
_STEADY_BATCH = 256


class Solver:
    """Failures are rerouted from the intact flow if there is one, and else solved one by one.

    Attributes:
        query: with the engine that suits the draws.
        intact: the maximum flow with nothing down; inf or NaN if there is none.
        is_rounded: whether that has too many digits to be exact.
    """

    def __init__(self, query: Query, draws: RandomFailures) -> None:
        network = query.network
        self.elements = Elements(network, draws.edges, draws.vertices, draws.groups)
        self._zeroing = isinstance(draws, ZeroedEdges)
        self._expected = float(self.elements.rates.sum())
        changed = min(self._expected / max(network.n_edges, 1), 1)
        self.query = query.for_job(Job("scenarios", draws.samples, changed))
        self.intact: Number
        try:
            answer = intact(self.query)[0]
            self.intact, self.is_rounded = answer.scale.number(answer.value), answer.scale.rounded
        except (UnboundedError, InfeasibleError, LimitError) as error:
            self.intact = math.inf if isinstance(error, UnboundedError) else math.nan
            self.is_rounded = False
        solved = self.intact < math.inf
        self._solve = solve_failed if solved else solve_afresh
        if self._zeroing and (network.lower is not None or self.is_rounded or not solved):
            self._solve = _solve_zeroed

    def batch_size(self, count: int, executor: Executor | None) -> int:
        """For that many scenarios in all."""
        size = min(int(_BATCH_ELEMENTS / (self._expected + 1)) + 1, _BATCH_SCENARIOS)
        if self._solve is _solve_zeroed:
            return batch_rows(self.query.network)
        if self.is_rounded:  # a value's last digits depend on its batch, so the machine must not
            return min(size, _STEADY_BATCH)
        size = min(size, int(_BATCH_SECONDS / self.query.seconds_each) + 1)
        return size if executor is None else min(size, count // 16 + 1)

    def solved(
        self, batches: Iterable[RaggedArray], executor: Executor | None
    ) -> Iterator[tuple[RaggedArray, Array]]:
        """Each batch of lists of elements, with its values."""
        require_executor(executor)
        waiting: deque[RaggedArray] = deque()

        def failed() -> Iterator[FailedBatch]:
            for down in batches:
                waiting.append(down)
                yield self.elements.failed(down)

        def solve(batch: FailedBatch) -> Array:
            return self._solve(self.query, batch)

        if executor is not None:
            parts = submitted(executor, self.query, self._solve, failed())
        elif self._solve is _solve_zeroed:
            parts = on_every_core(solve, failed())
        else:  # an engine shares a batch between the cores itself
            parts = map(solve, failed())
        return ((waiting.popleft(), values) for values in parts)

    def change(self, down: RaggedArray, scenario: int) -> Change:
        """One scenario, for the referee."""
        (failure,) = self.elements.failures(down.take(np.array([scenario])))
        if not self._zeroing:
            return failure
        capacities = self.query.network.capacities.copy()
        capacities[list(failure.edges)] = 0
        return capacities


def _solve_zeroed(query: Query, batch: FailedBatch) -> Array:
    edges = batch[0]
    rows = np.tile(query.network.capacities, (len(edges), 1))
    rows[edges.owners, edges.members] = 0
    return solve_batch(query, Batch(0, rows))
