"""Tables as GeoJSON: a line for each edge, or a point for each vertex."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from flowtype._formats.text.output import FilePath, write_text
from flowtype._model.details.lookup import edge_geometries, is_geographic
from flowtype._model.errors import InputError
from flowtype._model.json import json_pieces
from flowtype._model.network import Network, details_of
from flowtype._model.wording import counted, setting
from flowtype._questions.tables import Table


def write_geojson(
    path: FilePath, network: Network, table: Table, about: Mapping[str, Any]
) -> list[str]:
    """Each row becomes the properties of a feature. Returns notes for the user."""
    by = table.key
    places = _lines(network) if by == "edges" else _points(network)
    noun, crs = "edge" if by == "edges" else "vertex", details_of(network).crs
    if places and not any(places):
        raise InputError(
            f"cannot write {path}: GeoJSON needs coordinates, and the network has none. Give its "
            f"vertices x and y, as with {setting('nodes', 'FILE')}, or write .csv or .json"
        )
    notes = []
    if lost := places.count(None):
        notes.append(f"{path} has no geometry for {counted(lost, noun, by)} without coordinates")
    if not crs and _is_projected(network, places):
        notes.append(
            f"the coordinates in {path} are the network's own, and may not be longitude and "
            "latitude; if so, tell your GIS their coordinate system"
        )
    rows = table.objects()
    if by == "edges" and network.two_way.any():  # else they would all be read back as directed
        ways = zip(rows, network.two_way.tolist(), strict=True)
        rows = ({**row, "directed": not two_way} for row, two_way in ways)
    features: Iterator[dict[str, Any]] = (
        {
            "type": "Feature",
            "id": i,
            "geometry": place and _geometry(by, place),
            "properties": row,
        }
        for i, (place, row) in enumerate(zip(places, rows, strict=True))
    )
    head: dict[str, Any] = {"type": "FeatureCollection"}
    if crs:
        head["crs"] = {"type": "name", "properties": {"name": crs}}
    write_text(path, json_pieces({**head, "features": features, **about}))
    return notes


def _geometry(by: str, place: list[Any]) -> dict[str, Any]:
    if by != "edges":
        return {"type": "Point", "coordinates": place}
    kind, coordinates = ("MultiLineString", place) if place[1:] else ("LineString", place[0])
    return {"type": kind, "coordinates": coordinates}


def _points(network: Network) -> list[Any]:
    if network.positions is None:
        return [None] * network.n_vertices
    return [xy if all(map(math.isfinite, xy)) else None for xy in network.positions.tolist()]


def _lines(network: Network) -> list[Any]:
    """Each in its parts, from tail to head, so that a positive flow runs along the line."""
    points, own = _points(network), edge_geometries(network)
    ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    return [
        [part.tolist() for part in own[e]]
        if e in own
        else (points[u] and points[v] and [[points[u], points[v]]])
        for e, (u, v) in enumerate(ends)
    ]


def _is_projected(network: Network, places: list[Any]) -> bool:
    if network.positions is not None:
        return not is_geographic(network)
    return any((np.abs(part) > (180, 90)).any() for parts in places for part in parts or ())
