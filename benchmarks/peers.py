"""Each solver's whole job, from arrays in memory, by its fastest public calls.

A peer is handed `Case.arcs`, which is made before the clock starts.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

import flowtype
from benchmarks.networks import Case


def ours(case: Case) -> flowtype.Result:
    """The value, the flow and the cut."""
    result = flowtype.max_flow(case.network(), case.source, case.sink)
    _ = result.flow, result.cut
    return result


def our_value(case: Case) -> int:
    return int(flowtype.max_flow(case.network(), case.source, case.sink).value)


def ortools_solver(case: Case) -> Any:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(case.arcs.tails, case.arcs.heads, case.arcs.capacities)
    return solver


def ortools_solve(solver: Any, case: Case) -> int:
    solver.solve(case.arcs.source, case.arcs.sink)
    return int(solver.optimal_flow())


def ortools_again(solver: Any, case: Case, arcs: Any, capacities: Any) -> int:
    solver.set_arcs_capacity(arcs, capacities)
    return ortools_solve(solver, case)


def ortools(case: Case) -> int:
    """The value and the flows."""
    solver = ortools_solver(case)
    value = ortools_solve(solver, case)
    solver.flows(np.arange(len(case.arcs.tails), dtype=np.int32))
    return value


def pseudoflow(case: Case) -> int | None:
    """Hochbaum's. Its bindings give no flows, and take only 32 bits: None if those are too few."""
    import thinhpf

    if case.narrow is None:
        return None
    n, tails, heads, _, source, sink = case.arcs
    solver = thinhpf.hpf(n, len(tails))
    solver.add_node(n)
    solver.set_source(source)
    solver.set_sink(sink)
    solver.add_edges(tails.view(np.uint32), heads.view(np.uint32), case.narrow)
    solver.mincut()
    return int(solver.compute_maxflow())


def scipy(case: Case) -> int:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    n, tails, heads, capacities, source, sink = case.arcs
    matrix = csr_array((capacities.astype(np.int32), (tails, heads)), (n, n))
    return int(maximum_flow(matrix, source, sink).flow_value)


def igraph(case: Case) -> int:
    from igraph import Graph

    n, tails, heads, capacities, source, sink = case.arcs
    graph = Graph(n, np.column_stack([tails, heads]), directed=True)
    return int(graph.maxflow_value(source, sink, capacities.tolist()))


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


OTHERS: dict[str, Callable[[Case], int]] = {
    "SciPy": scipy,
    "igraph": igraph,
    "PyMaxflow": pymaxflow,
    "networkx": networkx,
}
