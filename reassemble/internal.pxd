# The C types that flowtype's kernels share with these.

from reassemble._ctypes cimport Bytes, BytesIn, Int, Ints, IntsIn, Long, Longs, LongsIn
from reassemble._ctypes cimport Reals, RealsIn, Signs, SignsIn
