"""What holds for every format: untidy files, numbers, errors, limits and fuzzing."""

import bz2
import gzip
import io
import lzma
import math
import random
import re
import unicodedata
from decimal import Decimal
from fractions import Fraction

import pytest
from draws import seeds
from samples import EDGES, NAMES, SAMPLES, edges, mutated, read

import flowtype
from flowtype import FlowtypeError, InputError, LimitError
from flowtype._model.numbers.amounts import exact

every_format = pytest.mark.parametrize("text", SAMPLES.values(), ids=SAMPLES)

SAVINGS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "two encodings": lambda text: text.encode().replace("ö".encode(), b"\xf6"),
    "accents apart": lambda text: unicodedata.normalize("NFD", text).encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "Ctrl-Z": lambda text: text.encode() + b"\x1a",
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "stray spaces": lambda text: text.replace("\n", "  \n  ").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@every_format
@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_a_file_as_people_save_it(text, save):
    network = read(save(text))
    assert edges(network) == EDGES
    assert list(network.names) in (NAMES, ["1", "2", "3"])


@every_format
def test_letter_case_does_not_matter(text):
    assert edges(read(re.sub("true|false", "1", text).upper())) == EDGES


@every_format
@pytest.mark.parametrize("name", ["net.gml", "net.xml", "net.csv", "net.txt", "net"])
def test_content_overrules_the_name(text, name, tmp_path):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert edges(flowtype.read(tmp_path / name)) == EDGES


@every_format
@pytest.mark.parametrize("bad", ["n/a", "NaN", "-3", "10G", "1.2.3"])
def test_a_bad_capacity_is_given_with_its_line(text, bad):
    line = text[: text.index("12.5")].count("\n") + 1
    typed = f'"{bad}"' if text[0] == "{" else bad
    with pytest.raises(InputError, match=rf"line {line}: the capacity of edge .*{re.escape(bad)}"):
        read(text.replace("12.5", typed))


@pytest.mark.parametrize("format", sorted(set(SAMPLES) - {"csv"}))
def test_a_file_cut_short_is_refused(format):
    text = SAMPLES[format]
    with pytest.raises(InputError, match="line"):
        read(text[: text.index("\n", text.index("12.5"))])


def capacities(*typed, **options):
    rows = "".join(f'edge [ source 0 target 1 capacity "{text}" ]\n' for text in typed)
    network = read(f"graph [\n{rows}]", **options)
    return [value if value == math.inf else exact(value) for value in network.capacities.tolist()]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (" 7 ", 7),
        ("+7", 7),
        ("007", 7),
        ("7.", 7),
        (".5", Fraction(1, 2)),
        ("1e10", 10**10),
        ("2.5E-3", Fraction(1, 400)),
        ("1,234,567", 1234567),
        ("1 234,5", Fraction(2469, 2)),
        ("1'234", 1234),
        ("1.234,5", Fraction(2469, 2)),
        ("\uff11\uff12", 12),
        ("0.12345678901234567891", Fraction(12345678901234567891, 10**20)),
        ("9007199254740993", 2**53 + 1),
        ("18446744073709551617", 2**64 + 1),
        ("NP.FLOAT64(1.E-07)", Fraction(1, 10**7)),
        ("+INF", math.inf),
        ("Infinity", math.inf),
    ],
)
def test_spellings_of_numbers(typed, value):
    assert capacities(typed) == [value]


def test_a_large_integer_keeps_its_digits_beside_other_numbers():
    assert capacities(2**53 + 1, "0.5", "inf") == [2**53 + 1, Fraction(1, 2), math.inf]


def test_a_number_with_two_readings_is_never_guessed():
    with pytest.raises(InputError, match=r"line 2.*1234 or 1\.234.*decimal="):
        capacities("1,234")
    assert capacities("1,234", decimal="point") == [1234]
    assert capacities("1,234", decimal="comma") == [Fraction(1234, 1000)]
    assert capacities("1,234", "0.5")[0] == 1234
    assert capacities("1.000", "0,5")[0] == 1000
    with pytest.raises(InputError, match="one mark"):
        capacities("0,5", "0.5")


def test_a_guessed_code_page_is_stated_and_can_be_overruled():
    data = "from,to,capacity\nМосква,Тверь,3\n".encode("cp1251")  # noqa: RUF001
    assert "line 2" in read(data).notes[0]
    assert read(data, encoding="cp1251").names == ["Москва", "Тверь"]
    with pytest.raises(InputError, match=r"line 2.*not valid utf-8"):
        read(data, encoding="utf-8")


