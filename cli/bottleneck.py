"""What limits a flow, in words and in JSON: its cut, and who goes short."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from flowtype import Network, Result
from flowtype.internal import as_objects, brief, counted, spell
from reassemble.internal import Array

from .console import Report
from .problem import edge_columns, edge_names, shown

_MOST_ROWS, _MOST_VERTICES = 25, 10


def bottleneck(result: Result) -> Report:
    parts = result.cut, result.cut_vertices, result.cut_returning
    if not len(result.cut) + len(result.cut_vertices) + len(result.cut_returning):
        one_way = not result.network.two_way.all()
        way = " in the direction of the edges" * one_way
        return [f"No path leads from source to sink{way}{_closed(result.network)}."]
    return _cut("Bottleneck (a minimum cut of {}):", result.network, *parts)


def service(result: Result) -> Report:
    """Who goes short and why or, if nobody does, how much more could be served."""
    network, short = result.network, _short(result)
    assert network.demands is not None
    if len(short):
        columns = result.unserved[short[:_MOST_VERTICES]], network.demands[short[:_MOST_VERTICES]]
        rows = [
            [network.describe_vertex(v), *(shown(amount, result.rounded) for amount in amounts)]
            for v, *amounts in zip(short.tolist(), *(c.tolist() for c in columns), strict=False)
        ]
        report: Report = [f"Who goes short ({counted(len(short), 'vertex', 'vertices')}):"]
        report += [
            ([["vertex", "unserved", "demand"], *rows], "<>>"),
            *_rest(len(short) - len(rows)),
        ]
        parts = result.cut, result.cut_vertices, result.cut_returning
        return [*report, "", *_limited("The flow is", result.cut_supplies, network, *parts)]
    if (cut := result.headroom_cut) is None or result.headroom == math.inf:
        return ["All demand is served, and nothing limits its growth."]
    growth = f"could all grow by a factor of {brief(result.headroom)}"
    growth = growth if result.headroom > 1 else "cannot all grow"
    return [
        f"All demand is served. The demands {growth}.",
        *_limited("The headroom is", cut.supplies, network, cut.edges, cut.vertices, cut.returning),
    ]


def cut_members(
    network: Network, edges: Array, vertices: Sequence[Hashable], returning: Array
) -> dict[str, Any]:
    members: dict[str, Any] = {"cut": list(as_objects(edge_columns(network, edges)))}
    if network.node_capacities is not None:
        members["cut_vertices"] = _by_vertex(network, vertices, "capacity", network.node_capacities)
    if network.lower is not None:
        columns = edge_columns(network, returning) | {"lower": network.lower[returning].tolist()}
        members["cut_returning"] = list(as_objects(columns))
    return members


def service_members(result: Result) -> dict[str, Any]:
    network, names = result.network, result.network.names
    assert network.supplies is not None
    short = [names[v] for v in _short(result).tolist()]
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


def _short(result: Result) -> Array:
    """The vertices that go short, the worst first."""
    short = np.flatnonzero(result.unserved > 0)
    return short[np.argsort(-result.unserved[short], kind="stable")]


def _by_vertex(
    network: Network, names: Sequence[Hashable], key: str, amounts: Array
) -> list[dict[str, Any]]:
    return [{"vertex": name, key: amounts[network.vertex(name)]} for name in names]


def _limited(subject: str, supplies: Sequence[Hashable], network: Network, *parts: Any) -> Report:
    """Whether the edges set a limit, or the supplies, or both."""
    used = f"{counted(len(supplies), 'supply', 'supplies')}, used in full"
    if any(map(len, parts)):
        both = f"both by {used}, and " if supplies else ""
        return _cut(f"{subject} limited {both}by a cut of {{}}:", network, *parts)
    if supplies:
        return [f"{subject} limited by the supplies alone: {used}."]
    return [f"No path leads to them from a supply{_closed(network)}."]


def _closed(network: Network) -> str:
    return "" if network.through is None else ", other than through a zone"


def _cut(
    title: str, network: Network, edges: Array, vertices: Sequence[Hashable], returning: Array
) -> Report:
    """The terms of a cut, largest first."""
    largest = edges[np.argsort(-network.capacities[edges], kind="stable")[:_MOST_ROWS]]
    amounts = map(spell, network.capacities[largest].tolist())
    rows = [list(row) for row in zip(edge_names(network, largest), amounts, strict=True)]
    if network.node_capacities is not None:
        for v in map(network.vertex, vertices[:_MOST_ROWS]):
            rows.append(
                [f"through {network.describe_vertex(v)}", spell(network.node_capacities[v])]
            )
    if network.lower is not None:
        back = returning[:_MOST_ROWS]
        for name, lower in zip(edge_names(network, back), network.lower[back], strict=True):
            rows.append([f"forced back by {name}", f"-{spell(lower)}"])
    count = len(edges) + len(returning)
    sizes = [counted(count, "edge")] * bool(count)
    sizes += [counted(len(vertices), "vertex", "vertices")] * bool(vertices)
    hidden = count + len(vertices) - len(rows)
    return [title.format(" and ".join(sizes)), (rows, "<>"), *_rest(hidden)]


def _rest(hidden: int) -> Report:
    return [f"  and {hidden:,} more; --json gives them all"] if hidden else []
