"""A flow edge by edge: the routes that it takes, and the capacity that it leaves."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from flowtype._model.network import frozen
from flowtype._model.numbers.amounts import INF, Number, plain_sum, replaced
from flowtype._questions.flow.service import amounts_served
from flowtype._questions.tables import Members
from flowtype._solve.answer import Answer
from reassemble.internal import Array


@dataclass(frozen=True, eq=False)
class Route:
    """One part of a flow, from `Result.paths`. It passes no vertex twice.

    Attributes:
        amount: what it carries. `exact_amount` has all the digits.
        edges: their positions, in order from the source. There are none if a vertex serves its own
            demand from its own supply.
        vertices: their names, in the same order. There is one more than there are edges.
        is_cycle: whether it ends where it starts, and so delivers nothing. Only lower bounds
            cause that.
    """

    amount: Number
    edges: Array
    vertices: tuple[Hashable, ...]
    is_cycle: bool
    exact_amount: Fraction = field(repr=False)


def routes(answer: Answer) -> Iterator[Route]:
    network, scale = answer.auxiliary.network, answer.scale
    names, (given, taken) = network.names, amounts_served(answer)

    def route(units: int, edges: list[int], vertices: list[int]) -> Route:
        is_cycle = bool(edges) and vertices[0] == vertices[-1]
        positions, named = frozen(np.array(edges, np.int64)), tuple([names[v] for v in vertices])
        return Route(scale.number(units), positions, named, is_cycle, units * scale.unit)

    own = np.minimum(given, taken)
    for v in np.flatnonzero(own > 0).tolist():
        yield route(int(own[v]), [], [v])
    flow = answer.flow[: network.n_edges]
    for part in _peel(network.tails, network.heads, flow, given - taken):
        yield route(*part)


def route_members(routes: Iterable[Route], rounded: bool) -> Iterator[Members]:
    """The routes as JSON has them: the largest first, and cycles last."""
    for route in sorted(routes, key=lambda route: (route.is_cycle, -route.exact_amount)):
        own = {key: getattr(route, key) for key in ("edges", "vertices", "is_cycle")}
        yield {"amount": route.amount if rounded else route.exact_amount} | own


def _peel(
    tails: Array, heads: Array, flow: Array, surplus: Array
) -> Iterator[tuple[int, list[int], list[int]]]:
    """Walk along the flow, by the fullest edges first, until it ends or meets itself.

    Each part takes all that is left of an edge, or of what a vertex gives or takes, and so has
    something that no later part has. Parts are thus independent vectors, no more than the edges.
    """
    used = np.flatnonzero(flow)
    used = used[np.argsort(np.abs(flow[used]), kind="stable")]
    starts, ends = np.where(flow[used] > 0, [tails[used], heads[used]], [heads[used], tails[used]])
    left = dict(zip(used.tolist(), np.abs(flow[used]).tolist(), strict=True))
    exits: dict[int, list[tuple[int, int]]] = {}
    for edge, start, end in zip(left, starts.tolist(), ends.tolist(), strict=True):
        exits.setdefault(start, []).append((edge, end))
    gives = surplus.tolist()

    def walk(v: int, to_sink: bool) -> tuple[list[int], list[int]]:
        edges: list[int] = []
        place: dict[int, int] = {}
        while v not in place and not (to_sink and gives[v] < 0):
            place[v] = len(edges)
            edge, v = exits[v][-1]
            edges.append(edge)
        first = place.get(v, 0)
        return edges[first:], [*place, v][first:]

    sources = sorted(np.flatnonzero(surplus > 0).tolist(), key=lambda v: -gives[v])
    for to_sink, origins in ((True, sources), (False, list(exits))):
        for origin in origins:
            while gives[origin] if to_sink else exits[origin]:
                edges, vertices = walk(origin, to_sink)
                amount = min(map(left.__getitem__, edges))
                if vertices[0] != vertices[-1]:
                    amount = min(amount, gives[origin], -gives[vertices[-1]])
                    gives[origin] -= amount
                    gives[vertices[-1]] += amount
                for edge, v in zip(edges, vertices, strict=False):
                    left[edge] -= amount
                    if not left[edge]:
                        exits[v].pop()
                yield amount, edges, vertices


def spare_capacity(answer: Answer) -> Array:
    """By edge: its capacity less its flow, which is exactly 0 if it is full."""
    m, scale, units = answer.auxiliary.network.n_edges, answer.scale, answer.units
    capacities, room, used = answer.amounts[:m], units.room[:m], np.abs(answer.flow[:m])
    left = room - (used if units.least is None else used - units.least[:m])
    if scale.rounded and capacities.dtype == np.float64:
        rest = np.maximum(capacities - scale.array(used).astype(float), 0)
        return np.where((left == 0) & (used > 0), 0, rest)
    huge = room >= (scale.infinity if answer.is_precise else INF)  # units do not hold these
    spare, edges = scale.array(np.where(huge, 0, left)), np.flatnonzero(huge).tolist()
    rests = [
        capacity if capacity == math.inf else plain_sum([capacity, -amount * scale.unit])
        for capacity, amount in zip(capacities[edges].tolist(), used[edges].tolist(), strict=True)
    ]
    rests = [float(rest) if isinstance(rest, Fraction) and rest < 1e308 else rest for rest in rests]
    return replaced(spare, edges, rests) if edges else spare
