"""Tables as spreadsheets save them: any delimiter, with titles, comments and empty rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from flowtype._formats.record import Table
from flowtype._formats.text.input import MAX_LINE
from flowtype._formats.text.values import is_number
from flowtype._formats.writers.tables import unguarded
from flowtype._model.errors import InputError, LimitError

Row = tuple[int, list[str]]  # a line number, and trimmed cells up to the last that is not empty

_DELIMITERS = "\t;,| "
_SAMPLE_LINES, _SAMPLE_SIZE = 200, 2**20
_COMMENT = re.compile(r"[#%]+(\s|$)|```")
_FILLER = re.compile(rf"[\s,;]*$|{_COMMENT.pattern}")
_PLAIN_HEADER = re.compile(r"[\w,]+\n?")
_DECIMAL_COMMAS = re.compile(r"([^\s,;]+ +){2}\d+,\d+\s*")


class Sheet:
    """Rows read as a stream. The delimiter is one that shows a header, else the most regular.

    If a program has `saved` the table, a name may start with a comment's mark, and a header of
    plain words between commas settles the delimiter.
    """

    def __init__(
        self, lines: Iterable[str], is_header: Callable[[list[str]], bool], saved: bool = False
    ) -> None:
        lines = iter(lines)
        head = _head(lines)
        stated = re.fullmatch(r'"?sep=([\t;,| ])"?[\t;,]*\n?', head[0], re.I) if head else None
        if stated:  # Excel's way to name the delimiter
            head[0] = "\n"
        delimiters = stated[1] if stated else _DELIMITERS
        if saved and head and _PLAIN_HEADER.fullmatch(head[0]) and is_header(head[0].split(",")):
            delimiters = ","
        samples = {d: _sample(head, d) for d in delimiters}
        headers = {d: _header(rows, is_header) for d, rows in samples.items()}
        self.delimiter = max(
            samples, key=lambda d: _merit(d, _without_comments(samples[d]), headers[d], head)
        )
        self.header = headers[self.delimiter]
        self.sample = _without_comments(samples[self.delimiter])
        self._saved, self._quote = saved, '"'
        # PyPSA-Eur, among others, puts a cell that has commas between single quotes.
        if self.header and _overflows(self.sample, self.header):
            single = _without_comments(_sample(head, self.delimiter, "'"))
            if single[1:] and not _overflows(single, self.header):
                self.sample, self._quote = single, "'"
        self.comments: dict[int, int] = {}  # for a number of cells, the first line skipped
        self._head, self._rest = head, lines

    def rows(self, after: int) -> Iterator[Row]:
        """The rows below a line. They can be read once."""
        alone = self.header and len(self.header[1]) == 1
        for row in _rows(chain(self._head, self._rest), self.delimiter, self._quote):
            is_name = self._saved and (alone or len(row[1]) > 1)
            if row[0] > after and _is_comment(row) and not is_name:
                self.comments.setdefault(len(row[1]), row[0])
            elif row[0] > after:
                yield row

    def first_full_row(self) -> Row:
        """The first row that is not a title, which is one text above rows of several cells."""
        if not self.sample:
            list(_rows(self._head, self.delimiter))  # a fault in the first row leaves no sample
            raise InputError("it has no rows, or none in its first megabyte")
        wide = usual_width(self.sample)[0] > 1
        return next(row for row in self.sample if not wide or row[1][1:] or is_number(row[1][0]))


def keyed_table(
    data: bytes, is_header: Callable[[list[str]], bool], saved: bool = False
) -> tuple[Table, str]:
    """A table under a header, which is the first full row unless one shows, and its delimiter."""
    sheet = Sheet(map(bytes.decode, io.BytesIO(data)), is_header, saved)
    line, header = sheet.header or sheet.first_full_row()
    rows = [row for row in sheet.rows(line) if row[1] != header]
    for at, cells in rows:
        if len(cells) > len(header):
            raise InputError(
                f"line {at}: {len(cells)} cells, but there are {len(header)} columns; "
                f"put quotes round a name or number that contains {sheet.delimiter!r}"
            )
    names = [name or f"column {i + 1}" for i, name in enumerate(header)]
    return Table.of_rows(names, [row[1] for row in rows], [row[0] for row in rows]), sheet.delimiter


def _head(lines: Iterator[str]) -> list[str]:
    head: list[str] = []
    filled = size = 0
    for line in lines:
        head.append(line)
        empty = _FILLER.match(line)
        filled, size = filled + (not empty), size + len(line)
        if filled == _SAMPLE_LINES or (size > _SAMPLE_SIZE and (filled > 3 or empty)):
            break
    return head


def _sample(head: list[str], delimiter: str, quote: str = '"') -> list[Row]:
    rows: list[Row] = []
    with suppress(InputError, LimitError):  # the head may end inside quotes
        rows.extend(_rows(head, delimiter, quote))
    return rows


def _overflows(rows: list[Row], header: Row) -> bool:
    return any(line > header[0] and len(cells) > len(header[1]) for line, cells in rows)


def _without_comments(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not _is_comment(row)]


class _Quoted(str):
    """The first of several cells, which stood in quotes and so starts no comment."""


def _is_comment(row: Row) -> bool:
    return bool(_COMMENT.match(row[1][0])) and not isinstance(row[1][0], _Quoted)


def _header(rows: list[Row], is_header: Callable[[list[str]], bool]) -> Row | None:
    """numpy and SNAP write the header as the last comment."""
    plain = _without_comments(rows)
    for line, cells in islice(plain, 50):
        if cells[0][:1] == "#":
            cells = [cells[0].lstrip("#"), *cells[1:]]
        if is_header(cells):
            return line, cells
    comments = [row for row in rows if not plain or row[0] < plain[0][0]]
    for line, (first, *rest) in comments[-1:]:
        bare = [*filter(None, [first.lstrip("#% ")]), *rest]
        for cells in (bare, [first, *rest]):  # the first column may be called #
            if cells and is_header(cells) and (not plain or len(cells) == len(plain[0][1])):
                return line, cells
    return None


def usual_width(rows: list[Row]) -> tuple[int, int]:
    """The most common number of cells above one, and how many rows have it."""
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
    return (width, count) if 2 * widths.total() >= len(rows) else (1, 0)


def _merit(delimiter: str, rows: list[Row], header: Row | None, head: list[str]) -> tuple[int, ...]:
    width, count = usual_width(rows)
    if delimiter == " ":  # the last resort, as titles and names have spaces too
        commas = any(map(_DECIMAL_COMMAS.fullmatch, head))
        fitting = header is not None and len(header[1]) == width
        # If only the first row has spaces, it is the title of a single column.
        wide = width > 1 and any(len(cells) > 1 for _, cells in rows[1:] or rows)
        return fitting, commas, 2 * count > len(rows), wide
    return header is not None, False, 2 * (width > 1), len(header[1]) if header else count


def _rows(lines: Iterable[str], delimiter: str, quote: str = '"') -> Iterator[Row]:
    quoted: set[int] = set()
    reader = csv.reader(
        _tidied(lines, delimiter, quoted),
        delimiter=delimiter,
        quotechar=quote,
        skipinitialspace=True,
        strict=True,
    )
    line = 1
    usual_limit = csv.field_size_limit(MAX_LINE)  # a cell may hold a long geometry
    try:
        for cells in reader:
            cells = [unguarded(cell) if "'" in cell else cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if line in quoted and len(cells) > 1:
                cells[0] = _Quoted(cells[0])
            if cells and not _is_rule(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error):
            raise LimitError(f"line {line}: a cell is past {MAX_LINE:,} characters") from error
        raise InputError(
            f"line {line}: a quoted cell does not end properly; "
            f"write a quote inside it as {quote * 2}"
        ) from error
    finally:
        csv.field_size_limit(usual_limit)


def _is_rule(cells: list[str]) -> bool:
    """The dashes under the header of a printed table."""
    return "---" in cells[-1] and not "".join(cells).strip("-:+")


def _tidied(lines: Iterable[str], delimiter: str, quoted: set[int]) -> Iterator[str]:
    """Strict reading finds a quote that is never closed, but must forgive stray spaces.

    `quoted` gains the lines that start with a comment's mark inside quotes.
    """
    mark = re.escape(delimiter)
    padded = re.compile(rf'"[^\S{mark}\n]+(?={mark}|$)')
    # Spreadsheets keep leading zeros by writing ="007".
    formula = re.compile(rf'(?<![^{mark}])(?:=("[^"]*")|"="("[^"]*")"")(?={mark}|$)')
    for number, line in enumerate(lines, 1):
        if delimiter == " ":
            line = line.replace("\t", " ").replace("\xa0", " ")
        if '"' in line:
            if line.lstrip().startswith(('"#', '"%')):
                quoted.add(number)
            line = padded.sub('"', line)
            line = formula.sub(r"\1\2", line) if '="' in line else line
        yield line
