"""`flowtype availability`."""

import math
from decimal import Decimal
from typing import Annotated

import flowtype
from flowtype import Availability, InputError
from flowtype.internal import Notation, listed, members_of

from ..app import command
from ..console import Report, note, progress, say_json, say_report
from ..options import AsJson, NetworkFile, option
from ..outputs import MapFile, TableFile
from ..problem import Problem, checked, format_flow, route, unit_after, with_check
from .cases import Rates


@command(
    "flowtype availability net.gml --failure-rate 1e-4 --demand 80",
    "flowtype availability cables.csv --failure-rate down --group-failure-rate duct=1e-5 --check",
)
def availability(
    problem: Problem,
    file: NetworkFile,
    rates: Rates,
    demand: Annotated[
        str | None,
        option("--demand", metavar="X", help="Default: all the demands, or the intact flow."),
    ] = None,
    tolerance: Annotated[
        float,
        option("--tolerance", metavar="X", help="Stop at this gap between bounds. Default: 0.01."),
    ] = 0.01,
    time_limit: Annotated[
        float, option("--time-limit", metavar="X", help="Seconds, or inf. Default: 10.")
    ] = 10,
    top: Annotated[
        int, option("--top", metavar="N", min=0, help="How many causes to list. Default: 10.")
    ] = 10,
    check: Annotated[
        bool, option("--check", help="Solve the causes, and a new sample, with OR-Tools.")
    ] = False,
    as_json: AsJson = False,
    output: TableFile = None,
    plot: MapFile = None,
) -> None:
    """The chance that random failures leave a demand short, with proved bounds."""
    if not rates.are_given:
        raise InputError("say how often things are down, as with --failure-rate 1e-4")
    wanted = None if demand is None else Notation(file.decimal).one(demand, "the demand")
    failures = rates.failures()
    plan = problem.plan(file.read(failures.edges, *failures.groups))
    with progress("Seconds of searching") as draw:
        found = plan.availability(*problem.terminals, failures, wanted, tolerance, time_limit, draw)
    members = members_of(found, top=top)
    note(found.notes)
    verdict = checked(found, check, top)
    if output:
        flowtype.write_result(found, output, about=verdict, top=top)
    if plot:
        flowtype.plot_availability(found, plot, top=top)
    if as_json:
        say_json(members | verdict)
        return
    network = plan.network
    way = route(network, found.sources, found.sinks, problem.uses_supplies(network))
    flow = format_flow(found.demand, found.rounded) + unit_after(network)
    report: Report = [f"Availability of a flow of {flow} {way}: {_percent(found.unavailability)}"]
    report += [f"{rates.in_words(failures)}.", "", *_figures(found)]
    rows = [
        [f"{place}.", f"{cause['chance']:.3g}", listed(cause["failed"]) or "nothing"]
        for place, cause in enumerate(members["causes"], 1)
    ]
    if rows:
        report += ["", "Likeliest causes:", ([["", "chance", "what is down"], *rows], ">><")]
    say_report(with_check([*report, *[""] * check], verdict))


def _percent(unavailability: float) -> str:
    """All its nines, and two more digits."""
    if unavailability in (0, 1):
        return f"{1 - unavailability:.0%}"
    places = max(1 - math.floor(math.log10(unavailability)), 4)
    digits = str(10**places - round(Decimal(unavailability).scaleb(places))).zfill(places)
    return f"{int(digits[:2])}.{digits[2:]}%"


def _figures(found: Availability) -> Report:
    low, high = (f"{end:.4g}" for end in found.bounds)
    if not found.bounds[1]:
        return ["No failure that can happen leaves it short."]
    rows = [
        ["Nines", f"{found.nines:.2f}"],
        ["Minutes short in a year", f"{float(f'{found.minutes_short:.3g}'):,g}"],
        ["Chance of falling short", f"{found.unavailability:.3g}"],
        ["Proved to be", low if low == high else f"between {low} and {high}"],
    ]
    if found.proven:
        return [(rows, "<<")]
    rows.append(["95% confidence interval", "{:.4g} to {:.4g}".format(*found.interval)])
    drawn = f"{found.samples:,} scenarios drawn from what they leave open"
    return [(rows, "<<"), f"The bounds did not close in time, so the estimate rests on {drawn}."]
