"""PyPSA's folders and pandapower's networks."""

import json
import math
import pickle
import sqlite3
from contextlib import closing

import pytest
from running import run, run_json
from samples import named_edges, read

import flowtype
from flowtype import InputError, Network
from flowtype._model.details.lookup import edge_geometries, is_geographic

FOLDER = {
    "buses": "name,x,y\na,9,50\nb,10,51\nc,11,50\nisland,12,52",
    "lines": "name,bus0,bus1,s_nom,s_max_pu,active\n1,b,a,100,0.7,True\n2,a,b,50,,False",
    "transformers": "name,bus0,bus1,s_nom,type\nT,b,c,30,\nU,b,c,0,40 MVA 110/20 kV",
    "links": "name,bus0,bus1,p_nom,p_min_pu\nboth,a,c,10,-1\nmostly,a,c,8,-0.5\none,c,a,3,",
    "generators": "name,bus,p_nom,p_max_pu\ng,a,200,0.5\nh,a,0.1,",
    "loads": "name,bus,p_set\nl,c,120\nm,c,0.2\nn,b,-2\no,island,5",
}


def folder(path, **changes):
    for name, text in (FOLDER | changes).items():
        if text is not None:
            (path / f"{name}.csv").write_text(text)
    return path


def test_a_pypsa_folder(tmp_path):
    network = pickle.loads(pickle.dumps(flowtype.read(folder(tmp_path))))
    assert named_edges(network) == [
        *[("b", "a", 70), ("a", "b", 0), ("b", "c", 30), ("b", "c", 40)],
        *[("a", "c", 10), ("a", "c", 8), ("c", "a", 3), ("c", "a", 4)],
    ]
    assert network.two_way.tolist() == [True] * 5 + [False] * 3
    assert network.edge_names == ("1", "2", "T", "U", "both", "mostly", "one", "mostly")
    assert network.supplies.tolist() == [100.1, 2, 0, 0]
    assert network.demands.tolist() == [0, 0, 120.2, 5]
    assert is_geographic(network)
    assert run_json("maxflow", tmp_path, "--check")["value"] == 88


def test_a_folder_with_lines_alone(tmp_path):
    gone = dict.fromkeys(["transformers", "links", "generators", "loads"])
    network = flowtype.read(folder(tmp_path, **gone))
    assert (network.n_vertices, network.n_edges, network.supplies) == (4, 2, None)


def test_lines_are_read_alone_with_a_note(tmp_path):
    network = flowtype.read(folder(tmp_path) / "lines.csv")
    assert (network.n_edges, network.supplies) == (2, None)
    assert "transformers.csv, links.csv, generators.csv, loads.csv beside it" in network.notes[0]


def test_each_file_has_its_own_notation(tmp_path):
    network = flowtype.read(folder(tmp_path, loads="Loads\n\nName;Bus;P_set\nl;c;1.200,5"))
    assert network.demands.tolist() == [0, 0, 1200.5, 0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": "name,bus,p_set\nl,c,1\nm,d,1"}, "loads.csv, line 3: there is no bus 'd'"),
        ({"links": "name,bus0,bus1,p_nom\nk,a,b,lots"}, "links.csv, line 2: p_nom is 'lots'"),
        ({"lines": "name,bus0,bus1\nk,a,b,1"}, "lines.csv, line 2: 4 cells"),
        ({"lines": "name,bus0,bus1,active\nk,a,b,maybe"}, "line 2: active is 'maybe'"),
    ],
)
def test_a_fault_names_its_file(changes, message, tmp_path):
    with pytest.raises(InputError, match=message):
        flowtype.read(folder(tmp_path, **changes))


def test_no_output_replaces_a_table_of_the_folder(tmp_path):
    run("maxflow", folder(tmp_path), "--flows", tmp_path / "lines.csv", status=2)
    assert (tmp_path / "lines.csv").read_text() == FOLDER["lines"]


HOURS = ["2030-01-01 00:00:00", "2030-01-01 12:00:00", "2030-01-02 00:00:00"]
SERIES = {
    "snapshots": ",snapshot,objective\n" + "".join(f"{i},{t},1\n" for i, t in enumerate(HOURS)),
    "loads-p_set": ",l,o\n0,10,1\n1,20,2\n2,15,9",
    "generators-p_max_pu": ",g\n0,0.1\n1,0.2\n2,0.3",
    "lines-s_max_pu": ",1\n0,1\n1,0.5\n2,",
}


@pytest.mark.parametrize(
    ("snapshot", "expected"),
    [
        (None, (15.2, 60.1, 70)),
        (0, (10.2, 20.1, 100)),
        ("2030-01-01T12:00", (20.2, 40.1, 50)),
        ("2030-01-01", (20.2, 40.1, 50)),
    ],
)
def test_snapshots(snapshot, expected, tmp_path):
    network = flowtype.read(folder(tmp_path, **SERIES), snapshot=snapshot)
    assert (network.demands[2], network.supplies[0], network.capacities[0]) == expected
    assert "snapshot '2030-01-0" in network.notes[0]


