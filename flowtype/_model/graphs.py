"""Networks as networkx graphs, and what the attributes of such a graph mean."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress, repeat
from numbers import Number
from typing import Any

from flowtype._model.columns import (
    EDGE_TITLES,
    VERTEX_AMOUNTS,
    VERTEX_TITLES,
    Columns,
    edge_columns,
    facts,
    is_marked,
    restored_names,
    unescaped,
    vertex_columns,
)
from flowtype._model.details.attributes import GraphAttributes, as_name
from flowtype._model.details.details import IDS, LABELS, Details, in_degrees, system_name
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import Amount
from flowtype._model.wording import counted, listed
from reassemble.internal import node_positions

# An edge attribute, or a function of an edge's two ends and its attributes.
Capacity = Hashable | Callable[[Any, Any, Mapping[str, Any]], Amount | None]
GraphEdge = tuple[Any, Any, Mapping[Any, Any]]

LOWER_BOUND = re.compile(r"lower[ _]?bound|lower([ _]?bound)?\s*[(\[].*", re.I)


def to_graph(fields: Mapping[str, Any]) -> Any:
    """The plainest of networkx's four classes that holds the network.

    networkx keeps neither the order of edges nor the way round of undirected ones. So `edge` is the
    position, and `reverse` marks an edge that networkx lists from its head. Among directed edges, a
    two-way one is an arc each way, both with `twoway`.
    """
    import networkx as nx

    names, directed = fields["_names"].unique, fields["directed"]
    is_directed, arcs = bool(directed.any()) or not len(directed), []
    ends = fields["tails"].tolist(), fields["heads"].tolist(), directed.tolist()
    rows = _rows(edge_columns(fields))
    for e, (u, v, one_way, row) in enumerate(zip(*ends, rows, strict=False)):
        row |= {"edge": e, "twoway": True} if is_directed and not one_way else {"edge": e}
        if is_directed or u <= v:
            arcs.append((names[u], names[v], row))
        if not one_way and (u != v if is_directed else u > v):
            arcs.append((names[v], names[u], row | {"reverse": True}))
    simple = len({arc[:2] for arc in arcs}) == len(arcs)
    graph = [[nx.MultiGraph, nx.Graph], [nx.MultiDiGraph, nx.DiGraph]][is_directed][simple]()
    columns = vertex_columns(fields)
    graph.add_nodes_from(zip(names, _rows(columns), strict=False))
    graph.add_edges_from(arcs)
    titles = {key: title for key, (title, _) in VERTEX_AMOUNTS.items()} | {"node_zone": "zone"}
    graph.graph.update(facts(fields), **{key: own for key, own in titles.items() if own in columns})
    for role in ("source", "sink"):
        if terminals := fields[f"{role}s"]:
            graph.graph[role] = terminals[0] if len(terminals) == 1 else list(terminals)
    return graph


def graph_fields(graph: Any, capacity: Capacity, named: Mapping[str, str | None]) -> dict[str, Any]:
    """The keywords of `Network`. `named` has the caller's node attributes, by field."""
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        raise InputError(
            f"expected a Network or a networkx graph, not {type(graph).__name__}; "
            "use flowtype.read for a file, or Network.from_pandas, from_matrix or from_pandapower"
        )
    number, notes = {node: v for v, node in enumerate(graph)}, list[str]()
    marked = is_marked(graph.graph)
    edges, directed = _as_exported(graph) if marked else _as_listed(graph, notes)
    attributes, nodes = [data for _, _, data in edges], list(graph.nodes.values())
    keys = dict.fromkeys(key for data in attributes for key in data)
    if edges and not callable(capacity) and capacity not in keys:
        notes.append(
            f"no edge has the attribute {capacity!r} ({_on_offer(attributes)}), so none has a "
            "limit; capacity= names another"
        )
    bounds = (key for key in keys if isinstance(key, str) and LOWER_BOUND.fullmatch(key))
    lower = "lower" if marked or "lower" in keys else next(bounds, "lower")
    if lower != "lower":
        notes.append(f"lower bounds are from {lower!r}")
    fields = {
        "_names": restored_names(list(number), graph.graph),
        "tails": [number[u] for u, _, _ in edges],
        "heads": [number[v] for _, v, _ in edges],
        "capacities": capacities_of(edges, capacity),
        "directed": directed,
        "positions": node_positions(graph),
        "lower": [data.get(lower, 0) for data in attributes] if lower in keys else None,
        "sources": _terminals(graph, "source"),
        "sinks": _terminals(graph, "sink"),
        "notes": notes,
    }
    stated = {key: own for key, own in graph.graph.items() if isinstance(own, str) and nodes}
    used = [named[field] or stated.get(key) for key, (_, field) in VERTEX_AMOUNTS.items()]
    for name, (_, field) in zip(used, VERTEX_AMOUNTS.values(), strict=True):
        missing = math.inf if field == "node_capacities" else 0
        fields[field] = _by_node(nodes, name, missing, required=named[field] is not None)
    if zones := _by_node(nodes, stated.get("node_zone"), 0, required=False):
        fields["through"] = [not zone for zone in zones]
    if marked:
        return fields | {"details": restored_details(attributes, nodes, graph.graph)}
    used += [stated.get("node_zone"), *(() if fields["positions"] is None else ("x", "y", "pos"))]
    details = graph_details(attributes, nodes, graph.graph, [capacity, lower, "twoway"], used)
    return fields | {"details": details}


