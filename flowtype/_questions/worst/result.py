"""The worst failures in the user's terms."""

import math
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, takewhile
from typing import Any

import numpy as np

from flowtype._model.arrays import require_count
from flowtype._model.elements import MOST_FAILURES, Groups
from flowtype._model.errors import UnboundedError
from flowtype._model.network import Network, frozen
from flowtype._model.numbers.amounts import TOLERANCE, Number, narrowest, plain_sum
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.progress import Deadline, Progress, ProgressCounter
from flowtype._model.wording import counted, setting
from flowtype._questions.referee import Referee
from flowtype._questions.tables import Members, Reportable, Table, common_members, edge_table
from flowtype._questions.worst.choice import find_worst
from flowtype._questions.worst.findings import NO_FLOW
from flowtype._questions.worst.targets import Targets, find_targets
from flowtype._solve.changes.outages import limits_by_part
from flowtype._solve.query import Query

Chosen = tuple[int, ...]  # targets

# Failures that were found without a proof are then solved and pared, in this share of the time
# limit and these further seconds.
_AFTERWARDS, _GRACE = 0.1, 0.3


class Worst(Reportable):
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
        sources, sinks, demand, network, notes: as for a `Result`.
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
        deadline = Deadline.checked(time_limit, progress)
        require_count(k, "k", most=MOST_FAILURES)
        targets = find_targets(query, fail, protect)
        if query.network.lower is not None:
            with suppress(UnboundedError):  # but unmet lower bounds are an error
                query.solve(query.network.capacities)
        budget, searching = min(k, len(targets.limits)), deadline.left() * (1 - _AFTERWARDS)
        found = find_worst(targets, budget, deadline.shortened(searching))
        self._query, self._fail = query, fail if isinstance(fail, str) else "groups"
        self.network: Network = query.network
        self.sources, self.sinks = query.names
        self.demand, self.method, self.proven = query.total_demand, found.method, found.proven
        self.rounded = any(scale.rounded for _, scale in found.findings)
        self.notes: tuple[str, ...] = ()
        if not self.proven:
            self.notes = (
                "the search ended without a proof, so other failures may do more harm; give a "
                f"longer {setting('time_limit')} or a smaller {setting('k')}",
            )
        doubtful = [
            finding.chosen
            for finding, scale in found.findings
            if not finding.is_proven(scale.rounded) or query.network.lower is not None
        ]
        pared = self._pared(targets, doubtful, Deadline(deadline.left() + _GRACE, None))
        rows: list[tuple[Chosen, Number, Number]] = []
        for finding, scale in found.findings:
            proven = finding.is_proven(scale.rounded)
            value = math.nan if finding.value == NO_FLOW else scale.number(finding.value)
            known = (finding.chosen, value) if proven or not rows else rows[-1][:2]
            chosen, value = pared.get(finding.chosen, known)
            if rows and not self._is_worse(value, rows[-1][1]):
                chosen, value = rows[-1][:2]
            bound = math.nan if finding.bound == NO_FLOW else scale.number(finding.bound)
            rows.append((chosen, value, value if proven or value != value else min(bound, value)))
        sets, values, bounds = zip(*rows, *rows[-1:] * (k + 1 - len(rows)), strict=True)
        self.values, self.bounds = (frozen(narrowest(list(each))) for each in (values, bounds))
        self.losses = frozen(narrowest([_loss(values[0], value) for value in values]))
        self.failures = tuple(map(targets.elements.failure, sets))
        self.failed = tuple(tuple(targets.elements.named(i)[1] for i in sorted(x)) for x in sets)

    def check(self, progress: Progress | None = None) -> str:
        """Solve again by OR-Tools without each set of failures, and say what that has shown.

        It takes up to k + 1 solves, and raises `CheckError` if a value differs. It shows that the
        failures do this harm; that no others do more rests on the method that found them.

        >>> import flowtype
        >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 0], [1, 1], [4, 2]))
        >>> plan.worst(0, 1, k=1).check()
        'OR-Tools finds the same flow after each set of failures'
        """
        referee = Referee.of(self._query)
        values = dict(zip(self.failures, self.values.tolist(), strict=True))
        for failure, ours in ProgressCounter(progress).each(values.items()):
            referee.confirm(ours, failure, f"after {failure}")
        return "OR-Tools finds the same flow after each set of failures"

    def _pared(
        self, targets: Targets, sets: list[Chosen], deadline: Deadline
    ) -> dict[Chosen, tuple[Chosen, Number]]:
        """Each set less any targets that add no harm, and the flow without it, while time lasts.

        The first set and the last are always solved.
        """
        if not sets:
            return {}
        query = self._query.with_engine(self._query.planner.rerouting)
        limits = targets.elements.parts.expanded(limits_by_part(query.auxiliary))

        @cache
        def value_without(some: Chosen) -> Number:
            return query.maximum(*query.without(limits.take(np.array(some, int)).members))[0]

        def in_time(items: Iterable[Any]) -> Iterator[Any]:
            return takewhile(lambda _: deadline.left() > 0, items)

        pared = {
            own: (own, value_without(own)) for own in chain([sets[0], sets[-1]], in_time(sets))
        }
        for own, (chosen, value) in pared.items():
            for target in in_time(own):
                rest = tuple(other for other in chosen if other != target)
                if not self._is_worse(value, left := value_without(rest)):
                    chosen, value = pared[own] = rest, left
        return pared

    def _members(self) -> Members:
        sets = []
        for row, failure in zip(self._table("json").objects(), self.failures, strict=True):
            groups = () if self._fail in ("edges", "vertices") else row["failed"]
            edges = list(edge_table(self.network, failure.edges).objects())
            sets.append(row | {"edges": edges, "vertices": failure.vertices, "groups": groups})
        keys = ["rounded", "sources", "sinks", "method", "proven", "notes"]
        members = common_members(self, *keys, *["demand"] * (self.demand is not None))
        return {"value": sets[0]["value"], **members, "fail": self._fail, "sets": sets}

    def _table(self, format: str) -> Table:
        is_text = format in ("csv", "tsv")
        columns = {
            "failures": range(len(self.values)),
            "value": self.values.tolist(),
            "loss": self.losses.tolist(),
            "bound": self.bounds.tolist(),
            "failed": ["; ".join(map(str, x)) for x in self.failed] if is_text else self.failed,
        }
        return Table.of("rows", columns)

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
