"""Principal typings, against linear programs and OR-Tools."""

import io
import math
import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from components import (
    PortProgram,
    assert_routes,
    feasible_components,
    grid_problem,
    pipe,
    random_component,
    scaled,
    typing_of,
    worked_example,
)
from draws import seeds
from problems import Problem
from referee import expected

from flowtype import (
    InfeasibleError,
    InputError,
    LimitError,
    Network,
    Typing,
    max_flow,
    principal_typing,
)


def test_the_worked_example():
    typing = worked_example()
    assert (typing.inputs, typing.outputs) == (("a1", "a2"), ("a3", "a4"))
    assert (typing["a1"], typing["a3"], typing["a1", "a2"]) == ((0, 5), (-3, 0), (0, 9))
    assert (typing["a1", "a3"], typing["a4", "a1"]) == ((0, 2), (-4, 3))
    assert typing["a1", "a2", "a3", "a4"] == typing[()] == (0, 0)
    assert typing[{"a1", "a3"}] == typing[["a1", "a3", "a1"]] == (0, 2)
    assert typing.admits({"a1": 5, "a2": 4, "a3": 3, "a4": 6})
    assert (typing.method, typing.rounded, typing.notes) == ("table", False, ())
    assert pickle.loads(pickle.dumps(typing)) == typing


def test_every_interval_against_a_linear_program():
    outcomes = []
    for seed in range(50):
        problem = random_component(seed)
        program = PortProgram(problem)
        outcomes.append(program.is_feasible())
        if not outcomes[-1]:
            with pytest.raises(InfeasibleError, match=r"at least .* but at most") as caught:
                typing_of(problem)
            assert caught.value.vertices
            continue
        for ports, (_, high) in typing_of(problem).items():
            assert high == program.most(ports)
        ports, (low, _) = list(typing_of(problem).items())[seed % 4]
        assert low == -program.most(ports, -1)
    assert min(outcomes.count(True), outcomes.count(False)) >= 3


@pytest.mark.parametrize("method", ["ks", "dissection", "ortools"])
def test_every_method_gives_the_same_typing(method):
    options = {"size": 30, "ports": 6, "planar": method != "ortools"}
    for problem, typing, _ in feasible_components(seeds(150), **options):
        if method == "ortools" or problem.node_capacities is None:
            other = typing_of(problem, method)
            assert other == typing
            assert (other.method, other.notes) == (method, ())


@pytest.mark.parametrize("method", ["table", "ks", "ortools"])
@pytest.mark.parametrize(("inputs", "outputs"), [([], []), ([0], []), ([], [1, 2])])
def test_a_side_without_ports(method, inputs, outputs):
    ring = Network.from_arrays([0, 1, 2], [1, 2, 0], [3, 3, 3], lower=[1, 0, 0])
    typing = principal_typing(ring, inputs, outputs, method)
    assert {interval for _, interval in typing.items()} == {(0, 0)}
    assert typing.route({}).tolist() == [1, 1, 1]
    with pytest.raises(InfeasibleError):
        principal_typing(
            Network.from_arrays([0], [1], [3], lower=[1], n_vertices=3), inputs, outputs, method
        )


def assert_flows_agree(problem, typing, samples):
    rng = np.random.default_rng(0)
    for _ in range(samples):
        sources, sinks = (
            rng.permutation(side)[: rng.integers(len(side)) + 1].tolist() for side in problem.ends
        )
        value = expected(replace(problem, sources=sources, sinks=sinks))
        assert typing.max_flow(sources, sinks) == value
        assert typing[{*sources, *problem.sinks} - {*sinks}][1] == value


@pytest.mark.parametrize("ports", [16, 20])
def test_many_ports(ports):
    problem = grid_problem(4, 30, ports)
    typing = typing_of(problem)
    assert typing.method == "table"
    assert_flows_agree(problem, typing, 10)


def test_a_wide_planar_component_is_typed_by_matrices():
    problem = grid_problem(50, 50, 4)
    typing = typing_of(problem)
    assert typing.method in ("ks", "dissection")
    assert_flows_agree(problem, typing, 4)
    with pytest.raises(LimitError, match="too wide for the method table"):
        typing_of(problem, "table")


def test_a_component_too_wide_for_typings_says_so():
    rng, calls = np.random.default_rng(0), []
    tails, heads = np.nonzero(rng.random((60, 60)) < 0.4)
    capacities, ends = rng.integers(1, 99, len(tails)).tolist(), ([0, 1, 2, 3], [4, 5, 6, 7])
    problem = Problem(60, tails, heads, capacities, np.ones(len(tails), bool), *ends)
    typing = principal_typing(problem.network, *ends, progress=lambda *call: calls.append(call))
    assert typing.method == "ortools"
    assert "OR-Tools" in typing.notes[0]
    assert 0 < len(calls) < 2**8
    assert_flows_agree(problem, typing, 30)


