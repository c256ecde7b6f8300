"""The worst failures by branch and bound, for networks of any width.

Any flow gives a bound: r failures cannot take more from it than its r most loaded targets carry.
The bound is best for a flow that is large but evenly spread, so each is found with a *cap* on what
a target may carry. The value less r caps is concave in the cap, and Newton's method finds its peak.
This is the Lagrangian relaxation of the budget, and for most real networks it leaves little gap.

Each minimum cut on the way suggests failures: its own largest targets. Where a gap remains, the
search branches on one target, which either fails or is spared. Floats only steer: bounds and
values are sums of whole units.
"""

import heapq
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from flowtype._engines.darts import by_dart, surplus
from flowtype._engines.protocol import Engine
from flowtype._engines.search import opposite, reached
from flowtype._model.numbers.amounts import INF
from flowtype._questions.worst.findings import Clock, Finding, leeway
from flowtype._questions.worst.targets import Targets
from flowtype._solve.bounds import Units
from reassemble.internal import Array

_MOST_PROBES = 12  # for one bound
_FINER = 16  # bits: the best cap is seldom a whole number of units
_STRIDE = 2  # the factor by which the cap moves in search of the peak's other side


class _Branch(NamedTuple):
    """The sets of failures that hold all of `failed` and none of `spared`."""

    bound: int
    cap: float  # the best one for its parent, in units
    failed: tuple[int, ...]
    spared: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class _Probe:
    """One capped flow. The line through (cap, height) with this slope lies above all others."""

    cap: float
    height: float
    slope: float
    bound: int
    loads: Array  # by target, if it is neither failed nor spared; else 0
    capped: Array  # the targets that the cap holds back in the minimum cut


def by_search(targets: Targets, clock: Clock, units: Units, budget: int) -> list[Finding]:
    """Each number of failures gets a first bound before any is searched to its end."""
    engine = targets.query.planner.rerouting
    searches: list[_Search] = []
    for spent in range(budget + 1):
        searches.append(_Search(targets, units, engine, clock, spent))
        searches[-1].start_from(searches[max(spent - 1, 0)])
        searches[-1].step()
    for fewer, search in zip([searches[0], *searches], searches, strict=False):
        search.start_from(fewer)
        while search.open and clock.left() > 0:
            search.step()
    return [search.finding() for search in searches]


