"""The check fails when it should."""

import os
import signal
import sys
import time

import numpy as np
import pytest

from flowtype import CheckError, Network, Plan, max_flow
from flowtype._engines import ortools
from flowtype._questions import referee
from flowtype._solve import auxiliary


@pytest.fixture(params=[1, 0.5])
def result(request):
    tails, heads = [0, 0, 1, 1, 2], [1, 2, 2, 3, 3]
    capacities, lower, limits = (
        np.array([[4, 2, 3, 2, 9], [0, 0, 1, 0, 0], [9, 9, 4, 9, 9]]) * request.param
    )
    network = Network.from_arrays(tails, heads, capacities, lower=lower, node_capacities=limits)
    return max_flow(network, 0, 3, check=True)


@pytest.mark.parametrize(
    ("flow", "message"),
    [
        ([5, 1, 3, 2, 4], "edge 0 -> 1 is outside its bounds"),
        ([2, 2, 0, 2, 2], "edge 1 -> 2 is outside its bounds"),
        ([4, 2, 1, 2, 4], "vertex 1 is not conserved"),
        ([4, 2, 3, 1, 5], "vertex 2 is too great"),
        ([3, 2, 1, 2, 3], "the flow delivers"),
    ],
)
def test_a_wrong_flow(result, flow, message):
    result.flow = np.array(flow) * (result.value / 6 if isinstance(result.value, float) else 1)
    with pytest.raises(CheckError, match=message):
        result.check()


@pytest.mark.parametrize(
    ("side", "cut", "message"),
    [
        ({1}, [2, 3], "does not part"),
        ({0}, [0], "not the edges that leave"),
        ({0, 1}, [1, 2, 3], "the cut's capacity is"),
    ],
)
def test_a_wrong_cut(result, side, cut, message):
    result.source_side, result.cut = side, np.array(cut)
    with pytest.raises(CheckError, match=message):
        result.check()


def test_a_referee_that_disagrees(monkeypatch):
    result = max_flow(Network.from_arrays([0], [1], [3]), 0, 1)
    monkeypatch.setattr(referee, "solve_arcs", lambda *_: (4, None))
    with pytest.raises(CheckError, match="given as 3, but OR-Tools finds 4"):
        result.check()


def test_the_referee_shares_no_translation_with_the_solver(monkeypatch):
    """With the solver's zones wrongly left open, every question's check must fail."""
    monkeypatch.setattr(auxiliary, "open_ways", lambda net, *_: (~net.two_way, net.two_way))
    plan = Plan(Network.from_arrays([0, 1], [1, 2], [4, 3], through=[True, False, True]), "table")
    drawn = plan.scenarios(0, 2, [[4, 3]], keep_sample=True)
    for found in plan.max_flow(0, 2), plan.what_if(0, 2), plan.worst(0, 2), plan.all_pairs(), drawn:
        with pytest.raises(CheckError):
            found.check()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere OR-Tools runs in this process")
def test_ctrl_c_ends_a_solve_by_or_tools(monkeypatch):
    monkeypatch.setattr(ortools, "_FEW_ARCS", 0)
    assert max_flow(Network.from_arrays([0], [1], [3]), 0, 1, "ortools").flow.tolist() == [3]

    def deaf():
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        os.kill(parent, signal.SIGINT)
        time.sleep(3600)

    parent, before = os.getpid(), signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            ortools._in_a_child(deaf)
    finally:
        signal.signal(signal.SIGINT, before)
