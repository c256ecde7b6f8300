"""Many short lists of numbers, in two flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from reassemble.internal import Array


@dataclass(frozen=True, eq=False)
class RaggedArray:
    """List i is `members[start[i]:start[i + 1]]`."""

    start: Array
    members: Array

    @classmethod
    def singly(cls, members: Array) -> "RaggedArray":
        return cls(np.arange(len(members) + 1), members)

    @classmethod
    def of(cls, count: int, owners: Array, members: Array) -> "RaggedArray":
        """Lists from pairs of a list's number and a member. Each is sorted, with no repeats."""
        span = int(members.max(initial=0)) + 1
        keys = np.sort(owners.astype(np.int64) * span + members)
        keys = keys[np.diff(keys, prepend=-1) > 0]
        return cls(np.searchsorted(keys, np.arange(count + 1) * span), keys % span)

    @classmethod
    def joined(cls, lists: Sequence[Sequence[int]]) -> "RaggedArray":
        members = np.fromiter(chain.from_iterable(lists), np.int64)
        return cls(np.cumsum([0, *map(len, lists)]), members)

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, number: int) -> Array:
        return self.members[self.start[number] : self.start[number + 1]]

    @property
    def owners(self) -> Array:
        """Beside `members`: the number of the list."""
        return np.repeat(np.arange(len(self)), np.diff(self.start))

    def sums(self, values: Array) -> Array:
        """For each list, the sum of the `values` at its members."""
        return np.diff(np.append(0, np.cumsum(values[self.members]))[self.start])

    def distinct(self) -> "RaggedArray":
        """The lists, each sorted and with no repeats."""
        return self.of(len(self), self.owners, self.members)

    def expanded(self, lists: "RaggedArray") -> "RaggedArray":
        """The lists, with each member replaced by the members of that one of the other `lists`."""
        taken = lists.take(self.members)
        return RaggedArray(taken.start[self.start], taken.members)

    def followed_by(self, later: "RaggedArray") -> "RaggedArray":
        start = np.append(self.start, later.start[1:] + len(self.members))
        return RaggedArray(start, np.append(self.members, later.members))

    def take(self, numbers: Array) -> "RaggedArray":
        sizes = self.start[numbers + 1] - self.start[numbers]
        start = np.append(0, np.cumsum(sizes))
        places = np.arange(start[-1]) + np.repeat(self.start[numbers] - start[:-1], sizes)
        return RaggedArray(start, self.members[places])
