"""A design loop: many small solves, each with new terminals and new capacities."""

from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks import networks, peers
from benchmarks.networks import Case
from benchmarks.timing import headline, require, seconds, section, side_by_side, spread
from flowtype import Network, Plan, max_flow
from reassemble.internal import Array

BACKBONES = ("topozoo/Geant2012", "sndlib/cost266", "sndlib/germany50", "backbone/europe")
CALLS = 300
DRAWS = 5

Calls = list[tuple[int, int, Array]]  # the source, the sink and the capacities of each
Loop = Callable[[Case, Calls], list[int]]


def run(quick: bool) -> list[str]:
    rows, means = [], []
    for name in BACKBONES[: 1 if quick else None]:
        case = networks.links(networks.backbone(name))
        draws = [_calls(case, seed) for seed in range(1 if quick else DRAWS)]
        cells = [f"{name.partition('/')[2]}, {case.n} vertices"]
        cells.append(max_flow(case.network(), case.source, case.sink).method)
        for loops in ((_kept, _ortools_kept), (_rebuilt, _ortools_rebuilt)):
            ours, theirs = np.transpose([_timed(case, calls, *loops) for calls in draws])
            cells += [seconds(geometric_mean(ours) / CALLS), spread(theirs / ours)]
            means.append(geometric_mean(theirs / ours))
        rows.append(cells)
    headline("One value in a design loop, plan kept", "Backbones", means[0::2])
    method = (
        f"{len(draws)} draws of {CALLS} calls. Each call has new terminals and new integer "
        "capacities, and reads the value. Either the `Plan` and OR-Tools' solver are kept from "
        "call to call, or both sides build their network from the arrays each time."
    )
    header = ["Backbone", "Method", "Plan kept", "Over OR-Tools", "Rebuilt", "Over OR-Tools"]
    return section("A design loop", method, header, rows)


def _calls(case: Case, seed: int) -> Calls:
    rng = np.random.default_rng(seed)
    return [
        (*rng.choice(case.n, 2, False).tolist(), rng.integers(1, 1001, len(case.tails)))
        for _ in range(CALLS)
    ]


def _timed(case: Case, calls: Calls, ours: Loop, theirs: Loop) -> tuple[float, float]:
    both_ways = [(source, sink, np.tile(row, 2)) for source, sink, row in calls]
    _ = case.arcs
    (our_time, values), (their_time, expected) = side_by_side(
        partial(ours, case, calls), partial(theirs, case, both_ways)
    )
    require(values == expected, "OR-Tools disagrees in a design loop")
    return our_time, their_time


def _kept(case: Case, calls: Calls) -> list[int]:
    plan = Plan(case.network())
    return [plan.max_flow(source, sink, row).value for source, sink, row in calls]


def _rebuilt(case: Case, calls: Calls) -> list[int]:
    return [
        max_flow(Network.from_arrays(case.tails, case.heads, row, False), source, sink).value
        for source, sink, row in calls
    ]


def _ortools_kept(case: Case, calls: Calls) -> list[int]:
    solver, values = peers.ortools_solver(case), []
    arcs = np.arange(len(case.arcs.tails), dtype=np.int32)
    for source, sink, row in calls:
        solver.set_arcs_capacity(arcs, row)
        solver.solve(source, sink)
        values.append(solver.optimal_flow())
    return values


def _ortools_rebuilt(case: Case, calls: Calls) -> list[int]:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    tails, heads, values = case.arcs.tails, case.arcs.heads, []
    for source, sink, row in calls:
        solver = SimpleMaxFlow()
        solver.add_arcs_with_capacity(tails, heads, row)
        solver.solve(source, sink)
        values.append(solver.optimal_flow())
    return values
