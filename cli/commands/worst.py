"""`flowtype worst`."""

from pathlib import Path

import numpy as np

import flowtype
from flowtype import Plan, UnboundedError, Worst
from flowtype.internal import counted, edge_titles, redecoded

from ..app import command
from ..console import Report, note, progress
from ..options import AS_JSON, FAIL, PROTECT, TIME_LIMIT, NetworkFile, flag, option
from ..outputs import MAP_FILE, TABLE_FILE
from ..problem import (
    Problem,
    checked,
    deliver,
    format_flow,
    headline,
    in_unit,
    method_line,
    vertex_title,
)

_SEARCHES = {"reroute": "branch and bound with rerouting", "ortools": "an integer program"}


@command(
    "flowtype worst net.gml -k 3",
    "flowtype worst net.gml -k 2 --fail vertices --protect Ferrygate --check",
    "flowtype worst cables.csv -s Oslo -t Bergen --fail duct --plot worst.svg",
)
def worst(
    problem: Problem,
    file: NetworkFile,
    k: int = option("-k N", "The most failures at once.", 3),
    fail: str = FAIL,
    protect: list[str] | None = PROTECT,
    time_limit: float = TIME_LIMIT,
    check: bool = flag("--check", "Solve again with OR-Tools after each set of failures."),
    as_json: bool = AS_JSON,
    output: Path | None = TABLE_FILE,
    plot: Path | None = MAP_FILE,
) -> None:
    """The 1, 2, ..., k failures that together hurt most."""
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
    note(found.notes)
    verdict = checked(found, check)
    if plot:
        _draw(plan, problem, found, plot)
    how = method_line(plan.network, found.method, plan.planar, {}, _SEARCHES)
    deliver(found, verdict, None if as_json else [*_sets(found, fail), "", how], output)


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


def _sets(found: Worst, fail: str) -> Report:
    network, values = found.network, found.values.tolist()
    report: Report = [headline(found, values[0]), ""]
    kind, k = fail if fail in ("edges", "vertices") else f"groups by {fail}", len(values) - 1
    changes = (count for count in range(k, 0, -1) if found.failed[count] != found.failed[count - 1])
    last, columns = next(changes, 0), (found.values, found.losses, found.bounds)
    if not last and found.proven:
        return [*report, f"No failure of {kind}, up to {k} at once, lowers the flow."]
    heads = ["flow left", "loss", *([] if found.proven else ["bound"])]
    rows = [["failures", *(in_unit(network, head) for head in heads), "what fails"]]
    for count in range(1, (last if found.proven else k) + 1):
        numbers = [column.item(count) for column in columns[: len(heads)]]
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
        return edge_titles(network, np.array(failed))
    if fail == "vertices":
        return [vertex_title(network, name) for name in failed]
    return list(map(str, failed))
