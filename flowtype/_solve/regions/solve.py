"""The maximum flow between two vertices, from a region round a way between them.

The cut is usually beside one of the two, and the flow fits a corridor:

        .-----.                           .-----.
       (   s---+-------------------------+---t   )
        '-----'   a few vertices across   '-----'

A region's maximum flow is a flow of the whole network. If a search of the whole finds no way for
more, it is the maximum. Otherwise the region is widened round that way, and solved again.
"""

from functools import cached_property
from itertools import permutations

import numpy as np

from flowtype._engines.protocol import Job, Solution
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import INF
from flowtype._model.numbers.scale import Scale
from flowtype._solve.answer import Answer
from flowtype._solve.auxiliary import AuxiliaryNetwork
from flowtype._solve.bounds import FeasibleFlow, ScaledProblem, in_units
from flowtype._solve.planner import Planner
from flowtype._solve.regions.survey import Survey
from reassemble.internal import Array

FEWEST_EDGES = 8000  # a smaller network is solved whole in the time of a few rounds

# A corridor is this many vertices across, and this many more for each typical edge's worth of flow
# that the terminals could pass. That is generous, as its weakest place decides.
_ACROSS, _ACROSS_EACH, _MOST_ACROSS = 4, 2.4, 20
_AT_TERMINAL = 100  # vertices, for the flow to spread out in
_GROWTH = 1.0  # the share that a round adds, so that all rounds together cost twice the last
_LARGEST_SHARE = 0.4  # of the vertices, in all rounds together
_WIDE_FLOW = 64  # typical edges' worth: terminals that could pass more feed a whole side


class RegionAnswer(Answer):
    """The whole network's graph is made only if a question about the flow needs it."""

    def __init__(
        self,
        auxiliary: AuxiliaryNetwork,
        amounts: Array,
        scale: Scale,
        inner: Answer,
        flow: Array,
        side: Array,
    ) -> None:
        own = {"auxiliary": auxiliary, "amounts": amounts, "engine": inner.engine}
        vars(self).update(own, flow=flow, source_side=side, region=inner.auxiliary.graph.n)
        self._scale, self._value = scale, inner.value

    @property
    def scale(self) -> Scale:
        return self._scale

    @property
    def value(self) -> int:
        return self._value

    @cached_property
    def units(self) -> ScaledProblem:  # type: ignore[override]
        units = in_units(self.auxiliary, self.amounts, None, self._scale)
        assert units is not None
        return units

    @cached_property
    def start(self) -> FeasibleFlow:  # type: ignore[override]
        return FeasibleFlow(None, 0, self.units.capacity, self.units.ends)

    @cached_property
    def solution(self) -> Solution:  # type: ignore[override]
        along = np.zeros(2 * self.auxiliary.graph.m + 1, np.int64)  # the last is for the dart -1
        used = np.flatnonzero(self.flow)
        darts = np.where(
            self.flow[used] > 0, self.auxiliary.forward[used], self.auxiliary.backward[used]
        )
        np.add.at(along, darts, np.abs(self.flow[used]))
        return Solution(self._value, along[0:-1:2] - along[1::2])


def suits_regions(planner: Planner, auxiliary: AuxiliaryNetwork) -> bool:
    network = planner.network
    plain = network.lower is None and network.node_capacities is None and auxiliary.ends.is_pair
    automatic = planner.method == "auto" and planner.reassembling is None
    return plain and automatic and network.n_edges >= FEWEST_EDGES


def solve_region(
    planner: Planner, auxiliary: AuxiliaryNetwork, amounts: Array, scale: Scale
) -> RegionAnswer | None:
    """The answer from a region; None if it would be large, or the numbers outgrow the scale."""
    network, ends = planner.network, np.array(auxiliary.ends.pair(), np.int32)
    room, flow = scale.units(amounts), np.zeros(network.n_edges, np.int64)
    breadth = _breadth(network, room, ends)
    if breadth > _WIDE_FLOW:
        return None
    survey = Survey(network, planner.incidences, room, flow, ends)
    budget = int(_LARGEST_SHARE * network.n_vertices)
    across = min(_ACROSS + _ACROSS_EACH * breadth, _MOST_ACROSS)
    if (way := survey.way(ends[:1], ends[1:], int(budget / across / 2))) is None:
        return None
    survey.widen(way, int(across * len(way)))
    for terminal in (ends[:1], ends[1:]):
        survey.widen(terminal, _AT_TERMINAL)
    while True:
        vertices, edges, number = survey.region()
        if (budget := budget - len(vertices)) < 0:
            return None
        inner = _solve_part(planner, room, vertices, edges, number, ends)
        if inner.value == INF:
            return None
        flow.put(edges, inner.flow)
        way = survey.way(
            vertices[inner.source_side], vertices[inner.sink_side], 2 * len(number) + 1
        )
        assert way is not None
        if not len(way):
            return RegionAnswer(auxiliary, amounts, scale, inner, flow, survey.source_side())
        # The way may go far round, or the whole corridor be too narrow.
        more = int(_GROWTH * len(vertices)) // 2
        survey.widen(survey.outside(way), more)
        survey.widen(vertices, more)


def _breadth(network: Network, room: Array, ends: Array) -> float:
    """In typical edges: the most that could both leave the source and enter the sink."""
    sample = room[:: len(room) // 256 | 1]
    sample = np.sort(sample[sample > 0])
    typical, most = sample.item(len(sample) // 2) if len(sample) else 1, []
    for v, (near, far) in zip(ends, permutations([network.tails, network.heads]), strict=True):
        edges, back = (near == v).nonzero()[0], (far == v).nonzero()[0]
        most.append(sum(room[edges].tolist()) + sum(room[back[network.two_way[back]]].tolist()))
    return min(most) / typical


def _solve_part(
    whole: Planner, room: Array, vertices: Array, edges: Array, number: Array, ends: Array
) -> Answer:
    """By matrix typings, unless this shows that the network is not planar."""
    network = whole.network
    positions = None if whole.has_crossing else network.positions
    part = Network.from_arrays(
        number.take(network.tails.take(edges)) - 1,
        number.take(network.heads.take(edges)) - 1,
        room.take(edges),
        ~network.two_way.take(edges),
        None if positions is None else positions.take(vertices, axis=0),
        n_vertices=len(vertices),
    )
    planner = Planner(part, "auto", None)
    auxiliary = planner.auxiliary.between(number[ends[:1]] - 1, number[ends[1:]] - 1, False)
    if not whole.has_crossing and planner.planar:
        engine = planner.engine_for(auxiliary.ends, Job())
    else:
        engine, whole.has_crossing = planner.rerouting, True
    units = in_units(auxiliary, part.capacities, None, Scale())
    assert units is not None
    return Answer.of(auxiliary, engine, part.capacities, units)
