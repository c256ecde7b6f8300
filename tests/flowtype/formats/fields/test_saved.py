"""Maps and grids that are read through pyogrio and pypowsybl."""

import json
import math
import re
import shutil
import struct
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
import pytest
from running import run_json
from samples import named_edges, read

import flowtype
from flowtype import InputError
from flowtype._formats.readers.power import pypsa_netcdf

pytestmark = [pytest.mark.referee, pytest.mark.filterwarnings("ignore")]

FILES = Path(__file__).parents[1] / "files"


def write_layer(path, shapes, layer=None, **columns):
    """Points or lines, in well-known binary."""
    raw = pytest.importorskip("pyogrio.raw")
    are_lines = isinstance(shapes[0], list)
    heads = [
        struct.pack("<BII", 1, 2, len(s)) if are_lines else struct.pack("<BI", 1, 1) for s in shapes
    ]
    binary = [head + np.array(s, "<f8").tobytes() for head, s in zip(heads, shapes, strict=True)]
    arrays = [
        np.array(own, object if isinstance(own[0], str) else None) for own in columns.values()
    ]
    kind = "LineString" if are_lines else "Point"
    raw.write(
        str(path),
        np.array(binary, object),
        arrays,
        list(columns),
        layer=layer,
        geometry_type=kind,
        crs="EPSG:25832",
    )


LINES = [[(0, 0), (500, 0), (900, 0)], [(500, 2), (500, 700)]]
EDGES = [("0,0", "500,0", 8), ("500,0", "900,0", 8), ("500,0", "500,700", 0.1)]


def test_a_shapefile_alone_in_a_folder_and_zipped(tmp_path):
    (folder := tmp_path / "map").mkdir()
    write_layer(folder / "pipes.shp", LINES, capacity=[8, 0.1], name=["Süd", "Nord"])
    for path in (
        folder / "pipes.shp",
        folder,
        shutil.make_archive(tmp_path / "all", "zip", folder),
    ):
        network = flowtype.read(path, snap=3)
        assert (named_edges(network), network.edge_names[0]) == (EDGES, "Süd")
    (folder / "pipes.dbf").unlink()
    with pytest.raises(InputError, match=r"needs pipes\.dbf beside it"):
        flowtype.read(folder / "pipes.shp")


def test_the_layers_of_a_geopackage(tmp_path):
    path, out = tmp_path / "map.gpkg", tmp_path / "flows.geojson"
    write_layer(path, LINES, "pipes", capacity=[8, 0.1])
    write_layer(path, [(0, 0), (900, 0)], "places", name=["well", "town"], need=[-20, 9])
    assert run_json("maxflow", path, "--demands", "need", "--flows", out)["value"] == 8
    assert json.loads(out.read_text())["crs"]["properties"]["name"].endswith("EPSG::25832")
    edges = read("from,to,capacity\nwell,town,4", nodes=path, demands="need")
    assert flowtype.max_flow(edges).value == 4
    write_layer(path, LINES, "plan", capacity=[3, math.nan])
    with pytest.raises(InputError, match="one of 'pipes', 'plan' with layer=NAME"):
        flowtype.read(path)
    with pytest.raises(InputError, match=r"feature 2 of 'plan': edge .* has no capacity"):
        flowtype.read(path, layer="plan")


