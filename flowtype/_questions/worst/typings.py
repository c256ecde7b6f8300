"""The worst failures by budgeted typings. In a given cut, those are simply its largest limits."""

import numpy as np

from flowtype._engines.protocol import Engine
from flowtype._model.numbers.amounts import INF
from flowtype._questions.worst.findings import Finding
from flowtype._questions.worst.targets import Targets
from flowtype._solve.auxiliary import AuxiliaryNetwork
from flowtype._solve.bounds import ScaledProblem, meet_bounds
from reassemble.internal import Array


def by_typings(
    targets: Targets, engine: Engine, units: ScaledProblem, budget: int
) -> list[Finding]:
    auxiliary = targets.query.auxiliary
    limits = targets.limits.members
    start = meet_bounds(engine, units)
    assert start is not None, "typings take no lower bounds here"
    if not budget:
        value = min(start.value + engine.value(start.capacity, start.ends), INF)
        return [Finding((), value, value)]
    cuts = engine.worst(_after_failures(auxiliary, units, limits, budget), start.ends, budget)
    forward = auxiliary.forward[limits]
    backward = auxiliary.backward[limits]
    room = units.room[limits]
    findings = []
    for spent, (least, darts) in enumerate(zip(cuts.values.tolist(), cuts.darts, strict=True)):
        crossed = np.zeros(len(units.capacity) + 1, bool)  # the last stands for no dart
        crossed[darts] = True
        cut = np.flatnonzero(crossed[forward] | crossed[backward])
        largest = cut[np.argsort(-room[cut], kind="stable")[:spent]]
        value = min(start.value + least, INF)
        findings.append(Finding(tuple(largest.tolist()), value, value))
    return findings


def _after_failures(
    auxiliary: AuxiliaryNetwork, units: ScaledProblem, exposed: Array, budget: int
) -> Array:
    """Row j has each dart's capacity without the j largest of its exposed limits."""
    safe = units.room.copy()
    safe[exposed] = 0
    darts = np.append(auxiliary.forward[exposed], auxiliary.backward[exposed])
    darts, room = darts[darts >= 0], np.tile(units.room[exposed], 2)[darts >= 0]
    parallel = np.bincount(darts)[darts] > 1
    order = np.lexsort((-room[parallel], darts[parallel]))
    darts, room = darts[parallel][order], room[parallel][order]
    rank = np.arange(len(darts)) - np.searchsorted(darts, darts)
    # From the last row back, as a sum that has saturated cannot be subtracted from.
    rows, total = [], auxiliary.gather(safe)
    if (never := rank > budget).any():  # more parallel edges than failures
        spare = total.astype(object)
        np.add.at(spare, darts[never], room[never].astype(object))
        total = np.minimum(spare, INF).astype(np.int64)
    for place in range(min(int(rank.max(initial=0)), budget), 0, -1):
        if place < budget:
            rows.append(total.copy())
        own = np.flatnonzero(rank == place)
        total[darts[own]] = np.minimum(total[darts[own]] + room[own], INF)
    return np.array([units.capacity, total, *reversed(rows)])
