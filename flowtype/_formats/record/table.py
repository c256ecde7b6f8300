"""The vertices or the edges of a file: rows with named attributes."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import accumulate, chain, pairwise
from unicodedata import normalize

import numpy as np

from flowtype._formats.record.cells import Cells, Line, line_at
from flowtype._model.errors import InputError
from reassemble.internal import Array

_REPEATS = 20  # columns of one name that are compared


def plain(name: str) -> str:
    """A name without its letter case, spaces and punctuation: From Bus is from_bus.

    Digits stay apart: cap 1.5 is cap_1_5, but not cap 15.
    """
    words = re.findall(r"[^\s_\-'\".:()]+", normalize("NFKC", name).casefold())
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words))


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def lines_by(line: Line, places: Sequence[int] | Array) -> Line:
    """The lines of rows that are at these places, in a form that can be pickled."""
    return partial(_line_by, line, places)


def _line_by(line: Line, places: Sequence[int] | Array, row: int) -> int | str:
    return line(int(places[row]))


def _line_of_file(name: str, line: Line, row: int) -> str:
    own = line(row)
    return own if isinstance(own, str) else f"{name}, line {own}"


def _in_words(line: int | str) -> str:
    return line if isinstance(line, str) else f"line {line}"


# The rows that have an attribute, in order and once for each value, and those values.
Attribute = Callable[[], tuple[Array, Cells]]


def _gathered(rows: Array, cells: Cells) -> tuple[Array, Cells]:
    return rows, cells


@dataclass(eq=False)
class Table:
    """The vertices or the edges of a file. An attribute is gathered only if it is asked for."""

    size: int = 0
    line: Line = int
    attributes: Mapping[str, Attribute] = field(default_factory=dict)
    used: dict[str, str] = field(default_factory=dict)  # what each attribute was taken as

    @classmethod
    def of_rows(
        cls, header: Sequence[str], rows: Sequence[Sequence[str]], lines: Sequence[int]
    ) -> "Table":
        """From rows of trimmed texts. A row may end early."""

        cells = Cells.of(list(chain.from_iterable(rows)))
        widths = np.fromiter(map(len, rows), np.int32, len(rows))
        firsts = np.cumsum(widths, dtype=np.int32) - widths
        places: dict[str, list[int]] = {}
        for place, name in enumerate(header):
            places.setdefault(name, []).append(place)

        def gather(at: list[int]) -> tuple[Array, Cells]:
            rows, which = np.nonzero(widths[:, None] > at)
            return rows, cells.take(firsts[rows] + np.array(at)[which])

        attributes = {name: partial(gather, at[:_REPEATS]) for name, at in places.items()}
        return cls(len(widths), np.array(lines).item, attributes)

    def __getstate__(self) -> dict[str, object]:
        """Attributes are closures, so they are gathered now."""
        gathered = dict(self.attributes)
        for name, own in self.attributes.items():
            try:
                gathered[name] = partial(_gathered, *own())
            except InputError:  # a column that cannot be read, and that nothing has needed
                del gathered[name]
        return vars(self) | {"attributes": gathered}

    def take(self, kept: Array) -> "Table":
        """These rows, which must be in order. Both tables keep one account of what is used."""

        def gather(attribute: Attribute) -> tuple[Array, Cells]:
            rows, cells = attribute()
            inside = np.isin(rows, kept)
            return np.searchsorted(kept, rows[inside]), cells.take(inside)

        attributes = {name: partial(gather, own) for name, own in self.attributes.items()}
        return Table(len(kept), lines_by(self.line, kept), attributes, self.used)

    def with_columns(self, columns: Mapping[str, Cells]) -> "Table":
        """With these attributes too, each of which has a text for every row."""
        rows = np.arange(self.size)
        added = {name: partial(_gathered, rows, cells) for name, cells in columns.items()}
        return replace(self, attributes={**self.attributes, **added})

    def in_file(self, name: str) -> "Table":
        """The same rows, as one of several files: an error says which."""
        return replace(self, line=partial(_line_of_file, name, self.line))

    def use(self, role: str, *names: str) -> None:
        for name in chain.from_iterable(map(self.spellings, names)):
            self.used.setdefault(name, role)

    def uses(self) -> dict[str, str | None]:
        """What each attribute was taken as. A list of inner attributes is not one itself."""
        lists = {name.rpartition(".")[0] for name in self.attributes}
        names = (name for name in self.attributes if name not in lists or name in self.used)
        named = {use for name, use in self.used.items() if name[:1] != "@"} & {"tail", "head"}
        own = (name for name in names if name[:1] != "@" or self.used.get(name) not in named)
        return {name.removeprefix("@"): self.used.get(name) for name in own}

    def spellings(self, name: str) -> list[str]:
        """The attributes that go by this name, the exact one first."""
        return sorted(self._by_plain_name.get(plain(name), []), key=name.__ne__)

    @cached_property
    def _by_plain_name(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for name in self.attributes:
            index.setdefault(plain(name), []).append(name)
        return index

    def column(self, *names: str, nth: int | None = 0) -> Cells:
        """For each row, its value of the first of these attributes that it has.

        Of several values, take the `nth`; with None, refuse them unless they agree.
        """
        column = None
        for name in chain.from_iterable(map(self.spellings, names)):
            rows, cells = self.attributes[name]()
            if (rows[1:] == rows[:-1]).any():
                rows, cells = self._choose(name, rows[cells.given], cells.take(cells.given), nth)
            elif nth:
                continue
            cells = cells.spread(rows, self.size)
            column = cells if column is None else column.filled(cells)
            if column.given.all():
                break
        return Cells.of([]).spread(np.arange(0), self.size) if column is None else column

    def _choose(self, name: str, rows: Array, cells: Cells, nth: int | None) -> tuple[Array, Cells]:
        rank = np.arange(len(rows)) - np.searchsorted(rows, rows)
        if nth is None:
            again = np.flatnonzero(rank)
            pairs = zip(cells.take(again - 1).texts(), cells.take(again).texts(), strict=True)
            for row, (one, other) in zip(rows[again].tolist(), pairs, strict=True):
                if one != other:
                    raise InputError(
                        f"{self.where(row)}: {quoted(name)} is given twice, as {quoted(one)} "
                        f"and {quoted(other)}; keep one"
                    )
        chosen = rank == (nth or 0)
        return rows[chosen], cells.take(chosen)

    def where(self, row: int, cells: Cells | None = None) -> str:
        if cells is not None and cells.in_file and cells.given[row]:
            return f"line {line_at(cells.data, cells.start[row])}"
        return _in_words(
            (cells.origin.line if cells is not None and cells.origin else self.line)(row)
        )


class Rows:
    """Collects a `Table` from records that each have their own attributes."""

    def __init__(self) -> None:
        self.lines: list[int] = []
        self._columns: dict[str, tuple[list[int], list[str]]] = {}

    def add(self, line: int, pairs: Iterable[tuple[str, str]]) -> None:
        row = len(self.lines)
        self.lines.append(line)
        for name, text in pairs:
            self.put(row, name, text)

    def put(self, row: int, name: str, text: str) -> None:
        rows, texts = self._columns.get(name) or self._columns.setdefault(name, ([], []))
        rows.append(row)
        texts.append(text.strip())

    def table(self) -> Table:
        """The texts are packed, as a network keeps its tables."""
        columns = self._columns.values()
        cells = Cells.of(list(chain.from_iterable(texts for _, texts in columns)))
        rows = np.fromiter(chain.from_iterable(own for own, _ in columns), np.int32, len(cells))
        bounds = pairwise(accumulate((len(own) for own, _ in columns), initial=0))

        def gather(start: int, stop: int) -> tuple[Array, Cells]:
            order = start + np.argsort(rows[start:stop], kind="stable")
            return rows[order], cells.take(order)

        spans = zip(self._columns, bounds, strict=True)
        attributes = {name: partial(gather, *span) for name, span in spans}
        return Table(len(self.lines), np.array(self.lines).item, attributes)


def stacked(tables: Sequence[Table]) -> Table:
    """The rows of one table after another's, with the attributes of all."""
    starts = np.cumsum([0, *(table.size for table in tables)])

    def gather(name: str) -> tuple[Array, Cells]:
        found = [
            (start, *table.attributes[name]())
            for start, table in zip(starts, tables, strict=False)
            if name in table.attributes
        ]
        rows = np.concatenate([start + own for start, own, _ in found])
        if len(found) == 1:
            return rows, found[0][2]
        return rows, Cells.of([text for _, _, cells in found for text in cells.texts()])

    names = dict.fromkeys(name for table in tables if table.size for name in table.attributes)
    return Table(
        int(starts[-1]),
        partial(_line_in, [table.line for table in tables], starts),
        {name: partial(gather, name) for name in names},
        {name: use for table in reversed(tables) for name, use in table.used.items()},
    )


def _line_in(lines: list[Line], starts: Array, row: int) -> int | str:
    part = int(np.searchsorted(starts, row, "right")) - 1
    return lines[part](row - int(starts[part]))
