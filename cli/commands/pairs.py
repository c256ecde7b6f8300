"""`flowtype pairs`."""

from collections.abc import Hashable
from functools import partial
from pathlib import Path

import flowtype
from flowtype import Pairs, Plan
from flowtype.internal import listed

from ..app import command
from ..bottleneck import cut_report, cuts_in_brief
from ..console import Report, note, progress
from ..options import AMONG, AS_JSON, THREADS, NetworkFile, flag, option
from ..outputs import PLOT_FILE, TABLE_FILE
from ..problem import (
    METHOD,
    checked,
    deliver,
    format_flow,
    in_unit,
    method_line,
    names_among,
    unit_after,
    vertex_title,
)

_MOST_TERMS = 3


@command(
    "flowtype pairs net.gml",
    "flowtype pairs net.gml --top 10 --output matrix.csv --plot matrix.svg",
    "flowtype pairs net.gml --among Tarnfoot --among Eastport --among Highmere",
)
def pairs(
    file: NetworkFile,
    among: list[str] | None = AMONG,
    top: int = option("--top N", "How many weak pairs to list.", 5, min=1),
    method: str = METHOD,
    threads: int | None = THREADS,
    check: bool = flag("--check", "Compare with OR-Tools."),
    as_json: bool = AS_JSON,
    output: Path | None = TABLE_FILE,
    plot: Path | None = PLOT_FILE,
) -> None:
    """The flow between every two vertices, and the weakest cuts."""
    network = file.read()
    plan = Plan(network, method.lower())
    with progress("Solving") as draw:
        found = plan.all_pairs(list(names_among(network, among)) if among else None, draw)
        if output or plot:
            _ = found.matrix  # first, as the ranking can then read it
        how = method_line(network, found.method, plan.planar, {})
        report = None if as_json else [*_report(found, top), "", how]
    verdict = checked(found, check)
    note(found.notes)
    if plot:
        flowtype.plot_pairs(found, plot)
    deliver(found, verdict, report, output, top=top)


def _report(found: Pairs, top: int) -> Report:
    weak = [(u, v, found.cut(u, v)) for u, v in found.ranking(top)]
    network, count, ordered = found.network, len(found.vertices), found.tree is None
    total = f"{count * (count - 1) // (2 - ordered):,}{' ordered' * ordered}"
    title = f"Maximum flow between {count:,} vertices ({total} pair{'s' * (total != '1')})"
    if not weak:
        infeasible = " or infeasible" * (network.lower is not None)
        return [title, "", f"Every pair is unbounded{infeasible}, so none has a cut."]

    name = partial(vertex_title, network)

    def pair(u: Hashable, v: Hashable) -> str:
        return f"{name(u)} {'to' if ordered else 'and'} {name(v)}"

    (u, v, cut), *rest = weak
    value = format_flow(found[u, v], found.rounded) + unit_after(network)
    report: Report = [title, "", f"The weakest is {pair(u, v)}: {value}"]
    report += cut_report(network, cut)
    if not ordered:
        near_is_smaller = 2 * len(cut.source_side) <= network.n_vertices
        side = [name(w) for w in network.names if (w in cut.source_side) == near_is_smaller]
        report.append(f"Cut off from the rest: {listed(side)}.")
    if rest:
        cuts = cuts_in_brief(network, [cut for _, _, cut in rest], _MOST_TERMS)
        rows = [
            [pair(u, v), format_flow(found[u, v], found.rounded), terms]
            for (u, v, _), terms in zip(rest, cuts, strict=True)
        ]
        report += ["", "The next weakest, leaving out pairs that an earlier cut already separates:"]
        report.append(([["pair", in_unit(network, "flow"), "cut"], *rows], "<><"))
    return report
