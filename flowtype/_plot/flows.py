"""A flow, and what each edge's failure would cost, on the network."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.ticker import FuncFormatter, PercentFormatter

from flowtype._geometry.layout import given_points, lay_out
from flowtype._model.numbers.spelling import as_label
from flowtype._model.wording import listed
from flowtype._plot.canvas import MOST_LABELS, Canvas, Entry, Sheet, marker
from flowtype._plot.picture import FAINT, GREEN, INK, RED, Picture, label
from flowtype._questions.flow.result import Result
from flowtype._questions.what_if import WhatIf
from reassemble.internal import Array, as_given

_SATURATION = LinearSegmentedColormap.from_list("saturation", ["#a6d4ee", "#3f8fc5", "#0b2559"])
_LOSS = LinearSegmentedColormap.from_list("loss", ["#fdae61", "#e34a33", "#7f0000"])
_CUT_HALO, _GAIN_HALO, _SOURCE_SIDE = "#ff9d9d", "#a8e4a0", "#777777"
_SOURCE, _SINK = ("o", "#ffd21f"), ("s", "#b78be0")  # marker and colour


def flow_picture(result: Result) -> Picture:
    network, flow = result.network, result.flow.astype(float)
    sheet = _sheet(result, f"Maximum flow {_route(result)}: {as_label(result.value)}")
    (canvas,) = sheet.panels
    amount, capacity, used = np.abs(flow), result.capacities.astype(float), np.flatnonzero(flow)
    widths = _widths(canvas, amount)
    colours = ScalarMappable(Normalize(0, 1), _SATURATION)
    shades = colours.to_rgba(amount[used] / capacity[used])
    _draw_idle(canvas, flow == 0, network.two_way)
    canvas.lines(result.cut, _CUT_HALO, widths[result.cut] + _halo(canvas), capstyle="butt")
    canvas.lines(used, shades, widths[used])
    canvas.arrows(used, flow[used] < 0, shades, widths[used])
    canvas.dots(_numbers(result, result.cut_vertices), _CUT_HALO, canvas.dot + 8, edgecolors=RED)
    reached = np.isin(np.arange(network.n_vertices), _numbers(result, list(result.source_side)))
    canvas.dots(np.flatnonzero(~reached), "white")
    canvas.dots(np.flatnonzero(reached), _SOURCE_SIDE)
    entries = _draw_terminals(canvas, result)

    def figures(edges: Array) -> list[tuple[int, str]]:
        return [(e, f"{as_label(amount[e])}/{as_label(capacity[e])}") for e in edges.tolist()]

    if len(result.cut) <= _most_figures(canvas):
        canvas.name_edges(figures(result.cut), RED, weight="bold")
    _name_vertices(canvas, result)
    if len(used) <= _most_figures(canvas):
        canvas.name_edges(figures(np.setdiff1d(used, result.cut)), "#0b2559")
    sheet.colour_key(colours, "flow / capacity", PercentFormatter(1))
    sheet.legend(
        [
            *entries,
            ("source side", marker("o", _SOURCE_SIDE)),
            ("minimum cut", {"color": _CUT_HALO, "linewidth": 7}),
            (
                f"flow of {as_label(amount.max(initial=0))}",
                {"color": "#3f8fc5", "linewidth": _widest(canvas)},
            ),
            ("no flow", {"color": FAINT, "linewidth": 1}),
        ]
    )
    return sheet.picture


def what_if_picture(what_if: WhatIf) -> Picture:
    result, loss, gain = what_if.result, what_if.loss.astype(float), what_if.gain.astype(float)
    sheet = _sheet(
        result, f"Flow lost if one edge fails, out of {as_label(what_if.value)} {_route(result)}"
    )
    (canvas,) = sheet.panels
    fatal, loss = np.flatnonzero(np.isnan(loss)), np.nan_to_num(loss)
    harmful, gainful = _ranked(loss), _ranked(gain)
    widths = _widths(canvas, loss.clip(0))
    colours = ScalarMappable(Normalize(0, loss.max(initial=0) or 1), _LOSS)
    _draw_idle(canvas, loss <= 0, result.network.two_way)
    canvas.lines(gainful, _GAIN_HALO, widths[gainful] + _halo(canvas), capstyle="butt")
    canvas.lines(harmful[::-1], colours.to_rgba(loss[harmful[::-1]]), widths[harmful[::-1]])
    canvas.lines(fatal, INK, _widest(canvas) / 2, linestyles="dotted", capstyle="butt")
    canvas.dots(np.arange(result.network.n_vertices), "white")
    entries = _draw_terminals(canvas, result)
    worst, best = (edges[: _most_figures(canvas) // 2].tolist() for edges in (harmful, gainful))
    canvas.name_edges(((e, f"-{as_label(loss[e])}") for e in worst), "#a01010", weight="bold")
    canvas.name_edges(((e, f"+{as_label(gain[e])}") for e in best), GREEN, weight="bold")
    _name_vertices(canvas, result)
    entries += [
        ("no loss", {"color": FAINT, "linewidth": 1}),
        ("worth upgrading (+ the most gained)", {"color": _GAIN_HALO, "linewidth": 7}),
    ]
    if len(fatal):
        entries.append(("lower bounds fail", {"color": INK, "linewidth": 3, "linestyle": ":"}))
    sheet.colour_key(colours, "flow lost", FuncFormatter(lambda value, _: f"{value:.3g}"))
    sheet.legend(entries)
    return sheet.picture


def _sheet(result: Result, title: str) -> Sheet:
    given = as_given(result.network)
    points = given_points(given.graph, given.positions)
    if points is None:
        points = lay_out(given.simple[0])
        sources, sinks = (points[_numbers(result, ends)] for ends in (result.sources, result.sinks))
        if sources.real.mean() > sinks.real.mean():
            points = -points
    return Sheet(points, given.graph.tail.reshape(-1, 2), title)


def _route(result: Result) -> str:
    start, end = (
        listed([label(v, 18) for v in ends], 1) for ends in (result.sources, result.sinks)
    )
    return f"from {start} to {end}"


def _numbers(result: Result, names: Sequence[Hashable]) -> Array:
    return np.array([result.network.vertex(name) for name in names], int)


def _ranked(amounts: Array) -> Array:
    """The edges whose amount is positive, the largest first."""
    return np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > 0)]


def _most_figures(canvas: Canvas) -> int:
    """How many edges get a number. On short edges, more would hide the picture."""
    return 20 if canvas.gap > 30 else 2


def _widest(canvas: Canvas) -> float:
    return float(np.clip(canvas.gap / 4, 0.6, 7))


def _halo(canvas: Canvas) -> float:
    return float(np.clip(canvas.gap / 3, 5, 8))


def _widths(canvas: Canvas, amounts: Array) -> Array:
    return _widest(canvas) * (0.15 + 0.85 * amounts / (amounts.max(initial=0) or 1))


def _draw_idle(canvas: Canvas, idle: Array, two_way: Array) -> None:
    canvas.lines(np.flatnonzero(idle), FAINT, _widest(canvas) / 8)
    one_way = np.flatnonzero(idle & ~two_way)
    canvas.arrows(one_way, np.zeros(len(one_way), bool), FAINT, np.zeros(len(one_way)))


def _draw_terminals(canvas: Canvas, result: Result) -> list[Entry]:
    for names, (shape, colour) in (result.sources, _SOURCE), (result.sinks, _SINK):
        vertices, few = _numbers(result, names), len(names) <= 4
        canvas.dots(vertices, colour, canvas.dot + (5 if few else 2), marker=shape)
        if few:
            canvas.name_vertices(zip(vertices, map(label, names), strict=True), weight="bold")
    return [("source", marker(*_SOURCE)), ("sink", marker(*_SINK))]


def _name_vertices(canvas: Canvas, result: Result) -> None:
    if result.network.n_vertices <= MOST_LABELS:
        canvas.name_vertices(enumerate(map(label, result.network.names)))
