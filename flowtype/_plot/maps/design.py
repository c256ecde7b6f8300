"""What to build, and what is likeliest to fail, on the network."""

import numpy as np

from flowtype._model.elements import parts_of
from flowtype._model.numbers.formatting import as_label
from flowtype._model.wording import counted, listed
from flowtype._plot.maps.layers import Dots, Scale, Strokes
from flowtype._plot.maps.map import Map
from flowtype._plot.maps.marks import draw_idle, name_vertices, rank, write_figures
from flowtype._plot.maps.terminals import draw_named, largest_first
from flowtype._plot.picture import GREEN, RED, with_unit
from flowtype._questions.availability.result import Availability
from flowtype._questions.upgrade.result import Upgrade

_COST = ("#74c476", "#238b45", "#00341a")
_CHANCE = ("#fdae61", "#e34a33", "#7f0000")
_NEW_HALO = "#ffe08a"
_MOST_FIGURES = 12


def upgrade_map(found: Upgrade) -> Map:
    network, bought = found.network, {own.edge: own for own in found.purchases}
    edges, costs = np.array(list(bought), int), np.zeros(network.n_edges)
    costs[edges] = [own.cost for own in bought.values()]
    top = costs.max(initial=0) or 1
    title = "Cheapest upgrade" if found.proven else "Best upgrade found"
    title += f": {counted(len(edges), 'purchase')} for {as_label(found.cost)}"
    chart = Map(found, title, Scale("cost", _COST, top), [])
    chart.edge_figures = {"capacity": network.capacities, "cost": costs}
    draw_idle(chart, "as it was", ~np.isin(np.arange(network.n_edges), edges))
    exposed = np.array([e for own in found.uncovered if not own.vertices for e in own.edges], int)
    new, share = np.array([e for e in bought if bought[e].is_new], int), costs / top
    chart.stroke(Strokes("newly built", new, _NEW_HALO, 0.3 + 0.7 * share[new], halo=True))
    chart.stroke(Strokes("bought", edges[::-1], share[edges[::-1]], 0.3 + 0.7 * share[edges[::-1]]))
    chart.stroke(Strokes("failure not covered", exposed, RED, np.zeros(len(exposed)), dotted=True))
    chart.dot(Dots("", np.arange(network.n_vertices), "white"))
    lone = chart.numbers(name for own in found.uncovered for name in own.vertices)
    chart.dot(Dots("failure not covered", lone, RED, "X", 5))
    draw_named(chart, found.sources, found.sinks)
    ranking = rank(chart, "Purchases", edges, lambda e: f"+{as_label(bought[e].amount)}")
    write_figures(chart, ranking, GREEN, _MOST_FIGURES)
    name_vertices(chart)
    return chart


def causes_map(found: Availability, top: int) -> Map:
    """Each edge and vertex has the numbers of its causes, and the shade of their chances."""
    network, causes = found.network, found.causes(top)
    total, m = sum(cause.chance for cause in causes) or 1, network.n_edges
    parts = parts_of(network, [cause.failure for cause in causes])
    chances = np.array([cause.chance for cause in causes])[parts.owners]
    share = np.minimum(np.bincount(parts.members, chances, m + network.n_vertices) / total, 1)
    title = f"The likeliest causes of a flow below {with_unit(found.demand, network)}"
    scale = Scale("share of the causes' chance", _CHANCE)
    chart = Map(found, f"{title}: {found.nines:.1f} nines", scale, [])
    chart.edge_figures = {"capacity": network.capacities}
    edges, vertices = largest_first(share[:m]), largest_first(share[m:])

    def numbers(part: int) -> str:
        return "cause " + listed([*map(str, parts.owners[parts.members == part] + 1)], 3)

    draw_idle(chart, "in none of them", share[:m] == 0)
    chart.stroke(Strokes("fails", edges[::-1], share[edges[::-1]], 0.3 + 0.7 * share[edges[::-1]]))
    chart.dot(Dots("", np.arange(network.n_vertices), "white"))
    draw_named(chart, found.sources, found.sinks)
    chart.dot(Dots("fails", vertices, share[m + vertices], "X", 7))
    write_figures(chart, rank(chart, "Edges", edges, numbers), RED, _MOST_FIGURES)
    ranking = rank(chart, "Vertices", vertices, lambda v: numbers(m + v), False)
    write_figures(chart, ranking, RED, _MOST_FIGURES)
    name_vertices(chart)
    return chart
