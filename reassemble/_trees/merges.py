"""Trees as lists of merges: checking, building, and removing merges that join no edge."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from reassemble._errors import ReassembleError
from reassemble._graphs.given import whole_numbers
from reassemble._graphs.graph import Array, Graph, group
from reassemble._trees.alpha import splices


def checked(merges: Any, n: int) -> Array:
    """A copy of `merges`, if they make a binary tree on n leaves."""
    complaint = "merges must be a list of pairs of node numbers"
    pairs = whole_numbers(merges, complaint)
    if pairs.shape != (0,) and (pairs.ndim != 2 or pairs.shape[1] != 2):
        raise ReassembleError(complaint)
    if len(pairs) != max(n - 1, 0):
        raise ReassembleError(f"{n} leaves need {max(n - 1, 0)} merges, not {len(pairs)}")
    nodes = pairs.ravel()
    unmade = (nodes < 0) | (nodes >= n + np.arange(len(nodes)) // 2)
    if unmade.any():
        i, node = unmade.argmax() // 2, nodes[unmade.argmax()]
        raise ReassembleError(
            f"merge {i} takes node {node}, but only 0 to {n + i - 1} exist by then"
        )
    nodes = nodes.astype(np.int32)
    if (uses := np.bincount(nodes)).max(initial=0) > 1:
        first, second = np.flatnonzero(nodes == uses.argmax())[:2] // 2
        where = f"merge {first}" if first == second else f"merges {first} and {second}"
        raise ReassembleError(f"node {uses.argmax()} is taken twice, by {where}")
    return nodes.reshape(-1, 2)


class Builder:
    """A tree on n leaves in the making."""

    def __init__(self, n: int) -> None:
        self.n = n
        self._pairs: list[tuple[int, int]] = []
        self._parent = list(range(n))  # shortened by `top`

    def join(self, a: int, b: int) -> int:
        node = self._parent[a] = self._parent[b] = len(self._parent)
        self._parent.append(node)
        self._pairs.append((a, b))
        return node

    def chain(self, nodes: Iterable[int]) -> int:
        return reduce(self.join, nodes)

    def top(self, node: int) -> int:
        """The largest cluster so far that holds this one."""
        parent = self._parent
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    def finish(self) -> Array:
        """Join whatever is still apart, and return all the merges."""
        if self.n:
            self.chain([node for node, parent in enumerate(self._parent) if node == parent])
        return np.array(self._pairs, np.int32).reshape(-1, 2)


def without_idle(graph: Graph, merges: Array) -> Array:
    """A tree of no greater alpha whose clusters are connected, until whole pieces are joined.

    Each old cluster is kept as its connected *parts*, whose ports add up to the cluster's. An old
    merge becomes new ones between the parts of its two sides, in an order that stays within alpha.
    """
    n = graph.n
    start, edges = group(splices(graph, merges), n + len(merges))
    if np.diff(start)[n:].all():
        return merges
    ends, bounds = graph.tail.reshape(-1, 2)[edges].tolist(), start[n:].tolist()
    tree = Builder(n)
    ports = (np.bincount(graph.tail, minlength=n) - 2 * np.diff(start)[:n]).tolist()
    for first, last in pairwise(bounds):
        _merge_parts(tree, ports, ends[first:last])
    return tree.finish()


def _merge_parts(tree: Builder, ports: list[int], edges: list[list[int]]) -> None:
    """Splice the edges between two sides.

    A part that sends most of its ports to the other side goes over to it: neither side's ports
    rise. It takes its neighbours there in the order in which its own ports first fall and then
    rise. When no such part is left, no set of parts has more ports than all of them together.
    """
    shared: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for u, v in edges:
        u, v = tree.top(u), tree.top(v)
        shared[u][v] += 1
        shared[v][u] += 1
    while shared:
        part = max(shared, key=lambda p: 2 * shared[p].total() - ports[p])
        counts, onward = shared.pop(part), Counter[int]()
        old = [part, *counts]
        for other in sorted(counts, key=lambda p: ports[p] - 2 * counts[p]):
            ports.append(ports[part] + ports[other] - 2 * counts[other])
            part = tree.join(part, other)
            onward.update(shared.pop(other))
        del onward[old[0]]
        for other, count in onward.items():
            shared[part][other] = shared[other][part] = count
            for gone in old:
                del shared[other][gone]
