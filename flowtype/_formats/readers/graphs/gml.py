"""GML, as the Topology Zoo, yEd, Gephi, Cytoscape, igraph, LEDA, OGDF and networkx write it."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from flowtype._formats.record import Attribute, Cells, Record, Table, line_at, lines_by, quoted
from flowtype._formats.text.input import MAX_BYTES
from flowtype._formats.text.scan import MAX_DEPTH, MAX_KEYS, Entries, GmlFault, scan_gml
from flowtype._formats.text.values import require_flag
from flowtype._formats.writers.gml import NEWEST_GML
from flowtype._model.errors import InputError, LimitError
from reassemble.internal import Array

_FAULTS = {
    "key": "expected a key, but found {}; a text with spaces needs quotes, a number has no spaces",
    "value": "the key {} has no value; a text with spaces needs quotes, a number has no unit",
    "quote": "the text that starts with {} does not end properly; write a quote in it as &quot;",
    "bracket": "this [ is never closed; is the file cut short?",
}
_LIMITS = {
    "depth": f"lists are nested more than {MAX_DEPTH} deep, which is the limit",
    "keys": f"there are more than {MAX_KEYS:,} different keys, which is the limit",
}
_NO_BREAK_SPACE = "\xa0".encode()
_ENTITY = re.compile(r"&(?:#(\d{1,7})|#[xX]([0-9a-fA-F]{1,6})|\w{1,32});")


def parse(data: bytes) -> Record:
    tree = _Tree(data)
    version = _own_version(tree)
    graph = tree.paths([0], "graph")
    graphs = tree.entries(graph)
    if not len(graphs):
        raise InputError("there is no `graph [ ... ]` in it, so it is not GML")
    if len(graphs) > 1:
        raise InputError(f"line {tree.line(graphs[1])}: a second graph starts; keep one to a file")
    for kind in ("node", "edge"):
        _refuse_strays(tree, graph, kind)
    vertices, edges = (tree.table(tree.paths(graph, kind)) for kind in ("node", "edge"))
    declared = {}
    if version >= 3:
        edges, declared["edges"] = _set_apart(
            edges, tree.table(tree.paths(graph, "edge_attribute"))
        )
    if version >= 3 and vertices.size:
        keys = tree.table(tree.paths(graph, "node_attribute"))
        vertices, declared["vertices"] = _set_apart(vertices, keys)
    # OGDF puts `directed` before the graph.
    stated = tree.entries(tree.paths(graph, "directed") or tree.paths([0], "directed"))[-1:]
    directed = any(
        require_flag(tree.cells.text(entry), f"line {tree.line(entry)}: directed")
        for entry in stated
    )
    two_way = edges.column("twoway").decimals[0] == 1  # our own key, for networks of both kinds
    edges.use("direction", "twoway")
    labelled_only = not vertices.spellings("id") and vertices.spellings("label")
    return Record(
        edges,
        vertices if vertices.size else None,
        ids="label" if labelled_only else "id",
        directed=directed & ~two_way,
        direction_key=None if len(stated) else "directed",  # Gephi's mixed graphs
        graph=tree.terminals_and_defaults(graph),
        declared=declared,
    )


def _set_apart(table: Table, declarations: Table) -> tuple[Table, tuple[Table, dict[str, str]]]:
    """A table without its declared attributes, and those under their names, with their types."""
    rest, apart, types = dict(table.attributes), {}, {}
    columns = (declarations.column(title).texts() for title in ("key", "name", "type"))
    for key, name, kind in zip(*columns, strict=True):
        if key in rest:
            name = key if name == "label" else name  # that key has the names
            apart[name], types[name] = rest.pop(key), kind
    return replace(table, attributes=rest), (Table(table.size, table.line, apart), types)


def _own_version(tree: "_Tree") -> int:
    """The version of flowtype's GML, or 0. A later one may have keys that change the answer."""
    creator, version = (
        tree.cells.take(tree.entries(tree.paths([0], key))[:1]) for key in ("creator", "version")
    )
    number = int(version.decimals[0].sum()) if creator.texts() == ["flowtype"] else 0
    if number > NEWEST_GML:
        raise InputError(
            f"it has version {version.text(0)} of flowtype's GML, and this flowtype reads up to "
            f"version {NEWEST_GML}; upgrade flowtype"
        )
    return number


