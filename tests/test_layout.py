"""The rules of docs/code-map.md that import-linter cannot see."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted(
    path for name in ("reassemble", "flowtype", "cli") for path in (ROOT / name).rglob("*.py")
)
FOLDERS = sorted({path.parent for path in SOURCES})
NAMED_TUPLE_METHODS = {"_asdict", "_replace", "_fields", "_make"}  # public, despite their names


def foreign_private_reads(source):
    """Those of private attributes that the module does not define, but on `self` or `cls`."""
    nodes = list(ast.walk(ast.parse(source)))
    own, used = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}, []
    for node in nodes:
        if isinstance(node, ast.ClassDef):
            fields = (line.target for line in node.body if isinstance(line, ast.AnnAssign))
            own.update(map(ast.unparse, fields))
        elif isinstance(node, ast.Attribute) and re.fullmatch(r"_\w*(?<!__)", node.attr):
            if not (isinstance(node.value, ast.Name) and node.value.id in ("self", "cls")):
                used.append(node)
            elif isinstance(node.ctx, ast.Store):
                own.add(node.attr)
    return [ast.unparse(node) for node in used if node.attr not in own | NAMED_TUPLE_METHODS]


def test_a_foreign_read_is_noticed():
    source = "def f(self, a):\n self._mine = self._base, a._mine, a._theirs, a.__class__"
    assert foreign_private_reads(source) == ["a._theirs"]


@pytest.mark.skipif(not SOURCES, reason="the tests stand apart from the source")
class TestSources:
    def test_private_attributes_stay_in_their_module(self):
        found = {path: foreign_private_reads(path.read_text("utf-8")) for path in SOURCES}
        assert {path: reads for path, reads in found.items() if reads} == {}

    def test_the_map_has_one_row_for_each_folder(self):
        text = (ROOT / "docs/code-map.md").read_text("utf-8")
        rows = re.findall(r"^\| `((?:reassemble|flowtype|cli)/[\w/]*)` \|", text, re.MULTILINE)
        assert sorted(rows) == sorted(f"{path.relative_to(ROOT).as_posix()}/" for path in FOLDERS)
