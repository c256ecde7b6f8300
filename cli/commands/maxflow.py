"""`flowtype maxflow`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np

import flowtype
from flowtype import Result
from flowtype.internal import (
    TABLE_FORMATS,
    as_objects,
    counted,
    extension,
    spell,
    write_gml,
    write_table,
)

from ..app import command
from ..console import note, say, say_json, say_table
from ..options import AsJson, NetworkFile, PlotFile, option, require_output, require_plot
from ..problem import (
    Problem,
    edge_columns,
    edge_names,
    headline,
    result_line,
    result_members,
)

_MOST_ROWS = 25


@command(
    "flowtype maxflow net.gml",
    "flowtype maxflow net.gml -s Tarnfoot -t Eastport --check --plot flow.svg",
    "flowtype maxflow lines.csv --undirected --capacity s_nom -s 37 -s 30 -t 74 --flows flows.csv",
    "gunzip -c problem.max.gz | flowtype maxflow - --json",
)
def maxflow(
    problem: Problem,
    file: NetworkFile,
    check: Annotated[
        bool, option("--check", help="Verify the flow and the cut, and compare with OR-Tools.")
    ] = False,
    as_json: AsJson = False,
    flows: Annotated[
        Path | None,
        option("--flows", metavar="FILE", help="Write each edge's flow: .csv, .tsv, .json, .gml."),
    ] = None,
    plot: PlotFile = None,
) -> None:
    """The maximum flow, and the bottleneck that limits it."""
    require_output(flows, (*TABLE_FORMATS, "gml"), file.file)
    require_plot(plot)
    result = problem.plan(file.read()).max_flow(*problem.terminals)
    note(result.notes)
    verdict = result.check() if check else None
    if flows:
        _write_flows(result, flows)
    if plot:
        flowtype.plot_flow(result, plot)
    if as_json:
        say_json(_members(result) | ({"check": verdict} if verdict else {}))
        return
    bottleneck = _bottleneck(result)
    say(headline(result))
    say()
    _say_bottleneck(result, bottleneck)
    say()
    say(result_line(result))
    if verdict:
        say(f"Checked: {verdict}.")


def _members(result: Result) -> dict[str, Any]:
    network = result.network
    members = result_members(result) | {"cut": list(as_objects(edge_columns(network, result.cut)))}
    if network.node_capacities is not None:
        members["cut_vertices"] = [
            {"vertex": name, "capacity": network.node_capacities[network.vertex(name)]}
            for name in result.cut_vertices
        ]
    if network.lower is not None:
        back = result.cut_returning
        columns = edge_columns(network, back) | {"lower": network.lower[back].tolist()}
        members["cut_returning"] = list(as_objects(columns))
    return members


def _write_flows(result: Result, path: Path) -> None:
    network = result.network
    in_cut = np.zeros(network.n_edges, int)
    in_cut[result.cut] = 1
    if extension(path) == "gml":
        terminals = result.sources, result.sinks
        write_gml(network, path, {"flow": result.flow, "cut": in_cut}, terminals)
        return
    columns = edge_columns(network) | {"flow": result.flow.tolist(), "cut": in_cut.tolist()}
    write_table(path, list(columns), zip(*columns.values(), strict=True), "edges", _members(result))


def _bottleneck(result: Result) -> list[list[str]]:
    """The terms that add up to the value, largest first."""
    network = result.network
    largest = result.cut[np.argsort(-network.capacities[result.cut], kind="stable")[:_MOST_ROWS]]
    amounts = map(spell, network.capacities[largest])
    rows = [list(row) for row in zip(edge_names(network, largest), amounts, strict=True)]
    if network.node_capacities is not None:
        for v in map(network.vertex, result.cut_vertices[:_MOST_ROWS]):
            rows.append(
                [f"through {network.describe_vertex(v)}", spell(network.node_capacities[v])]
            )
    if network.lower is not None:
        back = result.cut_returning[:_MOST_ROWS]
        for name, lower in zip(edge_names(network, back), network.lower[back], strict=True):
            rows.append([f"forced back by {name}", f"-{spell(lower)}"])
    return rows


def _say_bottleneck(result: Result, rows: list[list[str]]) -> None:
    edges, vertices = len(result.cut) + len(result.cut_returning), len(result.cut_vertices)
    if not rows:
        one_way = not result.network.two_way.all()
        say(f"No path leads from source to sink{' in the direction of the edges' * one_way}.")
        return
    parts = [counted(edges, "edge")] * bool(edges)
    parts += [counted(vertices, "vertex", "vertices")] * bool(vertices)
    say(f"Bottleneck (a minimum cut of {' and '.join(parts)}):")
    say_table(rows, "<>")
    if hidden := edges + vertices - len(rows):
        say(f"  and {hidden:,} more; --json and --flows give them all")
