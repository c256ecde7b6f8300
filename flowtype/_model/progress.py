"""Telling the caller how far a long job has come, and how much time it has left."""

import math
import time
from collections.abc import Callable, Collection, Iterator
from numbers import Real
from typing import TypeVar

from flowtype._model.errors import InputError
from flowtype._model.wording import setting

T = TypeVar("T")

Progress = Callable[[int, int | None], object]  # told what is done, and the total if it is known


def quietly(done: int, total: int | None) -> None:
    """The progress of a caller who asked for none."""


class ProgressCounter:
    """Counts the pieces of work that are expected and done, for a `progress` callback."""

    def __init__(self, progress: Progress | None = None, total: int | None = 0) -> None:
        self._progress, self._done, self._total = progress or quietly, 0, total

    def expect(self, count: int) -> None:
        self._total = (self._total or 0) + count

    def tick(self, count: int) -> None:
        self._done += count
        self._progress(self._done, self._total)

    def each(self, pieces: Collection[T]) -> Iterator[T]:
        """The pieces of work, each of which is counted when the next is asked for."""
        self.expect(len(pieces))
        for piece in pieces:
            yield piece
            self.tick(1)


class Deadline:
    """A time limit. Each look at it tells `progress` the whole seconds used and allowed."""

    def __init__(self, seconds: float, progress: Progress | None) -> None:
        self._start, self._seconds, self._progress = time.monotonic(), seconds, progress or quietly

    @classmethod
    def checked(cls, limit: float | None, progress: Progress | None) -> "Deadline":
        """The deadline for a caller's `time_limit`, where None is no limit."""
        limit = math.inf if limit is None else limit
        if isinstance(limit, bool) or not isinstance(limit, Real) or not float(limit) > 0:
            raise InputError(
                f"{setting('time_limit')} takes a positive number of seconds, not {limit!r:.60}"
            )
        return cls(float(limit), progress)

    def left(self) -> float:
        used = min(time.monotonic() - self._start, self._seconds)
        self._progress(int(used), None if self._seconds == math.inf else math.ceil(self._seconds))
        return self._seconds - used

    def shortened(self, seconds: float) -> "Deadline":
        """An earlier deadline, whose progress is still that of this one."""
        return Deadline(min(seconds, self.left()), lambda *_: self.left())
