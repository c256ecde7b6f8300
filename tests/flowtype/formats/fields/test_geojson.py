"""GeoJSON, and the lists in street maps."""

import json
import pickle
from itertools import pairwise
from random import Random

import networkx as nx
import numpy as np
import pytest
from samples import named_edges, read

import flowtype
from flowtype import InputError
from flowtype._model.details.lookup import edge_geometries, is_geographic


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features}, indent=1)


ROADS = [
    feature("LineString", [[0, 0], [0.5, 1], [1, 0, 33]], capacity=4, name="High Street"),
    feature("MultiLineString", [[[2, 0], [1.5, 0]], [[1.5, 0], [1.0, 1e-12]]], capacity=3),
    feature("Point", [0, 0], name="depot", load=-9),
    feature("Point", [2, 0], name="port", load=9),
]


def test_lines_are_joined_at_their_end_points():
    network = pickle.loads(pickle.dumps(read(collection(*ROADS), demands="load")))
    assert named_edges(network) == [("depot", "1,0", 4), ("port", "1,0", 3)]
    assert network.edge_names == ("High Street", None)
    assert edge_geometries(network)[0][0].tolist() == [[0, 0], [0.5, 1], [1, 0]]
    assert flowtype.max_flow(network).value == 3
    assert is_geographic(network)


def test_parts_that_do_not_touch_are_separate_edges():
    apart = feature("MultiLineString", [[[0, 0], [1, 0]], [[2, 0], [3, 0]]], capacity=1)
    assert named_edges(read(collection(apart))) == [("0,0", "1,0", 1), ("2,0", "3,0", 1)]


SPUR = feature("LineString", [[0.5, 1], [0.5, 2]], capacity=1)


def test_lines_are_joined_wherever_they_share_a_point():
    crossing = feature("LineString", [[0, 1], [0.5, 1], [0.5, 1], [1, 1]], capacity=2)
    network = read(collection(ROADS[0], SPUR, crossing))
    assert named_edges(network) == [
        *[("0,0", "0.5,1", 4), ("0.5,1", "1,0", 4), ("0.5,1", "0.5,2", 1)],
        *[("0,1", "0.5,1", 2), ("0.5,1", "1,1", 2)],
    ]
    assert network.edge_names[:2] == ("High Street", "High Street")
    assert edge_geometries(network)[1][0].tolist() == [[0.5, 1], [1, 0]]


def test_roads_may_be_joined_at_their_ends_alone():
    network = read(collection(*ROADS, SPUR), join="ends")
    assert network.n_edges == 3
    assert any("such as 0.5,1" in note for note in network.notes)
    assert any("2 separate pieces" in note for note in network.notes)


def test_a_point_on_a_line_is_a_vertex():
    network = read(collection(ROADS[0], feature("Point", [0.5, 1], name="halt")))
    assert named_edges(network) == [("0,0", "halt", 4), ("halt", "1,0", 4)]


@pytest.mark.parametrize("seed", range(5))
def test_walks_on_a_lattice_beside_networkx(seed):
    """Each step of a walk is an edge for networkx. Shaken ends must find their places again."""
    random, graph, lines, shaken = Random(seed), nx.Graph(), [], []
    for _ in range(12):
        walk, capacity = [(random.randrange(4), random.randrange(4))], random.randint(1, 9)
        for _ in range(random.randint(1, 6)):
            walk.append(random.choice([*nx.grid_2d_graph(4, 4)[walk[-1]]]))
        for u, v in pairwise(walk):
            graph.add_edge(
                u, v, capacity=graph.get_edge_data(u, v, {}).get("capacity", 0) + capacity
            )
        lines.append(feature("LineString", walk, capacity=capacity))
        last = [axis + random.uniform(-1e-5, 1e-5) for axis in walk[-1]]
        shaken.append(feature("LineString", [*walk[:-1], last], capacity=capacity))
    ends = [line["geometry"]["coordinates"][0] for line in lines]
    source, sink = min(ends), max(ends)
    for network in (read(collection(*lines)), read(collection(*shaken), snap=5)):
        near = [np.abs(network.positions - end).sum(axis=1).argmin() for end in (source, sink)]
        found = flowtype.max_flow(network, *(network.names[v] for v in near))
        assert found.value == nx.maximum_flow_value(graph, source, sink)


