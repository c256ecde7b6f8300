"""What a map shows besides the flow: supplies, demands, failures, names and courses."""

import math
from itertools import count

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection
from problems import mixed_problem
from referee import expected

import flowtype
from flowtype import Failure, InputError, Network
from flowtype._geometry.layout import MOST_UNCROSSED, lay_out
from reassemble.internal import as_given

POINTS = [(0, 0), (1, 0), (2, 1), (2, -1)]


def fork(demands, positions=POINTS):
    """A supply of 20 at 0 reaches 2 and 3 through 1, by edges of 4 and 6."""
    return flowtype.Plan(
        Network.from_arrays(
            [0, 1, 1],
            [1, 2, 3],
            [30, 4, 6],
            True,
            positions,
            supplies=[20, 0, 0, 0],
            demands=demands,
        )
    )


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def words(figure):
    return {text.get_text() for text in [*figure.texts, *figure.axes[0].texts]}


def marks(figure):
    """For each kind of mark, from the lowest: the area of each vertex that has one."""
    kinds = [c for c in figure.axes[0].collections if isinstance(c, PathCollection)]
    kinds = [kind for kind in kinds if len(kind.get_offsets())]
    places = sorted({tuple(xy) for kind in kinds for xy in kind.get_offsets().tolist()})
    order = dict(zip(places, [0, 1, 3, 2], strict=True))
    for kind in kinds:
        vertices = [order[tuple(xy)] for xy in kind.get_offsets().tolist()]
        yield dict(zip(vertices, np.resize(kind.get_sizes(), len(vertices)), strict=True))


def test_supplies_demands_and_shortfalls_lie_at_their_vertices():
    figure = flowtype.plot_flow(fork([0, 0, 9, 1]).max_flow())
    assert figure.get_suptitle() == "Maximum flow from 1 supply to 2 demands: 5 of 10 served"
    _, demands, supplies, shortfalls = marks(figure)
    assert (set(supplies), set(demands), set(shortfalls)) == ({0}, {2, 3}, {2})
    assert demands[2] > demands[3]
    assert {"supply, up to 20", "shortfall, up to 5", "minimum cut"} <= set(legend(figure))
    assert "2: -5" in words(figure)


def test_where_all_is_served_the_limit_of_the_headroom_is_marked():
    figure = flowtype.plot_flow(fork([0, 0, 1, 3]).max_flow())
    assert "limit of the headroom" in legend(figure)
    assert [text.get_text() for text in figure.axes[0].texts if text.get_weight() == "bold"] == [
        "3/6"
    ]
    assert not any("shortfall" in entry for entry in legend(figure))


@pytest.mark.parametrize(
    ("positions", "said"),
    [
        (POINTS, []),
        (None, ["The layout is invented: places and lengths mean nothing."]),
        ([*POINTS[:3], (math.nan,) * 2], ["Places are invented for 1 vertex without coordinates."]),
    ],
)
def test_an_invented_layout_says_so(positions, said, tmp_path):
    figure = flowtype.plot_flow(fork([0, 0, 1, 1], positions).max_flow(), tmp_path / "a.html")
    assert [text for text in words(figure) if "invented" in text] == said
    assert f"<p>{''.join(said)}</p>" in (tmp_path / "a.html").read_text("utf-8")


def test_a_failure_is_marked():
    result = fork([0, 0, 1, 1]).max_flow()
    figure = flowtype.plot_flow(result, failure=Failure([2], [1]))
    assert "Failed: 1, 1 -> 3." in words(figure)
    assert {"failed edge", "failed vertex"} <= set(legend(figure))
    assert set(list(marks(figure))[-1]) == {1}
    for failure, cause in (Failure([3]), "no edge 3"), (Failure([], [9]), "9"), ([2], "Failure"):
        with pytest.raises(InputError, match=cause):
            flowtype.plot_flow(result, failure=failure)


def test_vertices_are_sized_by_their_loss():
    what_if = fork([0, 0, 3, 0]).what_if(0, [2, 3])
    figure = flowtype.plot_what_if(what_if, fail="vertices")
    assert figure.get_suptitle().startswith("Flow lost if one vertex fails, out of 10")
    losses = next(marks(figure))
    assert losses[1] > losses[3] > losses[2]
    assert words(figure) >= {"0: -10", "1: -10", "2: -4", "3: -6"}
    with pytest.raises(InputError, match="edges, vertices or an edge attribute"):
        flowtype.plot_what_if(what_if, fail="duct")


def test_an_edge_keeps_its_name_its_unit_and_its_course():
    graph = nx.DiGraph(unit="L/s")
    graph.add_edge("a", "b", capacity=2, name="P-1", geometry="LINESTRING (0 0, 0 5, 5 5)")
    figure = flowtype.plot_flow(flowtype.max_flow(graph, "a", "b"))
    assert words(figure) >= {"Maximum flow from a to b: 2 L/s", "P-1: 2/2"}
    *_, lines = (c for c in figure.axes[0].collections if isinstance(c, LineCollection))
    (course,) = lines.get_segments()
    assert (course - course[0]) / np.ptp(course[:, 0]) == pytest.approx(
        np.tril(np.ones((3, 2)), -1)[:, ::-1]
    )


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(8))
def test_a_network_with_every_feature_has_a_page(seed, tmp_path):
    problem = next(p for p in map(mixed_problem, count(seed, 8)) if expected(p) < math.inf)
    what_if = flowtype.Plan(problem.network).what_if(*problem.ends)
    flowtype.plot_flow(what_if.result, tmp_path / "a.html")
    flowtype.plot_what_if(what_if, tmp_path / "b.html", fail=["edges", "vertices"][seed % 2])
    assert "lost if it fails" in (tmp_path / "b.html").read_text("utf-8")


def test_a_large_layout_keeps_neighbours_together():
    side = math.isqrt(MOST_UNCROSSED) + 1
    graph = as_given(nx.grid_2d_graph(side, side)).simple[0]
    points = lay_out(graph)
    lengths = np.abs(np.diff(points[graph.tail.reshape(-1, 2)]))
    assert lengths.max() < 3 * np.ptp(points.real) / side
    assert len(np.unique(points.round(3))) == graph.n


def test_the_worst_edges_of_a_large_network_are_named_by_their_ends():
    capacities = np.where(np.arange(400) == 7, 1, 9)
    ring = Network.from_arrays(np.arange(400), (np.arange(400) + 1) % 400, capacities, False)
    figure = flowtype.plot_what_if(flowtype.Plan(ring).what_if(0, 200))
    assert "7 -- 8: +8" in [text.get_text() for axes in figure.axes for text in axes.texts]


def test_amounts_past_any_float_are_answered_but_not_drawn():
    plan = fork([0, 0, 10**399, 9])
    result = plan.max_flow()
    assert list(result.unserved) == [0, 0, 10**399 - 4, 3]
    with pytest.raises(InputError, match="larger unit"):
        flowtype.plot_flow(result)
    with pytest.raises(InputError, match="larger unit"):
        flowtype.plot_scenarios([10**399])
    with pytest.raises(flowtype.LimitError, match="larger unit"):
        plan.upgrade(unit_cost=1)
