"""`flowtype pairs`."""

import math
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Annotated, Any

import flowtype
from flowtype import Cut, Network, Pairs
from flowtype.internal import (
    TABLE_FORMATS,
    cut_members,
    extension,
    listed,
    named_vertices,
    redecoded,
    require_matrix_fits,
    write_table,
)

from ..app import command
from ..bottleneck import cut_report, cuts_in_brief
from ..console import Report, note, progress, say_json, say_report
from ..options import AsJson, NetworkFile, PlotFile, Threads, option, require_output, require_plot
from ..problem import Method, Problem, format_flow, in_unit, method_line

_MOST_TERMS = 3

Weak = tuple[Hashable, Hashable, Cut]


@command(
    "flowtype pairs net.gml",
    "flowtype pairs net.gml --top 10 --output matrix.csv --plot matrix.svg",
    "flowtype pairs net.gml --among Tarnfoot --among Eastport --among Highmere",
)
def pairs(
    file: NetworkFile,
    among: Annotated[
        list[str] | None,
        option("--among", metavar="NAME", help="Only these vertices: repeat it, or give a,b,c."),
    ] = None,
    top: Annotated[
        int, option("--top", metavar="N", min=1, help="How many weak pairs to list. Default: 5.")
    ] = 5,
    method: Method = "auto",
    threads: Threads = None,
    check: Annotated[bool, option("--check", help="Compare with OR-Tools.")] = False,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        option("-o", "--output", metavar="FILE", help="Write the matrix: .csv, .tsv or .json."),
    ] = None,
    plot: PlotFile = None,
) -> None:
    """The maximum flow between all pairs of vertices, and the weakest pairs with their cuts."""
    require_output(output, TABLE_FORMATS, file.file)
    require_plot(plot)
    network = file.read()
    if (output or plot) and not among:
        require_matrix_fits(network.n_vertices)
    plan = Problem(method=method).plan(network)
    with progress("Solving") as draw:
        found = plan.all_pairs(list(_names(network, among)) if among else None, draw)
        if output or plot:
            _ = found.matrix  # first, as the ranking can then read it
        weak = [(u, v, found.cut(u, v)) for u, v in found.ranking(top)]
    with progress("Checking") as draw:
        verdict = found.check(draw) if check else None
    notes = _notes(found)
    note(notes)
    members = _members(found, weak, notes) | ({"check": verdict} if verdict else {})
    if output:
        _write_matrix(found, output, members)
    if plot:
        flowtype.plot_pairs(found, plot)
    if as_json:
        links = None if found.tree is None else (_pair(*link) for link in found.tree)
        say_json(members | {"tree": links})
        return
    solved = method_line(network, found.method, plan.planar, {})
    say_report([*_report(found, weak), "", solved, *([f"Checked: {verdict}."] if verdict else [])])


def _names(network: Network, among: list[str]) -> Iterator[str]:
    """Commas part names, unless the whole names a vertex."""
    for text in map(redecoded, among):
        try:
            named_vertices(network, text, "name")
        except flowtype.InputError:
            yield from (name.strip() for name in text.split(","))
        else:
            yield text


def _notes(found: Pairs) -> list[str]:
    network = found.network
    notes = {
        "the capacities have too many digits, and were rounded: each value is within a relative "
        "1e-12": found.rounded,
        "a pair between which no flow meets the lower bounds has no value, and is not "
        "ranked": network.lower is not None and found.tree is None,
    }
    return [text for text, applies in notes.items() if applies]


def _pair(source: Hashable, sink: Hashable, value: Any) -> dict[str, Any]:
    return {"source": source, "sink": sink, "value": value}


def _members(found: Pairs, weak: list[Weak], notes: list[str]) -> dict[str, Any]:
    network = found.network
    return {
        "vertices": found.vertices,
        "weakest": [
            _pair(u, v, found[u, v]) | cut_members(network, cut.edges, cut.vertices, cut.returning)
            for u, v, cut in weak
        ],
        **({"unit": network.unit} if network.unit else {}),
        "rounded": found.rounded,
        "method": found.method,
        "directed": network.directed,
        "notes": [*network.notes, *notes],
    }


def _write_matrix(found: Pairs, path: Path, members: dict[str, Any]) -> None:
    def values(i: int) -> list[Any]:
        row = found.matrix[i].tolist()
        row[i] = math.nan  # an empty cell
        return row

    sources = enumerate(found.vertices)
    if extension(path) == "json":
        write_table(
            path, ["source", "values"], ((u, values(i)) for i, u in sources), "rows", members
        )
    else:
        header = ["source", *map(str, found.vertices)]
        write_table(path, header, ([u, *values(i)] for i, u in sources), "rows", members)


def _report(found: Pairs, weak: list[Weak]) -> Report:
    network, count, ordered = found.network, len(found.vertices), found.tree is None
    total = f"{count * (count - 1) // (2 - ordered):,}{' ordered' * ordered}"
    title = f"Maximum flow between {count:,} vertices ({total} pair{'s' * (total != '1')})"
    if not weak:
        infeasible = " or infeasible" * (network.lower is not None)
        return [title, "", f"Every pair is unbounded{infeasible}, so none has a cut."]

    def name(vertex: Hashable) -> str:
        return network.describe_vertex(network.vertex(vertex))

    def pair(u: Hashable, v: Hashable) -> str:
        return f"{name(u)} {'to' if ordered else 'and'} {name(v)}"

    (u, v, cut), *rest = weak
    value = f"{format_flow(found[u, v], found.rounded)} {network.unit or ''}".rstrip()
    report: Report = [title, "", f"The weakest is {pair(u, v)}: {value}"]
    report += cut_report(network, cut.edges, cut.vertices, cut.returning)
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
