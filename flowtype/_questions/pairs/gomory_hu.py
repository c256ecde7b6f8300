"""Growing the Gomory-Hu tree of an undirected network."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from flowtype._engines.components import strong_components
from flowtype._engines.cuts.pair import PairFlow, capacity_out
from flowtype._engines.cuts.tree import GrowingTree, Settler, restore_eliminated
from flowtype._engines.darts import by_dart, surplus
from flowtype._engines.protocol import Engine
from flowtype._engines.reroute.core import Core
from flowtype._engines.reroute.reduction import reduced
from flowtype._engines.search import arrivals, opposite, reached
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from flowtype._model.numbers.scale import Scale, count_long
from flowtype._model.progress import Progress
from flowtype._questions.pairs.scaling import Scales
from flowtype._solve.planner import Planner
from flowtype._solve.precise import in_big_units, maximum_flow
from reassemble.internal import Array, Graph, leaders

_CHUNK = 128  # steps between looks at Ctrl-C


class CutTree(NamedTuple):
    """A tree on the chosen vertices. Taking a link away leaves the two sides of its cut."""

    links: Array  # a row for each, with its two vertices
    home: Array  # by vertex: the chosen one with which it goes in every cut


def gomory_hu(planner: Planner, chosen: Array, progress: Progress) -> tuple[Scale, Array, CutTree]:
    """A scale, the value of each link in its units, and the tree."""
    scales = Scales(planner.auxiliary, planner.network.capacities)
    if planner.reroutes and len(chosen) == planner.graph.n:
        fitted, shape = scales.fit(partial(_on_core, planner.rerouting.core, progress))
    elif planner.reroutes:
        fitted, shape = scales.fit(partial(_by_searches, planner.graph, chosen, progress))
    else:
        fitted, shape = scales.fit(partial(_by_solves, planner.engine, chosen, progress))
    if not fitted.doubtful.any():
        return fitted.scale, fitted.values, shape
    # Cuts from different scales need not fit one tree, so numbers this far apart are kept whole.
    amounts, any_pair = planner.network.capacities, planner.auxiliary.between([0], [1], False)
    big = in_big_units(any_pair, amounts, amounts[:0])[0]
    scale = replace(big.scale, rounded=count_long(amounts) > 0)
    return scale, *_by_solves(planner.for_any_terminals, chosen, progress, big.capacity)


def _on_core(core: Core, progress: Progress, capacity: Array) -> tuple[Array, CutTree]:
    """The links' values and the tree of all vertices. Only those of the core take a search."""
    n = core.whole.n
    capacity = reduced(core, capacity, np.zeros(n, np.int64))[0]
    parent, values = np.full(n, -1, np.int32), np.zeros(n, np.int64)
    if len(core.vertex):
        graph, darts = core.on_its_own()
        every = np.arange(graph.n, dtype=np.int32)
        found, shape = _by_searches(graph, every, progress, capacity[darts])
        tree = Graph(graph.n, shape.links.astype(np.int32).ravel())
        down = arrivals(tree, np.ones(2 * tree.m, bool), every[:1])[1:]
        parent[core.vertex[1:]] = core.vertex[tree.tail[down]]
        values[core.vertex[1:]] = found[down >> 1]
    else:
        progress(1, 1)
    restore_eliminated(core.steps, capacity, parent, values)
    roots = np.flatnonzero(parent < 0)
    parent[roots[1:]] = roots[0]  # no flow passes between separate pieces
    children = np.flatnonzero(parent >= 0)
    return values[children], CutTree(np.column_stack([children, parent[children]]), np.arange(n))


def _by_searches(
    graph: Graph, chosen: Array, progress: Progress, capacity: Array
) -> tuple[Array, CutTree]:
    piece, between = np.zeros(graph.n, np.int32), np.empty((0, 2), np.int32)
    known = np.empty(0, np.int64)
    if len(chosen) == graph.n:
        piece, between, known = _bridges(graph, capacity)
        capacity = np.where(piece[graph.tail] == opposite(piece[graph.tail]), capacity, 0)
    around = capacity_out(graph, capacity)
    order = chosen[np.argsort(-around[chosen], kind="stable")]
    firsts = np.unique(piece[order], return_index=True)[1]
    roots, order = order[firsts][piece], np.delete(order, firsts)
    tree, values = GrowingTree(roots, order), np.empty(len(order), np.int64)
    settler = Settler(tree, PairFlow(graph, capacity), around[order])
    for first in range(0, len(order), _CHUNK):
        settler.run(first, last := min(first + _CHUNK, len(order)), values)
        progress(last, len(order))
    values, (links, home) = _finished(tree, chosen, order, values)
    return np.append(values, known), CutTree(np.concatenate([links, between]), home)


def _bridges(graph: Graph, capacity: Array) -> tuple[Array, Array, Array]:
    """The pieces between bridges, and the links that join them at no search, with their values."""
    piece = strong_components(graph, capacity > 0, turning_back=False)
    ends = graph.tail.reshape(-1, 2)
    carries = capacity[::2] > 0
    bridges = np.flatnonzero(carries & (piece[ends[:, 0]] != piece[ends[:, 1]]))
    apart = np.unique(leaders(Graph(graph.n, ends[carries].ravel())))[1:]
    links = np.concatenate([ends[bridges], np.column_stack([np.zeros_like(apart), apart])])
    return piece, links, np.append(capacity[2 * bridges], np.zeros(len(apart), np.int64))


def _by_solves(
    engine: Engine, chosen: Array, progress: Progress, capacity: Array
) -> tuple[Array, CutTree]:
    order = chosen[1:]
    tree = GrowingTree(np.full(engine.graph.n, chosen[0]), order)
    values = np.empty(len(order), capacity.dtype)
    for step in range(len(order)):
        ends = Terminals.of(*([v] for v in tree.pair(step)))
        values[step], spare = _solve(engine, capacity, ends)
        side = reached(engine.graph, spare, ends.sources)
        tree.settle(step, np.flatnonzero(side).astype(np.int32))
        progress(step + 1, len(order))
    return _finished(tree, chosen, order, values)


def _solve(engine: Engine, capacity: Array, ends: Terminals) -> tuple[int, Array]:
    """The value, and by dart whether it could carry more. If no cut is finite, none could."""
    if capacity.dtype == object:
        plenty = np.array([capacity.sum() + 1], object)
        flow = maximum_flow(engine, capacity, Terminals(ends.sources, ends.sinks, plenty, plenty))
        return surplus(engine.graph, flow)[ends.sinks[0]], capacity > by_dart(flow)
    solution = engine.solve(capacity, ends)
    if solution.value >= INF:
        return INF, np.zeros(len(capacity), bool)
    flow = engine.flow(capacity, ends, solution.value) if solution.flow is None else solution.flow
    return solution.value, capacity > by_dart(flow)


def _finished(
    tree: GrowingTree, chosen: Array, order: Array, values: Array
) -> tuple[Array, CutTree]:
    home, steps = tree.finished()
    links = np.column_stack([order, home[order]])
    home[chosen] = chosen
    return values[steps[order]], CutTree(links, home)
