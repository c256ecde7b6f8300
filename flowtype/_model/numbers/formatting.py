"""Numbers as text: in files, in reports, in summaries and in pictures."""

import math
import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import exact

READABLE = re.compile(r"-?\d{1,900}(/[1-9]\d{0,900}|(\.\d{1,1500})?([eE][+-]?\d{1,3})?)", re.A)


def format_exact(number: Any) -> str:
    """Plain decimal digits: all of them if they end, and otherwise those of the nearest float.

    >>> format_exact(5.0), format_exact(1e-7), format_exact(Fraction(1, 3))
    ('5', '0.0000001', '0.3333333333333333')
    """
    if isinstance(number, int | float) and "e" not in (text := str(number)) and text != "-0.0":
        return text.removesuffix(".0")  # the common case by far, and the rest is slow
    value = exact(number)
    places = value.denominator.bit_length()
    digits, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
    if rest:
        return repr(float(value))
    text = str(digits).rjust(places + 1, "0")
    return "-" * (value < 0) + f"{text[:-places]}.{text[-places:]}".rstrip("0").rstrip(".")


def readable(number: Any, rounded: bool = False, significant: int = 13) -> str:
    """An exact number without loss, or a rounded one without the digits that rounding made up.

    Thirteen digits are the fewest that tell apart any two numbers that differ by `TOLERANCE`.

    >>> readable(Fraction(1, 4)), readable(Fraction(1, 3)), readable(0.1 + 0.2, rounded=True)
    ('0.25', '1/3', '0.3')
    """
    if rounded and abs(number) < math.inf:
        return format_exact(Context(prec=significant).divide(*number.as_integer_ratio()))
    if isinstance(number, Fraction) and 10 ** number.denominator.bit_length() % number.denominator:
        return str(number)
    return format_exact(number)


def read_number(text: str) -> Fraction | float:
    """The number that `readable` wrote."""
    if text in ("inf", "-inf"):
        return float(text)
    if not READABLE.fullmatch(text):
        raise InputError(f"{text:.40} is not a number such as 5, 0.25, 1/3 or inf")
    return Fraction(text)


def brief(number: Any) -> str:
    """Six digits, or all before the point.

    >>> brief(2 / 3), brief(1234567.8)
    ('0.666667', '1234568')
    """
    return format_exact(
        round(number) if 10**5 <= number < math.inf else float(f"{float(number):.6g}")
    )


def as_label(number: Any) -> str:
    """A number for a picture, where room is short: with commas, or else an exponent.

    >>> as_label(1234567.8), as_label(1e-7)
    ('1,234,568', '1e-07')
    """
    if 1e308 < abs(number) < math.inf:  # past any float
        return f"{Decimal(int(number)):.6g}"
    value = float(number)
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:,.6g}"
