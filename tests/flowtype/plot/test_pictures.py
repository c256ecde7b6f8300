"""The four pictures: what they show, their files, and the layouts behind them."""

import math
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from drawings import as_networkx, crossings
from matplotlib.colors import to_hex
from problems import random_problem
from running import run
from trees import cubic_graph, planar_multigraph

import flowtype
import reassemble
from flowtype import InputError, LimitError, Network
from flowtype._geometry.layout import MAX_VERTICES, lay_out
from flowtype._plot.picture import GREEN, RED
from reassemble._graphs.given import as_given

DATA = Path(__file__).parents[3] / "data"
SIGNATURES = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}
PICTURES = {
    "flow": lambda net, s, t, file: flowtype.plot_flow(flowtype.max_flow(net, s, t), file),
    "what-if": lambda net, s, t, file: flowtype.plot_what_if(
        flowtype.Plan(net).what_if(s, t), file
    ),
    "tree": lambda net, s, t, file: flowtype.plot_reassembling(reassemble.ks(net), file),
    "scenarios": lambda net, s, t, file: flowtype.plot_scenarios([1, 2, 2, 5], file, demand=2),
}
# 0 -> 1 -> 2 is full at 3, and 0 -> 2 at 1; nothing flows to 3.
POINTS = [(0, 0), (1, 1), (2, 0), (1, 2)]
SMALL = Network.from_arrays([0, 1, 0, 1], [1, 2, 2, 3], [6, 3, 1, 9], positions=POINTS)


def svg_texts(file):
    return {"".join(text.itertext()) for text in ElementTree.parse(file).findall(".//{*}text")}


def texts(figure):
    return {text.get_text() for axes in figure.axes for text in axes.texts}


def strokes(axes):
    """Each call's lines, as (first point, last point, colour, width)."""
    for lines in axes.collections:
        if hasattr(lines, "get_segments"):
            paths = lines.get_segments()
            colours = np.resize(lines.get_colors(), (len(paths), 4))
            widths = np.resize(lines.get_linewidths(), len(paths))
            rows = zip(paths, colours, widths, strict=True)
            yield [(path[0], path[-1], to_hex(colour), width) for path, colour, width in rows]


def crossings_of(lines):
    points = np.array([line[:2] for line in lines]).reshape(-1, 2)
    return crossings(points.round(6), np.arange(0, len(points), 2), np.arange(1, len(points), 2))


@pytest.mark.parametrize("kind", SIGNATURES)
@pytest.mark.parametrize("name", PICTURES)
def test_every_picture_in_every_format(name, kind, tmp_path):
    PICTURES[name](SMALL, 0, 2, file := tmp_path / f"picture.{kind}")
    assert file.read_bytes().startswith(SIGNATURES[kind])
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize("name", ["flow", "what-if", "tree"])
def test_labels_stay_text(name, tmp_path):
    labels = ["$x^$", "<b>&amp;", r"\alpha_1", "Zürich 東京", "a\x00\nb", "$1 or $2"]
    graph = nx.cycle_graph(labels)
    nx.set_edge_attributes(graph, 1, "capacity")
    PICTURES[name](graph, labels[0], labels[-1], tmp_path / "picture.svg")
    assert svg_texts(tmp_path / "picture.svg") >= set(labels) - {"a\x00\nb"}


def test_the_flow_is_drawn_by_width_and_saturation_at_the_coordinates():
    figure = PICTURES["flow"](SMALL, 0, 2, None)
    idle, cut, (half_full, full, thin) = strokes(figure.axes[0])
    assert (len(idle), len(cut)) == (1, 2)
    assert half_full[3] == full[3] > thin[3]
    assert half_full[2] != full[2] == thin[2]
    assert texts(figure) >= {"3/6", "3/3", "1/1"}
    drawn = np.array([half_full[0], full[0], full[1], idle[0][1]])
    assert (drawn - drawn[0]) / (drawn[1] - drawn[0]) == pytest.approx(np.array(POINTS))


def test_losses_and_gains_are_written_on_their_edges():
    assert texts(PICTURES["what-if"](SMALL, 0, 2, None)) == {"-3", "-1", "+3", "+inf", *"0123"}


def test_collapses_are_red_and_merges_green():
    tree = reassemble.ks(reassemble.h_graph(3, 5))
    *_, steps = strokes(flowtype.plot_reassembling(tree).axes[1])
    colours = {"collapse": RED, "merge": GREEN}
    assert [line[2] for line in steps] == [colours[step.kind] for step in tree.steps]


@pytest.mark.parametrize("count", [7, 5000])
def test_the_bars_hold_every_finite_scenario(count):
    finite = np.random.default_rng(0).integers(1000, size=count)
    figure = flowtype.plot_scenarios([*finite, math.inf, math.nan], demand=400)
    every, missed = (bars.datavalues.sum() * (count + 2) for bars in figure.axes[0].containers)
    assert (every, missed) == pytest.approx((count, np.count_nonzero(finite < 400)))
    assert figure.get_suptitle().endswith("1 unbounded, 1 infeasible")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("values", [[0], [5, 5], [math.inf], [math.nan], [1e-9, 2**62]], ids=str)
