"""GML, networkx and pandas each give back the network that went in."""

import io
import math

import networkx as nx
import pandas as pd
import pytest
from draws import seeds
from networks import described, rich_network

import flowtype
from flowtype import InputError, Network, Plan, max_flow

MIXED = (
    "from,to,capacity,directed,duct,length\ns,a,4,0,north,4530.\nt,a,3,0,south,.5\ns,t,1,1,north,2"
)


def as_gml(network):
    flowtype.write(network, text := io.StringIO())
    return text.getvalue()


WAYS = {
    "gml": lambda network: flowtype.read(io.StringIO(as_gml(network))),
    "networkx": lambda network: Network.from_networkx(network.to_networkx()),
    "pandas": lambda network: Network.from_pandas(*network.to_pandas()),
}


@pytest.mark.parametrize("way", WAYS)
def test_round_trips(way):
    seen = set()
    for seed in seeds(120):
        network = rich_network(seed, text_names=way == "gml" or seed % 5)
        facts = described(network)
        again = WAYS[way](network)
        assert described(again) == facts
        assert described(WAYS[list(WAYS)[1 + seed % 2]](again)) == facts
        seen |= {key for key, value in facts.items() if value}
    assert seen == set(facts)


@pytest.mark.parametrize("way", WAYS)
def test_a_files_network_keeps_its_groups_and_numbers(way):
    network = WAYS[way](flowtype.read(io.StringIO(MIXED)))
    assert network.edge_attribute("length") == [4530, 0.5, 2]
    assert Plan(network).what_if("S", "T").losses("duct").loss.tolist() == [4, 3]


def test_an_option_can_use_a_written_attribute():
    text = as_gml(flowtype.read(io.StringIO(MIXED)))
    chosen = flowtype.read(io.StringIO(text), capacity="length", only=["duct=north"])
    assert (chosen.capacities.tolist(), chosen.edge_attribute("duct")) == ([4530, 2], ["north"] * 2)


def test_networkx_finds_the_same_flow_and_reads_our_gml():
    compared = 0
    for seed in range(0, 120, 4):
        network = rich_network(seed)
        read = Network.from_networkx(nx.parse_gml(as_gml(network)))
        edges = [
            sorted(
                (*(sorted(ends) if both else ends), both, capacity)
                for *ends, both, capacity in zip(
                    own.tails.tolist(), own.heads.tolist(), own.two_way, own.capacities, strict=True
                )
            )
            for own in (network, read)
        ]
        assert edges[0] == edges[1]
        for key in ("node_capacities", "supplies", "demands", "through", "unit"):
            assert described(read)[key] == described(network)[key]
        compared += bool(network.directed and network.two_way.any())
    assert compared > 5
    graph = flowtype.read(io.StringIO(MIXED)).to_networkx()
    assert (type(graph), nx.maximum_flow_value(graph, "s", "t")) == (nx.DiGraph, 4)


def test_an_export_may_be_edited():
    network = flowtype.read(io.StringIO(MIXED))
    graph = network.to_networkx()
    graph["a"]["t"]["capacity"] = 2
    graph.add_edge("s", "new", capacity=9)
    edited = Network.from_networkx(graph)
    assert (max_flow(edited, "s", "t").value, max_flow(edited, "t", "s").value) == (3, 3)
    assert edited.describe_edge(edited.n_edges - 1) == "s -> new"
    edges, nodes = network.to_pandas()
    edges = edges.astype({"capacity": float})
    edges.loc[3] = {"tail": "a", "head": "new", "capacity": math.inf, "directed": True}
    assert max_flow(Network.from_pandas(edges[1:], nodes), "t", "new").value == 3
    edges.loc[0, "capacity"] = None
    with pytest.raises(InputError, match="row 0 of edges has no 'capacity'"):
        Network.from_pandas(edges, nodes)


@pytest.mark.parametrize("directed", [None, False])
def test_a_results_table_keeps_the_directions(directed, tmp_path):
    network = flowtype.read(io.StringIO(MIXED), directed=directed)
    for result in max_flow(network), Plan(network).what_if():
        assert Network.from_pandas(result.to_pandas()).two_way.tolist() == network.two_way.tolist()
    flowtype.write_result(max_flow(flowtype.read(io.StringIO(MIXED))), tmp_path / "flows.csv")
    assert Network.from_pandas(pd.read_csv(tmp_path / "flows.csv")).two_way.tolist() == [1, 1, 0]
