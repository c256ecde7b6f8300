"""Typings for people to read: in messages, in a terminal and in a notebook."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from flowtype._components.intervals import Bound, Intervals
from flowtype._components.ports import Ports, joined
from flowtype._formats.text.output import printable
from flowtype._model.numbers.amounts import exact
from flowtype._model.numbers.formatting import readable
from flowtype._model.wording import on_command_line

Amount = int | float | Fraction

ROWS = 63  # all of them, up to six ports

_HEADER = ("low", "high", "inflow minus outflow at")


def amount(bound: Bound, rounded: bool) -> Amount:
    """The plainest type that loses nothing."""
    if isinstance(bound, float):
        return bound
    if abs(bound) < 1e308 and (rounded or bound.denominator > 1):
        nearest = float(bound)
        if rounded or exact(nearest) == bound:
            return nearest
    return int(bound) if bound.denominator == 1 else bound


def interval(intervals: Intervals, subset: int, sign: int = 1) -> str:
    """The interval of the net inflow as text or, if `sign` is negative, of the net outflow."""
    low, high = (readable(sign * end, intervals.rounded) for end in intervals[subset][::sign])
    return f"[{low}, {high}]"


def lines(ports: Ports, intervals: Intervals, most: int | None) -> Iterator[str]:
    """A table of at most this many rows, and where to find the rest."""
    rows = [_HEADER, *_rows(ports, intervals, most)]
    lows, highs = (max(len(row[column]) for row in rows) for column in (0, 1))
    yield printable(_title(ports, intervals))
    for low, high, names in rows:
        yield printable(f"  {low:>{lows}}  {high:>{highs}}  {names}")
    if rest := len(intervals.high) - len(rows):
        hint = "--all prints them" if on_command_line() else "items() gives them all"
        yield f"  ... and {rest:,} larger subsets; {hint}"


def html(ports: Ports, intervals: Intervals) -> str:
    from html import escape

    def cell(tag: str, text: str) -> str:
        # Notebooks would typeset what stands between two dollar signs.
        return f"<{tag}>{escape(printable(text)).replace('$', '<span>$</span>')}</{tag}>"

    rows = list(_rows(ports, intervals, ROWS))
    if rest := len(intervals.high) - 1 - len(rows):
        rows.append(("", "", f"... and {rest:,} larger subsets"))
    head, *body = (
        f"<tr>{cell(tag, names)}{cell(tag, low)}{cell(tag, high)}</tr>"
        for tag, (low, high, names) in [("th", _HEADER), *(("td", row) for row in rows)]
    )
    caption = cell("caption", _title(ports, intervals))
    return f"<table>{caption}<thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"


def _title(ports: Ports, intervals: Intervals) -> str:
    return f"Typing{' (rounded)' * intervals.rounded}: {ports}"


def _rows(ports: Ports, intervals: Intervals, most: int | None) -> Iterator[tuple[str, str, str]]:
    for subset in islice(ports.subsets(), 1, most and most + 1):
        low, high = (readable(end, intervals.rounded) for end in intervals[subset])
        yield low, high, joined(ports.members(subset))