class _Search:
    """For one number of failures. The branch with the least bound is taken first."""

    def __init__(
        self, targets: Targets, units: Units, engine: Engine, clock: Clock, budget: int
    ) -> None:
        self._skeleton, self._limits, self._room = (
            targets.query.skeleton,
            targets.limits,
            units.room,
        )
        self._engine, self._clock, self._budget = engine, clock, budget
        self._rounded, self._owners = units.scale.rounded, targets.limits.owners
        self._sizes = np.diff(targets.limits.start)
        self._head = opposite(engine.graph.tail)
        self.chosen: tuple[int, ...] = ()
        self.value = INF
        self._closed = INF  # the least bound of a branch that was too near the value to search
        self.open = [_Branch(0, 0.0, (), ())]

    def start_from(self, fewer: "_Search") -> None:
        if fewer.value <= self.value:
            self.chosen, self.value = fewer.chosen, fewer.value

    def finding(self) -> Finding:
        bound = min(self.value, self._closed, *(branch.bound for branch in self.open[:1]))
        return Finding(self.chosen, self.value, bound)

    def step(self) -> None:
        branch = heapq.heappop(self.open)
        if self._closes(branch.bound):
            return
        probes = self._climb(branch)
        best = max(probes, key=lambda probe: probe.bound)
        bound = max(branch.bound, best.bound)
        if self._closes(bound):
            return
        target = _doubtful(probes)
        if target is None:  # the caps were too low to show what carries flow, or time is up
            heapq.heappush(self.open, branch._replace(bound=bound, cap=float(INF)))
            return
        failed, spared = branch.failed, branch.spared
        heapq.heappush(self.open, _Branch(bound, best.cap, (*failed, target), spared))
        heapq.heappush(self.open, _Branch(bound, best.cap, failed, (*spared, target)))

    def _closes(self, bound: int) -> bool:
        inexact = self._rounded or (self.value < INF and self._shift(self._budget) < 0)
        if closes := bound >= self.value - (leeway(self.value) if inexact else 0):
            self._closed = min(self._closed, bound)
        return closes

    def _shift(self, left: int) -> int:
        """Bits by which to scale up, so that a flow which saturates closes its branch."""
        most = self.value * (left * int(self._sizes.max(initial=1)) + 1)
        return min(61 - most.bit_length(), _FINER) if left else 0

    def _climb(self, branch: _Branch) -> list[_Probe]:
        """Probes towards the peak, until it is known to close the branch or to fall well short."""
        probes: list[_Probe] = []
        below = above = None
        cap = branch.cap or self.value / (self._budget + 1)
        while True:
            probes.append(probe := self._probe(branch, cap))
            if self._closes(probe.bound) or not probe.slope or len(probes) == _MOST_PROBES:
                return probes
            below, above = (probe, above) if probe.slope > 0 else (below, probe)
            if below is None:
                cap = probe.cap / _STRIDE if len(probes) < 3 else 0
            elif above is None:
                cap = probe.cap * _STRIDE if len(probes) < 3 else INF
            else:
                rise = above.height - below.height - above.slope * (above.cap - below.cap)
                cap = below.cap + rise / (below.slope - above.slope)
                peak = below.height + below.slope * (cap - below.cap)
                unsure = peak - max(below.height, above.height)
                if unsure <= max((self.value - peak) / 4, peak * 1e-15):
                    return probes
            if any(cap == probe.cap for probe in probes) or self._clock.left() <= 0:
                return probes

    def _probe(self, branch: _Branch, cap: float) -> _Probe:
        skeleton, graph, members = self._skeleton, self._engine.graph, self._limits.members
        left, ceiling = self._budget - len(branch.failed), self.value
        shift = self._shift(left)
        # No limit matters beyond the best value so far, which scaling must not round down.
        top = -_shifted(-ceiling, shift)
        room = np.where(self._room < ceiling, _shifted(self._room, shift), top)
        room[self._limits.take(np.array(branch.failed, int)).members] = 0
        free = np.full(len(self._limits), left > 0)
        free[[*branch.failed, *branch.spared]] = False
        # A group's cap is shared evenly between its edges.
        shares = np.zeros(len(room), np.int64)
        np.maximum.at(shares, members, (self._sizes * free)[self._owners])
        whole = min(int(cap * 2.0**shift), top * int(shares.max(initial=1)))
        each = whole // np.maximum(shares, 1)
        held = (shares > 0) & (room > each)
        room = np.where(held, each, room)

        own, ends = skeleton.terminals(room).after(graph, None)
        capacity = skeleton.gather(room)
        solution = self._engine.solve(capacity, ends)
        if solution.flow is None or own + solution.value >= INF:
            return _Probe(cap, INF, 0, ceiling, np.zeros(len(free), np.int64), members[:0])
        excess = np.subtract(*ends.by_vertex(graph.n)) + surplus(graph, solution.flow)
        side = reached(graph, capacity > by_dart(solution.flow), np.flatnonzero(excess > 0))
        cut = self._crossing(side)
        self._suggest(cut, branch.failed)

        loads = np.zeros(len(free), np.int64)
        np.add.at(loads, self._owners, np.abs(skeleton.share(solution.flow, room))[members])
        loads *= free
        value = own + solution.value
        bound = value - sum(np.sort(loads)[::-1][:left].tolist())
        return _Probe(
            cap=whole / 2.0**shift,
            height=(value - left * whole) / 2.0**shift,
            slope=round(float((1 / shares[cut & held]).sum()) - left, 9),
            bound=ceiling if bound >= top else max(-_shifted(-bound, -shift), 0),
            loads=loads,
            capped=self._owners[(cut & held)[members] & free[self._owners]],
        )

    def _crossing(self, side: Array) -> Array:
        """By limit: whether a cut with this source side pays for it."""
        skeleton = self._skeleton
        darts = np.append(side[skeleton.graph.tail] > side[self._head], False)
        cut = darts[skeleton.forward] | darts[skeleton.backward]
        if skeleton.supplied:
            ends = np.append(~side[skeleton.ends.sources], side[skeleton.ends.sinks])
            cut[len(cut) - len(ends) :] = ends
        return cut

    def _suggest(self, cut: Array, failed: tuple[int, ...]) -> None:
        """Fail the targets that take most from a cut, and keep them if that beats the best."""
        rest, chosen = np.where(cut, self._room, 0), list(failed)
        rest[self._limits.take(np.array(failed, int)).members] = 0
        pairs = np.flatnonzero(rest[self._limits.members])
        owners, limits = self._owners[pairs], self._limits.members[pairs]
        candidates, numbers = np.unique(owners, return_inverse=True)
        while len(chosen) < self._budget and rest[limits].any():
            chosen.append(int(candidates[np.bincount(numbers, rest[limits]).argmax()]))
            rest[self._limits[chosen[-1]]] = 0
        value = (int((rest >> 31).sum()) << 31) + int((rest & (2**31 - 1)).sum())  # never wraps
        if value < self.value:
            self.chosen, self.value = tuple(chosen), value


def _doubtful(probes: list[_Probe]) -> int | None:
    """A target to branch on: one that fails just below the peak but not above it, if there is."""
    best = max(probes, key=lambda probe: probe.bound)
    below = max((p for p in probes if p.slope > 0), key=lambda p: p.cap, default=best)
    above = min((p for p in probes if p.slope <= 0), key=lambda p: p.cap, default=best)
    for candidates in (np.setdiff1d(below.capped, above.capped), above.capped):
        if len(candidates):
            return int(candidates[above.loads[candidates].argmax()])
    loads = max((probe.loads for probe in [best, *probes]), key=np.any)
    return int(loads.argmax()) if loads.any() else None


def _shifted(units: Any, bits: int) -> Any:
    return units << bits if bits >= 0 else units >> -bits
