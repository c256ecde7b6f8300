"""What a release offers, described through public names only, and what a later version breaks.

To record a release, install it and run this file. It writes `tests/release/<version>/`, which the
tests beside that folder then hold every later version to. A recorded folder is never edited.
"""

import csv
import inspect
import io
import json
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
from contextlib import suppress
from fractions import Fraction
from importlib.metadata import entry_points
from math import inf
from pathlib import Path
from unittest import mock

import networkx as nx
import typer

import flowtype
import reassemble

FOLDER = Path(__file__).parents[1] / "release"
RELEASES = sorted(path.parent for path in FOLDER.glob("*/library.json"))
SCRIPT = shutil.which("flowtype", path=sysconfig.get_path("scripts"))
PACKAGES = (flowtype, reassemble)


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


# The library

PROTOCOLS = ("__getitem__", "__len__", "__iter__", "__contains__", "__eq__", "__hash__")
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def describe_library():
    """Each public name and member, by its dotted name."""
    public = {f"{p.__name__}.{name}": getattr(p, name) for p in PACKAGES for name in p.__all__}
    return describe(public, _instances())


def describe(public, instances=()):
    """`instances` show the attributes that a constructor sets."""
    class_names = {value: name for name, value in public.items() if inspect.isclass(value)}
    samples = {type(instance): instance for instance in instances}
    described = {}
    for name, value in public.items():
        if inspect.isclass(value):
            described[name] = _describe_class(value, class_names)
            for member, entry in _members(value, samples.get(value, value)):
                described[f"{name}.{member}"] = entry
        elif callable(value):
            described[name] = {"kind": "function", "parameters": _parameters(value)}
        else:
            described[name] = {"kind": "attribute"}
    return described


def _instances():
    network = flowtype.Network.from_arrays([0], [1], [5])
    plan, typing = flowtype.Plan(network), flowtype.principal_typing(network, 0, 1)
    drawing = reassemble.h_graph(2, 4)
    tree = reassemble.ks(drawing)
    return [
        *(network, plan, plan.max_flow(0, 1), plan.what_if(0, 1), plan.live(0, 1)),
        *(typing, typing.violation({0: 7, 1: 7})),
        *(flowtype.UnboundedError(""), flowtype.InfeasibleError("")),
        *(drawing, tree, tree.steps[0], tree.layers, tree.layers[0]),
    ]


def _is_standard(cls):
    return cls.__module__ in ("builtins", "collections.abc")


def _describe_class(cls, class_names):
    bases = [base for base in cls.__mro__[1:-1] if base in class_names or _is_standard(base)]
    entry = {
        "kind": "class",
        "bases": [class_names.get(base, base.__name__) for base in bases],
        "protocols": [
            name
            for name in PROTOCOLS
            if getattr(cls, name, None) and (name != "__eq__" or cls.__eq__ is not object.__eq__)
        ],
    }
    if issubclass(cls, tuple):  # callers unpack it, so even one more field would break them
        entry["fields"] = list(cls._fields)
    with suppress(ValueError):  # a built-in constructor has no signature
        parameters = _parameters(cls)
        private = any(parameter["name"].startswith("_") for parameter in parameters)
        if not private and cls is not flowtype.Network:
            entry["parameters"] = parameters
    return entry


def _members(cls, sample):
    # Which members the standard bases have depends on the version of Python.
    inherited = {name for base in cls.__mro__ if _is_standard(base) for name in dir(base)}
    for name in dir(sample):
        if name.startswith("_") or name in inherited:
            continue
        member = inspect.getattr_static(cls, name, None)
        if isinstance(member, classmethod | staticmethod):
            yield name, {"kind": "function", "parameters": _parameters(getattr(cls, name))}
        elif callable(member):
            yield name, {"kind": "method", "parameters": _parameters(member)[1:]}
        else:  # a caller cannot tell a property from a plain attribute
            yield name, {"kind": "attribute"}


def _parameters(function):
    return [
        {"name": p.name, "kind": p.kind.name}
        | ({} if p.default is p.empty else {"default": repr(p.default)})
        for p in inspect.signature(function).parameters.values()
    ]


def library_breaks(old, new):
    """A sentence for each promise of `old` that `new` does not keep."""
    for name, was in old.items():
        now = new.get(name)
        if now is None:
            yield f"{name} is gone"
            continue
        for key in ("kind", "fields"):
            if key in was and was[key] != now.get(key):
                yield f"{name}: {key} was {was[key]}, and is {now.get(key)}"
        for key in ("bases", "protocols"):
            for lost in _missing(was.get(key, ()), now.get(key, ())):
                yield f"{name} has lost {lost}"
        if "parameters" in was:
            for problem in _signature_breaks(was["parameters"], now.get("parameters", [])):
                yield f"{name}: {problem}"


def _missing(old, new):
    return [item for item in old if item not in new]


def _signature_breaks(old, new):
    kept = []
    for place, was in enumerate(old):
        name, kind = was["name"], was["kind"]
        candidates = new[place : place + 1] if kind in POSITIONAL else new
        kinds = (kind,) if kind.startswith("VAR_") else (kind, "POSITIONAL_OR_KEYWORD")
        by_name = kind in ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")
        found = [p for p in candidates if p["kind"] in kinds and (p["name"] == name or not by_name)]
        if not found:
            yield f"{name} is gone, has moved or is passed in another way"
        elif "default" in was and was["default"] != found[0].get("default"):
            yield f"the default of {name} is no longer {was['default']}"
        kept += found
    for added in _missing(new, kept):
        if "default" not in added and not added["kind"].startswith("VAR_"):
            yield f"{added['name']} is newly required"


