"""EPANET's input files. Amounts are in the file's own unit of flow."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from flowtype._formats.account import Account, Effect
from flowtype._formats.columns import floats, numbers, require_moderate
from flowtype._formats.options import Amount
from flowtype._formats.parts import Part, Vertices
from flowtype._formats.readers.water.sections import Sections
from flowtype._formats.readers.water.states import CLOSED, OPEN, Link, Operation
from flowtype._formats.record import Cells, Record, Table, quoted, stacked
from flowtype._formats.text.values import Notation, coordinates
from flowtype._model.errors import InputError
from flowtype._model.numbers.amounts import narrowest
from flowtype._model.numbers.arithmetic import shortened, times
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.wording import counted, listed, setting
from reassemble.internal import Array

_VELOCITY = Decimal("1.5")  # metres a second
_INCH, _GALLON, _DAY = 0.0254, 0.003785411784, 86_400
_CUBIC_FOOT = (12 * _INCH) ** 3
# Each unit of flow in cubic metres a second. Diameters are in inches with the first kind, and in
# millimetres with the second.
_US = {
    "CFS": _CUBIC_FOOT,
    "GPM": _GALLON / 60,
    "MGD": 1e6 * _GALLON / _DAY,
    "IMGD": 4546.09 / _DAY,
    "AFD": 43_560 * _CUBIC_FOOT / _DAY,
}
_METRIC = {"LPS": 1e-3, "LPM": 1e-3 / 60, "MLD": 1e3 / _DAY, "CMH": 1 / 3600, "CMD": 1 / _DAY}
_METRIC |= {"CMS": 1.0}
_ENDS = ("node1", "node2")
_ONE_WAY = ("PRV", "PSV")  # while they are active
_VALVES = (*_ONE_WAY, "FCV", "PBV", "TCV", "GPV", "PCV")


def parse(data: bytes, velocity: Amount | None, decimal: str | None) -> Record:
    file, notation, account = Sections(data), Notation(decimal), Account("pressure")
    tables = {kind: file.table(f"{kind}s") for kind in ("pipe", "pump", "valve")}
    if not any(table.size for table in tables.values()):
        raise InputError("it has no [PIPES], so it is not an EPANET network")
    _require_unique(stacked(list(tables.values())))
    file.account_for(account)
    unit = _unit(file)
    speed = _VELOCITY if velocity is None else Notation(decimal).factor(velocity, "velocity")
    nodes = _nodes(file, notation, account)
    links = dict(_links(tables, notation))
    Operation(file, links, notation, account).follow()
    bore = _INCH if unit in _US else 1e-3
    factor = math.pi / 4 * bore**2 * float(speed) / (_US | _METRIC)[unit]
    parts = [_part(kind, table, links, factor, notation) for kind, table in tables.items()]
    nodes.notes += [
        *_operation_notes(links),
        f"capacities are in {unit}, at {format_exact(speed)} m/s; "
        f"{setting('velocity')} sets the speed",
        *account.notes(),
    ]
    record = nodes.record(parts, unit)
    record.edges = _drawn(file, _tagged(file, record.edges, "LINK"))
    assert record.stated
    ceilings = [math.nan if own.kind == "PUMP" else _ceiling(own) for own in links.values()]
    record.stated = replace(record.stated, ceilings=np.array(ceilings, float))
    scale = file.option("backdrop", "UNIT")
    record.speed, record.geographic = float(speed), bool(scale and scale[1][0].upper() == "DEGREES")
    return record


def _unit(file: Sections) -> str:
    line, (word, *_) = file.option("options", "UNIT") or (0, ["GPM"])
    unit = {"SI": "LPS"}.get(word.upper(), word.upper())
    if unit not in _US | _METRIC:
        units = listed([*_US, *_METRIC], 20)
        raise InputError(f"line {line}: the unit {quoted(word)} is unknown; use one of {units}")
    return unit


def _nodes(file: Sections, notation: Notation, account: Account) -> Vertices:
    kinds = ("junction", "reservoir", "tank")
    junctions, _, tanks = tables = [file.table(f"{kind}s") for kind in kinds]
    sizes = [table.size for table in tables]
    table = stacked(tables).with_columns({"kind": Cells.of(np.repeat(kinds, sizes).tolist())})
    for place, axis in enumerate("xy", 1):
        table = _with_texts(
            table, axis, {w[0]: w[place] for _, w in file.rows["coordinates"] if w[2:]}
        )
    nodes = Vertices(_tagged(file, table, "NODE"), "id", "node")
    stores = np.arange(junctions.size, table.size)
    nodes.supply(stores, np.full(len(stores), math.inf))
    if tanks.size:
        account.omit("the levels of [TANKS]", Effect.LIMITING)
    _demands(file, junctions, nodes, notation, account)
    return nodes


def _demands(
    file: Sections, junctions: Table, nodes: Vertices, notation: Notation, account: Account
) -> None:
    """A junction's rows under [DEMANDS] add up, and replace its own demand."""
    ids = set(nodes.table.column("id").texts())
    rows, multipliers = [], [*filter(None, [file.option("options", "DEMA", "MULT")])]
    for line, words in file.rows["demands"]:
        if words[0].upper().startswith("MULT") and words[0] not in ids and words[1:]:
            multipliers.append((line, words[1:]))  # as EPANET had it up to 2.2
        else:
            rows.append((line, words))
    extra, own = file.table("demands", rows), np.arange(junctions.size)
    at = nodes.numbers(extra, "id")
    entries = []
    for table, places, skip in ((junctions, own, np.isin(own, at)), (extra, at, at >= len(own))):
        missing = 0 if table is junctions else None
        bases = numbers(
            table, "demand", "demand", missing, signed=True, skip=skip, notation=notation
        )
        require_moderate(table, "demand", bases)
        _account_for_patterns(file, table, bases, account)
        entries.append((places, bases))
    demands = nodes.totals(entries)
    for line, (text, *_) in sorted(multipliers)[-1:]:
        multiplier = notation.one(text, f"line {line}: the demand multiplier")
        if not multiplier < 1e100:
            raise InputError(f"line {line}: the demand multiplier {quoted(text)} is too large")
        if multiplier != 1:
            demands = times(demands, np.full(len(demands), multiplier, object))
            nodes.notes.append(
                f"the demands were multiplied by the file's Demand Multiplier, {text}; "
                f"{setting('demand_scale')} multiplies them further"
            )
    nodes.load(np.arange(len(demands)), demands)
    nodes.table.use("demand", "demand")


