"""What can be bought: more capacity on the network's edges, and candidate edges."""

import math
from numbers import Number
from typing import Any, TypeAlias

import numpy as np

from flowtype._model.arrays import require_shape
from flowtype._model.details.lookup import attribute_amounts, has_attribute
from flowtype._model.editing import Changed
from flowtype._model.errors import InputError
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import Amount, as_amounts, concatenate, is_unbounded, replaced
from flowtype._model.series import goes_by_name
from flowtype._model.wording import counted, listed, setting
from reassemble.internal import Array

ByEdge: TypeAlias = Amount | str | Changed  # one for all, an attribute, an array or a mapping

_DEAREST = 1e100  # the master program works in floats


class Offer:
    """A *purchase* adds capacity to one edge of `whole`: the network, followed by its candidates.

    Attributes:
        edges, most, prices: by purchase. A candidate is bought whole, at its price. Any other
            purchase is of any amount up to its most, at a price for each unit.
        is_candidate: by purchase.
    """

    def __init__(
        self,
        network: Network,
        unit_cost: ByEdge | None,
        most: ByEdge | None,
        candidates: Network | None,
        price: ByEdge,
    ) -> None:
        if unit_cost is None and candidates is None:
            raise InputError(
                f"nothing is on offer: give a price for more capacity ({setting('unit_cost')}), "
                f"or edges that may be built ({setting('candidates')})"
            )
        if unit_cost is None and most is not None:
            raise InputError(f"{setting('most')} limits widening; give {setting('unit_cost')} too")
        self.network = self.whole = network
        self.notes: list[str] = []
        costs, limits = _by_edge(network, unit_cost, "unit cost"), _by_edge(network, most, "limit")
        grows = ~is_unbounded(costs) & (limits > 0) & ~is_unbounded(network.capacities)
        self.edges, self.most, self.prices = np.flatnonzero(grows), limits[grows], costs[grows]
        if isinstance(unit_cost, str) and (fixed := int(is_unbounded(costs).sum())):
            self.notes.append(f"{counted(fixed, 'edge')} without {unit_cost!r} cannot grow")
        if candidates is not None and candidates.n_edges:
            self._add(candidates, price)
        self.is_candidate = self.edges >= network.n_edges
        if self.whole.lower is not None:
            raise InputError(
                "an upgrade cannot allow for lower bounds; remove them, or make them 0"
            )
        if (self.prices > _DEAREST).any():
            raise InputError(f"a price is past {_DEAREST:.0e}; state the prices in a larger unit")

    def _add(self, candidates: Network, price: ByEdge) -> None:
        if isinstance(price, str) and not has_attribute(candidates, "edge", price):
            raise InputError(
                f"the candidates have no attribute {price!r:.60}; name the one that has their "
                f"prices with {setting('price')}, or give one price for all"
            )
        network, prices = self.network, _by_edge(candidates, price, "price")
        for edge in np.flatnonzero(is_unbounded(prices))[:1].tolist():
            raise InputError(
                f"the candidate {candidates.describe_edge(edge)} has no finite price; give it one, "
                "or leave it out"
            )
        self.whole = network.with_edges(candidates)
        self.notes += self.whole.notes[len(network.notes) :]
        self.edges = np.append(self.edges, np.arange(network.n_edges, self.whole.n_edges))
        self.most = concatenate([self.most, candidates.capacities])
        self.prices = concatenate([self.prices, prices])
        if new := [f"{name!r:.40}" for name in self.whole.names[network.n_vertices :]]:
            self.notes.append(
                f"the candidates reach {counted(len(new), 'new vertex', 'new vertices')}: "
                + listed(new)
            )


def _by_edge(network: Network, given: Any, noun: str) -> Array:
    """An amount for each edge, which is inf where it is missing."""
    missing = np.full(network.n_edges, math.inf)
    if given is None:
        return missing
    if isinstance(given, str):
        amounts = attribute_amounts(network, "edge", given, noun, math.inf, signed=True)
    elif isinstance(given, Number):
        amounts = as_amounts([given], lambda _: f"the {noun}", signed=True).repeat(len(missing))
    elif goes_by_name(given, len(missing), network.edge):
        entries = [(network.edge(name), own) for name, own in given.items() if not _is_gap(own)]
        values = as_amounts([own for _, own in entries], lambda _: f"a {noun}", signed=True)
        amounts = replaced(missing, [edge for edge, _ in entries], values.tolist())
    else:
        row = given.tolist() if hasattr(given, "tolist") else given
        if not isinstance(row, list | tuple):
            raise InputError(
                f"a {noun} is a number, an attribute or an array by edge, not {given!r:.60}"
            )
        amounts = as_amounts(
            [math.inf if _is_gap(own) else own for own in row],
            lambda e: f"the {noun} of edge {network.describe_edge(e)}",
            lambda array: require_shape(array, missing.shape, f"the {noun}s", "edge"),
            signed=True,
        )
    for edge in np.flatnonzero(amounts < 0)[:1].tolist():
        raise InputError(
            f"the {noun} of edge {network.describe_edge(edge)} is negative ({amounts[edge]}); "
            "use zero or more"
        )
    return amounts


def _is_gap(entry: Any) -> bool:
    """None, NaN, or pandas' NA, which cannot be compared."""
    return entry is None or type(entry).__name__ == "NAType" or entry != entry
