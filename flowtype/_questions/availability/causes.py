"""The likeliest sets of failures that fall short, none with a needless part."""

import math
from collections.abc import Iterable

import numpy as np

from flowtype._model.progress import Deadline
from flowtype._model.ragged import RaggedArray
from flowtype._questions.availability.circulation import Circulation
from flowtype._questions.availability.estimate import Judge
from flowtype._questions.availability.states import FIRST_FLOOR, Walk
from reassemble.internal import Array

Down = frozenset[int]  # elements


def likeliest(
    flow: Circulation, rates: Array, top: int, deadline: Deadline
) -> tuple[list[Down], bool]:
    """The first `top` causes, and whether it is certain that no other belongs among them.

    A cause is the very set that is down in some state, so a walk meets all above its floor.
    """
    floor, found = FIRST_FLOOR, list[Down]()
    flow.watch(lambda: deadline.left() > 0)
    while floor and len(found) < top:
        walk = Walk(flow, floor, wants_causes=True)
        walk.run()
        if not walk.is_whole:
            return found, False
        found, floor = minimal(walk.causes, rates, top), walk.next_floor()
    return found, True


def chance_of(down: Down, rates: Array) -> float:
    return math.prod(sorted(map(rates.item, down)), start=1.0)


def minimal(sets: Iterable[Down], rates: Array, top: int) -> list[Down]:
    """The likeliest of those sets that contain no other."""
    kept: list[Down] = []
    for down in sorted(sets, key=lambda own: (-chance_of(own, rates), len(own), sorted(own))):
        if len(kept) < top and not any(other <= down for other in kept):
            kept.append(down)
    return kept


def pared(down: Array, rates: Array, judge: Judge) -> Down:
    """A scenario that falls short, less the failures that it can do without, the rarest first."""
    left = down[np.argsort(rates[down], kind="stable")].tolist()
    needed: list[int] = []
    while left:
        steps = np.unique(np.linspace(1, len(left), 16).astype(int)).tolist()
        is_short = judge(RaggedArray.joined([needed + left[step:] for step in steps]))
        if dropped := max(
            (x for x, short in zip(steps, is_short, strict=True) if short), default=0
        ):
            left = left[dropped:]
        else:
            needed.append(left.pop(0))
    return frozenset(needed)
