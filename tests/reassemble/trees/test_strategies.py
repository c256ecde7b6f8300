import csv
import math
import pickle

import networkx as nx
import numpy as np
import pytest
from drawings import as_networkx, drawn
from draws import seeds
from trees import clusters, cubic_graph, planar_multigraph, recount

import reassemble
from reassemble import Drawing, NotPlanarError, ReassembleError, dissection, inside_out, ks

STRATEGIES = [ks, dissection, inside_out]


def necklace(spokes):
    """A rim and a hub, with a diamond in the pocket between each two spokes."""
    graph = nx.Graph()
    nx.add_cycle(graph, [(part, i) for i in range(spokes) for part in ("foot", "left", "right")])
    nx.add_cycle(graph, [("hub", i) for i in range(spokes)])
    for i in range(spokes):
        nx.add_cycle(graph, [(part, i) for part in "apbq"])
        pairs = ("foot", "hub"), ("left", "a"), ("right", "b"), ("p", "q")
        graph.add_edges_from(((u, i), (v, i)) for u, v in pairs)
    return graph


def depth(tree):
    heights = [0] * tree.n_leaves
    for a, b in tree.merges.tolist():
        heights.append(1 + max(heights[a], heights[b]))
    return heights[-1]


@pytest.mark.parametrize(("pieces", "bridges"), [(1, 0), (1, 3), (3, 0), (2, 2)])
def test_ks_keeps_to_twice_k_on_cubic_graphs(pieces, bridges):
    for seed in seeds(15):
        graph = cubic_graph(seed, pieces, bridges)
        for tree in ks(graph), ks(graph, as_drawn=True):
            assert not tree.expanded and tree.leaves == list(graph)
            assert tree.alpha == recount(graph, tree) <= 2 * tree.k


def test_the_chosen_face_is_never_worse_than_the_drawn_one():
    drawings = [reassemble.random_cubic(2 + seed % 7, 3 + seed % 5, seed) for seed in range(40)]
    drawings += [reassemble.random_planar(150, seed / 20, seed) for seed in range(1, 21)]
    gains = 0
    for drawing in drawings:
        chosen, kept = ks(drawing), ks(drawing, as_drawn=True)
        assert chosen.k <= kept.k
        gains += chosen.k < kept.k
        for tree in chosen, kept:
            assert tree.alpha == recount(as_networkx(drawing), tree) <= max(2 * tree.k, 3)
    assert gains


@pytest.mark.parametrize("k", range(2, 9))
def test_ks_is_exactly_twice_k_on_dense_h_graphs(k):
    drawing = reassemble.h_graph(k, 3 * k)
    for graph in drawing, as_networkx(drawing):
        assert (ks(graph).k, ks(graph).alpha) == (k, 2 * k)


@pytest.mark.parametrize("spokes", [3, 6, 40])
def test_the_necklace_does_not_grow_with_its_spokes(spokes):
    graph = necklace(spokes)
    for tree in ks(graph), ks(graph, as_drawn=True):
        assert recount(graph, tree) <= 2 * tree.k <= 8


def test_the_authors_graphs_and_the_drawn_necklace(shared):
    with open(shared / "plane/ks-authors/answers.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    cases = {f"ks-authors/{row['file']}": int(row["k"]) for row in rows} | {"necklace.gml": 3}
    assert len(cases) == 22
    for name, k in cases.items():
        graph = nx.read_gml(shared / "plane" / name, label="id")
        chosen, kept = ks(graph), ks(graph, as_drawn=True)
        assert chosen.k <= kept.k == k
        assert all(t.alpha == recount(graph, t) <= 2 * t.k for t in (chosen, kept))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_leaves_are_an_expansion_of_the_simple_graph(strategy):
    for seed in seeds(25):
        graph = planar_multigraph(1 + seed, seed)
        tree = strategy(graph)
        leaves = nx.empty_graph(tree.n_leaves)
        leaves.add_edges_from(tree.edges.tolist())
        assert nx.is_planar(leaves) and max(dict(leaves.degree).values()) <= 3
        simple = nx.Graph(graph)
        simple.remove_edges_from(nx.selfloop_edges(graph))
        between = [sorted(edge) for edge in tree.home[tree.edges].tolist() if len(set(edge)) == 2]
        assert sorted(between) == sorted(map(sorted, simple.edges))
        assert tree.expanded == any(degree > 3 for _, degree in simple.degree)
        assert tree.alpha == recount(simple, tree)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(strategy, n):
    tree = strategy(nx.empty_graph(n))
    assert (tree.alpha, tree.k, len(tree.merges)) == (0, 0, max(n - 1, 0))


@pytest.mark.parametrize(
    "drawing",
    [reassemble.grid(4, 600), reassemble.grid(40, 40), reassemble.random_planar(1500, 0.3)],
)
def test_dissection_is_shallow(drawing):
    tree = dissection(drawing)
    assert tree.alpha == recount(None, tree) <= 8 * tree.k
    assert depth(tree) <= tree.n_leaves // 64 + 4 * math.log2(tree.n_leaves) < depth(ks(drawing))


@pytest.mark.parametrize("spokes", range(3, 9))
def test_inside_out_meets_the_papers_bound(spokes):
    for k in (3, 4, 5, 6, 20):
        drawing = reassemble.h_graph(k, spokes)
        for graph in drawn(drawing), as_networkx(drawing):
            tree = inside_out(graph)
            assert recount(graph, tree) == spokes + 2 and depth(tree) == len(graph) - 1


def test_steps_contract_tree_edges_and_cycle_edges():
    tree = ks(cubic_graph(1, pieces=2, bridges=2))
    members = clusters(tree.n_leaves, tree.merges.tolist())
    assert len(tree.steps) == tree.n_leaves - 2
    for step in tree.steps:
        a, b = tree.merges[step.node - tree.n_leaves]
        assert step.edge[0] in members[a] and step.edge[1] in members[b]
        layer = tree.layers[step.level]
        edges = {
            "collapse": [edge for ict in layer.trees for edge in ict],
            "merge": [(c[i - 1], c[i]) for c in layer.cycles for i in range(len(c))],
        }
        assert set(step.edge) in map(set, edges[step.kind])
        assert step.ports == tree.ports[step.node]
    with pytest.raises(ReassembleError, match="made by KS"):
        _ = dissection(nx.cubical_graph()).steps


def test_a_tree_is_detached_from_its_graph_and_can_be_pickled():
    drawing = reassemble.grid(3, 3)
    tree, alpha = ks(drawing), ks(drawing).alpha
    drawing.tails[:] = 0
    assert pickle.loads(pickle.dumps(tree)).alpha == tree.alpha == alpha
    assert not any(a.flags.writeable for a in (tree.merges, tree.edges, tree.home, tree.ports))


@pytest.mark.parametrize("call", [*STRATEGIES, reassemble.layers])
def test_not_planar(call):
    with pytest.raises(NotPlanarError):
        call(nx.petersen_graph())


@pytest.mark.parametrize(
    "graph",
    [
        "net.gml",
        Drawing([0, 1], [1, 3], np.zeros((3, 2))),
        Drawing([0, -1], [1, 2], np.zeros((3, 2))),
        Drawing([0, 1], [1], np.zeros((3, 2))),
        Drawing([0.5], [1], np.zeros((3, 2))),
        Drawing([0], [1], np.zeros((3, 3))),
    ],
)
def test_bad_graphs_never_reach_a_kernel(graph):
    with pytest.raises(ReassembleError):
        ks(graph)
