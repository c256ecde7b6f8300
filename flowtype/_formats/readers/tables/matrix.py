"""Capacity matrices: the cell in row u and column v is the capacity from u to v."""

from collections.abc import Sequence

from flowtype._formats.readers.tables.counts import set_apart, whole_numbers
from flowtype._formats.record import Record, Table, quoted
from flowtype._formats.text.delimited import Row
from flowtype._formats.text.values import is_number, readings
from flowtype._model.errors import InputError
from flowtype._model.wording import counted, setting

_GAPS = {"na", "nan"}  # no edge, with a note
_NO_EDGE = {"", "0", "0.0", "-", ".", *_GAPS}
# Marks that do not stop a table from being a matrix, and whose error then names their cell.
_MARKS = {"n/a", "#n/a", "n.a.", "<na>", "null", "none", "nil", "?", "x", "--", "#value!", "#ref!"}
_MOST_ROUND = 8  # lines of counts and terminals
_WIDEST_EDGE = 3  # from, to and capacity


def labelled_matrix(rows: list[Row]) -> Record | None:
    """One with the same names along the top and down the side, with or without a corner."""
    (line, top), body = rows[0], rows[1:]
    if len(body) < 2 or len(top) - len(body) not in (0, 1):
        return None
    names = top[-len(body) :]
    if names != [cells[0] for _, cells in body] or any(len(c) > len(names) + 1 for _, c in body):
        return None
    if not _are_entries(body[0][1][1:]) or max(len(c) for _, c in body) < 2:
        return None
    cornered = len(top) > len(names)
    if is_number(top[0]) and (cornered or max(len(cells) for _, cells in body) == len(top)):
        return None  # rows of numbers that happen to agree
    return _record([(at, cells[1:]) for at, cells in body], _named(names, line), [])


def bare_matrix(rows: list[Row], certain: bool) -> Record | None:
    """A square of numbers, maybe under its names or its size. With `certain` it must be one."""
    names, numbers, body = None, [], rows
    if not any(map(is_number, rows[0][1])) and len(rows[0][1]) == len(rows) - 1:
        names, body = rows[0], rows[1:]
    elif len(rows[0][1]) != len(rows) <= len(rows[len(rows) // 2][1]) + _MOST_ROUND:
        above, body, below = set_apart(rows)
        numbers = [number for row in above + below for number in whole_numbers(row)]
    n = len(body)
    square = n > 1 and all(len(cells) == n for _, cells in body) and numbers[:1] in ([], [n])
    if not square or not _are_entries(body[-1][1]):
        if certain:
            raise InputError(f"line {rows[0][0]}: a matrix needs as many numbers in a row as rows")
        return None
    hollow = all(
        _is_empty(cells[v]) or cells[v].lower() in _MARKS for v, (_, cells) in enumerate(body)
    )
    if not (certain or (hollow and (n > _WIDEST_EDGE or len(numbers) == 1))):
        if not hollow and (n <= _WIDEST_EDGE or names or len(numbers) > 1):
            return None
        raise InputError(
            f"line {body[0][0]}: this could be a {n} x {n} matrix or {n} edges; "
            f"give {setting('format', 'matrix')} or {setting('format', 'edgelist')}"
        )
    if names:
        return _record(body, _named(names[1], names[0]), [])
    terminals = numbers[-2:] if len(numbers) > 2 else []
    first = int(n in terminals)
    notes = [f"the rows of the matrix are the vertices {first} to {first + n - 1}"]
    record = _record(body, range(first, first + n), notes)
    if first or 0 in terminals:
        record.graph = {"source": [f"id:{terminals[0]}"], "sink": [f"id:{terminals[1]}"]}
    elif terminals:
        record.notes.append("the file's terminals were ignored, as they could count from 0 or 1")
    return record


def _named(names: Sequence[str], line: int) -> Table:
    return Table.of_rows(["id"], [[name] for name in names], [line] * len(names))


def _are_entries(cells: list[str]) -> bool:
    """A row too long for an edge may have a few faults, whose errors then name their cells."""
    faults = sum(not _is_entry(cell) for cell in cells)
    return not faults or (len(cells) > _WIDEST_EDGE and faults == 1)


def _is_entry(cell: str) -> bool:
    return _is_empty(cell) or is_number(cell) or cell.lower() in _MARKS


def _is_empty(cell: str) -> bool:
    return cell.lower() in _NO_EDGE or (cell[0] not in "123456789" and 0 in readings(cell).values())


def _record(body: list[Row], vertices: Table | range, notes: list[str]) -> Record:
    names = vertices.column("id").texts() if isinstance(vertices, Table) else [*map(str, vertices)]
    edges, lines, gaps = [], [], []
    for u, (line, cells) in enumerate(body):
        for v, cell in enumerate(cells):
            if u != v and not _is_empty(cell):
                edges.append((names[u], names[v], cell))
                lines.append(line)
            elif u != v and cell.lower() in _GAPS:
                gaps.append(f"{quoted(cell)} on line {line}, from {names[u]} to {names[v]}")
    if gaps:
        notes = [*notes, f"no edge was made for {counted(len(gaps), 'cell')} such as {gaps[0]}"]
    return Record(
        Table.of_rows(["source", "target", "capacity"], edges, lines),
        vertices,
        notes=["it was read as a matrix of capacities, from each row to each column", *notes],
        by_direction=True,
        format="matrix",
    )
