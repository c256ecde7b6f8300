"""Matrix Market: the entry in row u and column v is the capacity from u to v, numbered from 1."""

import numpy as np

from flowtype._formats.record import Cells, Record, Table, quoted
from flowtype._formats.text.words import Lines, compare_counts, numbered_vertices, stated_count
from flowtype._model.errors import InputError
from reassemble.internal import Array

_BANNER = "%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric"


def parse(data: bytes) -> Record:
    lines = Lines(data)
    banner = [word.lower() for word in lines.words(0)] if len(lines.count) else []
    choices = [word.split("|") for word in _BANNER.replace("real", "real|double").split()[1:]]
    if len(banner) < 5 or not all(
        word in own for word, own in zip(banner[1:], choices, strict=False)
    ):
        raise InputError(f"line 1: expected `{_BANNER}`, not {quoted(' '.join(banner))}")
    sparse, symmetric = banner[2] == "coordinate", banner[4] == "symmetric"
    filled = np.flatnonzero(lines.initial != ord("%"))
    if not len(filled) or lines.count[filled[0]] != 2 + sparse:
        raise InputError("the line with the size of the matrix is missing; is the file cut short?")
    at, entries, size = lines.number(filled[0]), filled[1:], lines.words(filled[0])
    n, columns = (stated_count(word, at, "vertices") for word in size[:2])
    if n != columns:
        raise InputError(f"line {at}: the matrix is {n} x {columns}, but a network's is square")
    width = 2 * sparse + (banner[3] != "pattern")
    if (wrong := lines.count[entries] != width).any():
        line = entries[wrong.argmax()]
        raise lines.error(line, f"{lines.count[line]} values, where an entry has {width}")
    if not sparse:
        return Record(
            _dense(lines, entries, n, symmetric, at),
            range(1, n + 1),
            directed=not symmetric,
            by_direction=not symmetric,
        )
    notes: list[str] = []
    compare_counts(stated_count(size[2], at, "entries"), len(entries), at, notes)
    places = dict(zip(("source", "target", "capacity"), range(width), strict=False))
    return Record(
        lines.table(entries, places),
        numbered_vertices(n, [lines.column(entries, place) for place in (0, 1)], notes),
        directed=not symmetric,
        notes=notes,
        by_direction=not symmetric,
        may_list_twice=symmetric,
    )


def _dense(lines: Lines, entries: Array, n: int, symmetric: bool, at: int) -> Table:
    """The entries go down each column in turn; in a symmetric matrix, from the diagonal."""
    expected = n * (n + 1) // 2 if symmetric else n * n
    if len(entries) != expected:
        raise InputError(f"line {at}: it promises {expected:,} entries, but has {len(entries):,}")
    heads, tails = np.triu_indices(n) if symmetric else np.divmod(np.arange(expected), n)
    cells = lines.column(entries, 0)
    zero = [not text.lower().partition("e")[0].strip("0.+-") for text in cells.texts()]
    kept = np.flatnonzero(~np.array(zero, bool) & (tails != heads))
    table, rows = lines.table(entries[kept], {"capacity": 0}), np.arange(len(kept))
    source, target = (Cells.of([*map(str, ends[kept] + 1)]) for ends in (tails, heads))
    ends = {"source": lambda: (rows, source), "target": lambda: (rows, target)}
    return Table(len(kept), table.line, {**ends, **table.attributes})
