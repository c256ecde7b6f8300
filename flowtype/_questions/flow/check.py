"""Verifying a result by the user's own edges and numbers, with none of the solver's searches.

A feasible flow and a cut of the same value prove each other optimal. A flow in floats may be off by
`TOLERANCE` of the very amounts that it is compared with, and no more.
"""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from flowtype._model.errors import CheckError
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import TOLERANCE, exact, is_unbounded
from flowtype._model.numbers.scale import exact_sum
from flowtype._questions.referee import Referee, require_same
from reassemble.internal import Array


class Claim(Protocol):
    """What is checked: the public face of a result."""

    network: Network
    capacities: Array
    rounded: bool
    exact_value: Fraction
    flow: Array
    supplied: Array
    served: Array
    cut: Array
    cut_vertices: tuple[Hashable, ...]
    source_side: frozenset[Hashable]


def certify(claim: Any, problem: Referee) -> str:
    """Verify a `Claim`'s flow and cut, and say so. The referee gives the terminals and the arcs."""
    _verify_flow(claim, problem)
    capacity, noise = max(_cut_value(claim, problem), Fraction()), TOLERANCE * claim.rounded
    require_same(claim.exact_value, capacity, noise * capacity, "", "the cut's capacity is")
    return "the flow is feasible and the cut has the same value"


def _verify_flow(claim: Claim, problem: Referee) -> None:
    network, flow = claim.network, claim.flow
    share: Any = 0  # whole numbers are checked exactly
    if flow.dtype == np.float64:
        share = float(TOLERANCE)
    elif flow.dtype == object or np.abs(flow).sum(dtype=float) > 2**62:
        share = TOLERANCE * (claim.rounded or float in map(type, flow.tolist()))
        flow = _fractions(flow)
    proper = network.tails != network.heads
    size, margin = np.abs(flow), share * np.abs(flow)
    wrong = (size - margin > _comparable(claim.capacities, flow)) | (flow != flow)
    wrong |= proper & np.where(flow > 0, ~problem.along, (flow < 0) & ~problem.back)
    if network.lower is not None:
        wrong |= ~network.two_way & (flow + margin < _comparable(network.lower, flow))
    if wrong.any():
        edge = network.describe_edge(int(wrong.argmax()))
        raise CheckError(f"check failed: the flow on edge {edge} is outside its bounds")
    inflow, outflow = np.zeros((2, network.n_vertices), flow.dtype)
    np.add.at(inflow, np.where(flow < 0, network.tails, network.heads)[proper], size[proper])
    np.add.at(outflow, np.where(flow < 0, network.heads, network.tails)[proper], size[proper])
    given, taken = np.zeros_like(inflow), np.zeros_like(inflow)
    faults = []
    if problem.supplied:
        for own, amounts, limits, noun in (
            (given, claim.supplied, network.supplies, "supply"),
            (taken, claim.served, network.demands, "demand"),
        ):
            assert limits is not None
            own[:] = _fractions(amounts) if flow.dtype == object else amounts
            beyond = (own < 0) | (own - share * own > _comparable(limits, flow))
            faults.append((beyond, f"is outside its {noun}"))
    else:
        given[problem.sources] = np.maximum(outflow - inflow, 0)[problem.sources]
        taken[problem.sinks] = np.maximum(inflow - outflow, 0)[problem.sinks]
    passing = np.maximum(inflow + given, outflow + taken)
    faults.append((np.abs(inflow + given - outflow - taken) > share * passing, "is not conserved"))
    if network.node_capacities is not None:
        too_great = passing - share * passing > _comparable(network.node_capacities, flow)
        faults.append((too_great, "is too great"))
    for wrong, fault in faults:
        if wrong.any():
            vertex = network.describe_vertex(int(wrong.argmax()))
            raise CheckError(f"check failed: the flow at vertex {vertex} {fault}")
    allowed = exact(share) * exact_sum(passing[problem.sinks]) if share else 0
    delivered = exact_sum(taken[problem.sinks])
    require_same(claim.exact_value, delivered, Fraction(allowed), "", "the flow delivers")


def _fractions(amounts: Array) -> Array:
    return np.array([a if a == np.inf else exact(a) for a in amounts.tolist()], object)


def _comparable(amounts: Array, flow: Array) -> Array:
    """Amounts that compare exactly with whole flows."""
    if flow.dtype == np.float64:
        return amounts if amounts.dtype != object else np.minimum(amounts, 10**308).astype(float)
    if amounts.dtype != np.int64 and np.abs(flow).max(initial=0) >= 2**53:
        return _fractions(amounts)
    return amounts


def _cut_value(claim: Claim, problem: Referee) -> Fraction:
    network = claim.network
    tails, heads = network.tails, network.heads
    inside = {network.vertex(name) for name in claim.source_side}
    split = [network.vertex(name) for name in claim.cut_vertices]
    entered, passed = np.zeros((2, network.n_vertices), bool)
    entered[[*inside, *split]] = passed[[*inside.difference(split)]] = True
    crossing = problem.along & passed[tails] & ~entered[heads]
    crossing |= problem.back & passed[heads] & ~entered[tails]
    parts = [claim.capacities[crossing]]
    if problem.supplied and network.supplies is not None and network.demands is not None:
        parts += [network.supplies[~entered], network.demands[passed]]
    elif not entered[problem.sources].all() or passed[problem.sinks].any():
        raise CheckError("check failed: the cut does not part the sources from the sinks")
    if not np.array_equal(np.flatnonzero(crossing), claim.cut):
        raise CheckError("check failed: the cut is not the edges that leave the source side")
    if split:
        limits = network.node_capacities
        parts.append(np.full(1, np.inf) if limits is None else limits[split])
    if any(is_unbounded(part).any() for part in parts):
        raise CheckError("check failed: part of the cut has no limit")
    total = sum(map(exact_sum, parts), Fraction())
    if network.lower is None:
        return total
    return total - exact_sum(network.lower[entered[heads] & ~passed[tails] & (tails != heads)])
