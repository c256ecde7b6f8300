"""A folder of CSV files, as PyPSA's `export_to_csv_folder` writes it. Only static values count."""

import os
import re
from pathlib import Path

import numpy as np

from flowtype._formats.parts import (
    POWER_NOTE,
    Part,
    Vertices,
    negative,
    numbers,
    positive,
    switched_off,
    times,
)
from flowtype._formats.record import Cells, Record, Table, plain
from flowtype._formats.text.delimited import keyed_table
from flowtype._formats.text.input import Input
from flowtype._formats.text.values import Notation
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import Amount
from flowtype._model.wording import counted, listed, setting
from reassemble.internal import Array

_ENDS = ("bus0", "bus1")
_TITLES = {"name", "bus", "bus0"}
_UNREAD = re.compile(
    r"(storage_units|stores|loads-p_set|(generators|links)-p_max_pu|links-p_min_pu"
    r"|(lines|transformers)-s_max_pu)\.csv(\.gz)?"
)


class _Folder:
    """Reads a component's table when it is asked for."""

    def __init__(self, path: Path, encoding: str | None, decimal: str | None) -> None:
        self.files = {entry.name.lower(): entry for entry in sorted(path.glob("*"))}
        self.notes: list[str] = []
        self._encoding, self._decimal = encoding, decimal
        self._delimiters: dict[Table, str] = {}

    def table(self, component: str) -> Table:
        path = self.files.get(f"{component}.csv") or self.files.get(f"{component}.csv.gz")
        if path is None or not os.path.getsize(path):
            return Table()
        source = Input(path, self._encoding)
        source.name = path.name
        with source.blamed():
            table, delimiter = keyed_table(
                source.whole(), lambda cells: not _TITLES.isdisjoint(map(plain, cells))
            )
        if not table.spellings("name"):  # old versions leave the index without a title
            table = table.with_columns({"name": table.column(next(iter(table.attributes)))})
        table = table.in_file(path.name)
        self.notes += source.notes
        self._delimiters[table] = delimiter
        return table

    def numbers(self, table: Table, name: str, use: str, default: Amount, off: Array) -> Array:
        """PyPSA leaves out a column in which all have the default."""
        notation = Notation(self._decimal, self._delimiters.get(table, ","), self.notes)
        signed = not name.endswith("_nom") and name != "s_max_pu"
        return numbers(table, name, use, default, signed=signed, skip=off, notation=notation)

    def product(self, table: Table, nominal: str, factor: str, default: int, off: Array) -> Array:
        return times(
            self.numbers(table, nominal, "capacity", 0, off),
            self.numbers(table, factor, "capacity factor", default, off),
        )


def parse(path: Path, encoding: str | None, decimal: str | None) -> Record:
    folder = _Folder(path, encoding, decimal)
    buses = Vertices(folder.table("buses"), "name", "bus", folder.notes)
    if not buses.table.size:
        raise InputError("it has no buses.csv with buses in it, so it is not a PyPSA folder")
    parts = [_passive(folder, "line"), _passive(folder, "transformer"), _links(folder)]
    generators, loads = folder.table("generators"), folder.table("loads")
    most = folder.product(generators, "p_nom", "p_max_pu", 1, switched_off(generators, "active"))
    signs = folder.numbers(generators, "sign", "supply", 1, most <= 0)
    buses.supply(buses.numbers(generators, "bus"), positive(times(most, signs)))
    off = switched_off(loads, "active")
    wanted = folder.numbers(loads, "p_set", "demand", 0, off)
    signs = folder.numbers(loads, "sign", "demand", -1, off)
    buses.load(buses.numbers(loads, "bus"), times(wanted, -signs))
    _note_omissions(folder, [*(part.table for part in parts), generators])
    record = buses.record(parts, "MW")
    record.geographic = True
    return record


def _passive(folder: _Folder, kind: str) -> Part:
    table = folder.table(f"{kind}s")
    off = switched_off(table, "active")
    ratings = folder.numbers(table, "s_nom", "capacity", 0, off)
    if kind == "transformer":
        ratings = _by_type(folder, table, ratings)
    factors = folder.numbers(table, "s_max_pu", "capacity factor", 1, off)
    return Part(kind, table, _ENDS, times(ratings, factors), off)


def _by_type(folder: _Folder, table: Table, ratings: Array) -> Array:
    """A transformer's type overrules its rating. A standard type's name starts with that."""
    types = table.column("type").texts()
    if not any(types):
        return ratings
    own = folder.table("transformer_types")
    stated = dict(zip(own.column("name").texts(), own.column("s_nom").texts(), strict=True))
    texts = [stated.get(name) or "".join(re.findall(r"^([0-9.]+) MVA ", name)) for name in types]
    typed = Table(table.size, table.line).with_columns({"s_nom": Cells.of(texts)})
    return np.where(typed.column("s_nom").given, numbers(typed, "s_nom", "capacity", 0), ratings)


def _links(folder: _Folder) -> Part:
    table = folder.table("links")
    off = switched_off(table, "active")
    most = folder.product(table, "p_nom", "p_max_pu", 1, off)
    least = folder.product(table, "p_nom", "p_min_pu", 0, off)
    if count := int(table.column("bus2").given.sum()):
        folder.notes.append(f"only bus0 and bus1 count, of {counted(count, 'link')} with more")
    return Part("link", table, _ENDS, positive(most), off, False, positive(negative(least)))


def _note_omissions(folder: _Folder, tables: list[Table]) -> None:
    if unread := [name for name in folder.files if _UNREAD.fullmatch(name)]:
        folder.notes.append(f"storage and time series do not count: {listed(unread)}")
    flags = (table.column("s_nom_extendable", "p_nom_extendable").texts() for table in tables)
    if count := sum(text.lower() in ("true", "1") for texts in flags for text in texts):
        folder.notes.append(
            f"the size before any extension counts, for {counted(count, 'extendable component')}; "
            f"{setting('capacity', 's_nom_opt')} takes the optimised lines"
        )
    folder.notes.append(POWER_NOTE)
