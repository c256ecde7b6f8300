"""Edge lists with a row for each edge, separated by commas, semicolons, tabs, bars or spaces."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import dropwhile, islice
from operator import add

from flowtype._formats.meaning.edges.ends import SURE_PAIRS, find_ends, guess_ends
from flowtype._formats.options import Columns
from flowtype._formats.readers.graphs.json import parse_edge_list
from flowtype._formats.readers.tables.adjacency import is_adjacency
from flowtype._formats.readers.tables.adjacency import parse as parse_adjacency
from flowtype._formats.readers.tables.counts import whole_numbers, without_counts
from flowtype._formats.readers.tables.dictionaries import edge_table, has_dictionaries
from flowtype._formats.readers.tables.matrix import bare_matrix, labelled_matrix
from flowtype._formats.record import Record, Table, edge_list_note, plain, quoted
from flowtype._formats.registry import format_help
from flowtype._formats.text.delimited import Row, Sheet, usual_width
from flowtype._formats.text.scan import MAX_KEYS
from flowtype._formats.text.values import is_number
from flowtype._model.errors import InputError, LimitError
from flowtype._model.wording import counted, setting

_KONECT = re.compile(rb'^[ \t"]*%[ \t]*(sym|asym|bip)\b[ \t]*\w*[ \t",;]*$', re.I | re.M)
_TOP = 2000  # bytes in which that comment is looked for
_HASHED = re.compile(r"#+[^#\s]")


def parse(data: bytes, columns: Columns | None) -> Record:
    """A table of any shape: edges, edges under count lines, a matrix or an adjacency list."""
    chosen = _chosen(columns)
    if _KONECT.search(data, 0, _TOP) or (not chosen and has_dictionaries(data)):
        return parse_edges(data, columns)
    sheet, rows = _read(data, chosen)
    body = _below_titles(sheet, rows)
    if matrix := labelled_matrix(body):
        return _delimited(matrix, sheet)
    if sheet.header or not all(name.isdigit() for name in chosen):
        return _edges(sheet, rows, chosen, [])
    notes: list[str] = []
    if not chosen:
        if matrix := bare_matrix(body, certain=False):
            return _delimited(matrix, sheet)
        if len(body) > 1 and is_adjacency(body, notes):
            return parse_adjacency(data)
    return _counted(sheet, rows, chosen, notes, certain=False)


def parse_edges(data: bytes, columns: Columns | None) -> Record:
    """Every row below the header, if there is one, is an edge."""
    chosen = _chosen(columns)
    if re.match(rb"\s*\[\s*\[", data):
        return parse_edge_list(data)
    if kind := _KONECT.search(data, 0, _TOP):
        data = re.sub(rb"(?m)^[ \t]*%+", b"% ", data)  # elsewhere, a comment needs that blank
        return _konect(kind[1].decode().lower(), *_read(data, chosen), chosen)
    if not chosen and has_dictionaries(data):
        table = edge_table(data)
        return Record(table, tails="@source", heads="@target", direction_note=edge_list_note())
    return _edges(*_read(data, chosen), chosen, [])


def parse_counted(data: bytes, columns: Columns | None) -> Record:
    chosen = _chosen(columns)
    return _counted(*_read(data, chosen), chosen, [], certain=True)


def parse_matrix(data: bytes) -> Record:
    if data.lstrip().startswith(b"["):  # JSON's lists, or numpy's print
        data = re.sub(rb"\]\s*,?", b"\n", data.replace(b"\n", b" ")).replace(b"[", b" ")
    sheet, rows = _read(data, [])
    body = _below_titles(sheet, rows)
    matrix = labelled_matrix(body) or bare_matrix(body, certain=True)
    assert matrix
    return _delimited(matrix, sheet)


def frame_record(table: Table, columns: Columns | None) -> Record:
    """The edges of a data frame."""
    header, chosen = list(table.attributes), _chosen(columns)
    if not chosen and header in (["0", "1"], ["0", "1", "2"]):  # it was made without titles
        header = ["from", "to", "capacity"][: len(header)]
        table = replace(table, attributes=dict(zip(header, table.attributes.values(), strict=True)))
    record = Record(table, direction_note=edge_list_note(), delimiter=",")
    record.tails, record.heads = (header[end] for end in _ends(header, chosen, "", record.notes))
    return record


def _konect(kind: str, sheet: Sheet, rows: list[Row], chosen: list[str]) -> Record:
    """KONECT's first comment says whether the graph is undirected, directed or bipartite."""
    way = "directed" if kind == "asym" else "two-way"
    notes = [f"edges were read as {way}, as KONECT's '% {kind}' says"]
    if kind == "bip":  # each side numbers its vertices from 1
        rows = [(at, [*map(add, "LR", cells), *cells[2:]]) for at, cells in rows]
        notes.append("the vertices of the two sides are named L1, L2, ... and R1, R2, ...")
    if not (sheet.header or chosen) and usual_width(sheet.sample)[0] == 4:
        sheet.header = 0, ["from", "to", "capacity", "time"]
        notes.append("the columns were read as from, to, capacity, time")
    record = _edges(sheet, rows, chosen, notes)
    record.directed, record.direction_note = kind == "asym", None
    return record


