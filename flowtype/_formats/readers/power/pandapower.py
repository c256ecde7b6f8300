"""A pandapower network, from its tables. pandapower itself is not needed."""

import json
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache

import numpy as np

from flowtype._formats.account import POWER_LAWS, Account, Effect, Terms, look_up
from flowtype._formats.columns import flags, floats, numbers, switched_off
from flowtype._formats.parts import Part, Vertices, no_limit, rated_outputs, unlimited_note
from flowtype._formats.record import Cells, Record, Table, stacked
from flowtype._formats.text.values import word_of
from flowtype._model.errors import InputError
from flowtype._model.numbers.arithmetic import chosen_where, shortened, times
from flowtype._model.wording import counted
from reassemble.internal import Array

# An element's table, with its index as `index`. It is empty if the network has none.
Tables = Callable[[str], Table]

_BUSES = ("from_bus", "to_bus")
_SIDES = ("hv", "mv", "lv")
_PHASES = ("p_a_mw", "p_b_mw", "p_c_mw")
_LOADS = {"load": ("p_mw",), "asymmetric_load": _PHASES, "asymmetric_sgen": _PHASES}
_LOADS |= dict.fromkeys(("ward", "xward"), ("ps_mw", "pz_mw"))

# The tables and columns of pandapower 2 and 3, from its `network_structure` and `network_schema`.
_RATED = "df parallel max_loading_percent"
_OUTPUT = Terms(used="p_mw scaling controllable slack max_p_mw min_p_mw")
COLUMNS = {
    "bus": Terms(used="vn_kv"),
    "line": Terms(used=f"max_i_ka {_RATED}", limiting="tdpf"),
    "trafo": Terms(used=f"sn_mva {_RATED}"),
    "trafo3w": Terms(used=f"sn_?v_mva {_RATED}"),
    "impedance": Terms(used="sn_mva"),
    "tcsc": Terms(limiting="set_p_to_mw"),
    "dcline": Terms(used="p_mw max_p_mw", limiting="min_p_mw loss_percent loss_mw"),
    "switch": Terms(used="element et closed in_ka"),
    **dict.fromkeys(("ext_grid", "gen", "sgen"), _OUTPUT),
    "shunt": Terms(used="p_mw step vn_kv", limiting="step_dependency_table"),
    "load": Terms(used="p_mw scaling min_p_mw", inert="max_p_mw", limiting="controllable const_*"),
    **dict.fromkeys(("asymmetric_load", "asymmetric_sgen"), Terms(used="p_?_mw scaling")),
    **dict.fromkeys(("ward", "xward"), Terms(used="ps_mw pz_mw")),
}
SHARED = Terms(
    used="index name in_service bus *_bus geo",
    inert="type std_type zone length_km controllable slack_weight "
    "*_mvar *_mva *_kv *_pu *_degree *_ohm *_per_km "  # reactive power, voltages and impedances
    "vk* i0_percent pfe_kw mag0_* si0_* leakage_* vector_group tap* oltc max_step id_* *curve* "
    "k rx rx_m?? r0x0_m?? x0x_m?? kappa max_ik_ka cos_phi current_source generator_type "
    "power_station_* p?_percent "  # short circuits
    "alpha *_celsius wind_* solar_* emissivity conductor_* r_theta_* mc_joule_*",  # a line's heat
)
TABLES = Terms(
    used=" ".join(COLUMNS) + " bus_geodata line_geodata",
    inert="res_* _* *_cost measurement group svc ssc *characteristic* *capability* *_geodata "
    "output_writer protection substation loadcases",
    limiting="motor",
    helping="storage controller bus_dc line_dc source_dc load_dc *vsc*",
)
_SETTINGS = Terms(
    inert="_* res_* name *version *converged f_hz sn_mva std_types user_pf_options",
    limiting="profiles",  # SimBench's time series
)


