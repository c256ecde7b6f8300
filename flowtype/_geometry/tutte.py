"""A first drawing without crossings, of a connected graph with a given rotation."""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, IntsIn, Reals, RealsIn

from reassemble.internal import Array, Graph, orbit, trace_faces

_ROUNDS = 8
_OVERHEAD = 100_000  # of a round, in pulls
MOST_STEPS = cython.declare(Int, 1500)


def plane_drawing(graph: Graph, turn: Array, outside: int, effort: float) -> Array:
    """Points for a graph of three or more vertices, with the dart `outside` on the outer face.

    By Tutte's theorem, springs of any stiffness draw a triangulation without crossings if its rim
    is pinned to a circle. So fill each face with a helper beside each dart and one in the middle.
    Stiffening the springs of large triangles then evens out the drawing, for as long as the
    `effort` lasts, which counts the pulls of springs.
    """
    n, darts, face = graph.n, np.arange(len(turn)), trace_faces(turn)[0]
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
    # Two triangles share a side, and their springs pull as one.
    sides, side = np.unique(np.minimum(a, b) * len(points) + np.maximum(a, b), return_inverse=True)
    first_end, second_end = np.array(np.divmod(sides, len(points)), np.int32)
    stiffness, best = np.ones(len(a)), None
    for _ in range(_ROUNDS):
        points, steps = _settle(points, free, first_end, second_end, np.bincount(side, stiffness))
        first, second, third = points[triangles].T
        area = ((second - first).conj() * (third - first)).imag
        if area.min() > 1e-16:  # no triangle is turned over, so no edges cross
            best = points[:n]
        effort -= steps * len(sides) + _OVERHEAD
        if effort <= 0:
            break
        length, area = np.abs(points[a] - points[b]), np.abs(area).repeat(3)
        stiffness *= np.clip(
            (length / length.mean()) ** 0.5 * (area / area.mean()) ** 0.25, 0.25, 4
        )
    return _on_a_grid(graph, turn) if best is None else best


def _settle(points: Array, free: Array, a: Array, b: Array, stiffness: Array) -> tuple[Array, int]:
    """The springs' rest, by conjugate gradients, and the number of steps that it took."""
    weight = np.bincount(np.append(a, b), np.tile(stiffness, 2), len(points))
    ease: RealsIn = free / (weight + ~free)  # how far a unit of force moves each point
    settled = points.copy()
    # Each point has two entries, x and y.
    at: Reals = settled.view(float)
    force: Reals = np.zeros(2 * len(points))
    change: Reals = np.zeros(2 * len(points))
    way: Reals = np.zeros(2 * len(points))
    first: IntsIn = a
    second: IntsIn = b
    springs: RealsIn = stiffness
    before: cython.double = 1
    steps: Int = 0
    i: Int
    with cython.nogil:
        _pull(first, second, springs, at, force)
        while steps < MOST_STEPS:
            energy: cython.double = 0
            furthest: cython.double = 0
            for i in range(at.shape[0]):
                energy += force[i] * force[i] * ease[i >> 1]
                furthest = max(furthest, abs(force[i]) * ease[i >> 1])
            if furthest < 1e-11:
                break
            turn: cython.double = energy / before
            for i in range(at.shape[0]):
                way[i], change[i] = force[i] * ease[i >> 1] + turn * way[i], 0
            _pull(first, second, springs, way, change)
            resistance: cython.double = 0
            for i in range(at.shape[0]):
                resistance -= way[i] * change[i]
            step: cython.double = energy / resistance
            for i in range(at.shape[0]):
                at[i] += step * way[i]
                force[i] += step * change[i]
            before, steps = energy, steps + 1
    return settled, steps


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pull(a: IntsIn, b: IntsIn, stiffness: RealsIn, at: Reals, force: Reals) -> cython.void:
    """Add the pull of each spring to its two ends."""
    i: Int
    for i in range(a.shape[0]):
        u: Int = 2 * a[i]
        v: Int = 2 * b[i]
        x: cython.double = stiffness[i] * (at[v] - at[u])
        y: cython.double = stiffness[i] * (at[v + 1] - at[u + 1])
        force[u] += x
        force[u + 1] += y
        force[v] -= x
        force[v + 1] -= y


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
