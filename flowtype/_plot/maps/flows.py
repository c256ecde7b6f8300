"""A flow, and what each failure would cost, on the network."""

from collections.abc import Callable
from itertools import repeat
from typing import Any

import numpy as np

from flowtype._model.elements import failure_in_words
from flowtype._model.failure import Failure
from flowtype._model.network import Network
from flowtype._model.numbers.formatting import as_label
from flowtype._model.wording import counted, listed
from flowtype._plot.maps.layers import MOST_RANKED, Dots, Scale, Strokes
from flowtype._plot.maps.map import Map
from flowtype._plot.maps.marks import (
    draw_idle,
    most_figures,
    name_vertices,
    rank,
    with_names,
    write_figures,
)
from flowtype._plot.maps.terminals import draw_terminals, largest_first, swells
from flowtype._plot.picture import GREEN, INK, RED, label, with_unit
from flowtype._questions.flow.result import Result
from flowtype._questions.losses import Losses, figures_by_edge, services
from flowtype._questions.what_if import WhatIf
from reassemble.internal import Array

_SATURATION = ("#8cc7ea", "#3f8fc5", "#0b2559")
_LOSS = ("#fdae61", "#e34a33", "#7f0000")
_CUT_HALO, _GAIN_HALO, _SOURCE_SIDE = "#ff9d9d", "#a8e4a0", "#777777"
_FAILED, _FAILED_HALO = "#e6007e", "#ffb000"


def flow_map(result: Result, failure: Failure | None) -> Map:
    network, flow = result.network, result.flow.astype(float)
    amount, capacity, used = np.abs(flow), result.capacities.astype(float), np.flatnonzero(flow)
    value = with_unit(result.value, network)
    if result.demand is not None:
        value = f"{as_label(result.value)} of {with_unit(result.demand, network)} served"
    remarks = [] if failure is None else [_failed(network, failure)]
    scale = Scale("flow / capacity", _SATURATION)
    chart = Map(result, f"Maximum flow {_route(result)}: {value}", scale, remarks)
    chart.edge_figures = {"flow": result.flow, "capacity": result.capacities}

    def load(e: int) -> str:
        return f"{as_label(amount[e])}/{as_label(capacity[e])}"

    limit, cut, cut_vertices = _limit(result)
    weight = amount / (amount.max(initial=0) or 1)
    draw_idle(chart, "no flow", flow == 0)
    chart.stroke(Strokes(limit, cut, _CUT_HALO, weight[cut], halo=True))
    widest = f"flow of {with_unit(amount.max(initial=0), network)}"
    chart.stroke(
        Strokes(widest, used, amount[used] / capacity[used], weight[used], np.sign(flow[used]))
    )
    chart.dot(Dots("" if len(cut) else limit, chart.numbers(cut_vertices), _CUT_HALO, "o", 8, RED))
    reached = np.zeros(network.n_vertices, bool)
    if result.demand is None:
        reached[chart.numbers(result.source_side)] = True
    chart.dot(Dots("", np.flatnonzero(~reached), "white"))
    chart.dot(Dots("source side", np.flatnonzero(reached), _SOURCE_SIDE))
    draw_terminals(chart, result)
    if failure is not None:
        _draw_failure(chart, failure, load)

    limiting = rank(chart, limit.capitalize(), cut[np.argsort(-capacity[cut], kind="stable")], load)
    if len(cut) <= most_figures(chart):
        write_figures(chart, limiting, RED, most_figures(chart))
    name_vertices(chart)
    if len(used) <= most_figures(chart):
        rest = ((e, load(e)) for e in np.setdiff1d(used, cut))
        chart.canvas.name_edges(with_names(chart, rest), _SATURATION[-1])
    return chart


