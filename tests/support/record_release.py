"""Records the installed release in `tests/release/<version>/`, which is then never edited."""

import io
import json
import shutil
import tempfile
from fractions import Fraction
from math import inf
from pathlib import Path

import networkx as nx
from promises import FOLDER, describe_commands, describe_library, observe, run

import flowtype

LABELS = ["Zürich 東京", 'say "hi" & \\ [go]', "=1+1", "two\nlines, padded", "007", "end"]

# Each line is run where the files are. What it prints is kept under the name beside it, if any.
WRITERS = [
    ("maxflow mixed.gml --json", "result.json"),
    *((f"maxflow mixed.gml --flows flows.{e}", None) for e in ("gml", "json", "csv", "tsv")),
    ("maxflow mixed.gml --flows flows.csv.gz", None),
    *((f"whatif mixed.gml --output whatif.{e}", None) for e in ("json", "csv")),
    ("reassemble net.gml --json --layers --steps", "tree_expanded.json"),
    ("reassemble cube.gml --strategy optimal --json", "tree_optimal.json"),
    ("expand net.gml --output expanded.gml", None),
    ("generate grid 3 --seed 1 --max-capacity 9 --output generated.gml", None),
    ("typing works.gml --save works.json", None),
    ("typing works.gml --save works.json.gz", None),
    ("typing works_crossed.gml --save crossed.json", None),
    ("typing town.gml --save town.json", None),
]

LINES = """
--version
--help
-h
no-such-command
maxflow net.gml
maxflow net.gml -h
maxflow net.gml --no-such-flag
maxflow net.gml --json --check -s Highmere -s Beacon -t Eastport --flows out.csv
maxflow net.gml --json --method ortools --flows out.tsv
maxflow mixed.gml --json --flows out.json
maxflow returning.csv --json --flows out.json
maxflow absent.gml
maxflow net.gml -s nowhere
maxflow unbounded.csv
maxflow infeasible.csv
whatif net.gml --json --check --top 2 -o out.csv
whatif mixed.gml --json --check -o out.json
whatif net.gml --top 0
whatif unbounded.csv
whatif infeasible.csv
scenarios net.gml scenarios.csv --json --demand 100
scenarios net.gml scenarios.csv -o out.csv
scenarios net.gml scenarios.csv --demand 100 -o out.json
scenarios net.gml --failure-rate 0.02 --demand 100 --json
scenarios net.gml --failure-rate 10% --seed 7 --samples 100 --demand 100 --json -o out.csv
scenarios net.gml --failure-rate 0.05 --seed 3 --samples 50000 --demand 100 --json
scenarios mixed.gml --failure-rate 0.2 --seed 5 --samples 60 --demand 3 --json -o out.csv
scenarios net.gml
maxflow supplied.gml --json --check --flows out.csv
whatif supplied.gml --json -o out.csv
whatif net.gml --fail vertices --json --check -o out.csv
whatif net.gml --fail no-such-attribute
worst net.gml -k 2 --json --check
worst net.gml -k 2 --fail vertices --protect Ferrygate --json
worst net.gml -k 0
worst net.gml -k 2 -o out.csv
upgrade net.gml --demand 140 --unit-cost 1 --survive 1 --json --check -o out.csv
upgrade net.gml --demand 9999 --unit-cost 1 --most 1
upgrade net.gml
availability net.gml --failure-rate 1e-4 --demand 80 --json -o out.csv
availability net.gml
whatif supplied.gml --affected out.csv
pairs net.gml --json --top 2
pairs net.gml --among Highmere,Ferrygate,Quarry -o out.csv
info net.gml --json
info absent.gml
typing works.gml --json --save out.json
typing works.gml -i feed1 -i nowhere -o west
typing infeasible.csv -i s -o t
connect crossed.json town.json -l west=low_main -l east=high_main --json --save out.json
connect works.json town.json -l west=low_main -l east=high_main
connect works.json town.json -l nowhere=low_main
covers crossed.json works.json
covers works.json crossed.json
covers works.json absent.json
admits works.json feed1=40 feed2=20 west=40 east=20
admits works.json feed1=99 west=99
admits works.json nowhere=1
reassemble cube.gml --json --layers --steps
reassemble cube.gml --json --strategy dissection
reassemble cube.gml --json --strategy inside-out
reassemble cube.gml --json --strategy optimal
reassemble cube.gml --json --tree tree_optimal.json
reassemble cube.gml --json --within 4
reassemble cube.gml --within 3
reassemble net.gml --tree tree_optimal.json
expand net.gml
expand absent.gml
generate h 4 7
generate strip 2 3
generate grid 3
generate tube 3 2
generate planar 20 --density 0.3
generate cubic 2 3
generate no-such-family
"""


