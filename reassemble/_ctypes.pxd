# The C types that kernels name in their annotations. An `...In` array is only read.

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t

ctypedef int32_t Int
ctypedef int64_t Long

ctypedef int32_t[::1] Ints
ctypedef const int32_t[::1] IntsIn
ctypedef int64_t[::1] Longs
ctypedef const int64_t[::1] LongsIn
ctypedef uint8_t[::1] Bytes
ctypedef const uint8_t[::1] BytesIn
ctypedef int8_t[::1] Signs
ctypedef const int8_t[::1] SignsIn
ctypedef double[::1] Reals
ctypedef const double[::1] RealsIn
