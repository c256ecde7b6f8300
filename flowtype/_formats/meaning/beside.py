"""Coordinates from a file of vertices that lies beside a file of edges."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from flowtype._formats.meaning.positions import positions
from flowtype._formats.record import Rows, Table, plain
from flowtype._formats.text.delimited import Sheet
from flowtype._formats.text.input import Input
from flowtype._formats.text.json import flattened, load_as_typed
from flowtype._formats.text.output import extension
from flowtype._model.errors import FlowtypeError, InputError
from flowtype._model.names import FileNames
from reassemble.internal import Array

_IDS = ("id", "node", "node id", "bus id", "name", "properties.id")


def positions_beside(
    path: Path, endings: Mapping[str, Sequence[str]], names: FileNames, notes: list[str]
) -> Array | None:
    """A drawing only saves time and helps pictures, so a file of no use gets only a note."""
    for candidate in map(path.with_name, _candidates(path.name, endings)):
        if os.path.isfile(candidate):
            try:
                return _by_vertex(_table(candidate), names)
            except FlowtypeError as error:
                notes.append(f"no coordinates were taken from {candidate.name}: {error}")
    return None


def _candidates(name: str, endings: Mapping[str, Sequence[str]]) -> list[str]:
    found = []
    for own, others in endings.items():
        if match := re.fullmatch(rf"(.*){re.escape(own)}(\.gz)?", name):
            stems = (match[1], match[1].lower())
            found += [stem + other + gz for stem in stems for other in others for gz in ("", ".gz")]
    return list(dict.fromkeys(found))


def _table(path: Path) -> Table:
    source, ids = Input(path), set(map(plain, _IDS))
    if extension(path) == "geojson":
        return _features(source)
    text = source.whole().decode()
    if extension(path) == "tntp":  # padded with any blanks, and not always with a header
        text = re.sub(r"[\t;]", " ", text)
        text = "node x y\n" * text.lstrip()[:1].isdigit() + text
    sheet = Sheet(
        text.splitlines(keepends=True),
        lambda cells: len(cells) > 2 and not ids.isdisjoint(map(plain, cells)),
    )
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


def _by_vertex(table: Table, names: FileNames) -> Array:
    if (points := positions(table)) is None:
        raise InputError("it has no columns such as x and y")
    row = {own: i for i, own in enumerate(table.column(*_IDS).texts())}
    rows = np.array([row.get(str(own), -1) for own in names.ids])
    if rows.max() < 0:
        raise InputError("it names none of the vertices")
    return np.where(rows[:, None] >= 0, points[rows], np.nan)
