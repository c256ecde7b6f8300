"""Seeded networks with every feature that an edit or an export must keep."""

import math
from decimal import Decimal

import networkx as nx
import numpy as np
from problems import mixed_problem

from flowtype import Network

NAMES = ["Zürich", 'say "hi"', "007", "a -- b", "=1+1", "s", "t", "two\nlines", "3.0", "[x]"]
VALUES = {
    "cost": [1, 20, 2**70, -3],
    "length": [4530.0, 0.1, 1e-300, 1e22, math.inf, 7],
    "duct": ["north", "north;deep", "007", " padded ", "[1, 2]", "inf"],
    "Rate A (MW)": [1.5, 2.5],
    "status": [0, 1],
    "oneway": ["yes", "no"],
    "reverse_capacity": [3, 4],
    "source": ["survey"],
    "edge": ["left"],
    "reverse_": [1],
    "tags": [["a", "b"], [1], True, "", {"k": [None, 1.5]}, 2],
}


def rich_network(seed, text_names=True):
    """Parallel edges, loops, both kinds of edge, every amount, names, attributes and a unit."""
    problem, rng = mixed_problem(seed, 9), np.random.default_rng(seed)
    n, m = problem.n, len(problem.tails)
    names = [*NAMES, *(f"v{v}" for v in range(n))] if text_names else [(0, 1), 7, "7", 2.5]
    names = [*names, *range(100, 100 + n)][:n]

    def attributes(keys):
        chosen = [key for key in keys if rng.random() < 0.7]
        return {key: VALUES[key][rng.integers(len(VALUES[key]))] for key in chosen}

    edge_keys, vertex_keys = (
        rng.permutation(list(VALUES))[: rng.integers(7)].tolist() for _ in "ev"
    )
    graph = nx.Graph(node_zone="_zone", source=names[problem.sources[0]])
    graph.graph |= {"unit": "m³/h", "sink": [names[v] for v in problem.sinks]} if seed % 3 else {}
    for v, name in enumerate(names):
        graph.add_node(name, **attributes(vertex_keys))
        if problem.through:
            graph.nodes[name]["_zone"] = not problem.through[v]
        if problem.positions is not None:
            graph.nodes[name]["pos"] = tuple(problem.positions[v])
    network = Network.from_networkx(graph).replace(
        node_capacities=problem.node_capacities, supplies=problem.supplies, demands=problem.demands
    )
    factor = [1, 1, Decimal("1.25"), Decimal("1.00000000000000000001")][seed % 4]
    for e in range(m):
        own = attributes(edge_keys) | {"lower": problem.lower[e] if problem.lower else 0}
        own |= {"name": f"L{rng.integers(3 * m)}"} if seed % 2 and rng.random() < 0.9 else {}
        capacity = problem.capacities[e] * (1 if problem.capacities[e] == math.inf else factor)
        edge = names[problem.tails[e]], names[problem.heads[e]], capacity, own
        network = network.with_edges([edge], directed=bool(problem.directed[e]))
    return network


def described(network):
    """All that a caller can see of a network, as plain values."""

    def listed(array):
        return None if array is None else [None if x != x else x for x in array.ravel().tolist()]

    def attribute(read, name):
        try:
            values = read(name)
        except ValueError:
            return None
        return values if any(value is not None for value in values) else None

    arrays = (
        "tails heads two_way capacities lower node_capacities supplies demands through positions"
    )
    return {
        **{key: listed(getattr(network, key)) for key in arrays.split()},
        **{key: getattr(network, key) for key in ("edge_names", "unit", "sources", "sinks")},
        "names": list(network.names),
        **{
            f"edge {key}": attribute(network.edge_attribute, key)
            for key in VALUES
            if key != "source"
        },
        **{f"vertex {key}": attribute(network.vertex_attribute, key) for key in VALUES},
    }
