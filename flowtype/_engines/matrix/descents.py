"""The passes down the tree, which bring the rest of the network to each front.

A *front* is one join, with a matrix of shortest walks in the dual. Each row and column, or *slot*,
stands for a face. The pass up eliminates the enclosed faces, from the last slot down, and leaves:

              0 ... kept ... size
            0 +--------+--------+
              | typing |        |     The typing is the walks between faces of the border.
         kept +--------+        |     Row and column v, for v >= kept, are as they were when v was
              |                 |     eliminated: walks between v and the slots below it, through
         size +-----------------+     only faces that were eliminated before v.

So a pass down is a back substitution. Invariant: when it comes to slot v, the answer is final for
every slot below v, and v's row and column say all that ties v to them. The border's slots are final
from the start, as they are slots of the parent, which comes first.

`detours` gives the loss when a dart fails, `cuts_avoiding` the gain when one grows, and heights.py
the flow. joins.pxd describes the fields that they read.
"""

import cython
import numpy as np
from cython.cimports.flowtype._engines.matrix.joins import Joins
from cython.cimports.flowtype._engines.matrix.minplus import (
    Walks,
    mp_absorb,
    mp_get,
    mp_lower,
    mp_relax,
)
from cython.cimports.reassemble.internal import BytesIn, Int, Ints, Long, Longs

from reassemble.internal import Array

# Masks for how often to look for Ctrl-C, which needs the GIL. Most fronts take microseconds, and
# those of `cuts_avoiding` some times more, with their five windings.
_POLL = cython.declare(Int, 2047)
_POLL_OUTSIDES = cython.declare(Int, 255)
_SLOW = cython.declare(Int, 512)  # slots: from this size, each block is worth a look of its own

_BLOCK = cython.declare(Int, 16)  # slots: a cache line of narrow cells, the unit of `mp_relax`
_OUTSIDE_REACH = cython.declare(Int, 2)  # the path has two pieces outside a cluster that it crosses


def detours(joins: Joins) -> Array:
    """By dart: the shortest walk in the whole dual from its right face back to its left.

    With residual capacities for lengths, that is how much more can go round the dart from its tail
    to its head. Needs whole matrices without windings, and turns them into true distances.
    """
    lengths = np.empty(2 * len(joins.edges), np.int64)
    length: Longs = lengths
    f: Int
    i: Int
    with cython.nogil:
        for f in range(joins.count - 1, -1, -1):
            m: Walks = joins.walks[f]
            if joins.parent[f] >= 0:
                _inherit_distances(joins, f)
            _insert_pivots(joins, m, joins.kept[f])
            for i in range(joins.edge_start[f], joins.edge_start[f + 1]):
                left: Int = joins.sides[2 * i]
                right: Int = joins.sides[2 * i + 1]
                length[2 * joins.edges[i]] = mp_get(m, 0, right, left)
                length[2 * joins.edges[i] + 1] = mp_get(m, 0, left, right)
            if f & _POLL == _POLL:
                joins.poll()
    return lengths


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _inherit_distances(joins: Joins, f: Int) -> cython.void:
    """Copy the true distances among the border's faces from the parent."""
    start: Long = joins.slot_start[f]
    above: Walks = joins.walks[joins.parent[f]]
    i: Int
    j: Int
    for i in range(joins.kept[f]):
        for j in range(joins.kept[f]):
            distance: Long = mp_get(above, 0, joins.place[start + i], joins.place[start + j])
            mp_lower(joins.walks[f], 0, i, j, distance)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _insert_pivots(joins: Joins, m: Walks, low: Int) -> Int:
    """Extend the true distances among the slots below `low` to the rest, a block at a time."""
    v: Int
    while low < m.size:
        high: Int = min((low | (_BLOCK - 1)) + 1, m.size)
        # The ranges are those of k, i and j in the walks i -> k -> j.
        mp_relax(m, 0, low, 0, low, low, high)  # into the block, by way of a finished slot
        mp_relax(m, 0, low, low, high, 0, high)  # and out of it
        for v in range(low, high):  # then by way of the block's own slots
            mp_lower(m, 0, v, v, 0)
            mp_relax(m, v, v + 1, low, high, 0, high)
            mp_relax(m, v, v + 1, 0, low, low, high)
        if high >= _SLOW:
            joins.poll()
        low = high
    return 0


