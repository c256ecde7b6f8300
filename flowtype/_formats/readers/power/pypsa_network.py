"""A PyPSA network at one snapshot, however it was saved."""

import re
from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np

from flowtype._formats.account import POWER_LAWS, Account, Effect, look_up
from flowtype._formats.columns import flags, numbers, switched_off
from flowtype._formats.parts import Part, Vertices
from flowtype._formats.readers.power.pypsa_terms import COLUMNS, SHARED, TABLES
from flowtype._formats.readers.power.snapshots import Series, chosen_snapshot
from flowtype._formats.record import Cells, Record, Table, plain, quoted
from flowtype._formats.text.values import Notation, coordinates
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import Amount
from flowtype._model.numbers.arithmetic import chosen_where, negative, positive, times
from flowtype._model.wording import counted, setting
from reassemble.internal import Array

_ENDS = ("bus0", "bus1")
_NEVER_NEGATIVE = ("s_nom", "p_nom", "s_max_pu")
_OPTIMISED = ("snomopt", "pnomopt")
_NOISE = 1e-3  # MW, by which a solver may leave a size below 0
_SLACK = 1e-9  # by which a sum of rates may pass 0 through rounding


class Saved(Protocol):
    """A saved network. Components go by their lists' names, such as `lines`."""

    notes: list[str]

    def components(self) -> list[str]:
        """Those that have rows."""

    def table(self, component: str) -> Table:
        """The static attributes, with `name`. One that is left out has its default."""

    def notation(self, component: str) -> Notation: ...

    def series(self, component: str) -> dict[str, Series]:
        """By attribute."""

    def snapshots(self) -> tuple[list[str], list[str]]:
        """Their names, and their investment periods if they have any."""


def record_of(saved: Saved, snapshot: object, capacity: str | None) -> Record:
    if "scenarios" in saved.components():
        raise InputError(
            "the network has several scenarios; take one with PyPSA's get_scenario, and save that"
        )
    buses = Vertices(saved.table("buses"), "name", "bus", saved.notes)
    if not buses.table.size:
        raise InputError("it has no buses, so it is not a PyPSA network")
    account = Account(POWER_LAWS)
    account.tables(saved.components(), TABLES)
    account.columns("buses", buses.table, [COLUMNS["buses"], SHARED])
    names, periods = saved.snapshots()
    at = chosen_snapshot(names, _total_loads(saved), snapshot, saved.notes)
    optimised = plain(capacity or "") in _OPTIMISED
    read = partial(_Components, saved, account, at, periods[at] if periods else "", optimised)
    lines, transformers, links, processes, generators, loads = every = [
        read(component) for component in COLUMNS if component != "buses"
    ]
    parts = [
        _passive("line", lines, lines.size("s_nom")),
        _passive("transformer", transformers, _by_type(saved, transformers)),
        _converting("link", links),
        _converting("process", processes),
    ]
    _generators(generators, buses)
    wanted = times(loads.numbers("p_set", "demand", 0), -loads.numbers("sign", "demand", -1))
    buses.load(buses.numbers(loads.table, "bus"), wanted)
    if periods:
        idle = counted(sum(int(own.unbuilt.sum()) for own in every), "component")
        saved.notes.append(f"the investment period is {periods[at]}, which leaves out {idle}")
    saved.notes += [*_size_notes(every, optimised), *account.notes()]
    record = buses.record(parts, "MW")
    assert record.stated
    chosen = optimised or plain(capacity or "") in ("snom", "pnom")
    record.stated, record.geographic = replace(record.stated, chosen=chosen), True
    return record


def _total_loads(saved: Saved) -> Array | None:
    """By snapshot, the load that changes with time."""
    series = saved.series("loads").get("p_set")
    if series is None:
        return None
    table = saved.table("loads")
    signs = numbers(table, "sign", "demand", -1, signed=True, notation=saved.notation("loads"))
    weights = np.where(switched_off(table, "active"), 0, -signs.astype(float))
    return series.sums(dict(zip(table.column("name").texts(), weights.tolist(), strict=True)))