# The commands


def describe_commands():
    """The arguments and flags of `flowtype` and of each of its commands."""
    (script,) = entry_points(group="console_scripts", name="flowtype")
    # The application has no public name, so catch it as the installed script starts it.
    with (
        mock.patch.object(typer.Typer, "__call__", autospec=True) as start,
        mock.patch("gc.freeze"),
        suppress(SystemExit),
    ):
        script.load()()
    root = typer.main.get_command(start.call_args.args[0])
    commands = {f"flowtype {name}": command for name, command in root.commands.items()}
    return {name: _describe_command(c) for name, c in ({"flowtype": root} | commands).items()}


def _describe_command(command):
    arguments, flags = [], {}
    for p in command.params:
        entry = {"required": p.required, "repeats": p.multiple or p.nargs == -1}
        if p.default is not None:
            entry["default"] = p.default
        if p.param_type_name == "argument":
            arguments.append(entry)
            continue
        for spellings in (p.opts, p.secondary_opts):
            for flag in spellings:
                flags[flag] = entry | {"takes_value": not p.is_flag, "spellings": list(spellings)}
    return {"arguments": arguments, "flags": flags}


def command_breaks(old, new):
    """A sentence for each command line that `old` accepts and `new` may not."""
    for command, was in old.items():
        if command not in new:
            yield f"{command} is gone"
            continue
        before, after = (
            {f"argument {i}": entry for i, entry in enumerate(c["arguments"], 1)} | c["flags"]
            for c in (was, new[command])
        )
        for name in _missing(before, after):
            yield f"{command}: {name} is gone"
        for name, now in after.items():
            then = before.get(name, {})
            if now["required"] and not then.get("required"):
                yield f"{command}: {name} is newly required"
            if then.get("repeats") and not now["repeats"]:
                yield f"{command}: {name} no longer repeats"
            for key in ("takes_value", "default"):
                if key in then and then[key] != now.get(key):
                    yield f"{command}: {name}: {key} is no longer {then[key]}"
            for lost in _missing(then.get("spellings", ()), now.get("spellings", ())):
                yield f"{command}: {name} no longer means {lost}"


# What command lines give

# The choice of method is free to change, and so is the wording of notes.
SEEDED = ("scenarios", "mean", "min", "max", "percentiles", "infeasible", "unbounded", "chance")


def run(line, folder):
    return subprocess.run(
        [SCRIPT, *shlex.split(line)],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def observe(line, release, scratch):
    """The status of a command line run among a release's files, and the shape of its output.

    A file named `out.*` is output too. With `--failure-rate`, the numbers are kept as well.
    """
    shutil.copytree(release / "files", scratch, dirs_exist_ok=True)
    done = run(line, scratch)
    assert "Traceback" not in done.stderr, done.stderr  # a crash also has the status 1
    seen = {"status": done.returncode}
    if done.returncode:
        return seen
    seeded = "--failure-rate" in line
    if "--json" in line:
        document = json.loads(done.stdout)
        seen["keys"] = sorted(key_paths(document))
        if seeded:
            seen["numbers"] = {key: document[key] for key in SEEDED if key in document}
    for path in scratch.glob("out.*"):
        if path.suffix == ".json":
            seen["file_keys"] = sorted(key_paths(load(path)))
            continue
        with path.open(encoding="utf-8", newline="") as file:
            table = csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ",")
            seen["columns"] = table.fieldnames
            if seeded:
                seen["values"] = " ".join(row["value"] for row in table)
    return seen


def key_paths(value, path=""):
    """Every key at any depth, such as `.cut[].tail`."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    inner = (key_paths(item, f"{path}.{key}") for key, item in value.items())
    return {f"{path}.{key}" for key in value}.union(*inner)


def output_breaks(old, new):
    """A sentence for each way in which a script written for `old` would misread `new`."""
    for key in ("status", "values"):
        if old.get(key) != new.get(key):
            yield f"{key}: {old.get(key)} became {new.get(key)}"
    for key in ("keys", "file_keys"):
        for lost in _missing(old.get(key, ()), new.get(key, ())):
            yield f"the JSON key {lost} is gone"
    columns = old.get("columns", [])
    if new.get("columns", [])[: len(columns)] != columns:  # scripts count columns from the left
        yield f"the columns {columns} became {new.get('columns')}"
    yield from _number_breaks(old.get("numbers", {}), new.get("numbers", {}))


def _number_breaks(old, new):
    for key, was in old.items():
        now = new.get(key)
        if isinstance(was, dict) and isinstance(now, dict):
            yield from _number_breaks(was, now)
        elif isinstance(was, float) and isinstance(now, int | float):
            if abs(now - was) > 1e-12 * abs(was):  # a mean may be summed in another order
                yield f"{key}: {was} became {now}"
        elif was != now:
            yield f"{key}: {was} became {now}"


# Recording a release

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
        assert done.returncode == 0, done.stderr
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
