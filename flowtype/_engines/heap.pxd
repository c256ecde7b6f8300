# A binary heap of `size` items, from index 1 on, for Dijkstra's searches to inline.

from reassemble.internal cimport Int, Ints, Long

ctypedef fused Key:
    Long
    double

# Put an item in at `gap`, or above it. To add one, the gap is the new size.
cdef inline void sift_up(Key[::1] keys, Ints items, Int gap, Key key, Int item) noexcept nogil:
    while gap > 1 and keys[gap >> 1] > key:
        keys[gap], items[gap], gap = keys[gap >> 1], items[gap >> 1], gap >> 1
    keys[gap], items[gap] = key, item

# Move the gap at the top down to a leaf, and put the last item in it. Returns the new size.
cdef inline Int drop_least(Key[::1] keys, Ints items, Int size) noexcept nogil:
    cdef Int gap = 1, child
    while 2 * gap < size:
        child = 2 * gap + (keys[2 * gap + 1] < keys[2 * gap])
        keys[gap], items[gap], gap = keys[child], items[child], child
    if gap < size:
        sift_up(keys, items, gap, keys[size], items[size])
    return size - 1
