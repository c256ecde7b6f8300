"""OR-Tools' opinion on an upgraded network, after every set of failures that could matter."""

from collections.abc import Iterator

import numpy as np

from flowtype._model.elements import parts_of
from flowtype._model.failure import Failure
from flowtype._model.numbers.amounts import Amount
from flowtype._questions.referee import Referee


def confirmed_sets(
    referee: Referee, demand: Amount | None, failures: list[Failure], survive: int, roughly: bool
) -> Iterator[Failure]:
    """Raise `CheckError` unless the demand is met after any `survive` of these failures.

    A flow vouches for every failure that it does not use, so only the others are solved.
    """
    parts = parts_of(referee.network, failures)

    def confirm(down: Failure, tried: set[int], more: int) -> Iterator[Failure]:
        used = referee.confirm_meets(demand, down, roughly)
        yield down
        for i in np.unique(parts.owners[used[parts.members]]).tolist() if more else ():
            if i not in tried:
                tried.add(i)
                both = Failure(down.edges + failures[i].edges, down.vertices + failures[i].vertices)
                yield from confirm(both, set(tried) if more > 1 else tried, more - 1)

    return confirm(Failure(), set(), survive)
