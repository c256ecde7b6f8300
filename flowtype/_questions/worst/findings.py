"""What each way to find the worst failures is given, and gives back."""

from collections.abc import Callable
from typing import NamedTuple

from flowtype._model.numbers.amounts import TOLERANCE
from flowtype._solve.bounds import ScaledProblem

NO_FLOW = -1  # in place of a value: the lower bounds cannot be met


class Finding(NamedTuple):
    """The worst that is known of one number of failures, in units."""

    chosen: tuple[int, ...]  # targets
    value: int  # no more than this is left without them
    bound: int  # and no less than this without any others

    def is_proven(self, rounded: bool) -> bool:
        return self.value - self.bound <= (leeway(self.value) if rounded else 0)


# Findings for each number of failures from 0 to the one given.
Finder = Callable[[ScaledProblem, int], list[Finding]]


def leeway(value: int) -> int:
    """Rounded values that differ by no more than this are the same."""
    return int(max(value, 0) * TOLERANCE / 4)
