"""An availability in the user's terms."""

import math
from collections.abc import Hashable
from contextlib import suppress
from functools import cached_property
from itertools import takewhile
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from flowtype._model.arrays import require_count
from flowtype._model.elements import Elements
from flowtype._model.errors import InfeasibleError, InputError, UnboundedError
from flowtype._model.failure import Failure
from flowtype._model.network import Network, edge_titles
from flowtype._model.numbers.amounts import TOLERANCE, Amount, exact, one_amount, plain_sum
from flowtype._model.progress import Deadline, Progress, ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._model.wording import setting
from flowtype._questions.availability.causes import Down, chance_of, likeliest, minimal, pared
from flowtype._questions.availability.check import confirm
from flowtype._questions.availability.estimate import Estimate
from flowtype._questions.availability.model import Model
from flowtype._questions.referee import Referee
from flowtype._questions.scenarios.batches import USUAL_COUNT
from flowtype._questions.scenarios.draws import RandomFailures, rate_members
from flowtype._questions.scenarios.failures import FailureSolver
from flowtype._questions.scenarios.rates import FailureRates
from flowtype._questions.tables import Members, Reportable, Table, common_members
from flowtype._solve.query import Query
from reassemble.internal import Array

_MINUTES_IN_A_YEAR = 365.25 * 24 * 60
_CAUSES_SHARE, _CAUSES_SECONDS = 0.25, (0.5, 15)  # of the time limit, and the least and most


class Cause(NamedTuple):
    """A `Failure` that leaves the demand short, and the chance that all its elements are down."""

    failure: Failure
    chance: float


