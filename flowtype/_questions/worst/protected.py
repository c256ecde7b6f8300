"""The edges, vertices or groups that the user says cannot fail."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from flowtype._model.details.lookup import attribute_groups, has_attribute
from flowtype._model.errors import InputError
from flowtype._model.failure import Failure
from flowtype._model.network import Network, names_of
from flowtype._model.wording import listed


def protected_edges(network: Network, given: Iterable[Hashable]) -> list[int]:
    """Each is a position, or a text: an edge's name, `e7`, `a -- b` or `ATTRIBUTE=VALUE`."""
    named: dict[str | None, list[int]] = defaultdict(list)
    edges: list[int] = []
    for item in given:
        if not isinstance(item, str):
            edges += Failure(edges=[item]).edges  # type: ignore[list-item]
            continue
        for edge, name in enumerate(() if named else network.edge_names or ()):
            named[name].append(edge)
        found = named.get(item) or _between(network, item) or _having(network, "edge", item)
        if not found and not re.fullmatch("e[0-9]{1,18}", item):
            raise InputError(
                f"there is no edge {item!r:.60} to protect; give its name, its number as in e7, "
                'its ends as in "a -- b", or ATTRIBUTE=VALUE'
            )
        edges += found or [int(item[1:])]
    for edge in edges:
        if not 0 <= edge < network.n_edges:
            raise InputError(
                f"there is no edge {edge} to protect; give a position below {network.n_edges}"
            )
    return edges


def protected_vertices(network: Network, given: Iterable[Hashable]) -> list[int]:
    """Each is a name, or `ATTRIBUTE=VALUE`."""
    vertices: list[int] = []
    for item in given:
        selects = isinstance(item, str) and names_of(network).find(item) is None
        vertices += (selects and _having(network, "vertex", str(item))) or [network.vertex(item)]
    return vertices


def protected_groups(names: Sequence[Hashable], given: Iterable[Hashable]) -> list[int]:
    number = {str(name): i for i, name in enumerate(names)}
    groups = []
    for item in given:
        if str(item) not in number:
            known = listed(list(number))
            raise InputError(f"there is no group {item!r:.60} to protect; the groups are {known}")
        groups.append(number[str(item)])
    return groups


def _between(network: Network, text: str) -> list[int]:
    """The edges that a report would show like this. `a -- b` has them in either direction."""
    for arrow in re.finditer(" *-([->]) *", text):
        ends = [
            names_of(network).find(name) for name in (text[: arrow.start()], text[arrow.end() :])
        ]
        if None not in ends:
            along, back = (
                (network.tails == u) & (network.heads == v) for u, v in (ends, ends[::-1])
            )
            return np.flatnonzero(along | (back & (network.two_way | (arrow[1] == "-")))).tolist()
    return []


def _having(network: Network, kind: str, text: str) -> list[int]:
    attribute, equals, value = map(str.strip, text.partition("="))
    if not equals or not has_attribute(network, kind, attribute):
        return []
    groups = attribute_groups(network, kind, attribute)
    if value not in groups:
        raise InputError(
            f"no {kind} has {text!r:.60} to protect; the values are {listed(list(groups))}"
        )
    return groups[value]
