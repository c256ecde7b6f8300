"""One question put to a plan: from the user's terminals and amounts to an answer in units."""

import copy
import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np

from flowtype._engines.protocol import Engine, Job
from flowtype._engines.search import SEED, UNREACHED, arrivals
from flowtype._model.errors import InfeasibleError, UnboundedError
from flowtype._model.numbers.amounts import Number, is_unbounded
from flowtype._model.numbers.scale import Scale, exact_sum, fit_scale, too_coarse
from flowtype._model.terminals import Terminal, find_terminals, supply_terminals, uses_supplies
from flowtype._solve.answer import Answer
from flowtype._solve.bounds import (
    MOST_FORCED,
    ScaledProblem,
    diagnosis,
    in_units,
    meet_bounds,
    require_open,
)
from flowtype._solve.planner import Planner
from flowtype._solve.precise import solve_precisely
from flowtype._solve.regions.solve import solve_region, suits_regions
from reassemble.internal import Array, threads

_PATH_SHOWN = 12
_SHARED_EDGES = 200_000  # from which a second thread repays its start
_VALUE = attrgetter("value")
ONE_SOLVE = Job()


class UnmetError(InfeasibleError):
    """No flow meets the lower bounds in these units. It costs no search for the cause."""

    def __init__(self, units: ScaledProblem) -> None:
        super().__init__("no flow meets the lower bounds")
        self.units = units


