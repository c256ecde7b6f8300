cimport cython

from reassemble.internal cimport Bytes, Int, Ints, IntsIn, Long, Longs, LongsIn


@cython.final
cdef class PairFlow:
    cdef Int n
    cdef IntsIn start, head, twin
    cdef LongsIn capacity
    cdef Longs left
    cdef Ints journal, allies, via, queue
    cdef Bytes noted
    cdef Longs mark
    cdef Int notes, source, sink, side
    cdef Long stamp, wanted
    cdef Int[2] done, size
    cdef Long[2] cost

    cdef Long run(self, Int source, Int sink, Long limit) noexcept nogil
    cdef bint on_source_side(self, Int v) noexcept nogil
    cdef bint search(self) noexcept nogil
    cdef void enter(self, Int side, Int v, Int arc) noexcept nogil
    cdef bint grow(self, Int side) noexcept nogil
    cdef void augment(self, Int arc) noexcept nogil
    cdef void push(self, Int arc, Long amount) noexcept nogil
