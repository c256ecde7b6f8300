"""One table of a MATPOWER case: its numbers as typed, and as arithmetic has changed them."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from flowtype._formats.readers.power.arithmetic import NotArithmeticError
from flowtype._formats.record import Cells, Table
from flowtype._formats.text.values import is_number
from reassemble.internal import Array

_DIGITS = 12  # of a number that was worked out, so that 40 / 1e3 is 0.04 and sums stay exact


class Matrix:
    """Columns go by their places from 0.

    Attributes:
        unknown: for a column that depends on code, the offset of that code in the file.
    """

    def __init__(self, rows: Table, names: list[str], columns: list[Cells]) -> None:
        self.rows, self.unknown = rows, dict[int, int]()
        self.names = [*names, *(f"column {i + 1}" for i in range(len(names), len(columns)))]
        del self.names[len(columns) :]
        self._typed = columns
        self._values: dict[int, Array] = {}
        self._changed: dict[int, Array] = {}  # by row

    def work_out_cells(self, value_of: Callable[[str], float]) -> None:
        """Entries such as 50/3."""
        known: dict[str, float | None] = {}
        for place, cells in enumerate(self._typed):
            rows = np.flatnonzero(cells.decimals[1] < 0)
            for row, text in zip(rows.tolist(), cells.take(rows).texts(), strict=True):
                if text not in known:
                    known[text] = None
                    with suppress(NotArithmeticError):
                        known[text] = None if _is_plain(text) else value_of(text)
                if (value := known[text]) is not None:
                    self.put(np.array([row]), place, value)
                elif not _is_plain(text):
                    self.unknown.setdefault(place, int(cells.start[row]))

    def widen(self, names: list[str]) -> None:
        """To as many columns as these. MATLAB fills new ones with zeros."""
        for name in names[len(self.names) :]:
            self.names.append(name)
            self._typed.append(Cells.of(["0"]).take(np.zeros(self.rows.size, np.intp)))

    def get(self, rows: Array, places: Array) -> Array:
        if not len(places) or not self.unknown.keys().isdisjoint(places.tolist()):
            raise NotArithmeticError
        return np.column_stack([self._column(place)[rows] for place in places.tolist()])

    def put(self, rows: Array, place: int, values: Array | float) -> None:
        self._column(place)[rows] = values
        if place not in self._changed:
            self._changed[place] = np.zeros(self.rows.size, bool)
        self._changed[place][rows] = True

    def table(self) -> Table:
        """Without the columns that depend on code."""
        known = (own for own in enumerate(self.names) if own[0] not in self.unknown)
        return self.rows.with_columns({name: self._cells(place) for place, name in known})

    def _cells(self, place: int) -> Cells:
        if place not in self._changed:
            return self._typed[place]
        rows = np.flatnonzero(self._changed[place])
        texts = [f"{value + 0:.{_DIGITS}g}" for value in self._values[place][rows].tolist()]
        return Cells.of(texts).spread(rows, self.rows.size).filled(self._typed[place])

    def _column(self, place: int) -> Array:
        if place not in self._values:
            self._values[place] = np.array([*map(_float, self._typed[place].texts())])
        return self._values[place]


def _is_plain(text: str) -> bool:
    return text.lower() == "nan" or is_number(text)


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
