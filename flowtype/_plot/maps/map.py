"""A network with layers drawn on it: at once in a figure, and on request in a page."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.ticker import FuncFormatter, PercentFormatter

from flowtype._formats.text.output import FilePath, extension
from flowtype._geometry.layout import given_points, lay_out
from flowtype._plot.canvas import INVENTED, Sheet, marker
from flowtype._plot.maps.layers import Dots, Ranking, Scale, Strokes
from flowtype._plot.picture import Picture
from flowtype._questions.flow.result import Result
from reassemble.internal import Array, as_given


class Map:
    """Later layers lie on top. The rankings and the figures by edge and vertex are for the page."""

    def __init__(self, result: Result, title: str, scale: Scale, remarks: list[str]) -> None:
        self.network, self.title, self.scale = result.network, title, scale
        self.layers: list[Strokes | Dots] = []
        self.rankings: list[Ranking] = []
        self.edge_figures: dict[str, Array] = {}
        self.vertex_figures: dict[str, Array] = {}
        self.ramp = LinearSegmentedColormap.from_list(scale.title, scale.colours)
        given = as_given(self.network)
        points = given_points(given.graph, given.positions)
        self.remarks = remarks + [INVENTED] * (points is None)
        if points is None:
            points = lay_out(given.simple[0])
            sources, sinks = (points[self.numbers(ends)] for ends in (result.sources, result.sinks))
            if len(sources) and len(sinks) and sources.real.mean() > sinks.real.mean():
                points = -points
        ends = given.graph.tail.reshape(-1, 2)
        self._sheet = Sheet(points, ends, title, remarks=self.remarks)
        (self.canvas,) = self._sheet.panels
        self._widest = float(np.clip(self.canvas.gap / 4, 1.8, 7))
        self._entries: list[tuple[str, dict[str, Any]]] = []

    def numbers(self, names: Iterable[Hashable]) -> Array:
        return np.array([self.network.vertex(name) for name in names], int)

    def stroke(self, layer: Strokes) -> None:
        canvas, colours = self.canvas, self._colours(layer.colour)
        if layer.weight is None:
            widths = np.full(len(layer.edges), max(self._widest / 8, 0.35))
        else:
            widths = self._widest * (0.15 + 0.85 * layer.weight)
        style: dict[str, Any] = {"linewidth": max(widths.max(initial=0), 1)}
        if layer.halo:
            widths, style = widths + np.clip(canvas.gap / 3, 5, 8), {"linewidth": 7}
        if layer.dotted:
            canvas.lines(layer.edges, colours, widths, linestyles="dotted", capstyle="butt")
            style["linestyle"] = ":"
        else:
            canvas.lines(layer.edges, colours, widths)
        if layer.way is not None:
            shown = layer.way != 0
            heads = colours if isinstance(colours, str) else colours[shown]
            canvas.arrows(layer.edges[shown], layer.way[shown] < 0, heads, widths[shown])
        self._keep(layer, len(layer.edges), style | {"color": self._sample(layer.colour)})

    def dot(self, layer: Dots) -> None:
        sizes = self.canvas.dot + layer.swell
        style = {"marker": layer.shape, "edgecolors": layer.rim}
        self.canvas.dots(layer.vertices, self._colours(layer.colour), sizes, **style)
        self._keep(layer, len(layer.vertices), marker(layer.shape, self._sample(layer.colour)))

    def written_to(self, file: FilePath | None) -> Picture:
        top = self.scale.top
        ticks = PercentFormatter(1) if top is None else FuncFormatter(lambda x, _: f"{x:,.6g}")
        colours = ScalarMappable(Normalize(0, top or 1), self.ramp)
        self._sheet.colour_key(colours, self.scale.title, ticks)
        self._sheet.legend(self._entries)
        if file is None or extension(file) != "html":
            return self._sheet.picture.written_to(file)
        from flowtype._plot.maps.page import write_page

        write_page(self, file)
        return self._sheet.picture

    def _colours(self, colour: str | Array) -> Any:
        return colour if isinstance(colour, str) else self.ramp(colour)

    def _sample(self, colour: str | Array) -> str:
        return colour if isinstance(colour, str) else self.scale.colours[1]

    def _keep(self, layer: Strokes | Dots, count: int, style: dict[str, Any]) -> None:
        if count:
            self.layers.append(layer)
            if layer.title:
                self._entries.append((layer.title, style))
