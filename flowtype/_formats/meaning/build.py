"""The one place where a parsed file becomes a `Network`."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from flowtype._formats.meaning.directions import directions
from flowtype._formats.meaning.positions import positions
from flowtype._formats.meaning.vertices import declared_terminals, name_vertices
from flowtype._formats.record import Cells, Record, Table, plain, quoted
from flowtype._formats.text.values import Notation, is_number
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from flowtype._model.network import Network
from flowtype._model.numbers import as_amounts, is_unbounded
from reassemble.internal import Array

# Not `weight` or `value`: those are as often a length or a cost.
WELL_KNOWN = (
    "LinkSpeedRaw",
    "pre_installed_capacity",
    "s_nom",
    "Cont Rating",
    "rate_a",
    "cap",
    "bandwidth",
    "bw",
    "upper",
    "upper_bound",
    "max_capacity",
)
_WITH_UNIT = re.compile(r"capacity\s*[(\[/].*|capacity[ _]?([kmgt]?(w|va|bps|bit/?s)|vph)", re.I)
_LOWER = re.compile(r"lower[ _]?bound|lower([ _]?bound)?\s*[(\[].*", re.I)
_NOT_GIVEN = {"na", "n/a", "#n/a", "nan", "null", "none"}  # as R, Excel and others mark a gap
_NOT_AMOUNTS = re.compile(r"(id|key|root_index|twoway|directed|lower)$|(label)?graphics\.", re.I)


@dataclass(frozen=True)
class Choices:
    """The user's say in what the file means; see `read`."""

    capacity: str | None
    unit: bool
    default_capacity: Any
    node_capacity: str | None
    directed: bool | None
    decimal: str | None


def build(record: Record, choices: Choices, find_positions: Callable[[FileNames], Any]) -> Network:
    """`find_positions` is asked for coordinates if the record has none."""
    names, tails, heads = name_vertices(record)
    if not names.ids:
        raise InputError("it has no vertices")
    directed = directions(record) if choices.directed is None else choices.directed

    def describe_edge(e: int) -> str:
        arrow = "->" if np.broadcast_to(directed, len(tails))[e] else "--"
        return f"edge {names.describe(tails[e])} {arrow} {names.describe(heads[e])}"

    vertices = record.vertices if isinstance(record.vertices, Table) else Table()
    by_edge = _Amounts(record, choices, record.edges, "edge", describe_edge)
    by_vertex = _Amounts(record, choices, vertices, "node", lambda v: f"vertex {names.describe(v)}")
    capacities = np.ones(len(tails), np.int64) if choices.unit else _capacities(by_edge, choices)
    sources, sinks = declared_terminals(record, names)
    points = positions(vertices)
    lower = _lower_bounds(by_edge, choices)
    node_capacities = _node_capacities(by_vertex, choices.node_capacity)
    try:
        return Network(
            names,
            tails,
            heads,
            capacities,
            directed=directed,
            positions=find_positions(names) if points is None else points,
            lower=lower,
            node_capacities=node_capacities,
            sources=sources,
            sinks=sinks,
            notes=record.notes,
        )
    except InputError as error:  # a lower bound that its edge cannot have; add the line
        if lower is not None:
            suspect = (lower > capacities) | is_unbounded(lower) | (lower > 0) & ~np.array(directed)
            for e in np.flatnonzero(suspect).tolist():
                if describe_edge(e) in str(error):
                    raise InputError(f"{record.edges.where(e)}: {error}") from None
        raise


@dataclass
class _Amounts:
    """The numeric attributes of the edges or of the vertices."""

    record: Record
    choices: Choices
    table: Table
    kind: str
    describe: Callable[[int], str]

    def cells(self, name: str) -> Cells:
        """The attribute, with the default that the file declares for it."""
        cells = self.table.column(name, nth=None)
        for own, texts in self._defaults().items():
            if plain(own) == plain(name):
                cells = cells.filled(Cells.of(texts[:1]))
        return cells

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.table.attributes, *self._defaults()]))

    def _defaults(self) -> dict[str, Any]:
        prefix = f"{self.kind}_default."
        graph = self.record.graph
        return {key[len(prefix) :]: graph[key] for key in graph if key.startswith(prefix)}

    def values(self, cells: Cells, noun: str, missing: Any) -> Array:
        def describe(row: int) -> str:
            return f"{self.table.where(row, cells)}: the {noun} of {self.describe(row)}"

        notation = Notation(self.choices.decimal, self.record.delimiter, self.record.notes)
        return notation.amounts(cells, describe, missing)

    def on_offer(self) -> str:
        """The attributes that hold numbers, for a message."""
        structure = {plain(self.record.ids), plain(self.record.tails), plain(self.record.heads)}
        numeric = []
        for name in islice(self.names(), 100):
            if plain(name) not in structure and not _NOT_AMOUNTS.match(name):
                cells = self.table.column(name)
                sample = cells.take(np.flatnonzero(cells.given)[:20]).texts()
                if 2 * sum(map(is_number, sample)) > len(sample):
                    numeric.append(quoted(name))
        return f"numeric attributes: {', '.join(numeric) or 'none'}"


