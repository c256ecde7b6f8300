"""The maximum flow over many scenarios, summed up in bounded memory."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING

from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import Amount, Number
from flowtype._solve.changes.trials import Progress
from reassemble.internal import Array

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from flowtype._questions.scenarios.run import Run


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


class Scenarios:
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
        sources, sinks: the terminals' names.
        notes: what the user should know about these figures.
    """

    def __init__(self, _run: "Run") -> None:
        _query, summary = _run.query, _run.summary
        names = _query.network.names
        self._summary, self._sample, self._evidence = summary, _run.sample, _run.evidence
        self._blame: list[Blame] | None = None
        self.method: str = _query.engine.method
        self.target: Amount | None = summary.target
        self.count: int = summary.count
        self.infeasible: int = summary.infeasible
        self.unbounded: int = summary.unbounded
        self.mean: Fraction | float = summary.mean
        self.min: Number | None = summary.least
        self.max: Number | None = summary.greatest
        self.demand: Amount | None = summary.demand
        self.meeting: int = summary.meeting
        self.sources: tuple[Hashable, ...] = tuple(names[v] for v in _query.sources)
        self.sinks: tuple[Hashable, ...] = tuple(names[v] for v in _query.sinks)
        self.notes: tuple[str, ...] = (*_run.notes, *summary.notes)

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
        executor: "Executor | None" = None,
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
        if top is not None and (not isinstance(top, Integral) or top < 0):
            raise InputError(f"top is a whole number from 0, or None, not {top!r:.60}")
        if self._evidence is None or self.shortfall is None:
            raise InputError(
                "blame needs scenarios from RandomFailures, and a finite demand or maximum flow"
            )
        if self._blame is None:
            blame = self._evidence.blame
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
