"""Pictures. matplotlib is imported only when one is drawn."""

import importlib
from typing import TYPE_CHECKING, SupportsFloat

from numpy.typing import ArrayLike

from flowtype._formats.text.output import FilePath, require_extension
from flowtype._model.errors import FlowtypeError, InputError
from flowtype._questions.flow.result import Result
from flowtype._questions.what_if import WhatIf
from reassemble import Reassembling

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_FORMATS = ("svg", "png", "pdf")


def plot_flow(result: Result, file: FilePath | None = None) -> "Figure":
    """Draw a flow: width for its amount, colour for saturation, and the minimum cut marked.

    Like every picture, it is returned as a matplotlib figure, and written to `file` if that is
    given: .svg, .png or .pdf. A network without coordinates is laid out, up to 20,000 vertices.

    >>> import flowtype
    >>> network = flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3])
    >>> plot_flow(flowtype.max_flow(network, 0, 2)).get_suptitle()
    'Maximum flow from 0 to 2: 3'
    """
    _require(result, Result, "max_flow", file)
    from flowtype._plot.flows import flow_picture

    return flow_picture(result).written_to(file)


def plot_what_if(what_if: WhatIf, file: FilePath | None = None) -> "Figure":
    """Draw the flow lost if each edge fails, and mark the edges whose upgrade gains.

    The limits are those of `plot_flow`.

    >>> import flowtype
    >>> plan = flowtype.Plan(flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3]))
    >>> plot_what_if(plan.what_if(0, 2)).get_suptitle()
    'Flow lost if one edge fails, out of 3 from 0 to 2'
    """
    _require(what_if, WhatIf, "Plan.what_if", file)
    from flowtype._plot.flows import what_if_picture

    return what_if_picture(what_if).written_to(file)


def plot_scenarios(
    values: ArrayLike, file: FilePath | None = None, demand: SupportsFloat | None = None
) -> "Figure":
    """Draw the distribution of maximum flows, and the share that meets each demand. O(n log n).

    >>> plot_scenarios([3, 5, 5, 8], demand=5).get_suptitle()
    '4 scenarios: 75% meet the demand of 5'
    """
    _require_output(file)
    from flowtype._plot.distribution import distribution_picture

    return distribution_picture(values, demand).written_to(file)


def plot_reassembling(tree: Reassembling, file: FilePath | None = None) -> "Figure":
    """Draw a graph's layers beside a tree's clusters: for KS, collapses red and merges green.

    The limits are those of `plot_flow`.

    >>> import reassemble
    >>> plot_reassembling(reassemble.ks(reassemble.h_graph(2, 4))).get_suptitle()
    '8 leaves, k = 2, alpha = 4'
    """
    _require(tree, Reassembling, "reassemble.ks", file)
    from flowtype._plot.clusters import reassembling_picture

    return reassembling_picture(tree).written_to(file)


def require_matplotlib() -> None:
    try:
        importlib.import_module("matplotlib")
    except ImportError as error:
        raise FlowtypeError(
            "pictures need matplotlib, the extra `plot`: pip install matplotlib"
        ) from error


def _require(subject: object, kind: type, maker: str, file: FilePath | None) -> None:
    if not isinstance(subject, kind):
        raise InputError(
            f"expected a {kind.__name__}, as from {maker}, not {type(subject).__name__}"
        )
    _require_output(file)


def _require_output(file: FilePath | None) -> None:
    if file is not None:
        require_extension(file, PLOT_FORMATS)
    require_matplotlib()
