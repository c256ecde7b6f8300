"""One record from the several tables of a field's own format: its kinds of edge, and its loads.

Such a format defines its limits itself, so its reader works them out and states them.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from flowtype._formats.record import Cells, Line, Record, Stated, Table, quoted
from flowtype._formats.text.values import NO, YES, Notation, word_of
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import Amount, concatenate, exact, narrowest
from flowtype._model.wording import counted
from reassemble.internal import Array

_DIGITS = 7  # of a capacity that has a root or pi in its formula
_LARGEST_FACTOR = 1e60  # so that a product of several is still a float
_EXACT = Context(prec=5000)  # more digits than a sum or product of amounts can have


@dataclass
class Part:
    """Edges of one kind. `reverse` has the capacities from head to tail of one-way rows."""

    kind: str
    table: Table
    ends: tuple[str, str]
    capacities: Array
    closed: Array
    two_way: bool | Array = True
    reverse: Array | None = None


@dataclass
class Vertices:
    """The declared vertices, which gather what stands at each: generators, loads and the like."""

    table: Table
    ids: str
    noun: str
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.out = np.zeros(self.table.size, bool)  # of service, with all that stands at them
        self._number = {text: v for v, text in enumerate(self.table.column(self.ids).texts())}
        self._supplies: list[tuple[Array, Array]] = []
        self._demands: list[tuple[Array, Array]] = []
        self._negative_loads: list[tuple[Array, Array]] = []

    def numbers(self, table: Table, column: str) -> Array:
        """The vertex that each row names in this column."""
        texts, codes = table.column(column, nth=None).categories()
        found = [self._number.get(text, self._number.get(word_of(text), -1)) for text in texts]
        if -1 in found:
            where, text = (
                table.where(int(np.argmax(codes == found.index(-1)))),
                texts[found.index(-1)],
            )
            cause = f"there is no {self.noun} {quoted(text)}" if text else f"{column} is missing"
            raise InputError(f"{where}: {cause}; add it, or remove this row")
        return np.array(found, np.intp)[codes]

    def supply(self, vertices: Array, amounts: Array) -> None:
        self._supplies.append((vertices, amounts))

    def load(self, vertices: Array, amounts: Array) -> None:
        """A negative load is a supply."""
        self._demands.append((vertices, positive(amounts)))
        self._negative_loads.append((vertices, positive(negative(amounts))))

    def generate(self, vertices: Array, amounts: Array) -> None:
        """A negative output is a load."""
        self.supply(vertices, positive(amounts))
        self.load(vertices, positive(negative(amounts)))

    def record(self, parts: Sequence[Part], unit: str) -> Record:
        """The network of these edges. One at a vertex that is out of service is closed."""
        ends = np.hstack([[self.numbers(p.table, end) for end in p.ends] for p in parts])
        closed = np.concatenate([part.closed for part in parts]) | self.out[ends].any(axis=0)
        sizes = [part.table.size for part in parts]
        ids, kinds = self.table.column(self.ids), Cells.of([part.kind for part in parts])
        edges = stacked([part.table for part in parts]).with_columns(
            {
                "@source": ids.take(ends[0]),
                "@target": ids.take(ends[1]),
                "kind": kinds.take(np.arange(len(parts)).repeat(sizes)),
            }
        )
        for part in parts:
            edges.use("tail", part.ends[0])
            edges.use("head", part.ends[1])
        reverse = [
            np.zeros(part.table.size, np.int64) if part.reverse is None else part.reverse
            for part in parts
        ]
        amounts = concatenate([part.capacities for part in parts]), concatenate(reverse)
        supplies = self._supplies + self._negative_loads
        totals = [*map(self.totals, (supplies, self._demands, self._supplies))]
        return Record(
            edges,
            self.table,
            self.ids,
            "@source",
            "@target",
            ~np.concatenate([np.broadcast_to(p.two_way, p.table.size) for p in parts]),
            notes=self.notes,
            direction_key=None,
            stated=Stated(*amounts, closed, *(totals if any(map(np.any, totals)) else ())),
            unit=unit,
            numbers_are_ids=True,
        )

    def totals(self, entries: list[tuple[Array, Array]]) -> Array:
        """By vertex, the exact sum of the amounts that stand at it."""
        totals: list[Any] = [0] * self.table.size
        with localcontext(_EXACT):
            for vertices, amounts in entries:
                some = np.flatnonzero((amounts != 0) & ~self.out[vertices])
                for v, amount in zip(vertices[some].tolist(), amounts[some].tolist(), strict=True):
                    totals[v] = _plain(_typed(totals[v]) + _typed(amount)) if totals[v] else amount
        return narrowest(totals)


def numbers(
    table: Table,
    name: str,
    use: str,
    missing: Amount | None = None,
    *,
    signed: bool = False,
    skip: Array | None = None,
    notation: Notation | None = None,
) -> Array:
    """A column as exact amounts. Without `missing`, every row that is not skipped needs a value."""
    cells = table.column(name, nth=None)
    skipped = np.zeros(table.size, bool) if skip is None else skip
    if missing is None and (lacking := ~cells.given & ~skipped).any():
        raise InputError(f"{table.where(int(lacking.argmax()))}: {name} is missing; fill it in")
    table.use(use, name)
    cells = cells.without(skipped)
    return replace(notation or Notation("point")).amounts(
        cells, lambda row: f"{table.where(row, cells)}: {name}", missing or 0, signed
    )


def floats(
    table: Table, name: str, use: str, missing: Amount | None = None, **keywords: Any
) -> Array:
    """A column for a formula that is not exact. The keywords are those of `numbers`."""
    amounts = numbers(table, name, use, missing, **keywords)
    for row, amount in enumerate(amounts.tolist()):
        if _LARGEST_FACTOR < abs(amount) != math.inf:
            text = quoted(table.column(name).text(row))
            raise InputError(
                f"{table.where(row)}: {name} is {text}, which is too large; correct it"
            )
    return amounts.astype(float)


def switched_off(table: Table, name: str) -> Array:
    """The rows in which a column of true and false says false."""
    table.use("service", name)
    return ~flags(table, name, True)


def flags(table: Table, name: str, default: bool) -> Array:
    """A column of true and false."""
    texts, codes = table.column(name).categories()
    words = [*map(word_of, texts)]
    for code, word in enumerate(words):
        if word not in {"", *YES, *NO}:
            where = table.where(int(np.argmax(codes == code)))
            raise InputError(f"{where}: {name} is {quoted(texts[code])}; write true or false")
    return np.array([word in YES if word else default for word in words], bool)[codes]


def no_limit(kind: str, table: Table, ends: tuple[str, str], off: Array) -> Part:
    return Part(kind, table, ends, np.full(table.size, math.inf), off)


def unlimited_note(parts: Sequence[Part], cause: str) -> list[str]:
    """Names the kinds of edge that are in service without a rating."""
    free: Counter[str] = Counter()
    for part in parts:
        free[part.kind] += int(((part.capacities == math.inf) & ~part.closed).sum())
    if not (free := +free):
        return []
    return [f"{cause} means no limit, on {counted(free.total(), 'edge')} ({', '.join(free)})"]


def table_of(title: str, labels: Sequence[Any], columns: Mapping[str, Iterable[Any]]) -> Table:
    """From columns of Python's values, in which None and NaN are gaps."""
    cells = {name: Cells.of([*map(_text, values)]) for name, values in columns.items()}
    return Table(len(labels), partial(_row_of, title, labels)).with_columns(cells)


