"""Arrays and graphs as callers really have them: accepted as meant, or refused clearly."""

import math
import pydoc

import networkx as nx
import numpy as np
import pytest

import flowtype
from flowtype import FlowtypeError, InputError, Network, Plan, max_flow

GOOD = {"tails": [0, 0, 1], "heads": [1, 2, 2], "capacities": [4, 1, 2]}


def awkward(values):
    array = np.array(values)
    read_only = array.copy()
    read_only.flags.writeable = False
    yield from (tuple(values), read_only, array.repeat(2)[::2], array[::-1].copy()[::-1])
    yield from (
        array.astype(kind) for kind in ("u1", "u8", ">i4", "f2", "f4", ">f8", np.longdouble)
    )


@pytest.mark.parametrize("method", ["ks", "table", "ortools"])
@pytest.mark.parametrize("argument", GOOD)
def test_any_layout_or_type_of_array(method, argument):
    for array in awkward(GOOD[argument]):
        network = Network.from_arrays(**GOOD | {argument: array})
        assert max_flow(network, 0, 2, method, check=True).value == 3


def test_any_layout_of_new_capacities():
    plan = Plan(Network.from_arrays(**GOOD))
    for array in awkward([1, 5, 2]):
        assert plan.max_flow(0, 2, array).value == 6
        rows = np.asfortranarray([array, array])
        assert plan.max_flow_values(0, 2, rows).tolist() == [6, 6]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tails": [0, -1, 1]}, r"tails\[1\] is -1"),
        ({"heads": [1, 2, 7], "n_vertices": 3}, r"heads\[2\] is 7"),
        ({"heads": [1, 2, 2**40]}, "the limit is"),
        ({"tails": [0, 0.5, 1]}, "vertex numbers"),
        ({"tails": ["a", "a", "b"]}, "from_networkx"),
        ({"tails": [[0, 0, 1]]}, "flat array"),
        ({"heads": [1, 2]}, "one entry for each edge"),
        ({"capacities": [4, 1]}, "one entry for each edge"),
        ({"capacities": 4}, "one entry for each edge"),
        ({"capacities": [4, -1, 2]}, "edge 0 -> 2 is negative"),
        ({"capacities": [4, math.nan, 2]}, "not a number"),
        ({"capacities": [4, "1", 2]}, "not a number"),
        ({"capacities": [4, None, 2]}, "not a number"),
        ({"capacities": [4, 1j, 2]}, "not a number"),
        ({"capacities": np.ma.array([4, 1, 2], mask=[0, 1, 0])}, "masked"),
        ({"positions": np.zeros((3, 3))}, "shape"),
        ({"directed": "no"}, "True or False"),
        ({"lower": [5, 0, 0]}, "above its capacity"),
        ({"lower": [1, 0, 0], "directed": False}, "needs a direction"),
        ({"node_capacities": [1, -1, 1]}, "vertex 1 is negative"),
    ],
)
def test_wrong_arrays(change, message):
    with pytest.raises(FlowtypeError, match=message):
        Network.from_arrays(**GOOD | change)


@pytest.mark.parametrize("capacities", [[1, 2], [[1, 2, 3]], [1, 2, -3], "abc"])
def test_wrong_new_capacities(capacities):
    with pytest.raises(InputError):
        Plan(Network.from_arrays(**GOOD)).max_flow(0, 2, capacities)


@pytest.mark.parametrize("positions", [0, math.nan, math.inf, 1e308])
def test_useless_coordinates_cost_only_a_planarity_test(positions):
    graph = nx.icosahedral_graph()
    nx.set_edge_attributes(graph, 1, "capacity")
    nx.set_node_attributes(graph, {v: (positions, -positions * (v % 2)) for v in graph}, "pos")
    result = max_flow(graph, 0, 3, check=True)
    assert (result.value, result.method) == (5, "ks")


def test_later_changes_to_the_callers_arrays_do_not_reach_a_result():
    capacities = np.array([4, 1, 2])
    result = Plan(Network.from_arrays(**GOOD)).max_flow(0, 2, capacities)
    capacities[:] = 0
    assert result.flow.tolist() == [2, 1, 2]


@pytest.mark.parametrize(
    ("kind", "value"), [(nx.DiGraph, 2), (nx.MultiDiGraph, 3), (nx.Graph, 4), (nx.MultiGraph, 7)]
)
def test_the_four_graph_classes(kind, value):
    graph = kind()
    graph.add_weighted_edges_from([("a", "b", 1), ("a", "b", 2), ("b", "a", 4)], "capacity")
    graph.add_edge("b", "c")
    assert max_flow(graph, "a", "c", check=True).value == value


def test_the_repr_counts_each_kind_of_edge():
    mixed = Network.from_arrays([0, 1, 2], [1, 2, 0], [1, 1, 1], [True, False, False])
    assert repr(mixed) == "<Network: 3 vertices, 1 directed and 2 undirected edges>"


def test_help_shows_no_expanded_aliases():
    for name in flowtype.__all__:
        assert "numpy._typing" not in pydoc.render_doc(getattr(flowtype, name)), name
