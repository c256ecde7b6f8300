"""Each solver's whole job, from arrays in memory to the value, by its fastest public calls."""

from collections.abc import Callable
from typing import Any

import numpy as np

import flowtype
from benchmarks.networks import Case


def ours(case: Case, drawn: bool = True) -> int:
    return int(flowtype.max_flow(case.network(drawn), case.source, case.sink).value)


def ortools_solver(case: Case) -> Any:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(case.tails, case.heads, case.capacities)
    return solver


def ortools_solve(solver: Any, case: Case) -> int:
    solver.solve(case.source, case.sink)
    return int(solver.optimal_flow())


def ortools(case: Case) -> int:
    return ortools_solve(ortools_solver(case), case)


def scipy(case: Case) -> int:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    matrix = csr_array((case.capacities.astype(np.int32), (case.tails, case.heads)), (case.n,) * 2)
    return int(maximum_flow(matrix, case.source, case.sink).flow_value)


def igraph(case: Case) -> int:
    from igraph import Graph

    graph = Graph(case.n, np.column_stack([case.tails, case.heads]), directed=True)
    return int(graph.maxflow_value(case.source, case.sink, case.capacities.tolist()))


def pymaxflow_graph(case: Case) -> Any:
    from maxflow import Graph

    half = len(case.tails) // 2
    graph = Graph[int](case.n, half)
    graph.add_nodes(case.n)
    graph.add_edges(case.tails[:half], case.heads[:half], *np.split(case.capacities, 2))
    graph.add_tedge(case.source, 2**30, 0)
    graph.add_tedge(case.sink, 0, 2**30)
    return graph


def pymaxflow(case: Case) -> int:
    return int(pymaxflow_graph(case).maxflow())


def networkx(case: Case) -> int:
    import networkx as nx

    graph = nx.DiGraph()
    arcs = zip(case.tails.tolist(), case.heads.tolist(), case.capacities.tolist(), strict=True)
    graph.add_weighted_edges_from(arcs, "capacity")
    return int(nx.maximum_flow_value(graph, case.source, case.sink))


PEERS: dict[str, Callable[[Case], int]] = {
    "OR-Tools": ortools,
    "SciPy": scipy,
    "igraph": igraph,
    "PyMaxflow": pymaxflow,
    "networkx": networkx,
}
