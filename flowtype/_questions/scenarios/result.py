"""The maximum flow over many scenarios, summed up in bounded memory."""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction

from flowtype._model.numbers.amounts import Amount, Number, as_amounts
from flowtype._questions.scenarios.summary import Summary
from flowtype._solve.query import Query
from reassemble.internal import Array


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
        sources, sinks: the terminals' names.
        notes: what the user should know about these figures.
    """

    def __init__(
        self,
        _query: Query,
        _parts: Iterable[Array],
        _demand: Amount | None,
        _each: Callable[[Array], object] | None,
    ) -> None:
        names = _query.network.names
        if _demand is None:
            summary = Summary(_query.total_demand, roughly=True)
        else:
            summary = Summary(as_amounts([_demand], lambda _: "the demand").item())
        for values in _parts:
            summary.add(values)
            if _each:
                _each(values)
        self._summary = summary
        self.method: str = _query.engine.method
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
        self.notes: tuple[str, ...] = tuple(summary.notes)

    @property
    def chance(self) -> float | None:
        """The share of the scenarios that meet the demand; None without one."""
        return None if self.demand is None or not self.count else self.meeting / self.count

    @property
    def interval(self) -> tuple[float, float] | None:
        """Wilson's 95% confidence interval for `chance`, if the scenarios are a random sample."""
        return None if self.chance is None else self._summary.interval()

    def percentile(self, percent: float) -> Number:
        """The least value that this percentage of the scenarios do not exceed."""
        return self._summary.percentile(percent)

    def sorted_values(self, most: int = 1_000_000) -> Array:
        """All values in order, or evenly spaced ones if there are more than `most`."""
        return self._summary.values(most)

    def __repr__(self) -> str:
        return f"<Scenarios: {self.count:,} by {self.method}>"
