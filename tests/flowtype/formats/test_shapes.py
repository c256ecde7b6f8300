"""Count lines, matrices, adjacency lists, workbooks, and the formats of other graph programs."""

import io
import json
import random
import sys

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from draws import seeds
from samples import mutated, named_edges, read

import flowtype
from flowtype import FlowtypeError, InputError

BODY = "1 2 3\n1 3 2\n2 3 1\n2 4 2\n3 4 4\n"
EDGES = [(u, v, int(capacity)) for u, v, capacity in map(str.split, BODY.splitlines())]


@pytest.mark.parametrize(
    ("text", "terminals"),
    [
        ("4\n" + BODY, False),
        ("5 4\n" + BODY, False),
        ("4\n5\n" + BODY, False),
        ("4 4 5\n" + BODY, False),
        ("# roads\n4 5\n" + BODY.replace(" ", "\t"), False),
        ("4 5\n" + BODY.replace(" ", ","), False),
        ("4 5 1 4\n" + BODY, True),
        ("1\n4 5\n" + BODY + "0 0", False),
        ("4\n" + BODY + "-1 -1 -1", False),
        ("n = 4\n" + BODY, False),
        ("edges 5\nnodes: 4\nsink 4\nsource 1\n" + BODY, True),
        ("4\n1 4\n" + BODY, True),
        ("4 5\n1\n4\n" + BODY, True),
        ("4 5\n" + BODY + "1 4\n", True),
        ("4 5\n" + BODY + "Source: 1\nSink: 4", True),
        ("4\nsource = 1\nsink = 4\n" + BODY, True),
    ],
)
@pytest.mark.parametrize("options", [{}, {"columns": "1,2"}, {"format": "csv"}])
def test_count_lines(text, terminals, options):
    network = read(text, **options)
    assert named_edges(network) == EDGES
    assert (network.sources, network.sinks) == ((("1",), ("4",)) if terminals else ((), ()))


@pytest.mark.parametrize("layout", ["3 3\nb a\n{}", "3\n3\nb a\n{}", "3 3\n{}b a\n"])
def test_terminals_by_name_under_counts(layout):
    body = "a b 1\nb c 2\nc a 3\n"
    network = read(layout.format(body))
    assert (network.n_edges, network.sources, network.sinks) == (3, ("b",), ("a",))
    as_edge = read("3 4\n" + body + "b a\n", default_capacity=7)
    assert named_edges(as_edge)[-1] == ("b", "a", 7)


def test_counts_keep_vertices_without_edges_and_need_no_capacities():
    assert read("6 5\n" + BODY).n_vertices == 6
    assert read("3 4\n1 2\n2 3\n1 3\n3 1", unit=True).n_edges == 4
    assert named_edges(read("2 1\n1 2 7")) == [("1", "2", 7)]


@pytest.mark.parametrize("counts", ["4 6", "4 4", "3 5", "3", "4 5\n1 9", "4 5\n2 2"])
@pytest.mark.parametrize("options", [{}, {"unit": True}, {"default_capacity": 1}])
def test_counts_are_checked_against_the_body(counts, options):
    with pytest.raises(InputError, match=r"line 1: the counts .* do not fit the 5 edges"):
        read(f"{counts}\n{BODY}", **options)


@pytest.mark.parametrize(
    ("text", "format", "n_edges"),
    [
        ("4 1 4\n" + BODY, "counted", 5),
        ("4 5 9\n" + BODY, "counted", 5),
        ("3 2 7\n1 2 5\n1 3 4", "counted", 2),
        ("4 3\n1 2\n1 4\n2 3", "counted", 3),
        ("0 2 1\n0 0 4\n0 0 0", "matrix", 3),
        ("[[0, 2, 1], [5, 0, 4], [0, 0, 0]]", "matrix", 4),
        ("1 2 3\n2 3\n3 1 2", "adjacency", 5),
    ],
)
def test_what_could_be_edges_is_refused_with_both_ways_out(text, format, n_edges):
    with pytest.raises(InputError, match=f'format="{format}" or format="edgelist"'):
        read(text, unit=True)
    assert read(text, unit=True, format=format).n_edges == n_edges
    rows = json.loads(text) if text[0] == "[" else text.splitlines()
    assert read(text, unit=True, format="edgelist").n_edges == len(rows)


