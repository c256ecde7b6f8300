"""A table of vertices that comes apart from the edges, joined to a record's own vertices."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from flowtype._formats.meaning.vertices import LABELS
from flowtype._formats.record import Cells, Origin, Record, Table, lines_by, plain, quoted
from flowtype._formats.registry import format_named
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
_TITLES = {*map(plain, IDS), "x", "lat", "latitude", "supply", "demand", "capacity"}
_HEAD = 2**18


@dataclass(frozen=True)
class Nodes:
    """A row for each vertex. `name` says where the rows are from, in notes."""

    name: str
    table: Table
    delimiter: str = ","


def read_nodes(source: Input, decimal: str | None = None) -> Nodes:
    """From delimited text, a workbook, TNTP's nodes or GeoJSON's points."""

    def is_header(cells: list[str]) -> bool:
        return len(cells) > 1 and not _TITLES.isdisjoint(map(plain, cells))

    if format_named("excel").shows_in(source.head):
        from flowtype._formats.readers.tables.excel import vertex_sheet

        data = vertex_sheet(source.stored(), decimal, is_header)
    else:
        data = source.whole()
    name = os.path.basename(source.name)
    if extension(name) == "geojson" or format_named("geojson").shows_in(data[:_HEAD]):
        from flowtype._formats.readers.fields.geojson import points_table

        return Nodes(name, points_table(data))
    if extension(source.name) == "tntp":  # padded with any blanks, and not always with a header
        data = re.sub(rb"[\t;]", b" ", data)
        data = b"node x y\n" * data.lstrip()[:1].isdigit() + data
    return Nodes(name, *keyed_table(data, is_header))


def joined(record: Record, names: FileNames, nodes: Nodes) -> tuple[Table, FileNames]:
    """The vertices with the table's attributes, which overrule their own.

    Where only edges name the vertices, the table's other rows are vertices without edges. A
    row of totals is no vertex: its supply would serve its own demand.
    """
    key, texts, found = _matched(nodes, names)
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
        fate = (
            "have no edge"
            if record.vertices is None
            else "are not in the network, and were left out"
        )
        record.notes.append(
            f"these vertices of {nodes.name} {fate}: {listed([*map(quoted, strangers)])}"
        )
    if strangers and record.vertices is None:
        found[found < 0] = len(ids) + np.arange(len(strangers))
        ids += strangers
    row_of = np.full(len(ids), -1)
    row_of[found[found >= 0]] = np.flatnonzero(found >= 0)
    if absent := int((row_of < 0).sum()):
        record.notes.append(f"{nodes.name} has no row for {counted(absent, 'vertex', 'vertices')}")
    own = record.vertices if isinstance(record.vertices, Table) else Table(len(ids))
    origin = Origin(lines_by(table.line, row_of), nodes.delimiter)

    def gather(name: str) -> tuple[Array, Cells]:
        cells = table.column(name, nth=None).take(row_of).without(row_of < 0)
        return np.arange(len(ids)), replace(cells.filled(own.column(name)), origin=origin)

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


def _matched(nodes: Nodes, names: FileNames) -> tuple[str, list[str], Array]:
    """The column that names the most vertices, its texts, and each row's vertex or -1."""
    table, best = nodes.table, None
    keys = [own for name in IDS for own in table.spellings(name)]
    keys += [*table.spellings("index"), *list(table.attributes)[:1]]
    for key in dict.fromkeys(keys):
        texts = table.column(key).texts()
        for prefix in ("id:", ""):
            found = np.array([_vertex(names, prefix + text) for text in texts], np.intp)
            count = len(np.unique(found[found >= 0]))
            if count > (best[0] if best else 0):
                best = count, key, texts, found
            if count == min(len(texts), len(names.ids)) > 0:
                return key, texts, found
    if best is None:
        raise InputError(
            f"{nodes.name} names none of the vertices; give it a column id, with names such as "
            f"{listed([quoted(str(name)) for name in names.unique[:3]])}"
        )
    return best[1:]


def _vertex(names: FileNames, text: str) -> int:
    with suppress(InputError):  # a label that several share
        v = names.find(text)
        return -1 if v is None else v
    return -1
