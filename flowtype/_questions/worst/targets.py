"""What may fail: edges, vertices or groups of edges. Each is a *target*, and costs one failure."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtype._model.errors import InputError, LimitError
from flowtype._model.failure import Failure, Groups, edge_groups, require_fail
from flowtype._model.network import without_details
from flowtype._model.numbers.amounts import concatenate, is_unbounded
from flowtype._model.ragged import RaggedArray
from flowtype._model.wording import setting
from flowtype._questions.worst.protected import (
    protected_edges,
    protected_groups,
    protected_vertices,
)
from flowtype._solve.changes.outages import limits_by_vertex
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query
from reassemble.internal import Array


@dataclass(frozen=True, eq=False)
class Targets:
    """All that may fail in one question.

    Attributes:
        kind: `edges`, `vertices` or `groups`.
        names: by target: an edge's position, a vertex's name or a group's name.
        limits: by target, the limits that drop to nothing with it.
        query, amounts: the problem whose limits those are, and its amounts by limit.
    """

    kind: str
    names: list[Any] | Array
    limits: RaggedArray
    query: Query
    amounts: Array

    @property
    def are_limits(self) -> bool:
        """Whether each target is one limit of its own, as typings need."""
        return self.kind != "groups" and self.query.network.lower is None

    def named(self, chosen: Iterable[int]) -> tuple[Hashable, ...]:
        """The chosen targets as the user knows them."""
        names = (self.names[target] for target in sorted(chosen))
        return tuple(name.item() if self.kind == "edges" else name for name in names)

    def failure(self, chosen: Iterable[int]) -> Failure:
        if self.kind == "vertices":
            return Failure(vertices=self.named(chosen))
        return Failure(edges=np.unique(self.limits.take(np.array(list(chosen), int)).members))


def find_targets(query: Query, fail: Groups, protect: Iterable[Hashable]) -> Targets:
    if isinstance(protect, str | bytes) or not isinstance(protect, Iterable):
        raise InputError(f"protect takes a list, such as [{protect!r:.60}]")
    require_fail(query.network, fail)
    if fail == "vertices":
        return _vertices(query, protect)
    network, amounts = query.network, query.auxiliary.limits(query.network.capacities)
    if fail == "edges":
        exposed = network.tails != network.heads
        exposed[protected_edges(network, protect)] = False
        edges = np.flatnonzero(exposed)
        return Targets("edges", edges, RaggedArray.singly(edges), query, amounts)
    names, members = edge_groups(network, fail)
    groups = np.setdiff1d(np.arange(len(names)), protected_groups(names, protect))
    return Targets("groups", [names[g] for g in groups], members.take(groups), query, amounts)


def _vertices(query: Query, protect: Iterable[Hashable]) -> Targets:
    """A vertex that may fail is split like one with a capacity, so that it too is one limit."""
    network, planner = query.network, query.planner
    exposed = np.ones(network.n_vertices, bool)
    exposed[protected_vertices(network, protect)] = False
    if not query.supplied:
        exposed[[*query.sources, *query.sinks]] = False
    vertices, amounts = np.flatnonzero(exposed), query.auxiliary.limits(network.capacities)
    names = list(map(network.names.__getitem__, vertices.tolist()))
    if network.lower is not None or not len(vertices):  # its edges' bounds must fail with it
        limits = limits_by_vertex(query.auxiliary).take(vertices)
        return Targets("vertices", names, limits, query, amounts)
    own = network.node_capacities
    own = np.full(network.n_vertices, math.inf) if own is None else own
    split = without_details(network)
    split.node_capacities = np.where(exposed | ~is_unbounded(own), 0, math.inf)  # topology only
    try:
        wider = Query(Planner(split, planner.method, planner.reassembling), *query.terminals)
    except (InputError, LimitError) as error:
        way_out = "no reassembling" if planner.reassembling else setting("method", "auto")
        raise type(error)(
            f"the method {planner.engine.method} cannot fail the vertices of this network, "
            f"as each must be split in two; use {way_out}"
        ) from None
    m, limited = network.n_edges, wider.auxiliary.limited
    amounts = concatenate([amounts[:m], own[limited], amounts[m + len(query.auxiliary.limited) :]])
    links = m + np.searchsorted(limited, vertices)
    return Targets("vertices", names, RaggedArray.singly(links), wider, amounts)
