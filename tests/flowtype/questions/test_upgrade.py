"""Upgrades, beside brute force over the candidates and a linear program over all cuts."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import chain, combinations, permutations
from pathlib import Path

import numpy as np
import pytest
from problems import Problem
from referee import expected
from scipy.optimize import linprog

import flowtype
from flowtype import CheckError, Failure, InfeasibleError, InputError, LimitError, Network, Plan

N, OLD, NEW = 5, 8, 5


class Design:
    """A small random problem, whose last edges are candidates."""

    def __init__(self, seed):
        rng, m = np.random.default_rng(seed), OLD + NEW
        ends = np.array([rng.choice(N, 2, False) for _ in range(m)])
        self.kind = ("supplies", "terminals", "among")[seed % 3]
        self.fail = ("edges", "vertices", "groups")[seed // 3 % 3]
        self.survive = int(rng.choice([0, 1, 1, 1, 2]))
        directed = rng.random(m) < rng.choice([0, 0, 0.3])
        problem = Problem(
            N, *ends.T, rng.integers(1, 5, m).tolist(), directed, [0], [3, 4][seed % 2 :]
        )
        if rng.random() < 0.25:
            problem.node_capacities = rng.choice([5, 8, 99], N).tolist()
        if rng.random() < 0.2:
            problem.through = [bool(v != seed % N) for v in range(N)]
        self.demand = int(rng.integers(1, 5))
        if self.kind == "supplies":
            problem.supplies, problem.demands = [9, 0, 3, 0, 0], rng.integers(1, 3, N).tolist()
            self.demand = self.demand + 1 if rng.random() < 0.3 else None
        self.among = [0, 2, 4] if self.kind == "among" else None
        self.groups = {name: rng.choice(m, 2, False).tolist() for name in "abcd"}
        self.prices, self.problem = rng.integers(0, 20, NEW).tolist(), problem
        self.costs = [None if rng.random() < 0.3 else int(rng.integers(1, 9)) for _ in range(OLD)]

    def ask(self, widening):
        whole = self.problem.network
        named = self.problem.ends if self.among is None else (None, None)
        return Plan(whole.without(range(OLD, OLD + NEW))).upgrade(
            *named,
            demand=self.demand,
            among=self.among,
            candidates=whole.without(range(OLD)),
            price=self.prices,
            survive=self.survive,
            fail=self.groups if self.fail == "groups" else self.fail,
            **({"unit_cost": self.costs, "most": 2} if widening else {}),
        )

    def elements(self):
        return {
            "edges": [((e,), ()) for e in range(OLD + NEW)],
            "vertices": [((), (v,)) for v in range(N)],
            "groups": [(tuple(edges), ()) for edges in self.groups.values()],
        }[self.fail]

    def situations(self, problem, sets):
        """Each flow that must hold: a problem, what has failed in it, and its demand."""
        for chosen in sets:
            edges, vertices = ([*chain(*(own[i] for own in chosen))] for i in (0, 1))
            left = problem.after(edges, vertices)
            if self.kind == "supplies":
                yield left, min(self.demand or math.inf, sum(left.demands))
                continue
            pairs = [([u], [v]) for u, v in permutations(self.among or (), 2)]
            for sources, sinks in pairs or [problem.ends]:
                if not {*vertices} & {*sources, *sinks}:
                    yield replace(left, sources=sources, sinks=sinks), self.demand

    def holds(self, capacities, sets):
        problem = replace(self.problem, capacities=list(capacities))
        return all(expected(own) >= demand for own, demand in self.situations(problem, sets))

    def sets(self, fullest):
        """The sets of failures to survive, and how many single ones are set aside."""
        covered = [own for own in self.elements() if self.holds(fullest, [[own]])]
        sets = [own for k in range(self.survive + 1) for own in combinations(covered, k)]
        return sets, (len(self.elements()) - len(covered)) * bool(self.survive)

    def with_built(self, built, added=(0,) * OLD):
        own = self.problem.capacities
        new = [own[OLD + j] * (j in built) for j in range(NEW)]
        return [old + more for old, more in zip(own, added, strict=False)] + new

    def least_widening(self, built, sets):
        """A linear program with a row for every cut in every situation."""
        grows = [e for e in range(OLD) if self.costs[e] is not None]
        rows, lacks = [], []
        problem = replace(self.problem, capacities=self.with_built(built))
        marks = replace(problem, capacities=[1] * (OLD + NEW))
        for (own, demand), (alive, _) in zip(
            self.situations(problem, sets), self.situations(marks, sets), strict=True
        ):
            for side in map(set, subsets(range(N))):
                terms = cut_terms(own, side)
                if terms is not None:
                    rows.append([-int(e in terms[1] and alive.capacities[e]) for e in grows])
                    lacks.append(terms[0] - demand)
        found = linprog([self.costs[e] for e in grows], rows, lacks, bounds=(0, 2))
        return found.fun if found.status == 0 else math.inf


def subsets(items):
    return chain.from_iterable(combinations(items, k) for k in range(len(items) + 1))


def cut_terms(problem, side):
    """The capacity of the cut round the source's side, and its edges; None if it is no cut."""
    if not problem.supplies and (not side >= {*problem.sources} or side & {*problem.sinks}):
        return None
    ends = zip(problem.tails, problem.heads, problem.directed, strict=True)
    edges = [
        e
        for e, (u, v, one_way) in enumerate(ends)
        if (u in side) != (v in side) and (u in side or not one_way)
    ]
    own = (
        [(problem.demands if v in side else problem.supplies)[v] for v in range(N)]
        if problem.supplies
        else []
    )
    return sum(problem.capacities[e] for e in edges) + sum(own), edges


