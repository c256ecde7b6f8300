"""Checked counts, lists and arrays. An error names the argument."""

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from flowtype._model.errors import InputError, LimitError
from flowtype._model.wording import setting
from reassemble.internal import Array, filled

MAX_SIZE = 50_000_000  # vertices or edges; keeps every dart of the expansion within 32 bits


def require_count(count: Any, keyword: str, least: int = 0, most: float = math.inf) -> None:
    if (
        isinstance(count, bool)
        or not isinstance(count, Integral)
        or not least <= int(count) <= most
    ):
        span = f"from {least}" + f" to {most:,}" * (most < math.inf)
        raise InputError(f"{setting(keyword)} takes a whole number {span}, not {count!r:.60}")


def is_list(given: object) -> bool:
    """Whether it holds several things. A text is one thing."""
    return isinstance(given, Iterable) and not isinstance(given, str | bytes)


def require_list(given: object, keyword: str) -> None:
    if not is_list(given):
        raise InputError(f"{setting(keyword)} takes a list, such as [{given!r:.60}]")


def require_size(count: int, noun: str) -> None:
    if count > MAX_SIZE:
        raise LimitError(f"the network has {count:,} {noun}; the limit is {MAX_SIZE:,}")


def require_shape(array: Array, shape: tuple[int, ...], argument: str, noun: str) -> None:
    if array.shape != shape:
        raise InputError(
            f"{argument} needs one entry for each {noun}, shape {shape}, not {array.shape}"
        )


def _as_array(values: Any, argument: str, dtype: type | None = None) -> Array:
    try:
        return np.asarray(values, dtype)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{argument} must be an array of numbers") from error


def integers(values: Any, argument: str) -> Array:
    array = values if type(values) is np.ndarray else _as_array(values, argument)
    if array.dtype.kind == "f" and np.all(
        (array == np.rint(array)) & (np.abs(array, dtype=float) < 2**53)
    ):
        array = array.astype(np.int64)
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise InputError(
            f"{argument} must be a flat array of vertex numbers, not {array.dtype} of shape "
            f"{array.shape}; for named vertices use Network.from_networkx"
        )
    return array


def vertex_numbers(values: Any, argument: str, n: int) -> Array:
    array = integers(values, argument)
    require_size(len(array), "edges")
    if array.size and not 0 <= array.item(array.argmin()) <= array.item(array.argmax()) < n:
        e = int(np.argmax((array < 0) | (array >= n)))
        raise InputError(f"{argument}[{e}] is {array[e]}, but the vertices are 0 to {n - 1}")
    return array.astype(np.int32)


def two_way_flags(directed: Any, m: int) -> Array:
    flags = _as_array(directed, "directed")
    if flags.size and flags.dtype.kind not in "biu":
        raise InputError("directed must be True or False, or one of those for each edge")
    if not flags.ndim:
        return filled(m, not flags, bool)
    require_shape(flags, (m,), "directed", "edge")
    return np.logical_not(flags)


def passable(through: Any, n: int) -> Array:
    flags = _as_array(through, "through")
    if flags.size and flags.dtype.kind not in "biu":
        raise InputError("through must be True or False for each vertex")
    require_shape(flags, (n,), "through", "vertex")
    return flags.astype(bool)


def coordinates(positions: Any, n: int) -> Array:
    array = _as_array(positions, "positions", np.float64)
    require_shape(array, (n, 2), "positions", "vertex")
    return array.copy(order="C")
