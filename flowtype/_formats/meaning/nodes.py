"""A table of vertices that comes apart from the edges, joined to a record's own vertices."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from flowtype._formats.meaning.vertices import LABELS
from flowtype._formats.record import Cells, Origin, Record, Table, lines_by, plain, quoted
from flowtype._formats.registry import binary_format, format_named
from flowtype._formats.text.delimited import keyed_table
from flowtype._formats.text.input import Input
from flowtype._formats.text.output import extension
from flowtype._formats.text.words import TOTAL
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from flowtype._model.wording import counted, listed
from reassemble.internal import Array

IDS = (
    *("id", "node", "node id", "bus id", "name", "vertex", "vertex id", "bus", "bus_i", "osmid"),
    *("label", "junction", "station", "site"),
)
_AMOUNTS = {"x", "lat", "latitude", "supply", "demand", "capacity"}
_TITLES = {*map(plain, IDS), *_AMOUNTS}
_MEASURES = {*_AMOUNTS, "y", "lon", "longitude", "load"}  # may equal a vertex's number by chance
_HEAD = 2**18

_Match = tuple[str, list[str], Array]  # a column, its texts, and each row's vertex or -1


@dataclass(frozen=True)
class Nodes:
    """A row for each vertex. `name` says where the rows are from, in notes."""

    name: str
    table: Table
    delimiter: str = ","


def read_nodes(source: Input, decimal: str | None = None) -> Nodes:
    """From delimited text, a workbook, TNTP's nodes or the points of a map."""
    name, stored = os.path.basename(source.name), binary_format(source.head)
    if stored and stored.name in ("shapefile", "geopackage"):
        from flowtype._formats.readers.fields.layers import layer_points

        return Nodes(name, layer_points(source, stored.name))

    def is_header(cells: list[str]) -> bool:
        return len(cells) > 1 and not _TITLES.isdisjoint(map(plain, cells))

    if stored and stored.name == "excel":
        from flowtype._formats.readers.tables.excel import vertex_sheet

        data = vertex_sheet(source.stored(), decimal, is_header)
    else:
        data = source.whole()
    if extension(name) == "geojson" or format_named("geojson").shows_in(data[:_HEAD]):
        from flowtype._formats.readers.fields.geojson import Collection

        return Nodes(name, Collection(data).points_table())
    if extension(source.name) == "tntp":  # padded with any blanks, and not always with a header
        data = re.sub(rb"[\t;]", b" ", data)
        data = b"node x y\n" * data.lstrip()[:1].isdigit() + data
    return Nodes(name, *keyed_table(data, is_header))


