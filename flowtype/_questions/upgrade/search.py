"""Cut generation: the master proposes purchases, and each cut that they leave short joins it."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from flowtype._model.progress import Deadline
from flowtype._questions.upgrade.cuts import CutFinder, OutOfTimeError, Row
from flowtype._questions.upgrade.master import Master
from reassemble.internal import Array

TOLERANCE = 1e-9  # relative, between a cost and the bound that proves it
_MOST_ROWS = 2000  # from one demand in one round
_RELAXED_SHARE, _LINEAR_SHARE = 0.4, 0.8  # of the time, with candidates and without


class Search:
    """`best` always meets the requirement, and nothing that does costs less than `bound`."""

    def __init__(
        self, finders: Sequence[CutFinder], master: Master, survive: int, deadline: Deadline
    ) -> None:
        self._finders, self._master, self._survive = finders, master, survive
        self._deadline = deadline
        self.best, self.bound = master.sizes, 0.0
        with suppress(OutOfTimeError):
            self._run()

    @property
    def is_proven(self) -> bool:
        return self._master.cost(self.best) <= self.bound * (1 + TOLERANCE)

    def _run(self) -> None:
        master, deadline = self._master, self._deadline
        share = _RELAXED_SHARE if master.is_whole.any() else _LINEAR_SHARE
        bought = self._relax(deadline.shortened(deadline.left() * share))
        self._complete(np.where(master.is_whole & (bought < master.sizes), 0, bought))
        known = None
        while not self.is_proven and deadline.left() > 0:
            # While cuts are still missing, a proof for those in hand would be wasted.
            is_stalled, known = known == master.additions, master.additions
            gap = 0 if is_stalled else (1 - self.bound / master.cost(self.best)) / 4
            turn = deadline.shortened(deadline.left() / (1.2 if is_stalled else 4))
            proposed, bound = master.solve(turn, False, gap, self.best)
            self.bound = max(self.bound, bound)
            if proposed is not None and not self.is_proven:
                self._complete(proposed)
            if is_stalled and known == master.additions:
                return

    def _relax(self, deadline: Deadline) -> Array:
        """Linear programs are quick, and find most cuts. Without candidates, they find all."""
        master, bought, known = self._master, np.zeros_like(self._master.sizes), -1
        while known < master.additions and deadline.left() > 0:
            proposed, bound = master.solve(deadline, True)
            if proposed is None:
                break
            bought, self.bound, known = proposed, max(self.bound, bound), master.additions
            self._separate(bought)
        return bought

    def _complete(self, bought: Array) -> None:
        """Add to some purchases until they work and none is needless, and keep them if cheapest.

        Widening by just what a cut lacks only moves the cut, so each round is more generous.
        """
        master, rounds = self._master, 0
        bought = master.trimmed(master.topped_up(bought, master.rows))
        while True:
            while rows := self._separate(bought):
                bought, rounds = master.topped_up(bought, rows, 2**rounds), min(rounds + 1, 60)
            if master.cost(bought) <= master.cost(self.best):
                self.best = bought
            bought, before, rounds = master.trimmed(bought), bought, 0
            if np.array_equal(bought, before):
                return

    def _separate(self, bought: Array) -> list[Row]:
        """The cuts that are short, after as few failures as show any. The master gets them too."""
        for failures in range(min(self._survive, 1), self._survive + 1):
            rows = [
                row
                for finder in self._finders
                for row in islice(finder.rows(bought, failures, self._deadline), _MOST_ROWS)
            ]
            for row in rows:
                self._master.add(row)
            if rows:
                return rows
        return []