def _account_for_patterns(file: Sections, table: Table, bases: Array, account: Account) -> None:
    """A shortfall may be false if a demand is always below its base, or an inflow ever above."""
    default = (file.option("options", "PATT") or (0, ["1"]))[1][0]
    patterns, names = file.patterns(), table.column("pattern").texts()
    in_use = {(name or default, base > 0) for name, base in zip(names, bases, strict=True) if base}
    for name, is_demand in sorted(in_use):
        factors = coordinates(Cells.of(patterns.get(name) or ["1"]))
        if factors.max() < 1 or factors.min() < 0 if is_demand else factors.max() > 1:
            account.omit(f"the demand pattern {quoted(name)}", Effect.HELPING)
        elif (factors != 1).any():
            account.omit("the demands' [PATTERNS]", Effect.LIMITING)


def _links(tables: dict[str, Table], notation: Notation) -> Iterator[tuple[str, Link]]:
    """By id, as their own rows give them."""
    pipes, pumps, valves = tables.values()
    statuses = _words(pipes, "status", (OPEN, CLOSED, "CV"), OPEN)
    for name, word in zip(pipes.column("id").texts(), statuses, strict=True):
        yield name, Link("CV", OPEN) if word == "CV" else Link("PIPE", word)
    for name in pumps.column("id").texts():
        yield name, Link("PUMP", OPEN)
    types = _words(valves, "type", _VALVES)
    valves.use("direction", "type")
    free = np.array(types, str) != "FCV"  # no other setting is a flow
    settings = numbers(valves, "setting", "capacity", skip=free, notation=notation).tolist()
    for name, kind, most in zip(valves.column("id").texts(), types, settings, strict=True):
        yield name, Link(kind, most)


