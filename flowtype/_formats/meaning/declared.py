"""The attributes that flowtype's own GML declares, each with its name and its type.

The file's amounts and directions are already settled, so no convention may read meaning into such
an attribute, as into a `status` of 0. It joins the tables at the end, unless an option names it.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from flowtype._formats.options import Options
from flowtype._formats.record import Record, Table, plain
from reassemble.internal import Array


def with_named(record: Record, options: Options) -> Record:
    """The record with those declared attributes that the options may speak of."""
    keywords = ("capacity", "only", "two_way", "node_capacity", "supplies", "demands")
    typed = plain(" ".join(str(getattr(options, keyword) or "") for keyword in keywords))

    def is_named(table: Table, name: str) -> bool:
        is_joined = table is record.vertices and options.nodes is not None
        return (is_joined or plain(name) in typed) and not table.spellings(name)

    return _with(record, None, is_named)


def declared_types(record: Record, kind: str) -> Mapping[str, str]:
    """By name, for each `edge` or each `node`."""
    own = record.declared.get("edges" if kind == "edge" else "vertices")
    return {} if own is None else own[1]


def with_all(record: Record, rows: Array) -> Record:
    """The record, of which only these rows of edges are left, with every declared attribute."""
    return _with(record, rows, lambda table, name: not table.column(name).origin)


def _with(record: Record, rows: Array | None, wanted: Callable[[Table, str], bool]) -> Record:
    changes: dict[str, Any] = {}
    for kind, (declared, _) in record.declared.items():
        table = getattr(record, kind)
        columns = (declared if rows is None or kind != "edges" else declared.take(rows)).attributes
        added = {name: own for name, own in columns.items() if wanted(table, name)}
        changes[kind] = replace(table, attributes={**table.attributes, **added})
    return replace(record, **changes)
