"""OR-Tools' value for a problem, set up the textbook way from the user's own edges."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from flowtype._engines.ortools import solve_arcs
from flowtype._engines.terminals import Terminals
from flowtype._model.errors import CheckError
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import INF
from flowtype._model.numbers.scale import GIVE, Scale, exact_sum, scale_for
from reassemble.internal import Array


class Problem(NamedTuple):
    network: Network
    capacities: Array
    sources: list[int]
    sinks: list[int]
    supplied: bool  # whether the terminals are limited by their supplies and demands
    along: Array  # by edge: whether flow may go from its tail to its head
    back: Array


def second_opinion(
    problem: Problem, scale: Scale | None, near: Fraction
) -> tuple[Fraction, Fraction]:
    """The value, and how far the referee's own rounding may have moved it.

    There is an arc for each way along each edge, for each vertex's limit and for each terminal.
    With no scale given, one is fitted to the lower bounds and to a value `near` the true one.
    """
    network, n = problem.network, problem.network.n_vertices
    bounded = network.lower is not None
    forced = Fraction() if network.lower is None else exact_sum(network.lower)
    scale = scale or scale_for(8 * (near + forced))
    proper = network.tails != network.heads
    along, back = problem.along & proper, problem.back & proper
    units = scale.units(problem.capacities, up=bounded)
    tails = np.concatenate([network.tails[along], network.heads[back]])
    heads = np.concatenate([network.heads[along], network.tails[back]])
    limits = np.concatenate([units[along], units[back]])
    sources, sinks = np.array(problem.sources), np.array(problem.sinks)
    supply, demand = np.full(len(sources), INF), np.full(len(sinks), INF)
    if problem.supplied and network.supplies is not None and network.demands is not None:
        supply = scale.units(network.supplies[sources], up=bounded)
        demand = scale.units(network.demands[sinks], up=bounded)
    if network.node_capacities is not None:  # vertex v is entered at v and left at n + v
        tails, heads = np.append(tails + n, np.arange(n)), np.append(heads, np.arange(n) + n)
        limits = np.append(limits, scale.units(network.node_capacities, up=bounded))
        sinks, n = sinks + n, 2 * n
    tails = np.concatenate([tails, np.full(len(sources), n), sinks])
    heads = np.concatenate([heads, sources, np.full(len(sinks), n + 1)])
    limits, hubs = np.concatenate([limits, supply, demand]), Terminals.of([n], [n + 1])
    if network.lower is None:
        return solve_arcs(n + 2, tails, heads, limits, hubs)[0] * scale.unit, Fraction()
    lower = scale.floors(network.lower)[along]
    lower = np.pad(lower, (0, len(limits) - len(lower)))
    value = _with_lower_bounds(n + 2, tails, heads, lower, limits - lower, hubs)
    return value * scale.unit, (
        2 * len(limits) * scale.unit + forced / 2 ** (GIVE - 1)
    ) * scale.rounded


def _with_lower_bounds(
    n: int, tails: Array, heads: Array, lower: Array, room: Array, hubs: Terminals
) -> int:
    """Find a circulation with an arc from the sink back to the source, and then add to it."""
    excess = np.zeros(n, np.int64)
    np.add.at(excess, heads, lower)
    np.subtract.at(excess, tails, lower)
    over, under = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
    moved, flow = solve_arcs(
        n,
        np.append(tails, hubs.sinks),
        np.append(heads, hubs.sources),
        np.append(room, INF),
        Terminals(over, under, excess[over], -excess[under]),
    )
    if moved < excess[over].sum():
        raise CheckError("check failed: OR-Tools finds no flow that meets the lower bounds")
    returned, flow = int(flow[-1]), flow[:-1]
    spare = np.append(room - flow, flow)
    return (
        returned + solve_arcs(n, np.append(tails, heads), np.append(heads, tails), spare, hubs)[0]
    )
