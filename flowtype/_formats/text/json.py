"""The one place where JSON is decoded."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from flowtype._formats.record import line_at
from flowtype._formats.text.scan import MAX_DEPTH
from flowtype._model.errors import InputError, LimitError

Pairs = tuple[tuple[str, Any], ...]  # an object as typed, so that a repeated key is seen

_AS_TYPED: dict[str, Any] = {
    "object_pairs_hook": tuple,
    "parse_float": str,
    "parse_int": str,
    "parse_constant": str,
    "strict": False,
}
_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"?', re.S)
_BETWEEN = re.compile(r"[\s,:]*")


def load_json(data: bytes, parse_float: Callable[[str], object] = float) -> Any:
    """The document as dictionaries and lists. A repeated key is refused."""
    return _decode(data, parse_float=parse_float, object_pairs_hook=_without_repeats)


def load_as_typed(data: bytes) -> Any:
    """The document with objects as `Pairs` and numbers as text, shallow enough to recurse on."""
    _refuse_deep_nesting(data)
    return _decode(data, **_AS_TYPED)


def _decode(data: bytes, **hooks: Any) -> Any:
    try:
        return json.loads(data, **hooks)
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at')} at column {error.colno}"
        raise InputError(f"line {error.lineno}: the JSON is broken: {cause}") from error
    except UnicodeError as error:
        raise InputError("the text is not Unicode") from error
    except InputError:
        raise
    except (RecursionError, ValueError, ArithmeticError) as error:
        raise InputError("a number is too long, or brackets are too deep") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise InputError(f"an object repeats a key, among {', '.join(members):.80}")
    return members


def _refuse_deep_nesting(data: bytes) -> None:
    others = bytes(set(range(256)) - set(b"[]{}\n"))
    marks = _STRING.sub(b"", data).translate(bytes.maketrans(b"{}", b"[]"), others)
    text = np.frombuffer(marks, np.uint8)
    steps = (text == ord("[")).view(np.int8) - (text == ord("]")).view(np.int8)
    deep = np.cumsum(steps, dtype=np.int32) > MAX_DEPTH
    if deep.any():
        raise LimitError(
            f"line {line_at(marks, int(deep.argmax()))}: brackets are nested more than "
            f"{MAX_DEPTH} deep, which is the limit"
        )


def line_of(data: bytes, route: list[int], item: int) -> int:
    """The line of a value. `route` has the places of the members that lead to its list or object.

    `item` counts a list's values or an object's keys and values; -1 is the list or object itself.
    """
    text = data.decode()
    at = len(text) - len(text.lstrip())
    for member in route:
        at = next(islice(_offsets(text, at), 2 * member + 1, None))
    if item >= 0:
        at = next(islice(_offsets(text, at), item, None))
    return text.count("\n", 0, at) + 1


def _offsets(text: str, at: int) -> Iterator[int]:
    """Where each key and value starts in the list or object at `at`. Only errors need to know."""
    decoder = json.JSONDecoder(**_AS_TYPED)
    at += 1
    while match := _BETWEEN.match(text, at):
        yield match.end()
        at = decoder.raw_decode(text, match.end())[1]


def flattened(pairs: Pairs, prefix: str = "") -> Iterator[tuple[str, str]]:
    """An object's attributes, with inner ones named as in `position.x`."""
    for key, value in pairs:
        if isinstance(value, tuple):
            yield from flattened(value, f"{prefix}{key}"[:200] + ".")
        else:
            yield prefix + key, value if isinstance(value, str) else as_text(value)


def as_text(value: Any) -> str:
    """A value from `load_as_typed` as the text of a cell."""
    if isinstance(value, list | tuple):
        items = (f'"{v}"' if isinstance(v, str) and "," in v else as_text(v) for v in value)
        return f"({', '.join(items)})"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else value
