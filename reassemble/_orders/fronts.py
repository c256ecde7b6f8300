"""The disks of a reassembling, grouped into fronts: all that matrix typings need of a plane graph.

A cluster's ports stand in a circle. A join splices its link, then zips outwards from it while
neighbouring ports are the two ends of one edge. Each step of the zip encloses a face:

      X    | a   link   b |            the link is spliced first, then a and b;
    -------+--f---+---g---+-------     that encloses the faces f and g
      Y    |      |       |

Joins of a few vertices are too small to be worth a matrix each, so runs of them are made in one
*front*: a matrix with a slot for each face on the cluster's border, then for each face enclosed
since its children. Rings' inner faces get no slot, as no finite cut enters them.
"""

from dataclasses import dataclass

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn, Long, Longs
from cython.cimports.reassemble._orders.open import Open

from reassemble._graphs.expansion import Expansion
from reassemble._graphs.graph import Array, filled
from reassemble._orders.order import Order

# A front closes when it has enclosed as many faces as it has ports, within these bounds: fewer
# and copying typings dominates, more and the matrix is mostly empty. Found by measurement.
FEWEST_PIVOTS = cython.declare(Int, 12)
MOST_PIVOTS = cython.declare(Int, 24)
MOST_EDGES = cython.declare(Int, 256)  # keeps an edit cheap where there are few faces


@dataclass(eq=False)
class Fronts:
    """Fronts in post-order. Front f has the entries `x_start[f]:x_start[f + 1]` of each x."""

    slot_start: Array
    slots: Array  # faces: the border in circular order, then the enclosed ones, latest first
    kept: Array  # by front: how many slots are on the border
    place: Array  # beside `slots`: where a border face stands in the parent
    edge_start: Array
    edges: Array  # each original edge belongs to the front that takes the tail of its dart 2e
    sides: Array  # two beside each of `edges`: the slots on the left and right of dart 2e
    child_start: Array
    children: Array
    parent: Array  # -1 at the root of each piece
    first: Array  # by front f: its subtree is the fronts first[f]..f
    roots: Array  # one for each piece
    width: int  # the most slots on a border

    def subtrees(self, below: Array, least: float, most: float) -> Array:
        """The tops of the largest subtrees within these limits. `below` measures each front's."""
        small = below <= most
        return np.flatnonzero(small & ((self.parent < 0) | ~small[self.parent]) & (below > least))

    def __len__(self) -> int:
        return len(self.kept)


def group_into_fronts(expansion: Expansion, order: Order, pinned: Array | None = None) -> Fronts:
    """Linear time, plus the length of the fronts' borders.

    Each cluster that holds a `pinned` vertex becomes a front, and so does its sibling. Their
    borders then start at the link between the two.
    """
    exits = np.empty(0, np.int32) if pinned is None else _exits(order, pinned)
    builder: _Builder = _Builder(expansion, exits)
    links: IntsIn = order.links
    i: Int
    with cython.nogil:
        for i in range(links.shape[0]):
            builder.join(i, links[i])
    return builder.result()


def _exits(order: Order, pinned: Array) -> Array:
    """By node of the tree: the link that leaves it, if it must be a front; else -1."""
    n: Int = order.graph.n
    merges: IntsIn = order.merges.ravel()
    links: IntsIn = order.links
    exits_array, holds_array = np.full(2 * n, -1, np.int32), np.zeros(2 * n, np.int32)
    holds_array[pinned] = True
    exits: Ints = exits_array
    holds: Ints = holds_array
    i: Int
    with cython.nogil:
        for i in range(links.shape[0]):
            if holds[merges[2 * i]] or holds[merges[2 * i + 1]]:
                holds[n + i] = True
                exits[merges[2 * i]], exits[merges[2 * i + 1]] = links[i], links[i] ^ 1
    return exits_array


