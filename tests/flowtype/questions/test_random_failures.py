"""Random failures, against the enumeration of every state of small networks."""

import io
import math
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from itertools import product
from multiprocessing import get_context

import numpy as np
import pytest
from problems import mixed_problem
from referee import expected

import flowtype
from flowtype import CheckError, Failure, InputError, Network, Plan, RandomFailures
from flowtype._questions.scenarios import blame, failures

CABLES = """from,to,capacity,down,pct,duct
s,a,5,0.1,10%,north
a,t,5,0.2,20%,north;deep
s,t,2,,,deep
"""


def grid(width, capacities):
    numbers = np.arange(width * width).reshape(width, width)
    tails = np.append(numbers[:, :-1], numbers[:-1])
    heads = np.append(numbers[:, 1:], numbers[1:])
    return Network.from_arrays(tails, heads, capacities(len(tails)), directed=False)


@pytest.mark.parametrize("seed", range(24))
def test_shortfall_and_blame_agree_with_enumeration(seed):
    problem, rng = mixed_problem(seed, size=7), np.random.default_rng(seed)
    m, n, samples = len(problem.tails), problem.n, 20_000
    edges, vertices = np.zeros(m), np.zeros(n)
    edges[rng.choice(m, min(m, 3), replace=False)] = rng.choice([0.05, 0.3, 0.7], min(m, 3))
    vertices[rng.integers(n)] = 0.1
    group = Failure(rng.choice(m, 2), [int(rng.integers(n))] * (seed % 2))
    elements = {("edge", e): (Failure([e]), p) for e, p in enumerate(edges) if p}
    elements |= {("vertex", v): (Failure([], [v]), p) for v, p in enumerate(vertices) if p}
    elements["group", group] = group, 0.2
    draws = RandomFailures(edges, vertices, {group: 0.2}, samples=samples, seed=seed)
    demand = None if seed % 3 == 0 else 25
    found = Plan(problem.network).scenarios(*problem.ends, draws, demand=demand, keep_sample=True)
    assert "OR-Tools" in found.check()
    choices = demand, problem.demands and sum(problem.demands), expected(problem)
    target = next((x for x in choices if x is not None and x < math.inf), None)
    assert found.target == target
    if target is None:
        assert found.shortfall is found.shortfall_interval is None
        return

    @cache
    def shortfall(down):
        failed = [elements[key][0] for key in down]
        after = problem.after(
            [e for f in failed for e in f.edges], [v for f in failed for v in f.vertices]
        )
        return max(target - np.nan_to_num(expected(after)), 0)

    states = [frozenset(np.flatnonzero(up)) for up in product([0, 1], repeat=len(elements))]
    keys, rates = list(elements), [p for _, p in elements.values()]
    chances = [math.prod(p if i in s else 1 - p for i, p in enumerate(rates)) for s in states]
    states = [frozenset(keys[i] for i in state) for state in states]

    def assert_near(mean, by_state):
        true = np.dot(chances, by_state)
        spread = math.sqrt(np.dot(chances, (np.array(by_state) - true) ** 2) / samples)
        assert mean == pytest.approx(true, abs=4.5 * spread + 1e-9)

    assert_near(found.shortfall, [shortfall(state) for state in states])
    low, high = found.shortfall_interval
    assert 0 <= low <= found.shortfall <= high <= target * (1 + 1e-12)
    blamed = {(one.kind, one.name): one.shortfall for one in found.blame(None)}
    assert list(blamed.values()) == sorted(blamed.values(), reverse=True)
    for key in keys:
        saved = [max(shortfall(state) - shortfall(state - {key}), 0) for state in states]
        assert_near(blamed.get(key, 0), saved)
        assert any(saved) or key not in blamed


@pytest.mark.parametrize("seed", range(8))
def test_each_value_is_that_of_its_drawn_failure(seed):
    problem, values = mixed_problem(seed), []
    draws = RandomFailures(0.1, 0.05, samples=25, seed=seed)
    Plan(problem.network).scenarios(*problem.ends, draws, each=values.extend)
    truth = [expected(problem.after(f.edges, f.vertices)) for f in draws.draw(problem.network)]
    np.testing.assert_array_equal(values, truth)


def test_a_bystander_gets_no_blame_however_often_it_is_down():
    # Edge 1 carries the flow, but edge 2 can stand in for it and never fails.
    network = Network.from_arrays([0, 1, 1], [1, 2, 2], [0.3, 0.3, 0.3])
    draws = RandomFailures([0.01, 0.9, 0])
    found = Plan(network).scenarios(0, 2, draws)
    (only,) = found.blame()
    assert (only.kind, only.name, only.rate, only.share) == ("edge", 0, 0.01, pytest.approx(1))
    assert only.scenarios == sum(0 in failure.edges for failure in draws.draw(network))


