# What the passes down the tree see of the pass up it. `Tree` and `Storage` describe the arrays.

cimport cython

from flowtype._engines.table.loops cimport Cells
from reassemble.internal cimport Bytes, Int, IntsIn, Long, LongsIn

cdef class Tables:
    cdef IntsIn width, mask, child_start, children, linked, dart_start, darts, start
    cdef LongsIn offset
    cdef Int cell, lanes
    cdef Bytes memory
    cdef object cells  # the same memory, as a row of lanes for each entry
    cdef Long sides, scope, tables  # the entry at which each part starts

    cdef void _charge(self, IntsIn node, IntsIn vertices, LongsIn limits, Int side)
    @cython.final
    cdef unsigned char* at(self, Long entry) noexcept nogil
    @cython.final
    cdef Cells table(self, Int node) noexcept nogil
    @cython.final
    cdef Cells gather(self, Int node) noexcept nogil
    @cython.final
    cdef void join(self, Int node, Cells table) noexcept nogil
    @cython.final
    cdef void join_stretch(self, Int stretch) noexcept nogil
