"""Doulliez and Jamoulle's decomposition of all outcomes into states, depth first.

A *state* has some elements down, some up and the rest undecided. Let a flow meet the demand by the
undecided elements e1, e2, ... With all of those up the demand is met. What is left splits into the
states "e1 down", "e1 up and e2 down", and so on. If no flow meets it, the state falls short, unless
a failure lifts a lower bound: the holders of those then take the place of e1, e2, ...

A state's *chance* is that of its failures alone, and its *mass* also counts those that are up. A
walk enters the states whose chance reaches its floor, and leaves the others *open*.
"""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.flowtype._questions.availability.circulation import Circulation
from cython.cimports.libc.math import frexp
from cython.cimports.reassemble.internal import Int, Ints, Long, Longs, LongsIn

from flowtype._model.ragged import RaggedArray
from reassemble.internal import Array

FIRST_FLOOR = 2.0  # above every chance, so that only the intact state is entered
DEEPEST = cython.declare(Int, 400)  # failures in a state, which keeps the stack small
OCTAVES = cython.declare(Int, 1080)  # of floats below 1
MOST_NOTED = cython.declare(Long, 1_000_000)  # failures, over all the causes
# What is open after a part of a walk is a difference, so it is given this much of the larger term.
ROUNDING = cython.declare(cython.double, 1e-7)


