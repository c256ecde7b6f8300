import csv
import random

import networkx as nx
import numpy as np
import pytest
from drawings import as_networkx
from draws import seeds
from trees import carving_width, clusters, cubic_graph, planar_multigraph, recount

import reassemble
from reassemble import BudgetError, ReassembleError, optimal, within
from reassemble._exact.exhaustive import search
from reassemble._exact.ratcatcher import catches
from reassemble._graphs.given import as_given


def require_optimal(graph, width):
    tree = optimal(graph)
    assert not tree.expanded and tree.alpha == recount(graph, tree) == width
    assert recount(graph, within(graph, width)) == width and within(graph, width - 1) is None
    joined = 2 * len(graph) - nx.number_connected_components(graph)
    for cluster in clusters(len(graph), tree.merges.tolist())[:joined]:
        assert nx.is_connected(graph.subgraph(list(graph)[v] for v in cluster))


def test_small_planar_multigraphs_against_every_tree():
    for seed in range(60):
        graph = planar_multigraph(1 + seed % 9, seed)
        require_optimal(graph, carving_width(graph))


def test_small_graphs_that_are_not_planar_against_every_tree():
    graphs = [nx.gnp_random_graph(9, 0.55, seed) for seed in range(20)]
    graphs += [nx.random_regular_graph(4, 9, seed) for seed in range(10)]
    graphs += [nx.complete_graph(7), nx.complete_bipartite_graph(3, 3), nx.petersen_graph()]
    for seed, graph in enumerate(map(nx.MultiGraph, graphs)):
        graph.add_edges_from(random.Random(seed).sample(list(graph.edges()), seed % 4))
        require_optimal(graph, carving_width(graph))


def test_the_ratcatcher_and_the_search_agree_at_every_width():
    """Weights that even out the degrees make cuts, not vertices, decide."""
    escapes = 0
    for seed in range(120):
        rng = np.random.default_rng(seed)
        drawing = reassemble.random_planar(8 + seed % 9, rng.uniform(0.5, 1), seed)
        plane, n = as_given(drawing).plane, drawing.n_vertices
        ends, weights = plane.tail.reshape(-1, 2), np.zeros((n, n), np.int32)
        for u, v in [*ends, *ends[rng.integers(plane.m, size=10 * plane.m)]]:
            if not weights[u, v] or weights[[u, v]].sum(axis=1).max() < 12:
                weights[u, v] = weights[v, u] = weights[u, v] + 1
        degree = weights.sum(axis=1).max()
        for width in range(degree, degree + 9):
            possible = search(weights, width, n - 1, 10**9)[0] is not None
            assert catches(plane, weights[tuple(ends.T)], width) == possible
            escapes += not possible
    assert escapes > 50


def test_cubic_graphs_with_bridges_and_pieces():
    for seed in seeds(10):
        graph = cubic_graph(seed, pieces=2, bridges=3)
        blocks = (graph.subgraph(block) for block in nx.biconnected_components(graph))
        widths = [3]
        for block in (block for block in blocks if len(block) > 2):
            weights = nx.to_numpy_array(block, dtype=np.int32)
            found = (w for w in range(3, 9) if search(weights, w, len(block) // 2, 10**9)[0])
            widths.append(next(found))
        require_optimal(graph, max(widths))


@pytest.mark.parametrize(("k", "spokes"), [(2, 3), (2, 9), (3, 4), (4, 7), (5, 6), (4, 20), (9, 5)])
def test_h_graphs(k, spokes):
    require_optimal(as_networkx(reassemble.h_graph(k, spokes)), min(2 * k, spokes + 1))


def medial(graph):
    """Edges are joined where they follow each other round a face."""
    plane, seen, corners = nx.check_planarity(graph)[1], set(), nx.MultiGraph()
    for dart in plane.edges:
        if dart not in seen:
            face = nx.utils.pairwise(plane.traverse_face(*dart, seen), cyclic=True)
            nx.add_cycle(corners, map(frozenset, face))
    return corners


def test_published_branchwidths(shared):
    with open(shared / "plane/delaunay/answers.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for row in rows[:4]:
        with open(shared / "plane/delaunay" / row["file"]) as file:
            graph = medial(nx.Graph((e["source"], e["target"]) for e in csv.DictReader(file)))
        assert recount(graph, optimal(graph)) == 2 * int(row["branchwidth"])


def test_deep_and_lopsided_graphs():
    assert optimal(nx.path_graph(3000)).alpha == 2
    assert optimal(nx.wheel_graph(500)).alpha == 499
    assert optimal(nx.Graph()).alpha == 0


def test_progress_rises_to_the_total_and_can_interrupt():
    seen = []
    optimal(reassemble.grid(10, 10), progress=lambda *counts: seen.append(counts))
    assert len(set(seen)) > 2 and seen == sorted(seen) and seen[-1] == (99, 99)

    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimal(reassemble.grid(10, 10), progress=interrupt)


@pytest.mark.parametrize(
    ("graph", "budget", "message"),
    [
        (nx.complete_graph(14), 1000, "passed its budget"),
        (nx.random_regular_graph(3, 200, 1), 10**9, "the exact search takes 64"),
        (reassemble.grid(105, 105), 10**9, "the ratcatcher takes 20,000"),
    ],
)
def test_limits(graph, budget, message):
    with pytest.raises(BudgetError, match=message):
        optimal(graph, budget=budget)


def test_bad_arguments():
    with pytest.raises(ReassembleError, match="alpha must be"):
        within(nx.path_graph(3), 2.5)
    with pytest.raises(ReassembleError, match="budget must be"):
        optimal(nx.path_graph(3), budget=-1)
