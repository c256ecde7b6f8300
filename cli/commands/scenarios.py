"""`flowtype scenarios`."""

import itertools
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import numpy as np

import flowtype
from flowtype import Blame, InputError, Network, Plan, Scenarios
from flowtype.internal import (
    TABLE_FORMATS,
    Input,
    Notation,
    as_objects,
    batch_rows,
    brief,
    counted,
    edge_columns,
    edge_titles,
    write_table,
)
from reassemble.internal import Array

from ..app import command
from ..console import note, progress, say, say_json, say_long_table, say_table
from ..options import AsJson, NetworkFile, PlotFile, option, require_output, require_plot
from ..problem import Problem, format_flow, in_unit, method_line, route
from ..spool import Spool
from .cases import Cases

_PERCENTILES = (1, 5, 25, 50, 75, 95, 99)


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
    demand: Annotated[
        str | None, option("--demand", metavar="X", help="Report the chance of this flow or more.")
    ] = None,
    top: Annotated[
        int,
        option("--top", metavar="N", min=0, help="How many to blame; 0 is quicker. Default: 10."),
    ] = 10,
    check: Annotated[
        bool, option("--check", help="Solve a sample of the scenarios again with OR-Tools.")
    ] = False,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        option("-o", "--output", metavar="FILE", help="Write each value: .csv, .tsv or .json."),
    ] = None,
    plot: PlotFile = None,
) -> None:
    """The maximum flow in many scenarios.

    They are the rows of a CSV, or seeded random failures of edges, vertices and groups.
    """
    require_output(output, TABLE_FORMATS, *file.inputs, cases.cases)
    require_plot(plot)
    if file.file == cases.cases == "-":
        raise InputError("standard input can hold the network or the scenarios, but not both")
    wanted = None if demand is None else Notation(file.decimal).one(demand, "the demand")
    attributes = (cases.draws.edges, *cases.draws.groups) if cases.draws else ()
    plan = problem.plan(file.read(*attributes))
    listed = cases.cases is not None and not output
    with closing(Spool()) as spool:
        kept = spool if listed or output else None
        found, notes = _solve(plan, problem, cases, file, wanted, kept, check)
        note(notes := [*notes, *found.notes])
        blamed = bool(top) and cases.draws is not None and found.target is not None
        with progress("Finding what is to blame") as draw:
            blame = found.blame(top, progress=draw) if blamed else None
        with progress("Checking") as draw:
            checked = {"check": found.check(draw)} if check else {}
        members = _members(plan, cases, found) | {"notes": [*plan.network.notes, *notes]} | checked
        if blame is not None:
            members["blame"] = [_blame_members(plan.network, one) for one in blame]
        if output:
            write_table(output, ["scenario", "value"], spool, "rows", members)
        if plot:
            flowtype.plot_scenarios(drawn := found.sorted_values(), plot, demand=found.demand)
            if len(drawn) < found.count:
                note([f"the picture shows {len(drawn):,} scenarios, evenly spaced by value"])
        if as_json:
            each = {"names": (row[0] for row in spool), "values": (row[1] for row in spool)}
            say_json(members | each if listed else members)
        else:
            _say(plan, problem, cases, found, spool if listed else None, blame)
            for verdict in checked.values():
                say(f"Checked: {verdict}.")


def _solve(
    plan: Plan,
    problem: Problem,
    cases: Cases,
    file: NetworkFile,
    demand: Any,
    spool: Spool | None,
    check: bool,
) -> tuple[Scenarios, list[str]]:
    """The result, and the notes on a table of scenarios."""
    waiting: deque[str] = deque()  # the names of the table's scenarios that are being solved
    numbers, notes = map(str, itertools.count(1)), list[str]()

    def rows() -> Iterator[Array]:
        from flowtype.internal import read_scenarios

        source, network = Input(str(cases.cases), file.encoding), plan.network
        for names, capacities in read_scenarios(source, network, batch_rows(network), file.decimal):
            waiting.extend(() if spool is None else names)
            yield capacities
        notes.extend(source.notes)

    def keep(values: Array) -> None:
        if spool is not None:
            name = numbers.__next__ if cases.draws else waiting.popleft
            spool.add((name(), value) for value in values.tolist())

    with progress("Solving") as draw:
        found = plan.scenarios(
            *problem.terminals,
            cases.draws or rows(),
            demand=demand,
            keep_sample=check,
            each=keep,
            progress=draw,
        )
    return found, notes


