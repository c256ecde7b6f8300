"""A graph whose edges are being contracted, and greedy guesses at which to take next."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

import numpy as np

from reassemble._graphs.graph import Array, Graph

Pair = tuple[int, int]  # a merge, as a vertex of each side
Mark = tuple[int, int, int, int]  # a merge of two clusters at their present sizes
Rule = Callable[[int, int, int], tuple[int, int]]  # the ports of both sides and the union -> rank

_HUB = 64  # a cluster with more neighbours does not rank them all again after each merge


def small_first(a: int, b: int, union: int) -> tuple[int, int]:
    """Coarsens evenly, which suits graphs with room to spare."""
    return union, 0


def least_growth(a: int, b: int, union: int) -> tuple[int, int]:
    """Sweeps on with the widest cluster, which suits strips and grids."""
    return union - max(a, b), -union


@dataclass
class Guess:
    """Merges in order. Each of those at the positions `risks` may raise the carving width."""

    pairs: list[Pair]
    risks: list[int]
    width: int  # the most ports of any cluster made
    complete: bool


class Clusters:
    """A connected graph on clusters, each named by one of its vertices 0..n-1."""

    def __init__(self, n: int, edges: Iterable[tuple[int, int, int]]) -> None:
        self.shared: dict[int, dict[int, int]] = {v: {} for v in range(n)}
        for u, v, count in edges:
            self.shared[u][v] = self.shared[v][u] = count
        self.ports = [sum(counts.values()) for counts in self.shared.values()]
        self.size = [1] * n
        self.pairs: list[Pair] = []

    def __len__(self) -> int:
        return len(self.shared)

    def after(self, pairs: Iterable[Pair]) -> "Clusters":
        """A copy, with these merges made."""
        other = Clusters(0, ())
        other.shared = {v: counts.copy() for v, counts in self.shared.items()}
        other.ports, other.size, other.pairs = self.ports[:], self.size[:], self.pairs[:]
        for pair in pairs:
            other._merge(*pair)
        return other

    def mark(self, u: int, v: int) -> Mark:
        u, v = min(u, v), max(u, v)
        return u, v, self.size[u], self.size[v]

    def as_graph(self) -> tuple[Graph, Array]:
        """A simple graph whose vertices are in the order of `shared`, and each edge's count."""
        number = {v: i for i, v in enumerate(self.shared)}
        rows = [
            (number[u], number[v], count)
            for u, counts in self.shared.items()
            for v, count in counts.items()
            if u < v
        ]
        table = np.array(rows, np.int32).reshape(-1, 3)
        return Graph(len(self), table[:, :2].ravel()), table[:, 2].copy()

    def guess(self, width: float, rule: Rule, banned: Collection[Mark] = ()) -> Guess:
        """Merge a copy greedily for as long as no cluster gets more than `width` ports.

        Safe merges come first: if a cluster sends half its ports or more to one neighbour, moving
        it next to that neighbour widens no cut of any tree.
        """
        work = self.after(())
        shared, ports = work.shared, work.ports

        def rank(u: int, v: int) -> tuple[bool, tuple[int, int], int, int, int]:
            union = ports[u] + ports[v] - 2 * shared[u][v]
            return union > max(ports[u], ports[v]), rule(ports[u], ports[v], union), union, u, v

        heap = [rank(u, v) for u, counts in shared.items() for v in counts if u < v]
        heapify(heap)
        guess = Guess([], [], 0, False)
        while heap and len(shared) > 1:
            risky, _, union, u, v = entry = heappop(heap)
            if u not in shared or v not in shared:
                continue
            if (fresh := rank(u, v)) != entry:
                if max(len(shared[u]), len(shared[v])) > _HUB:
                    heappush(heap, fresh)
                continue
            if union > width or work.mark(u, v) in banned:
                continue
            if risky:
                guess.risks.append(len(guess.pairs))
            guess.pairs.append((u, v))
            guess.width = max(guess.width, union)
            kept, moved = work._merge(u, v)
            for other in moved if len(shared[kept]) > _HUB else shared[kept]:
                heappush(heap, rank(kept, other))
        guess.complete = len(shared) == 1
        return guess

    def _merge(self, u: int, v: int) -> tuple[int, Collection[int]]:
        """Returns the union's name, and the neighbours whose edges moved to it."""
        shared = self.shared
        self.pairs.append((u, v))
        if len(shared[u]) < len(shared[v]):
            u, v = v, u
        moved = shared.pop(v)
        self.ports[u] += self.ports[v] - 2 * moved.pop(u)
        self.size[u] += self.size[v]
        del shared[u][v]
        for other, count in moved.items():
            del shared[other][v]
            shared[u][other] = shared[other][u] = shared[u].get(other, 0) + count
        return u, moved
