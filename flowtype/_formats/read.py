"""`read`: open a file, tell its format, parse it, and build the network."""

import re
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any

from flowtype._formats.meaning.build import Choices, build
from flowtype._formats.record import Record
from flowtype._formats.text.input import Input, Source
from flowtype._formats.text.output import extension
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from flowtype._model.network import Network
from reassemble.internal import Array

# Each has a module of its name with a function `parse`, imported when it is needed.
FORMATS = ("gml", "graphml", "dimacs", "csv", "json", "sndlib", "tntp")

_ALIASES = {"tsv": "csv", "xml": "graphml", "max": "dimacs", "dmf": "dimacs", "dim": "dimacs"}
_HEAD = 2**18  # bytes that tell the format
_SIGNS = [
    ("tntp", rb"^[ \t]*<(NUMBER OF \w+|END OF METADATA)>"),
    ("sndlib", rb"\A\s*(\?SNDlib|<(?s:.*)<networkStructure)|^[ \t]*NODES[ \t]*\([ \t]*$"),
    ("graphml", rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"),
    ("json", rb'\A\s*(\{\s*["}]|\[\s*[\[{])'),
    ("gml", rb'^(?:[ \t]*\w+[ \t]+(?:"[^"\n]*"|[\w.]+)[ \t]){0,9}[ \t]*graph\s*\['),
    ("dimacs", rb"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+([ \t]*$|[ \t]+[c#%])"),
    ("csv", rb'\A\s*"?(source|from|tail)"? *[,;\t]'),
]


def read(
    file: Source,
    *,
    capacity: str | None = None,
    unit: bool = False,
    default_capacity: Any = None,
    node_capacity: str | None = None,
    directed: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Network:
    """Read GML, GraphML, DIMACS, a CSV edge list, node-link JSON, SNDlib or TNTP.

    Numbers are kept exactly as typed. What had to be assumed is in the network's `notes`. Time
    and memory are linear in the file, whose text may take 2 GB and nest 100 deep.

    Args:
        file: a path, `"-"` for standard input, or an open file; plain, gzip, bzip2 or xz.
        capacity: the edge attribute or column. By default `capacity`, else a well-known name.
        unit: give every edge the capacity 1, and no lower bound.
        default_capacity: for edges that have none; may be inf. Without it they are an error.
        node_capacity: the attribute that limits the flow through a vertex.
        directed: overrule the file.
        columns: a CSV's two endpoint columns, by name or by number from 1.
        format: gml, graphml, dimacs, csv, json, sndlib or tntp. By default the content tells.
        encoding: the code page of a file that is not Unicode.
        decimal: `"point"` or `"comma"`, for a file in which 1,234 could be either.

    >>> import io
    >>> network = read(io.StringIO("from,to,capacity\\na,b,0.1\\nb,c,2"), directed=False)
    >>> network, network.capacities.tolist()
    (<Network: 3 vertices, 2 undirected edges>, [0.1, 2.0])
    """
    for name, value in (("capacity", capacity), ("node_capacity", node_capacity)):
        if not isinstance(value, str | None):
            raise InputError(f"{name} is the name of an attribute, not {value!r}")
    if unit and (capacity is not None or default_capacity is not None):
        raise InputError("--unit sets every capacity; leave out --capacity and --default-capacity")
    if directed not in (None, True, False):
        raise InputError(f"directed is True, False or None, not {directed!r}")
    format = format and _known_format(format)
    source = Input(file, encoding)
    choices = Choices(capacity, unit, default_capacity, node_capacity, directed, decimal)
    with source.blamed():
        format, record = _parse(source, format, columns)
        record.notes[:0] = source.notes
        return build(record, choices, partial(_positions_beside, source, format))


def _known_format(name: str) -> str:
    format = _ALIASES.get(str(name).lower(), str(name).lower())
    if format not in FORMATS:
        raise InputError(f"the format {name!r} is unknown; choose from {', '.join(FORMATS)}")
    return format


def _parse(source: Input, format: str | None, columns: Any) -> tuple[str, Record]:
    data = source.whole()
    if not data or data.isspace():
        raise InputError("it is empty")
    format = format or _tell_format(data[:_HEAD], extension(source.name))
    parse = import_module(f"flowtype._formats.readers.{format}").parse
    if format != "csv" and columns is not None:
        raise InputError(f"--columns is for CSV files, and this one is {format}")
    return format, parse(data, columns) if format == "csv" else parse(data)


def _tell_format(head: bytes, ending: str) -> str:
    """By content, where the name only settles a tie or a doubt."""
    named = _ALIASES.get(ending, ending)
    fitting = [name for name, sign in _SIGNS if re.search(sign, head, re.I | re.M)]
    if fitting and (named not in fitting or ending == "xml"):
        return fitting[0]
    return named if named in FORMATS else "csv"


def _positions_beside(source: Input, format: str, names: FileNames) -> Array | None:
    if source.path is None or format not in ("csv", "tntp"):
        return None
    from flowtype._formats.meaning.beside import positions_beside

    return positions_beside(source.path, names)
