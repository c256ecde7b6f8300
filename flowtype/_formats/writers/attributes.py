"""A network's attributes in GML, whose keys are plain words and whose values are numbers or text.

Each is declared with its key, its name and its type: `number`, `text`, or else `json`.
"""

import json
import math
import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import chain, count
from numbers import Real
from typing import Any, NamedTuple
from unicodedata import is_normalized

import numpy as np

from flowtype._formats.record import plain
from flowtype._model.columns import kept_attributes
from flowtype._model.details.attributes import Attributes
from flowtype._model.numbers.formatting import format_exact

# GML is ASCII, and readers trim the ends of a text.
_ESCAPED = re.compile(r'[^ -~]|["&\\]|\A | \Z')


class Declared(NamedTuple):
    key: str
    name: str
    type: str
    values: list[Any]

    def declaration(self, kind: str) -> str:
        parts = f"key {gml_text(self.key)} name {gml_text(self.name)} type {gml_text(self.type)}"
        return f"  {kind}_attribute [ {parts} ]\n"

    def pairs(self) -> Iterator[str]:
        write: Any = {"number": _gml_number, "text": lambda value: gml_text(str(value))}.get(
            self.type, _gml_json
        )
        return ("" if value is None else f" {self.key} {write(value)}" for value in self.values)


def declared(
    attributes: Attributes, own: Collection[str], figures: Collection[str]
) -> list[Declared]:
    """The attributes beyond the file's `own` keys. A result's figures replace namesakes."""
    taken, found = {*map(plain, [*own, *figures])}, []
    for name, values in kept_attributes(attributes, own).items():
        if name in figures:
            continue
        stem = re.sub("[^0-9A-Za-z]+", "_", str(name)).strip("_")[:100]
        stem = stem if stem[:1].isalpha() and stem not in ("INF", "NAN") else f"key_{stem}"
        keys = chain([stem], (f"{stem}_{number}" for number in count(2)))
        taken.add(plain(key := next(key for key in keys if plain(key) not in taken)))
        found.append(Declared(key, str(name), _type_of(values), values))
    return found


def gml_text(text: str) -> str:
    return '"' + _ESCAPED.sub(lambda match: f"&#{ord(match[0])};", text) + '"'


def gml_amount(value: Any) -> str:
    if isinstance(value, float) and math.isinf(value):
        return "+INF" if value > 0 else "-INF"
    return format_exact(value)


def _type_of(values: list[Any]) -> str:
    given = [value for value in values if value is not None]
    if all(isinstance(value, Real | Decimal) and not isinstance(value, bool) for value in given):
        return "number"
    texts = (getattr(value, "wkt", value) for value in given)
    return (
        "text"
        if all(isinstance(x, str) and x and is_normalized("NFC", x) for x in texts)
        else "json"
    )


def _gml_number(value: Any) -> str:
    if isinstance(value, float | np.floating) and math.isfinite(value):
        return re.sub(r"^(-?\d+)e", r"\1.0e", str(value))  # a real number of GML has a point
    return gml_amount(value)


def _gml_json(value: Any) -> str:
    def plainer(other: Any) -> Any:
        if isinstance(other, set | frozenset):
            return sorted(other, key=str)
        return other.tolist() if hasattr(other, "tolist") else str(other)

    try:
        return gml_text(json.dumps(value, default=plainer))
    except (TypeError, ValueError):  # keys that JSON cannot have, or a value that holds itself
        return gml_text(json.dumps(str(value)))
