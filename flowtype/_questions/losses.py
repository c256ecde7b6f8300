"""What one failure costs, for each edge, vertex or group, and OR-Tools' opinion on that."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from flowtype._model.failure import Failure
from flowtype._model.network import frozen
from flowtype._model.numbers.amounts import concatenate, narrowest, replaced
from flowtype._model.ragged import RaggedArray
from flowtype._questions.flow.result import Result
from flowtype._solve.changes.trials import Progress
from flowtype._solve.query import Query
from reassemble.internal import Array

if TYPE_CHECKING:
    from flowtype._questions.what_if import WhatIf


@dataclass(frozen=True, eq=False, repr=False)
class Losses:
    """What `WhatIf.losses` returns: the cost of each failure of one kind. Arrays are read-only.

    Attributes:
        kind: `edges`, `vertices` or `groups`.
        names: the edges' positions, or the names of the vertices or groups. The arrays follow it.
        without: the maximum flow after the failure; NaN if no flow then meets the lower bounds.
        loss: the intact flow less `without`, free of round-off.
        ranking: the places of those that do harm: the infeasible, and then by loss. A named
            terminal that is the only source or the only sink is left out, as it takes everything.
        method: the one that solved these failures.
    """

    kind: str
    names: Sequence[Hashable]
    without: Array
    loss: Array
    ranking: Array
    method: str
    _groups: RaggedArray | None = None

    def failure(self, place: int) -> Failure:
        """What fails at this place in `names`."""
        if self.kind == "vertices":
            return Failure(vertices=[self.names[place]])
        place = range(len(self.names))[place]
        return Failure([place] if self._groups is None else self._groups[place])

    def __repr__(self) -> str:
        return f"<Losses: {len(self.ranking):,} of {len(self.names):,} {self.kind} do harm>"


def ranked(change: Array, left_out: Sequence[int] = ()) -> Array:
    """The places of the NaNs, and then of the positive changes, the greatest first."""
    counts = np.ones(len(change), bool)
    counts[list(left_out)] = False
    infeasible = change != change
    known = np.flatnonzero(~infeasible & counts)
    changed = known[change[known] > 0]  # a failure that lifts a lower bound may even help
    order = changed[np.argsort(-change[changed], kind="stable")]
    return frozen(np.append(np.flatnonzero(infeasible & counts), order))


def figures_by_edge(what_if: "WhatIf", losses: Losses) -> dict[str, Array]:
    """Each edge with the figures of the most harmful group that it is in. With none, no loss."""
    places = np.full(what_if.result.network.n_edges, -1)
    for place in np.argsort(losses.loss.astype(float), kind="stable").tolist():  # NaN comes last
        places[list(losses.failure(place).edges)] = place
    return {
        "without": concatenate([losses.without, narrowest([what_if.value])])[places],
        "loss": concatenate([losses.loss, narrowest([0])])[places],
    }


def check_losses(query: Query, what_if: "WhatIf", losses: Losses, progress: Progress | None) -> str:
    """The verified flow survives what it does not use, and the verified cut limits the upgrades of
    other edges. So OR-Tools is asked about the rest, and about any figure that says otherwise."""
    from flowtype._questions.scenarios.check import confirm, run_all

    result, network = what_if.result, query.network
    verdict = result.check()

    def failure(place: int) -> None:
        name = losses.names[place]
        if losses.kind == "edges":
            name = network.describe_edge(place)
        confirm(query, losses.failure(place), losses.without.item(place), f"without {name}")

    def upgrade(edge: int) -> None:
        capacities = replaced(network.capacities, [edge], [math.inf])
        subject = f"with no limit on {network.describe_edge(edge)}"
        confirm(query, capacities, what_if.unbounded.item(edge), subject)

    doubtful = np.fromiter(_in_use(result, losses), bool) | (losses.without != what_if.value)
    checks = [partial(failure, place) for place in np.flatnonzero(doubtful).tolist()]
    if losses.kind == "edges":
        doubtful = (what_if.unbounded != what_if.value) | (network.capacities == 0)
        doubtful[result.cut] = True
        checks += [partial(upgrade, edge) for edge in np.flatnonzero(doubtful).tolist()]
    run_all(checks, progress)
    if result.method == "ortools":
        verdict = verdict.partition(";")[0] + "; OR-Tools agrees when it is set up anew"
    return f"{verdict}, also on each {_CHECKED[losses.kind]}"


_CHECKED = {
    "edges": "edge's failure and upgrade",
    "vertices": "vertex's failure",
    "groups": "group's failure",
}


def _in_use(result: Result, losses: Losses) -> Iterator[bool]:
    network, used = result.network, result.flow != 0
    if losses.kind == "groups":
        return (used[list(losses.failure(g).edges)].any() for g in range(len(losses.names)))
    if losses.kind == "edges":
        return iter(used)
    passed = result.served != 0
    passed[network.tails[used]] = passed[network.heads[used]] = True
    return iter(passed)
