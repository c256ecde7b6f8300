"""What limits a flow, in words: its cut, and who goes short."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from flowtype import Cut, Network, Result
from flowtype.internal import brief, counted, edge_titles, going_short, listed, readable
from reassemble.internal import Array

from .console import Report
from .problem import format_flow, in_unit, vertex_title

_MOST_ROWS, _MOST_VERTICES = 25, 10


class Terms(NamedTuple):
    """A cut without its sides, which would take too much memory in a long list."""

    edges: Array
    vertices: Sequence[Hashable]
    returning: Array
    supplies: Sequence[Hashable]
    demands: Sequence[Hashable]

    @classmethod
    def of(cls, cut: Cut) -> "Terms":
        return cls(cut.edges, cut.vertices, cut.returning, cut.supplies, cut.demands)


def bottleneck(result: Result) -> Report:
    return [*cut_report(result.network, _own_cut(result)), *_ties(result)]


def cut_report(network: Network, cut: Cut | Terms) -> Report:
    if not _size(cut):
        way = " in the direction of the edges" * (not network.two_way.all())
        return [f"No path leads from source to sink{way}{_closed(network)}."]
    return _cut("Bottleneck (a minimum cut of {}):", network, cut)


def _own_cut(result: Result) -> Terms:
    return Terms(result.cut, result.cut_vertices, result.cut_returning, result.cut_supplies, ())


def _size(cut: Cut | Terms) -> int:
    return len(cut.edges) + len(cut.vertices) + len(cut.returning)


def cuts_in_brief(network: Network, cuts: Sequence[Cut | Terms], most: int) -> list[str]:
    """A line for each, with at most that many of its terms."""
    edges = np.unique(np.concatenate([[], *(cut.edges for cut in cuts)])).astype(int)
    titles = dict(zip(edges.tolist(), edge_titles(network, edges), strict=True))
    lines = []
    for cut in cuts:
        terms = [titles[e] for e in cut.edges.tolist()]
        kinds = {"through": cut.vertices, "supply of": cut.supplies, "demand of": cut.demands}
        for kind, names in kinds.items():
            terms += [f"{kind} {vertex_title(network, name)}" for name in names]
        lines.append(listed(terms, most) or "no edge")
    return lines


def _ties(result: Result) -> Report:
    if result.cut_is_unique:
        return []
    some, every = int(result.in_some_cut.sum()), int(result.in_every_cut.sum())
    gain = "No upgrade of one edge gains anything"
    if every:
        gain = f"Of {counted(some, 'edge')} in some minimum cut, only the {every:,} in all of them"
        gain += f" {'gains' if every == 1 else 'gain'} from an upgrade alone"
    if every == some:
        gain = "They differ only in their vertices, supplies or demands"
    return ["", "There are other minimum cuts, which --all-cuts lists.", f"{gain}."]


def service(result: Result) -> Report:
    """Who goes short and why or, if nobody does, how much more could be served."""
    network = result.network
    if result.at_risk.any():
        return [
            *_at_risk(result),
            "",
            *_limited("The flow is", network, _own_cut(result)),
            *_ties(result),
        ]
    if (cut := result.headroom_cut) is None or result.headroom == math.inf:
        return ["All demand is served, and nothing limits its growth."]
    growth = f"could all grow by a factor of {brief(result.headroom)}"
    growth = growth if result.headroom > 1 else "cannot all grow"
    line = f"All demand is served. The demands {growth}."
    return [line, *_limited("The headroom is", network, cut)]


def _at_risk(result: Result) -> Report:
    """The same vertices and figures for every method, so shortfalls only if they cannot vary."""
    network, (short, is_settled) = result.network, going_short(result)
    columns: dict[str, Any] = {"unserved": result.unserved} if is_settled else {}
    columns["demand"] = network.demands
    rows = [["vertex", *(in_unit(network, title) for title in columns), ""]]
    for v in short[:_MOST_VERTICES].tolist():
        amounts = (format_flow(column.item(v), result.rounded) for column in columns.values())
        rows.append([network.describe_vertex(v), *amounts, "cut off" if result.cut_off[v] else ""])
    count = f"{counted(len(short), 'vertex', 'vertices')} at risk"
    count += f", {result.cut_off.sum():,} cut off" if result.cut_off.any() else ""
    title = f"Who {'goes' if is_settled else 'may go'} short ({count}):"
    return [title, (rows, f"<{'>' * len(columns)}<"), *_rest(len(short) + 1 - len(rows))]


def _limited(subject: str, network: Network, cut: Cut | Terms) -> Report:
    """Whether the edges set a limit, or the supplies, or both."""
    used = f"{counted(len(cut.supplies), 'supply', 'supplies')}, used in full"
    if _size(cut):
        both = f"both by {used}, and " if cut.supplies else ""
        return _cut(f"{subject} limited {both}by a cut of {{}}:", network, cut)
    if cut.supplies:
        return [f"{subject} limited by the supplies alone: {used}."]
    return [f"No path leads to them from a supply{_closed(network)}."]


def _closed(network: Network) -> str:
    return "" if network.through is None else ", other than through a zone"


def _cut(title: str, network: Network, cut: Cut | Terms) -> Report:
    """The terms of a cut, largest first."""
    edges, vertices, returning = cut.edges, cut.vertices, cut.returning
    largest = edges[np.argsort(-network.capacities[edges], kind="stable")[:_MOST_ROWS]]
    amounts = map(readable, network.capacities[largest].tolist())
    rows = [list(row) for row in zip(edge_titles(network, largest), amounts, strict=True)]
    if network.node_capacities is not None:
        for v in map(network.vertex, vertices[:_MOST_ROWS]):
            rows.append(
                [f"through {network.describe_vertex(v)}", readable(network.node_capacities[v])]
            )
    if network.lower is not None:
        back = returning[:_MOST_ROWS]
        for name, lower in zip(edge_titles(network, back), network.lower[back], strict=True):
            rows.append([f"forced back by {name}", f"-{readable(lower)}"])
    if network.unit:
        rows = [[name, f"{amount} {network.unit}"] for name, amount in rows]
    count = len(edges) + len(returning)
    sizes = [counted(count, "edge")] * bool(count)
    sizes += [counted(len(vertices), "vertex", "vertices")] * bool(vertices)
    return [title.format(" and ".join(sizes)), (rows, "<>"), *_rest(_size(cut) - len(rows))]


def _rest(hidden: int) -> Report:
    return [f"  and {hidden:,} more; --json gives them all"] if hidden else []
