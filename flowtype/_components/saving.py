"""Typings as JSON, exactly. A file that no network could have given is refused."""

import json
from collections.abc import Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from numbers import Integral
from typing import Any

import numpy as np

from flowtype._components.display import interval
from flowtype._components.intervals import Bound, Intervals, common_unit, too_uneven
from flowtype._components.ports import Ports, joined, picked
from flowtype._formats.text.json import load_json
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import INF
from flowtype._model.numbers.formatting import READABLE, read_number, readable
from flowtype._model.wording import on_command_line
from reassemble.internal import Array

FORMAT, VERSION = "flowtype typing", 1

_AGAIN = "save the typing again from its network"


def encode(ports: Ports, intervals: Intervals) -> Iterator[str]:
    """The text in pieces, an interval to a line, so that two versions of a design can be diffed."""
    names = [json.dumps(_plain_name(name)) for name in ports.names]
    number = cache(lambda units: _written(intervals.bound(units)))
    yield f'{{\n  "format": "{FORMAT}",\n  "version": {VERSION},\n'
    yield f'  "inputs": [{joined(names[: len(ports.inputs)])}],\n'
    yield f'  "outputs": [{joined(names[len(ports.inputs) :])}],\n'
    yield f'  "tolerance": {_written(intervals.tolerance)},\n  "intervals": ['
    for subset in ports.subsets():
        low, high = map(number, intervals.units(subset))
        members = ", ".join(picked(names, subset))
        yield f'{"," * bool(subset)}\n    {{"ports": [{members}], "low": {low}, "high": {high}}}'
    yield "\n  ]\n}\n"


def decode(data: bytes) -> tuple[Ports, Intervals]:
    document = _parse(data)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        maker = "`flowtype typing --save`" if on_command_line() else "Typing.save"
        raise InputError(
            f'it is not a saved typing, which is a JSON object with "format": "{FORMAT}"; '
            f"make one with {maker}"
        )
    if str(version := _member(document, "version")).removesuffix(".0") != str(VERSION):
        raise InputError(
            f"it has version {version!s:.40} of the format, and this flowtype reads version "
            f"{VERSION}; upgrade flowtype, or {_AGAIN}"
        )
    inputs, outputs = (_member(document, side, list) for side in ("inputs", "outputs"))
    ports = Ports([*map(_read_name, inputs)], [*map(_read_name, outputs)])
    bounds, places = _read_rows(ports, _member(document, "intervals", list))
    units, unit = _in_units(bounds)
    text = str(document.get("tolerance", 0))
    if not READABLE.fullmatch(text) or (tolerance := Fraction(text)) < 0:
        raise InputError('"tolerance" must be a finite number, zero or more')
    intervals = Intervals(units[places[:, 1]], unit, tolerance)
    _require_possible(ports, units[places[:, 0]], intervals)
    return ports, intervals


def _written(bound: Bound) -> str:
    text = readable(bound)
    return f'"{text}"' if "/" in text or "inf" in text else text


def _plain_name(name: Hashable) -> Any:
    if isinstance(name, tuple):
        return [_plain_name(part) for part in name]
    if not isinstance(name, str | Integral):
        raise InputError(f"the port {name!r} cannot be saved; rename it to a string or an integer")
    return name if isinstance(name, str) else int(name)


def _read_name(name: Any, depth: int = 0) -> Hashable:
    if isinstance(name, list) and depth < 100:
        return tuple(_read_name(part, depth + 1) for part in name)
    if type(name) not in (str, int):
        raise InputError(f"{name!s:.40} is not the name of a port; write it in quotes")
    return name


def _parse(data: bytes) -> Any:
    if not data.strip():
        raise InputError("it is empty")
    if not data.lstrip().startswith(b"{"):
        return None
    try:
        return load_json(data, Decimal)
    except InputError as error:
        raise InputError(f"{error}; {_AGAIN}") from error


def _member(members: Any, key: str, kind: type = object) -> Any:
    if not isinstance(members, dict) or key not in members:
        raise InputError(f'"{key}" is missing; {_AGAIN}')
    if not isinstance(members[key], kind):
        raise InputError(f'"{key}" must be a {kind.__name__}')
    return members[key]


def _read_rows(ports: Ports, rows: list[Any]) -> tuple[list[Bound], Array]:
    """The distinct bounds, and by subset the positions of its low and its high among them."""
    bit = {name: 1 << port for port, name in enumerate(ports.names)}
    bounds: list[Bound] = [Fraction(0)]

    @cache
    def place(text: str) -> int:
        bounds.append(read_number(text))
        return len(bounds) - 1

    found: list[tuple[int, int] | None] = [None] * (1 << len(bit))
    for position, row in enumerate(rows, 1):
        try:
            subset = 0
            for name in _member(row, "ports", list):
                known = type(name) in (str, int) and bit.get(name)
                subset |= known or 1 << ports.find(_read_name(name))
            if found[subset]:
                raise InputError(f"{_braced(ports, subset)} has an interval already; keep one")
            found[subset] = place(str(_member(row, "low"))), place(str(_member(row, "high")))
        except InputError as error:
            raise InputError(f"interval {position}: {error}") from error
    found[0] = found[0] or (0, 0)
    if None in found:
        missing = _braced(ports, found.index(None))
        raise InputError(f"the interval of {missing} is missing; {_AGAIN}")
    return bounds, np.array(found)


def _in_units(bounds: list[Bound]) -> tuple[Array, Fraction]:
    finite = [bound for bound in bounds if isinstance(bound, Fraction) and bound]
    largest = unit = max((abs(bound) for bound in finite), default=Fraction(1))
    for bound in finite:
        unit = common_unit([unit, bound])
        if largest / unit >= INF:
            raise too_uneven()
    units = [int(b / unit) if isinstance(b, Fraction) else INF if b > 0 else -INF for b in bounds]
    return np.array(units, np.int64), unit


def _require_possible(ports: Ports, low: Array, intervals: Intervals) -> None:
    if (empty := (low > intervals.high) | (low == INF) | (intervals.high == -INF)).any():
        raise InputError(f"the interval of {_braced(ports, empty.argmax())} is empty; {_AGAIN}")
    if (unlike := low != -intervals.high[::-1]).any():
        subset = unlike.argmax()
        raise InputError(
            f"the intervals of {_braced(ports, subset)} and {_braced(ports, ~subset)} must "
            f"mirror each other, as what enters must leave; {_AGAIN}"
        )
    if intervals[0] != (0, 0):
        raise InputError(f"all ports together must have the interval [0, 0]; {_AGAIN}")
    tolerance = intervals.tolerance
    for port, sign in enumerate(ports.signs):
        if min(sign * end for end in intervals[1 << port]) < -tolerance:
            raise InputError(
                f"the {'input' if sign > 0 else 'output'} {ports.names[port]} has the interval "
                f"{interval(intervals, 1 << port)}, which lets flow run backwards; {_AGAIN}"
            )
    if pair := intervals.contradiction():
        raise InputError(
            f"no network has these intervals: those of {_braced(ports, pair[0])} and "
            f"{_braced(ports, pair[1])} contradict those of their union and their intersection; "
            f"{_AGAIN}"
        )


def _braced(ports: Ports, subset: int | np.integer) -> str:
    return f"{{{joined(ports.members(int(subset)))}}}"
