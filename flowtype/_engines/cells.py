"""Whether a kernel's cells have 32 bits or 64. A width is named by its infinity: `INF32` or `INF`.

Narrow cells halve the memory and double the speed of vector loops. Sums saturate, so a narrow
answer is either exact or equal to `INF32`. A caller that knows a bound asks for the width that is
`holding` it. Any other tries the `widths` in turn, until the answer is below the infinity.
"""

from flowtype._model.numbers.amounts import INF, INF32

NARROW_FIRST = INF32, INF

_HEADROOM = 4  # an answer adds up several numbers, so larger ones would mostly waste the first try


def holding(bound: float) -> int:
    """The narrowest width in which all numbers up to `bound` are exact."""
    return INF32 if bound < INF32 else INF


def widths(typical: int) -> tuple[int, ...]:
    """The widths of cell worth trying, in order, for an answer made of numbers of this size."""
    return NARROW_FIRST if typical < INF32 // _HEADROOM else (INF,)


def cell_bytes(infinity: int) -> int:
    return 4 if infinity == INF32 else 8
