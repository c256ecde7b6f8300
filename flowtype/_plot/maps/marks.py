"""What every map has: idle edges, rankings, and names and figures beside the marks."""

from collections.abc import Callable, Iterable

import numpy as np

from flowtype._plot.canvas import MOST_LABELS
from flowtype._plot.maps.layers import MOST_RANKED, Ranking, Strokes
from flowtype._plot.maps.map import Map
from flowtype._plot.picture import FAINT, label
from reassemble.internal import Array


def draw_idle(chart: Map, title: str, idle: Array) -> None:
    edges = np.flatnonzero(idle)
    chart.stroke(Strokes(title, edges, FAINT, way=(~chart.network.two_way[edges]).astype(int)))


def rank(
    chart: Map, title: str, members: Array, figure: Callable[[int], str], of_edges: bool = True
) -> Ranking:
    ranking = Ranking(title, members, [figure(i) for i in members[:MOST_RANKED]], of_edges)
    chart.rankings.append(ranking)
    return ranking


def write_figures(chart: Map, ranking: Ranking, colour: str, most: int) -> None:
    """The first figures of a ranking, beside their edges or vertices."""
    first = zip(ranking.members[:most].tolist(), ranking.figures, strict=False)
    if ranking.of_edges:
        chart.canvas.name_edges(with_names(chart, first), colour, weight="bold")
        return
    names = chart.network.names
    texts = ((v, label(names[v]) + f": {figure}" * bool(figure)) for v, figure in first)
    chart.canvas.name_vertices(texts, colour, weight="bold")


def with_names(chart: Map, figures: Iterable[tuple[int, str]]) -> list[tuple[int, str]]:
    """Each figure after its edge's name or, if the vertices show no names, after its ends."""
    network, names = chart.network, chart.network.edge_names

    def title(e: int) -> str:
        ends = network.describe_edge(e) if network.n_vertices > MOST_LABELS else ""
        return label((names and names[e]) or ends, 30)

    return [(e, ": ".join(filter(None, [title(e), text]))) for e, text in figures]


def most_figures(chart: Map) -> int:
    """How many edges get a number. On short edges, more would hide the picture."""
    return 20 if chart.canvas.gap > 30 else 6


def name_vertices(chart: Map) -> None:
    if chart.network.n_vertices <= MOST_LABELS:
        chart.canvas.name_vertices((v, label(name)) for v, name in enumerate(chart.network.names))
