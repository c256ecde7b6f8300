"""`flowtype maxflow`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np

import flowtype
from flowtype import Result, Route
from flowtype.internal import (
    RESULT_FORMATS,
    counted,
    cut_members,
    edge_titles,
    flow_members,
    listed,
)

from ..app import command
from ..bottleneck import Terms, bottleneck, cuts_in_brief, service
from ..console import Report, note, say, say_json, say_report
from ..options import AsJson, MapFile, NetworkFile, option, require_map, require_output
from ..problem import (
    Problem,
    format_flow,
    headline,
    in_unit,
    result_line,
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
    check: Annotated[
        bool, option("--check", help="Verify the flow and the cut, and compare with OR-Tools.")
    ] = False,
    paths: Annotated[bool, option("--paths", help="List the flow as routes.")] = False,
    all_cuts: Annotated[bool, option("--all-cuts", help="List the minimum cuts.")] = False,
    max_cuts: Annotated[
        int | None,
        option("--max-cuts", metavar="N", min=1, help=f"List N at most. Default: {_MOST_CUTS:,}."),
    ] = None,
    as_json: AsJson = False,
    flows: Annotated[
        Path | None,
        option(
            "--flows",
            metavar="FILE",
            help="Write each edge's flow: .csv, .tsv, .json, .geojson or .gml.",
        ),
    ] = None,
    served: Annotated[
        Path | None,
        option(
            "--served", metavar="FILE", help="Likewise, what each vertex supplies and is served."
        ),
    ] = None,
    plot: MapFile = None,
) -> None:
    """The maximum flow, and the bottleneck that limits it."""
    tables = {by: path for by, path in (("edges", flows), ("vertices", served)) if path}
    for path in tables.values():
        require_output(path, RESULT_FORMATS, *file.inputs)
    if flows and served and flows.resolve() == served.resolve():
        raise flowtype.InputError("--flows and --served write two tables; give them two names")
    require_map(plot)
    result = problem.plan(file.read()).max_flow(*problem.terminals)
    note(result.notes)
    verdict = result.check() if check else None
    for by, path in tables.items():
        note(flowtype.write_result(result, path, by=by))
    if plot:
        flowtype.plot_flow(result, plot)
    routes = _largest_first(result) if paths else None
    cuts = _first_cuts(result, max_cuts or _MOST_CUTS) if all_cuts or max_cuts else None
    if as_json:
        members = flow_members(result) | _tie_members(result, cuts)
        members |= {} if routes is None else {"paths": (_route(result, r) for r in routes)}
        say_json(members | ({"check": verdict} if verdict else {}))
        return
    lines = bottleneck(result) if result.demand is None else service(result)
    lines += [] if cuts is None else _cut_list(result, *cuts)
    lines += [] if routes is None else _route_list(result, routes)
    say(headline(result))
    say()
    say_report(lines)
    say()
    say(result_line(result))
    if verdict:
        say(f"Checked: {verdict}.")


def _first_cuts(result: Result, most: int) -> tuple[list[Terms], bool]:
    """And whether they are all."""
    cuts = result.min_cuts()
    first = [Terms.of(cut) for _, cut in zip(range(most), cuts, strict=False)]
    return first, next(cuts, None) is None


def _tie_members(result: Result, cuts: tuple[list[Terms], bool] | None) -> dict[str, Any]:
    members: dict[str, Any] = {"cut_is_unique": result.cut_is_unique}
    if cuts is None:
        return members

    def described(cut: Terms) -> dict[str, Any]:
        own = cut_members(result.network, cut.edges, cut.vertices, cut.returning)
        ends = {"supplies": cut.supplies, "demands": cut.demands}
        return own if result.demand is None else own | ends

    return members | {
        "in_some_cut": np.flatnonzero(result.in_some_cut).tolist(),
        "in_every_cut": np.flatnonzero(result.in_every_cut).tolist(),
        "min_cuts": map(described, cuts[0]),
        "min_cuts_complete": cuts[1],
    }


def _cut_list(result: Result, cuts: list[Terms], complete: bool) -> Report:
    lines = cuts_in_brief(result.network, cuts, _MOST_TERMS)
    count = f"{len(cuts):,}" if complete else f"the first {len(cuts):,}; --max-cuts N lists more"
    rows = [[f"{number}.", line] for number, line in enumerate(lines, 1)]
    report: Report = ["", f"Minimum cuts ({count}):", (rows, "><")]
    if not result.cut_is_unique and result.in_every_cut.any():
        always = edge_titles(result.network, np.flatnonzero(result.in_every_cut))
        report.append(f"In every one: {listed(always, _MOST_TERMS)}.")
    return report


def _largest_first(result: Result) -> list[Route]:
    return sorted(result.paths(), key=lambda route: (route.is_cycle, -route.exact_amount))


def _amount(result: Result, route: Route) -> Any:
    return route.amount if result.rounded else route.exact_amount


def _route(result: Result, route: Route) -> dict[str, Any]:
    return {
        "amount": _amount(result, route),
        "edges": route.edges.tolist(),
        "vertices": route.vertices,
        "is_cycle": route.is_cycle,
    }


def _route_list(result: Result, routes: list[Route]) -> Report:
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
        first, *rest = (network.describe_vertex(network.vertex(v)) for v in route.vertices)
        steps = (arrows[e] + name for e, name in zip(route.edges.tolist(), rest, strict=True))
        way = first + ("".join(steps) or ", from its own supply")
        return [format_flow(_amount(result, route), result.rounded), way]

    report: Report = []
    for is_cycle, title in enumerate(("The flow in {}:", "Lower bounds force {} as well:")):
        if rows := [row(route) for route in routes if route.is_cycle == is_cycle]:
            count = counted(len(rows), "cycle" if is_cycle else "path")
            heads = [in_unit(network, "amount"), "route"]
            report += ["", title.format(count), ([heads, *rows], "><")]
    return report