def _ends(header: list[str], chosen: list[str], where: str, notes: list[str]) -> tuple[int, int]:
    ends = _find(chosen, header) if chosen else find_ends(header)
    if ends is None and not chosen and (ends := guess_ends(header)):
        notes.append(
            f"the ends are from {' and '.join(quoted(header[end]) for end in ends)}; "
            f"{setting('columns', 'FROM,TO')} names others"
        )
    if ends is None:
        cause = f"there are no columns {' and '.join(map(quoted, chosen))}"
        raise InputError(
            f"{where}{cause if chosen else 'cannot tell which columns are the ends'}; "
            f"name two of {', '.join(map(quoted, header[:30]))} "
            f"with {setting('columns', 'FROM,TO')}"
        )
    return ends


def _read(data: bytes, chosen: list[str]) -> tuple[Sheet, list[Row]]:
    sheet = Sheet(map(bytes.decode, io.BytesIO(data)), partial(_is_header, chosen))
    return sheet, list(sheet.rows(0))


def _below_titles(sheet: Sheet, rows: list[Row]) -> list[Row]:
    if not rows and sheet.header:
        raise InputError("it has a header, but no edges")
    line = sheet.first_full_row()[0]
    return list(dropwhile(lambda row: row[0] < line and not whole_numbers(row), rows))


def _delimited(record: Record, sheet: Sheet) -> Record:
    record.delimiter = sheet.delimiter
    return record


def _counted(
    sheet: Sheet, rows: list[Row], chosen: list[str], notes: list[str], certain: bool
) -> Record:
    counted = without_counts(_below_titles(sheet, rows), certain)
    if not counted.notes:
        return _edges(sheet, rows, chosen, notes)
    if not counted.body:
        raise InputError("it has counts, but no edges")
    sheet.header, sheet.sample = None, counted.body[: len(sheet.sample)]
    record = _edges(sheet, counted.body, chosen, counted.notes)
    record.graph, record.format = counted.terminals, "counted"
    if chosen in ([], ["1", "2"]):
        record.vertices = counted.vertices
    return record


def _edges(sheet: Sheet, rows: list[Row], chosen: list[str], notes: list[str]) -> Record:
    line, header = _header(sheet, chosen, notes)
    ends = _ends(header, chosen, f"line {line or 1}: ", notes)
    names = [name or f"column {i + 1}" for i, name in enumerate(header)]
    for end in ends:
        if [plain(name) for name in names].count(plain(names[end])) > 1:
            names[end] += f" (column {end + 1})"
    below = [row for row in rows if row[0] > line]
    lone = _lone_vertices(below, ends, notes) if line == (sheet.header or (None,))[0] else {}
    return Record(
        _table(sheet, [row for row in below if row[0] not in lone], header, names, notes),
        lone=list(lone.values()),
        tails=names[ends[0]],
        heads=names[ends[1]],
        notes=notes,
        direction_note=edge_list_note(),
        delimiter=sheet.delimiter,
    )


def _lone_vertices(rows: list[Row], ends: tuple[int, int], notes: list[str]) -> dict[int, str]:
    """By line, the name in each row that has one end and nothing else."""
    lone = {
        line: cells[-1]
        for line, cells in rows
        if len(cells) - 1 in ends and not any(cells[:-1]) and cells[0][:1] != "#"
    }
    if lone:  # an edge with the wrong delimiter is one cell too, and must stay an error
        known = {cells[end] for at, cells in rows if at not in lone for end in ends if cells[end:]}
        lone = {at: name for at, name in lone.items() if name in known or _is_name(name, known)}
    for line, name in islice(lone.items(), 1):
        notes.append(
            f"a row with one name was read as a vertex and no edge, {counted(len(lone), 'time')}, "
            f"as with {quoted(name)} on line {line}"
        )
    return lone


def _is_name(cell: str, vertices: set[str]) -> bool:
    words = re.split(r"[\s,;|]+", cell)
    return len(words) == 1 or not any(word in vertices or is_number(word) for word in words)


