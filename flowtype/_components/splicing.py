"""Splicing and closing ports by name, and saying why it cannot be done."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from flowtype._components.display import interval
from flowtype._components.intervals import ConflictError, Intervals
from flowtype._components.ports import Ports, joined, mask, picked
from flowtype._model.errors import InfeasibleError, InputError

Part = tuple[Ports, Intervals]
Left = list[tuple[Hashable, int]]  # the names and signs of the ports that stay


def join(first: Part, second: Part, links: Mapping[Any, Any]) -> Part:
    own, partners = _ends(first[0], second[0], links)
    left = _left(first[0], own) + _left(second[0], partners)
    ports = _ports(left)  # before the work, as there may be too many
    try:
        intervals = first[1].joined(own, second[1], partners)
    except ConflictError as conflict:
        here, there = (mask(picked(ends, conflict.subset)) for ends in (own, partners))
        raise _mismatch(first, here, second, there) from None
    return ports, _inputs_first(intervals, left)


def loop(part: Part, links: Mapping[Any, Any]) -> Part:
    ports, intervals = part
    own, partners = _ends(ports, ports, links)
    _require_distinct(ports, own + partners)
    try:
        return _ports(_left(ports, own + partners)), intervals.looped(own, partners)
    except ConflictError as conflict:
        both = mask(picked(own, conflict.subset) + picked(partners, conflict.subset))
        inputs = both & mask(range(len(ports.inputs)))
        together = f", and together {_range(part, both)}, which leaves out 0"
        raise _mismatch(part, both ^ inputs, part, inputs, together) from None


def close(part: Part, closed: Sequence[int]) -> Part:
    ports, intervals = part
    try:
        return _ports(_left(ports, closed)), intervals.closed(closed)
    except ConflictError as conflict:
        subset = mask(picked(closed, conflict.subset))
        raise InfeasibleError(
            f"cannot close {joined(ports.members(subset))}: {_range(part, subset)}, which leaves "
            "out 0; keep a port open, or lower a bound inside",
            ports.members(subset),
        ) from None


def viewpoint(ports: Ports, subset: int) -> tuple[str, int]:
    """What to call the flow at these ports, and its sign as inflow."""
    signs = set(picked(ports.signs, subset))
    if len(signs) > 1:
        return "inflow minus outflow", 1
    return ("inflow", 1) if 1 in signs else ("outflow", -1)


def _range(part: Part, subset: int, sign: int = 1) -> str:
    """With a negative `sign`, a mixed subset is described by its outflow minus inflow."""
    ports, intervals = part
    noun, own = viewpoint(ports, subset)
    if sign < 0 < own:
        noun, own = "outflow minus inflow", -1
    return f"the {noun} at {joined(ports.members(subset))} is in {interval(intervals, subset, own)}"


def _mismatch(first: Part, here: int, second: Part, there: int, more: str = "") -> InfeasibleError:
    if viewpoint(second[0], there)[1] < 0:
        return _mismatch(second, there, first, here, more)
    giving, taking = first[0].members(here), second[0].members(there)
    return InfeasibleError(
        f"cannot connect {joined(giving)} to {joined(taking)}: {_range(first, here, -1)}, "
        f"{'' if more else 'but '}{_range(second, there)}{more}; "
        "lower a bound or raise a capacity behind these ports",
        giving + taking,
    )


def _ends(first: Ports, second: Ports, links: Mapping[Any, Any]) -> tuple[list[int], list[int]]:
    own, partners = [*map(first.find, links)], [*map(second.find, links.values())]
    _require_distinct(second, partners)
    for port, partner in zip(own, partners, strict=True):
        if (sign := first.signs[port]) == second.signs[partner]:
            raise InputError(
                f"{first.names[port]} and {second.names[partner]} are both "
                f"{'inputs' if sign > 0 else 'outputs'}; link an output to an input"
            )
    return own, partners


def _require_distinct(ports: Ports, linked: list[int]) -> None:
    for port in linked:
        if linked.count(port) > 1:
            raise InputError(
                f"{ports.names[port]} is in two links; to split or merge flow, "
                "connect a component that does so"
            )


def _left(ports: Ports, gone: Sequence[int]) -> Left:
    return picked(zip(ports.names, ports.signs, strict=True), ~mask(gone))


def _ports(left: Left) -> Ports:
    return Ports(*([name for name, sign in left if sign == side] for side in (1, -1)))


def _inputs_first(intervals: Intervals, left: Left) -> Intervals:
    return intervals.starting_with([port for port, (_, sign) in enumerate(left) if sign > 0])
