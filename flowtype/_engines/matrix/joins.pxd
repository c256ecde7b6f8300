# What the passes down the tree see of the pass up it.

cimport cython

from flowtype._engines.matrix.minplus cimport Walks
from reassemble.internal cimport BytesIn, Int, Ints, IntsIn, Long, Longs, LongsIn, SignsIn

cdef class Joins:
    # The tree, from `Fronts`. Front f has the entries x_start[f]:x_start[f + 1] of each x.
    cdef Int count  # of fronts, which are in post-order
    cdef LongsIn slot_start
    cdef IntsIn slots  # the face of each row of the matrix: the border first, then enclosed faces
    cdef IntsIn kept  # by front: how many slots are on the border
    cdef IntsIn place  # beside `slots`: a border face's slot in the parent
    cdef IntsIn edge_start, edges  # those that the front itself adds
    cdef IntsIn sides  # two beside each of `edges`: the slots on the left and right of dart 2e
    cdef IntsIn child_start, children
    cdef IntsIn parent  # -1 at a root
    cdef IntsIn roots
    cdef IntsIn same  # 0, 1, 2, ...: the `place` that moves no slot

    # The solve.
    cdef LongsIn length  # by dart: the cost of crossing it from left to right
    cdef SignsIn winding  # by edge: 1 or -1 on the path from source to sink. Empty for no path
    cdef BytesIn keep  # by front: DROP, KEEP_TYPING or KEEP_WHOLE
    cdef Long infinity  # INF32 or INF, which sets the width of a cell
    cdef Walks* walks  # by front, and one more for scratch: NULL before its join and once dropped
    cdef bint stopped  # whether another thread has failed
    cdef public bint shared  # whether a large join may use every core itself

    # With a budget of failures, `length` has a row for 0, 1, ... failures among a dart's edges.
    cdef Int budget
    cdef Int rows  # of `length`: more failures than the last row's gain nothing
    cdef Longs closed  # by front and failures spent: the least cut through a face that it encloses
    cdef Ints through  # beside `closed`: the slot of that face

    cdef Walks blank(self, Int size, Int reach) except NULL nogil
    cdef int join(self, Int f) except -1 nogil
    cdef Walks gather(self, Int f) except NULL nogil
    @cython.final
    cdef const Long* lengths(self, Int spent) noexcept nogil
    @cython.final
    cdef void note_cuts(self, Walks m, Int f) noexcept nogil
    cdef void add_edges(self, Walks m, Int f, Int omitted) noexcept nogil
    cdef int eliminate(self, Walks m, Int kept) except -1 nogil
    cdef int trim(self, Walks* m, Int kept) except -1 nogil
    @cython.final
    cdef void release(self, Int f) noexcept nogil
    cdef int poll(self) except -1 nogil
