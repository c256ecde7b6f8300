"""MATPOWER cases, in either version, with their DC lines and DC grids."""

import math

import numpy as np

from flowtype._formats.parts import POWER_NOTE, Part, Vertices, negative, numbers, positive, stacked
from flowtype._formats.readers.power.case import Case
from flowtype._formats.record import Cells, Record, Table, quoted
from flowtype._model.errors import InputError
from flowtype._model.wording import counted, listed
from reassemble.internal import Array

_ISOLATED = 4  # a type of bus
_UNREAD = ("switch", "storage", "ne_branch", "line3p", "xfmr3p", "load3p", "gen3p", "buslink")


def parse(data: bytes) -> Record:
    case = Case(data)
    for field in ("bus", "branch"):
        if not case.has_rows(field):
            raise InputError(
                f"it has no rows in `mpc.{field} = [...]`, which a MATPOWER case needs"
            )
    buses = _buses(case)
    _generators(case.table("gen"), buses)
    branches = _named(case, case.table("branch"), "branch_name", "name")
    direct = _in_dc_grid(case.table("branchdc"), "fbusdc", "tbusdc")
    parts = [
        _rated("branch", branches, ("f_bus", "t_bus"), "br_status"),
        _controlled("dcline", case.table("dcline"), ("f_bus", "t_bus"), "br_status", "p"),
        _rated("dcbranch", direct, ("fbusdc", "tbusdc"), "status"),
        _controlled(
            "converter",
            _in_dc_grid(case.table("convdc"), "busdc_i"),
            ("busac_i", "busdc_i"),
            "status",
            "pac",
        ),
    ]
    if free := int(((parts[0].capacities == math.inf) & ~parts[0].closed).sum()):
        buses.notes.append(f"a rating of 0 means no limit, on {counted(free, 'edge')}")
    if unread := [quoted(field) for field in _UNREAD if case.has_rows(field)]:
        buses.notes.append(f"these tables were not used: {listed(unread)}")
    buses.notes.append(POWER_NOTE)
    record = buses.record(parts, "MW")
    record.numbers_are_ids = False
    return record


def _buses(case: Case) -> Vertices:
    """The buses of a DC grid are named dc1, dc2 and so on, and follow the others."""
    ac, dc = _named(case, case.table("bus"), "bus_name", "bus_name"), case.table("busdc")
    isolated = numbers(ac, "bus_type", "service") == _ISOLATED
    loads = numbers(ac, "pd", "demand", signed=True, skip=isolated)
    dc_loads = numbers(dc, "pdc", "demand", 0, signed=True)
    ids = Cells.of([f"dc{text}" for text in dc.column("busdc_i").texts()])
    buses = Vertices(stacked([ac, dc.with_columns({"bus_i": ids})]), "bus_i", "bus")
    buses.out[: ac.size] = isolated
    buses.load(np.arange(ac.size), loads)
    buses.load(ac.size + np.arange(dc.size), dc_loads)
    if isolated.any():
        count = counted(int(isolated.sum()), "isolated bus", "isolated buses")
        buses.notes.append(f"the loads, generators and branches of {count} were left out")
    return buses


def _generators(table: Table, buses: Vertices) -> None:
    most = numbers(table, "pmax", "supply", signed=True, skip=_off(table, "gen_status"))
    buses.supply(buses.numbers(table, "gen_bus"), positive(most))
    if count := int((most < 0).sum()):
        buses.notes.append(f"a negative Pmax supplies nothing, at {counted(count, 'generator')}")


def _rated(kind: str, table: Table, ends: tuple[str, str], status: str) -> Part:
    closed = _off(table, status)
    ratings = numbers(table, "rate_a", "capacity", skip=closed)
    if (free := (ratings == 0) & ~closed).any():
        exact = ratings if ratings.max() < 2**53 else ratings.astype(object)
        ratings = np.where(free, math.inf, exact)
    return Part(kind, table, ends, ratings, closed)


def _controlled(kind: str, table: Table, ends: tuple[str, str], status: str, stem: str) -> Part:
    """A line or converter whose flow lies between a minimum, mostly negative, and a maximum."""
    closed = _off(table, status)
    most = numbers(table, f"{stem}max", "capacity", signed=True, skip=closed)
    least = numbers(table, f"{stem}min", "reverse capacity", signed=True, skip=closed)
    return Part(kind, table, ends, positive(most), closed, False, positive(negative(least)))


def _off(table: Table, status: str) -> Array:
    off: Array = numbers(table, status, "service", signed=True) <= 0
    return off


def _named(case: Case, table: Table, field: str, attribute: str) -> Table:
    names = case.texts(field, table.size)
    return table.with_columns({attribute: Cells.of(names)}) if names else table


def _in_dc_grid(table: Table, *columns: str) -> Table:
    texts = {name: table.column(name).texts() for name in columns}
    return table.with_columns(
        {name: Cells.of([f"dc{text}" for text in own]) for name, own in texts.items()}
    )
