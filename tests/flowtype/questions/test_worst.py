"""The worst k failures, against brute force and between the methods."""

import io
import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from problems import maze_problem, mixed_problem, random_problem, with_supplies, with_zones
from referee import expected

import flowtype
import reassemble
from flowtype import CheckError, Failure, InfeasibleError, InputError, LimitError, Network, Plan
from flowtype._engines.reroute.engine import RerouteEngine

TYPINGS = ["ks", "dissection", "table"]
METHODS = ["auto", *TYPINGS, "reroute", "ortools"]


def harm(value):
    """For sorting: no feasible flow is the worst of all."""
    return -1 if value != value else value


def brute_force(problem, candidates, k):
    """For 0..k failures, the least `harm`. Each candidate is a pair (edges, vertices)."""
    least = []
    for count in range(k + 1):
        sets = (
            [[x for c in some for x in c[i]] for i in (0, 1)]
            for some in combinations(candidates, count)
        )
        least.append(min([*least[-1:], *(harm(expected(problem.after(*s))) for s in sets)]))
    return least


def assert_worst(problem, worst, least):
    assert worst.proven
    assert list(map(harm, worst.values.tolist())) == least
    assert list(map(harm, worst.bounds.tolist())) == least
    for count, failure in enumerate(worst.failures):
        assert harm(expected(problem.after(failure.edges, failure.vertices))) == least[count]
        assert len(worst.failed[count]) == least.index(least[count])  # no more than it takes


def assert_every_method(problem, fail, candidates, k, protect=()):
    """Returns the methods that answered."""
    least, answered = brute_force(problem, candidates, k), set()
    for method in METHODS:
        try:
            worst = Plan(problem.network, method).worst(*problem.ends, k, fail, protect=protect)
        except InfeasibleError:
            assert least[0] == -1
        except (InputError, LimitError) as error:
            assert method not in ("auto", "ortools") and 'method="auto"' in str(error)
        else:
            assert method in ("auto", worst.method)
            assert_worst(problem, worst, least)
            answered.add(method)
    return answered


