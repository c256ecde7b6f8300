"""Batches on the caller's executor, whose workers are each sent the network once.

An executor cannot be told which worker to use. So batches go out with only a token. A worker that
does not know it says so, and is then idle: it is the one most likely to get the next task, which
carries the network.
"""

import os
import pickle
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import count
from typing import Any, TypeVar

from flowtype._model.network import without_details
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query

B = TypeVar("B")
R = TypeVar("R")

_MOST_HELD = 64  # batches that are out, or done and waiting for their turn
_KEPT = 2  # queries in a worker, as it is not told when a job is over

_own: dict[bytes, Query] = {}  # the jobs of this process, for workers that are its threads or forks
_received: dict[bytes, Query] = {}
_salt = os.urandom(8)  # with the process id, it tells workers apart


def submitted(
    executor: Executor, query: Query, solve: Callable[[Query, B], R], batches: Iterator[B]
) -> Iterator[R]:
    """The result for each batch, in order."""
    token, attempts, parcel = os.urandom(16), count(), b""
    numbered, missed = enumerate(batches), deque[tuple[int, B]]()
    running: dict[Future[tuple[Any, list[R]]], tuple[int, B]] = {}
    carrier, informed, window = None, set(), 1
    done: dict[int, R] = {}
    turn = 0

    def send(job: tuple[int, B], parcel: bytes = b"") -> Future[tuple[Any, list[R]]]:
        # The attempt's number keeps Dask from taking a task for one that it has already done.
        future = executor.submit(_work, solve, token, parcel, job[1], next(attempts))
        running[future] = job
        return future

    _own[token] = query
    try:
        while True:
            while carrier is None and len(running) < window:
                room = len(running) + len(done) < _MOST_HELD
                job = missed.popleft() if missed else next(numbered, None) if room else None
                if job is None:
                    break
                send(job)
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                job, (worker, found) = running.pop(future), future.result()
                carrier = None if future is carrier else carrier
                if found:
                    done[job[0]], window = found[0], min(window + 1, _MOST_HELD)
                    informed.add(worker)
                elif carrier is None and worker not in informed:
                    carrier = send(job, parcel := parcel or _pack(query))
                else:
                    informed.discard(worker)  # it may have forgotten
                    missed.append(job)
            while turn in done:
                yield done.pop(turn)
                turn += 1
    finally:
        for future in running:
            future.cancel()
        del _own[token]


def _pack(query: Query) -> bytes:
    """Planning again is quicker than sending a plan, which is several times the network's size."""
    planner = query.planner
    network = without_details(planner.network)
    recipe = network, planner.method, planner.reassembling, query.terminals, query.job
    return zlib.compress(pickle.dumps(recipe), 1)


def _work(
    solve: Callable[[Query, B], R], token: bytes, parcel: bytes, batch: B, attempt: int
) -> tuple[Any, list[R]]:
    """Who did it, and the result unless the token is unknown."""
    global _received
    query = _own.get(token) or _received.get(token)
    if query is None and parcel:
        network, method, reassembling, (source, sink), job = pickle.loads(zlib.decompress(parcel))
        query = Query(Planner(network, method, reassembling), source, sink, job)
        _received = dict([*_received.items(), (token, query)][-_KEPT:])
    return (_salt, os.getpid()), [] if query is None else [solve(query, batch)]
