"""The numeric attributes of a file's edges or vertices."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from flowtype._formats.options import Amount, Options
from flowtype._formats.record import Cells, Record, Table, plain, quoted
from flowtype._formats.text.values import Notation, is_number
from reassemble.internal import Array

_NOT_AMOUNTS = re.compile(r"(id|key|root_index|twoway|directed|lower)$|(label)?graphics\.", re.I)


@dataclass
class Amounts:
    """`kind` is edge or node, as in the file's defaults, and `describe` puts a row in words."""

    record: Record
    options: Options
    table: Table
    kind: str
    describe: Callable[[int], str]

    def cells(self, name: str) -> Cells:
        """The attribute, with the default that the file declares for it."""
        cells = self.table.column(name, nth=None)
        for own, texts in self._defaults().items():
            if plain(own) == plain(name):
                cells = cells.filled(Cells.of(texts[:1]))
        return cells

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.table.attributes, *self._defaults()]))

    def first(self, *names: str) -> str | None:
        """The file's spelling of the first of these attributes that has a value."""
        present = {plain(name): name for name in self.names()}
        found = (present[key] for key in map(plain, names) if key in present)
        return next((name for name in found if self.cells(name).given.any()), None)

    def _defaults(self) -> dict[str, Sequence[str]]:
        prefix = f"{self.kind}_default."
        graph = self.record.graph
        return {key[len(prefix) :]: graph[key] for key in graph if key.startswith(prefix)}

    def values(self, cells: Cells, noun: str, missing: Amount, signed: bool = False) -> Array:
        def describe(row: int) -> str:
            return f"{self.table.where(row, cells)}: the {noun} of {self.describe(row)}"

        notation = Notation(self.options.decimal, self.record.delimiter, self.record.notes)
        return notation.amounts(cells, describe, missing, signed)

    def note(self, text: str) -> None:
        self.record.notes.append(text)

    def on_offer(self) -> str:
        """The attributes that hold numbers, for a message."""
        structure = {plain(self.record.ids), plain(self.record.tails), plain(self.record.heads)}
        numeric = []
        for name in islice(self.names(), 100):
            if plain(name) not in structure and not _NOT_AMOUNTS.match(name):
                cells = self.table.column(name)
                sample = cells.take(np.flatnonzero(cells.given)[:20]).texts()
                if 2 * sum(map(is_number, sample)) > len(sample):
                    numeric.append(quoted(name))
        return f"numeric attributes: {', '.join(numeric) or 'none'}"