@pytest.mark.parametrize("widening", [False, True])
def test_beside_brute_force(widening):
    seen = Counter()
    for seed in range(72):
        design = Design(seed)
        if widening:
            design.problem.node_capacities = design.problem.through = None
        most = [2 * (widening and cost is not None) for cost in design.costs]
        sets, set_aside = design.sets(fullest := design.with_built(range(NEW), most))
        if not design.holds(fullest, sets):
            with pytest.raises(InfeasibleError, match="no upgrade is enough"):
                design.ask(widening)
            seen["infeasible"] += 1
            continue
        found, least = design.ask(widening), math.inf
        for price, built in sorted(
            (sum(design.prices[j] for j in x), x) for x in subsets(range(NEW))
        ):
            if price < least and design.holds(design.with_built(built, most), sets):
                least = min(least, price + (design.least_widening(built, sets) if widening else 0))
        assert (found.cost, found.bound, found.proven) == (pytest.approx(least), found.cost, True)
        assert len(found.uncovered) == set_aside
        assert found.cost == pytest.approx(sum(own.cost for own in found.purchases))
        assert all(own.edge in own.cut for own in found.purchases)
        bought = design.with_built(found.built.tolist(), found.added.tolist())
        assert found.network.capacities.tolist() == pytest.approx([x for x in bought if x])
        assert found.check().startswith("OR-Tools finds the demand met")
        seen.update([design.kind, design.fail, design.survive] * bool(found.cost))
    assert min(seen.values()) >= 2 and len(seen) == 10, seen


def line(*capacities):
    return Plan(
        Network.from_arrays(range(len(capacities)), range(1, len(capacities) + 1), capacities)
    )


def test_halves_and_thirds_are_bought_exactly():
    for n, share in ((3, Fraction(1, 2)), (4, Fraction(1, 3))):
        tails, heads = zip(*combinations(range(n), 2), strict=True)
        plan = Plan(Network.from_arrays([0] * n, [1] * n, [0] * n))
        found = plan.upgrade(0, 1, demand=1, unit_cost=1, survive=1)
        assert found.proven and found.cost == pytest.approx(n * share)
        assert found.added.dtype == found.network.capacities.dtype == np.float64
        assert sum(sorted(map(Fraction, map(str, found.added.tolist())))[:-1]) >= 1
        mesh = Plan(Network.from_arrays(tails, heads, [0] * len(tails), False))
        assert mesh.upgrade(demand=1, among=range(n), unit_cost=1).cost == pytest.approx(n / 2)


@pytest.mark.parametrize(
    ("capacities", "demand", "added"),
    [
        ((0.1, 0.3), 0.3, [0.2, 0]),
        ((10**15, 10**15 - 1), 10**15, [0, 1]),
        ((1, 10**12 - 1), 10**12, [10**12 - 1, 1]),
        ((1e-9, math.inf), 3e-9, [2e-9, 0]),
        ((0.3, 1.0), 0.1 + 0.2, [0, 0]),
        ((5, 5), 0, [0, 0]),
    ],
)
def test_no_tolerance_hides_a_shortfall(capacities, demand, added):
    found = line(*capacities).upgrade(0, 2, demand=demand, unit_cost=1)
    assert (found.added.tolist(), found.proven) == (added, True)
    assert found.check()


def test_long_floats_are_met_to_twelve_digits():
    found = line(1 / 3, 1 / 7).upgrade(0, 2, demand=math.pi, unit_cost=1)
    assert found.rounded and found.proven and found.check()
    assert found.network.capacities.tolist() == pytest.approx([math.pi] * 2, rel=1e-11)
    assert found.network.capacities.min() >= math.pi


def test_many_large_demands_do_not_overflow():
    for n in (400, 4000, 40_000):
        amounts = {"supplies": [math.inf] + [0] * n, "demands": [0] + [9] * n}
        star = Network.from_arrays([0] * n, range(1, n + 1), [0] * n, **amounts)
        found = Plan(star).upgrade(demand=math.pi, unit_cost=1)
        assert found.cost == pytest.approx(math.pi)


