"""What a network keeps of its file beyond the flow problem: attributes, names and the unit."""

import json
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtype._formats.meaning.declared import declared_types
from flowtype._formats.options import Options
from flowtype._formats.record import Cells, Record, Table, plain
from flowtype._formats.text.values import Notation
from flowtype._model.details.attributes import Attributes, Picked, items_in_brackets
from flowtype._model.details.details import IDS, LABELS, Details, in_degrees, system_name
from flowtype._model.numbers.amounts import Amount
from reassemble.internal import Array

_NUMBER = re.compile(r"-?((0|[1-9][0-9]{0,99})(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,2})?|-?[iI]nf")
_IN_BRACKETS = re.compile(r".*[(\[]\s*([^\W\d][^()\[\]]{0,15})[)\]]")
_SUFFIX = re.compile(r"(?:capacity|.*[ _/])([kmgt]?(?:w|va|bps|bit/?s)|vph)", re.I)
_UNITS = {"linkspeedraw": "bit/s", "vph": "veh/h"} | {
    (prefix + typed).lower(): prefix + unit
    for prefix in ("", "k", "M", "G", "T")
    for typed, unit in {"w": "W", "va": "VA", "bps": "bit/s", "bits": "bit/s"}.items()
}


@dataclass(frozen=True, eq=False)
class FileAttributes(Attributes):
    """A table's attributes, with the file's defaults, its notation and its line numbers."""

    table: Table
    defaults: Mapping[str, str]
    decimal: str | None
    delimiter: str
    types: Mapping[str, str]  # of the attributes that the file declares

    def uses(self) -> Mapping[Any, str | None]:
        return {name: use for name, use in self.table.uses().items() if name not in self.types}

    def names(self) -> list[Hashable]:
        return list(dict.fromkeys([*self.table.uses(), *self.types, *self.defaults]))

    def find(self, name: Hashable) -> Hashable | None:
        if not isinstance(name, str):
            return None
        defaulted = (own for own in self.defaults if plain(own) == plain(name))
        spellings = (*self.table.spellings(name), *self.table.spellings(f"@{name}"), *defaulted)
        return next(iter(spellings), None)

    def spelled(self, name: Hashable) -> list[Any]:
        if name in self.types:
            return self._typed(str(name))
        found: list[Any] = [None] * self.table.size
        for own in self.table.spellings(str(name)):
            rows, cells = self.table.attributes[own]()
            for row, text in zip(rows.tolist(), cells.texts(), strict=True):
                if text and found[row] is None:
                    found[row] = text
                elif text and isinstance(found[row], list):
                    found[row].append(text)
                elif text and found[row] != text:
                    found[row] = [found[row], text]
        default = self.defaults.get(str(name))
        return [default if value is None else value for value in found] if default else found

    def values(self, name: Hashable) -> list[Any]:
        """A list saved as text is a list again. Texts are numbers if all of them plainly are."""
        if name in self.types:
            return self._typed(str(name))
        found = [
            items if isinstance(value, str) and (items := items_in_brackets(value)) else value
            for value in self.spelled(name)
        ]
        lists = (value if isinstance(value, list) else [value] for value in found if value)
        delimiter = (self.table.column(str(name)).origin or self).delimiter
        numbers = self._numbers({text for texts in lists for text in texts}, delimiter)
        if numbers is None:
            return found
        return [
            [numbers[text] for text in value] if isinstance(value, list) else numbers.get(value)
            for value in found
        ]

    def _typed(self, name: str) -> list[Any]:
        found: list[Any] = [None] * self.table.size
        rows, cells = self.table.attributes[name]()
        parse: Any = {"number": _number, "json": json.loads}.get(self.types[name], str)
        for row, text in zip(rows.tolist(), cells.texts(), strict=True):
            try:
                found[row] = parse(text) if text else None
            except (ValueError, RecursionError):  # the file was edited by hand
                found[row] = text
        return found

    def _numbers(self, texts: set[str], delimiter: str) -> dict[str, int | float] | None:
        commas = self.decimal in ("comma", ",") or (not self.decimal and delimiter == ";")
        numbers: dict[str, int | float] = {}
        for text in texts:
            typed = text.translate({ord(","): ".", ord("."): ","}) if commas else text
            if not _NUMBER.fullmatch(typed):
                if self.decimal or not commas or not _NUMBER.fullmatch(text):
                    return None
                typed = text
            numbers[text] = _number(typed)
        return numbers

    def amounts(
        self, name: Hashable, describe: Callable[[int], str], missing: Amount, signed: bool
    ) -> Array:
        cells = self.table.column(str(name), nth=None)
        cells = cells.filled(Cells.of([self.defaults.get(str(name), "")]))
        return Notation(self.decimal, (cells.origin or self).delimiter).amounts(
            cells, lambda row: f"{self.table.where(row, cells)}: {describe(row)}", missing, signed
        )


def _number(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdigit() else float(text)


def details(record: Record, options: Options, reversed_rows: Array) -> Details:
    """`reversed_rows` are those that gave a second edge, from head to tail."""

    def attributes(table: Table, kind: str) -> FileAttributes:
        prefix = f"{kind}_default."
        defaults = {
            key.removeprefix(prefix): texts[0]
            for key, texts in record.graph.items()
            if key.startswith(prefix) and texts
        }
        types = declared_types(record, kind)
        return FileAttributes(table, defaults, options.decimal, record.delimiter, types)

    edges: Attributes = attributes(record.edges, "edge")
    if len(reversed_rows):
        edges = Picked(edges, np.append(np.arange(record.edges.size), reversed_rows))
    vertices = record.vertices
    return Details(
        edges,
        attributes(vertices, "node") if isinstance(vertices, Table) else Attributes(),
        _naming(record.edges, LABELS),
        _naming(record.edges, (*IDS, "@id")),
        None if options.unit else _unit(record),
        _is_geographic(record),
        record.numbers_are_ids,
        crs=record.crs or system_name(next(iter(record.graph.get("crs", ())), None)),
    )


def _naming(edges: Table, names: Sequence[str]) -> tuple[str, ...]:
    """Those of these attributes that have no other use."""
    found = [own for name in names for own in edges.spellings(name)[:1]]
    edges.use("name", *found)
    return tuple(own for own in found if edges.used[own] == "name")


def _unit(record: Record) -> str | None:
    """As in the name of the capacities' attribute, else as the file states it."""
    name = next((name for name, use in record.edges.used.items() if use == "capacity"), "")
    if record.stated:
        return record.unit
    if match := _IN_BRACKETS.fullmatch(name):
        return match[1].strip()
    if match := _SUFFIX.fullmatch(name):
        return _UNITS[match[1].lower().replace("/", "")]
    stated = [text for key in ("capacity_unit", "unit") for text in record.graph.get(key, ())]
    known = _UNITS[plain(name)] if plain(name) == "linkspeedraw" else None
    own = plain(name) == "capacity"  # another attribute may have any unit
    return next(filter(None, [record.unit, *stated]), None) if own else known


def _is_geographic(record: Record) -> bool | None:
    if record.geographic is not None:
        return record.geographic
    for system in record.graph.get("crs", ()):
        return in_degrees(system)
    used = record.vertices.used if isinstance(record.vertices, Table) else {}
    degrees = (plain(name).startswith("lat") for name, use in used.items() if use == "position")
    return any(degrees) or None
