cimport cython

from reassemble.internal cimport Bytes, Int, Ints, IntsIn, Long, Longs, LongsIn


@cython.final
cdef class Circulation:
    cdef IntsIn tail, start, leaving, held_start, held, holder_start, holder
    cdef LongsIn least, most
    cdef const double[::1] rate
    cdef Bytes is_decided
    cdef Ints uses  # by element: its arcs that carry flow
    cdef Ints outages  # by arc: its holders that are down
    cdef Longs flow, excess, journal, seen
    cdef double[::1] distance, heap_key
    cdef Ints arrival, heap
    cdef double hop
    cdef Long notes, searches, scans
    cdef bint is_bounded, is_stopped
    cdef object in_time

    cdef void spend(self, Long scans)
    cdef void assign(self, Int arc, Long flow) noexcept
    cdef void change(self, Int arc, Long flow)
    cdef void fail(self, Int element)
    cdef void restore(self, Int element, Long notes) noexcept
    cdef bint balance(self, Long notes)
    cdef Long room(self, Int dart) noexcept
    cdef double length(self, Int dart) noexcept
    cdef bint feed(self, Int root)
    cdef void augment(self, Int first, Int last, Long amount)
