"""A folder of CSV files, as PyPSA's `export_to_csv_folder` writes it."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from flowtype._formats.readers.power.pypsa_network import record_of
from flowtype._formats.readers.power.snapshots import Series
from flowtype._formats.record import Cells, Record, Table, plain, quoted
from flowtype._formats.text.delimited import Row, Sheet, keyed_table
from flowtype._formats.text.input import Input
from flowtype._formats.text.values import Notation, word_of
from flowtype._model.errors import InputError
from flowtype._model.wording import counted, listed
from reassemble.internal import Array

_TITLES = {"name", "bus", "bus0", "snapshot", "timestep"}
_HUGE = 1e200  # stands for any larger value in a sum of floats


def parse(
    path: Path, encoding: str | None, decimal: str | None, snapshot: object, capacity: str | None
) -> Record:
    return record_of(_Folder(path, encoding, decimal), snapshot, capacity)


class _Folder:
    """`lines.csv` has the lines' static attributes, and `lines-s_max_pu.csv` a series."""

    def __init__(self, path: Path, encoding: str | None, decimal: str | None) -> None:
        files = {
            entry.name.lower().removesuffix(".gz").removesuffix(".csv"): entry
            for entry in sorted(path.glob("[!.]*"), reverse=True)
            if entry.name.lower().endswith((".csv", ".csv.gz"))
            if os.path.isfile(entry)
        }
        self._files = {stem: entry for stem, entry in files.items() if os.path.getsize(entry)}
        self.notes: list[str] = []
        if empty := sorted(files[stem].name for stem in files.keys() - self._files.keys()):
            self.notes.append(
                f"these files are empty, so whatever they should hold is missing: {listed(empty)}"
            )
        self._encoding, self._decimal = encoding, decimal
        self._tables: dict[str, tuple[Table, str]] = {}

    @contextmanager
    def opened(self, stem: str) -> Iterator[Input]:
        source = Input(self._files[stem], self._encoding)
        source.name = self._files[stem].name
        with source.blamed():
            yield source
        self.notes += [note for note in source.notes if note not in self.notes]

    def components(self) -> list[str]:
        def has_rows(stem: str) -> bool:
            with self.opened(stem) as source:
                return len(source.head.strip().splitlines()) > 1

        static = (
            stem
            for stem in self._files
            if stem.partition("-")[0] not in self._files or "-" not in stem
        )
        return sorted(filter(has_rows, static))

    def table(self, component: str) -> Table:
        if component not in self._files:
            return Table()
        if component not in self._tables:
            with self.opened(component) as source:
                table, delimiter = keyed_table(
                    source.whole(), lambda cells: not _TITLES.isdisjoint(map(plain, cells)), True
                )
            if not table.spellings("name"):  # old versions leave the index without a title
                first, *_ = table.attributes
                named = {
                    "name" if own == first else own: it for own, it in table.attributes.items()
                }
                table = Table(table.size, table.line, named)
            self._tables[component] = table.in_file(source.name), delimiter
        return self._tables[component][0]

    def notation(self, component: str) -> Notation:
        delimiter = self._tables[component][1] if component in self._tables else ","
        return Notation(self._decimal, delimiter, self.notes)

    def series(self, component: str) -> dict[str, Series]:
        stems = sorted(stem for stem in self._files if stem.startswith(f"{component}-"))
        return {stem.partition("-")[2]: _Series(self, stem, self._decimal) for stem in stems}

    def snapshots(self) -> tuple[list[str], list[str]]:
        return self._snapshots

    @cached_property
    def _snapshots(self) -> tuple[list[str], list[str]]:
        table = self.table("snapshots")
        if not table.size:  # a folder that was made by hand may leave that to its series
            inputs = ("loads-p_set", "generators-p_max_pu", "lines-s_max_pu", "links-p_max_pu")
            stem = next((stem for stem in inputs if stem in self._files), None)
            return (stem and _Series(self, stem, None).labels()) or ["now"], []
        names = table.column("timestep", "snapshot", "name").texts()
        periods = [*map(word_of, table.column("period").texts())]
        if not table.spellings("period"):  # it may have been the index, and so been renamed
            in_front = table.spellings("timestep") and "investment_periods" in self._files
            periods = table.column("name").texts() if in_front else []
        if not any(periods):
            return names, []
        return [" ".join(pair) for pair in zip(periods, names, strict=True)], periods