class _Components:
    """All of one kind, with the values that their series have at the snapshot."""

    def __init__(
        self, saved: Saved, account: Account, at: int, period: str, optimised: bool, name: str
    ) -> None:
        self.name, self.table, self._account = name, saved.table(name), account
        self._notation, self._optimised = saved.notation(name), optimised
        terms = [COLUMNS[name], SHARED]
        self.off = switched_off(self.table, "active")
        self.unbuilt = self._outside(period) & ~self.off
        self.off |= self.unbuilt
        account.columns(name, self.table, terms, self.off)
        for attribute, series in saved.series(name).items():
            if look_up(attribute, terms)[0] is Effect.USED:
                self._overrule(attribute, series.at(at))
            else:
                account.keywords([attribute], terms, name + ".{}")

    def _outside(self, period: str) -> Array:
        if not period:
            return np.zeros(self.table.size, bool)
        built = self.numbers("build_year", "service", 0).astype(float)
        lifetime = self.numbers("lifetime", "service", np.inf).astype(float)
        year = Notation("point").one(period, "the investment period")
        return (year < built) | (year >= built + lifetime)

    def _overrule(self, attribute: str, values: dict[str, str]) -> None:
        names = self.table.column("name").texts()
        for stranger in sorted(values.keys() - set(names))[:1]:
            what = f"{self.name}-{attribute} of {quoted(stranger)} (not known)"
            self._account.omit(what, Effect.HELPING)
        cells = Cells.of([values.get(name, "") for name in names])
        title = next(iter(self.table.spellings(attribute)), attribute)
        self.table = self.table.with_columns({title: cells.filled(self.table.column(attribute))})

    def numbers(self, name: str, use: str, default: Amount) -> Array:
        signed = name not in _NEVER_NEGATIVE
        off, notation = self.off, self._notation
        found = numbers(self.table, name, use, default, signed=signed, skip=off, notation=notation)
        return np.where(off, 0, found)

    def extendable(self) -> Array:
        table = self.table
        either = flags(table, "s_nom_extendable", False) | flags(table, "p_nom_extendable", False)
        return either & ~self.off

    def is_solved(self) -> bool:
        """PyPSA leaves out a column of zeros, and the optimised sizes are zeros before a solve."""
        cells = self.table.column("s_nom_opt", "p_nom_opt")
        return any(text.strip("0.,") for text in cells.texts())

    def size(self, nominal: str) -> Array:
        """As it stands or, if the user asks, as it was optimised."""
        sizes = self.numbers(nominal, "capacity", 0)
        if not self._optimised:
            self.omit(self.extendable(), f"{nominal}_extendable", Effect.HELPING)
            return sizes
        if not self.is_solved():  # all came out as 0, since a network with no solution is refused
            return np.where(self.extendable(), 0, sizes)
        name = f"{nominal}_opt"
        cells = self.table.column(name)
        rough = coordinates(cells)
        skip = self.off | (rough < 0) & (rough > -_NOISE)
        found = numbers(self.table, name, "capacity", 0, skip=skip, notation=self._notation)
        return chosen_where(cells.given, found, sizes)

    def dispatch(self) -> tuple[Array, Array]:
        """The least and the most."""
        sizes = self.size("p_nom")
        least = times(sizes, self.numbers("p_min_pu", "capacity factor", 0))
        self.omit(least > 0, "p_min_pu above 0", Effect.LIMITING)
        return least, times(sizes, self.numbers("p_max_pu", "capacity factor", 1))

    def omit(self, rows: Array, what: str, effect: Effect) -> None:
        if (rows & ~self.off).any():
            self._account.omit(f"{self.name}.{what}", effect)


def _passive(kind: str, own: _Components, ratings: Array) -> Part:
    factors = own.numbers("s_max_pu", "capacity factor", 1)
    return Part(kind, own.table, _ENDS, times(ratings, factors), own.off)


def _by_type(saved: Saved, transformers: _Components) -> Array:
    """A transformer's type overrules its rating. A standard type's name starts with that."""
    table, ratings = transformers.table, transformers.size("s_nom")
    types = table.column("type").texts()
    if not any(types):
        return ratings
    own = saved.table("transformer_types")
    stated = dict(zip(own.column("name").texts(), own.column("s_nom").texts(), strict=True))
    texts = [stated.get(name) or "".join(re.findall(r"^([0-9.]+) MVA ", name)) for name in types]
    typed = Table(table.size, table.line).with_columns({"s_nom": Cells.of(texts)})
    overruled = typed.column("s_nom").given & ~(transformers.extendable() & (ratings > 0))
    return chosen_where(overruled, numbers(typed, "s_nom", "capacity", 0), ratings)


def _converting(kind: str, own: _Components) -> Part:
    """A link or a process, of which each bus gains its rate times the dispatch.

    The edge carries what bus0 loses or gains. A link's rate there is -1, and its others are its
    efficiencies.
    """
    is_link, (least, most) = kind == "link", own.dispatch()
    first = np.full(own.table.size, -1) if is_link else own.numbers("rate0", "capacity factor", -1)
    title = "efficiency" if is_link else "rate1"
    balance = first.astype(float) + own.numbers(title, "efficiency", 1).astype(float)

    def gains(rates: Array) -> Array:
        return (rates > _SLACK) & (most > 0) | (rates < -_SLACK) & (least < 0)

    own.omit(gains(balance), f"{title} that gains power", Effect.HELPING)
    own.omit(gains(-balance), f"{title} that loses power", Effect.LIMITING)
    for name in own.table.attributes:
        if (port := re.fullmatch(r"bus([2-9]|[1-9][0-9])", name.lower())) is not None:
            rates = own.numbers(title.rstrip("1") + port[1], "efficiency", 1).astype(float)
            joined = own.table.column(name).given
            own.omit(joined & gains(rates), name, Effect.HELPING)
            own.omit(joined & gains(-rates), f"{name} as an input", Effect.LIMITING)
    low, high = _ordered(times(least, first), times(most, first))
    return Part(kind, own.table, _ENDS, positive(negative(low)), own.off, False, positive(high))


def _generators(own: _Components, buses: Vertices) -> None:
    signs = own.numbers("sign", "supply", 1)
    least, most = own.dispatch()
    set_points = own.numbers("p_set", "set point", 0)
    own.omit(set_points > most, "p_set above what is available", Effect.HELPING)
    outputs = chosen_where(signs < 0, times(least, signs), times(most, signs))
    buses.generate(buses.numbers(own.table, "bus"), outputs)
    if count := int((outputs < 0).sum()):
        buses.notes.append(f"a negative output is a load, at {counted(count, 'generator')}")


def _ordered(one: Array, other: Array) -> tuple[Array, Array]:
    return chosen_where(one < other, one, other), chosen_where(one < other, other, one)


def _size_notes(every: list[_Components], optimised: bool) -> list[str]:
    solved = any(own.is_solved() for own in every)
    if optimised and not solved:
        raise InputError(
            "the network has no optimised sizes; solve it in PyPSA, "
            f"or leave out {setting('capacity')}"
        )
    if optimised:
        return ["the optimised sizes count, for generators and for every kind of edge"]
    count = sum(int(own.extendable().sum()) for own in every)
    advice = f"; {setting('capacity', 's_nom_opt')} takes the optimised sizes" * solved
    note = f"the size before any extension counts, for {counted(count, 'extendable component')}"
    return [note + advice] if count else []