def _members(plan: Plan, cases: Cases, found: Scenarios) -> dict[str, Any]:
    members: dict[str, Any] = {
        "scenarios": found.count,
        "mean": found.mean,
        "min": found.min,
        "max": found.max,
        "percentiles": {percent: found.percentile(percent) for percent in _PERCENTILES},
        "infeasible": found.infeasible,
        "unbounded": found.unbounded,
        "sources": found.sources,
        "sinks": found.sinks,
        "method": found.method,
        "directed": plan.network.directed,
        **({"unit": plan.network.unit} if plan.network.unit else {}),
    }
    members |= cases.members()
    if found.demand is not None:
        members |= {"demand": found.demand, "chance": found.chance, "interval": found.interval}
    if found.target is not None:
        keys = ("target", "shortfall", "shortfall_interval")
        members |= {key: getattr(found, key) for key in keys}
    return members | ({"unit": plan.network.unit} if plan.network.unit else {})


def _blame_members(network: Network, blame: Blame) -> dict[str, Any]:
    figures = asdict(blame)
    kind, name = figures.pop("kind"), figures.pop("name")
    if kind == "edge":
        return {"kind": kind, **next(as_objects(edge_columns(network, np.array([name]))))} | figures
    return {"kind": kind, kind: name} | figures


def _say(
    plan: Plan,
    problem: Problem,
    cases: Cases,
    found: Scenarios,
    spool: Spool | None,
    blame: list[Blame] | None,
) -> None:
    count = counted(found.count, "scenario")
    way = route(plan.network, found.sources, found.sinks, problem.uses_supplies(plan.network))
    say(f"{in_unit(plan.network, 'Maximum flow')} {way} in {count}")
    if cases.draws:
        say(cases.in_words(cases.draws))
    if spool:
        say()
        say_long_table(lambda: ([name, format_flow(value)] for name, value in spool), "<>")
    say()
    if found.infeasible < found.count:
        percents = _PERCENTILES if found.count >= 100 else (50,)
        figures: dict[str, Any] = {f"{percent}%": found.percentile(percent) for percent in percents}
        figures = {"mean": found.mean, "min": found.min, **figures, "max": found.max}
        say_table([list(figures), list(map(brief, figures.values()))], ">" * len(figures))
        say()
    if found.infeasible:
        say(f"Infeasible, and left out of these figures: {counted(found.infeasible, 'scenario')}.")
    if found.interval is not None:
        chance, (low, high) = found.chance, found.interval
        places = max(1, len(str(found.count - 1)) - 2)
        say(
            f"A demand of {format_flow(found.demand)} is met in {found.meeting:,} of them: "
            f"{chance:.{places}%} (95% confidence interval {low:.{places}%} to {high:.{places}%})."
        )
    _say_shortfall(plan.network, found)
    if blame:
        _say_blame(plan.network, blame)
    elif blame is not None and found.shortfall:
        say("No repair of one element alone was found to lower it.")
    say(method_line(plan.network, found.method, plan.planar, {}))


def _say_shortfall(network: Network, found: Scenarios) -> None:
    if found.shortfall_interval is None:
        return
    low, high = (brief(float(f"{end:.4g}")) for end in found.shortfall_interval)
    what = "the demand" if found.target == found.demand else "the intact flow"
    unit = f" {network.unit}" if network.unit else ""
    say(
        f"Expected shortfall below {what} of {format_flow(found.target, True)}: "
        f"{brief(found.shortfall)}{unit} (95% confidence interval {low} to {high})."
    )


def _say_blame(network: Network, blame: list[Blame]) -> None:
    edges = np.array([one.name for one in blame if one.kind == "edge"], int)
    titles = iter(edge_titles(network, edges))
    rows = [["element", "rate", in_unit(network, "saved"), "share", "scenarios"]]
    for one in blame:
        title = next(titles) if one.kind == "edge" else f"{one.kind} {one.name}"
        figures = f"{one.rate:g}", brief(one.shortfall), f"{one.share:.1%}", f"{one.scenarios:,}"
        rows.append([title, *figures])
    say()
    say("Most to blame, by the expected shortfall that is saved if it never fails:")
    say_table(rows, "<>>>>")
    say()
