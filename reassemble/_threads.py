"""Sharing work between the cores. Kernels run without the GIL, so threads are enough."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from contextvars import copy_context
from functools import cache, partial
from numbers import Integral
from pathlib import Path, PurePosixPath

from reassemble._errors import ReassembleError

_VARIABLE = "FLOWTYPE_THREADS"
_MOST = 1024  # work is cut into pieces by the count, so a huge one would cost time and memory
_SHARED_EDGES = 100_000  # a pass over these takes about as long as starting and ending a thread

_chosen: int | None = None
_extra: set[threading.Thread] = set()  # those that `share` is running, in all its calls


def set_threads(n: int | None) -> None:
    """Let later work in this process use at most `n` threads, the calling one included.

    None restores the default: the environment variable FLOWTYPE_THREADS, or else the cores that
    the process may use, within its container's CPU quota. Values do not depend on the number.
    Anything but None or a whole number from 1 up raises a `ValueError`.

    >>> set_threads(1)
    >>> set_threads(None)
    """
    global _chosen
    if n is not None and (isinstance(n, bool) or not isinstance(n, Integral) or n < 1):
        raise ReassembleError(f"the number of threads must be 1 or more, or None, not {n!r}")
    _chosen = None if n is None else min(int(n), _MOST)


def cores() -> int:
    """How many threads to divide work between."""
    if asked := _asked_for():
        return asked
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, quota() or _MOST)


def _asked_for() -> int | None:
    if _chosen or not (text := os.environ.get(_VARIABLE, "").strip()):
        return _chosen
    with suppress(ValueError):
        if int(text) >= 1:
            return min(int(text), _MOST)
    raise ReassembleError(f"{_VARIABLE} is {text!r:.40}; set it to 1 or more, or unset it")


@cache
def quota(root: Path = Path("/")) -> int | None:
    """The cores' worth of time that Linux's control groups allow this process, rounded up."""
    limits = []
    for files in _quota_files(root):
        with suppress(OSError, ValueError):  # no such group, or the word "max"
            allowed, period = map(int, " ".join(file.read_text() for file in files).split())
            if allowed > 0 and period > 0:
                limits.append(math.ceil(allowed / period))
    return min(limits, default=None)


def _quota_files(root: Path) -> Iterator[list[Path]]:
    """Of our group and all above it: each of them binds, and a container sees its own on top."""
    with suppress(OSError, ValueError):  # not Linux
        for line in (root / "proc/self/cgroup").read_text(errors="surrogateescape").splitlines():
            _, controllers, path = line.split(":", 2)
            group = PurePosixPath(path.lstrip("/"))
            for level in (group, *group.parents):
                if not controllers:  # version 2
                    yield [root / "sys/fs/cgroup" / level / "cpu.max"]
                elif "cpu" in controllers.split(","):
                    for mount in {controllers, "cpu"}:
                        folder = root / "sys/fs/cgroup" / mount / level
                        yield [folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"]


def share(jobs: Sequence[Callable[[], object]], stop: Callable[[], object] = lambda: None) -> None:
    """Run the jobs on every core, this thread included, and wait for them.

    Jobs must not wait for each other: if no other thread can be had, this one does them all.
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

    def recruit() -> None:
        limit = _asked_for() or math.inf  # it holds across nested calls
        with suppress(RuntimeError, MemoryError):  # the system has no room for another thread
            for _ in range(min(cores(), len(jobs)) - 1):
                others.append(threading.Thread(target=copy_context().run, args=(guarded, work)))
                _extra.add(others[-1])
                if len(_extra) >= limit:
                    _extra.discard(others.pop())
                    return
                others[-1].start()

    others: list[threading.Thread] = []
    guarded(recruit)
    guarded(work)
    for thread in others:
        while thread.is_alive():
            guarded(thread.join)
        _extra.discard(thread)
    if errors:
        raise errors[0]


def share_range(job: Callable[[int, int], object], length: int, least: int = 2**15) -> None:
    """Run `job(first, last)` over 0..length - 1 on every core, in pieces of `least` or more."""
    if length <= least:
        job(0, length)
        return
    step = max(least, -(-length // (4 * cores())))
    share([partial(job, at, min(at + step, length)) for at in range(0, length, step)])


def together(*jobs: Callable[[], object], size: int) -> None:
    """Run separate passes over `size` edges at the same time, if that repays a thread."""
    if size >= _SHARED_EDGES:
        share(jobs)
    else:
        for job in jobs:
            job()
