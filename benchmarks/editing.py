"""Editing a real network and solving it again, and naming who loses service."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks import peers, real
from benchmarks.networks import Case
from benchmarks.timing import require, seconds, section, side_by_side, spread
from flowtype import Failure, Network, Plan, max_flow

DRAWS = 7
REPEATS = 7


def run(quick: bool) -> list[str]:
    return [*_edits(quick), *_affected(quick)]


def _edits(quick: bool) -> list[str]:
    rows = []
    for buses in (118,) if quick else (1354, 9241, 30000):
        case = Case.of(grid := real.pglib(buses))
        network = grid.replace(
            capacities=case.capacities, supplies=case.supplies, demands=case.demands
        )
        for job, timed in (("`with_edges`", _with_edge), ("`Plan.replace`", _with_demands)):
            draws = [timed(network, case, seed) for seed in range(1 if quick else DRAWS)]
            ours, theirs = np.transpose(draws)
            rows.append(
                [f"PGLib {buses:,}", job, seconds(geometric_mean(ours)), spread(theirs / ours)]
            )
    method = (
        f"{DRAWS} draws. A grid with its names and attributes gains one random edge, or a kept "
        "plan gets random demands, and the value is read. OR-Tools builds its solver from ready "
        "arrays for the new edge, and keeps it for the new demands."
    )
    return section("Editing", method, ["Network", "Edit", "Edit and solve", "Over OR-Tools"], rows)


def _with_edge(network: Network, case: Case, seed: int) -> tuple[float, float]:
    u, v = np.random.default_rng(seed).choice(case.n, 2, False).tolist()
    added = {"tails": u, "heads": v, "capacities": 50_000, "directed": False}
    more = replace(case, **{key: np.append(getattr(case, key), own) for key, own in added.items()})
    edge, _ = (network.names[u], network.names[v], added["capacities"]), more.arcs
    return _compared(
        lambda: max_flow(network.with_edges([edge], directed=False)).value,
        lambda: peers.ortools_solve(peers.ortools_solver(more), more),
    )


def _with_demands(network: Network, case: Case, seed: int) -> tuple[float, float]:
    assert case.demands is not None
    demands = case.demands * np.random.default_rng(seed).integers(1, 3, case.n)
    plan, solver = Plan(network), peers.ortools_solver(case)
    plan.max_flow()
    wanted = demands[demands > 0]
    arcs = np.arange(len(case.arcs.tails), dtype=np.int32)[-len(wanted) :]
    return _compared(
        lambda: plan.replace(demands=demands).max_flow().value,
        partial(peers.ortools_again, solver, case, arcs, wanted),
    )


def _compared(ours: Callable[[], object], theirs: Callable[[], object]) -> tuple[float, float]:
    (our_time, value), (their_time, expected) = side_by_side(ours, theirs, repeats=REPEATS)
    require(value == expected, "OR-Tools disagrees after an edit")
    return our_time, their_time


def _affected(quick: bool) -> list[str]:
    rows = []
    for name in ("Net3",) if quick else ("ky4", "Net6"):
        network = real.water(name)
        bursts = Plan(network).what_if().losses().ranking.tolist()
        jobs = [partial(job, network, bursts) for job in (_by_rerouting, _by_solves)]
        draws = [side_by_side(*jobs, repeats=1) for _ in range(1 if quick else 3)]
        require(all(ours[1] == loop[1] for ours, loop in draws), "the loop names other vertices")
        ours, loop = np.transpose([[taken for taken, _ in draw] for draw in draws])
        rows.append([name, len(bursts), seconds(geometric_mean(ours)), spread(loop / ours)])
    method = (
        "3 runs. For each harmful burst, the names of the vertices at risk and of those cut off. "
        "The time includes the what-if. The loop solves again for each burst, with a kept plan."
    )
    return section("Who loses service", method, ["Network", "Bursts", "Time", "Over a loop"], rows)


def _by_rerouting(network: Network, bursts: list[int]) -> list[object]:
    what_if, failures = Plan(network).what_if(), (Failure([edge]) for edge in bursts)
    return [(what_if.at_risk(failure), what_if.cut_off(failure)) for failure in failures]


def _by_solves(network: Network, bursts: list[int]) -> list[object]:
    plan, names = Plan(network), np.array(network.names, object)
    results = (plan.max_flow(capacities={edge: 0}) for edge in bursts)
    return [(tuple(names[own.at_risk]), tuple(names[own.cut_off])) for own in results]
