import csv
import json
import math
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from samples import SAMPLES, read

import flowtype
from flowtype import InputError, Network
from flowtype._formats.text.output import write_text
from flowtype._formats.writers.tables import write_table
from flowtype._model.numbers.formatting import format_exact
from flowtype._questions.tables import Table

LABELS = ['a "b"', "R&amp;D", " padded ", "two\nlines", "]", "#1", "back\\", "東京", "7", "\x1b[2J"]
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "'=x", " =x", "a;=1"]
AMOUNTS = [0, 3, 0.1, 1e-7, 1e22, 1 / 3, 2**64 + 1, Decimal("0.12345678901234567890123"), math.inf]


def facts(network):
    amounts = network.capacities, network.lower, network.node_capacities
    return (
        [None if array is None else list(map(format_exact, array.tolist())) for array in amounts],
        [array.tolist() for array in (network.tails, network.heads, network.two_way)],
        [list(map(str, names)) for names in (network.names, network.sources, network.sinks)],
        None if network.positions is None else network.positions.tobytes(),
    )


def round_trip(network, path):
    flowtype.write(network, path)
    back = flowtype.read(path)
    assert facts(back) == facts(network)
    assert not back.notes


@pytest.mark.parametrize("seed", range(20))
def test_numbers_and_structure_read_back_the_same(seed, tmp_path):
    rng, n, m = random.Random(seed), 6, 12
    capacities = rng.choices(rng.sample(AMOUNTS, 3), k=m)
    directed = rng.choices(rng.choice([[True], [False], [True, False]]), k=m)
    lower = [c if d and c < 5 else 0 for c, d in zip(capacities, directed, strict=True)]
    network = Network.from_arrays(
        *(rng.choices(range(n), k=m) for _ in range(2)),
        capacities,
        directed,
        [[rng.gauss(0, 1) * 10.0 ** rng.randint(-30, 30) for _ in "xy"] for _ in range(n)],
        lower=lower,
        node_capacities=rng.choices(AMOUNTS, k=n),
    )
    round_trip(network, tmp_path / rng.choice(["net.gml", "NET.GML.gz"]))


def test_labels_stay_text_here_and_in_networkx(tmp_path):
    graph, path = nx.MultiGraph(source="東京", sink="]"), tmp_path / "net.gml"
    for _ in range(2):
        nx.add_path(graph, LABELS, capacity=1e-7)
    graph.add_edge("7", "]", capacity=math.inf)
    round_trip(Network.from_networkx(graph), path)
    assert nx.utils.graphs_equal(nx.read_gml(path), graph)


@pytest.mark.parametrize(
    "text",
    [
        *SAMPLES.values(),
        'graph [ source "id:1" sink "id:2" node [ id 1 label "2" ] node [ id 2 label "x" ] ]',
        'graph [ source "id:5" sink "id:9" node [ id 5 label "x" ] node [ id 9 label "x" ] ]',
        'graph [ source "id:a" sink "id:b" node [ id "a" label "b" ] node [ id "b" ] ]',
    ],
    ids=range(len(SAMPLES) + 3),
)
def test_a_file_keeps_its_names(text, tmp_path):
    round_trip(read(text), tmp_path / "net.gml")


def test_a_file_is_complete_or_absent(tmp_path):
    def pieces():
        yield "half" * 10_000
        raise KeyboardInterrupt

    (tmp_path / "old").write_text("kept")
    for name in ("old", "new"):
        with pytest.raises(KeyboardInterrupt):
            write_text(tmp_path / name, pieces())
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old": "kept"}


@pytest.mark.parametrize("name", ["net.csv", "net.gml.xz", "absent/net.gml"])
def test_a_path_that_cannot_be_written(name, tmp_path):
    with pytest.raises(InputError, match="net"):
        flowtype.write(read(SAMPLES["gml"]), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "delimiter"), [("a.csv", ","), ("a.tsv", "\t")])
def test_a_table_holds_no_formulas(name, delimiter, tmp_path):
    rows = [(label, "-3", 1) for label in FORMULAS]
    write_table(tmp_path / name, Table("edges", ["from", "to", "capacity"], rows), {})
    with open(tmp_path / name, newline="") as file:
        _, *written = csv.reader(file, delimiter=delimiter)
    assert [row[1] for row in written] == ["-3"] * len(FORMULAS)
    starts = {part.strip()[0] for row in written for part in row[0].split(";")}
    assert starts.isdisjoint("=+-@")
    assert set(flowtype.read(tmp_path / name).names) == {"-3", *map(str.strip, FORMULAS)}


def test_json_is_strict_and_exact(tmp_path):
    rows = [(value,) for value in (math.inf, math.nan, np.int64(2**60 + 1), AMOUNTS[-2], "\n")]
    write_table(tmp_path / "a.json", Table("rows", ["x"], rows), {})
    document = json.loads((tmp_path / "a.json").read_text(), parse_float=Decimal)
    assert document["version"] == 1
    assert [row["x"] for row in document["rows"]] == ["inf", None, 2**60 + 1, AMOUNTS[-2], "\n"]