def record_of(tables: Tables, names: Iterable[str], others: Iterable[str]) -> Record:
    """`names` are those of the tables that have rows, and `others` those of what is no table.

    A transformer with three windings is a vertex, with an edge from each of its buses.
    """
    tables, account = cache(tables), Account(POWER_LAWS)
    bus, three = _placed(tables("bus"), tables("bus_geodata")), tables("trafo3w")
    if not bus.size:
        raise InputError("the pandapower network has no buses")
    _account_for(tables, names, account)
    account.keywords(others, [_SETTINGS])
    stars = _prefixed("trafo3w", three)
    middles = Table(three.size, three.line).with_columns({"index": stars})
    buses = Vertices(stacked([bus, middles]), "index", "bus")
    buses.out[: bus.size] = switched_off(bus, "in_service")
    switches = _Switches(tables("switch"), buses)
    lines = _drawn(tables("line"), tables("line_geodata"))
    three = three.with_columns({"star": stars})
    windings = [_rated("trafo3w", three, (f"{s}_bus", "star"), f"sn_{s}_mva") for s in _SIDES]
    rated = [
        switches.limit(_lines(lines, buses), "l"),
        switches.limit(_rated("trafo", tables("trafo"), ("hv_bus", "lv_bus"), "sn_mva"), "t"),
        *(switches.limit(winding, "t3") for winding in windings),
        _rated("impedance", tables("impedance"), _BUSES, "sn_mva"),
        no_limit("tcsc", tables("tcsc"), _BUSES, switched_off(tables("tcsc"), "in_service")),
    ]
    parts = [*rated, _direct(tables("dcline")), switches.couplers()]
    for part in parts:
        part.table = part.table.with_columns({"id": _prefixed(part.kind, part.table)})
    for kind in ("ext_grid", "gen", "sgen"):
        _generators(kind, tables(kind), buses, account)
    _loads(tables, buses, account)
    buses.notes += unlimited_note(parts, "a rating that is missing or 0") + account.notes()
    return buses.record(parts, "MW")


def _account_for(tables: Tables, names: Iterable[str], account: Account) -> None:
    def in_use(name: str) -> bool:
        is_element = look_up(name, [TABLES])[0] in (Effect.LIMITING, Effect.HELPING)
        return not (is_element and switched_off(tables(name), "in_service").all())

    account.tables(filter(in_use, names), TABLES)
    for name, terms in COLUMNS.items():
        table = tables(name)
        if not {"p_kw", "sn_kva", "max_p_kw"}.isdisjoint(table.attributes):
            raise InputError(
                "the network is from pandapower 1, which counted in kW and with other signs; "
                "load it in a later pandapower, and save it again with pandapower.to_json"
            )
        account.columns(name, table, [terms, SHARED], switched_off(table, "in_service"))


class _Switches:
    """Each joins two buses, or stands between a bus and a line or a transformer."""

    def __init__(self, table: Table, buses: Vertices) -> None:
        self._table, self._is_open = table, switched_off(table, "closed")
        self._on = np.array(table.column("et").texts(), str)
        currents = floats(table, "in_ka", "capacity", 0)
        self._ratings = _power(np.where(currents > 0, currents, math.inf), table, "bus", buses)

    def couplers(self) -> Part:
        rows = np.flatnonzero(self._on == "b")
        ends, ratings = ("bus", "element"), self._ratings[rows]
        return Part("switch", self._table.take(rows), ends, ratings, self._is_open[rows])

    def limit(self, part: Part, code: str) -> Part:
        """The edges, as the switches at their ends open or limit them."""
        elements, at = (_ids(self._table, name) for name in ("element", "bus"))
        own = _ids(part.table, "index")
        edge_at = {
            key: e
            for end in part.ends
            for e, key in enumerate(zip(own, _ids(part.table, end), strict=True))
        }
        edge_of = {} if code == "t3" else {index: e for e, index in enumerate(own)}
        for row in np.flatnonzero(self._on == code).tolist():
            e = edge_at.get((elements[row], at[row]), edge_of.get(elements[row]))
            if e is not None:
                part.closed[e] |= self._is_open[row]
                part.capacities[e] = min(part.capacities[e], self._ratings[row])
        return part


def _ids(table: Table, name: str) -> list[str]:
    """A column of whole numbers may have become floats."""
    return [*map(word_of, table.column(name).texts())]


def _prefixed(kind: str, table: Table) -> Cells:
    return Cells.of([f"{kind} {index}" for index in table.column("index").texts()])


def _rating(table: Table, name: str) -> Array:
    """With its derating, its parallel systems and the loading that is allowed."""
    rating = floats(table, name, "capacity", 0, skip=switched_off(table, "in_service"))
    loading, derating, systems = (
        floats(table, factor, "capacity factor", whole) / whole
        for factor, whole in (("max_loading_percent", 100), ("df", 1), ("parallel", 1))
    )
    free = (rating == 0) | (loading == 0)  # as in pandapower's optimal power flow
    with np.errstate(invalid="ignore"):
        product = np.where(free, math.inf, rating * loading) * derating * systems
    return np.nan_to_num(product, posinf=math.inf)


def _voltages(table: Table, column: str, buses: Vertices) -> Array:
    return floats(buses.table, "vn_kv", "voltage", 0)[buses.numbers(table, column)]


