"""A record's vertices: their names, the ends of its edges, and its terminals."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from flowtype._formats.record import Cells, Record, Table, plain, quoted
from flowtype._formats.text.values import readings
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from reassemble.internal import Array

LABELS = ("label", "name", "LabelGraphics.text")
_INTEGER = re.compile(r"-?[0-9]+")
_AS_FLOAT = re.compile(r"-?[0-9]+\.0+|-?[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}|[\uff10-\uff19]+")
_GAP = re.compile(r"nan|n/a|null|#(n/a|name\?|[a-z/0]+!)", re.I)
_TERMINALS = {"source": ("source", "sources"), "sink": ("sink", "sinks", "target", "targets")}


def name_vertices(record: Record) -> tuple[FileNames, Array, Array]:
    """The names, and the vertex at the tail and at the head of each edge."""
    ends = [_required(record.edges, name, "edge") for name in (record.tails, record.heads)]
    record.edges.use("tail", record.tails)
    record.edges.use("head", record.heads)
    declared = record.vertices
    if declared is None:
        return _from_edges(record, ends)
    if isinstance(declared, Table):
        names, numbers = _declared(declared, record.ids)
    else:
        names, numbers = FileNames(declared), np.fromiter(declared, np.int64)
    tails, heads = (_look_up(record.edges, cells, names, numbers) for cells in ends)
    return names, tails, heads


def _required(table: Table, name: str, noun: str) -> Cells:
    cells = table.column(name, nth=None)
    if not cells.given.all():
        row = int(cells.given.argmin())
        raise InputError(
            f"{table.where(row)}: this {noun} has no {quoted(name.lstrip('@'))}; "
            "fill it in, or remove it"
        )
    return cells


def _declared(vertices: Table, attribute: str) -> tuple[FileNames, Array | None]:
    cells = _required(vertices, attribute, "vertex")
    numbers = cells.integers()
    ids = cells.texts() if numbers is None else numbers.tolist()
    ascending = numbers is not None and (numbers[1:] > numbers[:-1]).all()
    if not ascending and len(set(ids)) < len(ids):
        first: dict[Hashable, int] = {}
        v = next(v for v, own in enumerate(ids) if first.setdefault(own, v) != v)
        raise InputError(
            f"{vertices.where(v, cells)}: the id {quoted(str(ids[v]))} is already used on "
            f"{vertices.where(first[ids[v]], cells)}; give each vertex its own"
        )
    vertices.use("id", attribute)
    vertices.use("name", *LABELS)
    labels = vertices.column(*LABELS)
    texts = [text or None for text in labels.texts()] if labels.given.any() else None
    return FileNames(ids, texts), numbers


def _look_up(edges: Table, cells: Cells, names: FileNames, numbers: Array | None) -> Array:
    found = np.full(len(cells), -1)
    if numbers is not None and numbers.size:
        digits, places = cells.decimals
        order = np.argsort(numbers, kind="stable")
        nearest = order[np.searchsorted(numbers[order], digits).clip(max=len(order) - 1)]
        found = np.where((numbers[nearest] == digits) & (places == 0), nearest, -1)
    rest = np.flatnonzero(found < 0)
    texts = cells.take(rest).texts()
    known = {}
    for text in dict.fromkeys(texts):
        try:
            known[text] = _endpoint(names, text)
        except InputError as error:
            row = int(rest[texts.index(text)])
            raise InputError(f"{edges.where(row, cells)}: {error}") from None
    found[rest] = [known[text] for text in texts]
    return found


def _endpoint(names: FileNames, text: str) -> int:
    """An id; else a label, unless it is a number, which must have been meant as an id."""
    v = names.find(f"id:{text}")
    if v is not None:
        return v
    if text.lstrip("+-").replace(".", "").isdigit():
        raise InputError(f"an edge ends at {quoted(text)}, but no vertex has that id")
    return names.require(text[:1000])


def _from_edges(record: Record, ends: list[Cells]) -> tuple[FileNames, Array, Array]:
    """Vertices in the order in which the edges first mention them."""
    number: dict[str, int] = {}
    pairs = zip(*(cells.texts() for cells in ends), strict=True)
    flat = np.array([number.setdefault(end, len(number)) for pair in pairs for end in pair], int)
    for name in record.lone:
        number.setdefault(name, len(number))
    if renamed := _whole_numbers(list(number)):
        number = {}
        flat = np.array([number.setdefault(name, len(number)) for name in renamed])[flat]
    if gap := next(filter(_GAP.fullmatch, number), None):
        record.notes.append(f"{quoted(gap)} was read as the name of a vertex")
    first: dict[str, str] = {}
    for name in number:
        twin = first.setdefault(" ".join(name.casefold().removesuffix(".0").split()), name)
        if twin != name:
            record.notes.append(f"{quoted(twin)} and {quoted(name)} were kept as two vertices")
            break
    return FileNames(list(number)), flat[0::2], flat[1::2]


def _whole_numbers(names: list[str]) -> list[str] | None:
    """pandas and numpy write the vertex 2 as 2.0 or 2.0e+00, maybe in one column only."""
    renamed = {}
    for name in names:
        if not _INTEGER.fullmatch(name):
            value = readings(name).get("point") if _AS_FLOAT.fullmatch(name) else None
            if not isinstance(value, int):
                return None
            renamed[name] = str(value)
    return [renamed.get(name, name) for name in names] if renamed else None


def declared_terminals(record: Record, names: FileNames) -> list[list[Hashable]]:
    """The sources and the sinks that the graph's own attributes name."""
    stated = {
        role: [text for key, texts in record.graph.items() if key in keys for text in texts]
        or [text for key, texts in record.graph.items() if plain(key) in keys for text in texts]
        for role, keys in _TERMINALS.items()
    }
    both = all(stated.values())  # alone, `source` mostly credits the data
    texts = [*stated["source"], *stated["sink"]]
    # Labels win over ids, but not for one terminal while the other can only be an id.
    by_id = both and all(names.find(f"id:{text}") is not None for text in texts)
    by_id = by_id and not set(texts) <= set(names.labels)
    return [
        _terminals(record, names, role, [f"id:{text}" if by_id else text for text in texts], both)
        for role, texts in stated.items()
    ]


def _terminals(
    record: Record, names: FileNames, role: str, texts: Sequence[str], expected: bool
) -> list[Hashable]:
    found = []
    for text in texts:
        try:
            v = names.require(text[:1000]) if expected else names.find(text)
        except InputError as error:
            record.notes.append(f"the file's {role} was ignored: {error}")
            return []
        if v is None:
            return []
        if text.isdigit() and names.find(f"id:{text}") not in (None, v):
            record.notes.append(f"the file's {role} {text} was taken as a label, not as an id")
        found.append(names.unique[v])
    return list(dict.fromkeys(found))
