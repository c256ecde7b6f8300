"""The worst failures by an integer program, which OR-Tools' CP-SAT solves in whole numbers.

It is Wood's program: choose a side for each vertex and some targets, and pay for each limit that
leaves the source's side and has not failed. A lower bound that enters that side is paid back.

Two more vertices stand for the outside world, where supplies start and where demands end. With
them on opposite sides, the least cut is the maximum flow. With them on one side, a cut that is
negative shows that the lower bounds cannot be met.
"""

from operator import attrgetter
from typing import Any

import numpy as np

from flowtype._engines.ortools import interruptibly
from flowtype._model.numbers.amounts import INF
from flowtype._model.progress import Deadline
from flowtype._model.ragged import RaggedArray
from flowtype._questions.worst.findings import NO_FLOW, Finding
from flowtype._questions.worst.suspects import most_harmful, rerouted
from flowtype._questions.worst.targets import Targets
from flowtype._solve.bounds import ScaledProblem
from reassemble.internal import Array

_POLL_ARCS = 2000


def by_program(
    targets: Targets, deadline: Deadline, units: ScaledProblem, budget: int
) -> list[Finding]:
    greedy = _greedily(targets, deadline.shortened(deadline.left() / 4), units, budget)
    findings, arcs = [greedy[0]._replace(bound=greedy[0].value)], _Arcs(targets, units)
    for spent in range(1, budget + 1):
        known = min(findings[-1], *greedy[spent : spent + 1], greedy[0], key=attrgetter("value"))
        breaking = known if known.value == NO_FLOW else arcs.infeasible(spent, deadline)
        if breaking.value == NO_FLOW:
            findings.append(breaking)
            continue
        found = arcs.least(spent, known, deadline) if known.value else known._replace(bound=0)
        findings.append(found._replace(bound=min(found.bound, breaking.bound)))
    return findings


def _greedily(
    targets: Targets, deadline: Deadline, units: ScaledProblem, budget: int
) -> list[Finding]:
    """Values for the program to beat, which stand if it runs out of time. There may be too few."""
    answer, everyone = rerouted(targets, units), np.arange(len(targets.limits))
    findings = [Finding((), answer.value if answer.value < units.ceiling else INF, NO_FLOW)]
    while len(findings) <= budget and NO_FLOW < findings[-1].value < INF and deadline.left() > 0:
        before = findings[-1].chosen
        others = np.setdiff1d(everyone, before)
        sets = np.column_stack([np.tile(np.array(before, int), (len(others), 1)), others])
        if (best := most_harmful(targets, answer, sets, deadline)) is None:
            break
        findings.append(Finding(*best, NO_FLOW))
    return findings


