"""The lanes of a street in each direction. OpenStreetMap's `lanes` counts both together."""

import math

import numpy as np

from flowtype._formats.meaning.amounts import Amounts
from flowtype._formats.meaning.edges.ways import (
    BACKWARD,
    BOTH,
    ONE_WAY,
    has_word,
    translated,
    with_implied,
)
from flowtype._formats.record import Cells, Table, plain
from flowtype._formats.text.values import NO, YES, word_of
from flowtype._model.details.attributes import items_in_brackets
from flowtype._model.wording import counted
from reassemble.internal import Array

_TAGS = ("oneway", "highway", "osmid", "osm_id", "lanes:forward")
_MOST = 1e9  # more lanes than these are not a count, and are left as they are


def is_street_map(edges: Amounts) -> bool:
    """Whether the attributes are OpenStreetMap's tags. GMNS has some, but counts by direction."""
    tagged = "lanes:backward" in edges.names() or edges.first(*_TAGS)
    return bool(tagged) and plain(edges.record.tails) != "fromnodeid"


def street_lanes(edges: Amounts, closed: Array, ways: Array) -> Array:
    """Two rows: the lanes from each edge's tail and from its head, or NaN if they are not given.

    Both rows agree for an edge that is one direction.
    """
    table = edges.table
    total, forward, backward, central = (
        _count(edges, f"lanes{side}", closed)
        for side in ("", ":forward", ":backward", ":both_ways")
    )
    own = _street_ways(table)
    shared = (own == BOTH) & ~has_word(table, "oneway", {"reversible", "alternating"})
    through = total - np.nan_to_num(central)
    half = np.where(total == 1, 1, through / 2)  # a single lane serves either way
    forward, backward = (
        _first(one, np.where(shared, _first(through - other, half), total)).clip(min=0)
        for one, other in ((forward, backward), (backward, forward))
    )
    if count := int((shared & ~np.isnan(total)).sum()):
        edges.note(
            f"as in OpenStreetMap, 'lanes' counts both ways on {counted(count, 'two-way edge')}; "
            "each direction has half, or its 'lanes:forward' or 'lanes:backward'"
        )
    along, against = has_word(table, "reversed", NO), has_word(table, "reversed", YES)
    unsure = np.where(own == BOTH, np.fmin(forward, backward), forward)
    single = np.select(
        [own == BACKWARD, (own != BOTH) | along, against], [backward, forward, backward], unsure
    )
    return np.where((ways == BOTH) & (own == BOTH), [forward, backward], single)


def _count(edges: Amounts, name: str, closed: Array) -> Array:
    cells = edges.cells(name).without(closed)
    gaps = [not word_of(text) or text.lower() in ("none", "#n/a") for text in cells.texts()]
    cells = cells.without(np.array(gaps, bool))
    if name != "lanes":
        edges.table.use("capacity", name)
    counts = edges.values(cells, "capacity", 0)
    return np.where(cells.given & (counts < _MOST), counts, math.nan).astype(float)


def _first(these: Array, others: Array) -> Array:
    return np.where(np.isnan(these), others, these)


def _street_ways(table: Table) -> Array:
    """As the tags have it, however the edges are read."""
    # OSMnx lists the values of merged stretches. If any is one-way, so is the street.
    texts = [max(items_in_brackets(text) or [text]) for text in table.column("oneway").texts()]
    ways = translated(
        Table(table.size).with_columns({"oneway": Cells.of(texts)}), "oneway", ONE_WAY
    )
    assert ways is not None
    return with_implied(table, ways)