def _part(
    kind: str, table: Table, links: dict[str, Link], factor: float, notation: Notation
) -> Part:
    """Each link carries the most that it could in any of its states.

    `factor` turns the square of a diameter into a capacity.
    """
    own = [links[name] for name in table.column("id").texts()]
    table = table.with_columns({"status": Cells.of([*map(_status, own)])})
    table.use("service", "status")
    if kind == "valve":
        later = [
            "" if link.kind != "FCV" or link.stated in (OPEN, CLOSED) else str(link.stated)
            for link in own
        ]
        table = table.with_columns({"setting": Cells.of(later).filled(table.column("setting"))})
    full = np.full(table.size, math.inf)
    if kind != "pump":
        full = shortened(factor * floats(table, "diameter", "capacity", notation=notation) ** 2)
    forward = narrowest([*map(min, full.tolist(), map(_ceiling, own))])
    returns = np.array([*map(_carries_backwards, own)], bool)
    two_way = returns & (forward == full)
    closed = np.array([link.is_closed for link in own], bool)
    return Part(kind, table, _ENDS, forward, closed, two_way, np.where(returns & ~two_way, full, 0))


def _status(link: Link) -> str:
    word = "CV" if link.kind == "CV" else link.stated
    return word.lower() if isinstance(word, str) else "active"


def _ceiling(link: Link) -> Amount:
    """An active flow-control valve holds the flow to its setting, but only forwards."""
    settings = [state for state in link.states if state != CLOSED]
    limited = link.kind == "FCV" and settings and OPEN not in settings
    return min(max(0, *settings), 10**100) if limited else math.inf


def _carries_backwards(link: Link) -> bool:
    """Held open, a valve is a piece of pipe."""
    return OPEN in link.states if link.kind in _ONE_WAY else link.kind not in ("CV", "PUMP")


def _operation_notes(links: dict[str, Link]) -> Iterator[str]:
    """Names the links that count otherwise than their rows and [STATUS] say."""
    changes: dict[str, list[str]] = {}
    for name, link in links.items():
        before, after = (
            (own.is_closed, _ceiling(own), _carries_backwards(own))
            for own in (Link(link.kind, link.stated), link)
        )
        if before != after:
            change = "can set {}, taken at the most that could pass"
            if before[0] or after[0]:
                change = "keep {} closed" if after[0] else "can open {}, taken as open"
            changes.setdefault(change, []).append(name)
    for change, names in changes.items():
        what = change.format(counted(len(names), "link"))
        yield f"controls, rules or patterns {what}: {listed(names)}"


def _words(table: Table, name: str, allowed: tuple[str, ...], default: str = "") -> list[str]:
    words = [text.upper() or default for text in table.column(name).texts()]
    for row, word in enumerate(words):
        if word not in allowed:
            raise InputError(
                f"{table.where(row)}: the {name} is {quoted(word)}; use one of {listed(allowed)}"
            )
    return words


def _require_unique(links: Table) -> None:
    first: dict[str, int] = {}
    for row, name in enumerate(links.column("id").texts()):
        if first.setdefault(name, row) != row:
            raise InputError(
                f"{links.where(row)}: the id {quoted(name)} is already used on "
                f"{links.where(first[name])}; give each link its own"
            )


def _drawn(file: Sections, links: Table) -> Table:
    """[VERTICES] has the bends of links."""
    bends: dict[str, list[str]] = {}
    for _, words in file.rows["vertices"]:
        bends.setdefault(words[0], []).append(" ".join(words[1:3]))
    points = {words[0]: " ".join(words[1:3]) for _, words in file.rows["coordinates"]}
    lines = {
        name: f"LINESTRING ({', '.join([points[tail], *bends[name], points[head]])})"
        for name, tail, head in zip(*(links.column(c).texts() for c in ("id", *_ENDS)), strict=True)
        if name in bends and tail in points and head in points
    }
    links = _with_texts(links, "geometry", lines)
    links.use("geometry", "geometry")
    return links


def _tagged(file: Sections, table: Table, kind: str) -> Table:
    rows = (words for _, words in file.rows["tags"] if words[2:] and words[0].upper() == kind)
    return _with_texts(table, "tag", {words[1]: " ".join(words[2:]) for words in rows})


def _with_texts(table: Table, name: str, by_id: dict[str, str]) -> Table:
    if not by_id:
        return table
    texts = [by_id.get(own, "") for own in table.column("id").texts()]
    return table.with_columns({name: Cells.of(texts)})
