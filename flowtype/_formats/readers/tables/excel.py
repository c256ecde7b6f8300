"""Excel workbooks, through openpyxl. A sheet is read as if it had been saved as CSV."""

import csv
import io
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NoReturn

from flowtype._formats.extras import guarded, library, unpacked
from flowtype._formats.meaning.edges.ends import find_ends
from flowtype._formats.options import Columns
from flowtype._formats.readers.tables.csv import parse as parse_csv
from flowtype._formats.readers.tables.worksheet import UNSAVED, as_shown
from flowtype._formats.record import Record, Table, quoted
from flowtype._model.errors import InputError
from flowtype._model.wording import listed, setting

_Tops = dict[str, list[list[str]]]  # the first rows of each sheet

_HEADER_ROWS = 50  # in which a sheet's header is looked for


def parse(data: bytes, columns: Columns | None, sheet: str | None, decimal: str | None) -> Record:
    text, title, several = _as_csv(data, decimal, partial(_choose, wanted=sheet))
    record = parse_csv(text, columns)
    record.format = "excel"
    if UNSAVED.encode() in text:
        record.edges = _guarded(record.edges)
    if sheet is None and several:
        others = f"{setting('sheet')} names another, and {setting('nodes')} reads one of vertices"
        record.notes.insert(0, f"sheet {quoted(title)} was read; {others}")
    return record


def _guarded(table: Table) -> Table:
    """A column with a formula that has no value is an error, but only if it is looked at."""
    attributes = dict(table.attributes)
    for name, gather in table.attributes.items():
        if cell := next((text for text in gather()[1].texts() if text.startswith(UNSAVED)), None):
            attributes[name] = partial(_refuse, name, cell.removeprefix(UNSAVED))
    return replace(table, attributes=attributes)


def _refuse(name: str, cell: str) -> NoReturn:
    raise InputError(
        f"the formula in {cell}, under {quoted(name)}, has no saved value; open the workbook in a "
        "spreadsheet program and save it, so that its formulas are worked out"
    )


def vertex_sheet(data: bytes, decimal: str | None, is_header: Callable[[list[str]], bool]) -> bytes:
    """The only sheet, or the only one with a header of vertices, as CSV."""

    def choose(tops: _Tops) -> str:
        found = [title for title, rows in tops.items() if any(map(is_header, rows))]
        found = [title for title in found if not any(map(find_ends, tops[title]))]
        if len(found) != 1 and len(tops) != 1:
            raise InputError("cannot tell which sheet has the vertices; save that one by itself")
        return next(iter(found or tops))

    return _as_csv(data, decimal, choose)[0]


def _as_csv(
    data: bytes, decimal: str | None, choose: Callable[[_Tops], str]
) -> tuple[bytes, str, bool]:
    """The chosen sheet, its title, and whether there are others."""
    if not (data.startswith(b"PK") and unpacked(data, "xl/workbook.xml".__eq__)):
        raise InputError("it is not an .xlsx workbook; save it as one or as CSV, or unpack it")
    excel = library("openpyxl.reader.excel", "excel", "a workbook")
    mark = "," if decimal in ("comma", ",") else "."  # numbers must agree with those typed as text
    with guarded("openpyxl", "the workbook is damaged, so save it again"):
        reader = excel.ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
        reader.read()
        book, tops = reader.wb, {}
        for own in book.worksheets:
            own.reset_dimensions()  # some programs state too small a size
            tops[own.title] = [_texts(row, mark) for row in islice(own.values, _HEADER_ROWS)]
        title, text = choose(tops), io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
        parts = {own.name: relation.target for own, relation in reader.parser.find_sheets()}
        rows = as_shown(book[title].values, reader.archive.read(parts[title]))
        writer.writerows(_texts(row, mark) for row in rows)
    return text.getvalue().encode(errors="replace"), title, len(tops) > 1


def _texts(row: Iterable[object], mark: str) -> list[str]:
    """A cell stays on one line, so that line numbers are row numbers."""
    return [
        repr(value).replace(".", mark)
        if isinstance(value, float)
        else " ".join(("" if value is None else str(value)).splitlines())
        for value in row
    ]


def _choose(tops: _Tops, wanted: str | None) -> str:
    """The sheet that the user names, else the only one with a header of edges, or with cells."""
    if wanted is None and "bus" in tops and any(t.endswith("_std_types") for t in tops):
        raise InputError(
            "it is a pandapower network; load it with pandapower.from_excel, "
            "and save it with pandapower.to_json"
        )
    if wanted is not None:
        found = [title for title in tops if title.casefold() == str(wanted).casefold()]
    else:
        filled = [title for title, rows in tops.items() if any(map(any, rows))]
        found = [title for title in filled if any(map(find_ends, tops[title]))] or filled
    if len(found) == 1 or (wanted is None and len(tops) == 1):
        return next(iter(found or tops))
    cause = "cannot tell which sheet" if wanted is None else f"no sheet {quoted(str(wanted))}"
    raise InputError(
        f"{cause} has the edges; name one of {listed([*map(quoted, found or tops)], 20)} "
        f"with {setting('sheet', 'NAME')}"
    )
