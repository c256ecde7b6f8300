"""PSS/E's RAW files, CGMES and UCTE, which pypowsybl reads into one model of a grid."""

import io
import math
import os
import re
import zipfile
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from flowtype._formats.account import POWER_LAWS, Account, Effect, Terms
from flowtype._formats.columns import flags, floats, numbers, switched_off
from flowtype._formats.extras import copies, guarded, library, unpacked
from flowtype._formats.parts import Part, Vertices, rated_outputs, unlimited_note
from flowtype._formats.readers.power.psse import checked_case
from flowtype._formats.record import Cells, Record, Table, frame_table, stacked
from flowtype._formats.text.input import Input
from flowtype._model.errors import InputError
from flowtype._model.numbers.arithmetic import chosen_where, shortened
from flowtype._model.wording import counted
from reassemble.internal import Array

_TWO_ENDS = "name connected1 connected2 bus_breaker_bus1_id bus_breaker_bus2_id"
_BUS = "bus_breaker_bus_id"
_ONE_END = f"connected {_BUS}"
_NO_LIMIT = 1e30  # pypowsybl writes the largest float for none
# The attributes that are read, by the name of pypowsybl's table.
_ATTRIBUTES = {
    "bus_breaker_view_buses": "name voltage_level_id",
    "voltage_levels": "nominal_v",
    "lines": _TWO_ENDS,
    "2_windings_transformers": _TWO_ENDS,
    "3_windings_transformers": f"{_TWO_ENDS} connected3 bus_breaker_bus3_id",
    "boundary_lines": f"name {_ONE_END} p0 paired pairing_key",
    "boundary_lines_generation": "target_p",
    "switches": "name open bus_breaker_bus1_id bus_breaker_bus2_id",
    "hvdc_lines": "name max_p target_p connected1 connected2 "
    "converter_station1_id converter_station2_id",
    "vsc_converter_stations": _ONE_END,
    "lcc_converter_stations": _ONE_END,
    "generators": f"{_ONE_END} min_p max_p",
    "loads": f"{_ONE_END} p0",
    "shunt_compensators": f"{_ONE_END} g",
}
_KINDS = Terms(
    used="bus line two_windings_transformer three_windings_transformer tie_line boundary_line "
    "dangling_line switch hvdc_line hvdc_converter_station generator load shunt_compensator",
    inert="network substation voltage_level busbar_section area ground static_var_compensator",
    limiting="overload_management_system",
    helping="battery dc_* *_converter",
)
_PROFILE = re.compile(r"(?!__MACOSX).*\.(xml|zip)", re.I)  # in an archive
_SIDES = {"ONE": "1", "TWO": "2", "THREE": "3", "NONE": ""}
_UCTE_NO_LIMIT = 9999  # MW, which pypowsybl gives a generator that states none
# By section, the column at which a record's ratings or powers end.
_UCTE_WIDTHS = {b"Z": 64, b"L": 51, b"T": 76}
_NODE = rb"(?:Topological|Connectivity)Node"
_NODE_ID = rb"""\s[^>]*?rdf:(?:ID|about|resource)\s*=\s*["'](?:[^"']*#|urn:uuid:)?_?([^"']+)"""


def parse_psse(data: bytes) -> Record:
    account = Account(POWER_LAWS)
    data, isolated = checked_case(data, account)
    way_out = "save it from PSS/E as a RAW file of version 32, 33 or 35"
    return _Grid("case.raw", data, "PSS/E files", way_out, account).record(isolated)


def parse_ucte(data: bytes) -> Record:
    section = b"".join(re.findall(rb"^##(\w\w?)", data, re.M)[-1:])
    width = _UCTE_WIDTHS.get(b"Z" if section.startswith(b"Z") else section, 0)
    last = data.rpartition(b"\n")[2]
    if last.strip() and not last.startswith(b"##") and len(last) < width:
        raise InputError(
            "it stops in the middle of a record; if it is not cut short, end it with a line break"
        )
    way_out = "check the columns of its records"
    return _Grid("grid.uct", data, "UCTE files", way_out, Account(POWER_LAWS)).record()


def parse_cgmes(source: Input) -> Record:
    """A model is several XML files: in a zip archive, in a folder, or joined into one."""
    packed, profiles, account = io.BytesIO(), _profiles(source), Account(POWER_LAWS)
    with zipfile.ZipFile(packed, "w") as out:
        for number, profile in enumerate(profiles):
            if re.search(rb"<!ENTITY[^>]*(SYSTEM|PUBLIC|&)", profile):
                raise InputError("XML entities are not read; write out what they stand for")
            out.writestr(f"grid_{number}.xml", profile)
    way_out = "give one zip archive or folder with all of the model's files, and its boundary"
    notes = []
    if missing := _missing_nodes(profiles):
        account.omit("the equipment at missing nodes", Effect.HELPING)
        notes.append(
            f"the model uses {counted(len(missing), 'node')} that none of its files defines, so "
            f"lines, loads and supplies there may be left out; {way_out}"
        )
    record = _Grid("grid.zip", packed.getvalue(), "CGMES", way_out, account).record()
    record.notes[:0] = notes
    return record


