"""OR-Tools' `SimpleMaxFlow`: the referee of `check`, and a method for those who name it."""

import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

import numpy as np

from flowtype._engines.protocol import Engine, Price
from flowtype._engines.terminals import Terminals
from flowtype._model.errors import LimitError
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph

_FEW_ARCS = 30_000  # take a second at the very worst
_POLL_SECONDS = 0.1


def solve_arcs(
    n: int, tails: Array, heads: Array, capacities: Array, ends: Terminals, most: int = INF
) -> tuple[int, Array]:
    """The value, up to `most`, and the flow on each arc.

    Its bulk calls truncate floats, turn inf and NaN into -2^63 and accept negative numbers, so
    only checked integers go in. Terminals hang from hubs, so none is without an arc, and all flow
    passes one arc of capacity `most`, so no sum overflows.
    """
    from ortools.graph.python.max_flow import SimpleMaxFlow

    start, source, sink = n, n + 1, n + 2
    sources, sinks = len(ends.sources), len(ends.sinks)
    limits = np.concatenate([capacities, [most], ends.supply, ends.demand])
    if limits.dtype != np.int64 or limits.min() < 0:
        raise TypeError("OR-Tools takes only int64 capacities of zero or more")
    solver = SimpleMaxFlow()
    arcs = solver.add_arcs_with_capacity(
        np.concatenate([tails, [start], np.full(sources, source), ends.sinks], dtype=np.int32),
        np.concatenate([heads, [source], ends.sources, np.full(sinks, sink)], dtype=np.int32),
        limits,
    )
    if not sinks:
        return 0, np.zeros(len(tails), np.int64)

    def solve() -> tuple[str, int, Any]:
        status = solver.solve(start, sink)
        solved = status == solver.OPTIMAL  # flows exist only after a solve
        return (
            status.name,
            solver.optimal_flow(),
            solver.flows(arcs[: len(tails)]) if solved else None,
        )

    status, value, flows = solve() if len(tails) < _FEW_ARCS else _in_a_child(solve)
    if flows is None:
        raise LimitError(f"OR-Tools could not solve the network ({status})")
    return value, flows


def interruptibly(
    solve: Callable[[], Any], stop: Callable[[], object], poll: Callable[[], object]
) -> Any:
    """Run a program's solver on another thread, so that this one can `poll` and take Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solve)
        try:
            while not wait([running], _POLL_SECONDS).done:
                poll()
        finally:
            while not running.done():  # a stop that comes before the start would be lost
                stop()
                wait([running], _POLL_SECONDS)
        return running.result()


def _in_a_child(job: Callable[[], Any]) -> Any:
    """Run a job in a copy of this process, which Ctrl-C can end. OR-Tools never lets Python run."""
    if sys.platform != "linux":
        return job()
    reader, writer = os.pipe()
    with open(reader, "rb") as received, open(writer, "wb") as sent, warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # it needs no other thread's locks
        try:
            child = os.fork()
        except OSError:
            return job()
        try:
            if not child:
                pickle.dump(job(), sent)
            sent.close()
            return child and pickle.load(received)
        except (EOFError, pickle.UnpicklingError):
            raise MemoryError from None
        finally:
            if not child:
                os._exit(0)
            with suppress(OSError):  # the program may have its children reaped for it
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


class OrToolsEngine(Engine):
    method = "ortools"

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        # Push-relabel's time cannot be told in advance: this is a typical one.
        self.price = Price(width=0, work=0, seconds=1e-4 + 2e-6 * graph.m, memory=200 * graph.m)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self._solve(capacity, ends, INF)[0]

    def flow(self, capacity: Array, ends: Terminals, value: int) -> Array:
        return self._solve(capacity, ends, value)[1]

    def _solve(self, capacity: Array, ends: Terminals, most: int) -> tuple[int, Array]:
        darts, tail = np.flatnonzero(capacity), self.graph.tail
        along = np.zeros(len(capacity), np.int64)
        value, along[darts] = solve_arcs(
            self.graph.n, tail[darts], tail[darts ^ 1], capacity[darts], ends, most
        )
        return value, along[0::2] - along[1::2]
