"""The rules of docs/code-map.md that import-linter cannot see."""

import ast
import re
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted(
    path for name in ("reassemble", "flowtype", "cli") for path in (ROOT / name).rglob("*.py")
)
FOLDERS = sorted({path.parent for path in SOURCES})
STANDARD_NAMES = {"_asdict", "_replace", "_fields", "_make", "_exit"}  # public, all the same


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
    return [ast.unparse(node) for node in used if node.attr not in own | STANDARD_NAMES]


def import_cycles(sources):
    """Among modules, given by their paths. Lazy and type-only imports count too."""
    trees = {".".join(path.with_suffix("").parts): (path, text) for path, text in sources.items()}
    graph = nx.DiGraph()
    for module, (path, text) in trees.items():
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom):
                base = ".".join(filter(None, [*path.parts[: -node.level], node.module]))
                for alias in node.names:
                    choices = f"{base}.{alias.name}", base, f"{base}.__init__"
                    graph.add_edges_from([(module, m) for m in choices if m in trees][:1])
            elif isinstance(node, ast.Import):
                graph.add_edges_from((module, alias.name) for alias in node.names)
    # Network.from_pandas and its kin read as a file is read.
    graph.remove_edges_from([("flowtype._model.network", "flowtype._formats.objects")])
    return [sorted(cycle) for cycle in nx.strongly_connected_components(graph) if len(cycle) > 1]


def test_a_hidden_cycle_is_noticed():
    sources = {
        Path("p/__init__.py"): "if TYPE_CHECKING:\n from p.a import A",
        Path("p/a.py"): "def f():\n from . import b",
        Path("p/b.py"): "from p import name",
    }
    assert import_cycles(sources) == [["p.__init__", "p.a", "p.b"]]


def test_a_foreign_read_is_noticed():
    source = "def f(self, a):\n self._mine = self._base, a._mine, a._theirs, a.__class__"
    assert foreign_private_reads(source) == ["a._theirs"]


@pytest.mark.skipif(not SOURCES, reason="the tests stand apart from the source")
class TestSources:
    def test_private_attributes_stay_in_their_module(self):
        found = {path: foreign_private_reads(path.read_text("utf-8")) for path in SOURCES}
        assert {path: reads for path, reads in found.items() if reads} == {}

    def test_no_imports_form_a_cycle(self):
        sources = {path.relative_to(ROOT): path.read_text("utf-8") for path in SOURCES}
        assert import_cycles(sources) == []

    def test_the_map_has_one_row_for_each_folder(self):
        text = (ROOT / "docs/code-map.md").read_text("utf-8")
        rows = re.findall(r"^\| `((?:reassemble|flowtype|cli)/[\w/]*)` \|", text, re.MULTILINE)
        assert sorted(rows) == sorted(f"{path.relative_to(ROOT).as_posix()}/" for path in FOLDERS)
