"""A problem in units, and a first flow that meets its lower bounds."""

from dataclasses import dataclass

import numpy as np

from flowtype._engines.balance import Imbalance, balance
from flowtype._engines.cycles import without_cycles
from flowtype._engines.darts import by_dart, residual
from flowtype._engines.protocol import Engine
from flowtype._engines.reroute.engine import RerouteEngine
from flowtype._engines.search import reached, reaching
from flowtype._engines.terminals import Terminals
from flowtype._model.errors import InfeasibleError
from flowtype._model.numbers.amounts import INF
from flowtype._model.numbers.formatting import readable
from flowtype._model.numbers.scale import Scale
from flowtype._model.wording import listed
from flowtype._solve.auxiliary import AuxiliaryNetwork
from reassemble.internal import Array

MOST_FORCED = INF // 4  # leaves room to tell a saturated capacity from a real one


@dataclass(eq=False, slots=True)
class ScaledProblem:
    """Each limit is split into the least that it must carry, and the room above that."""

    scale: Scale
    room: Array  # by limit
    least: Array | None  # by limit
    capacity: Array  # by dart: the room
    forced: Array | None  # by edge of the graph: the net flow of the least amounts
    ends: Terminals

    @property
    def ceiling(self) -> int:
        """Values from here up may rest on a saturated capacity."""
        return INF if self.least is None else INF - 2 * MOST_FORCED


@dataclass(eq=False, slots=True)
class FeasibleFlow:
    """A flow that meets the lower bounds, and the ordinary problem that it leaves for an engine."""

    flow: Array | None  # by edge of the graph, on top of the forced one
    value: int  # with what vertices serve from their own supplies
    capacity: Array  # by dart
    ends: Terminals


def in_units(
    auxiliary: AuxiliaryNetwork,
    amounts: Array,
    lower: Array | None,
    scale: Scale,
    outward: bool = False,
) -> ScaledProblem | None:
    """The problem in this scale; None if the lower bounds outgrow it.

    Rounding is inward, so that any flow in units is a flow in the user's numbers. With `outward`
    the reverse holds. Rounding inward may leave a limit with negative room.
    """
    most = scale.units(amounts, up=outward)
    if lower is None:
        return ScaledProblem(
            scale, most, None, auxiliary.gather(most), None, auxiliary.terminals(most)
        )
    least = np.zeros(len(amounts), np.int64)
    least[: len(lower)] = scale.floors(lower) if outward else scale.units(lower, up=True)
    if least.sum(dtype=float) > MOST_FORCED:
        return None
    room, both = np.where(most < INF, most - least, INF), auxiliary.gather(least)
    forced = both[0::2] - both[1::2]
    return ScaledProblem(
        scale, room, least, auxiliary.gather(room), forced, auxiliary.terminals(most)
    )


def meet_bounds(engine: Engine, units: ScaledProblem) -> FeasibleFlow | None:
    """A flow that meets the lower bounds, or None. No source takes in more than it sends."""
    graph, ends = engine.graph, units.ends
    if units.forced is None:
        value, left = (0, ends) if ends.named else ends.after(graph, None)
        return FeasibleFlow(None, value, units.capacity, left)
    if units.room.min() < 0:
        return None
    if (flow := engine.feasible_flow(units.capacity, units.forced, ends)) is None:
        return None
    flow = without_cycles(graph, flow)
    value, left = ends.after(graph, flow + units.forced)
    return FeasibleFlow(flow, value, residual(units.capacity, flow), left)


def diagnosis(auxiliary: AuxiliaryNetwork, units: ScaledProblem) -> InfeasibleError:
    """Why no flow meets the bounds. Typings need not know, so this is found by rerouting."""
    assert units.forced is not None
    engine = RerouteEngine(auxiliary.graph)

    def more(flow: Array, between: Terminals) -> Array:
        return engine.flow(residual(units.capacity, flow), between, INF - 1)

    flow, stuck = balance(auxiliary.graph, units.forced, units.ends, more)
    assert stuck is not None
    return blame(auxiliary, units, flow, stuck)


def blame(
    auxiliary: AuxiliaryNetwork, units: ScaledProblem, flow: Array, stuck: Imbalance
) -> InfeasibleError:
    """The set round the stuck vertices: more must enter it than can leave, or the reverse."""
    assert units.least is not None
    network, sign, scale = auxiliary.network, stuck.sign, units.scale
    search = reached if sign > 0 else reaching
    inside = search(auxiliary.graph, units.capacity > by_dart(flow), stuck.vertices)
    side, m = inside.astype(np.int8), network.n_edges
    entering = side[network.heads] - side[auxiliary.exit[network.tails]]
    back = side[network.tails] != side[auxiliary.exit[network.heads]]
    proper = network.tails != network.heads
    cut = np.flatnonzero(((entering != 0) | (back & network.two_way)) & proper).tolist()
    forced = int(units.least[:m][(entering == sign) & proper].sum())
    vertices = np.flatnonzero(inside[: network.n_vertices] | inside[auxiliary.exit]).tolist()
    limited = [v for v in vertices if inside[v] != inside[auxiliary.exit[v]]]
    border = [*map(network.describe_edge, cut[:100]), *map(network.describe_vertex, limited)]
    least, most = (readable(x * scale.unit, scale.rounded) for x in (forced, forced - stuck.amount))
    must, can = ("enter", "leave")[::sign]
    return InfeasibleError(
        f"no flow meets the lower bounds: at least {least} must {must} "
        f"{{{listed([network.describe_vertex(v) for v in vertices])}}}, but at most "
        f"{most} can {can}. Lower a bound or raise a capacity "
        f"on the cut: {listed(border)}",
        [network.names[v] for v in vertices],
        cut,
    )


def require_open(auxiliary: AuxiliaryNetwork, lower: Array | None) -> None:
    """A lower bound cannot be met on an edge that would take flow through a closed vertex."""
    network = auxiliary.network
    if lower is None or network.through is None:
        return
    closed = np.flatnonzero((lower > 0) & ~auxiliary.ways[0] & (network.tails != network.heads))
    if len(closed):
        edge = int(closed[0])
        ends = [v for v in (network.tails[edge], network.heads[edge]) if not network.through[v]]
        raise InfeasibleError(
            f"no flow meets the lower bound of edge {network.describe_edge(edge)}: it would pass "
            "through a vertex that flow may not pass. Remove the bound, or make that a terminal",
            [network.names[v] for v in ends],
            [edge],
        )
