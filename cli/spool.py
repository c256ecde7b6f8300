"""Rows kept on disk until they are all there, so that a late error leaves no half of a result."""

import pickle
from collections.abc import Iterable, Iterator
from typing import Any

_IN_MEMORY = 2**22  # bytes


class Spool:
    """It can be read many times, by one reader at a time."""

    def __init__(self) -> None:
        from tempfile import SpooledTemporaryFile

        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._batches = 0

    def add(self, rows: Iterable[tuple[Any, ...]]) -> None:
        pickle.dump(list(rows), self._file)
        self._batches += 1

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        self._file.seek(0)
        for _ in range(self._batches):
            yield from pickle.load(self._file)

    def close(self) -> None:
        self._file.close()
