"""Arithmetic on arrays by dart. A *dart* is one direction of an edge: e has 2e and 2e + 1."""

import numpy as np

from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph


def by_dart(flow: Array) -> Array:
    """Net flows by edge, spread over both darts: what goes one way is minus what goes back."""
    both = np.empty(2 * len(flow), np.result_type(flow, np.int64))
    both[0::2], both[1::2] = flow, -flow
    return both


def surplus(graph: Graph, flow: Array) -> Array:
    """By vertex: what flows in less what flows out."""
    total = np.zeros(graph.n, np.result_type(flow, np.int64))
    np.subtract.at(total, graph.tail, by_dart(flow))
    return total


def residual(capacity: Array, flow: Array) -> Array:
    """By dart: how much more it could carry. What is `INF` stays so."""
    return np.where(capacity >= INF, INF, np.minimum(capacity - by_dart(flow), INF))
