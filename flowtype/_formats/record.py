"""What every parser gives: the file's own words, in columns, not yet interpreted."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import accumulate, chain, pairwise
from unicodedata import normalize

import numpy as np

from flowtype._formats.text.scan import scan_decimals
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from flowtype._model.wording import setting
from reassemble.internal import Array

Line = Callable[[int], int | str]  # a row's line number, or its whereabouts in words

_POWERS = 10 ** np.arange(1, 19)
_BATCH = 65_536
_REPEATS = 20  # columns of one name that are compared


def edge_list_note() -> str:
    return (
        f"edges were read as directed; give {setting('directed', False)} "
        "if they carry flow both ways"
    )


def plain(name: str) -> str:
    """A name without its letter case, spaces and punctuation: From Bus is from_bus.

    Digits stay apart: cap 1.5 is cap_1_5, but not cap 15.
    """
    words = re.findall(r"[^\s_\-'\".:()]+", normalize("NFKC", name).casefold())
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words))


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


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


@dataclass(frozen=True)
class Origin:
    """Of a column that was joined to a table from another file."""

    line: Line
    delimiter: str


@dataclass(frozen=True, eq=False)
class Cells:
    """Texts as spans of one buffer, so that numbers need no Python object. Empty means missing."""

    data: bytes
    start: Array
    stop: Array
    unescape: Callable[[str], str] | None = None  # for the texts that have an ampersand
    in_file: bool = False  # `data` is the file itself, so a span knows its line
    origin: Origin | None = None

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        joined = "\0".join([*texts, ""])
        if joined.count("\0") > len(texts):
            return cls.of([text.replace("\0", "\ufffd") for text in texts])
        data = joined.encode(errors="backslashreplace")
        ends = np.flatnonzero(np.frombuffer(b"\0" + data, np.uint8) == 0).astype(np.int32)
        return cls(data, ends[:-1], ends[1:] - 1)

    def __len__(self) -> int:
        return len(self.start)

    @property
    def given(self) -> Array:
        return self.start < self.stop

    @cached_property
    def decimals(self) -> tuple[Array, Array]:
        """Digits and decimal places of each plain number; places are -1 for any other text."""
        return scan_decimals(self.data, self.start, self.stop)

    def integers(self) -> Array | None:
        """The values, if every text is an integer as `str` would spell it."""
        digits, places = self.decimals
        length = np.searchsorted(_POWERS, np.abs(digits), "right") + 1 + (digits < 0)
        return None if places.any() or (length != self.stop - self.start).any() else digits

    def texts(self) -> list[str]:
        data, texts = self.data, []
        for at in range(0, len(self), _BATCH):
            start, stop = (ends[at : at + _BATCH].tolist() for ends in (self.start, self.stop))
            pieces = [data[a:b] for a, b in zip(start, stop, strict=True)]
            joined = normalize("NFC", b"\0".join(pieces).decode())
            batch = [text.strip() for text in joined.split("\0")]
            if self.unescape and "&" in joined:
                batch = [normalize("NFC", self.unescape(text)) for text in batch]
            texts += batch
        return texts

    def text(self, i: int) -> str:
        return self.take(np.array([i])).texts()[0]

    def take(self, rows: Array) -> "Cells":
        return replace(self, start=self.start[rows], stop=self.stop[rows])

    def without(self, blank: Array) -> "Cells":
        """These texts, but missing where `blank` is true."""
        return replace(self, stop=np.where(blank, self.start, self.stop)) if blank.any() else self

    def categories(self) -> tuple[list[str], Array]:
        """The different texts, and for each cell which of them it has."""
        codes: dict[str, int] = {}
        found = np.array([codes.setdefault(text, len(codes)) for text in self.texts()], np.intp)
        return list(codes), found

    def spread(self, rows: Array, size: int) -> "Cells":
        """These texts at `rows` of a longer column."""
        start, stop = np.zeros((2, size), np.int32)
        start[rows], stop[rows] = self.start, self.stop
        return replace(self, start=start, stop=stop)

    def filled(self, other: "Cells") -> "Cells":
        """The other's texts where these are missing. It may have one text for all."""
        given = self.given
        if given.all() or not other.given.any():
            return self
        data, shift = self.data, 0
        if other.data is not data:
            data, shift = data + other.data, len(data)
        return replace(
            self,
            data=data,
            start=np.where(given, self.start, other.start + shift),
            stop=np.where(given, self.stop, other.stop + shift),
            in_file=self.in_file and not shift,
        )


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
        gathered = {name: partial(_gathered, *own()) for name, own in self.attributes.items()}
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


@dataclass(frozen=True, eq=False)
class Stated:
    """The amounts that a format's own rules give, by edge and by vertex."""

    forward: Array
    reverse: Array  # from head to tail, where an edge is not simply two-way
    closed: Array
    supplies: Array | None = None
    demands: Array | None = None

    def take(self, rows: Array) -> "Stated":
        return replace(
            self, forward=self.forward[rows], reverse=self.reverse[rows], closed=self.closed[rows]
        )


@dataclass(eq=False)
class Record:
    """A parsed file. `ids`, `tails` and `heads` name the attributes that give its structure."""

    edges: Table
    vertices: Table | Sequence[int] | None = None  # or just ids, or None if only edges name them
    ids: str = "id"
    tails: str = "source"
    heads: str = "target"
    directed: bool | Array = True  # for the edges that do not say
    graph: Mapping[str, Sequence[str]] = field(default_factory=dict)  # its own attributes
    notes: list[str] = field(default_factory=list)
    direction_key: str | None = "directed"  # the attribute by which an edge may say
    direction_note: str | None = None  # for the user, unless they chose the direction
    delimiter: str = ""  # of a table's cells
    by_direction: bool = False  # a two-way link has an entry for each direction, as in a matrix
    may_list_twice: bool = False  # it has, if all links pair off so; the user can overrule that
    find_positions: Callable[[FileNames], Array | None] | None = None  # if the vertices have none
    find_zones: Callable[[FileNames], Array] | None = None  # by vertex: flow may not pass through
    stated: Stated | None = None  # else the edges' attributes are interpreted
    unit: str | None = None  # of the format's own capacities
    geographic: bool | None = None  # whether coordinates are longitude and latitude, if it says
    numbers_are_ids: bool = False  # its users call an edge by its id, though that is a number
    format: str = ""  # if the parser finds it to be another than its own
