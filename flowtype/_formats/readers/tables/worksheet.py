"""What openpyxl's quick reading leaves out of a sheet: merged cells and unsaved formulas."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from flowtype._model.errors import LimitError

UNSAVED = "an unsaved formula in "  # the text of such a cell, before its address

_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384  # of a sheet in Excel
_SPARE_CELLS = 10_000_000  # that a sheet may span beyond the bytes of its XML

_ADDRESS = rb"\$?([A-Z]{1,3})\$?([0-9]{1,18})"
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*?ref=.%b:%b" % (_ADDRESS, _ADDRESS))
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\s([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</[\w:]+>)\s*"
    rb"(<(?:\w+:)?v\s*/>|<(?:\w+:)?v>\s*</[\w:]+>)?\s*</(?:\w+:)?c>"
)


def as_shown(rows: Iterable[Sequence[object]], xml: bytes) -> Iterator[Sequence[object]]:
    """The rows of values, in which a merged cell has its value in each of its places."""
    unsaved, starting = _unsaved(xml), defaultdict(list)
    for left, top, right, bottom in _MERGED.findall(xml):
        starting[int(top)].append((_column(left), _column(right) + 1, int(bottom)))
    room, merged = _SPARE_CELLS + len(xml), list[tuple[int, int, int, object]]()
    for number, row in enumerate(rows, 1):
        if number in unsaved or number in starting or merged:
            row = list(row)
            for column, address in unsaved.get(number, ()):
                _fill(row, column, column + 1, UNSAVED + address)
            merged += [(*own, row[own[0]]) for own in starting.get(number, ()) if own[0] < len(row)]
            merged = [own for own in merged if own[2] >= number]
            room -= sum(max(stop - start, 1) for start, stop, _, _ in merged)
            # A title may span the table, and a record several rows. Neither is repeated.
            own_cells = len(row) - row.count(None)
            if room >= 0 and own_cells > (number in starting):
                for start, stop, _, value in merged:
                    _fill(row, start, stop, value)
        room -= len(row)
        if number > _MOST_ROWS or len(row) > _MOST_COLUMNS or room < 0:
            raise LimitError(
                f"the sheet goes past row {_MOST_ROWS:,} or column XFD, or spans far more cells "
                "than it fills; copy its table to a new workbook, or save it as CSV"
            )
        yield row


def _unsaved(xml: bytes) -> dict[int, list[tuple[int, str]]]:
    """By row, the column and address of each such formula. An empty text is a value."""
    found = defaultdict(list)
    for attributes, empty in _FORMULA.findall(xml) if re.search(rb"[<:]f[ >/]", xml) else ():
        address = re.search(rb"\br=." + _ADDRESS, attributes)
        if address and not (empty and re.search(rb"\bt=.str\b", attributes)):
            found[int(address[2])].append((_column(address[1]), (address[1] + address[2]).decode()))
    return found


def _column(letters: bytes) -> int:
    """From 0, for A."""
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _fill(row: list[object], start: int, stop: int, value: object) -> None:
    row += [None] * (stop - len(row))
    row[start:stop] = [value] * (stop - start)