@cython.final
@cython.cclass
class Walk:
    """One walk. It may go on from an `earlier` one, and stop once within the `tolerance`.

    Attributes:
        lacking, open: the mass that is proved to fall short, and the mass that is not yet known.
        is_whole: whether it entered every state above its floor.
        causes: if they are wanted, the failures of each state that falls short.
    """

    flow: Circulation
    floor = cython.declare(cython.double, visibility="readonly")
    lacking = cython.declare(cython.double, visibility="readonly")
    open = cython.declare(cython.double, visibility="readonly")
    is_whole = cython.declare(cython.bint, visibility="readonly")
    causes = cython.declare(object, visibility="readonly")
    tolerance: cython.double
    earlier_floor: cython.double
    earlier_open: cython.double
    closed: cython.double  # the mass that the earlier walk left open, and this one has settled
    entered: Long
    noted: Long
    by_octave: Longs  # how many open states have such a chance
    down: Ints
    depth: Int
    deepest: Int
    lists: Ints  # the elements e1, e2, ... of each state on the way down
    top: Long
    listed: Longs  # by element: the last state that has it in its list
    # For `sample`: places in the open mass, what is drawn for each, and the scenarios so far.
    points: cython.double[::1]
    drawn_start: LongsIn
    drawn: LongsIn
    scenario_start: Longs
    scenarios: Longs
    sampled: Long

    def __init__(
        self,
        flow: Circulation,
        floor: float,
        earlier: Any = None,
        tolerance: float = -1,
        wants_causes: bool = False,
    ) -> None:
        self.flow, self.floor, self.tolerance = flow, floor, tolerance
        self.causes = [] if wants_causes else None
        self.earlier_floor = math.inf if earlier is None else earlier.floor
        self.lacking, self.earlier_open = (
            (0, 1) if earlier is None else (earlier.lacking, earlier.open)
        )
        self.by_octave, self.down = np.zeros(OCTAVES, np.int64), np.empty(DEEPEST + 1, np.int32)
        self.lists, self.points = np.empty(1024, np.int32), np.empty(0)
        self.listed = np.zeros(flow.rate.shape[0], np.int64)

    def run(self) -> None:
        self.visit(1, 1, 0, 0, -1)
        self.is_whole = not self.flow.is_stopped
        if not self.is_whole:
            self.open = min(self.earlier_open * (1 + ROUNDING) - self.closed, self.earlier_open)

    def next_floor(self) -> float:
        """One that at least doubles the work; 0 if no open state can be entered."""
        counts = np.array(self.by_octave)
        counts[: max(1 - math.frexp(self.floor)[1] + 1, 0)] = 0
        if not counts.any():
            return 0
        last = np.flatnonzero(counts).max()
        octave = min(np.searchsorted(np.cumsum(counts), self.entered), last)
        return max(math.ldexp(1, -int(octave)), 5e-324)

    def sample(self, shares: Array, drawn: RaggedArray) -> RaggedArray | None:
        """Scenarios from the open states, by this walk again; None if the time ran out.

        Each sorted share of the open mass picks a state, whose undecided elements are as drawn.
        """
        again: Walk = Walk(self.flow, self.floor)
        again.points = np.minimum(shares * self.open, np.nextafter(self.open, 0))
        again.drawn_start, again.drawn = drawn.start, drawn.members
        start = np.zeros(len(shares) + 1, np.int64)
        members = np.empty(len(drawn.members) + len(shares) * (self.deepest + 1), np.int64)
        again.scenario_start, again.scenarios = start, members
        again.run()
        return RaggedArray(start, members[: start[len(shares)]]) if again.is_whole else None

    @cython.cfunc
    def visit(
        self, mass: cython.double, chance: cython.double, first: Long, last: Long, notes: Long
    ) -> cython.void:
        """The parent's flow used `lists[first:last]`, and has changed since its `notes`."""
        flow: Circulation = self.flow
        is_met: cython.bint = flow.balance(notes)
        if flow.is_stopped:
            return
        start: Long = self.top
        self.entered += 1
        self.deepest = max(self.deepest, self.depth)
        self.list_elements(is_met, first, last, notes)
        end: Long = self.top
        rest: cython.double = mass
        i: Long
        for i in range(start, end):
            rest *= 1 - flow.rate[self.lists[i]]
        is_new: cython.bint = (chance if self.depth else FIRST_FLOOR) < self.earlier_floor
        self.settle(rest if is_new else 0, is_met)
        flow.spend(end - start + 10)
        for i in range(start, end):
            element: Int = self.lists[i]
            rate: cython.double = flow.rate[element]
            if flow.is_stopped or (mass == 0 and self.causes is None):
                break
            if chance * rate >= self.floor and self.depth < DEEPEST:
                notes = flow.notes
                flow.fail(element)
                self.down[self.depth] = element
                self.depth += 1
                self.visit(mass * rate, chance * rate, i + 1, end, notes)
                self.depth -= 1
                flow.restore(element, notes)
            else:
                self.leave_open(mass * rate, chance * rate, element)
            flow.is_decided[element] = True
            mass *= 1 - rate
        for i in range(start, end):
            flow.is_decided[self.lists[i]] = False
        self.top = start

    @cython.cfunc
    def list_elements(
        self, is_met: cython.bint, first: Long, last: Long, notes: Long
    ) -> cython.void:
        flow: Circulation = self.flow
        i: Long
        if notes < 0 or flow.is_bounded:
            for i in range(flow.flow.shape[0]):
                if not flow.outages[i] and (is_met or flow.least[i] > 0):
                    self.list_holders(i)
        elif is_met:
            for i in range(first, last):
                self.list_if_used(self.lists[i])
            for i in range(notes, flow.notes, 2):
                self.list_holders(flow.journal[i])

    @cython.cfunc
    def list_holders(self, arc: Int) -> cython.void:
        i: Int
        for i in range(self.flow.holder_start[arc], self.flow.holder_start[arc + 1]):
            self.list_if_used(self.flow.holder[i])

    @cython.cfunc
    @cython.inline
    def list_if_used(self, element: Int) -> cython.void:
        is_new: cython.bint = self.listed[element] != self.entered
        if is_new and self.flow.uses[element] and not self.flow.is_decided[element]:
            if self.top == self.lists.shape[0]:
                self.lists = np.tile(self.lists, 2)
            self.lists[self.top], self.listed[element] = element, self.entered
            self.top += 1

    @cython.cfunc
    def settle(self, mass: cython.double, is_met: cython.bint) -> cython.void:
        self.closed += mass
        if not is_met:
            self.lacking += mass
        if self.earlier_open * (1 + ROUNDING) - self.closed <= self.tolerance * self.lacking:
            self.flow.is_stopped = True
        if not is_met and self.causes is not None:
            self.causes.append(frozenset(np.asarray(self.down)[: self.depth].tolist()))
            self.noted += self.depth + 2
            self.flow.is_stopped |= self.noted > MOST_NOTED

    @cython.cfunc
    @cython.inline
    def leave_open(self, mass: cython.double, chance: cython.double, element: Int) -> cython.void:
        exponent = cython.declare(cython.int)
        frexp(chance, cython.address(exponent))
        self.by_octave[1 - exponent] += chance > 0
        self.open += mass
        while self.sampled < self.points.shape[0] and self.points[self.sampled] < self.open:
            self.add_scenario(element)

    @cython.cfunc
    def add_scenario(self, element: Int) -> cython.void:
        at: Long = self.scenario_start[self.sampled]
        i: Long
        self.down[self.depth] = element
        for i in range(self.depth + 1):
            self.scenarios[at] = self.down[i]
            at += 1
        for i in range(self.drawn_start[self.sampled], self.drawn_start[self.sampled + 1]):
            if not self.flow.is_decided[self.drawn[i]] and self.drawn[i] != element:
                self.scenarios[at] = self.drawn[i]
                at += 1
        self.sampled += 1
        self.scenario_start[self.sampled] = at
