"""How much each edge may and must carry, by the conventions of the programs that write tables."""

import math
import re
from dataclasses import dataclass

import numpy as np

from flowtype._formats.meaning.amounts import Amounts
from flowtype._formats.meaning.declared import declared_types
from flowtype._formats.meaning.edges.lanes import is_street_map, street_lanes
from flowtype._formats.options import Amount, Options
from flowtype._formats.record import Cells, Stated, Table, plain, quoted
from flowtype._formats.text.values import Notation
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import is_unbounded, narrowest
from flowtype._model.numbers.arithmetic import chosen_where, negative, positive, times
from flowtype._model.wording import counted, listed, setting
from reassemble.internal import Array

# Not `weight` or `value`: those are as often a length or a cost.
WELL_KNOWN = (
    *("LinkSpeedRaw", "pre_installed_capacity", "s_nom", "Cont Rating", "rate_a", "cap"),
    *("bandwidth", "bw", "upper", "upper_bound", "max_capacity", "capacity_max", "p_nom"),
    *("capacity_ab", "ab_capacity", "capacity_forward", "forward_capacity"),
    *("capacity_per_lane", "lane_capacity"),
)
_MATPOWER = ("rate_a", "rate_b", "rate_c")  # in which 0 means no limit
RATINGS = ("s_nom", "Cont Rating", "LTE Rating", "STE Rating", *_MATPOWER)  # of two-way lines

# What a capacity is multiplied by: PyPSA's limits per unit, and the lanes of a road.
_FACTORS = {
    **dict.fromkeys(("snom", "snomopt"), ("s_max_pu",)),
    **dict.fromkeys(("pnom", "pnomopt"), ("p_max_pu",)),
    **dict.fromkeys(("capacityperlane", "lanecapacity"), ("lanes", "number_of_lanes")),
}
_WITH_UNIT = re.compile(r"capacity\s*[(\[/].*|capacity[ _]?([kmgt]?(w|va|bps|bit/?s)|vph)", re.I)
# Such as `Capacity of the pipe` or `link_capacity`, but not `capacity_cost` or `used capacity`.
_IN_WORDS = re.compile(
    r"capacity[ _](of|in|between|from)[ _].*"
    r"|(edge|arc|link|line|pipe|road|cable|branch|flow|max|maximum|total)[ _]?capacity",
    re.I,
)
_LOWER = re.compile(r"lower[ _]?bound|lower([ _]?bound)?\s*[(\[].*", re.I)
_MINIMUM = re.compile(r"(min(imum)?(cap(acity)?|flow)|(cap(acity)?|flow)min(imum)?|minimum)")
_NOT_GIVEN = {"na", "n/a", "#n/a", "nan", "null", "none"}  # as R, Excel and others mark a gap


class NoCapacityError(InputError):
    """An edge has no capacity, and the user has given no default."""


@dataclass
class Limits:
    """By row: the capacity from tail to head, the one from head to tail, and the lower bound."""

    forward: Array
    reverse: Array | None = None
    lower: Array | None = None
    uneven: Array | None = None  # the two-way rows whose directions differ, and so are two edges


def edge_limits(edges: Amounts, closed: Array, ways: Array) -> Limits:
    """The `closed` edges carry nothing, whatever their cells hold."""
    if edges.record.stated:
        return _as_stated(edges, edges.record.stated)
    options, name, reverse = edges.options, _capacity_name(edges), reverse_name(edges)
    limits = Limits(np.ones(len(closed), np.int64))
    if reverse:  # as in pgRouting, a negative capacity means that there is no edge that way
        edges.table.use("reverse capacity", reverse)
        edges.note(f"capacities from head to tail are from {quoted(reverse)}")
        cells = edges.cells(reverse).without(closed)
        limits.reverse = positive(edges.values(cells, "reverse capacity", 0, signed=True))
    if not options.unit:
        per_lane = "lanes" in _FACTORS.get(plain(name), ())
        counts_lanes = not reverse and (per_lane or plain(name) == "lanes")
        lanes = street_lanes(edges, closed, ways) if counts_lanes and is_street_map(edges) else None
        settled = closed if lanes is None or per_lane else closed | ~np.isnan(lanes).any(axis=0)
        nominal = _capacities(edges, name, settled, signed=bool(reverse))
        limits.forward = _by_convention(edges, name, nominal)
        if lanes is not None:
            limits = _by_lanes(limits.forward, nominal if per_lane else np.ones_like(ways), lanes)
        _add_minimum(edges, name, nominal, closed, limits)
    else:
        if limits.reverse is not None:
            stated = edges.values(edges.cells(name).without(closed), "capacity", 1, signed=True)
            limits = Limits((stated > 0).astype(np.int64), (limits.reverse > 0).astype(np.int64))
        if _lower_name(edges, name):  # bounds in the file's unit mean nothing beside ones
            edges.note("the lower bounds were ignored along with the capacities")
    if closed.any():
        limits.forward = np.where(closed, 0, limits.forward)
    return limits


