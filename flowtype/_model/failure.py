"""Edges and vertices that fail together."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from flowtype._model.details.lookup import attribute_groups, has_attribute
from flowtype._model.errors import InputError
from flowtype._model.network import Network, details_of
from flowtype._model.ragged import RaggedArray
from flowtype._model.wording import listed, setting

# Edges that fail together: an edge attribute whose values name groups, or each group's edges.
Groups: TypeAlias = str | Mapping[Any, Iterable[int]]


@dataclass(frozen=True, init=False)
class Failure:
    """Edges, by position, and vertices, by name, that are all out of service.

    A failed edge takes its lower bound with it. A failed vertex takes its edges, its supply and its
    demand.

    >>> Failure(edges=[3, 7], vertices=["Ferrygate"])
    Failure(edges=(3, 7), vertices=('Ferrygate',))
    """

    edges: tuple[int, ...]
    vertices: tuple[Hashable, ...]

    def __init__(self, edges: Iterable[int] = (), vertices: Iterable[Hashable] = ()) -> None:
        for noun, given in (("edges", edges), ("vertices", vertices)):
            if isinstance(given, str | bytes) or not isinstance(given, Iterable):
                raise InputError(f"a failure's {noun} are a list, such as [{given!r:.60}]")
        positions = edges.tolist() if isinstance(edges, np.ndarray) else list(edges)
        for edge in positions:
            if type(edge) is not int and (isinstance(edge, bool) or not isinstance(edge, Integral)):
                raise InputError(f"an edge fails by its position, a whole number, not {edge!r:.60}")
        names = vertices.tolist() if isinstance(vertices, np.ndarray) else vertices
        object.__setattr__(self, "edges", tuple(map(int, positions)))
        object.__setattr__(self, "vertices", tuple(names))


def as_lists(
    network: Network, failures: Sequence[Failure], first: int = 0
) -> tuple[RaggedArray, RaggedArray]:
    """The numbers of each failure's edges, and of its vertices. Errors count from `first`."""
    for number, failure in enumerate(failures, first):
        if not isinstance(failure, Failure):
            raise InputError(f"expected a flowtype.Failure, not {failure!r:.60}")
        for edge in (min(failure.edges), max(failure.edges)) if failure.edges else ():
            if not 0 <= edge < network.n_edges:
                raise InputError(
                    f"in failure {number}, there is no edge {edge}; "
                    f"give a position below {network.n_edges}"
                )
    edges = [failure.edges for failure in failures]
    vertices = [tuple(map(network.vertex, failure.vertices)) for failure in failures]
    return RaggedArray.joined(edges), RaggedArray.joined(vertices)


def require_fail(network: Network, fail: Groups, keyword: str = "fail") -> None:
    """It must name a kind of failure: edges, vertices or groups of edges."""
    if not isinstance(fail, str | Mapping):
        raise InputError(
            f'{keyword} is "edges", "vertices", an edge attribute or a mapping from names to lists '
            f"of edges, not {fail!r:.60}"
        )
    if (
        isinstance(fail, str)
        and fail not in ("edges", "vertices")
        and not has_attribute(network, "edge", fail)
    ):
        known = listed(list(map(str, details_of(network).edges.names())), 30) or "none"
        raise InputError(
            f"{setting(keyword)} takes edges, vertices or an edge attribute, not {fail!r:.60}; "
            f"the edges have {known}"
        )


def edge_groups(network: Network, groups: Groups) -> tuple[list[Hashable], RaggedArray]:
    """The groups' names, and the edges of each. An edge may be in several groups, or in none."""
    named = attribute_groups(network, "edge", groups) if isinstance(groups, str) else groups
    if not named and isinstance(groups, str):
        raise InputError(f"no edge has a value for {groups!r:.60}, so there is no group to fail")
    edges = as_lists(network, [Failure(edges=members) for members in named.values()])[0]
    return list(named), RaggedArray.of(len(named), edges.owners, edges.members)