@pytest.mark.parametrize(("snap", "vertices"), [(10, 4), (12, 3), (1e9, 2)])
def test_snapping_is_in_metres_and_never_closes_a_line(snap, vertices):
    lines = [[[0, 0], [1, 0]], [[1.0001, 0], [2, 0]]]  # a gap of 11.1 m
    network = read(
        collection(*(feature("LineString", own, capacity=1) for own in lines)), snap=snap
    )
    assert network.n_vertices == vertices
    assert (network.tails != network.heads).all()


@pytest.mark.parametrize("options", [{"snap": 0}, {"snap": "near"}, {"join": "middle"}])
def test_bad_ways_to_join(options):
    with pytest.raises(InputError, match=next(iter(options))):
        read(collection(*ROADS), **options)


def test_the_parts_and_the_system_are_written_back(tmp_path):
    parts = [[[5e5, 0], [5e5, 10], [5e5, 20]], [[6e5, 0], [6e5, 10]]]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    lines = [
        feature("MultiLineString", parts, capacity=1, u="a", v="b", oneway=way) for way in (1, -1)
    ]
    result = flowtype.max_flow(read(collection(*lines, crs=crs)), "a", "b")
    assert not flowtype.write_result(result, tmp_path / "flows.geojson")
    written = json.loads((tmp_path / "flows.geojson").read_text())
    assert written["crs"] == crs
    assert [own["geometry"] for own in written["features"]] == [
        {"type": "MultiLineString", "coordinates": parts},
        {"type": "MultiLineString", "coordinates": [part[::-1] for part in parts[::-1]]},
    ]


def test_collections_of_geometries_and_features_without_any():
    inner = [ROADS[0]["geometry"], ROADS[1]["geometry"], ROADS[2]["geometry"]]
    mixed = ROADS[0] | {"geometry": {"type": "GeometryCollection", "geometries": inner}}
    network = read(collection(mixed, feature("LineString", [], capacity=1)))
    assert named_edges(network) == [("0,0", "1,0", 4), ("2,0", "1,0", 4)]
    assert read(json.dumps(inner[0]), unit=True).n_edges == 1


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({"lanes": 4}, 2, 2),
        ({"lanes": 1}, 1, 1),
        ({"lanes": 3, "lanes:forward": 2}, 2, 1),
        ({"lanes": 3, "lanes:backward": 2}, 1, 2),
        ({"lanes": 5, "lanes:both_ways": 1}, 2, 2),
        ({"lanes:forward": 3, "lanes:backward": 1}, 3, 1),
        ({"lanes:forward": 3}, 3, 7),
        ({"lanes": 4, "oneway": "yes"}, 4, 0),
        ({"lanes": 4, "oneway": "-1"}, 0, 4),
        ({"lanes": 2, "oneway": "reversible"}, 2, 2),
        ({"lanes": 2, "junction": "roundabout"}, 2, 0),
        ({}, 7, 7),
    ],
)
def test_the_lanes_of_a_street(tags, there, back):
    street = feature(
        "LineString", [[0, 0], [1, 0]], highway="primary", capacity_per_lane=10, **tags
    )
    other = feature("LineString", [[5, 5], [6, 5]], lanes=1, oneway="yes", capacity_per_lane=10)
    network = read(collection(street, other), capacity="lanes", default_capacity=7)
    ways = [("0,0", "1,0"), ("1,0", "0,0")]
    assert [flowtype.max_flow(network, *way).value for way in ways] == [there, back]
    if "lanes" in tags:
        network = read(collection(street, other))
        assert [flowtype.max_flow(network, *way).value for way in ways] == [10 * there, 10 * back]


