"""The tables that a MATLAB file assigns. The file is data: nothing in it is ever run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from flowtype._formats.record import Cells, Table, line_at, lines_by, quoted
from flowtype._model.errors import InputError
from reassemble.internal import Array

LONGEST = 2000  # bytes of a statement that is looked into, other than a table

# After a name or a bracket, an apostrophe transposes and starts no text.
_TEXT = rb"'(?<![\w)\]}.']')[^'\n]*(?:''[^'\n]*)*'" rb'|"[^"\n]*"'
_WIDEST = 100  # columns that are kept of a table; MATPOWER's have 25 at most
_TEXT_OR_COMMENT = re.compile(_TEXT + rb"|%.*|#.*")
_BLOCK_MARK = re.compile(rb"^[ \t]*[%#]([{}])[ \t]*$", re.M)
_CONTINUED = re.compile(rb"\.\.\..*\n")
_OUTSIDE = re.compile(rb"[(\[{)\]};,\n]")
_INSIDE = re.compile(rb"[(\[{)\]}]")
_FILLED = re.compile(rb"[^\s;,]")
_ASSIGNMENT = re.compile(rb"([^=]*[^=~<>!])=(?!=)\s*")
_IN_WORD = np.array([code > ord(" ") and code not in b",;" for code in range(256)])


@dataclass(frozen=True)
class Statement:
    """`target` is what stands before its `=`, if it has one. Its value is `start` to `stop`."""

    at: int
    target: str
    start: int
    stop: int


class Script:
    """`code` is `data` with comments blanked and texts masked, so that the offsets are the same."""

    def __init__(self, data: bytes) -> None:
        self.data = data.replace("\xa0".encode(), b"  ")
        code = _TEXT_OR_COMMENT.sub(_masked, _without_blocks(self.data))
        self.code = _CONTINUED.sub(_masked, code) if b"..." in code else code

    def error(self, offset: int, cause: str) -> InputError:
        return InputError(f"line {line_at(self.data, offset)}: {cause}")

    def code_error(self, offset: int, what: str) -> InputError:
        return self.error(
            offset,
            f"{what} depends on code, which is never run; load the case in MATPOWER and write "
            "its numbers out with savecase",
        )

    def value(self, statement: Statement) -> str:
        """The start of a statement's value, or of the statement if it assigns nothing."""
        stop = min(statement.stop, statement.start + LONGEST)
        return " ".join(self.code[statement.start : stop].decode(errors="ignore").split())

    def statements(self) -> Iterator[Statement]:
        code, at = self.code, 0
        while first := _FILLED.search(code, at):
            at = self._end(start := first.start())
            stop = at
            while code[stop - 1] <= ord(" ") and stop > start + 1:
                stop -= 1
            match = _ASSIGNMENT.match(code, start, min(stop, start + LONGEST))
            target = " ".join(match[1].decode(errors="ignore").split()) if match else ""
            yield Statement(start, target, match.end() if match else start, stop)

    def _end(self, at: int) -> int:
        opened: list[int] = []
        while mark := (_INSIDE if opened else _OUTSIDE).search(self.code, at):
            at = mark.end()
            if mark[0] in b"([{":
                opened.append(mark.start())
            elif mark[0] in b";,\n":
                return mark.start()
            elif not opened:
                raise self.error(mark.start(), f"this {mark[0].decode()} closes nothing")
            else:
                opened.pop()
        if opened:
            raise self.error(opened[0], "this bracket is never closed; is the file cut short?")
        return len(self.code)

    def is_table(self, statement: Statement) -> bool:
        """Whether the value is one pair of brackets with no other inside."""
        code, start, stop = self.code, statement.start, statement.stop
        marks = code[start : start + 1] + code[stop - 1 : stop]
        return marks in (b"[]", b"{}") and code.find(marks[1:], start, stop) == stop - 1

    def words(self, statement: Statement) -> tuple[Cells, Array]:
        """The entries of a table, and the number of them in each of its rows."""
        text = np.frombuffer(self.code, np.uint8)[statement.start : statement.stop]
        inside = _IN_WORD[text]
        inside[[0, -1]] = False
        borders = (np.flatnonzero(inside[1:] != inside[:-1]) + 1).astype(np.int32)
        start, stop = borders[0::2], borders[1::2]
        if (colons := np.flatnonzero(text == ord(":"))).size:  # a range shifts the columns
            raise self.error(
                statement.start + colons[0],
                "this row is worked out by code, which is never run; write its numbers out",
            )
        # An operator beside a blank joins two words into one entry. A sign joins nothing.
        open_ended = np.isin(text[stop - 1], list(b"+-*/^("))
        alone = (stop - start == 1) & (text[start] != ord("(")) | (text[start] == ord("."))
        continuing = np.isin(text[start], list(b"*/^)")) | (open_ended & alone)
        joined = np.flatnonzero(open_ended[:-1] | continuing[1:])
        start, stop = np.delete(start, joined + 1), np.delete(stop, joined)
        breaks = np.searchsorted(start, np.flatnonzero((text == ord("\n")) | (text == ord(";"))))
        counts = np.diff(breaks, prepend=0, append=len(start))
        cells = Cells(self.data, start + statement.start, stop + statement.start, in_file=True)
        return cells, counts[counts > 0]

    def texts(self, statement: Statement) -> list[str]:
        """The entries of a list of texts."""
        return [text[1:-1].replace("''", "'").strip() for text in self.words(statement)[0].texts()]

    def columns(self, statement: Statement) -> tuple[Table, list[Cells]]:
        """The rows of a table, without attributes yet, and its columns."""
        cells, counts = self.words(statement)
        firsts = np.cumsum(counts) - counts
        width = int(np.bincount(counts).argmax()) if len(counts) else 0
        if (odd := counts != width).any():
            for row, word in enumerate(cells.take(firsts).texts()):
                if re.match(r"(?!(inf|nan)$)[a-z]", word, re.I):  # it may stand for many rows
                    raise self.code_error(
                        cells.start[firsts[row]], f"the table {quoted(statement.target)}"
                    )
            raise self.error(
                cells.start[firsts[odd.argmax()]],
                f"{counts[odd.argmax()]} values, where the other rows of "
                f"{quoted(statement.target)} have {width}",
            )
        lines = lines_by(partial(line_at, self.data), cells.start[firsts])
        return Table(len(counts), lines), [
            cells.take(firsts + i) for i in range(min(width, _WIDEST))
        ]


def _masked(match: re.Match[bytes]) -> bytes:
    return (b"'" if match[0][0] in b"'\"" else b" ") * len(match[0])


def _without_blocks(data: bytes) -> bytes:
    """Blank the comments between `%{` and `%}`, which may nest."""
    if b"%{" not in data and b"#{" not in data:
        return data
    code, opened = bytearray(data), []
    for mark in _BLOCK_MARK.finditer(data):
        if mark[1] == b"{":
            opened.append(mark.start())
        elif opened and (start := opened.pop()) >= 0 and not opened:
            code[start : mark.end()] = b" " * (mark.end() - start)
    return bytes(code[: opened[0]] if opened else code)
