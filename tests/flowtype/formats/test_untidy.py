"""Rarer corners of the general formats, and tables of vertices that change a network's own."""

import io
import pickle
import zipfile
from pathlib import Path

import pytest
from samples import named_edges, read

import flowtype
from flowtype import InputError, LimitError

FILES = Path(__file__).parent / "files"
BODY = "0 1 4\n1 2 5\n2 3 6\n"


@pytest.mark.parametrize(
    "head",
    ["nodesxedges 4x3", "Nodes x Edges: 4 x 3", "edges 3 nodes 4", "4 nodes, 3 edges", "n=4 m=3"],
)
def test_counts_in_words(head):
    assert read(f"{head}\n{BODY}").capacities.tolist() == [4, 5, 6]
    with pytest.raises(InputError, match="do not fit"):
        read(f"{head}\n{BODY}3 0 1")


def test_edges_source_and_sink():
    network = read("5 1 4\n1 2 4\n2 3 5\n3 4 6\n4 2 1\n2 1 1")
    assert (network.n_edges, network.n_vertices, network.sources, network.sinks) == (
        5,
        4,
        ("1",),
        ("4",),
    )
    with pytest.raises(InputError, match="could be a count line or an edge"):
        read(f"3 0 3\n{BODY}")


@pytest.mark.parametrize(
    ("text", "edges", "directed"),
    [
        ("% asym posweighted\n% 2 3 3\n2 1 3\n3 1 2", [("2", "1", 3), ("3", "1", 2)], True),
        ("% sym positive\n1 2 3 1700000000", [("1", "2", 3)], False),
        ("% bip posweighted\n1 1 3", [("L1", "R1", 3)], False),
    ],
)
def test_konect(text, edges, directed):
    network = read(text)
    assert (named_edges(network), network.directed) == (edges, directed)


@pytest.mark.parametrize("ends", ["Substation 1,Substation 2", "A_End,Z_End", "pumpFrom,pumpTo"])
def test_ends_that_differ_in_one_mark(ends):
    assert named_edges(read(f"{ends},lat_a,lat_b,capacity\nx,y,1,2,4")) == [("x", "y", 4)]


def test_ratings_are_no_ends():
    with pytest.raises(InputError, match="cannot tell which columns"):
        read("one,other,rate_a,rate_b\nx,y,1,2")


def test_a_row_may_declare_a_vertex():
    assert read("from,to,capacity\nlone,,\na,b,1\n,other,").names == ["a", "b", "lone", "other"]
    with pytest.raises(InputError, match="line 2: this edge has no 'to'"):
        read("from,to,capacity\nlone,,5")
    with pytest.raises(InputError, match="line 3: this edge has no 'to'"):
        read("from,to,capacity\na,b,1\nb;c;2")


MATRIX = ",a,b,c\na,0,{},1\nb,2,0,3\nc,4,5,NaN"


def test_gaps_in_a_matrix():
    assert any(
        "1 cell such as 'NaN' on line 2, from a to b" in n for n in read(MATRIX.format("NaN")).notes
    )
    with pytest.raises(InputError, match="line 2: the capacity of edge a -> b is 'n/a'"):
        read(MATRIX.format("n/a"))
    with pytest.raises(InputError, match="line 4: the capacity of edge 3 -> 1 is 'n/a'"):
        read("0 1 1 1\n1 0 1 1\n1 1 0 1\n1 n/a 1 0")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ('digraph { a -> b [capacity="1" + "2"\n + "3"] }', [("a", "b", 123)]),
        ("graph { a -- b [key=1, capacity=1]; b -- a [key=1, capacity=2] }", [("a", "b", 2)]),
        ("digraph { edge [capacity=1]; a -> b [key=1]; a -> b [key=2] }", [("a", "b", 1)] * 2),
        ("digraph { subgraph A {edge [capacity=4]} subgraph A {a -> b} }", [("a", "b", 4)]),
        ("digraph { subgraph A {{a}} subgraph A {} -> b [capacity=1] }", [("a", "b", 1)]),
        ("digraph { {subgraph A {a}} subgraph A {c} -> b [capacity=1] }", [("c", "b", 1)]),
    ],
)
def test_dot(text, edges):
    assert named_edges(read(text)) == edges


def test_a_section_of_lemon_is_chosen_by_name():
    path = FILES / "lemon_named_sections.lgf"
    assert flowtype.read(path, layer="plan").capacities.tolist() == [8]
    with pytest.raises(InputError, match="the names are 'today', 'plan'"):
        flowtype.read(path, layer="past")


def test_sndlib_says_that_it_drops_its_demands():
    text = (
        "NODES (\na\nb\n)\nLINKS (\nL ( a b ) 1 0 0 0 ( )\n)\nDEMANDS (\nD ( a b ) 1 5 UNLIMITED\n)"
    )
    assert "traffic matrix of 1 demand was not used" in read(text).notes[0]


def workbook(rows, *merged, old=b"", new=b""):
    book, saved, edited = pytest.importorskip("openpyxl").Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return edited.getvalue()


HEADER = ["from", "to", "capacity"]


def test_merged_cells():
    rows = [["Pipes"], HEADER, ["a", "b", 1], [None, "c"], ["c", "d", 2], []]
    network = read(workbook(rows, "A1:C1", "A3:A4", "C3:C4", "A5:A6", "B5:B6", "C5:C6"))
    assert named_edges(network) == [("a", "b", 1), ("a", "c", 1), ("c", "d", 2)]


def test_an_unsaved_formula_matters_only_where_it_is_needed():
    data = workbook([[*HEADER, "cost"], ["a", "b", 1, "=C2*3"]])
    assert pickle.loads(pickle.dumps(read(data))).capacities.tolist() == [1]
    with pytest.raises(InputError, match="the formula in D2"):
        read(data, capacity="cost", default_capacity=1)


def test_a_row_far_past_the_last_is_refused():
    data = workbook([HEADER, ["a", "b", 1]], old=b'<row r="2"', new=b'<row r="2000000000"')
    with pytest.raises(LimitError, match="past row 1,048,576"):
        read(data)


def tables(*texts):
    return [*map(io.StringIO, texts)]


@pytest.mark.parametrize("column", ["demand", "Pd"])
def test_a_table_changes_only_the_loads_that_it_gives(column):
    case = (FILES / "three_loads.m").read_text().replace("1 3 0;", "1 3 -2;")
    network = read(case, nodes=tables(f"bus,{column},supply\n1,1,\n2,,6"))
    assert (network.demands.tolist(), network.supplies.tolist()) == ([1, 5, 4], [50, 6, 0])


def test_the_other_junctions_keep_their_multiplied_demands():
    network = flowtype.read(FILES / "demand_multiplier.inp", nodes=tables("id,demand\nlake,3"))
    assert network.demands.tolist() == [50, 3]


def test_a_later_table_overrules_an_earlier_one():
    first, second = "id,supply,demand\na,9,\nb,,1\nc,,2", "id,demand\nb,5\nd,7"
    network = read("from,to,capacity\na,b,1", nodes=tables(first, second))
    assert (network.demands.tolist(), network.supplies.tolist()) == ([0, 5, 2, 7], [9, 0, 0, 0])
    with pytest.raises(InputError, match="line 4: the demand of vertex c is 'x'"):
        read("from,to,capacity\na,b,1", nodes=tables(first.replace("2", "x"), second))
