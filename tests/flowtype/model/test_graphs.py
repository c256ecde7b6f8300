"""What the attributes of a networkx graph mean."""

import networkx as nx
import pytest

from flowtype import InfeasibleError, InputError, Network, UnboundedError, max_flow


@pytest.mark.parametrize("keyword", ["node_capacity", "supplies", "demands"])
def test_a_misspelt_vertex_attribute_is_refused(keyword):
    graph = nx.path_graph(3)
    graph.nodes[1]["limit"] = 4
    with pytest.raises(InputError, match=r"'limt'.*'limit'"):
        Network.from_networkx(graph, **{keyword: "limt"})


@pytest.mark.parametrize("name", ["lower", "lower_bound"])
def test_lower_bounds_count_as_in_files(name):
    graph = nx.DiGraph([(0, 1, {"capacity": 9, name: 5}), (1, 2, {"capacity": 2})])
    with pytest.raises(InfeasibleError):
        max_flow(graph, 0, 2)


def test_a_graph_with_only_weights_is_told_so():
    graph = nx.DiGraph([(0, 1, {"weight": 9})])
    with pytest.raises(UnboundedError, match=r"no edge has the attribute 'capacity'.*'weight'"):
        max_flow(graph, 0, 1)


def test_a_network_has_its_capacities_already():
    with pytest.raises(InputError, match="for a networkx graph"):
        max_flow(Network.from_arrays([0], [1], [1]), 0, 1, capacity="weight")


def test_supplies_and_demands():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": -5, "b": 1, "c": 9}, "load")
    result = max_flow(Network.from_networkx(graph, demands="load"))
    assert (result.value, result.demand) == (5, 10)
