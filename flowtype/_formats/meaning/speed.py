"""Whether a water network's shortfall rests on the speed that its capacities assume."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from flowtype._formats.options import Options
from flowtype._formats.record import Record
from flowtype._model.network import Network
from flowtype._model.numbers.formatting import brief, format_exact
from flowtype._model.wording import setting
from flowtype._questions.flow.result import Result
from flowtype._questions.plan import Plan
from reassemble.internal import Array

_PER_DECADE = 900  # speeds of three digits
_DECADES = 9  # that are searched
_ROUNDING = 1e-6  # capacities have seven digits, so a speed must have this much to spare
_TOLERANCE = 1e-9
_LARGEST = 1e300  # demand, as the search is in floats


@dataclass(frozen=True, eq=False)
class SpeedRemarks:
    """`ceilings` has the most that each of the file's links could carry forwards at any speed.

    It is NaN for a link whose capacity does not depend on the speed.
    """

    speed: float
    assumed: bool
    ceilings: Array

    def __call__(self, result: Result) -> tuple[str, ...]:
        """It costs some fifteen solves if there is a shortfall, and otherwise nothing."""
        network = result.network
        if result.demand is None or not result.value < result.demand < _LARGEST:
            return ()
        if not np.array_equal(result.capacities, network.capacities):
            return ()
        trials = _Trials(network, self.ceilings)
        most = trials.served(math.inf)
        enough = most * (1 - _TOLERANCE)
        if result.value >= enough:
            return ()

        def suffices(step: int) -> bool:
            return trials.served(_speed(step) / self.speed * (1 - _ROUNDING)) >= enough

        first = _PER_DECADE * math.floor(math.log10(self.speed))
        steps = range(first, first + _DECADES * _PER_DECADE)
        found = bisect_left(steps, True, key=suffices)
        when = (
            f"at {format_exact(_speed(first + found))} m/s"
            if found < len(steps)
            else f"only beyond {_speed(steps[-1]):.0e} m/s"
        )
        fate = f"vanishes {when}"
        if most < result.demand * (1 - _TOLERANCE):
            fate = f"falls to {brief(result.demand - most)} {network.unit} {when}, and no further"
        return (
            f"the shortfall rests on the {'assumed ' * self.assumed}speed of "
            f"{format_exact(self.speed)} m/s, which the file does not state, and {fate}; "
            f"{setting('velocity')} sets the speed",
        )


def speed_remarks(record: Record, options: Options) -> SpeedRemarks | None:
    ceilings = record.stated.ceilings if record.stated else None
    if record.speed is None or ceilings is None or options.unit or options.capacity:
        return None
    return SpeedRemarks(record.speed, options.velocity is None, ceilings)


def _speed(step: int) -> float:
    """Step 0 is 1.00, and each step is the next number of three digits."""
    decade, place = divmod(step, _PER_DECADE)
    return float(f"{100 + place}e{decade - 2}")


class _Trials:
    """The network at other speeds. A two-way link is two edges, as a ceiling holds one way."""

    def __init__(self, network: Network, ceilings: Array) -> None:
        ceilings = np.append(ceilings, np.full(network.n_edges - len(ceilings), math.inf))
        back = np.flatnonzero(network.two_way)
        edges = np.append(np.arange(network.n_edges), back)
        self._capacities = network.capacities[edges].astype(float)
        self._grows = (self._capacities > 0) & ~np.isnan(ceilings[edges])
        self._ceilings = np.append(ceilings, np.full(len(back), math.inf))[self._grows]
        self._plan = Plan(
            Network.from_arrays(
                np.append(network.tails, network.heads[back]),
                np.append(network.heads, network.tails[back]),
                self._capacities,
                node_capacities=network.node_capacities,
                supplies=network.supplies,
                demands=network.demands,
            )
        )

    def served(self, factor: float) -> float:
        capacities = self._capacities.copy()
        capacities[self._grows] = np.minimum(capacities[self._grows] * factor, self._ceilings)
        return float(self._plan.max_flow(capacities=capacities).value)
