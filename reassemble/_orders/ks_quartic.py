"""KS where a vertex may have four edges, which spares a grid three quarters of its expansion.

KS leaves one edge of each face unfollowed, towards the outer face. The other edges are then a
spanning tree, and its subtrees are the clusters. All that a fourth edge adds is a choice of order:

        parent
          |            An unfollowed edge may lead from the first child round the second.
          v ---- .     So the second is joined first, or the cluster would have a hole.
         / \\     |
        1   2    |     A cluster that is half-way through a vertex may have one port more than
        '--------'     KS's bound of 2k.
"""

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Bytes, Int, Ints, IntsIn

from reassemble._graphs.layers import Layers
from reassemble._orders.ks import outer_darts
from reassemble._orders.order import Order


def quartic_order(layers: Layers, near: Int = 0) -> Order:
    """On a plane graph whose degrees are at most four. `near` is as for `ks_order`."""
    plane = layers.plane
    turn: IntsIn = plane.turn
    face: IntsIn = plane.face
    depth: IntsIn = layers.depth
    roots: IntsIn = outer_darts(layers, near)
    unfollowed: Bytes = np.zeros(plane.m, np.uint8)
    closed: Bytes = np.zeros(plane.faces, np.uint8)  # by face: it has its unfollowed edge
    stack: Ints = np.empty(plane.n + 1, np.int32)  # a dart d to go down, or ~d to come back up
    found = np.empty(plane.n, np.int32)
    links: Ints = found
    joins: Int = 0
    d: Int
    piece: Int
    with cython.nogil:
        for d in range(face.shape[0]):
            if depth[face[d]] > depth[face[d ^ 1]] and not closed[face[d]]:
                closed[face[d]] = unfollowed[d >> 1] = True
        for piece in range(roots.shape[0]):
            back: Int = roots[piece]
            while unfollowed[back >> 1]:
                back = turn[back]
            stack[0] = back  # the root takes this child for its parent, and joins it last
            height: Int = 1
            while height:
                first: Int = height
                last: Int = back
                d = turn[back]
                while d != back:
                    stack[height], last = d, d
                    height += not unfollowed[d >> 1]
                    d = turn[d]
                if height == first + 3:  # the middle child first, as it has the longest border
                    stack[first + 1], stack[first + 2] = stack[first + 2], stack[first + 1]
                elif height > first and not unfollowed[last >> 1]:
                    stack[first], stack[height - 1] = stack[height - 1], stack[first]
                while height and stack[height - 1] < 0:
                    height -= 1
                    links[joins] = ~stack[height]
                    joins += 1
                if height:
                    back, stack[height - 1] = stack[height - 1] ^ 1, ~stack[height - 1]
    return Order(plane, found[:joins], downward=True)
