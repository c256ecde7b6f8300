"""The arithmetic of principal typings, on ports that are bits and have no names.

Flow at a port is positive inwards. `high[A]` is the most that the set A can take in, which is a
table typing's least cut with A on the source's side. What A takes in the rest must give out, so the
least is `-high[~A]`. The table is submodular, and so every one of these bounds is met by some flow.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Context
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np

from flowtype._model.errors import LimitError
from flowtype._model.numbers.amounts import INF, TOLERANCE
from flowtype._model.numbers.scale import Scale, fit_scale
from reassemble.internal import Array

Bound = Fraction | float  # a float is infinite

FINE = 2**30  # the fewest units that rounding may leave to what matters


class ConflictError(Exception):
    """No flow balances at `subset`, a mask over the splices or the closed ports."""

    def __init__(self, subset: int) -> None:
        self.subset = subset


@dataclass(frozen=True, eq=False)
class Intervals:
    """`high` is in units, of either sign, and `INF` only where there truly is no limit.

    `tolerance` is how far rounding may have moved a bound. It outlasts the bounds that caused it.
    """

    high: Array
    unit: Fraction
    tolerance: Fraction

    @classmethod
    def of(cls, high: Array, unit: Fraction, tolerance: Fraction) -> "Intervals":
        """These intervals in the coarsest unit, so that equal intervals are equal arrays."""
        finite = high < INF
        factor = int(np.gcd.reduce(high[finite]))
        high = np.where(finite, high // (factor or 1), INF)
        return cls(high, unit * factor or Fraction(1), tolerance)

    @property
    def ports(self) -> int:
        return len(self.high).bit_length() - 1

    @cached_property
    def largest(self) -> Fraction:
        """The size of the largest finite bound."""
        return int(np.abs(self.high[self.high < INF]).max()) * self.unit

    @property
    def rounded(self) -> bool:
        return self.tolerance > 0

    def bound(self, units: int) -> Bound:
        return math.copysign(math.inf, units) if abs(units) == INF else units * self.unit

    def units(self, subset: int) -> tuple[int, int]:
        return -int(self.high[~subset]), int(self.high[subset])

    def __getitem__(self, subset: int) -> tuple[Bound, Bound]:
        low, high = map(self._cleaned, self.units(subset))
        return self.bound(low), self.bound(high)

    def equals(self, other: "Intervals") -> bool:
        return self.unit == other.unit and np.array_equal(self.high, other.high)

    def starting_with(self, first: Sequence[int]) -> "Intervals":
        """These ports become the lowest bits, and the rest follow in order."""
        order = [*first, *(port for port in range(self.ports) if port not in first)]
        axes = [self.ports - 1 - port for port in reversed(order)]
        return replace(self, high=self.high.reshape([2] * self.ports).transpose(axes).ravel())

    def closed(self, ports: Sequence[int]) -> "Intervals":
        """The intervals with no flow at these ports."""
        return self._hiding(self._by_lowest(ports))

    def looped(self, ports: Sequence[int], partners: Sequence[int]) -> "Intervals":
        """The intervals with each of these ports spliced to its partner."""
        subsets = np.arange(1 << len(ports))
        both = self._by_lowest([*ports, *partners])
        return self._hiding(both[:, subsets << len(ports) | subsets])

    def joined(
        self, ports: Sequence[int], other: "Intervals", partners: Sequence[int]
    ) -> "Intervals":
        """The intervals with each port spliced to its partner in `other`, whose ports come last."""
        from flowtype._engines.table.joins import join_tables

        unit, tolerance = _shared_unit(self, other)
        left, right = self._at(unit)._by_lowest(ports), other._at(unit)._by_lowest(partners)
        # The join adds numbers of zero or more.
        lifts = -int(left.min()), -int(right.min())
        _require_balance(_add(left[[0, -1]], right[[0, -1]]), sum(lifts) if tolerance else 0)
        high = join_tables(_add(left, lifts[0]), _add(right, lifts[1]))
        return _balanced(_add(high.ravel(), -sum(lifts)), unit, tolerance)

    def violated_by(self, flows: Sequence[Fraction], tolerance: Fraction) -> int | None:
        """A subset whose interval these flows miss by over `tolerance`: all ports, or fewest."""
        if abs(sum(flows, Fraction(0))) > tolerance:
            return len(self.high) - 1
        unit = common_unit([self.unit, *flows])
        dtype = _holding((self.largest + sum(map(abs, flows))) / unit)
        sums = subset_sums([(0, int(flow / unit)) for flow in flows], dtype)
        above = (self.high < INF) & (sums - self._in(unit, dtype) > int(tolerance / unit))
        return _fewest(above | above[::-1]) if above.any() else None

    def exceeded_by(self, other: "Intervals") -> tuple[int, list[Fraction]] | None:
        """Flows that only `other` admits, and the subset whose interval they miss here."""
        largest = max(self.largest, other.largest)
        unit = common_unit([self.unit, other.unit])
        dtype = _holding(2 * largest / unit)
        tolerance = int(max(self.tolerance, other.tolerance) / unit)
        wider = other._in(unit, dtype) - self._in(unit, dtype) > tolerance
        above = (self.high < INF) & (wider | (other.high == INF))
        if not above.any():
            return None
        subset = _fewest(above | above[::-1])
        return subset, other._extreme(subset if above[subset] else ~subset, largest)

    def contradiction(self) -> tuple[int, int] | None:
        """Two subsets at which the table is not submodular, as that of a network always is."""
        high = self._boxed(self.largest)
        tolerance = int(4 * self.tolerance / self.unit)
        for first, second in combinations(range(self.ports), 2):
            shape = (-1, 2, 1 << (second - first - 1), 2, 1 << first)
            gain = np.diff(high.reshape(shape), axis=3)
            if (wrong := gain[:, 1] - gain[:, 0] > tolerance).any():
                subset = int(np.arange(len(high)).reshape(shape)[:, 0, :, :1][wrong][0])
                return subset | 1 << first, subset | 1 << second
        return None

    def _by_lowest(self, ports: Sequence[int]) -> Array:
        """A column for each subset of these ports, and a row for each subset of the rest."""
        return self.starting_with(ports).high.reshape(-1, 1 << len(ports))

    def _hiding(self, table: Array) -> "Intervals":
        _require_balance(table[[0, -1]], -int(table.min()) if self.rounded else 0)
        return _balanced(table.min(axis=1), self.unit, self.tolerance)

    @cached_property
    def _noise(self) -> int:
        return min(math.ceil(self.tolerance / self.unit / 100), INF)

    def _cleaned(self, units: int) -> int:
        """A bound, or 0 if it is only what rounding leaves of a zero."""
        return 0 if abs(units) < self._noise else units

    def _in(self, unit: Fraction, dtype: type) -> Array:
        """The finite bounds in a unit that divides them all, and zero for the others."""
        finite: Array = np.where(self.high < INF, self.high, 0).astype(dtype)
        return finite * int(self.unit / unit) if self.largest else finite

    def _at(self, unit: Fraction) -> "Intervals":
        """The intervals in another unit, rounded outwards so that parts that fit still do."""
        ratio = self.unit / unit
        fine = self.unit / ratio.numerator
        units = self._in(fine, _holding(max(self.largest / fine, Fraction(ratio.denominator))))
        high = (-(-units // ratio.denominator)).astype(np.int64)
        return Intervals(np.where(self.high < INF, high, INF), unit, self.tolerance)

    def _boxed(self, size: Fraction) -> Array:
        """`high` with each port limited to well above `size`: only infinite entries change."""
        limit = 4 * math.ceil(size / self.unit) + 1
        if self.high.max() < INF:
            return self.high.astype(_holding(Fraction(limit)))
        beyond = (self.ports + 1) * limit
        high: Array = self.high.astype(_holding(Fraction(4 * beyond)))
        high[self.high == INF] = beyond
        for port in range(self.ports):
            pairs = high.reshape(-1, 2, 1 << port)
            high = np.minimum(pairs, pairs[:, ::-1] + limit).ravel()
        return high

    def _extreme(self, subset: int, size: Fraction) -> list[Fraction]:
        """Flows that take the most in at the subset, or more than `size` if there is no most.

        Each port in turn takes all that it can. Outputs go first, which leaves the fewest in use.
        """
        high = self._boxed(size)
        flows, done = [Fraction(0)] * self.ports, 0
        for port in sorted(range(self.ports), key=lambda p: (~subset >> p & 1, high[1 << p] > 0)):
            flows[port] = self._cleaned(int(high[done | 1 << port] - high[done])) * self.unit
            done |= 1 << port
        return flows


def subset_sums(terms: Sequence[tuple[int, int]], dtype: type = np.int64) -> Array:
    """By subset: the sum over the ports of their first term if outside it, else their second.

    Sums in int64 saturate at `INF`.
    """
    sums: Array = np.zeros(1, dtype)
    for outside, inside in terms:
        sums = np.concatenate([sums + outside, sums + inside])
        if dtype is not object:
            np.minimum(sums, INF, out=sums)
    return sums


def common_unit(amounts: Iterable[Fraction]) -> Fraction:
    """The greatest of which all are whole multiples."""
    tops, bottoms = zip(*(amount.as_integer_ratio() for amount in amounts), strict=True)
    return Fraction(math.gcd(*tops), math.lcm(*bottoms))


def tolerance_for(scale: Scale, size: Fraction) -> Fraction:
    """What this scale may do to amounts of this size, to two digits."""
    tolerance = TOLERANCE * size * scale.rounded
    return Fraction(Context(prec=2).divide(tolerance.numerator, tolerance.denominator))


def too_uneven() -> LimitError:
    return LimitError(
        "the amounts at the ports differ too much in size to share 64 bits; "
        "use inf for a capacity without a limit, or fewer digits"
    )


def _holding(units: Fraction) -> type:
    return np.int64 if units < INF else object


def _add(table: Array, other: Array | int) -> Array:
    return np.where((table == INF) | (other == INF), INF, table + other)


def _fewest(chosen: Array) -> int:
    """Of the chosen subsets, the first with the fewest members."""
    sizes = subset_sums([(0, 1)] * (len(chosen).bit_length() - 1))
    return int(np.where(chosen, sizes, INF).argmin())


def _shared_unit(*parts: Intervals) -> tuple[Fraction, Fraction]:
    """One in which a join of the parts cannot saturate, exact if it can be, and the tolerance."""
    span = sum(part.largest - int(part.high.min()) * part.unit for part in parts)
    amounts = np.array([span, *(part.unit for part in parts if part.largest)], object)
    tolerance = max(part.tolerance for part in parts)

    def size_in(scale: Scale) -> int | None:
        size = math.ceil(span / scale.unit) + 4
        return size if size < INF else None

    scale, _ = fit_scale(amounts, size_in, int, round_integers=tolerance > 0)
    if scale.rounded and any(part.tolerance < part.largest < FINE * scale.unit for part in parts):
        raise too_uneven()
    return scale.unit, max(tolerance, tolerance_for(scale, max(part.largest for part in parts)))


def _require_balance(margins: Array, forced: int) -> None:
    """The first row is the most that each subset of what is hidden can take in, and the second the
    most that its complement can give out. Neither may be below zero by more than rounding can
    have added to `forced` units."""
    short = margins < -int(TOLERANCE * forced)
    if short.any():
        raise ConflictError(_fewest(short[0] | short[1, ::-1]))


def _balanced(high: Array, unit: Fraction, tolerance: Fraction) -> Intervals:
    high[[0, -1]] = 0  # as they are already, but for rounding
    return Intervals.of(high, unit, tolerance)
