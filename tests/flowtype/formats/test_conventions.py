"""Columns that change the answer: directions, service, factors, minima and selections."""

import math
import random
from fractions import Fraction

import networkx as nx
import pytest
from samples import read

import flowtype
from flowtype import InputError


def described(network):
    amounts = enumerate(network.capacities.tolist())
    return "; ".join(f"{network.describe_edge(e)} {float(amount):g}" for e, amount in amounts)


def table(column, *values):
    rows = [f"{u},{v},5,{value}" for u, v, value in zip("abc", "bcd", values, strict=False)]
    return "\n".join([f"from,to,capacity,{column}", *rows])


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("oneway", ["yes", "no", "-1"]),
        ("oneway", ["True", "", "reverse"]),
        ("One Way", ["1.0", "0.0", "-1.0"]),
        ("oneway", ["F", "B", "T"]),
        ("oneway", ["FT", "reversible", "TF"]),
        ("Direction", ["one-way", "Both ways", "backward"]),
        ("bidirectional", ["no", "yes", "reverse"]),
        ("cost,reverse_cost", ["1,-1", "2.5,2.5", "-1,0"]),
        ("oneway,junction", [",roundabout", "no,roundabout", "-1,"]),
    ],
)
def test_a_direction_for_each_edge(column, values):
    network = read(table(column, *values))
    assert described(network) == "a -> b 5; b -- c 5; d -> c 5"
    assert "1 two-way edge, 1 one-way edge, 1 reversed edge" in network.notes[0]


@pytest.mark.parametrize(
    ("column", "values"),
    [("dir", "10"), ("direction", ["yes", "no"]), ("oneway", "TF"), ("direction", ["both", "up"])],
)
def test_a_direction_that_could_mean_two_things(column, values):
    text = table(column, *values)
    with pytest.raises(InputError, match=f'two_way="{column}=VALUE"'):
        read(text)
    assert described(read(text, two_way={column: values[1]})) == "a -> b 5; b -- c 5"
    assert described(read(text, directed=True)) == "a -> b 5; b -> c 5"


def test_naming_the_two_way_edges_does_not_hide_the_reversed_ones():
    network = read(table("Dir", 1, 0, -1), two_way="dir=0")
    assert described(network) == "a -> b 5; b -- c 5; d -> c 5"


def test_a_bearing_is_no_direction():
    network = read(table("direction,owner", "N,us", "SW,them"))
    assert described(network) == "a -> b 5; b -> c 5"
    assert "these columns were not used: 'direction', 'owner'" in network.notes


def test_streets_that_are_listed_both_ways_are_not_doubled():
    text = "u,v,capacity,oneway\na,b,5,False\nb,a,5,False\nb,c,9,True"
    assert flowtype.max_flow(read(text), "a", "c").value == 5
    assert "the two add up" in read(text.replace("\nb,c,9,True", ""), directed=False).notes[0]
    stated = "graph [ directed 1 edge [ source 1 target 2 capacity 5 oneway 0 ] ]"
    assert described(read(stated)) == "1 -> 2 5"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("fbus,tbus,rateA,status\n1,2,0,1\n2,3,0,0\n3,4,7,1", "1 -- 2 inf; 2 -- 3 0; 3 -- 4 7"),
        ("From Bus,To Bus,Cont Rating\n1,2,0\n2,3,4", "1 -- 2 0; 2 -- 3 4"),
        ("bus0,bus1,s_nom,s_max_pu,active\na,b,10,0.7,True\nb,c,,,False", "a -- b 7; b -- c 0"),
        ("bus0,bus1,p_nom,p_min_pu\na,b,10,-1\nb,c,8,-0.5", "a -- b 10; b -> c 8; c -> b 4"),
        ("from_node_id,to_node_id,capacity,lanes\n1,2,900,2\n2,3,9,", "1 -> 2 1800; 2 -> 3 9"),
        ("from,to,capacity,lanes\n1,2,900,2", "1 -> 2 900"),
        ("from,to,capacity per lane,lanes\n1,2,900,2", "1 -> 2 1800"),
        ("u,v,capacity,reverse_capacity\na,b,-1,3\nb,c,2,-1", "a -> b 0; b -> c 2; b -> a 3"),
        ("a_node,b_node,capacity_ab,capacity_ba,direction\n1,2,3,4,0", "1 -> 2 3; 2 -> 1 4"),
        ("u,v,min_capacity,max_capacity\na,b,-2,3", "a -> b 3; b -> a 2"),
        (table("Status", "In service", "out of service"), "a -> b 5; b -> c 0"),
        (table("out_of_service", "", "yes"), "a -> b 5; b -> c 0"),
        (table("status", "owned", "leased"), "a -> b 5; b -> c 5"),
    ],
)
def test_conventions(text, expected):
    assert described(read(text)) == expected


def test_a_product_is_exact():
    network = read("bus0,bus1,s_nom,s_max_pu\na,b,0.1,0.7")
    assert flowtype.max_flow(network, "a", "b").exact_value == Fraction(7, 100)


