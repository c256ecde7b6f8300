"""The registry of formats, `info`, and the words of the library's messages."""

import ast
import io
import re
from pathlib import Path

import pytest
from running import run, run_json
from samples import SAMPLES, read

import flowtype
from flowtype import InputError
from flowtype._formats import registry
from flowtype._formats.readers.tables import csv


@pytest.mark.parametrize("format", registry.FORMATS, ids=lambda format: format.name)
def test_a_format_has_a_parser_and_is_documented(format):
    manual = (Path(__file__).parents[3] / "docs/formats.md").read_text(encoding="utf-8")
    assert callable(format.load())
    assert f"`{format.name}`" in manual


def test_one_entry_adds_a_format_even_for_a_folder(tmp_path, monkeypatch):
    def parse(folder):
        return csv.parse((folder / "pipes.txt").read_bytes(), None)

    entry = registry.Format(
        "town", "Town", "tables.csv:town", sign=rb"^pipes\.txt$", takes="folder"
    )
    (tmp_path / "pipes.txt").write_text("a b 4")
    with pytest.raises(InputError, match="it is a folder"):
        flowtype.read(tmp_path)
    monkeypatch.setattr(csv, "town", parse, raising=False)
    monkeypatch.setattr(registry, "FORMATS", [*registry.FORMATS, entry])
    assert flowtype.info(tmp_path).format == "town"
    with pytest.raises(InputError, match="Town"):
        read("hello")


def test_no_text_in_the_library_names_a_flag():
    """A module must ask who is reading. A whole command in backquotes is good advice to anyone."""
    named = [
        (path.name, node.value)
        for path in Path(flowtype.__file__).parent.rglob("*.py")
        if "on_command_line()" not in path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if re.search(r"(?<![\w<!-])(--[a-z]{2}|-[st]\b)", re.sub("`flowtype .*?`", "", node.value))
    ]
    assert named == []


def test_advice_is_worded_for_its_reader():
    assert "directed=False" in read(SAMPLES["csv"]).notes[0]
    assert "--undirected" in run("info", "-", stdin=SAMPLES["csv"]).stderr


ROADS = "u,v,capacity,reverse_capacity,kind,km\nx,y,1,1,path,1\ns,a,4,2,road,3\na,t,3,3,road,1"


def test_info_tells_where_each_edge_came_from():
    found = flowtype.info(io.StringIO(ROADS), only="kind=road")
    assert found.rows.tolist() == [1, 2, 1]
    assert found.network.capacities.tolist() == [4, 3, 2]


def test_the_info_command():
    found = run_json("info", "-", "--only", "kind=road", stdin=ROADS)
    assert (found["format"], found["one_way_edges"], found["two_way_edges"]) == ("csv", 2, 1)
    assert (found["sources"], found["sinks"], found["planar"]) == (["s"], ["t"], True)
    assert [name for name, use in found["edge_attributes"].items() if not use] == ["km"]
    assert re.search(r"Edge attributes unused +kind, km\n", run("info", "-", stdin=ROADS).stdout)


def test_info_describes_a_file_without_capacities():
    found = flowtype.info(io.StringIO("u,v,weight\na,b,3"))
    assert found.edge_attributes == {"u": "tail", "v": "head", "weight": None}
    assert "edge a -> b has no capacity" in found.network.notes[0]
