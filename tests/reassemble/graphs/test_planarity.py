import random

import networkx as nx
import numpy as np
import pytest
from draws import seeds
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay

from reassemble._graphs.graph import Graph
from reassemble._graphs.planarity import rotation


def components(n, tails, heads):
    return connected_components(coo_array((np.ones(len(tails)), (tails, heads)), (n, n)))[0]


def embeds(n, edges):
    """The verdict, with Euler's formula checked if it is yes."""
    tail = np.array(edges, np.int32).ravel()
    turn = rotation(Graph(n, tail))
    if turn is None:
        return False
    darts, used = np.arange(len(tail)), len(np.unique(tail))
    assert np.array_equal(np.sort(turn), darts) and np.array_equal(tail[turn], tail)
    assert components(len(tail), darts, turn) == used
    pieces = components(n, tail[0::2], tail[1::2]) - (n - used)
    assert used - len(edges) + components(len(tail), darts, turn[darts ^ 1]) == 2 * pieces
    return True


def shuffled(n, edges, rng):
    name = rng.sample(range(n), n)
    return [rng.sample([name[u], name[v]], 2) for u, v in rng.sample(edges, len(edges))]


def test_every_graph_of_up_to_seven_vertices():
    for graph in nx.graph_atlas_g():
        assert embeds(len(graph), list(graph.edges)) == nx.is_planar(graph)


def test_thinned_triangulations_with_stray_edges():
    rng, verdicts = random.Random(1), set()
    for seed in seeds(400):
        n, keep = rng.randint(5, 80), rng.uniform(0.3, 1.1)
        graph = nx.empty_graph(n)
        for triangle in Delaunay(np.random.default_rng(seed).random((n, 2))).simplices.tolist():
            nx.add_cycle(graph, triangle)
        graph.remove_edges_from([edge for edge in graph.edges if rng.random() > keep])
        graph.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.randrange(3)))
        verdict = embeds(n, shuffled(n, list(graph.edges), rng))
        assert verdict == nx.is_planar(graph)
        verdicts.add(verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize(("hubs", "planar"), [(1, True), (2, True), (3, False)])
def test_deep_searches_and_huge_degrees(hubs, planar):
    n = 50_000
    edges = [(v - 1, v) for v in range(hubs + 1, n)]
    edges += [(hub, v) for hub in range(hubs) for v in range(hubs, n)]
    assert embeds(n, edges) == planar