def small_problem(seed, size):
    if seed % 2:
        return mixed_problem(seed, size)
    problem = random_problem(seed, size, terminals=1 + seed % 3 // 2, limits=seed % 8 == 0)
    return with_zones(problem, seed) if seed % 10 == 0 else problem


def some(seed, items, count):
    return np.random.default_rng(seed).permutation(items)[:count].tolist()


@pytest.mark.parametrize("seed", range(40))
def test_edges_against_brute_force(seed):
    problem = small_problem(seed, 7)
    edges = range(len(problem.tails))
    exposed = some(seed, edges, 6 if problem.lower else 9)
    protect = sorted(set(edges) - set(exposed))
    answered = assert_every_method(problem, "edges", [([e], []) for e in exposed], 3, protect)
    assert problem.lower or answered >= {"auto", "table", "reroute", "ortools"}


@pytest.mark.parametrize("seed", range(100, 130))
def test_vertices_against_brute_force(seed):
    problem = small_problem(seed, 9)
    named = [] if problem.supplies else [*problem.sources, *problem.sinks]
    protect = some(seed, problem.n, seed % 3)
    exposed = [([], [v]) for v in range(problem.n) if v not in named + protect]
    assert_every_method(problem, "vertices", exposed, 2, protect)


@pytest.mark.parametrize("seed", range(200, 220))
def test_overlapping_groups_against_brute_force(seed):
    problem = small_problem(seed, 12)
    groups = {f"g{i}": some([seed, i], len(problem.tails), 1 + i % 4) for i in range(7)}
    exposed = [(edges, []) for name, edges in groups.items() if name != "g3"]
    assert not assert_every_method(problem, groups, exposed, 3, ["g3"]) & set(TYPINGS)


@pytest.mark.parametrize("seed", range(500, 520))
def test_the_search_is_right_when_it_must_always_split(seed, monkeypatch):
    monkeypatch.setattr("flowtype._questions.worst.search._MOST_OPEN", -1)
    problem = replace(small_problem(seed, 20), lower=None)
    groups = {i: some([seed, i], len(problem.tails), 1 + i % 5) for i in range(8)}
    worst = Plan(problem.network, "reroute").worst(*problem.ends, 3, groups)
    assert_worst(problem, worst, brute_force(problem, [(g, []) for g in groups.values()], 3))
    assert_methods_agree(problem, 4, ["table", "reroute"])


def assert_methods_agree(problem, k, methods, fail="edges"):
    found = [Plan(problem.network, method).worst(*problem.ends, k, fail) for method in methods]
    for worst in found:
        assert_worst(problem, worst, found[0].values.tolist())


@pytest.mark.parametrize("seed", range(300, 312))
def test_typings_agree_with_the_searches_on_larger_networks(seed):
    problem = random_problem(seed, 150)
    problem = replace(problem, directed=problem.directed & (seed % 3 == 0))
    assert_methods_agree(problem, 5, ["reroute", "ks", "dissection"])
    assert_methods_agree(problem, 3, ["reroute", "ks", "dissection"], "vertices")
    small = with_supplies(random_problem(seed, 40, planar=False), seed)
    assert_methods_agree(small, 10, ["table", "reroute"])
    assert_methods_agree(small, 3, ["table", "ortools"])


@pytest.mark.parametrize(("seed", "spiral"), [(0, True), (1, True), (2, False), (3, False)])
def test_spiral_cuts(seed, spiral):
    assert_methods_agree(maze_problem(seed, 15, spiral), 3, ["reroute", "ks", "dissection"])


def sides_of_a_grid(side, top=1000):
    """The first row feeds the last, so that every cut is long."""
    grid = reassemble.grid(side, side)
    capacities = np.random.default_rng(side).integers(1, top, len(grid.tails))
    network = Network.from_arrays(grid.tails, grid.heads, capacities, False, grid.positions)
    return network, list(range(side)), list(range(side * side - side, side * side))


@pytest.mark.parametrize("top", [1000, 2**45])
def test_fronts_large_enough_to_be_joined_in_blocks(top):
    network, *ends = sides_of_a_grid(70, top)
    typed, searched = (Plan(network, m).worst(*ends, k=2) for m in ("dissection", "reroute"))
    assert typed.values.tolist() == searched.values.tolist()
    assert typed.check() and searched.proven


def test_tables_that_need_checkpoints():
    network, *ends = sides_of_a_grid(12)
    tables, matrices = (Plan(network, method).worst(*ends, k=4) for method in ("table", "ks"))
    assert tables.values.tolist() == matrices.values.tolist()
    assert tables.check()


@pytest.mark.parametrize("method", METHODS)
def test_the_worst_pair_need_not_hold_the_worst_edge(method):
    network = Network.from_arrays([0, 0, 0, 1, 1], [1, 1, 1, 2, 2], [10, 2, 2, 9, 9])
    worst = Plan(network, method).worst(0, 2, k=3)
    assert worst.values.tolist() == [14, 4, 0, 0]
    assert worst.failed == ((), (0,), (3, 4), (3, 4))
    assert worst.failures[2] == Failure(edges=[3, 4])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("capacities", "values"),
    [
        ([math.inf, math.inf, 5], [math.inf, math.inf, 5, 0]),
        ([0.1, 0.2, 0.4], [0.7, 0.3, 0.1, 0]),
        ([Fraction(1, 3), Fraction(1, 7), 1], [31 / 21, 10 / 21, 1 / 7, 0]),
        ([math.pi * 1e30, math.e, math.pi * 1e-30], [math.pi * 1e30, math.e, math.pi * 1e-30, 0]),
        ([math.inf, math.pi * 1e40, 1 / 3, 1 / 3, 1 / 3], [math.inf, math.pi * 1e40, 1, 2 / 3]),
        ([*range(1, 30)], [435, 406, 378, 351]),
    ],
)
def test_every_kind_of_number_on_parallel_edges(method, capacities, values):
    network = Network.from_arrays([0] * len(capacities), [1] * len(capacities), capacities)
    worst = Plan(network, method).worst(0, 1, k=3)
    assert worst.proven and worst.check()
    assert worst.values.tolist() == pytest.approx(values, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(6))
def test_long_floats_agree_between_methods(seed):
    problem = random_problem(seed + 400, 20)
    rng = np.random.default_rng(seed)
    network = replace(problem, capacities=rng.random(len(problem.tails)), directed=False).network
    found = [Plan(network, method).worst(*problem.ends, k=2) for method in METHODS]
    for worst in found:
        assert worst.proven and worst.check()
        assert worst.values == pytest.approx(found[0].values, rel=1e-11, abs=0)


def test_typings_keep_the_last_digit_of_huge_integers():
    network = Network.from_arrays([0, 0, 1, 1], [1, 1, 2, 2], [2**60 + 1, 2**60 + 3, 2**60, 2**61])
    assert Plan(network).worst(0, 2, k=1).values.tolist() == [2**61 + 4, 2**60]


def test_a_failure_that_breaks_a_lower_bound_is_the_worst():
    network = Network.from_arrays([0, 1, 1], [1, 2, 2], [9, 3, 4], lower=[2, 0, 0])
    worst = Plan(network).worst(0, 2, k=2, protect=[0])
    assert worst.values[:2].tolist() == [7, 3] and math.isnan(worst.values[2])
    assert (worst.failed[2], worst.method, worst.proven) == ((1, 2), "ortools", True)
    assert worst.check()


