"""`flowtype maxflow`."""

from pathlib import Path
from typing import Annotated

import flowtype
from flowtype.internal import RESULT_FORMATS, flow_members

from ..app import command
from ..bottleneck import bottleneck, service
from ..console import note, say, say_json, say_report
from ..options import AsJson, MapFile, NetworkFile, option, require_map, require_output
from ..problem import (
    Problem,
    headline,
    result_line,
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
    if as_json:
        say_json(flow_members(result) | ({"check": verdict} if verdict else {}))
        return
    lines = bottleneck(result) if result.demand is None else service(result)
    say(headline(result))
    say()
    say_report(lines)
    say()
    say(result_line(result))
    if verdict:
        say(f"Checked: {verdict}.")
