"""Tiny files that were once misread or refused, with their answers in `files/answers.tsv`."""

import csv
import json
import shlex
import sys
from pathlib import Path

import pytest
from flowtype_cli.app import app
from samples import read
from typer.testing import CliRunner

import flowtype
from flowtype import InputError

FILES = Path(__file__).parent / "files"
NEEDS = {".nc": "pypsa", ".gpkg": "pyogrio", ".raw": "pypowsybl"}
with open(FILES / "answers.tsv", encoding="utf-8") as table:
    ROWS = list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
CASES = [
    pytest.param(*row[:4], id=row[0], marks=[pytest.mark.referee] * (Path(row[0]).suffix in NEEDS))
    for row in ROWS
]


@pytest.mark.parametrize(("name", "arguments", "value", "otherwise"), CASES)
def test_a_file(name, arguments, value, otherwise, monkeypatch):
    if package := (NEEDS | {".xlsx": "openpyxl"}).get(Path(name).suffix):
        pytest.importorskip(package)
    monkeypatch.chdir(FILES)
    command = ["maxflow", name, *shlex.split(arguments), "--json"]
    done = CliRunner().invoke(app, command, catch_exceptions=False)
    if done.exit_code or json.loads(done.stdout)["value"] != float(value):
        assert otherwise, done.output
        assert done.exit_code == (0 if otherwise.startswith("note:") else 2)
        assert otherwise.removeprefix("note:") in done.stderr.replace(name, "")


@pytest.mark.parametrize(
    ("name", "module", "message"),
    [
        ("pypsa_two_bus.nc", "pypsa", r"netCDF.*'flowtype\[pypsa\]'"),
        ("two_pipes.gpkg", "pyogrio", r"GeoPackages.*'flowtype\[gis\]'"),
        ("two_bus.raw", "pypowsybl.network", r"PSS/E.*'flowtype\[powsybl\]'"),
    ],
)
def test_without_its_extra_a_format_is_named(name, module, message, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=message):
        flowtype.read(FILES / name)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x06\x09<EPANET2>\x03\xe9\x4e", "File, Export, Network"),
        (b"\x80\x04\x95cos\nsystem\n", "pickle"),
        (b"MATLAB 5.0 MAT-file, Platform", "savecase"),
        (b"from,to,capacity\na,b,1\0\0", "zero byte"),
        (b"from,to,capacity\na,b,1\n\0\0b,c,2", "zero byte"),
    ],
)
def test_a_file_that_is_never_read_has_a_way_out(data, message):
    with pytest.raises(InputError, match=message):
        read(data)