def test_too_many_ports_are_refused():
    with pytest.raises(LimitError, match="21 ports is past the limit of 20"):
        typing_of(grid_problem(4, 30, 21))
    wide = typing_of(grid_problem(2, 8, 12))
    with pytest.raises(LimitError, match="24 ports"):
        wide.connect(wide.rename({p: str(p) for p in wide.inputs + wide.outputs}), {})


def test_admits_and_route_against_a_linear_program():
    verdicts = []
    for problem, typing, rng in feasible_components(seeds(60)):
        program = PortProgram(problem)
        for _ in range(4):
            flows = program.some_flows(rng)
            for side in problem.ends[: rng.choice([0, 1, 2, 2, 2])]:
                flows[side[rng.integers(len(side))]] += 1
            verdicts.append(program.is_feasible(flows))
            assert typing.admits(flows) == verdicts[-1]
            if verdicts[-1]:
                assert_routes(problem, flows, typing.route(flows))
                continue
            found = typing.violation(flows)
            net = sum(flows[p] if p in typing.inputs else -flows[p] for p in found.ports)
            assert (found.flows, found.amount) == (flows, net)
            assert typing[found.ports] == (found.low, found.high)
            assert not found.low <= net <= found.high
            with pytest.raises(InfeasibleError, match="cannot be routed"):
                typing.route(flows)
    assert 0.2 < np.mean(verdicts) < 0.8


def test_flows_as_people_give_them():
    typing = worked_example()
    assert typing.admits({"a1": 0.1, "a2": Decimal("0.2"), "a4": Fraction(3, 10)})
    assert typing.admits({"a1": 0.1, "a2": np.float32(0.2), "a4": 0.1 + 0.2})
    assert not typing.admits({"a1": 2.000000001, "a4": 2.000000001})
    assert not typing.admits({"a1": -1, "a3": -1})
    assert not typing.admits({"a1": 10**30, "a3": 10**30})
    assert str(typing.violation({"a1": 1, "a3": 3, "a2": 2})) == (
        "the inflow minus outflow at a1, a3 is -2, outside [0, 2]"
    )
    routed = typing.rename({"a1": "in"}).close("a2").route({"in": 2.5, "a3": 1, "a4": 1.5})
    assert routed.tolist() == [2.5, 0, 1, 1.5, 1.5]


def test_numbers_are_exact():
    merge = Network.from_arrays([0, 1, 2], [2, 2, 3], [0.1, 0.2, 2**63 - 1])
    typing = principal_typing(merge, [0, 1], 3)
    assert (typing[0, 1], typing.rounded) == ((0, 0.3), False)
    assert typing.connect(pipe("a", "b", 1, lower=0.3), {3: "a"})[0] == (0.1, 0.1)
    assert pipe("a", "b", 2**61 + 1)["a"] == (0, 2**61 + 1)
    assert pipe("a", "b", 10**30)["b"] == (-(10**30), 0)
    assert pipe("a", "b", Fraction(1, 3))["a"] == (0, Fraction(1, 3))
    assert pipe("a", "b", math.inf, lower=2)["b"] == (-math.inf, -2)
    assert pipe("a", "b", math.inf).max_flow() == math.inf
    assert not pipe("a", "b", 2**60).covers(pipe("a", "b", 2**60 + 1))
    assert pipe("a", "b", 10**30).covers(pipe("a", "b", 1e-5))
    assert pipe("a", "b", 10**30).witness(pipe("a", "b", math.inf)).amount > 10**30


@pytest.mark.parametrize("method", ["table", "ks", "ortools"])
@pytest.mark.parametrize("small", [2, 0.5])
def test_a_huge_bound_is_never_taken_for_no_bound(method, small):
    network = Network.from_arrays([0, 2], [1, 3], [2**63 - 1, small])
    with pytest.raises(LimitError, match="use inf"):
        principal_typing(network, [0, 2], [1, 3], method)
    with pytest.raises(LimitError, match="use inf"):
        pipe("a", "b", 2**63 - 1).connect(pipe("c", "d", small), {"b": "c"})


def test_floats_with_too_many_digits_are_rounded_and_still_fit():
    for problem, whole, rng in feasible_components(seeds(80)):
        factor = 10.0 ** rng.integers(-9, 9) * math.pi
        typing = typing_of(scaled(problem, factor))
        for ports, interval in whole.items():
            true = [end * factor for end in interval]
            assert typing[ports] == pytest.approx(true, rel=1e-12, abs=1e-12 * factor)
        assert typing.covers(typing_of(scaled(problem, Fraction(factor)), "ortools"))
        flows = PortProgram(problem).some_flows(rng)
        assert typing.admits({port: flow * factor for port, flow in flows.items()})
    third = pipe("a", "b", 1 / 3, lower=1 / 3)
    assert third.rounded
    assert third.connect(pipe("c", "d", Fraction(1, 3)), {"b": "c"}).rounded
    assert not third.admits({"a": 0.3333, "b": 0.3333})


