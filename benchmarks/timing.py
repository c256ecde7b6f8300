"""Timing a job, and writing the figures as Markdown."""

import gc
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


def best_of(job: Callable[[], T], repeats: int = 5, budget: float = 2.0) -> tuple[float, T]:
    """The least wall time of some runs, and the last result. No run starts past the budget."""
    times: list[float] = []
    while True:
        gc.collect()
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
        if len(times) >= repeats or sum(times) > budget:
            return min(times), result
        del result


def require(condition: object, message: str) -> None:
    if not condition:
        raise SystemExit(f"benchmark failed: {message}")


def seconds(value: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if value >= size or unit == "µs":
            return f"{_digits(value / size)} {unit}"
    raise AssertionError


def ratio(value: float) -> str:
    return f"{_digits(value)}×"  # noqa: RUF001


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    lines = [header, ["---"] * len(header), *rows]
    return ["| " + " | ".join(map(str, line)) + " |" for line in lines]


def _digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}" if value >= 1 else f"{value:.2f}"
