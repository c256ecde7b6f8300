"""The expansion as a transform: an equivalent network that is simple, planar and exactly cubic.

A vertex is replaced by a ring of unbounded edges, with a vertex for each of its own edges. Where
those are fewer than three, further vertices and chords pad the ring.
"""

import itertools
import math
from collections.abc import Hashable
from contextlib import suppress

import numpy as np

from flowtype._geometry.clearance import as_points, clearances, ring_radii
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames, Names
from flowtype._model.network import Network, as_network, details_of, names_of
from flowtype._model.numbers.amounts import concatenate, is_unbounded
from flowtype._model.terminals import find_terminals
from flowtype._model.wording import setting
from reassemble.internal import Array, NetworkxGraph, Plane, as_given

# By degree below three: the size of the ring, and its chords.
_PADDED = {0: (4, [(0, 2), (1, 3)]), 1: (5, [(1, 3), (2, 4)]), 2: (4, [(1, 3)])}
# Where the padded rings of degrees 0 and 1 stand in a unit disk, with vertex 0 at 1.
_SHAPES = {0: [1, -0.5 + 0.8j, 0, -0.5 - 0.8j], 1: [1, 0.7j, -0.3, -0.9, -0.7j]}


def expand(network: Network | NetworkxGraph) -> Network:
    """A planar network with three edges at every vertex, and the same flows. O(m log m) time.

    Vertices keep their numbers and names, and edges their order, except that loops are dropped.
    New vertices are named `a.1`, `a.2` and so on, and new edges are unbounded. A drawing without
    crossings is carried over, as are supplies and demands. A vertex capacity or a zone is refused
    where it would have to limit a ring.

    >>> import networkx as nx
    >>> expand(nx.wheel_graph(6))
    <Network: 10 vertices, 15 undirected edges>
    """
    network = as_network(network)
    given = as_given(network)
    if given.plane is None:
        raise InputError("the network is not planar, so it has no plane expansion")
    kept = np.flatnonzero(network.tails != network.heads)
    rings = _Rings(given.plane, given.simple[1][kept])
    ends, added = rings.vertex(rings.owner, rings.slot).reshape(-1, 2), rings.edges()

    def padded(amounts: Array | None, value: float) -> Array | None:
        return None if amounts is None else concatenate([amounts[kept], np.full(len(added), value)])

    def by_vertex(values: Array | None, value: float) -> Array | None:
        new = np.full(len(rings.home) - network.n_vertices, value)
        return None if values is None else concatenate([values, new])

    _require_limits_kept(network, rings)
    through = network.through
    sources, sinks = network.sources, network.sinks
    with suppress(InputError):  # a vertex with no edge in is no longer plain to see
        terminals = find_terminals(network, None, None)
        sources, sinks = (tuple(network.names[v] for v in some) for some in terminals)
    tails, heads = np.concatenate([ends, added]).T
    return Network(
        _names(network, rings),
        tails,
        heads,
        padded(network.capacities, math.inf),
        directed=np.append(~network.two_way[kept], np.full(len(added), network.directed)),
        positions=rings.positions(given.positions),
        lower=padded(network.lower, 0),
        node_capacities=by_vertex(network.node_capacities, math.inf),
        supplies=by_vertex(network.supplies, 0),
        demands=by_vertex(network.demands, 0),
        through=None if through is None else through[rings.home] | (rings.place > 0),
        sources=sources,
        sinks=sinks,
        details=details_of(network).picked(
            np.append(kept, np.full(len(added), -1)), np.where(rings.place, -1, rings.home)
        ),
    )