@pytest.mark.parametrize(
    ("name", "package"),
    [("two_pipes.gpkg", "pyogrio"), ("pypsa_two_bus.nc", "pypsa"), ("two_bus.raw", "pypowsybl")],
)
def test_a_file_that_is_cut_short(name, package):
    pytest.importorskip(package)
    data = (FILES / name).read_bytes()
    with pytest.raises(InputError, match=f"{package} cannot read it|cut short"):
        read(data[: len(data) // 3])


def test_other_content_is_not_handed_to_gdal():
    with pytest.raises(InputError, match="not a GeoPackage"):
        read("<OGRVRTDataSource></OGRVRTDataSource>", format="geopackage")


def random_raw(random):
    """A case of version 33, and the same grid for networkx."""
    graph, buses, loads, generators, lines, transformers = nx.DiGraph(), [], [], [], [], []

    def add(u, v, capacity):
        graph.add_edge(u, v, capacity=graph.get_edge_data(u, v, {}).get("capacity", 0) + capacity)

    for v in range(1, 9):
        buses.append(f"{v},'SAME',{110 if v < 6 else 20},{3 if v == 1 else 1},1,1,1,1.0,0.0")
        load, on = random.randint(5, 40), int(v != 4)
        loads.append(f"{v},'1',{on},1,1,{load},0,0,0,0,0,1,1,0")
        add(v, "sink", load * on)
        if v < 4:
            most, on = random.randint(40, 120), int(v != 2)
            generators.append(f"{v},'1',0,0,50,-50,1,0,100,0,1,0,0,1,{on},100,{most},0,1,1")
            add("source", v, most * on)
    for number in range(14):
        (u, v), rating, on = random.sample(range(1, 9), 2), random.randint(5, 30), int(number != 3)
        if (u < 6) == (v < 6):
            lines.append(f"{u},{v},'{number}',0.01,0.1,0,{rating},99,99,0,0,0,0,{on},1,1,1,1")
        else:
            transformers.append(
                f"{u},{v},0,'{number}',1,1,1,0,0,2,'T',{on},1,1\n0,0.1,100\n"
                f"1,0,0,{rating},99,99,0,0,1.1,0.9,1.1,0.9,33,0,0,0,0\n1,0"
            )
        add(u, v, rating * on)
        add(v, u, rating * on)
    blocks = [
        "\n".join([*rows, "0 / END OF DATA"])
        for rows in (buses, loads, [], generators, lines, transformers)
    ]
    return "\n".join(["0, 100.0, 33, 0, 0, 50.0", "", "", *blocks, "Q", ""]), graph


@pytest.mark.parametrize("seed", range(3))
def test_psse_and_cgmes_beside_networkx(seed, tmp_path):
    networks = pytest.importorskip("pypowsybl.network")
    text, graph = random_raw(Random(seed))
    (tmp_path / "case.raw").write_text(text)
    model = networks.load(tmp_path / "case.raw").save_to_binary_buffer("CGMES").getvalue()
    (tmp_path / "model.zip").write_bytes(model)
    shutil.unpack_archive(tmp_path / "model.zip", tmp_path / "model")
    expected = nx.maximum_flow_value(graph, "source", "sink")
    for name, format in (("case.raw", "psse"), ("model.zip", "cgmes"), ("model", "cgmes")):
        found = flowtype.info(tmp_path / name)
        assert found.format == format
        assert flowtype.max_flow(found.network).value == pytest.approx(expected)
    assert sorted(read(text).names) == [*"12345678"]


UCTE = """##C 2007.05.01
Two nodes, and one on the boundary
##N
##ZFR
FNORTH11              0 2 400.00 0.00000 0.00000 -100.00 0.00000 0.00000 -900.00 999.000 -999.00
FSOUTH11              0 0        800.000 0.00000 0.00000 0.00000
##ZXX
XSOUTH11              0 0        50.0000 0.00000 0.00000 0.00000
##L
FNORTH11 FSOUTH11 1 0 0.1000 10.000 0.000000   1000
FNORTH11 FSOUTH11 2 8 0.1000 10.000 0.000000   1000
FSOUTH11 XSOUTH11 1 0 0.1000 10.000 0.000000    500
"""


def test_ucte():
    pytest.importorskip("pypowsybl")
    result = flowtype.max_flow(read(UCTE))
    assert result.demand == 850
    assert result.value == pytest.approx(math.sqrt(3) * 380)  # 1 kA at the nominal 380 kV


def test_a_ucte_coupler_has_its_current_limit():
    pytest.importorskip("pypowsybl")
    text = UCTE.replace("FSOUTH11", "FNORTH12").replace("FNORTH12 1 0", "FNORTH12 1 2")
    assert flowtype.max_flow(read(text)).value == pytest.approx(math.sqrt(3) * 380)


def test_ucte_that_lacks_something():
    pytest.importorskip("pypowsybl")
    unlimited = read(UCTE.replace(" 0.00000 -900.00 999.000 -999.00", ""))
    assert "states no maximum supplies up to 9999 MW, at 1 node" in " ".join(unlimited.notes)
    assert "9999" not in " ".join(read(UCTE.rstrip()).notes)
    with pytest.raises(InputError, match="stops in the middle of a record"):
        read(UCTE[:-2])


RAW = """0, 100.0, 33, 0, 0, 50.0


1,'A, 1/2',110,3
2,'B',110,1
3,'C',20,1
0 / END OF BUS DATA
2,'1 ',1,1,1,40,0,0,0,0,0,1,1,0
3,'1 ',1,1,1,9,0,0,0,0,0,1,1,0
0 / END OF LOAD DATA
0 / END OF FIXED SHUNT DATA
1,'1 ',0,0,50,-50,1,0,100,0,1,0,0,1,1,100,100,0,1,1
0 / END OF GENERATOR DATA
1,2,'1 ',0.01,0.1,0,30,99,99,0,0,0,0,1,1,1,1,1
0 / END OF BRANCH DATA
1,3,0,'1 ',1,1,1,0,0,2,'T',1,1,1
0,0.1,100
1,0,0,5,99,99,0,0,1.1,0.9,1.1,0.9,33,0,0,0,0
1,0
0 / END OF TRANSFORMER DATA
Q
"""
DIRECT = """0 / END OF AREA DATA
'DC',1,5,4,500,0,0,0,'I',0,20,1
1,2,20,5,0,6,110,1,1,1.5,0.5,0.00625,0,0,0,'1',0
2,2,20,5,0,6,110,1,1,1.5,0.5,0.00625,0,0,0,'1',0
0 / END OF TWO-TERMINAL DC DATA
Q"""


@pytest.mark.parametrize(
    ("old", "new", "value", "demand", "note"),
    [
        ("", "", 35, 49, "upper bound"),  # the ids are padded, as PSS/E writes them
        ("1,2,'1 '", "1, -2,'1 '", 35, 49, "upper bound"),
        ("'B',110,1", "'B',110,4", 5, 9, "out of service"),
        ("'A, 1/2',110,3", "'A, 1/2',,4", 0, 49, "out of service"),
        ("Q", DIRECT, 39, 49, "DC lines above their settings"),
    ],
)
def test_the_records_of_a_raw_file(old, new, value, demand, note):
    pytest.importorskip("pypowsybl")
    network = read(RAW.replace(old, new))
    assert (network.demands.sum(), note in " ".join(network.notes)) == (demand, True)
    assert (flowtype.max_flow(network).value if network.supplies.any() else 0) == value


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3,'1 ',1", "7,'1 ',1", "line 9: there is no bus 7; add it, or remove this load"),
        ("1,2,'1 '", "1,-7,'1 '", "line 14: there is no bus 7; add it, or remove this branch"),
        ("1,3,0,", "1,7,0,", "line 16: there is no bus 7; add it, or remove this transformer"),
    ],
)
def test_a_raw_record_at_an_unknown_bus(old, new, message):
    with pytest.raises(InputError, match=message):
        read(RAW.replace(old, new))