class _Series:
    """A row for each snapshot, and a column for each component. It is read as a stream.

    A row starts with its snapshot's position or, in old versions, its name.
    """

    def __init__(self, folder: _Folder, stem: str, decimal: str | None) -> None:
        self._folder, self._stem, self._decimal = folder, stem, decimal
        self._names: list[str] = []

    def labels(self) -> list[str]:
        return [label for label, _ in self._rows()]

    def at(self, snapshot: int) -> dict[str, str]:
        row = self._order(self.labels())[snapshot]
        _, (line, cells) = next(islice(self._rows(), row, None))
        with self._folder.opened(self._stem):
            amounts = self._amounts(line, cells)
        # The static table that gains these values may have either decimal mark.
        mark = "," if self._folder.notation(self._stem.partition("-")[0]).semicolons else "."
        mark = {"comma": ",", "point": "."}.get(str(Notation(self._decimal).mark), mark)
        given = zip(self._names, cells, amounts.tolist(), strict=False)
        return {name: f"{amount}".replace(".", mark) for name, cell, amount in given if cell}

    def sums(self, weights: Mapping[str, float]) -> Array:
        labels, sums, factors = [], [], None
        for label, (line, cells) in self._rows():
            if factors is None:
                factors = np.array([weights.get(name, 0) for name in self._names])
            labels.append(label)
            sums.append(np.nansum(self._floats(line, cells) * factors[: len(cells)]))
        return np.array(sums)[self._order(labels)]

    def _floats(self, line: int, cells: list[str]) -> Array:
        """A row's amounts. Those that a program printed take a quicker way."""
        notation = Notation(self._decimal, self._delimiter)
        if notation.mark != "comma" and not notation.semicolons:
            with suppress(ValueError):
                return np.array([float(cell or 0) for cell in cells]).clip(-_HUGE, _HUGE)
        with self._folder.opened(self._stem):
            return self._amounts(line, cells).clip(-_HUGE, _HUGE).astype(float)

    def _amounts(self, line: int, cells: list[str]) -> Array:
        def describe(i: int) -> str:
            return f"line {line}: the value for {quoted(self._names[i])}"

        notation = Notation(self._decimal, self._delimiter)
        return notation.amounts(Cells.of(cells), describe, signed=True)

    def _rows(self) -> Iterator[tuple[str, Row]]:
        with self._folder.opened(self._stem) as source:
            sheet = Sheet(source.lines(), lambda cells: len(cells) > 1, saved=True)
            line, header = sheet.header or sheet.first_full_row()
            width = 2 if header[:2] == ["period", "timestep"] else 1
            self._names, self._delimiter = header[width:], sheet.delimiter
            for at, cells in sheet.rows(line):
                if len(cells) > len(header):
                    raise InputError(f"line {at}: {len(cells)} cells, but {len(header)} columns")
                yield " ".join(cells[:width]), (at, cells[width:])

    def _order(self, labels: list[str]) -> list[int]:
        """For each snapshot, its row."""
        snapshots, rows = self._folder.snapshots()[0], {own: i for i, own in enumerate(labels)}
        numbered = labels == [*map(str, range(len(snapshots)))]
        if not numbered and rows.keys() >= set(snapshots):
            return [rows[name] for name in snapshots]
        if len(labels) != len(snapshots):
            raise InputError(
                f"{self._stem}.csv has {counted(len(labels), 'row')}, but there are "
                f"{counted(len(snapshots), 'snapshot')}; give it a row for each"
            )
        return list(range(len(labels)))