class Query:
    """A plan with its terminals, and the engine that suits the job."""

    def __init__(
        self, planner: Planner, source: Terminal, sink: Terminal, job: Job = ONE_SOLVE
    ) -> None:
        self.planner, self.network, self.job = planner, planner.network, job
        self.supplied = uses_supplies(self.network, source, sink)
        if self.supplied:
            self.sources, self.sinks = supply_terminals(self.network)
        else:
            self.sources, self.sinks = find_terminals(self.network, source, sink)
        self.auxiliary = planner.auxiliary.between(self.sources, self.sinks, self.supplied)
        self._engine: Engine | None = None

    @property
    def engine(self) -> Engine:
        """Chosen on first use, as a flow that is found in a region needs none."""
        if self._engine is None:
            self._engine = self.planner.engine_for(self.auxiliary.ends, self.job)
        return self._engine

    @property
    def terminals(self) -> tuple[Terminal, Terminal]:
        """Arguments that give this query again."""
        return (None, None) if self.supplied else (list(self.names[0]), list(self.names[1]))

    @cached_property
    def names(self) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]]:
        """The names of the sources, and of the sinks."""
        name = self.network.names.__getitem__
        return tuple(map(name, self.sources.tolist())), tuple(map(name, self.sinks.tolist()))

    @cached_property
    def total_demand(self) -> Number | None:
        """The sum of the demands; None if the terminals were named."""
        demands = self.network.demands
        if demands is None or not self.supplied:
            return None
        if is_unbounded(demands).any():
            return math.inf
        total = exact_sum(demands)
        return int(total) if total.denominator == 1 or total > 1e308 else float(total)

    @property
    def seconds_each(self) -> float:
        """The predicted time of one more scenario of the job."""
        return self.engine.seconds(replace(self.job, count=1000)) / 1000

    def with_engine(self, engine: Engine) -> "Query":
        other = copy.copy(self)
        other._engine = engine
        return other

    def for_job(self, job: Job) -> "Query":
        other = self.with_engine(self.planner.engine_for(self.auxiliary.ends, job))
        other.job = job
        return other

    def for_failures(self, count: int) -> "Query":
        """This query, priced for that many scenarios in each of which a few edges fail."""
        return self.for_job(Job("scenarios", count, changed=0))

    def notes(self, answer: Answer) -> tuple[str, ...]:
        if not answer.region:
            return self.planner.notes(self.auxiliary.ends, self.job, answer.engine)
        return (
            f"a region of {answer.region:,} of the {self.network.n_vertices:,} vertices was "
            "solved, and a search of the whole network proved that no more can flow",
        )

    def solve(self, capacities: Array) -> Answer:
        """The maximum flow for these amounts by edge, or an error that says why there is none."""
        try:
            return self.solve_limits(self.auxiliary.limits(capacities), self.network.lower)
        except UnmetError as unmet:
            raise diagnosis(self.auxiliary, unmet.units) from None

    def solve_locally(self, capacities: Array) -> Answer:
        """The maximum flow, from a region if one will do. No engine can then change the answer."""
        if not suits_regions(self.planner, self.auxiliary):
            return self.solve(capacities)
        hopeful = True

        def attempt(scale: Scale) -> Answer | None:
            nonlocal hopeful
            answer = (
                solve_region(self.planner, self.auxiliary, capacities, scale) if hopeful else None
            )
            hopeful = answer is not None
            return answer or self._attempt(capacities, None, scale)

        return fit_scale(capacities, attempt, _VALUE)[1]

    def solve_limits(
        self, amounts: Array, lower: Array | None, round_integers: bool = False
    ) -> Answer:
        """The maximum flow for amounts by limit. An `InfeasibleError` may name no cause."""
        require_open(self.auxiliary, lower)
        attempt = partial(self._attempt, amounts, lower)
        try:
            scale, answer = fit_scale(amounts, attempt, _VALUE, lower, round_integers)
            if lower is None or not too_coarse(answer.value, scale, amounts, bounded=True):
                return answer
        except UnmetError as unmet:
            if not unmet.units.scale.rounded:
                raise
            # If rounding is not to blame, the bounds are unmet when rounded outward too.
            self.at_scale(amounts, lower, unmet.units.scale, outward=True)
        assert lower is not None
        answer = solve_precisely(self.auxiliary, self.planner.for_any_terminals, amounts, lower)
        self._require_bounded(amounts)
        return answer

    def maximum(self, amounts: Array, lower: Array | None) -> tuple[Number, bool]:
        """The value, inf if it is unbounded or NaN if infeasible, and whether it is rounded."""
        try:
            answer = self.solve_limits(amounts, lower)
        except UnboundedError:
            return math.inf, False
        except InfeasibleError:
            return math.nan, False
        return answer.scale.number(answer.value), answer.scale.rounded

    def without(self, limits: Iterable[int]) -> tuple[Array, Array | None]:
        """The network's amounts by limit and its lower bounds, with these limits failed."""
        amounts, lower = self.auxiliary.limits(self.network.capacities), self.network.lower
        kept = np.ones(len(amounts), bool)
        kept[list(limits)] = False
        if lower is not None and not (lower := np.where(kept[: len(lower)], lower, 0)).any():
            lower = None
        return np.where(kept, amounts, 0), lower

    def at_scale(
        self, amounts: Array, lower: Array | None, scale: Scale, outward: bool = False
    ) -> Answer | None:
        """The maximum flow in a scale, or None if the numbers outgrow it. Raises `UnmetError`."""
        auxiliary = self.auxiliary
        if self._engine is None and self.network.n_edges > _SHARED_EDGES:
            units = self._units_while_planning(amounts, lower, scale, outward)
        else:
            units = in_units(auxiliary, amounts, lower, scale, outward)
        engine = self.engine
        if units is None:
            return None
        if (start := meet_bounds(engine, units)) is None:
            raise UnmetError(units)
        solution = engine.solve(start.capacity, start.ends)
        answer = Answer(auxiliary, engine, amounts, units, start, solution)
        return answer if answer.value < units.ceiling else None

    def _units_while_planning(self, *arguments: Any) -> ScaledProblem | None:
        found, _ = [], self.auxiliary.forward  # both threads need the graph
        threads.share(
            [lambda: self.engine, lambda: found.append(in_units(self.auxiliary, *arguments))]
        )
        return found[0]

    def _attempt(self, amounts: Array, lower: Array | None, scale: Scale) -> Answer | None:
        if (answer := self.at_scale(amounts, lower, scale)) is None:
            is_met = lower is None or exact_sum(lower) < MOST_FORCED // 2 * scale.unit
            self._require_bounded(amounts, None if is_met else lower)
        return answer

    def _require_bounded(self, amounts: Array, untried: Array | None = None) -> None:
        """Raise `UnboundedError` for an endless path, unless the `untried` bounds cannot be met."""
        graph, network = self.auxiliary.graph, self.network
        sources, sinks = self.auxiliary.endless_terminals(amounts)
        arrival = arrivals(graph, self.auxiliary.unlimited(amounts), sources)
        path = sinks[np.flatnonzero(arrival[sinks] != UNREACHED)[:1]].tolist()
        if not path:
            return
        if untried is not None:
            solve_precisely(self.auxiliary, self.planner.for_any_terminals, amounts, untried)
        while arrival[path[-1]] != SEED:
            path.append(int(graph.tail[arrival[path[-1]]]))
        path.reverse()
        words = [network.describe_vertex(v) for v in path]
        if len(words) > _PATH_SHOWN:
            words[_PATH_SHOWN // 2 : -_PATH_SHOWN // 2] = ["..."]
        advice = (
            "limit the supply or the demand"
            if self.supplied
            else "give one of its edges a capacity"
        )
        advice = next((note for note in network.notes if note.startswith("no edge has")), advice)
        raise UnboundedError(
            f"the flow is unbounded: nothing limits the path {' -> '.join(words)}; {advice}",
            [network.names[v] for v in path],
        )
