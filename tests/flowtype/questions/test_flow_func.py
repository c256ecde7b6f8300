"""networkx's contract for flow functions, against its own."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.flow import build_residual_network, edmonds_karp

from flowtype import flow_func, max_flow


def random_graph(seed, directed, draw=lambda rng: int(rng.integers(9))):
    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(12, 0.35, seed, directed)
    for _, _, data in graph.edges(data=True):
        data["capacity"] = draw(rng)
    return graph


@pytest.mark.parametrize("directed", [False, True])
def test_the_residual_network(directed):
    for seed in range(20):
        graph = random_graph(seed, directed)
        before = graph.copy()
        ours, theirs = flow_func(graph, 0, 11), edmonds_karp(graph, 0, 11)
        assert nx.utils.graphs_equal(graph, before)
        assert ours.graph["flow_value"] == theirs.graph["flow_value"]
        assert ours.graph["inf"] == theirs.graph["inf"]
        assert list(ours.edges(data="capacity")) == list(theirs.edges(data="capacity"))
        for u, v, data in ours.edges(data=True):
            assert -ours[v][u]["flow"] == data["flow"] <= data["capacity"]
        sent = [sum(data["flow"] for data in ours[u].values()) for u in ours]
        assert sent == [ours.graph["flow_value"], *[0] * 10, -ours.graph["flow_value"]]


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: int(rng.integers(9)),
        lambda rng: int(rng.integers(99)) / 10,
        lambda rng: rng.random(),
        lambda rng: Fraction(1, int(rng.integers(1, 9))),
    ],
)
def test_minimum_cut_is_a_minimum_cut(draw):
    for seed in range(25):
        graph = random_graph(seed, True, draw)
        value, (near, far) = nx.minimum_cut(graph, 0, 11, flow_func=flow_func)
        assert 0 in near
        assert 11 in far
        crossing = sum(c for _, _, c in nx.edge_boundary(graph, near, far, data="capacity"))
        assert value == pytest.approx(crossing, rel=1e-12)
        assert value == pytest.approx(nx.maximum_flow_value(graph, 0, 11), rel=1e-12)


def test_maximum_flow_with_another_attribute_and_unbounded_edges():
    graph = nx.DiGraph([("s", (0, 1)), ((0, 1), "t", {"size": Fraction(1, 3)})])
    value, flows = nx.maximum_flow(graph, "s", "t", capacity="size", flow_func=flow_func)
    assert value == flows["s"][0, 1] == flows[0, 1]["t"] == Fraction(1, 3)


@pytest.mark.parametrize(
    "graph", [nx.petersen_graph(), nx.icosahedral_graph(), nx.karate_club_graph()]
)
def test_connectivity(graph):
    for measure in (nx.node_connectivity, nx.edge_connectivity):
        assert measure(graph, flow_func=flow_func) == measure(graph)
    for cut in (nx.minimum_node_cut, nx.minimum_edge_cut):
        assert len(cut(graph, flow_func=flow_func)) == len(cut(graph))
    paths = list(nx.node_disjoint_paths(graph, 0, 9, flow_func=flow_func))
    assert len(paths) == len(list(nx.node_disjoint_paths(graph, 0, 9)))


def test_gomory_hu():
    graph = random_graph(1, False)
    tree = nx.gomory_hu_tree(graph, flow_func=flow_func)
    for v in range(1, 12):
        path = nx.utils.pairwise(nx.shortest_path(tree, 0, v))
        assert min(tree.edges[e]["weight"] for e in path) == nx.minimum_cut_value(graph, 0, v)


@pytest.mark.parametrize(
    "graph", [nx.icosahedral_graph(), nx.complete_graph(6), nx.complete_graph(40)]
)
def test_cutoff(graph):
    nx.set_edge_attributes(graph, 1, "capacity")
    for cutoff in (1, 3, 5):
        assert nx.maximum_flow_value(graph, 0, 3, flow_func=flow_func, cutoff=cutoff) == cutoff


def test_a_residual_network_that_changes_between_calls():
    graph = nx.DiGraph([(0, 1, {"capacity": 3}), (1, 2, {"capacity": 2})])
    residual = build_residual_network(graph, "capacity")
    assert flow_func(graph, 0, 2, residual=residual) is residual
    residual[1][2]["capacity"] = 1
    assert flow_func(graph, 0, 2, residual=residual).graph["flow_value"] == 1
    residual.add_edges_from([(0, 2), (2, 0)], capacity=4)
    assert flow_func(graph, 0, 2, residual=residual).graph["flow_value"] == 5


@pytest.mark.parametrize(
    ("graph", "source", "sink", "error"),
    [
        (nx.path_graph(3), 0, 2, nx.NetworkXUnbounded),
        (nx.path_graph(3), 0, 0, nx.NetworkXError),
        (nx.path_graph(3), 0, 7, nx.NetworkXError),
        (nx.path_graph(3, nx.MultiGraph), 0, 2, nx.NetworkXError),
    ],
)
def test_exceptions(graph, source, sink, error):
    for function in (edmonds_karp, flow_func):
        with pytest.raises(error):
            nx.maximum_flow(graph, source, sink, flow_func=function)


def test_an_arc_that_rounds_to_nothing_is_full():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(
        [("s", "a", 1 / 3), ("a", "t", 2 / 3), ("s", "t", 1e-20)], "capacity"
    )
    assert nx.minimum_cut(graph, "s", "t", flow_func=flow_func)[1] == ({"s"}, {"a", "t"})


def test_cuts_with_the_weights_of_an_image():
    for seed in range(20):
        graph, shade = nx.grid_2d_graph(6, 6), np.random.default_rng(seed).random((6, 6))
        for u, v, data in graph.edges(data=True):
            data["capacity"] = np.exp(-((shade[u] - shade[v]) ** 2) / 0.005)
        value, (near, far) = nx.minimum_cut(graph, (0, 0), (5, 5), flow_func=flow_func)
        crossing = sum(c for _, _, c in nx.edge_boundary(graph, near, far, data="capacity"))
        assert (0, 0) in near
        assert crossing == pytest.approx(value, rel=1e-11, abs=0)


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("kind", [np.uint8, np.uint64, np.int8, np.float32, Decimal])
def test_capacities_of_any_kind(kind):
    plain = random_graph(3, False, lambda rng: int(rng.integers(60, 120)))
    graph = nx.Graph((u, v, {"capacity": kind(c)}) for u, v, c in plain.edges(data="capacity"))
    value, flows = nx.maximum_flow(graph, 0, 11, flow_func=flow_func)
    assert value == sum(flows[0].values()) == nx.maximum_flow_value(plain, 0, 11)
    tree, right = nx.gomory_hu_tree(graph, flow_func=flow_func), nx.gomory_hu_tree(plain)
    assert tree.size("weight") == right.size("weight")


def test_decimals_stay_decimals():
    graph = random_graph(2, True, lambda rng: Decimal(int(rng.integers(1, 99))) / 10)
    residual = flow_func(graph, 0, 11)
    assert residual.graph["flow_value"] == nx.maximum_flow_value(graph, 0, 11) > 0
    assert all(arc["capacity"] - arc["flow"] >= 0 for _, _, arc in residual.edges(data=True))


def test_a_function_for_the_capacity():
    graph = nx.DiGraph([(0, 1, {"lanes": 2}), (1, 2, {"lanes": 3}), (0, 2, {"lanes": 0})])

    def capacity(u, v, data):
        return 900 * data["lanes"] or None

    assert flow_func(graph, 0, 2, capacity).graph["flow_value"] == 1800
    assert max_flow(graph, 0, 2, capacity=capacity).value == 1800
    assert max_flow(graph, 0, 2, capacity="lanes").value == 2


def test_all_node_cuts_of_a_dense_graph():
    graph = nx.complete_multipartite_graph(2, 5, 9)
    ours, theirs = (nx.all_node_cuts(graph, flow_func=f) for f in (flow_func, None))
    assert sorted(map(sorted, ours)) == sorted(map(sorted, theirs))
