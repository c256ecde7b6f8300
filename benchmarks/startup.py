"""The whole command on a small file, beside importing networkx and numpy."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from benchmarks.timing import ratio, require, seconds, table

_DATA = Path(__file__).parents[1] / "data"
_COMMANDS = {
    'python -c "import networkx, numpy"': ["-c", "import networkx, numpy"],
    # What the installed script runs.
    "flowtype maxflow data/net.gml": [
        *("-c", "from flowtype_cli import main; main()"),
        *("maxflow", "net.gml"),
    ],
}


def run(quick: bool) -> list[str]:
    rounds = 1 if quick else 21
    times: dict[str, list[float]] = {name: [] for name in _COMMANDS}
    environment = dict(os.environ)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    for _ in range(rounds + 1):
        for name, arguments in _COMMANDS.items():
            start = time.perf_counter()
            done = subprocess.run(
                [sys.executable, *arguments], capture_output=True, cwd=_DATA, env=environment
            )
            times[name].append(time.perf_counter() - start)
            require(done.returncode == 0, f"{name} failed: {done.stderr.decode()}")
    base, _ = medians = [median(each[1:]) for each in times.values()]
    rows = [
        [f"`{name}`", seconds(each), ratio(each / base)]
        for name, each in zip(times, medians, strict=True)
    ]
    return [
        "## Start-up",
        "",
        f"Wall time of the process: the median of {rounds} runs, taken in turn after a first one.",
        "",
        *table(["command", "time", "ratio"], rows),
    ]
