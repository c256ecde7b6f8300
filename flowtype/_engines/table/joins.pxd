# What the passes down the tree see of the pass up it.

cimport cython

from flowtype._engines.table.loops cimport Cells
from reassemble.internal cimport Bytes, Int, IntsIn, Long, LongsIn

cdef class Tables:
    # By node, from `Tree`. Node i has the entries x_start[i]:x_start[i + 1] of each x.
    cdef IntsIn width  # how many vertices are on its boundary
    cdef IntsIn mask  # the bits of the parent's scope that are this node's boundary
    cdef IntsIn child_start, children  # by their highest bit
    cdef IntsIn linked  # the bits of its scope that have an edge to bit 0
    cdef IntsIn dart_start, darts  # those edges, pointing away from bit 0, by bit

    # From `Storage`.
    cdef LongsIn offset  # by node: where its table starts, in entries after `tables`
    cdef IntsIn start  # by stretch: its first node

    cdef Int cell  # bytes in a cell: 4 or 8
    cdef Int lanes  # cells in an entry: one for each scenario
    cdef bint budgeted  # whether they are for 0, 1, 2, ... failures instead
    cdef Bytes memory  # capacities by dart | two charges by node | one scope | the tables
    cdef object cells  # the same memory, as a row of lanes for each entry
    cdef Long sides, scope, tables  # the entries at which the second, third and fourth parts start

    cdef void _charge(self, IntsIn node, IntsIn vertices, LongsIn limits, Int side)
    @cython.final
    cdef unsigned char* at(self, Long entry) noexcept nogil
    @cython.final
    cdef Cells table(self, Int node) noexcept nogil
    @cython.final
    cdef Cells gather(self, Int node) noexcept nogil
    @cython.final
    cdef void add(self, void* scope, Long size, Int child) noexcept nogil
    @cython.final
    cdef void widen(self, void* scope, Long size, Int dart) noexcept nogil
    @cython.final
    cdef void join(self, Int node, Cells table) noexcept nogil
    @cython.final
    cdef void join_stretch(self, Int stretch) noexcept nogil
