"""A graph's layers, and the clusters of a reassembling."""

import numpy as np
from matplotlib import colormaps

from flowtype._geometry.clearance import clearances, ring_radii
from flowtype._geometry.layout import given_points, lay_out
from flowtype._plot.canvas import INVENTED, MOST_LABELS, Canvas, Entry, Sheet, marker
from flowtype._plot.picture import BLUE, FAINT, GREEN, INK, RED, Picture, label
from reassemble import Reassembling
from reassemble.internal import Array, Layers, anatomy_of, edge_levels, splices

_COLOURS = np.array([RED, GREEN, BLUE])  # of a collapse, a merge, and any other join
_TINTS = np.array(["#fdeeee", "#edf8ef", "#eef3fa"])
_OTHER = 2
_MOST_OUTLINES = 7  # round one vertex
_MOST_NUMBERED = 60


def reassembling_picture(tree: Reassembling) -> Picture:
    layers = anatomy_of(tree).layers
    facts = [f"{tree.n_leaves:,} leaves", f"k = {tree.k}" if layers else "not planar"]
    title = f"{', '.join(facts)}, alpha = {tree.alpha}"
    points, invented = _points(tree)
    sheet = Sheet(points, tree.edges, title, 2 if layers else 1, [INVENTED] * invented)
    entries = _draw_clusters(sheet.panels[-1], tree)
    if layers:
        entries = _draw_layers(sheet.panels[0], tree, layers) + entries
    first = np.unique(tree.home, return_index=True)[1].tolist()
    if len(first) <= MOST_LABELS:
        leaves = tree.leaves
        sheet.panels[0].name_vertices((leaf, label(leaves[leaf])) for leaf in first)
    sheet.legend(entries)
    return sheet.picture


def _points(tree: Reassembling) -> tuple[Array, bool]:
    """The points to draw, and whether they are invented for want of a plane drawing."""
    anatomy = anatomy_of(tree)
    given, layers = anatomy.given, anatomy.layers
    points = given_points(given.graph, given.positions)
    if layers is None or given.plane is None:
        return (lay_out(given.simple[0]), True) if points is None else (points, False)
    if points is None or not layers.plane.drawn:
        return lay_out(layers.plane), True
    leaf_of_dart, tail = anatomy.leaf_of_dart, given.plane.tail
    if leaf_of_dart is None:
        return points, False
    radius = ring_radii(clearances(given.plane, points)[0]) * (np.bincount(tree.home) > 1)
    way = np.exp(1j * np.angle(points[tail[np.arange(len(tail)) ^ 1]] - points[tail]))
    placed = points[tree.home]
    placed[leaf_of_dart] = points[tail] + radius[tail] * way
    return placed, False


def _draw_layers(canvas: Canvas, tree: Reassembling, layers: Layers) -> list[Entry]:
    levels, on_cycle = edge_levels(layers)
    anatomy = anatomy_of(tree)
    edge = np.arange(len(levels)) if anatomy.expansion else anatomy.given.simple[1] >> 1
    shown = np.flatnonzero(edge >= 0)
    level, cyclic = levels[edge[shown]], on_cycle[edge[shown]]
    palette = colormaps["tab10"](np.array([0, 1, 4, 9, 5, 6, 8]))
    colours, width = palette[level % len(palette)], float(np.clip(canvas.gap / 7, 0.4, 2.6))
    canvas.lines(shown[~cyclic], colours[~cyclic], width / 3)
    canvas.lines(shown[cyclic], colours[cyclic], width)

    cycle_level, tree_level = np.full((2, tree.n_leaves), -1)
    np.maximum.at(cycle_level, canvas.ends[shown[cyclic]], level[cyclic, None])
    np.maximum.at(tree_level, canvas.ends[shown[~cyclic]], level[~cyclic, None])
    touching = (cycle_level >= 0) & (tree_level >= 0)
    inward = touching & (tree_level > cycle_level)
    canvas.dots(np.flatnonzero(~touching), FAINT, 0.7 * canvas.dot)
    canvas.dots(np.flatnonzero(touching & ~inward), "white")
    canvas.dots(np.flatnonzero(inward), INK)
    canvas.caption("Layers")
    entries: list[Entry] = [
        ("cycle", {"color": INK, "linewidth": 2.6}),
        ("inter-cycle tree", {"color": INK, "linewidth": 0.8}),
        ("inward vertex", marker("o", INK)),
        ("outward vertex", marker("o", "white")),
    ]
    for i, colour in enumerate(palette[: layers.k]):
        again = f", {i + len(palette)}, ..." * (i + len(palette) < layers.k)
        entries.append((f"level {i}{again}", {"color": colour, "linewidth": 2.6}))
    return entries