def _by_lanes(usual: Array, per_lane: Array, lanes: Array) -> Limits:
    forward, back = (
        chosen_where(np.isnan(own), usual, times(per_lane, np.nan_to_num(own))) for own in lanes
    )
    uneven = forward != back
    return Limits(forward, np.where(uneven, back, 0), uneven=uneven)


def _as_stated(edges: Amounts, stated: Stated) -> Limits:
    """A format's own limits, where the user does not overrule them."""
    options, closed = edges.options, stated.closed
    forward, reverse = stated.forward, stated.reverse
    if options.unit:
        forward = np.where((forward > 0) | (reverse == 0), 1, 0)
        reverse = (reverse > 0).astype(np.int64)
    elif not stated.chosen and (name := options.capacity):
        others = ~edges.cells(name).given
        chosen = _by_convention(edges, name, _capacities(edges, name, closed | others, False))
        reverse = chosen_where(~others & (reverse == forward) & (reverse > 0), chosen, reverse)
        forward = chosen_where(~others, chosen, forward)
        unit = f", in {edges.record.unit}" if edges.record.unit else ""
        edges.note(f"the values of {quoted(name)} stand in for the usual capacities{unit}")
        if count := int(others.sum()):
            edges.note(
                f"the usual capacity holds on {counted(count, 'edge')} without {quoted(name)}"
            )
    if (default := _default_capacity(options)) is not None:
        forward = chosen_where(is_unbounded(forward), narrowest([default] * len(forward)), forward)
    if count := int(closed.sum()):
        edges.note(f"out of service, with the capacity 0: {counted(count, 'edge')}")
    if options.directed is False or options.two_way:
        return Limits(np.where(closed, 0, forward))
    return Limits(np.where(closed, 0, forward), np.where(closed, 0, reverse))


def reverse_name(edges: Amounts) -> str | None:
    """The attribute that holds the capacity from head to tail, unless directions are overruled."""
    if edges.options.directed is False or edges.options.two_way:
        return None
    name = plain(_capacity_name(edges))
    if name == "lanes" and is_street_map(edges):  # where `lanes:backward` is a part of `lanes`
        return edges.first("reverse_lanes", "lanes_reverse")
    words = ("reverse", "rev", "backward", "back")
    names = [spelling for word in words for spelling in (word + name, name + word)]
    names += [name.replace("forward", word) for word in words] + [re.sub("^ab|ab$", "ba", name)]
    return edges.first(*(other for other in names if other != name))


def is_rating(edges: Table) -> bool:
    """Whether the capacities were taken from the ratings of power lines."""
    taken = {plain(name) for name, use in edges.used.items() if use == "capacity"}
    return not taken.isdisjoint(map(plain, RATINGS))


def _capacity_name(edges: Amounts) -> str:
    if edges.options.capacity:
        return edges.options.capacity
    with_unit = [name for name in edges.names() if _WITH_UNIT.fullmatch(name)]
    known = ("capacity", *(with_unit if len(with_unit) == 1 else ()), *WELL_KNOWN)
    present = {plain(name): name for name in edges.names()}
    found = [present[key] for key in map(plain, known) if key in present]
    # The only candidate need not be gathered to see that it has values.
    if found == ["capacity"]:
        return "capacity"
    worded = [name for name in edges.names() if _IN_WORDS.fullmatch(name)]
    return edges.first(*found, *(worded if len(worded) == 1 else ())) or "capacity"


def _capacities(edges: Amounts, name: str, closed: Array, signed: bool) -> Array:
    options, default = edges.options, _default_capacity(edges.options)
    cells = edges.cells(name)
    if options.capacity and len(cells) and not cells.given.any():
        raise InputError(f"no edge has the attribute {quoted(name)} ({edges.on_offer()})")
    any_closed = bool((cells.given & closed).any())
    cells = cells.without(closed)
    if default is not None:
        cells = _without_gaps(cells, edges)
    elif (lacking := ~cells.given & ~closed).any():
        e, more = int(lacking.argmax()), int(lacking.sum()) - 1
        which = "" if plain(name) == "capacity" else f" in {quoted(name)}"
        others = f", nor have {more:,} more" if more else ""
        raise NoCapacityError(
            f"{edges.table.where(e)}: {edges.describe(e)} has no capacity{which}{others} "
            f"({edges.on_offer()}); use {setting('capacity', 'NAME')}, "
            f"{setting('default_capacity', 'X')} (inf allowed) or {setting('unit', True)}"
        )
    edges.table.use("capacity", name)
    capacities = edges.values(cells, "capacity", default or 0, signed)
    capacities = positive(capacities) if signed else capacities
    if len(cells) and not (any_closed or cells.given.any()):
        edges.note(f"no edge has a capacity of its own ({edges.on_offer()})")
    if not options.capacity and plain(name) != "capacity":
        edges.note(f"capacities are from {quoted(name)}; {setting('capacity')} names another")
    _note_doubts(edges, name)
    zero = capacities == 0
    if plain(name) in map(plain, _MATPOWER) and (free := zero & cells.given).any():
        edges.note(f"a rating of 0 means no limit, on {counted(int(free.sum()), 'edge')}")
        return np.where(free, math.inf, capacities.astype(object))
    modules = plain(name) == "preinstalledcapacity" and edges.first("module_capacity")
    if modules and 2 * zero.sum() > len(zero):
        edges.note(
            f"{zero.sum():,} of {len(zero):,} links have no capacity installed; "
            f"{setting('capacity', 'module_capacity')} gives each the first module on offer"
        )
    elif zero.all() and not closed.all():
        edges.note(
            f"every capacity is 0; try {setting('capacity', 'NAME')} or {setting('unit', True)}"
        )
    return capacities


