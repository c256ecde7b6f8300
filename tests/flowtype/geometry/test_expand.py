"""The cubic expansion, against networkx's planarity test, OR-Tools and plain geometry."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from drawings import as_networkx, crossings
from problems import Problem, random_problem, with_supplies, with_zones
from referee import expected

import flowtype
from flowtype import InputError, Network


def assert_cubic_and_plane(network):
    graph = as_networkx(network)
    assert {degree for _, degree in graph.degree} == {3}
    assert nx.Graph(graph).size() == network.n_edges
    assert not nx.number_of_selfloops(graph)
    assert nx.is_planar(graph)


def as_problem(network, sources, sinks):
    return Problem(
        network.n_vertices,
        network.tails,
        network.heads,
        network.capacities.tolist(),
        ~network.two_way,
        [network.vertex(name) for name in sources],
        [network.vertex(name) for name in sinks],
        lower=None if network.lower is None else network.lower.tolist(),
        node_capacities=network.node_capacities,
    )


@pytest.mark.parametrize("seed", range(60))
def test_it_is_cubic_and_plane_with_the_same_flow(seed):
    problem = random_problem(seed, 25, terminals=1 + seed % 2, bounds=seed % 6 == 0)
    cubic = flowtype.expand(problem.network)
    assert_cubic_and_plane(cubic)
    np.testing.assert_equal(expected(as_problem(cubic, *problem.ends)), expected(problem))
    own = [
        c
        for c, loop in zip(problem.capacities, problem.tails == problem.heads, strict=True)
        if not loop
    ]
    assert cubic.capacities.tolist() == own + [math.inf] * (cubic.n_edges - len(own))


@pytest.mark.parametrize("seed", range(60))
def test_a_drawing_stays_free_of_crossings(seed):
    problem = random_problem(seed, 25)
    cubic = flowtype.expand(problem.network)
    if problem.positions is None:
        assert cubic.positions is None
    else:
        assert len(np.unique(cubic.positions, axis=0)) == cubic.n_vertices
        assert crossings(cubic.positions, cubic.tails, cubic.heads) == 0


def test_a_drawing_with_crossings_is_dropped():
    graph = nx.complete_graph(4)
    nx.set_node_attributes(graph, dict(enumerate([(0, 0), (1, 0), (1, 1), (0, 1)])), "pos")
    assert flowtype.expand(graph).positions is None


@pytest.mark.parametrize("seed", range(10))
def test_it_survives_gml(seed, tmp_path):
    problem = random_problem(seed, 25, bounds=seed % 2)
    cubic = flowtype.expand(problem.network)
    flowtype.write(cubic, tmp_path / "cubic.gml")
    again = flowtype.read(tmp_path / "cubic.gml")
    for name in "tails", "heads", "capacities", "two_way", "lower", "positions":
        np.testing.assert_equal(getattr(again, name), getattr(cubic, name))
    assert nx.read_gml(tmp_path / "cubic.gml").size() == cubic.n_edges


@pytest.mark.parametrize("seed", range(30))
def test_vertex_capacities_hold_where_no_ring_is_needed(seed):
    problem = random_problem(seed, 25, limits=True)
    graph = as_networkx(problem.network)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    small = [degree < 3 or degree == len(graph[v]) == 3 for v, degree in graph.degree]
    problem = replace(problem, node_capacities=np.where(small, problem.node_capacities, math.inf))
    cubic = flowtype.expand(problem.network)
    assert expected(as_problem(cubic, *problem.ends)) == expected(problem)


def test_a_cubic_graph_is_left_as_it_is():
    graph = nx.dodecahedral_graph()
    cubic = flowtype.expand(graph)
    assert list(zip(cubic.tails, cubic.heads, strict=True)) == list(graph.edges)


def test_new_names_are_unlike_the_old():
    graph = nx.star_graph(["hub", "hub.1", "hub.2", "a", "b"])
    names = list(flowtype.expand(graph).names)
    assert names[:5] == list(graph)
    assert len(set(names)) == len(names)
    assert "hub.3" in names


def test_terminals_that_were_plain_to_see_are_kept():
    cubic = flowtype.expand(Network.from_arrays([0, 1], [1, 2], [4, 3]))
    assert (cubic.sources, cubic.sinks) == ((0,), (2,))


def test_what_cannot_be_expanded_is_refused():
    with pytest.raises(InputError, match="not planar"):
        flowtype.expand(nx.complete_graph(5))
    star = Network.from_arrays([0] * 4, [1, 2, 3, 4], [1] * 4, node_capacities=[2] + [math.inf] * 4)
    with pytest.raises(InputError, match="vertex 0 becomes a ring"):
        flowtype.expand(star)


def test_supplies_demands_and_zones_are_kept_or_refused():
    kept = refused = 0
    for seed in range(60):
        problem = with_supplies(random_problem(seed, 8), seed)
        problem = with_zones(problem, seed) if seed % 3 else problem
        try:
            cubic = flowtype.expand(problem.network)
        except InputError as error:
            refused += "the zone" in str(error) and "through_zones=True" in str(error)
            continue
        assert flowtype.max_flow(cubic).value == expected(problem)
        kept += 1
    assert kept > 20
    assert refused


def test_a_zone_on_a_road_still_blocks_it():
    road = Network.from_arrays([0, 1, 0], [1, 2, 2], [5, 5, 1], False, through=[1, 0, 1])
    assert flowtype.max_flow(flowtype.expand(road), 0, 2).value == 1
    assert flowtype.max_flow(flowtype.expand(road), 1, 2).value == 6
