"""One pass over the scenarios, which keeps what their result needs and no more."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial

from flowtype._model.numbers.amounts import Amount, Number, as_amounts
from flowtype._questions.scenarios.batches import for_rows, solve_rows
from flowtype._questions.scenarios.blame import ShortScenarios
from flowtype._questions.scenarios.check import Change, Sample
from flowtype._questions.scenarios.draws import RandomFailures, drawn
from flowtype._questions.scenarios.rows import Batch, Rows
from flowtype._questions.scenarios.solver import Solver
from flowtype._questions.scenarios.summary import Summary
from flowtype._solve.query import Query
from reassemble.internal import Array

_LARGEST_TARGET = 1e300  # shortfalls are floats


class Run:
    """Iterating over it solves the scenarios, and gives the values of each batch.

    Attributes:
        total: how many there are, if that is known.
        sample: some of them for a check, if that was asked for.
        evidence: for blame, if they are random failures and there is a target.
    """

    def __init__(
        self,
        query: Query,
        scenarios: RandomFailures | Rows,
        demand: Amount | None,
        keep_sample: bool,
        executor: Executor | None,
    ) -> None:
        roughly = demand is None
        if demand is not None:
            demand = as_amounts([demand], lambda _: "the demand").item()
        needed = query.total_demand if demand is None else demand
        self.notes: list[str] = []
        self.evidence: ShortScenarios | None = None
        if isinstance(scenarios, Rows):
            self.query, self.total = for_rows(query, scenarios), scenarios.count
            target, self._parts = _target(needed), self._rows(scenarios, executor)
        else:
            solver = Solver(query, scenarios)
            self.query, self.total = solver.query, scenarios.samples
            self.notes += solver.elements.notes
            if (target := _target(needed, solver.intact)) is not None:
                self.evidence = ShortScenarios(solver, target)
            self._parts = self._failures(solver, scenarios, executor)
        self.summary = Summary(needed, roughly, target)
        self.sample = Sample(self.query) if keep_sample else None

    def __iter__(self) -> Iterator[Array]:
        for values in self._parts:
            self.summary.add(values)
            yield values

    def _rows(self, rows: Rows, executor: Executor | None) -> Iterator[Array]:
        sent: deque[Batch] = deque()
        for values in solve_rows(self.query, rows, executor, sent if self.sample else None):
            if self.sample:
                self.sample.add(values, _row_of(sent.popleft().checked(self.query.network)))
            yield values

    def _failures(
        self, solver: Solver, draws: RandomFailures, executor: Executor | None
    ) -> Iterator[Array]:
        batches = drawn(draws, solver.elements, solver.batch_size(draws.samples, executor))
        for down, values in solver.solved(batches, executor):
            if self.evidence:
                self.evidence.add(down, values)
            if self.sample:
                self.sample.add(values, partial(solver.change, down))
            yield values
        if self.evidence:
            self.notes += self.evidence.close()


def _target(*choices: Amount | Number | None) -> Amount | None:
    return next((x for x in choices if x is not None and x < _LARGEST_TARGET), None)


def _row_of(rows: Array) -> Callable[[int], Change]:
    return lambda i: rows[i].copy()
