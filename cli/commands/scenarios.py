"""`flowtype scenarios`."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

import flowtype
from flowtype import InputError, Network, Plan, Scenarios
from flowtype.internal import (
    TABLE_FORMATS,
    Input,
    Notation,
    batch_rows,
    brief,
    counted,
    random_failures,
    write_table,
)
from reassemble.internal import Array

from ..app import command
from ..console import note, progress, say, say_json, say_long_table, say_table
from ..options import AsJson, NetworkFile, PlotFile, option, require_output, require_plot
from ..problem import Problem, in_unit, method_line, route, shown
from ..spool import Spool

_PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
_SAMPLES = 10_000

Batches = Iterable[tuple[Iterable[str], Array]]  # the scenarios' names, and their capacities


class Draws(NamedTuple):
    rate: float
    samples: int
    seed: int


def _chance(text: str) -> float:
    typed = text.strip()
    chance = Notation().one(typed.removesuffix("%").strip(), "the failure rate")
    return float(Decimal(str(chance)) / (100 if typed.endswith("%") else 1))


def _count(text: str) -> int:
    count = Notation("point").one(text, "the number of samples")
    if not isinstance(count, int) or count < 1:
        raise InputError(f"the number of samples is a whole number from 1, not {text}")
    return count


@dataclass
class Cases:
    """Where the scenarios come from."""

    cases: Annotated[
        str | None,
        typer.Argument(
            metavar="CASES",
            show_default=False,
            help="A CSV with a row of capacities for each scenario. Its header names the edges "
            "that change, as 'a -> b' or e7; an empty cell changes nothing.",
        ),
    ] = None
    failure_rate: Annotated[
        str | None,
        option(
            "--failure-rate",
            metavar="P",
            help="Or fail each edge by chance: 0.02 or 2%.",
        ),
    ] = None
    samples: Annotated[
        str | None,
        option("--samples", metavar="N", help=f"How many to draw. Default: {_SAMPLES}."),
    ] = None
    seed: Annotated[
        int | None, option("--seed", metavar="N", min=0, help="For the draws. Default: 0.")
    ] = None

    def __post_init__(self) -> None:
        drawn = (self.failure_rate, self.samples, self.seed) != (None, None, None)
        if self.cases is not None and drawn:
            raise InputError("--failure-rate, --samples and --seed draw scenarios; give no CSV")
        self.draws: Draws | None = None
        self.notes: list[str] = []  # on the CSV, once it is read
        if self.cases is None:
            if self.failure_rate is None:
                raise InputError("give a CSV of scenarios, or draw some with --failure-rate 0.02")
            samples = _SAMPLES if self.samples is None else _count(self.samples)
            self.draws = Draws(_chance(self.failure_rate), samples, self.seed or 0)

    def batches(self, network: Network, file: NetworkFile) -> Batches:
        if self.draws is None:
            from flowtype.internal import read_scenarios

            source = Input(str(self.cases), file.encoding)
            yield from read_scenarios(source, network, batch_rows(network), file.decimal)
            self.notes = source.notes
            return
        done = 0
        for rows in random_failures(network, *self.draws):
            yield map(str, range(done + 1, done + 1 + len(rows))), rows
            done += len(rows)


@command(
    "flowtype scenarios net.gml cases.csv",
    "flowtype scenarios net.gml --failure-rate 0.02 --samples 100000 --demand 100",
    "flowtype scenarios net.gml cases.csv --output values.csv --plot values.png",
)
def scenarios(
    problem: Problem,
    file: NetworkFile,
    cases: Cases,
    demand: Annotated[
        str | None, option("--demand", metavar="X", help="Report the chance of this flow or more.")
    ] = None,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        option("-o", "--output", metavar="FILE", help="Write each value: .csv, .tsv or .json."),
    ] = None,
    plot: PlotFile = None,
) -> None:
    """The maximum flow in many scenarios.

    They are the rows of a CSV, or seeded random failures.
    """
    require_output(output, TABLE_FORMATS, *file.inputs, cases.cases)
    require_plot(plot)
    if file.file == cases.cases == "-":
        raise InputError("standard input can hold the network or the scenarios, but not both")
    wanted = None if demand is None else Notation(file.decimal).one(demand, "the demand")
    plan = problem.plan(file.read())
    listed = cases.cases is not None and not output
    with closing(Spool()) as spool:
        found = _solve(plan, problem, cases, file, wanted, spool if listed or output else None)
        note(notes := [*cases.notes, *found.notes])
        members = _members(plan, cases, found) | {"notes": [*plan.network.notes, *notes]}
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
            _say(plan, problem, cases, found, spool if listed else None)


def _solve(
    plan: Plan, problem: Problem, cases: Cases, file: NetworkFile, demand: Any, spool: Spool | None
) -> Scenarios:
    waiting: deque[str] = deque()  # the names of the scenarios that are being solved

    def rows() -> Iterator[Array]:
        for names, capacities in cases.batches(plan.network, file):
            waiting.extend(() if spool is None else names)
            yield capacities

    def keep(values: Array) -> None:
        if spool is not None:
            spool.add((waiting.popleft(), value) for value in values.tolist())

    with progress("Solving") as draw:
        total = cases.draws.samples if cases.draws else None
        return plan.scenarios(
            *problem.terminals,
            rows(),
            demand=demand,
            each=keep,
            progress=lambda done, _: draw(done, total),
        )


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
    if cases.draws:
        members |= {"failure_rate": cases.draws.rate, "seed": cases.draws.seed}
    if found.demand is not None:
        members |= {"demand": found.demand, "chance": found.chance, "interval": found.interval}
    return members


def _say(plan: Plan, problem: Problem, cases: Cases, found: Scenarios, spool: Spool | None) -> None:
    count = counted(found.count, "scenario")
    way = route(plan.network, found.sources, found.sinks, problem.uses_supplies(plan.network))
    say(f"{in_unit(plan.network, 'Maximum flow')} {way} in {count}")
    if cases.draws:
        say(f"Each edge fails with chance {cases.draws.rate:g} (seed {cases.draws.seed}).")
    if spool:
        say()
        say_long_table(lambda: ([name, shown(value)] for name, value in spool), "<>")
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
            f"A demand of {shown(found.demand)} is met in {found.meeting:,} of them: "
            f"{chance:.{places}%} (95% confidence interval {low:.{places}%} to {high:.{places}%})."
        )
    say(method_line(plan.network, found.method, plan.planar, {}))
