"""EPANET's input files."""

import math
import pickle
from pathlib import Path

import pytest
from running import run, run_json
from samples import read

import flowtype
from flowtype import InputError
from flowtype._model.details.lookup import edge_geometries

TOWN = """[TITLE]
A town; p max 1 2
[JUNCTIONS]
;ID Elev Demand
 a 10 4
 b 10 99 ; replaced below
 "old well" 10 -1.5
[RESERVOIRS]
 lake 40
[TANKS]
 tower 30 1 0 2 5 0
[PIPES]
 1 a b 100 200 130 0 Open
 2 b "old well" 100 100 130 CV
 3 a b 100 100 130 0 Closed
 4 tower b 100 100 130
[PUMPS]
 p1 lake a HEAD 1
 p2 lake a HEAD 1
 p3 lake a HEAD 1
[VALVES]
 v1 a b 100 PRV 30 0
 v2 a b 100 TCV 30 0
 v3 a b 100 FCV 2.5 0
 v4 a b 100 PSV 30 0
[DEMANDS]
 b 0.1
 b 0.2 night
[STATUS]
 4 closed
 p2 Closed
 p3 Closed
 v4 Open
[CONTROLS]
 LINK p2 OPEN IF NODE tower BELOW 1
[TAGS]
 LINK 1 north
[OPTIONS]
 Units LPS
[COORDINATES]
 a 0 0
 b 2 0
[VERTICES]
 1 1 1
[END]
[PIPES]
 never read
"""
SMALL = 11.78097  # litres a second in 100 mm, at 1.5 m/s


def test_the_rules():
    network = pickle.loads(pickle.dumps(read(TOWN)))
    pairs = zip(network.capacities.tolist(), network.two_way.tolist(), strict=True)
    *links, reverse = zip(network.edge_names, pairs, strict=True)
    assert reverse == ("v3", (SMALL, False))
    assert dict(links) == {
        "1": (47.12389, True),
        "2": (SMALL, False),
        "3": (0, True),
        "4": (0, True),
        "p1": (math.inf, False),
        "p2": (math.inf, False),
        "p3": (0, False),
        "v1": (SMALL, False),
        "v2": (SMALL, True),
        "v3": (2.5, False),
        "v4": (SMALL, True),
    }
    assert network.supplies.tolist() == [0, 0, 1.5, math.inf, math.inf]
    assert network.demands.tolist() == [4, 0.3, 0, 0, 0]
    assert (network.unit, network.edge_attribute("tag")[:2]) == ("LPS", ["north", None])
    assert edge_geometries(network)[0][0].tolist() == [[0, 0], [1, 1], [2, 0]]
    assert sum("upper bound" in note for note in network.notes) == 1


# A pipe of 100 inches or millimetres at 1 m/s, by the conversion factors in EPANET's manual.
CFS = math.pi / 4 * (100 / 12) ** 2 / 0.3048
LPS = math.pi / 4 * 10
FLOWS = {"CFS": CFS, "GPM": 448.831 * CFS, "MGD": 0.64632 * CFS, "IMGD": 0.5382 * CFS}
FLOWS |= {"AFD": 1.9835 * CFS, "LPS": LPS, "LPM": 60 * LPS, "MLD": 0.0864 * LPS}
FLOWS |= {"CMH": 3.6 * LPS, "CMD": 86.4 * LPS, "CMS": LPS / 1000}


@pytest.mark.parametrize("unit", FLOWS)
def test_units(unit):
    network = read(TOWN.replace("LPS", unit.lower()), velocity=1)
    assert (network.unit, network.capacities[1]) == (unit, pytest.approx(FLOWS[unit], rel=1e-4))


def test_the_command():
    found = run_json("maxflow", "-", "--velocity", "3", "-s", "b", "-t", "old well", stdin=TOWN)
    assert found["value"] == 23.56194
    assert run_json("maxflow", "-", "--check", stdin=TOWN)["value"] == 4.3