@pytest.mark.parametrize("method", ["reroute", "ortools"])
def test_a_search_that_stops_early_says_so(method):
    network, *ends = sides_of_a_grid(20)
    truth, seen = Plan(network, "ks").worst(*ends, k=4).values, []
    early = Plan(network, method).worst(
        *ends, k=4, time_limit=1e-9, progress=lambda *seconds: seen.append(seconds)
    )
    assert not early.proven and "not proven" in repr(early) and (0, 1) in seen
    assert np.all(early.bounds <= truth) and np.all(truth <= early.values)
    assert early.bounds[4] < early.values[4] and early.check()


def test_the_check_can_fail():
    worst = Plan(Network.from_arrays([0, 0], [1, 1], [4, 2])).worst(0, 1, k=1)
    worst.failures = (Failure(), Failure(edges=[1]))
    with pytest.raises(CheckError, match="given as 2, but OR-Tools finds 4"):
        worst.check()


def test_a_given_reassembling_is_followed():
    network, *ends = sides_of_a_grid(4)
    plan = Plan(network, reassembling=reassemble.ks(reassemble.grid(4, 4)))
    worst = plan.worst(*ends, k=2)
    assert worst.method == "table"
    assert worst.values.tolist() == Plan(network, "ks").worst(*ends, k=2).values.tolist()
    with pytest.raises(InputError, match="no reassembling"):
        plan.worst(*ends, fail="vertices")


DUCTS = "from,to,capacity,name,duct\ns,a,5,A,north\ns,b,4,B,north;deep\na,t,6,C,\nb,t,9,D,deep\n"


@pytest.mark.parametrize("protect", [0, "e0", "A", "s -> a", "a -- s", "name=A"])
def test_ways_to_name_a_protected_edge(protect):
    plan = Plan(flowtype.read(io.StringIO(DUCTS), directed=True))
    assert plan.worst(k=1, protect=[protect, 2]).values.tolist() == [9, 5]


def test_groups_come_from_an_attribute():
    plan = Plan(flowtype.read(io.StringIO(DUCTS), directed=True))
    assert plan.worst(k=1, fail="duct").failed[1] == ("north",)
    assert plan.worst(k=5, fail="duct", protect=["north"]).failures[5] == Failure(edges=[1, 3])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": -1}, "from 0 to 100"),
        ({"k": 1.5}, "from 0 to 100"),
        ({"fail": "vertex"}, "takes edges, vertices or an edge attribute"),
        ({"fail": 3}, "mapping"),
        ({"fail": {"x": [9]}}, "no edge 9"),
        ({"protect": "A"}, "takes a list"),
        ({"protect": [-1]}, "no edge -1"),
        ({"protect": ["Z"]}, "no edge 'Z'"),
        ({"protect": ["duct=south"]}, "'north', 'north;deep'"),
        ({"protect": ["Z"], "fail": "vertices"}, "'Z'"),
        ({"protect": ["south"], "fail": "duct"}, "the groups are north, deep"),
        ({"time_limit": 0}, "positive"),
        ({"time_limit": math.nan}, "positive"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Plan(flowtype.read(io.StringIO(DUCTS), directed=True)).worst(**options)


@pytest.mark.parametrize("fail", ["edges", "vertices"])
def test_few_solves_follow_the_time_limit(fail, monkeypatch):
    grid, solves, solve = reassemble.grid(40, 40), [], RerouteEngine.solve
    capacities = np.random.default_rng(0).integers(1, 1000, len(grid.tails))
    plan = Plan(Network.from_arrays(grid.tails, grid.heads, capacities, False))
    monkeypatch.setattr(RerouteEngine, "solve", lambda *job: solves.append(1) or solve(*job))
    monkeypatch.setattr("flowtype._questions.worst.result._GRACE", 0)
    worst = plan.worst(range(40), range(1560, 1600), 100, fail, time_limit=1e-9)
    assert (worst.method, worst.proven) == ("reroute", False)
    assert len(solves) < 6
    assert "same flow" in worst.check()
    assert fail == "vertices" or worst.values[-1] < worst.values[0] / 2


def test_a_text_never_stands_for_two_edges():
    network = flowtype.read(io.StringIO("from,to,capacity,name\ns,a,5,e1\na,t,6,e2\ns,t,1,e0x"))
    with pytest.raises(InputError, match="write id:e1 or #1"):
        Plan(network).worst(k=1, protect=["e1"])
    assert [network.edge(text) for text in ("id:e1", "#1", "e0", "e0x", "a -> t")] == [
        0,
        1,
        0,
        2,
        1,
    ]
    assert Plan(network).worst(k=1, protect=["id:e1"]).failed[1] == (1,)
