"""Verifying all pairs by OR-Tools, and their cuts by the user's own edges."""

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from flowtype._model.errors import CheckError, LimitError
from flowtype._model.numbers.amounts import TOLERANCE, Number, exact, plain_sum
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.wording import counted
from flowtype._questions.pairs.solves import pair_value
from flowtype._solve.changes.trials import Progress
from flowtype._solve.planner import Planner

if TYPE_CHECKING:
    from flowtype._questions.pairs.result import Pairs

_MOST_PAIRS = 2000  # that are compared, if there is no tree


def verify(pairs: "Pairs", progress: Progress) -> str:
    """A tree whose links all have minimum cuts is right for every pair."""
    network, names = pairs.network, pairs.vertices
    if pairs.tree is not None:
        sample = [(u, v) for u, v, _ in pairs.tree]
        verdict = "the cut of each link of the tree has the link's value, which proves every pair"
    else:
        total, rng = len(names) * (len(names) - 1), np.random.default_rng(0)
        drawn = rng.choice(total, min(total, _MOST_PAIRS), replace=False).tolist()
        places = (divmod(number, len(names) - 1) for number in drawn)
        sample = [pairs.weakest, *((names[i], names[j + (j >= i)]) for i, j in places)]
        verdict = f"{len(drawn):,} of {counted(total, 'pair')} were solved again, one by one"
    referee = Planner(network, "ortools", None)
    for done, (u, v) in enumerate(sample, 1):
        value = pairs[u, v]
        if pairs.tree is not None and value != math.inf:
            capacity = plain_sum(network.capacities[pairs.cut(u, v).edges].tolist())
            _require_near(u, v, value, capacity, pairs.rounded, "the cut's capacity is")
        try:
            theirs, rounded = pair_value(referee, network.vertex(u), network.vertex(v))
        except LimitError as error:
            return f"the values were not compared with OR-Tools', as {error}"
        _require_near(u, v, value, theirs, pairs.rounded or rounded, "OR-Tools finds")
        progress(done, len(sample))
    if pairs.method == "ortools":
        return f"{verdict}; there is no second opinion, as OR-Tools gave the answer"
    return f"{verdict}; OR-Tools agrees"


def _require_near(
    u: Hashable, v: Hashable, value: Number, found: Number, rounded: bool, finding: str
) -> None:
    if all(number == number and number != math.inf for number in (value, found)):
        # A float may be the nearest to a value that has more digits.
        share = 2 * TOLERANCE if rounded else 2**-52 if isinstance(value, float) else 0
        agree = abs(exact(value) - exact(found)) <= exact(share) * exact(value)
    else:
        agree = value == found or (value != value and found != found)
    if not agree:
        raise CheckError(
            f"check failed: from {u} to {v} {finding} {format_exact(found)}, "
            f"but the value is {format_exact(value)}"
        )