def _missing_nodes(profiles: list[bytes]) -> set[bytes]:
    """Those that terminals name and no file defines, as when the boundary is left out."""
    named, defined = (
        {node for profile in profiles for node in re.findall(tag + _NODE + _NODE_ID, profile)}
        for tag in (rb":Terminal\.", rb":")
    )
    return named - defined


def _profiles(source: Input) -> list[bytes]:
    if source.path and os.path.isdir(source.path):
        paths = (path for path in sorted(source.path.iterdir()) if path.is_file())
        files = [Input(path).stored() for path in paths if path.suffix.lower() in (".xml", ".zip")]
    else:
        files = [source.stored()]
    for _ in range(2):  # each file may have an archive of its own, inside the model's
        files = [inner for data in files for inner in _unpacked(data)]
    return files


def _unpacked(data: bytes) -> list[bytes]:
    return list(unpacked(data, _PROFILE.fullmatch).values()) if data.startswith(b"PK") else [data]


class _Grid:
    """The buses are those between the switches that the model retains."""

    def __init__(self, name: str, data: bytes, what: str, way_out: str, account: Account) -> None:
        networks = library("pypowsybl.network", "powsybl", what)
        with copies({name: data}) as folder, guarded("pypowsybl", way_out):
            network = networks.load(folder / name)
            frames = {
                table: getattr(network, f"get_{table}")(attributes=attributes.split())
                for table, attributes in _ATTRIBUTES.items()
            }
            kinds = network.get_identifiables()["type"].str.lower().unique().tolist()
            self._limits = _permanent_limits(network.get_operational_limits().reset_index())
            if name.endswith(".uct"):
                self._limits |= _coupler_limits(network.get_elements_properties())
        self._tables = {title: frame_table(title, frame, "id") for title, frame in frames.items()}
        self._account, self._is_ucte = account, name.endswith(".uct")
        account.tables(sorted(kinds), _KINDS)
        if name.endswith(".raw"):
            self._number_buses()
        self._buses = self._vertices()

    def record(self, isolated: Collection[str] = ()) -> Record:
        tables, buses = self._tables, self._buses
        buses.out[:] = [name in isolated for name in buses.table.column("id").texts()]
        three, boundary = tables["3_windings_transformers"], tables["boundary_lines"]
        parts = [
            self._branch("line", tables["lines"], "12"),
            self._branch("transformer", tables["2_windings_transformers"], "12"),
            *(self._branch("transformer", three, side, "id") for side in "123"),
            self._branch("boundary line", boundary, "", "boundary"),
            self._direct(),
            self._switches(),
        ]
        self._inject()
        buses.notes += unlimited_note(parts[:-1], "a missing rating") + self._account.notes()
        return buses.record(parts, "MW")

    def _number_buses(self) -> None:
        """pypowsybl calls PSS/E's bus 7 B7. Its name may repeat, and is an attribute."""
        for title, table in self._tables.items():
            is_buses = title == "bus_breaker_view_buses"
            names = ["id"] if is_buses else [n for n in table.attributes if "breaker_bus" in n]
            columns = {
                name: Cells.of([re.sub(r"^B(?=\d+$)", "", t) for t in table.column(name).texts()])
                for name in names
            }
            table = table.with_columns(columns)
            if is_buses:
                renamed = {n.replace("name", "bus_name"): it for n, it in table.attributes.items()}
                table = Table(table.size, table.line, renamed)
            self._tables[title] = table

    def _vertices(self) -> Vertices:
        """The buses, the middles of three-winding transformers, and the points on the boundary."""
        buses, levels = self._tables["bus_breaker_view_buses"], self._tables["voltage_levels"]
        if not buses.size:
            raise InputError("it has no buses; if it is one file of a model, give all of them")
        voltages = _looked_up(buses, "voltage_level_id", levels, "nominal_v")
        lines = self._tables["boundary_lines"]
        points = lines.column("pairing_key").without(~flags(lines, "paired", False))
        points = points.filled(lines.column("id"))
        self._tables["boundary_lines"] = lines.with_columns({"boundary": points})
        others = self._tables["3_windings_transformers"].column("id").texts() + points.texts()
        ids = list(dict.fromkeys(others))
        added = Table(len(ids)).with_columns({"id": Cells.of(ids)})
        return Vertices(stacked([buses.with_columns({"nominal_v": voltages}), added]), "id", "bus")

    def _voltages(self, table: Table, column: str) -> Array:
        voltages = floats(self._buses.table, "nominal_v", "voltage", 0)
        return voltages[self._buses.numbers(table, column)]

    def _branch(self, kind: str, table: Table, sides: str, middle: str = "") -> Part:
        """It carries the least of its permanent limits. A rated power is often a mere base."""
        ends = [f"bus_breaker_bus{side}_id" for side in sides or [""]]
        ratings, off = np.full(table.size, math.inf), np.zeros(table.size, bool)
        for side, end in zip(sides or [""], ends, strict=True):
            off |= switched_off(table, f"connected{side}")
            voltages = self._voltages(table, end).tolist()
            for row, name in enumerate(table.column("id").texts()):
                for is_current, limit in self._limits.get((name, side), ()):
                    factor = math.sqrt(3) * voltages[row] / 1000 if is_current else 1
                    ratings[row] = min(ratings[row], limit * factor)
        return Part(kind, table, (ends[0], middle or ends[1]), shortened(ratings), off)

    def _direct(self) -> Part:
        table = self._tables["hvdc_lines"]
        stations = stacked([self._tables[f"{kind}_converter_stations"] for kind in ("vsc", "lcc")])
        ends = {
            f"bus{side}": _looked_up(table, f"converter_station{side}_id", stations, _BUS)
            for side in "12"
        }
        off = switched_off(table, "connected1") | switched_off(table, "connected2")
        ratings = numbers(table, "max_p", "capacity", math.inf)
        # PSS/E gives such a line no rating, and pypowsybl invents one a fifth above its setting.
        ids = table.column("id").texts()
        unrated = np.array([name.startswith("TwoTerminalDc-") for name in ids], bool)
        if (unrated & ~off).any():
            settings = numbers(table, "target_p", "capacity", 0, skip=~unrated)
            ratings = chosen_where(unrated, settings, ratings)
            self._account.omit("two-terminal DC lines above their settings", Effect.HELPING)
        return Part("hvdc", table.with_columns(ends), ("bus1", "bus2"), ratings, off)

    def _switches(self) -> Part:
        table, ends = self._tables["switches"], ("bus_breaker_bus1_id", "bus_breaker_bus2_id")
        table = table.take(
            np.flatnonzero(table.column(ends[0]).given & table.column(ends[1]).given)
        )
        return replace(self._branch("switch", table, "12"), closed=flags(table, "open", False))

    def _inject(self) -> None:
        buses, tables = self._buses, self._tables

        def amounts(table: Table, name: str, off: Array | None = None) -> Array:
            off = switched_off(table, "connected") if off is None else off
            return numbers(table, name, "amount", 0, signed=True, skip=off)

        generators, loads = tables["generators"], tables["loads"]
        shunts = tables["shunt_compensators"]
        most, least = amounts(generators, "max_p"), amounts(generators, "min_p")
        if self._is_ucte and (count := int((most == _UCTE_NO_LIMIT).sum())):
            buses.notes.append(
                f"a generator that states no maximum supplies up to {_UCTE_NO_LIMIT} MW, "
                f"at {counted(count, 'node')}"
            )
        most = chosen_where(most >= _NO_LIMIT, np.full(len(most), math.inf), most)
        least = np.where(least > -_NO_LIMIT, least, 0)
        buses.generate(buses.numbers(generators, _BUS), rated_outputs(least, most))
        if (least > 0).any():
            self._account.omit("minimum outputs", Effect.LIMITING)
        buses.load(buses.numbers(loads, _BUS), _short(amounts(loads, "p0")))
        drawn = amounts(shunts, "g").astype(float) * self._voltages(shunts, _BUS) ** 2
        buses.load(buses.numbers(shunts, _BUS), shortened(drawn))
        # A line that leaves the model ends in the load and the output that stand for the rest.
        lines = tables["boundary_lines"]
        outputs = _looked_up(lines, "id", tables["boundary_lines_generation"], "target_p")
        lines = lines.with_columns({"target_p": outputs})
        off = flags(lines, "paired", False) | switched_off(lines, "connected")
        buses.load(buses.numbers(lines, "boundary"), _short(amounts(lines, "p0", off)))
        buses.generate(buses.numbers(lines, "boundary"), _short(amounts(lines, "target_p", off)))


