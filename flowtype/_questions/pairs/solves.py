"""One pair at a time, as `max_flow` would solve it."""

from collections.abc import Iterator
from typing import Protocol

from flowtype._model.errors import LimitError
from flowtype._model.numbers.amounts import Number
from flowtype._model.wording import setting
from flowtype._questions.flow.cut import Cut
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query
from reassemble.internal import Array

MOST_IN_MATRIX = 5000  # vertices, which take 200 MB


class PairValues(Protocol):
    """What `Pairs` asks of a method. A vertex is known by its place among the chosen ones."""

    rounded: bool

    def value(self, i: int, j: int) -> Number: ...

    def matrix(self) -> Array: ...

    def cut(self, i: int, j: int) -> Cut: ...

    def ranking(self) -> Iterator[tuple[int, int]]:
        """The pairs with a cut, weakest first. One that an earlier cut separates is left out."""


def require_matrix_fits(count: int) -> None:
    if count > MOST_IN_MATRIX:
        raise LimitError(
            f"this needs the matrix of {count:,} vertices, and the limit is {MOST_IN_MATRIX:,}; "
            f"choose the vertices that matter with {setting('among')}"
        )


def pair_query(planner: Planner, u: int, v: int) -> Query:
    names = planner.network.names
    return Query(planner, [names[u]], [names[v]])


def pair_value(planner: Planner, u: int, v: int) -> tuple[Number, bool]:
    """The value, inf if unbounded or NaN if infeasible, and whether it was rounded."""
    query = pair_query(planner, u, v)
    return query.maximum(*query.without(()))


def pair_cut(planner: Planner, u: int, v: int) -> Cut:
    """Raises the error that says why, if there is none."""
    answer = pair_query(planner, u, v).solve(planner.network.capacities)
    return Cut(answer.auxiliary, answer.source_side)
