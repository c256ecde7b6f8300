"""Rows of capacities, however the caller holds them, as checked batches."""

import re
from collections.abc import Iterable, Iterator, Sized
from itertools import chain, islice
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from flowtype._model.arrays import is_list
from flowtype._model.errors import InputError
from flowtype._model.network import Network, edge_finder
from flowtype._model.numbers.amounts import as_amounts, concatenate
from flowtype._model.series import in_order
from flowtype._model.spool import Spool
from reassemble.internal import Array

_SAMPLE = 4  # rows that tell how much scenarios differ
_PLAINLY = re.compile(r"^e[0-9]+$| -[->] ")  # titles that cannot fit an edge by chance


ChangedCells = tuple[list[str], Array, Array]  # scenarios' names, their cells, and which are given


class Batch(NamedTuple):
    first: int  # the number of its first scenario
    rows: Any  # not yet checked, so that the check runs wherever the batch is solved

    def checked(self, network: Network) -> Array:
        m = network.n_edges

        def describe(i: int) -> str:
            edge = network.describe_edge(i % m)
            return f"in scenario {self.first + i // m}, the capacity of edge {edge}"

        def require_shape(array: Array) -> None:
            if array.shape[1:] != (m,):
                raise InputError(
                    f"each scenario needs a row with one capacity for each edge, shape ({m},), "
                    f"not {array.shape[1:]}"
                )

        return as_amounts(self.rows, describe, require_shape, borrow=True)


class ScenarioTable:
    """What `read_scenarios` returns. Iterating over it gives each scenario's capacities by edge.

    It is kept on disk, and holds only the capacities that its file changes.

    Attributes:
        notes: what the reader had to assume.
    """

    def __init__(
        self,
        _network: Network,
        _edges: list[int],
        _batches: Iterable[ChangedCells],
        _notes: list[str],
    ) -> None:
        self._network, self._edges, self._batches = _network, _edges, Spool(_batches)
        self._count = sum(len(names) for names, _, _ in self._batches)
        self.notes: tuple[str, ...] = tuple(_notes)

    def names(self) -> Iterator[str]:
        """The scenarios' names in order. One that has none goes by its number, from 1."""
        return (name for names, _, _ in self._batches for name in names)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Array]:
        return chain.from_iterable(self._blocks())

    def _blocks(self) -> Iterator[Array]:
        for _, amounts, given in self._batches:
            yield from _filled_in(self._network.capacities, self._edges, amounts, given)


class Rows:
    """A 2-D array, a data frame, or an iterable of rows or of 2-D arrays. It is read once.

    Attributes:
        count: how many rows there are, if that is known.
        changed: the share of the capacities that differs between the first few rows.
    """

    def __init__(self, network: Network, given: Any) -> None:
        if not is_list(given) or getattr(given, "ndim", 2) != 2:
            raise InputError("scenarios must be a 2-D array or an iterable, with a row for each")
        self.count = len(given) if isinstance(given, Sized) else None
        self._blocks: Iterator[Any] | None = None
        self._network, self.notes = network, list[str]()
        head: Any
        if isinstance(given, ScenarioTable):
            _require_same_edges(given._network, network)
            self._blocks, self.notes = given._blocks(), list(given.notes)
        elif hasattr(given, "columns"):
            self._blocks = _from_frame(network, given)
        elif hasattr(given, "to_numpy") or isinstance(given, np.ndarray):
            self._blocks = iter([given.to_numpy() if hasattr(given, "to_numpy") else given])
        else:
            # A generator may fill one array again and again.
            rows = (row.copy() if isinstance(row, np.ndarray | list) else row for row in given)
            rows = (in_order(row, network.n_edges, network.edge) for row in rows)
            head = list(islice(rows, 1))
            if head and getattr(head[0], "ndim", 1) == 2:
                self._blocks, self.count = _blocks_of(network, chain(head, rows)), None
            else:
                head += islice(rows, _SAMPLE - 1)
                self._rows = chain(head, rows)
        if self._blocks is not None:
            first = list(islice(self._blocks, 1))
            head, self._blocks = first[0] if first else [], chain(first, self._blocks)
        sample = Batch(0, head[:_SAMPLE]).checked(network) if len(head) else np.empty((0, 0))
        self.changed = float(np.mean(sample[1:] != sample[:-1])) / 2 if sample[1:].size else 1.0

    def row(self, batch: Batch, number: int) -> Array:
        """One scenario of a batch, for the referee."""
        return Batch(0, batch.rows[number : number + 1]).checked(self._network)[0].copy()

    def batches(self, size: int) -> Iterator[Batch]:
        pieces: Iterator[Any]
        if self._blocks is None:
            pieces = iter(lambda: list(islice(self._rows, size)), [])
        else:
            pieces = (b[at : at + size] for b in self._blocks for at in range(0, len(b), size))
        first = 0
        for piece in pieces:
            yield Batch(first, piece)
            first += len(piece)


