"""Scenarios in parts, each on the graph reduced to what that part changes.

On a long chain, a search from a failure covers half the chain. But a part of the scenarios leaves
most of the chain as it is, so most of it can be eliminated once for that whole part. Parts are
divided again in turn, and n failures on a chain then take O(n log n) time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flowtype._engines.protocol import Changes
from flowtype._engines.reroute.core import Core, core_of
from flowtype._engines.reroute.reduction import reduced
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph

PARTS = 12


class Part(NamedTuple):
    """A smaller problem. In each scenario, its maximum flow is `settled` less than the whole's."""

    scenarios: Array
    graph: Graph
    capacity: Array
    ends: Terminals
    changes: Changes
    settled: int


def in_parts(core: Core, capacity: Array, ends: Terminals, changes: Changes) -> Iterator[Part]:
    whole, balance = core.whole, ends.balance(core.whole.n)
    # Vertices that are eliminated one after another are near each other, as on a ladder's rung.
    turn = np.full(whole.n, whole.n)
    turn[core.steps[::6]] = np.arange(len(core.steps) // 6)
    first_darts = changes.darts.take(changes.start[:-1], mode="clip")
    order = np.argsort(turn[whole.tail[first_darts]], kind="stable")
    for scenarios in np.array_split(order, PARTS):
        own = changes.take(scenarios)
        smaller = core_of(whole, whole.tail[np.append(own.darts, own.darts ^ 1)])
        fixed = capacity.copy()
        fixed[own.darts] = 0
        # A dart that changes may have been widened, by a chain that ran beside it.
        beside, left, settled = reduced(smaller, fixed, balance)
        graph, old_darts = smaller.on_its_own()
        new_dart = np.empty(smaller.darts, np.int32)
        new_dart[old_darts] = np.arange(len(old_darts))
        darts, extra, usual = new_dart[own.darts], beside[own.darts], beside[old_darts]
        usual[darts] = np.minimum(capacity[own.darts] + extra, INF)
        own = Changes(own.start, darts, np.minimum(own.capacities + extra, INF))
        terminals = Terminals.from_balance(left[smaller.vertex])
        yield Part(scenarios, graph, usual, terminals, own, settled)
