"""Drawing a graph. Points are complex numbers, and the unit is the typographic point."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter

from flowtype._geometry.expansion import places
from flowtype._plot.picture import INK, Picture, plain
from reassemble.internal import Array

MOST_LABELS = 150
INVENTED = "The layout is invented: places and lengths mean nothing."

Entry = tuple[str, dict[str, Any]]  # of a legend: a text, and the style of a line or marker

_MARGIN, _HEADER, _FOOTER = 60, 12, 46
_LEAST_BENT = 10  # the gap below which edges between the same vertices share a line
_LEAST_WIDTH = 600  # the legend's
_FLATTEST = 5  # a longer drawing is stretched across
_MOST_VECTORS = 20_000  # more lines or dots than this become a bitmap, even in SVG and PDF
_FONT = 8
# The places for a name round its vertex, the most natural first.
_COMPASS = np.exp(1j * np.pi * np.array([4, 12, 0, 8, 2, 6, 14, 10, 3, 5, 13, 11, 1, 7, 15, 9]) / 8)
_MOST_INKED = 5000  # lines that labels keep clear of
_SAMPLES = 24  # along each of them


class Sheet:
    """A picture of one graph, in one or more panels, with a title above and a key below."""

    def __init__(
        self,
        points: Array,
        ends: Array,
        title: str,
        panels: int = 1,
        remarks: Sequence[str] = (),
        courses: Mapping[int, Array] | None = None,
    ) -> None:
        """`courses` has the points that an edge passes, for those that are not straight."""
        courses = courses or {}
        longest = min(430 + 17 * len(points) ** 0.5, 1200) / panels**0.4
        fitted, size = _fitted(np.concatenate([points, *courses.values()]), longest)
        stacked = size.real > 1.6 * size.imag
        columns, rows = (1, panels) if stacked else (panels, 1)
        cell = complex(
            max(size.real + 2 * _MARGIN, _LEAST_WIDTH / columns), size.imag + 2 * _MARGIN
        )
        stops = np.cumsum([len(points), *map(len, courses.values())])
        points, *lines = np.split(fitted + (cell - size) / 2, stops[:-1])
        self._width, self._height = cell.real * columns, cell.imag * rows + _HEADER + _FOOTER
        self.picture = Picture((self._width / 72, self._height / 72))
        self.picture.set_layout_engine("none")
        self.picture.suptitle(title, y=1 - 10 / self._height, size=12, color=INK, **plain())
        if remarks:
            where: Any = {"x": 0.5, "y": 1 - 28 / self._height, "ha": "center", "va": "top"}
            self.picture.text(s=" ".join(remarks), size=9, color="#666666", **where, **plain())
        self.picture.set_facecolor("white")
        self.panels = []
        for i in range(panels):
            x, y = (0, (panels - 1 - i) * cell.imag) if stacked else (i * cell.real, 0)
            axes = self._axes(x, y + _FOOTER, cell.real, cell.imag)
            axes.set(xlim=(0, cell.real), ylim=(0, cell.imag))
            axes.set_axis_off()
            self.panels.append(Canvas(axes, points, ends, dict(zip(courses, lines, strict=True))))

    def legend(self, entries: Sequence[Entry]) -> None:
        legend = self.picture.legend(
            [Line2D([], [], **style) for _, style in entries],
            [text for text, _ in entries],
            loc="lower left",
            bbox_to_anchor=(16 / self._width, 8 / self._height),
            ncols=max((len(entries) + 2) // 3, 1),
            frameon=False,
            fontsize=_FONT,
            labelcolor=INK,
        )
        for text in legend.get_texts():
            text.set(**plain())

    def colour_key(
        self, colours: ScalarMappable, title: str, ticks: Formatter | None = None
    ) -> None:
        axes = self._axes(self._width - 190, 28, 160, 7)
        bar = self.picture.colorbar(colours, axes, orientation="horizontal", format=ticks)
        bar.ax.locator_params(nbins=4)
        axes.tick_params(labelsize=_FONT, colors=INK)
        axes.set_title(title, size=_FONT, color=INK, **plain())

    def _axes(self, x: float, y: float, width: float, height: float) -> Any:
        box = np.divide([x, y, width, height], [self._width, self._height] * 2)
        return self.picture.add_axes(tuple(box))


class Canvas:
    """Edges are chosen by an array of their positions. Later calls draw on top."""

    def __init__(self, axes: Any, points: Array, ends: Array, courses: dict[int, Array]) -> None:
        self.axes, self.points, self.ends, self._courses = axes, points, ends, courses
        self.area = float(axes.get_xlim()[1] * axes.get_ylim()[1])
        self._span = points[ends[:, 1]] - points[ends[:, 0]]
        lengths = np.abs(self._span[self._span != 0])
        crowding = 500 / max(len(points), 1) ** 0.5
        # The typical distance between neighbours, which all sizes follow.
        self.gap = min(float(np.median(lengths)) if len(lengths) else crowding, 1.5 * crowding)
        self.dot = float(np.clip(self.gap / 5, 0.3, 8))
        self._bend = 1j * np.exp(1j * np.angle(self._span)) * _lanes(ends) * min(self.gap / 4, 12)
        self._bend *= self.gap >= _LEAST_BENT
        self._middle = points[ends[:, 0]] + self._span / 2 + self._bend
        for e, course in courses.items():  # arrows and figures go on the longest piece
            i = np.abs(np.diff(course)).argmax()
            self._bend[e] = 0
            self._middle[e], self._span[e] = course[i : i + 2].mean(), course[i + 1] - course[i]
        self._boxes = np.empty((0, 2), complex)  # of labels: the centre, and half the size
        # What a label should not hide: spots, and the area of ink at each.
        self._spots, self._ink = points, np.full(len(points), 8 * self.dot**2)
        self._radius = np.zeros(len(points))
        self._named: set[int] = set()
        self._height = 0

    def caption(self, text: str) -> None:
        where = {"transform": self.axes.transAxes, "ha": "center", "va": "bottom"}
        self.axes.text(
            0.5, 14 / self.axes.get_ylim()[1], text, size=10, color=INK, **where, **plain()
        )

    def lines(self, edges: Array, colours: Any, widths: Any, **style: Any) -> None:
        if len(edges) <= _MOST_INKED:
            self._note_ink(self._along(edges, _SAMPLES), widths * np.abs(self._span[edges]))
        curves = [curve.view(float).reshape(-1, 2) for curve in self._curves(edges)]
        style = {"colors": colours, "linewidths": widths, "capstyle": "round"} | style
        self._put(self.axes.add_collection(LineCollection(curves, **style)), len(edges))

    def pieces(self, edges: Array) -> tuple[Array, Array, Array]:
        """The straight pieces of some edges: each one's place in `edges`, start and end."""
        curves = self._curves(edges)
        owner = np.arange(len(edges)).repeat([len(curve) for curve in curves])
        points, inner = np.concatenate(curves), np.flatnonzero(owner[1:] == owner[:-1])
        return owner[inner], points[inner], points[inner + 1]

    def arrows(self, edges: Array, backwards: Array, colours: Any, widths: Array) -> None:
        if self.gap < 14:
            return
        way = np.exp(1j * np.angle(self._span[edges])) * np.where(backwards, -1, 1)
        size = np.minimum(0.8 * widths + min(self.gap / 12, 2.6), np.abs(self._span[edges]) / 4)
        corners = self._middle[edges, None] + np.outer(way * size, [1.1, -0.8 + 1j, -0.8 - 1j])
        self._note_ink(corners, 4 * size**2)
        heads = PolyCollection(_xy(corners), facecolors=colours, linewidths=0)
        self._put(self.axes.add_collection(heads), len(edges))

    def dots(self, vertices: Array, colour: Any, size: Any = None, **style: Any) -> None:
        size = self.dot if size is None else size
        style = {"edgecolors": INK, "linewidths": np.minimum(size / 8, 0.8)} | style
        at = self.points[vertices]
        self._radius[vertices] = np.maximum(self._radius[vertices], size / 2)
        self._put(self.axes.scatter(at.real, at.imag, size**2, facecolors=colour, **style), len(at))

    def name_vertices(
        self, names: Iterable[tuple[int, str]], colour: str = INK, **style: Any
    ) -> None:
        """A name for which there is no room is left out."""
        for v, text in names:
            if v in self._named:
                continue
            self._named.add(v)
            reach = (1.5 * _xy(_COMPASS)).clip(-1, 1) * _xy(_half_size(text, style)) @ [1, 1j]
            self._write(
                text, self.points[v] + reach + _COMPASS * (self._radius[v] + 3), colour, style
            )

    def name_edges(self, names: Iterable[tuple[int, str]], colour: str, **style: Any) -> None:
        for e, text in names:
            way, half = np.exp(1j * np.angle(self._span[e])), _half_size(text, style)
            aside = abs(way.imag) * half.real + abs(way.real) * half.imag + self.dot / 2 + 3
            spots = self._middle[e] + self._span[e] * np.array([[0], [-0.2], [0.2]])
            choices = (spots + way * aside * np.array([1j, -1j])).ravel()
            # A figure beside another edge would be read as that one's.
            own = np.abs(choices[:, None] - self._along(np.array([e]), _SAMPLES)).min(axis=1)
            clear = np.array([np.abs(self._spots - c).min() for c in choices]) > own - 1
            self._write(text, choices[clear] if clear.any() else choices, colour, style)

    def number_edges(self, numbers: Iterable[tuple[int, str]]) -> None:
        """Small figures on the edges themselves."""
        for e, text in numbers:
            self._write(text, self._middle[[e]], INK, {"size": _FONT - 1})

    def _curves(self, edges: Array) -> list[Array]:
        curves, bent = list(self.points[self.ends[edges]]), np.flatnonzero(self._bend[edges])
        for i, curve in zip(bent.tolist(), self._along(edges[bent], 8), strict=True):
            curves[i] = curve
        return [self._courses.get(e, c) for e, c in zip(edges.tolist(), curves, strict=True)]

    def _along(self, edges: Array, count: int) -> Array:
        t = np.linspace(0, 1, count)
        middle, span = self._middle[edges, None], self._span[edges, None]
        return middle + (t - 0.5) * span - (2 * t - 1) ** 2 * self._bend[edges, None]

    def _note_ink(self, spots: Array, areas: Array) -> None:
        """Each area is shared by a row of spots."""
        self._spots = np.append(self._spots, spots)
        self._ink = np.append(self._ink, areas.repeat(spots.shape[1]) / spots.shape[1])

    def _write(self, text: str, choices: Array, colour: str, style: dict[str, Any]) -> None:
        """Write a text at the first centre where it covers no other and hides least ink."""
        half, width = _half_size(text, style), self.axes.get_xlim()[1]
        choices = choices.real.clip(half.real, width - half.real) + 1j * choices.imag
        taken = _within(choices[:, None] - self._boxes[:, 0], self._boxes[:, 1] + half)
        free = choices[~taken.any(axis=1)]
        if not len(free):
            return
        near = np.abs(self._spots - free[0]) < np.abs(free - free[0]).max() + abs(half) + 2
        hidden = _within(free[:, None] - self._spots[near], half + 1 + 1j) @ self._ink[near]
        centre = free[hidden.argmin()]
        self._boxes = np.vstack([self._boxes, [centre, half]])
        backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0, "alpha": 0.75}
        style = {"ha": "center", "va": "center", "bbox": backing, "size": _FONT, **plain(), **style}
        self._put(self.axes.text(centre.real, centre.imag, text, color=colour, **style), 1)

    def _put(self, artist: Artist, count: int) -> None:
        self._height += 1
        artist.set(zorder=self._height, rasterized=count > _MOST_VECTORS)


