"""Timing a job, and writing the figures as Markdown."""

import gc
import math
import multiprocessing
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any, TypeVar

T = TypeVar("T")

_BUDGET = 2.0  # seconds
HEADLINES: list[list[str]] = []  # from the section that is running


def best_of(job: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    """The least wall time of some runs, and the last result. No run starts past the budget."""
    times: list[float] = []
    while True:
        gc.collect()
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
        if len(times) >= repeats or sum(times) > _BUDGET:
            return min(times), result
        del result


def side_by_side(*jobs: Callable[[], Any], repeats: int = 3) -> list[tuple[float, Any]]:
    """Each job's least wall time and last result, from the same number of runs, taken in turn.

    Jobs that take a second or more together are run only once.
    """
    best: list[tuple[float, Any]] = [(math.inf, None)] * len(jobs)
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            earlier, best[i] = best[i][0], (math.inf, None)  # its memory is free for the next run
            start = time.perf_counter()
            result = job()
            best[i] = min(earlier, time.perf_counter() - start), result
            del result
        if sum(taken for taken, _ in best) >= 1:
            break
    return best


def spread(ratios: Sequence[float]) -> str:
    """The geometric mean, and the range."""
    return f"{ratio(geometric_mean(ratios))} ({_digits(min(ratios))} to {_digits(max(ratios))})"


def section(
    title: str, method: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> list[str]:
    return [f"## {title}", "", method, "", *table(header, rows), ""]


def headline(job: str, networks: str, *ratios: Sequence[float]) -> None:
    """A row for the README: a family's range over OR-Tools and, if measured, over pseudoflow."""
    cells = [" to ".join(dict.fromkeys(map(ratio, (min(own), max(own))))) for own in ratios]
    HEADLINES.append([job, networks, *cells, ""][:4])


def in_fresh_process(job: Callable[[], T], patience: float | None = None) -> Any:
    """The job's result, or None if it takes longer than the patience."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            # The extra covers starting up, and a second run that began within its budget.
            return pool.apply_async(job).get(patience and patience + 2)
        except multiprocessing.TimeoutError:
            return None


def peak_megabytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the parent's peak too
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) // 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20


def require(condition: object, message: str) -> None:
    if not condition:
        raise AssertionError(f"benchmark failed: {message}")


def seconds(value: float) -> str:
    unit, size = ("s", 1) if value >= 1 else ("ms", 1e-3) if value >= 1e-3 else ("µs", 1e-6)
    return f"{_digits(value / size)} {unit}"


def ratio(value: float) -> str:
    return f"{_digits(value)}×"  # noqa: RUF001


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    lines = [header, ["---"] * len(header), *rows]
    return ["| " + " | ".join(map(str, line)) + " |" for line in lines]


def _digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}" if value >= 1 else f"{value:.2f}"