def test_terminals_that_look_like_an_edge_are_refused():
    for text in ("4\n1 4 5\n" + BODY, "4 5\n1 4\n1 2\n1 3\n2 3\n2 4\n3 4"):
        with pytest.raises(InputError, match="n m s t"):
            read(text, unit=True)


SQUARE = np.array([[0, 3, 2, 0], [0, 0, 1, 2], [0, 0, 0, 4], [0, 0, 0, 0]])


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def as_matrix(network):
    matrix = np.zeros((network.n_vertices,) * 2)
    np.add.at(matrix, (network.tails, network.heads), network.capacities.astype(float))
    return matrix if network.directed else matrix + matrix.T


@pytest.mark.parametrize(
    "text",
    [
        saved(lambda file: np.savetxt(file, SQUARE)),
        b"4\n" + saved(lambda file: np.savetxt(file, SQUARE, "%d")),
        b"4\n0 3\n" + saved(lambda file: np.savetxt(file, SQUARE, "%d")),
        b"a,b,c,d\n" + saved(lambda file: np.savetxt(file, SQUARE, "%d", ",")),
        json.dumps(SQUARE.tolist()),
        ",0,1,2,3\n0,0,3,2,0\n1,0,0,1,2\n2,0,0,0,4\n3,0,0,0,0",
        "from/to;source;a;b;sink\nsource;;3;2\na;;;1;2\nb;-;-;-;4\nsink",
        "s a b t\ns 0 3 2 0\na 0 0 1 2\nb 0 0 0 4\nt 0 0 0 0",
        "s: a(3) b(2)\na: b:1, t:2\nb: t(4)\nt:",
        json.dumps(nx.to_dict_of_dicts(nx.from_numpy_array(SQUARE, False, nx.DiGraph, "capacity"))),
    ],
)
def test_matrices_and_neighbours(text):
    np.testing.assert_array_equal(as_matrix(read(text)), SQUARE)


def test_a_symmetric_matrix_is_not_doubled():
    both = SQUARE + SQUARE.T
    network = read(json.dumps(both.tolist()), directed=False)
    np.testing.assert_array_equal(as_matrix(network), both)


@pytest.mark.parametrize("matrix", [SQUARE, SQUARE + SQUARE.T, SQUARE / 8])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(matrix, kind):
    network = read(saved(lambda file: scipy.io.mmwrite(file, kind(matrix))))
    np.testing.assert_array_equal(as_matrix(network), matrix)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("format", ["gexf", "pajek", "adjlist"])
def test_what_networkx_writes(kind, format):
    graph = kind()
    for u, v, capacity in EDGES:
        graph.add_edge(
            f"v{u}", f"v{v}", **{"weight" if format == "pajek" else "capacity": capacity}
        )
    text, unit = (
        saved(lambda file: getattr(nx, f"write_{format}")(graph, file)),
        format == "adjlist",
    )
    network = read(text, unit=unit)
    assert named_edges(network) == [(f"v{u}", f"v{v}", 1 if unit else c) for u, v, c in EDGES]
    assert unit or network.directed == graph.is_directed()


def test_an_adjacency_list_without_a_comment():
    for text in ("a b c\nb c\nc", "a b c\nb c a\nc a b", '{"a": ["b", "c"], "b": ["c"]}'):
        assert flowtype.max_flow(read(text, unit=True), "a", "c").value == 2


