"""A map as one HTML file that needs no network. Bokeh draws it, and `page.js` finds things in it.

The user's text travels only as JSON, and the script shows it only as text.
"""

import html
import json
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from bokeh import models
from bokeh.embed import json_item
from bokeh.plotting import figure
from bokeh.resources import Resources
from matplotlib.colors import to_hex

from flowtype._formats.text.output import FilePath, printable, write_text
from flowtype._model.network import edge_titles
from flowtype._plot.maps.layers import MOST_RANKED, Dots, Strokes
from flowtype._plot.maps.map import Map
from flowtype._plot.picture import INK
from reassemble.internal import Array

_MARKERS = {"o": "circle", "s": "square", "D": "diamond", "X": "star"}
_FOUND, _AT_RISK = "#00c2a8", "#e6007e"
_MOST_AFFECTED = 500_000  # vertices in all the lists together


def write_page(chart: Map, file: FilePath) -> None:
    folder = files(__package__)
    content = {"plot": json_item(_plot(chart)), **_facts(chart)}
    page = Template((folder / "page.html").read_text("utf-8")).substitute(
        title=html.escape(chart.title),
        remarks=html.escape(" ".join(chart.remarks)),
        bokeh=Resources("inline", components=["bokeh"], log_level="warn").render_js(),
        # Without a `<`, nothing in the data can end its element.
        content=json.dumps(content, separators=(",", ":")).replace("<", "\\u003c"),
        script=(folder / "page.js").read_text("utf-8"),
    )
    write_text(file, [page])


def _facts(chart: Map) -> dict[str, Any]:
    network = chart.network
    return {
        "gap": chart.canvas.gap,
        "unit": printable(network.unit or ""),
        "vertices": {
            "names": [printable(network.describe_vertex(v)) for v in range(network.n_vertices)],
            "figures": {title: _texts(values) for title, values in chart.vertex_figures.items()},
            "x": chart.canvas.points.real.round(3).tolist(),
            "y": chart.canvas.points.imag.round(3).tolist(),
        },
        "edges": {
            "names": [*map(printable, edge_titles(network, np.arange(network.n_edges)))],
            "figures": {title: _texts(values) for title, values in chart.edge_figures.items()},
        },
        "affected": _affected(chart),
        "rankings": [
            {
                "title": ranking.title,
                "kind": "edges" if ranking.of_edges else "vertices",
                "count": len(ranking.members),
                "rows": list(zip(ranking.members.tolist(), ranking.figures, strict=False)),
            }
            for ranking in chart.rankings
            if len(ranking.members)
        ],
    }


def _affected(chart: Map) -> dict[str, dict[int, Any]]:
    """For the worst failures, as far as there is room: who is at risk, and who is cut off."""
    found: dict[str, dict[int, Any]] = {"edges": {}, "vertices": {}}
    room = _MOST_AFFECTED
    for kind, member, (vertices, cut_off) in chart.affected:
        found[kind][member] = {"atRisk": vertices.tolist(), "cutOff": vertices[cut_off].tolist()}
        if (room := room - len(vertices)) < 0 and len(found[kind]) >= MOST_RANKED:
            break
    return found


def _texts(amounts: Array) -> list[str]:
    def text(amount: Any) -> str:
        if isinstance(amount, int):
            return f"{amount:,}"
        return f"{float(amount) + 0:,.10g}" if amount == amount else "infeasible"

    return [text(amount) for amount in amounts.tolist()]


def _plot(chart: Map) -> figure:
    """The script sets the ranges, and fills in all that depends on the zoom."""
    zoom = models.WheelZoomTool(zoom_on_axis=False, speed=1 / 400)
    plot = figure(
        x_range=(0, 1),
        y_range=(0, 1),
        tools=["pan", zoom, "zoom_in", "zoom_out", "reset", "save"],
        active_scroll=zoom,
        toolbar_inner=True,
        sizing_mode="stretch_both",
        x_axis_type=None,
        y_axis_type=None,
        min_border=0,
        outline_line_color=None,
        lod_threshold=20_000,
        lod_factor=4,
    )
    plot.toolbar.logo = None
    palette = [to_hex(colour) for colour in chart.ramp(np.linspace(0, 1, 64))]
    shades = models.LinearColorMapper(palette=palette, low=0, high=1)
    found = _source("found", "x0", "y0", "x1", "y1")
    plot.segment(source=found, line_color=_FOUND, line_width=14, line_alpha=0.5, line_cap="round")
    items = []
    for layer in chart.layers:
        colour: Any = layer.colour
        if not isinstance(colour, str):
            colour = {"field": "shade", "transform": shades}
        if isinstance(layer, Strokes):
            renderer, sample = _add_strokes(plot, chart, layer, colour)
        else:
            renderer, sample = _add_dots(plot, chart, layer, colour), 0
        if layer.title:
            label = {"value": layer.title}
            items.append(models.LegendItem(label=label, renderers=[renderer], index=sample))
    _add_details(plot)
    _add_keys(plot, chart, items, palette)
    return plot


