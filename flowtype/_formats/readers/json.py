"""Node-link JSON, as networkx, D3 and Cytoscape write it, or a bare list of edges."""

import json
from itertools import islice
from typing import Any

import numpy as np

from flowtype._formats.meaning.ends import find_ends
from flowtype._formats.record import EDGE_LIST_NOTE, Cells, Record, Rows, Table, plain
from flowtype._formats.text.json import Pairs, as_text, flattened, load_as_typed, offsets
from flowtype._formats.text.values import require_flag
from flowtype._model.errors import InputError

_ENDS = ("source", "sink", "target")


def parse(data: bytes) -> Record:
    document = load_as_typed(data)
    if isinstance(document, list):
        record = _edge_list(_table(data, document, []))
        record.direction_note = EDGE_LIST_NOTE
        return record
    members = document if isinstance(document, tuple) else ()
    inside, lists = [], members
    if (at := _member(members, "elements")) is not None and isinstance(members[at][1], tuple):
        inside, lists = [at], members[at][1]  # Cytoscape's
    at = _member(lists, "links", "edges")
    if at is None:
        raise InputError('it has no "edges" or "links"; write it with networkx\'s node_link_data')
    record = _edge_list(_table(data, lists[at][1], [*inside, at]))
    if (at := _member(lists, "nodes")) is not None and lists[at][1]:
        _add_vertices(record, _table(data, lists[at][1], [*inside, at], of_edges=False))
    if (at := _member(members, "directed")) is not None:
        record.directed = require_flag(as_text(members[at][1]), '"directed"')
        record.direction_key = None
    elif inside:
        record.direction_note = EDGE_LIST_NOTE
    else:
        record.directed = False
        record.direction_note = 'edges were read as undirected, as there is no "directed"'
    # Files written by hand have their terminals at the top.
    graph = tuple(pair for pair in members if plain(pair[0]).rstrip("s") in _ENDS)
    if (at := _member(members, "data" if inside else "graph")) is not None:
        graph += _pairs(members[at][1])
    record.graph = _graph_attributes(graph, record.vertices)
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


def _add_vertices(record: Record, vertices: Table) -> None:
    """D3 and old networkx give an edge's ends as positions in the list of nodes."""
    names = [own for name in ("id", "name", "label") for own in vertices.spellings(name)]
    record.vertices, record.ids = vertices, next(iter(names), "id")
    numeric_ids = (vertices.column("id").decimals[1] >= 0).any()
    ends = (record.edges.column(name) for name in (record.tails, record.heads))
    if not numeric_ids and all(len(cells) and cells.integers() is not None for cells in ends):
        positions = np.arange(vertices.size), Cells.of([str(v) for v in range(vertices.size)])
        attributes = {"label": vertices.attributes[names[0]]} if names else {}
        attributes |= {**vertices.attributes, "@id": lambda: positions}
        record.vertices, record.ids = Table(vertices.size, vertices.line, attributes), "@id"


def _table(data: bytes, items: Any, route: list[int], of_edges: bool = True) -> Table:
    """`route` has the places of the members that lead from the document to the list."""

    def line(row: int) -> int:
        text = data.decode()
        at = len(text) - len(text.lstrip())
        for member in route:
            at = next(islice(offsets(text, at), 2 * member + 1, None))
        if row >= 0:
            at = next(islice(offsets(text, at), row, None))
        return text.count("\n", 0, at) + 1

    if not isinstance(items, list):
        raise InputError(f"line {line(-1)}: expected a list of nodes or edges")
    rows = Rows()
    for row, item in enumerate(items):
        rows.add(row, flattened(_as_object(item, of_edges)))
    return Table(len(items), line, rows.table().attributes)


def _as_object(item: Any, edge: bool) -> Pairs:
    """A node may be just its id, and an edge `[u, v, capacity]` or `[u, v, {...}]`."""
    if isinstance(item, tuple):  # Cytoscape keeps all but the position under "data"
        wrapped = item and item[0][0] == "data" and isinstance(item[0][1], tuple)
        return item[0][1] + item[1:] if wrapped else item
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
