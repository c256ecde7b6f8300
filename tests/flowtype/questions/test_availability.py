"""Availability, beside the sum over all states."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from problems import mixed_problem
from referee import expected

import flowtype
from flowtype import CheckError, Failure, InputError, Network, Plan, RandomFailures
from flowtype._questions.availability import estimate, model


def random_case(seed):
    """A problem, and seven elements of every kind: each its edges, its vertices and its rate."""
    problem, rng = mixed_problem(seed, 7), np.random.default_rng(seed)
    m, rates = (
        len(problem.tails),
        rng.choice([1e-6, 1e-3, 0.1, 0.4, 0.9, 1], 7, p=[0.19] * 5 + [0.05]),
    )
    edges = rng.permutation(
        np.arange(m) if problem.lower is None else np.argsort(problem.lower)[-6:]
    )
    parts = [((e,), ()) for e in edges[:4].tolist()] + [((), (int(rng.integers(problem.n)),))]
    parts += [(tuple(rng.choice(m, 2).tolist()), ()), ((int(edges[0]),), (0,))]
    by_edge, by_vertex, groups = np.zeros(m), np.zeros(problem.n), {}
    for (own, vertices), rate in zip(parts, rates, strict=False):
        if len(own) + len(vertices) > 1:
            groups[Failure(own, vertices)] = rate
        else:
            (by_edge if own else by_vertex)[(*own, *vertices)] = rate
    elements = [(*own, rate) for own, rate in zip(parts, rates, strict=False)]
    return problem, RandomFailures(by_edge, by_vertex, groups), elements


def over_all_states(problem, elements, demand):
    """The chance of falling short, and the chances of the sets with no needless part."""
    total, short = 0, {}
    for state in product((0, 1), repeat=len(elements)):
        down = [own for own, is_down in zip(elements, state, strict=True) if is_down]
        left = problem.after(*([x for own in down for x in own[i]] for i in (0, 1)))
        if not expected(left) >= demand - 1e-7:
            total += math.prod(
                p if x else 1 - p for (*_, p), x in zip(elements, state, strict=True)
            )
            short[frozenset(np.flatnonzero(state))] = math.prod(own[2] for own in down)
    return total, sorted((short[x] for x in short if not any(y < x for y in short)), reverse=True)


def test_beside_the_sum_over_all_states(monkeypatch):
    seen = Counter()
    for seed in range(70):
        problem, failures, elements = random_case(seed)
        if not 0 < (intact := expected(problem)) < 10**6 or (problem.lower and seen["bounds"] > 4):
            continue
        monkeypatch.setattr(model, "_FEW_TERMINALS", 20 * (seed % 2))
        plan, demand = Plan(problem.network), None if seed % 3 == 0 else math.ceil(intact / 2)
        found = plan.availability(*problem.ends, failures, demand, tolerance=0)
        truth, chances = over_all_states(problem, elements, found.demand)
        assert found.proven and found.bounds == pytest.approx((truth, truth), rel=1e-12, abs=0)
        assert [own.chance for own in found.causes(200)] == pytest.approx(chances, rel=1e-12, abs=0)
        low, high = plan.availability(*problem.ends, failures, demand, tolerance=0.3).bounds
        assert low * (1 - 1e-12) <= truth <= high * (1 + 1e-12) and high <= 1.3 * low
        if seed % 4 == 0:
            assert found.check().startswith("OR-Tools confirms")
        features = {"bounds": problem.lower, "supplies": problem.supplies, "zones": problem.through}
        features |= {"limits": problem.node_capacities, "any": True}
        seen.update(key for key, own in features.items() if own is not None and 0 < truth < 1)
    assert len(seen) == 5 and seen["any"] >= 20, seen


def bundle(count):
    return Plan(Network.from_arrays([0] * count, [1] * count, [0.1] * count))


def test_a_tiny_chance_keeps_its_digits():
    found = bundle(5).availability(0, 1, RandomFailures(1e-10), demand=0.3, tolerance=1e-9)
    assert found.bounds == pytest.approx((1e-29, 1e-29), rel=1e-8, abs=0)
    assert (round(found.nines), len(found.causes(99))) == (29, 10)
    assert bundle(2).availability(0, 1, RandomFailures(0)).nines == math.inf


@pytest.mark.parametrize("floors", [0, 1, 3])
def test_a_sample_of_what_is_open(floors, monkeypatch):
    """The walks are stopped by their number, so that the machine's speed decides nothing."""
    narrow = estimate.Estimate._narrow

    def briefly(self, flow, tolerance, deadline):
        walks = narrow(self, flow, 0, estimate.Deadline(math.inf, None))[:floors]
        last = walks[-1][0] if walks else None
        self.bounds = (last.lacking, last.lacking + last.open) if last else (0, 1)
        return [(walk, 0) for walk, _ in walks]

    monkeypatch.setattr(estimate.Estimate, "_narrow", briefly)
    monkeypatch.setattr(estimate, "_FIRST_BATCH", 20_000)
    found = bundle(9).availability(0, 1, RandomFailures(0.3), demand=0.5, time_limit=0.3)
    truth = sum(math.comb(9, k) * 0.3**k * 0.7 ** (9 - k) for k in range(5, 10))
    (low, high), (least, most) = found.bounds, found.interval
    assert not found.proven and low <= least <= found.unavailability <= most <= high
    assert (
        found.samples >= 20_000 and abs(found.unavailability - truth) < 1.5 * (most - least) < 0.02
    )


def test_causes_that_no_walk_reaches_are_pared_from_the_sample():
    found = bundle(60).availability(0, 1, RandomFailures(0.5), demand=3, time_limit=0.3)
    assert found.bounds[0] <= 0.4487 <= found.bounds[1] and not found.proven
    assert {len(cause.failure.edges) for cause in found.causes(3)} == {31}
    assert "may be missing" in found.notes[-1]


def test_long_floats_meet_their_own_intact_flow():
    network = Network.from_arrays([0, 0, 1], [1, 1, 2], [1 / 3, 1 / 7, math.pi])
    found = Plan(network).availability(0, 2, RandomFailures(0.1), tolerance=0)
    assert found.rounded and found.unavailability == pytest.approx(1 - 0.9**3) and found.check()


def test_wrong_answers_fail_the_check():
    found = bundle(2).availability(0, 1, RandomFailures(0.2), demand=0.1)
    found.bounds = 0.06, 0.07
    with pytest.raises(CheckError, match="rule out"):
        found.check()
    for demand, fault in ((0.2, "needless part"), (0, "meets the demand")):
        found.demand = demand
        with pytest.raises(CheckError, match=fault):
            found.check()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"failures": 0.1}, "RandomFailures"),
        ({"failures": None}, "give the failures"),
        ({"tolerance": -1}, "share from 0"),
        ({"time_limit": 0}, "positive"),
        ({"demand": -1}, "negative"),
        ({"demand": None}, "no maximum flow"),
    ],
)
def test_refusals(options, message):
    plan = Plan(flowtype.Network.from_arrays([0], [1], [math.inf]))
    with pytest.raises(InputError, match=message):
        plan.availability(0, 1, **{"failures": RandomFailures(0.1), "demand": 1} | options)
