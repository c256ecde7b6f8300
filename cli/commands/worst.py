"""`flowtype worst`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np

import flowtype
from flowtype import Plan, UnboundedError, Worst
from flowtype.internal import as_objects, counted, edge_columns, edge_titles, redecoded

from ..app import command
from ..console import Report, note, progress, say_json, say_report
from ..options import AsJson, Fail, MapFile, NetworkFile, option, require_map
from ..problem import Problem, format_flow, in_unit, method_line, route


@command(
    "flowtype worst net.gml -k 3",
    "flowtype worst net.gml -k 2 --fail vertices --protect Ferrygate --check",
    "flowtype worst cables.csv -s Oslo -t Bergen --fail duct --plot worst.svg",
)
def worst(
    problem: Problem,
    file: NetworkFile,
    k: Annotated[int, option("-k", metavar="N", help="The most failures at once. Default: 3.")] = 3,
    fail: Fail = "edges",
    protect: Annotated[
        list[str] | None,
        option(
            "--protect",
            metavar="NAME",
            help="This cannot fail: a name, e7, 'a -- b' or ATTRIBUTE=VALUE. Repeat for several.",
        ),
    ] = None,
    time_limit: Annotated[
        float,
        option("--time-limit", metavar="X", help="Seconds for a search, or inf. Default: 60."),
    ] = 60,
    check: Annotated[
        bool, option("--check", help="Solve again with OR-Tools after each set of failures.")
    ] = False,
    as_json: AsJson = False,
    plot: MapFile = None,
) -> None:
    """The 1, 2, ..., k failures that together hurt most."""
    require_map(plot)
    plan = problem.plan(file.read(fail := redecoded(fail)))
    with progress("Seconds of searching") as draw:
        found = plan.worst(
            *problem.terminals,
            k,
            fail,
            protect=list(map(redecoded, protect or ())),
            time_limit=time_limit,
            progress=draw,
        )
    notes = [] if found.proven else [_UNPROVEN]
    note(notes)
    verdict = found.check() if check else None
    if plot:
        _draw(plan, problem, found, plot)
    if as_json:
        say_json(_members(found, fail, notes) | ({"check": verdict} if verdict else {}))
        return
    how = method_line(plan.network, found.method, plan.planar, {}, _SEARCHES)
    say_report([*_report(found, fail), "", how, *([f"Checked: {verdict}."] if verdict else [])])


_SEARCHES = {"reroute": "branch and bound with rerouting", "ortools": "an integer program"}
_UNPROVEN = (
    "the search ended without a proof, so other failures may do more harm; "
    "give a longer --time-limit or a smaller -k"
)


def _draw(plan: Plan, problem: Problem, found: Worst, path: Path) -> None:
    """The failures on the intact flow or, if that is unbounded, on the flow that they leave."""
    failure, network = found.failures[-1], plan.network
    try:
        result = plan.max_flow(*problem.terminals)
    except UnboundedError:
        down = np.isin([network.tails, network.heads], list(map(network.vertex, failure.vertices)))
        capacities = np.where(down.any(axis=0), 0, network.capacities)
        capacities[list(failure.edges)] = 0
        result = plan.max_flow(*problem.terminals, capacities)
    flowtype.plot_flow(result, path, failure=failure)


def _report(found: Worst, fail: str) -> Report:
    network, values = found.network, found.values.tolist()
    way = route(network, found.sources, found.sinks, found.demand is not None)
    whole, unit = format_flow(values[0], found.rounded), f" {network.unit}" if network.unit else ""
    if found.demand is not None:
        whole, unit = f"{whole} of {format_flow(found.demand, found.rounded)}", f"{unit} served"
    report: Report = [f"Maximum flow {way}: {whole}{unit}" + " (rounded)" * found.rounded, ""]
    kind, k = fail if fail in ("edges", "vertices") else f"groups by {fail}", len(values) - 1
    last = max(
        count
        for count in range(k + 1)
        if found.failed[count] != found.failed[count - 1] or not count
    )
    if not last and found.proven:
        return [*report, f"No failure of {kind}, up to {k} at once, lowers the flow."]
    heads = ["flow left", "loss", *([] if found.proven else ["bound"])]
    rows = [["failures", *(in_unit(network, head) for head in heads), "what fails"]]
    for count in range(1, (last if found.proven else k) + 1):
        numbers = [values[count], found.losses.tolist()[count], found.bounds.tolist()[count]][
            : len(heads)
        ]
        first, *others = _titles(found, fail, count) or ["nothing"]
        rows.append(
            [str(count), *(format_flow(number, found.rounded) for number in numbers), first]
        )
        rows += [[""] * (len(heads) + 1) + [title] for title in others]
    title = "Worst failures" if found.proven else "Not proven: the most harmful failures found,"
    report += [f"{title} of {kind}:", (rows, ">" * (len(heads) + 1) + "<")]
    if not found.proven:
        report.append("No failures of that number can leave less than the bound.")
    elif last < k:
        report.append(f"Up to {counted(k, 'failure')} do no more harm.")
    return report


def _titles(found: Worst, fail: str, count: int) -> list[str]:
    network, failed = found.network, found.failed[count]
    if fail == "edges":
        return edge_titles(network, np.array(failed, int))
    if fail == "vertices":
        return [network.describe_vertex(network.vertex(name)) for name in failed]
    return list(map(str, failed))


def _members(found: Worst, fail: str, notes: list[str]) -> dict[str, Any]:
    network, values, bounds = found.network, found.values.tolist(), found.bounds.tolist()
    sets = [
        {
            "failures": count,
            "value": values[count],
            "loss": found.losses.tolist()[count],
            "bound": bounds[count],
            "edges": list(as_objects(edge_columns(network, np.array(failure.edges, int)))),
            "vertices": failure.vertices,
            "groups": () if fail in ("edges", "vertices") else found.failed[count],
        }
        for count, failure in enumerate(found.failures)
    ]
    return {
        "value": values[0],
        **({"unit": network.unit} if network.unit else {}),
        **({} if found.demand is None else {"demand": found.demand}),
        **{key: getattr(found, key) for key in ("rounded", "sources", "sinks", "method", "proven")},
        "fail": fail,
        "notes": [*network.notes, *notes],
        "sets": sets,
    }
