"""A principal typing, beside one OR-Tools solve for each subset of its ports."""

from functools import partial

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from benchmarks.networks import Case, strip
from benchmarks.timing import best_of, ratio, require, seconds, table
from flowtype import Network, Typing, principal_typing

WIDTH = 8
_OPEN = 10**12


def run(quick: bool) -> list[str]:
    length, count = (100, 6) if quick else (1250, 10)
    case, n = strip(WIDTH, length), WIDTH * length
    inner = np.maximum(case.tails, case.heads) < n  # the strip without its own terminals
    arcs = (array[inner] for array in (case.tails, case.heads, case.capacities))
    case = Case(*arcs, case.positions[:n], source=n, sink=n + 1)
    rows_used = np.linspace(0, WIDTH - 1, count // 2).round().astype(int)
    layouts = {
        "at the two ends": np.concatenate([rows_used, n - WIDTH + rows_used]),
        "scattered": np.random.default_rng(0).permutation(n)[:count],
    }
    rows = []
    for name, ports in layouts.items():
        inputs, outputs = ports[: count // 2].tolist(), ports[count // 2 :].tolist()
        ours, typing = best_of(partial(_typing, case, inputs, outputs))
        theirs, highs = best_of(partial(_by_subset, case, inputs, outputs), repeats=1)
        require(
            highs == {frozenset(subset): high for subset, (_, high) in typing.items()},
            "the typing differs from OR-Tools' answers",
        )
        rows.append([name, typing.method, seconds(ours), seconds(theirs), ratio(theirs / ours)])
    return [
        "## Typing a component",
        "",
        f"A strip of {WIDTH} by {length:,} vertices with {count} ports, from arrays in memory to "
        f"all {2**count:,} intervals. OR-Tools builds its graph once, and skips the subsets that "
        "have no source or no sink.",
        "",
        *table(["Ports", "Method", "flowtype", "OR-Tools", "Speed-up"], rows),
    ]


def _typing(case: Case, inputs: list[int], outputs: list[int]) -> Typing:
    network = Network.from_arrays(case.tails, case.heads, case.capacities, True, case.positions)
    return principal_typing(network, inputs, outputs)


def _by_subset(case: Case, inputs: list[int], outputs: list[int]) -> dict[frozenset[int], int]:
    """A subset takes in at most the maximum flow from its inputs to the outputs outside it."""
    solver, ports = SimpleMaxFlow(), inputs + outputs
    solver.add_arcs_with_capacity(case.tails, case.heads, case.capacities)
    gates = solver.add_arcs_with_capacity(
        np.array([case.source] * len(inputs) + outputs),
        np.array(inputs + [case.sink] * len(outputs)),
        np.zeros(len(ports), np.int64),
    )
    is_input, highs = np.arange(len(ports)) < len(inputs), {}
    for subset in range(2 ** len(ports)):
        inside = subset >> np.arange(len(ports)) & 1 > 0
        is_open, high = inside == is_input, 0
        if is_open[is_input].any() and is_open[~is_input].any():
            solver.set_arcs_capacity(gates, is_open * _OPEN)
            require(solver.solve(case.source, case.sink) == solver.OPTIMAL, "OR-Tools failed")
            high = solver.optimal_flow()
        highs[frozenset(np.array(ports)[inside].tolist())] = high
    return highs