OTHERS = {
    "dot": 'strict digraph "G" { // mains\n rankdir=LR; edge [capacity=4]\n a:n -> b [label=<x>]\n'
    ' subgraph cluster { edge [capacity="2.5", dir=both] b -> {c} }\n a -> b /* again */ }',
    "pajek": '*Vertices 3\n1 "a" 0 0\n2 b\n3 "c"\n*Arcs\n1 2 4 c Red\n% pipes\n*Edges\n2 3 2.5',
    "lemon": '@nodes\nlabel\na\nb\n"c"\n@arcs\ncapacity\na b 4\n@edges\n\t\tcapacity\nb c 2.5',
    "gexf": '<gexf><graph defaultedgetype="directed"><attributes class="edge">\n<attribute id="0" '
    'title="capacity"><default>4</default></attribute></attributes><edges>\n<edge source="a" '
    'target="b"/><edge source="b" target="c" type="mutual">\n<attvalue for="0" value="2.5"/>'
    "</edge></edges></graph></gexf>",
    "geojson": '{"type": "FeatureCollection", "features": [\n'
    '{"properties": {"u": "a", "v": "b", "capacity": 4, "oneway": true}, "geometry": null},\n'
    '{"properties": {"u": "b", "v": "c", "capacity": 2.5, "oneway": false},\n'
    '"geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 2]]}}]}',
}


@pytest.mark.parametrize("text", OTHERS.values(), ids=OTHERS)
def test_mixed_directions_in_other_formats(text):
    network = read(text)
    assert named_edges(network) == [("a", "b", 4), ("b", "c", 2.5)]
    assert network.two_way.tolist() == [False, True]


FUZZED = [
    *OTHERS.items(),
    ("mtx", "%%MatrixMarket matrix coordinate real general\n4 4 5\n" + BODY),
    ("mtx", "%%MatrixMarket matrix array real symmetric\n2 2\n0\n3\n0"),
    ("counted", "4 5\n1 4\n" + BODY),
    ("matrix", "3\n0 2\n0 2 1\n0 0 4\n0 0 0"),
    ("adjacency", "s: a(3) b(2)\na: b:1, t:2\nb: t(4)\nt:"),
    ("edgelist", "[[0, 2, 1], [5, 0, 4], [0, 0, 0]]"),
    ("json", '{"s": {"a": 5},\n"a": {"t": {"capacity": 3}}, "t": []}'),
    ("csv", "bus0,bus1,p_nom,p_min_pu,p_max_pu,active,oneway\na,b,4,-1,0.5,1,no\nb,c,2,0.5,1,0,-1"),
]


@pytest.mark.parametrize(("format", "sample"), FUZZED, ids=[format for format, _ in FUZZED])
def test_fuzzing_ends_in_a_network_or_a_clear_error(format, sample):
    rng, outcomes = random.Random(sample), set()
    for _ in seeds(150):
        text = mutated(sample, rng)
        try:
            network = read(text, format=rng.choice([None, format]))
        except FlowtypeError as error:
            assert str(error).startswith("the file") and len(str(error)) < 600, text
            outcomes.add("refused")
        else:
            assert (network.capacities >= 0).all(), text
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


PIPES = [["Pipes in May"], [], ["From", "To", "Capacity"], ["a", 7, 1.125], [7, "c, d", "2"]]


def test_the_sheet_with_the_edges_is_found():
    data = workbook(Notes=[["draft"]], Pipes=PIPES)
    for decimal in (None, "comma"):
        assert named_edges(read(data, decimal=decimal)) == [("a", "7", 1.125), ("7", "c, d", 2)]
    with pytest.raises(InputError, match="the formula in C6, under 'Capacity', has no saved"):
        read(workbook(Pipes=[*PIPES, ["x", "y", "=C4*2"]]))


def test_a_choice_of_sheets():
    data = workbook(Today=PIPES, Plan=PIPES[:4])
    with pytest.raises(InputError, match="'Today', 'Plan' with sheet=NAME"):
        read(data)
    assert read(data, sheet="plan").n_edges == 1


def test_a_workbook_without_openpyxl(monkeypatch):
    data = workbook(Pipes=PIPES)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"pip install 'flowtype\[excel\]'"):
        read(data)