@pytest.mark.parametrize("rounded", [False, True])
def test_cores_workers_and_batches_change_nothing(rounded, monkeypatch):
    rng = np.random.default_rng(0)
    plan = Plan(grid(6, lambda m: rng.random(m) * 9 if rounded else rng.integers(1, 9, m)))
    draws = RandomFailures(0.03, 0.01, samples=1500, seed=4)

    def outcome(executor=None):
        values = []
        found = plan.scenarios(0, 35, draws, each=values.extend, executor=executor)
        return values, found.shortfall_interval, found.blame(None, executor), found.notes

    first = outcome()
    flowtype.set_threads(1)
    try:
        assert outcome() == first
    finally:
        flowtype.set_threads(None)
    pool = ThreadPoolExecutor(3) if rounded else ProcessPoolExecutor(1, get_context("spawn"))
    with pool:
        assert outcome(pool) == first
    monkeypatch.setattr(failures.FailureSolver, "batch_size", lambda *_: 37)
    assert outcome() == first


def test_on_a_budget_the_chief_culprits_keep_their_exact_blame(monkeypatch):
    plan = Plan(grid(9, lambda m: np.random.default_rng(0).integers(1, 9, m)))
    draws = RandomFailures(0.04, samples=2000)
    whole = plan.scenarios(10, 70, draws)
    assert not whole.notes
    monkeypatch.setattr(blame, "FREE_WORK", 0)
    some = plan.scenarios(10, 70, draws)
    assert "of 144" in some.notes[0]
    assert some.blame(5) == whole.blame(5)
    monkeypatch.setattr(blame, "MOST_KEPT", 20_000)
    cut = plan.scenarios(10, 70, draws)
    count = int(cut.notes[0].split()[-2].replace(",", ""))
    start = plan.scenarios(10, 70, RandomFailures(0.04, samples=count))
    assert [b.shortfall for b in cut.blame()] == [b.shortfall for b in start.blame()]


def test_rates_come_from_attributes_and_groups():
    plan = Plan(flowtype.read(io.StringIO(CABLES)))
    by_name, by_percent, by_list = (
        plan.scenarios("s", "t", RandomFailures(rates)) for rates in ("down", "pct", [0.1, 0.2, 0])
    )
    assert by_name.mean == by_percent.mean == by_list.mean
    assert "missing for 1 edge" in by_name.notes[0]
    found = plan.scenarios("s", "t", RandomFailures(groups={"duct": {"deep": 0.5}}))
    assert [(one.kind, one.name) for one in found.blame()] == [("group", "duct=deep")]
    assert (found.min, found.max) == (0, 7)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"edges": 2}, "from 0 to 1"),
        ({"edges": math.nan}, "from 0 to 1"),
        ({"edges": True}, "from 0 to 1"),
        ({"edges": None}, "a list of 3"),
        ({"edges": [0.1]}, "a list of 3"),
        ({"edges": [0, -1, 0]}, "edge a -> t is a chance"),
        ({"edges": "capacity"}, "edge s -> a is a chance"),
        ({"edges": "duct"}, "north"),
        ({"edges": "dwn"}, "down"),
        ({"vertices": "down"}, "down"),
        ({"groups": "duct"}, "a mapping"),
        ({"groups": {"duct": "often"}}, "duct north is a number"),
        ({"groups": {"duct": {"west": 0.1}}}, "north, deep"),
        ({"groups": {Failure([9]): 0.1}}, "no edge 9"),
        ({"samples": 0}, "samples"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_rates(arguments, words):
    with pytest.raises(InputError, match=words):
        Plan(flowtype.read(io.StringIO(CABLES))).scenarios("s", "t", RandomFailures(**arguments))


@pytest.mark.parametrize("capacity", [4, 0.1, 1 / 3, 2**60 + 1])
def test_the_check_finds_a_wrong_value(capacity, monkeypatch):
    plan, right = Plan(Network.from_arrays([0, 0], [1, 1], [capacity] * 2)), failures.solve_failed
    draws = RandomFailures(0.3, samples=500)
    assert "lowest" in plan.scenarios(0, 1, draws, keep_sample=True).check()
    monkeypatch.setattr(failures, "solve_failed", lambda *job: right(*job) + 1)
    with pytest.raises(CheckError, match="in scenario 1, "):
        plan.scenarios(0, 1, draws, keep_sample=True).check()
    with pytest.raises(InputError, match="keep_sample"):
        plan.scenarios(0, 1, draws).check()
