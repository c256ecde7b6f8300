"""The maximum flows between all pairs, as a heat map."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patches import Patch

from flowtype._plot.picture import FAINT, INK, RED, Picture, label, plain, with_unit
from flowtype._questions.pairs.result import Pairs
from reassemble.internal import Array

_MOST_NAMED, _MOST_NUMBERED, _MOST_CELLS = 60, 14, 700  # along one side
_WIDE_RANGE = 100  # from this ratio of the greatest flow to the least, colours are logarithmic
_UNBOUNDED = "#fff9d6"


def pairs_picture(pairs: Pairs) -> Picture:
    matrix, count = pairs.matrix, len(pairs.vertices)
    if matrix.dtype == object:
        matrix = np.where(matrix == math.inf, math.inf, np.minimum(matrix, 10**300))
    values = matrix.astype(float)
    infeasible = np.isnan(values).any()
    np.fill_diagonal(values, math.nan)
    step = -(-count // _MOST_CELLS)
    for axis in (0, 1):  # a cell of many pairs shows the weakest, so that none is lost from sight
        values = np.fmin.reduceat(values, np.arange(0, count, step), axis)
    finite = values[np.isfinite(values)]
    least, most = _range(finite)
    norm = (LogNorm if most >= _WIDE_RANGE * least else Normalize)(least, most)
    colours = colormaps["viridis"].with_extremes(bad=FAINT, under=RED, over=_UNBOUNDED)
    picture = Picture((8.5, 7.5), layout="constrained")
    axes = picture.subplots()
    drawn = np.clip(values, least / 2, 2 * most)  # 0 and inf get the colours beyond the ends
    edge = step * len(values) - 0.5
    image = axes.imshow(
        drawn, colours, norm, interpolation="nearest", extent=(-0.5, edge, edge, -0.5)
    )
    unit = f" ({label(pairs.network.unit)})" if pairs.network.unit else ""
    picture.colorbar(image, shrink=0.8).set_label(f"maximum flow{unit}", **plain())
    axes.set(xlabel="to", ylabel="from")
    if count <= _MOST_NAMED:
        names, size = list(map(label, pairs.vertices)), min(10, 380 / count)
        axes.set_xticks(range(count), names, rotation=90, size=size, **plain())
        axes.set_yticks(range(count), names, size=size, **plain())
    for i, j in np.argwhere(values == values).tolist() if count <= _MOST_NUMBERED else []:
        ink = INK if drawn[i, j] > norm.inverse(0.6) else "white"
        text = f"{values[i, j]:.4g}"
        axes.text(j, i, text, color=ink, size=min(11, 95 / count), ha="center", va="center")
    special = (
        ((finite == 0).any(), RED, "no flow"),
        ((values == math.inf).any(), _UNBOUNDED, "unbounded"),
        (infeasible, FAINT, "infeasible"),
    )
    if keys := [Patch(fc=colour, ec=INK, label=word) for seen, colour, word in special if seen]:
        picture.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    title = f"Maximum flow between {count:,} vertices"
    if len(finite):
        u, v = map(label, pairs.weakest)
        title += f": the least is {with_unit(finite.min(), pairs.network)}, from {u} to {v}"
    picture.suptitle(title, **plain())
    return picture


def _range(finite: Array) -> tuple[float, float]:
    positive = finite[finite > 0]
    least, most = (positive.min(), positive.max()) if len(positive) else (1, 1)
    return (least, most) if least < most else (0.9 * least, 1.1 * most)
