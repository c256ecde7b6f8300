"""A table of scenarios: a row of capacities for each, and a column for each edge that changes."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from flowtype._errors import InputError
from flowtype._formats._delimited import Row, Sheet
from flowtype._formats._input import Input
from flowtype._formats._record import Cells, plain, quoted
from flowtype._formats._values import Notation, is_number
from flowtype._network import Network
from flowtype._numbers import concatenate
from reassemble._graph import Array

_NAME_COLUMNS = {
    "",
    "scenario",
    "scenarios",
    "scenarioid",
    "name",
    "case",
    "id",
    "label",
    "unnamed:0",
}
_POSITION = re.compile(r"(?:e|edge|#)?[ _]?([0-9]{1,9})", re.I)
_ARROW = re.compile("<->|-->|->|--|[-\u2013\u2014\u2192\u2194>]")
_TEXT_CELLS = 2**18  # held at once


Batch = tuple[list[str], Array]  # the scenarios' names, and their capacities


@dataclass(frozen=True)
class _Layout:
    after: int  # the line of the header
    header: list[str]  # empty if there is none
    edges: list[int]  # for each column of numbers
    name: int | None  # the column of the scenarios' names

    @property
    def width(self) -> int:
        return len(self.edges) + (self.name is not None)


def read_scenarios(
    source: Input, network: Network, rows: int, decimal: str | None = None
) -> Iterator[Batch]:
    """At most `rows` scenarios at a time. What had to be assumed goes to `source.notes`."""
    with source.blamed():
        finder = _EdgeFinder(network)
        sheet = Sheet(source.lines(), finder.is_header)
        layout = _layout(sheet, finder, source.notes)
        notation = Notation(decimal, sheet.delimiter == ";")
        rows = min(rows, max(16, _TEXT_CELLS // max(layout.width, 1)))
        held: list[Row] = []
        done = 0
        for row in sheet.rows(layout.after):
            if row[1] != layout.header or all(map(is_number, layout.header)):
                held.append(row)
            if len(held) == rows:
                yield _batch(held, done, layout, network, notation)
                held, done = [], done + rows
        if held:
            yield _batch(held, done, layout, network, notation)
        elif not done:
            raise InputError("it has a header, but no scenarios")


class _EdgeFinder:
    """Finds the edges that a column's title stands for: `a -> b`, `a -- b` or `e7`."""

    def __init__(self, network: Network) -> None:
        self.network = network

    def is_header(self, cells: list[str]) -> bool:
        titles = [cell for cell in cells[:20] if len(cell) < 1000 and not is_number(cell)]
        named = len(cells) > 1 and bool(cells[0]) and plain(cells[0]) in _NAME_COLUMNS
        # A first cell may be the name of a scenario, such as `a -> b`, in a file with no header.
        candidates = titles[1:] if len(titles) < len(cells[:20]) else titles
        return named or any(self.find(title) for title in candidates)

    def find(self, title: str) -> list[int]:
        if match := _POSITION.fullmatch(title):
            return [int(match[1])] if int(match[1]) < self.network.n_edges else []
        found: set[int] = set()
        for tail, head in self._splits(title):
            with suppress(InputError):  # a label that several vertices share
                ends = self.network._names.find(tail), self.network._names.find(head)
                found.update(self._between.get(ends, ()))
        return sorted(found)

    def _splits(self, title: str) -> list[tuple[str, str]]:
        """Names may have hyphens too, so each is tried."""
        arrows = list(_ARROW.finditer(title[:1000]))[:20]
        arrows = [arrow for arrow in arrows if len(arrow[0]) > 1] or arrows
        return [(title[: arrow.start()].strip(), title[arrow.end() :].strip()) for arrow in arrows]

    @cached_property
    def _between(self) -> dict[tuple[int | None, int | None], list[int]]:
        network = self.network
        between: dict[tuple[int | None, int | None], list[int]] = {}
        ends = network.tails.tolist(), network.heads.tolist(), network.two_way.tolist()
        for e, (tail, head, two_way) in enumerate(zip(*ends, strict=True)):
            between.setdefault((tail, head), []).append(e)
            if two_way and tail != head:
                between.setdefault((head, tail), []).append(e)
        return between

    def explain(self, title: str) -> str:
        """Why a title stands for no edge."""
        if _POSITION.fullmatch(title):
            return f"the edges are e0 to e{self.network.n_edges - 1}"
        for tail, head in self._splits(title)[:1]:
            try:
                ends = self.network.vertex(head), self.network.vertex(tail)
            except InputError as error:
                return str(error)
            turned = ends in self._between
            return "the edge runs the other way" if turned else "no edge joins these vertices"
        return "write TAIL -> HEAD, or a position in the file such as e0"