def cuts_avoiding(joins: Joins, outsides: Joins, wanted: BytesIn, on_way: BytesIn) -> Array:
    """By edge, where `wanted`: the minimum cut that does not cross it.

    The rest of the network, seen from a cluster, is a disk too: its parent's outside joined with
    its sibling. The source-sink path may cross that disk twice, so windings reach to two.

        +-----------------------+
        |   parent's outside    |
        |   +-----+---------+   |      outside(f) = outside(parent) + typing(sibling),
        |   |  f  | sibling |   |      with the faces that are not on f's border eliminated
        |   +-----+---------+   |
        +-----------------------+

    At a vertex, add its edges but the wanted one to its outside, and eliminate every face.
    `on_way` marks the fronts that hold a wanted edge. Each is a single vertex or a join of two
    fronts, and `joins` has kept its sibling's typing. `outsides` is empty, and owns the results.
    """
    cuts = np.zeros(len(wanted), np.int64)
    cut: Longs = cuts
    # Scratch for `_give_slots`: by face, which is all -1 between joins, and by slot of one border.
    slot_of: Ints = np.full(np.max(joins.slots, initial=0) + 1, -1, np.int32)
    place: Ints = np.empty(2 * len(joins.same), np.int32)
    scratch: Int = joins.count
    f: Int
    i: Int
    with cython.nogil:
        for f in range(joins.count - 1, -1, -1):
            if not on_way[f]:
                continue
            if joins.parent[f] < 0:
                outsides.walks[f] = outsides.blank(0, _OUTSIDE_REACH)
            else:
                _join_outside(joins, outsides, f, on_way, slot_of, place)
            for i in range(joins.edge_start[f], joins.edge_start[f + 1]):
                if wanted[joins.edges[i]]:
                    m: Walks = outsides.blank(joins.kept[f], _OUTSIDE_REACH)
                    outsides.walks[scratch] = m
                    mp_absorb(m, outsides.walks[f], cython.address(joins.same[0]), m.size)
                    joins.add_edges(m, f, joins.edges[i])
                    outsides.eliminate(m, 0)
                    cut[joins.edges[i]] = m.best
                    outsides.release(scratch)
            if f & _POLL_OUTSIDES == _POLL_OUTSIDES:
                joins.poll()
    return cuts


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _join_outside(
    joins: Joins, outsides: Joins, f: Int, on_way: BytesIn, slot_of: Ints, place: Ints
) -> Int:
    """Make the typing of all that is outside f."""
    parent: Int = joins.parent[f]
    elder: Int = joins.children[joins.child_start[parent]]
    sibling: Int = elder ^ joins.children[joins.child_start[parent] + 1] ^ f  # the other child
    # The sibling's border starts at the link to f, so its other faces come in the order of a zip.
    size: Int = _give_slots(joins, f, slot_of, place, 0)
    size = _give_slots(joins, sibling, slot_of, place, size)
    m: Walks = outsides.blank(size, _OUTSIDE_REACH)
    outsides.walks[f] = m
    mp_absorb(m, joins.walks[sibling], cython.address(place[0]), joins.kept[sibling])
    _give_slots(joins, parent, slot_of, place, size)
    mp_absorb(m, outsides.walks[parent], cython.address(place[0]), joins.kept[parent])
    if f == elder or not on_way[elder]:  # the elder comes last on the way down
        outsides.release(parent)
    slot: Long
    for slot in range(joins.slot_start[parent], joins.slot_start[parent + 1]):
        slot_of[joins.slots[slot]] = -1
    outsides.eliminate(m, joins.kept[f])
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _give_slots(joins: Joins, f: Int, slot_of: Ints, place: Ints, size: Int) -> Int:
    """Find or add a slot for each face on a front's border. Returns the new number of slots."""
    i: Int
    for i in range(joins.kept[f]):
        face: Int = joins.slots[joins.slot_start[f] + i]
        if slot_of[face] < 0:
            slot_of[face] = size
            size += 1
        place[i] = slot_of[face]
    return size
