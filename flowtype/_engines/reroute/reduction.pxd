cimport cython

from reassemble.internal cimport Bytes, Int, IntsIn, Long, Longs, LongsIn


@cython.final
cdef class Reduction:
    cdef IntsIn tail, steps
    cdef Longs capacity  # by dart. Of one that is eliminated: what is left beside its `moved`
    cdef Longs balance   # by vertex
    cdef Longs moved     # two for each step: the flow that moved the balance along `near` and `far`
    cdef Long value      # the deficit that those moves have filled

    cdef void apply(self, LongsIn capacity, LongsIn balance) noexcept nogil
    cdef void force(self, Int dart) noexcept nogil
    cdef Long move(self, Long held, Int dart, Int head) noexcept nogil
    cdef void undo(self, Longs flow, Longs balance) noexcept nogil
    cdef void extend_side(self, Bytes side) noexcept nogil
