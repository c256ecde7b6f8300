"""A network with layers drawn on it: at once in a figure, and on request in a page."""

from collections.abc import Hashable, Iterable
from typing import Any, Protocol

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.ticker import FuncFormatter, PercentFormatter

from flowtype._geometry.layout import given_points, lay_out
from flowtype._model.details.lookup import edge_geometries, is_geographic
from flowtype._model.network import Network
from flowtype._model.wording import counted
from flowtype._plot.canvas import INVENTED, Sheet, marker
from flowtype._plot.maps.layers import Dots, Ranking, Scale, Strokes
from flowtype._plot.picture import Picture
from flowtype._questions.affected import Service
from reassemble.internal import Array, as_given


class Subject(Protocol):
    """A result that can be drawn on its network."""

    @property
    def network(self) -> Network: ...
    @property
    def sources(self) -> Iterable[Hashable]: ...
    @property
    def sinks(self) -> Iterable[Hashable]: ...


class Map:
    """Later layers lie on top. The rankings and the figures by edge and vertex are for the page."""

    def __init__(self, result: Subject, title: str, scale: Scale, remarks: list[str]) -> None:
        self.network, self.title, self.scale = result.network, title, scale
        self.layers: list[Strokes | Dots] = []
        self.rankings: list[Ranking] = []
        self.edge_figures: dict[str, Array] = {}
        self.vertex_figures: dict[str, Array] = {}
        # For the page: by kind and number, who is at risk and who is cut off if that one fails.
        self.affected: Iterable[tuple[str, int, Service]] = ()
        self.ramp = LinearSegmentedColormap.from_list(scale.title, scale.colours)
        points, courses = _drawing(self.network)
        self.remarks = remarks + [INVENTED] * (points is None)
        if points is None:
            points = lay_out(as_given(self.network).simple[0])
            sources, sinks = (points[self.numbers(ends)] for ends in (result.sources, result.sinks))
            if len(sources) and len(sinks) and sources.real.mean() > sinks.real.mean():
                points = -points
        elif guessed := _unplaced(self.network):
            few = counted(guessed, "vertex", "vertices")
            self.remarks.append(f"Places are invented for {few} without coordinates.")
        ends = np.column_stack([self.network.tails, self.network.heads])
        self._sheet = Sheet(points, ends, title, remarks=self.remarks, courses=courses)
        (self.canvas,) = self._sheet.panels
        self._widest = float(np.clip(self.canvas.gap / 4, 4, 7))
        self._entries: list[tuple[str, dict[str, Any]]] = []

    def numbers(self, names: Iterable[Hashable]) -> Array:
        return np.array([self.network.vertex(name) for name in names], int)

    def stroke(self, layer: Strokes) -> None:
        canvas, colours = self.canvas, self._colours(layer.colour)
        if layer.weight is None:
            widths = np.full(len(layer.edges), self._widest / 8)
        else:
            widths = self._widest * (0.2 + 0.8 * layer.weight)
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

    def finished(self) -> Picture:
        """The figure, with its colour key and its legend."""
        top = self.scale.top
        ticks = PercentFormatter(1) if top is None else FuncFormatter(lambda x, _: f"{x:,.6g}")
        colours = ScalarMappable(Normalize(0, top or 1), self.ramp)
        self._sheet.colour_key(colours, self.scale.title, ticks)
        self._sheet.legend(self._entries)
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


def _unplaced(network: Network) -> int:
    positions = network.positions
    return 0 if positions is None else int(np.count_nonzero(~np.isfinite(positions).all(axis=1)))


def _drawing(network: Network) -> tuple[Array | None, dict[int, Array]]:
    """The network's own points, if it has enough, and the courses of the edges that bend."""
    own = {e: np.concatenate(parts) for e, parts in edge_geometries(network).items()}
    positions = network.positions
    if positions is None and own:
        positions = np.full((network.n_vertices, 2), np.nan)
        for e, line in own.items():
            positions[[network.tails[e], network.heads[e]]] = line[[0, -1]]
    points = given_points(as_given(network).graph, positions)
    if points is None:
        return None, {}
    # A degree of longitude is shorter than one of latitude.
    across = np.cos(np.radians(np.median(points.imag))) if is_geographic(network) else 1
    # Lines in other coordinates than the vertices would shrink the map to a speck.
    near = max(np.ptp(points.real), np.ptp(points.imag)) / 20
    courses = {
        e: line @ [across, 1j]
        for e, line in own.items()
        if len(line) > 2 and abs(complex(*line[0]) - points[network.tails[e]]) <= near
    }
    return points.real * across + 1j * points.imag, courses
