"""Results as strict JSON with exact numbers. Infinity is the string "inf", and NaN is null."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from numbers import Number
from typing import Any

import numpy as np

from flowtype._model.numbers.formatting import format_exact

VERSION = 1  # of the results' JSON


def json_pieces(document: Mapping[str, Any]) -> Iterator[str]:
    """One object with a version. A member that is an iterator is never held whole."""
    for place, (key, value) in enumerate({"version": VERSION, **document}.items()):
        yield f"{', ' if place else '{'}{to_json(key)}: "
        if isinstance(value, Iterator):
            yield "["
            yield from (", " * (i > 0) + to_json(item) for i, item in enumerate(value))
            yield "]"
        else:
            yield to_json(value)
    yield "}\n"


def to_json(value: Any) -> str:
    if type(value) is int:  # the most common by far
        return str(value)
    if value is None or isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, np.ndarray | np.generic):
        return to_json(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return "null" if math.isnan(value) else f'"{value}"'
    if isinstance(value, Number):
        return format_exact(value)
    if isinstance(value, Mapping):
        members = (f"{json.dumps(str(key))}: {to_json(item)}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return json.dumps(str(value))
