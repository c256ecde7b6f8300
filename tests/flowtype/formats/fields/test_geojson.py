"""GeoJSON, and the lists in street maps."""

import json
import pickle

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
    assert edge_geometries(network)[0].tolist() == [[0, 0], [0.5, 1], [1, 0]]
    assert flowtype.max_flow(network).value == 3
    assert is_geographic(network)


def test_parts_that_do_not_touch_are_separate_edges():
    apart = feature("MultiLineString", [[[0, 0], [1, 0]], [[2, 0], [3, 0]]], capacity=1)
    assert named_edges(read(collection(apart))) == [("0,0", "1,0", 1), ("2,0", "3,0", 1)]


def test_a_line_that_ends_inside_another_gets_a_note():
    spur = feature("LineString", [[0.5, 1], [0.5, 2]], capacity=1)
    assert any("such as 0.5,1" in note for note in read(collection(*ROADS, spur)).notes)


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


@pytest.mark.parametrize("course", [None, [], [[0, 0], ["x", 1]], [1, 2], "line", [[[0, 0]]], [{}]])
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
