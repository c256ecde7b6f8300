"""Pajek networks: `*Vertices`, then directed `*Arcs` and undirected `*Edges`, or their lists."""

import numpy as np

from flowtype._formats.record import Record, Rows, Table, quoted
from flowtype._formats.text.values import is_number
from flowtype._formats.text.words import quoted_words, stated_count
from flowtype._model.errors import InputError

_SECTIONS = ("*network", "*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist")
_FEW_VERTICES = 1_000_000  # more than these are kept only if the file mentions them


def parse(data: bytes) -> Record:
    edges, directed, section, n = Rows(), [], "", None
    described: dict[str, tuple[int, list[str]]] = {}
    mentioned, notes = set(), []
    for line, words in quoted_words(data, "%"):
        if words[0].startswith("*"):
            section = words[0].lower()
            if section not in _SECTIONS or (section == "*vertices" and n is not None):
                raise InputError(
                    f"line {line}: Pajek's {quoted(words[0])} cannot be read here; "
                    "save one network, with *Arcs and *Edges"
                )
            if section == "*vertices":
                n = stated_count("".join(words[1:2]), line, "vertices")
        elif section == "*vertices":
            if described.setdefault(words[0], (line, words[:4]))[0] != line:
                raise InputError(f"line {line}: vertex {quoted(words[0])} is described twice")
        elif section in _SECTIONS[2:]:
            listing = section.endswith("list")
            for head in words[1:] if listing else words[1:2] or [""]:
                rest = [] if listing else _attributes(words[2:])
                edges.add(line, [("source", words[0]), ("target", head), *rest])
                directed.append(section.startswith("*arcs"))
                mentioned |= {words[0], head}
        else:
            raise InputError(f"line {line}: expected Pajek's *Vertices, not {quoted(words[0])}")
    if n is None:
        raise InputError("there is no *Vertices in it, so it is not Pajek")
    first = int("0" not in described and "0" not in mentioned)
    numbers = range(first, first + n)
    ids = map(str, numbers) if n <= _FEW_VERTICES else sorted(mentioned, key=lambda v: (len(v), v))
    rows = [described.get(own, (1, [own])) for own in dict.fromkeys([*ids, *described])]
    table = edges.table()
    if table.spellings("value") and not table.spellings("capacity"):
        renamed = {
            "capacity" if key == "value" else key: own for key, own in table.attributes.items()
        }
        table = Table(table.size, table.line, renamed)
        notes.append("the number after an edge's ends was read as its capacity")
    vertices = Table.of_rows(
        ["id", "label", "x", "y"], [own for _, own in rows], [at for at, _ in rows]
    )
    return Record(table, vertices, directed=np.array(directed, bool), notes=notes)


def _attributes(words: list[str]) -> list[tuple[str, str]]:
    """An edge's value, if it has one, and then pairs of a key and a text."""
    if words and (is_number(words[0]) or len(words) % 2):
        words = ["value", *words]
    return list(zip(words[::2], words[1::2], strict=False))
