"""Files whose lines are words separated by blanks, split without a Python object for each word."""

import io
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from flowtype._formats.record import Cells, Table, line_at, lines_by, quoted
from flowtype._model.arrays import MAX_SIZE
from flowtype._model.errors import InputError, LimitError
from reassemble.internal import Array

_FEW_VERTICES = 1_000_000  # more than these are kept only if the file mentions them

# How a spreadsheet's row of sums starts.
TOTAL = re.compile(r"(grand )?totals?|sum|mean|average", re.I)


class Lines:
    """The lines that are not blank. `count` holds their numbers of words."""

    def __init__(self, data: bytes) -> None:
        self.data = data.replace("\xa0".encode(), b" ")
        text = np.frombuffer(self.data, np.uint8)
        inside = np.zeros(len(text) + 2, bool)
        np.greater(text, ord(" "), out=inside[1:-1])
        borders = np.flatnonzero(inside[1:] != inside[:-1]).astype(np.int32)
        self._words = Cells(self.data, borders[0::2].copy(), borders[1::2].copy(), in_file=True)
        breaks = np.searchsorted(self._words.start, np.flatnonzero(text == ord("\n")))
        counts = np.diff(breaks, prepend=0, append=len(self._words))
        self.count = counts[counts > 0]
        self._first = np.cumsum(self.count) - self.count
        self.initial = text[self._words.start[self._first]]

    def column(self, lines: Array, place: int) -> Cells:
        """The word at this place in each of the lines, missing where a line is shorter."""
        long_enough = np.flatnonzero(self.count[lines] > place)
        words = self._words.take(self._first[lines[long_enough]] + place)
        return words.spread(long_enough, len(lines))

    def words(self, line: int) -> list[str]:
        return self._words.take(self._first[line] + np.arange(min(self.count[line], 99))).texts()

    def number(self, line: int) -> int:
        return line_at(self.data, self._words.start[self._first[line]])

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"line {self.number(line)}: {cause}")

    def table(self, lines: Array, places: dict[str, int]) -> Table:
        rows = np.arange(len(lines))
        attributes = {
            name: lambda place=place: (rows, self.column(lines, place))
            for name, place in places.items()
        }
        starts = self._words.start[self._first[lines]]
        return Table(len(lines), lines_by(partial(line_at, self.data), starts), attributes)


def quoted_words(data: bytes, comment: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and words, for the formats in which quotes keep a text together."""
    for line, raw in enumerate(io.BytesIO(data), 1):
        text = raw.decode().strip()
        if text and not text.startswith(comment):
            words = re.findall(r'"((?:[^"\\]|\\.)*)"|(\S+)', text)
            yield line, [bare or inner.replace('\\"', '"') for inner, bare in words]


def stated_count(text: str, line: int, noun: str) -> int:
    """A count that a header claims. Nothing is allocated on its word alone."""
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"line {line}: the number of {noun} is {quoted(text)}, not a whole number")
    if len(text) > 18 or int(text) > MAX_SIZE:
        raise LimitError(f"line {line}: it claims {text[:30]} {noun}; the limit is {MAX_SIZE:,}")
    return int(text)


def compare_counts(stated: int, found: int, line: int, notes: list[str]) -> None:
    if found < stated:
        raise InputError(
            f"line {line}: it promises {stated:,} edges, but has {found:,}; "
            "if the file is not cut short, correct this line"
        )
    if found > stated:
        notes.append(f"line {line} promises {stated:,} edges; all {found:,} were read")


def numbered_vertices(
    n: int, mentions: list[Cells], notes: list[str], first: int = 1
) -> range | list[int]:
    """The n vertices from `first` on."""
    numbers = np.concatenate([cells.decimals[0] for cells in mentions])
    if n <= max(_FEW_VERTICES, len(numbers)):
        return range(first, first + n)
    kept: list[int] = np.unique(numbers[(numbers >= first) & (numbers < first + n)]).tolist()
    notes.append(f"{n - len(kept):,} vertices that the file never mentions were left out")
    return kept
