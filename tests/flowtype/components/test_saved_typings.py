"""Typings as JSON: exact on the way back, and refused clearly when damaged."""

import io
import json
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from components import pipe, random_component, typing_of, worked_example
from draws import seeds

from flowtype import InfeasibleError, InputError, LimitError, Network, Typing, principal_typing


@pytest.fixture
def path(tmp_path):
    return tmp_path / "typing.json"


@pytest.fixture
def text(path):
    worked_example().save(path)
    return path.read_text()


def assert_survives(typing, path):
    typing.save(path)
    saved, loaded = path.read_bytes(), Typing.load(path)
    assert list(loaded.items()) == list(typing.items())
    assert (loaded, loaded.rounded) == (typing, typing.rounded)
    loaded.save(path)
    assert path.read_bytes() == saved


def test_the_document(text):
    document = json.loads(text)
    assert (document["format"], document["version"]) == ("flowtype typing", 1)
    assert (document["inputs"], document["outputs"]) == (["a1", "a2"], ["a3", "a4"])
    assert len(document["intervals"]) == 16
    assert {"ports": ["a1", "a4"], "low": -4, "high": 3} in document["intervals"]


@pytest.mark.parametrize("factor", [1, 2**54, math.pi, 1e-30 / 3])
def test_random_typings_survive(path, factor):
    for seed in seeds(50):
        problem = random_component(seed, ports=6)
        problem.capacities = [capacity * factor for capacity in problem.capacities]
        problem.lower, problem.node_capacities = [low * factor for low in problem.lower], None
        try:
            assert_survives(typing_of(problem), path)
        except InfeasibleError:
            continue


@pytest.mark.parametrize(
    "capacity",
    [0, 0.1, 2**61 + 1, 10**300, 1e-300, Decimal("0.123456789012345678"), Fraction(1, 3), math.inf],
)
def test_numbers_survive(path, capacity):
    assert_survives(pipe("a", "b", capacity), path)
    json.loads(path.read_text(), parse_constant=pytest.fail)


@pytest.mark.parametrize("names", [(7, "7"), ((0, 1), ("a", (2,))), ('"\\\n', "Zürich 東京")])
def test_names_survive(path, names):
    assert_survives(pipe(*names, 5), path.with_suffix(".json.gz"))


def test_a_name_that_cannot_be_saved_leaves_no_file(path):
    with pytest.raises(InputError, match="rename it"):
        pipe(frozenset(), "b", 5).save(path)
    assert not list(path.parent.iterdir())


def test_a_typing_without_ports_survives(path):
    assert_survives(principal_typing(Network.from_arrays([0], [1], [1]), [], []), path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_has_been_at(text, encoding):
    document = json.loads(text)
    document["intervals"] = document["intervals"][:0:-1]
    for row in document["intervals"]:
        row.update(ports=row["ports"][::-1], high=float(row["high"]), low=str(row["low"]))
    edited = json.dumps(document, indent=1, sort_keys=True).replace("\n", "\r\n")
    assert Typing.load(io.BytesIO(edited.encode(encoding))) == worked_example()


A1, REST = '["a1"], "low": 0, "high": 5', '["a2", "a3", "a4"], "low": -5, "high": 0'


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flowtype typing": "other"}, "not a saved typing"),
        ({'"version": 1': '"version": 2'}, "version 2 .* upgrade"),
        ({'"version": 1,': ""}, '"version" is missing'),
        ({'"version": 1': '"version": 1, "version": 1'}, "repeats a key"),
        ({'"version": 1': '"version" 1'}, "line 3: the JSON is broken"),
        ({'"version": 1': '"version": ' + "[" * 10**5}, "too deep"),
        ({'"inputs": ["a1", "a2"]': '"inputs": "a1"'}, '"inputs" must be a list'),
        ({'"inputs": ["a1", "a2"]': '"inputs": ["a1", null]'}, "not the name of a port"),
        ({'"inputs": ["a1", "a2"]': '"inputs": ["a1", "a3"]'}, "two ports would be named 'a3'"),
        ({'"tolerance": 0': '"tolerance": -1'}, '"tolerance" must be a finite number'),
        ({A1: A1.replace("a1", "b1")}, "interval 2: no port is named 'b1'"),
        ({A1: A1.replace("a1", "a2")}, "interval 3: {a2} has an interval already"),
        ({f'{{"ports": {A1}}},': ""}, "the interval of {a1} is missing"),
        ({A1: A1.replace("5", "NaN")}, "interval 2: nan is not a number"),
        ({A1: A1.replace("5", "true")}, "True is not a number"),
        ({A1: A1.replace("5", '"1/0"')}, "1/0 is not a number"),
        ({A1: A1.replace("5", "1e999999999")}, "is not a number"),
        ({A1: A1.replace("5", "-1")}, "the interval of {a1} is empty"),
        ({A1: A1.replace("5", "4")}, "must mirror each other"),
        ({A1: A1.replace("0", "-1"), REST: REST.replace("0", "1")}, "a1 .* run backwards"),
        ({A1: A1.replace("5", "6"), REST: REST.replace("5", "6")}, "no network has these"),
        ({A1: A1.replace("5", '"inf"'), REST: REST.replace("-5", '"-inf"')}, "no network has"),
    ],
)
def test_damage_is_named(path, text, changes, message):
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    path.write_text(text)
    with pytest.raises(InputError, match=f"typing.json.*{message}"):
        Typing.load(path)


def test_limits(text):
    with pytest.raises(LimitError, match="limit of 20"):
        Typing.load(io.StringIO(text.replace('["a1", "a2"]', str(list(range(60))), 1)))
    huge = text.replace(A1, A1.replace("5", "1e30")).replace(REST, REST.replace("5", "1e30"))
    with pytest.raises(LimitError, match="64 bits"):
        Typing.load(io.StringIO(huge))


def test_random_damage_ends_in_a_typing_or_a_clear_error(text):
    rng = np.random.default_rng(0)
    pieces = ["", "-", "1", "e9", "[", "]", "{}", '"', ",", "null", '"inf"', "[[]]", "0.5", "\\"]
    original, refused = worked_example(), 0
    for _ in range(1500):
        at = rng.integers(len(text))
        damaged = text[:at] + rng.choice(pieces) + text[at + rng.integers(4) :]
        try:
            assert Typing.load(io.StringIO(damaged)) == original
        except InputError:
            refused += 1
    assert refused > 1000
