"""OR-Tools' opinion on a maximum flow, set up the textbook way from the user's own edges.

Nothing of the solver's translation is used: the referee has its own arcs, zones and scale.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from flowtype._engines.ortools import solve_arcs
from flowtype._engines.terminals import Terminals
from flowtype._model.elements import failure_in_words
from flowtype._model.errors import CheckError
from flowtype._model.failure import Failure
from flowtype._model.network import Network, below_lower_bound
from flowtype._model.numbers.amounts import (
    INF,
    TOLERANCE,
    Amount,
    Number,
    concatenate,
    exact,
    is_unbounded,
)
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.numbers.scale import GIVE, Scale, exact_scale, exact_sum, scale_for
from flowtype._solve.query import Query
from reassemble.internal import Array

Change: TypeAlias = Failure | Array  # or other capacities, by edge

_ROOM = 2**58  # units that the referee's sums can take, with lower bounds


class Referee:
    """For a flow between these vertices. If `supplied`, their supplies and demands limit it.

    Attributes:
        along, back: by edge, whether flow may go from its tail to its head, and the other way.
    """

    def __init__(
        self, network: Network, sources: Sequence[int], sinks: Sequence[int], supplied: bool = False
    ) -> None:
        self.network, self.supplied = network, supplied
        self.sources, self.sinks = np.array(sources, int), np.array(sinks, int)
        self._supplies, self._demands = np.zeros((2, network.n_vertices))
        self._supplies[self.sources] = self._demands[self.sinks] = math.inf
        if supplied and network.supplies is not None and network.demands is not None:
            self._supplies, self._demands = network.supplies, network.demands
        through = True if network.through is None else network.through
        sends = through | (self._supplies > self._demands)
        takes = through | (self._supplies < self._demands)
        tails, heads = network.tails, network.heads
        self.along = sends[tails] & takes[heads] & (tails != heads)
        self.back = sends[heads] & takes[tails] & (tails != heads) & network.two_way

    @classmethod
    def of(cls, query: Query) -> "Referee":
        return cls(query.network, query.sources.tolist(), query.sinks.tolist(), query.supplied)

    def confirm(self, ours: Number | Fraction, change: Change, subject: str = "") -> None:
        """Raise `CheckError` unless OR-Tools finds this maximum flow after the change."""
        require_same(ours, *self._opinion(change, ours)[:2], subject, "OR-Tools finds")

    def meets(self, demand: Amount, failure: Failure, roughly: bool) -> tuple[bool, Array | None]:
        """Whether this much can flow after the failure; and by edge, whether the flow uses it.

        If `roughly`, the first twelve digits will do.
        """
        asked = exact(demand)
        found, noise, used = self._opinion(failure, asked, asked)
        return found + noise >= asked * (1 - TOLERANCE * roughly), used

    def confirm_meets(self, demand: Amount | None, failure: Failure, roughly: bool) -> Array:
        """Raise `CheckError` unless this much can flow, or else every demand that has not failed.

        It returns, for each edge and then each vertex, whether the flow may use it.
        """
        network = self.network
        wanted = self._after(failure)[0][2]
        left = math.inf if is_unbounded(wanted).any() else exact_sum(wanted)
        asked: Any = left if demand is None else min(exact(demand), left)
        is_met, edges = self.meets(asked, failure, roughly)
        if not is_met or edges is None:
            after = f"without {words}, " if (words := failure_in_words(network, failure)) else ""
            raise CheckError(f"check failed: {after}OR-Tools finds less than {format_exact(asked)}")
        vertices = self._demands > 0
        vertices[network.tails[edges]] = vertices[network.heads[edges]] = True
        return np.append(edges, vertices)

    def _opinion(
        self, change: Change, ours: Number | Fraction, enough: Fraction | None = None
    ) -> tuple[Fraction | float, Fraction, Array | None]:
        """The value, how far rounding may have moved it, and the edges that its flow uses.

        `ours` only chooses the units. The flow may stop once it is `enough`.
        """
        network = self.network
        limits, lower = self._after(change)
        if lower is not None:
            closed = ~self.along & (network.tails != network.heads)
            broken = (
                not isinstance(change, Failure) and below_lower_bound(network, change) is not None
            )
            if broken or lower[closed].any():
                return math.nan, Fraction(), None
        amounts = concatenate(limits if lower is None else [*limits, lower])
        amounts = amounts[~is_unbounded(amounts) & (amounts > 0)]
        if ours == math.inf:
            near = exact_sum(amounts) + 1  # more than any cut that is finite
        else:
            near = exact(ours if ours > 0 else amounts.min() if len(amounts) else 1)
        scale, forced = exact_scale(amounts), 0 if lower is None else exact_sum(lower)
        if scale is None or near + forced >= (_ROOM if forced else INF) * scale.unit:
            scale = scale_for(8 * (near + forced))
        most = INF if enough is None else math.ceil(enough / scale.unit)
        units, used = self._solve(limits, lower, scale, most)
        if units is None:
            return math.nan, Fraction(), None
        value, arcs = units * scale.unit, network.n_edges + sum(map(len, limits))
        noise = TOLERANCE * value
        if lower is not None:
            noise += 2 * arcs * scale.unit + Fraction(forced, 2 ** (GIVE - 1))
        return (
            math.inf if ours == math.inf and value >= near else value,
            noise * scale.rounded,
            used,
        )

    def _after(self, change: Change) -> tuple[list[Array], Array | None]:
        """The capacities, supplies, demands and any vertex capacities, and the lower bounds."""
        network, lower = self.network, self.network.lower
        supplies, demands = self._supplies, self._demands
        if isinstance(change, Failure):
            vertices = np.zeros(network.n_vertices, bool)
            vertices[list(map(network.vertex, change.vertices))] = True
            edges = vertices[network.tails] | vertices[network.heads]
            edges[list(change.edges)] = True
            change = np.where(edges, 0, network.capacities)
            lower = None if lower is None else np.where(edges, 0, lower)
            supplies, demands = np.where(vertices, 0, supplies), np.where(vertices, 0, demands)
        own = [] if network.node_capacities is None else [network.node_capacities]
        return [change, supplies[self.sources], demands[self.sinks], *own], lower

    def _solve(
        self, limits: list[Array], lower: Array | None, scale: Scale, enough: int
    ) -> tuple[int | None, Array | None]:
        """The value in units, or None if bounds are unmet; and the edges that carry `enough`."""
        network, n = self.network, self.network.n_vertices
        capacities, *others = (scale.units(own, up=lower is not None) for own in limits)
        split = np.arange(0 if network.node_capacities is None else n)
        out, source, sink = len(split), 2 * n, 2 * n + 1  # vertex v is left at v + out
        ends = [
            (network.tails[self.along] + out, network.heads[self.along]),
            (network.heads[self.back] + out, network.tails[self.back]),
            (np.full(len(self.sources), source), self.sources),
            (self.sinks + out, np.full(len(self.sinks), sink)),
            (split, split + out),
        ]
        tails, heads = np.concatenate(ends, axis=1)
        most = np.concatenate([capacities[self.along], capacities[self.back], *others])
        hubs = Terminals.of([source], [sink])
        if lower is None:
            value, flow = solve_arcs(sink + 1, tails, heads, most, hubs, enough)
            if enough == INF:
                return value, None
            edges = np.append(np.flatnonzero(self.along), np.flatnonzero(self.back))
            return value, np.bincount(edges[flow[: len(edges)] > 0], minlength=network.n_edges) > 0
        least = scale.floors(lower)[self.along]
        least = np.pad(least, (0, len(most) - len(least)))
        return _with_lower_bounds(sink + 1, tails, heads, least, most - least, hubs), None


def require_same(
    ours: Number | Fraction, found: Number | Fraction, noise: Fraction, subject: str, finder: str
) -> None:
    """Compare two values exactly but for the `noise`, unless ours is a float and may be rounded."""
    if ours < math.inf and found < math.inf:
        may_be_rounded = isinstance(ours, float) or ours > 1e308
        noise += 2 * TOLERANCE * exact(ours) * may_be_rounded
        agree = abs(exact(ours) - exact(found)) <= noise
    else:
        agree = ours == found or (ours != ours and found != found)
    if not agree:
        given, other = ("infeasible" if x != x else format_exact(x) for x in (ours, found))
        raise CheckError(
            f"check failed: {subject}{', ' * bool(subject)}the maximum flow is given as {given}, "
            f"but {finder} {other}"
        )


def agreement(method: str) -> str:
    """What the referee's consent is worth, for an answer that this method gave."""
    if method == "ortools":
        return "there is no second opinion, but OR-Tools agrees when it is set up anew"
    return "OR-Tools agrees"


def _with_lower_bounds(
    n: int, tails: Array, heads: Array, lower: Array, room: Array, hubs: Terminals
) -> int | None:
    """Find a circulation with an arc from the sink back to the source, and then add to it."""
    excess = np.zeros(n, np.int64)
    np.add.at(excess, heads, lower)
    np.subtract.at(excess, tails, lower)
    closed = np.append(tails, hubs.sinks), np.append(heads, hubs.sources), np.append(room, INF)
    moved, flow = solve_arcs(n, *closed, Terminals.from_balance(excess))
    if moved < excess[excess > 0].sum():
        return None
    returned, flow = int(flow[-1]), flow[:-1]
    residual = np.append(tails, heads), np.append(heads, tails), np.append(room - flow, flow)
    return returned + solve_arcs(n, *residual, hubs)[0]