def test_old_series_go_by_their_snapshots_names(tmp_path):
    series = {"loads-p_set": f"name,l\n{HOURS[1]},20\n{HOURS[0]},10"}
    for snapshots in (f"name,weightings\n{HOURS[0]},1\n{HOURS[1]},1", ""):
        path = folder(tmp_path, **series, snapshots=snapshots)
        assert run_json("maxflow", path, "--snapshot", HOURS[0])["demand"] == 15.2


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"snapshot": "noon"}, "no snapshot 'noon'; give a name from '2030-01-01 00:00:00' to"),
        ({"loads-p_set": ",l\n0,1"}, {}, "loads-p_set.csv has 1 row, but there are 3 snapshots"),
        ({"lines-s_max_pu": ",1\n0,1\n1,1\n2,x"}, {}, "s_max_pu.csv, line 4: the value for '1'"),
        ({"scenarios": "scenario,weight\nlow,1"}, {}, "several scenarios"),
        ({}, {"capacity": "s_nom_opt"}, "no optimised sizes"),
    ],
)
def test_faults_in_time(changes, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        flowtype.read(folder(tmp_path, **SERIES | changes), **options)


def test_pandapowers_json_imports_nothing(tmp_path, monkeypatch):
    (tmp_path / "planted.py").write_text("raise SystemExit")
    monkeypatch.syspath_prepend(tmp_path)
    bus = '{"vn_kv": {"0": 20, "1": 20}}'  # pandas' layout by columns, as old versions saved it
    trafo = '{"columns": ["hv_bus", "lv_bus", "sn_mva"], "index": [4], "data": [[0, 1, 0.4]]}'
    tables = {"bus": bus, "trafo": trafo}
    net = {
        n: {"_module": "planted", "_class": "DataFrame", "_object": t} for n, t in tables.items()
    }
    text = json.dumps({"_module": "planted", "_class": "pandapowerNet", "_object": net})
    assert named_edges(read(text)) == [("0", "1", 0.4)]
    with pytest.raises(InputError, match="the table 'trafo' is damaged"):
        read(text.replace("0, 1, 0.4", "0, 1"))
    with pytest.raises(InputError, match="pandapower 1"):
        read(text.replace("sn_mva", "sn_kva"))


def two_buses(**tables):
    frame = pytest.importorskip("pandas").DataFrame
    line = {"from_bus": 0, "to_bus": 1, "max_i_ka": 1.0} | tables.pop("line", {})
    net = {name: frame([row]) for name, row in (tables | {"line": line}).items()}
    return Network.from_pandapower(net | {"bus": frame({"vn_kv": [10.0, 10.0]})})


@pytest.mark.parametrize(
    ("tables", "capacity", "note"),
    [
        ({"line": {"max_loading_percent": 0}}, math.inf, "no limit, on 1 edge (line)"),
        ({"line": {"max_i_ka": math.nan}}, math.inf, "no limit, on 1 edge (line)"),
        ({"switch": {"bus": 1.0, "element": 0.0, "et": "l", "closed": False}}, 0, "out of service"),
        ({"switch": {"bus": 1, "element": 0, "et": "l", "in_ka": 0.1}}, 1.732051, "upper bound"),
        ({"switch": {"bus": 1, "element": 0, "et": "b", "in_ka": 0.2}}, 3.464102, "upper bound"),
    ],
)
def test_pandapowers_ratings(tables, capacity, note):
    network = two_buses(**tables)
    assert network.capacities[-1] == capacity
    assert note in " ".join(network.notes)


@pytest.mark.parametrize(
    ("kind", "row", "supply", "demand"),
    [
        ("gen", {"p_mw": 5}, math.inf, 0),
        ("gen", {"p_mw": 5, "max_p_mw": 9}, 9, 0),
        ("gen", {"p_mw": 5, "max_p_mw": 9, "controllable": False}, 5, 0),
        ("gen", {"p_mw": -5}, 0, 5),
        ("gen", {"p_mw": -5, "max_p_mw": 0, "min_p_mw": -8}, 0, 8),
        ("sgen", {"p_mw": 5, "max_p_mw": 9}, 5, 0),
        ("sgen", {"p_mw": 5, "controllable": True}, math.inf, 0),
        ("sgen", {"p_mw": -5, "scaling": 2}, 0, 10),
        ("shunt", {"p_mw": 5, "step": 2, "vn_kv": 20}, 0, 2.5),
    ],
)
def test_pandapowers_injections(kind, row, supply, demand):
    network = two_buses(**{kind: {"bus": 0} | row})
    assert (network.supplies[0], network.demands[0]) == (supply, demand)


def test_pandapower():
    frame = pytest.importorskip("pandas").DataFrame
    line = '{"coordinates": [[0, 0], [1, 1], [2, 0]], "type": "LineString"}'
    net = {
        "bus": frame(
            {"name": ["grid", None, None, "off"], "vn_kv": 20.0, "in_service": [1, 1, 1, 0]},
            index=[0, 5, 6, 9],
        ),
        "line": frame(
            {"from_bus": 5, "to_bus": [6, 6, 9], "max_i_ka": 0.5, "parallel": 2, "df": 0.5}
            | {"name": ["main", None, None], "geo": [line, None, None]}
        ),
        "trafo": frame({"hv_bus": [0], "lv_bus": 5, "sn_mva": 40, "max_loading_percent": 50}),
        "trafo3w": frame(
            {"hv_bus": [0], "mv_bus": 5, "lv_bus": 6, "sn_hv_mva": 3, "sn_mv_mva": 2}
            | {"sn_lv_mva": 1}
        ),
        "switch": frame(
            {"bus": [5, 6, 0], "element": [1, 0, 6], "et": ["l", "t3", "b"], "closed": False}
        ),
        "ext_grid": frame({"bus": [0], "max_p_mw": math.nan}),
        "sgen": frame({"bus": [5, 5], "p_mw": 2.0, "scaling": 0.5, "in_service": [True, False]}),
        "load": frame({"bus": [6, 9], "p_mw": [30.0, 7.0], "scaling": 1.0}),
        "storage": frame({"bus": [5]}),
    }
    network = Network.from_pandapower(net)
    assert network.capacities.tolist() == [17.32051, 0, 0, 20, 3, 2, 0, 0]
    assert network.edge_names[:4] == ("main", "line 1", "line 2", "trafo 0")
    assert network.names == ["grid", "5", "6", "off", "trafo3w 0"]
    assert network.supplies.tolist() == [math.inf, 1, 0, 0, 0]
    assert network.demands.tolist() == [0, 0, 30, 0, 0]
    assert edge_geometries(network)[0][0].tolist() == [[0, 0], [1, 1], [2, 0]]
    assert "storage" in network.notes[0]
    net["load"].loc[1, "bus"] = 4
    with pytest.raises(InputError, match="row 1 of load: there is no bus '4'"):
        Network.from_pandapower(net)


@pytest.mark.parametrize(
    "series",
    [',l\n0,900.5\n1,"1,400.25"\n2,', ";l\n0;900,5\n1;1.400,25\n2;", ",l\n0,9\n1,1400.25\n2,"],
)
def test_the_peak_is_found_in_any_notation(series, tmp_path):
    path = folder(tmp_path, **SERIES | {"loads-p_set": series})
    assert flowtype.read(path).demands[2] == 1400.45


def test_optimised_sizes_of_nothing(tmp_path):
    """A solver leaves noise, and PyPSA saves no column for the links, which all came out as 0."""
    tables = {
        "lines": "name,bus0,bus1,s_nom,s_nom_opt\n1,a,b,5,-9.6e-13\n2,a,b,5,8",
        "links": "name,bus0,bus1,p_nom,p_nom_extendable\nk,a,c,500,True",
        "transformers": None,
    }
    network = flowtype.read(folder(tmp_path, **tables), capacity="s_nom_opt")
    assert network.capacities.tolist() == [0, 8, 0]
    tables["lines"] = tables["lines"].replace("e-13", "")
    with pytest.raises(InputError, match=r"lines\.csv, line 2: s_nom_opt"):
        flowtype.read(folder(tmp_path, **tables), capacity="s_nom_opt")


def test_empty_files_are_named(tmp_path):
    network = flowtype.read(folder(tmp_path, **{"lines": "", "loads-p_set": ""}))
    assert network.notes[0].endswith("is missing: lines.csv, loads-p_set.csv")


def test_a_folder_without_edges(tmp_path):
    gone = dict.fromkeys(["lines", "transformers", "links"])
    network = flowtype.read(folder(tmp_path, **gone, network="name\ntown"))
    assert (network.n_vertices, network.n_edges) == (4, 0)


def test_pandapowers_other_files_point_to_json(tmp_path):
    frame = {"columns": ["vn_kv"], "index": [0], "data": [[20]]}
    wrapped = {"dtype": {}, "_class": "DataFrame", "_object": frame}
    load = wrapped | {"_object": frame | {"columns": ["p_kw"]}}
    for old in ({"bus": {"name": {"0": "a"}, "vn_kv": {"0": 20}}}, {"bus": wrapped, "load": load}):
        with pytest.raises(InputError, match=r"from pandapower 1.*to_json"):
            read(json.dumps(old))
    with closing(sqlite3.connect(tmp_path / "net.db")) as database:
        database.execute("create table bus (vn_kv)")
    with pytest.raises(InputError, match=r"not a GeoPackage.*to_json"):
        flowtype.read(tmp_path / "net.db")
    book = pytest.importorskip("openpyxl").Workbook()
    for title in ("bus", "line", "line_std_types"):
        book.create_sheet(title)
    book.save(tmp_path / "net.xlsx")
    with pytest.raises(InputError, match=r"from_excel.*to_json"):
        flowtype.read(tmp_path / "net.xlsx")
