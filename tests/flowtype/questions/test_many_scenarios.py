"""`Plan.max_flow_values`: on threads, on other executors, and from streams."""

import itertools
import math
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from draws import seeds
from problems import random_capacities, random_problem
from referee import expected

from flowtype import Failure, InputError, Network, Plan
from flowtype._questions.scenarios import batches


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "_LOCAL_BATCH", (500, 1))
    monkeypatch.setattr(batches, "_REMOTE_BATCH", (5000, 1))


@pytest.fixture(scope="module")
def job():
    problem = random_problem(0, 60)
    rows = np.random.default_rng(0).integers(100, size=(300, len(problem.tails)))
    values = [expected(replace(problem, capacities=row)) for row in rows.tolist()]
    assert len(set(values)) > 10
    return Plan(problem.network), problem.ends, rows, values


@pytest.mark.parametrize("method", ["auto", "ks", "dissection", "table", "reroute", "ortools"])
def test_random_networks(method):
    for seed in seeds(14):
        planar, rng = method in ("ks", "dissection") or seed % 2, np.random.default_rng(seed)
        problem = random_problem(seed, 24, planar, 1 + seed % 3, limits=not planar)
        rows = [random_capacities(rng, len(problem.tails)) for _ in range(37)]
        values = Plan(problem.network, method).max_flow_values(*problem.ends, rows)
        assert values.tolist() == [expected(replace(problem, capacities=row)) for row in rows]


def test_rows_that_are_unbounded_or_infeasible():
    plan = Plan(Network.from_arrays([0, 1], [1, 2], [5, 5], lower=[2, 0]))
    values = plan.max_flow_values(0, 2, [[3, 4], [math.inf, math.inf], [3, 1], [1, 9]])
    np.testing.assert_equal(values, [3, math.inf, math.nan, math.nan])


def test_each_row_is_as_precise_as_a_solve_of_its_own(job):
    plan, ends, rows, values = job
    factors = math.pi * 10.0 ** np.random.default_rng(1).integers(-20, 20, len(rows))
    found = plan.max_flow_values(*ends, rows * factors[:, None])
    np.testing.assert_allclose(found, values * factors, rtol=1e-12)
    assert plan.max_flow_values(*ends, rows / 100).tolist() == [value / 100 for value in values]


def test_a_stream_is_read_only_a_little_ahead(job):
    plan, ends, rows, values = job
    drawn, row = itertools.count(), rows[0].copy()

    def stream():
        for _ in range(10):
            for row[:] in rows:  # one array, filled again and again
                next(drawn)
                yield row

    def progress(done, total):
        assert total is None
        assert next(drawn) - done < 1000

    assert plan.max_flow_values(*ends, stream(), progress=progress).tolist() == values * 10


def test_an_interrupt_stops_the_work(job):
    plan, ends, rows, _ = job

    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        plan.max_flow_values(*ends, itertools.cycle(rows), progress=interrupt)


def test_a_process_pool(job):
    plan, ends, rows, values = job
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert plan.max_flow_values(*ends, rows, pool).tolist() == values


@pytest.mark.referee
def test_a_dask_cluster(job):
    distributed = pytest.importorskip("distributed")
    plan, ends, rows, values = job
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    local["scheduler_kwargs"] = {"dashboard": False}
    with distributed.LocalCluster(n_workers=2, **local) as cluster, cluster.get_client() as client:
        for method, executor in (("auto", client), ("ks", client.get_executor())):
            found = Plan(plan.network, method).max_flow_values(*ends, rows, executor)
            assert found.tolist() == values


