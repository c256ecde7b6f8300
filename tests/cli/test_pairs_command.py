"""`flowtype pairs`, and the cuts and paths of `flowtype maxflow`."""

import csv
import json
import os
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from running import run, run_json

import flowtype

NET = Path(__file__).parents[2] / "data" / "net.gml"
CHAIN = "from,to,capacity\ns,a,0.1\ns,a,0.2\na,b,0.3\nb,t,5\ns,t,1\n"


def test_the_weakest_pairs_have_their_cuts():
    found = run_json("pairs", NET, "--top", 3, "--check")
    values = [pair["value"] for pair in found["weakest"]]
    assert values == [link["value"] for link in found["tree"][:3]]
    assert values == [sum(edge["capacity"] for edge in pair["cut"]) for pair in found["weakest"]]
    assert "OR-Tools agrees" in found["check"]
    assert f": {values[0]}\n" in run("pairs", NET).stdout


def test_the_matrix_keeps_names_as_text(tmp_path):
    table = 'from,to,capacity\n=1+1,"a,b",4\n"a,b",$x^$,3\n$x^$,source,inf\n'
    for name in ("m.csv", "m.json"):
        outputs = "-o", tmp_path / name, "--plot", tmp_path / "m.svg"
        assert "ordered pairs" in run("pairs", "-", "--directed", *outputs, stdin=table).stdout
    rows = list(csv.reader((tmp_path / "m.csv").read_text().splitlines()))
    assert rows[0] == ["source", "'=1+1", "a,b", "$x^$", "source"]
    assert (rows[1], rows[3]) == (["'=1+1", "", "4", "3", "3"], ["$x^$", "0", "0", "", "inf"])
    written = json.loads((tmp_path / "m.json").read_text())["rows"]
    assert written[0] == {"source": "=1+1", "values": [None, 4, 3, 3]}
    assert ">$x^$<" in (tmp_path / "m.svg").read_text()
    chosen = run_json("pairs", "-", "--among", "a,b", "--among", "=1+1, source", stdin=table)
    assert chosen["vertices"] == ["a,b", "=1+1", "source"]


def test_refusals(tmp_path):
    long = "from,to,capacity\n" + "".join(f"v{v},v{v + 1},{v + 1}\n" for v in range(5001))
    assert "v0 and v1: 1" in run("pairs", "-", "--undirected", stdin=long).stdout
    assert "--among" in run("pairs", "-", "-o", tmp_path / "m.csv", stdin=long, status=2).stderr
    assert not list(tmp_path.iterdir())
    assert "--among names 1 vertex" in run("pairs", NET, "--among", "Eastport", status=2).stderr
    assert "unbounded" in run("pairs", "-", "--undirected", stdin="u,v,capacity\na,b,inf\n").stdout


def test_ties_are_told_and_listed():
    assert "other minimum cuts" not in run("maxflow", NET).stdout
    assert "Of 4 edges in some minimum cut, only the 1" in run("maxflow", "-", stdin=CHAIN).stdout
    found = run_json("maxflow", "-", "--all-cuts", stdin=CHAIN)
    assert [[e["edge"] for e in cut["cut"]] for cut in found["min_cuts"]] == [[0, 1, 4], [2, 4]]
    assert (found["in_some_cut"], found["in_every_cut"]) == ([0, 1, 2, 4], [4])
    assert (found["cut_is_unique"], found["min_cuts_complete"]) == (False, True)
    assert not run_json("maxflow", "-", "--max-cuts", 1, stdin=CHAIN)["min_cuts_complete"]
    assert "2.  a -> b, s -> t" in run("maxflow", "-", "--all-cuts", stdin=CHAIN).stdout


def test_paths_come_largest_first():
    paths = run_json("maxflow", "-", "--paths", stdin=CHAIN)["paths"]
    assert [(p["amount"], p["edges"]) for p in paths] == [
        (1, [4]),
        (0.2, [1, 2, 3]),
        (0.1, [0, 2, 3]),
    ]
    assert "0.2  s -[e1]-> a -> b -> t" in run("maxflow", "-", "--paths", stdin=CHAIN).stdout
    forced = "from,to,capacity,lower\ns,t,5,0\nt,a,5,2\na,t,5,0\n"
    report = run("maxflow", "-", "--paths", stdin=forced).stdout
    assert "Lower bounds force 1 cycle" in report


CORPUS = Path(os.environ.get("FLOWTYPE_CORPUS", "absent"), "corpus")


@pytest.mark.referee
@pytest.mark.parametrize(
    "path", sorted(CORPUS.glob("topology-zoo/*.gml"))[:12], ids=lambda p: p.stem
)
def test_against_igraph_on_the_corpus(path):
    igraph = pytest.importorskip("igraph")
    read = flowtype.read(path, unit=True)
    ends = np.column_stack([read.tails, read.heads])
    ends = ends[read.tails != read.heads]
    ends = np.concatenate([ends, ends[:, ::-1]])
    capacities = np.random.default_rng(0).integers(1, 4, len(ends)).tolist()
    graph = igraph.Graph(read.n_vertices, ends, directed=True)
    plan = flowtype.Plan(
        flowtype.Network.from_arrays(*ends.T, capacities, n_vertices=graph.vcount())
    )
    pairs, unit = plan.all_pairs(), flowtype.Plan(read).all_pairs()
    assert pairs[pairs.weakest] == graph.mincut_value(capacity=capacities)
    for u, v in permutations(range(0, read.n_vertices, read.n_vertices // 4 + 1), 2):
        assert pairs[u, v] == graph.maxflow_value(u, v, capacities)
        assert unit.matrix[u, v] == graph.maxflow_value(u, v)
        if pairs[u, v]:
            theirs = {tuple(sorted(cut.cut)) for cut in graph.all_st_mincuts(u, v, capacities)}
            assert {tuple(cut.edges) for cut in plan.max_flow(u, v).min_cuts()} == theirs
