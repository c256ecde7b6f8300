"""Which vertices are the sources and the sinks: as named by the caller, or else by the network."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.network import Network

_USUAL_NAMES = (("s", "t"), ("source", "sink"))


def find_terminals(network: Network, source: Any, sink: Any) -> tuple[list[int], list[int]]:
    """Vertex numbers. Each of `source` and `sink` is a name, several names, or None."""
    sources, sinks = (
        _named(network, _by_default(network, end) if given is None else given, noun)
        for end, (given, noun) in enumerate([(source, "source"), (sink, "sink")])
    )
    if both := set(sources) & set(sinks):
        raise InputError(
            f"{network._names.describe(min(both))} is both a source and a sink; "
            "choose different vertices"
        )
    return sources, sinks


def listed(words: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def _named(network: Network, given: Any, noun: str) -> list[int]:
    if isinstance(given, np.ndarray):
        given = given.tolist()
    single = isinstance(given, str | bytes) or not isinstance(given, Iterable)
    if single or network._names.find(given) is not None:  # a networkx node may be a tuple
        return [network.vertex(given)]
    names = list(given)
    if isinstance(given, tuple) and any(network._names.find(name) is None for name in names):
        names = [given] if any(isinstance(v, tuple) for v in network.names[:100]) else names
    if not names:
        raise InputError(f"the list of {noun}s is empty; name at least one vertex")
    return list(dict.fromkeys(map(network.vertex, names)))


def _by_default(network: Network, end: int) -> list[Any]:
    """The names of the sources (end 0) or the sinks (end 1)."""
    if declared := (network.sources, network.sinks)[end]:
        return list(declared)
    for pair in _USUAL_NAMES:
        if all(network._names.find(name) is not None for name in pair):
            return [pair[end]]
    for pair in _USUAL_NAMES:
        if network._names.find(pair[end]) is not None:
            return [pair[end]]
    proper = network.tails != network.heads
    own, other = (network.tails, network.heads)[:: -1 if end else 1]
    is_candidate = np.zeros(network.n_vertices, bool)
    is_candidate[own[proper]] = True
    is_candidate[other[proper]] = is_candidate[own[proper & network.two_way]] = False
    candidates = np.flatnonzero(is_candidate).tolist()
    if len(candidates) == 1:
        return [network.names[candidates[0]]]
    noun, flag, way = (("source", "-s", "in"), ("sink", "-t", "out"))[end]
    which = f"those with no edge {way} are" if candidates else "the vertices are"
    names = [str(network.names[v]) for v in candidates or range(network.n_vertices)]
    hint = f"{which} {listed(names)}" if names else "it has no vertices"
    raise InputError(
        f"the network does not say which vertex is the {noun}: name it ({flag}); {hint}"
    )
