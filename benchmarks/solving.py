"""One maximum flow, on real networks and on planar families, beside the other solvers."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from statistics import geometric_mean

import numpy as np

from benchmarks import networks, peers, real
from benchmarks.networks import Case
from benchmarks.timing import (
    headline,
    in_fresh_process,
    peak_megabytes,
    require,
    seconds,
    section,
    side_by_side,
    spread,
)
from flowtype import Network

Draw = Callable[[int], Case | None]  # None if there are no more
Family = dict[str, Draw]

DRAWS = 5
GRIDS = (1354, 2869, 6470, 9241, 13659, 19402, 30000, 78484)  # of PGLib, by their buses
LOADINGS = ((1, 1), (3, 3), (1, 2))  # factors on the supplies and on the demands
HEADER = ["Network", "Method", "flowtype", "Over OR-Tools", "Value alone, over pseudoflow"]


def run(quick: bool) -> list[str]:
    draws = range(1 if quick else DRAWS)
    for job in (peers.ours, peers.ortools, peers.pseudoflow, *peers.OTHERS.values()):
        job(networks.strip(2, 2))  # imports are no part of a job
    method = (
        "From arrays in memory to the value, the flow and the cut, against OR-Tools' value and "
        "flows. Pseudoflow's bindings give no flows, so it is compared on the value alone, and "
        "only where its 32-bit capacities are enough. Each "
        f"figure is the geometric mean of {len(draws)} draws, with their range. From supplies to "
        "demands, the draws are three loadings instead: as published, with supplies and demands "
        "tripled, and with demands doubled."
    )
    return [
        *section("One flow on real networks", method, HEADER, _rows(_real(quick), draws)),
        *section(
            "One flow on planar families",
            "Measured likewise.",
            HEADER,
            _rows(_planar(quick), draws),
        ),
        *_other_solvers(draws, 30 if quick else 100),
        *_memory(30 if quick else 1000),
    ]


def _real(quick: bool) -> dict[str, Family]:
    grids = {f"PGLib {n:,}": real.pglib(n) for n in ((300,) if quick else GRIDS)}
    pipes = {name: real.water(name) for name in ("ky4", "Net6")}
    cities = {city: real.roads(city) for city in (() if quick else ("Philadelphia", "Sydney"))}
    roads = {city: network for city, network in cities.items() if network}
    backbones = ("topozoo/TataNld", "backbone/europe", "backbone/world")[: 1 if quick else None]
    return {
        "Power and water, supplies to demands": {
            f"{name}, supplies to demands": partial(_loaded, Case.of(network))
            for name, network in (grids | pipes).items()
        },
        "Roads, evacuated": {
            f"{city}, evacuated": partial(_varied, networks.evacuation(network))
            for city, network in roads.items()
        },
        "Power and roads, two random vertices": {
            f"{name}, two random vertices": partial(_any_two, network)
            for name, network in (grids | roads).items()
        },
        "Backbones, two random vertices": {
            f"{name.partition('/')[2]}, two random vertices": partial(_backbone, name)
            for name in backbones
        },
    }


def _planar(quick: bool) -> dict[str, Family]:
    n, huge = (2000, 4000) if quick else (100_000, 1_000_000)
    side, large = round(n**0.5), round(huge**0.5)
    strips = [(4, n // 4), (8, n // 8), (32, n // 32), (8, huge // 8)]
    wide = {
        f"Grid {side} x {side}": partial(networks.grid, side),
        f"Delaunay {n:,}": partial(networks.delaunay, n),
        f"Thinned triangulation {n:,}": partial(networks.roads, n),
    }

    def drawn(make: Callable[[], Case], anywhere: bool = False) -> Draw:
        made = cache(make)
        return lambda seed: (
            made().redrawn(seed).between_any(seed) if anywhere else made().redrawn(seed)
        )

    return {
        "Large planar networks, two random vertices": {
            f"{name}, two random vertices": drawn(partial(make, "points"), anywhere=True)
            for name, make in wide.items()
        },
        "Large planar networks, side to side": {
            **{
                f"{name}, side to side": drawn(partial(make, "ends")) for name, make in wide.items()
            },
            f"Grid {large} x {large}, side to side": drawn(partial(networks.grid, large, "ends")),
        },
        "Large planar networks, between two inner areas": {
            f"{name}, two inner areas": drawn(partial(make, "interior"))
            for name, make in wide.items()
        },
        "Strips and tubes, end to end": {
            **{
                f"Strip {w} x {length:,}": drawn(partial(networks.strip, w, length))
                for w, length in strips
            },
            f"Tube 8 x {n // 8:,}": drawn(partial(networks.tube, 8, n // 8)),
        },
    }


def _loaded(case: Case, loading: int) -> Case | None:
    if loading >= len(LOADINGS):
        return None
    supply, demand = LOADINGS[loading]
    return replace(case, supplies=supply * case.supplies, demands=demand * case.demands)


def _varied(case: Case, seed: int) -> Case:
    """Each capacity is from 80% to 160% of its own."""
    factors = np.random.default_rng(seed).uniform(0.8, 1.6, len(case.capacities))
    return replace(case, capacities=(case.capacities * factors).astype(np.int64))


def _any_two(network: Network, seed: int) -> Case:
    pair = Case(network.tails, network.heads, network.capacities, None, 0, 1).between_any(seed)
    return Case.of(network, pair.source, pair.sink)


def _backbone(name: str, seed: int) -> Case:
    return networks.links(networks.backbone(name).redrawn(seed)).between_any(seed)


def _rows(families: dict[str, Family], draws: range) -> Iterator[list[str]]:
    jobs = peers.ours, peers.ortools, peers.our_value, peers.pseudoflow
    for title, family in families.items():
        means = []
        while family:  # each network is let go once it is timed
            name, draw = next(iter(family)), family.pop(next(iter(family)))
            print(f"timing {name}", file=sys.stderr)
            times, methods = [], {}
            for case in filter(None, map(draw, draws)):
                _ = case.arcs, case.narrow
                taken, (result, *values) = zip(
                    *side_by_side(*(partial(job, case) for job in jobs)), strict=True
                )
                require(set(values) - {None} == {result.value}, f"the solvers disagree on {name}")
                times.append(taken if case.narrow is not None else (*taken[:3], np.nan))
                methods[result.method + " on a region" * bool(result.region)] = None
                del result
            ours, ortools, value, pseudoflow = np.transpose(times)
            ratios = [ortools / ours, pseudoflow / value]
            ratios = [own for own in ratios if not np.isnan(own).any()]
            means.append([*map(geometric_mean, ratios)])
            yield [
                name,
                ", ".join(methods),
                seconds(geometric_mean(ours)),
                *[*map(spread, ratios), ""][:2],
            ]
        if means:
            headline("One flow", title, *zip(*means, strict=False))


def _other_solvers(draws: range, side: int) -> list[str]:
    cases = {
        f"Strip 8 x {side**2 // 8:,}": networks.strip(8, side**2 // 8),
        f"Grid {side} x {side}, side to side": networks.grid(side, "ends"),
        f"Grid {side} x {side}, two vertices": networks.grid(side, "points"),
    }
    rows = []
    for name, whole in cases.items():
        times = []
        for case in map(whole.redrawn, draws):
            _, jobs = case.arcs, (peers.our_value, *peers.OTHERS.values())
            taken, values = zip(*side_by_side(*(partial(job, case) for job in jobs)), strict=True)
            require(len(set(values)) == 1, f"the solvers disagree on {name}")
            times.append(taken)
        ours, *theirs = np.transpose(times)
        rows.append([name, *(spread(peer / ours) for peer in theirs)])
    method = "The value alone: each solver's time over flowtype's, in the same draws."
    return section("Other solvers", method, ["Network", *peers.OTHERS], rows)


def _memory(side: int) -> list[str]:
    shapes = {
        f"Strip 8 x {side**2 // 8:,}": (8, side**2 // 8),
        f"Grid {side} x {side}": (side, side),
    }
    jobs = (peers.our_value, peers.ours, peers.ortools)
    rows = [
        [name, *(f"{in_fresh_process(partial(_peak, job, *shape)):,}" for job in jobs)]
        for name, shape in shapes.items()
    ]
    method = "The peak of a fresh process in MB, with Python and the input."
    return section(
        "Memory", method, ["Network", "The value", "With flow and cut", "OR-Tools"], rows
    )


def _peak(job: Callable[[Case], object], width: int, length: int) -> int:
    job(networks.strip(width, length))
    return peak_megabytes()
