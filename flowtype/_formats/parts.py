"""One record from the several tables of a field's own format: its kinds of edge, and its loads.

Such a format defines its limits itself, so its reader works them out and states them.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from flowtype._formats.record import Cells, Record, Stated, Table, quoted, stacked
from flowtype._formats.text.values import word_of
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import concatenate
from flowtype._model.numbers.arithmetic import chosen_where, negative, positive, sums_by_place
from flowtype._model.wording import counted
from reassemble.internal import Array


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
        in_service = [(at, np.where(self.out[at], 0, amounts)) for at, amounts in entries]
        return sums_by_place(self.table.size, in_service)


def rated_outputs(least: Array, most: Array) -> Array:
    """A generator gives its most. One that cannot produce is a load, and takes all it may."""
    return chosen_where((most <= 0) & (least < most) & (least != -math.inf), least, most)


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
