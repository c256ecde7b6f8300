"""The layers spelled out: cycles, inter-cycle trees, and inward and outward vertices."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reassemble._graphs.given import GraphLike, as_given
from reassemble._graphs.graph import Array
from reassemble._graphs.layers import Layers, peel
from reassemble._graphs.plane import Plane


@dataclass(frozen=True)
class Layer:
    """The edges that lie on the outer face once all earlier layers are peeled off.

    Attributes:
        cycles: the vertices of each cycle, clockwise.
        trees: the edges of each inter-cycle tree (ICT).
        inward: the cycles' vertices that touch a tree of the next layer.
        outward: the cycles' vertices that touch a tree of this layer.
    """

    cycles: list[list[Any]]
    trees: list[list[tuple[Any, Any]]]
    inward: list[Any]
    outward: list[Any]


class Layering(Sequence[Layer]):
    """A plane graph's layers, from the outside in. They are listed on first use, in linear time."""

    def __init__(self, _layers: Layers, _names: Sequence[Hashable]) -> None:
        self._layers, self._names = _layers, _names

    @property
    def edge_outerplanarity(self) -> int:
        """k: how often the edges on the outer face must be deleted until none is left."""
        return self._layers.k

    @cached_property
    def vertex_outerplanarity(self) -> int:
        """How often the vertices on the outer face must be deleted until none is left."""
        return _peel_vertices(self._layers.plane)

    def __len__(self) -> int:
        return self._layers.k

    def __getitem__(self, level: Any) -> Any:
        return self._listed[level]

    def __repr__(self) -> str:
        return f"<Layering: k = {len(self)}>"

    @cached_property
    def _listed(self) -> list[Layer]:
        names = self._names
        listed = [Layer([], [], [], []) for _ in range(len(self))]
        touched: set[tuple[int, int]] = set()
        for level, tree in _trees(self._layers):
            listed[level].trees.append([(names[u], names[v]) for u, v in tree])
            touched.update((level, v) for edge in tree for v in edge)
        for level, cycle in _cycles(self._layers):
            listed[level].cycles.append([names[v] for v in cycle])
            listed[level].inward.extend(names[v] for v in cycle if (level + 1, v) in touched)
            listed[level].outward.extend(names[v] for v in cycle if (level, v) in touched)
        return listed


def layers(graph: GraphLike, *, as_drawn: bool = False) -> Layering:
    """The layers of a planar graph of any degree, unexpanded, in linear time.

    Loops are ignored, parallel edges count as one, and separate pieces lie side by side. The
    embedding is the drawn one if that has no crossings. Unless `as_drawn`, the outer face is
    chosen to keep k small; other embeddings may have a smaller k still.

    >>> import reassemble
    >>> outer, inner = layers(reassemble.h_graph(2, 4))
    >>> outer.cycles, outer.inward, inner.trees[0]
    ([[4, 5, 6, 7]], [4, 5, 6, 7], [(0, 4)])
    """
    given = as_given(graph)
    return Layering(peel(given.require_plane("peeling"), None if as_drawn else 0), given.names)


def edge_levels(layers: Layers) -> tuple[Array, Array]:
    """By edge: its level, and whether it is on a cycle."""
    left, right = layers.depth[layers.plane.face].reshape(-1, 2).T
    return np.minimum(left, right), left != right


def _cycles(layers: Layers) -> Iterator[tuple[int, list[int]]]:
    """Round a vertex, the depth rises where a cycle leaves and falls where it came in: brackets."""
    plane = layers.plane
    tail, turn, depth = plane.tail.tolist(), plane.turn.tolist(), layers.depth[plane.face].tolist()
    shallowest: dict[int, int] = {}
    for d, v in enumerate(tail):
        if depth[d] < depth[shallowest.setdefault(v, d)]:
            shallowest[v] = d
    following = {}
    for first in shallowest.values():
        leaving = []
        for d in orbit(turn, first):
            if depth[d] < depth[d ^ 1]:
                leaving.append(d)
            elif depth[d] > depth[d ^ 1]:
                following[d ^ 1] = leaving.pop()
    for first in sorted(following, key=tail.__getitem__):
        cycle, d = [], first
        while d in following:
            cycle.append(tail[d])
            d = following.pop(d)
        if cycle:
            yield depth[first], cycle


def _trees(layers: Layers) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    levels, on_cycle = edge_levels(layers)
    ends = layers.plane.tail.reshape(-1, 2)[~on_cycle]
    forest = defaultdict(list)
    for level, (u, v) in zip(levels[~on_cycle].tolist(), ends.tolist(), strict=True):
        forest[level, u].append(v)
        forest[level, v].append(u)
    for level, root in list(forest):
        tree = [(root, v) for v in forest.pop((level, root), ())]
        for parent, v in tree:  # grows as it is read
            tree.extend((v, w) for w in forest.pop((level, v)) if w != parent)
        if tree:
            yield level, tree


def _peel_vertices(plane: Plane) -> int:
    """Breadth-first search by turns from faces to their vertices and on to their faces."""
    tail, turn, face = plane.tail.tolist(), plane.turn.tolist(), plane.face.tolist()
    onward = [turn[d ^ 1] for d in range(len(turn))]
    opened, rounds = set(plane.outer.tolist()), 0
    peeled: set[int] = set()
    borders = plane.border[plane.outer].tolist()
    while exposed := {
        tail[d]: d for first in borders for d in orbit(onward, first) if tail[d] not in peeled
    }:
        peeled.update(exposed)
        beyond = {face[d]: d for first in exposed.values() for d in orbit(turn, first)}
        borders = [d for f, d in beyond.items() if f not in opened]
        opened.update(beyond)
        rounds += 1
    return max(rounds, min(plane.n, 1))


def orbit(step: list[int] | Array, first: int) -> Iterator[int]:
    """The darts round a vertex or a face, by the step from each to the next."""
    d = first
    while True:
        yield d
        d = step[d]
        if d == first:
            return
