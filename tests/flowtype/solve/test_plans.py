"""Choosing a method and the terminals, and refusing what cannot be done."""

import pickle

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


def test_a_wide_plane_goes_by_its_terminals_and_its_price(monkeypatch):
    monkeypatch.setattr("flowtype._solve.regions.solve.FEWEST_EDGES", 10**9)
    plan = Plan(unit_network(reassemble.grid(150, 150)))
    on_the_border, inside = (1, 22_490), (3020, 19_000)
    assert plan.max_flow(*on_the_border, check=True).method == "dual"
    assert plan.max_flow(*inside, check=True).method == "reroute"
    monkeypatch.setattr("flowtype._solve.planner._DISSECTING", 0)
    assert plan.max_flow(*inside, check=True).method == "dissection"


@pytest.mark.parametrize("side", [2, 5, 150])
def test_results_and_plans_can_be_pickled(side):
    plan = Plan(unit_network(reassemble.grid(side, side)))
    for sink in (1, [1, 2]):
        result = plan.max_flow(0, sink)
        copy = pickle.loads(pickle.dumps(result))
        assert (copy.value, copy.flow.tolist()) == (result.value, result.flow.tolist())
        assert pickle.loads(pickle.dumps(plan)).max_flow(0, sink).value == result.value


def test_one_flow_in_a_network_with_crossings_is_rerouted():
    result = max_flow(unit_graph(nx.petersen_graph()), 0, 7)
    assert (result.value, result.method, result.planar, result.k) == (3, "reroute", False, None)
    assert result.notes == ()
    assert "OR-Tools agrees" in result.check()


def test_a_wide_network_is_rerouted():
    result = max_flow(unit_graph(nx.complete_graph(60)), 0, 1)
    assert (result.value, result.method, result.notes) == (59, "reroute", ())
    assert "OR-Tools agrees" in result.check()


def test_or_tools_claims_no_second_opinion():
    result = max_flow(unit_graph(nx.complete_graph(60)), 0, 1, "ortools")
    assert (result.value, result.method) == (59, "ortools")
    assert "no second opinion" in result.check()


def test_a_planar_network_past_the_budget_is_rerouted_with_a_note(monkeypatch):
    monkeypatch.setattr("flowtype._engines.protocol.BUDGET_BYTES", 1)
    result = max_flow(unit_network(reassemble.grid(9, 9)), 0, 80)
    assert (result.value, result.method) == (2, "reroute")
    assert "too large" in result.notes[0]


def test_each_job_is_priced_on_its_own():
    strip, grid = reassemble.grid(4, 3000), reassemble.grid(100, 100)
    narrow, wide = Plan(unit_network(strip)), Plan(unit_network(grid))
    assert (narrow.live(0, 11_999).method, wide.live(0, 9999).method) == ("dissection", "reroute")
    crossed = Network.from_arrays(
        [*strip.tails, 41], [*strip.heads, 90], np.ones(len(strip.tails) + 1), False
    )
    plan = Plan(crossed)
    assert (plan.max_flow(0, 11_999).method, plan.what_if(0, 11_999).method) == ("reroute", "table")


def test_scenarios_that_differ_little_are_rerouted():
    network, rng = unit_network(reassemble.grid(9, 100)), np.random.default_rng(0)
    few = rng.random((500, network.n_edges)) > 0.002
    assert Plan(network).scenarios(0, 899, few).method == "reroute"
    network = unit_network(reassemble.grid(3, 100))
    every = rng.integers(9, size=(500, network.n_edges))
    assert Plan(network).scenarios(0, 299, every).method == "table"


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


def test_vertex_limits_keep_a_network_planar_for_one_source_and_one_sink():
    network = unit_network(reassemble.grid(4, 4), node_capacities=[9] * 16)
    assert Plan(network).planar
    assert max_flow(network, 0, 15, "ks").method == "ks"
    with pytest.raises(InputError, match="vertex capacities and also lower bounds or several"):
        max_flow(network, [0, 6], 15, "ks")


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
