"""A first drawing without crossings, of a connected graph with a given rotation."""

import numpy as np

from reassemble.internal import Array, Graph, orbit

_ROUNDS = 8
_MOST_STEPS = 1500


def faces_of(turn: Array) -> Array:
    """By dart: its face, numbered from 0. The least dart of each is found by doubling."""
    label = np.arange(len(turn))
    ahead = turn[label ^ 1]
    for _ in range(len(turn).bit_length()):
        label, ahead = np.minimum(label, label[ahead]), ahead[ahead]
    return np.unique(label, return_inverse=True)[1]


def plane_drawing(graph: Graph, turn: Array, outside: int) -> Array:
    """Points for a graph of three or more vertices, with the dart `outside` on the outer face.

    By Tutte's theorem, springs of any stiffness draw a triangulation without crossings if its rim
    is pinned to a circle. So fill each face with a helper beside each dart and one in the middle.
    Stiffening the springs of large triangles then evens out the drawing.
    """
    n, darts, face = graph.n, np.arange(len(turn)), faces_of(turn)
    onward, head, helper = turn[darts ^ 1], graph.tail[darts ^ 1], n + darts
    middle, inner = n + len(darts) + face, face != face[outside]
    triangles = np.concatenate(
        [
            np.column_stack([graph.tail, head, helper]),
            np.column_stack([head, helper[onward], helper]),
            np.column_stack([helper, helper[onward], middle])[inner],
        ]
    )
    rim = list(orbit(onward, outside))
    points = np.zeros(middle.max() + 1, complex)
    points[helper[rim]] = np.exp(-2j * np.pi * np.arange(len(rim)) / len(rim))
    free = points == 0
    free[middle[outside]] = False
    a, b = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    stiffness, best = np.ones(len(a)), None
    for _ in range(_ROUNDS):
        points = _settle(points, free, a, b, stiffness)
        first, second, third = points[triangles].T
        area = ((second - first).conj() * (third - first)).imag
        if area.min() > 1e-16:  # no triangle is turned over, so no edges cross
            best = points[:n]
        length, area = np.abs(points[a] - points[b]), np.abs(area).repeat(3)
        stiffness *= np.clip(
            (length / length.mean()) ** 0.5 * (area / area.mean()) ** 0.25, 0.25, 4
        )
    return _on_a_grid(graph, turn) if best is None else best


def _settle(points: Array, free: Array, a: Array, b: Array, stiffness: Array) -> Array:
    """The springs' rest, by conjugate gradients."""

    def totals(ends: Array, values: Array) -> Array:
        return np.bincount(ends, values, len(points))

    def forces(at: Array) -> Array:
        pull = stiffness * (at[b] - at[a])
        x, y = (totals(a, part) - totals(b, part) for part in (pull.real, pull.imag))
        return free * (x + 1j * y)

    weight = totals(a, stiffness) + totals(b, stiffness) + ~free
    force = forces(points)
    way, energy = force / weight, _dot(force, force / weight)
    for _ in range(_MOST_STEPS):
        if np.abs(force / weight).max() < 1e-11:
            break
        change = forces(way)
        step = -energy / _dot(way, change)
        points, force = points + step * way, force + step * change
        before, energy = energy, _dot(force, force / weight)
        way = force / weight + energy / before * way
    return points


def _dot(a: Array, b: Array) -> float:
    return float((a.view(float) * b.view(float)).sum())


def _on_a_grid(graph: Graph, turn: Array) -> Array:
    """Deep nesting shrinks Tutte's drawing past the precision of floats; whole numbers are safe."""
    import networkx as nx

    around: dict[int, list[int]] = {}
    for v, first in enumerate(np.unique(graph.tail, return_index=True)[1].tolist()):
        around[v] = [int(graph.tail[d ^ 1]) for d in orbit(turn, first)]
    embedding = nx.PlanarEmbedding()
    embedding.set_data(around)
    places = nx.combinatorial_embedding_to_pos(embedding)
    return np.array([complex(*places[v]) for v in range(graph.n)])
