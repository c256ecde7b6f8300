# What the passes down the tree see of the pass up it. The fields are described in _joins.py.

from flowtype._engines.matrix.minplus cimport Typing
from reassemble.internal cimport BytesIn, Int, IntsIn, Long, LongsIn, SignsIn

cdef class Joins:
    cdef LongsIn slot_start, length
    cdef IntsIn slots, kept, place, edge_start, edges, sides, child_start, children, parent, roots, same
    cdef SignsIn winding
    cdef BytesIn keep
    cdef Long infinity
    cdef Int count
    cdef Typing* typing
    cdef bint stopped
    cdef public bint shared

    cdef Typing blank(self, Int size, Int reach) except NULL nogil
    cdef int join(self, Int f) except -1 nogil
    cdef void add_edges(self, Typing m, Int f, Int omitted) noexcept nogil
    cdef int eliminate(self, Typing m, Int kept) except -1 nogil
    cdef int trim(self, Typing* m, Int kept) except -1 nogil
    cdef int poll(self) except -1 nogil