class _Arcs:
    """An arc for each way that a limit serves, with the least and the most that it may carry."""

    def __init__(self, targets: Targets, units: ScaledProblem) -> None:
        auxiliary, ends = targets.query.auxiliary, units.ends
        (limits, tails, heads), self._n = auxiliary.arcs(), auxiliary.graph.n
        least = np.zeros_like(units.room) if units.least is None else units.least
        count = len(ends.sources) + len(ends.sinks)
        # Named terminals have no limits of their own, and get a number that no target holds.
        own = len(units.room) - (
            np.arange(count, 0, -1) if auxiliary.supplied else np.zeros(count, int)
        )
        self._tails = np.concatenate([tails, np.full(len(ends.sources), self._n), ends.sinks])
        self._heads = np.concatenate([heads, ends.sources, np.full(len(ends.sinks), self._n + 1)])
        self._least = np.append(least[limits], np.zeros(count, np.int64))
        most = np.minimum(units.room + least, INF)[limits]
        self._most = np.concatenate([most, ends.supply, ends.demand])
        holders = RaggedArray.of(len(units.room) + 1, targets.limits.members, targets.limits.owners)
        self._holders = holders.take(np.append(limits, own))  # by arc: the targets that fail it
        self._targets = len(targets.limits)
        self._rounded = units.scale.rounded
        self._ceiling = units.ceiling
        self._forced = int(least.sum())

    def infeasible(self, budget: int, deadline: Deadline) -> Finding:
        """Failures after which no flow meets the bounds. The bound is `INF` if there are none."""
        if not self._forced:
            return Finding((), INF, INF)
        most = np.where(self._most < self._forced, self._most, INF)
        shift = self._shift(most)
        outward = np.where(most < INF, -(-most >> shift), INF), self._least >> shift
        chosen, _, bound = self._solve(*outward, budget, None, deadline)
        if chosen is not None:
            return Finding(chosen, NO_FLOW, NO_FLOW)
        return Finding((), INF, INF if bound >= 0 and (self._rounded or not shift) else NO_FLOW)

    def least(self, budget: int, known: Finding, deadline: Deadline) -> Finding:
        """The least cut within the budget. Only those that beat the known one are looked at."""
        most = np.where(self._most < min(known.value + self._forced, INF), self._most, INF)
        shift = self._shift(most)
        inward = np.where(most < INF, most >> shift, INF), -(-self._least >> shift)
        below = -(-known.value >> shift)
        chosen, side, bound = self._solve(*inward, budget, below, deadline)
        best = known
        if chosen is not None and (value := self._cut(chosen, side)) < known.value:
            best = Finding(chosen, value if value < self._ceiling else INF, 0)
        bound = max(bound, 0) << shift
        return best._replace(bound=best.value if bound >= self._ceiling else min(bound, best.value))

    def _shift(self, most: Array) -> int:
        """The bits to drop, so that no sum can overflow."""
        total = sum(most[most < INF].tolist()) + self._forced
        return max(total.bit_length() - 60, 0)

    def _cut(self, chosen: tuple[int, ...], side: Array) -> int:
        alive = np.ones(len(self._most), bool)
        alive[self._holders.owners[np.isin(self._holders.members, chosen)]] = False
        way = (side[self._tails] - side[self._heads]) * alive
        return max(sum(self._most[way > 0].tolist()) - sum(self._least[way < 0].tolist()), 0)

    def _solve(
        self, most: Array, least: Array, budget: int, below: int | None, deadline: Deadline
    ) -> tuple[tuple[int, ...] | None, Array, int]:
        """The failures and sides of the least cut found below a value, and a bound on all cuts.

        With no value, the outside world is on one side, and any negative cut will do.
        """
        from ortools.sat.python import cp_model

        nothing = np.empty(0, np.int64)
        if deadline.left() <= 0:
            return None, nothing, -1
        model = cp_model.CpModel()
        side = [model.new_bool_var("") for _ in range(self._n + 2)]
        fails = [model.new_bool_var("") for _ in range(self._targets)]
        model.add(cp_model.LinearExpr.sum(fails) <= budget)
        model.add(side[-2] - side[-1] == int(below is not None))
        terms, weights = [], []
        columns = (column.tolist() for column in (self._tails, self._heads, most, least))
        for arc, (u, v, high, low) in enumerate(zip(*columns, strict=True)):
            if not arc % _POLL_ARCS and deadline.left() <= 0:
                return None, nothing, -1
            failed = [fails[target] for target in self._holders[arc].tolist()]
            if high == INF:
                model.add_bool_or(~side[u], side[v], *failed)
            elif high:
                terms.append(model.new_bool_var(""))
                weights.append(high)
                model.add_bool_or(~side[u], side[v], *failed, terms[-1])
            if low:
                terms.append(model.new_bool_var(""))
                weights.append(-low)
                entering = [~side[u], side[v], *(~fail for fail in failed)]
                model.add_bool_and(entering).only_enforce_if(terms[-1])
        cut = cp_model.LinearExpr.weighted_sum(terms, weights)
        model.add(cut < (below or 0))
        if below is not None:
            model.minimize(cut)
        solver = cp_model.CpSolver()
        status = _run(solver, model, deadline)
        assert status != cp_model.MODEL_INVALID, model.validate()
        if status == cp_model.INFEASIBLE:
            return None, nothing, below or 0
        # An early bound comes as a float, which may have been rounded up.
        early = -1 if below is None else min(int(solver.best_objective_bound * (1 - 2**-50)), below)
        if status == cp_model.UNKNOWN:
            return None, nothing, early
        chosen = tuple(target for target, fail in enumerate(fails) if solver.value(fail))
        bound = solver.value(cut) if status == cp_model.OPTIMAL else early
        return chosen, np.array([solver.value(variable) for variable in side]), bound


def _run(solver: Any, model: Any, deadline: Deadline) -> Any:
    settings = solver.parameters
    settings.num_workers, settings.linearization_level = 1, 2  # the same answer on any machine
    settings.absolute_gap_limit, settings.catch_sigint_signal = 0, False
    settings.max_time_in_seconds = max(deadline.left(), 0)
    return interruptibly(lambda: solver.solve(model), solver.stop_search, deadline.left)
