"""The table engine by itself, against OR-Tools and against trying every cut."""

import json
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files

import networkx as nx
import numpy as np
import pytest

from flowtype._engines.ortools import OrToolsEngine
from flowtype._engines.protocol import Solved
from flowtype._engines.table import engine as table_engine
from flowtype._engines.table import joins
from flowtype._engines.table.engine import TableEngine
from flowtype._engines.table.tree import checkpointed
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF, INF32
from reassemble._graphs.expansion import expand
from reassemble._graphs.graph import simplify
from reassemble._graphs.layers import peel
from reassemble._graphs.plane import embed
from reassemble._orders.ks import ks_order


def graph_of(n, edges):
    tails, heads = np.array(edges, np.int32).reshape(-1, 2).T.copy()
    return simplify(n, tails, heads)[0]


def grid_edges(rows, columns):
    number = np.arange(rows * columns).reshape(columns, rows)
    pairs = [(number[:-1], number[1:]), (number[:, :-1], number[:, 1:])]
    return np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])


def random_amounts(rng, shape, top):
    amounts = rng.integers(0, top, shape, endpoint=True)
    kind = rng.random(shape)
    return np.where(kind < 0.1, 0, np.where(kind > 0.93, INF, amounts))


def random_ends(rng, n, top):
    count = rng.integers(2, n + 1) if rng.random() < 0.5 else 2
    chosen = rng.permutation(n)[:count].astype(np.int32)
    limits = np.where(rng.random(count) < 0.6, INF, random_amounts(rng, count, top))
    split = rng.integers(1, count)
    return Terminals(chosen[:split], chosen[split:], limits[:split], limits[split:])