def joined(
    record: Record, names: FileNames, nodes: Nodes, declared: bool
) -> tuple[Table, FileNames]:
    """The vertices with the table's attributes, which overrule their own.

    Unless the network's file has `declared` its vertices, the table's other rows are vertices
    without edges. A row of totals is no vertex: its supply would serve its own demand.
    """
    key, texts, found = _matched(nodes, names, record.notes)
    table = nodes.table.in_file(nodes.name)
    is_sum = (found < 0) & [bool(TOTAL.fullmatch(text.rstrip(":"))) for text in texts]
    if is_sum.any():
        record.notes.append(
            f"{table.where(int(is_sum.argmax()))} sums up the rest, and was left out"
        )
        rows = np.flatnonzero(~is_sum)
        table, texts, found = table.take(rows), [texts[row] for row in rows], found[rows]
    if not all(texts):
        raise InputError(f"{table.where(texts.index(''))}: this vertex has no {quoted(key)}")
    first: dict[int | str, int] = {}
    for row, (text, v) in enumerate(zip(texts, found.tolist(), strict=True)):
        if (earlier := first.setdefault(text if v < 0 else v, row)) != row:
            raise InputError(
                f"{table.where(row)}: {quoted(text)} has a row already, at "
                f"{table.where(earlier)}; keep one"
            )
    ids, strangers = [*map(str, names.ids)], [texts[row] for row in np.flatnonzero(found < 0)]
    if strangers:
        fate = "are not in the network, and were left out" if declared else "have no edge"
        record.notes.append(
            f"these vertices of {nodes.name} {fate}: {listed([*map(quoted, strangers)])}"
        )
    if strangers and not declared:
        found[found < 0] = len(ids) + np.arange(len(strangers))
        ids += strangers
    row_of = np.full(len(ids), -1)
    row_of[found[found >= 0]] = np.flatnonzero(found >= 0)
    if absent := int((row_of < 0).sum()):
        record.notes.append(f"{nodes.name} has no row for {counted(absent, 'vertex', 'vertices')}")
    own = record.vertices if isinstance(record.vertices, Table) else Table(len(ids))

    def gather(name: str) -> tuple[Array, Cells]:
        cells = table.column(name, nth=None).take(row_of).without(row_of < 0)
        origin = Origin(lines_by(table.line, row_of), nodes.delimiter, cells.given.nonzero()[0])
        older = own.column(name)
        origin = _overlaid(origin, older.origin) if older.origin else origin
        older = older.spread(np.arange(len(older)), len(ids))
        return np.arange(len(ids)), replace(cells.filled(older), origin=origin)

    added = {name: partial(gather, name) for name in table.attributes}
    if own.spellings(key):
        del added[key]
    kept = {
        name: it
        for name, it in own.attributes.items()
        if not any(o in added for o in table.spellings(name))
    }
    vertices = Table(len(ids), own.line, kept | added, own.used)
    vertices.use("id", key)
    labels = [*names.labels, *[None] * (len(ids) - len(names.ids))]
    if titles := [name for name in LABELS if set(table.spellings(name)) - {key}]:
        vertices.use("name", *titles)
        given = vertices.column(*titles).texts()
        labels = [new or old for new, old in zip(given, labels, strict=True)]
    return vertices, FileNames(ids, labels)


def _overlaid(newer: Origin, older: Origin) -> Origin:
    """Of a column from two tables. If either has semicolons, a number such as 1.250 is in doubt."""
    delimiter = ";" if older.delimiter == ";" else newer.delimiter
    return Origin(
        partial(_line_in_either, newer, older), delimiter, np.union1d(newer.rows, older.rows)
    )


def _line_in_either(newer: Origin, older: Origin, row: int) -> int | str:
    return (older if row in older.rows and row not in newer.rows else newer).line(row)


def _matched(nodes: Nodes, names: FileNames, notes: list[str]) -> _Match:
    """A column with a usual title if one fits, and else any that names most rows' vertices."""
    table = nodes.table
    usual = [own for name in (*IDS, "index") for own in table.spellings(name)]
    usual += list(table.attributes)[:1]
    if match := _best_match(table, usual, names, 1):
        return match
    others = [name for name in table.attributes if plain(name) not in _MEASURES]
    if match := _best_match(table, others, names, min(table.size, len(names.ids)) // 2 + 1):
        notes.append(f"the vertices of {nodes.name} were found by the column {quoted(match[0])}")
        return match
    raise InputError(
        f"{nodes.name} names none of the vertices; give it a column id, with names such as "
        f"{listed([quoted(str(name)) for name in names.unique[:3]])}"
    )


def _best_match(table: Table, keys: list[str], names: FileNames, least: int) -> _Match | None:
    """The column that names the most vertices, if that is at least so many."""
    best = None
    for key in dict.fromkeys(keys):
        texts = table.column(key).texts()
        for prefix in ("id:", ""):
            found = np.array([_vertex(names, prefix + text) for text in texts], np.intp)
            count = len(np.unique(found[found >= 0]))
            if count >= least:
                best, least = (key, texts, found), count + 1
            if count == min(len(texts), len(names.ids)) > 0:
                return key, texts, found
    return best


def _vertex(names: FileNames, text: str) -> int:
    with suppress(InputError):  # a label that several share
        v = names.find(text)
        return -1 if v is None else v
    return -1
