"""A cut, in the user's own edges and names."""

from collections.abc import Hashable, Iterable
from functools import cached_property

import numpy as np

from flowtype._model.network import Network, frozen
from flowtype._questions.tables import Members, edge_table
from flowtype._solve.auxiliary import AuxiliaryNetwork
from reassemble.internal import Array


class Cut:
    """The vertices parted into a source's side and a sink's side, and all that limits flow between.

    Its capacity is that of its `edges` and `vertices`, with its `supplies` and its `demands`, less
    the lower bounds of the edges `returning`.
    """

    def __init__(self, _auxiliary: AuxiliaryNetwork, _side: Array) -> None:
        self._auxiliary, self._network, self._side = _auxiliary, _auxiliary.network, _side
        # By vertex: whether flow that enters it is on the source's side, and flow that leaves it.
        self._entered = _side[: self._network.n_vertices]
        self._passed = _side[_auxiliary.exit] if len(_auxiliary.limited) else self._entered

    @cached_property
    def edges(self) -> Array:
        """The positions of the edges that leave the source's side."""
        return frozen(self._auxiliary.crossing(self._entered, self._passed))

    @cached_property
    def vertices(self) -> tuple[Hashable, ...]:
        """The names of the vertices whose own capacities are part of the cut."""
        return self._names(self._entered & ~self._passed)

    @cached_property
    def returning(self) -> Array:
        """The positions of the edges whose lower bounds force flow back over the cut."""
        network = self._network
        if network.lower is None:
            return frozen(np.empty(0, np.int64))
        returning = (
            self._entered[network.heads] & ~self._passed[network.tails] & (network.lower > 0)
        )
        return frozen(np.flatnonzero(returning & (network.tails != network.heads)))

    @cached_property
    def supplies(self) -> tuple[Hashable, ...]:
        """The names of the vertices on the sink's side with a supply, which is used up."""
        supplies = self._network.supplies if self._auxiliary.supplied else None
        return () if supplies is None else self._names((supplies > 0) & ~self._entered)

    @cached_property
    def demands(self) -> tuple[Hashable, ...]:
        """The names of the vertices on the source's side that have a demand, which is then met."""
        demands = self._network.demands if self._auxiliary.supplied else None
        return () if demands is None else self._names((demands > 0) & self._passed)

    @cached_property
    def source_side(self) -> frozenset[Hashable]:
        """The names of the vertices on the source's side. It never holds a named sink."""
        inside = self._entered.copy()
        if not self._auxiliary.supplied:
            inside[np.isin(self._auxiliary.exit, self._auxiliary.ends.sinks, kind="table")] = False
        return frozenset(self._names(inside))

    def __repr__(self) -> str:
        return f"<Cut: {len(self.edges)} edges, {len(self.vertices)} vertices>"

    def _names(self, marked: Array) -> tuple[Hashable, ...]:
        return tuple(map(self._network.names.__getitem__, np.flatnonzero(marked).tolist()))


def cut_members(network: Network, cut: Cut) -> Members:
    """The terms of a cut, as JSON has them."""
    members = {"cut": list(edge_table(network, cut.edges).objects())}
    if network.node_capacities is not None:
        limits = network.node_capacities
        members["cut_vertices"] = by_vertex(network, cut.vertices, "capacity", limits)
    if network.lower is not None:
        returning = edge_table(network, cut.returning, lower=network.lower[cut.returning])
        members["cut_returning"] = list(returning.objects())
    return members


def by_vertex(
    network: Network, names: Iterable[Hashable], key: str, amounts: Array
) -> list[Members]:
    return [{"vertex": name, key: amounts[network.vertex(name)]} for name in names]
