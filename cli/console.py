"""Results go to standard output; notes, progress and errors to standard error."""

import os
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import zip_longest
from typing import Any, TextIO
from unicodedata import combining, east_asian_width

from flowtype.internal import json_pieces, printable

_QUIET_SECONDS = 0.3  # short jobs show no progress, and long ones redraw no faster
_BAR_WIDTH, _NARROWEST = 24, 16  # characters


def say(line: str = "") -> None:
    """On a terminal, a long line is broken between words, and so never within a number."""
    width = _columns() if sys.stdout.isatty() else None
    print("\n".join(_wrapped(printable(line), width)))


def say_json(document: Mapping[str, Any]) -> None:
    sys.stdout.writelines(json_pieces(document))


# Lines, and tables. A table is its rows, or a function that makes them anew if they are too many to
# hold, with `<` or `>` for the alignment of each column.
Rows = Iterable[Sequence[str]]
Report = list[str | tuple[Rows | Callable[[], Rows], str]]


def say_report(report: Report) -> None:
    """A report is made whole before it is printed, so that an error leaves no half of one."""
    for part in report:
        if isinstance(part, str):
            say(part)
        else:
            say_table(*part)


def say_table(rows: Rows | Callable[[], Rows], align: str) -> None:
    """Indented columns. On a narrow terminal, the widest texts run on below, and gaps close up."""
    again, widths = rows if callable(rows) else lambda: rows, [0] * len(align)
    for row in again():
        widths = list(map(max, widths, map(_width, map(printable, row))))
    longest = _columns() or sys.maxsize
    room = longest - 2 * len(widths)
    while sum(widths) > room and longest > _NARROWEST:
        longest -= 1
        widths = [min(w, longest) if a == "<" else w for w, a in zip(widths, align, strict=True)]
    gap = " " if sum(widths) > room else "  "
    for row in again():
        lines = (
            _wrapped(cell, width) if _width(cell) > width else [cell]
            for cell, width in zip(map(printable, row), widths, strict=True)
        )
        for cells in zip_longest(*lines, fillvalue=""):
            padded = (
                f"{cell:{side}{max(width + len(cell) - _width(cell), 1)}}"
                for cell, side, width in zip(cells, align, widths, strict=True)
            )
            print(("  " + gap.join(padded)).rstrip())


def _columns() -> int | None:
    """The width of the terminal, or that of COLUMNS. A pipe has none."""
    with suppress(OSError, ValueError):
        return int(os.environ.get("COLUMNS") or os.get_terminal_size(sys.stdout.fileno()).columns)
    return None


def _wrapped(text: str, width: int | None) -> list[str]:
    if not width or len(text) <= width:
        return [text]
    return textwrap.wrap(
        text, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(c) in "WF") for c in text if not combining(c))


def note(notes: Iterable[str]) -> None:
    for text in notes:
        _aside(f"note: {printable(text)}\n")


def complain(error: object) -> None:
    _aside(f"error: {printable(error)}\n")


def _aside(text: str) -> None:
    """Standard error may be closed or full, which must not cost the result."""
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        sys.stderr = nowhere()


def nowhere() -> TextIO:
    """A stand-in for a broken stream, which Python would flush once more at exit."""
    return open(os.devnull, "w", encoding="utf-8")


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int | None], None]]:
    """A callback `(done, total)` that draws a bar on a terminal, and wipes it at the end."""
    due, drawn = time.monotonic() + _QUIET_SECONDS, 0

    def draw(done: int, total: int | None) -> None:
        nonlocal due, drawn
        if time.monotonic() < due or not sys.stderr.isatty():
            return
        line = f"{title} {done:,}"
        if total:
            bar = "#" * (_BAR_WIDTH * done // total)
            line = f"{title} [{bar:.<{_BAR_WIDTH}}] {done:,} of {total:,}"
        _aside(f"\r{line:<{drawn}}")
        due, drawn = time.monotonic() + _QUIET_SECONDS, max(drawn, len(line))

    try:
        yield draw
    finally:
        if drawn:
            _aside(f"\r{'':<{drawn}}\r")
