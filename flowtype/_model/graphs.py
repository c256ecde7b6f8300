"""What the attributes of a networkx graph mean."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Number
from typing import Any

from flowtype._model.details.attributes import GraphAttributes
from flowtype._model.details.details import IDS, LABELS, Details, in_degrees
from flowtype._model.errors import InputError
from flowtype._model.names import Names
from flowtype._model.numbers.amounts import Amount
from flowtype._model.wording import listed
from reassemble.internal import node_positions

# An edge attribute, or a function of an edge's two ends and its attributes.
Capacity = Hashable | Callable[[Any, Any, Mapping[str, Any]], Amount | None]

LOWER_BOUND = re.compile(r"lower[ _]?bound|lower([ _]?bound)?\s*[(\[].*", re.I)


def graph_arrays(
    graph: Any,
    capacity: Capacity,
    node_capacity: str | None,
    supplies: str | None,
    demands: str | None,
) -> tuple[Names, dict[str, Any]]:
    """The arguments of `Network`."""
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        raise InputError(
            f"expected a Network or a networkx graph, not {type(graph).__name__}; "
            "use flowtype.read for a file, or Network.from_pandas, from_matrix or from_pandapower"
        )
    number = {node: v for v, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    attributes = [data for _, _, data in edges]
    keys = dict.fromkeys(key for data in attributes for key in data)
    notes = []
    if edges and not callable(capacity) and capacity not in keys:
        notes.append(
            f"no edge has the attribute {capacity!r} ({_on_offer(attributes)}), so none has a "
            "limit; capacity= names another"
        )
    bounds = (key for key in keys if isinstance(key, str) and LOWER_BOUND.fullmatch(key))
    lower = "lower" if "lower" in keys else next(bounds, "lower")
    if lower != "lower":
        notes.append(f"lower bounds are from {lower!r}")
    source, sink = (graph.graph.get(key) for key in ("source", "sink"))
    return Names(list(number)), {
        "tails": [number[u] for u, _, _ in edges],
        "heads": [number[v] for _, v, _ in edges],
        "capacities": capacities_of(edges, capacity),
        "directed": graph.is_directed(),
        "positions": node_positions(graph),
        "lower": [data.get(lower, 0) for data in attributes] if lower in keys else None,
        "node_capacities": _by_node(graph, node_capacity, math.inf),
        "supplies": _by_node(graph, supplies, 0),
        "demands": _by_node(graph, demands, 0),
        "sources": [source] if source in graph else [],
        "sinks": [sink] if sink in graph else [],
        "notes": notes,
        "details": _details(graph, attributes, [key for key in keys if key != capacity]),
    }


def _details(graph: Any, edges: list[Mapping[Any, Any]], spare: list[Hashable]) -> Details:
    """`spare` has the edge attributes that could be names."""
    spelling = {key.lower(): key for key in reversed(spare) if isinstance(key, str)}
    unit = graph.graph.get("capacity_unit", graph.graph.get("unit"))
    return Details(
        GraphAttributes(edges),
        GraphAttributes(list(graph.nodes.values())),
        tuple(spelling[name] for name in LABELS if name in spelling),
        tuple(spelling[name] for name in IDS if name in spelling),
        unit if isinstance(unit, str) else None,
        in_degrees(str(graph.graph["crs"])) if "crs" in graph.graph else None,
    )


def capacities_of(edges: Iterable[tuple[Any, Any, Any]], capacity: Capacity) -> list[Any]:
    if callable(capacity):
        return [0 if (amount := capacity(*edge)) is None else amount for edge in edges]
    return [data.get(capacity, math.inf) for _, _, data in edges]


def _by_node(graph: Any, name: str | None, missing: Amount) -> list[Any] | None:
    if name is None:
        return None
    attributes = list(graph.nodes.values())
    if not isinstance(name, Hashable) or not any(name in data for data in attributes):
        raise InputError(f"no vertex has the attribute {name!r:.60} ({_on_offer(attributes)})")
    return [data.get(name, missing) for data in attributes]


def _on_offer(attributes: list[Mapping[Any, Any]]) -> str:
    numeric = {key: None for data in attributes for key in data if isinstance(data[key], Number)}
    return f"numeric attributes: {listed([*map(repr, numeric)]) or 'none'}"
