"""From numbers as people type them to exact amounts."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

import numpy as np

from flowtype._formats.record import Cells, quoted
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import MAX_EXPONENT, as_amounts, one_amount
from flowtype._model.wording import setting
from reassemble.internal import Array

MAX_LENGTH = 1000  # characters in a number

YES, NO = {"1", "true", "yes", "y"}, {"0", "false", "no", "n"}

_UNBOUNDED = {"inf", "infinity", "infinite", "unlimited", "unbounded", "∞"}
_SPACERS = " \u00a0\u202f\u2009'\u2019_"
_NARROW = {0x2212: "-"} | {
    code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)
}  # full-width forms
_PLAIN = re.compile(r"[0-9]{1,30}\.[0-9]{0,30}(e-[0-9]{1,2})?")  # as programs print floats
_GROUPED = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_NUMPY = re.compile(r"(?:np|numpy)\.\w+\((.*)\)", re.I)  # its scalars, as networkx writes them
_FLOAT_BYTES = b"0123456789.eE+-\0"
_TENS = (10 ** np.arange(19)).astype(np.float64)


def _grammar(mark: str, grouper: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{grouper}{_SPACERS}])(?:\d{{3}}(?P=by))*\d{{3}}"
    lakhs = rf"[1-9]\d?(?:[{grouper}]\d\d)+[{grouper}]\d{{3}}"
    body = rf"(?:{grouped}|{lakhs}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[+-]?(?:{body})(?:[eE][+-]?\d+)?")


# For each decimal mark: the numbers written with it, and how to make them Python's.
_MARKS = {
    "point": (_grammar(".", ","), str.maketrans("", "", "," + _SPACERS)),
    "comma": (_grammar(",", "."), str.maketrans(",", ".", "." + _SPACERS)),
}


def _bare(text: str) -> str:
    if text.endswith(")") and (match := _NUMPY.fullmatch(text)):
        return match[1]
    return text if text.isascii() else text.translate(_NARROW)


def readings(text: str) -> dict[str, Any]:
    """The text's value under each decimal mark that makes it a number."""
    text = _bare(text)
    if text.lower().lstrip("+-") in _UNBOUNDED:
        return dict.fromkeys(_MARKS, -math.inf if "-" in text else math.inf)
    values = {}
    for mark, (grammar, translation) in _MARKS.items():
        if len(text) <= MAX_LENGTH and grammar.fullmatch(text):
            with suppress(InvalidOperation):  # an exponent too long even for a Decimal
                value = Decimal(text.translate(translation))
                whole = abs(value.adjusted()) <= MAX_EXPONENT and value == value.to_integral()
                values[mark] = int(value) if whole or not value else value
    return values


def is_number(text: str) -> bool:
    return bool(readings(text))


