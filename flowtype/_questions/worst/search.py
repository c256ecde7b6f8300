"""The worst failures by branch and bound, for networks of any width.

A *branch* is the sets of failures that hold some targets and spare some others. Probes bound it,
and each of their cuts suggests failures: its own largest targets. If a gap remains, and the recent
flows leave only a few sets in doubt, those are tried by rerouting. Otherwise the branch is split
on one more target.
"""

import heapq
from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flowtype._model.numbers.amounts import INF
from flowtype._model.progress import Deadline
from flowtype._questions.worst.findings import Finding, leeway
from flowtype._questions.worst.probes import Probe, Prober, exact_total
from flowtype._questions.worst.suspects import most_harmful, rerouted, suspects
from flowtype._questions.worst.targets import Targets
from flowtype._solve.answer import Answer
from flowtype._solve.bounds import ScaledProblem
from reassemble.internal import Array

_MOST_PROBES = 12  # for one bound
_STRIDE = 1.5  # the factor by which the cap moves in search of the peak's other side
_LIKELY = 250  # of the most loaded targets are tried for a first value
_REMEMBERED = 16  # probes
_MOST_OPEN, _MOST_TRIED = 30_000, 5000  # sets of failures: past these, splitting is quicker


class _Branch(NamedTuple):
    bound: int
    cap: float  # the best one for its parent, in units
    failed: tuple[int, ...]
    spared: tuple[int, ...]


def by_search(
    targets: Targets, deadline: Deadline, units: ScaledProblem, budget: int
) -> list[Finding]:
    """Each number of failures gets a first bound before any is searched to its end."""
    prober, searches = Prober(targets, units, budget), []
    for spent in range(budget + 1):
        searches.append(search := _Search(targets, units, prober, deadline, spent))
        fewer = searches[max(spent - 1, 0)]
        search.learn_from(fewer)
        if deadline.left() > 0 or search.value == INF or spent <= 1:
            search.step()
        else:
            search.guess_from(fewer)
        search.learn_from(fewer)  # again, now that there are flows to narrow the choice
    for fewer, search in zip([searches[0], *searches], searches, strict=False):
        search.learn_from(fewer)
        while search.open and deadline.left() > 0:
            search.step()
    return [search.finding() for search in searches]


