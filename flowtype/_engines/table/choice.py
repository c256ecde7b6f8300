"""Choosing an elimination order by what its tables will cost."""

from flowtype._engines.protocol import BUDGET_SECONDS
from flowtype._engines.table.tree import Tree, build_tree, count_steps
from reassemble.internal import Array, Graph, coarsened, far_ends, greedy_order

# Seconds, measured on one core with AVX2 and 64-bit cells.
_PER_NODE = 6e-8
_PER_STEP = 3.5e-10
_PER_RUN = 1.5e-9
_GREEDY_PER_EDGE = 3e-7
_FILL_PER_EDGE = 2e-6

_MINOR = 2048  # vertices
_FREE_SECONDS = 0.2  # a search this short is worth making for the slightest hope


def pass_seconds(tree: Tree) -> float:
    """The predicted time of one pass up."""
    _, steps, runs = count_steps(tree)
    return _PER_NODE * len(tree.width) + _PER_STEP * steps + _PER_RUN * runs


def lane_seconds(tree: Tree) -> float:
    """The predicted time of one of many scenarios in lanes, which share each node and run."""
    return _PER_NODE / 4 * len(tree.width) + _PER_STEP * count_steps(tree)[1]


def cheapest_tree(
    graph: Graph, max_width: int, kept: int = 0, seconds: float = BUDGET_SECONDS
) -> Tree | None:
    """The best of a few greedy orders, or None if all are too wide.

    The last `kept` vertices stay open. Another order is tried only while the tables would cost more
    than trying it. An order is given up as soon as one pass must take more than `seconds`.
    """
    entries = int(seconds / (4 * _PER_STEP))  # each entry takes at least four steps
    max_width = min(max_width, max(entries.bit_length() - 1, kept, 1))
    if _is_hopeless(graph, max_width):
        return None
    search = _Search(graph, max_width, kept, entries)
    search.consider()
    if search.is_worth(_GREEDY_PER_EDGE):
        swept = search.consider(seeds=far_ends(graph, max_width))
        # Shortcuts hide a long graph's ends from a breadth-first search, but a sweep finds one.
        if swept is not None and search.is_worth(_GREEDY_PER_EDGE):
            search.consider(seeds=swept[-1:])
    if search.is_worth(_FILL_PER_EDGE):
        search.consider(by_fill=True)
    return search.best


def _is_hopeless(graph: Graph, max_width: int) -> bool:
    """A quick look at a large graph, by way of a small minor: no minor is wider than its graph."""
    if graph.n < 8 * _MINOR:
        return False
    # A greedy order may miss the least width, but hardly by half.
    return greedy_order(coarsened(graph, _MINOR), 2 * max_width, 2**62) is None


class _Search:
    def __init__(self, graph: Graph, max_width: int, kept: int, entries: int) -> None:
        self.graph, self.max_width, self.kept, self.entries = graph, max_width, kept, entries
        self.best: Tree | None = None
        self.seconds = 0.0

    def consider(self, *, by_fill: bool = False, seeds: Array | None = None) -> Array | None:
        order = greedy_order(
            self.graph, self.max_width, self.entries, self.kept, by_fill=by_fill, seeds=seeds
        )
        tree = None if order is None else build_tree(self.graph, order, self.max_width)
        if tree is not None and (self.best is None or pass_seconds(tree) < self.seconds):
            self.best, self.seconds = tree, pass_seconds(tree)
        return order

    def is_worth(self, per_edge: float) -> bool:
        cost = per_edge * self.graph.m
        if self.best is None:
            allowed = 4 * _PER_STEP * self.entries
            return 4 * cost < allowed and (per_edge == _GREEDY_PER_EDGE or cost < _FREE_SECONDS)
        return self.seconds > cost