def test_a_scenario_names_a_pipe_by_its_id(tmp_path):
    (tmp_path / "town.inp").write_text(TOWN)
    ends = "-s", "b", "-t", "old well"
    found = run_json("scenarios", tmp_path / "town.inp", "-", *ends, stdin="scenario,2\nx,7\n")
    assert found["mean"] == 7


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 a b 100 200", "1 a c 100 200", "line 13: there is no node 'c'"),
        ("100 200 130", "100 wide 130", "line 13: diameter is 'wide'"),
        ("1 a b 100 200 130 0 Open", "1 a b", "line 13: diameter is missing"),
        ("0 Open", "0 Ajar", "line 13: the status is 'AJAR'"),
        ("TCV", "XYZ", "line 23: the type is 'XYZ'"),
        (" 4 closed", " 9 closed", "line 30: there is no link '9'"),
        ("v2 a", "1 a", "line 23: the id '1' is already used on line 13"),
        (" lake 40", " lake 40\n a 3", "line 10: the id 'a' is already used on line 5"),
        ("100 200 130", "100 1e399 130", "line 13: diameter is '1e399', which is too large"),
        ("100 200 130", "100 1e200 130", "line 13: diameter is '1e200', which is too large"),
        ("LINK p2 OPEN", "LINK p9 OPEN", "line 35: there is no link 'p9'"),
        ("IF NODE tower BELOW 1", "", "line 35: this control is cut short"),
        ("Units LPS", "Demand Multiplier 1e399", "line 39: the demand multiplier '1e399' is too"),
        ("LPS", "pints", "line 39: the unit 'pints' is unknown"),
    ],
)
def test_faults(old, new, message):
    with pytest.raises(InputError, match=message):
        read(TOWN.replace(old, new))


@pytest.mark.parametrize("velocity", [0, -1, "fast", math.inf, [1]])
def test_a_bad_velocity(velocity):
    with pytest.raises(InputError, match="velocity"):
        read(TOWN, velocity=velocity)


def test_a_velocity_is_only_for_pipes():
    with pytest.raises(InputError, match="velocity= is for EPANET files"):
        read("from,to,capacity\na,b,1", velocity=2)


@pytest.mark.referee
@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "ky10"])
def test_beside_wntr(name):
    wntr = pytest.importorskip("wntr")
    path = next(Path(wntr.__file__).parent.rglob(f"{name}.inp"))
    model, network = wntr.network.WaterNetworkModel(str(path)), flowtype.read(path)
    unit = wntr.epanet.util.FlowUnits[network.unit].factor
    controlled = {act.target()[0].name for _, own in model.controls() for act in own.actions()}
    assert sorted(network.edge_names) == sorted(model.link_name_list)
    for e, link in enumerate(map(model.get_link, network.edge_names)):
        ends = network.names[network.tails[e]], network.names[network.heads[e]]
        assert ends == (link.start_node_name, link.end_node_name)
        assert network.two_way[e] == (link.link_type == "Pipe" and not link.check_valve)
        if link.link_type != "Pump":
            usable = link.initial_status.name != "Closed" or link.name in controlled
            flow = math.pi / 4 * link.diameter**2 * 1.5 * usable
            assert network.capacities[e] * unit == pytest.approx(flow, rel=1e-5)
    for v, node in enumerate(map(model.get_node, network.names)):
        demands = getattr(node, "demand_timeseries_list", None)
        base = -math.inf if demands is None else sum(own.base_value for own in demands)
        assert (network.demands[v] - network.supplies[v]) * unit == pytest.approx(base)
        assert tuple(network.positions[v]) == pytest.approx(node.coordinates)


def capacities(text, name):
    network = read(text)
    return [
        c for n, c in zip(network.edge_names, network.capacities.tolist(), strict=True) if n == name
    ]


RULE = "[RULES]\nRULE 1\nIF LINK 1 STATUS IS OPEN\nAND PIPE 4 STATUS IS OPEN\nTHEN {}\n"


