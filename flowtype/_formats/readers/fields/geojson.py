"""GeoJSON. Lines are edges, and a point on a line describes that vertex."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from flowtype._formats.meaning.edges.ends import find_ends
from flowtype._formats.options import Amount
from flowtype._formats.readers.fields.junctions import Course, Junctions, Point, point_of
from flowtype._formats.record import (
    Cells,
    Line,
    Record,
    Rows,
    Table,
    edge_list_note,
    lines_by,
    quoted,
)
from flowtype._formats.text.json import Pairs, as_text, flattened, line_of, load_as_typed
from flowtype._formats.text.values import Notation
from flowtype._model.details.details import in_degrees
from flowtype._model.errors import InputError
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.wording import counted, setting


@dataclass
class _Feature:
    place: int  # among the features
    properties: list[tuple[str, str]]
    parts: Course
    located: bool = True
    ends: tuple[Point | None, Point | None] = None, None


class Collection:
    """The lines and the points of a document, which may also be one feature or one geometry."""

    def __init__(self, data: bytes) -> None:
        document = load_as_typed(data)
        keys = [key.lower() for key, _ in document] if isinstance(document, tuple) else []
        self.line: Line = _the_feature
        if "features" in keys and isinstance(document[keys.index("features")][1], list):
            features = document[keys.index("features")][1]
            self.line = partial(line_of, data, [keys.index("features")])
        elif {"geometry", "coordinates", "geometries"} & set(keys):
            features = [document if "geometry" in keys else (("geometry", document),)]
        else:
            raise InputError('it has no list of "features", so it is not GeoJSON')
        crs = _member(document, "crs")
        name = dict(_member(crs, "properties")).get("name")
        self.crs = name if isinstance(name, str) and name else None
        self.geographic = in_degrees(as_text(crs) if crs else "CRS84")
        self.unit = as_text(dict(document).get("unit")) or None
        self.lines: list[_Feature] = []
        self.points: list[_Feature] = []
        self.others = 0
        for place, feature in enumerate(features):
            self._add(place, feature)

    def _add(self, place: int, feature: Any) -> None:
        properties = list(flattened(_member(feature, "properties")))
        own = dict(feature).get("id") if isinstance(feature, tuple) else None
        if own is not None and all(key.lower() != "id" for key, _ in properties):
            properties.append(("id", as_text(own)))
        shapes = list(_shapes(_member(feature, "geometry")))
        courses = [course for kind, course in shapes if kind == "LineString"]
        if courses or not shapes:
            parts = [part for part in courses if isinstance(part, list) and part]
            located = any(course != [] for course in courses)
            self.lines.append(_Feature(place, properties, parts, located))
        elif [kind for kind, _ in shapes] == ["Point"]:
            self.points.append(_Feature(place, properties, [[shapes[0][1]]]))
        else:
            self.others += 1

    def table(self, features: list[_Feature]) -> Table:
        rows = Rows()
        for feature in features:
            rows.add(feature.place, feature.properties)
        return Table(len(features), lines_by(self.line, rows.lines), rows.table().attributes)

    def points_table(self) -> Table:
        """The points, with their properties and `coordinates`."""
        places = [_text(point_of(feature.parts[0][0])) for feature in self.points]
        return self.table(self.points).with_columns({"coordinates": Cells.of(places)})


def parse(data: bytes, join: str | None, snap: Amount | None, decimal: str | None) -> Record:
    return record_of(Collection(data), join, snap, decimal)


def record_of(
    collection: Collection, join: str | None, snap: Amount | None, decimal: str | None
) -> Record:
    if join not in (None, "points", "ends"):
        raise InputError(
            f"expected {setting('join', 'points')} or {setting('join', 'ends')}, not {join!r}"
        )
    names = list(dict.fromkeys(key for line in collection.lines for key, _ in line.properties))
    columns = [names[end] for end in find_ends(names) or ()]

    def is_named(line: _Feature) -> bool:
        return any(key in columns and text for key, text in line.properties)

    lines, notes = [own for own in collection.lines if own.located or is_named(own)], []
    if not lines:
        raise InputError("it has no lines, and so no edges")
    if count := len(collection.lines) - len(lines):
        notes.append(f"left out: {counted(count, 'feature')} without a geometry")
    if collection.others:
        notes.append(f"left out: {counted(collection.others, 'feature')} of other shapes")
    reach = None if snap is None else float(Notation(decimal).factor(snap, "snap"))
    stations = [point_of(feature.parts[0][0]) for feature in collection.points]
    courses, named = [line.parts for line in lines], [*map(is_named, lines)]
    junctions = Junctions(courses, named, stations, collection.geographic, join != "ends", reach)
    lines = [replace(lines[i], parts=parts, ends=ends) for i, parts, ends in junctions.edges]
    notes += junctions.notes() * (not all(named))
    edges = collection.table(lines)
    ends, places = _ends(edges, lines, columns)
    if columns and (scattered := _scattered(lines, ends)):
        notes.append(
            f"lines were joined by {' and '.join(map(quoted, columns))}, which put "
            f"{counted(len(scattered), 'name')}, such as {quoted(scattered[0])}, at places far "
            "apart; to join the lines where they meet, rename those properties"
        )
    tails, heads = columns or ("@source", "@target")
    shapes = [*map(_well_known_text, lines)]
    edges = edges.with_columns({tails: ends[0], heads: ends[1], "@geometry": Cells.of(shapes)})
    edges.use("geometry", "@geometry")
    undirected = f"edges were read as two-way; {setting('directed', True)} follows their lines"
    return Record(
        edges,
        _vertices(collection, junctions, places, bool(columns), notes),
        "@id",
        tails,
        heads,
        directed=bool(columns),
        notes=notes,
        direction_note=edge_list_note() if columns else undirected,
        delimiter=",",
        unit=collection.unit,
        geographic=collection.geographic,
        crs=collection.crs,
    )


def _the_feature(_: int) -> str:
    return "the feature"


def _shapes(geometry: Pairs) -> Iterator[tuple[str, Any]]:
    """The kind and the coordinates of each single shape in a geometry."""
    members = dict(geometry)
    course, inner = members.get("coordinates"), members.get("geometries")
    kind = as_text(members.get("type")) or ("Point" if point_of(course) else "LineString")
    if isinstance(inner, list):
        yield from (shape for own in inner if isinstance(own, tuple) for shape in _shapes(own))
    elif kind.startswith("Multi") and isinstance(course, list):
        yield from ((kind.removeprefix("Multi"), part) for part in course)
    elif members:
        yield kind.removeprefix("Multi"), course


def _member(feature: object, key: str) -> Pairs:
    value = dict(feature).get(key) if isinstance(feature, tuple) else None
    return value if isinstance(value, tuple) else ()


def _text(point: Point | None) -> str:
    return ",".join(map(format_exact, point or ()))


def _ends(
    edges: Table, lines: list[_Feature], columns: list[str]
) -> tuple[list[Cells], dict[str, Point | None]]:
    """The tails and the heads, and where each vertex is. A nameless end goes by its place."""
    typed = [edges.column(name, nth=None).texts() for name in columns] or [[""] * len(lines)] * 2
    names = [name for pair in zip(*typed, strict=True) for name in pair]
    points = [point for line in lines for point in line.ends]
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


def _scattered(lines: list[_Feature], ends: list[Cells]) -> list[str]:
    """The names that a line puts far from where an earlier one did, whichever way it is drawn.

    Far is more than half the line's span, and more than a hundredth of the map's.
    """
    xs, ys = zip(*[end for line in lines for end in line.ends if end] or [(0, 0)], strict=True)
    least = math.hypot(max(xs) - min(xs), max(ys) - min(ys)) / 100
    places: dict[str, Point] = {}
    found: list[str] = []
    for line, tail, head in zip(lines, ends[0].texts(), ends[1].texts(), strict=True):
        start, stop = line.ends
        if start and stop:
            reach = max(least, math.dist(start, stop) / 2)
            ways = {tail: start, head: stop}, {tail: stop, head: start}
            along, against = (
                [name for name, end in way.items() if math.dist(places.get(name, end), end) > reach]
                for way in ways
            )
            found += along if against else []
            for name, end in ways[bool(along and not against)].items():
                places.setdefault(name, end)
    return list(dict.fromkeys(found))


def _vertices(
    collection: Collection,
    junctions: Junctions,
    places: dict[str, Point | None],
    named: bool,
    notes: list[str],
) -> Table:
    """A point belongs to the vertex that has its id or name, or else to the one at its place."""
    at = {point: name for name, point in places.items() if point}
    described: dict[str, _Feature] = {}
    for feature in collection.points:
        point, own = point_of(feature.parts[0][0]), {k.lower(): v for k, v in feature.properties}
        keys = [own.get(key) for key in ("id", "name", "vertex")] * named
        name = next(
            (key for key in keys if key in places), point and at.get(junctions.moved(point))
        )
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
        parts = [f"({', '.join(' '.join(point[:2]) for point in part)})" for part in line.parts]
        if parts:
            return (
                f"MULTILINESTRING ({', '.join(parts)})" if parts[1:] else f"LINESTRING {parts[0]}"
            )
    return ""