def graph_details(
    edges: Sequence[Mapping[Any, Any]],
    nodes: Sequence[Mapping[Any, Any]],
    graph: Mapping[Any, Any],
    edges_use: Sequence[Any] = ("lower",),
    nodes_use: Sequence[Any] = (),
) -> Details:
    """The details for these attributes, of which some are in use as the network's own amounts."""
    keys = dict.fromkeys(key for data in edges for key in data)
    spare = [key for key in keys if isinstance(key, str) and key not in edges_use]
    spelling = {key.lower(): key for key in reversed(spare)}
    labels, ids = (tuple(spelling[x] for x in names if x in spelling) for names in (LABELS, IDS))
    unit = graph.get("capacity_unit", graph.get("unit"))
    return Details(
        GraphAttributes(edges, [*edges_use, *labels[:1]]),
        GraphAttributes(nodes, nodes_use),
        labels,
        ids,
        unit if isinstance(unit, str) else None,
        graph.get("geographic", in_degrees(str(graph["crs"])) if "crs" in graph else None),
        crs=system_name(graph.get("crs")),
    )


def restored_details(
    edges: Sequence[Mapping[Any, Any]], nodes: Sequence[Mapping[Any, Any]], facts: Mapping[Any, Any]
) -> Details:
    """The details of a network that flowtype exported, from its rows."""
    own_edges = [unescaped(row, EDGE_TITLES, keep="name") for row in edges]
    details = graph_details(own_edges, [unescaped(row, VERTEX_TITLES) for row in nodes], facts, ())
    names = GraphAttributes([{"name": row.get("name")} for row in edges])
    return replace(details, named=tuple(as_name(name) or None for name in names.values("name")))


def capacities_of(edges: Iterable[GraphEdge], capacity: Capacity) -> list[Any]:
    if callable(capacity):
        return [0 if (amount := capacity(*edge)) is None else amount for edge in edges]
    return [data.get(capacity, math.inf) for _, _, data in edges]


def _as_listed(graph: Any, notes: list[str]) -> tuple[list[GraphEdge], Any]:
    """The edges of a graph, and which are directed. flowtype's GML marks the others `twoway`."""
    edges = list(graph.edges(data=True))
    if not graph.is_directed():
        return edges, False
    two_way = [isinstance(flag := data.get("twoway"), int) and flag == 1 for _, _, data in edges]
    arcs = Counter(edge[:2] for edge in compress(edges, two_way))
    if not graph.graph.get("edge_twoway"):
        if all(arcs[v, u] == count for (u, v), count in arcs.items()):  # each is listed both ways
            return edges, True
        notes.append(f"'twoway' makes {counted(sum(two_way), 'edge')} two-way")
    return edges, [not flag for flag in two_way]


def _as_exported(graph: Any) -> tuple[list[GraphEdge], list[bool]]:
    """The edges of a graph from `to_graph`, and which are directed. The graph may have been edited.

    Two arcs are one edge only while they agree, and edges that were added come last.
    """
    edges = sorted(graph.edges(data=True), key=lambda edge: edge[2].get("edge", math.inf))
    if not graph.is_directed():
        turned = [(v, u, data) if data.get("reverse") else (u, v, data) for u, v, data in edges]
        return turned, [False] * len(edges)

    def key(u: Hashable, v: Hashable, data: Mapping[Any, Any]) -> Hashable:
        ends = (v, u) if data.get("reverse") else (u, v)
        return ends, data.get("edge"), data.get("capacity"), data.get("lower")

    halves = Counter(key(*edge) for edge in edges if edge[2].get("twoway"))
    paired = [
        bool(data.get("twoway")) and halves[key(u, v, data)] == 1 + (u != v) for u, v, data in edges
    ]
    kept = [
        not (both and data.get("reverse")) for both, (_, _, data) in zip(paired, edges, strict=True)
    ]
    return list(compress(edges, kept)), [not both for both in compress(paired, kept)]


def _terminals(graph: Any, role: str) -> list[Hashable]:
    """Those that the graph's attribute names: one vertex, or a list of them."""
    stated = graph.graph.get(role)
    return [name for name in (stated if isinstance(stated, list) else [stated]) if name in graph]


def _rows(columns: Columns) -> Iterator[dict[Hashable, Any]]:
    """A mapping for each row, with no entry for a gap. Without columns, the rows never end."""
    rows = zip(*columns.values(), strict=True) if columns else repeat(())
    return (
        {k: value for k, value in zip(columns, row, strict=True) if value is not None}
        for row in rows
    )


def _by_node(
    nodes: list[Any], name: str | None, missing: Amount, required: bool
) -> list[Any] | None:
    if name is not None and isinstance(name, Hashable) and any(name in data for data in nodes):
        return [data.get(name, missing) for data in nodes]
    if required:
        raise InputError(f"no vertex has the attribute {name!r:.60} ({_on_offer(nodes)})")
    return None


def _on_offer(attributes: Sequence[Mapping[Any, Any]]) -> str:
    numeric = {key: None for data in attributes for key in data if isinstance(data[key], Number)}
    return f"numeric attributes: {listed([*map(repr, numeric)]) or 'none'}"