@pytest.mark.parametrize(
    ("added", "name", "expected"),
    [
        ("[STATUS]\n3 0.5", "3", [0]),
        ("[STATUS]\np1 p2 0", "p1", [0]),
        ("[STATUS]\n2 4 Open", "3", [SMALL]),
        ("[STATUS]\nv3 7", "v3", [7, SMALL]),
        ("[CONTROLS]\nLINK v3 9 AT TIME 2", "v3", [9, SMALL]),
        ("[CONTROLS]\nLINK v3 1 AT TIME 0:00", "v3", [1, SMALL]),
        ("[CONTROLS]\nLINK v3 OPEN AT TIME 2", "v3", [SMALL]),
        ("[CONTROLS]\nLINK 2 CLOSED AT TIME 0 DISABLED", "2", [SMALL]),
        ("[CONTROLS]\nLINK v2 CLOSED AT CLOCKTIME 6 PM\n[TIMES]\nStart ClockTime 18:00", "v2", [0]),
        (
            "[CONTROLS]\nLINK v2 CLOSED AT CLOCKTIME 6 AM\n[TIMES]\nStart ClockTime 18:00",
            "v2",
            [SMALL],
        ),
        ("[CONTROLS]\nLINK 3 OPEN AT TIME 25\n[TIMES]\nDuration 1 DAYS", "3", [0]),
        ("[CONTROLS]\nLINK 3 OPEN AT TIME 23\n[TIMES]\nDuration 1 DAYS", "3", [SMALL]),
        (RULE.format("PIPE 3 STATUS IS OPEN"), "3", [SMALL]),
        (RULE.format("PIPE 3 STATUS IS OPEN"), "4", [0]),
        (RULE.format("PIPE 3 STATUS IS OPEN") + "DISABLED", "3", [0]),
        (RULE.format("PUMP p3 SETTING IS 0"), "p3", [0]),
        (RULE.format("PIPE 1 STATUS IS OPEN\nELSE PUMP p3 SETTING = 0.8"), "p3", [math.inf]),
        ("[PUMPS]\np4 lake a HEAD 1 PATTERN off\n[PATTERNS]\noff 0 0\noff 0", "p4", [0]),
    ],
)
def test_a_link_carries_the_most_that_any_of_its_states_allows(added, name, expected):
    assert capacities(TOWN.replace("[END]", f"{added}\n[END]"), name) == expected


def test_the_multiplier_scales_inflows_too_and_says_so():
    network = read(TOWN.replace("Units LPS", "Units LPS\nDemand Multiplier 2"), demand_scale=10)
    assert (network.demands.tolist()[:2], network.supplies[2]) == ([80, 6], 3)
    assert "Demand Multiplier, 2" in network.notes[0]


NARROW = """[RESERVOIRS]
lake 90
[JUNCTIONS]
a 0 0
b 0 0
town 0 30
[PIPES]
main lake a 10 100 130
rest b town 10 300 130
[VALVES]
v a b 300 FCV 50
[OPTIONS]
Units LPS
"""


def speed_notes(text, *terminals, **options):
    result = flowtype.max_flow(pickle.loads(pickle.dumps(read(text, **options))), *terminals)
    return [note for note in result.notes if "m/s" in note]


def test_a_shortfall_gives_the_speed_at_which_it_vanishes():
    (note,) = speed_notes(NARROW)
    assert "assumed speed of 1.5 m/s" in note
    assert "vanishes at 3.82 m/s" in note  # 30 litres a second through 100 mm is 3.8197
    assert speed_notes(NARROW, velocity=3.82) == []
    assert "vanishes at 3.82 m/s" in speed_notes(NARROW, velocity=3.81)[0]
    assert "vanishes at 3.82 m/s" in run("maxflow", "-", stdin=NARROW).stderr


def test_no_speed_cures_a_valve():
    assert "falls to 10 LPS at 2.55 m/s" in speed_notes(NARROW.replace("FCV 50", "FCV 20"))[0]
    assert speed_notes(NARROW.replace("FCV 50", "FCV 5")) == []
    assert speed_notes(NARROW, "lake", "town") == speed_notes(NARROW, unit=True) == []


MAIN = "[RESERVOIRS]\nr 50\n[JUNCTIONS]\nj 0 {}\n[PIPES]\np r j 100 300 100 0 {}\n"


@pytest.mark.parametrize(
    "later",
    [
        "[CONTROLS]\nLINK p OPEN AT TIME 5",
        "[RULES]\nRULE 1\nIF SYSTEM TIME >= 0\nTHEN LINK p STATUS IS OPEN",
    ],
)
def test_nothing_happens_later_in_a_single_period(later):
    text = f"{MAIN.format(10, 'Closed')}{later}\n[TIMES]\nDuration "
    assert [flowtype.max_flow(read(text + hours)).value for hours in ("0:00", "6")] == [0, 10]


def test_a_demand_beyond_floats(tmp_path):
    with pytest.raises(InputError, match="line 4: demand is '1e399', which is too large"):
        read(MAIN.format("1e399", "Open"))
    (path := tmp_path / "main.inp").write_text(MAIN.format(1, "Open"))
    (nodes := tmp_path / "nodes.csv").write_text("id,need\nj,1e399")
    result = flowtype.max_flow(flowtype.read(path, nodes=nodes, demands="need"))
    assert "rests on" not in " ".join(result.notes)
