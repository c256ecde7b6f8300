"""`flowtype whatif`."""

from pathlib import Path
from typing import Annotated

import numpy as np

import flowtype
from flowtype import CheckError, LimitError, Plan, WhatIf
from flowtype.internal import (
    RESULT_FORMATS,
    as_objects,
    counted,
    edge_columns,
    edge_titles,
    result_members,
    what_if_figures,
)
from reassemble.internal import Array

from ..app import command
from ..console import note, progress, say, say_json, say_table
from ..options import AsJson, MapFile, NetworkFile, option, require_map, require_output
from ..problem import (
    Problem,
    headline,
    in_unit,
    result_line,
    shown,
)


@command(
    "flowtype whatif net.gml",
    "flowtype whatif net.gml -s Tarnfoot -t Eastport --top 3",
    "flowtype whatif net.gml --output edges.csv --plot losses.svg",
)
def whatif(
    problem: Problem,
    file: NetworkFile,
    top: Annotated[
        int, option("--top", metavar="N", min=1, help="How many edges to rank. Default: 10.")
    ] = 10,
    check: Annotated[
        bool, option("--check", help="Re-solve with OR-Tools each edge that can matter.")
    ] = False,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        option(
            "-o",
            "--output",
            metavar="FILE",
            help="Write all edges: .csv, .tsv, .json, .geojson or .gml.",
        ),
    ] = None,
    plot: MapFile = None,
) -> None:
    """What each edge's failure loses, and its upgrade gains.

    The gain is the most that any larger capacity of this edge alone could give.
    """
    require_output(output, RESULT_FORMATS, *file.inputs)
    require_map(plot)
    plan = problem.plan(file.read())
    with progress("Re-solving") as draw:
        what_if = plan.what_if(*problem.terminals, progress=draw)
    result = what_if.result
    note(result.notes)
    verdict = _check(what_if, problem) if check else None
    checked = {"check": verdict} if verdict else {}
    if output:
        note(flowtype.write_result(what_if, output, about=checked))
    if plot:
        flowtype.plot_what_if(what_if, plot)
    if as_json:
        columns = edge_columns(result.network, **what_if_figures(what_if, "edges"))
        say_json(result_members(result) | checked | {"edges": as_objects(columns)})
        return
    say(headline(result))
    say()
    _say_ranking(what_if, top, "failure", what_if.loss, what_if.without)
    say()
    _say_ranking(what_if, top, "upgrade", what_if.gain, what_if.unbounded)
    say()
    say(result_line(result))
    if verdict:
        say(f"Checked: {verdict}.")


def _check(what_if: WhatIf, problem: Problem) -> str:
    result = what_if.result
    verdict = result.check()
    if result.method == "ortools":
        return verdict
    try:
        with progress("Checking") as draw:
            other = Plan(result.network, "ortools").what_if(*problem.terminals, progress=draw)
    except LimitError as error:
        return f"{verdict}; the edges' figures were not compared, as {error}"
    rounded = result.rounded or other.result.rounded
    for name in ("without", "unbounded"):
        ours, theirs = getattr(what_if, name), getattr(other, name)
        agree = np.isclose(ours.astype(float), theirs.astype(float), 1e-11, 0, equal_nan=True)
        if not rounded:
            agree &= (ours == theirs) | (ours != ours) | (ours > 2**62)
        if not agree.all():
            e = int(agree.argmin())
            raise CheckError(
                f"for the edge {result.network.describe_edge(e)}, {name!r} is {shown(ours[e])}, "
                f"but OR-Tools finds {shown(theirs[e])}"
            )
    return f"{verdict}, also on each edge's failure and upgrade"


# For each ranking: its title, the heads of its two columns, and what to say if it is empty.
_WORDS = {
    "failure": ("Worst failures", "loss", "flow left", "No single failure lowers the flow."),
    "upgrade": ("Best upgrades", "gain", "flow then", "No upgrade of one edge raises the flow."),
}


def _say_ranking(what_if: WhatIf, top: int, kind: str, change: Array, value: Array) -> None:
    title, *heads, nothing = _WORDS[kind]
    network, rounded = what_if.result.network, what_if.result.rounded
    infeasible = change != change
    known = np.flatnonzero(~infeasible)
    changed = known[change[known] > 0]  # a failure that lifts a lower bound may even help
    ranked = np.append(
        np.flatnonzero(infeasible), changed[np.argsort(-change[changed], kind="stable")]
    )
    if not len(ranked):
        say(nothing)
        return
    edges = ranked[:top]
    some = f"{top} of " if top < len(ranked) else ""
    say(f"{title} ({some}{counted(len(ranked), 'edge')} with an effect):")
    cells = (column[edges].tolist() for column in (network.capacities, change, value))
    rows = [
        [name, *(shown(number, rounded) for number in numbers)]
        for name, *numbers in zip(edge_titles(network, edges), *cells, strict=True)
    ]
    say_table([["edge", *(in_unit(network, head) for head in ("capacity", *heads))], *rows], "<>>>")
