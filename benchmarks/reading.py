"""Reading GML beside networkx, and power and water networks beside their own fields' libraries."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import flowtype
from benchmarks.real import pglib_file, water_file
from benchmarks.timing import ratio, require, seconds, section, table
from reassemble import grid

_WIDTH = 8
_READERS = {
    "flowtype": ("flowtype.read(path)", "g.n_vertices, g.n_edges, sum(g.capacities.tolist())"),
    "networkx": ("networkx.read_gml(path)", "len(g), g.size(), g.size('capacity')"),
    "matpowercaseframes": ("matpowercaseframes.CaseFrames(path)", "len(g.bus), len(g.branch)"),
    "wntr": ("wntr.network.WaterNetworkModel(path)", "g.num_nodes, g.num_links"),
}
# flowtype imports on first use, and the peers at once.
_IMPORTS = "import " + ", ".join(
    f"flowtype._formats.{module}"
    for module in ("read", "readers.graphs.gml", "readers.power.matpower", "readers.water.epanet")
)
# Linux's VmHWM, unlike getrusage, does not start from the parent's peak.
_CHILD = """
import json, pathlib, re, sys, time, {package}
{imports}
def peak():
    status = pathlib.Path("/proc/self/status")
    return int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]) if status.exists() else 0
path, before, start = sys.argv[1], peak(), time.perf_counter()
g = {read}
print(json.dumps([time.perf_counter() - start, peak() - before, *map(float, [{facts}])]))
"""


def run(quick: bool) -> list[str]:
    n = 2_000 if quick else 100_000
    cases = [(n, False), (n, True), (10 * n, False)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "strip.gml")
        rows = [_row(path, size, floats, size == n, 1 if quick else 3) for size, floats in cases]
    header = ["vertices", "numbers", "file", "flowtype", "memory", "networkx", "memory", "speed-up"]
    return [
        "## Reading GML",
        "",
        f"A grid {_WIDTH} wide, with labels, coordinates and capacities. Each read runs in a fresh "
        "process; memory is the growth of its peak. The best of three for flowtype, which keeps "
        "every digit, and one run of networkx.",
        "",
        *table(header, rows),
        "",
        *_fields(quick),
    ]


def _fields(quick: bool) -> list[str]:
    grids = [118] if quick else [1354, 9241, 78484]
    cases = [(pglib_file(buses), "matpowercaseframes") for buses in grids]
    cases += [(water_file(name), "wntr") for name in ([] if quick else ["ky4", "Net6"])]
    return section(
        "Reading power and water networks",
        "Each side reads the file in a fresh process, and its import is not timed. flowtype builds "
        "a network with exact amounts, and the peer builds its own tables or model, which hold "
        "more of the file. The best of three runs each.",
        ["file", "vertices", "flowtype", "peer", "its time", "speed-up"],
        [_field_row(path, peer, 1 if quick else 3) for path, peer in cases],
    )


def _field_row(path: Path, peer: str, repeats: int) -> list[str]:
    runs = [[_child(package, path) for package in ("flowtype", peer)] for _ in range(repeats)]
    ours, theirs = (min(own) for own in zip(*runs, strict=True))
    require(ours[2:4] == theirs[2:4], f"{peer} read another network")
    times = seconds(ours[0]), peer, seconds(theirs[0]), ratio(theirs[0] / ours[0])
    return [path.name, f"{ours[2]:,.0f}", *times]


def _child(package: str, path: Path) -> list[float]:
    """The time, the growth of the peak in kilobytes, and the facts of what was read."""
    read, facts = _READERS[package]
    imports = _IMPORTS if package == "flowtype" else ""
    code = _CHILD.format(package=package, imports=imports, read=read, facts=facts)
    child = subprocess.run([sys.executable, "-c", code, path], capture_output=True, check=True)
    return json.loads(child.stdout)


def _row(path: Path, n: int, floats: bool, with_peer: bool, repeats: int) -> list[str]:
    drawing, random = grid(_WIDTH, n // _WIDTH), np.random.default_rng(0)
    m, positions = len(drawing.tails), drawing.positions
    capacities = random.uniform(1, 1000, m) if floats else random.integers(1, 1001, m)
    positions = positions + random.random((n, 2)) / 10 if floats else positions
    network = flowtype.Network.from_arrays(
        drawing.tails, drawing.heads, capacities, True, positions
    )
    flowtype.write(network, path)

    def measure(package: str) -> tuple[float, str]:
        time, kilobytes, *found = _child(package, path)
        right = np.allclose(found, [n, m, capacities.sum()], rtol=1e-12)
        require(right, f"{package} read another network")
        return time, f"{kilobytes / 1024:,.0f} MB" if kilobytes else ""

    time, memory = min(measure("flowtype") for _ in range(repeats))
    row = [f"{n:,}", "17-digit floats" if floats else "integers"]
    row += [f"{path.stat().st_size / 2**20:,.1f} MB", seconds(time), memory]
    if not with_peer:
        return [*row, "not run", "", ""]
    peer_time, peer_memory = measure("networkx")
    return [*row, seconds(peer_time), peer_memory, ratio(peer_time / time)]
