"""`info`: how a file was read."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from flowtype._formats.meaning.build import build
from flowtype._formats.meaning.declared import declared_types
from flowtype._formats.meaning.details import FileAttributes
from flowtype._formats.meaning.edges.capacities import NoCapacityError
from flowtype._formats.options import Options
from flowtype._formats.read import node_tables, parse
from flowtype._formats.registry import format_named
from flowtype._formats.text.input import Input, Source
from flowtype._model.errors import InputError
from flowtype._model.json import json_pieces
from flowtype._model.network import Network, details_of
from flowtype._model.terminals import find_terminals, supply_terminals, uses_supplies
from flowtype._questions.plan import Plan
from reassemble.internal import Array


@dataclass(frozen=True, eq=False)
class Info:
    """How a file was read. Make one with `flowtype.info`.

    Attributes:
        format: the name that `read` takes as `format`.
        network: what was read, with its counts, directions and notes.
        rows: for each edge, which of the file's edges it came from, counted from 0.
        edge_attributes, vertex_attributes: for each one in the file, what it was used as, or None.
        sources, sinks: the terminals that a question takes if it names none; empty if it must.
        planar: whether the network can be drawn without crossings.
        method: the one that a `Plan` chooses.
    """

    format: str
    network: Network
    rows: Array
    edge_attributes: Mapping[str, str | None]
    vertex_attributes: Mapping[str, str | None]
    sources: tuple[Hashable, ...]
    sinks: tuple[Hashable, ...]
    planar: bool
    method: str

    def to_dict(self) -> dict[str, Any]:
        """What `flowtype info --json` prints."""
        network, two_way = self.network, int(self.network.two_way.sum())
        keys = ("edge_attributes", "vertex_attributes", "sources", "sinks", "planar", "method")
        members = {
            "format": self.format,
            "vertices": network.n_vertices,
            "edges": network.n_edges,
            "directed": network.directed,
            "one_way_edges": network.n_edges - two_way,
            "two_way_edges": two_way,
            "zones": 0 if network.through is None else int((~network.through).sum()),
            "coordinates": network.positions is not None,
            **{key: getattr(self, key) for key in keys},
            "notes": network.notes,
        }
        return json.loads("".join(json_pieces(members)))


def info(file: Source, **options: Any) -> Info:
    """Read a file with the keywords of `read`, and tell how. It costs one read and one `Plan`.

    A file that lacks capacities is described all the same: each edge carries 1, and a note says so.

    >>> import io
    >>> found = info(io.StringIO("from,to,capacity,owner\\ns,a,4,us\\na,t,2,them"))
    >>> found.format, found.sources, found.sinks, found.planar
    ('csv', ('s',), ('t',), True)
    >>> found.edge_attributes
    {'from': 'tail', 'to': 'head', 'capacity': 'capacity', 'owner': None}
    """
    chosen = Options(**options)
    source = Input(file, chosen.encoding)
    named = format_named(chosen.format) if chosen.format else None
    nodes = node_tables(chosen)
    with source.blamed():
        record = parse(source, named, chosen)
        notes, used = list(record.notes), dict(record.edges.used)
        try:
            network, rows = build(record, chosen, *nodes)
        except NoCapacityError as error:
            record.notes[:] = [*notes, f"every edge was given the capacity 1, because of {error}"]
            record.edges.used = used
            network, rows = build(record, replace(chosen, unit=True, capacity=None), *nodes)
    plan, vertices = Plan(network), details_of(network).vertices
    saved = {name: record.edges.used.get(name) for name in declared_types(record, "edge")}
    return Info(
        record.format,
        network,
        rows,
        record.edges.uses() | saved,
        vertices.table.uses() if isinstance(vertices, FileAttributes) else {},
        *_terminals(network),
        plan.planar,
        plan.method,
    )


def _terminals(network: Network) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]]:
    try:
        supplied = uses_supplies(network, None, None)
        sources, sinks = (
            supply_terminals(network) if supplied else find_terminals(network, None, None)
        )
    except InputError:
        return network.sources, network.sinks
    return tuple(network.names[v] for v in sources), tuple(network.names[v] for v in sinks)
