"""The maximum flow over many scenarios, summed up in bounded memory."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from typing import Any

from flowtype._model.arrays import require_count
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import Amount, Number, one_amount
from flowtype._model.progress import Progress, ProgressCounter
from flowtype._model.spool import Spool
from flowtype._model.wording import on_command_line
from flowtype._questions.scenarios.blame import Blame, ShortScenarios
from flowtype._questions.scenarios.capacities import for_rows, solve_rows
from flowtype._questions.scenarios.draws import RandomFailures, drawn, rate_members
from flowtype._questions.scenarios.failures import FailureSolver
from flowtype._questions.scenarios.rates import FailureRates
from flowtype._questions.scenarios.rows import Rows, ScenarioTable
from flowtype._questions.scenarios.sample import Sample
from flowtype._questions.scenarios.summary import Summary
from flowtype._questions.tables import Members, Reportable, Table, common_members, edge_table
from flowtype._solve.query import Query
from reassemble.internal import Array

PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
_HANDFUL = 10  # scenarios, below which a figure is mostly luck
_LARGEST_TARGET = 1e300  # shortfalls are floats


class Scenarios(Reportable):
    """What `Plan.scenarios` returns.

    A scenario in which no flow meets the lower bounds is infeasible. It meets no demand, and is
    left out of the mean, the extremes and the percentiles.

    Attributes:
        method: the one that solved them.
        count, infeasible, unbounded: how many scenarios there were, in all and of these kinds.
        mean, min, max: of the maximum flow. The mean is an exact fraction if it is finite.
        demand: the one given, or else the total of the network's demands, or None.
        meeting: in how many scenarios that demand is met.
        target: the flow that `shortfall` is measured from. It is `demand` if that is finite, else
            for random failures the intact network's maximum flow if it has one, else None.
        sources, sinks, network: the terminals' names, and what was solved.
        notes: what the user should know about these figures.
    """

    def __init__(
        self,
        _query: Query,
        _given: Any,
        demand: Amount | None,
        keep_sample: bool,
        each: Callable[[Array], object] | None,
        executor: Executor | None,
        progress: Progress | None,
    ) -> None:
        network = self.network = _query.network
        needed = _query.total_demand if demand is None else one_amount(demand, "the demand")
        self._draws = _given if isinstance(_given, RandomFailures) else None
        self._names = _given.names if isinstance(_given, ScenarioTable) else None
        self._short: ShortScenarios | None = None
        self._blame: list[Blame] | None = None
        solved: Any
        change: Any
        count: int | None
        if draws := self._draws:
            rated = FailureRates(network, draws.edges, draws.vertices, draws.groups)
            count, notes = draws.samples, rated.notes
            solver = FailureSolver(_query, rated.elements, rated.rates, count, draws.keep_bounds)
            query, change, target = solver.query, solver.change, _target(needed, solver.intact)
            self._short = None if target is None else ShortScenarios(solver, target)
            solved = solver.solved(
                drawn(draws, rated, solver.batch_size(count, executor)), executor
            )
        else:
            rows = Rows(network, _given)
            query, change, target = for_rows(_query, rows), rows.row, _target(needed)
            count, notes, solved = rows.count, rows.notes, solve_rows(query, rows, executor)
        summary = self._summary = Summary(needed, demand is None, target)
        self._values, self._sample = Spool(), Sample(query) if keep_sample else None
        counter = ProgressCounter(progress, count)
        for batch, values in solved:
            summary.add(values)
            self._values.add(values)
            if self._short:
                self._short.add(batch, values)
            if self._sample:
                self._sample.add(values, partial(change, batch))
            if each:
                each(values)
            counter.tick(len(values))
        self.method: str = query.engine.method
        self.target: Amount | None = summary.target
        self.count: int = summary.count
        self.infeasible: int = summary.infeasible
        self.unbounded: int = summary.unbounded
        self.mean: Fraction | float = summary.mean
        self.min: Number | None = summary.least
        self.max: Number | None = summary.greatest
        self.demand: Amount | None = summary.demand
        self.meeting: int = summary.meeting
        self.sources, self.sinks = query.names
        limits = self._short.close() if self._short else []
        self.notes: tuple[str, ...] = (*notes, *limits, *summary.notes)
        if self._short and self.target and summary.falling_short < _HANDFUL:
            other = "`flowtype availability`" if on_command_line() else "Plan.availability"
            self.notes += (
                f"the flow falls short in {summary.falling_short} of the scenarios, too few to "
                f"measure how often it does; {other} gives proved bounds on that",
            )

    @property
    def chance(self) -> float | None:
        """The share of the scenarios that meet the demand; None without one."""
        return None if self.demand is None or not self.count else self.meeting / self.count

    @property
    def interval(self) -> tuple[float, float] | None:
        """Wilson's 95% confidence interval for `chance`, if the scenarios are a random sample."""
        return None if self.chance is None else self._summary.interval()

    @property
    def shortfall(self) -> float | None:
        """The mean of what the flow lacks of `target`. An infeasible scenario lacks all of it."""
        return None if self.target is None or not self.count else float(self._summary.shortfall)

    @property
    def shortfall_interval(self) -> tuple[float, float] | None:
        """A 95% confidence interval for `shortfall`, if the scenarios are a random sample."""
        return None if self.shortfall is None else self._summary.shortfall_interval()

    def blame(
        self,
        top: int | None = 10,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> list[Blame]:
        """The elements whose repair removes the most shortfall; with `top=None`, all that do.

        It is for `RandomFailures`. The first call solves each scenario that falls short again,
        without each of its failures. It keeps to about the cost of the scenarios themselves by
        trying only the likeliest elements, at least 20, and `notes` then says so.

        >>> import flowtype
        >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 1, 1], [1, 2, 3], [4, 4, 4]))
        >>> found = plan.scenarios(0, 2, flowtype.RandomFailures(edges=[0.1, 0.2, 0.5]))
        >>> [blame.name for blame in found.blame()]
        [1, 0]
        """
        require_count(0 if top is None else top, "top")
        if self._short is None or self.shortfall is None:
            raise InputError(
                "blame needs scenarios from RandomFailures, and a finite demand or maximum flow"
            )
        if self._blame is None:
            blame = self._short.blame
            self._blame = blame(self.shortfall, executor, progress) if self.shortfall else []
        return self._blame[:top]

    def check(self, progress: Progress | None = None) -> str:
        """Solve a sample again with OR-Tools, and say what that has shown, or raise `CheckError`.

        It takes up to 120 solves: scenarios with the 20 lowest values, and others evenly spaced.
        The sample is kept only if `Plan.scenarios` was given `keep_sample=True`.

        >>> import flowtype
        >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0], [1], [4]))
        >>> plan.scenarios(0, 1, [[3], [5]], keep_sample=True).check()
        'OR-Tools finds the same flow in every scenario'
        """
        if self._sample is None:
            raise InputError("there is no sample to check; give keep_sample=True to Plan.scenarios")
        return self._sample.check(progress)

    def percentile(self, percent: float) -> Number:
        """The least value that this percentage of the scenarios do not exceed."""
        return self._summary.percentile(percent)

    def sorted_values(self, most: int = 1_000_000) -> Array:
        """All values in order, or evenly spaced ones if there are more than `most`."""
        return self._summary.values(most)

    def __repr__(self) -> str:
        return f"<Scenarios: {self.count:,} by {self.method}>"

    def _members(self, top: int = 10) -> Members:
        members = {
            "scenarios": self.count,
            "percentiles": {percent: self.percentile(percent) for percent in PERCENTILES},
            "directed": self.network.directed,
        }
        keys = ["mean", "min", "max", "infeasible", "unbounded", "sources", "sinks", "method"]
        keys += [] if self.demand is None else ["demand", "chance", "interval"]
        keys += [] if self.target is None else ["target", "shortfall", "shortfall_interval"]
        members |= common_members(self, *keys, "notes")
        if self._draws is None:
            return members | dict(zip(("names", "values"), self._columns(), strict=True))
        if top and self.target is not None:
            members["blame"] = [self._blame_members(one) for one in self.blame(top)]
        return members | rate_members(self._draws)

    def _blame_members(self, blame: Blame) -> Members:
        figures = dict(vars(blame))
        kind, name = figures.pop("kind"), figures.pop("name")
        own = next(edge_table(self.network, [name]).objects()) if kind == "edge" else {kind: name}
        return {"kind": kind} | own | figures

    def _table(self, format: str) -> Table:
        return Table("rows", ["scenario", "value"], zip(*self._columns(), strict=True))

    def _columns(self) -> tuple[Iterator[str], Iterator[Number]]:
        names = map(str, range(1, self.count + 1)) if self._names is None else self._names()
        return names, (value for values in self._values for value in values.tolist())


def _target(*choices: Amount | Number | None) -> Amount | None:
    return next((x for x in choices if x is not None and x < _LARGEST_TARGET), None)
