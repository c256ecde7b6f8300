"""`flowtype pairs`."""

from collections.abc import Hashable
from functools import partial
from typing import Annotated

import flowtype
from flowtype import Pairs
from flowtype.internal import listed, members_of

from ..app import command
from ..bottleneck import cut_report, cuts_in_brief
from ..console import Report, note, progress, say_json, say_report
from ..options import Among, AsJson, NetworkFile, Threads, option
from ..outputs import PlotFile, TableFile
from ..problem import (
    Method,
    Problem,
    checked,
    format_flow,
    in_unit,
    method_line,
    names_among,
    unit_after,
    vertex_title,
    with_check,
)

_MOST_TERMS = 3


@command(
    "flowtype pairs net.gml",
    "flowtype pairs net.gml --top 10 --output matrix.csv --plot matrix.svg",
    "flowtype pairs net.gml --among Tarnfoot --among Eastport --among Highmere",
)
def pairs(
    file: NetworkFile,
    among: Among = None,
    top: Annotated[
        int, option("--top", metavar="N", min=1, help="How many weak pairs to list. Default: 5.")
    ] = 5,
    method: Method = "auto",
    threads: Threads = None,
    check: Annotated[bool, option("--check", help="Compare with OR-Tools.")] = False,
    as_json: AsJson = False,
    output: TableFile = None,
    plot: PlotFile = None,
) -> None:
    """The maximum flow between all pairs of vertices, and the weakest pairs with their cuts."""
    network = file.read()
    plan = Problem(method=method).plan(network)
    with progress("Solving") as draw:
        found = plan.all_pairs(list(names_among(network, among)) if among else None, draw)
        if output or plot:
            _ = found.matrix  # first, as the ranking can then read it
        members = members_of(found, top=top) if as_json else {}
        report = [] if as_json else _report(found, top)
    verdict = checked(found, check)
    note(found.notes)
    if output:
        flowtype.write_result(found, output, about=verdict, top=top)
    if plot:
        flowtype.plot_pairs(found, plot)
    if as_json:
        say_json(members | verdict)
        return
    how = method_line(network, found.method, plan.planar, {})
    say_report(with_check([*report, "", how], verdict))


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
        report += ["", "The next weakest, leaving out pairs that an earlier cut parts:"]
        report.append(([["pair", in_unit(network, "flow"), "cut"], *rows], "<><"))
    return report
