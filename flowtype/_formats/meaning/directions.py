"""Which edges are one-way, where they may say so themselves."""

from typing import Any

import numpy as np

from flowtype._formats.record import Record
from flowtype._formats.text.values import require_flag

_KINDS = {"directed": True, "undirected": False}


def directions(record: Record) -> Any:
    """By edge or for all: the edge's own word, else the file's."""
    own = _own_words(record)
    if record.direction_note and not 0 < len(own) == record.edges.size:
        record.notes.append("unless they say otherwise, " * bool(own) + record.direction_note)
    if record.direction_key != "directed" and record.edges.spellings("directed"):
        record.notes.append("the edges' attribute 'directed' was ignored; the graph's counts")
    if not own:
        return record.directed
    directed = np.full(record.edges.size, record.directed)
    directed[list(own)] = list(own.values())
    return directed


def _own_words(record: Record) -> dict[int, bool]:
    edges, own = record.edges, {}
    if record.delimiter and edges.spellings("type"):  # Gephi's column
        kinds = enumerate(map(str.lower, edges.column("type").texts()))
        own = {e: _KINDS[kind] for e, kind in kinds if kind in _KINDS}
    if record.direction_key:
        cells = edges.column(record.direction_key)
        rows = np.flatnonzero(cells.given)
        flags: dict[str, bool] = {}
        for e, text in zip(rows.tolist(), cells.take(rows).texts(), strict=True):
            if text not in flags:
                flags[text] = require_flag(text, f"{edges.where(e)}: directed")
            own[e] = flags[text]
    return own
