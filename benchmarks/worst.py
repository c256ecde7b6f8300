"""The worst k failures, beside Wood's integer program and beside one plain solve."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks import networks, real
from benchmarks.timing import best_of, ratio, require, seconds, table
from flowtype import Network, Plan, Worst

K = 5
PATIENCE = 20  # seconds, for either side


def run(quick: bool) -> list[str]:
    grids: dict[str, Callable[[], Network]] = {
        f"PGLib {buses:,}": partial(real.pglib, buses) for buses in (1354, 2869, 9241)
    }
    pipes = {f"Water {name}": partial(real.water, name) for name in ("ky4", "Net6")}
    supplied = {"Water Net3": partial(real.water, "Net3")} if quick else grids | pipes
    length, side = (200, 12) if quick else (12_500, 100)
    planar = {
        f"Strip 8 x {length:,}": networks.strip(8, length),
        f"Grid {side} x {side}": networks.grid(side, "ends"),
    }
    return [
        f"## The worst {K} failures",
        "",
        f"From the supplies to the demands. flowtype's time is for every number of failures up to "
        f"{K}, planning included. Wood's integer program is solved by HiGHS for {K} alone, and "
        f"either is stopped after {PATIENCE} s.",
        "",
        *table(
            ["Network", "Failing", "Method", "flowtype", "Integer program", "Faster by"],
            (row for name, make in supplied.items() for row in _beside_the_program(name, make())),
        ),
        "",
        "Edges, from one side to the other, on a plan that is already made.",
        "",
        *table(
            ["Network", "Method", "Worst failures", "One solve", "In solves"],
            (_beside_a_solve(name, case) for name, case in planar.items()),
        ),
    ]


def _beside_the_program(name: str, network: Network) -> Iterator[list[str]]:
    for fail in ("edges", "vertices"):
        ours, worst = best_of(partial(_plan_and_find, network, fail), repeats=3)
        theirs, (low, high) = best_of(partial(woods_program, network, K, fail), repeats=3)
        worst.check()
        overlap = max(low, worst.bounds[K]) <= min(high, worst.values[K]) * (1 + 1e-6) + 1e-6
        require(overlap, f"the integer program disagrees on {name}")
        over = "" if math.isclose(low, high, rel_tol=1e-6, abs_tol=1e-6) else "over "
        gain = over + ratio(theirs / ours) if worst.proven else "not proven"
        yield [name, fail, worst.method, seconds(ours), over + seconds(theirs), gain]


def _plan_and_find(network: Network, fail: str) -> Worst:
    return Plan(network).worst(k=K, fail=fail, time_limit=PATIENCE)


def _beside_a_solve(name: str, case: networks.Case) -> list[str]:
    plan = Plan(case.network())
    plain, _ = best_of(lambda: plan.max_flow(case.source, case.sink).value)
    ours, worst = best_of(partial(plan.worst, case.source, case.sink, K))
    worst.check()
    return [name, worst.method, seconds(ours), seconds(plain), ratio(ours / plain)]


def woods_program(network: Network, k: int, fail: str) -> tuple[float, float]:
    """The bounds that HiGHS reaches on the least demand served.

    The variables are each vertex's side, 1 for the supplies'; whether each arc is paid for; and
    whether each edge or vertex fails. An arc that leaves the supplies' side is paid for or fails.
    """
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import coo_array

    n, m, back = network.n_vertices, network.n_edges, np.flatnonzero(network.two_way)
    sources, sinks = np.flatnonzero(network.supplies), np.flatnonzero(network.demands)
    tails = np.concatenate([network.tails, network.heads[back], np.full(len(sources), n), sinks])
    heads = np.concatenate(
        [network.heads, network.tails[back], sources, np.full(len(sinks), n + 1)]
    )
    edges, arcs = np.append(np.arange(m), back), np.arange(len(tails))
    limits = network.capacities[edges], network.supplies[sources], network.demands[sinks]
    limits = np.minimum(np.concatenate(limits), network.demands.sum()).astype(float)
    paid, failed = n + 2, n + 2 + len(arcs)  # where those variables start
    terms = [(arcs, tails, 1), (arcs, heads, -1), (arcs, paid + arcs, -1)]
    if fail == "edges":
        terms.append((arcs[: len(edges)], failed + edges, -1))
    else:  # a failed vertex can be on the demands' side, so it is enough to free what enters it
        terms.append((arcs[heads < n], failed + heads[heads < n], -1))
    rows, columns, signs = zip(*terms, strict=True)
    signs = np.repeat(signs, list(map(len, rows)))
    count = failed + (m if fail == "edges" else n)
    cut = coo_array((signs, (np.concatenate(rows), np.concatenate(columns))), (len(arcs), count))
    cost, low, high, is_failure = np.zeros((4, count))
    cost[paid:failed], is_failure[failed:], high[:], low[n], high[n + 1] = limits, 1, 1, 1, 0
    solved = milp(
        cost,
        integrality=is_failure,  # the rest is a minimum cut, which is whole by itself
        bounds=(low, high),
        constraints=[LinearConstraint(cut, ub=0), LinearConstraint(is_failure, ub=k)],
        options={"time_limit": PATIENCE, "mip_rel_gap": 1e-9},
    )
    return solved.mip_dual_bound or 0, math.inf if solved.fun is None else solved.fun
