"""Range checks whose fixed cost is a small part of numpy's, as every solve makes several."""

import cython
from cython.cimports.reassemble.internal import Long, LongsIn

from reassemble.internal import Array


def combined_bits(integers: Array) -> int:
    """The bitwise or of an int64 array. It is negative if any entry is, or else as long as any."""
    flat: LongsIn = integers.ravel()
    bits: Long = 0
    i: Long
    with cython.nogil:
        for i in range(flat.shape[0]):
            bits |= flat[i]
    return bits


def least_positive(units: Array, samples: Long, otherwise: Long) -> int:
    """Among about that many entries of an int64 array, evenly spread."""
    flat: LongsIn = units.ravel()
    step: Long = flat.shape[0] // samples | 1
    least: Long = otherwise
    i: Long = 0
    while i < flat.shape[0]:
        if 0 < flat[i] < least:
            least = flat[i]
        i += step
    return least
