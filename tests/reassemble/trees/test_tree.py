import random

import networkx as nx
import pytest
from trees import clusters, numbered_edges, planar_multigraph, ports, random_merges, recount

import reassemble
from reassemble import ReassembleError, Reassembling


def random_trees(count):
    for seed in range(count):
        rng = random.Random(seed)
        n = rng.randint(1, 14)
        graph = nx.empty_graph(n, nx.MultiGraph)
        for _ in range(rng.randrange(3 * n)):
            graph.add_edges_from([(rng.randrange(n), rng.randrange(n))] * rng.choice([1, 1, 2, 5]))
        yield graph, Reassembling(graph, random_merges(n, rng))


def test_ports_and_clusters_of_any_tree():
    for graph, tree in random_trees(200):
        merges = tree.merges.tolist()
        assert tree.ports.tolist() == ports(len(graph), numbered_edges(graph), merges)
        assert [set(tree.cluster(i)) for i in range(len(tree.ports))] == clusters(
            len(graph), merges
        )
        assert (tree.k is None) == (tree.layers is None) == (not nx.is_planar(graph))


def test_removing_idle_merges_never_raises_alpha():
    for graph, tree in random_trees(1000):
        better = tree.without_idle_merges()
        assert recount(graph, better) <= tree.alpha
        pieces = nx.number_connected_components(graph)
        inside = clusters(len(graph), better.merges.tolist())[: 2 * len(graph) - pieces]
        assert all(nx.is_connected(graph.subgraph(cluster)) for cluster in inside)


def test_an_idle_cluster_cannot_always_go_to_its_first_neighbour():
    """The paper's proof may take b out of {a, b} and merge it with c."""
    graph = nx.empty_graph("abcd", nx.MultiGraph)
    graph.add_edges_from(["bc"] + ["ac", "bd", "cd"] * 3)
    tree = Reassembling(graph, [(0, 1), (4, 2), (5, 3)])
    assert tree.without_idle_merges().alpha == tree.alpha == 7 < nx.cut_size(graph, "bc")


def test_carvings_and_back():
    for graph, tree in random_trees(100):
        carving = tree.to_carving()
        assert nx.is_tree(carving) and len(carving) == max(2 * len(graph) - 2, 1)
        sides = (
            nx.node_connected_component(nx.restricted_view(carving, [], [branch]), branch[0])
            for branch in carving.edges
        )
        width = max(
            (nx.cut_size(graph, side & set(graph), set(graph) - side) for side in sides), default=0
        )
        back = Reassembling.from_carving(graph, list(carving.edges))
        assert width == tree.alpha == recount(graph, back)


def test_a_carvings_nodes_never_take_a_vertexs_name():
    graph = nx.path_graph([("node", i) for i in range(3, 7)])
    assert Reassembling.from_carving(graph, reassemble.ks(graph).to_carving()).n_leaves == 4


def test_a_tree_over_the_expansion_can_be_checked():
    graph = planar_multigraph(20, 1)
    tree = reassemble.ks(graph)
    again = Reassembling(graph, tree.merges, expanded=True)
    assert tree.expanded and (again.alpha, again.k) == (tree.alpha, tree.k)


@pytest.mark.parametrize(
    ("merges", "message"),
    [
        ([(0, 1)], "3 leaves need 2 merges, not 1"),
        ([(0, 3), (1, 2)], "merge 0 takes node 3, but only 0 to 2"),
        ([(0, 1), (-1, 3)], "merge 1 takes node -1"),
        ([(0, 1), (2**32 + 2, 3)], "merge 1 takes node 4294967298"),
        ([(0, 1), (1, 3)], "node 1 is taken twice, by merges 0 and 1"),
        ([(0, 0), (1, 3)], "node 0 is taken twice, by merge 0"),
        ([(0, 1), (2,)], "pairs of node numbers"),
        ([(0, 1.5), (2, 3)], "pairs of node numbers"),
        ([0, 1], "pairs of node numbers"),
        (None, "pairs of node numbers"),
    ],
)
def test_bad_trees(merges, message):
    with pytest.raises(ReassembleError, match=message):
        Reassembling(nx.path_graph(3), merges)


@pytest.mark.parametrize(
    ("carving", "message"),
    [
        (["a0", "b0"], "'c' is not a leaf"),
        (["ab", "bc"], "'b' is not a leaf"),
        (["a0", "b0", "01", "1c"], "needs 3 branches in the carving, not 2"),
        (["a0", "b1", "c2", "01", "12", "20"], "not a tree"),
        (7, "networkx graph or a list"),
    ],
)
def test_bad_carvings(carving, message):
    with pytest.raises(ReassembleError, match=message):
        Reassembling.from_carving(nx.path_graph("abc"), carving)
