"""Disjoint sets that remember when they were united."""

import cython
import numpy as np
from cython.cimports.reassemble._ctypes import Int, Ints, IntsIn

from reassemble._graphs.graph import Array


def timed_unions(merges: Array, leaves: Int) -> tuple[Array, Array]:
    """By leaf: the leaf that it was hung under, and at which merge. Linear time.

    Each merge hangs the smaller cluster's leader under the larger's, or on a tie the first's under
    the second's, so paths are O(log n) long. None is compressed, so times grow on the way up, and
    the latest link on the path between two leaves is the merge that united them. To walk that
    path, always step up from the end that was hung earlier. The last leader has the time `leaves`.
    """
    child: IntsIn = np.ascontiguousarray(merges, np.int32).ravel()
    arrays = np.arange(leaves, dtype=np.int32), np.full(leaves, leaves, np.int32)
    above: Ints = arrays[0]
    hung_at: Ints = arrays[1]
    leader: Ints = np.arange(2 * leaves, dtype=np.int32)  # by node of the tree
    size: Ints = np.ones(leaves, np.int32)  # by leader
    i: Int
    with cython.nogil:
        for i in range(child.shape[0] // 2):
            small: Int = leader[child[2 * i]]
            large: Int = leader[child[2 * i + 1]]
            if size[small] > size[large]:
                small, large = large, small
            above[small], hung_at[small], leader[leaves + i] = large, i, large
            size[large] += size[small]
    return arrays
