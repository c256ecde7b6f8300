"""The user's numbers, checked and kept without loss.

An array of *amounts* is int64, float64, or objects (int, Decimal, Fraction, inf) where neither
would do. Kernels see only *units*: whole multiples of a `Scale`, as int64.

Units saturate. `INF` means "this much or more", two of them add without wrapping, and a minimum
never exceeds it. So any result below `INF` is exact, however large the other capacities are.
"""

import math
import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flowtype._model.errors import InputError, LimitError
from reassemble.internal import Array

Number = int | float
Amount = int | float | Decimal | Fraction | np.number
Amounts = ArrayLike | Sequence[Amount]

INF = 2**62 - 1
INF32 = 2**30 - 1
TOLERANCE = Fraction(1, 10**12)
MAX_EXPONENT = 400  # of ten, either way: a little past any float

FLOAT_INTEGERS = 2**53  # a float holds every integer up to here


def as_amounts(
    values: Any,
    describe: Callable[[int], str],
    require_shape: Callable[[Array], object] = lambda array: None,
    signed: bool = False,
    borrow: bool = False,
) -> Array:
    """A checked copy of `values` or, with `borrow`, maybe `values` itself.

    `describe(i)` names entry i of the flattened array.
    """
    try:
        # numpy would round a list that mixes large integers with floats, and spell out numbers
        # that stand beside strings.
        array = np.asarray(values, order="C") if borrow else np.array(values, order="C")
        if not hasattr(values, "dtype") and not _lossless(array):
            array = np.array(values, dtype=object)
    except (TypeError, ValueError) as error:
        raise InputError("expected an array of numbers, with rows of one length") from error
    require_shape(array)
    if type(values) is not np.ndarray and (i := _first_masked(values, array)) is not None:
        raise InputError(f"{describe(i)} is masked; fill it in first")
    kind = array.dtype.kind
    if kind in "bi" or (kind == "u" and array.max(initial=0) < 2**63):
        array = array.astype(np.int64, copy=False)
    elif kind == "f" and array.itemsize < 8:
        array = _widened(array)
    elif kind == "f" and array.itemsize == 8:
        array = array.astype(np.float64, copy=False)
    else:
        items = [_as_amount(item, describe, i) for i, item in enumerate(array.ravel().tolist())]
        array = narrowest(items).reshape(array.shape)
    least = -math.inf if signed else 0
    if array.size and not array.item(array.argmin()) >= least:  # quicker than `min`
        i = int(np.argmin(array.ravel() >= least))
        bad = array.ravel()[i]
        cause = f"is negative ({bad})" if bad < 0 else "is not a number (NaN)"
        raise InputError(f"{describe(i)} {cause}; use zero or more, or inf for no limit")
    return array


def one_amount(value: Any, what: str) -> Any:
    """A checked amount, as a Python number."""
    amounts = as_amounts([value], lambda _: what)
    if amounts.size != 1:
        raise InputError(f"{what} must be one number, not {value!r:.60}")
    return amounts.item()


def _first_masked(values: Any, array: Array) -> int | None:
    """numpy drops a mask when it copies an array, or each of a list of rows."""
    rows = values if array.ndim == 2 and isinstance(values, list | tuple) else [values]
    for number, row in enumerate(rows):
        if hasattr(row, "mask") and np.ma.is_masked(row):
            return number * array.shape[-1] + int(np.argmax(row.mask)) if array.ndim else 0
    return None


def _widened(floats: Array) -> Array:
    """Narrow floats as float64, by the rule of `exact`: float32's 0.1 is still 0.1."""
    typed, own = floats.astype(str).astype(np.float64), floats.astype(np.float64)
    large = np.isfinite(own) & (np.abs(own) >= 2.0 ** (np.finfo(floats.dtype).nmant + 1))
    digits = np.finfo(floats.dtype).precision
    pairs = zip(typed[large].tolist(), own[large].tolist(), strict=True)
    typed[large] = [short if _has_at_most(short, digits) else whole for short, whole in pairs]
    return typed


def _has_at_most(number: float, digits: int) -> bool:
    return float(f"{number:.{digits}g}") == number


def _lossless(array: Array) -> bool:
    if array.dtype.kind == "f":
        return not np.any((array >= FLOAT_INTEGERS) & (array < math.inf))
    return array.dtype.kind in "biu"


def _as_amount(item: Any, describe: Callable[[int], str], i: int) -> Any:
    if isinstance(item, numbers.Integral | np.bool_):
        item = int(item)
    elif isinstance(item, float):
        item = float(item)
    elif isinstance(item, np.floating):
        item = _widened(np.array([item])).item() if item.itemsize < 8 else Decimal(str(item))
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


def narrowest(items: list[Any]) -> Array:
    if all(type(item) is int and abs(item) < 2**63 for item in items):
        return np.array(items, np.int64)
    return np.array(items, np.float64 if all(map(_fits_float, items)) else object)


def _fits_float(item: Any) -> bool:
    if isinstance(item, Decimal):
        return len(item.as_tuple().digits) <= 15 and -300 < item.adjusted() < 15
    return isinstance(item, float) or (isinstance(item, int) and abs(item) < FLOAT_INTEGERS)


def concatenate(arrays: Sequence[Array]) -> Array:
    """Amounts end to end along the last axis, without letting numpy round an integer."""
    mixed = len({array.dtype for array in arrays}) > 1
    if mixed and any(a.dtype == np.int64 and a.max(initial=0) >= FLOAT_INTEGERS for a in arrays):
        arrays = [array.astype(object) for array in arrays]
    return np.concatenate(arrays, axis=-1)


def replaced(array: Array, positions: Sequence[int], values: Sequence[Any]) -> Array:
    """A copy with new values at these positions, in a type that loses no digit of any."""
    both = concatenate([array, narrowest(list(values))])
    both[list(positions)] = both[len(array) :].copy()
    return both[: len(array)]


def negated(amount: Any) -> Any:
    return amount.copy_negate() if isinstance(amount, Decimal) else -amount  # `-` would round


def plain_sum(amounts: Iterable[Any]) -> Any:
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
    """A finite amount as a fraction.

    A float stands for the shortest decimal that gives it. But a whole one whose digits are too many
    to have been typed, such as 2.0**60, stands for itself.
    """
    if isinstance(amount, float):
        if abs(amount) >= FLOAT_INTEGERS and not _has_at_most(amount, 15):
            return Fraction(float(amount))
        return Fraction(Decimal(repr(float(amount))))
    return Fraction(int(amount) if isinstance(amount, np.integer) else amount)
