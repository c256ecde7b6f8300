"""What may fail. An *element* is an edge, a vertex or a group of those that fail together.

What an element takes out of service are its *parts*. With m edges, the part e is the edge e, and
the part m + v is the vertex v.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from flowtype._model.arrays import require_list
from flowtype._model.details.lookup import attribute_groups, has_attribute, having
from flowtype._model.errors import InputError
from flowtype._model.failure import Failure
from flowtype._model.network import Network, details_of, edge_finder, edge_titles
from flowtype._model.ragged import RaggedArray
from flowtype._model.terminals import selected_vertices
from flowtype._model.wording import listed, setting
from reassemble.internal import Array

# Edges that fail together: an edge attribute whose values name groups, or each group's edges.
Groups: TypeAlias = str | Mapping[Any, Iterable[Any]]

MOST_FAILURES = 100  # at once, in a search over sets of them


class Elements:
    """Some single edges and vertices, given as parts, and then some named groups.

    Attributes:
        parts: by element, those that fail with it.
    """

    def __init__(
        self, network: Network, singles: Array, groups: Sequence[tuple[Hashable, Failure]] = ()
    ) -> None:
        self.network, self._singles = network, singles
        self.groups = [name for name, _ in groups]
        shared = parts_of(network, [failure for _, failure in groups]).distinct()
        self.parts = RaggedArray.singly(singles).followed_by(shared)

    @classmethod
    def of(cls, network: Network, fail: Groups, protect: Iterable[Hashable] = ()) -> "Elements":
        """The edges, the vertices or the groups, as `fail` says, less those that are protected."""
        require_list(protect, "protect")
        m, kind = network.n_edges, kind_of(network, fail)
        if kind == "groups":
            groups = edge_groups(network, fail)
            safe, known = set(map(str, protect)), [*map(str, groups)]
            for name in sorted(safe.difference(known)):
                raise InputError(
                    f"there is no group {name!r:.60} to protect; the groups are {listed(known)}"
                )
            return cls(network, np.arange(0), [x for x in groups.items() if str(x[0]) not in safe])
        parts = np.arange(m) if kind == "edges" else m + np.arange(network.n_vertices)
        protected = [i for item in protect for i in _selected(network, kind, item)]
        return cls(network, np.delete(parts, protected))

    def __len__(self) -> int:
        return len(self.parts)

    def named(self, element: int) -> tuple[str, Hashable]:
        """An element's kind, and what the user knows it by: for an edge, its position."""
        if element >= len(self._singles):
            return "group", self.groups[element - len(self._singles)]
        part, m = int(self._singles[element]), self.network.n_edges
        return ("edge", part) if part < m else ("vertex", self.network.names[part - m])

    def failure(self, chosen: Iterable[int]) -> Failure:
        """All that fails with these elements."""
        parts = np.unique(self.parts.take(np.fromiter(chosen, int)).members)
        m, names = self.network.n_edges, self.network.names
        return Failure(parts[parts < m], [names[part - m] for part in parts[parts >= m].tolist()])


def parts_of(network: Network, failures: Sequence[Failure], first: int = 0) -> RaggedArray:
    """The parts that fail in each failure. Errors number the failures from `first`."""
    m, parts = network.n_edges, []
    for number, failure in enumerate(failures, first):
        if not isinstance(failure, Failure):
            raise InputError(f"expected a flowtype.Failure, not {failure!r:.60}")
        try:
            edges = [e if type(e) is int and 0 <= e < m else network.edge(e) for e in failure.edges]
        except InputError as error:
            raise InputError(f"in failure {number}, {error}") from None
        parts.append(edges + [m + network.vertex(name) for name in failure.vertices])
    return RaggedArray.joined(parts)


def failure_in_words(network: Network, failure: Failure, most: int | None = 4) -> str:
    """The vertices and then the edges that fail, as reports name them."""
    parts, m = parts_of(network, [failure]).members, network.n_edges
    names = [*map(network.describe_vertex, parts[parts >= m] - m)]
    names += edge_titles(network, parts[parts < m])
    return listed(names, most or len(names))


def kind_of(network: Network, fail: Groups, keyword: str = "fail") -> str:
    """What `fail` asks to fail: `edges`, `vertices` or `groups`. An error names the keyword."""
    if not isinstance(fail, str | Mapping):
        raise InputError(
            f'{keyword} is "edges", "vertices", an edge attribute or a mapping from names to lists '
            f"of edges, not {fail!r:.60}"
        )
    if isinstance(fail, str) and fail in ("edges", "vertices"):
        return fail
    if isinstance(fail, str) and not has_attribute(network, "edge", fail):
        known = listed(list(map(str, details_of(network).edges.names())), 30) or "none"
        raise InputError(
            f"{setting(keyword)} takes edges, vertices or an edge attribute, not {fail!r:.60}; "
            f"the edges have {known}"
        )
    return "groups"


def edge_groups(network: Network, groups: Groups) -> dict[Hashable, Failure]:
    """The edges of each group, by its name. An edge may be in several groups, or in none."""
    named = attribute_groups(network, "edge", groups) if isinstance(groups, str) else groups
    if not named and isinstance(groups, str):
        raise InputError(f"no edge has a value for {groups!r:.60}, so there is no group to fail")
    return {name: Failure(edges) for name, edges in named.items()}


def _selected(network: Network, kind: str, item: Any) -> list[int]:
    """The edges or vertices that go by this name, or else those that fit `ATTRIBUTE=VALUE`."""
    if kind == "vertices":
        return selected_vertices(network, item)
    found = edge_finder(network).all(item) if isinstance(item, str) else []
    return found or having(network, "edge", item) or [network.edge(item)]
