"""Slow, plain counts on reassemblings, and graphs to try them on."""

import random
from functools import cache

import networkx as nx
from drawings import as_networkx

import reassemble


def clusters(n, merges):
    """The leaves under each node. Fails unless the merges make one binary tree."""
    made, free = [frozenset([leaf]) for leaf in range(n)], set(range(n))
    for a, b in merges:
        free.remove(a)
        free.remove(b)
        free.add(len(made))
        made.append(made[a] | made[b])
    assert len(free) == min(n, 1)
    return made


def numbered_edges(graph):
    number = {node: v for v, node in enumerate(graph)}
    return [(number[u], number[v]) for u, v in graph.edges()]


def ports(n, edges, merges):
    leaving = [set() for _ in range(n)]
    for e, (u, v) in enumerate(edges):
        leaving[u] ^= {e}
        leaving[v] ^= {e}
    clusters(n, merges)
    for a, b in merges:
        leaving.append(leaving[a] ^ leaving[b])
    return [len(edges) for edges in leaving]


def recount(graph, tree):
    """Alpha, from the caller's own graph unless the tree is over its expansion."""
    edges = tree.edges.tolist() if tree.expanded else numbered_edges(graph)
    return max(ports(tree.n_leaves, edges, tree.merges.tolist()), default=0)


def carving_width(graph):
    """By trying every way to split every set of vertices."""
    edges = numbered_edges(graph)

    @cache
    def best(members):
        own = sum((members >> u ^ members >> v) & 1 for u, v in edges)
        splits, part = [], members
        while part := (part - 1) & members:
            if 2 * part < members:
                splits.append(max(best(part), best(members ^ part)))
        return max(own, min(splits, default=0))

    return best(2 ** len(graph) - 1)


def random_merges(n, rng):
    free, merges = list(range(n)), []
    while len(free) > 1:
        rng.shuffle(free)
        merges.append((free.pop(), free.pop()))
        free.append(n + len(merges) - 1)
    return merges


def cubic_graph(seed, pieces=1, bridges=0):
    """Cubic and planar, grown by joining two edges of a face. Bridges lead to further blocks."""
    rng = random.Random(seed)
    graph = nx.disjoint_union_all(_cubic_block(rng) for _ in range(pieces))
    for _ in range(bridges):
        old, block = len(graph), _cubic_block(rng)
        ends = rng.choice(list(graph.edges)), [old + v for v in rng.choice(list(block.edges))]
        graph = nx.disjoint_union(graph, block)
        _join_edges(graph, *ends)
    return graph


def _cubic_block(rng):
    graph = nx.complete_graph(4)
    for _ in range(rng.randrange(25)):
        face = nx.check_planarity(graph)[1].traverse_face(*rng.choice(list(graph.edges)))
        _join_edges(graph, *((face[i - 1], face[i]) for i in rng.sample(range(len(face)), 2)))
    return graph


def _join_edges(graph, first, second):
    middles = len(graph), len(graph) + 1
    graph.add_edge(*middles)
    for (u, v), middle in zip((first, second), middles, strict=True):
        graph.remove_edge(u, v)
        graph.add_edges_from([(u, middle), (middle, v)])


def planar_multigraph(n, seed):
    """With loops, parallel edges and perhaps separate pieces."""
    rng = random.Random(seed)
    graph = as_networkx(reassemble.random_planar(n, rng.choice([0.5, 1, 1]), seed))
    for _ in range(2 * n):
        graph.add_edge(*(edge := (rng.randrange(n), rng.randrange(n))))
        if not nx.is_planar(graph):
            graph.remove_edge(*edge)
    graph.remove_edges_from(rng.sample(list(graph.edges), rng.randrange(graph.size() // 2 + 1)))
    return graph