def _chosen(columns: Columns | None) -> list[str]:
    if columns is None:
        return []
    parts = columns.split(",") if isinstance(columns, str) else columns
    names = [str(part).strip() for part in parts] if isinstance(parts, Sequence) else []
    if len(names) != 2 or not all(names) or names[0] == names[1]:
        raise InputError(
            f"expected two columns, as in {setting('columns', 'from,to')}; not {columns!r}"
        )
    return names


def _find(chosen: list[str], header: list[str]) -> tuple[int, int] | None:
    """Each column by its name, else by its number from 1."""
    found = []
    for name in chosen:
        matches = [i for i, own in enumerate(header) if own == name]
        matches += [i for i, own in enumerate(header) if plain(own) == plain(name)]
        matches += [i for i in range(len(header)) if str(i + 1) == name]
        found += matches[:1]
    return (found[0], found[1]) if len(set(found)) == 2 else None


def _is_header(chosen: list[str], cells: list[str]) -> bool:
    if len(cells) > MAX_KEYS:
        return False
    if not all(name.isdigit() for name in chosen):
        return _find(chosen, cells) is not None
    ends = find_ends(cells)
    if ends is None:
        return False
    sure = (plain(cells[ends[0]]), plain(cells[ends[1]])) in SURE_PAIRS
    return sure or not any(map(is_number, cells))


def _header(sheet: Sheet, chosen: list[str], notes: list[str]) -> Row:
    """The header and its line. A file without one is given one, just above its first row."""
    by_name = not all(name.isdigit() for name in chosen)
    if sheet.header and (by_name or not _may_be_edge(sheet.header, sheet.sample)):
        line, header = sheet.header
        if any(at < line and len(cells) >= len(header) for at, cells in sheet.sample):
            notes.append(f"the rows above the header on line {line} were skipped")
        return sheet.header
    line, cells = first = sheet.first_full_row()
    if len(cells) > MAX_KEYS:
        raise LimitError(f"line {line}: more than {MAX_KEYS:,} columns, which is the limit")
    if len(cells) < 2:
        raise InputError(
            f"line {line}: {quoted(cells[0])} is not the start of {format_help()[1]}; "
            f"if it is one of them, say which with {setting('format', 'NAME')}"
        )
    if by_name or not (any(map(is_number, cells)) or _may_be_edge(first, sheet.sample)):
        return first
    width = max(len(cells), usual_width(sheet.sample)[0])
    if chosen:
        third = "capacity" if width == 3 else ""
        return line - 1, ["" if str(i + 1) in chosen else third for i in range(width)]
    if width > 3:
        raise InputError(
            f"line {line}: {width} columns, but no header; add one such as from,to,capacity, "
            f"or give their numbers, as in {setting('columns', '1,2')} and "
            f"{setting('capacity', 'column 3')}; if each line is a vertex and its neighbours, "
            f"give {setting('format', 'adjacency')}"
        )
    header = ["from", "to", "capacity"][:width]
    notes.append(f"there is no header, so the columns were read as {', '.join(header)}")
    if cells == ["0", "1", "2"]:  # pandas' header for columns without names
        notes.append(f"line {line} was read as an edge; if it is a header, remove it")
    return line - 1, header


def _may_be_edge(row: Row, sample: list[Row]) -> bool:
    """Two words such as `node1,node2` are an edge if other rows have these vertices too."""
    _, cells = row
    if len(cells) != 2 or tuple(map(plain, cells)) in SURE_PAIRS:
        return False
    return any(other != cells and set(other[:2]) & set(cells) for _, other in sample)


def _table(
    sheet: Sheet, below: list[Row], header: list[str], names: list[str], notes: list[str]
) -> Table:
    rows, lines = [], []
    for line, cells in below:
        if len(cells) > len(header):
            raise InputError(
                f"line {line}: {len(cells)} cells, but there are {len(header)} columns; "
                f"put quotes round a name or number that contains {sheet.delimiter!r}"
            )
        comment = cells[0][:1] == "#" and len(cells) == 1
        repeated = sheet.header and cells == header  # in joined files
        if not (comment or repeated):
            rows.append(cells)
            lines.append(line)
    if not rows:
        raise InputError("it has a header, but no edges")
    for line in [at for at, cells in zip(lines, rows, strict=True) if _HASHED.match(cells[0])][:1]:
        notes.append(f"line {line} was read as an edge; a comment has a space after the #")
    if sheet.comments.get(len(header), 0) > (sheet.header or below[0])[0]:
        notes.append(
            f"line {sheet.comments[len(header)]} was skipped as a comment; "
            "if it is an edge, put quotes round its first cell"
        )
    return Table.of_rows(names, rows, lines)
