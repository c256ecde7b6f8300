"""Bounds on what some failures can do, from flows that are large but evenly spread.

Failures cannot take more from a flow than their *loads*: what their targets carry in it. So r of
them leave at least its value less its r largest loads. A *probe* is a maximum flow with a *cap* on
each target's load. Its value less r caps is concave in the cap, so Newton's method finds the peak.
This is the Lagrangian relaxation of the budget. Floats only steer: bounds are sums of whole units.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtype._engines.darts import by_dart, residual, surplus
from flowtype._engines.search import opposite, reached
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from flowtype._questions.worst.targets import Targets
from flowtype._solve.bounds import ScaledProblem
from reassemble.internal import Array

_FINER = 16  # bits: the best cap is seldom a whole number of units


@dataclass(frozen=True, eq=False)
class Probe:
    """`value` and `loads` are in units times 2^shift, and the rest in units."""

    cap: float
    height: float  # the value less the caps
    slope: float  # of a line through (cap, height) that no other height is above
    bound: int
    shift: int
    value: int
    loads: Array  # by target
    cut: Array  # by limit: whether a minimum cut pays for it
    capped: Array  # the targets in that cut that the cap holds back

    def excess(self, over: int) -> int:
        """The least load that must fail, to leave less than this many units."""
        return self.value + _shifted(-over, self.shift) + 1


class Prober:
    """Each probe starts from the flow of the one before."""

    def __init__(self, targets: Targets, units: ScaledProblem, budget: int) -> None:
        self._auxiliary, self._engine = targets.query.auxiliary, targets.query.planner.rerouting
        self._limits, self.owners, self._room = targets.limits, targets.limits.owners, units.room
        self._sizes, self._head = np.diff(targets.limits.start), opposite(self._engine.graph.tail)
        self._most = budget * int(self._sizes.max(initial=1)) + 1  # ceilings that one sum may hold
        self._flow = np.zeros(self._engine.graph.m, np.int64)

    def shift(self, ceiling: int) -> int:
        """Bits by which to scale units up, so that a flow which saturates proves the ceiling."""
        return min(61 - (ceiling * self._most).bit_length(), _FINER)

    def probe(self, cap: float, failed: Array, free: Array, left: int, ceiling: int) -> Probe:
        """Probe without the `failed` limits, if `left` more of the `free` targets may fail.

        No value matters from the ceiling up, so no limit need be larger.
        """
        auxiliary, members, shift = self._auxiliary, self._limits.members, self.shift(ceiling)
        top = -_shifted(-ceiling, shift)
        room = np.where(self._room < ceiling, _shifted(self._room, shift), top)
        room[failed] = 0
        shares = np.zeros(len(room), np.int64)  # a group's cap is shared evenly between its edges
        np.maximum.at(shares, members, (self._sizes * free)[self.owners])
        whole = min(int(cap * 2.0**shift), top * int(shares.max(initial=1)))
        each = whole // np.maximum(shares, 1)
        held = (shares > 0) & (room > each)
        room = np.where(held, each, room)
        value, cut = self._solve(auxiliary.gather(room), auxiliary.terminals(room))
        loads = np.zeros(len(free), np.int64)
        if value < INF:
            np.add.at(loads, self.owners, np.abs(auxiliary.share(self._flow, room))[members])
        else:  # no flow to show, but the caps alone close the branch
            loads[:] = np.where(free, whole, INF)
        bound = value - sum(np.sort(loads[free])[::-1][:left].tolist())
        return Probe(
            cap=whole / 2.0**shift,
            height=(value - left * whole) / 2.0**shift,
            slope=round(float((1 / shares[cut & held]).sum()) - left, 9),
            bound=ceiling if bound >= top else max(-_shifted(-bound, -shift), 0),
            shift=shift,
            value=value,
            loads=loads,
            cut=cut,
            capped=self.owners[(cut & held)[members] & free[self.owners]],
        )

    def _solve(self, capacity: Array, ends: Terminals) -> tuple[int, Array]:
        """The value of a minimum cut, and by limit whether the cut pays for it.

        Cut down to the new capacities, the last flow leaves excesses and deficits. They need not
        all be mended: whatever the flow, no cut is less than the demand less the deficits.
        """
        graph = self._engine.graph
        flow = np.clip(self._flow, -capacity[1::2], capacity[0::2])
        if np.abs(np.bincount(graph.tail, by_dart(flow))).sum() > 2**60:  # sums might overflow
            flow[:] = 0
        supply, demand = ends.by_vertex(graph.n)
        gained = surplus(graph, flow)
        balance = supply - demand + np.where(np.maximum(supply, demand) == INF, 0, gained)
        sources, sinks = (np.flatnonzero(sign * balance > 0).astype(np.int32) for sign in (1, -1))
        spare = residual(capacity, flow)
        more = self._engine.solve(
            spare, Terminals(sources, sinks, balance[sources], -balance[sinks])
        )
        value = exact_total(np.minimum(demand, supply + gained)) + more.value
        if more.flow is None or value >= INF:
            return INF, np.ones(len(self._room), bool)
        self._flow, unsent = flow + more.flow, balance + surplus(graph, more.flow) > 0
        side = reached(graph, spare > by_dart(more.flow), np.flatnonzero(unsent))
        return value, self._crossing(side)

    def _crossing(self, side: Array) -> Array:
        auxiliary = self._auxiliary
        darts = np.append(side[auxiliary.graph.tail] > side[self._head], False)
        cut = darts[auxiliary.forward] | darts[auxiliary.backward]
        if auxiliary.supplied:
            ends = np.append(~side[auxiliary.ends.sources], side[auxiliary.ends.sinks])
            cut[len(cut) - len(ends) :] = ends
        return cut


def exact_total(units: Array) -> int:
    """Summed in two halves, which cannot wrap round."""
    return (int((units >> 31).sum()) << 31) + int((units & (2**31 - 1)).sum())


def _shifted(units: Any, bits: int) -> Any:
    return units << bits if bits >= 0 else units >> -bits
