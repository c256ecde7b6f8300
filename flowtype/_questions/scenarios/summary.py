"""The distribution of any number of values, in bounded memory."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import TOLERANCE, concatenate, exact, is_unbounded
from reassemble.internal import Array

MAX_DISTINCT = 250_000  # values that are counted one by one

_Z95 = 1.959963984540054  # the normal distribution's 97.5th percentile


class Summary:
    """The distribution of maximum flows. An infeasible scenario (NaN) meets no demand, and is
    left out of the mean and the percentiles.

    Past `MAX_DISTINCT` different values, those in the percentiles are rounded down to `bits`
    binary digits. All else stays exact.
    """

    def __init__(self, demand: Any = None, roughly: bool = False, target: Any = None) -> None:
        """If `roughly`, a float that misses the demand only by rounding meets it.

        Shortfalls are measured from the `target`, a finite amount. An infeasible scenario lacks
        all of it.
        """
        self.target = target
        self._lack = self._lack_squared = Fraction(0)  # sums over the feasible scenarios
        self.demand, self._roughly = demand, roughly
        self.count = self.infeasible = self.unbounded = self.meeting = 0
        self.falling_short = 0  # of the target, the infeasible included
        self.least: Any = None
        self.greatest: Any = None
        self.bits: int | None = None
        self._total = Fraction(0)
        self._values, self._counts = np.zeros((2, 0), np.int64)

    def add(self, values: Array) -> None:
        self.count += len(values)
        distinct, counts = np.unique(values[values == values], return_counts=True)
        self.infeasible += (infeasible := len(values) - int(counts.sum()))
        self.falling_short += infeasible
        if not len(distinct):
            return
        listed = distinct.tolist()
        self.least = min(listed[0], listed[0] if self.least is None else self.least)
        self.greatest = max(listed[-1], listed[-1] if self.greatest is None else self.greatest)
        finite = ~is_unbounded(distinct)
        unbounded = int(counts[~finite].sum())
        self.unbounded += unbounded
        pairs = list(zip(map(exact, distinct[finite].tolist()), counts.tolist(), strict=False))
        self._total += sum(value * count for value, count in pairs)
        if self.demand is not None:
            needed = self.demand if self.demand == math.inf else exact(self.demand)
            needed *= 1 - TOLERANCE * (self._roughly and values.dtype == np.float64)
            self.meeting += unbounded + sum(count for value, count in pairs if value >= needed)
        if self.target is not None:
            target = exact(self.target)
            enough = target * (1 - TOLERANCE * (self._roughly and values.dtype == np.float64))
            lacks = [(target - value, count) for value, count in pairs if value < enough]
            self.falling_short += sum(count for _, count in lacks)
            self._lack += sum(lack * count for lack, count in lacks)
            self._lack_squared += sum(lack * lack * count for lack, count in lacks)
        self._tally(concatenate([self._values, distinct]), np.concatenate([self._counts, counts]))

    def _tally(self, values: Array, counts: Array) -> None:
        while True:
            if self.bits is not None:
                mantissas, exponents = np.frexp(values.astype(np.float64))
                values = np.ldexp(np.floor(np.ldexp(mantissas, self.bits)), exponents - self.bits)
            self._values, position = np.unique(values, return_inverse=True)
            self._counts = np.bincount(position, counts).astype(np.int64)
            if len(self._values) <= MAX_DISTINCT:
                return
            self.bits = 32 if self.bits is None else self.bits - 1

    @property
    def notes(self) -> list[str]:
        if self.bits is None:
            return []
        share = 2.0 ** (1 - self.bits)
        return [f"with so many different values, a percentile may be low by {share:.0e} of it"]

    @property
    def mean(self) -> Fraction | float:
        feasible = self.count - self.infeasible
        return math.inf if self.unbounded else self._total / feasible if feasible else math.nan

    def percentile(self, percent: float) -> Any:
        """The least value that this share of the scenarios do not exceed."""
        if not 0 < percent <= 100:
            raise InputError(f"a percentile is above 0 and at most 100, not {percent!r}")
        rank = math.ceil(exact(percent) * (self.count - self.infeasible) / 100)
        return max(self.least, self._ranked(np.array([rank])).tolist()[0]) if rank else math.nan

    def _ranked(self, ranks: Array) -> Array:
        return self._values[np.searchsorted(np.cumsum(self._counts), ranks)]

    def values(self, most: int = 1_000_000) -> Array:
        """All values in order, or evenly spaced ones if there are more than `most`."""
        ranks = np.linspace(1, self.count, min(self.count, most)).round().astype(np.int64)
        feasible = self._ranked(ranks[ranks <= self.count - self.infeasible])
        return np.append(feasible, np.full(len(ranks) - len(feasible), math.nan))

    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the chance of meeting the demand. It holds near 0 and 1."""
        return wilson(self.meeting, self.count)

    @property
    def shortfall(self) -> Fraction:
        return (self._lack + self.infeasible * exact(self.target)) / self.count

    def shortfall_interval(self) -> tuple[float, float]:
        """A 95% interval for the expected shortfall.

        What exceeds the least shortfall is treated as rare events of one size, with the sample's
        mean and variance, and Wilson's interval is taken for their chance. With many events that
        is the normal interval. With few it is wider above, and with none it allows for the worst.
        """
        target, n, mean = exact(self.target), self.count, self.shortfall
        least = min(mean, target - exact(min(self.greatest or 0, target)))
        squares = (self._lack_squared + self.infeasible * target**2) / n
        variance, excess = squares - mean**2, mean - least
        if not variance or not excess:
            unseen = wilson(0, n)[1]
            return float(mean) * (1 - unseen), float(mean) + float(target - mean) * unseen
        size = excess + variance / excess
        low, high = wilson(float(n * excess / size), n)
        return float(least) + float(size) * low, float(least) + float(size) * high


def wilson(k: float, n: int) -> tuple[float, float]:
    z = _Z95
    centre = (k + z * z / 2) / (n + z * z)
    radius = z * math.sqrt(k * (n - k) / n + z * z / 4) / (n + z * z)
    return (centre - radius if k else 0.0), (centre + radius if k < n else 1.0)