def _refuse_strays(tree: "_Tree", graph: list[int], kind: str) -> None:
    """A bracket out of place would silently drop records."""
    records = tree.paths(graph, "node") + tree.paths(graph, "edge")
    nested = set(tree.paths(records, kind))
    strays = tree.paths([0], kind) + [
        tree.parent[p] for key in ("id", "source") for p in tree.paths(nested, key)
    ]
    if strays:
        line = tree.line(tree.entries(strays)[0])
        raise InputError(f"line {line}: this {kind} is not directly inside the graph; check the ]")


class _Tree:
    """The scanned file, by path."""

    def __init__(self, data: bytes) -> None:
        data, found = _scan(data)
        self.path, self.parent = found.path, found.parent.tolist()
        self.keys = Cells(data, found.key_start, found.key_stop).texts()
        self.cells = Cells(data, found.start, found.stop, _unescape, in_file=True)

    def paths(self, parents: list[int] | set[int], key: str) -> list[int]:
        inside = set(parents)
        pairs = enumerate(zip(self.parent, self.keys, strict=True))
        return [p for p, (parent, own) in pairs if parent in inside and own.lower() == key]

    def entries(self, paths: list[int]) -> Array:
        if len(paths) == 1:
            return np.flatnonzero(self.path == paths[0])
        return np.flatnonzero(np.isin(self.path, paths)) if paths else np.arange(0)

    def line(self, entry: int) -> int:
        return line_at(self.cells.data, self.cells.start[entry])

    def table(self, roots: list[int]) -> Table:
        """A row for each list on these paths. Inner keys are named as in `graphics.x`."""
        records = self.entries(roots)

        def gather(paths: list[int]) -> tuple[Array, Cells]:
            entries = self.entries(paths)
            return np.searchsorted(records, entries) - 1, self.cells.take(entries)

        attributes: dict[str, Attribute] = {
            name: partial(gather, paths) for name, paths in self._below(roots).items()
        }
        lines = lines_by(partial(line_at, self.cells.data), self.cells.start[records])
        return Table(len(records), lines, attributes)

    def terminals_and_defaults(self, graph: list[int]) -> dict[str, list[str]]:
        wanted = re.compile(
            r"(sources?|sinks?|targets?|node_(capacity|zone|supply|demand)|(capacity_)?unit|crs)$"
            r"|(edge|node)_default\.",
            re.I,
        )
        names = [item for item in self._below(graph).items() if wanted.match(item[0])]
        return {name: self.cells.take(self.entries(paths)).texts() for name, paths in names[:100]}

    def _below(self, roots: list[int]) -> dict[str, list[int]]:
        prefix = dict.fromkeys(roots, "")
        found: dict[str, list[int]] = {}
        for p, parent in enumerate(self.parent):  # a path comes after its parent
            if parent in prefix:
                name = prefix[parent] + self.keys[p]
                prefix[p] = name[:200] + "."
                found.setdefault(name, []).append(p)
        return found


def _scan(data: bytes) -> tuple[bytes, Entries]:
    if _NO_BREAK_SPACE in data:  # as pasted from a web page; inside a text it stays
        data = re.sub(rb'("[^"]*"|#.*)|' + _NO_BREAK_SPACE, lambda match: match[1] or b" ", data)
    try:
        return data, scan_gml(data)
    except GmlFault as fault:
        kind, offset = fault.args
    if b'\\"' in data:  # not GML, but some programs escape quotes in this way
        mended = re.sub(rb'\\(["\\])', lambda match: b"&#%d;" % ord(match[1]), data)
        with suppress(GmlFault):
            if len(mended) <= MAX_BYTES:
                return mended, scan_gml(mended)
    where = f"line {line_at(data, offset)}"
    if kind in _LIMITS:
        raise LimitError(f"{where}: {_LIMITS[kind]}")
    word = data[offset : offset + 80].split()[0].decode(errors="ignore")
    cause = "this ] closes nothing" if word[:1] == "]" else _FAULTS[kind].format(quoted(word))
    raise InputError(f"{where}: {cause}")


def _unescape(text: str) -> str:
    from html.entities import html5

    def character(match: re.Match[str]) -> str:
        if not match.lastindex:
            return html5.get(match[0][1:], match[0])
        code = int(match[match.lastindex], 10 if match[1] else 16)
        return chr(code) if code <= 0x10FFFF else match[0]

    return _ENTITY.sub(character, text)
