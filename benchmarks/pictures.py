"""Pictures of networks without coordinates, beside igraph's layout for large graphs."""

import tempfile
from functools import partial
from pathlib import Path

import igraph

import flowtype
import reassemble
from benchmarks.timing import ratio, seconds, section, side_by_side
from flowtype._geometry.layout import lay_out
from reassemble.internal import as_given

_DENSITIES = {"tree": 0, "roads": 0.25, "triangulation": 1}


def run(quick: bool) -> list[str]:
    sizes = [100] if quick else [5000, 20_000]
    rows = [_row(name, n) for n in sizes for name in _DENSITIES]
    return section(
        "Pictures",
        "Laying out a planar network without coordinates, and the whole of `plot_flow`, which "
        "includes that. igraph's column is the time of its Fruchterman-Reingold layout over "
        "flowtype's; it does not avoid crossings, as flowtype does up to 5,000 vertices.",
        ["network", "vertices", "layout", "igraph", "PNG", "HTML"],
        rows,
    )[:-1]


def _row(name: str, n: int) -> list[str]:
    drawing = reassemble.random_planar(n, density=_DENSITIES[name])
    tails, heads = drawing.tails, drawing.heads
    network = flowtype.Network.from_arrays(tails, heads, 1 + heads % 9, directed=False)
    graph = igraph.Graph(n, list(zip(tails.tolist(), heads.tolist(), strict=True)))
    result = flowtype.max_flow(network, 0, n - 1)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "flow.png"), Path(folder, "flow.html")]
        timed = side_by_side(
            lambda: lay_out(as_given(network).simple[0]),
            graph.layout_fruchterman_reingold,
            *(partial(flowtype.plot_flow, result, file) for file in files),
        )
    ours, theirs, *whole = (taken for taken, _ in timed)
    return [name, f"{n:,}", seconds(ours), ratio(theirs / ours), *map(seconds, whole)]