def test_osmnx_lists_a_street_from_both_ends():
    rows = (
        "u,v,osmid,oneway,reversed,lanes,lanes:forward\na,b,7,False,False,3,2\nb,a,7,False,True,3,2"
    )
    assert named_edges(read(rows, capacity="lanes")) == [("a", "b", 2), ("b", "a", 1)]
    assert read("u,v,lanes\na,b,4", capacity="lanes", directed=False).capacities.tolist() == [4]


def test_names_come_before_places():
    network = read(
        collection(
            feature("LineString", [[0, 0], [1, 0]], capacity=1, u="a", v="b") | {"id": 7},
            feature("LineString", [[5, 5], [2, 0]], capacity=2, u="b", v="c"),
            feature("LineString", [[2, 0], [3, 0]], capacity=3),
            crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}},
        )
    )
    assert named_edges(network) == [("a", "b", 1), ("b", "c", 2), ("c", "3,0", 3)]
    assert (network.edge_names, is_geographic(network)) == (("7", None, None), False)


@pytest.mark.parametrize("course", [None, [[0, 0], ["x", 1]], [1, 2], "line", [[[0, 0]]], [{}]])
def test_a_line_without_ends_is_refused(course):
    with pytest.raises(InputError, match="line 4: this feature has neither"):
        read(collection(feature("LineString", course, capacity=1)))


@pytest.mark.parametrize(
    "text",
    [
        collection(feature("LineString", [[0, 0], [1, 0]], lanes=["10", "2"])),
        collection(feature("LineString", [[0, 0], [1, 0]], lanes="['10', '2']")),
        "u,v,lanes\na,b,\"['10', '2']\"",
        '<graphml><graph><edge source="a" target="b"><data key="lanes">[10, 2]</data></edge>'
        "</graph></graphml>",
    ],
)
def test_the_least_of_a_list_counts(text):
    network = read(text, capacity="lanes")
    assert (network.capacities.tolist(), network.edge_attribute("lanes")) == ([2], [[10, 2]])
    assert any("the least was taken" in note for note in network.notes)


@pytest.mark.parametrize("cell", ["(5)", "[1,500]", "['2', 'wide']", "[]"])
def test_other_brackets_are_refused(cell):
    with pytest.raises(InputError, match=r"line 2: .* not a number"):
        read(f'u,v,capacity\na,b,"{cell}"')


def test_the_system_survives_every_export(tmp_path):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    line = feature("LineString", [[5e5, 0], [5e5, 10]], capacity=1, u="a", v="b")
    network = read(collection(line, crs=crs))
    flowtype.write(network, tmp_path / "net.gml")
    for again in (
        flowtype.read(tmp_path / "net.gml"),
        flowtype.Network.from_networkx(network.to_networkx()),
        flowtype.Network.from_pandas(*network.to_pandas()),
    ):
        flowtype.write_result(flowtype.max_flow(again, "a", "b"), tmp_path / "flows.geojson")
        assert json.loads((tmp_path / "flows.geojson").read_text())["crs"] == crs


@pytest.mark.parametrize(
    ("ends", "course", "noted"),
    [
        ("AB", [[1, 0], [2, 0]], True),  # both are stretches of the route from A to B
        ("BC", [[1.1, 0], [2, 0]], False),
        ("BC", [[2, 0], [1, 0]], False),
    ],
)
def test_a_name_at_places_far_apart(ends, course, noted):
    first = feature("LineString", [[0, 0], [1, 0]], capacity=5, source="A", target="B")
    second = feature("LineString", course, capacity=3, source=ends[0], target=ends[1])
    assert ("far apart" in " ".join(read(collection(first, second)).notes)) == noted


@pytest.mark.parametrize("lanes", ["2;4", "4; 2", "['3', '4;2']"])
def test_lanes_between_semicolons(lanes):
    network = read(f'u,v,oneway,lanes\n1,2,True,"{lanes}"\n2,3,True,3', capacity="lanes")
    assert network.capacities.tolist() == [2, 3]
    with pytest.raises(InputError, match="not a number"):
        read(f'u,v,capacity\n1,2,"{lanes}"\n2,3,3')
