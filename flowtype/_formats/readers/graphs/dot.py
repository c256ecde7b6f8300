"""Graphviz's DOT, with chains of edges, subgraphs and default attributes."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from flowtype._formats.record import Record, Rows, quoted
from flowtype._formats.text.scan import MAX_DEPTH
from flowtype._model.errors import InputError, LimitError

_TOKEN = re.compile(
    r"""(?P<blank>\s+|//[^\n]*|\#[^\n]*|/\*.*?(?:\*/|\Z))
    |"(?P<text>(?:[^"\\]|\\.)*)"
    |<(?P<html>(?:[^<>]|<(?:[^<>]|<[^<>]*>)*>)*)>
    |(?P<word>-?[\d.]+[eE][+-]?\d+|-?(?:[\w.]|[^\0-\x7f\s])+)
    |(?P<mark>->|--|.)""",
    re.X | re.S,
)
_EDGES_PER_BYTE = 100  # a pair of subgraphs multiplies, so a short file could fill the memory

_Attributes = dict[str, str]


class _Token(NamedTuple):
    kind: str  # "name", a keyword or a mark; empty at the end
    text: str
    line: int


@dataclass
class _Subgraph:
    """One that is named again goes on with the vertices and the defaults that it had."""

    parent: "_Subgraph | None" = None
    members: dict[str, None] = field(default_factory=dict)
    defaults: dict[str, _Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})
    children: dict[str, "_Subgraph"] = field(default_factory=dict)

    def add(self, name: str) -> None:
        if self.parent and name not in self.members:
            self.members[name] = None
            self.parent.add(name)


def parse(data: bytes) -> Record:
    parser = _Parser(data)
    parser.read_graph()
    vertices, edges = Rows(), Rows()
    for name, (line, attributes) in parser.vertices.items():
        # A label is drawn text, and edges and users go by the name.
        own = {"caption" if key == "label" else key: text for key, text in attributes.items()}
        vertices.add(line, [("@id", name), *own.items()])
    directed = []
    for line, tail, head, attributes in parser.edges.values():
        arrow = attributes.pop("dir", "forward").lower() if parser.directed else "both"
        tail, head = (head, tail) if arrow == "back" else (tail, head)
        edges.add(line, [("@source", tail), ("@target", head), *attributes.items()])
        directed.append(arrow in ("forward", "back"))
    return Record(
        edges.table(),
        vertices.table(),
        ids="@id",
        tails="@source",
        heads="@target",
        directed=np.array(directed, bool),
        graph=parser.graph,
        notes=["edges with dir=both or dir=none were read as two-way"]
        * (parser.directed and not all(directed)),
    )


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        group = str(match.lastgroup)
        own = match[group]
        keyword = own.lower() in ("strict", "graph", "digraph", "subgraph", "node", "edge")
        if group == "mark" or (group == "word" and keyword):
            yield _Token(own.lower(), own, line)
        elif group != "blank":
            yield _Token("name", own.replace('\\"', '"').replace("\\\n", ""), line)
        line += own.count("\n")
    while True:
        yield _Token("", "", line)


class _Parser:
    def __init__(self, data: bytes) -> None:
        self.vertices: dict[str, tuple[int, _Attributes]] = {}
        self.edges: dict[object, tuple[int, str, str, _Attributes]] = {}
        self.graph: dict[str, list[str]] = {}
        self.directed = self._strict = False
        self._room = _EDGES_PER_BYTE * len(data)
        self._tokens = _tokens(data.decode())
        self._next = next(self._tokens)

    def read_graph(self) -> None:
        self._strict = bool(self._accept("strict"))
        self.directed = self._expect("digraph", "graph").kind == "digraph"
        self._accept("name")
        self._block(_Subgraph(), {"node": {}, "edge": {}}, 0)
        if self._next.kind:
            raise InputError(f"line {self._next.line}: more follows the graph; keep one to a file")

    def _accept(self, *kinds: str) -> _Token | None:
        if self._next.kind not in kinds:
            return None
        token, self._next = self._next, next(self._tokens)
        pieces = [token.text]
        while token.kind == "name" and self._next.kind == "+":  # texts are joined by a plus
            self._next = next(self._tokens)
            if self._next.kind != "name":
                self._expect("name")
            pieces.append(self._next.text)
            self._next = next(self._tokens)
        return token._replace(text="".join(pieces)) if pieces[1:] else token

    def _expect(self, *kinds: str) -> _Token:
        if token := self._accept(*kinds):
            return token
        found = quoted(self._next.text) if self._next.kind else "the end; is the file cut short?"
        wanted = " or ".join("a name" if kind == "name" else f"`{kind}`" for kind in kinds)
        raise InputError(f"line {self._next.line}: DOT needs {wanted} here, not {found}")

    def _block(self, graph: _Subgraph, outer: dict[str, _Attributes], depth: int) -> None:
        """The statements between braces."""
        if depth == MAX_DEPTH:
            raise LimitError(f"line {self._next.line}: subgraphs are nested over {MAX_DEPTH} deep")
        self._expect("{")
        defaults = {kind: own | graph.defaults[kind] for kind, own in outer.items()}
        while not self._accept("}"):
            if token := self._accept("node", "edge"):
                graph.defaults[token.kind] |= (attributes := self._attributes())
                defaults[token.kind] |= attributes
            elif self._accept("graph"):
                self._set_graph(self._attributes(), depth)
            elif not self._accept(";"):
                self._statement(graph, defaults, depth)

    def _set_graph(self, attributes: _Attributes, depth: int) -> None:
        if not depth:
            self.graph |= {key: [text] for key, text in attributes.items()}

    def _statement(self, graph: _Subgraph, defaults: dict[str, _Attributes], depth: int) -> None:
        line, first = self._next.line, self._accept("name")
        if first and self._accept("="):
            self._set_graph({first.text: self._expect("name").text}, depth)
            return
        is_subgraph = first is None
        chain = [self._end(first, graph, defaults, depth)]
        while self._next.kind in ("->", "--"):
            self._expect("->" if self.directed else "--")
            chain.append(self._end(self._accept("name"), graph, defaults, depth))
        attributes = self._attributes()
        for name in chain[0] if len(chain) == 1 and attributes else ():
            own = self.vertices[name][1]
            # As in Graphviz, the attributes after a subgraph are declared, but reach no vertex.
            own |= dict.fromkeys(attributes, "") | own if is_subgraph else attributes
        self._room -= len(chain[0]) * bool(attributes) + sum(
            len(a) * len(b) for a, b in pairwise(chain)
        )
        if self._room < 0:
            raise LimitError(f"line {line}: its subgraphs give too many edges; list them")
        for tails, heads in pairwise(chain):
            for ends in product(tails, heads):
                key = self._identity(ends, attributes.get("key"))
                edge = self.edges.setdefault(key, (line, ends[0], ends[1], dict(defaults["edge"])))
                edge[3].update(attributes)

    def _identity(self, ends: tuple[str, str], key: str | None) -> object:
        """A repeated edge is the same edge if it has the same key, or if the graph is strict."""
        pair = ends if self.directed else frozenset(ends)
        return pair if self._strict else len(self.edges) if key is None else (pair, key)

    def _end(
        self, name: _Token | None, graph: _Subgraph, defaults: dict[str, _Attributes], depth: int
    ) -> Collection[str]:
        """Vertices between commas, of which one may have been taken already, or a subgraph."""
        if name is None and self._next.kind in ("subgraph", "{"):
            inner = _Subgraph(graph)
            if self._accept("subgraph") and (title := self._accept("name")):
                inner = graph.children.setdefault(title.text, inner)
            self._block(inner, defaults, depth + 1)
            return inner.members
        names: list[str] = []
        while not names or self._accept(","):
            token, name = name or self._expect("name"), None
            self.vertices.setdefault(token.text, (token.line, dict(defaults["node"])))
            names.append(token.text)
            graph.add(token.text)
            while self._accept(":"):  # a port, which only places the drawing
                self._expect("name")
        return names

    def _attributes(self) -> _Attributes:
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._expect("name").text
                found[key] = self._expect("name").text if self._accept("=") else "true"
                self._accept(",", ";")
        return found
