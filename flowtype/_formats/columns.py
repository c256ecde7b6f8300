"""The columns of a format that defines them itself, as checked numbers or as flags."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from flowtype._formats.record import Table, quoted
from flowtype._formats.text.values import NO, YES, Notation, word_of
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import Amount
from reassemble.internal import Array

_LARGEST_FACTOR = 1e60  # so that a product of several is still a float


def numbers(
    table: Table,
    name: str,
    use: str,
    missing: Amount | None = None,
    *,
    signed: bool = False,
    skip: Array | None = None,
    notation: Notation | None = None,
) -> Array:
    """A column as exact amounts. Without `missing`, every row that is not skipped needs a value."""
    cells = table.column(name, nth=None)
    skipped = np.zeros(table.size, bool) if skip is None else skip
    if missing is None and (lacking := ~cells.given & ~skipped).any():
        raise InputError(f"{table.where(int(lacking.argmax()))}: {name} is missing; fill it in")
    table.use(use, name)
    cells = cells.without(skipped)
    return replace(notation or Notation("point")).amounts(
        cells, lambda row: f"{table.where(row, cells)}: {name}", missing or 0, signed
    )


def floats(
    table: Table, name: str, use: str, missing: Amount | None = None, **keywords: Any
) -> Array:
    """A column for a formula that is not exact. The keywords are those of `numbers`."""
    amounts = numbers(table, name, use, missing, **keywords)
    require_moderate(table, name, amounts)
    return amounts.astype(float)


def require_moderate(table: Table, name: str, amounts: Array) -> None:
    """Refuse a column's amounts if arithmetic in floats could overflow on them."""
    for row, amount in enumerate(amounts.tolist()):
        if _LARGEST_FACTOR < abs(amount) != math.inf:
            text = quoted(table.column(name).text(row))
            raise InputError(
                f"{table.where(row)}: {name} is {text}, which is too large; correct it"
            )


def switched_off(table: Table, name: str) -> Array:
    """The rows in which a column of true and false says false."""
    table.use("service", name)
    return ~flags(table, name, True)


def flags(table: Table, name: str, default: bool) -> Array:
    """A column of true and false."""
    texts, codes = table.column(name).categories()
    words = [*map(word_of, texts)]
    for code, word in enumerate(words):
        if word not in {"", *YES, *NO}:
            where = table.where(int(np.argmax(codes == code)))
            raise InputError(f"{where}: {name} is {quoted(texts[code])}; write true or false")
    return np.array([word in YES if word else default for word in words], bool)[codes]
