"""Coordinates from a file of vertices that lies beside a file of edges."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from flowtype._formats.meaning.positions import positions
from flowtype._formats.record import Rows, Table, plain
from flowtype._formats.text.delimited import Sheet
from flowtype._formats.text.input import Input
from flowtype._formats.text.json import flattened, load_as_typed
from flowtype._model.errors import FlowtypeError
from flowtype._model.names import FileNames
from reassemble.internal import Array

_BESIDE = {
    "_net.tntp": ["_node.tntp", "_nodes.tntp", "_nodes.geojson"],
    "lines.csv": ["buses.csv"],
    "branch.csv": ["bus.csv"],
    "edges.csv": ["nodes.csv"],
    "links.csv": ["nodes.csv"],
}
_IDS = ("id", "node", "node id", "bus id", "name", "properties.id")


def positions_beside(path: Path, names: FileNames) -> Array | None:
    """A drawing only saves time and helps pictures, so a file that is of no use is passed over."""
    for candidate in map(path.with_name, _candidates(path.name)):
        with suppress(FlowtypeError, OSError):
            if candidate.is_file():
                source = Input(candidate)
                table = _features(source) if candidate.suffix == ".geojson" else _rows(source)
                if (points := positions(table)) is not None:
                    return _by_vertex(points, table.column(*_IDS).texts(), names)
    return None


def _candidates(name: str) -> list[str]:
    found = []
    for own, others in _BESIDE.items():
        if match := re.fullmatch(rf"(.*){own}(\.gz)?", name):
            found += [stem + other for stem in (match[1], match[1].lower()) for other in others]
    return found


def _rows(source: Input) -> Table:
    ids = set(map(plain, _IDS))
    lines = source.whole().decode().replace("\t;", "").replace(" ;", "").splitlines(keepends=True)
    sheet = Sheet(lines, lambda cells: len(cells) > 2 and not ids.isdisjoint(map(plain, cells)))
    line, header = sheet.header or sheet.first_full_row()
    rows = list(sheet.rows(line))
    return Table.of_rows(header, [cells for _, cells in rows], [at for at, _ in rows])


def _features(source: Input) -> Table:
    document, rows = load_as_typed(source.whole()), Rows()
    features = dict(document).get("features") if isinstance(document, tuple) else None
    for feature in features if isinstance(features, list) else ():
        if isinstance(feature, tuple):
            rows.add(0, ((key.removeprefix("geometry."), text) for key, text in flattened(feature)))
    return rows.table()


def _by_vertex(points: Array, ids: list[str], names: FileNames) -> Array | None:
    row = {own: i for i, own in enumerate(ids)}
    rows = np.array([row.get(str(own), -1) for own in names.ids])
    return np.where(rows[:, None] >= 0, points[rows], np.nan) if rows.max() >= 0 else None
