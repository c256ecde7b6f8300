"""Maps and grids that are read through pyogrio and pypowsybl."""

import json
import math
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
