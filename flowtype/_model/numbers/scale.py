"""The one home of scaling: from amounts to the whole units that kernels see, and back."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from flowtype._model.errors import LimitError
from flowtype._model.numbers.amounts import (
    FLOAT_INTEGERS,
    INF,
    MAX_EXPONENT,
    TOLERANCE,
    Number,
    concatenate,
    exact,
    is_unbounded,
    narrowest,
)
from flowtype._model.numbers.extremes import combined_bits
from reassemble.internal import Array

T = TypeVar("T")

FLOAT_DIGITS = 10**15  # decimals below this many units survive the trip through a float
GIVE = 50  # bits: a few roundings of a float stay within 2^-50 of it

_EXACT_POWERS = 22  # 10.0 ** p is exact up to here
_FINE_ENOUGH = 2**57  # units: meets the tolerance for a cut of 140,000 edges, at the least
_USUAL_CUT = 32  # typical amounts: the first guess at a rounded answer
_FORCED_ROOM = 8  # the lower bounds' total takes at most this fraction of a rounded scale


@dataclass(frozen=True)
class Scale:
    """The size of one unit. If `rounded`, amounts are not whole multiples of it."""

    unit: Fraction = Fraction(1)
    rounded: bool = False
    infinity: int = INF  # greater only where units are Python integers

    def units(self, amounts: Array, up: bool = False) -> Array:
        """Amounts in units, saturated at `INF`. Rounding is down, unless it is `up`."""
        top, factor = self.unit.as_integer_ratio()
        if amounts.dtype.kind == "i" and top == 1 and factor < INF:
            if factor == 1 and combined_bits(amounts) <= INF:
                return amounts
            return np.minimum(np.minimum(amounts, INF // factor + 1) * factor, INF)
        if amounts.dtype == np.float64 and 1e-290 < self.unit < 1e290:
            with np.errstate(over="ignore", under="ignore"):
                scaled = np.minimum(amounts * float(1 / self.unit), 2.0**62)
            whole = np.ceil if self.rounded and up else np.floor if self.rounded else np.rint
            units = np.minimum(whole(scaled).astype(np.int64), INF)
            if self.rounded:
                return np.maximum(units, amounts > 0) if up else units  # a product may underflow
            if units.max(initial=0) >= FLOAT_DIGITS:  # a product this large has lost digits
                large = (units >= FLOAT_DIGITS) & (scaled < 2.0**62)
                distinct, position = np.unique(amounts[large], return_inverse=True)
                units[large] = self._units_slowly(distinct, up)[position]
            return units
        return self._units_slowly(amounts, up)

    def floors(self, lower: Array) -> Array:
        """Lower bounds in units, rounded down with a little give: a tie in decimal is none here."""
        units = self.units(lower)
        return units - (units >> GIVE) if self.rounded else units

    def _units_slowly(self, amounts: Array, up: bool) -> Array:
        whole = math.ceil if up else math.floor
        units = [
            INF if amount == math.inf else min(INF, whole(exact(amount) / self.unit))
            for amount in amounts.ravel().tolist()
        ]
        return np.array(units, np.int64).reshape(amounts.shape)

    def number(self, units: int) -> Number:
        """Units as the user's kind of number: an int if all amounts are whole, else a float."""
        if abs(units) >= self.infinity:
            return math.inf if units > 0 else -math.inf
        top, bottom = self.unit.as_integer_ratio()
        top *= int(units)
        if (bottom == 1 and not self.rounded) or abs(top) // bottom > 1e308:
            return top // bottom
        return top / bottom

    def array(self, units: Array) -> Array:
        """`number` of each entry: int64 or float64, or Python ints if those lose digits."""
        if units.dtype == object:
            return narrowest(list(map(self.number, units.tolist())))
        if (
            self.unit == 1
            and not self.rounded
            and -INF < units.min(initial=0) <= units.max(initial=0) < INF
        ):
            return units.view()
        infinite = np.abs(units) >= INF
        largest = int(np.abs(units).max(initial=0, where=~infinite)) * self.unit.numerator
        if self.unit.denominator == 1 and not self.rounded:
            if not infinite.any() and max(largest, self.unit.numerator) < 2**63:
                return units * self.unit.numerator
            if largest >= FLOAT_INTEGERS:
                return self._array_slowly(units, object)
        if not 1e-290 < self.unit < 1e280:
            return self._array_slowly(units, np.float64 if self.unit < 1 else object)
        amounts = units * float(self.unit.numerator) / float(self.unit.denominator)
        return np.where(infinite, np.copysign(math.inf, units), amounts)

    def _array_slowly(self, units: Array, dtype: type) -> Array:
        amounts = [self.number(count) for count in units.ravel().tolist()]
        return np.array(amounts, dtype).reshape(units.shape)


WHOLE = Scale()


def exact_scale(*arrays: Array) -> Scale | None:
    """A scale in which every amount is whole; None if some float has too many digits."""
    denominator = 1
    for amounts in arrays:
        if amounts.dtype.kind == "f":
            places, long = _decimal_places(amounts.ravel(), first_only=True)
            if long:
                return None
            denominator = math.lcm(denominator, 10**places)
        elif amounts.dtype.kind == "O":
            for amount in set(amounts.ravel().tolist()) - {math.inf}:
                denominator = math.lcm(denominator, exact(amount).denominator)
                if denominator > 10 ** (2 * MAX_EXPONENT):
                    return None
    return WHOLE if denominator == 1 else Scale(Fraction(1, denominator))