def _draw_clusters(canvas: Canvas, tree: Reassembling) -> list[Entry]:
    """A cluster's outline is the rim of a broad stroke along the edges that its merges contract."""
    n = tree.n_leaves
    link, kind = _links(tree)
    sizes = [1] * n
    for a, b in tree.merges.tolist():
        sizes.append(sizes[a] + sizes[b])
    broadest = min(0.55 * canvas.gap, 36)
    count = int(np.clip((broadest - canvas.dot) // 4.5, 1, _MOST_OUTLINES))
    # Of the clusters between two bounds of size, the largest get an outline.
    bounds = (
        np.geomspace(1, max(n - 1, 1), count + 2)[1:-1].round()
        if n > 2 * count
        else np.arange(2, n)
    )
    bounds = np.unique(np.append(1, bounds))[: count + 1]
    for step in range(len(bounds) - 1, 0, -1):
        top = _tops(tree, sizes, bounds[step])
        inside = (link >= 0) & (top >= 0) & (np.array(sizes[n:])[top] > bounds[step - 1])
        width = canvas.dot + (broadest - canvas.dot) * step / (len(bounds) - 1)
        canvas.lines(link[inside], _COLOURS[kind[top[inside]]], width)
        canvas.lines(link[inside], _TINTS[kind[top[inside]]], width - min(1.8, width / 4))

    linked, width = np.flatnonzero(link >= 0), float(np.clip(canvas.gap / 16, 0.4, 2))
    canvas.lines(np.arange(len(canvas.ends)), "#999999", width / 3)
    canvas.lines(link[linked], _COLOURS[kind[linked]], width)
    canvas.dots(np.arange(n), INK, 0.6 * canvas.dot)
    numbered = n <= _MOST_NUMBERED and canvas.gap > 20
    if numbered:
        canvas.number_edges((link[i], str(i + 1)) for i in linked.tolist())
    canvas.caption("Clusters" + ", with the steps in order" * numbered)
    names = ["collapse", "merge", "join"]
    return [(names[i], {"color": _COLOURS[i], "linewidth": 2}) for i in np.unique(kind[linked])]


def _links(tree: Reassembling) -> tuple[Array, Array]:
    """By merge: an edge that it contracts, or -1, and its kind."""
    link, kind = np.full(len(tree.merges), -1), np.full(len(tree.merges), _OTHER)
    anatomy = anatomy_of(tree)
    if anatomy.links is not None and anatomy.layers is not None:
        edges = anatomy.links >> 1
        link[: len(edges)], kind[: len(edges)] = edges, edge_levels(anatomy.layers)[1][edges]
    else:
        merge = splices(anatomy.graph, tree.merges) - tree.n_leaves
        link[merge[merge >= 0]] = np.flatnonzero(merge >= 0)
    return link, kind


def _tops(tree: Reassembling, sizes: list[int], bound: float) -> Array:
    """By merge: the last one above it whose cluster's size is within the bound, or -1."""
    n, merges = tree.n_leaves, tree.merges.tolist()
    top = [-1] * len(sizes)
    for node in reversed(range(n, len(sizes))):
        if top[node] < 0 and sizes[node] <= bound:
            top[node] = node - n
        for child in merges[node - n]:
            top[child] = top[node]
    return np.array(top[n:], int)
