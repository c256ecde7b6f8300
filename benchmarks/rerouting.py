"""Many answers on real networks, which are mostly too wide for typings."""

import time
from dataclasses import replace
from functools import partial
from statistics import geometric_mean, mean, median
from typing import Any

import numpy as np

from benchmarks import networks, peers, real
from benchmarks.networks import ENDLESS, Case
from benchmarks.timing import (
    best_of,
    headline,
    in_fresh_process,
    peak_megabytes,
    ratio,
    require,
    seconds,
    section,
    side_by_side,
    spread,
)
from flowtype import Plan
from reassemble.internal import Array

GRIDS = (6470, 9241, 13659, 19402, 30000, 78484)
BACKBONES = ("europe_nosc", "europe", "americas", "eurasia", "world")
SAMPLE = 12  # changes that OR-Tools solves again
EDITS = 400


def run(quick: bool) -> list[str]:
    grids = {
        f"PGLib {buses:,}": Case.of(real.pglib(buses)) for buses in ((300,) if quick else GRIDS)
    }
    tripled = {
        f"{name}, tripled": replace(case, supplies=3 * case.supplies, demands=3 * case.demands)
        for name, case in grids.items()
    }
    cities = {city: real.roads(city) for city in (() if quick else ("Philadelphia", "Sydney"))}
    evacuations = {
        f"{city}, evacuated": networks.evacuation(net) for city, net in cities.items() if net
    }
    chosen = "PGLib 300" if quick else "PGLib 9,241"
    return [
        *_what_ifs(grids | tripled | evacuations, quick),
        *_vertices({name: case for name, case in (grids | tripled).items() if chosen in name}),
        *_scenarios(BACKBONES[: 1 if quick else None], 200 if quick else 1000, 1 if quick else 5),
        *_edits(grids | tripled),
    ]


class Loop:
    """OR-Tools, solving again for each change."""

    def __init__(self, case: Case) -> None:
        self.case, self.solver = case, peers.ortools_solver(case)
        peers.ortools_solve(self.solver, case)
        m, two_way = len(case.tails), ~np.broadcast_to(case.directed, len(case.tails))
        self.back = np.where(two_way, m + np.cumsum(two_way) - 1, np.arange(m))  # by edge: its arc
        self.flows = self.solver.flows(np.arange(len(case.arcs.tails)))
        self.used = np.flatnonzero(self.flows[:m] != self.flows[self.back] * two_way)

    def changed(self, arcs: Array, capacity: int) -> tuple[float, int]:
        """The time and the value of one solve. The capacities are then restored."""
        job = partial(
            peers.ortools_again, self.solver, self.case, arcs, np.full(len(arcs), capacity)
        )
        timed = best_of(job, repeats=1)
        self.solver.set_arcs_capacity(arcs, self.case.arcs.capacities[arcs])
        return timed

    def arcs_of(self, edge: int) -> Array:
        return np.array([edge, self.back[edge]])


def _what_ifs(cases: dict[str, Case], quick: bool) -> list[str]:
    rows, ratios = [], []
    for name, case in cases.items():
        job = partial(_time_what_if, case)
        ours, memory, method, without, unbounded = job() if quick else in_fresh_process(job)
        loop, rng, times = Loop(case), np.random.default_rng(3), []
        telling = np.argsort(without)[:2]
        jobs = [(edge, 0, without) for edge in [*rng.choice(loop.used, SAMPLE - 3), *telling]]
        for edge, capacity, found in [*jobs, (np.argmax(unbounded), ENDLESS, unbounded)]:
            taken, value = loop.changed(loop.arcs_of(edge), capacity)
            require(value == found[edge], f"OR-Tools disagrees on edge {edge} of {name}")
            times.append(taken)
        theirs = mean(times) * len(loop.used)
        cells = [method, seconds(ours), f"{memory:,}", f"{len(loop.used):,}", seconds(theirs)]
        rows.append([name, *cells, ratio(theirs / ours)])
        ratios.append(theirs / ours)
    headline("Every edge's failure and upgrade", "Power and roads (the loop is estimated)", ratios)
    method = (
        "The whole job of `Plan.what_if`, from the arrays. Grids are solved from their supplies to "
        "their demands, as they are and with both tripled. An evacuation goes from the central "
        "tenth of the vertices to the outermost tenth. OR-Tools' loop solves again only for the "
        f"edges that carry its flow. Its time is estimated from {SAMPLE} solves, whose answers "
        "are compared."
    )
    header = ["Network", "Method", "flowtype", "Peak MB", "Solves in the loop", "The loop", "Ratio"]
    return section("Every failure and upgrade on real networks", method, header, rows)