RAW_35 = """@!IC,SBASE,REV,XFRRAT,NXFRAT,BASFRQ
0, 100.0, 35, 0, 0, 50.0


GENERAL, THRSHZ=0.0001
0 / END OF SYSTEM-WIDE DATA
@! I,'NAME',BASKV,IDE
1,'A',110,3
2,'B',110,1
0 / END OF BUS DATA
2,'1 ',1,1,1,40,0,0,0,0,0,1,1,0
0 / END OF LOAD DATA
0 / END OF FIXED SHUNT DATA
1,'1 ',0,0,50,-50,1,0,0,100,0,1,0,0,1,1,100,100,0,0,1,1
0 / END OF GENERATOR DATA
1,-2,'1 ',0.01,0.1,0,'L',30,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1,1,1,1,1
0 / END OF BRANCH DATA
1,2,'2 ',0.0001,7,0,0,0,0,0,0,0,0,0,0,0,1,1,1,2,'S'
0 / END OF SYSTEM SWITCHING DEVICE DATA
0 / END OF TRANSFORMER DATA
Q
"""


def test_a_raw_file_of_version_35():
    pytest.importorskip("pypowsybl")
    network = read(RAW_35)
    assert named_edges(network) == [("1", "2", 30)]
    assert "could deliver more: system switching device data" in " ".join(network.notes)


def test_cgmes_in_two_archives_and_without_a_node(tmp_path):
    networks = pytest.importorskip("pypowsybl.network")
    (tmp_path / "case.raw").write_text(RAW)
    model = networks.load(tmp_path / "case.raw").save_to_binary_buffer("CGMES").getvalue()
    (tmp_path / "model.zip").write_bytes(model)
    shutil.unpack_archive(tmp_path / "model.zip", folder := tmp_path / "model")
    (topology,) = folder.glob("*_TP*")
    (tmp_path / "rest").mkdir()
    topology = topology.rename(tmp_path / "rest" / topology.name)
    shutil.make_archive(tmp_path / "both/CGMES_base", "zip", folder)
    shutil.make_archive(tmp_path / "both/CGMES_rest", "zip", topology.parent)
    whole = flowtype.read(tmp_path / "both")
    assert (flowtype.max_flow(whole).value, "upper bound" in " ".join(whole.notes)) == (35, True)
    node = r"(?s)<cim:TopologicalNode [^>]*B2.*?</cim:TopologicalNode>"
    (folder / topology.name).write_text(re.sub(node, "", topology.read_text()))
    assert "uses 1 node that none of its files defines" in flowtype.read(folder).notes[0]


@pytest.mark.parametrize("ending", ["shp", "shx", "dbf"])
def test_a_part_of_a_shapefile_that_is_cut_short(ending, tmp_path):
    write_layer(tmp_path / "pipes.shp", LINES, capacity=[8, 0.1])
    part = tmp_path / f"pipes.{ending}"
    part.write_bytes(part.read_bytes()[:-8])
    with pytest.raises(InputError, match=f"pipes.{ending} is cut short"):
        flowtype.read(tmp_path / "pipes.shp")


def test_a_padded_name_keeps_its_series_in_netcdf(tmp_path):
    network = pytest.importorskip("pypsa").Network()
    network.set_snapshots([0, 1])
    network.add("Bus", "a")
    network.add("Load", "town ", bus="a", p_set=[5, 75])
    network.export_to_netcdf(tmp_path / "grid.nc")
    assert flowtype.read(tmp_path / "grid.nc").demands.tolist() == [75]


@pytest.mark.parametrize(
    ("probe", "patience", "message"),
    [("while True: pass", 0.2, "did not open it"), ("raise SystemExit(139)", 60, "crashed on it")],
)
def test_netcdf_that_hangs_or_crashes_its_library(probe, patience, message, monkeypatch):
    pytest.importorskip("pypsa")
    monkeypatch.setattr(pypsa_netcdf, "_PROBE", probe)
    monkeypatch.setattr(pypsa_netcdf, "_PATIENCE", patience)
    with pytest.raises(InputError, match=message):
        flowtype.read(FILES / "pypsa_two_bus.nc")