def _capacities(edges: _Amounts, choices: Choices) -> Array:
    default = _default_capacity(choices)
    name = choices.capacity or _capacity_name(edges)
    cells = edges.cells(name)
    if choices.capacity and len(cells) and not cells.given.any():
        raise InputError(f"no edge has the attribute {quoted(name)} ({edges.on_offer()})")
    if default is not None:
        cells = _without_gaps(cells, edges)
    elif not cells.given.all():
        e, lacking = int(cells.given.argmin()), int((~cells.given).sum())
        which = "" if plain(name) == "capacity" else f" in {quoted(name)}"
        others = f", nor have {lacking - 1:,} more" if lacking > 1 else ""
        raise InputError(
            f"{edges.table.where(e)}: {edges.describe(e)} has no capacity{which}{others} "
            f"({edges.on_offer()}); use --capacity NAME, --default-capacity X (inf allowed) "
            "or --unit"
        )
    capacities = edges.values(cells, "capacity", default or 0)
    if len(cells) and not cells.given.any():
        edges.record.notes.append(f"no edge has a capacity of its own ({edges.on_offer()})")
    if not choices.capacity and plain(name) != "capacity":
        edges.record.notes.append(f"capacities are from {quoted(name)}; --capacity names another")
    if len(cells) and not capacities.any():
        edges.record.notes.append("every capacity is 0; try --capacity NAME or --unit")
    return capacities


def _without_gaps(cells: Cells, edges: _Amounts) -> Cells:
    words = np.flatnonzero(cells.given & (cells.decimals[1] < 0))
    gaps = words[[text.lower() in _NOT_GIVEN for text in cells.take(words).texts()]]
    if not len(gaps):
        return cells
    first = f"{quoted(cells.text(gaps[0]))} on {edges.table.where(gaps[0], cells)}"
    edges.record.notes.append(f"the default capacity stands in for marks such as {first}")
    kept = np.setdiff1d(np.arange(len(cells)), gaps)
    return cells.take(kept).spread(kept, len(cells))


def _capacity_name(edges: _Amounts) -> str:
    present = {plain(name): name for name in edges.names()}
    with_unit = [name for name in present.values() if _WITH_UNIT.fullmatch(name)]
    for name in ("capacity", *(with_unit if len(with_unit) == 1 else ()), *WELL_KNOWN):
        if plain(name) in present and edges.cells(name).given.any():
            return name if name == "capacity" else present[plain(name)]
    return "capacity"


def _default_capacity(choices: Choices) -> Any:
    value, what = choices.default_capacity, "the default capacity"
    if value is None:
        return None
    if isinstance(value, str):
        return Notation(choices.decimal).one(value, what)
    if isinstance(value, Iterable):
        raise InputError(f"{what} must be one number")
    return as_amounts([value], lambda _: what).tolist()[0]


def _lower_bounds(edges: _Amounts, choices: Choices) -> Array | None:
    for name in ("lower", *filter(_LOWER.fullmatch, edges.names())):
        cells = edges.cells(name)
        if not cells.given.any():
            continue
        if choices.unit:  # bounds in the file's own unit mean nothing beside capacities of 1
            edges.record.notes.append("the lower bounds were ignored along with the capacities")
            return None
        if name != "lower":
            edges.record.notes.append(f"lower bounds are from {quoted(name)}")
        return edges.values(cells, "lower bound", 0)
    return None


def _node_capacities(vertices: _Amounts, name: str | None) -> Array | None:
    if name is None:  # `write` names the attribute in the file
        stated = vertices.record.graph.get("node_capacity", ())
        name = next(filter(vertices.table.spellings, stated), None)
    if name is None:
        if vertices.table.spellings("capacity"):
            vertices.record.notes.append(
                "the vertices' capacities were ignored; --node-capacity capacity applies them"
            )
        return None
    cells = vertices.cells(name)
    if not cells.given.any():
        raise InputError(f"no vertex has the attribute {quoted(name)} ({vertices.on_offer()})")
    return vertices.values(cells, "capacity", math.inf)
