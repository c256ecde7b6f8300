"""All the minimum cuts, read from one maximum flow (Picard and Queyranne).

A side is a minimum cut's if it has all that more flow could reach, nothing that could reach a sink,
and no dart out of it that could carry more. The *free* vertices between those two extremes move in
strong components. Each component is a variable, true on the source's side, and each dart that could
carry more is an implication.

Many sides may give one cut: a piece that touches nothing can lie on either. So cuts are listed by
deciding for each limit whether it is in the cut, which takes only clauses of two literals.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from flowtype._engines.components import strong_components
from flowtype._engines.search import opposite
from flowtype._questions.flow.clauses import FALSE, TRUE, Clauses
from flowtype._solve.answer import Answer
from reassemble.internal import Array

# The ways over a limit, each with the literals that put its tail and its head on the source's side.
Ways = tuple[tuple[int, int], ...]


class MinCutLattice:
    """Arrays are by limit: edges, vertices, supplies and demands are all parts of cuts."""

    def __init__(self, answer: Answer) -> None:
        auxiliary = answer.auxiliary
        graph, free = auxiliary.graph, ~(answer.source_side | answer.sink_side)
        self._literal = np.where(answer.source_side, np.int32(TRUE), np.int32(FALSE))
        self._auxiliary = auxiliary
        self._implying = answer.spare.copy()  # by dart
        # Flow cannot leave a split vertex on the source's side unless it entered there.
        m = auxiliary.network.n_edges
        self._implying[auxiliary.forward[m : m + len(auxiliary.limited)] ^ 1] = True
        if free.any():
            self._implying &= free[graph.tail] & opposite(free[graph.tail])
            pieces = strong_components(graph, self._implying)[free]
            self._literal[free] = 2 + 2 * np.unique(pieces, return_inverse=True)[1]
        else:
            self._implying[:] = False

    @cached_property
    def in_every_cut(self) -> Array:
        _, _, tails, heads = self._ways
        return self._limits_of((tails == TRUE) & (heads == FALSE))

    @cached_property
    def in_some_cut(self) -> Array:
        """A way can be cut unless its tail implies its head.

        The head of a full way implies its tail, which rules that out. So only an edge whose flow
        cannot change at all, such as one of capacity 0, may need a search.
        """
        _, darts, tails, heads = self._ways
        possible = (tails < heads) | (heads == FALSE)
        doubtful = np.flatnonzero(~possible)
        if len(doubtful := doubtful[~self._implying[darts[doubtful]]]):
            clauses = self._clauses()
            ways = zip(tails[doubtful].tolist(), heads[doubtful].tolist(), strict=True)
            possible[doubtful] = [clauses.allows(tail, head ^ 1) for tail, head in ways]
        return self._limits_of(possible)

    def sides(self) -> Iterator[Array]:
        """A source's side for each minimum cut, starting with the smallest.

        A decision is made only if some cut agrees with it, so the search has no dead ends.
        """
        clauses, limits = self._clauses(), self._undecided()
        others: list[tuple[int, int, bool]] = []  # the branches not taken: place, moment, choice
        place = 0
        while True:
            for at in range(place, len(limits)):
                ways, moment = limits[at], clauses.now()
                nearest = any(clauses.holds(a) and not clauses.holds(b) for a, b in ways)
                if not _decide(clauses, ways, nearest):
                    _decide(clauses, ways, not nearest)
                elif clauses.now() > moment:
                    others.append((at, moment, not nearest))
            yield np.frombuffer(clauses.solution(), bool)[self._literal]
            while True:
                if not others:
                    return
                at, moment, choice = others.pop()
                clauses.back_to(moment)
                if _decide(clauses, limits[at], choice):
                    place = at + 1
                    break

    @cached_property
    def _ways(self) -> tuple[Array, Array, Array, Array]:
        """The ways that might be cut: their limits, darts, and the literals of their two ends."""
        auxiliary, literal = self._auxiliary, self._literal
        at_tail = literal[auxiliary.graph.tail]
        at_head = opposite(at_tail)
        crossing = np.append((at_tail != at_head) & (at_tail != FALSE) & (at_head != TRUE), False)
        parts = []
        for darts in (auxiliary.forward, auxiliary.backward):
            limits = np.flatnonzero(crossing[darts])
            parts.append((limits, darts[limits], at_tail[darts[limits]], at_head[darts[limits]]))
        if auxiliary.supplied:
            sources, sinks = literal[auxiliary.ends.sources], literal[auxiliary.ends.sinks]
            tails = np.append(np.full(len(sources), TRUE), sinks)
            heads = np.append(sources, np.full(len(sinks), FALSE))
            cut = np.flatnonzero(tails != heads)
            first = len(auxiliary.forward) - len(tails)
            parts.append((first + cut, np.full(len(cut), -1), tails[cut], heads[cut]))
        limits, darts, tails, heads = map(np.concatenate, zip(*parts, strict=True))
        return limits, darts, tails, heads

    def _limits_of(self, marked: Array) -> Array:
        limits = np.zeros(len(self._auxiliary.forward), bool)
        limits[self._ways[0][marked]] = True
        return limits

    def _clauses(self) -> Clauses:
        tail, darts = self._auxiliary.graph.tail, np.flatnonzero(self._implying)
        causes, effects = self._literal[tail[darts]], self._literal[tail[darts ^ 1]]
        apart = causes != effects
        pairs = dict.fromkeys(zip(causes[apart].tolist(), effects[apart].tolist(), strict=True))
        return Clauses(int(self._literal.max()) // 2 + 1, pairs)

    def _undecided(self) -> list[Ways]:
        """Upstream first: a limit's tail then has its side by the time that it is decided."""
        limits, _, tails, heads = self._ways
        chosen = np.flatnonzero((self.in_some_cut & ~self.in_every_cut)[limits])
        chosen = chosen[np.argsort(tails[chosen], kind="stable")]
        ways: dict[int, list[tuple[int, int]]] = {}
        columns = (column[chosen].tolist() for column in (limits, tails, heads))
        for limit, tail, head in zip(*columns, strict=True):
            ways.setdefault(limit, []).append((tail, head))
        return list(dict.fromkeys(map(tuple, ways.values())))  # alike limits are cut together


def _decide(clauses: Clauses, ways: Ways, is_cut: bool) -> bool:
    """Require that one of the ways is cut, or that none is. False, and no change, if in vain."""
    moment = clauses.now()
    if is_cut:
        wanted = [(either[0], either[-1]) for either in product(*((a, b ^ 1) for a, b in ways))]
    else:
        wanted = [(tail ^ 1, head) for tail, head in ways]
    if all(clauses.require(*clause) for clause in wanted):
        return True
    clauses.back_to(moment)
    return False
