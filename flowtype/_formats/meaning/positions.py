"""Coordinates, wherever programs keep them."""

import re

import numpy as np

from flowtype._formats.record import Cells, Table
from flowtype._formats.text.values import coordinates
from reassemble.internal import Array

_PAIRS = [
    ("x", "y"),
    ("x_coord", "y_coord"),
    ("graphics.x", "graphics.y"),
    ("graphics.center.x", "graphics.center.y"),
    ("longitude", "latitude"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("pos.x", "pos.y"),
    ("position.x", "position.y"),
]
_POINTS = ("pos", "position", "coordinates", "coords", "geometry")


def positions(vertices: Table) -> Array | None:
    """The drawing that places the most vertices. The others are at NaN."""
    best, most, used = None, 0, []
    candidates = [pair for pair in _PAIRS if vertices.spellings(pair[0])]
    candidates += [(name, name) for name in _POINTS if vertices.spellings(name)]
    for x, y in candidates:
        cells = _point(vertices, x) if x == y else [vertices.column(x), vertices.column(y)]
        points = np.column_stack([coordinates(axis) for axis in cells])
        unknown = np.isnan(points).any(axis=1)
        points[unknown] = np.nan
        if vertices.size - unknown.sum() > most:
            best, most, used = points, vertices.size - unknown.sum(), [x, y]
        if most == vertices.size:
            break
    vertices.use("position", *used)
    return best


def _point(vertices: Table, name: str) -> list[Cells]:
    """Both coordinates under one name: as two values, or in one text such as "(1, 2)"."""
    first, second = vertices.column(name), vertices.column(name, nth=1)
    if second.given.any():
        return [first, second]
    parts = [
        [*re.findall(r"[^\s,;!()\[\]]+", text.removeprefix("POINT")), "", ""]
        for text in first.texts()
    ]
    return [Cells.of([numbers[axis] for numbers in parts]) for axis in (0, 1)]
