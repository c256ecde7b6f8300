"""Trying sets of failures one by one: which are worth it, and what each leaves."""

import numpy as np

from flowtype._engines.protocol import UNSETTLED
from flowtype._model.numbers.amounts import INF
from flowtype._model.progress import Deadline, ProgressCounter
from flowtype._model.ragged import RaggedArray
from flowtype._questions.worst.findings import NO_FLOW
from flowtype._questions.worst.targets import Targets
from flowtype._solve.answer import Answer
from flowtype._solve.bounds import ScaledProblem
from flowtype._solve.changes.trials import INFEASIBLE, values_without
from reassemble.internal import Array


def suspects(loads: Array, needs: Array, size: int, most: int) -> Array | None:
    """Each set of `size` targets whose loads add up to the need in every flow, one to a row.

    `loads` has a row for each target and a column for each flow, the most telling first. Sets grow
    a target at a time, in falling order of that first load. None if more than `most` are ever open.

    >>> suspects(np.array([[5, 0], [4, 1], [3, 2], [1, 9]]), np.array([7, 2]), 2, 10).tolist()
    [[0, 2], [1, 2]]
    """
    order = np.argsort(-loads[:, 0], kind="stable")
    loads = loads[order]
    later = np.maximum.accumulate(loads[::-1])[::-1]  # the largest load from each target on
    later = np.vstack([later[1:], np.zeros_like(needs)])
    sets, needs = np.full((1, 1), -1), np.maximum(needs, 0)[np.newaxis]
    for left in range(size, 0, -1):
        first = sets[:, -1] + 1
        last = np.searchsorted(-loads[:, 0], -needs[:, 0] // left, "right")
        counts = np.maximum(last - first, 0)
        if counts.sum() > most:
            return None
        parents = np.repeat(np.arange(len(sets)), counts)
        added = np.arange(len(parents)) + (first - np.cumsum(counts) + counts)[parents]
        needs = np.maximum(needs[parents] - loads[added], 0)
        hopeful = (needs == 0 if left == 1 else -(-needs // (left - 1)) <= later[added]).all(axis=1)
        sets, needs = np.column_stack([sets[parents], added])[hopeful], needs[hopeful]
    return order[sets[:, 1:]]


def rerouted(targets: Targets, units: ScaledProblem) -> Answer:
    """A maximum flow, from which to try failures. The lower bounds must be possible."""
    query = targets.query
    return Answer.of(query.auxiliary, query.planner.rerouting, targets.amounts, units)


def most_harmful(
    targets: Targets, answer: Answer, sets: Array, deadline: Deadline
) -> tuple[tuple[int, ...], int] | None:
    """The row of targets that leaves least, and what it leaves. None if the time ran out."""

    def check_deadline(done: int, total: int | None) -> None:
        if done != total and deadline.left() <= 0:
            raise TimeoutError

    each = RaggedArray(np.arange(len(sets) + 1) * sets.shape[1], sets.ravel())
    try:
        values = values_without(
            answer, each.expanded(targets.limits).distinct(), ProgressCounter(check_deadline)
        )
    except TimeoutError:
        return None
    values[(values == UNSETTLED) | (values >= answer.units.ceiling)] = INF
    values[values == INFEASIBLE] = NO_FLOW
    return tuple(sets[values.argmin()].tolist()), int(values.min())
