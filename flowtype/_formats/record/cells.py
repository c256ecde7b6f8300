"""A column of texts from a file, and where in the file each one stands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from unicodedata import normalize

import numpy as np

from flowtype._formats.text.scan import scan_decimals
from reassemble.internal import Array

Line = Callable[[int], int | str]  # a row's line number, or its whereabouts in words

_POWERS = 10 ** np.arange(1, 19)
_BATCH = 65_536


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


@dataclass(frozen=True, eq=False)
class Origin:
    """Of a column that was joined to a table from another file."""

    line: Line
    delimiter: str
    rows: Array  # whose values came from there


@dataclass(frozen=True, eq=False)
class Cells:
    """Texts as spans of one buffer, so that numbers need no Python object. Empty means missing."""

    data: bytes
    start: Array
    stop: Array
    unescape: Callable[[str], str] | None = None  # for the texts that have an ampersand
    in_file: bool = False  # `data` is the file itself, so a span knows its line
    origin: Origin | None = None

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        joined = "\0".join([*texts, ""])
        if joined.count("\0") > len(texts):
            return cls.of([text.replace("\0", "\ufffd") for text in texts])
        data = joined.encode(errors="backslashreplace")
        ends = np.flatnonzero(np.frombuffer(b"\0" + data, np.uint8) == 0).astype(np.int32)
        return cls(data, ends[:-1], ends[1:] - 1)

    def __len__(self) -> int:
        return len(self.start)

    @property
    def given(self) -> Array:
        return self.start < self.stop

    @cached_property
    def decimals(self) -> tuple[Array, Array]:
        """Digits and decimal places of each plain number; places are -1 for any other text."""
        return scan_decimals(self.data, self.start, self.stop)

    def integers(self) -> Array | None:
        """The values, if every text is an integer as `str` would spell it."""
        digits, places = self.decimals
        length = np.searchsorted(_POWERS, np.abs(digits), "right") + 1 + (digits < 0)
        return None if places.any() or (length != self.stop - self.start).any() else digits

    def texts(self) -> list[str]:
        data, texts = self.data, []
        for at in range(0, len(self), _BATCH):
            start, stop = (ends[at : at + _BATCH].tolist() for ends in (self.start, self.stop))
            pieces = [data[a:b] for a, b in zip(start, stop, strict=True)]
            joined = normalize("NFC", b"\0".join(pieces).decode())
            batch = [text.strip() for text in joined.split("\0")]
            if self.unescape and "&" in joined:
                batch = [normalize("NFC", self.unescape(text)) for text in batch]
            texts += batch
        return texts

    def text(self, i: int) -> str:
        return self.take(np.array([i])).texts()[0]

    def take(self, rows: Array) -> "Cells":
        return replace(self, start=self.start[rows], stop=self.stop[rows])

    def without(self, blank: Array) -> "Cells":
        """These texts, but missing where `blank` is true."""
        return replace(self, stop=np.where(blank, self.start, self.stop)) if blank.any() else self

    def categories(self) -> tuple[list[str], Array]:
        """The different texts, and for each cell which of them it has."""
        codes: dict[str, int] = {}
        found = np.array([codes.setdefault(text, len(codes)) for text in self.texts()], np.intp)
        return list(codes), found

    def spread(self, rows: Array, size: int) -> "Cells":
        """These texts at `rows` of a longer column."""
        start, stop = np.zeros((2, size), np.int32)
        start[rows], stop[rows] = self.start, self.stop
        return replace(self, start=start, stop=stop)

    def filled(self, other: "Cells") -> "Cells":
        """The other's texts where these are missing. It may have one text for all."""
        given = self.given
        if given.all() or not other.given.any():
            return self
        data, shift = self.data, 0
        if other.data is not data:
            data, shift = data + other.data, len(data)
        return replace(
            self,
            data=data,
            start=np.where(given, self.start, other.start + shift),
            stop=np.where(given, self.stop, other.stop + shift),
            in_file=self.in_file and not shift,
        )
