"""Series and parallel reduction: a flow problem restated on its graph's core, and its flow undone.

Each vertex has a *balance*: a supply is an excess, and a demand is a deficit. A vertex that is
eliminated first moves its balance to its neighbours, as far as its edges allow. What is left is
unused supply or unserved demand. Its two edges then act as one, with the lesser capacity each way.

No cut changes its capacity, but for those of `INF` or more, which stay so.
"""

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Long, Longs, LongsIn

from flowtype._engines.reroute.core import Core
from flowtype._model.numbers import amounts as numbers

INF = cython.declare(Long, numbers.INF)


class Reduction:
    """The working memory of one solve at a time. reduction.pxd describes each field."""

    def __init__(self, core: Core, n: Int) -> None:
        self.tail, self.steps = core.tail, core.steps
        darts: Long = self.tail.shape[0]
        cells: Longs = np.empty(darts + n + self.steps.shape[0], np.int64)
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
        for i in range(0, self.steps.shape[0], 3):
            near: Int = self.steps[i]
            far: Int = self.steps[i + 1]
            joined: Int = self.steps[i + 2]
            self.moved[i] = self.move_balance(near)
            self.moved[i + 1] = self.move_balance(far) if far >= 0 else 0
            if joined < 0:
                continue
            if self.balance[self.tail[near]]:  # a flow that passed it could have used that instead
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

    def move_balance(self, dart: Int) -> Long:
        """Move what can be moved from the dart's tail to its head. Returns the flow along it."""
        v: Int = self.tail[dart]
        w: Int = self.tail[dart ^ 1]
        lacking: Int = self.balance[v] < 0
        sign: Long = 1 - 2 * lacking
        there: Long = sign * self.balance[w]
        amount: Long = min(sign * self.balance[v], self.capacity[dart ^ lacking], INF - there)
        self.capacity[dart ^ lacking] -= amount
        self.capacity[dart ^ lacking ^ 1] += amount
        self.balance[v] -= sign * amount
        self.balance[w] += sign * amount
        self.value = min(self.value + min(amount, max(-there, 0)), INF)
        return sign * amount

    def undo(self, flow: Longs, balance: Longs) -> cython.void:
        """Extend a maximum flow on the core, by edge, to the edges that were eliminated.

        `balance` holds what that flow leaves. No flow may enter a vertex that is left with an
        excess, nor leave one with a deficit. Each step keeps that so, and makes no cycle.
        """
        i: Int
        for i in range(self.steps.shape[0] - 3, -1, -3):
            near: Int = self.steps[i]
            far: Int = self.steps[i + 1]
            joined: Int = self.steps[i + 2]
            through: Long = 0
            if joined >= 0:
                sign: Long = 1 - 2 * (joined & 1)
                through = sign * flow[joined >> 1]
                through = min(through, self.capacity[near ^ 1], self.capacity[far])
                through = max(through, -self.capacity[far ^ 1], -self.capacity[near])
                flow[joined >> 1] -= sign * through
            if far >= 0:
                self.settle(flow, balance, far, self.moved[i + 1] + through)
            self.settle(flow, balance, near, self.moved[i] - through)

    def settle(self, flow: Longs, balance: Longs, dart: Int, along: Long) -> cython.void:
        """Set the flow along a dart, less the part of a moved balance that its head did not use."""
        w: Int = self.tail[dart ^ 1]
        unused: Long = max(min(along, 0), min(balance[w], max(along, 0)))
        balance[w] -= unused
        balance[self.tail[dart]] += unused
        flow[dart >> 1] = (along - unused) * (1 - 2 * (dart & 1))
