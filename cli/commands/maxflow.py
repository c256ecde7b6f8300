"""`flowtype maxflow`."""

import sys
from itertools import islice
from pathlib import Path

import numpy as np

import flowtype
from flowtype import Result, Route
from flowtype.internal import counted, edge_titles, listed

from ..app import command
from ..bottleneck import Terms, bottleneck, cuts_in_brief, service
from ..console import Report, note
from ..options import AS_JSON, NetworkFile, flag, option
from ..outputs import MAP_FILE, output_file
from ..problem import (
    Problem,
    checked,
    deliver,
    format_flow,
    in_unit,
    result_headline,
    result_line,
    vertex_title,
)

_MOST_CUTS, _MOST_TERMS = 1000, 25


@command(
    "flowtype maxflow net.gml",
    "flowtype maxflow net.gml -s Tarnfoot -t Eastport --check --plot flow.svg",
    "flowtype maxflow net.gml --paths --all-cuts",
    "flowtype maxflow lines.csv --undirected --capacity s_nom -s 37 -s 30 -t 74 --flows flows.csv",
    "gunzip -c problem.max.gz | flowtype maxflow - --json",
)
def maxflow(
    problem: Problem,
    file: NetworkFile,
    check: bool = flag("--check", "Verify the flow and the cut, and compare with OR-Tools."),
    paths: bool = flag("--paths", "List the flow as routes."),
    all_cuts: bool = flag("--all-cuts", "List the minimum cuts."),
    max_cuts: int | None = option(
        "--max-cuts N", f"List N at most. Default: {_MOST_CUTS:,}.", min=1
    ),
    as_json: bool = AS_JSON,
    flows: Path | None = output_file(
        "-o --output --flows",
        "result",
        "Write each edge's flow: .csv, .tsv, .json, .geojson or .gml.",
    ),
    served: Path | None = output_file(
        "--served", "result", "Write what each vertex supplies and is served, as --flows."
    ),
    plot: Path | None = MAP_FILE,
) -> None:
    """The maximum flow, and the bottleneck that limits it."""
    result = problem.plan(file.read()).max_flow(*problem.terminals)
    note(result.notes)
    verdict = checked(result, check)
    for by, path in (("edges", flows), ("vertices", served)):
        if path:
            note(flowtype.write_result(result, path, by=by))
    if plot:
        flowtype.plot_flow(result, plot)
    max_cuts = min(max_cuts or _MOST_CUTS * all_cuts, sys.maxsize)
    report = None if as_json else _report(result, paths, max_cuts)
    deliver(result, verdict, report, paths=paths, max_cuts=max_cuts)


def _report(result: Result, paths: bool, max_cuts: int) -> Report:
    report = bottleneck(result) if result.demand is None else service(result)
    report += _cut_list(result, max_cuts) if max_cuts else []
    report += _route_list(result) if paths else []
    return [result_headline(result), "", *report, "", result_line(result)]


def _cut_list(result: Result, most: int) -> Report:
    waiting = result.min_cuts()
    cuts, complete = list(map(Terms.of, islice(waiting, most))), not any(waiting)
    lines = cuts_in_brief(result.network, cuts, _MOST_TERMS)
    count = f"{len(cuts):,}" if complete else f"the first {len(cuts):,}; --max-cuts N lists more"
    rows = [[f"{number}.", line] for number, line in enumerate(lines, 1)]
    report: Report = ["", f"Minimum cuts ({count}):", (rows, "><")]
    if not result.cut_is_unique and result.in_every_cut.any():
        always = edge_titles(result.network, np.flatnonzero(result.in_every_cut))
        report.append(f"In every one: {listed(always, _MOST_TERMS)}.")
    return report


def _route_list(result: Result) -> Report:
    routes = sorted(result.paths(), key=lambda route: -route.exact_amount)
    if not routes:
        return ["", "There is no flow, and so no path."]
    network, used = result.network, np.flatnonzero(result.flow)
    arrows = {}
    for e, title in zip(used.tolist(), edge_titles(network, used), strict=True):
        name = None if network.edge_names is None else network.edge_names[e]
        has_twin = title.endswith((f" (e{e})", f", e{e})"))
        own = ", ".join([str(name)] * (name is not None) + [f"e{e}"] * has_twin)
        arrows[e] = f" -[{own}]-> " if own else " -> "

    def row(route: Route) -> list[str]:
        first, *rest = (vertex_title(network, v) for v in route.vertices)
        steps = (arrows[e] + name for e, name in zip(route.edges.tolist(), rest, strict=True))
        way = first + ("".join(steps) or ", from its own supply")
        return [
            format_flow(route.amount if result.rounded else route.exact_amount, result.rounded),
            way,
        ]

    report: Report = []
    for is_cycle, title in enumerate(("The flow in {}:", "Lower bounds force {} as well:")):
        if rows := [row(route) for route in routes if route.is_cycle == is_cycle]:
            count = counted(len(rows), "cycle" if is_cycle else "path")
            heads = [in_unit(network, "amount"), "route"]
            report += ["", title.format(count), ([heads, *rows], "><")]
    return report