def frame_table(title: str, frame: Any, index: str) -> Table:
    """A data frame's columns, and its index under this name."""
    labels = frame.index.to_list()
    columns = {str(name): column.to_list() for name, column in frame.items()}
    return table_of(title, labels, columns | {index: labels})


def _text(value: Any) -> str:
    text = str(value).strip()
    return "" if text in ("None", "nan", "<NA>") and not isinstance(value, str) else text


def _row_of(title: str, labels: Sequence[Any], row: int) -> str:
    return f"row {labels[row]} of {title}"


def positive(amounts: Array) -> Array:
    return np.where(amounts > 0, amounts, 0)


def negative(amounts: Array) -> Array:
    with localcontext(_EXACT):  # a Decimal's minus rounds
        return -amounts


def times(amounts: Array, factors: Array) -> Array:
    """Exact products, in which nothing times infinity is nothing."""
    with localcontext(_EXACT):
        return narrowest([*map(_product, amounts.tolist(), factors.tolist())])


def chosen_where(chosen: Array, these: Array, others: Array) -> Array:
    """As `np.where`, without rounding an amount."""
    return concatenate([others, these])[np.arange(len(others)) + len(others) * chosen]


def _product(a: Any, b: Any) -> Any:
    if b == 1 or not (a and b):
        return a if b else 0
    if isinstance(b, Fraction):
        return a if abs(a) == math.inf else exact(a) * b
    return _plain(_typed(a) * _typed(b))


def shortened(values: Array, digits: int = _DIGITS) -> Array:
    """Floats as short decimals, with which the answers are exact and readable."""
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()])


def _typed(amount: Any) -> Decimal:
    return Decimal(repr(amount) if isinstance(amount, float) else amount)


def _plain(value: Decimal) -> Amount:
    if value.is_infinite():
        return math.copysign(math.inf, value)
    return int(value) if value == value.to_integral() else value.normalize()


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
