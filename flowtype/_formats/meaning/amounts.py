"""The numeric attributes of a file's edges or vertices."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from flowtype._formats.meaning.declared import declared_types
from flowtype._formats.options import Amount, Options
from flowtype._formats.record import Cells, Record, Table, plain, quoted
from flowtype._formats.text.values import Notation, is_number, readings
from flowtype._model.details.attributes import items_in_brackets
from flowtype._model.errors import InputError
from flowtype._model.wording import counted, setting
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

        delimiter = (cells.origin or self.record).delimiter
        notation = Notation(self.options.decimal, delimiter, self.record.notes)
        return notation.amounts(self._least(cells, noun), describe, missing, signed)

    def _least(self, cells: Cells, noun: str) -> Cells:
        """OSMnx merges the stretches of a street, and lists their values: the least holds."""
        words = np.flatnonzero(cells.given & (cells.decimals[1] < 0))
        tagged = b";" in cells.data and bool(self.table.spellings("lanes"))  # as in `lanes=2;4`
        if not tagged:
            firsts = np.frombuffer(cells.data, np.uint8)[cells.start[words]]
            words = words[np.isin(firsts, list(b"[("))]
        items = [_least_item(text, tagged) for text in cells.take(words).texts()]
        least = Cells.of(items).spread(words, len(cells))
        if self.kind != "edge" or not least.given.any():
            return cells
        row = int(least.given.argmax())
        self.note(
            f"where the {noun} is a list, such as {quoted(cells.text(row))}, the least was taken, "
            f"on {counted(int(least.given.sum()), 'edge')}"
        )
        return least.filled(cells)

    def named(
        self, name: str | None, key: str, noun: str, missing: Amount, signed: bool = False
    ) -> Array | None:
        """The vertex attribute that the user names, else the one that `write` named under `key`."""
        if name is None:
            name = next(filter(self.table.spellings, self.record.graph.get(key, ())), None)
        if name is None:
            return None
        cells = self.cells(name)
        if not cells.given.any() and self.table.spellings(name) and noun == "capacity":
            self.note(f"no vertex has a value of {quoted(name)}, so none is limited")
        elif not cells.given.any():
            hint = "" if self.table.size else f"; {setting('nodes', 'FILE')} adds attributes"
            raise InputError(
                f"no vertex has the attribute {quoted(name)} ({self.on_offer()}){hint}"
            )
        self.table.use(noun, name)
        return self.values(cells, noun, missing, signed)

    def first_apart(self, *names: str) -> str | None:
        """As `first`, among the attributes of a table that came apart from the edges."""
        found = filter(None, map(self.first, names))
        return next((name for name in found if self.table.column(name).origin), None)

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
        saved = declared_types(self.record, self.kind)
        numeric += [quoted(name) for name, own in saved.items() if own == "number"]
        return f"numeric attributes: {', '.join(dict.fromkeys(numeric)) or 'none'}"


def _least_item(text: str, semicolons: bool) -> str:
    """Empty unless the text is a list of numbers. (5) and [1,500] could be single numbers."""
    items = items_in_brackets(text) or []
    plainly = ", " in text or (text[:1] == "[" and ("'" in text or "," not in text))
    if semicolons and ";" in text:
        plainly = plainly or "," not in text
        items = [part.strip() for item in items or [text] for part in item.split(";")]
    values = [readings(item).get("point") for item in items]
    return (
        min(zip(values, items, strict=True))[1] if plainly and items and None not in values else ""
    )