def _add_strokes(plot: figure, chart: Map, layer: Strokes, colour: Any) -> tuple[Any, int]:
    """Draw a layer. Returns the renderer, and the piece that stands for it in the legend."""
    owner, start, end = chart.canvas.pieces(layer.edges)
    columns = {"x0": start.real, "y0": start.imag, "x1": end.real, "y1": end.imag}
    by_edge = {"weight": layer.weight, "shade": layer.colour, "way": layer.way}
    columns |= {key: a[owner] for key, a in by_edge.items() if isinstance(a, np.ndarray)}
    source = _compact(columns, "edges", layer.edges[owner], ["halo"] * layer.halo)
    renderer = plot.segment(
        source=source,
        line_color=colour,
        line_width="width",
        line_dash="dotted" if layer.dotted else "solid",
        line_cap="butt" if layer.dotted or layer.weight is None else "round",
    )
    return renderer, 0 if layer.weight is None else int(columns["weight"].argmax())


def _add_dots(plot: figure, chart: Map, layer: Dots, colour: Any) -> Any:
    at = chart.canvas.points[layer.vertices]
    swell = 2 * layer.swell + 3 if layer.shape == "D" else layer.swell  # Bokeh's diamond is slim
    columns = {"x": at.real, "y": at.imag, "swell": np.zeros(len(at)) + swell}
    if not isinstance(layer.colour, str):
        columns["shade"] = layer.colour
    return plot.scatter(
        source=_compact(columns, "vertices", layer.vertices, ["plain"] * (not np.any(layer.swell))),
        marker=_MARKERS[layer.shape],
        size="width",
        fill_color=colour,
        line_color=layer.rim,
        line_width=0.6,
    )


def _add_details(plot: figure) -> None:
    """Arrows and names for what is in view, and rings round what was found and whom it affects."""
    arrows = _source("arrows", "x", "y", "angle", "size", "colour")
    plot.scatter(source=arrows, marker="triangle", angle="angle", size="size", color="colour")
    plot.scatter(
        source=_source("atRisk", "x", "y"),
        size=13,
        fill_color=None,
        line_color=_AT_RISK,
        line_width=2,
    )
    plot.scatter(source=_source("cutOff", "x", "y"), size=13, color=_AT_RISK)
    rings = _source("rings", "x", "y")
    plot.scatter(source=rings, size=24, fill_color=None, line_color=_FOUND, line_width=3)
    style: dict[str, Any] = {"text_font_size": "11px", "text_color": INK}
    style |= {"background_fill_color": "white", "background_fill_alpha": 0.7}
    plot.text(source=_source("names", "x", "y", "text"), x_offset=7, y_offset=-6, **style)


def _add_keys(plot: figure, chart: Map, items: list[Any], palette: list[str]) -> None:
    style: dict[str, Any] = {"background_fill_alpha": 0.85, "padding": 8}
    legend = models.Legend(items=items, location="bottom_left", click_policy="hide", **style)
    legend.update(label_text_font_size="12px", spacing=0)
    top = chart.scale.top
    bar = models.ColorBar(
        color_mapper=models.LinearColorMapper(palette=palette, low=0, high=top or 1),
        title=models.PlainText(chart.scale.title),
        ticker=models.BasicTicker(desired_num_ticks=4),
        orientation="horizontal",
        location="bottom_right",
        width=200,
        height=10,
        **style | {"padding": 16},
    )
    if top is None:
        bar.formatter = models.NumeralTickFormatter(format="0%")
    plot.add_layout(legend)
    plot.add_layout(bar)


def _compact(columns: dict[str, Array], kind: str, members: Array, tags: list[str]) -> Any:
    data: dict[str, Any] = {key: values.astype(np.float32) for key, values in columns.items()}
    data |= {"member": members.astype(np.int32), "width": np.zeros(len(members), np.float32)}
    return models.ColumnDataSource(data, tags=[kind, *tags])


def _source(name: str, *columns: str) -> Any:
    return models.ColumnDataSource({column: [] for column in columns}, name=name)
