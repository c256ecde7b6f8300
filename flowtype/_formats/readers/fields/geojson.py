"""GeoJSON. Lines are edges, and a point at the end of a line describes that vertex."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

from flowtype._formats.meaning.edges.ends import find_ends
from flowtype._formats.record import Cells, Line, Record, Rows, Table, edge_list_note, lines_by
from flowtype._formats.text.json import Pairs, as_text, flattened, line_of, load_as_typed
from flowtype._model.details.details import in_degrees
from flowtype._model.errors import InputError
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.wording import counted, setting

Point = tuple[float, float]

_PLACES = 9  # to which end points must agree; in degrees, a tenth of a millimetre


@dataclass
class _Feature:
    place: int  # among the features
    properties: list[tuple[str, str]]
    parts: list[list[Any]]  # runs of points, as typed


class _Collection:
    def __init__(self, data: bytes) -> None:
        document = load_as_typed(data)
        keys = [key.lower() for key, _ in document] if isinstance(document, tuple) else []
        if "features" not in keys or not isinstance(document[keys.index("features")][1], list):
            raise InputError('it has no list of "features", so it is not GeoJSON')
        at = keys.index("features")
        self.line: Line = partial(line_of, data, [at])
        self.geographic = in_degrees(
            as_text(_member(document, "crs")) if _member(document, "crs") else "CRS84"
        )
        self.unit = as_text(dict(document).get("unit")) or None
        self.lines: list[_Feature] = []
        self.points: list[_Feature] = []
        self.others = 0
        for place, feature in enumerate(document[at][1]):
            geometry = dict(_member(feature, "geometry"))
            course: Any = geometry.get("coordinates")
            kind = as_text(geometry.get("type")) or "Point" * (_point(course) is not None)
            properties = list(flattened(_member(feature, "properties")))
            own = dict(feature).get("id") if isinstance(feature, tuple) else None
            if own is not None and all(key.lower() != "id" for key, _ in properties):
                properties.append(("id", as_text(own)))
            if kind == "Point":
                self.points.append(_Feature(place, properties, [[course]]))
            elif kind in ("LineString", "MultiLineString", ""):
                parts = course if kind[:1] == "M" and isinstance(course, list) else [course]
                parts = [part for part in parts if isinstance(part, list) and part]
                self.lines.append(_Feature(place, properties, parts))
            else:
                self.others += 1

    def table(self, features: list[_Feature]) -> Table:
        rows = Rows()
        for feature in features:
            rows.add(feature.place, feature.properties)
        return Table(len(features), lines_by(self.line, rows.lines), rows.table().attributes)


def parse(data: bytes) -> Record:
    collection, notes = _Collection(data), []
    lines = collection.lines
    if not lines:
        raise InputError("it has no lines, and so no edges")
    names = list(dict.fromkeys(key for line in lines for key, _ in line.properties))
    columns = [names[end] for end in find_ends(names) or ()]
    if not columns:
        lines = [piece for line in lines for piece in _pieces(line)]
        notes += ["lines were joined where their end points coincide", *_missed_junctions(lines)]
    if collection.others:
        notes.append(f"{counted(collection.others, 'feature')} of other shapes were left out")
    edges = collection.table(lines)
    ends, places = _ends(edges, lines, columns)
    tails, heads = columns or ("@source", "@target")
    shapes = [*map(_well_known_text, lines)]
    edges = edges.with_columns({tails: ends[0], heads: ends[1], "@geometry": Cells.of(shapes)})
    edges.use("geometry", "@geometry")
    undirected = f"edges were read as two-way; {setting('directed', True)} follows their lines"
    return Record(
        edges,
        _vertices(collection, places, bool(columns), notes),
        "@id",
        tails,
        heads,
        directed=bool(columns),
        notes=notes,
        direction_note=edge_list_note() if columns else undirected,
        delimiter=",",
        unit=collection.unit,
        geographic=collection.geographic,
    )


def points_table(data: bytes) -> Table:
    """The points of a file, with their properties and `coordinates`."""
    collection = _Collection(data)
    places = [_text(_point(feature.parts[0][0])) for feature in collection.points]
    return collection.table(collection.points).with_columns({"coordinates": Cells.of(places)})


def _member(feature: object, key: str) -> Pairs:
    value = dict(feature).get(key) if isinstance(feature, tuple) else None
    return value if isinstance(value, tuple) else ()


def _point(typed: Any) -> Point | None:
    with suppress(TypeError, ValueError, IndexError):
        x, y = float(typed[0]), float(typed[1])
        if isinstance(typed, list) and abs(x) + abs(y) < 1e300:
            return round(x, _PLACES), round(y, _PLACES)
    return None


def _text(point: Point | None) -> str:
    return ",".join(map(format_exact, point or ()))


def _pieces(line: _Feature) -> Iterator[_Feature]:
    """The parts of a MultiLineString are one edge as long as each starts where the last ended."""
    breaks = [
        at
        for at, (one, other) in enumerate(pairwise(line.parts), 1)
        if _point(one[-1]) != _point(other[0])
    ]
    for start, stop in pairwise([0, *breaks, len(line.parts)]):
        yield _Feature(line.place, line.properties, line.parts[start:stop])


def _missed_junctions(lines: list[_Feature]) -> list[str]:
    ends = {_point(line.parts[end][end]) for line in lines if line.parts for end in (0, -1)}
    inner = (_point(typed) for line in lines for part in line.parts for typed in part[1:-1])
    missed = sorted(filter(None, ends.intersection(inner)))
    return [
        f"lines end in the middle of others at {counted(len(missed), 'point')}, such as "
        f"{_text(point)}, and were not joined there; split the lines if they meet"
        for point in missed[:1]
    ]


def _ends(
    edges: Table, lines: list[_Feature], columns: list[str]
) -> tuple[list[Cells], dict[str, Point | None]]:
    """The tails and the heads, and where each vertex is. A nameless end goes by its place."""
    typed = [edges.column(name, nth=None).texts() for name in columns] or [[""] * len(lines)] * 2
    names = [name for pair in zip(*typed, strict=True) for name in pair]
    points = [_point(line.parts[i][i]) if line.parts else None for line in lines for i in (0, -1)]
    known = {point: name for point, name in zip(points[::-1], names[::-1], strict=True) if name}
    places: dict[str, Point | None] = {}
    for i, point in enumerate(points):
        if not names[i]:
            if point is None:
                raise InputError(
                    f"{edges.where(i // 2)}: this feature has neither a line of points nor the "
                    "names of both its ends; give it one or the other, or remove it"
                )
            names[i] = known.get(point) or known.setdefault(point, _text(point))
        places[names[i]] = places.get(names[i]) or point
    return [Cells.of(names[0::2]), Cells.of(names[1::2])], places


def _vertices(
    collection: _Collection, places: dict[str, Point | None], named: bool, notes: list[str]
) -> Table:
    """A point belongs to the vertex that has its id or name, or else to the one at its place."""
    at = {point: name for name, point in places.items() if point}
    described: dict[str, _Feature] = {}
    for feature in collection.points:
        point, own = _point(feature.parts[0][0]), {k.lower(): v for k, v in feature.properties}
        keys = [own.get(key) for key in ("id", "name", "vertex")] * named
        name = next((key for key in keys if key in places), at.get(point) if point else None)
        if name is not None and described.setdefault(name, feature) is feature:
            places[name] = point or places[name]
    if count := len(collection.points) - len(described):
        notes.append(f"left out: {counted(count, 'point')} with no line's end to itself")
    table = collection.table([described.get(name) or _Feature(-1, [], []) for name in places])
    columns = {"@id": list(places), "coordinates": [*map(_text, places.values())]}
    if not named:
        columns["label"] = table.column("label", "name", "id").texts()
    return table.with_columns(
        {key: Cells.of(texts) for key, texts in columns.items() if any(texts)}
    )


def _well_known_text(line: _Feature) -> str:
    with suppress(TypeError):
        if points := [" ".join(point[:2]) for part in line.parts for point in part]:
            return f"LINESTRING ({', '.join(points)})"
    return ""