class Availability(Reportable):
    """What `Plan.availability` returns. Its figures are of the chance of falling short.

    Attributes:
        bounds: the least and the most that it can be. They are proved, and no matter of luck.
        proven: whether the upper bound is within the tolerance of the lower.
        unavailability, interval: the estimate, and a 95% interval within the bounds. If `proven`,
            they are the middle of the bounds, and the bounds themselves.
        samples: how many scenarios were drawn for the estimate.
        demand: the flow that must be delivered.
        rounded: whether the amounts had too many digits. The demand then counts to 12 of them.
        sources, sinks, network, method, notes: as for a `Result`.
    """

    method = "reroute"
    demand: Amount
    proven: bool
    samples: int
    sources: tuple[Hashable, ...]
    sinks: tuple[Hashable, ...]
    _rated: FailureRates
    _short: list[Array]
    _query: Query
    _draws: RandomFailures
    _seconds: float
    _model: Model

    def __init__(
        self,
        _query: Query,
        _failures: RandomFailures,
        demand: Amount | None,
        tolerance: float,
        _deadline: Deadline,
    ) -> None:
        self.network: Network = _query.network
        self._query, self._draws = _query.with_engine(_query.planner.rerouting), _failures
        self._seconds = float(np.clip(_deadline.left() * _CAUSES_SHARE, *_CAUSES_SECONDS))
        if (
            isinstance(tolerance, bool)
            or not isinstance(tolerance, Real)
            or not 0 <= tolerance < math.inf
        ):
            raise InputError(f"{setting('tolerance')} is a share from 0, such as 0.01")
        if _failures.keep_bounds and self.network.lower is not None:
            raise InputError("here a failed edge takes its lower bound; leave out keep_bounds")
        self._rated = FailureRates(
            self.network, _failures.edges, _failures.vertices, _failures.groups
        )
        self.demand, serves_all = _target(self._query, demand)
        self._model = Model(self._query, None if serves_all else self.demand, self._rated)
        self.rounded: bool = self._model.rounded
        given = self._rated.rates, self._falls_short, int(_failures.seed), float(tolerance)
        found = Estimate(self._model.circulation(), *given, _deadline)
        self.bounds: tuple[float, float] = found.bounds
        self.interval: tuple[float, float] = found.interval
        self.unavailability: float = found.chance
        self.proven, self.samples, self._short = found.proven, found.samples, found.short
        self.sources, self.sinks = _query.names
        self.notes: tuple[str, ...] = tuple(self._rated.notes)
        self._causes: tuple[int, list[Down]] = 0, []  # how many were asked for, and those found

    @property
    def nines(self) -> float:
        """3 for an availability of 99.9%, and inf if the demand is always met."""
        return abs(math.log10(self.unavailability)) if self.unavailability else math.inf

    @property
    def minutes_short(self) -> float:
        """The expected minutes in a year for which the demand is not met."""
        return self.unavailability * _MINUTES_IN_A_YEAR

    def causes(self, top: int = 10) -> list[Cause]:
        """The likeliest failures that fall short, none with a needless part.

        The search may take a quarter of the time limit. If it is cut short, `notes` says so.

        >>> import flowtype
        >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 0, 1], [1, 1, 2], [4, 4, 4]))
        >>> plan.availability(0, 2, flowtype.RandomFailures(edges=0.5)).causes()[1]
        Cause(failure=Failure(edges=(0, 1), vertices=()), chance=0.25)
        """
        rates, failure = self._rated.rates, self._rated.elements.failure
        return [Cause(failure(down), chance_of(down, rates)) for down in self._likeliest(top)]

    def check(self, top: int = 10, progress: Progress | None = None) -> str:
        """Have OR-Tools confirm the first causes, and compare the bounds with a sample of its own.

        It returns a sentence on what was verified, or raises `CheckError`.

        >>> import flowtype
        >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0], [1], [4]))
        >>> plan.availability(0, 1, flowtype.RandomFailures(edges=0.5)).check().partition(";")[0]
        'OR-Tools confirms 1 cause'
        """
        referee, failure = Referee.of(self._query), self._rated.elements.failure

        def falls_short(down: Down) -> bool:
            return not referee.meets(self.demand, failure(down), self.rounded)[0]

        causes = self._likeliest(top)
        return confirm(falls_short, self._rated, causes, self.bounds, ProgressCounter(progress))

    def _likeliest(self, top: int) -> list[Down]:
        require_count(top, "top")
        if top > self._causes[0] and self.bounds[1]:
            rates, deadline = self._rated.rates, Deadline(self._seconds, None)
            walking = deadline.shortened(self._seconds / (2 if self._short else 1))
            found, is_certain = likeliest(self._model.circulation(), rates, top, walking)
            if not is_certain:
                drawn = takewhile(lambda _: deadline.left() > 0, self._short)
                found = minimal(
                    [*found, *(pared(x, rates, self._falls_short) for x in drawn)], rates, top
                )
                note = "the search for causes ran out of time, so some likely ones may be missing"
                self.notes = (*self._rated.notes, note)
            self._causes = top, found
        return self._causes[1][:top]

    @cached_property
    def _solver(self) -> FailureSolver:
        return FailureSolver(self._query, self._rated.elements, self._rated.rates, USUAL_COUNT)

    def _falls_short(self, scenarios: RaggedArray) -> Array:
        size = self._solver.batch_size(len(scenarios), None)
        numbers = np.array_split(np.arange(len(scenarios)), -(-len(scenarios) // size))
        solved = self._solver.solved(map(scenarios.take, numbers))
        enough: Any = exact(self.demand) * (1 - 2 * TOLERANCE * self.rounded)
        enough = int(enough) if enough.denominator == 1 else float(enough)
        return ~np.concatenate([values >= enough for _, values in solved]).astype(bool)

    def _members(self, top: int = 10) -> Members:
        causes = self._rows(top, "json").objects()  # first, as it may add a note
        keys = ["unavailability", "interval", "bounds", "proven", "nines", "minutes_short"]
        keys += ["samples", "demand", "rounded", "sources", "sinks", "method", "notes"]
        return common_members(self, *keys) | rate_members(self._draws) | {"causes": causes}

    def _table(self, format: str) -> Table:
        return self._rows(self._causes[0] or 10, format)

    def _rows(self, top: int, format: str) -> Table:
        rows = []
        for down, (failure, chance) in zip(self._likeliest(top), self.causes(top), strict=True):
            cells: Any = _titles(self._rated.elements, down), failure.edges, failure.vertices
            if format in ("csv", "tsv"):
                cells = ("; ".join(map(str, own)) for own in cells)
            rows.append((chance, *cells))
        return Table("causes", ["chance", "failed", "edges", "vertices"], rows)

    def __repr__(self) -> str:
        low, high = self.bounds
        return f"<Availability: {self.nines:.2f} nines, short with chance {low:.3g} to {high:.3g}>"


def _target(query: Query, demand: Amount | None) -> tuple[Amount, bool]:
    """The first that is finite: the demand, the total of the network's, or the intact flow.

    With it comes whether it is that total.
    """
    given = query.total_demand if demand is None else one_amount(demand, "the demand")
    if given is not None and given < math.inf:
        return given, demand is None
    with suppress(UnboundedError, InfeasibleError):
        answer = query.solve(query.network.capacities)
        value = answer.exact_value
        return float(value) if answer.scale.rounded else plain_sum([value]), False
    raise InputError(
        f"the intact network has no maximum flow to fall short of; give {setting('demand', 'X')}"
    )


def _titles(elements: Elements, down: Down) -> list[str]:
    named: list[tuple[str, Any]] = [elements.named(element) for element in sorted(down)]
    edges = edge_titles(elements.network, [name for kind, name in named if kind == "edge"])
    return edges + [f"{kind} {name}" for kind, name in named if kind != "edge"]
