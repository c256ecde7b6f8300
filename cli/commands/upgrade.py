"""`flowtype upgrade`."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import flowtype
from flowtype import InputError, Network, Purchase, Upgrade
from flowtype.internal import (
    brief,
    counted,
    edge_titles,
    failure_in_words,
    notes_after_using,
    redecoded,
)

from ..app import command
from ..console import Report, note, progress
from ..options import AMONG, AS_JSON, FAIL, PROTECT, TIME_LIMIT, NetworkFile, flag, option
from ..outputs import MAP_FILE, TABLE_FILE, output_file
from ..problem import (
    Problem,
    checked,
    deliver,
    format_flow,
    in_unit,
    names_among,
    route,
    unit_after,
)

_MOST_UNCOVERED = 10
# The options that say what a file's words and numbers mean, and so hold for the candidates too.
_SHARED = ("encoding", "decimal", "unit", "default_capacity", "directed", "velocity")


@dataclass
class Offer:
    """What can be bought."""

    unit_cost: str | None = option(
        "--unit-cost X", "Price of 1 more capacity: a number or attribute."
    )
    most: str | None = option("--most X", "The most that an edge may gain: a number or attribute.")
    candidates: str | None = option("--candidates FILE", "A file of edges that may be built.")
    price: str = option("--price X", "Their price: a number or attribute.", "cost")

    def amounts(self, file: NetworkFile) -> dict[str, Any]:
        given = {"unit_cost": self.unit_cost, "most": self.most, "price": self.price}
        return {
            key: file.amount(text, "--" + key.replace("_", "-"), True)
            for key, text in given.items()
        }

    def read(self, file: NetworkFile, network: Network, *used: object) -> Network | None:
        """The candidates. Those of an undirected network are undirected, unless they say not."""
        if self.candidates is None:
            return None
        if file.file == self.candidates == "-":
            raise InputError("standard input can hold the network or the candidates, but not both")
        options: dict[str, Any] = {key: getattr(file, key) for key in _SHARED}
        if not self.candidates.lower().removesuffix(".gz").endswith(".inp"):
            del options["velocity"]
        if file.capacity and self.candidates != "-":
            bare: dict[str, Any] = options | {"unit": True, "default_capacity": None}
            own = flowtype.read(self.candidates, **bare)
            with suppress(InputError):  # they may have the usual attribute instead
                own.edge_attribute(file.capacity)
                options["capacity"] = file.capacity
        candidates = flowtype.read(self.candidates, **options)
        notes = notes_after_using(candidates, used)
        guess = [text for text in notes if text.startswith("edges were read as directed; give")]
        if guess and not network.directed:
            candidates = candidates.subnetwork([]).with_edges(candidates, directed=False)
            notes = (*(text for text in notes if text not in guess), "edges were read as two-way")
        note(f"in {self.candidates}, {text}" for text in notes if text not in network.notes)
        return candidates


@command(
    "flowtype upgrade Net6.inp --demand-scale 2 --unit-cost length --survive 1",
    "flowtype upgrade net.gml --demand 200 --unit-cost 1 --most 40 --plot upgrade.png",
    "flowtype upgrade cables.csv --candidates routes.csv --price km --demand 3 --all-pairs \\",
    "    --survive 1 --fail duct --save upgraded.gml",
)
def upgrade(
    problem: Problem,
    file: NetworkFile,
    offer: Offer,
    demand: str | None = option("--demand X", "The flow to deliver. Default: all the demands."),
    all_pairs: bool = flag("--all-pairs", "Deliver it between every two vertices."),
    among: list[str] | None = AMONG,
    survive: int = option("--survive N", "Even after any N failures.", 0),
    fail: str = FAIL,
    protect: list[str] | None = PROTECT,
    time_limit: float = TIME_LIMIT,
    top: int = option("--top N", "How many purchases to list.", 50, min=1),
    check: bool = flag("--check", "Solve with OR-Tools after each failure that could matter."),
    as_json: bool = AS_JSON,
    output: Path | None = TABLE_FILE,
    save: Path | None = output_file("--save", "gml", "Write the upgraded network: .gml."),
    plot: Path | None = MAP_FILE,
) -> None:
    """The cheapest way to meet the demand and survive failures."""
    wanted = file.amount(demand, "the demand")
    amounts, fail = offer.amounts(file), redecoded(fail)
    network = file.read(fail, amounts["unit_cost"], amounts["most"])
    everyone = list(network.names) if all_pairs else None
    candidates = offer.read(file, network, fail, amounts["price"])
    with progress("Seconds of searching") as draw:
        found = problem.plan(network).upgrade(
            *problem.terminals,
            demand=wanted,
            among=list(names_among(network, among)) if among else everyone,
            candidates=candidates,
            **amounts,
            survive=survive,
            fail=fail,
            protect=list(map(redecoded, protect or ())),
            time_limit=time_limit,
            progress=draw,
        )
    physics = [text for text in found.notes if "physics" in text and not as_json]
    note(text for text in found.notes if text not in physics)
    verdict = checked(found, check)
    if save:
        flowtype.write(found.network, save)
    if plot:
        flowtype.plot_upgrade(found, plot)
    title = _requirement(found, problem.uses_supplies(network), survive, fail)
    report = [*title, *_purchases(found, top), *_conclusion(found)]
    report += [f"{text.capitalize()}." for text in physics]
    deliver(found, verdict, None if as_json else report, output)


def _requirement(found: Upgrade, supplied: bool, survive: int, fail: str) -> Report:
    network = found.network
    way = route(network, found.sources, found.sinks, supplied)
    way = f"between every two of {len(found.among):,} vertices" if found.among else way
    kind = fail if fail in ("edges", "vertices") else f"groups by {fail}"
    after = f", after any {counted(survive, 'failure')} of {kind}" * bool(survive)
    title = "Cheapest upgrade" if found.proven else "Best upgrade found"
    flow = format_flow(found.demand, found.rounded) + unit_after(network)
    return [f"{title} for a flow of {flow} {way}{after}: {format_flow(found.cost, True)}", ""]


def _purchases(found: Upgrade, top: int) -> Report:
    network, shown = found.network, found.purchases[:top]
    if not shown:
        return ["Nothing need be bought."]
    rows = [["", "edge", in_unit(network, "capacity"), "cost", "needed"]]
    for title, own in zip(edge_titles(network, [own.edge for own in shown]), shown, strict=True):
        amount = "+" * (not own.is_new) + format_flow(own.amount, True)
        verb = "build" if own.is_new else "widen"
        rows.append([verb, title, amount, format_flow(own.cost, True), _reason(network, own)])
    count = f"{len(shown):,} of " * (len(shown) < len(found.purchases))
    return [f"Purchases ({count}{len(found.purchases):,}):", (rows, "<<>><")]


def _reason(network: Network, purchase: Purchase) -> str:
    if not purchase.cut:
        return "perhaps not"
    failed = failure_in_words(network, purchase.failure)
    cut = f"in a cut of {counted(len(purchase.cut), 'edge')}"
    beyond = ", ".join(map(str, purchase.beyond[:2])) + " and others" * bool(purchase.beyond[2:])
    return f"without {failed}" if failed else f"{cut} to {beyond}"


def _conclusion(found: Upgrade) -> Report:
    report: Report = [""]
    if found.uncovered:
        count = counted(len(found.uncovered), "failure")
        shown = [
            [failure_in_words(found.network, own)] for own in found.uncovered[:_MOST_UNCOVERED]
        ]
        more = len(found.uncovered) - len(shown)
        shown += [[f"and {more:,} more, which --json lists"]] * bool(more)
        report += [f"Left uncovered ({count} that nothing on offer could cover):", (shown, "<"), ""]
    if found.proven:
        return [*report, "Proven: no upgrade on offer costs less."]
    return [*report, f"Not proven: no upgrade on offer costs less than {brief(found.bound)}."]
