"""Where flow starts and ends: named terminals, or supplies, demands and shortfalls."""

from collections.abc import Hashable, Sequence

import numpy as np

from flowtype._model.numbers.formatting import as_label
from flowtype._plot.maps.layers import MOST_RANKED, Dots, Ranking
from flowtype._plot.maps.map import Map
from flowtype._plot.picture import INK, RED, label, with_unit
from flowtype._questions.flow.result import Result, going_short
from reassemble.internal import Array

_YELLOW, _VIOLET = "#ffd21f", "#b78be0"
_MOST_NAMED = 4
_COVER = 0.01  # the share of the map that the largest marks may cover together
_LARGEST = 12  # points by which the mark of the largest amount swells


def draw_terminals(chart: Map, result: Result, muted: bool = False) -> None:
    """Muted marks are small and never red, for a map on which something else matters more."""
    network = result.network
    flow = result.flow.astype(float)
    arrivals = np.where(flow < 0, network.tails, network.heads)
    chart.vertex_figures["flow in"] = np.bincount(arrivals, np.abs(flow), network.n_vertices)
    if network.node_capacities is not None:
        chart.vertex_figures["capacity"] = network.node_capacities
    if result.demand is not None:
        _draw_service(chart, result, muted)
        return
    chart.vertex_figures |= {"gives": result.supplied, "takes": result.served}
    draw_named(chart, result.sources, result.sinks)


def draw_named(chart: Map, sources: Sequence[Hashable], sinks: Sequence[Hashable]) -> None:
    ends = ("source", sources, _YELLOW, "o"), ("sink", sinks, _VIOLET, "s")
    for title, names, colour, shape in ends:
        vertices, few = chart.numbers(names), len(names) <= _MOST_NAMED
        chart.dot(Dots(title, vertices, colour, shape, 5 if few else 2))
        if few and names:
            texts = [label(name) for name in names]
            chart.canvas.name_vertices(zip(vertices, texts, strict=True), weight="bold")
            chart.rankings.append(
                Ranking(f"{title.capitalize()}s", vertices, [""] * len(names), False)
            )


def largest_first(amounts: Array) -> Array:
    """The positions of the positive amounts, the largest first."""
    return np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > 0)]


def swells(chart: Map, shares: Array, largest: float) -> Array:
    """Areas follow the shares. Marks shrink if together they would hide the network."""
    room = _COVER * (largest / _LARGEST) ** 2 * chart.canvas.area
    return np.sqrt(shares * min(largest**2, room / (shares.sum() or 1)))


def _draw_service(chart: Map, result: Result, muted: bool) -> None:
    network, largest = result.network, _LARGEST / (2.5 if muted else 1)
    assert network.supplies is not None and network.demands is not None
    chart.vertex_figures |= {
        "supply": network.supplies,
        "supplied": result.supplied,
        "demand": network.demands,
        "served": result.served,
        "unserved": result.unserved,
    }
    short, is_settled = going_short(result)
    risks = result.unserved if is_settled else np.where(result.at_risk, network.demands, 0)
    alarm = INK if muted else RED
    kinds = [
        ("demand", network.demands, _VIOLET, "s", largest * 0.5, 0.2),
        ("supply", network.supplies, _YELLOW, "o", largest, 1.5),
        ("shortfall" if is_settled else "demand at risk", risks, alarm, "D", largest * 0.8, 2),
    ]
    for noun, by_vertex, colour, shape, most, least in kinds:
        vertices = largest_first(by_vertex.astype(float))
        amounts = by_vertex[vertices].astype(float)
        top = amounts[np.isfinite(amounts)].max(initial=0)
        shares = np.minimum(amounts / (top or 1), 1)
        unlimited = len(amounts) and np.isinf(amounts[0])
        title = f"{noun}, up to {'no limit' if unlimited else with_unit(top, network)}"
        title = f"{noun} without limit" if unlimited and not top else title
        rim = "#6a4a8c" if noun == "demand" else INK
        chart.dot(Dots(title, vertices, colour, shape, least + swells(chart, shares, most), rim))
    chart.dot(Dots("cut off", np.flatnonzero(result.cut_off), INK, "X", largest * 0.5, "white"))
    figures = [
        f"{'up to ' * (not is_settled)}-{as_label(risks[v])}{', cut off' * int(result.cut_off[v])}"
        for v in short[:MOST_RANKED].tolist()
    ]
    title = "Who goes short" if is_settled else "Who may go short"
    chart.rankings.append(Ranking(title, short, figures, False))
    worst = zip(short[: 0 if muted else _MOST_NAMED].tolist(), figures, strict=False)
    texts = ((v, f"{label(network.names[v])}: {figure}") for v, figure in worst)
    chart.canvas.name_vertices(texts, RED, weight="bold")
