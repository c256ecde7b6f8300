"""The worst failures in the user's terms."""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress
from numbers import Integral, Real

from flowtype._model.errors import CheckError, InfeasibleError, InputError, UnboundedError
from flowtype._model.failure import Failure, Groups, as_lists
from flowtype._model.network import Network, frozen
from flowtype._model.numbers.amounts import TOLERANCE, Number, narrowest, plain_sum
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.wording import counted, setting
from flowtype._questions.worst.choice import find_worst
from flowtype._questions.worst.findings import NO_FLOW, Deadline
from flowtype._questions.worst.targets import Targets, find_targets
from flowtype._solve.changes.outages import limits_by_vertex, outages
from flowtype._solve.changes.outcomes import failed_amounts
from flowtype._solve.changes.trials import Progress
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query

MOST_FAILURES = 100


class Worst:
    """The answer of `Plan.worst`. Each sequence has an entry for 0, 1, ..., k failures.

    Attributes:
        values: the maximum flow after the failures: inf if it is unbounded, and NaN, which counts
            as the worst of all, if no flow meets the lower bounds.
        losses: the intact network's maximum flow less each value.
        failures: each a `Failure`. It has fewer failures than it may if more do no more harm.
        failed: the same as tuples of what was asked for: edges' positions, or names of vertices or
            of groups.
        proven: whether no other failures do more harm. If the time ran out it is false, and
            `failures` are only the most harmful that were found.
        bounds: no failures leave less than this. It equals the value wherever that is proven.
        method: `ks`, `dissection` or `table` for typings, `reroute` for branch and bound, and
            `ortools` for the integer program.
        rounded: whether the numbers had too many digits to be exact. They are then right to 12.
        sources, sinks, demand, network: as for a `Result`.
    """

    def __init__(
        self,
        query: Query,
        k: int,
        fail: Groups,
        protect: Iterable[Hashable],
        time_limit: float | None,
        progress: Progress | None,
    ) -> None:
        deadline, names = Deadline(_seconds(time_limit), progress), query.network.names
        _require_count(k)
        targets = find_targets(query, fail, protect)
        if query.network.lower is not None:
            _require_feasible(query)
        found = find_worst(targets, min(k, len(targets.limits)), deadline)
        self._query = query
        self.network: Network = query.network
        self.sources = tuple(names[v] for v in query.sources)
        self.sinks = tuple(names[v] for v in query.sinks)
        self.demand, self.method, self.proven = query.total_demand, found.method, found.proven
        self.rounded = any(scale.rounded for _, scale in found.findings)
        rows: list[tuple[tuple[int, ...], Number, Number]] = []
        for finding, scale in found.findings:
            chosen, value = finding.chosen, scale.number(finding.value)
            proven = finding.is_proven(scale.rounded)
            if not proven or query.network.lower is not None:
                chosen, value = self._pared(targets, chosen)  # the cut may not have been the least
            if rows and not self._is_worse(value, rows[-1][1]):
                chosen, value = rows[-1][:2]
            bound = math.nan if finding.bound == NO_FLOW else scale.number(finding.bound)
            rows.append((chosen, value, value if proven or value != value else min(bound, value)))
        sets, values, bounds = zip(*rows, *rows[-1:] * (k + 1 - len(rows)), strict=True)
        self.values, self.bounds = (frozen(narrowest(list(each))) for each in (values, bounds))
        self.losses = frozen(narrowest([_loss(values[0], value) for value in values]))
        self.failures = tuple(map(targets.failure, sets))
        self.failed = tuple(map(targets.named, sets))

    def check(self) -> str:
        """Solve again by OR-Tools without each set of failures, and say what that has shown.

        It takes up to k + 1 solves, and raises `CheckError` if a value differs. It shows that the
        failures do this harm; that no others do more rests on the method that found them.

        >>> import flowtype
        >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 0], [1, 1], [4, 2]))
        >>> plan.worst(0, 1, k=1).check()
        'OR-Tools finds the same flow after each set of failures'
        """
        referee = Query(Planner(self.network, "ortools", None), *self._query.terminals)
        for failure, ours in dict(zip(self.failures, self.values.tolist(), strict=True)).items():
            theirs = _value_without(referee, failure)
            if self._is_worse(ours, theirs) or self._is_worse(theirs, ours):
                raise CheckError(
                    f"after {failure}, the maximum flow is given as {format_exact(ours)}, "
                    f"but OR-Tools finds {format_exact(theirs)}"
                )
        return "OR-Tools finds the same flow after each set of failures"

    def _pared(self, targets: Targets, chosen: tuple[int, ...]) -> tuple[tuple[int, ...], Number]:
        """The targets less any that add no harm, and the maximum flow without them."""
        value = _value_without(self._query, targets.failure(chosen))
        for target in chosen:
            rest = tuple(other for other in chosen if other != target)
            if not self._is_worse(
                value, without := _value_without(self._query, targets.failure(rest))
            ):
                chosen, value = rest, without
        return chosen, value

    def _is_worse(self, value: Number, other: Number) -> bool:
        if value != value or other != other:
            return other == other
        if self.rounded and other != math.inf:
            return other - value > 2 * TOLERANCE * other
        return value < other

    def __repr__(self) -> str:
        after = f"{format_exact(self.values[-1])} after {counted(len(self.failed[-1]), 'failure')}"
        unproven = "" if self.proven else ", not proven"
        return f"<Worst: {format_exact(self.values[0])}, and {after}, by {self.method}{unproven}>"


def _loss(whole: Number, left: Number) -> Number:
    if left == whole:
        return 0
    if left != left or whole == math.inf:
        return whole - left
    loss = plain_sum([whole, -left])
    return loss if isinstance(loss, int) else float(loss)


def _value_without(query: Query, failure: Failure) -> Number:
    auxiliary, network = query.auxiliary, query.network
    limits = outages(*as_lists(network, [failure]), limits_by_vertex(auxiliary)).members
    try:
        amounts = auxiliary.limits(network.capacities)
        answer = query.solve_limits(*failed_amounts(network, amounts, limits))
    except UnboundedError:
        return math.inf
    except InfeasibleError:
        return math.nan
    return answer.scale.number(answer.value)


def _require_feasible(query: Query) -> None:
    with suppress(UnboundedError):
        query.solve(query.network.capacities)


def _require_count(k: int) -> None:
    if isinstance(k, bool) or not isinstance(k, Integral) or not 0 <= k <= MOST_FAILURES:
        raise InputError(f"k is a number of failures from 0 to {MOST_FAILURES}, not {k!r:.60}")


def _seconds(limit: float | None) -> float:
    if limit is None:
        return math.inf
    if isinstance(limit, bool) or not isinstance(limit, Real) or not float(limit) > 0:
        raise InputError(
            f"{setting('time_limit')} takes a positive number of seconds, not {limit!r:.60}"
        )
    return float(limit)
