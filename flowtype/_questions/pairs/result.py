"""The maximum flows between all pairs, by the user's own names."""

import math
from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from flowtype._model.arrays import require_count
from flowtype._model.errors import InputError
from flowtype._model.network import Network, frozen
from flowtype._model.numbers.amounts import Number, plain_sum
from flowtype._model.progress import Progress, ProgressCounter, quietly
from flowtype._model.terminals import Terminal, named_vertices
from flowtype._model.wording import counted, setting
from flowtype._questions.flow.cut import Cut, cut_members
from flowtype._questions.pairs.ordered import OrderedValues
from flowtype._questions.pairs.solves import PairValues, require_matrix_fits
from flowtype._questions.pairs.tree import TreeValues
from flowtype._questions.referee import Referee, agreement, require_same
from flowtype._questions.tables import Members, Reportable, Table, common_members, data_frame
from flowtype._solve.planner import Planner
from reassemble.internal import Array

if TYPE_CHECKING:
    import pandas as pd


_MOST_CHECKED = 2000  # pairs, if there is no tree


class Pairs(Reportable):
    """What `Plan.all_pairs` returns. `pairs[u, v]` is the maximum flow from u to v.

    It is inf if the flow is unbounded, and NaN if no flow from u to v meets the lower bounds.

    Attributes:
        vertices: the names of the chosen vertices, in the order of `matrix`.
        method: `reroute`, or the plan's method if that was named.
        network: what was solved.
    """

    __iter__ = None  # else Python would count through `__getitem__`

    def __init__(self, _planner: Planner, _among: Terminal, _progress: Progress | None) -> None:
        network = _planner.network
        chosen = _chosen(network, _among)
        self.network: Network = network
        self.vertices: tuple[Hashable, ...] = tuple(map(network.names.__getitem__, chosen))
        self.method: str = "reroute" if _planner.reroutes else _planner.engine.method
        self._place = {v: i for i, v in enumerate(chosen)}
        kind = TreeValues if _has_tree(network) else OrderedValues
        self._values: PairValues = kind(_planner, np.array(chosen, np.int32), _progress or quietly)

    def __getitem__(self, pair: tuple[Hashable, Hashable]) -> Number:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"expected two vertices, as in pairs[u, v], not {pair!r}")
        return self._values.value(*self._places(*pair))

    @property
    def rounded(self) -> bool:
        """Whether capacities had too many digits, and were solved to a relative 1e-12."""
        return self._values.rounded

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about these values."""
        notes = {
            "the capacities have too many digits, and were rounded: each value is within a "
            "relative 1e-12": self.rounded,
            "a pair between which no flow meets the lower bounds has no value, and is not "
            "ranked": self.network.lower is not None and self.tree is None,
        }
        return tuple(text for text, applies in notes.items() if applies)

    @cached_property
    def matrix(self) -> Array:
        """A row for each source and a column for each sink, with 0 on the diagonal. Read-only.

        It takes quadratic time and memory, and raises `LimitError` past 5,000 vertices.
        """
        require_matrix_fits(len(self.vertices))
        return frozen(self._values.matrix())

    @cached_property
    def tree(self) -> tuple[tuple[Hashable, Hashable, Number], ...] | None:
        """The links `(u, v, value)` of the Gomory-Hu tree, weakest first; None if there is none.

        Taking a link away parts the chosen vertices as a minimum cut between its ends does.
        """
        if not isinstance(self._values, TreeValues):
            return None
        names = self.vertices
        return tuple((names[i], names[j], value) for i, j, value in self._values.links())

    @cached_property
    def weakest(self) -> tuple[Hashable, Hashable]:
        """A pair with the least flow. Among all vertices, its cut is the global minimum cut."""
        return next(iter(self.ranking(1)), (self.vertices[0], self.vertices[1]))

    def ranking(self, count: int = 5) -> list[tuple[Hashable, Hashable]]:
        """Up to that many pairs, each the weakest that the cuts of the earlier ones do not part.

        So one weak vertex does not fill the list. Pairs that have no cut are left out. Without a
        tree, each pair costs a solve and a pass over the vertices.

        >>> from flowtype import Plan
        >>> line = Network.from_arrays([0, 1, 2], [1, 2, 3], [5, 1, 3], directed=False)
        >>> Plan(line).all_pairs().ranking(2)
        [(1, 2), (2, 3)]
        """
        require_count(count, "count")
        ranked = islice(self._values.ranking(), min(count, len(self.vertices) ** 2))
        return [(self.vertices[i], self.vertices[j]) for i, j in ranked]

    def cut(self, u: Hashable, v: Hashable) -> Cut:
        """A minimum cut with u on the source's side: in linear time from a tree, else by a solve.

        Raises `UnboundedError` or `InfeasibleError` if there is none.

        >>> from flowtype import Plan
        >>> line = Network.from_arrays([0, 1, 2], [1, 2, 3], [5, 1, 3], directed=False)
        >>> cut = Plan(line).all_pairs().cut(3, 0)
        >>> cut.edges.tolist(), sorted(cut.source_side)
        ([1], [2, 3])
        """
        return self._values.cut(*self._places(u, v))

    def check(self, progress: Progress | None = None) -> str:
        """Compare with OR-Tools: each link of the tree and its cut, or else up to 2,000 pairs.

        Returns a sentence on what was verified, or raises `CheckError`.
        """
        network, names = self.network, self.vertices
        if self.tree is not None:
            sample = [(u, v) for u, v, _ in self.tree]
            proof = "the cut of each link of the tree has the link's value, which proves every pair"
        else:
            total, rng = len(names) * (len(names) - 1), np.random.default_rng(0)
            drawn = rng.choice(total, min(total, _MOST_CHECKED), replace=False).tolist()
            places = (divmod(number, len(names) - 1) for number in drawn)
            sample = [self.weakest, *((names[i], names[j + (j >= i)]) for i, j in places)]
            proof = f"{len(drawn):,} of {counted(total, 'pair')} were solved again, one by one"
        for u, v in ProgressCounter(progress).each(sample):
            value, subject = self[u, v], f"from {u} to {v}"
            if self.tree is not None and value != math.inf:
                capacity = plain_sum(network.capacities[self.cut(u, v).edges].tolist())
                require_same(value, capacity, Fraction(), subject, "the cut's capacity is")
            referee = Referee(network, [network.vertex(u)], [network.vertex(v)])
            referee.confirm(value, network.capacities, subject)
        return f"{proof}; {agreement(self.method)}"

    def to_pandas(self) -> "pd.DataFrame":
        """The `matrix`, with the vertices' names on its rows and columns. It needs pandas."""
        frame = data_frame(Table("rows", list(self.vertices), self.matrix), self.network)
        return frame.set_axis(frame.columns, axis=0)

    def __repr__(self) -> str:
        return f"<Pairs: {len(self.vertices):,} vertices by {self.method}>"

    def _members(self, top: int = 5) -> Members:
        weakest = [
            _pair(u, v, self[u, v]) | cut_members(self.network, self.cut(u, v))
            for u, v in self.ranking(top)
        ]
        links = None if self.tree is None else (_pair(*link) for link in self.tree)
        members = common_members(self, "vertices", "rounded", "method", "notes")
        return members | {"weakest": weakest, "directed": self.network.directed, "tree": links}

    def _table(self, format: str) -> Table:
        def row(i: int, values: Array) -> list[Any]:
            cells = values.tolist()
            cells[i] = math.nan  # an empty cell
            return [self.vertices[i], *([cells] if format == "json" else cells)]

        header = ["values"] if format == "json" else list(map(str, self.vertices))
        return Table("rows", ["source", *header], map(row, range(len(self.vertices)), self.matrix))

    def _places(self, u: Hashable, v: Hashable) -> tuple[int, int]:
        network = self.network
        source, sink = network.vertex(u), network.vertex(v)
        for vertex in (source, sink):
            if vertex not in self._place:
                raise InputError(
                    f"{network.describe_vertex(vertex)} is not one of the chosen vertices; "
                    f"add it to {setting('among')}"
                )
        if source == sink:
            raise InputError(
                f"{network.describe_vertex(source)} is both the source and the sink; "
                "choose different vertices"
            )
        return self._place[source], self._place[sink]


def _pair(source: Hashable, sink: Hashable, value: Number) -> Members:
    return {"source": source, "sink": sink, "value": value}


def _chosen(network: Network, among: Terminal) -> list[int]:
    if among is None:
        chosen, subject = list(range(network.n_vertices)), "the network has"
    else:
        chosen = [*map(int, named_vertices(network, among, "chosen name"))]
        subject = f"{setting('among')} names"
    if len(chosen) < 2:
        count = counted(len(chosen), "vertex", "vertices")
        raise InputError(f"a pair needs two different vertices, but {subject} {count}")
    return chosen


def _has_tree(network: Network) -> bool:
    undirected = (network.two_way | (network.tails == network.heads)).all()
    return bool(undirected) and network.node_capacities is None and network.through is None
