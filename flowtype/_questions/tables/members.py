"""A result in brief, as the members of a JSON object."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from flowtype._model.failure import Groups
from flowtype._model.network import Network
from flowtype._questions.flow.result import Result
from flowtype._questions.losses import Losses
from flowtype._questions.tables.columns import edge_columns
from reassemble.internal import Array


def as_objects(columns: Mapping[str, Iterable[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def result_members(result: Result) -> dict[str, Any]:
    """The value, and how it was found."""
    keys = ("rounded", "sources", "sinks", "method", "planar", "k", "alpha", "width")
    network = result.network
    return {
        "value": result.value if result.rounded else result.exact_value,
        **({"unit": network.unit} if network.unit else {}),
        **{key: getattr(result, key) for key in keys},
        "directed": network.directed,
        **({} if result.demand is None else {"demand": result.demand}),
        "notes": [*network.notes, *result.notes],
    }


def flow_members(result: Result) -> dict[str, Any]:
    """`result_members`, with the cut and with how well demands are served."""
    cut = cut_members(result.network, result.cut, result.cut_vertices, result.cut_returning)
    return result_members(result) | cut | ({} if result.demand is None else _service(result))


def failure_members(losses: Losses, fail: Groups) -> dict[str, Any]:
    """What failed, and which method solved that. For edges it is the flow's own."""
    if losses.kind == "edges":
        return {}
    return {"fail": fail if isinstance(fail, str) else "groups", "failure_method": losses.method}


def cut_members(
    network: Network, edges: Array, vertices: Sequence[Hashable], returning: Array
) -> dict[str, Any]:
    members: dict[str, Any] = {"cut": list(as_objects(edge_columns(network, edges)))}
    if network.node_capacities is not None:
        members["cut_vertices"] = _by_vertex(network, vertices, "capacity", network.node_capacities)
    if network.lower is not None:
        columns = edge_columns(network, returning, lower=network.lower[returning])
        members["cut_returning"] = list(as_objects(columns))
    return members


def going_short(result: Result) -> Array:
    """The vertices whose demand is not met, the worst first."""
    short = np.flatnonzero(result.unserved > 0)
    return short[np.argsort(-result.unserved[short], kind="stable")]


def _service(result: Result) -> dict[str, Any]:
    network, names = result.network, result.network.names
    assert network.supplies is not None
    short = [names[v] for v in going_short(result).tolist()]
    members = {
        "unserved": _by_vertex(network, short, "amount", result.unserved),
        "cut_supplies": _by_vertex(network, result.cut_supplies, "supply", network.supplies),
    }
    if short:
        return members
    limit = None
    if (cut := result.headroom_cut) is not None:
        limit = cut_members(network, cut.edges, cut.vertices, cut.returning)
        limit["cut_supplies"] = _by_vertex(network, cut.supplies, "supply", network.supplies)
    return members | {"headroom": result.headroom, "headroom_limit": limit}


def _by_vertex(
    network: Network, names: Sequence[Hashable], key: str, amounts: Array
) -> list[dict[str, Any]]:
    return [{"vertex": name, key: amounts[network.vertex(name)]} for name in names]
