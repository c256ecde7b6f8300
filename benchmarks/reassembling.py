"""KS beside one breadth-first search, and `optimal` on the medial graphs of triangulations."""

import csv
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order
from scipy.spatial import Delaunay

import reassemble
from benchmarks.timing import best_of, ratio, require, seconds, table
from reassemble import Drawing

_MOST_EDGES = 2_000  # of a triangulation; keeps the whole run within two minutes


def run(quick: bool) -> list[str]:
    return [
        "## Reassembling",
        "",
        "KS from arrays of edges to the tree and its alpha, beside one SciPy breadth-first search "
        "of a ready sparse matrix. Without coordinates, KS includes a planarity test.",
        "",
        *table(
            ["Cubic graph", "Vertices", "k", "alpha", "KS", "Search", "KS / search"], _ks(quick)
        ),
        "",
        "`optimal`, tree included, on the medial graphs of Delaunay triangulations. The carving "
        "width of a medial graph is twice the triangulation's branchwidth.",
        "",
        *table(["Points", "Vertices", "alpha", "Published", "Time"], _optimal(quick)),
    ]


def _medial(graph: Any) -> Any:
    """A vertex for each edge of a planar graph, and an edge for each corner of a face."""
    around = nx.check_planarity(graph)[1]
    corners = (((u, v), (u, around[u][v]["cw"])) for u, v in around.edges)
    return nx.MultiGraph([(frozenset(a), frozenset(b)) for a, b in corners])


def _delaunay_medial(path: Path) -> Any:
    with open(path, newline="") as file:
        return _medial(nx.Graph((row["source"], row["target"]) for row in csv.DictReader(file)))


def _ks(quick: bool) -> Iterator[list[object]]:
    n = 20_000 if quick else 1_000_000
    narrow, deep = reassemble.h_graph(11, n // 20), reassemble.h_graph(101, n // 200)
    yield _beside_search("H, 11 cycles", narrow)
    yield _beside_search("H, 101 cycles", deep)
    random = reassemble.random_cubic(11, n // 26)
    yield _beside_search("Random", random)
    order = np.random.default_rng(0).permutation(random.n_vertices)
    place = np.argsort(order)
    shuffled = Drawing(place[random.tails], place[random.heads], random.positions[order])
    yield _beside_search("Random, with shuffled vertex numbers", shuffled)
    bare = Drawing(narrow.tails, narrow.heads, np.full_like(narrow.positions, np.nan))
    yield _beside_search("H, 11 cycles, no coordinates", bare)


def _beside_search(name: str, graph: Drawing) -> list[object]:
    def job() -> tuple[Any, int]:
        tree = reassemble.ks(graph)
        return tree.k, tree.alpha

    n, ends = graph.n_vertices, (np.r_[graph.tails, graph.heads], np.r_[graph.heads, graph.tails])
    matrix = csr_matrix((np.ones(len(ends[0])), ends), shape=(n, n))
    theirs, (reached, _) = best_of(lambda: breadth_first_order(matrix, 0))
    ours, (k, alpha) = best_of(job)
    require(len(reached) == n and alpha <= 2 * k, f"alpha is above 2k on {name}")
    return [name, f"{n:,}", k, alpha, seconds(ours), seconds(theirs), ratio(ours / theirs)]


def _optimal(quick: bool) -> Iterator[list[object]]:
    for name, graph, published in _medial_graphs(quick):
        time, tree = best_of(lambda graph=graph: reassemble.optimal(graph), 1)  # type: ignore[misc]
        require(published in (None, tree.alpha), f"alpha is not as published on {name}")
        require(reassemble.within(graph, tree.alpha - 1) is None, f"alpha is not least on {name}")
        yield [name, f"{len(graph):,}", tree.alpha, published or "", seconds(time)]


def _medial_graphs(quick: bool) -> Iterator[tuple[str, Any, int | None]]:
    count = 50 if quick else 306
    triangles = Delaunay(np.random.default_rng(0).random((count, 2))).simplices.tolist()
    graph = nx.Graph((t[i - 1], t[i]) for t in triangles for i in range(3))
    yield f"{count} at random", _medial(graph), None
    if quick or not os.environ.get("FLOWTYPE_CORPUS"):
        return
    folder = Path(os.environ["FLOWTYPE_CORPUS"], "plane", "delaunay")
    with open(folder / "answers.tsv", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        widths = {row["file"]: 2 * int(row["branchwidth"]) for row in rows}
    for path in sorted(folder.glob("*.csv"), key=lambda path: path.stat().st_size):
        graph = _delaunay_medial(path)
        if 700 < len(graph) <= _MOST_EDGES:
            yield f"TSPLIB {path.stem}", graph, widths.get(path.name)
