"""`flowtype availability`."""

import math
from decimal import Decimal
from pathlib import Path

import flowtype
from flowtype import Availability, InputError
from flowtype.internal import listed

from ..app import command
from ..console import Report, note, progress
from ..options import AS_JSON, NetworkFile, flag, option
from ..outputs import MAP_FILE, TABLE_FILE
from ..problem import Problem, checked, deliver, format_flow, route, unit_after
from .cases import Rates

_INTACT = "nothing: the intact network falls short"


@command(
    "flowtype availability net.gml --failure-rate 1e-4 --demand 80",
    "flowtype availability cables.csv --failure-rate down --group-failure-rate duct=1e-5 --check",
)
def availability(
    problem: Problem,
    file: NetworkFile,
    rates: Rates,
    demand: str | None = option("--demand X", "Default: all the demands, or the intact flow."),
    tolerance: float = option("--tolerance X", "Stop at this gap between bounds.", 0.01),
    time_limit: float = option("--time-limit X", "Seconds, or inf.", 10),
    top: int = option("--top N", "How many causes to list.", 10, min=0),
    check: bool = flag("--check", "Solve the causes, and a new sample, with OR-Tools."),
    as_json: bool = AS_JSON,
    output: Path | None = TABLE_FILE,
    plot: Path | None = MAP_FILE,
) -> None:
    """Proved bounds on the chance that a demand goes short."""
    if not rates.are_given:
        raise InputError("say how often things are down, as with --failure-rate 1e-4")
    wanted = file.amount(demand, "the demand")
    failures = rates.failures()
    plan = problem.plan(file.read(failures.edges, *failures.groups))
    with progress("Seconds of searching") as draw:
        found = plan.availability(*problem.terminals, failures, wanted, tolerance, time_limit, draw)
    causes = found.to_dict(top=top)["causes"]  # first, as the search may add a note
    note(found.notes)
    verdict = checked(found, check, top)
    if plot:
        flowtype.plot_availability(found, plot, top=top)
    network = plan.network
    way = route(network, found.sources, found.sinks, problem.uses_supplies(network))
    flow = format_flow(found.demand, found.rounded) + unit_after(network)
    report: Report = [f"Availability of a flow of {flow} {way}: {_availability(found)}"]
    report += [f"{rates.in_words(failures)}.", "", *_figures(found)]
    rows = [
        [f"{place}.", f"{cause['chance']:.3g}", listed(cause["failed"]) or _INTACT]
        for place, cause in enumerate(causes, 1)
    ]
    if rows:
        report += ["", "Likeliest causes:", ([["", "chance", "what is down"], *rows], ">><")]
    deliver(found, verdict, None if as_json else [*report, *[""] * check], output, top=top)


def _availability(found: Availability) -> str:
    """The tolerance holds for the chance of falling short, and may swamp a low availability."""
    low, high = found.bounds
    if found.proven and high - low > (1 - found.unavailability) / 20:
        return f"between {_percent(high)} and {_percent(low)}"
    return _percent(found.unavailability)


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
