"""Verifying a result from the user's own edges, with none of the solver's graphs or searches.

A feasible flow and a cut of the same value prove each other optimal. OR-Tools is a second opinion.
"""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from flowtype._engines.ortools import solve_arcs
from flowtype._engines.protocol import Terminals
from flowtype._model.errors import CheckError
from flowtype._model.numbers import INF, TOLERANCE, Scale, exact, is_unbounded
from flowtype._model.spelling import spell
from reassemble.internal import Array

if TYPE_CHECKING:
    from flowtype._questions.flow.result import Result


def verify(result: "Result", scale: Scale) -> str:
    network = result.network
    sources, sinks = ([*map(network.vertex, names)] for names in (result.sources, result.sinks))
    forced = 0 if network.lower is None else _total(network.lower[network.lower > 0])
    noise = TOLERANCE * (result.exact_value + forced)
    _verify_flow(result, sources, sinks, noise)
    allowed = noise if result.rounded else 0
    _require_near(_cut_value(result, sources, sinks), result, allowed, "the cut's capacity is")
    proof = "the flow is feasible and the cut has the same value"
    if result.method == "ortools":
        return f"{proof}; there is no second opinion, as OR-Tools gave the answer"
    _require_near(_referee(result, sources, sinks, scale), result, allowed, "OR-Tools finds")
    return f"{proof}; OR-Tools agrees"


def _verify_flow(result: "Result", sources: list[int], sinks: list[int], noise: Fraction) -> None:
    network, flow = result.network, result.flow
    margin: Any = 0  # whole numbers are checked exactly
    if flow.dtype == np.float64:
        margin = float(noise)
    elif flow.dtype == object or np.abs(flow).sum(dtype=float) > 2**62:
        margin = noise if result.rounded else 0
        flow = np.array([exact(amount) for amount in flow.tolist()], object)
    capacities, lower, limits = (
        None if amounts is None else _comparable(amounts, flow)
        for amounts in (result.capacities, network.lower, network.node_capacities)
    )
    too_little = ~network.two_way & (flow + margin < (0 if lower is None else lower))
    if (wrong := (np.abs(flow) - margin > capacities) | too_little | (flow != flow)).any():
        edge = network.describe_edge(int(wrong.argmax()))
        raise CheckError(f"check failed: the flow on edge {edge} is outside its bounds")
    proper = network.tails != network.heads
    size = np.abs(flow[proper])
    inflow, outflow = np.zeros((2, network.n_vertices), flow.dtype)
    np.add.at(inflow, np.where(flow < 0, network.tails, network.heads)[proper], size)
    np.add.at(outflow, np.where(flow < 0, network.heads, network.tails)[proper], size)
    gained = inflow - outflow
    delivered = _total(gained[sinks])
    gained[sources], gained[sinks] = np.maximum(gained[sources], 0), np.minimum(gained[sinks], 0)
    for wrong, fault in (
        (np.abs(gained) > margin, "is not conserved"),
        (limits is not None and np.maximum(inflow, outflow) - margin > limits, "is too great"),
    ):
        if np.any(wrong):
            vertex = network.describe_vertex(int(np.argmax(wrong)))
            raise CheckError(f"check failed: the flow at vertex {vertex} {fault}")
    _require_near(delivered, result, margin, "the flow delivers")


def _comparable(amounts: Array, flow: Array) -> Array:
    """Amounts that compare exactly with whole flows."""
    if flow.dtype == np.float64:
        return amounts if amounts.dtype != object else np.minimum(amounts, 10**308).astype(float)
    if amounts.dtype == np.float64 and np.abs(flow).max(initial=0) >= 2**53:
        return np.array([a if a == np.inf else exact(a) for a in amounts.tolist()], object)
    return amounts


