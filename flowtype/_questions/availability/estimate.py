"""Walks that narrow the bounds, and then a sample of what they leave open."""

import math
import time
from collections.abc import Callable

import numpy as np

from flowtype._model.progress import Deadline
from flowtype._model.ragged import RaggedArray
from flowtype._questions.availability.circulation import Circulation
from flowtype._questions.availability.states import FIRST_FLOOR, Walk
from flowtype._questions.scenarios.sampling import Sampler
from flowtype._questions.scenarios.summary import wilson
from reassemble.internal import Array

_LEAST_SHARE, _MOST_SHARE = 0.02, 0.7  # of the time, for the walks
_REPEATS = 5  # times that the walk behind a sample must fit into the time left
_USUAL_SECONDS = 10  # for sampling, if there is no time limit
_FIRST_BATCH, _MOST_MEMBERS = 32, 2**21
_KEPT = 20  # scenarios that fall short

Judge = Callable[[RaggedArray], Array]  # by list of elements: whether it falls short


class Estimate:
    """The chance of falling short.

    A sample of the open mass w has at most w times the variance of a plain one. So the walks lose
    nothing while their share of the time is less than the mass that they have settled.

    Attributes:
        short: some of the scenarios drawn that fall short.
    """

    def __init__(
        self,
        flow: Circulation,
        rates: Array,
        judge: Judge,
        seed: int,
        tolerance: float,
        deadline: Deadline,
    ) -> None:
        self.samples, self.short = 0, list[Array]()
        walks = self._narrow(flow, tolerance, deadline)
        low, high = self.bounds
        self.proven = high - low <= tolerance * low
        self.chance, self.interval = (low + high) / 2, self.bounds
        if self.proven:
            return
        deadline = deadline.shortened(_USUAL_SECONDS) if deadline.left() == math.inf else deadline
        affordable = [walk for walk, seconds in walks if seconds * _REPEATS <= deadline.left()]
        walk = affordable[-1] if affordable else None
        flow.watch(lambda: deadline.left() > 0)
        hits = self._sample(walk, rates, judge, seed, deadline)
        if self.samples:
            known, unknown = (walk.lacking, walk.open) if walk else (0, 1)
            shares = hits / self.samples, *wilson(hits, self.samples)
            self.chance, least, most = (min(max(known + unknown * x, low), high) for x in shares)
            self.interval = least, most
            self.chance = self.chance or most / 2  # seeing none is no proof that there are none

    def _narrow(
        self, flow: Circulation, tolerance: float, deadline: Deadline
    ) -> list[tuple[Walk, float]]:
        """Set the bounds, and return the walks that were finished, each with its seconds."""
        allowed, walks, floor, earlier = deadline.left(), [], FIRST_FLOOR, None
        while floor:
            settled = 1 - earlier.open if earlier else 1
            reserve = allowed * (1 - max(settled * _MOST_SHARE, _LEAST_SHARE))
            flow.watch(lambda: deadline.left() >= reserve)  # noqa: B023
            walk, start = Walk(flow, floor, earlier, tolerance), time.monotonic()
            walk.run()
            self.bounds = min(walk.lacking, 1), min(walk.lacking + walk.open, 1)
            if not walk.is_whole or walk.open <= tolerance * walk.lacking:
                break
            walks.append((walk, time.monotonic() - start))
            floor, earlier = walk.next_floor(), walk
        return walks

    def _sample(
        self, walk: Walk | None, rates: Array, judge: Judge, seed: int, deadline: Deadline
    ) -> int:
        """Draw until the time is up, and count the scenarios that fall short."""
        sampler, shares = Sampler(rates, seed), np.random.default_rng([seed, 1])
        largest, size, hits = int(_MOST_MEMBERS / (rates.sum() + 8)) + 1, _FIRST_BATCH, 0
        while size:
            start, drawn = time.monotonic(), sampler.draw(size)
            batch = walk.sample(np.sort(shares.random(size)), drawn) if walk else drawn
            if batch is None:
                break
            short = np.flatnonzero(judge(batch))
            self.short += [batch[i].copy() for i in short[: _KEPT - len(self.short)].tolist()]
            hits, self.samples = hits + len(short), self.samples + size
            fits = deadline.left() / max(time.monotonic() - start, 1e-6)
            size = min(int(size * min(0.9 * fits, 16)), largest) if fits > 0.2 else 0
        return hits
