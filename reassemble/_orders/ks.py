"""Algorithm KS: a reassembling with alpha <= 2k, in linear time.

The paper's collapses and merges are made in the order of one depth-first search, which finishes
each pocket before the spokes beside it merge. The paper's own rounds can exceed 2k.
"""

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Bytes, Int, Ints, IntsIn, Signs

from reassemble._graphs.graph import Array
from reassemble._graphs.layers import Layers
from reassemble._orders.order import Order


def ks_order(layers: Layers, near: Int = 0) -> Order:
    """KS on a plane graph whose degrees are at most three.

    Any dart of an outer face will do as a root. The first from the number `near` on is taken.
    """
    plane = layers.plane
    links = np.empty(plane.n, np.int32)
    search: _Search = _Search(layers, links)
    roots: IntsIn = outer_darts(layers, near)
    piece: Int
    with cython.nogil:
        for piece in range(roots.shape[0]):
            search.run(roots[piece])
    return Order(plane, links[: search.joins], downward=True)


def outer_darts(layers: Layers, near: Int) -> Array:
    """One dart of each outer face: for one of them, the first from the number `near` on."""
    plane = layers.plane
    face: IntsIn = plane.face
    depth: IntsIn = layers.depth
    outer: IntsIn = plane.outer
    roots = plane.border.take(plane.outer)
    d: Int = near
    while d < face.shape[0] and depth[face[d]]:
        d += 1
    piece: Int
    for piece in range(outer.shape[0] if d < face.shape[0] else 0):
        if outer[piece] == face[d]:
            roots[piece] = d
    return roots


@cython.final
@cython.cclass
class _Search:
    turn: IntsIn
    face: IntsIn
    sense: Signs  # by dart: 1 clockwise along a cycle, -1 against it, 0 in an inter-cycle tree
    walked: Bytes  # by edge: its cycle has been reached
    closing: Bytes  # by edge: never followed, but spliced when its two ends come together
    closed: Bytes  # by face: it has its closing edge
    stack: Ints  # a dart d to go down, or ~d to come back up
    height: Int
    links: Ints
    joins: Int

    def __init__(self, layers: Layers, links: Array) -> None:
        plane = layers.plane
        self.turn, self.face = plane.turn, plane.face
        self.sense = np.empty(2 * plane.m, np.int8)
        m: Int = plane.m
        flags: Bytes = np.zeros(2 * m + plane.faces, np.uint8)
        self.walked, self.closing, self.closed = flags[:m], flags[m : 2 * m], flags[2 * m :]
        self.stack, self.links = np.empty(plane.n, np.int32), links
        self.height = self.joins = 0
        depth: IntsIn = layers.depth
        d: Int
        with cython.nogil:
            for d in range(0, self.face.shape[0], 2):
                self.sense[d] = depth[self.face[d + 1]] - depth[self.face[d]]
                self.sense[d + 1] = -self.sense[d]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def run(self, root: Int) -> cython.void:
        """Search the piece from the tail of `root`, joining on the way back up."""
        self.visit(root, -1)
        while self.height:
            d: Int = self.stack[self.height - 1]
            if d >= 0:
                self.stack[self.height - 1] = ~d
                self.visit(d ^ 1, d ^ 1)
            else:
                self.height -= 1
                self.links[self.joins] = ~d
                self.joins += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, d: Int, back: Int) -> cython.void:
        """Stack the children of the tail of d, the last to be joined first.

        Clockwise from a vertex's clockwise cycle dart come its inward tree if it has one, the
        other cycle dart, and its outward tree if it has one. So an outward vertex collapses its
        tree before it merges along the cycle, and an inward vertex merges first.
        """
        first: Int = self.clockwise_dart(d)
        if self.sense[first] > 0 and not self.walked[first >> 1]:
            self.mark_closing_edges(first)
        if self.sense[first] > 0 and self.sense[self.turn[first]] == 0:
            first = self.turn[first]
        d = first
        while True:
            if d != back and not self.closing[d >> 1]:
                self.stack[self.height] = d
                self.height += 1
            d = self.turn[d]
            if d == first:
                return

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def clockwise_dart(self, d: Int) -> Int:
        """The dart that leaves the tail of d clockwise along a cycle; any dart if there is none."""
        if self.sense[d] <= 0:
            d = self.turn[d]
        return d if self.sense[d] > 0 else self.turn[d]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def mark_closing_edges(self, d: Int) -> cython.void:
        """Walk a cycle clockwise. The first edge met of each face just inside it is closing."""
        while not self.walked[d >> 1]:
            self.walked[d >> 1] = True
            inside: Int = self.face[d ^ 1]
            if not self.closed[inside]:
                self.closed[inside] = self.closing[d >> 1] = True
            d = self.clockwise_dart(self.turn[d ^ 1])