def _cut_value(result: "Result", sources: list[int], sinks: list[int]) -> Fraction:
    network = result.network
    tails, heads = network.tails, network.heads
    inside = {network.vertex(name) for name in result.source_side}
    split = [network.vertex(name) for name in result.cut_vertices]
    entered, passed = np.zeros((2, network.n_vertices), bool)
    entered[[*inside, *split]] = passed[[*inside.difference(split)]] = True
    if not entered[sources].all() or passed[sinks].any():
        raise CheckError("check failed: the cut does not part the sources from the sinks")
    crossing = np.where(passed[tails], ~entered[heads], False)
    crossing |= np.where(passed[heads], ~entered[tails], False) & network.two_way
    if not np.array_equal(np.flatnonzero(crossing), result.cut):
        raise CheckError("check failed: the cut is not the edges that leave the source side")
    parts = [result.capacities[crossing]]
    if split:
        limits = network.node_capacities
        parts.append(np.full(1, np.inf) if limits is None else limits[split])
    if any(is_unbounded(part).any() for part in parts):
        raise CheckError("check failed: part of the cut has no limit")
    total = sum(map(_total, parts), Fraction())
    if network.lower is None:
        return total
    return total - _total(network.lower[entered[heads] & ~passed[tails] & (tails != heads)])


def _referee(result: "Result", sources: list[int], sinks: list[int], scale: Scale) -> Fraction:
    """OR-Tools' value, with an arc for each way along each edge, and for each vertex's limit."""
    network, n = result.network, result.network.n_vertices
    proper = network.tails != network.heads
    units = scale.units(result.capacities, up=network.lower is not None)
    back = proper & network.two_way
    tails = np.concatenate([network.tails[proper], network.heads[back]])
    heads = np.concatenate([network.heads[proper], network.tails[back]])
    limits = np.concatenate([units[proper], units[back]])
    if network.node_capacities is not None:  # vertex v is entered at v and left at n + v
        tails, heads = np.append(tails + n, np.arange(n)), np.append(heads, np.arange(n) + n)
        limits = np.append(limits, scale.units(network.node_capacities, network.lower is not None))
        sinks, n = [v + n for v in sinks], 2 * n
    ends = Terminals.of(sources, sinks)
    if network.lower is None:
        return solve_arcs(n, tails, heads, limits, ends)[0] * scale.unit
    lower = scale.floors(network.lower)[proper]
    lower = np.pad(lower, (0, len(limits) - len(lower)))
    return _with_lower_bounds(n, tails, heads, lower, limits - lower, ends) * scale.unit


def _with_lower_bounds(
    n: int, tails: Array, heads: Array, lower: Array, slack: Array, ends: Terminals
) -> int:
    """The textbook way: find a circulation through a return vertex n, then add to it."""
    excess = np.zeros(n + 1, np.int64)
    np.add.at(excess, heads, lower)
    np.subtract.at(excess, tails, lower)
    over, under = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
    moved, flow = solve_arcs(
        n + 1,
        np.concatenate([tails, np.full(len(ends.sources), n), ends.sinks]),
        np.concatenate([heads, ends.sources, np.full(len(ends.sinks), n)]),
        np.append(slack, np.full(len(ends.sources) + len(ends.sinks), INF)),
        Terminals(over, under, excess[over], -excess[under]),
    )
    if moved < excess[over].sum():
        raise CheckError("check failed: OR-Tools finds no flow that meets the lower bounds")
    returned, flow = int(flow[-len(ends.sinks) :].sum()), flow[: len(tails)]
    spare = np.append(slack - flow, flow)
    return (
        returned + solve_arcs(n, np.append(tails, heads), np.append(heads, tails), spare, ends)[0]
    )


def _total(amounts: Array) -> Fraction:
    return sum(map(exact, amounts.tolist()), Fraction())


def _require_near(found: Fraction, result: "Result", allowed: Any, claim: str) -> None:
    if abs(found - result.exact_value) > allowed:
        raise CheckError(
            f"check failed: {claim} {spell(found)}, but the value is {spell(result.exact_value)}"
        )