class _Search:
    """The search for one number of failures. The branch with the least bound is taken first."""

    def __init__(
        self,
        targets: Targets,
        units: ScaledProblem,
        prober: Prober,
        deadline: Deadline,
        budget: int,
    ) -> None:
        self._targets, self._limits, self._owners = targets, targets.limits, prober.owners
        self._units, self._prober, self._deadline, self._budget = units, prober, deadline, budget
        self._recent: deque[Probe] = deque(maxlen=_REMEMBERED)
        self._closed = INF  # the least bound of a branch that was too near the value to search
        self.open = [_Branch(0, 0.0, (), ())]
        self.chosen: tuple[int, ...] = ()
        self.value = INF

    def learn_from(self, fewer: "_Search") -> None:
        """Take its failures, with a likely one more, as a value to beat."""
        if fewer.value <= self.value:
            self.chosen, self.value = fewer.chosen, fewer.value
        if self._recent and self.open and self._deadline.left() > 0:
            loads = self._recent[-1].loads
            likely = np.setdiff1d(np.argsort(-loads)[:_LIKELY], fewer.chosen)
            self._try(fewer.chosen, likely[:, np.newaxis])

    def guess_from(self, fewer: "_Search") -> None:
        """With no time for a solve, fail more of the last cut that was found for fewer."""
        self._recent.extend(list(fewer._recent)[-1:])
        for probe in self._recent:
            self._suggest(probe.cut, ())

    def finding(self) -> Finding:
        bound = min(self.value, self._closed, *(branch.bound for branch in self.open[:1]))
        return Finding(self.chosen, self.value, bound)

    def step(self) -> None:
        branch = heapq.heappop(self.open)
        failed, spared, free = branch.failed, branch.spared, self._free(branch)
        if self._closes(branch.bound):
            return
        if len(failed) == self._budget or not free.any():
            self._offer(failed, self._solve(failed).value)
            return
        probes = self._climb(branch, free)
        best = max(probes, key=lambda probe: probe.bound)
        bound = max(branch.bound, best.bound)
        if self._closes(bound) or (self._deadline.left() > 0 and self._try_suspects(branch, best)):
            return
        wanted = _most_wanted(probes, free)
        own = self._limits.take(wanted)
        target = int(
            wanted[np.bincount(own.owners, self._units.room[own.members], len(wanted)).argmax()]
        )
        heapq.heappush(self.open, _Branch(bound, best.cap, (*failed, target), spared))
        heapq.heappush(self.open, _Branch(bound, best.cap, failed, (*spared, target)))

    def _free(self, branch: _Branch) -> Array:
        free = np.ones(len(self._limits), bool)
        free[[*branch.failed, *branch.spared]] = False
        return free

    def _limits_of(self, targets: tuple[int, ...]) -> Array:
        return self._limits.take(np.array(targets, int)).members

    def _closes(self, bound: int) -> bool:
        coarse = self.value < INF and self._prober.shift(self.value) < 0
        slack = leeway(self.value) if self._units.scale.rounded or coarse else 0
        if closes := bound >= self.value - slack:
            self._closed = min(self._closed, bound)
        return closes

    def _offer(self, chosen: tuple[int, ...], value: int) -> None:
        if value < self.value:
            self.chosen, self.value = chosen, value

    def _climb(self, branch: _Branch, free: Array) -> list[Probe]:
        """Probes towards the peak, until it is known to close the branch or to fall well short."""
        failed, left = self._limits_of(branch.failed), self._budget - len(branch.failed)
        probes: list[Probe] = []
        below = above = None
        cap = branch.cap or self.value / (self._budget + 1)
        while True:
            probes.append(probe := self._prober.probe(cap, failed, free, left, self.value))
            self._recent.append(probe)
            self._suggest(probe.cut, branch.failed)
            if self._closes(probe.bound) or not probe.slope or len(probes) == _MOST_PROBES:
                return probes
            below, above = (probe, above) if probe.slope > 0 else (below, probe)
            if below is None:
                cap = probe.cap / _STRIDE ** len(probes) if len(probes) < 5 else 0
            elif above is None:
                cap = probe.cap * _STRIDE ** len(probes) if len(probes) < 5 else INF
            else:
                rise = above.height - below.height - above.slope * (above.cap - below.cap)
                cap = below.cap + rise / (below.slope - above.slope)
                peak = below.height + below.slope * (cap - below.cap)
                unsure = peak - max(below.height, above.height)
                if unsure <= max((self.value - peak) / 4, peak * 1e-15):
                    return probes
            if any(cap == probe.cap for probe in probes) or self._deadline.left() <= 0:
                return probes

    def _suggest(self, cut: Array, failed: tuple[int, ...]) -> None:
        """Fail the targets that take most from a cut."""
        rest, chosen = np.where(cut, self._units.room, 0), list(failed)
        rest[self._limits_of(failed)] = 0
        pairs = np.flatnonzero(rest[self._limits.members])
        limits = self._limits.members[pairs]
        candidates, numbers = np.unique(self._owners[pairs], return_inverse=True)
        while len(chosen) < self._budget and rest[limits].any():
            chosen.append(int(candidates[np.bincount(numbers, rest[limits]).argmax()]))
            rest[self._limits[chosen[-1]]] = 0
        self._offer(tuple(chosen), exact_total(rest))

    def _try_suspects(self, branch: _Branch, best: Probe) -> bool:
        """Try each set of the branch that could beat the value. False if there are too many."""
        probes, failed = [best, *self._recent], list(branch.failed)
        free = np.flatnonzero(self._free(branch))
        needs = [max(p.excess(self.value) - sum(p.loads[failed].tolist()), 0) for p in probes]
        loads = np.column_stack([probe.loads[free] for probe in probes])
        size = min(self._budget - len(failed), len(free))
        sets = suspects(loads, np.array(needs), size, _MOST_OPEN)
        return (
            sets is not None and len(sets) <= _MOST_TRIED and self._try(branch.failed, free[sets])
        )

    def _try(self, failed: tuple[int, ...], sets: Array) -> bool:
        """Fail each row of targets too. False if that could not be done."""
        if not len(sets):
            return True
        answer = self._solve(failed)
        least = (
            most_harmful(self._targets, answer, sets, self._deadline)
            if answer.value < INF
            else None
        )
        if least is not None:
            self._offer((*failed, *least[0]), least[1])
        return least is not None

    def _solve(self, failed: tuple[int, ...]) -> Answer:
        room, auxiliary = self._units.room.copy(), self._targets.query.auxiliary
        room[self._limits_of(failed)] = 0
        capacity, ends = auxiliary.gather(room), auxiliary.terminals(room)
        return rerouted(
            self._targets, replace(self._units, room=room, capacity=capacity, ends=ends)
        )


def _most_wanted(probes: list[Probe], free: Array) -> Array:
    """The targets that are worth failing just above the peak, or else just below it."""
    above = sorted((p for p in probes if p.slope <= 0), key=lambda probe: probe.cap)
    below = sorted((p for p in probes if p.slope > 0), key=lambda probe: -probe.cap)
    capped = (probe.capped for probe in [*above[:1], *below[:1]] if len(probe.capped))
    return next(capped, np.flatnonzero(free))
