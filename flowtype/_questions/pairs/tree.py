"""All pairs of an undirected network, read from its Gomory-Hu tree."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from flowtype._engines.search import reached
from flowtype._model.numbers.amounts import Number
from flowtype._model.progress import Progress
from flowtype._questions.flow.cut import Cut
from flowtype._questions.pairs.gomory_hu import gomory_hu
from flowtype._questions.pairs.solves import pair_cut
from flowtype._solve.planner import Planner
from reassemble.internal import Array, Graph, Order


class TreeValues:
    """The flow between two vertices is that of the weakest link on the tree's path between them.

    Links are numbered from the weakest, so that is the link with the least number.
    """

    def __init__(self, planner: Planner, chosen: Array, progress: Progress) -> None:
        self._planner, self._chosen = planner, chosen
        self._scale, units, shape = gomory_hu(planner, chosen, progress)
        place = np.empty(planner.graph.n, np.int32)
        place[chosen] = np.arange(len(chosen))
        order = np.argsort(units, kind="stable")
        self._units, self._home = units[order], place[shape.home]
        self._tree = Graph(len(chosen), np.sort(place[shape.links[order]]).ravel())
        self.rounded = self._scale.rounded

    def links(self) -> Iterator[tuple[int, int, Number]]:
        ends, values = self._tree.tail.tolist(), map(self._scale.number, self._units.tolist())
        return zip(ends[::2], ends[1::2], values, strict=True)

    def ranking(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for i, j, value in self.links() if value != math.inf)

    def value(self, i: int, j: int) -> Number:
        return self._scale.number(self._units[self._weakest_link(i, j)])

    def matrix(self) -> Array:
        (place, gaps), count = self._line, self._tree.n
        values = self._scale.array(np.append(self._units, 0))  # the last is for the diagonal
        matrix, row = np.empty((count, count), values.dtype), np.empty(count, np.int32)
        for i, at in enumerate(place.tolist()):
            row[:at] = np.minimum.accumulate(gaps[:at][::-1])[::-1]
            row[at], row[at + 1 :] = -1, np.minimum.accumulate(gaps[at:])
            matrix[i] = values[row[place]]
        return matrix

    def cut(self, i: int, j: int) -> Cut:
        u, v = self._chosen[[i, j]].tolist()
        if self.value(i, j) == math.inf:
            return pair_cut(self._planner, u, v)
        kept = np.arange(2 * self._tree.m) // 2 != self._weakest_link(i, j)
        side = reached(self._tree, kept, np.array([i]))[self._home]
        return Cut(self._planner.auxiliary.between([u], [v], supplied=False), side)

    def _weakest_link(self, i: int, j: int) -> int:
        place, gaps = self._line
        first, last = sorted((place[i], place[j]))
        return int(gaps[first:last].min())

    @cached_property
    def _line(self) -> tuple[Array, Array]:
        """Each vertex's place on a line, and a link in each gap, such that the weakest link between
        any two is the same as in the tree. Lines are joined end to end, by the strongest link
        first.
        """
        count, line = self._tree.n, []
        joins = Order(self._tree, np.arange(2 * count - 4, -1, -2, dtype=np.int32)).merges.tolist()
        waiting = [(2 * count - 2, -1)]  # a line or a vertex, and the link in the gap before it
        while waiting:
            node, gap = waiting.pop()
            while node >= count:
                left, right = joins[node - count]
                waiting.append((right, 2 * count - 2 - node))
                node = left
            line.append((node, gap))
        vertices, gaps = np.array(line, np.int32).T
        return np.argsort(vertices), gaps[1:].copy()
