"""What lies beside a file of edges: its vertices' coordinates, or the rest of a power grid."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from flowtype._formats.meaning.nodes import IDS, read_nodes
from flowtype._formats.meaning.positions import positions
from flowtype._formats.record import Table
from flowtype._formats.text.input import Input
from flowtype._model.errors import FlowtypeError, InputError
from flowtype._model.names import FileNames
from flowtype._model.wording import listed
from reassemble.internal import Array

_EDGES = ("lines", "transformers", "links", "processes")
_GRID = [f"{name}.csv" for name in (*_EDGES, "generators", "loads", "buses")]


def positions_beside(
    path: Path, endings: Mapping[str, Sequence[str]], names: FileNames, notes: list[str]
) -> Array | None:
    """A drawing only saves time and helps pictures, so a file of no use gets only a note."""
    for candidate in map(path.with_name, _candidates(path.name, endings)):
        if os.path.isfile(candidate):
            try:
                return _by_vertex(read_nodes(Input(candidate)).table, names)
            except FlowtypeError as error:
                notes.append(f"no coordinates were taken from {candidate.name}: {error}")
    return None


def note_of_folder(path: Path) -> list[str]:
    """One of PyPSA's tables of edges is only part of the network in its folder."""
    own = path.name.lower().removesuffix(".gz")
    if own not in _GRID[: len(_EDGES)]:
        return []
    present = [
        name + gz
        for name in _GRID
        for gz in ("", ".gz")
        if os.path.isfile(path.with_name(name + gz))
    ]
    others = [name for name in present if not name.startswith((own, "buses"))]
    if not (others and present[-1].startswith("buses")):
        return []
    return [
        f"{path.name} was read alone, without {listed(others)} beside it; "
        "name their folder to read the whole grid"
    ]


def _candidates(name: str, endings: Mapping[str, Sequence[str]]) -> list[str]:
    found = []
    for own, others in endings.items():
        if match := re.fullmatch(rf"(.*){re.escape(own)}(\.gz)?", name):
            stems = (match[1], match[1].lower())
            found += [stem + other + gz for stem in stems for other in others for gz in ("", ".gz")]
    return list(dict.fromkeys(found))


def _by_vertex(table: Table, names: FileNames) -> Array:
    if (points := positions(table)) is None:
        raise InputError("it has no columns such as x and y")
    row = {own: i for i, own in enumerate(table.column(*IDS).texts())}
    rows = np.array([row.get(str(own), -1) for own in names.ids])
    if rows.max() < 0:
        raise InputError("it names none of the vertices")
    return np.where(rows[:, None] >= 0, points[rows], np.nan)
