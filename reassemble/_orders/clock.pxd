# A time later than any on the clock in pieces.pxd, so that no search passes a mark that has it.

cdef enum:
    NEVER = 2147483647
