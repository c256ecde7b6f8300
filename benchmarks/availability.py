"""Proved bounds on availability, beside Graphillion's exact reliability and plain sampling."""

import time
from dataclasses import replace
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks import networks, real
from benchmarks.networks import Case
from benchmarks.timing import in_fresh_process, ratio, require, seconds, section
from flowtype import Availability, Plan, RandomFailures

DRAWS = 12
TIME_LIMIT = 10
PATIENCE = 20
BACKBONES = ("topozoo/Geant2012", "sndlib/cost266", "sndlib/germany50")
CASES = [(name, rate) for rate in (1e-4, 1e-2) for name in BACKBONES] + [
    ("backbone/europe_nosc", 1e-4)
]


def run(quick: bool) -> list[str]:
    return [*_bounds(quick), *_beside_graphillion(quick), *_beside_sampling(quick)]


def backbone(name: str, seed: int) -> Case:
    """Between the two best-connected vertices."""
    case = networks.links(networks.backbone(name))
    degrees = np.bincount(np.append(case.tails, case.heads))
    source, sink = np.argsort(-degrees, kind="stable")[:2].tolist()
    capacities = np.random.default_rng(seed).choice([100, 200, 400, 800], len(case.tails))
    return replace(case, capacities=capacities, source=source, sink=sink)


def timed(case: Case, rate: float, demand: float | None = None) -> tuple[float, Availability]:
    """For this demand, or else half the maximum flow."""
    start, plan = time.perf_counter(), Plan(case.network(drawn=False))
    demand = demand or plan.max_flow(case.source, case.sink).value / 2
    failures = RandomFailures(rate)
    found = plan.availability(case.source, case.sink, failures, demand, time_limit=TIME_LIMIT)
    return time.perf_counter() - start, found


def _bounds(quick: bool) -> list[str]:
    rows = []
    for name, rate in CASES[: 1 if quick else None]:
        cases = [backbone(name, seed) for seed in range(1 if quick else DRAWS)]
        times, found = zip(*(timed(case, rate) for case in cases), strict=True)
        gap = max(own.bounds[1] / (own.bounds[0] or np.nan) - 1 for own in found)
        figures = seconds(geometric_mean(times)), seconds(max(times)), f"{gap:.1%}"
        rows.append([f"{name.partition('/')[2]}, {len(cases[0].tails)} links", rate, *figures])
    method = (
        f"{DRAWS} draws of capacities from 100, 200, 400 and 800. The demand is half the maximum "
        "flow between the two best-connected vertices. The search stops when its bounds are within "
        f"1%, or after {TIME_LIMIT} s."
    )
    header = ["Backbone", "Rate", "Mean time", "Longest", "Widest gap"]
    return section("Availability", method, header, rows)


def _beside_graphillion(quick: bool) -> list[str]:
    rows = []
    for name, rate in CASES[: 1 if quick else None]:
        case = backbone(name, 0)
        ours, found = timed(case, rate, 1)
        low, high = found.bounds
        peer = [f"over {PATIENCE} s", ""]
        if theirs := in_fresh_process(partial(_graphillion, case, rate), PATIENCE):
            require(low - 1e-14 <= theirs[1] <= high + 1e-14, "Graphillion is outside the bounds")
            peer = [f"{seconds(theirs[0])}, {ratio(theirs[0] / ours)} ours", f"{theirs[1]:.4g}"]
        rows.append(
            [name.partition("/")[2], rate, seconds(ours), f"{low:.4g} to {high:.4g}", *peer]
        )
    method = (
        "The same vertices, and a demand of one unit, so that any path will do. Graphillion is "
        "exact, but gives the chance of a path, which says nothing about chances below 1e-15."
    )
    header = ["Backbone", "Rate", "Time", "Bounds", "Graphillion", "Its answer"]
    return section("Availability beside Graphillion", method, header, rows)


def _graphillion(case: Case, rate: float) -> tuple[float, float]:
    from graphillion import GraphSet

    start, edges = (
        time.perf_counter(),
        [*zip(case.tails.tolist(), case.heads.tolist(), strict=True)],
    )
    GraphSet.set_universe(edges)
    chance = GraphSet.reliability(dict.fromkeys(edges, 1 - rate), [case.source, case.sink])
    return time.perf_counter() - start, 1 - chance


def _beside_sampling(quick: bool) -> list[str]:
    rows = []
    for buses, rate in [(118, 1e-3)] if quick else [(1354, 1e-4), (1354, 2e-3), (9241, 1e-3)]:
        plan, limit, start = Plan(real.pglib(buses)), 0.2 if quick else 2, time.perf_counter()
        found = plan.availability(RandomFailures(rate), time_limit=limit)
        ours, count, taken = time.perf_counter() - start, 1000, 0.0
        while taken < ours / 2:
            count, start = count * 2, time.perf_counter()
            plain = plan.scenarios(RandomFailures(rate, samples=count))
            taken = time.perf_counter() - start
        assert plain.interval is not None
        widths = np.ptp(found.interval), np.ptp(plain.interval) * (taken / ours) ** 0.5
        figures = f"{found.unavailability:.4f}", *(f"{width:.1e}" for width in widths)
        rows.append([f"PGLib {buses:,}", rate, seconds(ours), *figures])
    method = (
        "All demands must be served, and the time limit is 2 s. The last two columns are the "
        "widths of the 95% intervals. That of `scenarios` is scaled to the same time."
    )
    header = ["Grid", "Rate", "Time", "Chance of falling short", "`availability`", "`scenarios`"]
    return section("Availability beside plain sampling", method, header, rows)
