"""Choosing a method and the terminals, and refusing what cannot be done."""

import networkx as nx
import numpy as np
import pytest

import reassemble
from flowtype import InputError, LimitError, Network, Plan, max_flow


def unit_network(drawing, **options):
    capacities = np.ones(len(drawing.tails), int)
    return Network.from_arrays(drawing.tails, drawing.heads, capacities, False, **options)


def unit_graph(graph):
    nx.set_edge_attributes(graph, 1, "capacity")
    return graph


@pytest.mark.parametrize(
    ("drawing", "method"),
    [
        (reassemble.grid(8, 2000), "ks"),
        (reassemble.grid(12, 12), "ks"),
        (reassemble.tube(6, 3000), "dissection"),
        (reassemble.grid(200, 200), "dissection"),
    ],
)
def test_auto_takes_the_cheaper_order(drawing, method):
    plan = Plan(unit_network(drawing))
    assert (plan.method, plan.planar) == (method, True)
    assert min(plan.width, plan.work, plan.memory, plan.k, plan.alpha) > 0


def test_a_narrow_network_with_crossings_gets_tables():
    result = max_flow(unit_graph(nx.petersen_graph()), 0, 7)
    assert (result.value, result.method, result.planar, result.k) == (3, "table", False, None)
    assert result.notes == ()
    assert "OR-Tools agrees" in result.check()


def test_the_last_resort_says_so_and_claims_no_second_opinion():
    result = max_flow(unit_graph(nx.complete_graph(60)), 0, 1)
    assert (result.value, result.method) == (59, "ortools")
    assert "too wide" in result.notes[0]
    assert "no second opinion" in result.check()


@pytest.mark.parametrize(
    ("network", "method", "error", "message"),
    [
        (nx.petersen_graph(), "ks", InputError, "needs a planar network"),
        (nx.petersen_graph(), "dissection", InputError, "needs a planar network"),
        (nx.complete_graph(60), "table", LimitError, "too wide .* 60 s and 4 GB"),
        (unit_network(reassemble.tube(3, 40_000)), "ks", LimitError, "too wide"),
        (nx.path_graph(2), "fast", InputError, "choose from auto"),
        ("net.gml", "auto", InputError, "flowtype.read"),
    ],
)
def test_a_method_that_cannot_do_the_job_refuses(network, method, error, message):
    with pytest.raises(error, match=message):
        Plan(network, method)


def test_vertex_limits_may_cross_the_edges_of_a_planar_network():
    network = unit_network(reassemble.grid(4, 4), node_capacities=[9] * 16)
    assert (Plan(network).method, Plan(network).planar) == ("table", True)
    with pytest.raises(InputError, match="once its limited vertices are split"):
        Plan(network, "ks")


def test_a_reassembling_of_another_graph_is_refused():
    network, tree = unit_network(reassemble.grid(3, 4)), reassemble.ks(reassemble.grid(4, 3))
    with pytest.raises(InputError, match="another graph"):
        Plan(network, reassembling=tree)


@pytest.mark.parametrize(
    ("edges", "attributes", "ends"),
    [
        (["ab", "bc", "ca"], {"source": "b", "sink": "a"}, "ba"),
        (["st", "ts", "as"], {}, "st"),
        ([("sink", "source"), ("source", "sink")], {}, ("source", "sink")),
        (["ab", "bc", "cb", "cd", "aa"], {}, "ad"),
    ],
)
def test_terminals_by_default(edges, attributes, ends):
    result = max_flow(unit_graph(nx.DiGraph(map(tuple, edges), **attributes)))
    assert result.sources + result.sinks == tuple(ends)


@pytest.mark.parametrize(
    ("source", "sink", "message"),
    [
        (None, "Dover", "no edge in are Alder, Birch"),
        ("Aldre", "Dover", "did you mean 'Alder'"),
        (["Alder", "Dover"], "Dover", "Dover is both"),
        ([], "Dover", "empty"),
        ([["Alder"]], "Dover", "no vertex is named"),
    ],
)
def test_terminals_that_will_not_do(source, sink, message):
    graph = unit_graph(nx.DiGraph([("Alder", "Dover"), ("Birch", "Dover")]))
    with pytest.raises(InputError, match=message):
        max_flow(graph, source, sink)


def test_a_tuple_is_a_vertex_before_it_is_a_list():
    graph = unit_graph(nx.grid_2d_graph(3, 3))
    assert max_flow(graph, (0, 0), (2, 2)).value == 2
    assert max_flow(graph, ((0, 0), (0, 1), (0, 2)), {(2, 0), (2, 2)}).value == 3
    with pytest.raises(InputError, match=r"no vertex is named \(0, 7\)"):
        max_flow(graph, (0, 7), (2, 2))
