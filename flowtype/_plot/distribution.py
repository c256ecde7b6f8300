"""The maximum flows of many scenarios."""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, NullFormatter

from flowtype._model.errors import InputError
from flowtype._model.numbers.formatting import as_label
from flowtype._plot.picture import BLUE, INK, RED, Picture, plain
from reassemble.internal import Array

_BARS = 50
_MOST_STEPS = 2000


def distribution_picture(values: Any, demand: Any) -> Picture:
    values, demand = _checked(values, demand)
    finite = np.sort(values[np.isfinite(values)])
    unbounded, infeasible = np.count_nonzero(values == math.inf), np.count_nonzero(np.isnan(values))
    picture = Picture((10, 4), layout="constrained")
    bars, curve = picture.subplots(1, 2, sharex=True)
    if len(finite):
        _draw_bars(bars, finite, len(values), demand)
        levels = np.unique(finite[np.linspace(0, len(finite) - 1, _MOST_STEPS).astype(int)])
        levels = np.union1d(levels, finite[:_MOST_STEPS])  # the rare ones are the point
        shares = (np.searchsorted(finite, levels) + infeasible) / len(values)
        steps = [*levels, bars.get_xlim()[1]], [*shares, 1 - unbounded / len(values)]
        curve.step(*steps, where="pre", color=BLUE)
    bars.set(xlabel="maximum flow", ylabel="share of scenarios")
    curve.set(xlabel="demand", ylabel="share that falls short of it")

    facts = [
        f"{n:,} {word}" for n, word in [(unbounded, "unbounded"), (infeasible, "infeasible")] if n
    ]
    if demand is not None:
        met = np.count_nonzero(values >= demand) / len(values)
        digits = max(6, len(str(len(values))) + 1)  # so that one scenario still shows
        share = "all" if met == 1 else f"{100 * met:.{digits}g}%"
        facts.insert(0, f"{share} meet the demand of {as_label(demand)}")
    elif len(finite):
        least, most, mean = map(as_label, (finite[0], finite[-1], finite.mean()))
        facts.insert(0, f"{least} to {most}, mean {mean}")
    title = f"{len(values):,} scenario{'s' * (len(values) > 1)}: {', '.join(facts)}"
    picture.suptitle(title, **plain())
    for axes in bars, curve:
        axes.set_ylim(0.5 / len(values), 1.3)
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.spines[["top", "right"]].set_visible(False)
        if demand is not None and math.isfinite(demand):
            axes.axvline(demand, color=INK, linestyle="--", linewidth=1)
    return picture


def _draw_bars(axes: Any, finite: Array, total: int, demand: float | None) -> None:
    """A bar for each value if they are few. Those that miss the demand are red."""
    levels, counts = np.unique(finite, return_counts=True)
    spread = np.ptp(levels) or max(abs(levels[0]), 1)
    width = max(0.8 * np.diff(levels).min(initial=spread / 20), spread / 200)
    missed = np.zeros_like(counts) if demand is None else counts * (levels < demand)
    if len(levels) > _BARS:
        width = spread / _BARS
        if (levels == levels.round()).all():  # each bar must hold as many whole numbers
            width = math.ceil(width)
        bar = ((levels - levels[0]) // width).astype(int)
        counts, missed = np.bincount(bar, counts), np.bincount(bar, missed)
        levels = levels[0] + width * (np.arange(len(counts)) + 0.5)
    axes.bar(levels, counts / total, width, color=BLUE)
    axes.bar(levels, missed / total, width, color=RED)
    if len(levels) == 1:
        axes.update_datalim([(levels[0] - spread / 2, 0), (levels[0] + spread / 2, 0)])


def _checked(values: Any, demand: Any) -> tuple[Array, float | None]:
    try:
        array = np.array(values if hasattr(values, "__len__") else list(values), float)
        demand = None if demand is None else float(demand)
    except (TypeError, ValueError) as error:
        raise InputError("the values must be a list of numbers, and the demand a number") from error
    if array.ndim != 1 or not len(array):
        raise InputError("the values must be a flat list with a number for each scenario")
    return array, demand
