"""One scale for the flows of many pairs, whose values may differ widely."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from flowtype._engines.cuts.pair import capacity_out
from flowtype._model.numbers.amounts import INF, TOLERANCE, exact, is_unbounded
from flowtype._model.numbers.scale import Scale, exact_scale, scale_for, too_coarse
from flowtype._solve.auxiliary import AuxiliaryNetwork
from reassemble.internal import Array

T = TypeVar("T")

_FINE = int(2 / TOLERANCE)  # units: rounding costs such an amount less than half the tolerance


class Fitted(NamedTuple):
    scale: Scale
    values: Array  # in units
    doubtful: Array  # by value: whether it is too large or too small for the scale


class Scales:
    """The scales that are worth a try for these amounts by limit."""

    def __init__(self, auxiliary: AuxiliaryNetwork, amounts: Array) -> None:
        self._auxiliary, self._amounts = auxiliary, amounts
        self._finite = ~is_unbounded(amounts)
        self.exact = exact_scale(amounts)

    def fit(self, solve: Callable[[Array], tuple[Array, T]]) -> tuple[Fitted, T]:
        """The attempt that leaves the fewest values in doubt, with what else `solve` gave."""
        best = None
        for scale in self._worth_trying():
            units = scale.units(self._amounts)
            values, rest = solve(self._auxiliary.gather(units))
            fitted = Fitted(scale, values, self._doubtful(scale, units, values))
            if best is None or fitted.doubtful.sum() < best[0].doubtful.sum():
                best = fitted, rest
            if not (fitted.doubtful & (values >= INF)).any():
                break  # the later scales are only coarser
        assert best is not None
        return best

    def _worth_trying(self) -> Iterator[Scale]:
        if self.exact is not None:
            yield self.exact
            if self.exact.unit == 1:  # integers are never rounded
                return
        finite = np.where(self._finite, self._amounts, 0)
        coarse = scale_for(exact(finite.max()) * len(finite))
        units, graph = coarse.units(finite, up=True), self._auxiliary.graph
        # No value passes the capacity round a vertex, unless some edge there has no limit.
        for most in (capacity_out(graph, self._auxiliary.gather(units)).max(), units.sum()):
            yield scale_for(Fraction(int(most) + 1) * coarse.unit)

    def _doubtful(self, scale: Scale, units: Array, values: Array) -> Array:
        doubtful = np.zeros(values.shape, bool)
        if units[self._finite].sum(dtype=float) > 0.99 * INF:
            doubtful |= values >= INF
        if scale.rounded:  # a cut may have all the small amounts, and each loses less than a unit
            small = self._amounts[(units < _FINE) & (self._amounts > 0)]
            doubtful |= too_coarse(values, scale, small)
        return doubtful