def test_a_spur_is_set_aside_and_a_new_site_is_kept_only_if_it_is_used():
    network = Network.from_arrays(
        [0, 1], [1, 2], [5, 5], False, supplies=[9, 0, 0], demands=[0, 1, 1]
    )
    routes = [(0, "near", 5), ("near", 1, 5), (0, "far", 5), ("far", 1, 5)]
    candidates = network.subnetwork([]).with_edges(routes, directed=False)
    found = Plan(network).upgrade(candidates=candidates, price=[1, 2, 3, 4], survive=1)
    assert (found.cost, found.built.tolist(), found.uncovered) == (3, [0, 1], (Failure([1]),))
    assert list(found.network.names) == [0, 1, 2, "near"]
    assert {own.failure for own in found.purchases} == {Failure([0])}
    assert Plan(network).upgrade(candidates=candidates, price=1, survive=1, protect=[0]).cost == 0


def test_a_candidate_of_no_capacity_is_never_built():
    candidates = Network.from_arrays([0, 0], [1, 1], [0, math.inf])
    assert line(1).upgrade(0, 1, 5, candidates=candidates, price=[0, 7]).built.tolist() == [1]


def test_the_failures_and_the_cut_to_blame():
    plan = Plan(Network.from_arrays([0, 0, 0], [1, 1, 1], [4, 4, 1]))
    with pytest.raises(InfeasibleError, match="falls short by 1 even") as caught:
        plan.upgrade(0, 1, demand=4, unit_cost=1, most=2, survive=2)
    assert (sorted(caught.value.failure.edges), caught.value.cut) == ([0, 1], (2,))


def test_a_plan_that_falls_short_fails_its_check():
    found = Plan(Network.from_arrays([0, 0], [1, 1], [4, 2])).upgrade(
        0, 1, 5, unit_cost=1, survive=1
    )
    found.network = found.network.replace(capacities=[5, 4.999])
    with pytest.raises(CheckError, match="less than 5"):
        found.check()


def test_progress_counts_the_seconds_of_the_whole_search():
    told = []
    line(1, 2).upgrade(0, 2, 5, unit_cost=1, time_limit=50, progress=lambda *now: told.append(now))
    assert {total for _, total in told} == {50} and told == sorted(told)


def test_the_time_limit_leaves_a_plan_that_works():
    plan = Plan(flowtype.read(Path(__file__).parents[3] / "data" / "net.gml"))
    found = plan.upgrade(demand=300, unit_cost=1, survive=1, time_limit=1e-9)
    assert not found.proven and found.check() and "without a proof" in found.notes[-1]
    assert found.bound <= plan.upgrade(demand=300, unit_cost=1, survive=1).cost <= found.cost
    with pytest.raises(LimitError, match="time ran out"):
        plan.upgrade(demand=300, unit_cost=1, survive=2, time_limit=1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"unit_cost": None}, "nothing is on offer"),
        ({"unit_cost": -1}, "negative"),
        ({"unit_cost": [1]}, "2"),
        ({"unit_cost": "km"}, "km"),
        ({"most": [1, -2]}, "negative"),
        ({"demand": None}, "how much must flow"),
        ({"demand": math.inf}, "infinite"),
        ({"demand": [1, 2]}, "one number"),
        ({"survive": 1.5}, "whole number"),
        ({"among": [0, 1]}, "not both"),
        ({"candidates": line(1).network}, "cost"),
        ({"candidates": line(1).network, "price": [-3]}, "negative"),
        ({"candidates": line(1).network, "price": [None]}, "no finite price"),
        ({"candidates": line(1).network.replace(lower=[1]), "price": 1}, "lower bounds"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        line(1, 2).upgrade(0, 2, **{"demand": 3, "unit_cost": 1} | options)


def test_a_mapping_prices_some_edges_and_leaves_the_rest_as_they_are():
    plan = Plan(Network.from_arrays([0, 1, 0], [1, 2, 2], [3, 3, 1]))
    assert plan.upgrade(0, 2, demand=6, unit_cost={0: 1, 1: 1, 2: 5}).cost == 4
    assert plan.upgrade(0, 2, demand=6, unit_cost={0: 1, 2: 5}).cost == 10


def test_a_flow_past_all_the_demands_is_refused():
    plan = Plan(Network.from_arrays([0], [1], [1], supplies=[50, 0], demands=[0, 2]))
    with pytest.raises(InputError, match="more than all the demands take, 2"):
        plan.upgrade(demand=40, unit_cost=1)
    assert plan.upgrade(demand=2, unit_cost=1).cost == 1
    assert plan.upgrade(0, 1, demand=40, unit_cost=1).cost == 39
    assert plan.replace(demands=[0, 0.3]).upgrade(demand=0.1 + 0.2, unit_cost=1).cost == 0


def test_listed_candidates_that_are_none_unpriced_or_misspelt():
    plan = Plan(Network.from_arrays([0], [1], [1]))
    assert plan.upgrade(0, 1, demand=3, unit_cost=1, candidates=[]).cost == 2
    with pytest.raises(InputError, match=r"the candidates have no attribute 'cost'.*price="):
        plan.upgrade(0, 1, demand=3, candidates=[(0, 1, 5)])
    with pytest.raises(InfeasibleError, match="1 new vertex: '1'"):
        plan.upgrade(0, 1, demand=3, candidates=[(0, "1", 5)], price=1)
