"""Making up for forced flow, with two maximum flows."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flowtype._engines.darts import surplus
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph


class Imbalance(NamedTuple):
    """Vertices that cannot pass on what is forced into them or, if `sign` is -1, the reverse."""

    vertices: Array
    sign: int
    amount: int


def balance(
    graph: Graph, forced: Array, ends: Terminals, more: Callable[[Array, Terminals], Array]
) -> tuple[Array, Imbalance | None]:
    """Drain each vertex's excess towards the sinks, then feed each shortfall from the sources.

    `more(flow, between)` is a maximum flow between those terminals, on what `flow` leaves. Returns
    the flow on top of the forced one, which is complete unless something is stuck.
    """
    supply, demand = ends.by_vertex(graph.n)
    flow = np.zeros_like(forced)
    for sign, own in ((1, demand), (-1, supply)):
        owed = sign * surplus(graph, flow + forced) - own
        if owed.dtype != object:
            owed = np.maximum(owed, -INF)
        owing, helping = (np.flatnonzero(side).astype(np.int32) for side in (owed > 0, owed < 0))
        if len(owing) and len(helping):
            between = Terminals(owing, helping, owed[owing], -owed[helping])
            if sign < 0:
                between = Terminals(helping, owing, between.demand, between.supply)
            flow = flow + more(flow, between)
        left = sign * surplus(graph, flow + forced)[owing] - own[owing]
        if left.any():
            return flow, Imbalance(owing[left > 0], sign, int(left.sum()))
    return flow, None
