"""Node-link JSON, as networkx, D3 and Cytoscape write it, a list of edges, or neighbours."""

import json
from functools import partial
from typing import Any

import numpy as np

from flowtype._formats.meaning.edges.ends import find_ends
from flowtype._formats.readers.tables.matrix import bare_matrix
from flowtype._formats.record import Cells, Record, Rows, Table, edge_list_note, lines_by, plain
from flowtype._formats.text.json import Pairs, as_text, flattened, line_of, load_as_typed
from flowtype._formats.text.values import require_flag
from flowtype._model.errors import InputError
from flowtype._model.wording import setting
from reassemble.internal import Array

_ENDS = ("source", "sink", "target")


def parse(data: bytes, ends: str | None) -> Record:
    if ends not in (None, "ids", "positions"):
        raise InputError(f"{setting('ends')} is ids or positions, not {ends!r}")
    document = load_as_typed(data)
    if isinstance(document, list):
        return _from_list(data, document, [])
    members = document if isinstance(document, tuple) else ()
    inside, lists = [], members
    if (at := _member(members, "elements")) is not None:  # Cytoscape's
        if isinstance(members[at][1], list):
            return _from_list(data, members[at][1], [at])
        inside, lists = [at], _pairs(members[at][1])
    at = _member(lists, "links", "edges")
    if at is None:
        return _from_neighbours(data, members)
    record = _edge_list(_table(data, lists[at][1], [*inside, at]))
    networkx = lists[at][0] == "links" and _member(members, "multigraph") is not None
    if (at := _member(lists, "nodes")) is not None and lists[at][1]:
        vertices = _table(data, lists[at][1], [*inside, at], of_edges=False)
        _add_vertices(record, vertices, ends, networkx)
    if (at := _member(members, "directed")) is not None:
        record.directed = require_flag(as_text(members[at][1]), '"directed"')
        record.direction_key = None
    elif inside:
        record.direction_note = edge_list_note()
    else:
        record.directed = False
        record.direction_note = 'edges were read as undirected, as there is no "directed"'
    # Files written by hand have their terminals at the top.
    graph = tuple(pair for pair in members if plain(pair[0]).rstrip("s") in _ENDS)
    if (at := _member(members, "data" if inside else "graph")) is not None:
        graph += _pairs(members[at][1])
    record.graph = _graph_attributes(graph, record.vertices)
    return record


def parse_edge_list(data: bytes) -> Record:
    """A list of edges, even if it is as long as it is wide."""
    record = _edge_list(_table(data, load_as_typed(data), []))
    record.direction_note = edge_list_note()
    return record


def _pairs(value: Any) -> Pairs:
    """Older networkx writes the graph's attributes as a list of pairs."""
    if isinstance(value, list):
        pairs = (item for item in value if isinstance(item, list) and len(item) == 2)
        return tuple((as_text(key), item) for key, item in pairs)
    return value if isinstance(value, tuple) else ()


def _member(members: Pairs, *names: str) -> int | None:
    found = [at for at, (key, _) in enumerate(members) if plain(key) in names]
    filled = [at for at in found if members[at][1] not in ([], None)]
    if len(filled) > 1:
        raise InputError(f"it has more than one {' or '.join(map(json.dumps, names))}; keep one")
    return next(iter(filled or found), None)


def _edge_list(edges: Table) -> Record:
    names = list(edges.attributes)
    ends = find_ends(names)
    return (
        Record(edges) if ends is None else Record(edges, tails=names[ends[0]], heads=names[ends[1]])
    )


def _from_list(data: bytes, items: list[Any], route: list[int]) -> Record:
    """Edges, Cytoscape's nodes and edges in one list, or the rows of a matrix."""
    if items and all(isinstance(item, list) and len(item) == len(items) for item in items):
        rows = [(1, [*map(as_text, item)]) for item in items]
        if matrix := bare_matrix(rows, certain=False):
            return matrix
    table = _table(data, items, route)
    record = _edge_list(table)
    record.direction_note = edge_list_note()
    if all(isinstance(item, tuple) and "data" in dict(item) for item in items):
        is_edge = table.column(record.tails).given | table.column(record.heads).given
        if not is_edge.all():
            record.edges, record.vertices = (_part(table, rows) for rows in (is_edge, ~is_edge))
    return record


def _part(table: Table, rows: Array) -> Table:
    part = table.take(np.flatnonzero(rows))
    filled = {name: own for name, own in part.attributes.items() if len(own()[0])}
    return Table(part.size, part.line, filled)


