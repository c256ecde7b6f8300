"""What may fail: edges, vertices or groups of edges. Each is a *target*, and costs one failure."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from flowtype._model.elements import Elements, Groups, kind_of
from flowtype._model.errors import InputError, LimitError
from flowtype._model.network import without_details
from flowtype._model.numbers.amounts import concatenate, is_unbounded
from flowtype._model.ragged import RaggedArray
from flowtype._model.wording import setting
from flowtype._solve.changes.outages import limits_by_part
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query
from reassemble.internal import Array


@dataclass(frozen=True, eq=False)
class Targets:
    """All that may fail in one question.

    Attributes:
        kind: `edges`, `vertices` or `groups`.
        limits: by target, the limits that drop to nothing with it.
        query, amounts: the problem whose limits those are, and its amounts by limit.
    """

    kind: str
    elements: Elements
    limits: RaggedArray
    query: Query
    amounts: Array

    @property
    def are_limits(self) -> bool:
        """Whether each target is one limit of its own, as typings need."""
        return self.kind != "groups" and self.query.network.lower is None


def find_targets(query: Query, fail: Groups, protect: Iterable[Hashable]) -> Targets:
    """Neither a loop nor a named terminal is a target."""
    network, m = query.network, query.network.n_edges
    kind, elements = kind_of(network, fail), Elements.of(network, fail, protect)
    if kind != "groups":
        idle = [np.flatnonzero(network.tails == network.heads)]
        idle += [] if query.supplied else [m + query.sources, m + query.sinks]
        elements = Elements(network, np.setdiff1d(elements.parts.members, np.concatenate(idle)))
    limits = elements.parts.expanded(limits_by_part(query.auxiliary))
    targets = Targets(kind, elements, limits, query, query.without(())[0])
    splits = kind == "vertices" and len(elements) and network.lower is None
    return _with_vertices_split(targets) if splits else targets


def _with_vertices_split(targets: Targets) -> Targets:
    """Split each vertex that may fail like one with a capacity, so that it too is one limit.

    That will not do for lower bounds, which must fail with the vertex.
    """
    query, amounts = targets.query, targets.amounts
    network, planner = query.network, query.planner
    vertices = targets.elements.parts.members - network.n_edges
    exposed = np.isin(np.arange(network.n_vertices), vertices)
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
    return replace(targets, limits=RaggedArray.singly(links), query=wider, amounts=amounts)
