"""Files that a release wrote open whole, with the values that went into them."""

import json
from fractions import Fraction
from math import inf

import pytest
from promises import RELEASES, load, run

import flowtype
import reassemble

NAMES = ["Zürich 東京", 'say "hi" & \\ [go]', "=1+1", "two\nlines, padded", "007", "end"]
ENDS = [(0, 1), (0, 2), (0, 2), (3, 1), (2, 4), (3, 5), (4, 5), (4, 4)]
CAPACITIES = [10, 2.5, 0.1, 7, inf, 8, 6, 3]


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def files(request):
    return request.param / "files"


def named_ends(network):
    pairs = zip(network.tails, network.heads, strict=True)
    return [(network.names[tail], network.names[head]) for tail, head in pairs]


@pytest.mark.parametrize("name", ["mixed.gml", "mixed.gml.gz", "flows.gml"])
def test_gml(files, name):
    network = flowtype.read(files / name)
    assert list(network.names) == NAMES
    assert named_ends(network) == [(NAMES[u], NAMES[v]) for u, v in ENDS]
    assert network.capacities.tolist() == CAPACITIES
    assert network.two_way.nonzero()[0].tolist() == [3, 6]
    assert network.lower.tolist() == [0, 1, 0, 0, 0, 0.5, 0, 0]
    assert network.node_capacities.tolist() == [inf, 4.5, inf, inf, inf, inf]
    assert network.positions.T.tolist() == [
        [0, 1.5, 1.5, 3, 3, 123456.789],
        [0, 1, -1, 1e-7, -2.25, 0],
    ]
    assert (network.sources, network.sinks) == ((NAMES[0],), ("end",))
    assert flowtype.max_flow(network).exact_value == Fraction("7.1")


def test_gml_with_a_repeated_label_and_a_huge_capacity(files):
    network = flowtype.read(files / "twins.gml")
    assert (network.n_vertices, network.directed) == (2, False)
    assert [network.vertex(name) for name in (*network.sources, *network.sinks)] == [0, 1]
    assert [network.vertex(name) for name in ("id:4", "id:x")] == [0, 1]
    assert network.capacities.tolist() == [2**62 - 1]


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda release: release.name)
def test_gml_with_supplies_demands_and_a_zone(release):
    network = flowtype.read(release / "files" / "supplied.gml")
    assert network.supplies.tolist() == [20, 0, 0, 0]
    assert network.demands.tolist() == [0, 0, 1, 8]
    assert network.through.tolist() == [True, False, True, True]
    assert flowtype.max_flow(network).value == 3.5


@pytest.mark.parametrize("release", RELEASES[2:], ids=lambda release: release.name)
def test_gml_with_attributes(release):
    network = flowtype.read(release / "files" / "attributed.gml")
    assert named_ends(network) == [("s", "a"), ("a", "t")]
    assert (network.capacities.tolist(), network.two_way.tolist()) == ([4, 2.5], [False, True])
    assert list(network.edge_attribute("duct")) == ["north;deep", "=1+1"]
    assert list(network.edge_attribute("km")) == [1.5, None]


def test_generated_gml(files):
    network = flowtype.read(files / "generated.gml")
    assert (network.n_vertices, network.directed) == (11, False)
    assert network.capacities.tolist() == [5, 3, 4, 6, 6, 5, 5, 2, 9, 8, 5, 1, *[27] * 6]
    assert flowtype.max_flow(network).value == 12


def test_expanded_gml(files):
    network = flowtype.read(files / "expanded.gml")
    assert 2 * network.n_edges == 3 * network.n_vertices
    assert network.n_edges == (files / "expanded.gml").read_text("ascii").count("edge [")
    assert flowtype.max_flow(network).value == 135


@pytest.mark.parametrize(
    "name", ["flows.json", "flows.csv", "flows.csv.gz", "flows.tsv", "whatif.json", "whatif.csv"]
)
def test_a_table_of_edges_reads_as_a_network(files, name):
    network = flowtype.read(files / name)
    # CSV spells out control characters, and they stay so.
    names = NAMES if name.endswith(".json") else [n.replace("\n", "\\n") for n in NAMES]
    assert named_ends(network) == [(names[u], names[v]) for u, v in ENDS]
    assert network.capacities.tolist() == CAPACITIES


def test_a_json_result_is_still_the_answer(files):
    old = load(files / "result.json")
    new = json.loads(run("maxflow mixed.gml --json", files).stdout)
    assert old["value"] == 7.1
    for key in ("version", "value", "rounded", "sources", "sinks", "directed"):
        assert new[key] == old[key]
    for key in ("cut", "cut_vertices", "cut_returning"):
        for was, now in zip(old[key], new[key], strict=True):
            assert was.items() <= now.items()


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("works.json", "works.gml"),
        ("works.json.gz", "works.gml"),
        ("crossed.json", "works_crossed.gml"),
        ("town.json", "town.gml"),
    ],
)
def test_a_typing(files, name, source):
    typing, text = flowtype.Typing.load(files / name), load(files / name.removesuffix(".gz"))
    assert (list(typing.inputs), list(typing.outputs)) == (text["inputs"], text["outputs"])
    written = {tuple(row["ports"]): (row["low"], row["high"]) for row in text["intervals"]}
    assert dict(typing.items()) == written
    assert not typing.rounded
    network = flowtype.read(files / source)
    assert typing == flowtype.principal_typing(network, text["inputs"], text["outputs"])


def test_a_typing_with_fractions_infinities_and_ports_that_are_not_text(files):
    typing, out, third = flowtype.Typing.load(files / "fork.json"), ("out", 1), Fraction(1, 3)
    assert (typing.inputs, typing.outputs, typing.rounded) == (("in",), (out, 7), False)
    assert dict(typing.items()) == {
        (): (0, 0),
        ("in",): (0.5, inf),
        (out,): (-third, 0),
        (7,): (-inf, -0.5),
        ("in", out): (0.5, inf),
        ("in", 7): (0, third),
        (out, 7): (-inf, -0.5),
        ("in", out, 7): (0, 0),
    }


def test_a_rounded_typing_keeps_its_tolerance(files):
    typing, root = flowtype.Typing.load(files / "rounded.json"), 2**0.5
    assert typing.rounded
    assert typing[0] == pytest.approx((0, root), rel=1e-12)
    assert typing.admits(dict.fromkeys([0, 1], root + 1e-13))
    assert not typing.admits(dict.fromkeys([0, 1], root + 1e-9))


@pytest.mark.parametrize(
    ("name", "graph", "alpha"),
    [("tree_expanded.json", "net.gml", 7), ("tree_optimal.json", "cube.gml", 4)],
)
def test_a_tree(files, name, graph, alpha):
    old = load(files / name)
    new = json.loads(run(f"reassemble {graph} --tree {name} --json", files).stdout)
    for key in ("k", "alpha", "vertices", "expanded", "merges", "leaves", "edges"):
        assert new[key] == old[key]
    network = flowtype.read(files / graph, unit=True)
    assert reassemble.Reassembling(network, old["merges"], expanded=old["expanded"]).alpha == alpha
