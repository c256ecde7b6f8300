"""The one place where a parsed file becomes a `Network`."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from flowtype._formats.account import POWER_LAWS, upper_bound_note
from flowtype._formats.meaning.amounts import Amounts
from flowtype._formats.meaning.declared import with_all, with_named
from flowtype._formats.meaning.details import details
from flowtype._formats.meaning.edges.capacities import Limits, edge_limits, is_rating, reverse_name
from flowtype._formats.meaning.edges.directions import directions
from flowtype._formats.meaning.edges.selection import chosen_rows, out_of_service
from flowtype._formats.meaning.edges.ways import BACKWARD, BOTH, CLOSED, FORWARD
from flowtype._formats.meaning.loads import supplies_and_demands
from flowtype._formats.meaning.nodes import Nodes, joined
from flowtype._formats.meaning.positions import positions
from flowtype._formats.meaning.speed import speed_remarks
from flowtype._formats.meaning.vertices import declared_terminals, name_vertices
from flowtype._formats.options import Options
from flowtype._formats.record import Record, Table, quoted
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from flowtype._model.network import Network, frozen
from flowtype._model.numbers.amounts import concatenate, is_unbounded
from flowtype._model.wording import counted, listed, setting
from reassemble.internal import Array

_UNUSED = "these columns were not used: "
_MOST_UNUSED = 20  # columns that the note lists


def build(record: Record, options: Options, *tables: Nodes | None) -> tuple[Network, Array]:
    """The network, and for each of its edges the row of the record that it came from."""
    record = with_named(record, options)
    names, tails, heads = name_vertices(record)
    if not names.ids:
        raise InputError("it has no vertices")
    declared = record.vertices is not None
    for nodes in filter(None, tables):
        table, names = joined(record, names, nodes, declared)
        record = replace(record, vertices=table)
    rows = chosen_rows(record, options)
    if len(rows) < record.edges.size:
        directed = np.broadcast_to(record.directed, record.edges.size)[rows]
        record = replace(record, edges=record.edges.take(rows), directed=directed)
        record.stated = record.stated and record.stated.take(rows)
        tails, heads = tails[rows], heads[rows]

    def describe_edge(e: int) -> str:
        arrow = "--" if ways[e] == BOTH else "->"
        return f"edge {names.describe(tails[e])} {arrow} {names.describe(heads[e])}"

    ways = np.full(len(rows), FORWARD, np.int8)
    by_edge = Amounts(record, options, record.edges, "edge", describe_edge)
    ways = directions(by_edge, tails, heads, reverse_name(by_edge))
    if (turned := ways == BACKWARD).any():
        tails, heads = np.where(turned, heads, tails), np.where(turned, tails, heads)
    place_of_unused = len(record.notes)
    closed = out_of_service(record, options) | (ways == CLOSED)
    limits = edge_limits(by_edge, closed, ways)
    if limits.uneven is not None:
        ways = np.where(limits.uneven, FORWARD, ways)
    by_vertex = _vertex_arrays(record, options, names)
    sources, sinks = declared_terminals(record, names)
    if not (record.stated or options.unit) and is_rating(record.edges):
        record.notes.append(upper_bound_note(POWER_LAWS))
    back, by_edges = _with_reverse_edges(tails, heads, ways != BOTH, limits, record.notes)
    kept = details(with_all(record, rows), options, back)
    kept = replace(kept, remarks=speed_remarks(record, options))
    unused = [quoted(name) for name, use in record.edges.uses().items() if use is None]
    if record.delimiter and unused:
        record.notes.insert(place_of_unused, _UNUSED + listed(unused, _MOST_UNUSED))
    try:
        network = Network(
            names,
            **by_edges,
            **by_vertex,
            sources=sources,
            sinks=sinks,
            notes=record.notes,
            details=kept,
        )
    except InputError as error:  # a lower bound that its edge cannot have; add the line
        if (lower := limits.lower) is not None:
            suspect = (lower > limits.forward) | is_unbounded(lower) | (lower > 0) & (ways == BOTH)
            for e in np.flatnonzero(suspect).tolist():
                if describe_edge(e) in str(error):
                    raise InputError(f"{record.edges.where(e)}: {error}") from None
        raise
    return network, frozen(np.append(rows, rows[back]))


def _with_reverse_edges(
    tails: Array, heads: Array, directed: Array, limits: Limits, notes: list[str]
) -> tuple[Array, dict[str, Any]]:
    """A row with the same capacity both ways is one edge. Another gets a second, at the end."""
    back, capacities, lower = np.arange(0), limits.forward, limits.lower
    if limits.reverse is not None:
        same = (limits.reverse == limits.forward) & (limits.reverse > 0)
        if lower is not None:
            same &= lower == 0
        back = np.flatnonzero((limits.reverse > 0) & ~same & directed)
        if len(back):
            notes.append(f"{counted(len(back), 'reverse edge')} added, from e{len(tails)} on")
            tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
            capacities = concatenate([capacities, limits.reverse[back]])
            lower = None if lower is None else concatenate([lower, np.zeros(len(back), np.int64)])
        directed = np.append(directed & ~same, directed[back])
    ends = {"tails": tails, "heads": heads, "directed": directed}
    return back, ends | {"capacities": capacities, "lower": lower}


def _vertex_arrays(record: Record, options: Options, names: FileNames) -> dict[str, Any]:
    """The keywords of `Network` that have an entry for each vertex."""
    table = record.vertices if isinstance(record.vertices, Table) else Table()
    vertices = Amounts(record, options, table, "node", lambda v: f"vertex {names.describe(v)}")

    points = positions(table)
    if points is None and record.find_positions:
        points = record.find_positions(names)
    limits = vertices.named(options.node_capacity, "node_capacity", "capacity", math.inf)
    if limits is None and table.spellings("capacity"):
        option = setting("node_capacity", "capacity")
        vertices.note(f"the vertices' capacities were ignored; {option} applies them")
    through = None
    if not options.through_zones:
        find = record.find_zones
        zones = find(names) if find else vertices.named(None, "node_zone", "zone", 0)
        if zones is not None and zones.any():
            through = zones == 0
            vertices.note(
                f"flow may start or end at {counted(int((~through).sum()), 'zone')}, but not pass "
                f"through; {setting('through_zones', True)} lets it"
            )
    supplies, demands = supplies_and_demands(vertices)
    return {
        "positions": points,
        "node_capacities": limits,
        "supplies": supplies,
        "demands": demands,
        "through": through,
    }


def notes_after_using(network: Network, columns: Iterable[object]) -> tuple[str, ...]:
    """The network's notes, which no longer call unused the columns that a question will use."""
    used = {quoted(name).casefold() for name in columns if isinstance(name, str)}
    notes = []
    for note in network.notes:
        if note.startswith(_UNUSED):
            left = [x for x in note.removeprefix(_UNUSED).split(", ") if x.casefold() not in used]
            note = _UNUSED + ", ".join(left) if left else ""
        notes.append(note)
    return tuple(filter(None, notes))
