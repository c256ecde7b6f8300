"""A pandapower network, from its tables. pandapower itself is not needed."""

import json
import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from flowtype._formats.parts import (
    POWER_NOTE,
    Part,
    Vertices,
    numbers,
    positive,
    shortened,
    stacked,
    switched_off,
    times,
)
from flowtype._formats.record import Cells, Record, Table
from flowtype._model.errors import InputError
from flowtype._model.wording import listed
from reassemble.internal import Array

# An element's table, with its index as `index`. It is empty if the network has none.
Tables = Callable[[str], Table]

_BUSES = ("from_bus", "to_bus")
_SIDES = ("hv", "mv", "lv")
_PHASES = ("p_a_mw", "p_b_mw", "p_c_mw")
_LOADS = {"load": ("p_mw",), "asymmetric_load": _PHASES, "asymmetric_sgen": _PHASES}
_LOADS |= dict.fromkeys(("ward", "xward"), ("ps_mw", "pz_mw"))
_UNREAD = ("storage", "motor", "line_dc", "vsc", "b2b_vsc", "vsc_stacked", "vsc_bipolar")


def record_of(tables: Tables) -> Record:
    """A transformer with three windings is a vertex, with an edge from each of its buses."""
    bus, three = _placed(tables("bus"), tables("bus_geodata")), tables("trafo3w")
    if not bus.size:
        raise InputError("the pandapower network has no buses")
    stars = _prefixed("trafo3w", three)
    middles = Table(three.size, three.line).with_columns({"index": stars})
    buses = Vertices(stacked([bus, middles]), "index", "bus")
    buses.out[: bus.size] = switched_off(bus, "in_service")
    switches = tables("switch")
    opened, on = switched_off(switches, "closed"), np.array(switches.column("et").texts(), str)
    elements, at = (switches.column(name).texts() for name in ("element", "bus"))

    def off(table: Table, code: str, side: str | None = None) -> Array:
        """Out of service, or behind an open switch: on this side, if one is named."""
        rows = np.flatnonzero(opened & (on == code)).tolist()
        cut = {(elements[row], at[row] if side else "") for row in rows}
        own = zip(table.column("index").texts(), table.column(side or "").texts(), strict=True)
        return switched_off(table, "in_service") | np.array([key in cut for key in own], bool)

    lines, trafos, couplers = tables("line"), tables("trafo"), np.flatnonzero(on == "b")
    parts = [
        _lines(_drawn(lines, tables("line_geodata")), off(lines, "l"), buses),
        _rated("trafo", trafos, ("hv_bus", "lv_bus"), "sn_mva", off(trafos, "t")),
    ]
    three = three.with_columns({"star": stars})
    for side in _SIDES:
        ends = f"{side}_bus", "star"
        parts.append(_rated("trafo3w", three, ends, f"sn_{side}_mva", off(three, "t3", ends[0])))
    impedances, series = tables("impedance"), tables("tcsc")
    parts += [
        _rated("impedance", impedances, _BUSES, "sn_mva", off(impedances, "")),
        _unlimited("tcsc", series, _BUSES, off(series, "")),
        _direct(tables("dcline")),
        _unlimited("switch", switches.take(couplers), ("bus", "element"), opened[couplers]),
    ]
    for part in parts:
        part.table = part.table.with_columns({"id": _prefixed(part.kind, part.table)})
    _inject(tables, buses)
    if unread := [name for name in _UNREAD if tables(name).size]:
        buses.notes.append(f"these tables were not used: {listed(unread)}")
    buses.notes.append(POWER_NOTE)
    return buses.record(parts, "MW")


def _prefixed(kind: str, table: Table) -> Cells:
    return Cells.of([f"{kind} {index}" for index in table.column("index").texts()])


def _rating(table: Table, name: str, off: Array) -> Array:
    """With its derating, its parallel systems and the loading that is allowed."""
    rating = numbers(table, name, "capacity", math.inf, skip=off).astype(float)
    for factor, whole in (("df", 1), ("parallel", 1), ("max_loading_percent", 100)):
        rating *= numbers(table, factor, "capacity factor", whole).astype(float) / whole
    return np.nan_to_num(rating, posinf=math.inf)


def _lines(table: Table, off: Array, buses: Vertices) -> Part:
    voltages = numbers(buses.table, "vn_kv", "voltage", 0).astype(float)
    amounts = _rating(table, "max_i_ka", off) * voltages[buses.numbers(table, "from_bus")]
    return Part("line", table, _BUSES, shortened(math.sqrt(3) * amounts), off)


def _rated(kind: str, table: Table, ends: tuple[str, str], name: str, off: Array) -> Part:
    return Part(kind, table, ends, shortened(_rating(table, name, off)), off)


def _unlimited(kind: str, table: Table, ends: tuple[str, str], off: Array) -> Part:
    return Part(kind, table, ends, np.full(table.size, math.inf), off)


def _direct(table: Table) -> Part:
    """A DC line runs the way of its set point."""
    off = switched_off(table, "in_service")
    present = numbers(table, "p_mw", "capacity", 0, signed=True)
    most = np.abs(_else(table, "max_p_mw", "capacity", present))
    there, back = np.where(present < 0, 0, most), np.where(present < 0, most, 0)
    return Part("dcline", table, _BUSES, there, off, False, back)


def _else(table: Table, name: str, use: str, otherwise: Array) -> Array:
    own = numbers(table, name, use, 0, signed=True)
    return np.where(table.column(name).given, own, otherwise)


def _inject(tables: Tables, buses: Vertices) -> None:
    def present(table: Table, name: str) -> Array:
        amounts = numbers(table, name, "amount", 0, signed=True)
        scaled = times(amounts, numbers(table, "scaling", "factor", 1))
        return np.where(switched_off(table, "in_service"), 0, scaled)

    for kind in ("ext_grid", "gen", "sgen"):
        table = tables(kind)
        at, now = buses.numbers(table, "bus"), present(table, "p_mw")
        slack = np.isin(table.column("slack").texts(), ["True", "true"]) | (kind == "ext_grid")
        most = _else(table, "max_p_mw", "supply", np.where(slack, math.inf, now))
        most = np.where(switched_off(table, "in_service"), 0, most)
        buses.supply(at, positive(most))
    for kind, names in _LOADS.items():
        table = tables(kind)
        for name in names:
            sign = -1 if kind.endswith("sgen") else 1
            buses.load(buses.numbers(table, "bus"), sign * present(table, name))


def _placed(buses: Table, old: Table) -> Table:
    """Version 3 has GeoJSON in `geo`, and earlier ones have a table of x and y."""
    pairs = zip(old.column("x").texts(), old.column("y").texts(), strict=True)
    return _with_shapes(buses, "coordinates", old, [f"{x} {y}" for x, y in pairs])


def _drawn(lines: Table, old: Table) -> Table:
    return _with_shapes(lines, "geometry", old, old.column("coords").texts())


def _with_shapes(table: Table, name: str, old: Table, old_shapes: list[str]) -> Table:
    shapes = dict(zip(old.column("index").texts(), old_shapes, strict=True))
    indexes = table.column("index").texts()
    for index, text in zip(indexes, table.column("geo").texts(), strict=True):
        with suppress(ValueError, KeyError, TypeError):
            shapes[index] = str(json.loads(text)["coordinates"])
    found = {name: Cells.of([shapes.get(index, "") for index in indexes])}
    return table.with_columns(found) if shapes else table
