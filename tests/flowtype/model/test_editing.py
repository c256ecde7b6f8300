"""Edits against the same changes made to a plain description of the problem."""

import io
import math
import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from draws import seeds
from networks import described, rich_network
from problems import mixed_problem
from referee import assert_solves

import flowtype
from flowtype import Failure, InputError, Network, Plan, RandomFailures
from flowtype._solve import planner

PIPES = "from,to,capacity (l/s),name,duct\ns,a,4,P1,north\na,t,3,P2,south\ns,t,1,P3,\ns,t,2,P3,"
BY_EDGE = ("two_way", "capacities", "lower", "edge_names")


def pipes():
    return flowtype.read(io.StringIO(PIPES))


def by_name(network):
    """Each edge and each vertex, with all that is known of it, apart from any numbering."""
    facts, names = described(network), list(network.names)
    facts["positions"] = facts["positions"] and facts["positions"][::2]
    usual = {"lower": 0, "node_capacities": math.inf, "through": True}

    def rows(keys, count):
        columns = [facts[key] or [usual.get(key)] * count for key in keys]
        return [list(row) for row in zip(*columns, strict=True)]

    edges = rows([key for key in facts if key in BY_EDGE or key[:5] == "edge "], network.n_edges)
    keys = ["node_capacities", "supplies", "demands", "through", "positions"]
    vertices = rows(keys + [key for key in facts if key[:7] == "vertex "], len(names))
    ends = zip(network.tails, network.heads, edges, strict=True)
    return [[names[u], names[v], *rest] for u, v, rest in ends], dict(
        zip(names, vertices, strict=True)
    )


@pytest.mark.parametrize("seed", range(40))
def test_parts_keep_everything_and_fit_together_again(seed):
    network, rng = rich_network(seed, text_names=seed % 3), np.random.default_rng(seed)
    if seed % 3 == 1:
        flowtype.write(network, text := io.StringIO())
        network = flowtype.read(io.StringIO(text.getvalue()))
    edges, vertices = by_name(network)
    gone, lost = rng.permutation(network.n_edges)[:2].tolist(), network.names[seed % 2]
    left = network.without(gone, [lost])
    kept = [edge for e, edge in enumerate(edges) if e not in gone and lost not in edge[:2]]
    assert by_name(left) == (kept, {name: own for name, own in vertices.items() if name != lost})
    assert (left.unit, left.sinks) == (network.unit, tuple(v for v in network.sinks if v != lost))
    assert by_name(network.subnetwork(left.names[::-1])) == by_name(network.without([], [lost]))
    whole = pickle.loads(pickle.dumps(left.with_edges(network)))
    assert by_name(whole) == (kept + edges, vertices)
    assert by_name(network) == (edges, vertices)


@pytest.mark.parametrize("method", ["auto", "table", "reroute"])
def test_a_replaced_plan_solves_the_new_problem(method):
    for seed in seeds(60):
        problem, other = mixed_problem(seed, 9), np.random.default_rng(seed)
        plan, m = Plan(problem.network, method), len(problem.tails)
        assert_solves(problem, lambda: plan.max_flow(*problem.ends))  # noqa: B023
        changes = {"capacities": other.integers(3, 20, m).tolist()}
        changes |= {"demands": other.integers(1, 9, problem.n).tolist()} if problem.supplies else {}
        changes |= {"node_capacities": [12] * problem.n} if seed % 3 == 0 else {}
        changes |= {"lower": [0] * m} if seed % 4 == 0 else {}
        new = replace(problem, **changes)
        new.lower = new.lower if new.lower and any(new.lower) else None
        assert_solves(new, lambda: plan.replace(**changes).max_flow(*problem.ends))  # noqa: B023
        assert_solves(problem, lambda: plan.max_flow(*problem.ends))  # noqa: B023


def test_replaced_plans_share_the_planning(monkeypatch):
    embed, calls, plan = planner.embed, [], Plan(pipes())
    monkeypatch.setattr(planner, "embed", lambda *job: calls.append(1) or embed(*job))
    values = [plan.replace(capacities={"P2": c}).max_flow().value for c in (1, 2, 9)]
    assert (values, plan.max_flow().value, len(calls)) == ([4, 5, 7], 6, 1)
    assert pickle.loads(pickle.dumps(plan.replace(capacities={0: 0}))).max_flow().value == 3


def test_whatever_takes_an_edge_takes_its_name():
    network = pipes()
    plan, live = Plan(network), Plan(network).live()
    live.set_capacity("P2", 9)
    assert (live.value, network.edge("P2"), network.edge("s", "a")) == (7, 1, 0)
    assert network.describe_edge("P1") == "s -> a"
    assert plan.max_flow_without([Failure(["P1"])]).tolist() == [3]
    assert plan.what_if().losses({"both": ["P1", 2]}).loss.tolist() == [4]
    assert plan.max_flow(capacities={"P2": 0}).value == 3
    assert network.replace(capacities=pd.Series({"P2": 0.5})).capacities.tolist() == [4, 0.5, 1, 2]
    assert network.without(["P1"]).edge_names == ("P2", "P3", "P3")