def _layout(sheet: Sheet, finder: _EdgeFinder, notes: list[str]) -> _Layout:
    m = finder.network.n_edges
    line, cells = sheet.header or sheet.first_full_row()
    numbers = [is_number(cell) for cell in cells]
    positions = [str(e) for e in range(m)] if len(cells) - m in (0, 1) else None
    if m > 1 and cells[-m:] == positions and not any(cells[:-m]):  # as pandas writes an array
        notes.append(f"line {line} was read as a header of edge positions")
    elif not sheet.header and any(numbers):
        name = 0 if cells[0] and not numbers[0] else None
        return _Layout(line - 1, [], list(range(m)), name)

    name = next((i for i, cell in enumerate(cells) if plain(cell) in _NAME_COLUMNS), None)
    if name is None and not finder.find(cells[0]):
        below = [row[0] for at, row in sheet.sample if at > line and row[0]]
        name = 0 if not all(map(is_number, below)) or len(cells) == m + 1 else None
    titles = [cell for i, cell in enumerate(cells) if i != name]
    found = [finder.find(title) for title in titles]
    if len(titles) == m and not all(found) and not any(map(_ARROW.search, titles)):
        numbered = [int(match[1]) for match in map(_POSITION.fullmatch, titles) if match]
        if numbered in ([], list(range(1, m + 1))):
            notes.append("the scenarios' columns were read as the edges in file order")
            return _Layout(line, cells, list(range(m)), name)
    return _Layout(line, cells, _edges(titles, found, finder, line), name)


def _edges(titles: list[str], found: list[list[int]], finder: _EdgeFinder, line: int) -> list[int]:
    """Parallel edges share a title; they are told apart if it stands once for each."""
    columns, used = Counter(map(tuple, found)), Counter[tuple[int, ...]]()
    edges: dict[int, None] = {}
    for title, choices in zip(titles, map(tuple, found), strict=True):
        column = f"line {line}: the column {quoted(title)}"
        if not choices:
            raise InputError(f"{column} is not an edge: {finder.explain(title)}")
        if columns[choices] < len(choices):
            some = ", ".join(f"e{e}" for e in choices[:8])
            raise InputError(f"{column} fits {len(choices)} edges; say which: {some}")
        edge = choices[used[choices] % len(choices)]
        if edge in edges:
            raise InputError(f"{column} repeats the edge {finder.network.describe_edge(edge)}")
        edges[edge] = None
        used[choices] += 1
    if not edges:
        raise InputError(f"line {line}: no column is an edge: {finder.explain('')}")
    return list(edges)


def _batch(
    rows: list[Row], done: int, layout: _Layout, network: Network, notation: Notation
) -> Batch:
    names, texts, width = [], [], layout.width
    for number, (line, cells) in enumerate(rows, done + 1):
        if not layout.header and len(cells) != width:
            raise InputError(
                f"line {line}: {len(cells) - (layout.name is not None)} capacities for "
                f"{network.n_edges} edges; give them all, or add a header that names the edges"
            )
        if len(cells) > width:
            raise InputError(f"line {line}: {len(cells)} cells, but the header has {width}")
        cells = cells + [""] * (width - len(cells))
        names.append((layout.name is not None and cells.pop(layout.name)) or str(number))
        texts += cells

    def describe(i: int) -> str:
        row, column = divmod(i, len(layout.edges))
        edge = network.describe_edge(layout.edges[column])
        return f"line {rows[row][0]}: the capacity of edge {edge}"

    typed = Cells.of(texts)
    pool = concatenate([network.capacities, notation.amounts(typed, describe)])
    choice = np.tile(np.arange(network.n_edges), (len(rows), 1))
    changed = network.n_edges + np.arange(len(typed)).reshape(len(rows), -1)
    choice[:, layout.edges] = np.where(typed.given.reshape(changed.shape), changed, layout.edges)
    return names, pool[choice]
