"""Pictures. matplotlib and Bokeh are imported only when one is drawn."""

from __future__ import annotations  # keeps the aliases short in help()

import importlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, SupportsFloat

from numpy.typing import ArrayLike

from flowtype._formats.text.output import (
    MAP_FORMATS,
    PLOT_FORMATS,
    FilePath,
    extension,
    require_extension,
)
from flowtype._model.elements import Groups, kind_of
from flowtype._model.errors import FlowtypeError, InputError
from flowtype._model.failure import Failure
from flowtype._questions.availability.result import Availability
from flowtype._questions.flow.result import Result
from flowtype._questions.pairs.result import Pairs
from flowtype._questions.upgrade.result import Upgrade
from flowtype._questions.what_if import WhatIf
from reassemble import Reassembling

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from flowtype._plot.maps.map import Map


@contextmanager
def _in_floats() -> Iterator[None]:
    try:
        yield
    except OverflowError as error:
        raise InputError("cannot draw an amount above 1e308; use a larger unit") from error


@_in_floats()
def plot_flow(
    result: Result, file: FilePath | None = None, *, failure: Failure | None = None
) -> Figure:
    """Draw a flow: width for its amount, colour for saturation, and the minimum cut marked.

    Like every picture, it is returned as a matplotlib figure, and written to `file` if that is
    given: .svg, .png or .pdf. This one and `plot_what_if` also write .html, a map to explore. A
    network without coordinates is laid out, up to 20,000 vertices. The edges and vertices of a
    `failure` are marked on top; the flow that is drawn stays that of `result`.

    >>> import flowtype
    >>> network = flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3])
    >>> plot_flow(flowtype.max_flow(network, 0, 2)).get_suptitle()
    'Maximum flow from 0 to 2: 3'
    """
    _require(result, Result, "max_flow")
    require_picture(file, MAP_FORMATS)
    from flowtype._plot.maps.flows import flow_map

    return _written(flow_map(result, failure), file)


@_in_floats()
def plot_what_if(
    what_if: WhatIf, file: FilePath | None = None, *, fail: Groups = "edges"
) -> Figure:
    """Draw the flow lost if each edge fails, and mark the edges whose upgrade gains.

    With `fail="vertices"`, it shades the vertices by their `vertex_loss` instead. With groups, as
    for `WhatIf.losses`, an edge has the shade of its most harmful group. The limits are those of
    `plot_flow`.

    >>> import flowtype
    >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3]))
    >>> plot_what_if(plan.what_if(0, 2)).get_suptitle()
    'Flow lost if one edge fails, out of 3 from 0 to 2'
    """
    _require(what_if, WhatIf, "Plan.what_if")
    kind = kind_of(what_if.result.network, fail)
    require_picture(file, MAP_FORMATS)
    from flowtype._plot.maps.flows import edge_loss_map, group_loss_map, vertex_loss_map

    if kind == "groups":
        return _written(group_loss_map(what_if, what_if.losses(fail)), file)
    return _written((edge_loss_map if fail == "edges" else vertex_loss_map)(what_if), file)


@_in_floats()
def plot_upgrade(upgrade: Upgrade, file: FilePath | None = None) -> Figure:
    """Draw the purchases, and the uncovered failures. The limits are those of `plot_flow`.

    >>> import flowtype
    >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3]))
    >>> plot_upgrade(plan.upgrade(0, 2, demand=4, unit_cost=5)).get_suptitle()
    'Cheapest upgrade: 1 purchase for 5'
    """
    _require(upgrade, Upgrade, "Plan.upgrade")
    require_picture(file, MAP_FORMATS)
    from flowtype._plot.maps.design import upgrade_map

    return _written(upgrade_map(upgrade), file)


@_in_floats()
def plot_availability(
    availability: Availability, file: FilePath | None = None, *, top: int = 10
) -> Figure:
    """Mark what fails in the `top` likeliest causes. The limits are those of `plot_flow`.

    >>> import flowtype
    >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0], [1], [4]))
    >>> plot_availability(plan.availability(0, 1, flowtype.RandomFailures(1e-3))).get_suptitle()
    'The likeliest causes of a flow below 4: 3.0 nines'
    """
    _require(availability, Availability, "Plan.availability")
    require_picture(file, MAP_FORMATS)
    from flowtype._plot.maps.design import causes_map

    return _written(causes_map(availability, top), file)


@_in_floats()
def plot_scenarios(
    values: ArrayLike, file: FilePath | None = None, demand: SupportsFloat | None = None
) -> Figure:
    """Draw the distribution of maximum flows, and the share that falls short of each demand.

    >>> plot_scenarios([3, 5, 5, 8], demand=5).get_suptitle()
    '4 scenarios: 75% meet the demand of 5'
    """
    require_picture(file)
    from flowtype._plot.distribution import distribution_picture

    return distribution_picture(values, demand).written_to(file)


def plot_pairs(pairs: Pairs, file: FilePath | None = None) -> Figure:
    """Draw the matrix of all pairs as a heat map. The cost and limit are those of `Pairs.matrix`.

    >>> import flowtype
    >>> line = flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3], directed=False)
    >>> plot_pairs(flowtype.Plan(line).all_pairs()).get_suptitle()
    'Maximum flow between 3 vertices: the least is 3, from 1 to 2'
    """
    _require(pairs, Pairs, "Plan.all_pairs")
    require_picture(file)
    from flowtype._plot.heat import pairs_picture

    return pairs_picture(pairs).written_to(file)


def plot_reassembling(tree: Reassembling, file: FilePath | None = None) -> Figure:
    """Draw a graph's layers beside a tree's clusters: for KS, collapses red and merges green.

    The limits are those of `plot_flow`.

    >>> import reassemble
    >>> plot_reassembling(reassemble.ks(reassemble.h_graph(2, 4))).get_suptitle()
    '8 leaves, k = 2, alpha = 4'
    """
    _require(tree, Reassembling, "reassemble.ks")
    require_picture(file)
    from flowtype._plot.clusters import reassembling_picture

    return reassembling_picture(tree).written_to(file)


def require_picture(file: FilePath | None, formats: Collection[str] = PLOT_FORMATS) -> None:
    """Find out before the work that a picture could not be drawn."""
    kind = None if file is None else require_extension(file, formats)
    if file is not None and Path(file).suffix[1:].lower() != kind:
        raise InputError(f"cannot compress a picture; end the name of {file} in .{kind}")
    needs, extra = ["matplotlib"], "pictures need matplotlib, the extra `plot`"
    if kind == "html":
        needs, extra = [*needs, "bokeh"], "HTML maps need matplotlib and bokeh, the extra `html`"
    try:
        for module in needs:
            importlib.import_module(module)
    except ImportError as error:
        raise FlowtypeError(f"{extra}: pip install {' '.join(needs)}") from error


def _written(chart: Map, file: FilePath | None) -> Figure:
    if file is None or extension(file) != "html":
        return chart.finished().written_to(file)
    from flowtype._plot.maps.page import write_page

    write_page(chart, file)
    return chart.finished()


def _require(subject: object, kind: type, maker: str) -> None:
    if not isinstance(subject, kind):
        raise InputError(
            f"expected a {kind.__name__}, as from {maker}, not {type(subject).__name__}"
        )
