"""PyPSA's folders and pandapower's networks."""

import math
import pickle

import pytest
from running import run, run_json
from samples import named_edges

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
    network = flowtype.read(folder(tmp_path, **gone, **{"loads-p_set": ",l\nnow,4"}))
    assert (network.n_vertices, network.n_edges, network.supplies) == (4, 2, None)
    assert any("loads-p_set.csv" in note for note in network.notes)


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
    assert edge_geometries(network)[0].tolist() == [[0, 0], [1, 1], [2, 0]]
    assert "storage" in network.notes[0]
    net["load"].loc[1, "bus"] = 4
    with pytest.raises(InputError, match="row 1 of load: there is no bus '4'"):
        Network.from_pandapower(net)
