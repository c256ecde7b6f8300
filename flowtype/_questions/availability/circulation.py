"""A flow that meets a demand and is rerouted round failures, by few elements that may yet fail.

The demand is the lower bound of an arc from the sinks back to the sources, so any circulation meets
it. Each arc has *holders*: the elements whose failure takes it out. An element is undecided, or
decided to be up or down. The dart 2j runs along the arc j, and 2j + 1 against it.
"""

from collections.abc import Callable

import cython
import numpy as np
from cython.cimports.flowtype._engines.heap import drop_least, sift_up
from cython.cimports.reassemble.internal import Int, Long

from flowtype._model.ragged import RaggedArray
from reassemble.internal import Array, group

# The length of a dart that costs no new element, in mean rates. It keeps detours short.
HOP = cython.declare(cython.double, 0.1)
SCANS_BETWEEN_LOOKS = cython.declare(Long, 200_000)


class Circulation:
    """`arcs` has the rows tail, head, least flow, most flow and first flow. The demand's is last.

    It asks `in_time` now and then, and gives up once that says no.
    """

    def __init__(self, n: int, arcs: Array, held: RaggedArray, rates: Array) -> None:
        count = arcs.shape[1]
        self.tail = np.ascontiguousarray(arcs[:2].T, np.int32).ravel()
        self.least, self.most = arcs[2].copy(), arcs[3].copy()
        start, leaving = group(np.asarray(self.tail), n)
        self.start, self.leaving = start.astype(np.int32), leaving.astype(np.int32)
        holders = RaggedArray.of(count, held.members, held.owners)
        self.held_start, self.held = held.start.astype(np.int32), held.members.astype(np.int32)
        self.holder_start = holders.start.astype(np.int32)
        self.holder = holders.members.astype(np.int32)
        self.rate, self.is_decided = rates, np.zeros(len(rates), np.uint8)
        self.uses, self.outages = np.zeros(len(rates), np.int32), np.zeros(count, np.int32)
        self.flow, self.excess = np.zeros(count, np.int64), np.zeros(n, np.int64)
        self.journal = np.empty(1024, np.int64)
        self.notes, self.searches, self.scans = 0, 0, 0
        self.distance, self.arrival = np.zeros(n), np.zeros(n, np.int32)
        self.seen = np.zeros(n, np.int64)
        self.heap_key, self.heap = np.zeros(2 * count + 2), np.zeros(2 * count + 2, np.int32)
        self.hop = HOP * (float(rates[holders.members].sum()) / max(len(holders.members), 1) or 1)
        self.is_bounded = bool((arcs[2, : count - 1] > 0).any())
        first: Long
        arc: Int
        for arc, first in enumerate(arcs[4].tolist()):
            self.assign(arc, first)

    def watch(self, in_time: Callable[[], bool]) -> None:
        self.in_time, self.is_stopped = in_time, False

    def spend(self, scans: Long) -> cython.void:
        self.scans += scans
        if self.scans > SCANS_BETWEEN_LOOKS:
            self.scans = 0
            self.is_stopped = self.is_stopped or not self.in_time()

    def assign(self, arc: Int, flow: Long) -> cython.void:
        old: Long = self.flow[arc]
        change: Int = (flow != 0) - (old != 0)
        i: Int
        self.flow[arc] = flow
        self.excess[self.tail[2 * arc]] -= flow - old
        self.excess[self.tail[2 * arc + 1]] += flow - old
        for i in range(self.holder_start[arc], self.holder_start[arc + 1] if change else 0):
            self.uses[self.holder[i]] += change

    def change(self, arc: Int, flow: Long) -> cython.void:
        """Assign a flow, and note the old one in the journal."""
        if self.notes == self.journal.shape[0]:
            self.journal = np.tile(self.journal, 2)
        self.journal[self.notes], self.journal[self.notes + 1] = arc, self.flow[arc]
        self.notes += 2
        self.assign(arc, flow)

    def fail(self, element: Int) -> cython.void:
        i: Int
        self.is_decided[element] = True
        for i in range(self.held_start[element], self.held_start[element + 1]):
            self.outages[self.held[i]] += 1
            if self.flow[self.held[i]]:
                self.change(self.held[i], 0)

    def restore(self, element: Int, notes: Long) -> cython.void:
        """Undo a failure, and all that the journal has after its first `notes`."""
        i: Int
        self.is_decided[element] = False
        for i in range(self.held_start[element], self.held_start[element + 1]):
            self.outages[self.held[i]] -= 1
        while self.notes > notes:
            self.notes -= 2
            self.assign(self.journal[self.notes], self.journal[self.notes + 1])

    def balance(self, notes: Long) -> cython.bint:
        """Whether every deficit can be met. They lie at the arcs changed since, or anywhere."""
        is_anywhere: cython.bint = notes < 0 or self.is_bounded
        i: Long
        for i in range(self.excess.shape[0] if is_anywhere else self.notes - notes):
            v: Int = i if is_anywhere else self.tail[2 * self.journal[notes + (i & ~1)] + (i & 1)]
            while self.excess[v] < 0:
                if self.is_stopped or not self.feed(v):
                    return False
        return True

    def room(self, dart: Int) -> Long:
        arc: Int = dart >> 1
        if self.outages[arc]:
            return 0
        return self.flow[arc] - self.least[arc] if dart & 1 else self.most[arc] - self.flow[arc]

    def length(self, dart: Int) -> cython.double:
        """The chance of failure that using this dart adds."""
        arc: Int = dart >> 1
        total: cython.double = self.hop
        i: Int
        if self.flow[arc]:
            return total / 4 if (self.flow[arc] > 0) == (dart & 1) else total
        for i in range(self.holder_start[arc], self.holder_start[arc + 1]):
            if not self.is_decided[self.holder[i]] and not self.uses[self.holder[i]]:
                total += self.rate[self.holder[i]]
        return total

    def feed(self, root: Int) -> cython.bint:
        """Bring flow to a deficit from the nearest excess, by Dijkstra's search against the darts.

        A dart too thin for the deficit counts as often as it would be needed.
        """
        wanted: Long = -self.excess[root]
        scans: Long = 0
        i: Int
        self.searches += 1
        self.seen[root], self.heap[1] = self.searches, root
        self.distance[root] = self.heap_key[1] = 0
        waiting: Int = 1
        v: Int = root
        while waiting:
            here: cython.double = self.heap_key[1]
            v = self.heap[1]
            waiting = drop_least(self.heap_key, self.heap, waiting)
            if here > self.distance[v]:
                continue
            if self.excess[v] > 0:
                break
            scans += self.start[v + 1] - self.start[v]
            for i in range(self.start[v], self.start[v + 1]):
                dart: Int = self.leaving[i] ^ 1
                u: Int = self.tail[dart]
                is_seen: cython.bint = self.seen[u] == self.searches
                room: Long = 0 if is_seen and self.distance[u] <= here else self.room(dart)
                if room > 0:
                    times: cython.double = cython.cast(cython.double, wanted) / min(room, wanted)
                    far: cython.double = here + self.length(dart) * times
                    if not is_seen or far < self.distance[u]:
                        self.seen[u], self.distance[u], self.arrival[u] = self.searches, far, dart
                        waiting += 1
                        sift_up(self.heap_key, self.heap, waiting, far, u)
        self.spend(scans)
        if self.excess[v] <= 0:
            return False
        self.augment(v, root, min(wanted, self.excess[v]))
        return True

    def augment(self, first: Int, last: Int, amount: Long) -> cython.void:
        v: Int = first
        while v != last:
            amount = min(amount, self.room(self.arrival[v]))
            v = self.tail[self.arrival[v] ^ 1]
        v = first
        while v != last:
            dart: Int = self.arrival[v]
            self.change(dart >> 1, self.flow[dart >> 1] + (-amount if dart & 1 else amount))
            v = self.tail[dart ^ 1]
