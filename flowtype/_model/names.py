"""Vertex names: from what the user typed to a position, and back."""

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import cached_property
from numbers import Integral
from typing import Any
from unicodedata import normalize

import numpy as np

from flowtype._model.errors import InputError
from reassemble.internal import Array

_SUGGESTION_POOL = 20_000  # difflib is slow
_INTEGERS = (int, Integral)  # the first is the quicker test


class Names:
    """Names that are Python objects: array positions, or the nodes of a networkx graph."""

    def __init__(self, ids: Sequence[Hashable]) -> None:
        self.ids = ids

    @property
    def unique(self) -> Sequence[Hashable]:
        """For each vertex, a name that `find` takes back to it."""
        return self.ids

    def describe(self, v: int) -> str:
        return str(self.ids[v])

    def find(self, name: Any) -> int | None:
        if isinstance(self.ids, range):
            known = isinstance(name, _INTEGERS) and int(name) in self.ids
            return self.ids.index(int(name)) if known else None
        with suppress(TypeError):  # not hashable
            return self._by_id.get(name)
        return None

    def require(self, name: Any) -> int:
        v = self.find(name)
        if v is None:
            raise InputError(f"no vertex is named {name!r}; {self._suggest(str(name))}")
        return v

    def picked(self, vertices: list[int]) -> "Names":
        """The names of some of the vertices."""
        return Names([self.ids[v] for v in vertices])

    def including(self, names: Sequence[Hashable]) -> tuple["Names", Array]:
        """These names with any others that they lack, and the number of each of the others."""
        numbers, new = [], dict[Hashable, int]()
        for name in names:
            if (v := self.find(name)) is None:
                v = new.setdefault(self._as_id(name), len(self.ids) + len(new))
            numbers.append(v)
        return self._extended(list(new)) if new else self, np.array(numbers, int)

    def _as_id(self, name: Hashable) -> Hashable:
        return name

    def _extended(self, new: list[Any]) -> "Names":
        numbered = range(len(self.ids) + len(new))
        if isinstance(self.ids, range) and new == list(numbered[len(self.ids) :]):
            return Names(numbered)
        return Names([*self.ids, *new])

    @cached_property
    def _by_id(self) -> dict[Hashable, int]:
        return {name: v for v, name in enumerate(self.ids)}

    def _suggest(self, typed: str) -> str:
        from difflib import get_close_matches

        if not self.ids:
            return "the network has no vertices"
        if isinstance(self.ids, range):
            return f"the vertices are the integers {self.ids[0]} to {self.ids[-1]}"
        pool = {_folded(str(name)): name for name in self.unique[:_SUGGESTION_POOL]}
        close = [repr(pool[key]) for key in get_close_matches(_folded(typed)[:200], pool)]
        if close:
            return f"did you mean {' or '.join(close)}?"
        some = ", ".join(repr(name) for name in self.unique[:8])
        return f"the vertices are {some}{', ...' if len(self.ids) > 8 else ''}"


class FileNames(Names):
    """Names from a file: ids as it spells them, and labels that may repeat or be None.

    A string is a label, else an id, else a label in another letter case. `id:7` and the integer 7
    are always the id.
    """

    def __init__(
        self, ids: Sequence[str] | Sequence[int], labels: Sequence[str | None] | None = None
    ) -> None:
        super().__init__(ids)
        self.labels = labels or [None] * len(ids)

    @cached_property
    def unique(self) -> Sequence[Hashable]:
        count = Counter(self.labels)

        def name(own: str, label: str | None) -> str:
            text, rivals = (label, count[label] - 1) if label else (own, count[own])
            return f"id:{own}" if rivals or text.startswith("id:") else text

        return [name(str(own), label) for own, label in zip(self.ids, self.labels, strict=True)]

    def describe(self, v: int) -> str:
        name, label = str(self.unique[v]), self.labels[v]
        return f"{label} ({name})" if label and label != name else name

    def find(self, name: Any) -> int | None:
        if isinstance(name, _INTEGERS):
            return self._find_id(str(int(name)))
        if not isinstance(name, str):
            return None
        if name.startswith("id:") and (v := self._find_id(name[3:].strip())) is not None:
            return v
        matches = self._by_label.get(name)
        if not matches and (v := self._find_id(name)) is not None:
            return v
        matches = matches or self._by_folded_name.get(_folded(name))
        if matches and len(matches) > 1:
            choices = ", ".join(f"id:{self.ids[v]}" for v in matches[:8])
            raise InputError(f"{len(matches)} vertices are named {name!r}; say which: {choices}")
        return matches[0] if matches else None

    def picked(self, vertices: list[int]) -> "FileNames":
        columns = (self.ids, self.labels, self.unique)
        return _pinned(*([column[v] for v in vertices] for column in columns))

    def _as_id(self, name: Hashable) -> Hashable:
        return str(name).removeprefix("id:")

    def _extended(self, new: list[Any]) -> "FileNames":
        for name in new:
            if not name.strip() or self.find(name) is not None:
                raise InputError(f"a new vertex cannot be named {name!r:.60}; choose another name")
        labels = [*self.labels, *[None] * len(new)]
        return _pinned([*self.ids, *new], labels, [*self.unique, *new])

    def _find_id(self, text: str) -> int | None:
        v = self._by_id.get(text)
        number = _as_number(text) if v is None else None
        return v if number is None else self._by_numeric_id.get(number)

    @cached_property
    def _by_id(self) -> dict[Hashable, int]:
        return {str(name): v for v, name in enumerate(self.ids)}

    @cached_property
    def _by_numeric_id(self) -> dict[Decimal | None, int]:
        """Some programs write the id 27 as 27.0."""
        return {_as_number(str(name)): v for v, name in enumerate(self.ids)}

    @cached_property
    def _by_label(self) -> dict[str | None, list[int]]:
        return _index(self.labels)

    @cached_property
    def _by_folded_name(self) -> dict[str | None, list[int]]:
        pairs = zip(self.ids, self.labels, strict=True)
        return _index([_folded(label or str(own)) for own, label in pairs])


def _pinned(ids: list[Any], labels: list[Any], unique: list[Any]) -> FileNames:
    """A vertex keeps its name through an edit, even if its label then no longer repeats."""
    names = FileNames(ids, labels)
    names.unique = unique
    return names


def match_key(text: str) -> Hashable:
    """What a typed value is compared by."""
    number = _as_number(text)
    return _folded(text) if number is None else number


def _index(keys: Sequence[str | None]) -> dict[str | None, list[int]]:
    index: dict[str | None, list[int]] = {}
    for v, key in enumerate(keys):
        index.setdefault(key, []).append(v)
    return index


def _folded(text: str) -> str:
    return normalize("NFKC", text).strip().casefold()


def _as_number(text: str) -> Decimal | None:
    with suppress(InvalidOperation):
        number = Decimal(text)
        return number if number.is_finite() else None
    return None