def test_new_names_make_new_vertices():
    grown = pipes().with_edges([("A", "new site", 40, {"name": "P9", "duct": "east"}), (7, "t", 1)])
    assert (list(grown.names), grown.unit) == (["s", "a", "t", "new site", "7"], "l/s")
    assert grown.describe_edge("P9") == "a -> new site"
    assert grown.edge_attribute("duct")[3:] == [None, "east", None]
    for _ in range(1200):  # past Python's limit on nested calls
        grown = grown.with_edges([("s", "t", 1, {"duct": "west"})]).without([2])
    assert grown.edge_attribute("duct")[1:3] == ["south", "west"]


def test_terminals_may_be_left_out():
    plan = Plan(Network.from_arrays([0], [1], [4], supplies=[9, 0], demands=[0, 3]))
    assert plan.max_flow_values([[1], [5]]).tolist() == [1, 3]
    assert plan.max_flow_values(None, None, [[2]]).tolist() == [2]
    assert plan.max_flow_without(failures=[Failure([0])]).tolist() == [0]
    assert plan.scenarios(RandomFailures(1)).max == 0
    with pytest.raises(InputError, match="give the scenarios"):
        plan.scenarios(0, 1)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda net: net.edge("P7"), "there is no edge 'P7'"),
        (lambda net: net.without(["P3"]), "2 edges go by 'P3'; say which by its position: #2, #3"),
        (lambda net: net.edge("s", "t"), "2 edges lead from s to t"),
        (lambda net: net.edge("a", "s"), "one runs the other way"),
        (lambda net: net.without([-1]), "position below 4"),
        (lambda net: net.without(vertices="a"), "takes a list"),
        (lambda net: net.subnetwork(["b"]), "no vertex is named 'b'"),
        (lambda net: net.replace(capacities=[1, 2]), r"one entry for each edge, shape \(4,\)"),
        (lambda net: net.replace(demands=[1]), "one entry for each vertex"),
        (lambda net: net.replace(capacities={"P1": "much"}), "'P1' of capacities is 'much'"),
        (lambda net: net.replace(capacities={"P1": -1}), "edge s -> a is negative"),
        (lambda net: net.replace(lower={"P1": 5}), "above its capacity"),
        (lambda net: net.with_edges([("s", "t")]), "a new edge is"),
        (lambda net: net.with_edges(("s", "t", 1)), "a new edge is"),
        (lambda net: net.with_edges([("s", "", 1)]), "cannot be named"),
        (lambda net: net.with_edges([("s", "b", None)]), "edge s -> b is None"),
        (lambda net: net.with_edges(flowtype.read(io.StringIO("u,v,capacity (MW)\ns,t,1"))), "MW"),
    ],
)
def test_bad_edits(edit, message):
    with pytest.raises(InputError, match=message):
        edit(pipes())


@pytest.mark.parametrize("directed", [False, True])
def test_listed_edges_follow_a_network_even_through_a_part_without_edges(directed):
    network = Network.from_arrays([0, 1], [1, 2], [4, 3], directed)
    link = (2, 0, 5, {"cost": 1})
    for empty in (network.subnetwork([]), network.without([0, 1]).without(vertices=[1])):
        assert empty.with_edges([link]).directed == directed
    found = Plan(network).upgrade(0, 2, demand=4, unit_cost=10, candidates=[link])
    assert found.cost == (10 if directed else 1)


def test_a_number_or_a_vertex_in_place_of_an_edges_name_is_explained():
    network = flowtype.read(io.StringIO("from,to,capacity,id\ns,t,4,247"))
    with pytest.raises(InputError, match='or the name as a text: "247"'):
        network.without([247])
    with pytest.raises(InputError, match="that is a vertex"):
        network.without(["s"])


@pytest.mark.parametrize("directed", [False, True])
def test_a_network_that_starts_without_edges_keeps_its_kind(directed):
    graph = nx.empty_graph(2, nx.DiGraph if directed else nx.Graph)
    for empty in (
        Network.from_networkx(graph),
        Network.from_arrays([], [], [], directed, n_vertices=2),
    ):
        assert empty.with_edges([(0, 1, 5)]).directed == directed


def test_a_name_in_another_letter_case_is_noted():
    network = flowtype.read(io.StringIO(PIPES))
    assert "'A' as 'a'" in network.with_edges([("A", "t", 1)]).notes[-1]
    assert network.with_edges([("a", "B", 1)]).notes == network.notes
    found = Plan(network).upgrade(demand=7, candidates=iter([("A", "t", 1)]), price=1)
    assert "'A' as 'a'" in found.notes[0]


def test_scenarios_that_were_read_for_other_edges_are_refused():
    network = flowtype.read(io.StringIO(PIPES))
    table = flowtype.read_scenarios(io.StringIO("name,P2\nlow,1"), network)
    renumbered = network.subnetwork(["t"]).with_edges(network)
    assert renumbered.names != network.names
    assert Plan(renumbered).max_flow_values("s", "t", table).tolist() == [4]
    with pytest.raises(InputError, match="read them again"):
        Plan(network.without(["P1"]).with_edges([("s", "a", 4)])).max_flow_values("s", "t", table)
