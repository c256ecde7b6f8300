"""What an upgrade must achieve, as flows between terminals that failures must not stop."""

from collections.abc import Hashable, Iterable
from itertools import combinations, permutations

import numpy as np

from flowtype._model.arrays import require_count
from flowtype._model.elements import MOST_FAILURES, Elements, Groups, kind_of
from flowtype._model.errors import InputError
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import (
    TOLERANCE,
    Amount,
    exact,
    is_unbounded,
    narrowest,
    one_amount,
)
from flowtype._model.numbers.formatting import brief
from flowtype._model.terminals import Terminal, named_vertices
from flowtype._model.wording import setting
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query
from reassemble.internal import Array


class Requirement:
    """Each of the `queries` must deliver the `demand`, after any `survive` of the `elements` fail.

    Without a demand, the one query must serve all of the network's own.
    """

    def __init__(
        self,
        planner: Planner,
        terminals: tuple[Terminal, Terminal],
        demand: Amount | None,
        among: Terminal,
        survive: int,
        fail: Groups,
        protect: Iterable[Hashable],
    ) -> None:
        network = planner.network
        require_count(survive, "survive", most=MOST_FAILURES)
        self.survive, self.kind = int(survive), kind_of(network, fail)
        self.fail = fail if isinstance(fail, str) else "groups"
        self.elements = Elements.of(network, fail, protect)
        self.demand = None if demand is None else one_amount(demand, "the demand")
        self.among: tuple[Hashable, ...] | None = None
        if among is None:
            self.queries = [Query(planner, *terminals)]
        elif any(end is not None for end in terminals):
            raise InputError(f"give either terminals or {setting('among')}, but not both")
        else:
            vertices = [int(v) for v in named_vertices(network, among, "name")]
            if len(vertices) < 2:
                raise InputError(f"{setting('among')} needs two vertices or more")
            names = network.names
            self.among = tuple(names[v] for v in vertices)
            pairs = _enough_pairs(network, vertices, self.survive * (self.kind == "vertices"))
            self.queries = [Query(planner, [names[u]], [names[v]]) for u, v in pairs]
        if self.demand is None and not self.queries[0].supplied:
            raise InputError(f"say how much must flow, with {setting('demand', 'X')}")
        asked = network.demands if self.demand is None else narrowest([self.demand])
        if asked is None or is_unbounded(asked).any():
            raise InputError(f"no upgrade meets an infinite demand; give {setting('demand', 'X')}")
        total = self.queries[0].total_demand  # which the user's sum of floats may just pass
        if self.demand and total is not None and exact(self.demand) * (1 - TOLERANCE) > total:
            raise InputError(
                f"a flow of {brief(self.demand)} is more than all the demands take, "
                f"{brief(total)}; raise those with {setting('demand_scale')}, or name a source "
                "and a sink"
            )

    def exposed(self, query: Query) -> Array:
        """By element: whether this query must survive its failure. A named terminal stays."""
        parts = self.elements.parts
        if self.kind != "vertices" or query.supplied:
            return np.ones(len(parts), bool)
        return ~np.isin(parts.members - query.network.n_edges, [*query.sources, *query.sinks])


def _enough_pairs(network: Network, vertices: list[int], failing: int) -> list[tuple[int, int]]:
    """Pairs whose flows vouch for all the others', while that many vertices fail.

    A cut between u and v parts u from a hub or the hub from v, so one hub that is left will do.
    That is not so if the hub may be a zone, or the cut may be the hub's own capacity.
    """
    pairs = permutations if network.directed else combinations
    if network.through is not None or network.node_capacities is not None:
        return list(pairs(vertices, 2))
    hubs = vertices[: failing + 1]
    ordered = [(hub, v) for i, hub in enumerate(hubs) for v in vertices[i + 1 :]]
    return ordered + [(v, hub) for hub, v in ordered if network.directed]
