"""`flowtype reassemble`, `generate` and `expand`."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
from drawings import crossings
from running import run, run_json
from trees import carving_width, numbered_edges, ports

DATA = Path(__file__).parents[2] / "data"
NET, CUBE, H = DATA / "net.gml", DATA / "cube.gml", DATA / "h_4_7.gml"
STRATEGIES = ["ks", "dissection", "inside-out", "optimal"]


def gml(graph):
    return "\n".join(nx.generate_gml(graph))


def recount(document, edges):
    return max(ports(document["vertices"], edges, document["merges"]))


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("file", [CUBE, H], ids=lambda file: file.stem)
def test_alpha_is_that_of_the_merges_in_file_order(file, strategy):
    graph, document = nx.read_gml(file), run_json("reassemble", file, "--strategy", strategy)
    assert (document["vertices"], document["expanded"]) == (len(graph), False)
    assert document["leaves"] == list(graph)
    assert document["alpha"] == recount(document, numbered_edges(graph))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_high_degrees_are_expanded_except_by_optimal(strategy):
    graph, document = nx.read_gml(NET), run_json("reassemble", NET, "--strategy", strategy)
    assert document["expanded"] == (strategy != "optimal")
    rings = sum(degree - 1 for _, degree in graph.degree if degree > 3)
    assert document["vertices"] == len(graph) + rings * document["expanded"]
    assert document["alpha"] == recount(document, document["edges"])
    homes = ({document["leaves"][leaf] for leaf in edge} for edge in document["edges"])
    assert {frozenset(pair) for pair in homes if len(pair) == 2} == set(map(frozenset, graph.edges))


@pytest.mark.parametrize(("file", "k"), [(CUBE, 2), (H, 4)])
def test_the_papers_graphs_have_its_values(file, k):
    document = run_json("reassemble", file)
    assert (document["k"], document["alpha"]) == (k, 2 * k)
    assert f"alpha = {2 * k}, k = {k}" in run("reassemble", file).stdout


def test_the_examples_are_the_papers_graphs():
    assert nx.is_isomorphic(nx.read_gml(CUBE), nx.cubical_graph())
    assert nx.is_isomorphic(nx.read_gml(H), nx.parse_gml(run("generate", "h", 4, 7).stdout))


def test_optimal_counts_parallel_edges_and_takes_graphs_that_are_not_planar():
    graph = nx.MultiGraph([*nx.complete_bipartite_graph(3, 3).edges, (0, 3), (0, 3)])
    document = run_json("reassemble", "-", "--strategy", "optimal", stdin=gml(graph))
    assert document["k"] is None
    assert document["alpha"] == recount(document, numbered_edges(graph)) == carving_width(graph)


def test_within_finds_a_tree_or_fails_the_check():
    graph = nx.petersen_graph()
    width = carving_width(graph)
    document = run_json("reassemble", "-", "--within", width, stdin=gml(graph))
    assert recount(document, numbered_edges(graph)) == width
    failed = run("reassemble", "-", "--within", width - 1, stdin=gml(graph), status=1)
    assert f"alpha <= {width - 1}" in failed.stderr


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_printed_tree_is_read_back(strategy, tmp_path):
    first = run_json("reassemble", NET, "--strategy", strategy)
    (tmp_path / "tree.json").write_text(json.dumps(first))
    again = run_json("reassemble", NET, "--tree", tmp_path / "tree.json")
    assert again == first | {"strategy": "given"}


def test_a_users_tree_is_counted_and_mended(tmp_path):
    (tmp_path / "tree.json").write_text("[[0, 2], [1, 3], [4, 5]]")
    arguments, square = ("reassemble", "-", "--tree", tmp_path / "tree.json"), nx.cycle_graph(4)
    assert run_json(*arguments, stdin=gml(square))["alpha"] == 4
    mended = run_json(*arguments, "--connected", stdin=gml(square))
    assert mended["alpha"] == recount(mended, list(square.edges)) == 2


def test_layers_and_steps():
    document = run_json("reassemble", H, "--layers", "--steps")
    assert [len(layer["trees"]) for layer in document["layers"]] == [0, 7, 7, 7]
    assert [len(layer["cycles"][0]) for layer in document["layers"]] == [7, 14, 14, 7]
    counts = ports(42, document["edges"], document["merges"])
    assert [step["ports"] for step in document["steps"]] == counts[42:]
    text = run("reassemble", CUBE, "--layers", "--steps").stdout
    assert "cycle: a, c, e, g" in text
    assert text.count("collapse") + text.count("merge") == 7


def test_separate_pieces_keep_their_steps():
    graph = nx.disjoint_union_all([nx.empty_graph(1), nx.cycle_graph(3), nx.path_graph(2)] * 2)
    document = run_json("reassemble", "-", "--steps", "--connected", stdin=gml(graph))
    assert len(document["steps"]) == len(graph) - nx.number_connected_components(graph)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "not planar.*--strategy optimal"),
        (["--strategy", "best"], "choose from ks"),
        (["--strategy", "optimal", "--steps"], "only the strategy ks"),
        (["--strategy", "optimal", "--as-drawn"], "--as-drawn applies only"),
        (["--strategy", "optimal", "--budget", 1], "budget"),
        (["--budget", 1], "--budget applies only"),
        (["--strategy", "ks", "--within", 4], "leave out --strategy"),
        (["--tree", "tree.json", "--within", 4], "--tree gives the tree"),
        (["--tree", "absent.json"], "absent.json: cannot read"),
    ],
)
def test_bad_options(options, message):
    stderr = run("reassemble", "-", *options, stdin=gml(nx.petersen_graph()), status=2).stderr
    assert re.search(message, stderr)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[0, 1", "is not JSON"),
        ("[" * 100_000, "is not JSON"),
        ("{}", "list of pairs"),
        ('[[0, "1"], [2, 3]]', "list of pairs"),
        ("[[0, 1]]", "3 leaves need 2 merges"),
        ("[[0, 1], [0, 2]]", "node 0 is taken twice"),
        ("[[0, 3], [1, 2]]", "merge 0 takes node 3"),
        ('{"version": 99, "merges": [[0, 1], [2, 3]]}', "version 99"),
    ],
    ids=range(8),
)
def test_bad_trees(text, message, tmp_path):
    (tree := tmp_path / "tree.json").write_text(text)
    done = run("reassemble", "-", "--tree", tree, stdin=gml(nx.path_graph(3)), status=2)
    assert message in done.stderr
    assert "tree.json" in done.stderr


@pytest.mark.parametrize(
    "arguments",
    ["h 3 5", "strip 3 12", "grid 5", "tube 5 4", "planar 40 --density 0.8", "cubic 3 4", "h"],
)
def test_a_generated_network_is_plane_and_ready_to_solve(arguments):
    text = run("generate", *arguments.split()).stdout
    graph = nx.parse_gml(text)
    positions = [(node["x"], node["y"]) for node in graph.nodes.values()]
    assert crossings(positions, *map(list, zip(*numbered_edges(graph), strict=True))) == 0
    assert nx.is_connected(graph)
    assert run_json("maxflow", "-", stdin=text)["value"] == nx.maximum_flow_value(graph, "s", "t")


def test_generated_shapes():
    strip = nx.parse_gml(run("generate", "strip", 3, 7, "--max-capacity", 5).stdout)
    assert (strip.degree["s"], strip.degree["t"]) == (3, 3)
    strip.remove_nodes_from("st")
    assert nx.is_isomorphic(strip, nx.grid_2d_graph(3, 7))
    assert {c for *_, c in strip.edges(data="capacity")} == {1, 2, 3, 4, 5}
    tube = nx.cartesian_product(nx.cycle_graph(5), nx.path_graph(3))
    assert nx.is_isomorphic(nx.parse_gml(run("generate", "tube", 5, 3).stdout), tube)
    assert nx.is_tree(nx.parse_gml(run("generate", "planar", 30, "--density", 0).stdout))


def test_the_seed_decides(tmp_path):
    first, other = (run("generate", "planar", 30, "--seed", seed).stdout for seed in (1, 2))
    assert not run("generate", "planar", 30, "--seed", 1, "-o", tmp_path / "a.gml").stdout
    assert (tmp_path / "a.gml").read_text() == first != other


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("torus", "choose from h CYCLES SPOKES"),
        ("h 4", "give the sizes as h CYCLES SPOKES"),
        ("h 4 2", "spokes must be a whole number, 3 or more"),
        ("planar 1", "at least 2 vertices"),
        ("planar 9 --density 2", "from 0 to 1"),
        ("grid 9 --density 0.5", "only to the family planar"),
        ("grid 1000000", "the limit is"),
        ("grid -o grid.csv", ".gml"),
    ],
)
def test_bad_families(arguments, message):
    assert message in run("generate", *arguments.split(), status=2).stderr


def test_expand_writes_a_cubic_network_with_the_same_flow(tmp_path):
    text = run("expand", NET).stdout
    run("expand", NET, "--output", tmp_path / "cubic.gml")
    assert (tmp_path / "cubic.gml").read_text() == text
    assert {degree for _, degree in nx.parse_gml(text).degree} == {3}
    value = nx.maximum_flow_value(nx.read_gml(NET), "Highmere", "Eastport")
    assert run_json("maxflow", "-", stdin=text)["value"] == value
    assert not run_json("reassemble", "-", stdin=text)["expanded"]


def test_a_refused_expansion_writes_nothing(tmp_path):
    (file := tmp_path / "k5.gml").write_text(text := gml(nx.complete_graph(5)))
    done = run("expand", file, "--unit", "-o", tmp_path / "cubic.gml", status=2)
    assert "not planar" in done.stderr
    assert "is an input" in run("expand", file, "--unit", "-o", file, status=2).stderr
    assert list(tmp_path.iterdir()) == [file]
    assert file.read_text() == text
