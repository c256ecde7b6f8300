"""The fast orders: embed, expand, peel, and then KS, dissection or inside-out."""

from collections import Counter
from dataclasses import replace

import numpy as np

from reassemble._graphs.expansion import expand
from reassemble._graphs.given import GraphLike, as_given
from reassemble._graphs.graph import Array
from reassemble._graphs.layers import peel
from reassemble._graphs.plane import Plane
from reassemble._orders.dissection import dissection_order
from reassemble._orders.ks import ks_order
from reassemble._trees.levels import Layering
from reassemble._trees.merges import Builder
from reassemble._trees.tree import Reassembling, trusted_tree


def ks(graph: GraphLike, *, as_drawn: bool = False) -> Reassembling:
    """Kfoury and Sisson's reassembling of a planar graph, in linear time.

    Loops are dropped, parallel edges count as one, and each vertex of degree 4 or more becomes a
    ring of leaves. Then alpha <= 2k, unless k is 1 and some leaf has three edges. The outer face is
    chosen to make k no larger than it is in the drawing; `as_drawn` keeps the drawn one.

    >>> import networkx as nx
    >>> tree = ks(nx.cubical_graph())
    >>> tree.k, tree.alpha, tree.expanded
    (2, 4, False)
    """
    given = as_given(graph)
    expansion = expand(given.require_plane("KS"))
    layers = peel(expansion.plane, None if as_drawn else 0)
    order = ks_order(layers)
    return trusted_tree(given, order.merges, expansion, layers, order.links)


def dissection(graph: GraphLike, *, as_drawn: bool = False) -> Reassembling:
    """A balanced reassembling of a planar graph, by cuts along short dual paths. O(n log n).

    The leaves are those of `ks`. The tree is shallow, except along a tube, and few of its clusters
    are wide; its alpha may pass 2k.

    >>> import reassemble
    >>> dissection(reassemble.grid(2, 50)).n_leaves
    100
    """
    given = as_given(graph)
    expansion = expand(given.require_plane("dissection"))
    layers = peel(expansion.plane, None if as_drawn else 0)
    return trusted_tree(
        given, dissection_order(layers.plane, expansion.faces).merges, expansion, layers
    )


def inside_out(graph: GraphLike) -> Reassembling:
    """Add one leaf at a time, clockwise round each cycle from the innermost on. Linear time.

    It takes any planar graph, with the leaves of `ks`, but is meant for H graphs with few spokes:
    there alpha <= spokes + 2, however large k is.

    >>> import reassemble
    >>> inside_out(reassemble.h_graph(50, 3)).alpha
    5
    """
    given = as_given(graph)
    expansion = expand(given.require_plane("the inside-out order"))
    plane = expansion.plane
    if not plane.drawn and len(plane.outer) == 1:
        plane = replace(plane, outer=_end_face(plane))
    layers = peel(plane, None)
    order: list[int] = []
    for layer in reversed(Layering(layers, range(plane.n))):
        inward = set(layer.inward)
        for cycle in layer.cycles:
            first = next((i for i, v in enumerate(cycle) if v in inward), 0)
            order += cycle[first:] + cycle[:first]
        # A tree's leaves on the cycle round it wait for their turn there.
        ends = [v for tree in layer.trees for edge in tree for v in edge]
        order += [v for v, count in Counter(ends).items() if count > 1]
    tree = Builder(plane.n)
    if order:
        tree.chain(dict.fromkeys(order))
    return trusted_tree(given, tree.finish(), expansion, layers)


def _end_face(plane: Plane) -> Array:
    """The shortest of the faces whose longest neighbour is shortest: in an H graph, an end."""
    length = np.bincount(plane.face)
    beside = length[plane.face].reshape(-1, 2)[:, ::-1].ravel()
    longest = np.zeros_like(length)
    np.maximum.at(longest, plane.face, beside)
    return np.lexsort([length, longest])[:1].astype(np.int32)
