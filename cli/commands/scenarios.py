"""`flowtype scenarios`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import flowtype
from flowtype import Blame, InputError, Scenarios
from flowtype.internal import brief, counted, edge_titles, members_of

from ..app import command
from ..console import Report, note, progress, say_json
from ..options import AS_JSON, NetworkFile, flag, option
from ..outputs import PLOT_FILE, TABLE_FILE
from ..problem import (
    Problem,
    checked,
    deliver,
    format_flow,
    in_unit,
    method_line,
    percent,
    route,
    unit_after,
)
from .cases import Cases

_HANDFUL = 10  # scenarios


@command(
    "flowtype scenarios net.gml cases.csv",
    "flowtype scenarios net.gml --failure-rate 0.02 --samples 100000 --demand 100",
    "flowtype scenarios cables.csv --failure-rate unavailability --group-failure-rate duct=0.01",
    "flowtype scenarios net.gml cases.csv --output values.csv --plot values.png",
)
def scenarios(
    problem: Problem,
    file: NetworkFile,
    cases: Cases,
    demand: str | None = option("--demand X", "Report the chance of this flow or more."),
    top: int = option("--top N", "How many to blame; 0 is quicker.", 10, min=0),
    check: bool = flag("--check", "Solve a sample of the scenarios again with OR-Tools."),
    as_json: bool = AS_JSON,
    output: Path | None = TABLE_FILE,
    plot: Path | None = PLOT_FILE,
) -> None:
    """The maximum flow in many scenarios.

    They are the rows of a CSV, or seeded random failures of edges, vertices and groups.
    """
    if file.file == cases.cases == "-":
        raise InputError("standard input can hold the network or the scenarios, but not both")
    wanted = file.amount(demand, "the demand")
    attributes = (cases.draws.edges, *cases.draws.groups) if cases.draws else ()
    plan = problem.plan(file.read(*attributes))
    given = cases.draws or flowtype.read_scenarios(
        str(cases.cases), plan.network, encoding=file.encoding, decimal=file.decimal
    )
    with progress("Solving") as draw:
        found = plan.scenarios(
            *problem.terminals, given, demand=wanted, keep_sample=check, progress=draw
        )
    note(found.notes)
    blamed = bool(top) and cases.draws is not None and found.target is not None
    with progress("Finding what is to blame") as draw:
        blame = found.blame(top, progress=draw) if blamed else None
    verdict, members = checked(found, check), members_of(found, top=top)
    if output:
        flowtype.write_result(found, output, about=verdict, top=top)
        members = {key: own for key, own in members.items() if key not in ("names", "values")}
    if plot:
        flowtype.plot_scenarios(drawn := found.sorted_values(), plot, demand=found.demand)
        if len(drawn) < found.count:
            note([f"the picture shows {len(drawn):,} scenarios, evenly spaced by value"])
    if as_json:
        say_json(members | verdict)
        return
    network, count = plan.network, counted(found.count, "scenario")
    way = route(network, found.sources, found.sinks, problem.uses_supplies(network))
    report: Report = [f"{in_unit(network, 'Maximum flow')} {way} in {count}"]
    if cases.draws:
        report.append(f"{cases.in_words(cases.draws)} (seed {cases.draws.seed}).")
    elif not output:
        report += ["", (partial(_values, found), "<>")]
    report += ["", *_distribution(found, members["percentiles"]), *_shortfall(found, blame)]
    deliver(found, verdict, [*report, method_line(network, found.method, plan.planar, {})])


def _values(found: Scenarios) -> Iterator[tuple[str, str]]:
    members = members_of(found)
    return zip(members["names"], map(format_flow, members["values"]), strict=True)


def _distribution(found: Scenarios, percentiles: dict[int, Any]) -> Report:
    report: Report = []
    if found.infeasible < found.count:
        middle = {f"{p}%": x for p, x in percentiles.items() if p == 50 or found.count >= 100}
        figures = {"mean": found.mean, "min": found.min, **middle, "max": found.max}
        report += [([list(figures), list(map(brief, figures.values()))], ">" * len(figures)), ""]
    if found.infeasible:
        count = counted(found.infeasible, "scenario")
        report.append(f"Infeasible, and left out of these figures: {count}.")
    if found.interval is not None:
        places = max(1, len(str(found.count - 1)) - 2)
        chance, low, high = (percent(x or 0, places) for x in (found.chance, *found.interval))
        met = f"A demand of {format_flow(found.demand)} is met in {found.meeting:,} of them"
        report.append(
            f"{met}: {chance} (95% confidence interval {low} to {high})."
            if found.meeting < found.count
            else f"{met}, which is all: the chance is above {low}, with 95% confidence."
        )
    return report


def _shortfall(found: Scenarios, blame: list[Blame] | None) -> Report:
    if found.shortfall_interval is None:
        return []
    network = found.network
    low, high = (brief(float(f"{end:.4g}")) for end in found.shortfall_interval)
    what = "the demand" if found.target == found.demand else "the intact flow"
    line = (
        f"Expected shortfall below {what} of {format_flow(found.target, True)}: "
        f"{brief(found.shortfall)}{unit_after(network)} (95% confidence interval {low} to {high})."
    )
    if not blame:
        in_vain = blame is not None and bool(found.shortfall)
        return [line, *["No repair of one element alone was found to lower it."] * in_vain]
    titles = iter(edge_titles(network, np.array([one.name for one in blame if one.kind == "edge"])))
    rows = [["element", "rate", in_unit(network, "saved"), "share", "scenarios"]]
    for one in blame:
        name = next(titles) if one.kind == "edge" else f"{one.kind} {one.name}"
        figures = f"{one.rate:g}", brief(one.shortfall), percent(one.share, 1), f"{one.scenarios:,}"
        rows.append([name, *figures])
    title = "Most to blame, by the expected shortfall that is saved if it never fails:"
    report: Report = [line, "", title, (rows, "<>>>>")]
    if rough := sum(one.scenarios < _HANDFUL for one in blame):
        report.append(
            f"The blame of {rough} of these rests on fewer than {_HANDFUL} scenarios each, so "
            "their order is mostly luck. Draw more --samples."
        )
    return [*report, ""]
