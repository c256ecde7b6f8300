"""`flowtype whatif`."""

from pathlib import Path

import flowtype
from flowtype import Losses, WhatIf
from flowtype.internal import counted, edge_titles, ranked, redecoded
from reassemble.internal import Array

from ..app import command
from ..console import Report, note, progress
from ..options import AS_JSON, FAIL, NetworkFile, flag, option
from ..outputs import MAP_FILE, output_file
from ..problem import (
    METHOD_TITLES,
    Problem,
    checked,
    deliver,
    format_flow,
    in_unit,
    result_headline,
    result_line,
)

_COUNTS = ("at risk", "cut off")


@command(
    "flowtype whatif net.gml",
    "flowtype whatif net.gml -s Tarnfoot -t Eastport --top 3",
    "flowtype whatif net.gml --fail vertices --check",
    "flowtype whatif cables.csv -s Oslo -t Bergen --fail duct",
    "flowtype whatif net.gml --output edges.csv --plot losses.svg",
)
def whatif(
    problem: Problem,
    file: NetworkFile,
    fail: str = FAIL,
    top: int = option("--top N", "How many to rank.", 10, min=1),
    check: bool = flag("--check", "Re-solve with OR-Tools each change that can matter."),
    as_json: bool = AS_JSON,
    output: Path | None = output_file(
        "-o --output", "result", "Write them all: .csv, .tsv, .json, .geojson or .gml."
    ),
    affected: Path | None = output_file(
        "--affected", "table", "Write who each failure puts at risk: .csv, .tsv or .json."
    ),
    plot: Path | None = MAP_FILE,
) -> None:
    """What each edge's failure loses, and its upgrade gains.

    The gain is the most that any larger capacity of this edge alone could give. With --fail,
    vertices or groups of edges fail instead.
    """
    plan = problem.plan(file.read(fail := redecoded(fail)))
    if affected and not problem.uses_supplies(plan.network):
        raise flowtype.InputError(
            "--affected is for a flow from supplies to demands: give the network those, "
            "and leave out -s and -t"
        )
    with progress("Re-solving") as draw:
        what_if = plan.what_if(*problem.terminals, progress=draw)
        losses = what_if.losses(fail, draw)
    note(what_if.result.notes)
    verdict = checked(what_if, check, fail)
    if affected:
        flowtype.write_result(losses.affected(), affected)
    if plot:
        flowtype.plot_what_if(what_if, plot, fail=fail)
    deliver(losses, verdict, None if as_json else _report(what_if, losses, fail, top), output)


def _report(what_if: WhatIf, losses: Losses, fail: str, top: int) -> Report:
    result = what_if.result
    report: Report = [result_headline(result), "", *_failures(what_if, losses, fail, top), ""]
    if fail == "edges":
        report += [*_upgrades(what_if, losses, top), ""]
    report.append(result_line(result))
    if losses.method != result.method:
        report.append(f"The failures were solved by {METHOD_TITLES[losses.method]}.")
    return report


def _failures(what_if: WhatIf, losses: Losses, fail: str, top: int) -> Report:
    result, figures = what_if.result, {"loss": losses.loss, "flow left": losses.without}
    counts = {} if result.demand is None else dict(zip(_COUNTS, losses.counts(top), strict=True))
    report = _ranking(what_if, losses, fail, "Worst failures", losses.ranking, top, figures, counts)
    sole = [str(ends[0]) for ends in (result.sources, result.sinks) if len(ends) == 1]
    if fail != "vertices" or result.demand is not None or not sole:
        return report or ["No single failure lowers the flow."]
    remark = f"Not ranked: {' and '.join(sole)}, without which nothing flows."
    return [*(report or ["No other vertex's failure lowers the flow."]), remark]


def _upgrades(what_if: WhatIf, edges: Losses, top: int) -> Report:
    figures = {"gain": what_if.gain, "flow then": what_if.unbounded}
    report = _ranking(
        what_if, edges, "edges", "Best upgrades", ranked(what_if.gain), top, figures, {}
    )
    return report or ["No upgrade of one edge raises the flow."]


def _ranking(
    what_if: WhatIf,
    losses: Losses,
    fail: str,
    title: str,
    ranking: Array,
    top: int,
    figures: dict[str, Array],
    counts: dict[str, Array],
) -> Report:
    if not len(ranking):
        return []
    network, rounded, first = what_if.result.network, what_if.result.rounded, ranking[:top]
    columns = {in_unit(network, head): column[first].tolist() for head, column in figures.items()}
    if fail == "edges":
        noun, names = "edge", edge_titles(network, first)
        columns = {in_unit(network, "capacity"): network.capacities[first].tolist()} | columns
    elif fail == "vertices":
        noun, names = "vertex", list(map(network.describe_vertex, first.tolist()))
    else:
        noun, names = "group", [str(losses.names[place]) for place in first]
        columns = {"edges": [len(losses.failure(place).edges) for place in first]} | columns
    columns |= {head: column.tolist() for head, column in counts.items()}
    rows = [
        [name, *(format_flow(number, rounded) for number in numbers)]
        for name, *numbers in zip(names, *columns.values(), strict=True)
    ]
    some = f"{top} of " if top < len(ranking) else ""
    return [
        f"{title} ({some}{counted(len(ranking), noun, losses.kind)} with an effect):",
        ([[fail if noun == "group" else noun, *columns], *rows], "<" + ">" * len(columns)),
    ]
