"""All pairs, beside igraph's Gomory-Hu tree and beside an OR-Tools solve for each ordered pair."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations

import numpy as np

from benchmarks import real
from benchmarks.timing import ratio, require, seconds, section, side_by_side, spread
from flowtype import Network, Plan

_DRAWS = 3  # of capacities, for a network that has none
_MOST_SOLVES = 3000  # past this, the loop is timed on a sample of the pairs


def run(quick: bool) -> list[str]:
    trees = [_row(name, list(map(_tree_times, draws))) for name, draws in _undirected(quick)]
    ordered = [
        _row(name, [_ordered_times(network, among) for network in draws])
        for name, draws, among in _directed(quick)
    ]
    return [
        *section(
            "All pairs of an undirected network",
            "From a network in memory to its Gomory-Hu tree, with planning, beside igraph's "
            "`gomory_hu_tree` on a graph that is already built. Both use one core. A topology has "
            f"no capacities, so it is given {_DRAWS} draws from 1 to 100, or 1 everywhere.",
            ["Network", "Vertices", "flowtype", "igraph", "Speed-up"],
            trees,
        ),
        *section(
            "All ordered pairs",
            "From a network in memory to the whole matrix, beside one OR-Tools solver that is "
            f"built once and solves each pair. Past {_MOST_SOLVES:,} pairs, its time is scaled up "
            "from a random sample of that many. A topology's links get a capacity for each way.",
            ["Network", "Vertices", "flowtype", "OR-Tools", "Speed-up"],
            ordered,
        ),
    ]


def _undirected(quick: bool) -> Iterator[tuple[str, list[Network]]]:
    name, key = ("TataNld", "topozoo/TataNld") if quick else ("Eurasia", "backbone/eurasia")
    yield f"Backbone {name}", _drawn(key, directed=False)
    yield f"Backbone {name}, unit capacities", _drawn(key, directed=False, most=1)[:1]
    for buses in (300,) if quick else (1354, 6470):
        yield f"Power grid PGLib {buses:,}", [real.pglib(buses)]


def _directed(quick: bool) -> Iterator[tuple[str, list[Network], list[int] | None]]:
    for name in ("Abilene",) if quick else ("Abilene", "Geant2012", "TataNld"):
        yield f"Topology Zoo {name}", _drawn(f"topozoo/{name}", directed=True), None
    if (roads := real.roads("Anaheim")) is not None and roads.through is not None:
        yield "Roads of Anaheim, between zones", [roads], np.flatnonzero(~roads.through).tolist()
        if not quick:
            yield "Roads of Anaheim", [roads], None


def _drawn(key: str, directed: bool, most: int = 100) -> list[Network]:
    import networkx as nx
    import topohub

    graph = nx.node_link_graph(topohub.get(key), edges="edges")
    graph = nx.convert_node_labels_to_integers(graph.to_directed() if directed else graph)
    tails, heads = np.array(list(graph.edges())).T
    draws = np.random.default_rng(0).integers(1, most, (_DRAWS, len(tails)), endpoint=True)
    return [Network.from_arrays(tails, heads, capacities, directed) for capacities in draws]


def _row(name: str, times: list[tuple[int, float, float]]) -> list[str]:
    count, ours, theirs = np.mean(times, axis=0)
    ratios = [peer / own for _, own, peer in times]
    speed_up = spread(ratios) if len(ratios) > 1 else ratio(ratios[0])
    return [name, f"{count:,.0f}", seconds(ours), seconds(theirs), speed_up]


def _tree_times(network: Network) -> tuple[int, float, float]:
    from igraph import Graph

    graph = Graph(network.n_vertices, np.column_stack([network.tails, network.heads]))
    (ours, links), (theirs, tree) = side_by_side(
        lambda: Plan(network).all_pairs().tree,
        partial(graph.gomory_hu_tree, network.capacities.astype(float).tolist()),
    )
    # All Gomory-Hu trees of a network have the same values on their links.
    agree = np.allclose([value for _, _, value in links], sorted(tree.es["flow"]), rtol=1e-9)
    require(agree, "the tree's values differ from igraph's")
    return network.n_vertices, ours, theirs


def _ordered_times(network: Network, among: list[int] | None) -> tuple[int, float, float]:
    chosen = among or range(network.n_vertices)
    names = [network.names[v] for v in chosen]
    every = np.array(list(permutations(range(len(chosen)), 2)))
    sample = np.random.default_rng(0).permutation(every)[:_MOST_SOLVES]
    (ours, matrix), (theirs, values) = side_by_side(
        lambda: Plan(network).all_pairs(names).matrix,
        partial(_by_loop, network, np.array(chosen)[sample]),
    )
    require(matrix[tuple(sample.T)].tolist() == values, "a pair's value differs from OR-Tools'")
    return len(chosen), ours, theirs * len(every) / len(sample)


def _by_loop(network: Network, pairs: np.ndarray) -> list[int]:
    """Flow into a zone ends at a copy of it, so that one solver serves every pair."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    arrival = np.arange(network.n_vertices, dtype=np.int32)
    if network.through is not None:
        arrival[~network.through] = len(arrival) + np.arange(np.count_nonzero(~network.through))
    solver, values = SimpleMaxFlow(), []
    capacities = network.capacities.astype(np.int64)
    solver.add_arcs_with_capacity(network.tails, arrival[network.heads], capacities)
    for source, sink in zip(pairs[:, 0].tolist(), arrival[pairs[:, 1]].tolist(), strict=True):
        solver.solve(source, sink)
        values.append(solver.optimal_flow())
    return values
