"""The cheapest upgrade of real networks, beside the program with a flow for each failure."""

import time
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from benchmarks import networks, real
from benchmarks.timing import ratio, require, seconds, section
from flowtype import Network, Plan, Upgrade

DRAWS = 3
TIME_LIMIT = 60
LARGEST_PROGRAM = 100_000  # flow variables
CIRCUITS = 3

Job = tuple[Network, dict[str, Any]]  # with the keywords of `Plan.upgrade`


def run(quick: bool) -> list[str]:
    rows = []
    network, asked = circuits(14, 3, 0)
    Plan(network).upgrade(**asked)  # loads OR-Tools' solvers, which the peer then finds loaded too
    for title, jobs in _cases(quick):
        times, gaps, peer = [], [], "too large"
        for network, asked in jobs:
            start = time.perf_counter()
            found = Plan(network).upgrade(**asked, time_limit=TIME_LIMIT)
            times.append(time.perf_counter() - start)
            gaps.append(found.cost / found.bound - 1 if found.cost else 0)
            if len(times) == 1:
                peer = _beside_program(network, asked, found, times[0])
        spread = " to ".join(dict.fromkeys(map(seconds, (min(times), max(times)))))
        rows.append(
            [title, len(times), spread, f"{max(gaps):.1%}" if any(gaps) else "proven", peer]
        )
    method = (
        f"Any one failure must be survived, and prices are drawn from 10 to 99. A grid may gain up "
        f"to {CIRCUITS} more circuits on each line. In germany50 each link carries 1, any new one "
        "costs its length, and every pair must survive two cuts. The peer is one program with a "
        "flow for each failure, given to the same solver, SCIP, for the first draw. Both sides "
        f"stop after {TIME_LIMIT} s. A program of over "
        f"{LARGEST_PROGRAM:,} flow variables is not tried."
    )
    header = ["Network", "Draws", "Time", "Largest gap", "A flow for each failure"]
    return section("The cheapest upgrade", method, header, rows)


def _cases(quick: bool) -> Iterator[tuple[str, list[Job]]]:
    seeds = range(1 if quick else DRAWS)
    grids = [(14, 3)] if quick else [(57, 3), (118, 2), (1354, 1.5), (9241, 1.5), (6515, 1.5)]
    for buses, factor in grids:
        jobs = [circuits(buses, factor, seed) for seed in (seeds[:1] if buses == 6515 else seeds)]
        yield f"PGLib {buses:,}, loads and supplies times {factor}", jobs
    if not quick:
        yield "Net6, demands doubled, widening", [widening("Net6", seed) for seed in seeds]
        yield "germany50", [new_links("sndlib/germany50")]


def circuits(buses: int, factor: float, seed: int) -> Job:
    grid = real.pglib(buses)
    assert grid.supplies is not None and grid.demands is not None
    supplies, demands = (np.round(own * factor, 6) for own in (grid.supplies, grid.demands))
    lines = np.arange(grid.n_edges).repeat(CIRCUITS)
    names, ends = (
        grid.names,
        zip(grid.tails[lines], grid.heads[lines], grid.capacities[lines], strict=True),
    )
    candidates = grid.subnetwork([]).with_edges(
        [(names[u], names[v], c) for u, v, c in ends], False
    )
    prices = np.random.default_rng(seed).integers(10, 100, grid.n_edges)[lines]
    asked = {"candidates": candidates, "price": prices, "survive": 1}
    return grid.replace(supplies=supplies, demands=demands), asked


def widening(name: str, seed: int) -> Job:
    pipes = real.water(name)
    assert pipes.demands is not None
    prices = np.random.default_rng(seed).integers(10, 100, pipes.n_edges)
    return pipes.replace(demands=2 * pipes.demands), {"unit_cost": prices, "survive": 1}


def new_links(name: str) -> Job:
    case = networks.links(networks.backbone(name))
    assert case.positions is not None
    linked = {*map(frozenset, zip(case.tails.tolist(), case.heads.tolist(), strict=True))}
    pairs = [pair for pair in combinations(range(case.n), 2) if frozenset(pair) not in linked]
    (tails, heads), (east, north) = np.transpose(pairs), np.radians(case.positions.T)
    across = (east[tails] - east[heads]) * np.cos((north[tails] + north[heads]) / 2)
    kilometres = np.rint(6371 * np.hypot(across, north[tails] - north[heads])).astype(int)
    network, candidates = (
        Network.from_arrays(u, v, np.ones(len(u), int), False)
        for u, v in ((case.tails, case.heads), (tails, heads))
    )
    asked = {"demand": 1, "among": range(case.n), "survive": 2}
    return network, asked | {"candidates": candidates, "price": kilometres}


def _beside_program(network: Network, asked: dict[str, Any], found: Upgrade, ours: float) -> str:
    if "among" in asked or "unit_cost" in asked or network.n_edges**2 > LARGEST_PROGRAM:
        return "too large"
    start = time.perf_counter()
    cost, is_proven = _flow_for_each_failure(network, asked["price"][::CIRCUITS])
    taken = time.perf_counter() - start
    if is_proven:
        require(abs(cost - found.cost) < 1e-3, "the program with a flow for each failure disagrees")
        return f"{seconds(taken)}, {ratio(taken / ours)} ours"
    if cost is None:
        return f"no plan in {seconds(taken)}"
    return f"not proven in {seconds(taken)}, and {cost / found.cost - 1:.0%} dearer"


def _flow_for_each_failure(grid: Network, prices: Any) -> tuple[Any, bool]:
    """The circuits of a line are alike, so each line has one integer and one failure."""
    from ortools.linear_solver import pywraplp

    assert grid.supplies is not None and grid.demands is not None
    solver = pywraplp.Solver.CreateSolver("SCIP")
    solver.SetTimeLimit(TIME_LIMIT * 1000)
    built = [solver.IntVar(0, CIRCUITS, "") for _ in prices]
    lines = list(
        zip(grid.tails.tolist(), grid.heads.tolist(), grid.capacities.tolist(), strict=True)
    )
    for failed in range(len(lines)):
        amounts = zip(grid.demands.tolist(), grid.supplies.tolist(), strict=True)
        balances = [solver.Constraint(demand - supply, demand) for demand, supply in amounts]
        for line, (u, v, capacity) in enumerate(lines):
            flow = solver.NumVar(-solver.infinity(), solver.infinity(), "")
            balances[u].SetCoefficient(flow, -1)
            balances[v].SetCoefficient(flow, 1)
            for sign in (1, -1):
                limit = solver.Constraint(-solver.infinity(), capacity * (line != failed))
                limit.SetCoefficient(flow, sign)
                limit.SetCoefficient(built[line], -capacity)
    solver.Minimize(sum(int(price) * own for price, own in zip(prices, built, strict=True)))
    status = solver.Solve()
    has_plan = status in (solver.OPTIMAL, solver.FEASIBLE)
    return solver.Objective().Value() if has_plan else None, status == solver.OPTIMAL