def _from_neighbours(data: bytes, members: Pairs) -> Record:
    """For each vertex, a list of its neighbours, or an object with their capacities."""
    nested = any(
        isinstance(item, list | tuple)
        for _, own in members
        if isinstance(own, list)
        for item in own
    )
    if (
        not members
        or nested
        or not all(isinstance(own, list | tuple) for _, own in members)
        or any(plain(key) in ("nodes", "vertices", "graph") for key, _ in members)
    ):
        raise InputError('it has no "edges" or "links"; write it with networkx\'s node_link_data')
    rows, names = Rows(), dict.fromkeys(key for key, _ in members)
    for place, (tail, own) in enumerate(members):
        for head, value in own if isinstance(own, tuple) else [(as_text(v), ()) for v in own]:
            names.setdefault(head)
            attributes = value if isinstance(value, tuple) else (("capacity", value),)
            rows.add(place, [("@source", tail), ("@target", head), *flattened(attributes)])
    return Record(
        Table(
            len(rows.lines),
            lines_by(partial(line_of, data, []), 2 * np.array(rows.lines)),
            rows.table().attributes,
        ),
        Table.of_rows(["id"], [[name.strip()] for name in names], [1] * len(names)),
        tails="@source",
        heads="@target",
        direction_note=edge_list_note(),
        by_direction=True,
    )


def _by_position(record: Record, vertices: Table, networkx: bool) -> bool:
    """D3 and networkx 1 give an edge's ends as positions in the list of nodes."""
    tails, heads = (record.edges.column(name).integers() for name in (record.tails, record.heads))
    if tails is None or heads is None or not len(tails):
        return False
    if not (vertices.column("id").decimals[1] >= 0).any():
        return True
    ids, ends = vertices.column("id").integers(), np.append(tails, heads)
    # networkx lists the links in the order of their sources among the nodes.
    as_listed = (
        networkx and (np.diff(tails) >= 0).all() and 0 <= ends.min() <= ends.max() < vertices.size
    )
    if ids is None or not as_listed or (ids[ends] == ends).all():
        return False
    if not np.isin(ends, ids).all():
        record.notes.append("the links' ends were read as positions in the list of nodes")
        return True
    order = np.argsort(ids)
    places = order[np.searchsorted(ids[order], tails)]
    if places[0] > tails[0] or (np.diff(places) < 0).any():
        raise InputError(
            "the links could name their nodes by id, or by position as networkx 1 did; "
            f"give {setting('ends', 'ids')} or {setting('ends', 'positions')}"
        )
    record.notes.append(
        f"the links' ends were read as ids; for networkx 1, give {setting('ends', 'positions')}"
    )
    return False


def _add_vertices(record: Record, vertices: Table, ends: str | None, networkx: bool) -> None:
    names = [own for name in ("id", "name", "label") for own in vertices.spellings(name)]
    record.vertices, record.ids = vertices, next(iter(names), "id")
    if ends == "positions" or (ends is None and _by_position(record, vertices, networkx)):
        positions = np.arange(vertices.size), Cells.of([str(v) for v in range(vertices.size)])
        attributes = {"label": vertices.attributes[names[0]]} if names else {}
        attributes |= {**vertices.attributes, "@id": lambda: positions}
        record.vertices, record.ids = Table(vertices.size, vertices.line, attributes), "@id"


def _table(data: bytes, items: Any, route: list[int], of_edges: bool = True) -> Table:
    """`route` has the places of the members that lead from the document to the list."""

    line = partial(line_of, data, route)
    if not isinstance(items, list):
        raise InputError(f"line {line(-1)}: expected a list of nodes or edges")
    rows = Rows()
    for row, item in enumerate(items):
        rows.add(row, flattened(_as_object(item, of_edges)))
    return Table(len(items), line, rows.table().attributes)


def _as_object(item: Any, edge: bool) -> Pairs:
    """A node may be just its id, and an edge `[u, v, capacity]` or `[u, v, {...}]`."""
    if isinstance(item, tuple):  # Cytoscape keeps all but the position under "data"
        first = 1 if item and item[0][0] == "group" else 0
        wrapped = item[first:] and item[first][0] == "data" and isinstance(item[first][1], tuple)
        return item[first][1] + item[first + 1 :] if wrapped else item
    if not (edge and isinstance(item, list) and len(item) <= 3):
        return (("id", item),)
    if item[2:] and isinstance(item[2], tuple):
        return (("source", item[0]), ("target", item[1]), *item[2])
    return tuple(zip(("source", "target", "capacity"), item, strict=False))


def _graph_attributes(graph: Pairs, vertices: Any) -> dict[str, list[str]]:
    """A list is several terminals, unless it is one vertex's id, as in a grid."""
    found = {key: [text] for key, text in flattened(graph)}
    lists = [(key, value) for key, value in graph if isinstance(value, list)]
    ids = set(vertices.column("id").texts()) if lists and isinstance(vertices, Table) else set()
    return found | {
        key: list(map(as_text, value)) for key, value in lists if as_text(value) not in ids
    }