def random_problem(seed, most=30):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, most)
    graph = graph_of(n, rng.integers(0, n, (rng.integers(0, 3 * n), 2)))
    top = int(rng.choice([3, 1000, INF32, INF // 7, INF // 2]))
    engine = TableEngine.by_elimination(graph)
    if seed % 2:  # as a large network would be stored
        engine._checkpoints = checkpointed(engine._tree, int(rng.integers(0, 60)))
    return graph, engine, random_amounts(rng, 2 * graph.m, top), random_ends(rng, n, top), top


def least_cut(graph, capacity, ends):
    side = (np.arange(2**graph.n)[:, None] >> np.arange(graph.n) & 1).astype(object)
    heads = graph.tail[np.arange(2 * graph.m) ^ 1]
    crossing = np.hstack(
        [side[:, graph.tail] * (1 - side[:, heads]), 1 - side[:, ends.sources], side[:, ends.sinks]]
    )
    limits = np.concatenate([capacity, ends.supply, ends.demand]).astype(object)
    return min(crossing.dot(limits).min(), INF)


def assert_is_flow(graph, capacity, ends, value, flow):
    assert np.all(flow <= capacity[0::2]) and np.all(-flow <= capacity[1::2])
    leaving = np.zeros(graph.n, object)
    np.add.at(leaving, graph.tail[0::2], flow.astype(object))
    np.subtract.at(leaving, graph.tail[1::2], flow.astype(object))
    for amounts, limits in (
        (leaving[ends.sources], ends.supply),
        (-leaving[ends.sinks], ends.demand),
    ):
        assert np.all(amounts >= 0) and np.all(amounts <= limits) and amounts.sum() == value
    assert not np.delete(leaving, [*ends.sources, *ends.sinks]).any()


def assert_solves(graph, engine, capacity, ends):
    value = engine.value(capacity, ends)
    assert value == OrToolsEngine(graph).value(capacity, ends)
    if value < INF:
        assert_is_flow(graph, capacity, ends, value, engine.flow(capacity, ends, value))


def test_value_is_the_least_of_all_cuts():
    for seed in range(150):
        graph, engine, capacity, ends, _ = random_problem(seed, most=9)
        assert engine.value(capacity, ends) == least_cut(graph, capacity, ends)


def test_value_and_flow():
    for seed in range(1000):
        graph, engine, capacity, ends, _ = random_problem(seed)
        capacity.flags.writeable = False
        assert_solves(graph, engine, capacity, ends)


def test_flow_just_under_inf_that_winds_through_a_cluster():
    rng = np.random.default_rng(0)
    graph = graph_of(36, grid_edges(6, 6))
    engine = TableEngine.by_elimination(graph)
    for _ in range(20):
        source, sink = rng.permutation(36)[:2, None].astype(np.int32)
        ends = Terminals(source, sink, np.array([INF - 1]), np.array([INF]))
        assert_solves(graph, engine, np.where(rng.random(2 * graph.m) < 0.7, INF, 0), ends)


@pytest.mark.parametrize("sources", [[], [0]])
def test_no_sink(sources):
    none = np.empty(0, np.int64)
    ends = Terminals(np.int32(sources), np.int32([]), np.full(len(sources), INF), none)
    assert TableEngine.by_elimination(graph_of(len(sources), [])).value(none, ends) == 0


def test_what_if():
    for seed in range(120):
        graph, engine, capacity, ends, _ = random_problem(seed, most=16)
        solution = engine.value(capacity, ends), None
        referee = OrToolsEngine(graph)
        for answers, amount in zip(
            engine.what_if(Solved(capacity, ends, *solution)), (0, INF), strict=True
        ):
            rows = np.where(np.eye(len(capacity), dtype=bool), amount, capacity)
            assert answers.tolist() == [referee.value(row, ends) for row in rows]


@pytest.mark.parametrize("count", [0, 1, 7, 32, 77])
def test_scenarios_of_mixed_sizes(count):
    for seed in range(25):
        graph, engine, _, ends, top = random_problem(seed)
        rng = np.random.default_rng(seed)
        rows = random_amounts(rng, (count, 2 * graph.m), rng.choice([9, top], (count, 1)))
        referee = OrToolsEngine(graph)
        assert engine.values(rows, ends).tolist() == [referee.value(row, ends) for row in rows]


@pytest.mark.parametrize("budget", [0, 2**32])
def test_session(monkeypatch, budget):
    monkeypatch.setattr(table_engine, "BUDGET_BYTES", budget)
    for seed in range(60):
        graph, engine, capacity, ends, top = random_problem(seed)
        rng = np.random.default_rng(seed)
        session = engine.session(capacity, ends)
        for _ in range(20):
            for dart in rng.permutation(2 * graph.m)[: rng.integers(0, 4)].tolist():
                capacity[dart] = random_amounts(rng, (), top)
                session.set_capacity(dart, int(capacity[dart]))
            assert session.value() == OrToolsEngine(graph).value(capacity, ends)


def test_any_reassembling():
    for seed in range(150):
        graph, _, capacity, ends, _ = random_problem(seed, most=15)
        rng = np.random.default_rng(seed)
        clusters, merges = list(range(graph.n)), []
        while len(clusters) > 1:
            merges.append([clusters.pop(rng.integers(len(clusters))) for _ in range(2)])
            clusters.append(graph.n + len(merges) - 1)
        engine = TableEngine.by_reassembling(graph, np.array(merges), rng.permutation(graph.n))
        assert_solves(graph, engine, capacity, ends)


@pytest.mark.parametrize("rows", [2, 3, 6, 9])
def test_ks_on_the_expansion(rows):
    graph = graph_of(rows * 30, grid_edges(rows, 30))
    expansion = expand(embed(graph))
    layers = peel(expansion.plane)
    leaf_of_dart = expansion.plane.tail[: 2 * graph.m]
    merges = ks_order(layers).merges
    engine = TableEngine.by_reassembling(graph, merges, expansion.home, leaf_of_dart)
    assert engine.price.width <= 3 * layers.k  # the ports of two clusters, spliced ones once
    rng = np.random.default_rng(rows)
    assert_solves(
        graph, engine, random_amounts(rng, 2 * graph.m, 99), random_ends(rng, graph.n, 99)
    )


def test_a_long_strip_with_crossings_is_swept():
    rng = np.random.default_rng(0)
    n = 8 * 3000
    crossings = [(v + a, v + b) for v in range(803, n, 4000) for a, b in [(0, 9), (1, 8)]]
    graph = graph_of(n, rng.permutation(n)[np.concatenate([grid_edges(8, 3000), crossings])])
    engine = TableEngine.by_elimination(graph)
    assert engine.price.width <= 10
    assert_solves(graph, engine, rng.integers(1, 1000, 2 * graph.m), random_ends(rng, n, 1000))


def test_hubs_of_huge_degree():
    n = 50_000
    graph = graph_of(n, [(hub, v) for hub in range(3) for v in range(3, n)])
    engine = TableEngine.by_elimination(graph)
    assert engine.price.width == 3
    ends = Terminals(np.int32([0]), np.int32([1]), np.array([INF]), np.array([INF]))
    assert_solves(graph, engine, np.random.default_rng(0).integers(0, 9, 2 * graph.m), ends)


def test_wide_graphs_are_refused():
    assert TableEngine.by_elimination(graph_of(3600, grid_edges(60, 60))) is None
    clique = graph_of(40, list(nx.complete_graph(40).edges))
    assert TableEngine.by_elimination(clique) is None
    chain = np.column_stack([[0, *range(40, 78)], range(1, 40)])
    assert TableEngine.by_reassembling(clique, chain, np.arange(40)) is None


def test_a_large_graph_is_refused_by_its_minor(monkeypatch):
    monkeypatch.setattr("flowtype._engines.table.choice._Search", None)
    rng = np.random.default_rng(0)
    for edges in grid_edges(200, 200), rng.integers(0, 40_000, (80_000, 2)):
        assert TableEngine.by_elimination(graph_of(40_000, edges)) is None


@pytest.mark.parametrize("collection", ["topozoo", "sndlib"])
def test_every_real_backbone_is_narrow(collection):
    pytest.importorskip("topohub")
    rng = np.random.default_rng(0)
    paths = [p for p in (files("topohub") / "data" / collection).iterdir() if p.suffix == ".json"]
    assert len(paths) > 20
    for path in sorted(paths):
        topology = json.loads(path.read_bytes())
        number = {node["id"]: v for v, node in enumerate(topology["nodes"])}
        edges = [(number[edge["source"]], number[edge["target"]]) for edge in topology["edges"]]
        graph = graph_of(len(number), edges)
        engine = TableEngine.by_elimination(graph)
        assert engine.price.affordable and engine.price.width <= 10
        capacity = rng.integers(1, 99, 2 * graph.m)
        assert_solves(graph, engine, capacity, random_ends(rng, graph.n, 99))


@pytest.mark.parametrize(("rows", "columns"), [(2, 10_000), (8, 500), (14, 14)])
def test_the_price_covers_the_memory(rows, columns):
    graph = graph_of(rows * columns, grid_edges(rows, columns))
    engine = TableEngine.by_elimination(graph)
    capacity = np.random.default_rng(0).integers(1, 2**40, 2 * graph.m)
    ends = Terminals.of([0, graph.n - 2], [1, graph.n - 1])
    tracemalloc.start()
    try:
        engine.flow(capacity, ends, engine.value(capacity, ends))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert engine.price.memory / 10 < peak < engine.price.memory


@pytest.mark.parametrize("scope", [1, 16, 2**20])
def test_a_join_by_itself(monkeypatch, scope):
    monkeypatch.setattr(joins, "_SCOPE", scope)
    rng = np.random.default_rng(scope)
    for a, b, shared in 2 ** rng.integers(0, 4, (60, 3)):
        left, right = (random_amounts(rng, (rows, shared), INF) for rows in (a, b))
        expected = np.minimum((left[None] + right[:, None]).min(axis=2), INF)
        assert joins.join_tables(left, right).tolist() == expected.tolist()


def test_an_engine_can_be_pickled_and_shared():
    rng = np.random.default_rng(0)
    graph = graph_of(600, grid_edges(6, 100))
    engine = pickle.loads(pickle.dumps(TableEngine.by_elimination(graph)))
    rows, ends = rng.integers(0, 99, (16, 2 * graph.m)), random_ends(rng, graph.n, 99)
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda row: engine.value(row, ends), rows))
    assert values == [OrToolsEngine(graph).value(row, ends) for row in rows]
