"""The master program: the cheapest purchases that mend every cut found so far."""

import math
from typing import Any

import numpy as np

from flowtype._engines.ortools import interruptibly
from flowtype._model.progress import Deadline
from flowtype._questions.upgrade.cuts import Row
from reassemble.internal import Array

_DIGITS = 6  # of the largest deficit, as the solver sees it. Its tolerance is absolute
_KEPT_DIGITS = 12  # of an amount that is no whole number of steps
_NOISE = 1e-13
_SCIP = "misc/catchctrlc = FALSE\nnumerics/feastol = 1e-8\nseparating/maxroundsroot = 10\n"


class Master:
    """Amounts are in units, and a `step` of them is the last digit of the user's numbers.

    Only `solve` works in floats. Whatever it proposes is made to mend the rows exactly.

    Attributes:
        sizes, prices: by purchase, the most that it adds, and the price of a candidate or a unit.
        is_whole: by purchase, whether it is all or nothing.
        additions: how often a row has been added or raised.
    """

    def __init__(self, sizes: Array, prices: Array, is_whole: Array, step: int) -> None:
        self.sizes, self.prices, self.is_whole, self._step = sizes, prices, is_whole, step
        self._rows: dict[bytes, Row] = {}
        self.additions = 0

    @property
    def rows(self) -> list[Row]:
        return list(self._rows.values())

    def add(self, row: Row) -> None:
        """Of the rows with the same purchases, only the one with the largest deficit counts."""
        row = row._replace(purchases=row.purchases[self.sizes[row.purchases] > 0])
        key = row.purchases.tobytes()
        if key not in self._rows or self._rows[key].deficit < row.deficit:
            self._rows[key] = row
            self.additions += 1

    def cost(self, bought: Array) -> float:
        return float(self.prices @ np.where(self.is_whole, bought > 0, bought))

    def topped_up(self, bought: Array, rows: list[Row], times: int = 1) -> Array:
        """Mend each of these rows in turn, by what is cheapest for the capacity that it lacks.

        An edge that is widened gets that many `times` what is lacking.
        """
        bought = bought.copy()
        for row in rows:
            lacking = row.deficit - sum(bought[row.purchases].tolist())
            while lacking > 0:
                open = row.purchases[bought[row.purchases] < self.sizes[row.purchases]]
                gains = np.minimum(self.sizes[open] - bought[open], lacking)
                best = int(np.argmin(self.prices[open] / np.where(self.is_whole[open], gains, 1)))
                purchase = open[best]
                most, more = self.sizes.item(purchase), bought.item(purchase) + lacking * times
                bought[purchase] = most if self.is_whole[purchase] else min(most, more)
                lacking -= int(gains[best])
        return bought

    def trimmed(self, bought: Array) -> Array:
        """Give back what no row needs, the dearest first."""
        bought = bought.copy()
        slack, rows_of = self._slack(bought)
        for purchase in sorted(np.flatnonzero(bought).tolist(), key=lambda j: -self.prices[j]):
            own, amount = rows_of.get(purchase, []), int(bought[purchase])
            spare = min([amount, *(slack[row] for row in own)])
            if spare == amount or (spare > 0 and not self.is_whole[purchase]):
                bought[purchase] -= spare
                for row in own:
                    slack[row] -= spare
        return bought

    def reasons(self, bought: Array) -> dict[int, Row]:
        """For each purchase, a row that needs it, with as few failures as may be."""
        (slack, rows_of), rows, found = self._slack(bought), self.rows, {}
        for purchase, own in rows_of.items():
            # A candidate is needed by any row that would lack it, and a width by one that it fills.
            spare = bought.item(purchase) - 1 if self.is_whole[purchase] else 0
            if needing := [rows[i] for i in own if slack[i] <= spare]:
                found[purchase] = min(needing, key=lambda row: len(row.failed))
        return found

    def _slack(self, bought: Array) -> tuple[list[int], dict[int, list[int]]]:
        """By row, what is bought beyond its deficit; and the rows of each purchase that is made."""
        slack, rows_of = [], dict[int, list[int]]()
        for number, row in enumerate(self._rows.values()):
            made = row.purchases[bought[row.purchases] > 0]
            slack.append(sum(bought[made].tolist()) - row.deficit)
            for purchase in made.tolist():
                rows_of.setdefault(purchase, []).append(number)
        return slack, rows_of

    def solve(
        self, deadline: Deadline, relaxed: bool, gap: float = 0, hint: Array | None = None
    ) -> tuple[Array | None, float]:
        """The best purchases that were found, if any, and a bound on the cost of all.

        If `relaxed`, parts of candidates may be bought. The search may stop at a relative `gap`.
        """
        from ortools.linear_solver import linear_solver_pb2, pywraplp

        rows = self.rows
        if not rows:
            return np.zeros_like(self.sizes), 0
        used = np.unique(np.concatenate([row.purchases for row in rows]))
        is_whole = self.is_whole[used]
        is_integer = bool(is_whole.any()) and not relaxed
        largest = max(row.deficit for row in rows)
        measure = self._step * 10.0 ** (len(str(largest // self._step)) - _DIGITS)
        lots = np.where(is_whole, self.sizes[used], measure)  # the units in 1 of each variable
        costs = self.prices[used] * np.where(is_whole, 1, measure)
        coin = 2.0 ** round(math.log2(np.median(costs[costs > 0]) / 64)) if costs.any() else 1
        model = linear_solver_pb2.MPModelProto()
        columns = (self.sizes[used] / lots).tolist(), (costs / coin).tolist(), is_whole.tolist()
        for most, cost, whole in zip(*columns, strict=True):
            model.variable.add(
                lower_bound=0,
                upper_bound=most,
                objective_coefficient=cost,
                is_integer=whole and is_integer,
            )
        for row in rows:
            own = np.searchsorted(used, row.purchases)
            gains = np.where(is_whole[own], np.minimum(lots[own], row.deficit), measure)
            divisor = row.deficit if is_whole[own].all() else measure
            model.constraint.add(
                lower_bound=row.deficit / divisor,
                var_index=own.tolist(),
                coefficient=(gains / divisor).tolist(),
            )
        solver: Any = pywraplp.Solver.CreateSolver("SCIP" if is_integer else "GLOP")
        solver.LoadModelFromProto(model)
        settings = pywraplp.MPSolverParameters()
        if is_integer:
            solver.SetSolverSpecificParametersAsString(_SCIP)
            settings.SetDoubleParam(settings.RELATIVE_MIP_GAP, gap)
            if hint is not None:
                solver.SetHint(solver.variables(), (hint[used] / lots).tolist())
        solver.SetTimeLimit(max(int(min(deadline.left(), 1e9) * 1000), 1))
        status = interruptibly(lambda: solver.Solve(settings), solver.InterruptSolve, deadline.left)
        if status != solver.OPTIMAL and not (is_integer and status == solver.FEASIBLE):
            return None, 0
        values = np.array([variable.solution_value() for variable in solver.variables()])
        amounts = np.where(is_whole & is_integer, np.rint(values), values) * lots
        bought = np.zeros_like(self.sizes)
        bought[used] = np.minimum(self._tidy(amounts, measure), self.sizes[used])
        full = used[is_whole & (values > (0.5 if is_integer else 1 - 1e-9))]
        bought[full] = self.sizes[full]
        objective = solver.Objective()
        return bought, coin * (objective.BestBound() if is_integer else objective.Value())

    def _tidy(self, amounts: Array, measure: float) -> Array:
        """Whole steps where only the solver's noise differs from those, and else rounded up."""
        amounts, steps = np.maximum(amounts, 0), np.rint(np.maximum(amounts, 0) / self._step)
        is_near = np.abs(amounts - steps * self._step) <= _NOISE * 10**_DIGITS * measure
        grain = 10 ** np.maximum(np.log10(amounts + 1).astype(np.int64) + 1 - _KEPT_DIGITS, 0)
        above = np.ceil(amounts * (1 - _NOISE) / grain).astype(np.int64) * grain
        return np.where(is_near & (self._step > 1), steps.astype(np.int64) * self._step, above)
