"""Sharing work between the cores. Kernels run without the GIL, so threads are enough."""

import os
import threading
from collections.abc import Callable, Sequence
from functools import partial


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share(jobs: Sequence[Callable[[], object]], stop: Callable[[], object] = lambda: None) -> None:
    """Run the jobs on every core, this thread included, and wait for them.

    After an error or Ctrl-C no job is started, `stop` tells the running ones to end, and the first
    error is raised once they have: the caller may then free what they were using.
    """
    waiting = iter(jobs)
    errors: list[BaseException] = []

    def guarded(step: Callable[[], object]) -> None:
        try:
            step()
        except BaseException as error:
            errors.append(error)
            stop()

    def work() -> None:
        while not errors and (job := next(waiting, None)):
            job()

    count = min(cores(), len(jobs)) - 1
    others = [threading.Thread(target=guarded, args=(work,)) for _ in range(count)]
    for thread in others:
        guarded(thread.start)
    guarded(work)
    for thread in others:
        while thread.is_alive():
            guarded(thread.join)
    if errors:
        raise errors[0]


def share_range(job: Callable[[int, int], object], length: int, least: int = 2**15) -> None:
    """Run `job(first, last)` over 0..length - 1 on every core, in pieces of `least` or more."""
    if length <= least:
        job(0, length)
        return
    step = max(least, -(-length // (4 * cores())))
    share([partial(job, at, min(at + step, length)) for at in range(0, length, step)])
