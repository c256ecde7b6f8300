"""Typings as JSON, exactly. A file that no network could have given is refused."""

import json
import math
import re
from collections.abc import Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from numbers import Integral
from typing import Any

import numpy as np

from flowtype._components._display import interval, spelled
from flowtype._components._intervals import Bound, Intervals, common_unit, too_uneven
from flowtype._components._ports import Ports, joined, picked
from flowtype._errors import InputError
from flowtype._numbers import INF, MAX_EXPONENT, Scale

FORMAT, VERSION = "flowtype typing", 1

_NUMBER = re.compile(r"-?\d{1,2000}(/[1-9]\d{0,2000}|(\.\d{1,2000})?([eE][+-]?\d{1,3})?)", re.A)
_AGAIN = "save the typing again from its network"


def encode(ports: Ports, intervals: Intervals) -> Iterator[str]:
    """The text in pieces, an interval to a line, so that two versions of a design can be diffed."""
    names = [json.dumps(_plain_name(name)) for name in ports.names]

    @cache
    def number(units: int) -> str:
        text = spelled(intervals.bound(units))
        return f'"{text}"' if "/" in text or "inf" in text else text

    yield f'{{\n  "format": "{FORMAT}",\n  "version": {VERSION},\n'
    yield f'  "inputs": [{joined(names[: len(ports.inputs)])}],\n'
    yield f'  "outputs": [{joined(names[len(ports.inputs) :])}],\n'
    yield f'  "rounded": {json.dumps(intervals.scale.rounded)},\n  "intervals": ['
    for subset in ports.subsets():
        low, high = map(number, intervals.units(subset))
        members = ", ".join(picked(names, subset))
        yield f'{"," * bool(subset)}\n    {{"ports": [{members}], "low": {low}, "high": {high}}}'
    yield "\n  ]\n}\n"


def decode(data: bytes) -> tuple[Ports, Intervals]:
    document = _parse(data)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("it is not a saved typing; make one with `flowtype typing --save`")
    if (version := _member(document, "version", object)) != VERSION or version is True:
        raise InputError(
            f"it has version {version!s:.40} of the format, and this flowtype reads version "
            f"{VERSION}; upgrade flowtype, or {_AGAIN}"
        )
    inputs, outputs = (_member(document, side, list) for side in ("inputs", "outputs"))
    ports = Ports([*map(_read_name, inputs)], [*map(_read_name, outputs)])
    highs = _read_highs(ports, _member(document, "intervals", list))
    intervals = _in_units(highs, _member({"rounded": False} | document, "rounded", bool))
    _require_possible(ports, intervals)
    return ports, intervals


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
    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(f"an object repeats a key, among {joined(found):.80}; keep one")
        return found

    if not data.strip():
        raise InputError("it is empty")
    if not data.lstrip().startswith(b"{"):
        return None
    try:
        return json.loads(data, parse_float=Decimal, object_pairs_hook=members)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise InputError(f"line {error.lineno}: the JSON is broken ({cause}); {_AGAIN}") from error
    except InputError:
        raise
    except (RecursionError, ValueError, ArithmeticError) as error:
        raise InputError(f"a number is too long, or brackets are too deep; {_AGAIN}") from error


def _member(members: Any, key: str, kind: type) -> Any:
    if not isinstance(members, dict) or key not in members:
        raise InputError(f'"{key}" is missing; {_AGAIN}')
    if not isinstance(members[key], kind):
        raise InputError(f'"{key}" must be {"a list" if kind is list else "true or false"}')
    return members[key]


def _read_highs(ports: Ports, rows: list[Any]) -> list[Bound]:
    """By subset. Each bound stands twice in the file, as a high and as its complement's low."""
    bit = {name: 1 << port for port, name in enumerate(ports.names)}
    number = cache(read_number)
    found: dict[int, tuple[Bound, Bound]] = {}
    for position, row in enumerate(rows, 1):
        try:
            subset = 0
            for name in _member(row, "ports", list):
                known = type(name) is str and bit.get(name)
                subset |= known or 1 << ports.find(_read_name(name))
            if subset in found:
                raise InputError(f"{_braced(ports, subset)} has an interval already; keep one")
            low, high = (number(str(_member(row, end, object))) for end in ("low", "high"))
            if low == math.inf or high == -math.inf or low > high:
                raise InputError(f"no flow is from {spelled(low)} to {spelled(high)}; {_AGAIN}")
            found[subset] = low, high
        except InputError as error:
            raise InputError(f"interval {position}: {error}") from error
    found.setdefault(0, (Fraction(0), Fraction(0)))
    everything = (1 << len(ports.names)) - 1
    for subset in range(everything + 1):
        if subset not in found:
            raise InputError(f"the interval of {_braced(ports, subset)} is missing; {_AGAIN}")
    for subset, (low, _) in found.items():
        if low != -found[everything ^ subset][1]:
            raise InputError(
                f"the intervals of {_braced(ports, subset)} and {_braced(ports, ~subset)} must "
                f"mirror each other, as what enters must leave; {_AGAIN}"
            )
    return [found[subset][1] for subset in range(everything + 1)]


def read_number(text: str) -> Bound:
    if text in ("inf", "-inf"):
        return float(text)
    if not _NUMBER.fullmatch(text) or abs(Fraction(text)) > 10 ** (2 * MAX_EXPONENT):
        raise InputError(f"{text:.40} is not a number such as 5, 0.25, 1/3 or inf")
    return Fraction(text)


def _in_units(highs: list[Bound], rounded: bool) -> Intervals:
    finite = {high for high in highs if isinstance(high, Fraction)}
    largest = unit = max((abs(high) for high in finite if high), default=Fraction(1))
    for high in finite:
        unit = common_unit([unit, high])
        if largest / unit >= INF:
            raise too_uneven()
    units: dict[Bound, int] = {high: int(high / unit) for high in finite}
    return Intervals(np.array([units.get(high, INF) for high in highs]), Scale(unit, rounded))


def _require_possible(ports: Ports, intervals: Intervals) -> None:
    if intervals[0] != (0, 0):
        raise InputError(f"all ports together must have the interval [0, 0]; {_AGAIN}")
    slack = intervals.slack
    for port, sign in enumerate(ports.signs):
        if min(sign * end for end in intervals[1 << port]) < -slack:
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


def _braced(ports: Ports, subset: int) -> str:
    return f"{{{joined(ports.members(subset))}}}"