def test_odd_scenarios(values):
    assert flowtype.plot_scenarios(values).get_suptitle().startswith(f"{len(values)} scenario")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(8))
def test_every_edge_of_an_untidy_network_is_drawn(seed):
    problem = random_problem(seed, 16, planar=seed % 2, terminals=2, limits=seed % 4 == 0)
    problem.capacities = [min(capacity, 2**53) for capacity in problem.capacities]
    if problem.positions is not None:
        problem.positions[seed % problem.n] = math.nan
    network = problem.network
    idle, _, used = strokes(PICTURES["flow"](network, *problem.ends, None).axes[0])
    assert len(idle) + len(used) == network.n_edges
    idle, _, harmful, _ = strokes(PICTURES["what-if"](network, *problem.ends, None).axes[0])
    assert len(idle) + len(harmful) == network.n_edges
    assert np.isfinite([line[:2] for line in idle + harmful]).all()


PLANAR = {
    "tree": nx.balanced_tree(3, 3),
    "star": nx.star_graph(30),
    "wheel": nx.wheel_graph(25),
    "two hubs": nx.complete_bipartite_graph(2, 15),
    "deep tube": as_networkx(reassemble.tube(3, 40)),
    "triangles": as_networkx(reassemble.random_planar(120, 1)),
    "roads": as_networkx(reassemble.random_planar(120, 0.15)),
    "pieces": cubic_graph(0, pieces=3, bridges=2),
    **{f"untidy {seed}": planar_multigraph(12, seed) for seed in range(8)},
}


@pytest.mark.parametrize("name", PLANAR)
def test_a_planar_layout_has_no_crossings(name):
    graph = as_given(PLANAR[name]).simple[0]
    points = lay_out(graph)
    assert len(np.unique(points.round(6))) == graph.n
    xy = np.column_stack([points.real, points.imag])
    assert crossings(xy, graph.tail[::2], graph.tail[1::2]) == 0


@pytest.mark.parametrize("drawn", [False, True])
def test_an_expanded_graphs_layers_have_no_crossings(drawn):
    drawing = reassemble.random_planar(40, 0.8)
    tree = reassemble.ks(drawing if drawn else as_networkx(drawing))
    trees, cycles = strokes(flowtype.plot_reassembling(tree).axes[0])
    assert len(trees + cycles) == len(tree.edges)
    assert crossings_of(trees + cycles) == 0


def test_a_tree_of_a_graph_that_is_not_planar():
    figure = flowtype.plot_reassembling(reassemble.optimal(nx.complete_graph(5)))
    assert figure.get_suptitle() == "5 leaves, not planar, alpha = 6"


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["maxflow", "net.gml"], "Maximum flow from Highmere to Eastport: 135"),
        (["whatif", "net.gml"], "Ferrygate"),
        (["scenarios", "net.gml", "scenarios.csv"], "share of scenarios"),
        (["scenarios", "net.gml", "--failure-rate", 0.1, "--samples", 50], "share of scenarios"),
        (["reassemble", "cube.gml"], "8 leaves, k = 2, alpha = 4"),
    ],
)
def test_plot_on_each_command(arguments, shown, tmp_path, monkeypatch):
    monkeypatch.chdir(DATA)
    assert run(*arguments, "--plot", tmp_path / "a.svg").stdout == run(*arguments).stdout
    assert shown in svg_texts(tmp_path / "a.svg")
    assert ".svg" in run(*arguments, "--plot", tmp_path / "a.bmp", status=2).stderr
    assert "no folder" in run(*arguments, "--plot", tmp_path / "no" / "a.png", status=2).stderr
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install" in run(*arguments, "--plot", tmp_path / "a.png", status=2).stderr
    assert list(tmp_path.iterdir()) == [tmp_path / "a.svg"]


def test_bad_calls(tmp_path):
    result = flowtype.max_flow(SMALL, 0, 2)
    with pytest.raises(InputError, match="expected a Result, as from max_flow"):
        flowtype.plot_flow(SMALL)
    with pytest.raises(InputError, match="expected a WhatIf"):
        flowtype.plot_what_if(result)
    for name in "a.bmp", "a.svg.gz", "no/a.png":
        with pytest.raises(InputError, match=name[-5:]):
            flowtype.plot_flow(result, tmp_path / name)
    for values in [], [[1, 2]], ["much"], None:
        with pytest.raises(InputError, match="the values must be"):
            flowtype.plot_scenarios(values)
    path = np.arange(MAX_VERTICES)
    with pytest.raises(LimitError, match="Give the vertices coordinates"):
        flowtype.plot_flow(flowtype.max_flow(Network.from_arrays(path, path + 1, path + 1), 0, 1))
    assert not list(tmp_path.iterdir())


def test_matplotlib_is_not_imported_until_needed():
    code = "import sys, flowtype_cli; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
