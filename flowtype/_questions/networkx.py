"""flowtype as one of networkx's flow functions."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from flowtype._engines.protocol import Solution
from flowtype._model.errors import UnboundedError
from flowtype._model.graphs import Capacity, capacities_of
from flowtype._model.names import Names
from flowtype._model.network import Network, checked_capacities
from flowtype._model.numbers.amounts import Amount, as_amounts, exact
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.numbers.scale import Scale
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query

if TYPE_CHECKING:
    import networkx as nx

Arc = tuple[Hashable, Hashable]

# Connectivity and Gomory-Hu pass one residual network again and again: plan it once.
_plans: WeakKeyDictionary[Any, tuple[list[Arc], Planner]] = WeakKeyDictionary()


def flow_func(
    G: "nx.Graph",
    s: Hashable,
    t: Hashable,
    capacity: Capacity = "capacity",
    residual: "nx.DiGraph | None" = None,
    value_only: bool = False,
    cutoff: Amount | None = None,
) -> "nx.DiGraph":
    """For the `flow_func` argument of networkx's flow, cut, connectivity and Gomory-Hu functions.

    Returns the residual network, and raises networkx's exceptions, as its own flow functions do.
    `capacity` is an edge attribute, or a function of `(u, v, attributes)`. The flow is always
    worked out, since `minimum_cut` reads it even with `value_only`. It stops at `cutoff`. A
    `residual` that is passed again keeps its plan.

    >>> import networkx as nx
    >>> G = nx.DiGraph([("s", "a", {"capacity": 0.3}), ("a", "t", {"capacity": 0.1 + 0.4})])
    >>> nx.maximum_flow_value(G, "s", "t", flow_func=flow_func)
    0.3
    """
    import networkx as nx

    for node in (s, t):
        if node not in G:
            raise nx.NetworkXError(f"node {node} not in graph")
    if s == t:
        raise nx.NetworkXError("source and sink are the same node")
    R = nx.DiGraph() if residual is None else residual
    # networkx adds up numpy's narrow numbers in their own type, so its `inf` may wrap round.
    if residual is None or isinstance(R.graph["inf"], np.generic):
        _fill(R, G, capacity)
    arcs, planner = _plan_of(R)
    successors = dict(R.adjacency())
    data = [successors[u][v] for u, v in arcs]
    limits = [arc["capacity"] for arc in data]
    amounts = [math.inf if limit >= R.graph["inf"] else limit for limit in limits]
    try:
        answer = Query(planner, [s], [t]).solve(checked_capacities(planner.network, amounts))
    except UnboundedError as error:
        raise nx.NetworkXUnbounded(str(error)) from error
    if stopped := cutoff is not None and cutoff < answer.exact_value:
        units = max(math.ceil(exact(cutoff) / answer.scale.unit), 0)
        answer = replace(answer, solution=Solution(units))
    # networkx tells a full arc by `flow == capacity`. Rounding may leave one that crosses the cut a
    # little short, or with no flow at all.
    full = (answer.flow == answer.units.room) & (answer.flow > 0)
    if not stopped:
        side = answer.source_side
        full |= side[planner.network.tails] & ~side[planner.network.heads]
    number, is_full = _converter(limits, answer.scale), full.tolist()
    for i, count in enumerate((answer.flow[0::2] - answer.flow[1::2]).tolist()):
        if is_full[2 * i] or is_full[2 * i + 1]:
            own = 2 * i + (not is_full[2 * i])
            flow = limits[own]
        else:
            own, flow = 2 * i, number(count) if count else 0
        data[own]["flow"] = flow
        data[own ^ 1]["flow"] = flow.copy_negate() if isinstance(flow, Decimal) else -flow
    R.graph.update(flow_value=number(answer.value), algorithm="flowtype")
    (getattr(R, "__networkx_cache__", None) or {}).clear()
    return R


def _fill(R: Any, G: Any, capacity: Capacity) -> None:
    """Give a residual network the graph's capacities, as Python's own numbers."""
    import networkx as nx

    if G.is_multigraph():
        raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")
    edges = [edge for edge in G.edges(data=True) if edge[0] != edge[1]]
    given = zip(edges, capacities_of(edges, capacity), strict=True)
    limits = {(u, v): _plain(amount) for (u, v, _), amount in given if amount > 0}
    # A stand-in for no limit, which no residual capacity of a limited edge comes near.
    finite = [amount for amount in limits.values() if amount != math.inf]
    mixed = Decimal in map(type, finite) and {float, Fraction} & set(map(type, finite))
    R.graph["inf"] = infinity = 3 * sum(map(exact, finite) if mixed else finite) or 1
    R.add_nodes_from(G)
    for (u, v), amount in limits.items():
        back = limits.get((v, u), 0) if G.is_directed() else amount
        R.add_edge(u, v, capacity=min(amount, infinity))
        R.add_edge(v, u, capacity=min(back, infinity))


def _plain(amount: Any) -> Any:
    return as_amounts([amount], str).item() if isinstance(amount, np.generic) else amount


def _converter(limits: list[Any], scale: Scale) -> Callable[[int], Any]:
    """A function from units to the capacities' own kind of number, so that the two add up."""
    kinds = set(map(type, limits))
    if Decimal in kinds and Fraction not in kinds:
        return lambda units: Decimal(format_exact(units * scale.unit))
    return (lambda units: units * scale.unit) if Fraction in kinds else scale.number


def _plan_of(R: Any) -> tuple[list[Arc], Planner]:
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
