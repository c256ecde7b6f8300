"""Reassemblings of least alpha: each biconnected block by the ratcatcher, or else by search."""

import math
from bisect import bisect_left
from collections.abc import Callable
from numbers import Integral

import numpy as np

from reassemble._errors import BudgetError, ReassembleError
from reassemble._exact.contraction import Clusters, Mark, Pair, least_growth, small_first
from reassemble._exact.exhaustive import MAX_VERTICES, search
from reassemble._exact.ratcatcher import catches
from reassemble._graphs.given import Given, GraphLike, as_given
from reassemble._graphs.plane import embed
from reassemble._trees.carving import carving_of, merges_of
from reassemble._trees.merges import Builder, without_idle
from reassemble._trees.tree import Reassembling, trusted_tree

BUDGET = 4_000_000_000
MAX_PLANAR_EDGES = 20_000  # the ratcatcher's tables then fill under a gigabyte

Progress = Callable[[int, int], object]

_RULES = (small_first, least_growth)


def optimal(
    graph: GraphLike, *, budget: int = BUDGET, progress: Progress | None = None
) -> Reassembling:
    """A reassembling of least alpha, which is the graph's carving width.

    The graph is taken as it is: nothing is expanded, and parallel edges count. Every merge joins
    an edge, except those of separate pieces. `progress(done, total)` counts merges.

    A planar block takes O(n^2) time for each of at most O(n^2) tests, and usually far fewer than
    n; it may have 20,000 edges once reduced. Any other block may have 64 vertices once reduced,
    and the search in those may try `budget` pairs of clusters. Past these is a `BudgetError`.

    >>> import networkx as nx
    >>> optimal(nx.grid_2d_graph(5, 5)).alpha, optimal(nx.petersen_graph()).alpha
    (6, 5)
    """
    tree = _solve(as_given(graph), None, budget, progress)
    assert tree is not None
    return tree


def within(
    graph: GraphLike, alpha: int, *, budget: int = BUDGET, progress: Progress | None = None
) -> Reassembling | None:
    """A reassembling whose alpha is at most `alpha`, or None if there is none.

    The answer is exact, with the costs and limits of `optimal`.

    >>> import networkx as nx
    >>> within(nx.complete_graph(5), 5) is None
    True
    >>> within(nx.complete_graph(5), 6)
    <Reassembling: 5 leaves, alpha = 6>
    """
    if not isinstance(alpha, Integral):
        raise ReassembleError(f"alpha must be a whole number, not {alpha!r}")
    return _solve(as_given(graph), int(alpha), budget, progress)


def _solve(
    given: Given, limit: int | None, budget: int, progress: Progress | None
) -> Reassembling | None:
    """A graph's width is the greatest of its degrees and of its blocks' widths."""
    if not isinstance(budget, Integral) or budget < 0:
        raise ReassembleError(f"budget must be a whole number of steps, not {budget!r}")
    simple, darts = given.simple
    counts = np.bincount(darts[darts >= 0] >> 1, minlength=simple.m)
    width = int(np.bincount(simple.tail, counts.repeat(2)).max(initial=0))
    if limit is not None and limit < width:
        return None
    blocks = _blocks(simple.n, np.column_stack([simple.tail.reshape(-1, 2), counts]).tolist())
    solver = _Solver(int(budget), sum(len(vertices) - 1 for vertices, _ in blocks), progress)
    found = {}
    for i, (_, block) in sorted(enumerate(blocks), key=lambda item: -len(item[1][0])):
        if limit is None:
            width, pairs = solver.narrowest(block, width)
        elif (pairs := solver.within(block, limit)) is None:
            return None
        found[i] = pairs
    tree = Builder(simple.n)
    for i, (vertices, _) in enumerate(blocks):
        _graft(tree, vertices, found[i])
    return trusted_tree(given, without_idle(given.graph, tree.finish()))


def _blocks(n: int, edges: list[list[int]]) -> list[tuple[list[int], Clusters]]:
    """Each biconnected block, after those that hang from it. It hangs from its first vertex."""
    import networkx as nx

    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(edges)
    order = {v: i for i, v in enumerate(nx.dfs_preorder_nodes(graph))}
    blocks = []
    for block in nx.biconnected_component_edges(graph):
        vertices = sorted({v for edge in block for v in edge}, key=order.__getitem__)
        number = {v: i for i, v in enumerate(vertices)}
        rows = ((number[u], number[v], graph[u][v]["weight"]) for u, v in block)
        blocks.append((vertices, Clusters(len(vertices), rows)))
    return sorted(blocks, key=lambda block: -order[block[0][0]])


