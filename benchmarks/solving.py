"""One maximum flow, on every family of networks, beside five other solvers."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import flowtype
from benchmarks import networks, peers
from benchmarks.networks import Case
from benchmarks.timing import (
    best_of,
    in_fresh_process,
    peak_megabytes,
    ratio,
    require,
    seconds,
    table,
)

PICTURE = Path(__file__).parents[1] / "docs" / "benchmarks.png"
PATIENCE = 8.0  # seconds, for a peer other than OR-Tools
LARGEST = {"networkx": 20_000, "SciPy": 200_000, "igraph": 200_000}  # vertices
PLACES = {100_000: ("ends", "interior", "points"), 1_000_000: ("ends", "interior")}


@dataclass
class Row:
    name: str
    ours: dict[str, Any]
    peers: dict[str, float | None]  # seconds; None if it ran out of patience
    ortools_memory: int


def cases(quick: bool) -> dict[str, Callable[[], Case]]:
    found: dict[str, Callable[[], Case]] = {}
    for name in networks.BACKBONES[: 1 if quick else None]:
        found[f"backbone {name.partition('/')[2]}"] = partial(networks.backbone, name)
    for n in (2000,) if quick else (10_000, 100_000, 1_000_000):
        side, every = round(n**0.5), n == 100_000
        for width in (4, 8, 16, 32) if n >= 100_000 else (8,):
            found[f"strip {width} x {n // width:,}"] = partial(networks.strip, width, n // width)
        for width in (8, 32) if every else (8,):
            found[f"tube {width} x {n // width:,}"] = partial(networks.tube, width, n // width)
        for place in PLACES.get(n, ("interior",)):
            found[f"grid {side} x {side}, {place}"] = partial(networks.grid, side, place)
            if n <= 100_000:
                found[f"Delaunay {n:,}, {place}"] = partial(networks.delaunay, n, place)
                found[f"roads {n:,}, {place}"] = partial(networks.roads, n, place)
    return found


def run(quick: bool) -> list[str]:
    rows = [_measure(name, make(), quick) for name, make in cases(quick).items()]
    if not quick:
        _draw(rows)
    lines = [
        "## One maximum flow",
        "",
        "The whole job, from arrays in memory to the value, with coordinates. A peer's column is "
        f"its time over flowtype's, so below 1 flowtype loses. `>` marks a peer stopped after "
        f"{PATIENCE:.0f} s, and a blank one that was not tried at that size.",
        "",
        *table(["Network", "flowtype", *peers.PEERS], map(_against_peers, rows)),
        "",
        *([] if quick else [f"![Each peer's time over flowtype's]({PICTURE.name})", ""]),
        "## Where the time and memory go",
        "",
        "*Plan* includes making the `Network`. *Flow* is the flow and the cut, after the solve. "
        "Memory is the peak of a fresh process, Python and the input included.",
        "",
    ]
    header = ["Network", "Method", "k", "Plan", "Solve", "Flow", "Whole job, no coordinates"]
    header += ["MB for the value", "MB with the flow", "OR-Tools' MB"]
    return lines + table(header, map(_in_parts, rows))


def _measure(name: str, case: Case, quick: bool) -> Row:
    print(f"timing {name}", file=sys.stderr)
    apart = (lambda job, patience: job()) if quick else in_fresh_process
    ours = apart(partial(_time_ourselves, case), None)
    row = Row(name, ours, {}, 0)
    for peer in peers.PEERS:
        if case.n <= LARGEST.get(peer, case.n):
            timed = apart(partial(_time_peer, peer, case), None if peer == "OR-Tools" else PATIENCE)
            row.peers[peer] = timed and timed["whole"]
            require(not timed or timed["value"] == ours["value"], f"{peer} disagrees on {name}")
            if peer == "OR-Tools":
                row.ortools_memory = timed["memory"]
    return row


def _time_ourselves(case: Case) -> dict[str, Any]:
    found: dict[str, Any] = {}
    found["whole"], found["value"] = best_of(lambda: peers.ours(case))
    found["memory"] = peak_megabytes()
    found["undrawn"], value = best_of(lambda: peers.ours(case, drawn=False))
    found["plan"], plan = best_of(lambda: flowtype.Plan(case.network()))
    found["solve"], result = best_of(lambda: plan.max_flow(case.source, case.sink))
    found["flow"], (flow, cut) = best_of(lambda: (result.flow, result.cut), repeats=1)
    found["flow memory"], found["method"], found["k"] = peak_megabytes(), plan.method, plan.k
    require(value == found["value"] == flow[cut].sum(), "the flow and the value disagree")
    return found


def _time_peer(peer: str, case: Case) -> dict[str, Any]:
    peers.PEERS[peer](networks.strip(2, 2))  # its imports are not part of the job
    whole, value = best_of(lambda: peers.PEERS[peer](case), budget=1.0)
    return {"whole": whole, "value": value, "memory": peak_megabytes()}


def _against_peers(row: Row) -> list[str]:
    whole = row.ours["whole"]
    cells = {
        peer: f"> {ratio(PATIENCE / whole)}" if time is None else ratio(time / whole)
        for peer, time in row.peers.items()
    }
    return [row.name, seconds(whole), *(cells.get(peer, "") for peer in peers.PEERS)]


def _in_parts(row: Row) -> list[object]:
    ours = row.ours
    times = [seconds(ours[part]) for part in ("plan", "solve", "flow", "undrawn")]
    memory = [f"{mb:,}" for mb in (ours["memory"], ours["flow memory"], row.ortools_memory)]
    return [row.name, ours["method"], ours["k"] or "", *times, *memory]


def _draw(rows: list[Row]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((8, 1 + 0.22 * len(rows)), layout="constrained")
    axes = figure.subplots()
    for peer, marker in zip(peers.PEERS, "osD^x", strict=True):
        timed = [(y, row.peers.get(peer), row.ours["whole"]) for y, row in enumerate(rows)]
        points = [(time / whole, y) for y, time, whole in timed if time]
        axes.scatter(*zip(*points, strict=True), s=24, marker=marker, label=peer, zorder=2)
    axes.axvline(1, color="black", linewidth=1)
    axes.set(
        xscale="log", xlabel="the peer's time over flowtype's (left of the line, flowtype loses)"
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_yticks(range(len(rows)), [row.name for row in rows], fontsize=8)
    axes.set_ylim(len(rows), -1)
    axes.grid(color="0.9")
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(PICTURE, dpi=90, metadata={"Software": None})