def _require_same_edges(read_for: Network, network: Network) -> None:
    """The vertices may have other numbers or other names, but not both."""
    ends = [np.column_stack([own.tails, own.heads]) for own in (read_for, network)]
    if np.array_equal(ends[0], ends[1]):
        return
    before, now = (
        [{own.describe_vertex(v) for v in pair} for pair in pairs.tolist()]
        for own, pairs in zip((read_for, network), ends, strict=True)
    )
    if before != now:
        raise InputError(
            "these scenarios were read for a network with other edges; read them again for this one"
        )


def _blocks_of(network: Network, chunks: Iterable[Any]) -> Iterator[Array]:
    for chunk in chunks:
        yield from _from_frame(network, chunk) if hasattr(chunk, "columns") else [chunk]


def _from_frame(network: Network, frame: Any) -> Iterator[Array]:
    """Columns that name edges go to those, and the other edges keep their capacities."""
    labels, m = list(frame.columns), network.n_edges
    edges = _edges_named(network, labels)
    types = set(getattr(frame, "dtypes", ()))
    plain = len(types) == 1 and isinstance(types.pop(), np.dtype)
    if edges is None and (plain or len(labels) != m):
        yield frame.to_numpy()
        return
    edges = list(range(m)) if edges is None else edges

    def describe(row: int, column: int) -> str:
        return f"in scenario {row}, the capacity of edge {network.describe_edge(edges[column])}"

    if plain:
        table = as_amounts(frame.to_numpy(), lambda i: describe(*divmod(i, len(edges))))
    else:  # one type for all columns would cost some of them digits
        columns = [
            frame.iloc[:, j] if hasattr(frame, "iloc") else frame[labels[j]]
            for j in range(len(labels))
        ]
        table = concatenate(
            [
                as_amounts(_entries(column), lambda row, j=j: describe(row, j))[:, None]  # type: ignore[misc]
                for j, column in enumerate(columns)
            ]
        )
    yield from _filled_in(network.capacities, edges, table, np.ones(table.shape, bool))


def _filled_in(usual: Array, edges: list[int], cells: Array, given: Array) -> Iterator[Array]:
    """Blocks of whole rows, from cells with a column for each of these edges."""
    m = len(usual)
    step = max(2**20 // max(m, 1), 32)
    for at in range(0, len(cells), step):
        block, is_given = cells[at : at + step], given[at : at + step]
        if len(edges) == m and is_given.all():  # the usual capacities may be of another type
            yield block[:, np.argsort(edges)]
            continue
        choice = np.tile(np.arange(m), (len(block), 1))
        choice[:, edges] = np.where(is_given, m + np.arange(block.size).reshape(block.shape), edges)
        yield concatenate([usual, block.ravel()])[choice]


def _entries(column: Any) -> Any:
    """A column that may have gaps gives floats as an array, but not as a list."""
    return column.to_numpy() if isinstance(column.dtype, np.dtype) else column.to_list()


def _edges_named(network: Network, labels: list[Any]) -> list[int] | None:
    """By column, if the labels name edges as the titles of a scenario file do."""
    m, finder, titles = network.n_edges, edge_finder(network), [*map(str, labels)]
    if all(isinstance(label, Integral) for label in labels):
        return [*map(int, labels)] if sorted(labels) == list(range(m)) != labels else None
    found = [finder.named(title) if title.isdigit() else finder.column(title) for title in titles]
    if not any(found) or (len(found) == m and all(e in own for e, own in enumerate(found))):
        return None
    try:
        return finder.one_each(titles, found)
    except InputError as error:
        plainly = any(_PLAINLY.search(t) for t, own in zip(titles, found, strict=True) if own)
        if len(titles) == m and not plainly and finder.names_fit_order(titles):
            return None
        raise InputError(
            f"a column names no edge of its own, while others do ({error}); name each by its "
            f"position, e0 to e{m - 1}, or pass frame.to_numpy() to go by their order"
        ) from None
