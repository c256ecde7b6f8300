"""Lower bounds: find a flow that meets them, so that an ordinary maximum flow can do the rest."""

from dataclasses import dataclass

import numpy as np

from flowtype._engines.darts import by_dart, residual, surplus
from flowtype._engines.matrix import Hubs, MatrixEngine
from flowtype._engines.protocol import Engine, Terminals
from flowtype._engines.search import reached, reaching, without_cycles
from flowtype._model.errors import InfeasibleError, LimitError
from flowtype._model.numbers import INF, Scale
from flowtype._model.spelling import spell
from flowtype._model.wording import listed
from flowtype._solve.planner import Planner
from reassemble.internal import Array

MOST_FORCED = INF // 4  # leaves room to tell a saturated capacity from a real one


@dataclass(frozen=True, eq=False)
class Start:
    """A flow that meets the lower bounds, in units."""

    lower: Array  # by limit
    flow: Array  # by edge of the graph: the net flow on top of the bounds
    value: int


def meet_bounds(
    planner: Planner, engine: Engine, ends: Terminals, lower: Array, slack: Array, scale: Scale
) -> Start:
    """`slack` is by dart: the capacity above the bounds. No source may take in more than it sends,
    and no sink the reverse."""
    graph, skeleton = planner.graph, planner.skeleton
    both = skeleton.gather(lower)
    forced = both[0::2] - both[1::2]
    if isinstance(engine, MatrixEngine | Hubs):
        # In the dual, a lower bound is a negative length the other way.
        whole = engine.feasible_flow(residual(slack, -forced), ends, int(lower.sum()))
        if whole is None:  # only a flow method can tell which cut is to blame
            _balance(planner, planner.general, ends, lower, slack, forced, scale)
            raise LimitError(
                "the lower bounds are too large for matrix typings; "
                "state them in a larger unit, or use another method"
            )
        flow = whole - forced
    else:
        flow = _balance(planner, engine, ends, lower, slack, forced, scale)
    flow = without_cycles(graph, flow)
    return Start(lower, flow, int(surplus(graph, flow + forced)[ends.sinks].sum()))


def _balance(
    planner: Planner,
    engine: Engine,
    ends: Terminals,
    lower: Array,
    slack: Array,
    forced: Array,
    scale: Scale,
) -> Array:
    """Drain each vertex's excess towards the sinks, then feed each shortfall from the sources."""
    graph = planner.graph
    flow = np.zeros(graph.m, np.int64)
    for sign, free in ((1, ends.sinks), (-1, ends.sources)):
        owed = sign * surplus(graph, flow + forced)
        owed[free] = -INF
        owing, helping = (np.flatnonzero(side).astype(np.int32) for side in (owed > 0, owed < 0))
        if not len(owing):
            continue
        between = Terminals(owing, helping, owed[owing], -owed[helping])
        if sign < 0:
            between = Terminals(helping, owing, between.demand, between.supply)
        spare = residual(slack, flow)
        flow += engine.flow(spare, between, engine.value(spare, between))
        left = sign * surplus(graph, flow + forced)[owing]
        if left.any():
            search = reached if sign > 0 else reaching
            inside = search(graph, slack > by_dart(flow), owing[left > 0])
            raise _blame(planner, inside, sign, int(left.sum()), lower, scale)
    return flow


def _blame(
    planner: Planner, inside: Array, sign: int, short: int, lower: Array, scale: Scale
) -> InfeasibleError:
    """More must enter the set than can leave it or, if `sign` is negative, the reverse."""
    network, skeleton = planner.network, planner.skeleton
    side, m = inside.astype(np.int8), network.n_edges
    entering = side[network.heads] - side[skeleton.exit[network.tails]]
    back = side[network.tails] != side[skeleton.exit[network.heads]]
    proper = network.tails != network.heads
    cut = np.flatnonzero(((entering != 0) | (back & network.two_way)) & proper).tolist()
    forced = int(lower[:m][(entering == sign) & proper].sum())
    vertices = np.flatnonzero(inside[: network.n_vertices] | inside[skeleton.exit]).tolist()
    limited = [v for v in vertices if inside[v] != inside[skeleton.exit[v]]]
    border = [*map(network.describe_edge, cut[:100]), *map(network.describe_vertex, limited)]
    must, can = ("enter", "leave")[::sign]
    return InfeasibleError(
        f"no flow meets the lower bounds: at least {spell(scale.number(forced))} must {must} "
        f"{{{listed([network.describe_vertex(v) for v in vertices])}}}, but at most "
        f"{spell(scale.number(forced - short))} can {can}. Lower a bound or raise a capacity "
        f"on the cut: {listed(border)}",
        [network.names[v] for v in vertices],
        cut,
    )
