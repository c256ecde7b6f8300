import threading
import time

import pytest
from running import run

import flowtype
from reassemble.internal import threads


@pytest.fixture(autouse=True)
def default_threads(monkeypatch):
    monkeypatch.delenv("FLOWTYPE_THREADS", raising=False)
    yield
    flowtype.set_threads(None)


def test_the_call_overrules_the_variable_which_overrules_the_quota(monkeypatch):
    monkeypatch.setattr(threads, "quota", lambda: 1)
    assert threads.cores() == 1
    monkeypatch.setenv("FLOWTYPE_THREADS", " 5 ")
    assert threads.cores() == 5
    flowtype.set_threads(3)
    assert threads.cores() == 3
    flowtype.set_threads(None)
    assert threads.cores() == 5


@pytest.mark.parametrize("bad", [0, -1, 1.5, "2", True])
def test_a_bad_number_is_refused(bad):
    with pytest.raises(ValueError, match="number of threads"):
        flowtype.set_threads(bad)


V1 = "cpu,cpuacct/cpu.cfs_"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/a/b", {"a/b/cpu.max": "800000 100000", "a/cpu.max": "300000 100000"}, 3),
        ("4:cpu,cpuacct:/docker/7\n0::/", {V1 + "quota_us": 5000, V1 + "period_us": 100000}, 1),
        ("4:cpu,cpuacct:/", {V1 + "quota_us": -1, V1 + "period_us": 100000}, None),
        ("nonsense", {}, None),
    ],
)
def test_quota(groups, files, expected, tmp_path):
    assert threads.quota(tmp_path / "no Linux") is None
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert threads.quota(tmp_path) == expected


@pytest.mark.parametrize("limit", [1, 3])
def test_the_limit_holds_across_nested_calls(limit):
    flowtype.set_threads(limit)
    running, counts = [], []

    def job():
        running.append(None)
        counts.append(len(running))
        time.sleep(0.002)
        running.pop()

    threads.share([lambda: threads.share([job] * 4)] * 4)
    assert len(counts) == 16
    assert max(counts) <= limit


@pytest.mark.parametrize("error", [RuntimeError("can't start new thread"), MemoryError()])
def test_work_goes_on_if_no_thread_starts(error, monkeypatch):
    network = flowtype.generate("grid", 120)
    expected = flowtype.max_flow(network, method="ortools").value
    refused = []

    def refuse(thread):
        refused.append(thread)
        raise error

    flowtype.set_threads(4)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert flowtype.max_flow(network, method="dissection").value == expected
    assert refused


@pytest.mark.parametrize("command", ["maxflow", "whatif", "scenarios", "typing", "reassemble"])
def test_every_command_that_solves_takes_the_flag(command):
    more = ["--failure-rate", 0.1, "--samples", 10] * (command == "scenarios")
    run(command, "-", "--threads", 7, *more, stdin=run("generate", "h").stdout)
    assert threads.cores() == 7


def test_commands_refuse_a_bad_number(monkeypatch):
    assert "--threads" in run("maxflow", "-", "--threads", 0, status=2).stderr
    monkeypatch.setenv("FLOWTYPE_THREADS", "many")
    assert "FLOWTYPE_THREADS is 'many'" in run("maxflow", "-", status=2).stderr


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        RuntimeError("can't start new thread"),
        ImportError("libortools.so: failed to map segment from shared object"),
    ],
)
def test_exhaustion_ends_a_command_with_status_2(error, monkeypatch):
    def fail(*arguments, **settings):
        raise error

    monkeypatch.setattr("flowtype_cli.options.read", fail)
    assert "out of memory" in run("maxflow", "-", status=2).stderr
