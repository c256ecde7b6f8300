"""A pandas series goes by its labels or by its order, and never by the wrong one in silence."""

import networkx as nx
import pandas as pd
import pytest

from flowtype import InputError, Network, Plan, RandomFailures

EDGES = [("s", "a", 9), ("a", "t", 9), ("s", "t", 9)]
PLAN = Plan(Network.from_networkx(nx.empty_graph("sat", nx.DiGraph)).with_edges(EDGES))
BY_NAME = pd.Series({"s -> t": 100, "e1": 2, "s -> a": 1})


def test_texts_that_name_edges_count_everywhere():
    assert PLAN.max_flow("s", "t", BY_NAME).value == 101
    assert PLAN.replace(capacities=BY_NAME).max_flow("s", "t").value == 101
    frame = BY_NAME.to_frame().T
    for rows in ([BY_NAME], frame, [frame]):
        assert PLAN.max_flow_values("s", "t", rows).tolist() == [101]
    assert PLAN.upgrade("s", "t", demand=19, unit_cost=BY_NAME).cost == 3
    gaps = BY_NAME.astype("Int64").mask(BY_NAME < 2)
    assert PLAN.upgrade("s", "t", demand=19, unit_cost=gaps).cost == 100
    draws = RandomFailures(BY_NAME // 100, pd.Series({"a": 1, "t": 0, "s": 0}))
    down = next(draws.draw(PLAN.network))
    assert (down.edges, down.vertices) == ((2,), ("a",))


@pytest.mark.parametrize("labels", [[0, 1, 2], [2, 0, 1], [3, 5, 8], ["x", "y", "z"]])
def test_other_labels_leave_one_solve_to_the_order(labels):
    assert PLAN.max_flow("s", "t", pd.Series([100, 2, 1], labels)).value == 3


def test_a_misspelt_label_is_refused():
    with pytest.raises(InputError, match="only some labels"):
        PLAN.max_flow("s", "t", BY_NAME.rename({"e1": "e11"}))


def test_edits_and_prices_refuse_numbers_that_disagree_with_the_order():
    turned = pd.Series([1, 2, 3], [2, 0, 1])
    with pytest.raises(InputError, match="to_dict"):
        PLAN.replace(capacities=turned)
    with pytest.raises(InputError, match="to_dict"):
        PLAN.upgrade("s", "t", demand=19, unit_cost=turned)
    with pytest.raises(InputError, match="to_dict"):
        Network.from_networkx(nx.empty_graph([2, 0, 1])).replace(demands=pd.Series([7, 8, 9]))
    assert PLAN.network.replace(capacities=pd.Series([1, 2, 3])).capacities.tolist() == [1, 2, 3]
    assert PLAN.network.replace(capacities=pd.Series({0: 7})).capacities.tolist() == [7, 9, 9]
