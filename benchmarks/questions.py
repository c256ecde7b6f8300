"""Many answers from one plan: new capacities, what-ifs, scenarios and live edits."""

import time
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean, mean

import numpy as np

from benchmarks import networks, peers
from benchmarks.networks import Case
from benchmarks.rerouting import scenario_ratio
from benchmarks.timing import (
    best_of,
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

SAMPLE = 12  # edges that OR-Tools solves again
DRAWS = 5
EDITS = 200


def run(quick: bool) -> list[str]:
    lengths = (100, 1000) if quick else (12_500, 125_000)
    strips = {f"strip 8 x {length:,}": networks.strip(8, length) for length in lengths}
    side = 30 if quick else 316
    both = dict(
        [next(iter(strips.items())), (f"grid {side} x {side}", networks.grid(side, "ends"))]
    )
    return [
        *_new_capacities(strips),
        *_what_if(both),
        *_scenarios(500 if quick else 10_000, range(1 if quick else DRAWS)),
        *_edits(strips | both),
    ]


def _new_capacities(cases: dict[str, Case]) -> list[str]:
    rows = []
    for name, case in cases.items():
        plan, solver = Plan(case.network()), peers.ortools_solver(case)
        arcs, times = np.arange(len(case.tails), dtype=np.int32), []
        for fresh in (case.redrawn(seed).capacities for seed in range(DRAWS)):
            (ours, result), (theirs, value) = side_by_side(
                partial(plan.max_flow, case.source, case.sink, fresh),
                partial(peers.ortools_again, solver, case, arcs, fresh),
            )
            require(result.value == value, f"OR-Tools disagrees on {name}")
            times.append((ours, theirs))
        ours, theirs = np.transpose(times)
        rows.append([name, seconds(geometric_mean(ours)), spread(theirs / ours)])
    method = (
        "The value from `Plan.max_flow` with new capacities, against `set_arcs_capacity` and "
        f"`solve`, in {DRAWS} draws. OR-Tools' time depends much on where the cut falls; "
        "flowtype's does not."
    )
    return _section("New capacities", method, ["flowtype", "Ratio"], rows)


def _what_if(cases: dict[str, Case]) -> list[str]:
    rows = []
    for name, case in cases.items():
        ours, memory, without, unbounded = in_fresh_process(partial(_time_what_if, case))
        solver, arcs = peers.ortools_solver(case), np.arange(len(case.tails))
        once, value = best_of(partial(peers.ortools_solve, solver, case))
        near, far = np.zeros((2, case.n), bool)
        near[solver.get_source_side_min_cut()] = far[solver.get_sink_side_min_cut()] = True
        used, growing = arcs[solver.flows(arcs) > 0], arcs[near[case.tails] & far[case.heads]]
        rng, times = np.random.default_rng(3), []
        jobs = [(arc, 0, without) for arc in rng.choice(used, SAMPLE - 2)]
        jobs += [(arc, 2**40, unbounded) for arc in rng.choice(growing, 2)]
        for arc, capacity, ours_found in jobs:
            taken, value = best_of(partial(peers.ortools_again, solver, case, [arc], [capacity]), 1)
            solver.set_arc_capacity(arc, case.capacities[arc])
            require(value == ours_found[arc], f"OR-Tools disagrees on edge {arc} of {name}")
            times.append(taken)
        solves = len(used) + len(growing)
        loop = mean(times) * solves
        cells = [seconds(ours), f"{ours / once:.1f}", f"{memory:,}", f"{solves:,}", seconds(loop)]
        rows.append([f"{name}, {len(arcs):,} edges", *cells, ratio(loop / ours)])
    method = (
        "The whole job of `Plan.what_if`, planning included. OR-Tools' loop solves again only for "
        "the edges that carry its flow or are in every minimum cut; its time is estimated from "
        f"{SAMPLE} of those, whose answers are compared."
    )
    header = [
        "flowtype",
        "In OR-Tools solves",
        "Peak MB",
        "Solves in the loop",
        "The loop",
        "Ratio",
    ]
    return _section("Every failure and upgrade on planar families", method, header, rows)


def _time_what_if(case: Case) -> tuple[float, int, np.ndarray, np.ndarray]:
    def job() -> tuple[np.ndarray, np.ndarray]:
        what_if = Plan(case.network()).what_if(case.source, case.sink)
        return what_if.without, what_if.unbounded

    taken, columns = best_of(job)
    return taken, peak_megabytes(), *columns


def _scenarios(count: int, draws: range) -> list[str]:
    rows = []
    for name in ("sndlib/brain", *networks.BACKBONES):
        case, ratios = networks.links(networks.backbone(name)), []
        for rng in map(np.random.default_rng, draws):
            ratios.append(scenario_ratio(case, rng.integers(0, 1000, (count, len(case.tails)))))
        rows.append([f"{name.partition('/')[2]}, {case.n} vertices", spread(ratios)])
    method = (
        f"{count:,} rows in which every capacity is drawn from 0 to 999, in "
        f"{len(draws)} draws. `Plan.max_flow_values`, planning included, against a loop of "
        "`set_arcs_capacity` and `solve`."
    )
    return _section("Scenarios on small backbones", method, ["Ratio"], rows)


def _edits(cases: dict[str, Case]) -> list[str]:
    rows = []
    for name, case in cases.items():
        live = Plan(case.network()).live(case.source, case.sink)
        arcs = np.random.default_rng(5).choice(live.cut, EDITS // 2).tolist()
        # Each edge is cut to nothing and then restored, so every edit changes the value.
        edits = [(arc, capacity) for arc in arcs for capacity in (0, int(case.capacities[arc]))]
        ours = _mean_seconds([partial(live.set_capacity, *edit) for edit in edits])
        solver = peers.ortools_solver(case)
        theirs, value = best_of(partial(peers.ortools_again, solver, case, arcs[:1], [0]))
        live.set_capacity(arcs[0], 0)
        require(live.value == value, f"OR-Tools disagrees on {name}")
        live.set_capacity(*edits[1])
        warm = _warm_pymaxflow(case, arcs, live.set_capacity, lambda live=live: live.value)
        rows.append([name, seconds(ours), ratio(theirs / ours), ratio(warm)])
    method = (
        f"The mean of {EDITS} edits on the minimum cut, each with its new value. The ratios are a "
        "peer's time over flowtype's. OR-Tools solves afresh. PyMaxflow reuses its search trees, "
        "but can only raise an edge's capacity, so it is compared on such edits."
    )
    return _section(
        "Live edits on planar families", method, ["An edit", "OR-Tools", "PyMaxflow, warm"], rows
    )


def _warm_pymaxflow(
    case: Case,
    arcs: list[int],
    set_capacity: Callable[[int, int], None],
    value: Callable[[], object],
) -> float:
    graph, capacities = peers.pymaxflow_graph(case), case.capacities.copy()
    graph.maxflow()

    def theirs(arc: int) -> None:
        ends = int(case.tails[arc]), int(case.heads[arc])
        graph.add_edge(*ends, 1, 0)
        for end in ends:
            graph.mark_node(end)
        graph.maxflow(reuse_trees=True)

    def ours(arc: int) -> None:
        capacities[arc] += 1
        set_capacity(arc, int(capacities[arc]))

    theirs(arcs[0])  # the first new edge makes it move all the others
    ours(arcs[0])
    times = [_mean_seconds([partial(edit, arc) for arc in arcs]) for edit in (theirs, ours)]
    require(graph.maxflow() == value(), "PyMaxflow disagrees")
    return times[0] / times[1]


def _mean_seconds(jobs: list[Callable[[], object]]) -> float:
    start = time.perf_counter()
    for job in jobs:
        job()
    return (time.perf_counter() - start) / len(jobs)


def _section(title: str, method: str, header: list[str], rows: list[list[str]]) -> list[str]:
    return section(title, method, ["Network", *header], rows)
