"""The attributes of a network's edges or vertices, which are looked at only when asked for."""

import pickle
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from flowtype._model.numbers.amounts import Amount, as_amounts, concatenate, narrowest
from reassemble.internal import Array

_ITEM = re.compile(r"""\s*(?:u?"([^"]*)"\s*(?=,|$)|u?'([^']*)'\s*(?=,|$)|([^,]+))""")


class Attributes:
    """A value for each row under each name. This class has none; files and graphs have theirs."""

    def names(self) -> list[Hashable]:
        return []

    def uses(self) -> Mapping[Any, str | None]:
        """What the network took some of them as, such as its capacities or its edges' tails."""
        return {}

    def find(self, name: Hashable) -> Hashable | None:
        """The attribute that goes by this name: itself, else one in another letter case."""
        names = self.names()
        if name in names:
            return name
        folded = name.casefold() if isinstance(name, str) else None
        return next((own for own in names if str(own).casefold() == folded), None)

    def values(self, name: Hashable) -> list[Any]:
        """By row, with None for a gap. Here and below, `name` is one that `find` gave."""
        raise KeyError(name)

    def spelled(self, name: Hashable) -> list[Any]:
        """An attribute's value by row, with a file's numbers as they were typed."""
        return self.values(name)

    def amounts(
        self, name: Hashable, describe: Callable[[int], str], missing: Amount, signed: bool
    ) -> Array:
        values = [missing if value is None else value for value in self.values(name)]
        return as_amounts(values, describe, signed=signed)


class GraphAttributes(Attributes):
    """A snapshot of a dictionary for each row, in two flat lists."""

    def __init__(self, rows: Sequence[Mapping[Any, Any]], used: Iterable[Any] = ()) -> None:
        self._used = [name for name in used if isinstance(name, str)]
        self._counts = np.fromiter(map(len, rows), np.int32, len(rows))
        self._keys = list(chain.from_iterable(rows))
        self._values = [value for row in rows for value in row.values()]

    def names(self) -> list[Hashable]:
        return list(dict.fromkeys(self._keys))

    def uses(self) -> Mapping[Any, str | None]:
        return dict.fromkeys(self._used, "field")

    def values(self, name: Hashable) -> list[Any]:
        found: list[Any] = [None] * len(self._counts)
        rows = np.arange(len(found)).repeat(self._counts).tolist()
        for row, key, value in zip(rows, self._keys, self._values, strict=True):
            if key == name and not (isinstance(value, float) and value != value):
                found[row] = value
        return found

    def __getstate__(self) -> dict[str, Any]:
        """A graph may hold anything, such as a function. That must not stop a plan's pickling."""
        lists = {"_keys": self._keys, "_values": self._values}
        return vars(self) | {
            name: [item if _pickles(item) else None for item in items]
            for name, items in lists.items()
            if not _pickles(items)
        }


def _pickles(value: object) -> bool:
    try:
        pickle.dumps(value)
    except Exception:  # each class fails in its own way
        return False
    return True


@dataclass(frozen=True, eq=False)
class Picked(Attributes):
    """Some rows of other attributes, in any order. The row -1 has none."""

    whole: Attributes
    rows: Array

    def names(self) -> list[Hashable]:
        return self.whole.names()

    def uses(self) -> Mapping[Any, str | None]:
        return self.whole.uses()

    def find(self, name: Hashable) -> Hashable | None:
        return self.whole.find(name)

    def values(self, name: Hashable) -> list[Any]:
        return self._picked(self.whole.values(name))

    def spelled(self, name: Hashable) -> list[Any]:
        return self._picked(self.whole.spelled(name))

    def amounts(
        self, name: Hashable, describe: Callable[[int], str], missing: Amount, signed: bool
    ) -> Array:
        def describe_row(row: int) -> str:
            own = np.flatnonzero(self.rows == row)
            return describe(int(own[0])) if len(own) else f"a value of {name!r}"

        amounts = self.whole.amounts(name, describe_row, missing, signed)
        return concatenate([amounts, narrowest([missing])])[self.rows]

    def _picked(self, values: list[Any]) -> list[Any]:
        return list(map([*values, None].__getitem__, self.rows.tolist()))


