"""The one home of number handling: validation, exact scaling, infinity and overflow.

An array of *amounts* holds the user's numbers without loss: int64, float64, or objects (int,
Decimal, Fraction, inf) where neither would do. A float stands for the shortest decimal that gives
it. Kernels see only *units*: whole multiples of a `Scale`, as int64.

Units saturate. `INF` means "this much or more", two of them add without wrapping, and a minimum
never exceeds it. So any result below `INF` is exact, however large the other capacities are.
"""

import math
import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from flowtype._model.errors import InputError, LimitError
from reassemble.internal import Array

Number = int | float

INF = 2**62 - 1
INF32 = 2**30 - 1
TOLERANCE = Fraction(1, 10**12)
MAX_EXPONENT = 400  # of ten, either way: a little past any float

_FINE_ENOUGH = 2**57  # units: meets the tolerance for a cut of 140,000 edges, at the least
_FLOAT_INTEGERS = 2**53
_FLOAT_DIGITS = 10**15  # decimals below this many units survive the trip through a float
_EXACT_POWERS = 22  # 10.0 ** p is exact up to here


def as_amounts(
    values: Any,
    describe: Callable[[int], str],
    require_shape: Callable[[Array], object] = lambda array: None,
    signed: bool = False,
) -> Array:
    """A private, checked copy of `values`. `describe(i)` names entry i of the flattened array."""
    try:
        # numpy would round a list that mixes large integers with floats, and spell out numbers
        # that stand beside strings.
        array = np.array(values, order="C")
        if not hasattr(values, "dtype") and not _lossless(array):
            array = np.array(values, dtype=object)
    except (TypeError, ValueError) as error:
        raise InputError("expected an array of numbers, with rows of one length") from error
    require_shape(array)
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise InputError(f"{describe(int(np.argmax(values.mask)))} is masked; fill it in first")
    kind = array.dtype.kind
    if kind in "bi" or (kind == "u" and array.max(initial=0) < 2**63):
        array = array.astype(np.int64, copy=False)
    elif kind == "f" and array.itemsize != 8:
        array = array.astype(str).astype(np.float64)  # float32's 0.1 is still 0.1
    elif kind == "f":
        array = array.astype(np.float64, copy=False)
    else:
        items = [_as_amount(item, describe, i) for i, item in enumerate(array.ravel().tolist())]
        array = _narrowest(items).reshape(array.shape)
    least = -math.inf if signed else 0
    if array.size and not array.min() >= least:
        i = int(np.argmin(array.ravel() >= least))
        bad = array.ravel()[i]
        cause = f"is negative ({bad})" if bad < 0 else "is not a number (NaN)"
        raise InputError(f"{describe(i)} {cause}; use zero or more, or inf for no limit")
    return array


def _lossless(array: Array) -> bool:
    if array.dtype.kind == "f":
        return not np.any((array >= _FLOAT_INTEGERS) & (array < math.inf))
    return array.dtype.kind in "biu"


def _as_amount(item: Any, describe: Callable[[int], str], i: int) -> Any:
    if isinstance(item, numbers.Integral | np.bool_):
        item = int(item)
    elif isinstance(item, float | np.floating):
        item = float(str(item))
    elif not isinstance(item, Decimal | Fraction):
        raise InputError(f"{describe(i)} is {item!r}, which is not a number")
    if isinstance(item, Decimal) and not item.is_finite():
        item = math.nan if item.is_nan() else float(item)
    if item != item:
        raise InputError(f"{describe(i)} is not a number (NaN); use inf for no limit")
    if isinstance(item, Decimal):
        extreme = bool(item) and abs(item.adjusted()) > MAX_EXPONENT
    else:
        extreme = not isinstance(item, float) and abs(item) > 10**MAX_EXPONENT
    if extreme:
        raise LimitError(f"{describe(i)} is outside 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}")
    return item


def _narrowest(items: list[Any]) -> Array:
    if all(type(item) is int and abs(item) < 2**63 for item in items):
        return np.array(items, np.int64)
    return np.array(items, np.float64 if all(map(_fits_float, items)) else object)


def _fits_float(item: Any) -> bool:
    if isinstance(item, Decimal):
        return len(item.as_tuple().digits) <= 15 and -300 < item.adjusted() < 15
    return isinstance(item, float) or (isinstance(item, int) and abs(item) < _FLOAT_INTEGERS)


