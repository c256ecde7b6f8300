import networkx as nx
import numpy as np
import pytest
from drawings import as_networkx, crossings

from reassemble import ReassembleError, grid, h_graph, layers, random_cubic, random_planar, tube

CUBIC = [h_graph(k, spokes) for k in (2, 3, 6) for spokes in (3, 4, 7, 20)] + [
    random_cubic(k, density, seed) for k in (2, 5) for density in (3, 4, 12) for seed in range(8)
]
OTHERS = [grid(1, 1), grid(1, 4), grid(5, 7), tube(3, 1), tube(3, 9), tube(8, 4)] + [
    random_planar(n, density, n) for n in (1, 2, 3, 7, 90, 200) for density in (0, 0.4, 1)
]


def test_every_family_is_simple_connected_and_drawn_without_crossings():
    for drawing in CUBIC + OTHERS:
        graph = as_networkx(drawing)
        assert nx.is_connected(graph) and nx.number_of_selfloops(graph) == 0
        assert nx.Graph(graph).size() == graph.size()
        assert crossings(drawing.positions, drawing.tails, drawing.heads) == 0


def test_cubic_families_are_cubic():
    for drawing in CUBIC:
        assert {degree for _, degree in as_networkx(drawing).degree} == {3}


@pytest.mark.parametrize("seed", range(12))
def test_a_random_cubic_graph_has_the_levels_and_trees_asked_for(seed):
    k, density = 2 + seed % 5, 3 + seed
    peeled = layers(random_cubic(k, density, seed), as_drawn=True)
    assert [len(layer.trees) for layer in peeled] == [0] + [density] * (k - 1)


@pytest.mark.parametrize(
    ("drawing", "known"),
    [
        (h_graph(2, 4), nx.cubical_graph()),
        (h_graph(3, 5), nx.dodecahedral_graph()),
        (grid(3, 5), nx.grid_2d_graph(3, 5)),
        (tube(5, 3), nx.grid_2d_graph(5, 3, periodic=(True, False))),
    ],
)
def test_known_members(drawing, known):
    assert nx.is_isomorphic(nx.Graph(as_networkx(drawing)), known)


@pytest.mark.parametrize(("family", "sizes"), [(random_planar, (40, 0.5)), (random_cubic, (4, 6))])
def test_the_seed_decides(family, sizes):
    first, again, other = (family(*sizes, seed=seed).tails for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("family", "sizes", "message"),
    [
        (h_graph, (1, 5), "k must be"),
        (tube, (2, 5), "width must be"),
        (grid, (2.5, 5), "whole number"),
        (grid, (10**6, 10**6), "the limit is"),
        (random_planar, (9, 1.5), "from 0 to 1"),
        (random_cubic, (5000, 3), "cannot be drawn"),
    ],
)
def test_bad_sizes(family, sizes, message):
    with pytest.raises(ReassembleError, match=message):
        family(*sizes)
