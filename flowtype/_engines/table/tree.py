"""The tree of joins that an elimination order gives, and where its tables are kept.

Node i eliminates one vertex. Its *scope* is that vertex (bit 0) and its boundary (bits 1 to
`width[i]`, in order of elimination), and its table has an entry for each way to put the boundary on
the sink's side (0) or the source's (1). A last node, the *top*, has no vertex: it adds up the
separate pieces, and its boundary is the vertices that were kept out of the order.
"""

from dataclasses import dataclass

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Ints, IntsIn, Long, Longs

from reassemble.internal import Array, Graph, group


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes are in post-order."""

    graph: Graph
    order: Array  # by node but the top: its vertex
    node: Array  # by vertex
    parent: Array
    width: Array
    widest: int
    mask: Array  # the bits of the parent's scope that are this node's boundary
    child_start: Array
    children: Array  # of each node, by their highest bit
    linked: Array  # the bits of the scope that have an edge to bit 0
    dart_start: Array
    darts: Array  # those edges, pointing away from bit 0, by bit


@dataclass(frozen=True, eq=False)
class Storage:
    """Table i starts at entry `offset[i]` of `size`. Stretch j is the nodes from `start[j]` on."""

    offset: Array
    size: int
    start: Array


def build_tree(graph: Graph, order: Array, max_width: Int) -> Tree | None:
    """The tree of an order, in O(m + n max_width) time; None if it is wider than `max_width`.

    Vertices that `order` leaves out must be the last ones, with no edge between two of them.
    """
    top: Int = len(order)
    tail: IntsIn = graph.tail
    start: IntsIn = graph.adjacency[0]
    leaving: IntsIn = graph.adjacency[1]
    order, node_array, parent_array = _post_order(graph, order, start, leaving)
    vertex: IntsIn = order
    node: IntsIn = node_array
    parent: IntsIn = parent_array
    by_node = np.zeros((3, top + 1), np.int32)
    width: Ints = by_node[0]
    mask: Ints = by_node[1]
    linked: Ints = by_node[2]
    latest: Ints = np.zeros(top + 1, np.int32)  # the last to join each boundary
    owner: Ints = np.empty(graph.m, np.int32)
    found: Ints = np.empty(graph.m, np.int32)
    edges: Int = 0
    high: Int
    i: Int
    with cython.nogil:
        # A vertex is on the boundary of each node on the way up to it from an earlier neighbour.
        for high in range(1, node.shape[0]):
            v: Int = vertex[high] if high < top else high
            for i in range(start[v], start[v + 1]):
                low: Int = node[tail[leaving[i] ^ 1]]
                if low > high:
                    continue
                at: Int = low
                while at != min(high, top) and latest[at] != high:
                    if width[at] >= max_width:
                        with cython.gil:
                            return None
                    latest[at], width[at] = high, width[at] + 1
                    above: Int = parent[at]
                    if above == top:
                        mask[at] |= 2 << (high - top)
                    elif above == high:
                        mask[at] |= 1
                    else:
                        mask[at] |= 1 << (width[above] + (latest[above] != high))
                    at = above
                linked[low] |= 1 << width[low]
                owner[edges], found[edges] = low, leaving[i] ^ 1
                edges += 1
    width[top] = graph.n - top
    by_bit = group(latest[:top], graph.n + 1)[1]
    child_start, children = group(parent_array[by_bit], top + 1)
    dart_start, darts = group(owner, top + 1)
    return Tree(
        graph,
        order,
        node_array,
        parent_array,
        width=by_node[0],
        widest=int(by_node[0].max()),
        mask=by_node[1],
        child_start=child_start,
        children=by_bit[children],
        linked=by_node[2],
        dart_start=dart_start,
        darts=np.asarray(found)[darts],
    )


def _post_order(
    graph: Graph, order: IntsIn, start: IntsIn, leaving: IntsIn
) -> tuple[Array, Array, Array]:
    """An order with the same boundaries in which each subtree is consecutive; nodes; parents.

    The largest subtree of each node goes first, so that few tables wait for their parents at once.
    """
    top: Int = len(order)
    tail: IntsIn = graph.tail
    arrays = np.empty(top, np.int32), np.arange(graph.n, dtype=np.int32), np.empty(top, np.int32)
    vertex: Ints = arrays[0]
    node: Ints = arrays[1]
    parent: Ints = arrays[2]
    above: Ints = np.full(top, top, np.int32)
    shortcut: Ints = np.full(top, top, np.int32)  # towards the root so far
    size: Ints = np.ones(top + 1, np.int32)
    largest: Ints = np.full(top + 1, -1, np.int32)  # child
    free: Ints = np.full(top + 1, top, np.int32)  # a subtree's numbers below this are not yet given
    i: Int
    j: Int
    with cython.nogil:
        for i in range(top):
            node[order[i]] = i
        for i in range(top):
            for j in range(start[order[i]], start[order[i] + 1]):
                at: Int = node[tail[leaving[j] ^ 1]]
                while at < i:
                    if shortcut[at] == top:
                        above[at] = i
                        size[i] += size[at]
                        if largest[i] < 0 or size[at] > size[largest[i]]:
                            largest[i] = at
                    following: Int = shortcut[at]
                    shortcut[at] = i
                    at = following
        for i in range(top - 1, -1, -1):
            if i == largest[above[i]]:
                free[i] = node[order[above[i]]] - size[above[i]] + size[i]
            else:
                free[i] = free[above[i]] - 1
                free[above[i]] -= size[i]
            node[order[i]], vertex[free[i]] = free[i], order[i]
            parent[free[i]] = top if above[i] == top else node[order[above[i]]]
    return arrays


def count_steps(tree: Tree) -> tuple[int, int, int]:
    """For one pass: the entries of all tables, the min-plus steps, and the runs that they form."""
    width: IntsIn = tree.width
    mask: IntsIn = tree.mask
    entries: Long = 0
    added: Long = 0
    runs: Long = 0
    i: Int
    with cython.nogil:
        for i in range(width.shape[0]):
            entries += 1 << width[i]
            span: Int = 2
            while span <= mask[i]:
                span *= 2
            added += span
            runs += span // ((mask[i] + 1) & ~mask[i])
    return entries, 3 * entries + added, runs


def stacked(tree: Tree, grain: Long) -> Storage:
    """Storage for a pass up only, in which each table overwrites those of its children."""
    width: IntsIn = tree.width
    parent: IntsIn = tree.parent
    offset_array = np.full(len(width), -1, np.int64)
    offset: Longs = offset_array
    height: Long = 0
    size: Long = 0
    i: Int
    with cython.nogil:
        for i in range(width.shape[0]):
            if offset[i] < 0:
                offset[i] = height
            if i < parent.shape[0] and offset[parent[i]] < 0:
                offset[parent[i]] = offset[i]
            height = offset[i] + (1 << width[i])
            size = max(size, height)
    return Storage(offset_array, size, _stretches(width, grain))


def checkpointed(tree: Tree, grain: Long) -> Storage:
    """Any stretch can be redone: tables that leave theirs are kept, and the rest share a space."""
    width: IntsIn = tree.width
    parent: IntsIn = tree.parent
    start_array, offset_array = _stretches(width, grain), np.empty(len(width), np.int64)
    start: IntsIn = start_array
    offset: Longs = offset_array
    size: Long = grain
    j: Int
    i: Int
    with cython.nogil:
        for j in range(start.shape[0] - 1):
            shared: Long = 0
            for i in range(start[j], start[j + 1]):
                if i < parent.shape[0] and parent[i] < start[j + 1]:
                    offset[i], shared = shared, shared + (1 << width[i])
                else:
                    offset[i], size = size, size + (1 << width[i])
    return Storage(offset_array, size, start_array)


def _stretches(width: IntsIn, grain: Long) -> Array:
    """Cut the nodes into stretches, each ending as soon as it has `grain` entries."""
    start_array = np.zeros(len(width) + 1, np.int32)
    start: Ints = start_array
    count: Int = 0
    entries: Long = 0
    i: Int
    with cython.nogil:
        for i in range(width.shape[0]):
            entries += 1 << width[i]
            if entries >= grain or i == width.shape[0] - 1:
                count, entries = count + 1, 0
                start[count] = i + 1
    return start_array[: count + 1].copy()