def count_long(amounts: Array) -> int:
    """How many are floats with too many digits to count as typed."""
    if amounts.dtype == object:
        amounts = np.array([a for a in amounts.tolist() if isinstance(a, float)], np.float64)
    return _decimal_places(amounts, first_only=False)[1] if amounts.dtype == np.float64 else 0


def _decimal_places(floats: Array, first_only: bool) -> tuple[int, int]:
    """The most places that a float has, and how many have too many digits."""
    long = 0
    for places in range(_EXACT_POWERS + 1):
        power = 10.0**places
        scaled = np.rint(floats * power) if places else np.rint(floats)
        if places and scaled.max() >= FLOAT_DIGITS:
            short = scaled < FLOAT_DIGITS
            floats, scaled, long = floats[short], scaled[short], long + len(short) - short.sum()
        floats = floats[(scaled / power if places else scaled) != floats]
        if not floats.size or (long and first_only):
            break
    return places, int(long) + floats.size


def exact_sum(amounts: Array) -> Fraction:
    """The exact sum of finite amounts, of either sign."""
    scale = exact_scale(np.abs(amounts)) if amounts.dtype == np.float64 else None
    if scale and np.abs(amounts).max(initial=0) < FLOAT_DIGITS * scale.unit:
        units = np.rint(amounts * float(scale.unit.denominator)).astype(np.int64)
        return sum(units.tolist()) * scale.unit
    if amounts.dtype == np.int64:
        return Fraction(sum(amounts.tolist()))
    counts = Counter(amounts.tolist())
    return sum((exact(amount) * count for amount, count in counts.items()), Fraction())


def fit_scale(
    amounts: Array,
    solve: Callable[[Scale], T | None],
    size: Callable[[T], int],
    lower: Array | None = None,
    round_integers: bool = False,
) -> tuple[Scale, T]:
    """The best scale for a problem whose answer is a least sum of amounts, and its solution there.

    `solve` gives None if the answer outgrows the scale, and must raise if the true answer is
    infinite. `size` is a solution's answer in units. Three kinds of scale are tried in turn:

    1. Exact ones: the last decimal place, and then the amounts' greatest common divisor. If
       neither will do, integers are refused rather than rounded, unless `round_integers`.
    2. Rounded ones, coarser and coarser, until the answer fits.
    3. Finer ones, until rounding costs less than `TOLERANCE` or the lower bounds would not fit.
    """
    bounds = () if lower is None else (lower,)
    if (scale := exact_scale(amounts, *bounds)) is not None:
        if (solution := solve(scale)) is not None:
            return scale, solution
        distinct = set(concatenate([amounts[~is_unbounded(amounts)], *bounds]).tolist())
        divisor = math.gcd(*(int(exact(amount) / scale.unit) for amount in distinct))
        if divisor > 1 and (solution := solve(common := Scale(scale.unit * divisor))) is not None:
            return common, solution
        if scale.unit == 1 and not round_integers:
            _require_floats(distinct)
    finite = amounts[~is_unbounded(amounts)]
    least = 0 if lower is None else _FORCED_ROOM * exact_sum(lower[lower > 0])
    scale = scale_for(max(likely_scale(finite).unit * 2**60, least))
    if (solution := solve(scale)) is None:
        scale = scale_for(max(2 * exact(finite.max()) * len(finite), least))
        solution = solve(scale)
    assert solution is not None, "no cut is larger than all the amounts together"
    while too_coarse(size(solution), scale, finite, lower is not None):
        # Each amount loses less than a unit, so one answer bounds the next.
        finer = scale_for(max((size(solution) + 2 * len(finite)) * scale.unit, least))
        if finer.unit >= scale.unit or (closer := solve(finer)) is None:
            break
        scale, solution = finer, closer
    return scale, solution


def _require_floats(amounts: set[Any]) -> None:
    """Whole amounts may be rounded only if some are floats too large to have been exact."""
    if not any(isinstance(amount, float) and amount >= FLOAT_INTEGERS for amount in amounts):
        raise LimitError(
            "the answer is past 2^62 (about 4.6e18), the limit for exact integers; "
            "state the capacities in a larger unit, or use inf for those without a limit"
        )


def likely_scale(amounts: Array) -> Scale:
    """A rounded scale that suits an answer of some few typical amounts."""
    sample = amounts.ravel()[:: amounts.size // 512 | 1]
    sample = np.sort(sample[(sample > 0) & ~is_unbounded(sample)])
    return scale_for(_USUAL_CUT * exact(sample[len(sample) // 2]) if len(sample) else Fraction(1))


def too_coarse(answers: Any, scale: Scale, amounts: Array, bounded: bool = False) -> Any:
    """Whether rounding these amounts, or each row of them, may have cost more than `TOLERANCE`.

    If `bounded` below, an answer is a difference of large amounts, whose last digits count too.
    """
    if not scale.rounded:
        return np.zeros(np.shape(answers), bool)
    lost = amounts.shape[-1] + bounded * (2**61 // _FORCED_ROOM >> GIVE)  # units
    enough = min(int(2 * lost / TOLERANCE), _FINE_ENOUGH)
    if bounded or np.all(answers):
        return answers < enough
    smallest = amounts[amounts > 0].min(initial=1)
    return (answers < enough) & ((answers > 0) | (exact(smallest) < scale.unit))


def scale_for(bound: Fraction | int) -> Scale:
    """The rounded scale in which the bound is between 2^59 and 2^61 units."""
    exponent = bound.numerator.bit_length() - bound.denominator.bit_length() - 60
    return Scale(Fraction(2) ** exponent, rounded=True)
