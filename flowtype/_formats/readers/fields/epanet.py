"""EPANET's input files. Amounts are in the file's own unit of flow."""

import io
import math
import re
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from flowtype._formats.options import Amount
from flowtype._formats.parts import Part, Vertices, numbers, shortened, stacked, upper_bound_note
from flowtype._formats.record import Cells, Record, Table, quoted
from flowtype._formats.text.delimited import Row
from flowtype._formats.text.values import Notation, is_number
from flowtype._model.errors import InputError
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
_COLUMNS = {
    "junction": "id elevation demand pattern",
    "reservoir": "id head pattern",
    "tank": "id elevation level min_level max_level diameter",
    "pipe": "id node1 node2 length diameter roughness minor_loss status",
    "pump": "id node1 node2",
    "valve": "id node1 node2 diameter type setting minor_loss",
    "demand": "id demand",
    "status": "id status",
}
_OTHERS = ("option", "coordinate", "vertice", "tag", "control", "rule", "backdrop", "end")
_ENDS = ("node1", "node2")
_ONE_WAY, _TWO_WAY = ("PRV", "PSV", "FCV"), ("PBV", "TCV", "GPV", "PCV")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


class _File:
    """The rows of the sections that matter. As in EPANET, four letters tell a section."""

    def __init__(self, data: bytes) -> None:
        self.rows: dict[str, list[Row]] = {name: [] for name in (*_COLUMNS, *_OTHERS)}
        known = {name[:4].ljust(4, "s" if name == "tag" else "]"): name for name in self.rows}
        section = None
        for line, raw in enumerate(io.BytesIO(data), 1):
            text = raw.partition(b";")[0].decode().strip()
            if text.startswith("["):
                section = known.get("".join(text.split())[1:5].lower())
                if section == "end":
                    break
            elif section and text:
                words = [*map("".join, _WORD.findall(text))] if '"' in text else text.split()
                self.rows[section].append((line, words))

    def table(self, section: str) -> Table:
        rows = self.rows[section]
        cells, lines = [words for _, words in rows], [line for line, _ in rows]
        if section == "pipe":  # the status may stand in the place of the minor loss
            cells = [[*w[:6], "", w[6]] if w[6:] and w[6].isalpha() else w for w in cells]
        return Table.of_rows(_COLUMNS[section].split(), cells, lines)

    def option(self, section: str, *keys: str) -> Row | None:
        """The last row that starts with these words, without them."""
        found = None
        for line, words in self.rows[section]:
            if len(words) > len(keys) and all(map(str.startswith, map(str.upper, words), keys)):
                found = line, words[len(keys) :]
        return found

    def tagged(self, table: Table, kind: str) -> Table:
        rows = (words for _, words in self.rows["tag"] if words[2:] and words[0].upper() == kind)
        return _with_texts(table, "tag", {words[1]: " ".join(words[2:]) for words in rows})


def parse(data: bytes, velocity: Amount | None, decimal: str | None) -> Record:
    file, notation = _File(data), Notation(decimal)
    if not any(file.rows[section] for section in ("pipe", "pump", "valve")):
        raise InputError("it has no [PIPES], so it is not an EPANET network")
    unit = _unit(file)
    speed = _VELOCITY if velocity is None else Notation(decimal).factor(velocity, "velocity")
    nodes = _nodes(file, notation)
    bore = _INCH if unit in _US else 1e-3
    factor = math.pi / 4 * bore**2 * float(speed) / (_US | _METRIC)[unit]
    parts = list(_links(file, factor, notation, nodes.notes))
    nodes.notes += [
        f"capacities are in {unit}, at {format_exact(speed)} m/s; "
        f"{setting('velocity')} sets the speed",
        upper_bound_note("pressure"),
    ]
    record = nodes.record(parts, unit)
    record.edges = _drawn(file, file.tagged(record.edges, "LINK"))
    _require_unique(record.edges)
    scale = file.option("backdrop", "UNIT")
    record.geographic = bool(scale and scale[1][0].upper() == "DEGREES")
    return record


def _unit(file: _File) -> str:
    line, (word, *_) = file.option("option", "UNIT") or (0, ["GPM"])
    unit = {"SI": "LPS"}.get(word.upper(), word.upper())
    if unit not in _US | _METRIC:
        units = listed([*_US, *_METRIC], 20)
        raise InputError(f"line {line}: the unit {quoted(word)} is unknown; use one of {units}")
    return unit


def _nodes(file: _File, notation: Notation) -> Vertices:
    kinds = ("junction", "reservoir", "tank")
    junctions, *stores = tables = [file.table(kind) for kind in kinds]
    sizes = [table.size for table in tables]
    table = stacked(tables).with_columns({"kind": Cells.of(np.repeat(kinds, sizes).tolist())})
    for place, axis in enumerate("xy", 1):
        table = _with_texts(
            table, axis, {w[0]: w[place] for _, w in file.rows["coordinate"] if w[2:]}
        )
    nodes = Vertices(file.tagged(table, "NODE"), "id", "node")
    nodes.supply(np.arange(junctions.size, table.size), np.full(stacked(stores).size, math.inf))
    # A junction's rows under [DEMANDS] add up, and replace its own demand.
    extra = file.table("demand")
    at = nodes.numbers(extra, "id")
    replaced = np.isin(np.arange(junctions.size), at)
    own = numbers(junctions, "demand", "demand", 0, signed=True, skip=replaced, notation=notation)
    nodes.load(np.arange(junctions.size), own)
    stored = at >= junctions.size
    nodes.load(at, numbers(extra, "demand", "demand", signed=True, skip=stored, notation=notation))
    nodes.table.use("demand", "demand")
    multiplier = file.option("option", "DEMAND", "MULT")
    if multiplier and not re.fullmatch(r"1([.,]0*)?", text := multiplier[1][0]):
        nodes.notes.append(
            "the demands are the base demands; "
            f"{setting('demand_scale', 'X')} can apply the file's multiplier, {quoted(text)}"
        )
    return nodes


