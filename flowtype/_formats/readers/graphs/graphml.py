"""GraphML, as networkx, igraph, yEd, Gephi, OSMnx and the Topology Zoo write it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from flowtype._formats.record import Record, Rows, quoted
from flowtype._formats.text.values import require_flag
from flowtype._formats.text.xml import walk
from flowtype._model.errors import InputError

# Kept apart from any <data> of the same name.
_STRUCTURE = {name: f"@{name}" for name in ("id", "source", "target", "directed")}
_YED_LABELS = {"nodelabel": "LabelGraphics.text", "edgelabel": "label"}


def parse(data: bytes) -> Record:
    reader = _Reader()
    walk(data, reader)
    if not reader.graphs:
        raise InputError("there is no <graph> in it, so it is not GraphML")
    return Record(
        reader.edges.table(),
        reader.vertices.table() if reader.vertices.lines else None,
        ids="@id",
        tails="@source",
        heads="@target",
        directed=np.array(reader.directed, bool),
        direction_key="@directed",
        graph=reader.graph,
        direction_note=reader.direction_note,
    )


class _Reader:
    """Graphs inside nodes, which editors use for groups, are merged into the outer one."""

    def __init__(self) -> None:
        self.vertices, self.edges = Rows(), Rows()
        self.directed: list[bool] = []
        self.graph: dict[str, list[str]] = {}
        self.graphs = 0
        self.direction_note: str | None = None
        self._names: dict[str, str] = {}  # of keys, by id
        self._key = self._domain = ""  # of the open <key> or <data>
        self._edge_defaults: list[bool] = []  # of the open graphs
        self._inside = 0  # the depth of the open <data> or <key>, whose content is not structure
        self._open: list[Callable[[str, str], None]] = []  # add an attribute to a node or edge

    def start(self, path: list[str], attributes: dict[str, str], line: int) -> None:
        tag = path[-1]
        if self._inside:
            if tag == "geometry" and self._open:  # yEd's
                for axis in "xy":
                    self._open[-1](f"graphics.{axis}", attributes.get(axis, ""))
            return
        if len(path) == 1 and tag not in ("graphml", "graph"):
            raise InputError(
                f"line {line}: XML with the root {quoted(tag)} is not GraphML, GEXF or SNDlib"
            )
        own = {name.lower(): value.strip() for name, value in attributes.items()}
        if tag == "data":
            key = own.get("key", "")
            self._inside, self._key = len(path), self._names.get(key, key)
        elif tag == "key":
            key = own.get("id", "")
            self._key = self._names[key] = own.get("attr.name") or own.get("name") or key
            self._inside, self._domain = len(path), own.get("for", "all").lower()
        elif tag in ("node", "edge"):
            self._start_item(tag, own, line)
        elif tag == "graph":
            self._start_graph(own.get("edgedefault"), line)
        elif tag == "hyperedge":
            raise InputError(f"line {line}: a hyperedge has no capacity; replace it by a vertex")

    def _start_graph(self, default: str | None, line: int) -> None:
        self.graphs += not self._edge_defaults
        if self.graphs > 1:
            raise InputError(f"line {line}: a second graph starts; keep one to a file")
        if default is not None:
            directed = require_flag(default, f"line {line}: edgedefault")
        elif self._edge_defaults:
            directed = self._edge_defaults[-1]
        else:
            directed = False
            self.direction_note = "edges were read as undirected, as there is no edgedefault"
        self._edge_defaults.append(directed)

    def _start_item(self, tag: str, own: dict[str, str], line: int) -> None:
        if not self._edge_defaults:
            raise InputError(f"line {line}: this {tag} is not inside a <graph>")
        rows = self.vertices if tag == "node" else self.edges
        if tag == "edge":
            self.directed.append(self._edge_defaults[-1])
        self._open.append(partial(rows.put, len(rows.lines)))
        rows.add(line, ((_STRUCTURE.get(name, name), text) for name, text in own.items()))

    def end(self, path: list[str], text: str) -> None:
        tag = path[-1]
        if len(path) == self._inside:
            self._inside = 0
            if tag == "data" and path[-2] in ("node", "edge"):
                self._open[-1](self._key, text)
            elif tag == "data" and len(self._edge_defaults) <= 1:
                self.graph.setdefault(self._key, []).append(text.strip())
        elif self._inside:
            if tag in _YED_LABELS and self._open:
                self._open[-1](_YED_LABELS[tag], text)
            elif tag == "default" and path[-2] == "key" and text.strip():
                for kind in ("node", "edge") if self._domain == "all" else (self._domain,):
                    self.graph[f"{kind}_default.{self._key}"] = [text.strip()]
        elif tag in ("node", "edge"):
            self._open.pop()
        elif tag == "graph":
            self._edge_defaults.pop()