def concatenate(arrays: Sequence[Array]) -> Array:
    """Amounts end to end along the last axis, without letting numpy round an integer."""
    mixed = len({array.dtype for array in arrays}) > 1
    if mixed and any(a.dtype == np.int64 and a.max(initial=0) >= _FLOAT_INTEGERS for a in arrays):
        arrays = [array.astype(object) for array in arrays]
    return np.concatenate(arrays, axis=-1)


def replaced(array: Array, positions: Sequence[int], values: Sequence[Any]) -> Array:
    """A copy with new values at these positions, in a type that loses no digit of any."""
    both = concatenate([array, _narrowest(list(values))])
    both[list(positions)] = both[len(array) :].copy()
    return both[: len(array)]


def negated(amount: Any) -> Any:
    return amount.copy_negate() if isinstance(amount, Decimal) else -amount  # `-` would round


def total(amounts: Iterable[Any]) -> Any:
    """The exact sum, as the plainest kind of number that holds it."""
    counts = Counter(amounts)
    if math.inf in counts:
        return math.inf
    value = sum((exact(amount) * count for amount, count in counts.items()), Fraction())
    if value.denominator == 1:
        return value.numerator
    return float(value) if abs(value) < 1e308 and exact(float(value)) == value else value


def is_unbounded(amounts: Array) -> Array:
    return np.zeros(amounts.shape, bool) if amounts.dtype == np.int64 else amounts == math.inf


def exact(amount: Any) -> Fraction:
    """A finite amount as a fraction."""
    if isinstance(amount, float):
        return Fraction(Decimal(repr(float(amount))))
    return Fraction(int(amount) if isinstance(amount, np.integer) else amount)


