"""Stress relaxation, one vertex at a time, that can keep a plane drawing plane."""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import sqrt
from cython.cimports.reassemble.internal import Int, IntsIn, Reals

from reassemble.internal import Array, Graph

ELBOW_ROOM = cython.declare(cython.double, 0.5)  # in edge lengths, between a vertex and an edge
STIFFNESS = cython.declare(cython.double, 3)  # of that room, beside an edge's own
STRIDE = cython.declare(cython.double, 1.5)  # over-relaxation


def relax(
    graph: Graph, points: Array, pivots: Array, away: Array, turn: Array | None, sweeps: int
) -> Array:
    """Bring distances in the drawing nearer to those in the graph.

    With `turn`, the rotation of a drawing without crossings, no vertex passes through an edge.
    """
    state: _Springs = _Springs(graph, points, pivots, away, turn)
    v: Int
    for _ in range(sweeps):
        PyErr_CheckSignals()
        with cython.nogil:
            for v in range(state.x.shape[0]):
                state.move(v)
    return np.asarray(state.x) + 1j * np.asarray(state.y)


@cython.final
@cython.cclass
class _Springs:
    tail: IntsIn
    turn: IntsIn
    start: IntsIn
    darts: IntsIn
    pivots: IntsIn
    away: Int[:, ::1]
    x: Reals
    y: Reals
    # The move of the current vertex is a weighted mean of pulls; `share` of it is safe.
    pull_x: cython.double
    pull_y: cython.double
    weight: cython.double
    share: cython.double

    def __init__(
        self, graph: Graph, points: Array, pivots: Array, away: Array, turn: Array | None
    ) -> None:
        self.tail, self.pivots, self.away = graph.tail, pivots, away
        self.turn = np.empty(0, np.int32) if turn is None else turn
        self.start, self.darts = graph.adjacency
        self.x, self.y = points.real.copy(), points.imag.copy()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def move(self, v: Int) -> cython.void:
        self.pull_x = self.pull_y = self.weight = 0
        each: cython.double = self.x.shape[0] / cython.cast(cython.double, self.pivots.shape[0])
        i: Int
        for i in range(self.pivots.shape[0]):
            length: cython.double = self.away[v, i]
            if length > 1:
                self.spring(v, self.pivots[i], length, min(each, length) / (length * length))
        for i in range(self.start[v], self.start[v + 1]):
            self.spring(v, self.tail[self.darts[i] ^ 1], 1, 1)
        self.share = STRIDE
        if self.turn.shape[0]:
            self.look_round(v, False)
            self.look_round(v, True)
        self.x[v] += self.share * self.pull_x / self.weight
        self.y[v] += self.share * self.pull_y / self.weight

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def spring(self, v: Int, w: Int, length: cython.double, weight: cython.double) -> cython.void:
        dx: cython.double = self.x[w] - self.x[v]
        dy: cython.double = self.y[w] - self.y[v]
        stretch: cython.double = weight * (1 - length / (sqrt(dx * dx + dy * dy) + 1e-12))
        self.pull_x += stretch * dx
        self.pull_y += stretch * dy
        self.weight += weight

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def look_round(self, v: Int, braking: cython.bint) -> cython.void:
        """Only what shares a face with v or its edges can be hit, and only if it is near."""
        step: cython.double = self.share * (abs(self.pull_x) + abs(self.pull_y)) / self.weight
        margin: cython.double = 2 * step if braking else ELBOW_ROOM
        i: Int
        for i in range(self.start[v], self.start[v + 1]):
            first: Int = self.turn[self.darts[i]]
            before: Int = self.tail[self.darts[i] ^ 1]
            after: Int = self.tail[first ^ 1]
            west: cython.double = min(self.x[v], self.x[before], self.x[after]) - margin
            east: cython.double = max(self.x[v], self.x[before], self.x[after]) + margin
            south: cython.double = min(self.y[v], self.y[before], self.y[after]) - margin
            north: cython.double = max(self.y[v], self.y[before], self.y[after]) + margin
            d: Int = self.turn[first ^ 1]
            while d != first:
                w: Int = self.tail[d]
                onward: Int = self.tail[d ^ 1]
                d = self.turn[d ^ 1]
                if (
                    w == v
                    or max(self.x[w], self.x[onward]) < west
                    or min(self.x[w], self.x[onward]) > east
                    or max(self.y[w], self.y[onward]) < south
                    or min(self.y[w], self.y[onward]) > north
                ):
                    continue
                if onward != v:
                    self.keep_apart(v, w, onward, True, braking)
                if w != before:
                    self.keep_apart(w, v, before, False, braking)
                if w != after and after != before:
                    self.keep_apart(w, v, after, False, braking)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_apart(
        self, point: Int, a: Int, b: Int, point_moves: cython.bint, braking: cython.bint
    ) -> cython.void:
        """Push a point and the edge ab apart; or brake, so that a line between them stays so.

        What moves is the point, or else a.
        """
        ex: cython.double = self.x[b] - self.x[a]
        ey: cython.double = self.y[b] - self.y[a]
        px: cython.double = self.x[point] - self.x[a]
        py: cython.double = self.y[point] - self.y[a]
        along: cython.double = min(max((px * ex + py * ey) / (ex * ex + ey * ey), 0.0), 1.0)
        nx: cython.double = px - along * ex
        ny: cython.double = py - along * ey
        square: cython.double = nx * nx + ny * ny
        if braking:
            closing: cython.double = (self.pull_x * nx + self.pull_y * ny) / self.weight
            leeway: cython.double = square / 2
            if point_moves:
                closing = -closing
            else:
                leeway += px * nx + py * ny - square
            if closing * self.share > leeway:
                self.share = leeway / closing
        elif square < ELBOW_ROOM * ELBOW_ROOM:
            squeeze: cython.double = ELBOW_ROOM / sqrt(square)
            lever: cython.double = 1 if point_moves else along - 1
            stiffness: cython.double = STIFFNESS * squeeze
            self.pull_x += stiffness * lever * (squeeze - 1) * nx
            self.pull_y += stiffness * lever * (squeeze - 1) * ny
            self.weight += stiffness * lever * lever
