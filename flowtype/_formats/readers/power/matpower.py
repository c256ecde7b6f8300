"""MATPOWER cases, in either version, with their DC lines and DC grids."""

import math

import numpy as np

from flowtype._formats.account import POWER_LAWS, Account, Effect, look_up
from flowtype._formats.columns import numbers
from flowtype._formats.parts import Part, Vertices, rated_outputs, unlimited_note
from flowtype._formats.readers.power.case import Case
from flowtype._formats.readers.power.columns import COLUMNS, FIELDS
from flowtype._formats.record import Cells, Record, Table, stacked
from flowtype._model.errors import InputError
from flowtype._model.numbers.arithmetic import chosen_where, negative, positive
from flowtype._model.wording import counted
from reassemble.internal import Array

_ISOLATED = 4  # a type of bus
_ENDS = ("f_bus", "t_bus")


def parse(data: bytes) -> Record:
    case, account = Case(data), Account(POWER_LAWS)
    for field in ("bus", "branch"):
        if field not in case.filled:
            raise InputError(
                f"it has no rows in `mpc.{field} = [...]`, which a MATPOWER case needs"
            )
    buses = _buses(case)
    _generators(case.table("gen"), buses, account)
    branches = _named(case, case.table("branch"), "branch_name", "name")
    direct = _in_dc_grid(case.table("branchdc"), "fbusdc", "tbusdc")
    converters = _in_dc_grid(case.table("convdc"), "busdc_i")
    parts = {
        "branch": _rated("branch", branches, _ENDS, "br_status"),
        "dcline": _controlled("dcline", case.table("dcline"), _ENDS, "br_status", "p"),
        "branchdc": _rated("dcbranch", direct, ("fbusdc", "tbusdc"), "status"),
        "convdc": _controlled("converter", converters, ("busac_i", "busdc_i"), "status", "pac"),
        "switch": _switches(case.table("switch")),
    }
    _account_for(case, parts, account)
    buses.notes += unlimited_note([parts["branch"], parts["branchdc"]], "a rating of 0")
    buses.notes += account.notes()
    record = buses.record(list(parts.values()), "MW")
    record.numbers_are_ids = False
    return record


def _account_for(case: Case, parts: dict[str, Part], account: Account) -> None:
    account.tables((field for field, big in case.filled.items() if big), FIELDS)
    account.keywords((field for field, big in case.filled.items() if not big), [FIELDS])
    off = {field: part.closed for field, part in parts.items()}
    off["gen"] = _off(case.table("gen"), "gen_status")
    for field, terms in COLUMNS.items():
        account.columns(field, case.table(field), terms, off.get(field))
        for name in case.unknown_columns(field):
            if look_up(name, terms)[0] is not Effect.INERT:
                effect = Effect.HELPING if name == "gs" else Effect.LIMITING
                account.omit(f"{field}.{name} (set by code)", effect)
    for field, stem in (("dcline", "p"), ("convdc", "pac")):
        part = parts[field]
        least, most = (_optional(part.table, stem + end, part.closed) for end in ("min", "max"))
        if ((least > 0) | (most < 0)).any():
            account.omit(f"minimum flows ({field}.{stem}min)", Effect.LIMITING)


def _buses(case: Case) -> Vertices:
    """The buses of a DC grid are named dc1, dc2 and so on, and follow the others."""
    ac, dc = _named(case, case.table("bus"), "bus_name", "bus_name"), case.table("busdc")
    isolated = numbers(ac, "bus_type", "service") == _ISOLATED
    loads = numbers(ac, "pd", "demand", signed=True, skip=isolated)
    shunts = _optional(ac, "gs", isolated, "shunt")
    dc_loads = numbers(dc, "pdc", "demand", 0, signed=True)
    ids = Cells.of([f"dc{text}" for text in dc.column("busdc_i").texts()])
    buses = Vertices(stacked([ac, dc.with_columns({"bus_i": ids})]), "bus_i", "bus")
    buses.out[: ac.size] = isolated
    at = np.arange(ac.size)
    buses.load(at, buses.totals([(at, loads), (at, shunts)])[at])
    buses.load(ac.size + np.arange(dc.size), dc_loads)
    if count := int((shunts != 0).sum()):
        buses.notes.append(
            f"a shunt's Gs is added to the load, at {counted(count, 'bus', 'buses')}"
        )
    if isolated.any():
        count_of = counted(int(isolated.sum()), "isolated bus", "isolated buses")
        buses.notes.append(f"the loads, generators and branches of {count_of} were left out")
    return buses


def _generators(table: Table, buses: Vertices, account: Account) -> None:
    off = _off(table, "gen_status")
    most = numbers(table, "pmax", "supply", signed=True, skip=off)
    least = _optional(table, "pmin", off)
    outputs = rated_outputs(least, most)
    buses.generate(buses.numbers(table, "gen_bus"), outputs)
    if count := int((outputs < 0).sum()):
        buses.notes.append(
            f"a Pmax of 0 or less makes a load of -Pmin, at {counted(count, 'generator')}"
        )
    if (least > 0).any():
        account.omit("minimum outputs (gen.pmin)", Effect.LIMITING)


def _optional(table: Table, name: str, off: Array, use: str = "minimum") -> Array:
    """A column that may be missing, or hold NaN."""
    gaps = np.array([text.lower() == "nan" for text in table.column(name).texts()], bool)
    return numbers(table, name, use, 0, signed=True, skip=off | gaps)


def _rated(kind: str, table: Table, ends: tuple[str, str], status: str) -> Part:
    closed = _off(table, status)
    ratings = numbers(table, "rate_a", "capacity", skip=closed)
    if (free := (ratings == 0) & ~closed).any():
        ratings = chosen_where(free, np.full(table.size, math.inf), ratings)
    return Part(kind, table, ends, ratings, closed)


def _switches(table: Table) -> Part:
    """As in PowerModels, where the state 0 is open, and a rating of 0 is no special case."""
    off = _off(table, "status") | _off(table, "state")
    return Part("switch", table, _ENDS, numbers(table, "thermal_rating", "capacity", skip=off), off)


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
