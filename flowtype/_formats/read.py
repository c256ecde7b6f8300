"""`read`: open a file, tell its format, parse it, and build the network."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from flowtype._formats import registry
from flowtype._formats.meaning.beside import note_of_folder, positions_beside
from flowtype._formats.meaning.build import build
from flowtype._formats.meaning.nodes import Nodes
from flowtype._formats.objects import nodes_of
from flowtype._formats.options import FOR_PARSERS, Amount, Columns, Conditions, Options
from flowtype._formats.record import Record
from flowtype._formats.registry import Format
from flowtype._formats.text.input import Input, Source
from flowtype._formats.text.output import extension
from flowtype._model.errors import InputError
from flowtype._model.network import Frame, Network
from flowtype._model.wording import setting

_HEAD = 2**18  # bytes that tell the format


def read(
    file: Source,
    *,
    capacity: str | None = None,
    unit: bool = False,
    default_capacity: Amount | None = None,
    node_capacity: str | None = None,
    directed: bool | None = None,
    columns: Columns | None = None,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    two_way: Conditions | None = None,
    only: Conditions | None = None,
    through_zones: bool = False,
    sheet: str | None = None,
    ends: str | None = None,
    nodes: "Source | Frame | Sequence[Source | Frame] | None" = None,
    supplies: str | None = None,
    demands: str | None = None,
    demand_scale: Amount | None = None,
    velocity: Amount | None = None,
    snapshot: object = None,
    layer: str | None = None,
    join: str | None = None,
    snap: Amount | None = None,
) -> Network:
    """Read a network from GML, CSV, GeoJSON, MATPOWER, EPANET or another format in docs/formats.md.

    Numbers are kept exactly as typed. What had to be assumed is in the network's `notes`, and what
    could mean two things is refused. Time and memory are about linear in the file, whose text may
    take 2 GB and nest 100 deep.

    Args:
        file: a path, which may be PyPSA's folder, `"-"` for standard input, or an open file; plain,
        gzip, bzip2 or xz.
        capacity: the edge attribute or column. By default `capacity`, else a well-known name.
        unit: give every edge the capacity 1, and no lower bound.
        default_capacity: for edges that have none; may be inf. Without it they are an error.
        node_capacity: the attribute that limits the flow through a vertex.
        directed: overrule the file.
        columns: a table's two endpoint columns, by name or by number from 1.
        format: such as gml, csv or matrix. By default the content tells.
        encoding: the code page of a file that is not Unicode.
        decimal: `"point"` or `"comma"`, for a file in which 1,234 could be either.
        two_way: the edges that carry their capacity either way; the others are directed. Give
            `"COLUMN=VALUE"`, a list of those, or a dictionary; an edge must meet one of them.
        only: the edges to keep, given likewise. An edge must have one of the values in each column.
        through_zones: let flow pass through the zones of a road network.
        sheet: the sheet of a workbook.
        ends: `"ids"` or `"positions"`, for JSON whose links could name their nodes by either.
        nodes: a table of the vertices' attributes, as a file or a data frame, or a list of
            such tables, in which a later value overrules an earlier one.
        supplies, demands: vertex attributes. A negative demand is a supply.
        demand_scale: multiply every demand.
        velocity: metres a second in the pipes of an EPANET file; 1.5 by default.
        snapshot: PyPSA's snapshot, by its name, the start of that, or its position from 0. By
            default, the one of peak load.
        layer: the layer of a GeoPackage, or the section of a LEMON file, that has the edges.
        join: `"points"`, the default, joins the lines of a map wherever they share a listed point.
            `"ends"` joins only their ends, as suits roads with bridges.
        snap: join the ends of lines that are this near: in metres, or in a projected map's unit.

    >>> import io
    >>> network = read(io.StringIO("from,to,capacity\\na,b,0.1\\nb,c,2"), directed=False)
    >>> network, network.capacities.tolist()
    (<Network: 3 vertices, 2 undirected edges>, [0.1, 2.0])
    >>> read(io.StringIO("from,to,capacity,kv\\na,b,5,380\\nb,c,2,220"), only={"kv": 380})
    <Network: 3 vertices, 1 directed edges>
    """
    options = Options(**{name: value for name, value in locals().items() if name != "file"})
    source = Input(file, encoding)
    named = registry.format_named(format) if format else None
    tables = node_tables(options)
    with source.blamed():
        return build(parse(source, named, options), options, *tables)[0]


def node_tables(options: Options) -> list[Nodes | None]:
    several = options.nodes if isinstance(options.nodes, list | tuple) else [options.nodes]
    return [nodes_of(given, options) for given in several]


def parse(source: Input, format: Format | None, options: Options) -> Record:
    """The file's record. Without a format, the content tells."""
    format, content = _content(source, format)
    for name in FOR_PARSERS:
        if getattr(options, name) is not None and name not in format.options:
            owners = (own for own in registry.FORMATS if name in own.options and own.title)
            titles = ", ".join(own.title.removeprefix("a ") for own in owners)
            takers = " and ".join(titles.rsplit(", ", 1))
            raise InputError(
                f"{setting(name)} is for {takers} files, "
                f"and this one is {format.title or format.name}"
            )
    record = format.load()(content, **{name: getattr(options, name) for name in format.options})
    record.format = record.format or format.name
    record.notes[:0] = source.notes
    if source.path and format.beside:
        record.notes += note_of_folder(source.path)
        record.find_positions = partial(
            positions_beside, source.path, format.beside, notes=record.notes
        )
    return record


def _content(source: Input, format: Format | None) -> tuple[Format, bytes | Path | Input]:
    if source.path and os.path.isdir(source.path):
        names = b"\n".join(os.fsencode(entry.name) for entry in sorted(source.path.glob("*")))
        format = format or registry.folder_format(names)
        if format is None or not format.folder_sign:
            raise InputError("it is a folder; name the file in it that has the edges")
        return format, source if format.takes == "input" else source.path
    shown = registry.binary_format(source.head)
    format = format or shown
    if format and format.takes == "input":
        return format, source
    if format and format.takes == "folder":
        raise InputError(f"{format.title} is read from a folder, and this is a file")
    data = source.stored() if format and format.takes == "bytes" else source.whole()
    if not data or data.isspace():
        raise InputError("it is empty")
    return format or registry.text_format(data[:_HEAD], extension(source.name)), data