class _Rings:
    """Edge e has the ends 2e and 2e + 1. End i is at place `slot[i]` of the ring of `owner[i]`."""

    def __init__(self, plane: Plane, dart_of_edge: Array) -> None:
        self.plane, n = plane, plane.n
        self.dart = np.column_stack([dart_of_edge, dart_of_edge ^ 1]).ravel()
        self.owner = plane.tail[self.dart]
        self.degree = np.bincount(self.owner, minlength=n)
        # Parallel edges that are in clockwise order at one end are in the reverse at the other.
        edge = np.arange(len(self.dart)) // 2
        order = np.lexsort(
            [np.where(self.dart & 1, -edge, edge), _ranks(plane)[self.dart], self.owner]
        )
        self.within_bundle = places(self.dart, order)
        stays = (self.degree == 3) & (np.bincount(plane.tail, minlength=n) == 3)
        self.size = np.where(stays, 1, self.degree)
        for degree, (size, _) in _PADDED.items():
            self.size[self.degree == degree] = size
        self.slot = places(self.owner, order) * (self.size // self.degree.clip(1))[self.owner]
        self._before = n + np.cumsum(self.size - 1) - self.size
        self.home = np.append(np.arange(n), np.repeat(np.arange(n), self.size - 1))
        self.place = np.arange(len(self.home)) - self._before[self.home]
        self.place[:n] = 0

    def vertex(self, owner: Array, slot: Array | int) -> Array:
        return np.where(slot == 0, owner, self._before[owner] + slot)

    def edges(self) -> Array:
        """The rings' edges run clockwise, so that even one-way rings join all their vertices."""
        ringed = np.flatnonzero(self.size[self.home] > 1)
        home = self.home[ringed]
        pairs = [(ringed, self.vertex(home, (self.place[ringed] + 1) % self.size[home]))]
        for degree, (_, chords) in _PADDED.items():
            owners = np.flatnonzero(self.degree == degree)
            pairs += [(self.vertex(owners, a), self.vertex(owners, b)) for a, b in chords]
        return np.concatenate([np.column_stack(pair) for pair in pairs])

    def positions(self, positions: Array | None) -> Array | None:
        """Each ring is inscribed in a small circle, from which its edges run outwards."""
        plane = self.plane
        if positions is None or not (plane.drawn or not plane.m):
            return None
        points = as_points(positions)
        by_vertex, by_edge = clearances(plane, points)
        if not (np.isfinite(points).all() and by_vertex.all() and by_edge.all()):
            return None
        radius = ring_radii(by_vertex)
        span = points[plane.tail[np.arange(2 * plane.m) ^ 1]] - points[plane.tail]
        gap = np.abs(np.angle(span[plane.turn] / span))
        gap[plane.turn == np.arange(len(gap))] = np.pi
        fan = np.minimum(gap / 2, 0.3 * by_edge.repeat(2) / radius[plane.tail])
        np.minimum.at(fan, plane.turn, gap / 2)
        fan = fan.reshape(-1, 2).min(axis=1)[self.dart >> 1]
        twist = fan * ((self.within_bundle + 0.5) / np.bincount(self.dart)[self.dart] - 0.5)
        offset = np.ones(len(self.home), complex)
        offset[self.vertex(self.owner, self.slot)] = np.exp(
            1j * (np.angle(span[self.dart]) - twist)
        )
        self._place_padding(offset)
        offset[: plane.n][self.size == 1] = 0
        placed = points[self.home] + radius[self.home] * offset
        return np.column_stack([placed.real, placed.imag])

    def _place_padding(self, offset: Array) -> None:
        for degree, shape in _SHAPES.items():
            owners = np.flatnonzero(self.degree == degree)
            for slot, point in enumerate(shape):
                offset[self.vertex(owners, slot)] = offset[owners] * point
        owners = np.flatnonzero(self.degree == 2)
        a, b = offset[owners], offset[self.vertex(owners, 2)]
        middle = (a + b) / 2
        across = 1j * (b - a) / np.abs(b - a) * 0.7 * (1 - np.abs(middle))
        offset[self.vertex(owners, 1)] = middle + across
        offset[self.vertex(owners, 3)] = middle - across


def _ranks(plane: Plane) -> Array:
    """By dart: its place clockwise round its tail."""
    ranks = np.zeros(2 * plane.m, np.int32)
    first = darts = np.unique(plane.tail, return_index=True)[1]
    while len(darts):
        following = plane.turn[darts]
        more = following != first
        ranks[following[more]] = ranks[darts[more]] + 1
        first, darts = first[more], following[more]
    return ranks


def places(keys: Array, order: Array) -> Array:
    """The place of each item among those with its key, which `order` puts side by side."""
    index = np.arange(len(keys))
    starts = np.where(np.diff(keys[order], prepend=-1) != 0, index, 0)
    places = np.empty_like(index)
    places[order] = index - np.maximum.accumulate(starts)
    return places


def _require_limits_kept(network: Network, rings: _Rings) -> None:
    """All flow through a padded ring passes its vertex 0, which keeps the limit."""
    open_ring = (rings.degree >= 3) & (rings.size > 1)
    limits, through = network.node_capacities, network.through
    if limits is not None and (lost := open_ring & ~is_unbounded(limits)).any():
        name = network.describe_vertex(int(lost.argmax()))
        raise InputError(
            f"the vertex {name} becomes a ring, which cannot keep its capacity; "
            "expand the network without vertex capacities"
        )
    if through is not None and (lost := open_ring & ~through).any():
        name = network.describe_vertex(int(lost.argmax()))
        raise InputError(
            f"the zone {name} becomes a ring, which cannot keep flow from passing through it; "
            f"expand the network without zones ({setting('through_zones', True)})"
        )


def _names(network: Network, rings: _Rings) -> Names:
    old, n, names = names_of(network), network.n_vertices, network.names
    if isinstance(old.ids, range) and not isinstance(old, FileNames):
        return Names(range(len(rings.home)))
    new = zip(rings.home[n:].tolist(), rings.place[n:].tolist(), strict=True)
    taken: set[Hashable] = {*map(str, names), *map(str, old.ids), *getattr(old, "labels", ())}
    added = []
    for v, place in new:
        name = f"{str(names[v]).removeprefix('id:')}.{place}"
        while name in taken:
            name += "'"
        taken.add(name)
        added.append(name)
    if not isinstance(old, FileNames):
        return Names([*old.ids, *added])
    free = (own for own in map(str, itertools.count(n)) if own not in taken)
    return FileNames(
        [*map(str, old.ids), *itertools.islice(free, len(added))], [*old.labels, *added]
    )
