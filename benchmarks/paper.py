"""Measure the paper's claims about alpha, and rewrite docs/paper.md. Nothing here is timed."""

import argparse
import sys
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import networkx as nx

import reassemble
from benchmarks.timing import require, table

PAGE = Path(__file__).parents[1] / "docs" / "paper.md"
MARK = "<!-- The rest of this page is written by `python -m benchmarks.paper`. -->"

_LEVELS = (2, 3, 4, 5, 6)
_SPOKES = (3, 4, 5, 7, 9, 11, 14)
_DENSITIES = (3, 4, 6, 8, 12, 16, 24)
_SAMPLES = 40


def main() -> None:
    argparse.ArgumentParser("python -m benchmarks.paper", description=__doc__).parse_args()
    lines = [*_h_graphs(), "", *_random_graphs(), "", *_triangles(), ""]
    print(*lines, sep="\n")
    preface = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text("\n".join([preface + MARK, "", *lines]), encoding="utf-8")
    print(f"wrote {PAGE}", file=sys.stderr)


def _h_graphs() -> list[str]:
    cases = [(k, c) for k in _LEVELS for c in _SPOKES]
    ks, inside_out, least = {}, {}, {}
    for case in cases:
        graph = reassemble.h_graph(*case)
        ks[case], least[case] = _ks_and_optimal(graph)
        inside_out[case] = reassemble.inside_out(graph).alpha
    dense = [(k, c) for k, c in cases if 6 * c > 16 * k - 13]
    claims = {
        "KS gives at most 2k": [ks[k, c] <= 2 * k for k, c in cases],
        "KS gives exactly 2k": [ks[k, c] == 2 * k for k, c in cases],
        "KS is optimal if c > (16k - 13) / 6": [ks[case] == least[case] for case in dense],
        "Inside-out gives c + 2": [inside_out[k, c] == c + 2 for k, c in cases],
        "c + 2 is optimal": [least[k, c] == c + 2 for k, c in cases],
        "Not in the paper: min(2k, c + 1) is optimal": [
            least[k, c] == min(2 * k, c + 1) for k, c in cases
        ],
    }
    rows = [
        [k, *(f"{ks[k, c]} / {inside_out[k, c]} / {least[k, c]}" for c in _SPOKES)] for k in _LEVELS
    ]
    return [
        "## H graphs",
        "",
        "k concentric cycles, each joined to the next by c spokes. A cell has the alpha of "
        "KS / inside-out / optimal.",
        "",
        *table(["k", *(f"c = {c}" for c in _SPOKES)], rows),
        "",
        *table(
            ["Claim", "Holds on"],
            ([claim, f"{sum(held)} of {len(held)}"] for claim, held in claims.items()),
        ),
    ]


def _random_graphs() -> list[str]:
    def share(k: int, density: int) -> str:
        graphs = (reassemble.random_cubic(k, density, seed) for seed in range(_SAMPLES))
        return f"{sum(ks == least for ks, least in map(_ks_and_optimal, graphs)) / _SAMPLES:.0%}"

    return [
        "## Random cubic graphs",
        "",
        f"How often KS is optimal on `random_cubic(k, d, seed)`, over {_SAMPLES} seeds. Each level "
        "but the outermost has d inter-cycle trees.",
        "",
        *table(
            ["k", *(f"d = {d}" for d in _DENSITIES)],
            ([k, *(share(k, d) for d in _DENSITIES)] for k in _LEVELS),
        ),
    ]


def _triangles() -> list[str]:
    def rows() -> Iterator[list[object]]:
        for cycles in 2, 3, 4:
            for spokes in 10, 40:
                graph = _truncated(reassemble.h_graph(cycles, spokes))
                layers = reassemble.layers(graph, as_drawn=True)
                fewest = min(len(layer.trees) for layer in layers[1:])
                yield [cycles, spokes, len(layers), fewest, *_ks_and_optimal(graph)]

    return [
        "## H graphs with a triangle for each vertex",
        "",
        *table(
            ["Cycles", "Spokes", "k", "Fewest trees on an inner level", "KS", "Optimal"], rows()
        ),
    ]


def _truncated(drawing: reassemble.Drawing) -> Any:
    cubic = nx.Graph(zip(drawing.tails.tolist(), drawing.heads.tolist(), strict=True))
    graph = nx.Graph(((u, v), (v, u)) for u, v in cubic.edges)
    graph.add_edges_from(((v, a), (v, b)) for v in cubic for a, b in combinations(cubic[v], 2))
    return graph


def _ks_and_optimal(graph: Any) -> tuple[int, int]:
    tree, least = reassemble.ks(graph, as_drawn=True), reassemble.optimal(graph).alpha
    require(least <= tree.alpha <= 2 * len(tree.layers or ()), "KS is outside its bounds")
    return tree.alpha, least


if __name__ == "__main__":
    main()
