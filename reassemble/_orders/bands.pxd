# What dissection.py calls in bands.py.

from reassemble._ctypes cimport Int
from reassemble._orders.pieces cimport Pieces

cdef bint find_bands(Pieces pieces, Int first, Int last) noexcept nogil
cdef Int add_bands(Pieces pieces, Int root, Int first, Int link) noexcept nogil
