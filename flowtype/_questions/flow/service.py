"""How well supplies serve demands: who goes short, and whether others could instead."""

import numpy as np

from flowtype._engines.search import SEED, arrivals, opposite, reached
from flowtype._model.numbers.amounts import INF, plain_sum, replaced
from flowtype._solve.answer import Answer
from reassemble.internal import Array


def amounts_served(answer: Answer) -> tuple[Array, Array]:
    """By vertex, in units: what it supplies, and what it is served."""
    auxiliary = answer.auxiliary
    used, served = answer.units.ends.served(auxiliary.graph, answer.net_flow)
    return used[: auxiliary.network.n_vertices], served[auxiliary.exit]


def shortfall(answer: Answer, demands: Array) -> Array:
    """By vertex: the demand that is not served."""
    auxiliary, served = answer.auxiliary, amounts_served(answer)[1]
    wanted = answer.units.ends.by_vertex(auxiliary.graph.n)[1][auxiliary.exit]
    huge = np.flatnonzero(wanted >= min(INF, answer.scale.infinity)).tolist()
    short = answer.scale.array(np.where(wanted >= answer.scale.infinity, 0, wanted - served))
    rest = [plain_sum([demands.item(v), -int(served[v]) * answer.scale.unit]) for v in huge]
    rest = [float(own) if own < 1e308 else own for own in rest]
    return replaced(short, huge, rest) if huge else short


def at_risk(answer: Answer) -> Array:
    """By vertex: whether some maximum flow leaves it short, as it can reach one that is short."""
    auxiliary, ends = answer.auxiliary, answer.units.ends
    return (answer.sink_side & (ends.by_vertex(auxiliary.graph.n)[1] > 0))[auxiliary.exit]


def cut_off(answer: Answer) -> Array:
    """By vertex: whether it has a demand, and no flow at all could serve it.

    Flow could come from a supply that is not used up, or from a vertex that is served now.
    """
    auxiliary = answer.auxiliary
    served = np.flatnonzero(answer.units.ends.served(auxiliary.graph, answer.net_flow)[1] > 0)
    fed = reached(auxiliary.graph, answer.spare, np.union1d(answer.left.sources, served))
    return at_risk(answer) & ~fed[auxiliary.exit]


def shortfall_varies(answer: Answer) -> bool:
    """Whether another maximum flow serves other vertices: one could pass on what it gets."""
    graph, short = answer.auxiliary.graph, answer.left.sinks
    toward = arrivals(graph, opposite(answer.spare), short)
    # Each vertex that can reach a short one is given to the nearest.
    nearest = np.where(
        toward >= 0, graph.tail[np.maximum(toward, 0)] if graph.m else 0, np.arange(graph.n)
    )
    while not np.array_equal(further := nearest[nearest], nearest):
        nearest = further
    served = answer.units.ends.served(graph, answer.net_flow)[1] > 0
    if (served & (toward >= 0)).any():
        return True
    own, other = nearest[graph.tail], opposite(nearest[graph.tail])
    within = reached(graph, answer.spare & (own == other), short[served[short]])
    return bool(
        (answer.spare & within[graph.tail] & (own != other) & (toward[other] == SEED)).any()
    )
