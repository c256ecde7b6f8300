"""Adjacency lists: a vertex and then its neighbours, as `a b c`, `a: b, c` or `a: b(4) c(2)`."""

import io
import re

from flowtype._formats.record import Record, Rows, edge_list_note, quoted
from flowtype._formats.text.delimited import Row
from flowtype._formats.text.values import is_number
from flowtype._model.errors import InputError
from flowtype._model.wording import setting

_OWNER = re.compile(r"([^\s,;:]+) *(?::|->)(?:\s|$)")
_ENTRY = re.compile(r"\(([^()]*)\)|([^\s,;()]+?)(?:\(([^()]*)\)|:([^\s,;]+)|(?![^\s,;]))")


def parse(data: bytes) -> Record:
    vertices, edges, seen = Rows(), Rows(), set()
    for line, raw in enumerate(io.BytesIO(data), 1):
        text = raw.decode().partition("#")[0].strip()
        if not text.strip(",; \t"):
            continue
        owner = _OWNER.match(text)
        rest = text[owner.end() :] if owner else text
        entries = _ENTRY.findall(rest)
        if (
            re.search(r"[{}\[\]]", text)
            or any(pair for pair, *_ in entries)
            or not (owner or entries)
        ):
            raise InputError(
                f"line {line}: expected an adjacency list such as `a b c` or `a: b(4) c(2)`, not "
                f"{quoted(text)}; from networkx, save the graph with write_gml"
            )
        tail = owner[1] if owner else entries.pop(0)[1]
        for name in dict.fromkeys([tail, *(entry[1] for entry in entries)]):
            if name not in seen:
                seen.add(name)
                vertices.add(line, [("id", name)])
        for _, head, bracketed, after_colon in entries:
            capacity = [("capacity", text) for text in (bracketed, after_colon) if text]
            edges.add(line, [("source", tail), ("target", head), *capacity])
    return Record(
        edges.table(),
        vertices.table(),
        notes=["it was read as an adjacency list: each line is a vertex and its neighbours"],
        direction_note=edge_list_note(),
        by_direction=True,
        format="adjacency",
    )


def is_adjacency(rows: list[Row], notes: list[str]) -> bool:
    """Whether rows without a header are an adjacency list. If they could be edges too, refuse."""
    if all(_OWNER.match(" ".join(cells)) and "->" not in cells for _, cells in rows):
        return True
    owners = {cells[0] for _, cells in rows}
    if len(owners) < len(rows) or not all(owners.issuperset(cells) for _, cells in rows):
        return False
    widths = {len(cells) for _, cells in rows}
    if widths in ({1}, {2}):  # no edges, or both readings agree
        return False
    if 1 in widths or not all(is_number(cell) for _, cells in rows for cell in cells[2:]):
        return True
    if widths == {3}:
        notes.append(
            f"if each line is a vertex and its neighbours, give {setting('format', 'adjacency')}"
        )
        return False
    raise InputError(
        f"line {rows[0][0]}: this could be an adjacency list or an edge list; "
        f"give {setting('format', 'adjacency')} or {setting('format', 'edgelist')}"
    )
