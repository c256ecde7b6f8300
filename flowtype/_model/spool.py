"""A long sequence that is kept on disk, so that memory does not grow with it."""

import pickle
import weakref
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

_IN_MEMORY = 2**20  # bytes


class Spool:
    """Objects that are added once, and can then be read many times."""

    def __init__(self, items: Iterable[object] = ()) -> None:
        from tempfile import SpooledTemporaryFile

        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._count = 0
        weakref.finalize(self, self._file.close)
        for item in items:
            self.add(item)

    def add(self, item: object) -> None:
        pickle.dump(zlib.compress(pickle.dumps(item), 1), self._file)
        self._count += 1

    def __iter__(self) -> Iterator[Any]:
        place = 0  # each reader has its own
        for _ in range(self._count):
            self._file.seek(place)
            packed, place = pickle.load(self._file), self._file.tell()
            yield pickle.loads(zlib.decompress(packed))

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return Spool, (list(self),)
