"""What a release offers, described through public names only, and what a later version breaks.

`record_release.py` writes these descriptions, which the tests in `tests/release/` then compare.
"""

import csv
import inspect
import io
import json
import os
import shlex
import shutil
import sysconfig
from contextlib import suppress
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock

import typer
from typer.testing import CliRunner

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
    failures = flowtype.RandomFailures(0.5, samples=10)
    scenarios, upgrade = plan.scenarios(0, 1, failures), plan.upgrade(0, 1, 6, unit_cost=1)
    drawing = reassemble.h_graph(2, 4)
    tree = reassemble.ks(drawing)
    return [
        *(network, plan, plan.max_flow(0, 1), plan.what_if(0, 1), plan.live(0, 1)),
        *(
            plan.worst(0, 1),
            plan.all_pairs(),
            plan.what_if(0, 1).losses(),
            scenarios,
            *scenarios.blame(),
        ),
        *(
            upgrade,
            *upgrade.purchases,
            plan.availability(0, 1, failures),
            *plan.max_flow(0, 1).paths(),
        ),
        *(failures, flowtype.Failure(), flowtype.info(io.StringIO("s,t,1"))),
        flowtype.read_scenarios(io.StringIO("e0\n1"), network),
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


@cache
def application():
    """It has no public name, so it is caught as the installed script starts it."""
    (script,) = entry_points(group="console_scripts", name="flowtype")
    with (
        mock.patch.object(typer.Typer, "__call__", autospec=True) as start,
        mock.patch("gc.freeze"),
        suppress(SystemExit),
    ):
        script.load()()
    return start.call_args.args[0]


def describe_commands():
    """The arguments and flags of `flowtype` and of each of its commands."""
    root = typer.main.get_command(application())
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
    """In this process, as starting one takes far longer than most of these commands."""
    before = os.getcwd()
    os.chdir(folder)
    try:
        return CliRunner().invoke(application(), shlex.split(line), catch_exceptions=False)
    finally:
        os.chdir(before)


def observe(line, release, scratch):
    """The status of a command line run among a release's files, and the shape of its output.

    A file named `out.*` is output too. Of drawn scenarios, the numbers are kept as well.
    """
    shutil.copytree(release / "files", scratch, dirs_exist_ok=True)
    done = run(line, scratch)
    seen = {"status": done.exit_code}
    if done.exit_code:
        return seen
    seeded = line.startswith("scenarios") and "--failure-rate" in line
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