def test_a_convention_can_be_overruled():
    assert described(read("fbus,tbus,rateA\n1,2,3", directed=True)) == "1 -> 2 3"
    gmns = "from_node_id,to_node_id,capacity,lanes\n1,2,900,2"
    assert described(read(gmns, capacity="capacity")) == "1 -> 2 900"


def test_an_edge_out_of_service_loses_its_lower_bound_and_its_unit():
    text = "u,v,capacity,minimum,in_service\na,b,5,2,0\na,b,5,1,1"
    assert read(text).lower.tolist() == [0, 1]
    assert read(text, unit=True).capacities.tolist() == [0, 1]


def test_open_could_mean_either():
    text = table("status", "open", "closed")
    with pytest.raises(InputError, match='only="status=VALUE"'):
        read(text)
    assert described(read(text, only="status=closed")) == "b -> c 5"
    assert read(text, only=["status=closed", "status=open"]).n_edges == 2


GRID = "u,v,capacity,kv,owner\na,b,1,380.0,us\nb,c,?,220,us\nc,d,3,380,them\nd,e,4,110,US"


def test_only_takes_any_value_of_a_column_and_every_column():
    assert described(read(GRID, only="kv=380")) == "a -> b 1; c -> d 3"
    network = read(GRID, only={"kv": [380, 110], "Owner": "us"})
    assert described(network) == "a -> b 1; d -> e 4"
    assert network.n_vertices == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": "kv=220"}, "line 3: the capacity of edge b -> c"),
        ({"only": "kv=400"}, "the values are '380.0', '220'"),
        ({"only": "volts=1"}, "no edge has the attribute 'volts'"),
        ({"only": ["kv=220", "owner=them"]}, "no edge meets all"),
        ({"only": "kv"}, "COLUMN=VALUE"),
        ({"two_way": "kv=380", "directed": False}, "leave out directed=False"),
    ],
)
def test_wrong_conditions(options, message):
    with pytest.raises(InputError, match=message):
        read(GRID, **options)


@pytest.mark.parametrize("seed", range(20))
def test_a_table_of_roads_gives_the_flow_of_its_arcs(seed):
    rng, graph = random.Random(seed), nx.DiGraph()
    rows = ["u,v,capacity,oneway,in_service,kind", "0,5,0,no,1,road"]
    graph.add_nodes_from(range(6))
    for _ in range(25):
        (u, v), capacity = rng.sample(range(6), 2), rng.randint(1, 9)
        way, on, kind = map(rng.choice, (["yes", "no", "-1"], [0, 1, 1], ["road", "road", "path"]))
        rows.append(f"{u},{v},{capacity},{way},{on},{kind}")
        for arc in [(u, v)] * (way != "-1") + [(v, u)] * (way != "yes"):
            before = graph.edges[arc]["capacity"] if arc in graph.edges else 0
            graph.add_edge(*arc, capacity=before + capacity * on * (kind == "road"))
    network = read("\n".join(rows), only="kind=road")
    assert flowtype.max_flow(network, "0", "5").value == nx.maximum_flow_value(graph, 0, 5)


def test_sndlib_links_that_are_listed_both_ways():
    text = "?SNDlib\nLINKS (\n" + "L ( a b ) 0 0 0 0 ( 64 1 )\nM ( b a ) 0 0 0 0 ( 64 1 )\n)"
    assert 'capacity="module_capacity"' in read(text).notes[-1]
    assert described(read(text, capacity="module_capacity")) == "a -> b 64; b -> a 64"
    assert read(text, directed=False).two_way.all()


ZONES = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 3\n1 2 5 ;\n2 3 5 ;"


def test_zones():
    assert read(ZONES).through.tolist() == [False, False, True]
    assert read(ZONES, through_zones=True).through is None


def test_written_gml_keeps_zones_supplies_and_demands(tmp_path):
    path = tmp_path / "net.gml"
    extras = {"through": [True, False, True], "supplies": [math.inf, 0, 0], "demands": [0, 0, 2.5]}
    flowtype.write(flowtype.Network.from_arrays([0, 1], [1, 2], [4, 3], **extras), path)
    network = flowtype.read(path)
    assert {key: getattr(network, key).tolist() for key in extras} == extras
    assert flowtype.read(path, through_zones=True).through is None
    with pytest.raises(InputError, match=r"version 4.*upgrade"):
        read(path.read_text().replace("Version 2", "Version 4"))


@pytest.mark.parametrize(("units", "noted"), [(("G", "M"), True), (("G", "G"), False)])
def test_capacities_in_several_units_are_noted(units, noted):
    notes = read(table("CapacityUnits", *units)).notes
    assert any("several units (G, M)" in note for note in notes) == noted


def test_an_attribute_that_overrules_a_formats_capacities_is_noted():
    pipe = "[JUNCTIONS]\nb 0 1\n[RESERVOIRS]\na 9\n[PIPES]\np a b 100 24 100\n"
    network = read(pipe, format="epanet", capacity="diameter")
    assert "the values of 'diameter' stand in for the usual capacities, in GPM" in network.notes