def _graft(tree: Builder, vertices: list[int], pairs: list[Pair]) -> None:
    """Add a block's tree, turned so that the vertex from which it hangs comes last."""
    own = Builder(len(vertices))
    for u, v in pairs:
        own.join(own.top(u), own.top(v))
    merges, leaves = own.finish(), range(len(vertices))
    if 0 not in merges[-1]:
        merges = merges_of(carving_of(merges, leaves), leaves)
    nodes = [tree.top(v) for v in vertices]
    for a, b in merges.tolist():
        nodes.append(tree.join(nodes[a], nodes[b]))


class _Solver:
    def __init__(self, budget: int, total: int, progress: Progress | None) -> None:
        self._budget, self._done, self._total, self._progress = budget, 0, total, progress

    def narrowest(self, block: Clusters, least: int) -> tuple[int, list[Pair]]:
        """The least width from `least` up that a block allows, and merges that keep to it."""
        block, greedy = _reduced(block)
        width = least
        if greedy > least and embed(block.as_graph()[0]):
            width = bisect_left(range(greedy), True, least, key=lambda w: self._fits(block, w))
        while (pairs := self.within(block, width)) is None:
            width += 1
        return width, pairs

    def within(self, block: Clusters, width: int) -> list[Pair] | None:
        block = _reduced(block)[0]
        guesses = (block.guess(width, rule) for rule in _RULES)
        pairs: list[Pair] | None = next(
            (block.pairs + g.pairs for g in guesses if g.complete), None
        )
        if pairs is None and not embed(block.as_graph()[0]):
            pairs = self._search(block, width)
        elif pairs is None and self._fits(block, width):
            pairs = self._contract(block, width)
        self._done += len(pairs or ())
        self._report(0)
        return pairs

    def _contract(self, block: Clusters, width: int) -> list[Pair]:
        """Contract edges that keep the width. There always is one, but tests are dear.

        So guess a whole sequence, find by bisection how much of it holds, and ban the merge that
        ends that: it cannot become good later. The rule that last got furthest guesses next.
        """
        banned: set[Mark] = set()
        pace = dict.fromkeys(_RULES, len(block) / 2)
        while True:
            rule = max(pace, key=pace.__getitem__)
            guess = block.guess(width, rule, banned)
            if guess.complete:
                return block.pairs + guess.pairs
            stops = sorted({0, *guess.risks, len(guess.pairs)})
            good, bad, stride = 0, len(stops), max(int(pace[rule]), 1)
            while bad - good > 1:
                trial = good + min(stride, (bad - good) // 2)
                further = block.after(guess.pairs[stops[good] : stops[trial]])
                self._report(len(block.pairs))
                if self._fits(further, width):
                    block, good, stride = further, trial, 2 * stride
                else:
                    bad = trial
            if bad < len(stops):
                banned.add(block.mark(*guess.pairs[stops[good]]))
            pace[rule] = good or min(pace[rule], 1) / 2

    def _fits(self, block: Clusters, width: int) -> bool:
        graph, counts = block.as_graph()
        if graph.m > MAX_PLANAR_EDGES:
            raise BudgetError(
                f"a block has {graph.m:,} edges, and the ratcatcher takes {MAX_PLANAR_EDGES:,}; "
                "ks and dissection take any size"
            )
        plane = embed(graph)
        assert plane is not None
        return catches(plane, counts, width)

    def _search(self, block: Clusters, width: int) -> list[Pair] | None:
        import networkx as nx

        n = len(block)
        if n > MAX_VERTICES:
            raise BudgetError(
                f"a block that is not planar has {n:,} vertices once reduced, "
                f"and the exact search takes {MAX_VERTICES}"
            )
        weights = np.array(
            [[row.get(v, 0) for v in block.shared] for row in block.shared.values()], np.int32
        )
        largest = n // 2 if nx.is_biconnected(nx.Graph(weights)) else n - 1
        pairs, steps = search(weights, width, largest, self._budget)
        self._budget -= steps
        names = list(block.shared)
        return None if pairs is None else block.pairs + [(names[u], names[v]) for u, v in pairs]

    def _report(self, merges: int) -> None:
        if self._progress:
            self._progress(self._done + merges, self._total)


def _reduced(block: Clusters) -> tuple[Clusters, int]:
    """The block after its safe merges, and the width of a greedy tree."""
    guess = block.guess(math.inf, small_first)
    return block.after(guess.pairs[: min(guess.risks, default=None)]), guess.width
