"""From the title of a column to the edges that it stands for."""

import re
from collections import Counter
from contextlib import suppress
from functools import cached_property

from flowtype._model.errors import InputError
from flowtype._model.network import Network, details_of, names_of

POSITION = re.compile(r"(?:e|edge|#)?[ _]?([0-9]{1,9})", re.I)
ARROW = re.compile("<->|-->|->|--|[-\u2013\u2014\u2192\u2194>]")


class EdgeFinder:
    """A title is a position such as `e7`, else ends such as `a -> b`, else an edge's own name.

    `id:7` is always the name.
    """

    def __init__(self, network: Network) -> None:
        self.network = network

    def find(self, title: str) -> list[int]:
        if title.isdigit() and details_of(self.network).numbers_are_ids:
            return self.named(title)
        if (match := POSITION.fullmatch(title)) and int(match[1]) < self.network.n_edges:
            return [int(match[1])]
        return self.by_ends(title) or self.named(title)

    def named(self, title: str) -> list[int]:
        """The edges with this label or id."""
        spellings = (title, title.removeprefix("id:").strip())
        found = (index.get(text) for text in spellings for index in self._by_name)
        return next(filter(None, found), [])

    def by_ends(self, title: str) -> list[int]:
        found: set[int] = set()
        for tail, head in _splits(title):
            with suppress(InputError):  # a label that several vertices share
                found.update(self._between.get((self._vertex(tail), self._vertex(head)), ()))
        return sorted(found)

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
                raise InputError(f"{column} repeats the edge {self.network.describe_edge(edge)}")
            edges[edge] = None
            used[choices] += 1
        if not edges:
            raise InputError(f"no column is an edge: {self.explain('')}")
        return list(edges)

    def explain(self, title: str) -> str:
        """Why a title stands for no edge."""
        named = bool(self._by_name)
        if POSITION.fullmatch(title):
            return "no edge has that name, and " * named + (
                f"the edges are e0 to e{self.network.n_edges - 1}"
            )
        for tail, head in _splits(title)[:1]:
            try:
                ends = self._required(head), self._required(tail)
            except InputError as error:
                return "no edge has that name, and " * named + str(error)
            turned = ends in self._between
            return "the edge runs the other way" if turned else "no edge joins these vertices"
        name = "an edge's name, " * named
        return f"write {name}TAIL -> HEAD, or a position in the file such as e0"

    def _vertex(self, text: str) -> int | None:
        v = names_of(self.network).find(text)
        return self._described.get(text) if v is None else v

    def _required(self, text: str) -> int:
        v = self._vertex(text)
        return self.network.vertex(text) if v is None else v

    @cached_property
    def _described(self) -> dict[str, int]:
        """The nodes of a graph need not be text."""
        return {self.network.describe_vertex(v): v for v in range(self.network.n_vertices)}

    @cached_property
    def _by_name(self) -> list[dict[str, list[int]]]:
        indexes: list[dict[str, list[int]]] = []
        for column in details_of(self.network).name_columns:
            indexes.append({})
            for e, text in enumerate(column):
                if text:
                    indexes[-1].setdefault(text, []).append(e)
        return indexes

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


def _splits(title: str) -> list[tuple[str, str]]:
    """Names may have hyphens too, so each is tried."""
    arrows = list(ARROW.finditer(title[:1000]))[:20]
    arrows = [arrow for arrow in arrows if len(arrow[0]) > 1] or arrows
    return [(title[: arrow.start()].strip(), title[arrow.end() :].strip()) for arrow in arrows]