@pytest.mark.parametrize("method", ["ks", "dissection", "table", "reroute", "ortools"])
def test_a_plan_is_pickled_and_shared_between_threads(job, method):
    plan, ends, rows, values = job
    plan = pickle.loads(pickle.dumps(Plan(plan.network, method)))
    with ThreadPoolExecutor(8) as pool:
        found = pool.map(lambda row: plan.max_flow(*ends, row, check=True).value, rows)
        assert list(found) == values


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ([[1, 2], [3, -4]], "in scenario 1, the capacity of edge 1 -> 2 is negative"),
        ([[1, 2]] * 700 + [[math.nan, 1]], "in scenario 700"),
        ([[1, 2, 3]], "one capacity for each edge"),
        ([[1, 2, -3]], "one capacity for each edge"),
        ([1, 2], "one capacity for each edge"),
        ([[1, 2], [1]], "rows of one length|one capacity"),
        (np.ones(2), "2-D"),
        (np.ones((1, 2, 2)), "2-D"),
        ("cases.csv", "2-D"),
        (None, "give the scenarios"),
    ],
)
def test_bad_scenarios(scenarios, message):
    with pytest.raises(InputError, match=message):
        Plan(Network.from_arrays([0, 1], [1, 2], [5, 5])).max_flow_values(0, 2, scenarios)


def test_no_scenarios(job):
    plan, ends, rows, _ = job
    assert (
        plan.max_flow_values(*ends, rows[:0]).shape == plan.max_flow_values(*ends, []).shape == (0,)
    )


def chain():
    return Plan(Network.from_arrays([0, 1, 0], [1, 2, 2], [5, 6, 7]))


@pytest.mark.parametrize(
    ("columns", "values"),
    [
        ({"e2": [1, 2], "e0": [10, 20], "e1": [100, 15]}, [11, 17]),
        ({"e2": [1, 2]}, [6, 7]),
        ({"0 -> 2": [1, 2], "0 -> 1": [3, 9]}, [4, 8]),
        ({2: [1, 2], 0: [10, 20], 1: [100, 15]}, [11, 17]),
        ({"first": [1, 2], "second": [10, 20], "third": [100, 15]}, [101, 17]),
        ({"e0": [2**55 + 1] * 2, "e1": [math.inf] * 2, "e2": [0, 2]}, [2**55 + 1, 2**55 + 3]),
        ({"a": np.array([0.1, 0.2], np.float32), "b": [1.0, 1.0], "c": [1, 2]}, [1.1, 2.2]),
    ],
)
def test_a_data_frame(columns, values):
    frame = pytest.importorskip("pandas").DataFrame(columns)
    assert chain().max_flow_values(0, 2, frame).tolist() == values


@pytest.mark.parametrize("columns", [["e0", "e7"], ["e0", "name"]])
def test_a_frame_that_names_only_some_of_its_columns_rightly(columns):
    frame = pytest.importorskip("pandas").DataFrame([[1, 2]], columns=columns)
    with pytest.raises(InputError, match=columns[1]):
        chain().max_flow_values(0, 2, frame)


def test_a_masked_entry_in_a_list_of_rows():
    rows = [np.ma.array([1, 2, 3]), np.ma.array([1, 2, 3], mask=[0, 0, 1])]
    with pytest.raises(InputError, match="in scenario 1, the capacity of edge 0 -> 2 is masked"):
        chain().max_flow_values(0, 2, rows)


class Counting(ProcessPoolExecutor):
    """Counts the tasks that carry more than rows."""

    tasks = carriers = 0

    def submit(self, function, *arguments):
        self.tasks += 1
        self.carriers += any(isinstance(a, bytes) and len(a) > 100 for a in arguments)
        assert len(pickle.dumps(arguments[:2] + arguments[3:])) < 100_000
        return super().submit(function, *arguments)


def test_each_worker_is_sent_the_network_about_once(job):
    plan, ends, rows, values = job
    with Counting(2, multiprocessing.get_context("spawn")) as pool:
        assert plan.max_flow_values(*ends, np.tile(rows, (20, 1)), pool).tolist() == values * 20
    assert pool.tasks > 50
    assert 1 <= pool.carriers <= 8


def test_failures_on_an_executor(job):
    plan, ends, rows, _ = job
    failures = [Failure([edge]) for edge in range(rows.shape[1])]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        found = plan.max_flow_without(*ends, failures, pool)
    assert found.tolist() == plan.what_if(*ends).without.tolist()