def _links(file: _File, factor: float, notation: Notation, notes: list[str]) -> Iterator[Part]:
    """`factor` turns the square of a diameter into a capacity."""

    def capacities(table: Table) -> Array:
        diameters = numbers(table, "diameter", "capacity", notation=notation).astype(float)
        with np.errstate(over="ignore"):
            return shortened(factor * diameters**2)

    pipes, pumps, valves = tables = [file.table(kind) for kind in ("pipe", "pump", "valve")]
    later = _statuses(file.table("status"), {n for t in tables for n in t.column("id").texts()})

    def with_status(table: Table, own: list[str]) -> tuple[Table, Array]:
        names = table.column("id").texts()
        words = [
            word if word == "CV" else later.get(name, word)
            for name, word in zip(names, own, strict=True)
        ]
        table = table.with_columns({"status": Cells.of([word.lower() for word in words])})
        table.use("service", "status")
        return table, np.array(words, str)

    pipes, status = with_status(pipes, _words(pipes, "status", ("OPEN", "CLOSED", "CV"), "OPEN"))
    yield Part("pipe", pipes, _ENDS, capacities(pipes), status == "CLOSED", status != "CV")

    pumps, status = with_status(pumps, ["OPEN"] * pumps.size)
    stopped = np.array([re.fullmatch(r"CLOSED|[0.,]+", word) is not None for word in status], bool)
    standby = stopped & np.isin(pumps.column("id").texts(), list(_operated(file)))
    if standby.any():
        count = counted(int(standby.sum()), "pump")
        notes.append(f"controls can start {count} that the file has switched off, so they count")
    yield Part("pump", pumps, _ENDS, np.full(pumps.size, math.inf), stopped & ~standby, False)

    types = np.array(_words(valves, "type", (*_ONE_WAY, *_TWO_WAY)), str)
    valves, status = with_status(valves, ["ACTIVE"] * valves.size)
    valves.use("direction", "type")
    active = ~np.isin(status, ("OPEN", "CLOSED"))  # held open, a valve is a piece of pipe
    settings = Cells.of([word * is_number(word) for word in status.tolist()])
    valves = valves.with_columns({"setting": settings.filled(valves.column("setting"))})
    limited = active & (types == "FCV")
    limits = numbers(valves, "setting", "capacity", skip=~limited, notation=notation)
    most = np.minimum(capacities(valves), np.where(limited, limits, math.inf))
    yield Part(
        "valve", valves, _ENDS, most, status == "CLOSED", ~(active & np.isin(types, _ONE_WAY))
    )


def _words(table: Table, name: str, allowed: tuple[str, ...], default: str = "") -> list[str]:
    words = [text.upper() or default for text in table.column(name).texts()]
    for row, word in enumerate(words):
        if word not in allowed:
            raise InputError(
                f"{table.where(row)}: the {name} is {quoted(word)}; use one of {listed(allowed)}"
            )
    return words


def _statuses(table: Table, links: set[str]) -> dict[str, str]:
    """By link: OPEN, CLOSED, ACTIVE, or a setting."""
    names, words = table.column("id").texts(), [*map(str.upper, table.column("status").texts())]
    for row, (name, word) in enumerate(zip(names, words, strict=True)):
        if name not in links:
            raise InputError(f"{table.where(row)}: there is no link {quoted(name)}")
        if word not in ("OPEN", "CLOSED", "ACTIVE") and not is_number(word):
            raise InputError(
                f"{table.where(row)}: the status is {quoted(word)}; use OPEN, CLOSED or a setting"
            )
    return dict(zip(names, words, strict=True))


def _operated(file: _File) -> set[str]:
    """The links that a control or the action of a rule does anything but close."""
    found = {w[1] for _, w in file.rows["control"] if w[2:] and w[2].upper() != "CLOSED"}
    acting = False
    for _, words in file.rows["rule"]:
        acting = words[0].upper() in ("THEN", "ELSE") or (acting and words[0].upper() == "AND")
        if acting and words[2:] and words[-1].upper() != "CLOSED":
            found.add(words[2])
    return found


def _require_unique(links: Table) -> None:
    first: dict[str, int] = {}
    for row, name in enumerate(links.column("id").texts()):
        if first.setdefault(name, row) != row:
            raise InputError(
                f"{links.where(row)}: the id {quoted(name)} is already used on "
                f"{links.where(first[name])}; give each link its own"
            )


def _drawn(file: _File, links: Table) -> Table:
    """[VERTICES] has the bends of links."""
    bends: dict[str, list[str]] = {}
    for _, words in file.rows["vertice"]:
        bends.setdefault(words[0], []).append(" ".join(words[1:3]))
    points = {words[0]: " ".join(words[1:3]) for _, words in file.rows["coordinate"]}
    lines = {
        name: f"LINESTRING ({', '.join([points[tail], *bends[name], points[head]])})"
        for name, tail, head in zip(*(links.column(c).texts() for c in ("id", *_ENDS)), strict=True)
        if name in bends and tail in points and head in points
    }
    links = _with_texts(links, "geometry", lines)
    links.use("geometry", "geometry")
    return links


def _with_texts(table: Table, name: str, by_id: dict[str, str]) -> Table:
    if not by_id:
        return table
    texts = [by_id.get(own, "") for own in table.column("id").texts()]
    return table.with_columns({name: Cells.of(texts)})
