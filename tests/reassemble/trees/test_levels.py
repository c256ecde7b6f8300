import cmath
import math

import networkx as nx
import pytest
from drawings import drawn

import reassemble


def outside(graph):
    """The darts of the outer faces of a drawn graph, by walking round from each piece's left."""
    point = {v: complex(*xy) for v, xy in graph.nodes(data="pos")}

    def after(v, direction):
        turns = {
            w: (cmath.phase(direction / (point[w] - point[v])) - 1e-9) % math.tau for w in graph[v]
        }
        return v, min(turns, key=turns.get)

    darts = set()
    for piece in nx.connected_components(graph):
        if len(piece) > 1:
            dart = after(min(piece, key=lambda v: point[v].real), -1)
            while dart not in darts:
                darts.add(dart)
                dart = after(dart[1], point[dart[0]] - point[dart[1]])
    return darts


DRAWINGS = [reassemble.random_planar(70, seed / 12, seed) for seed in range(13)]
DRAWINGS += [reassemble.random_cubic(4, 5, 1), reassemble.grid(6, 7), reassemble.tube(5, 4)]


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_layers_are_what_peeling_edges_gives(drawing):
    graph, layers = drawn(drawing), reassemble.layers(drawing, as_drawn=True)
    for layer in layers:
        darts = outside(graph)
        on_cycles = [(c[i - 1], c[i]) for c in layer.cycles for i in range(len(c))]
        in_trees = [e for tree in layer.trees for u, v in tree for e in [(u, v), (v, u)]]
        assert sorted(on_cycles + in_trees) == sorted(darts)
        assert all(len(set(cycle)) == len(cycle) for cycle in layer.cycles)
        assert all(nx.is_tree(nx.Graph(tree)) for tree in layer.trees)
        assert len(layer.trees) == nx.number_connected_components(nx.Graph(in_trees))
        graph.remove_edges_from(darts)
    assert graph.size() == 0 and layers.edge_outerplanarity == len(layers)


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_vertex_outerplanarity_is_what_peeling_vertices_gives(drawing):
    graph, rounds = drawn(drawing), 0
    while graph:
        graph.remove_nodes_from([*nx.isolates(graph), *(v for v, _ in outside(graph))])
        rounds += 1
    assert reassemble.layers(drawing, as_drawn=True).vertex_outerplanarity == rounds


def test_cycle_vertices_of_a_cubic_graph_are_inward_or_outward():
    layers = reassemble.layers(reassemble.h_graph(4, 7))
    counts = [(len(one.trees), len(one.inward), len(one.outward)) for one in layers]
    assert counts == [(0, 7, 0), (7, 7, 7), (7, 7, 7), (7, 0, 7)]
    for seed in range(10):
        layers = reassemble.layers(reassemble.random_cubic(5, 4, seed))
        assert 0 <= layers.edge_outerplanarity - layers.vertex_outerplanarity <= 1
        for layer in layers:
            assert sorted(layer.inward + layer.outward) == sorted(
                v for c in layer.cycles for v in c
            )


def test_layers_use_the_callers_names():
    (layer,) = reassemble.layers(nx.MultiDiGraph(["ab", "ba", "bc", "ca", "cd", "dd"]))
    assert sorted(layer.cycles[0]) == list("abc")
    assert (layer.trees, layer.inward, layer.outward) == ([[("c", "d")]], [], ["c"])