@cython.final
@cython.cclass
class _Builder:
    n: Int
    real_darts: Int
    real_faces: Int
    tail: IntsIn
    turn: IntsIn
    face: IntsIn
    exits: IntsIn
    after: Ints  # by port: the next one clockwise round its cluster; -1 once spliced
    before: Ints
    taken: cython.uchar[::1]  # by vertex
    stack: cython.pointer[Open]
    height: Int
    pending: Open  # the length of each pending list
    pivots: Ints
    loose_edges: Ints
    loose_children: Ints
    slot_of: Ints  # by face
    seen_by: Ints  # by face: the last front to give it a slot
    count: Int
    slot_start: Longs
    slots: Ints
    kept: Ints
    place: Ints
    edge_start: Ints
    edges: Ints
    sides: Ints
    child_start: Ints
    children: Ints
    parent: Ints
    first: Ints
    roots: Ints
    pieces: Int
    width: Int
    # The arrays that those are parts of.
    by_edge: Array
    by_slot: Array
    by_front: Array
    slot_starts: Array
    scratch: Array

    def __init__(self, expansion: Expansion, exits: Array) -> None:
        """Arrays are sized for the worst case. Pages that are never touched cost nothing."""
        plane = expansion.plane
        n: Long = plane.n
        m: Long = expansion.edges
        faces: Long = expansion.faces
        self.n, self.real_darts, self.real_faces = n, 2 * m, faces
        self.tail, self.turn, self.face, self.exits = plane.tail, plane.turn, plane.face, exits
        self.taken = np.zeros(n, np.uint8)

        rows: Int[:, ::1] = np.empty((2, self.tail.shape[0]), np.int32)
        self.after, self.before = rows[0], rows[1]
        rows = np.empty((2, faces), np.int32)
        self.pivots, self.slot_of, self.seen_by = rows[0], rows[1], filled(faces, -1)
        self.scratch = np.empty(m + 6 * n + 4, np.int32)
        cells: Ints = self.scratch
        self.loose_edges, self.loose_children = cells[:m], cells[m : m + 2 * n]
        self.stack = cython.cast(cython.pointer[Open], cython.address(cells[m + 2 * n]))

        self.by_edge = np.empty(3 * m, np.int32)
        cells = self.by_edge
        self.edges, self.sides = cells[:m], cells[m:]
        self.by_slot = np.empty((2, 4 * faces + 8), np.int32)
        rows = self.by_slot
        self.slots, self.place = rows[0], rows[1]
        self.by_front = np.empty((7, 2 * n + 1), np.int32)
        rows = self.by_front
        self.kept, self.edge_start, self.child_start = rows[0], rows[1], rows[2]
        self.children, self.parent, self.first, self.roots = rows[3], rows[4], rows[5], rows[6]
        self.slot_starts = np.empty(2 * n + 1, np.int64)
        self.slot_start = self.slot_starts
        self.slot_start[0] = self.edge_start[0] = self.child_start[0] = 0

    def result(self) -> Fronts:
        f: Int = self.count
        by_front = self.by_front[:, : f + 1].copy()
        by_slot = self.by_slot[:, : self.slot_start[f]].copy()
        return Fronts(
            slot_start=self.slot_starts[: f + 1].copy(),
            slots=by_slot[0],
            kept=by_front[0, :f],
            place=by_slot[1],
            edge_start=by_front[1],
            edges=self.by_edge[: self.edges.shape[0]],
            sides=self.by_edge[self.edges.shape[0] :],
            child_start=by_front[2],
            children=by_front[3, : self.child_start[f]],
            parent=by_front[4, :f],
            first=by_front[5, :f],
            roots=by_front[6, : self.pieces],
            width=self.width,
        )

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def join(self, i: Int, link: Int) -> Int:
        if not self.taken[self.tail[link]]:
            self.add_vertex(link)
        if not self.taken[self.tail[link ^ 1]]:
            self.add_vertex(link ^ 1)
        self.height -= 1
        top: cython.pointer[Open] = cython.address(self.stack[self.height - 1])
        top.ports += self.stack[self.height].ports - 2
        port: Int = self.splice(top, link)
        enough: Int = min(max(top.ports, FEWEST_PIVOTS), MOST_PIVOTS)
        if self.exits.shape[0] and self.exits[self.n + i] >= 0:
            self.close(top, self.exits[self.n + i])
        elif (
            top.ports == 0
            or self.pending.pivots - top.pivots >= enough
            or self.pending.children - top.children >= 2
            or self.pending.edges - top.edges >= MOST_EDGES
        ):
            self.close(top, port)
        if top.ports == 0:
            self.roots[self.pieces] = self.count - 1
            self.pieces += 1
            self.height = self.pending.children = 0
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def add_vertex(self, first: Int) -> Int:
        """Put the tail of a dart on the stack, as a cluster of its own."""
        v: Int = self.tail[first]
        top: cython.pointer[Open] = cython.address(self.stack[self.height])
        top[0] = self.pending
        self.height += 1
        self.taken[v] = True
        d: Int = first
        while True:
            top.ports += 1
            if d < self.real_darts and d & 1 == 0:
                self.loose_edges[self.pending.edges] = d >> 1
                self.pending.edges += 1
            self.connect(d, self.turn[d])
            d = self.turn[d]
            if d == first:
                break
        if self.exits.shape[0] and self.exits[v] >= 0:
            self.close(top, first)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def connect(self, port: Int, following: Int) -> cython.void:
        self.after[port], self.before[following] = following, port

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def enclose(self, face: Int) -> cython.void:
        if face < self.real_faces:
            self.pivots[self.pending.pivots] = face
            self.pending.pivots += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def splice(self, top: cython.pointer[Open], link: Int) -> Int:
        """Make one circle of the two at the ends of the link. Returns a port that is left."""
        near: Int = self.before[link]
        far: Int = self.before[link ^ 1]
        if top.ports == 0:
            self.enclose(self.face[link])
            return -1
        if near == link or far == link ^ 1:  # one side has no other port
            end: Int = link ^ 1 if near == link else link
            self.connect(self.before[end], self.after[end])
            return self.zip_after(top, self.before[end])
        self.connect(near, self.after[link ^ 1])
        self.connect(far, self.after[link])
        port: Int = self.zip_after(top, near)
        return self.zip_after(top, far) if top.ports and self.after[far] >= 0 else port

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def zip_after(self, top: cython.pointer[Open], port: Int) -> Int:
        """Splice edges while a port is followed by its own other end."""
        while self.after[port] == port ^ 1:
            self.enclose(self.face[port ^ 1])
            top.ports -= 2
            if top.ports == 0:
                self.enclose(self.face[port])
                return -1
            previous: Int = self.before[port]
            self.connect(previous, self.after[port ^ 1])
            self.after[port] = self.after[port ^ 1] = -1
            port = previous
        return port

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def close(self, top: cython.pointer[Open], port: Int) -> Int:
        """Make a front of all that is pending in the top cluster."""
        f: Int = self.count
        start: Long = self.slot_start[f]
        if start + top.ports + self.pending.pivots - top.pivots > self.slots.shape[0]:
            with cython.gil:
                self.grow(top.ports + self.pending.pivots)
        size: Int = 0
        i: Int
        for i in range(top.ports):  # noqa: B007 (a typed counter keeps the loop in C)
            face: Int = self.face[port]
            if face < self.real_faces and self.seen_by[face] != f:
                self.seen_by[face], self.slot_of[face], self.slots[start + size] = f, size, face
                size += 1
            port = self.after[port]
        self.kept[f], self.width = size, max(self.width, size)
        for i in range(self.pending.pivots - 1, top.pivots - 1, -1):
            self.slot_of[self.pivots[i]], self.slots[start + size] = size, self.pivots[i]
            size += 1
        self.slot_start[f + 1] = start + size
        self.adopt_edges(f, top.edges)
        self.adopt_children(f, top.children)
        self.parent[f] = -1
        childless: cython.bint = self.pending.children == top.children
        self.first[f] = f if childless else self.first[self.loose_children[top.children]]
        self.loose_children[top.children] = f
        self.pending = Open(0, top.pivots, top.edges, top.children + 1)
        self.count += 1
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def adopt_edges(self, f: Int, first: Int) -> cython.void:
        at: Int = self.edge_start[f]
        i: Int
        for i in range(first, self.pending.edges):
            e: Int = self.loose_edges[i]
            self.edges[at] = e
            self.sides[2 * at] = self.slot_of[self.face[2 * e]]
            self.sides[2 * at + 1] = self.slot_of[self.face[2 * e + 1]]
            at += 1
        self.edge_start[f + 1] = at

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def adopt_children(self, f: Int, first: Int) -> cython.void:
        at: Int = self.child_start[f]
        i: Int
        slot: Long
        for i in range(first, self.pending.children):
            child: Int = self.loose_children[i]
            self.children[at], self.parent[child] = child, f
            for slot in range(self.slot_start[child], self.slot_start[child] + self.kept[child]):
                self.place[slot] = self.slot_of[self.slots[slot]]
            at += 1
        self.child_start[f + 1] = at

    def grow(self, at_least: int) -> None:
        room = np.empty((2, len(self.slots) + at_least), np.int32)
        self.by_slot = np.concatenate([self.by_slot, room], axis=1)
        self.slots, self.place = self.by_slot
