"""flowtype as one of networkx's flow functions."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any
from weakref import WeakKeyDictionary

from flowtype._model.errors import UnboundedError
from flowtype._model.names import Names
from flowtype._model.network import Network, checked_capacities
from flowtype._model.numbers import exact
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query

# Connectivity and Gomory-Hu pass one residual network again and again: plan it once.
_plans: WeakKeyDictionary[Any, tuple[list[tuple[Any, Any]], Planner]] = WeakKeyDictionary()


def flow_func(
    G: Any,
    s: Any,
    t: Any,
    capacity: Any = "capacity",
    residual: Any = None,
    value_only: bool = False,
    cutoff: Any = None,
) -> Any:
    """For the `flow_func` argument of networkx's flow, cut, connectivity and Gomory-Hu functions.

    Returns the residual network, and raises networkx's exceptions, as its own flow functions do.
    The flow is always worked out, since `minimum_cut` reads it even with `value_only`. It stops at
    `cutoff`. A `residual` that is passed again keeps its plan.

    >>> import networkx as nx
    >>> G = nx.DiGraph([("s", "a", {"capacity": 0.3}), ("a", "t", {"capacity": 0.1 + 0.4})])
    >>> nx.maximum_flow_value(G, "s", "t", flow_func=flow_func)
    0.3
    """
    import networkx as nx
    from networkx.algorithms.flow import build_residual_network

    for node in (s, t):
        if node not in G:
            raise nx.NetworkXError(f"node {node} not in graph")
    if s == t:
        raise nx.NetworkXError("source and sink are the same node")
    R = build_residual_network(G, capacity) if residual is None else residual
    arcs, planner = _plan_of(R)
    successors = dict(R.adjacency())
    data = [successors[u][v] for u, v in arcs]
    limits = [arc["capacity"] for arc in data]
    amounts = [math.inf if limit >= R.graph["inf"] else limit for limit in limits]
    try:
        answer = Query(planner, [s], [t]).solve(checked_capacities(planner.network, amounts))
    except UnboundedError as error:
        raise nx.NetworkXUnbounded(str(error)) from error
    scale = answer.scale
    if cutoff is not None and cutoff < answer.value * scale.unit:
        answer = replace(answer, value=max(math.ceil(exact(cutoff) / scale.unit), 0))
    # Arcs come in opposite pairs, and networkx tells a full one by `flow == capacity`.
    units = answer.flow[0::2] - answer.flow[1::2]
    flows, value = scale.array(units).tolist(), scale.number(answer.value)
    if any(isinstance(limit, Fraction) for limit in limits):
        flows = [count * scale.unit for count in units.tolist()]
        value = answer.value * scale.unit  # type: ignore[assignment]
    full = ((answer.flow == answer.slack) & (answer.flow > 0)).tolist()
    for i, flow in enumerate(flows):
        flow = limits[2 * i] if full[2 * i] else -limits[2 * i + 1] if full[2 * i + 1] else flow
        data[2 * i]["flow"], data[2 * i + 1]["flow"] = flow, -flow
    R.graph.update(flow_value=value, algorithm="flowtype")
    (getattr(R, "__networkx_cache__", None) or {}).clear()
    return R


def _plan_of(R: Any) -> tuple[list[tuple[Any, Any]], Planner]:
    """The arcs of a residual network, in opposite pairs, and a plan with them for its edges."""
    if known := _plans.get(R):
        arcs, planner = known
        same_size = (len(R), R.number_of_edges()) == (planner.network.n_vertices, len(arcs))
        if same_size and all(R.has_edge(u, v) for u, v in arcs):
            return known
    number = {node: i for i, node in enumerate(R)}
    arcs = [arc for u, v in R.edges if number[u] < number[v] for arc in ((u, v), (v, u))]
    tails, heads = [number[u] for u, _ in arcs], [number[v] for _, v in arcs]
    network = Network(Names(list(number)), tails, heads, [0] * len(arcs))
    _plans[R] = arcs, Planner(network, "auto", None)
    return _plans[R]
