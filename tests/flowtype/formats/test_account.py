"""Whatever a field's file uses and flowtype leaves out is named in a note."""

import shutil
from pathlib import Path

import pytest
from samples import read

import flowtype

FILES = Path(__file__).parent / "files"
PROMISE, DOUBT = "is an upper bound", "a shortfall may be false"


def assert_named(network, name, promised):
    """A name that withdraws the promise stands in the note that says so."""
    notes = [note for note in network.notes if name in note]
    assert len(notes) == 1, network.notes
    assert (DOUBT in notes[0]) != promised
    assert any(PROMISE in note for note in network.notes) == promised


@pytest.mark.parametrize(
    ("code", "name", "promised"),
    [
        ("mpc.storage = [2 0 0 9 9];", "storage", False),
        ("mpc.ne_branch = [1 2 0 0];", "ne_branch", False),
        ("mpc.softlims.RATE_A.hl_mod = 'remove';", "softlims", False),
        ("mpc.batteries = [2 5];", "batteries (not known)", False),
        ("mpc.if.lims = [1 -5 5];", ": if", True),
        ("mpc.year = 2030;", "year", True),
        ("mpc.gen(1, PMIN) = 4;", "gen.pmin", True),
        ("mpc.gen(1, RAMP_10) = 4;", "gen.ramp_10", True),
        ("mpc.branch(:, ANGMAX) = 30;", "branch.angmax", True),
        ("mpc.bus(:, GS) = shunts();", "bus.gs (set by code)", False),
    ],
)
def test_matpower(code, name, promised):
    assert_named(read((FILES / "dead_branch.m").read_text() + code), name, promised)


def test_what_has_no_effect_gets_no_note():
    idle = "mpc.gencost = [2 0 0 3 1 1 1];\nmpc.storage = [\n];\nmpc.gen(1, RAMP_10) = 0;"
    assert len(read((FILES / "dead_branch.m").read_text() + idle).notes) == 1


LINK = "name,bus0,bus1,p_nom,{}\nk,a,b,5,{}"


@pytest.mark.parametrize(
    ("table", "text", "name", "promised"),
    [
        ("storage_units", "name,bus,p_nom\ns,b,5", "storage_units", False),
        ("stores", "name,bus\ns,b", "stores", False),
        ("converters", "name,bus0,bus1\nc,a,b", "converters (not known)", False),
        ("global_constraints", "name,constant\nco2,5", "global_constraints", True),
        ("links", LINK.format("efficiency", 0.9), "efficiency that loses", True),
        ("links", LINK.format("efficiency,p_min_pu", "0.9,-1"), "efficiency that gains", False),
        ("links", LINK.format("bus2", "a"), "links.bus2", False),
        ("links", LINK.format("bus2,efficiency2", "a,-1"), "links.bus2", True),
        ("links", LINK.format("p_nom_extendable", True), "links.p_nom_extendable", False),
        ("links", LINK.format("p_min_pu", 0.5), "links.p_min_pu", True),
        ("links", LINK.format("delay", 2), "links.delay", False),
        ("links", LINK.format("owner", "us"), "links.owner", True),
        ("processes", LINK.format("rate1", 2), "processes.rate1", False),
        ("generators-ramp_limit_up", ",g\n0,0.1", "generators.ramp_limit_up", True),
        ("loads-p_set", ",D\n0,5", "loads-p_set of 'D' (not known)", False),
        ("generators", "name,bus,p_set\ng,a,5", "p_set above", False),
    ],
)
def test_pypsa(table, text, name, promised, tmp_path):
    shutil.copytree(FILES / "pypsa_hash_name", tmp_path, dirs_exist_ok=True)
    (tmp_path / f"{table}.csv").write_text(text)
    assert_named(flowtype.read(tmp_path), name, promised)


@pytest.mark.parametrize(
    ("table", "row", "name", "promised"),
    [
        ("storage", {}, "storage", False),
        ("vsc", {}, "vsc", False),
        ("fuel_cell", {}, "fuel_cell (not known)", False),
        ("motor", {}, "motor", True),
        ("load", {"const_z_p_percent": 30}, "load.const_z_p_percent", True),
        ("load", {"controllable": True, "min_p_mw": -1}, "load.min_p_mw", False),
        ("gen", {"min_p_mw": 1, "max_p_mw": 2}, "gen.min_p_mw", True),
        ("gen", {"owner": "us"}, "gen.owner", True),
    ],
)
def test_pandapower(table, row, name, promised):
    frame = pytest.importorskip("pandas").DataFrame
    net = {"bus": frame({"vn_kv": [20]}), table: frame([{"bus": 0, "in_service": True} | row])}
    assert_named(flowtype.Network.from_pandapower(net), name, promised)
    if "not known" not in name:
        net[table]["in_service"] = False
        assert len(flowtype.Network.from_pandapower(net).notes) == 1


@pytest.mark.parametrize(
    ("text", "name", "promised"),
    [
        ("[EMITTERS]\ntown 2", "[EMITTERS]", True),
        ("[LEAKAGE]\nmain 1 1", "[LEAKAGE]", True),
        ("[WELLS]\ntown 2", "[WELLS] (not known)", False),
        ("[OPTIONS]\nColour blue", "Colour under [OPTIONS]", True),
        ("[PATTERNS]\n1 0.5 1.5", "[PATTERNS]", True),
        ("[PATTERNS]\n1 0.5 0.7", "the demand pattern '1'", False),
        ("[CONTROLS]\nLINK main CLOSED AT TIME 5", "[CONTROLS]", True),
        ("[TANKS]\ntower 1 1 0 2 5", "[TANKS]", True),
    ],
)
def test_epanet(text, name, promised):
    town = (FILES / "demand_multiplier.inp").read_text()
    assert_named(read(town.replace("[END]", text)), name, promised)


@pytest.mark.parametrize("name", ["polska.txt", "abilene.xml"])
def test_sndlibs_traffic_matrix(name, shared):
    count = {"polska.txt": 66, "abilene.xml": 132}[name]  # 12 nodes: each pair, and each both ways
    notes = flowtype.read(shared / "corpus/sndlib" / name).notes
    assert any(f"traffic matrix of {count} demands" in note for note in notes)
