"""A maximum flow, with its evidence, in the user's own edges and numbers."""

import sys
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.network import Network, details_of, frozen
from flowtype._model.numbers.amounts import Number
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.progress import Progress, ProgressCounter
from flowtype._questions.flow import service
from flowtype._questions.flow.check import certify
from flowtype._questions.flow.cut import Cut, by_vertex, cut_members
from flowtype._questions.flow.headroom import headroom
from flowtype._questions.flow.lattice import MinCutLattice
from flowtype._questions.flow.routes import Route, route_members, routes, spare_capacity
from flowtype._questions.referee import Referee, agreement
from flowtype._questions.tables import (
    Members,
    Reportable,
    Table,
    common_members,
    data_frame,
    edge_table,
    ranked,
    vertex_table,
)
from flowtype._solve.answer import Answer
from flowtype._solve.query import Query
from reassemble.internal import Array

if TYPE_CHECKING:
    import pandas as pd


class Result(Reportable):
    """What `max_flow` returns. The flow and the cut are worked out on first use.

    With typings, they cost about two more solves together. Arrays are read-only.

    Attributes:
        value: an int if every capacity is whole, else the float nearest to `exact_value`.
        rounded: whether capacities had too many digits, and were solved to a relative 1e-12.
        method: `ks`, `dissection`, `table`, `dual`, `reroute` or `ortools`.
        width: the largest boundary of a typing: corners of a matrix, vertices of a table.
        region: how many vertices were solved, if a part of the network was enough; else None. The
            method and the measures of its typings are then the region's.
        network, capacities: what was solved.
    """

    def __init__(self, _query: Query, _answer: Answer) -> None:
        self._query, self._answer = _query, _answer
        scale = _answer.scale
        self.network: Network = _query.network
        self.capacities: Array = frozen(_answer.amounts[: self.network.n_edges])
        self.value: Number = scale.number(_answer.value)
        self.rounded: bool = scale.rounded
        self.method: str = _answer.engine.method
        self.width: int = _answer.engine.price.width
        self.region: int | None = _answer.region or None

    @cached_property
    def exact_value(self) -> Fraction:
        """The value with all its digits."""
        return self._answer.exact_value

    @property
    def sources(self) -> tuple[Hashable, ...]:
        """The names of the sources, or of the vertices with a supply."""
        return self._query.names[0]

    @property
    def sinks(self) -> tuple[Hashable, ...]:
        """The names of the sinks, or of the vertices with a demand."""
        return self._query.names[1]

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about how it was solved."""
        notes = self._query.notes(self._answer)
        if self.rounded:
            notes += (
                "the capacities have too many digits, and were rounded: the answer is "
                "within a relative 1e-12",
            )
        if self._varies:
            notes += (
                "who goes short depends on the flow that is chosen: another maximum flow "
                "serves the same total to other vertices",
            )
        if remarks := details_of(self.network).remarks:
            notes += remarks(self)
        return notes

    @property
    def planar(self) -> bool:
        return self._query.planner.planar

    @property
    def k(self) -> int | None:
        """The edge outerplanarity of the expanded network; None if no reassembling was used."""
        shape = self._answer.engine.shape
        return None if shape is None else shape.k

    @property
    def alpha(self) -> int | None:
        """The most edges that leave a cluster; None if no reassembling was used."""
        shape = self._answer.engine.shape
        return None if shape is None else shape.alpha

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
    def spare(self) -> Array:
        """By edge: the capacity that `flow` leaves, in the direction in which the edge is used."""
        return frozen(spare_capacity(self._answer))

    def paths(self) -> Iterator[Route]:
        """The flow as routes, which add up to it exactly. Each costs its length, when it is read.

        No more routes have edges than there are edges with flow. If every capacity is 1, no two
        routes share an edge.

        >>> from flowtype import max_flow
        >>> result = max_flow(Network.from_arrays([0, 0, 1], [1, 2, 2], [4, 2, 3]), 0, 2)
        >>> [(path.amount, path.vertices) for path in result.paths()]
        [(3, (0, 1, 2)), (2, (0, 2))]
        """
        return routes(self._answer)

    @cached_property
    def cut(self) -> Array:
        """The positions of the edges out of `source_side`: the minimum cut nearest the source."""
        return self._cut.edges

    @cached_property
    def cut_vertices(self) -> tuple[Hashable, ...]:
        """The names of the vertices whose own capacities are part of the cut."""
        return self._cut.vertices

    @cached_property
    def cut_returning(self) -> Array:
        """The positions of the edges whose lower bounds force flow back over the cut.

        The value is the capacities of `cut` and `cut_vertices`, less these bounds. With supplies
        and demands, it also has the `cut_supplies`, and the demands that are met on `source_side`.
        """
        return self._cut.returning

    @cached_property
    def cut_supplies(self) -> tuple[Hashable, ...]:
        """The names of the vertices beyond the cut whose supplies are used up."""
        return self._cut.supplies

    @cached_property
    def source_side(self) -> frozenset[Hashable]:
        """The names of the vertices that more flow could reach. It never holds a named sink."""
        return self._cut.source_side

    def min_cuts(self) -> Iterator[Cut]:
        """Every minimum cut, starting with `cut`. There can be exponentially many.

        Two cuts differ in their edges, vertices, supplies or demands, never in their sides alone.
        Each takes linear time, or at worst quadratic with lower bounds or edges of capacity 0.
        If the result is `rounded`, cuts tie when their rounded capacities do.

        >>> from flowtype import max_flow
        >>> result = max_flow(Network.from_arrays([0, 0, 1], [1, 1, 2], [0.1, 0.2, 0.3]), 0, 2)
        >>> [cut.edges.tolist() for cut in result.min_cuts()]
        [[0, 1], [2]]
        """
        return (Cut(self._answer.auxiliary, side) for side in self._lattice.sides())

    @property
    def cut_is_unique(self) -> bool:
        """Whether there is no other minimum cut."""
        return np.array_equal(self._lattice.in_some_cut, self._lattice.in_every_cut)

    @property
    def in_some_cut(self) -> Array:
        """By edge: whether a minimum cut has it, so that any loss of its capacity loses flow."""
        return frozen(self._lattice.in_some_cut[: self.network.n_edges])

    @property
    def in_every_cut(self) -> Array:
        """By edge: whether all minimum cuts have it, so that upgrading it alone gains flow."""
        return frozen(self._lattice.in_every_cut[: self.network.n_edges])

    @cached_property
    def demand(self) -> Number | None:
        """The total of the network's demands; None if the terminals were named."""
        return self._query.total_demand

    @cached_property
    def supplied(self) -> Array:
        """By vertex: how much flow it gives, from its supply or as a source."""
        return frozen(self._answer.scale.array(service.amounts_served(self._answer)[0]))

    @cached_property
    def served(self) -> Array:
        """By vertex: how much flow it takes, for its demand or as a sink."""
        return frozen(self._answer.scale.array(service.amounts_served(self._answer)[1]))

    @cached_property
    def unserved(self) -> Array:
        """By vertex: its demand less `served`, free of round-off."""
        return frozen(service.shortfall(self._answer, self._demands("unserved")))

    @cached_property
    def at_risk(self) -> Array:
        """By vertex: whether some maximum flow leaves it short. It is the same for every method."""
        self._demands("at_risk")
        return frozen(service.at_risk(self._answer))

    @cached_property
    def cut_off(self) -> Array:
        """By vertex: whether it has a demand, and can be served nothing at all."""
        self._demands("cut_off")
        return frozen(service.cut_off(self._answer))

    @property
    def headroom(self) -> float:
        """The largest factor on all demands that can still be served in full. It may be inf.

        It is below 1 if some demand goes unserved, and NaN if lower bounds allow no such factor.
        On first use it takes a few more solves.
        """
        return self._headroom[0]

    @property
    def headroom_cut(self) -> Cut | None:
        """The cut that sets `headroom`; None if nothing does."""
        return self._headroom[1]

    def to_pandas(self, by: str = "edges") -> "pd.DataFrame":
        """A table with a row for each of the `edges` or `vertices`, in order. It needs pandas.

        The network's unit is in its `attrs`. Linear time.

        >>> import flowtype
        >>> network = flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3])
        >>> flowtype.max_flow(network, 0, 2).to_pandas()
           edge  tail  head  capacity  flow  cut
        0     0     0     1         4     3    0
        1     1     1     2         3     3    1
        """
        return data_frame(self._table("frame", by), self.network)

    def check(self, progress: Progress | None = None) -> str:
        """Verify the flow and the cut, and compare the value with OR-Tools'.

        Returns a sentence on what was verified, or raises `CheckError`.
        """
        referee = Referee.of(self._query)
        proof = certify(self, referee)
        referee.confirm(self.value if self.rounded else self.exact_value, self.capacities)
        ProgressCounter(progress, 1).tick(1)
        return f"{proof}; {agreement(self.method)}"

    def __repr__(self) -> str:
        value = self.value if self.rounded else format_exact(self.exact_value)
        return f"<Result: {value} by {self.method}{', rounded' if self.rounded else ''}>"

    def _members(self, paths: bool = False, max_cuts: int = 0) -> Members:
        members = value_members(self) | cut_members(self.network, self._cut)
        members |= {} if self.demand is None else self._service_members()
        members["cut_is_unique"] = self.cut_is_unique
        if max_cuts := min(max_cuts, sys.maxsize):
            members["min_cuts"] = map(self._listed_cut, islice(self.min_cuts(), max_cuts))
            members["min_cuts_complete"] = not any(islice(self.min_cuts(), max_cuts, None))
            for key in ("in_some_cut", "in_every_cut"):
                members[key] = np.flatnonzero(getattr(self, key))
        if paths:
            members["paths"] = route_members(self.paths(), self.rounded)
        return members

    def _listed_cut(self, cut: Cut) -> Members:
        ends = {} if self.demand is None else {"supplies": cut.supplies, "demands": cut.demands}
        return cut_members(self.network, cut) | ends

    def _service_members(self) -> Members:
        network, supplies = self.network, self.network.supplies
        assert supplies is not None
        short = [network.names[v] for v in ranked(self.unserved).tolist()]
        members: Members = {
            "unserved": by_vertex(network, short, "amount", self.unserved),
            "cut_supplies": by_vertex(network, self.cut_supplies, "supply", supplies),
        }
        for key in ("at_risk", "cut_off"):
            members[key] = [network.names[v] for v in np.flatnonzero(getattr(self, key)).tolist()]
        if short:
            return members
        limit = None
        if (cut := self.headroom_cut) is not None:
            limit = cut_members(network, cut)
            limit["cut_supplies"] = by_vertex(network, cut.supplies, "supply", supplies)
        return members | {"headroom": self.headroom, "headroom_limit": limit}

    def _table(self, format: str, by: object = "edges") -> Table:
        network = self.network
        if not isinstance(by, str) or by not in ("edges", "vertices"):
            raise InputError(f'by must be "edges" or "vertices", not {by!r:.60}')
        if by == "edges":
            in_cut = np.bincount(self.cut, minlength=network.n_edges)
            return edge_table(network, flow=self.flow, cut=in_cut)
        figures: Members = {"supplied": self.supplied, "served": self.served}
        if self.demand is not None:
            figures |= {"supply": network.supplies, "demand": network.demands}
            figures["unserved"] = self.unserved
        return vertex_table(network, **figures)

    @cached_property
    def _varies(self) -> bool:
        return self._query.supplied and service.shortfall_varies(self._answer)

    @cached_property
    def _cut(self) -> Cut:
        return Cut(self._answer.auxiliary, self._answer.source_side)

    @cached_property
    def _lattice(self) -> MinCutLattice:
        return MinCutLattice(self._answer)

    @cached_property
    def _headroom(self) -> tuple[float, Cut | None]:
        self._demands("headroom")
        return headroom(self._query, self._answer.amounts)

    def _demands(self, purpose: str) -> Array:
        if self.network.demands is None or not self._query.supplied:
            raise InputError(
                f"{purpose} is for a flow from supplies to demands: give the network those, "
                "and name no source or sink"
            )
        return self.network.demands


def going_short(result: Result) -> tuple[Array, bool]:
    """The vertices at risk, and whether all maximum flows leave each of them equally short.

    They are ordered as every method would order them: by shortfall if so, and else by demand.
    """
    amounts = result.network.demands if result._varies else result.unserved
    assert amounts is not None
    return ranked(np.where(result.at_risk, amounts, 0)), not result._varies


def value_members(result: Result) -> Members:
    """A flow's value and how it was found, as JSON has them."""
    keys = ["rounded", "sources", "sinks", "method", "planar", "k", "alpha", "width", "notes"]
    keys += [] if result.demand is None else ["demand"]
    value = result.value if result.rounded else result.exact_value
    return {"value": value, "directed": result.network.directed} | common_members(result, *keys)