def _time_what_if(case: Case) -> tuple[Any, ...]:
    def job() -> tuple[str, Array, Array]:
        what_if = Plan(case.network()).what_if(case.source, case.sink)
        return what_if.method, what_if.without, what_if.unbounded

    taken, found = best_of(job, repeats=3)
    return taken, peak_megabytes(), *found


def _vertices(cases: dict[str, Case]) -> list[str]:
    rows = []
    for name, case in cases.items():
        ours, found = best_of(lambda case=case: Plan(case.network()).what_if().without_vertex, 3)
        loop, arcs, times = Loop(case), case.arcs, []
        used = np.setdiff1d(arcs.heads[loop.flows > 0], [arcs.sink])
        for v in [*np.random.default_rng(3).choice(used, SAMPLE - 1), np.argmin(found)]:
            taken, value = loop.changed(np.flatnonzero((arcs.tails == v) | (arcs.heads == v)), 0)
            require(value == found[v], f"OR-Tools disagrees on vertex {v} of {name}")
            times.append(taken)
        theirs = mean(times) * len(used)
        rows.append([name, seconds(ours), f"{len(used):,}", seconds(theirs), ratio(theirs / ours)])
    method = (
        "`WhatIf.without_vertex` from the arrays, with the edges' what-if that comes before it. "
        "OR-Tools' loop is over the vertices that carry its flow, and is estimated as above."
    )
    header = ["Network", "flowtype", "Solves in the loop", "The loop", "Ratio"]
    return section("Every vertex's failure", method, header, rows)


def _scenarios(names: tuple[str, ...], count: int, draws: int) -> list[str]:
    rows, means = [], []
    for name in names:
        whole = networks.backbone(f"backbone/{name}")
        ratios: dict[bool, list[float]] = {False: [], True: []}
        for draw, all_change in np.ndindex(draws, 2):
            case, rng = networks.links(whole.redrawn(draw)), np.random.default_rng(draw)
            shape = count, len(case.tails)
            down = case.capacities * (rng.random(shape) >= 0.01)
            capacities = rng.integers(1, 1001, shape) if all_change else down
            ratios[bool(all_change)].append(scenario_ratio(case, capacities))
        rows.append([f"{name}, {whole.n:,} vertices", *map(spread, ratios.values())])
        means.append(geometric_mean(ratios[False]))
    headline("Scenarios with 1% of the links down", "Backbones", means)
    method = (
        f"{count:,} rows of capacities on topohub's backbones, in {draws} draws. "
        "`Plan.max_flow_values`, planning included, against a loop of `set_arcs_capacity` and "
        "`solve`."
    )
    header = ["Backbone", "1% of the links down", "Every capacity changed"]
    return section("Scenarios on large backbones", method, header, rows)


def scenario_ratio(case: Case, capacities: Array) -> float:
    """OR-Tools' time over flowtype's, for rows of two-way capacities."""
    both, arcs = np.tile(capacities, 2), np.arange(len(case.arcs.tails), dtype=np.int32)

    def loop() -> list[int]:
        solver = peers.ortools_solver(case)
        return [peers.ortools_again(solver, case, arcs, row) for row in both]

    (ours, values), (theirs, expected) = side_by_side(
        lambda: Plan(case.network()).max_flow_values(case.source, case.sink, capacities), loop
    )
    require(values.tolist() == expected, "OR-Tools disagrees on some scenario")
    return theirs / ours


def _edits(cases: dict[str, Case]) -> list[str]:
    rows, ratios = [], []
    for name, case in cases.items():
        live, loop, rng = Plan(case.network()).live(), Loop(case), np.random.default_rng(5)
        ours, theirs = [], []
        for edge in rng.choice(loop.used, EDITS // 2).tolist():
            for capacity in (0, int(case.capacities[edge])):
                start = time.perf_counter()
                live.set_capacity(edge, capacity)
                ours.append(time.perf_counter() - start)
                if len(theirs) < SAMPLE // 2:
                    taken, value = loop.changed(loop.arcs_of(edge), capacity)
                    require(value == live.value, f"OR-Tools disagrees on {name}")
                    theirs.append(taken)
        ratios.append(median(theirs) / median(ours))
        rows.append([name, seconds(median(ours)), seconds(mean(ours)), ratio(ratios[-1])])
    headline("One live edit", "Power", ratios)
    method = (
        f"{EDITS} edits, each with its new value: a random line that carries flow is cut, and then "
        f"restored. The ratio is of medians, against {SAMPLE // 2} fresh solves by OR-Tools."
    )
    return section(
        "Live edits on power grids", method, ["Network", "Median", "Mean", "Ratio"], rows
    )