def edge_loss_map(what_if: WhatIf) -> Map:
    result, loss, gain = what_if.result, what_if.loss.astype(float), what_if.gain.astype(float)
    chart, share = _loss_map(what_if, "edge", loss)
    chart.edge_figures |= {"lost if it fails": what_if.loss, "gained by an upgrade": what_if.gain}
    harmful = largest_first(loss)
    gainful = largest_first(gain)
    draw_idle(chart, "no loss", share == 0)
    upgrade = "worth upgrading (+ the most gained)"
    chart.stroke(Strokes(upgrade, gainful, _GAIN_HALO, share[gainful], halo=True))
    _draw_edge_losses(chart, result, loss, share)
    worst = rank(chart, "Worst failures", harmful, lambda e: f"-{as_label(loss[e])}")
    best = rank(chart, "Best upgrades", gainful, lambda e: f"+{as_label(gain[e])}")
    write_figures(chart, worst, "#a01010", most_figures(chart) // 2)
    _note_affected(chart, what_if.losses(), "edges")
    write_figures(chart, best, GREEN, most_figures(chart) // 2)
    name_vertices(chart)
    return chart


def vertex_loss_map(what_if: WhatIf) -> Map:
    result, loss = what_if.result, what_if.vertex_loss.astype(float)
    chart, share = _loss_map(what_if, "vertex", loss)
    harmful, used = largest_first(loss), np.flatnonzero(result.flow)
    draw_idle(chart, "no flow", result.flow == 0)
    way = np.sign(result.flow[used].astype(float))
    chart.stroke(Strokes("carries flow", used, "#8a97a3", np.full(len(used), 0.1), way))
    chart.dot(Dots("no loss", np.flatnonzero(share == 0), "white"))
    rising = harmful[::-1]
    chart.dot(Dots("", rising, share[rising], swell=swells(chart, share[rising], 14)))
    chart.dot(Dots("lower bounds fail", np.flatnonzero(np.isnan(loss)), INK, "D", 4))
    _note_affected(chart, what_if.losses("vertices"), "vertices")
    chart.vertex_figures["lost if it fails"] = what_if.vertex_loss
    worst = rank(chart, "Worst failures", harmful, lambda v: f"-{as_label(loss[v])}", False)
    write_figures(chart, worst, "#a01010", most_figures(chart))
    draw_terminals(chart, result, muted=True)
    name_vertices(chart)
    return chart


def group_loss_map(what_if: WhatIf, losses: Losses) -> Map:
    result, by_edge = what_if.result, figures_by_edge(losses)["loss"]
    chart, share = _loss_map(what_if, "group", loss := by_edge.astype(float))
    chart.edge_figures["lost if its worst group fails"] = by_edge
    draw_idle(chart, "no loss", share == 0)
    _draw_edge_losses(chart, result, loss, share)
    texts: dict[int, str] = {}  # each group is named at one edge, if it can, of its own shade
    shown_at: dict[int, int] = {}
    for group in largest_first(losses.loss.astype(float))[:MOST_RANKED].tolist():
        if free := [e for e in losses.failure(group).edges if e not in texts]:
            text = f"{label(losses.names[group])}: -{as_label(losses.loss[group])}"
            shown_at[group] = min(free, key=lambda e: (loss[e], result.flow[e] == 0))
            texts[shown_at[group]] = text
    _note_affected(chart, losses, "edges", shown_at)
    rank(chart, "Worst groups", np.array(list(texts), int), texts.__getitem__)
    chart.canvas.name_edges(list(texts.items())[: most_figures(chart)], "#a01010", weight="bold")
    name_vertices(chart)
    return chart


def _draw_edge_losses(chart: Map, result: Result, loss: Array, share: Array) -> None:
    rising, fatal = largest_first(loss)[::-1], np.flatnonzero(np.isnan(loss))
    chart.stroke(Strokes("", rising, share[rising], 0.3 + 0.7 * share[rising]))
    chart.stroke(Strokes("lower bounds fail", fatal, INK, np.full(len(fatal), 0.4), dotted=True))
    chart.dot(Dots("", np.arange(result.network.n_vertices), "white"))
    draw_terminals(chart, result, muted=True)


def _note_affected(chart: Map, losses: Losses, kind: str, at: dict[int, int] | None = None) -> None:
    """Who each harmful failure affects, by the edge or vertex that stands for it on the map."""
    if losses.result.demand is not None:
        places = losses.ranking if at is None else np.array(list(at), int)
        members = places.tolist() if at is None else at.values()
        chart.affected = zip(repeat(kind), members, services(losses, places))


def _loss_map(what_if: WhatIf, noun: str, loss: Array) -> tuple[Map, Array]:
    """An empty map, and each loss as a share of the largest."""
    result, loss = what_if.result, np.nan_to_num(loss).clip(0)
    total, top = with_unit(what_if.value, result.network), loss.max(initial=0) or 1
    unit = result.network.unit
    title = f"Flow lost if one {noun} fails, out of {total} {_route(result)}"
    chart = Map(
        result, title, Scale("flow lost" + f" ({label(unit)})" * bool(unit), _LOSS, top), []
    )
    chart.edge_figures = {"flow": result.flow, "capacity": result.capacities}
    return chart, loss / top


def _limit(result: Result) -> tuple[str, Array, tuple[Any, ...]]:
    """The cut that a report names: where all demand is served, the one that limits its growth."""
    if result.demand is None or result.unserved.any():
        return "minimum cut", result.cut, result.cut_vertices
    cut = result.headroom_cut
    edges, vertices = (np.arange(0), ()) if cut is None else (cut.edges, cut.vertices)
    return "limit of the headroom", edges, vertices


def _route(result: Result) -> str:
    if result.demand is not None:
        start = counted(len(result.sources), "supply", "supplies")
        return f"from {start} to {counted(len(result.sinks), 'demand')}"
    start, end = (
        listed([label(v, 18) for v in ends], 1) for ends in (result.sources, result.sinks)
    )
    return f"from {start} to {end}"


def _failed(network: Network, failure: Failure) -> str:
    return f"Failed: {label(failure_in_words(network, failure, 3), 140) or 'nothing'}."


def _draw_failure(chart: Map, failure: Failure, figure: Callable[[int], str]) -> None:
    edges = np.array([*map(chart.network.edge, failure.edges)], int)
    vertices = chart.numbers(failure.vertices)
    chart.stroke(Strokes("", edges, _FAILED_HALO, np.ones(len(edges)), halo=True))
    chart.stroke(Strokes("failed edge", edges, _FAILED, np.full(len(edges), 0.6), dotted=True))
    chart.dot(Dots("failed vertex", vertices, _FAILED, "X", 10))
    write_figures(chart, rank(chart, "Failed edges", edges, figure), _FAILED, 10)
    write_figures(chart, rank(chart, "Failed vertices", vertices, lambda _: "", False), _FAILED, 10)
