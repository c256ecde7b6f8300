"""A maximum flow, with its evidence, in the user's own edges and numbers."""

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property

import numpy as np

from flowtype._model.network import Network, frozen
from flowtype._model.numbers import Number
from flowtype._model.spelling import spell
from flowtype._solve.query import Answer
from reassemble.internal import Array


class Result:
    """What `max_flow` returns. The flow and the cut are worked out on first use.

    Together they cost about two more solves. Arrays are read-only.

    Attributes:
        value: an int if every capacity is whole, else the float nearest to `exact_value`.
        rounded: whether capacities had too many digits, and were solved to a relative 1e-12.
        method: `ks`, `dissection`, `table` or `ortools`.
        width: the largest boundary of a typing: corners of a matrix, vertices of a table.
        network, capacities: what was solved.
        sources, sinks: the terminals' names.
        notes: what the user should know about how it was solved.
    """

    def __init__(self, _answer: Answer) -> None:
        query = _answer.query
        self._answer, self._shape = _answer, query.planner.shape(query.engine)
        self.network: Network = query.network
        self.capacities: Array = frozen(_answer.amounts[: self.network.n_edges])
        self.value: Number = _answer.scale.number(_answer.value)
        self.rounded: bool = _answer.scale.rounded
        self.method: str = query.engine.method
        self.width: int = query.engine.price.width
        self.sources, self.sinks = self._names(query.sources), self._names(query.sinks)
        self.notes: tuple[str, ...] = query.planner.notes(query.engine)
        if self.rounded:
            self.notes += (
                "the capacities have too many digits, and were rounded: the answer is "
                "within a relative 1e-12",
            )

    @property
    def exact_value(self) -> Fraction:
        """The value with all its digits."""
        return self._answer.value * self._answer.scale.unit

    @property
    def planar(self) -> bool:
        return self._answer.query.planner.planar

    @property
    def k(self) -> int | None:
        """The edge outerplanarity of the expanded network; None if no reassembling was used."""
        return None if self._shape is None else self._shape.k

    @property
    def alpha(self) -> int | None:
        """The most edges that leave a cluster; None if no reassembling was used."""
        return None if self._shape is None else self._shape.alpha

    @cached_property
    def flow(self) -> Array:
        """By edge; negative where a two-way edge is used from head to tail.

        No flow goes round a cycle, unless lower bounds force it to.
        """
        network = self.network
        flow = self._answer.scale.array(self._answer.flow[: network.n_edges])
        if self.rounded and network.lower is not None and flow.dtype == np.float64:
            least = np.where(network.two_way, -self.capacities, network.lower)
            flow = np.clip(flow, least.astype(float), self.capacities.astype(float))
        return frozen(flow)

    @cached_property
    def cut(self) -> Array:
        """The positions of the edges out of `source_side`: the minimum cut nearest the source."""
        network, (entered, passed) = self.network, self._sides
        leaving = passed[network.tails] & ~entered[network.heads]
        leaving |= network.two_way & passed[network.heads] & ~entered[network.tails]
        return frozen(np.flatnonzero(leaving))

    @cached_property
    def cut_vertices(self) -> tuple[Hashable, ...]:
        """The names of the vertices whose own capacities are part of the cut."""
        entered, passed = self._sides
        return self._names(np.flatnonzero(entered & ~passed).tolist())

    @cached_property
    def cut_returning(self) -> Array:
        """The positions of the edges whose lower bounds force flow back over the cut.

        The value is the capacities of `cut` and `cut_vertices`, less these bounds.
        """
        network, (entered, passed) = self.network, self._sides
        bounded = False if network.lower is None else network.lower > 0
        returning = entered[network.heads] & ~passed[network.tails] & bounded
        return frozen(np.flatnonzero(returning & (network.tails != network.heads)))

    @cached_property
    def source_side(self) -> frozenset[Hashable]:
        """The names of the vertices that more flow could reach. It never holds a sink."""
        return frozenset(self._names(np.flatnonzero(self._sides[0]).tolist())) - set(self.sinks)

    def check(self) -> str:
        """Verify the flow and the cut, and compare the value with OR-Tools'.

        Returns a sentence on what was verified, or raises `CheckError`.
        """
        from flowtype._questions.flow.check import verify

        return verify(self, self._answer.scale)

    def __repr__(self) -> str:
        value = self.value if self.rounded else spell(self.exact_value)
        return f"<Result: {value} by {self.method}{', rounded' if self.rounded else ''}>"

    @cached_property
    def _sides(self) -> tuple[Array, Array]:
        """By vertex: whether more flow could enter it, and whether more could pass through it."""
        side = self._answer.source_side
        return side[: self.network.n_vertices], side[self._answer.query.skeleton.exit]

    def _names(self, vertices: list[int]) -> tuple[Hashable, ...]:
        return tuple(map(self.network.names.__getitem__, vertices))
