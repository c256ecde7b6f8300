"""Random failures, beside a loop of OR-Tools."""

import time
from statistics import mean, median

import numpy as np

from benchmarks import networks, real
from benchmarks.networks import Case
from benchmarks.rerouting import Loop
from benchmarks.timing import best_of, require, seconds, section, spread
from flowtype import Plan, RandomFailures, Scenarios

RATES = (0.0001, 0.001, 0.01)
SAMPLE = 20  # scenarios that OR-Tools solves again


def run(quick: bool) -> list[str]:
    buses, backbone = (300, "europe_nosc") if quick else (9241, "world")
    count, draws = (500, 1) if quick else (10_000, 3)
    grid, whole = Case.of(real.pglib(buses)), networks.backbone(f"backbone/{backbone}")
    cases = {
        f"PGLib {buses:,}": [grid] * draws,
        f"{backbone}, {whole.n:,} vertices": [
            networks.links(whole.redrawn(draw)) for draw in range(draws)
        ],
    }
    rows = []
    for name, drawn in cases.items():
        for rate in RATES:
            times = [
                _times(case, RandomFailures(rate, samples=count, seed=seed))
                for seed, case in enumerate(drawn)
            ]
            cells = [seconds(median(column)) for column in zip(*times, strict=True)]
            ratios = spread([theirs / ours for ours, _, theirs in times])
            rows.append([name, f"{rate:g}", f"{rate * len(drawn[0].tails):.1f}", *cells, ratios])
    method = (
        f"{count:,} scenarios of `RandomFailures` in {draws} draws, with planning, drawing and the "
        "summary. Blame is the further time of `Scenarios.blame`. OR-Tools' loop is given the "
        "failures, changes only their arcs, and skips a scenario in which no edge of its own flow "
        f"fails. Its time is estimated from up to {SAMPLE} solves, whose answers are compared."
    )
    header = ["Network", "Rate", "Edges down", "flowtype", "Blame", "The loop", "Ratio"]
    return section("Random failures", method, header, rows)


def _times(case: Case, draws: RandomFailures) -> tuple[float, float, float]:
    """Those of the scenarios, of their blame, and of OR-Tools' loop."""

    def job() -> tuple[Scenarios, list[int]]:
        values: list[int] = []
        plan = Plan(case.network())
        return plan.scenarios(case.source, case.sink, draws, each=values.extend), values

    ours, (found, values) = best_of(job, repeats=1)
    start = time.perf_counter()
    found.blame()
    blame = time.perf_counter() - start
    loop = Loop(case)
    times = [loop.changed(np.arange(0), 0)[0]]  # it too solves the intact network
    used = set(loop.used.tolist())
    failures = enumerate(failure.edges for failure in draws.draw(case.network()))
    needed = [(number, edges) for number, edges in failures if not used.isdisjoint(edges)]
    for number, edges in needed[:SAMPLE]:
        taken, value = loop.changed(np.concatenate([*map(loop.arcs_of, edges)]), 0)
        require(value == values[number], f"OR-Tools disagrees on scenario {number}")
        times.append(taken)
    return ours, blame, mean(times) * (len(needed) + 1)