def _short(amounts: Array) -> Array:
    """Without the last digits, which pypowsybl's sums of floats leave."""
    return shortened(amounts.astype(float), 12)


def _permanent_limits(frame: Any) -> dict[tuple[str, str], list[tuple[bool, float]]]:
    """By element and side: whether each limit is a current in amperes, and its value."""
    found: dict[tuple[str, str], list[tuple[bool, float]]] = {}
    for row in frame[frame["acceptable_duration"] == -1].itertuples():
        if 0 < row.value < _NO_LIMIT:
            key = row.element_id.strip(), _SIDES[row.side]  # as a table's texts are
            found.setdefault(key, []).append((row.type == "CURRENT", row.value))
    return found


def _coupler_limits(properties: Any) -> dict[tuple[str, str], list[tuple[bool, float]]]:
    """UCTE's busbar couplers become switches, whose current limits are kept only as text."""
    limits = properties[properties["key"] == "currentLimit"]["value"].astype(float)
    return {(name.strip(), "1"): [(True, limit)] for name, limit in limits.items() if limit > 0}


def _looked_up(table: Table, key: str, other: Table, name: str) -> Cells:
    """For each row, an attribute of the other table's row whose id it gives."""
    values = dict(zip(other.column("id").texts(), other.column(name).texts(), strict=True))
    return Cells.of([values.get(text, "") for text in table.column(key).texts()])
