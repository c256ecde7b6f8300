"""OR-Tools' opinion on an availability: its causes, and a plain sample of its own."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from flowtype._model.elements import failure_in_words
from flowtype._model.errors import CheckError
from flowtype._model.progress import ProgressCounter
from flowtype._model.wording import counted
from flowtype._questions.availability.causes import Down
from flowtype._questions.scenarios.rates import FailureRates

_MOST_SAMPLES, _FEWEST_SAMPLES, _NUMBERS = 20_000, 200, 2_000_000
_FALSE_ALARM = 1e-7


def confirm(
    falls_short: Callable[[Down], bool],
    rated: FailureRates,
    causes: list[Down],
    bounds: tuple[float, float],
    counter: ProgressCounter,
) -> str:
    is_short, rates = cache(falls_short), rated.rates
    for down in counter.each(causes):
        if not is_short(down) or any(is_short(down - {element}) for element in down):
            words = failure_in_words(rated.elements.network, rated.elements.failure(down))
            fault = "has a needless part" if is_short(down) else "meets the demand"
            raise CheckError(f"check failed: OR-Tools finds that the cause ({words}) {fault}")
    count = min(max(_NUMBERS // len(rates), _FEWEST_SAMPLES), _MOST_SAMPLES)
    rng = np.random.default_rng(count)
    hits = sum(
        is_short(frozenset(np.flatnonzero(rng.random(len(rates)) < rates).tolist()))
        for _ in counter.each(range(count))
    )
    sample = f"{hits:,} of {count:,} scenarios drawn anew fall short"
    nearest = min(max(hits / count, bounds[0]), bounds[1])
    if count * _divergence(hits / count, nearest) > -math.log(_FALSE_ALARM):  # Chernoff's bound
        raise CheckError(f"check failed: {sample}, which the bounds all but rule out")
    worth = "too few to test the lower bound" if count * bounds[0] < 5 else "as the bounds allow"
    return f"OR-Tools confirms {counted(len(causes), 'cause')}; {sample}, {worth}"


def _divergence(seen: float, chance: float) -> float:
    """Kullback and Leibler's, of two coins."""
    sides = (seen, chance), (1 - seen, 1 - chance)
    return sum(p * math.log(p / q) if q else math.inf for p, q in sides if p)
