"""A solved problem, in units. Its flow and its cut are worked out on first use."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from flowtype._engines.cycles import without_cycles
from flowtype._engines.darts import compared
from flowtype._engines.protocol import Engine, Solution, Solved
from flowtype._engines.search import reached, reaching
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.scale import Scale
from flowtype._solve.auxiliary import AuxiliaryNetwork
from flowtype._solve.bounds import FeasibleFlow, ScaledProblem, meet_bounds
from reassemble.internal import Array


@dataclass(eq=False)
class Answer:
    """The whole flow has three parts: the forced one, the start, and the engine's solution."""

    auxiliary: AuxiliaryNetwork
    engine: Engine
    amounts: Array  # by limit, in the user's numbers
    units: ScaledProblem
    start: FeasibleFlow
    solution: Solution

    # Whether units are Python integers, which engines cannot take. See `precise`.
    is_precise = False
    region = 0  # the number of vertices that were solved, if not all. See `regions`.

    @classmethod
    def of(
        cls, auxiliary: AuxiliaryNetwork, engine: Engine, amounts: Array, units: ScaledProblem
    ) -> "Answer":
        """The engine's maximum flow, for a problem whose lower bounds can be met."""
        start = meet_bounds(engine, units)
        assert start is not None
        solution = engine.solve(start.capacity, start.ends)
        return cls(auxiliary, engine, amounts, units, start, solution)

    @property
    def scale(self) -> Scale:
        return self.units.scale

    @property
    def value(self) -> int:
        return self.start.value + self.solution.value

    @property
    def exact_value(self) -> Fraction:
        return self.value * self.scale.unit

    def with_engine(self, engine: Engine) -> "Answer":
        """The same flow, for another engine to change."""
        if self.is_precise:
            return self
        return replace(self, engine=engine, solution=Solution(self.solution.value, self.added))

    @cached_property
    def added(self) -> Array:
        """By edge of the graph: the engine's flow."""
        if self.solution.flow is not None:
            return self.solution.flow
        flow = self.engine.flow(self.start.capacity, self.start.ends, self.solution.value)
        return without_cycles(self.auxiliary.graph, flow)

    @property
    def solved(self) -> Solved:
        """The engine's part of the problem, with its flow."""
        return Solved(self.start.capacity, self.start.ends, self.solution.value, self.added)

    @cached_property
    def flow(self) -> Array:
        """By limit, but for supplies and demands."""
        auxiliary, units = self.auxiliary, self.units
        if self.start.flow is None:
            return auxiliary.share(self.added, units.room)
        above = without_cycles(auxiliary.graph, self.start.flow + self.added)
        return auxiliary.share(above, units.room) + units.least

    @cached_property
    def net_flow(self) -> Array:
        """By edge of the graph: the whole flow, which may have cycles."""
        if self.start.flow is None:
            return self.added
        return self.added + self.start.flow + self.units.forced

    @cached_property
    def spare(self) -> Array:
        """By dart: whether it could carry more."""
        return compared(self.start.capacity, self.added, strictly=True)

    @cached_property
    def left(self) -> Terminals:
        """The sources that could give more, and the sinks that would take more."""
        ends = self.start.ends
        return ends if ends.named else ends.after(self.auxiliary.graph, self.added)[1]

    @cached_property
    def source_side(self) -> Array:
        """By vertex of the graph: whether more flow could reach it."""
        if self.solution.source_side is not None:
            return self.solution.source_side()
        return reached(self.auxiliary.graph, self.spare, self.left.sources)

    @cached_property
    def sink_side(self) -> Array:
        """By vertex of the graph: whether more flow could go from it to a sink."""
        return reaching(self.auxiliary.graph, self.spare, self.left.sinks)
