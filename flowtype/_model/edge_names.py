"""The one way to name an edge: from what the user typed to its position, and back."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from flowtype._model.details.details import Details
from flowtype._model.errors import InputError
from flowtype._model.names import Names
from flowtype._model.wording import listed
from reassemble.internal import Array

Edge = int | np.integer | str  # a position, or a text for `EdgeFinder`

POSITION = re.compile(r"(?:e|edge|#)?[ _]?([0-9]{1,9})", re.I)
ARROW = re.compile("<->|-->|->|--|[-\u2013\u2014\u2192\u2194>]")


def as_edge(edge: Any) -> int | str:
    if type(edge) is int or isinstance(edge, str):
        return edge
    if isinstance(edge, bool) or not isinstance(edge, Integral):
        raise InputError(
            f'an edge is given by its position or by a text such as "a -- b", not {edge!r:.60}'
        )
    return int(edge)


@dataclass(eq=False)
class EdgeFinder:
    """A text is a position such as `e7` or `#7`, ends such as `a -> b`, or an edge's own name.

    `id:e7` is always the name. A text that reads as two different edges is refused, except in the
    header of a table, where the order above is promised.
    """

    vertices: Names
    tails: Array
    heads: Array
    two_way: Array
    details: Details

    def one(self, edge: Any) -> int:
        """The position of the one edge that has this position or goes by this text."""
        edge, m = as_edge(edge), len(self.tails)
        if isinstance(edge, int):
            if not 0 <= edge < m:
                name = f', or the name as a text: "{edge}"' * bool(self.named(str(edge)))
                raise InputError(f"there is no edge {edge}; give a position below {m}{name}")
            return edge
        if not (found := self.all(edge)):
            raise InputError(f"there is no edge {edge!r:.60}: {self.explain(edge)}")
        return self.only(found, f"go by {edge!r:.60}")

    def only(self, edges: list[int], trait: str) -> int:
        if len(edges) > 1:
            choices = listed([f"#{e}" for e in edges])
            raise InputError(f"{len(edges)} edges {trait}; say which by its position: {choices}")
        return edges[0]

    def all(self, text: str) -> list[int]:
        """The edges that go by a text. A bare number is a name, and `a -- b` runs either way."""
        named = self.named(text)
        others = [] if text.isdigit() else self._at(text) or self._by_ends(text, "--" in text)
        if named and others and not set(named) <= set(others):
            raise InputError(
                f"{text!r:.60} is the name of {self.describe(named[0])}, but also stands for "
                f"{self.describe(others[0])}; write id:{text:.60} or #{others[0]}"
            )
        return named or others

    def column(self, title: str) -> list[int]:
        """The edges that the title of a table's column stands for."""
        if title.isdigit() and self.details.numbers_are_ids:
            return self.named(title)
        return self._at(title) or self._by_ends(title) or self.named(title)

    def named(self, title: str) -> list[int]:
        """The edges with this label or id."""
        spellings = (title, title.removeprefix("id:").strip())
        found = (index.get(text) for text in spellings for index in self._by_name)
        return next(filter(None, found), [])

    def describe(self, edge: int) -> str:
        tail, head = (self.vertices.describe(int(ends[edge])) for ends in (self.tails, self.heads))
        return f"{tail} {'--' if self.two_way[edge] else '->'} {head}"

    def titles(self, edges: Array) -> list[str]:
        """Edges in words: `P-7 (a -> b)`, or `a -> b` if it has no name.

        An edge whose parallel twin would read the same is told from it by its position.
        """
        n, names = len(self.vertices.ids), self.details.edge_names
        pairs = self.tails.astype(np.int64) * n + self.heads
        turned = self.heads.astype(np.int64) * n + self.tails
        others = np.flatnonzero(self.two_way & (pairs != turned))
        ways, owners = np.append(pairs, turned[others]), np.append(np.arange(len(pairs)), others)
        order = np.argsort(ways)
        spans = (np.searchsorted(ways[order], pairs[edges], side) for side in ("left", "right"))
        titles = []
        for e, start, stop in np.column_stack([edges, *spans]).tolist():
            ends, twin = self.describe(e), stop - start > 1
            if names is None or names[e] is None:
                titles.append(ends + f" (e{e})" * twin)
                continue
            if 1 < stop - start < 100:
                twin = [names[other] for other in owners[order[start:stop]]].count(names[e]) > 1
            titles.append(f"{names[e]} ({ends}{f', e{e}' * twin})")
        return titles

    def names_fit_order(self, titles: list[str]) -> bool:
        """Whether no title is the name of another edge than the one in its place."""
        return all(e in (self.named(title) or [e]) for e, title in enumerate(titles))

    def one_each(self, titles: list[str], found: list[list[int]]) -> list[int]:
        """An edge for each column. Edges that share a title need it once for each of them."""
        columns, used = Counter(map(tuple, found)), Counter[tuple[int, ...]]()
        edges: dict[int, None] = {}
        for title, choices in zip(titles, map(tuple, found), strict=True):
            column = f"the column {title[:60]!r}"
            if not choices:
                raise InputError(f"{column} is not an edge: {self.explain(title)}")
            if columns[choices] < len(choices):
                some = ", ".join(f"e{e}" for e in choices[:8])
                raise InputError(f"{column} fits {len(choices)} edges; say which: {some}")
            edge = choices[used[choices] % len(choices)]
            if edge in edges:
                raise InputError(f"{column} repeats the edge {self.describe(edge)}")
            edges[edge] = None
            used[choices] += 1
        if not edges:
            raise InputError(f"no column is an edge: {self.explain('')}")
        return list(edges)

    def explain(self, title: str) -> str:
        """Why a title stands for no edge."""
        named = bool(self._by_name)
        nameless = "no edge has that name, and " * named
        if POSITION.fullmatch(title):
            return f"{nameless}the edges are e0 to e{len(self.tails) - 1}"
        for tail, head in _splits(title)[:1]:
            try:
                ends = self._required(head), self._required(tail)
            except InputError as error:
                return nameless + str(error)
            turned = ends in self._between
            return "the edge runs the other way" if turned else "no edge joins these vertices"
        name, vertex = "an edge's name, " * named, "that is a vertex; " * (title in self._described)
        return f"{vertex}write {name}TAIL -> HEAD, or a position in the file such as e0"

    def _at(self, text: str) -> list[int]:
        match = POSITION.fullmatch(text)
        return [int(match[1])] if match and int(match[1]) < len(self.tails) else []

    def _by_ends(self, text: str, either_way: bool = False) -> list[int]:
        found: set[int] = set()
        for split in _splits(text):
            with suppress(InputError):  # a label that several vertices share
                u, v = map(self._vertex, split)
                if u is not None and v is not None:
                    found.update(
                        *(self._between.get(x, ()) for x in [(u, v), (v, u)][: 1 + either_way])
                    )
        return sorted(found)

    def _vertex(self, text: str) -> int | None:
        v = self.vertices.find(text)
        return self._described.get(text) if v is None else v

    def _required(self, text: str) -> int:
        v = self._vertex(text)
        return self.vertices.require(text) if v is None else v

    @cached_property
    def _described(self) -> dict[str, int]:
        """The nodes of a graph need not be text."""
        return {self.vertices.describe(v): v for v in range(len(self.vertices.ids))}

    @cached_property
    def _by_name(self) -> list[dict[str, list[int]]]:
        indexes: list[dict[str, list[int]]] = []
        for column in self.details.name_columns:
            indexes.append({})
            for e, text in enumerate(column):
                if text:
                    indexes[-1].setdefault(text, []).append(e)
        return indexes

    @cached_property
    def _between(self) -> dict[tuple[int, int], list[int]]:
        between: dict[tuple[int, int], list[int]] = {}
        ends = self.tails.tolist(), self.heads.tolist(), self.two_way.tolist()
        for e, (tail, head, two_way) in enumerate(zip(*ends, strict=True)):
            between.setdefault((tail, head), []).append(e)
            if two_way and tail != head:
                between.setdefault((head, tail), []).append(e)
        return between


def _splits(title: str) -> list[tuple[str, str]]:
    """Names may have hyphens too, so each is tried."""
    arrows = list(ARROW.finditer(title[:1000]))[:20]
    arrows = [arrow for arrow in arrows if len(arrow[0]) > 1] or arrows
    return [(title[: arrow.start()].strip(), title[arrow.end() :].strip()) for arrow in arrows]