def _power(currents: Array, table: Table, column: str, buses: Vertices) -> Array:
    """Without a voltage, a current is no rating."""
    voltages = _voltages(table, column, buses)
    powers = math.sqrt(3) * currents * np.where(voltages > 0, voltages, 1)
    return shortened(np.where(voltages > 0, powers, math.inf)).astype(float)


def _lines(table: Table, buses: Vertices) -> Part:
    ratings = _power(_rating(table, "max_i_ka"), table, "from_bus", buses)
    return Part("line", table, _BUSES, ratings, switched_off(table, "in_service"))


def _rated(kind: str, table: Table, ends: tuple[str, str], name: str) -> Part:
    ratings = shortened(_rating(table, name))
    return Part(kind, table, ends, ratings, switched_off(table, "in_service"))


def _direct(table: Table) -> Part:
    """A DC line runs the way of its set point. For 0, the versions of pandapower disagree."""
    off = switched_off(table, "in_service")
    present = numbers(table, "p_mw", "capacity", 0, signed=True)
    most = np.abs(_else(table, "max_p_mw", "capacity", present))
    there, back = np.where(present < 0, 0, most), np.where(present > 0, 0, most)
    return Part("dcline", table, _BUSES, there, off, False, back)


def _else(table: Table, name: str, use: str, otherwise: Array) -> Array:
    own = numbers(table, name, use, 0, signed=True)
    return chosen_where(table.column(name).given, own, otherwise)


def _present(table: Table, name: str) -> Array:
    off = switched_off(table, "in_service")
    amounts = numbers(table, name, "amount", 0, signed=True, skip=off)
    return times(amounts, numbers(table, "scaling", "factor", 1, signed=True))


def _generators(kind: str, table: Table, buses: Vertices, account: Account) -> None:
    """A fixed one gives its set point, and any other its rated output."""
    off, now = switched_off(table, "in_service"), _present(table, "p_mw")
    slack = flags(table, "slack", False) | (kind == "ext_grid")
    free = slack | flags(table, "controllable", kind == "gen")
    endless = np.full(table.size, math.inf)
    most = _else(table, "max_p_mw", "supply", chosen_where(slack | (now >= 0), endless, now))
    least = _else(table, "min_p_mw", "minimum", now)
    rated = chosen_where(table.column("max_p_mw").given & ~slack, rated_outputs(least, most), most)
    outputs = np.where(off, 0, chosen_where(free, rated, now))
    buses.generate(buses.numbers(table, "bus"), outputs)
    if count := int((outputs < 0).sum()):
        buses.notes.append(f"a negative output is a load, in {counted(count, 'row')} of {kind}")
    if count := int(((outputs == math.inf) & ~slack).sum()):
        buses.notes.append(
            f"controllable without max_p_mw means no limit, in {counted(count, 'row')} of {kind}"
        )
    if count := int((~free & ~off & table.column("max_p_mw").given & (most > now)).sum()):
        buses.notes.append(
            f"p_mw counts and not max_p_mw, in {counted(count, 'row')} of {kind} "
            "where controllable is false"
        )
    if (free & ~off & table.column("min_p_mw").given & (least > 0)).any():
        account.omit(f"minimum outputs ({kind}.min_p_mw)", Effect.LIMITING)


def _loads(tables: Tables, buses: Vertices, account: Account) -> None:
    for kind, names in _LOADS.items():
        table = tables(kind)
        add = buses.generate if kind.endswith("sgen") else buses.load
        for name in names:
            add(buses.numbers(table, "bus"), _present(table, name))
    loads, shunts = tables("load"), tables("shunt")
    free = flags(loads, "controllable", False) & ~switched_off(loads, "in_service")
    if (free & (numbers(loads, "min_p_mw", "minimum", 0, signed=True) < 0)).any():
        account.omit("load.min_p_mw below 0", Effect.HELPING)
    # A shunt's power is for one step, at its own rated voltage.
    rated, actual = floats(shunts, "vn_kv", "voltage", 0), _voltages(shunts, "bus", buses)
    ratios = np.divide(actual, rated, out=np.ones(shunts.size), where=(rated > 0) & (actual > 0))
    steps = times(numbers(shunts, "step", "factor", 1, signed=True), shortened(ratios**2))
    drawn = times(_present(shunts, "p_mw"), steps)
    buses.load(buses.numbers(shunts, "bus"), drawn)
    if count := int((drawn != 0).sum()):
        buses.notes.append(f"the p_mw of {counted(count, 'shunt')} counts as a load")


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
