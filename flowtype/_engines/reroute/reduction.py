"""Series and parallel reduction: a flow problem restated on its graph's core, and its flow undone.

Each vertex has a *balance*: a supply is an excess, and a demand is a deficit. A vertex that is
eliminated first moves its balance to its neighbours, as far as its edges allow. What is left is
unused supply or unserved demand. Its two edges then act as one, with the lesser capacity each way.

No cut changes its capacity, but for those of `INF` or more, which stay so.
"""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Bytes, Int, Long, Longs, LongsIn

from flowtype._engines.reroute.core import Core
from flowtype._model.numbers import amounts as numbers
from reassemble.internal import Array

INF = cython.declare(Long, numbers.INF)


def reduced(core: Core, capacity: Array, balance: Array) -> tuple[Array, Array, int]:
    """The capacities by old and new dart, the balances by vertex, and the deficit filled."""
    reduction: Reduction = Reduction(core)
    reduction.apply(capacity, balance)
    return np.asarray(reduction.capacity), np.asarray(reduction.balance), reduction.value


class Reduction:
    """The working memory of one solve at a time. reduction.pxd describes each field."""

    def __init__(self, core: Core) -> None:
        self.tail, self.steps = core.whole.tail, core.steps
        darts: Long = core.darts
        n: Long = core.whole.n
        cells: Longs = np.empty(darts + n + self.steps.shape[0] // 3, np.int64)
        self.capacity, self.balance = cells[:darts], cells[darts : darts + n]
        self.moved = cells[darts + n :]

    def apply(self, capacity: LongsIn, balance: LongsIn) -> cython.void:
        """Reduce the problem with these capacities, by dart of the graph."""
        darts: Int = capacity.shape[0]
        signs: Long = 0
        i: Int
        for i in range(balance.shape[0]):
            self.balance[i] = balance[i]
        for i in range(darts):
            self.capacity[i] = capacity[i]
            signs |= capacity[i]
        for i in range(darts, self.capacity.shape[0]):
            self.capacity[i] = 0
        self.value = 0
        for i in range(darts if signs < 0 else 0):
            if self.capacity[i] < 0:
                self.force(i)
        for i in range(self.steps.shape[0] // 6):
            v: Int = self.steps[6 * i]
            near: Int = self.steps[6 * i + 3]
            far: Int = self.steps[6 * i + 4]
            joined: Int = self.steps[6 * i + 5]
            held: Long = self.balance[v]
            self.moved[2 * i] = self.moved[2 * i + 1] = 0
            if held:
                self.moved[2 * i] = self.move(held, near, self.steps[6 * i + 1])
                held -= self.moved[2 * i]
                if far >= 0:
                    self.moved[2 * i + 1] = self.move(held, far, self.steps[6 * i + 2])
                    held -= self.moved[2 * i + 1]
                self.balance[v] = held
            if joined < 0:
                continue
            if held:  # a flow that passed it could have used that instead
                self.capacity[near] = self.capacity[far] = 0
            onward: Long = min(self.capacity[near ^ 1], self.capacity[far], INF)
            back: Long = min(self.capacity[far ^ 1], self.capacity[near], INF)
            self.capacity[joined] = min(self.capacity[joined] + onward, INF)
            self.capacity[joined ^ 1] = min(self.capacity[joined ^ 1] + back, INF)

    def force(self, dart: Int) -> cython.void:
        """A negative capacity forces flow the other way."""
        owed: Long = -self.capacity[dart]
        self.capacity[dart] = 0
        self.capacity[dart ^ 1] -= owed
        end: Int
        for end in range(2):
            v: Int = self.tail[dart ^ end]
            balance: Long = self.balance[v] + (1 - 2 * end) * owed
            self.value += min(balance, 0) - min(self.balance[v], 0)
            self.balance[v] = max(-INF, min(balance, INF))

    def move(self, held: Long, dart: Int, head: Int) -> Long:
        """Move as much of a balance as can be moved to a dart's head. Returns the flow along it."""
        there: Long = self.balance[head]
        amount: Long = min(held, self.capacity[dart], INF - there)
        amount = max(amount, -self.capacity[dart ^ 1], -INF - there)
        self.capacity[dart] -= amount
        self.capacity[dart ^ 1] += amount
        self.balance[head] = there + amount
        filled: Long = min(there + amount, 0) - min(there, 0) - min(amount, 0)
        self.value = min(self.value + filled, INF)
        return amount

    def undo(self, flow: Longs, balance: Longs) -> cython.void:
        """Extend a maximum flow on the core, by edge, to the edges that were eliminated.

        `balance` holds what that flow leaves. No flow may enter a vertex that is left with an
        excess, nor leave one with a deficit. Each step keeps that so, and makes no cycle.
        """
        i: Int
        for i in range(self.steps.shape[0] // 6 - 1, -1, -1):
            v: Int = self.steps[6 * i]
            near: Int = self.steps[6 * i + 3]
            far: Int = self.steps[6 * i + 4]
            joined: Int = self.steps[6 * i + 5]
            through: Long = 0
            if joined >= 0 and flow[joined >> 1]:
                sign: Long = 1 - 2 * (joined & 1)
                through = sign * flow[joined >> 1]
                through = min(through, self.capacity[near ^ 1], self.capacity[far])
                through = max(through, -self.capacity[far ^ 1], -self.capacity[near])
                flow[joined >> 1] -= sign * through
            if far >= 0:
                along: Long = self.moved[2 * i + 1] + through
                _settle(flow, balance, v, self.steps[6 * i + 2], far, along)
            _settle(flow, balance, v, self.steps[6 * i + 1], near, self.moved[2 * i] - through)

    def extend_side(self, side: Bytes) -> cython.void:
        """Extend the least source side of the core. A vertex joins it if that is strictly cheaper.

        Those with an excess must be on it already.
        """
        i: Int
        for i in range(self.steps.shape[0] // 6 - 1, -1, -1):
            v: Int = self.steps[6 * i]
            saving: Long = 0
            end: Int
            for end in range(1 + (self.steps[6 * i + 4] >= 0)):
                dart: Int = self.steps[6 * i + 3 + end]
                inside: Int = side[self.steps[6 * i + 1 + end]]
                saving += min(self.capacity[dart ^ inside], INF) * (2 * inside - 1)
            side[v] |= (saving > 0) & (self.balance[v] == 0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _settle(flow: Longs, balance: Longs, v: Int, w: Int, dart: Int, along: Long) -> cython.void:
    """Set the flow along a dart from v to w, less what w did not use of a moved balance."""
    unused: Long = max(min(along, 0), min(balance[w], max(along, 0)))
    balance[w] -= unused
    balance[v] += unused
    flow[dart >> 1] = (along - unused) * (1 - 2 * (dart & 1))