def _write_inputs(files):
    data = FOLDER.parents[1] / "data"
    for name in ("net.gml", "cube.gml", "scenarios.csv"):
        shutil.copy(data / name, files)
    for name in ("works", "works_crossed", "town"):
        shutil.copy(data / "components" / f"{name}.gml", files)
    for name, rows in {
        "unbounded": "s,t,inf,0",
        "infeasible": "s,a,1,0\na,t,5,3",
        "returning": "s,a,9,0\na,b,4,0\nb,a,2,1\nb,t,9,0",
    }.items():
        (files / f"{name}.csv").write_text(f"from,to,capacity,lower\n{rows}\n", encoding="utf-8")


def _write_by_library(files):
    places = [(0, 0), (1.5, 1), (1.5, -1), (3, 1e-7), (3, -2.25), (123456.789, 0)]
    nodes = [
        {"id": v, "label": label, "x": x, "y": y}
        for v, (label, (x, y)) in enumerate(zip(LABELS, places, strict=True))
    ]
    nodes[1]["limit"] = 4.5
    edges = [
        {"source": 0, "target": 1, "capacity": 10, "directed": True},
        {"source": 0, "target": 2, "capacity": 2.5, "lower": 1, "directed": True},
        {"source": 0, "target": 2, "capacity": 0.1, "directed": True},
        {"source": 3, "target": 1, "capacity": 7, "directed": False},
        {"source": 2, "target": 4, "capacity": "inf", "directed": True},
        {"source": 3, "target": 5, "capacity": 8, "lower": 0.5, "directed": True},
        {"source": 4, "target": 5, "capacity": 6, "directed": False},
        {"source": 4, "target": 4, "capacity": 3, "directed": True},
    ]
    document = {"graph": {"source": LABELS[0], "sink": "end"}, "nodes": nodes, "edges": edges}
    mixed = flowtype.read(io.StringIO(json.dumps(document)), node_capacity="limit")
    flowtype.write(mixed, files / "mixed.gml")
    flowtype.write(mixed, files / "mixed.gml.gz")

    twins = """graph [ node [ id 4 label "a" ] node [ id "x" label "a" ] source "id:4" sink "id:x"
        edge [ source 4 target "x" capacity 4611686018427387903 ] ]"""
    flowtype.write(flowtype.read(io.StringIO(twins)), files / "twins.gml")

    supplied = flowtype.Network.from_arrays(
        [0, 1, 0, 2],
        [1, 3, 2, 3],
        [9, 9, 4, 2.5],
        supplies=[20, 0, 0, 0],
        demands=[0, 0, 1, 8],
        through=[True, False, True, True],
    )
    flowtype.write(supplied, files / "supplied.gml")

    table = "from,to,capacity,oneway,duct,km\ns,a,4,yes,north;deep,1.5\na,t,2.5,no,=1+1,"
    flowtype.write(flowtype.read(io.StringIO(table)), files / "attributed.gml")

    fork = nx.DiGraph()
    fork.add_edge("in", ("out", 1), capacity=Fraction(1, 3))
    fork.add_edge("in", 7, capacity=inf, lower=0.5)
    flowtype.principal_typing(fork, ["in"], [("out", 1), 7]).save(files / "fork.json")
    pipe = flowtype.Network.from_arrays([0], [1], [2**0.5])
    flowtype.principal_typing(pipe, 0, 1).save(files / "rounded.json")


def _save(path, entries):
    """One entry to a line, so that two releases can be compared with diff."""
    lines = (f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record(release):
    files = release / "files"
    files.mkdir(parents=True)  # fails if this release is already recorded
    _write_inputs(files)
    _write_by_library(files)
    for line, name in WRITERS:
        done = run(line, files)
        assert done.exit_code == 0, done.stderr
        if name:
            (files / name).write_text(done.stdout, encoding="utf-8")
    outputs = {}
    for line in LINES.strip().splitlines():
        with tempfile.TemporaryDirectory() as scratch:
            outputs[line] = observe(line, release, Path(scratch))
    _save(release / "outputs.json", outputs)
    _save(release / "commands.json", describe_commands())
    _save(release / "library.json", describe_library())


if __name__ == "__main__":
    record(FOLDER / flowtype.__version__)
