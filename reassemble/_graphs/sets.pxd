# Disjoint sets, for kernels to inline. A set's leader points to itself.

from reassemble._ctypes cimport Int, Ints

cdef inline Int find(Ints leader, Int item) noexcept nogil:
    while leader[item] != item:
        leader[item] = leader[leader[item]]
        item = leader[item]
    return item
