"""GEXF, as Gephi and networkx write it. Only the static graph is read."""

import numpy as np

from flowtype._formats.record import Record, Rows
from flowtype._formats.text.xml import walk
from flowtype._model.errors import InputError

# Kept apart from any attribute of the same name.
_STRUCTURE = {name: f"@{name}" for name in ("id", "source", "target")}


def parse(data: bytes) -> Record:
    reader = _Reader()
    walk(data, reader)
    if reader.default is None:
        raise InputError("there is no <graph> in it, so it is not GEXF")
    return Record(
        reader.rows["edge"].table(),
        reader.rows["node"].table() if reader.rows["node"].lines else None,
        ids="@id",
        tails="@source",
        heads="@target",
        directed=np.array(reader.directed, bool),
        direction_key=None,
        graph=reader.graph,
        notes=["the times of a dynamic graph were ignored"] * reader.dynamic,
    )


class _Reader:
    def __init__(self) -> None:
        self.rows = {"node": Rows(), "edge": Rows()}
        self.directed: list[bool] = []
        self.default: str | None = None  # the graph's kind of edge
        self.dynamic = False
        self.graph: dict[str, list[str]] = {}
        self._titles: dict[tuple[str, str], str] = {}  # of attributes, by class and id
        self._class = self._title = ""  # of the open <attributes> and <attribute>
        self._open: list[tuple[str, int]] = []  # nodes and edges, with their rows

    def start(self, path: list[str], attributes: dict[str, str], line: int) -> None:
        tag, own = path[-1], {name.lower(): text.strip() for name, text in attributes.items()}
        if tag == "graph":
            if self.default is not None:
                raise InputError(f"line {line}: a second graph starts; keep one to a file")
            self.default = own.get("defaultedgetype", "undirected")
            self.dynamic = own.get("mode") == "dynamic"
        elif tag == "attributes":
            self._class = own.get("class", "").lower()
        elif tag == "attribute":
            self._title = own.get("title") or own.get("id", "")
            self._titles[self._class, own.get("id", "")] = self._title
        elif tag in self.rows:
            if tag == "edge":
                self.directed.append(own.pop("type", self.default or "").lower() == "directed")
            self._open.append((tag, len(self.rows[tag].lines)))
            self.rows[tag].add(line, ((_STRUCTURE.get(key, key), own[key]) for key in own))
        elif self._open:
            kind, row = self._open[-1]
            if tag == "attvalue":
                key = own.get("for") or own.get("id", "")
                self.rows[kind].put(row, self._titles.get((kind, key), key), own.get("value", ""))
            elif tag == "position":
                for axis in "xy":
                    self.rows[kind].put(row, f"position.{axis}", own.get(axis, ""))

    def end(self, path: list[str], text: str) -> None:
        if path[-1] in self.rows:
            self._open.pop()
        elif path[-2:] == ["attribute", "default"] and text.strip():
            self.graph[f"{self._class}_default.{self._title}"] = [text.strip()]
