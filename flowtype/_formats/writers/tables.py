"""Writing tables of results as CSV or JSON, a row at a time."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from flowtype._formats.text.output import (
    TABLE_FORMATS,
    FilePath,
    printable,
    require_extension,
    write_text,
)
from flowtype._model.json import json_pieces
from flowtype._model.numbers.formatting import format_exact
from flowtype._questions.tables import Table

# A spreadsheet runs a cell that starts like this, unless it is a plain number.
_FORMULA = re.compile(r"(?!-[0-9]+(\.[0-9]+)?\Z)['\s]*[=+\-@\uff1d\uff0b\uff0d\uff20]")


def write_table(path: FilePath, table: Table, about: Mapping[str, Any]) -> None:
    """Write CSV, TSV or JSON. In JSON the rows are objects, beside the members of `about`."""
    format = require_extension(path, TABLE_FORMATS)
    if format == "json":
        write_text(path, json_pieces({**about, table.key: table.objects()}))
    else:
        write_text(path, _csv_lines(table.header, table.rows, "," if format == "csv" else "\t"))


def _csv_lines(header: Sequence[str], rows: Iterable[Sequence[Any]], mark: str) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=mark, lineterminator="\n")
    writer.writerow(map(_cell, header))
    for row in rows:
        writer.writerow(map(_cell, row))
        if buffer.tell() > 2**16:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str):
        # Where the list separator is the semicolon, a spreadsheet starts a new cell after one.
        parts = printable(value).split(";")
        return ";".join("'" + part if _FORMULA.match(part) else part for part in parts)
    if isinstance(value, bool):
        return str(int(value))
    if value is None or isinstance(value, Number):
        return "" if value is None or value != value else format_exact(value)
    return _cell(str(value))  # a vertex of a graph may be anything


def unguarded(cell: str) -> str:
    """A trimmed cell without the apostrophes that keep it from being a formula."""
    parts = cell.strip().split(";")
    return ";".join(p[1:] if p[:1] == "'" and _FORMULA.match(p[1:]) else p for p in parts)