@dataclass
class Notation:
    """How a file writes numbers. `mark` is point or comma, or None until its numbers tell."""

    mark: str | None = None
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)  # to add to

    def __post_init__(self) -> None:
        self.mark = {".": "point", ",": "comma"}.get(str(self.mark), self.mark)
        if self.mark is not None and str(self.mark) not in _MARKS:
            raise InputError(f"the decimal mark is point or comma, not {self.mark!r}")

    @property
    def semicolons(self) -> bool:
        """The file comes from where 1.234 may be a thousand and more."""
        return self.delimiter == ";"

    def amounts(
        self, cells: Cells, describe: Callable[[int], str], missing: Any = 0, signed: bool = False
    ) -> Array:
        """Exact, checked amounts. `describe(i)` says where cell i is, and what."""
        digits, places = cells.decimals
        given, quick = cells.given, places == 0
        if self._may_group_by_points(cells):
            quick &= ~_has_point(cells)  # 1.000 has no places, but may be a thousand
        elif (places > 0).any() and (places[given] >= 0).all() and np.abs(digits).max() < 10**15:
            digits, quick = digits / _TENS[places], given
        slow = np.flatnonzero(given & ~quick)
        if slow.size or not (given.all() or missing == 0):
            digits = digits.astype(object)
            digits[~given] = missing
            texts = cells.take(slow).texts()
            if self.mark == "comma" or self.semicolons or not all(map(_PLAIN.fullmatch, texts)):
                digits[slow] = self._parse(texts, lambda i: describe(int(slow[i])))
            else:
                digits[slow] = list(map(Decimal, texts))
        if self.mark is None and self.delimiter == "\t":
            self._note_groups(cells)
        return as_amounts(digits, describe, signed=signed)

    def _note_groups(self, cells: Cells) -> None:
        """Tabs do not tell a file's country, but a refusal would stop most honest decimals."""
        texts = cells.take(_has_point(cells)).texts()
        if texts and all(map(_GROUPED.fullmatch, texts)):
            self.mark = "point"
            self.notes.append(
                f"the point in {texts[0]} was read as a decimal point; "
                f"if it marks thousands, give {setting('decimal', 'comma')}"
            )

    def long_floats(self, cells: Cells) -> Array | None:
        """The nearest floats, if a program printed floats in full; else None.

        Kept as typed, such numbers are slow, and mostly too long for an exact answer anyway.
        """
        long = (cells.stop - cells.start > 16) & (cells.decimals[1] != 0)
        if not long.any() or self.mark == "comma" or cells.data.translate(None, _FLOAT_BYTES):
            return None
        with suppress(ValueError):
            floats = np.array([float(text or 0) for text in cells.texts()])
            if floats.min() >= 0 and floats.max() < 2**53:
                return floats
        return None

    def one(self, value: object, what: str) -> Any:
        """An amount that was given on its own, as text or as a number."""
        if isinstance(value, str):
            (value,) = self._parse([value.strip()], lambda _: what)
        return one_amount(value, what)

    def factor(self, value: object, keyword: str) -> Any:
        """An option that multiplies amounts, and so can be neither 0 nor unlimited."""
        name, text = setting(keyword), str(value).strip()
        if (isinstance(value, Fraction) or is_number(text)) and not text.startswith("-"):
            number = self.one(value, name)
            if 1e-100 < number < 1e100:
                return number
        raise InputError(f"{name} must be a finite number above 0, not {quoted(text)}")

    def _may_group_by_points(self, cells: Cells) -> bool:
        if self.mark is not None or self.semicolons:
            return self.mark != "point"
        return bool((cells.decimals[1][cells.given] < 0).any())

    def _parse(self, texts: list[str], describe: Callable[[int], str]) -> list[Any]:
        options = {text: readings(text) for text in dict.fromkeys(texts)}
        if self.mark is None:
            self.mark = next((min(read) for read in options.values() if len(read) == 1), None)
        mark, values = self.mark or "point", {}
        for text, read in options.items():
            if not read:
                fault = "which is not a number; write digits only, or inf for no limit"
            elif mark not in read:
                fault = f"but the file's decimal mark is the {mark}; use one mark throughout"
            elif self._in_doubt(text, read):
                fault = (
                    f"which may mean {read['point']} or {read['comma']}; "
                    f"give {setting('decimal', 'point')} or {setting('decimal', 'comma')}"
                )
            else:
                values[text] = read[mark]
                continue
            raise InputError(f"{describe(texts.index(text))} is {quoted(text)}, {fault}")
        return [values[text] for text in texts]

    def _in_doubt(self, text: str, read: dict[str, Any]) -> bool:
        two_ways = self.mark is None and read["point"] != read["comma"]
        return two_ways and (self.semicolons or "," in text)


def _has_point(cells: Cells) -> Array:
    points = np.flatnonzero(np.frombuffer(cells.data, np.uint8) == ord("."))
    return np.searchsorted(points, cells.stop) > np.searchsorted(points, cells.start)


def coordinates(cells: Cells) -> Array:
    """Floats, and NaN for whatever is not a finite number: a drawing is never worth an error."""
    digits, places = cells.decimals
    values = digits / _TENS[places]
    values[places < 0] = math.nan
    slow = cells.given & ((places < 0) | (np.abs(digits) >= 2**53))
    values[slow] = [_coordinate(text) for text in cells.take(slow).texts()]
    return np.where(np.isfinite(values), values, math.nan)


def _coordinate(text: str) -> float:
    try:
        return float(_bare(text).replace(",", "."))
    except ValueError:
        return math.nan


def word_of(text: str) -> str:
    """A code without its spelling: `One-way` is oneway, 1.0 is 1, and a mark for a gap is empty."""
    word = re.sub(r"(?<=\w)[ _-]+(?=\w)|[.,]0+$", "", _bare(text).lower())
    return "" if word in ("nan", "na", "n/a", "null") else word


def require_flag(text: str, what: str) -> bool:
    """A direction as files spell it: True for one way, False for both."""
    word = word_of(text)
    if word in YES or word == "directed":
        return True
    if word in NO or word == "undirected":
        return False
    raise InputError(f"{what} is {quoted(text)}, which is neither true (1) nor false (0)")
