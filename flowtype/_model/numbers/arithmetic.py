"""Arithmetic on arrays of amounts that loses no digit."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np

from flowtype._model.numbers.amounts import Amount, concatenate, exact, narrowest
from reassemble.internal import Array

_DIGITS = 7  # of a capacity that has a root or pi in its formula
_EXACT = Context(prec=5000)  # more digits than a sum or product of amounts can have


def positive(amounts: Array) -> Array:
    return np.where(amounts > 0, amounts, 0)


def negative(amounts: Array) -> Array:
    with localcontext(_EXACT):  # a Decimal's minus rounds
        return -amounts


def times(amounts: Array, factors: Array) -> Array:
    """Exact products, in which nothing times infinity is nothing."""
    with localcontext(_EXACT):
        return narrowest([*map(_product, amounts.tolist(), factors.tolist())])


def chosen_where(chosen: Array, these: Array, others: Array) -> Array:
    """As `np.where`, without rounding an amount."""
    return concatenate([others, these])[np.arange(len(others)) + len(others) * chosen]


def sums_by_place(size: int, entries: Iterable[tuple[Array, Array]]) -> Array:
    """The exact sum at each place, of entries that have some places and an amount for each."""
    totals: list[Any] = [0] * size
    with localcontext(_EXACT):
        for places, amounts in entries:
            some = np.flatnonzero(amounts != 0)
            for i, amount in zip(places[some].tolist(), amounts[some].tolist(), strict=True):
                totals[i] = _plain(_typed(totals[i]) + _typed(amount)) if totals[i] else amount
    return narrowest(totals)


def _product(a: Any, b: Any) -> Any:
    if b == 1 or not (a and b):
        return a if b else 0
    if isinstance(b, Fraction):
        return a if abs(a) == math.inf else exact(a) * b
    return _plain(_typed(a) * _typed(b))


def shortened(values: Array, digits: int = _DIGITS) -> Array:
    """Floats as short decimals, with which the answers are exact and readable."""
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()])


def _typed(amount: Any) -> Decimal:
    return Decimal(repr(amount) if isinstance(amount, float) else amount)


def _plain(value: Decimal) -> Amount:
    if value.is_infinite():
        return math.copysign(math.inf, value)
    return int(value) if value == value.to_integral() else value.normalize()