def marker(shape: str, colour: str) -> dict[str, Any]:
    return {"marker": shape, "color": colour, "markeredgecolor": INK, "linestyle": ""}


def _fitted(points: Array, longest: float) -> tuple[Array, complex]:
    """The points scaled into a box at the origin, and its far corner."""
    xy = _xy(points) / 2  # the halves of any two floats have a finite difference
    if len(xy):
        xy -= xy.min(axis=0)
    extent = xy.max(axis=0, initial=0)
    if not extent.any():
        return np.zeros_like(points), 0j
    share = extent / extent.max()
    size = longest * np.where(share > 1e-3, share.clip(1 / _FLATTEST), share) / share.mean() ** 0.3
    return (xy / np.where(extent > 0, extent, 1) * size) @ [1, 1j], complex(*size)


def _lanes(ends: Array) -> Array:
    """How far to its left each edge bends, to stand apart from those between the same vertices."""
    pairs = np.sort(ends).astype(np.int64) @ [2**32, 1]
    _, bundle, counts = np.unique(pairs, return_inverse=True, return_counts=True)
    lane = places(bundle, np.argsort(bundle, kind="stable")) - (counts[bundle] - 1) / 2
    return lane / np.maximum(counts[bundle] / 3, 1) * np.sign(ends[:, 1] - ends[:, 0])


def _half_size(text: str, style: dict[str, Any]) -> complex:
    """An estimate, since measuring takes a renderer."""
    ems = sum(1 if east_asian_width(c) in "WF" else 0.68 if c.isupper() else 0.58 for c in text)
    return complex(ems * _FONT * (0.56 if "weight" in style else 0.5) + 1, 0.6 * _FONT)


def _within(offsets: Array, half: Any) -> Array:
    return (abs(offsets.real) < half.real) & (abs(offsets.imag) < half.imag)


def _xy(points: Any) -> Any:
    return np.stack([points.real, points.imag], axis=-1)