@dataclass(frozen=True)
class Scale:
    """The size of one unit. If `rounded`, amounts are not whole multiples of it."""

    unit: Fraction = Fraction(1)
    rounded: bool = False

    def units(self, amounts: Array, up: bool = False) -> Array:
        """Amounts in units, saturated at `INF`. Rounding is down, so that flows stay feasible."""
        if amounts.dtype == np.int64 and self.unit.numerator == 1 and self.unit.denominator < INF:
            factor = self.unit.denominator
            if factor == 1 and amounts.max(initial=0) <= INF:
                return amounts
            return np.minimum(np.minimum(amounts, INF // factor + 1) * factor, INF)
        if amounts.dtype == np.float64 and 1e-290 < self.unit < 1e290:
            with np.errstate(over="ignore"):
                scaled = np.minimum(amounts * float(1 / self.unit), 2.0**62)
            whole = np.ceil if self.rounded and up else np.floor if self.rounded else np.rint
            units = np.minimum(whole(scaled).astype(np.int64), INF)
            if not self.rounded:  # a product this large has lost digits
                large = (units >= _FLOAT_DIGITS) & (scaled < 2.0**62)
                distinct, position = np.unique(amounts[large], return_inverse=True)
                units[large] = self._units_slowly(distinct, up)[position]
            return units
        return self._units_slowly(amounts, up)

    def floors(self, lower: Array) -> Array:
        """Lower bounds in units. Rounded ones give a little: a tie in decimal is none in binary."""
        units = self.units(lower)
        return units - (units >> 50) if self.rounded else units

    def _units_slowly(self, amounts: Array, up: bool) -> Array:
        whole = math.ceil if up else math.floor
        units = [
            INF if amount == math.inf else min(INF, whole(exact(amount) / self.unit))
            for amount in amounts.ravel().tolist()
        ]
        return np.array(units, np.int64).reshape(amounts.shape)

    def number(self, units: int) -> Number:
        """Units as the user's kind of number: an int if all amounts are whole, else a float."""
        if abs(units) >= INF:
            return math.copysign(math.inf, units)
        value = int(units) * self.unit
        whole = self.unit.denominator == 1 and not self.rounded
        return int(value) if whole or abs(value) > 1e308 else float(value)

    def array(self, units: Array) -> Array:
        """`number` of each entry: int64 or float64, or Python ints if those lose digits."""
        infinite = np.abs(units) >= INF
        largest = int(np.abs(units).max(initial=0, where=~infinite)) * self.unit.numerator
        if self.unit.denominator == 1 and not self.rounded:
            if not infinite.any() and max(largest, self.unit.numerator) < 2**63:
                return units * self.unit.numerator
            if largest >= _FLOAT_INTEGERS:
                return self._array_slowly(units, object)
        if not 1e-290 < self.unit < 1e280:
            return self._array_slowly(units, np.float64 if self.unit < 1 else object)
        amounts = units * float(self.unit.numerator) / float(self.unit.denominator)
        return np.where(infinite, np.copysign(math.inf, units), amounts)

    def _array_slowly(self, units: Array, dtype: type) -> Array:
        amounts = [self.number(count) for count in units.ravel().tolist()]
        return np.array(amounts, dtype).reshape(units.shape)


def exact_scale(*arrays: Array) -> Scale | None:
    """A scale in which every amount is whole; None if some float has too many digits."""
    denominator = 1
    for amounts in arrays:
        if amounts.dtype == np.float64:
            places = _decimal_places(amounts.ravel())
            if places is None:
                return None
            denominator = math.lcm(denominator, 10**places)
        elif amounts.dtype == object:
            for amount in set(amounts.ravel().tolist()) - {math.inf}:
                denominator = math.lcm(denominator, exact(amount).denominator)
                if denominator > 10 ** (2 * MAX_EXPONENT):
                    return None
    return Scale(Fraction(1, denominator))


def _decimal_places(floats: Array) -> int | None:
    for places in range(_EXACT_POWERS + 1):
        power = 10.0**places
        scaled = np.rint(floats * power)
        if places and scaled.max() >= _FLOAT_DIGITS:
            return None
        floats = floats[scaled / power != floats]
        if not floats.size:
            return places
    return None


def fit_scale(
    amounts: Array,
    solve: Callable[[Scale], int],
    others: Sequence[Array] = (),
    round_integers: bool = False,
) -> tuple[Scale, int]:
    """Find a scale at which `solve` gives its answer, a least sum of amounts, below `INF`.

    The scale is exact if it can be, and else fine enough for `TOLERANCE`. `solve` must raise if the
    true answer is infinite. The total of `others`, which are finite, must fit the scale too.
    """
    scale = exact_scale(amounts, *others)
    if scale is not None and (answer := solve(scale)) < INF:
        return scale, answer
    finite = amounts[~is_unbounded(amounts)]
    if scale is not None:
        coarse = _coarsest_scale(scale, concatenate([finite, *others]))
        if coarse != scale and (answer := solve(coarse)) < INF:
            return coarse, answer
        floats = any(isinstance(a, float) and a >= _FLOAT_INTEGERS for a in finite.tolist())
        if scale.unit == 1 and not floats and not round_integers:
            raise LimitError(
                "the answer is past 2^62 (about 4.6e18), the limit for exact integers; "
                "state the capacities in a larger unit, or use inf for those without a limit"
            )
    floor = 8 * sum(exact(item) for array in others for item in array[array > 0].tolist())
    scale = _scale_for(max(likely_scale(finite).unit * 2**60, floor))
    if (answer := solve(scale)) == INF:
        scale = _scale_for(max(2 * exact(finite.max()) * len(finite), floor))
        answer = solve(scale)
    # Each amount loses less than a unit, so one answer bounds the next, and the scale closes in.
    while too_coarse(answer, scale, finite):
        finer = _scale_for(max((answer + len(finite)) * scale.unit, floor))
        if finer.unit >= scale.unit:
            break
        scale, answer = finer, solve(finer)
    return scale, answer


def likely_scale(amounts: Array) -> Scale:
    """A rounded scale that suits an answer of some few typical amounts."""
    sample = amounts.ravel()[:: amounts.size // 512 | 1]
    sample = np.sort(sample[(sample > 0) & ~is_unbounded(sample)])
    return _scale_for(32 * exact(sample[len(sample) // 2]) if len(sample) else Fraction(1))


def too_coarse(answers: Any, scale: Scale, amounts: Array) -> Any:
    """Whether rounding these amounts, or each row of them, may have cost more than `TOLERANCE`."""
    if not scale.rounded:
        return np.zeros(np.shape(answers), bool)
    enough = min(int(2 * amounts.shape[-1] / TOLERANCE), _FINE_ENOUGH)
    if np.all(answers):
        return answers < enough
    smallest = amounts[amounts > 0].min(initial=1)
    return (answers < enough) & ((answers > 0) | (exact(smallest) < scale.unit))


def _scale_for(bound: Fraction | int) -> Scale:
    """The rounded scale in which the bound is between 2^59 and 2^61 units."""
    exponent = bound.numerator.bit_length() - bound.denominator.bit_length() - 60
    return Scale(Fraction(2) ** exponent, rounded=True)


def _coarsest_scale(scale: Scale, amounts: Array) -> Scale:
    counts = (int(exact(amount) / scale.unit) for amount in set(amounts.tolist()))
    return Scale(scale.unit * (math.gcd(*counts) or 1))
