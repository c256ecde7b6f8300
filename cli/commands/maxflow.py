"""`flowtype maxflow`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np

import flowtype
from flowtype import Result
from flowtype.internal import (
    TABLE_FORMATS,
    extension,
    write_gml,
    write_table,
)

from ..app import command
from ..bottleneck import bottleneck, cut_members, service, service_members
from ..console import note, say, say_json, say_report
from ..options import AsJson, MapFile, NetworkFile, option, require_map, require_output
from ..problem import (
    Problem,
    edge_columns,
    headline,
    result_line,
    result_members,
)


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
    plot: MapFile = None,
) -> None:
    """The maximum flow, and the bottleneck that limits it."""
    require_output(flows, (*TABLE_FORMATS, "gml"), file.file)
    require_map(plot)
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
    lines = bottleneck(result) if result.demand is None else service(result)
    say(headline(result))
    say()
    say_report(lines)
    say()
    say(result_line(result))
    if verdict:
        say(f"Checked: {verdict}.")


def _members(result: Result) -> dict[str, Any]:
    cut = cut_members(result.network, result.cut, result.cut_vertices, result.cut_returning)
    return result_members(result) | cut | ({} if result.demand is None else service_members(result))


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
