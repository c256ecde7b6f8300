"""The comparison with a release allows growth, and fails on anything else."""

from copy import deepcopy

import promises
import pytest

RELEASE = promises.FOLDER / "0.1.0"


def library_breaks(old, new):
    return list(promises.library_breaks(*(promises.describe({"it": it}) for it in (old, new))))


def released(a, b=1, *, c=2): ...


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda a, b=1, d=0, *, e=0, c=2: None, True),
        (lambda a=0, b=1, c=2, **more: None, True),
        (lambda a, b=1: None, False),
        (lambda x, b=1, *, c=2: None, False),
        (lambda a, d=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, /, b=1, *, c=2: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, b, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_signatures(later, compatible):
    assert (not library_breaks(released, later)) == compatible


def test_classes():
    def error(base=ValueError, **members):
        return type("Error", (base,), members)

    old = error(size=property(len))
    assert not library_breaks(old, error(UnicodeError, size=0, more=released))
    assert library_breaks(old, error()) == ["it.size is gone"]
    assert library_breaks(old, error(size=released))
    assert library_breaks(old, error(Exception, size=0)) == ["it has lost ValueError"]


@pytest.mark.parametrize(
    "change",
    [
        lambda command: command["flags"].pop("-s"),
        lambda command: command["flags"]["-s"].update(spellings=["-s", "--sink"]),
        lambda command: command["flags"]["--source"].update(repeats=False),
        lambda command: command["flags"]["--check"].update(takes_value=True),
        lambda command: command["flags"]["--method"].update(default="ks"),
        lambda command: command["flags"]["--flows"].update(required=True),
        lambda command: command["arguments"].append(command["arguments"][0]),
        lambda command: command["arguments"].clear(),
    ],
)
def test_a_changed_command_fails(change):
    old = promises.load(RELEASE / "commands.json")
    new = deepcopy(old)
    flags = new["flowtype maxflow"]["flags"]
    flags["--new"] = flags["--check"] | {"spellings": ["--new"]}
    assert not list(promises.command_breaks(old, new))
    change(new["flowtype maxflow"])
    assert list(promises.command_breaks(old, new))


@pytest.mark.parametrize(
    ("change", "compatible"),
    [
        ({"keys": promises.key_paths({"cut": [{"tail": 0, "new": 0}], "new": 0})}, True),
        ({"columns": ["a", "b", "new"]}, True),
        ({"numbers": {"mean": 1.5, "percentiles": {"50": 1, "90": 2}}}, True),
        ({"keys": promises.key_paths({"cut": [{"from": 0}], "tail": 0})}, False),
        ({"columns": ["new", "a", "b"]}, False),
        ({"numbers": {"mean": 1.5001, "percentiles": {"50": 1}}}, False),
        ({"numbers": {"mean": 1.5, "percentiles": {"50": 2}}}, False),
        ({"values": "2 1"}, False),
        ({"status": 2}, False),
    ],
)
def test_outputs(change, compatible):
    old = {
        "status": 0,
        "keys": promises.key_paths({"cut": [{"tail": 0}]}),
        "columns": ["a", "b"],
        "numbers": {"mean": 1.5, "percentiles": {"50": 1}},
        "values": "1 2",
    }
    assert (not list(promises.output_breaks(old, old | change))) == compatible
