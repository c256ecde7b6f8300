"""One question put to a plan: from the user's terminals and amounts to an answer in units."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from flowtype._engines.darts import by_dart, residual
from flowtype._engines.protocol import Terminals
from flowtype._engines.search import SEED, UNREACHED, arrivals, reached, without_cycles
from flowtype._model.errors import UnboundedError
from flowtype._model.numbers import INF, Scale, fit_scale
from flowtype._model.terminals import find_terminals
from flowtype._solve.bounds import MOST_FORCED, Start, meet_bounds
from flowtype._solve.planner import Planner, Use
from reassemble.internal import Array

_PATH_SHOWN = 12


class Query:
    """A plan's engine, with its terminals."""

    def __init__(self, planner: Planner, source: Any, sink: Any, use: Use = "solve") -> None:
        self.planner, self.network, self.skeleton = planner, planner.network, planner.skeleton
        self.sources, self.sinks = find_terminals(self.network, source, sink)
        self.ends = Terminals.of(self.sources, self.skeleton.exit[self.sinks])
        self.engine = planner.engine_for(self.ends, use)

    def solve(self, capacities: Array, round_integers: bool = False) -> "Answer":
        """The maximum flow for these amounts, by edge, which the answer keeps."""
        return self.solve_between(self.network.lower, capacities, round_integers)

    def solve_between(
        self, lower: Array | None, capacities: Array, round_integers: bool = False
    ) -> "Answer":
        amounts = self.skeleton.limits(self.network, capacities)
        answers: list[Answer] = []

        def attempt(scale: Scale) -> int:
            answers.clear()
            if (answer := self._at_scale(amounts, lower, scale)) is None:
                self._require_bounded(amounts)
                return INF
            answers.append(answer)
            return answer.value

        fit_scale(amounts, attempt, () if lower is None else [lower], round_integers)
        return answers[0]

    def _at_scale(self, amounts: Array, lower: Array | None, scale: Scale) -> "Answer | None":
        """None if the numbers outgrow the scale."""
        slack = scale.units(amounts, up=lower is not None)
        if lower is None:
            capacity = self.skeleton.gather(slack)
            value = self.engine.value(capacity, self.ends)
            return (
                Answer(self, amounts, scale, slack, capacity, None, value) if value < INF else None
            )
        least = np.pad(scale.floors(lower), (0, len(amounts) - len(lower)))
        if least.sum(dtype=float) > MOST_FORCED:
            return None
        slack = np.where(slack < INF, slack - least, INF)
        capacity = self.skeleton.gather(slack)
        start = meet_bounds(self.planner, self.engine, self.ends, least, capacity, scale)
        capacity = residual(capacity, start.flow)
        value = start.value + self.engine.value(capacity, self.ends)
        answer = Answer(self, amounts, scale, slack, capacity, start, value)
        return answer if value < answer.ceiling else None

    def _require_bounded(self, amounts: Array) -> None:
        graph, network = self.skeleton.graph, self.network
        arrival = arrivals(graph, self.skeleton.unlimited(amounts), self.ends.sources)
        path = [v for v in self.ends.sinks.tolist() if arrival[v] != UNREACHED][:1]
        if not path:
            return
        while arrival[path[-1]] != SEED:
            path.append(int(graph.tail[arrival[path[-1]]]))
        path.reverse()
        words = [network.describe_vertex(v) for v in path]
        if len(words) > _PATH_SHOWN:
            words[_PATH_SHOWN // 2 : -_PATH_SHOWN // 2] = ["..."]
        raise UnboundedError(
            f"the flow is unbounded: nothing limits the path {' -> '.join(words)}; "
            "give one of its edges a capacity",
            [network.names[v] for v in path],
        )


@dataclass(frozen=True, eq=False)
class Answer:
    """A solved query. All but `amounts` is in units."""

    query: Query
    amounts: Array  # by limit
    scale: Scale
    slack: Array  # by limit: its capacity above its lower bound
    capacity: Array  # by dart: what the start leaves for the engine
    start: Start | None
    value: int

    @property
    def base(self) -> int:
        """The part of the value that the start carries."""
        return 0 if self.start is None else self.start.value

    @property
    def ceiling(self) -> int:
        """Values from here up may rest on a saturated capacity."""
        return INF if self.start is None else INF - 2 * MOST_FORCED

    @cached_property
    def added(self) -> Array:
        """By edge of the graph: the engine's flow, on top of the start."""
        query = self.query
        flow = query.engine.flow(self.capacity, query.ends, self.value - self.base)
        return without_cycles(query.skeleton.graph, flow)

    @cached_property
    def flow(self) -> Array:
        """By limit."""
        skeleton = self.query.skeleton
        if self.start is None:
            return skeleton.share(self.added, self.slack)
        above = without_cycles(skeleton.graph, self.start.flow + self.added)
        return skeleton.share(above, self.slack) + self.start.lower

    @cached_property
    def spare(self) -> Array:
        """By dart: whether it could carry more."""
        return self.capacity > by_dart(self.added)

    @cached_property
    def source_side(self) -> Array:
        """By vertex of the graph: whether more flow could reach it."""
        return reached(self.query.skeleton.graph, self.spare, self.query.ends.sources)
