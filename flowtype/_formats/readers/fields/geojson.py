"""GeoJSON lines whose properties name their two ends."""

from functools import partial

from flowtype._formats.meaning.edges.ends import find_ends
from flowtype._formats.record import Record, Rows, Table, edge_list_note, lines_by
from flowtype._formats.text.json import Pairs, as_text, flattened, line_of, load_as_typed
from flowtype._model.errors import InputError


def parse(data: bytes) -> Record:
    document = load_as_typed(data)
    keys = [key.lower() for key, _ in document] if isinstance(document, tuple) else []
    if "features" not in keys or not isinstance(document[keys.index("features")][1], list):
        raise InputError('it has no list of "features", so it is not GeoJSON')
    at, rows, courses = keys.index("features"), Rows(), []
    for place, feature in enumerate(document[at][1]):
        geometry = dict(_member(feature, "geometry"))
        if as_text(geometry.get("type")) in ("LineString", "MultiLineString", ""):
            rows.add(place, flattened(_member(feature, "properties")))
            courses.append(geometry.get("coordinates"))
            rows.put(len(courses) - 1, "@geometry", _well_known_text(courses[-1]))
    lines = lines_by(partial(line_of, data, [at]), rows.lines)
    edges = Table(len(courses), lines, rows.table().attributes)
    edges.use("geometry", "@geometry")
    names = list(edges.attributes)
    if (ends := find_ends(names)) is None:
        raise InputError("its lines do not name their ends; give them the properties from and to")
    tails, heads = (names[end] for end in ends)
    points: dict[str, str] = {}
    for *pair, course in zip(
        edges.column(tails).texts(), edges.column(heads).texts(), courses, strict=True
    ):
        for name, end in zip(pair, (0, -1), strict=True):
            if name and not points.get(name):
                points[name] = _end_point(course, end)
    vertices = Table.of_rows(["id", "coordinates"], list(points.items()), [1] * len(points))
    return Record(
        edges,
        vertices,
        tails=tails,
        heads=heads,
        direction_note=edge_list_note(),
        delimiter=",",
        geographic=True,
    )


def _well_known_text(course: object) -> str:
    points = as_text(course).replace("), (", ";").replace(",", "").replace(";", ", ")
    return f"LINESTRING ({points.replace('(', '').replace(')', '')})" if course else ""


def _member(feature: object, key: str) -> Pairs:
    value = dict(feature).get(key) if isinstance(feature, tuple) else None
    return value if isinstance(value, tuple) else ()


def _end_point(course: object, end: int) -> str:
    while isinstance(course, list) and course and isinstance(course[end], list):
        course = course[end]
    return as_text(course)
