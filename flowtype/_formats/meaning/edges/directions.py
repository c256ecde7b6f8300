"""Which way each edge carries flow.

The user's word comes first, then a direction that the file states for the graph, then the edge's
own attributes, and last the format's default.
"""

import numpy as np

from flowtype._formats.meaning.amounts import Amounts
from flowtype._formats.meaning.edges.capacities import RATINGS
from flowtype._formats.meaning.edges.selection import meeting
from flowtype._formats.meaning.edges.ways import (
    BACKWARD,
    BACKWARD_WORDS,
    BOTH,
    CLOSED,
    FORWARD,
    ONE_WAY,
    UNSAID,
    VOCABULARIES,
    has_word,
    translated,
    with_implied,
)
from flowtype._formats.record import Record, plain, quoted
from flowtype._formats.text.values import require_flag
from flowtype._model.wording import counted, setting
from reassemble.internal import Array


def directions(edges: Amounts, tails: Array, heads: Array, reverse: str | None) -> Array:
    """A way for each edge. `reverse` is the attribute with capacities from head to tail."""
    record, options = edges.record, edges.options
    if conditions := options.conditions("two_way"):
        ways = _chosen(record, conditions)
    elif options.directed is not None:
        ways = np.full(len(tails), FORWARD if options.directed else BOTH, np.int8)
    else:
        ways = _from_file(edges, tails, heads, reverse)
    if (record.delimiter or record.by_direction) and _mirrored(tails, heads, ways == BOTH):
        if record.by_direction:
            ways[ways == BOTH] = FORWARD
        else:
            edges.note(
                "every two-way edge is listed from both ends, and the two add up; "
                f"if each is one direction of a link, give {setting('directed', True)}"
            )
    return ways


def _chosen(record: Record, conditions: dict[str, list[str]]) -> Array:
    edges = record.edges
    both, backward = np.zeros((2, edges.size), bool)
    for column, values in conditions.items():
        both |= meeting(edges, column, values)
        edges.use("direction", column)
        if plain(column) in map(plain, VOCABULARIES):
            backward |= has_word(edges, column, BACKWARD_WORDS)
    ways = np.select([both, backward], [BOTH, BACKWARD], FORWARD).astype(np.int8)
    if (ways == BACKWARD).any():
        record.notes.append(f"the directions give {_tally(ways)}")
    return ways


def _from_file(edges: Amounts, tails: Array, heads: Array, reverse: str | None) -> Array:
    record, table = edges.record, edges.table
    ways = _flags(record)
    if record.direction_key != "directed" and not record.stated and table.spellings("directed"):
        edges.note("the edges' attribute 'directed' was ignored; the graph's counts")
    if reverse and record.direction_note:
        return np.where(edges.cells(reverse).given | (ways == UNSAID), FORWARD, ways)
    if reverse and not record.stated:
        ways = np.where(edges.cells(reverse).given, FORWARD, ways).astype(np.int8)
    if record.direction_note and not ways.all():
        ways = np.where(ways, ways, _by_convention(edges, tails, heads))
    default = np.where(record.directed, FORWARD, BOTH).astype(np.int8)
    if record.direction_note and not (len(ways) and ways.all()):
        if rating := edges.first(*RATINGS):
            default = np.full(len(ways), BOTH, np.int8)
            edges.note(
                f"edges were read as two-way, as {quoted(rating)} is the rating of a power line; "
                f"{setting('directed', True)} overrules that"
            )
        elif not ways.any() and np.all(record.directed) and _mirrored(tails, heads, ways == UNSAID):
            edges.note("edges were read as directed, as each is listed both ways")
        else:
            edges.note("unless they say otherwise, " * bool(ways.any()) + record.direction_note)
    ways = np.where(ways, ways, default)
    if record.may_list_twice and _mirrored(tails, heads, ways == BOTH):
        edges.note(
            "every link is listed both ways, so each was read as one direction; "
            f"{setting('directed', False)} makes them all two-way, which doubles the capacity"
        )
        ways[ways == BOTH] = FORWARD
    return ways


def _flags(record: Record) -> Array:
    """What the edges say under `directed`, or under Gephi's `Type`."""
    edges, ways = record.edges, np.zeros(record.edges.size, np.int8)
    if record.delimiter and edges.spellings("type"):
        ways[has_word(edges, "type", {"directed"})] = FORWARD
        ways[has_word(edges, "type", {"undirected"})] = BOTH
        if ways.any():
            edges.use("direction", "type")
    if record.direction_key and edges.spellings(record.direction_key):
        edges.use("direction", record.direction_key)
        texts, codes = edges.column(record.direction_key).categories()
        for code, text in enumerate(texts):
            if text:
                rows = codes == code
                one_way = require_flag(text, f"{edges.where(int(rows.argmax()))}: directed")
                ways[rows] = FORWARD if one_way else BOTH
    return ways


def _by_convention(edges: Amounts, tails: Array, heads: Array) -> Array:
    """From the first attribute whose name and values tell a direction."""
    table = edges.table
    for known, vocabulary in VOCABULARIES.items():
        name = edges.first(known)
        if name is None or (ways := translated(table, name, vocabulary)) is None:
            continue
        table.use("direction", name)
        if vocabulary is ONE_WAY:
            ways = with_implied(table, ways)
            osmnx = table.spellings("osmid") and table.spellings("reversed")
            if osmnx or _mirrored(tails, heads, ways == BOTH):
                edges.note("edges were read as directed, as two-way streets are listed both ways")
                return np.where(ways == BOTH, FORWARD, ways)
        edges.note(f"directions are from {quoted(name)}: {_tally(ways)}")
        return ways
    if edges.first("reverse_cost") and edges.first("cost"):  # pgRouting's: negative means no way
        table.use("direction", "cost", "reverse_cost")
        there, back = (
            edges.values(edges.cells(name), name, -1, signed=True) >= 0
            for name in ("cost", "reverse_cost")
        )
        ways = np.select([there & back, there, back], [BOTH, FORWARD, BACKWARD], CLOSED)
        edges.note(f"directions are from the signs of 'cost' and 'reverse_cost': {_tally(ways)}")
        return ways
    return np.zeros(table.size, np.int8)


def _mirrored(tails: Array, heads: Array, among: Array) -> bool:
    """Whether these edges pair off, each with one that runs the other way."""
    among = among & (tails != heads)
    if not among.any() or tails[among].sum() != heads[among].sum():
        return False
    u, v = tails[among].astype(np.int64), heads[among].astype(np.int64)
    return np.array_equal(np.sort(u << 32 | v), np.sort(v << 32 | u))


def _tally(ways: Array) -> str:
    nouns = {BOTH: "two-way", FORWARD: "one-way", BACKWARD: "reversed", CLOSED: "closed"}
    counts = {noun: int((ways == way).sum()) for way, noun in nouns.items()}
    return ", ".join(counted(count, f"{noun} edge") for noun, count in counts.items() if count)