def _note_doubts(edges: Amounts, name: str) -> None:
    """An attribute may hold numbers, and still not be the capacities that the user means."""
    if plain(name) in set(map(plain, declared_types(edges.record, "edge"))) - {"capacity"}:
        edges.note(
            f"{quoted(name)} was saved as it was read, without any upgrade or edit; "
            f"leave out {setting('capacity')} for the saved capacities"
        )
    beside = edges.first(f"{name} unit", f"{name} units")
    if beside and len(units := sorted(set(edges.cells(beside).texts()) - {""})) > 1:
        edges.note(
            f"{quoted(name)} was not converted, though {quoted(beside)} gives it several units "
            f"({listed(units)}); name an attribute in one unit with {setting('capacity')}"
        )


def _by_convention(edges: Amounts, name: str, nominal: Array) -> Array:
    record, factors, way_out = edges.record, _FACTORS.get(plain(name), ()), ""
    gmns = (plain(record.tails), plain(record.heads)) == ("fromnodeid", "tonodeid")
    if gmns and plain(name) == "capacity" and not edges.options.capacity:
        factors = ("lanes",)
        way_out = f", as in GMNS; if they are totals already, give {setting('capacity', name)}"
    factor = edges.first(*factors)
    if factor is None:
        return nominal
    edges.table.use("capacity factor", factor)
    edges.note(f"capacities were multiplied by {quoted(factor)}{way_out}")
    return times(nominal, edges.values(edges.cells(factor), quoted(factor), 1))


def _add_minimum(edges: Amounts, name: str, nominal: Array, closed: Array, limits: Limits) -> None:
    """A minimum is a lower bound. Below zero, it is how much may flow the other way."""
    per_unit = plain(name) in ("pnom", "pnomopt") and edges.first("p_min_pu")
    lower = per_unit or _lower_name(edges, name)
    if not lower:
        return
    signed = limits.reverse is None and "min" in plain(lower)
    least = edges.values(edges.cells(lower).without(closed), "lower bound", 0, signed)
    least = times(nominal, least) if per_unit else least
    edges.table.use("lower bound", lower)
    limits.lower = positive(least)
    if lower != "lower" and limits.lower.any():
        edges.note(f"lower bounds are from {quoted(lower)}")
    if (least < 0).any():
        limits.reverse = positive(negative(least))
        edges.note(f"where {quoted(lower)} is negative, that much may flow from head to tail")


def _lower_name(edges: Amounts, capacity: str) -> str | None:
    names = edges.names()
    found = [*filter(_LOWER.fullmatch, names), *(n for n in names if _MINIMUM.fullmatch(plain(n)))]
    if "nom" not in plain(capacity):  # PyPSA's s_nom_min bounds what is built, and not the flow
        pairs = (("maximum", "minimum"), ("max", "min"), ("upper", "lower"), ("^ub$", "lb"))
        found += [re.sub(a, b, plain(capacity)) for a, b in pairs]
    return edges.first("lower", *(name for name in found if plain(name) != plain(capacity)))


def _without_gaps(cells: Cells, edges: Amounts) -> Cells:
    words = np.flatnonzero(cells.given & (cells.decimals[1] < 0))
    gaps = words[[text.lower() in _NOT_GIVEN for text in cells.take(words).texts()]]
    if not len(gaps):
        return cells
    first = f"{quoted(cells.text(gaps[0]))} on {edges.table.where(gaps[0], cells)}"
    edges.note(f"the default capacity stands in for marks such as {first}")
    return cells.without(np.isin(np.arange(len(cells)), gaps))


def _default_capacity(options: Options) -> Amount | None:
    value = options.default_capacity
    return None if value is None else Notation(options.decimal).one(value, "the default capacity")
