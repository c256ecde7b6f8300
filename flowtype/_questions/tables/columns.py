"""Tables by edge and by vertex. A new column goes at the end, where it upsets no older reader."""

from typing import TYPE_CHECKING, Any

import numpy as np

from flowtype._model.errors import FlowtypeError, InputError
from flowtype._model.network import Network
from reassemble.internal import Array

if TYPE_CHECKING:
    import pandas as pd

    from flowtype._questions.flow.result import Result
    from flowtype._questions.losses import Losses
    from flowtype._questions.what_if import WhatIf

Columns = dict[str, list[Any]]


def edge_titles(network: Network, edges: Array) -> list[str]:
    """Edges in words: `P-7 (a -> b)`, or `a -> b` if it has no name.

    An edge whose parallel twin would read the same is told from it by its position.
    """
    pairs = network.tails.astype(np.int64) * network.n_vertices + network.heads
    turned = network.heads.astype(np.int64) * network.n_vertices + network.tails
    others = np.flatnonzero(network.two_way & (pairs != turned))
    ways, owners = np.append(pairs, turned[others]), np.append(np.arange(len(pairs)), others)
    order, names = np.argsort(ways), network.edge_names
    first, last = (np.searchsorted(ways[order], pairs[edges], side) for side in ("left", "right"))
    titles = []
    for e, start, stop in zip(edges.tolist(), first.tolist(), last.tolist(), strict=True):
        ends, twin = network.describe_edge(e), stop - start > 1
        if names is None or names[e] is None:
            titles.append(ends + f" (e{e})" * twin)
            continue
        if 1 < stop - start < 100:
            twin = [names[other] for other in owners[order[start:stop]]].count(names[e]) > 1
        titles.append(f"{names[e]} ({ends}{f', e{e}' * twin})")
    return titles


def edge_columns(network: Network, edges: Array | None = None, **figures: Array) -> Columns:
    """The edges, then some figures for each, then their names. `edges` chooses by position."""
    names, chosen = network.names, np.arange(network.n_edges) if edges is None else edges
    columns = {
        "edge": chosen.tolist(),
        "tail": [names[v] for v in network.tails[chosen].tolist()],
        "head": [names[v] for v in network.heads[chosen].tolist()],
        "capacity": network.capacities[chosen].tolist(),
        **{key: values.tolist() for key, values in figures.items()},
    }
    if (own := network.edge_names) is not None:
        columns["name"] = [own[e] for e in columns["edge"]]
    return columns


def flow_figures(result: "Result", by: str) -> dict[str, Array]:
    network = result.network
    if by == "edges":
        in_cut = np.zeros(network.n_edges, int)
        in_cut[result.cut] = 1
        return {"flow": result.flow, "cut": in_cut}
    figures = {"supplied": result.supplied, "served": result.served}
    if result.demand is None or network.supplies is None or network.demands is None:
        return figures
    return figures | {
        "supply": network.supplies,
        "demand": network.demands,
        "unserved": result.unserved,
    }


def what_if_figures(what_if: "WhatIf", losses: "Losses") -> dict[str, Array]:
    if losses.kind == "edges":
        return {key: getattr(what_if, key) for key in ("without", "unbounded", "loss", "gain")}
    return {"without": losses.without, "loss": losses.loss}


def what_if_table(what_if: "WhatIf", losses: "Losses") -> Columns:
    figures = what_if_figures(what_if, losses)
    if losses.kind != "groups":
        return table(what_if.result.network, losses.kind, figures)
    sizes = [len(losses.failure(place).edges) for place in range(len(losses.names))]
    listed = {key: values.tolist() for key, values in figures.items()}
    return {"group": list(losses.names), "size": sizes, **listed}


def table(network: Network, by: str, figures: dict[str, Array]) -> Columns:
    if by == "edges":
        return edge_columns(network, None, **figures)
    return {"vertex": list(network.names), **{key: a.tolist() for key, a in figures.items()}}


def require_by(by: object) -> str:
    if not isinstance(by, str) or by not in ("edges", "vertices"):
        raise InputError(f'by must be "edges" or "vertices", not {by!r:.60}')
    return by


def data_frame(columns: Columns, unit: str | None) -> "pd.DataFrame":
    try:
        import pandas as pd
    except ImportError as error:
        raise FlowtypeError("to_pandas needs pandas: pip install pandas") from error
    frame = pd.DataFrame(columns)
    if unit:
        frame.attrs["unit"] = unit
    return frame
