"""Networks as a data frame of edges and one of vertices, and back without passing through text."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from flowtype._model.columns import (
    Columns,
    edge_columns,
    facts,
    is_marked,
    restored_names,
    vertex_columns,
)
from flowtype._model.errors import FlowtypeError, InputError
from flowtype._model.graphs import restored_details
from flowtype._model.numbers.amounts import FLOAT_INTEGERS

_NEEDED = {"tail", "head", "capacity", "directed"}


def pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise FlowtypeError("to_pandas needs pandas: pip install pandas") from error
    return pandas


def to_frames(fields: Mapping[str, Any]) -> tuple[Any, Any]:
    """What holds for the whole network is in the `attrs` of the edges' frame."""
    names, own = list(fields["_names"].unique), edge_columns(fields)
    ends: Columns = {
        end: [names[v] for v in fields[f"{end}s"].tolist()] for end in ("tail", "head")
    }
    ends |= {"capacity": own["capacity"], "directed": fields["directed"].tolist()}
    edges, nodes = _frame({**ends, **own}), _frame({"vertex": names, **vertex_columns(fields)})
    edges.attrs = facts(fields) | {role: fields[role] for role in ("sources", "sinks")}
    return edges, nodes


def is_exported(edges: Any, nodes: Any) -> bool:
    """Whether these frames are from `to_frames`, and still have the columns that it needs."""
    if not is_marked(getattr(edges, "attrs", {})) or not edges.columns.is_unique:
        return False
    return set(edges.columns) >= _NEEDED and (
        nodes is None or "vertex" in getattr(nodes, "columns", ())
    )


def frame_fields(edges: Any, nodes: Any) -> dict[str, Any]:
    """The keywords of `Network`. Rows may have been added, changed or taken away since."""
    edge_rows, node_rows = _rows(edges), [] if nodes is None else _rows(nodes)
    for noun, rows, needed in (("edges", edge_rows, _NEEDED), ("nodes", node_rows, {"vertex"})):
        for place, row in enumerate(rows):
            for title in sorted(needed - row.keys()):
                raise InputError(
                    f"row {place} of {noun} has no {title!r}; fill it in, or remove it"
                )
    number = {row["vertex"]: v for v, row in enumerate(node_rows)}
    if len(number) < len(node_rows):
        twice = next(row for v, row in enumerate(node_rows) if number[row["vertex"]] != v)
        raise InputError(f"nodes has two rows for {twice['vertex']!r:.60}; keep one")
    ends = [
        number.setdefault(row[end], len(number)) for row in edge_rows for end in ("tail", "head")
    ]
    node_rows += [{}] * (len(number) - len(node_rows))

    def by_vertex(title: str, missing: Any) -> Any:
        has_column = nodes is not None and title in nodes.columns
        return [row.get(title, missing) for row in node_rows] if has_column else None

    x, y, zones = by_vertex("x", math.nan), by_vertex("y", math.nan), by_vertex("zone", False)
    return {
        "_names": restored_names(list(number), edges.attrs),
        "tails": ends[0::2],
        "heads": ends[1::2],
        "capacities": [row["capacity"] for row in edge_rows],
        "directed": [row["directed"] for row in edge_rows],
        "lower": [row.get("lower", 0) for row in edge_rows],
        "node_capacities": by_vertex("capacity", math.inf),
        "supplies": by_vertex("supply", 0),
        "demands": by_vertex("demand", 0),
        "through": [not zone for zone in zones] if zones else None,
        "positions": np.column_stack([x, y]) if x and y else None,
        "sources": [name for name in edges.attrs.get("sources", ()) if name in number],
        "sinks": [name for name in edges.attrs.get("sinks", ()) if name in number],
        "details": restored_details(edge_rows, node_rows, edges.attrs),
    }


def _frame(columns: Columns) -> Any:
    """A column keeps Python's objects if pandas would change one, as an integer beside a gap."""
    pd = pandas()

    def series(values: list[Any]) -> Any:
        kinds = set(map(type, values))
        is_plain = kinds <= {float, type(None)} or kinds in ({int}, {bool}, {str})
        if kinds == {int, float}:
            is_plain = all(abs(value) < FLOAT_INTEGERS for value in values if type(value) is int)
        return pd.Series(values, dtype=None if is_plain and values else object)

    return pd.DataFrame({title: series(values) for title, values in columns.items()})


def _rows(frame: Any) -> list[dict[Hashable, Any]]:
    rows: list[dict[Hashable, Any]] = [{} for _ in range(len(frame))]
    for title, column in frame.items():
        for row, value, is_gap in zip(rows, column.tolist(), column.isna().tolist(), strict=True):
            if not is_gap:
                row[title] = value
    return rows
