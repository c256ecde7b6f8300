"""The chance that each element is down, however the caller gives it."""

from collections.abc import Hashable, Mapping
from decimal import Decimal
from numbers import Real
from typing import TypeAlias

import numpy as np

from flowtype._model.details.lookup import attribute_amounts
from flowtype._model.elements import Elements, edge_groups
from flowtype._model.errors import InputError
from flowtype._model.failure import Failure
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import Amount, Amounts, as_amounts
from flowtype._model.series import in_order
from flowtype._model.wording import counted, listed
from reassemble.internal import Array

Rates: TypeAlias = Amount | str | Amounts  # one for all, an attribute's name, or one for each
GroupRates: TypeAlias = (
    Mapping[str, Amount | Mapping[str, Amount]]
    | Mapping[Failure, Amount]
    | Mapping[str | Failure, Amount | Mapping[str, Amount]]
)


class FailureRates:
    """The edges, then the vertices, and then the groups, each with its rate.

    Attributes:
        rates: by element, the chance that it is down.
        notes: what was assumed.
    """

    def __init__(self, network: Network, edges: Rates, vertices: Rates, groups: GroupRates) -> None:
        self._network, m, n = network, network.n_edges, network.n_vertices
        self.notes: list[str] = []
        own = [self._rates("edge", edges, m), self._rates("vertex", vertices, n)]
        shared = [group for key, rate in groups.items() for group in self._groups(key, rate)]
        self.rates: Array = np.concatenate([*own, [rate for _, _, rate in shared]])
        self.elements = Elements(network, np.arange(m + n), [group[:2] for group in shared])

    def _rates(self, kind: str, given: Rates, count: int) -> Array:
        network = self._network
        describe = network.describe_edge if kind == "edge" else network.describe_vertex
        if isinstance(given, str):
            rates = self._attribute(kind, given)
        elif isinstance(given, Real | Decimal | np.generic):
            return np.full(count, chance(given, "the failure rate"))
        else:

            def require_shape(array: Array) -> None:
                if array.shape != (count,):
                    raise InputError(
                        f"{kind} failure rates are a number, an attribute's name or a list of "
                        f"{count:,} numbers, not {given!r:.60}"
                    )

            given = in_order(given, count, network.edge if kind == "edge" else network.vertex)
            rates = as_amounts(
                given, lambda i: f"the failure rate of {kind} {describe(i)}", require_shape, True
            )
        for i in np.flatnonzero((rates < 0) | (rates > 1))[:1].tolist():
            chance(rates[i], f"the failure rate of {kind} {describe(i)}")
        return rates.astype(np.float64)

    def _attribute(self, kind: str, name: str) -> Array:
        network = self._network
        values = (network.edge_attribute if kind == "edge" else network.vertex_attribute)(name)
        rates = _percentages(values)
        if rates is None:
            rates = attribute_amounts(network, kind, name, "failure rate", signed=True)
        plural = "edges" if kind == "edge" else "vertices"
        if missing := sum(value is None for value in values):
            some = counted(missing, kind, plural)
            self.notes.append(f"{name!r} is missing for {some}, whose failure rate is taken as 0")
        if 2 * np.count_nonzero(rates > 0.5) > len(rates) - missing:
            self.notes.append(
                f"by {name!r}, most {plural} are down more often than not; "
                "if it is an availability, the failure rate is 1 minus it"
            )
        return rates

    def _groups(
        self, key: str | Failure, rate: Amount | Mapping[str, Amount]
    ) -> list[tuple[Hashable, Failure, float]]:
        """The name, the failure and the rate of each group that this key stands for."""
        if isinstance(key, Failure):
            return [(key, key, chance(rate, f"the failure rate of {key}"))]
        if not isinstance(key, str):
            raise InputError(f"groups are given by an edge attribute or a Failure, not {key!r:.60}")
        groups = edge_groups(self._network, key)
        by_name = rate if isinstance(rate, Mapping) else dict.fromkeys(groups, rate)
        rates: dict[Hashable, Amount] = {str(name): own for name, own in by_name.items()}
        for unknown in (name for name in rates if name not in groups):
            known = listed(list(map(str, groups)))
            raise InputError(f"no edge has {unknown!r:.60} as its {key!r}; the values are {known}")
        return [
            (
                f"{key}={name}",
                failure,
                chance(rates.get(name, 0), f"the failure rate of {key} {name}"),
            )
            for name, failure in groups.items()
        ]


def chance(rate: object, subject: str) -> float:
    if isinstance(rate, Real | Decimal) and not isinstance(rate, bool):
        if rate == rate and 0 <= rate <= 1:  # type: ignore[operator]
            return float(rate)
        raise InputError(f"{subject} is a chance from 0 to 1, such as 0.02, not {rate}")
    raise InputError(f"{subject} is a number from 0 to 1, not {rate!r:.60}")


def _percentages(values: list[object]) -> Array | None:
    """The rates, if they are all written like 2%."""
    texts = ["0%" if value is None else str(value).strip() for value in values]
    if not all(text.endswith("%") for text in texts):
        return None
    try:
        rates = np.array([float(text[:-1].replace(",", ".")) / 100 for text in texts])
    except ValueError:
        return None
    return None if np.isnan(rates).any() else rates