@dataclass(frozen=True, eq=False)
class Stacked(Attributes):
    """The rows of several sets of attributes in turn: the first `size` rows of each."""

    parts: tuple[tuple[Attributes, int], ...]

    def names(self) -> list[Hashable]:
        names: dict[Hashable, None] = {}
        for part, _ in self.parts:  # one attribute may be spelled in several ways
            known = {part.find(name) for name in names}
            names |= dict.fromkeys(name for name in part.names() if part.find(name) not in known)
        return list(names)

    def uses(self) -> Mapping[Any, str | None]:
        return {name: use for part, _ in self.parts for name, use in part.uses().items() if use}

    def find(self, name: Hashable) -> Hashable | None:
        return name if any(part.find(name) is not None for part, _ in self.parts) else None

    def values(self, name: Hashable) -> list[Any]:
        return self._joined(name, lambda part, own: part.values(own))

    def spelled(self, name: Hashable) -> list[Any]:
        return self._joined(name, lambda part, own: part.spelled(own))

    def _joined(
        self, name: Hashable, read: Callable[[Attributes, Hashable], list[Any]]
    ) -> list[Any]:
        found: list[Any] = []
        for part, size in self.parts:
            own = part.find(name)
            found += [None] * size if own is None else read(part, own)[:size]
        return found


def picked(attributes: Attributes, rows: Array) -> Attributes:
    """Some rows of these attributes. However many edits there are, the result is never deep."""
    if type(attributes) is Attributes:
        return attributes
    if isinstance(attributes, Picked):
        return Picked(attributes.whole, np.append(attributes.rows, -1)[rows])
    return Picked(attributes, rows)


def stacked(first: Attributes, count: int, later: Attributes, rows: Array) -> Attributes:
    """All `count` rows of the first attributes, and then some rows of the later ones."""
    if not len(rows):
        return first
    if not later.names():
        return picked(first, np.append(np.arange(count), np.full(len(rows), -1)))
    whole, own = (
        (first.whole, first.rows) if isinstance(first, Picked) else (first, np.arange(count))
    )
    parts = whole.parts if isinstance(whole, Stacked) else ((whole, int(own.max(initial=-1)) + 1),)
    before = sum(size for _, size in parts)
    return Picked(Stacked((*parts, (later, int(rows.max()) + 1))), np.append(own, before + rows))


def items_in_brackets(text: str) -> list[str] | None:
    """The items of a list that was saved as text.

    >>> items_in_brackets("['2', '1']"), items_in_brackets('("a, b", c)'), items_in_brackets("a")
    (['2', '1'], ['a, b', 'c'], None)
    """
    if text[:1] + text[-1:] not in ("[]", "()", "{}"):
        return None
    return [item for parts in _ITEM.findall(text[1:-1]) if (item := "".join(parts).strip())]


def members(value: Any) -> list[str]:
    """The groups that one value names: a list, or a text with separators.

    >>> members("north; old, deep"), members("a,b"), members([1, 2.0]), members(None)
    (['north', 'old, deep'], ['a', 'b'], ['1', '2'], [])
    """
    if isinstance(value, str):
        parts = items_in_brackets(value.strip())
        if parts is None:
            parts = re.split("[;|]" if re.search("[;|]", value) else ",", value)
    elif isinstance(value, set | frozenset):
        parts = sorted(map(as_name, value))
    else:
        parts = [*map(as_name, value if isinstance(value, list | tuple | np.ndarray) else [value])]
    return list(dict.fromkeys(filter(None, map(str.strip, parts))))


def as_name(value: Any) -> str:
    """A value as a name. A column of whole numbers with a gap has become floats."""
    if isinstance(value, list):
        return ", ".join(map(as_name, value))
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