def test_rounding_inside_does_not_show_at_the_ports():
    third = 1 / 3
    ring = Network.from_arrays([0, 1], [1, 0], [third, third], lower=[third, third])
    typing = principal_typing(ring, 0, 1)
    assert typing[0] == (0, 0)
    assert pipe(0, 1, 0).covers(typing)
    nearly = third * (1 - 1e-13)
    assert pipe(0, 1, 1, lower=third).route({0: nearly, 1: nearly}) == pytest.approx([third])


def test_networkx_nodes_may_be_tuples():
    graph = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(graph, 1, "capacity")
    typing = principal_typing(graph, (0, 0), [(1, 1), (2, 2)])
    assert typing[0, 0] == (0, max_flow(graph, (0, 0), (1, 1)).value)
    assert typing[(0, 0), (1, 1)] == (0, 2)


def test_tables_for_people():
    assert str(pipe("a\x1b", "<b>$", 0.5, lower=0.25)).splitlines() == [
        "Typing: input a\\x1b; output <b>$",
        "   low   high  inflow minus outflow at",
        "  0.25    0.5  a\\x1b",
        "  -0.5  -0.25  <b>$",
        "     0      0  a\\x1b, <b>$",
    ]
    page = pipe("a", "<b>", 5)._repr_html_()
    assert "<tr><td>&lt;b&gt;</td><td>-5</td><td>0</td></tr>" in page
    assert "<b>" not in page
    large = typing_of(grid_problem(2, 8, 8))
    assert "192 larger subsets" in str(large).splitlines()[-1]
    assert "192 larger subsets" in large._repr_html_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: t["a9"], "no port is named 'a9'; the ports are a1, a2, a3, a4"),
        (lambda t: t[[["a1"]]], "no port is named"),
        (lambda t: t.admits([5, 4, 3, 6]), "must be a mapping"),
        (lambda t: t.admits({"a1": "5"}), "the flow at a1 is '5', which is not a number"),
        (lambda t: t.admits({"a1": math.nan}), "not a number"),
        (lambda t: t.admits({"a1": -math.inf}), "one finite number"),
        (lambda t: t.admits({"a1": [1, 2]}), "one finite number"),
        (lambda t: t.max_flow("a3", "a4"), "a3 is not an input"),
        (lambda t: t.connect("other.json", {}), "expected a Typing"),
        (lambda t: t.connect(t, {"a3": "a4"}), "both outputs"),
        (lambda t: t.connect(t, {"a3": "a1", "a4": "a1"}), "a1 is in two links"),
        (lambda t: t.connect(t, {"a3": "a1", "a1": "a4"}), "a1 is in two links"),
        (lambda t: t.connect(t.rename({}), {"a3": "a1"}), "two ports would be named 'a2'"),
        (lambda t: t.rename({"a1": "a2"}), "two ports would be named 'a2'"),
        (lambda t: t.rename({"a1": []}), "cannot name a port"),
        (lambda t: t.covers(t.close("a1")), "different ports"),
        (lambda t: t.connect(t, {"a3": "a1"}).route({}), "no edges to route on"),
        (lambda t: Typing.load(io.StringIO("graph [ ]")), "not a saved typing"),
        (lambda t: principal_typing(nx.path_graph(3), [0, 1], [1]), "1 is named as a port twice"),
        (lambda t: principal_typing(nx.path_graph(3), 0, 7), "no vertex is named 7"),
        (lambda t: principal_typing(nx.path_graph(3), 0, 1, "fast"), "'fast' is unknown"),
        (lambda t: principal_typing(nx.complete_graph(5), 0, 1, "ks"), "needs a planar network"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(worked_example())


@pytest.mark.parametrize("directed", [True, False])
def test_routes_keep_out_of_zones(directed):
    """The short way from 0 to 4 passes the zone 1. The ports are zones too."""
    ends = [0, 1, 0, 2, 3], [1, 4, 2, 3, 4]
    network = Network.from_arrays(*ends, [5] * 5, directed, through=[0, 0, 1, 1, 0])
    assert principal_typing(network, 0, 4).route({0: 4, 4: 4}).tolist() == [0, 0, 4, 4, 4]
    typing = principal_typing(network, 0, [1, 4])
    assert typing.route({0: 6, 1: 1, 4: 5}).tolist() == [1, 0, 5, 5, 5]


def test_a_typing_says_that_it_leaves_out_supplies_and_demands():
    network = Network.from_arrays([0, 1], [1, 2], [5, 5], supplies=[1, 0, 0], demands=[0, 1, 0])
    typing = principal_typing(network, 0, 2)
    assert typing.route({0: 5, 2: 5}).tolist() == [5, 5]
    assert "supplies and demands do not count" in typing.notes[0]
