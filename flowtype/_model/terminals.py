"""Which vertices are the sources and the sinks: as named by the caller, or else by the network."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from flowtype._model.arrays import is_list
from flowtype._model.details.lookup import having
from flowtype._model.errors import InputError
from flowtype._model.names import Names
from flowtype._model.network import Network, names_of
from flowtype._model.wording import listed, setting
from reassemble.internal import Array, filled

# A vertex's name or "ATTRIBUTE=VALUE", several of those, or None for the network's own.
Terminal = Hashable | Iterable[Hashable] | None

_USUAL_NAMES = (("s", "t"), ("source", "sink"))


def uses_supplies(network: Network, source: Terminal, sink: Terminal) -> bool:
    """Whether flow goes from the supplies to the demands, as it does unless a terminal is named."""
    return source is None and sink is None and network.supplies is not None


def supply_terminals(network: Network) -> tuple[Array, Array]:
    """The vertices with a supply, and those with a demand. A vertex may have both."""
    assert network.supplies is not None and network.demands is not None
    sources, sinks = (network.supplies > 0).nonzero()[0], (network.demands > 0).nonzero()[0]
    for vertices, noun, keyword in ((sources, "supply", "supplies"), (sinks, "demand", "demands")):
        if not len(vertices):
            raise InputError(
                f"no vertex has a {noun}: give some ({setting(keyword)}), or name a source "
                f"({setting('source')}) and a sink ({setting('sink')})"
            )
    return sources.astype(np.int32), sinks.astype(np.int32)


def open_ways(
    network: Network, sources: Sequence[int] | Array, sinks: Sequence[int] | Array, supplied: bool
) -> tuple[Array, Array]:
    """By edge: whether flow may go from its tail to its head, and whether it may go back.

    Where flow may not pass through a vertex, it may only leave a source and only enter a sink. Such
    a vertex with both a supply and a demand counts as whichever is greater.
    """
    supplies, demands = network.supplies, network.demands
    if supplied and supplies is not None and demands is not None:
        return ways_through(network, supplies > demands, supplies < demands)
    return ways_through(network, np.asarray(sources, int), np.asarray(sinks, int))


def ways_through(network: Network, giving: Array, taking: Array) -> tuple[Array, Array]:
    """The open ways by edge, if flow may leave the zones `giving`, and enter those `taking`."""
    if network.through is None:
        return filled(network.n_edges, True, bool), network.two_way
    leaves, enters = network.through.copy(), network.through.copy()
    leaves[giving] = enters[taking] = True
    tails, heads = network.tails, network.heads
    along = leaves.take(tails) & enters.take(heads)
    if not network.two_way.any():
        return along, network.two_way
    return along, network.two_way & leaves.take(heads) & enters.take(tails)


def find_terminals(network: Network, source: Terminal, sink: Terminal) -> tuple[Array, Array]:
    """Vertex numbers. Each of `source` and `sink` is a name, several names, or None."""
    sources = named_vertices(
        network, _by_default(network, 0) if source is None else source, "source"
    )
    sinks = named_vertices(network, _by_default(network, 1) if sink is None else sink, "sink")
    if len(sources) == len(sinks) == 1:
        both = sources if sources[0] == sinks[0] else []
    else:
        both = np.intersect1d(sources, sinks, assume_unique=True)
    if len(both):
        raise InputError(
            f"{network.describe_vertex(int(both[0]))} is both a source and a sink; "
            "choose different vertices"
        )
    return np.array(sources, np.int32), np.array(sinks, np.int32)


def _are_indices(network: Network, given: Array) -> bool:
    """Whether the vertices are named by their indices, and `given` holds some of those."""
    if given.dtype.kind not in "iu" or given.ndim != 1 or not given.size:
        return False
    numbered = type(names_of(network)) is Names and network.names == range(network.n_vertices)
    return bool(numbered and 0 <= given.min() <= given.max() < network.n_vertices)


def named_vertices(network: Network, given: Any, noun: str) -> list[int] | Array:
    """Vertex numbers, each once."""
    if isinstance(given, np.ndarray):
        if _are_indices(network, given):  # thousands of them need no look-up each
            repeats = np.bincount(given.astype(np.intp)).max() > 1
            return list(dict.fromkeys(given.tolist())) if repeats else given
        given = given.tolist()
    if (v := names_of(network).find(given)) is not None:  # a networkx node may be a tuple
        return [v]
    if not is_list(given):
        return selected_vertices(network, given)
    names = list(given)
    if isinstance(given, tuple) and any(names_of(network).find(name) is None for name in names):
        names = [given] if any(isinstance(v, tuple) for v in network.names[:100]) else names
    if not names:
        raise InputError(f"the list of {noun}s is empty; name at least one vertex")
    return list(dict.fromkeys(v for name in names for v in selected_vertices(network, name)))


def selected_vertices(network: Network, name: Hashable) -> list[int]:
    """The vertex of that name, or else all that fit `ATTRIBUTE=VALUE`."""
    unnamed = names_of(network).find(name) is None
    return (unnamed and having(network, "vertex", name)) or [network.vertex(name)]


def _by_default(network: Network, end: int) -> list[Any]:
    """The names of the sources (end 0) or the sinks (end 1)."""
    if declared := (network.sources, network.sinks)[end]:
        return list(declared)
    for pair in _USUAL_NAMES:
        if all(names_of(network).find(name) is not None for name in pair):
            return [pair[end]]
    for pair in _USUAL_NAMES:
        if names_of(network).find(pair[end]) is not None:
            return [pair[end]]
    proper = network.tails != network.heads
    own, other = (network.tails, network.heads)[:: -1 if end else 1]
    is_candidate = np.zeros(network.n_vertices, bool)
    is_candidate[own[proper]] = True
    is_candidate[other[proper]] = is_candidate[own[proper & network.two_way]] = False
    candidates = np.flatnonzero(is_candidate).tolist()
    if len(candidates) == 1:
        return [network.names[candidates[0]]]
    noun, way = (("source", "in"), ("sink", "out"))[end]
    which = f"those with no edge {way} are" if candidates else "the vertices are"
    names = [str(network.names[v]) for v in candidates or range(network.n_vertices)]
    hint = f"{which} {listed(names)}" if names else "it has no vertices"
    raise InputError(
        f"the network does not say which vertex is the {noun}: name it ({setting(noun)}); {hint}"
    )