def test_the_choice_of_capacity():
    text = "from,to,length,Capacity (MW)\na,b,3,7\nb,c,4,\n"
    with pytest.raises(
        InputError, match=r"line 3: edge b -> c has no capacity.*'length'.*unit=True"
    ):
        read(text)
    network = read(text, default_capacity="inf")
    assert network.capacities.tolist() == [7, math.inf]
    assert "Capacity (MW)" in network.notes[-1]
    assert read(text, default_capacity=Decimal("0.5")).capacities.tolist() == [7, 0.5]
    assert read(text, capacity="LENGTH").capacities.tolist() == [3, 4]
    assert read(text, unit=True).capacities.tolist() == [1, 1]
    assert read(text.replace("4,", "4,NA"), default_capacity=2).capacities.tolist() == [7, 2]
    with pytest.raises(InputError, match="no edge has the attribute 'size'"):
        read(text, capacity="size")


@pytest.mark.parametrize(
    "options",
    [
        {"unit": True, "capacity": "x"},
        {"capacity": 3},
        {"default_capacity": -1},
        {"default_capacity": [1, [2]]},
        {"default_capacity": "many"},
        {"directed": "no"},
        {"format": "png"},
        {"encoding": "rot13"},
        {"decimal": "dot"},
        {"columns": "a,b"},
        {"node_capacity": "size"},
    ],
)
def test_wrong_options(options):
    with pytest.raises(InputError):
        read(SAMPLES["gml"], **options)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "not a text file"),
        (b"PK\x03\x04", "workbook"),
        (gzip.compress(b"graph [ ]" * 9, mtime=0)[:-9], "cannot read"),
        (b"<!DOCTYPE html><html></html>", "root 'html'"),
        (b"hello", "format="),
    ],
)
def test_what_is_no_network(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_what_is_no_file(tmp_path):
    for file in (tmp_path / "absent.gml", tmp_path, 7, "a\0b"):
        with pytest.raises(InputError):
            flowtype.read(file)
    assert edges(flowtype.read(io.StringIO(SAMPLES["csv"]))) == EDGES


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("graph [ " + "a [ " * 100_000, "100 deep"),
        ("graph [ " + " ".join(f"k{i} 0" for i in range(100_001)), "100,000 different keys"),
        ('{"edges": ' + "[" * 100_000, "100 deep"),
        ("<graphml>" + "<a>" * 100_000, "100 deep"),
        ('<!DOCTYPE g [<!ENTITY a "b"><!ENTITY c "&a;&a;">]><graphml>&c;</graphml>', "entities"),
        ("from,to," + "a," * 100_000, "100,000 columns"),
        ("p max 1000000000000 1\na 1 2 3", "50,000,000"),
        (f"p max 2 {'9' * 5000}\na 1 2 3", "50,000,000"),
        ("<NUMBER OF NODES> 1000000000000\n1 2 3 ;", "50,000,000"),
        ("from,to,capacity\na,b,1e999999999", "1e400"),
        (gzip.compress(b" " * 2**24, mtime=0) * 1000, "250 times"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_limits(content, limit):
    with pytest.raises(LimitError, match=limit):
        read(content)


def test_a_header_alone_allocates_no_vertices():
    network = read("p max 50000000 1\nn 1 s\nn 7 t\na 1 50000000 3")
    assert network.names == ["1", "7", "50000000"]


FUZZED = SAMPLES | {
    "csv dictionaries": "a b {'capacity': 4, 'x': [1]}\n(0, 1) b {'capacity': np.int64(2)}\n",
    "json cytoscape": '{"data": {"source": 1}, "elements": {"nodes": [{"data": {"id": 1}}],\n'
    '"edges": [{"data": {"source": 1, "target": 1, "capacity": 4}}]}}',
}


@pytest.mark.parametrize("format", FUZZED)
def test_fuzzing_ends_in_a_network_or_a_clear_error(format):
    rng, outcomes = random.Random(format), set()
    for _ in seeds(400):
        text = mutated(FUZZED[format], rng)
        try:
            network = read(text, format=rng.choice([None, format.split()[0]]))
        except FlowtypeError as error:
            assert str(error).startswith("the file") and len(str(error)) < 600, text
            outcomes.add("refused")
        else:
            assert (network.capacities >= 0).all(), text
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
