"""Tables of vertices, supplies and demands, and networks from frames and matrices."""

import io
import math
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from running import run, run_json
from samples import edges, named_edges, read

import flowtype
from flowtype import InputError, Network

EDGES = "from,to,capacity\na,c,4\nb,c,3\nc,d,6"
NODES = "id,x,y,district,load\nb,0,1,Centre,-5\na,0,0,centre,-0.5\nc,1,0,,\nd,2,0,coast,9"


def with_nodes(nodes, text=EDGES, **options):
    return read(text, nodes=io.StringIO(nodes), **options)


def test_a_table_of_vertices():
    network = pickle.loads(pickle.dumps(with_nodes(NODES, demands="load", demand_scale="0.1")))
    assert network.positions.tolist() == [[0, 0], [1, 0], [0, 1], [2, 0]]
    assert (network.supplies.tolist(), network.demands.tolist()) == ([0.5, 0, 5, 0], [0, 0, 0, 0.9])
    assert network.vertex_attribute("district") == ["centre", None, "Centre", "coast"]
    assert with_nodes(NODES, demands="load", demand_scale=Fraction(1, 3)).demands[3] == 3


@pytest.mark.parametrize("title", ["Total", "SUM", "Grand total:"])
def test_a_row_of_totals_is_no_vertex(title):
    nodes = f"id,supply,demand\na,9,0\n{title},9,8\nd,0,8"
    network = with_nodes(nodes)
    assert (network.n_vertices, flowtype.max_flow(network).value) == (4, 4)
    assert any("line 3 sums up" in note for note in network.notes)
    assert with_nodes(nodes, f"{EDGES}\nd,{title},1").demands.sum() == 16


def test_the_command(tmp_path):
    nodes = tmp_path / "places.csv"
    nodes.write_text(NODES)
    common = "maxflow", "-", "--nodes", nodes
    found = run_json(*common, "-s", "district=centre", "-t", "district=coast", stdin=EDGES)
    assert (found["value"], found["sources"]) == (6, ["a", "b"])
    assert run_json(*common, "--demands", "load", stdin=EDGES)["value"] == 3.5
    run(*common, "--demands", "load", "--flows", nodes, stdin=EDGES, status=2)
    assert nodes.read_text() == NODES


def test_a_vertex_without_edges_goes_short():
    network = with_nodes("Town;Supply;Demand\na;1.000,5;\nisland;;2\nd;;3")
    result = flowtype.max_flow(network)
    assert (network.supplies[0], result.value, result.demand) == (1000.5, 3, 5)
    assert any("have no edge: 'island'" in note for note in network.notes)


def test_a_table_adds_to_a_files_own_vertices():
    gml = """graph [ node [ id 1 label "a" size 5 ] node [ id 2 label "b" size 6 ]
             edge [ source 1 target 2 capacity 1 ] ]"""
    for nodes in ("id,size\n2,7\n9,1", "name,size\nb,7"):
        network = with_nodes(nodes, gml, node_capacity="size")
        assert (network.names, network.node_capacities.tolist()) == (["a", "b"], [5, 7])
    network = with_nodes("node,name\n2,sea", "p max 2 1\nn 1 s\nn 2 t\na 1 2 3")
    assert (network.names, network.sinks) == (["1", "sea"], ("sea",))


def test_a_workbook_of_vertices(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for sheet, text in ((book.active, EDGES), (book.create_sheet("places"), NODES)):
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "net.xlsx")
    assert flowtype.max_flow(flowtype.read(path, nodes=path, demands="load")).value == 3.5


@pytest.mark.parametrize(
    ("nodes", "options", "message"),
    [
        ("id,demand\na,1\nb,much", {}, "the file, line 3: the demand of vertex b is 'much'"),
        ("id,supply\na,-1", {}, "line 2: the supply of vertex a is negative"),
        ("id,demand\na,1\na,2", {}, "line 3: 'a' has a row already"),
        ("id,demand\na,1\n,2", {}, "line 3: this vertex has no 'id'"),
        ("id,demand\nx,1", {}, "names none of the vertices"),
        ("", {}, "no rows"),
        (NODES, {"demands": "lode"}, "no vertex has the attribute 'lode' .*'load'"),
        (NODES, {"demand_scale": 2}, "there are no demands"),
        *(
            (NODES, {"demands": "load", "demand_scale": scale}, "finite number above 0, not")
            for scale in (0, -1, "-2", "nan", "twice", math.inf, [2])
        ),
    ],
)
def test_faults(nodes, options, message):
    with pytest.raises(InputError, match=message):
        with_nodes(nodes, **options)


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def test_frames_are_read_as_their_files_are(pd):
    text = "u,v,mw,oneway,status\n1,2,0.1,no,on\n2,3,,yes,on\n1,3,5,no,off"
    options = {"capacity": "mw", "default_capacity": math.inf}
    expected, frame = read(text, **options), pd.read_csv(io.StringIO(text))
    narrow = frame.astype({"mw": "float32", "u": float})
    for same in (frame, frame.set_index(["u", "v"]), frame.convert_dtypes(), narrow):
        network = pickle.loads(pickle.dumps(Network.from_pandas(same, **options)))
        assert named_edges(network) == named_edges(expected)
        assert network.two_way.tolist() == expected.two_way.tolist()


def test_a_frame_of_vertices(pd):
    links, nodes = (pd.read_csv(io.StringIO(text)) for text in (EDGES, NODES))
    for same in (nodes, nodes.set_index("id"), nodes.set_index("id").rename_axis(None)):
        assert flowtype.max_flow(Network.from_pandas(links, same, demands="load")).value == 3.5
    assert flowtype.max_flow(read(EDGES, nodes=nodes, demands="load")).value == 3.5


def test_bad_frames(pd):
    frame = pd.DataFrame({"from": ["a", "b"], "to": "c", "capacity": [1, -2]}, index=[10, 20])
    with pytest.raises(InputError, match="row 20 of edges: the capacity of edge b -> c is neg"):
        Network.from_pandas(frame)
    with pytest.raises(InputError, match="there is no option 'sheet'"):
        Network.from_pandas(frame, sheet="x")
    with pytest.raises(InputError, match="must be a data frame"):
        Network.from_pandas([("a", "b")])


@pytest.mark.parametrize("directed", [True, False])
def test_matrices_beside_networkx(directed):
    sparse = pytest.importorskip("scipy.sparse")
    matrix = np.random.default_rng(1).integers(-5, 9, (9, 9)).clip(0)
    matrix = matrix if directed else np.minimum(matrix, matrix.T)
    kind = nx.DiGraph if directed else nx.Graph
    graph = nx.from_numpy_array(matrix, create_using=kind)
    expected = nx.maximum_flow_value(graph, 0, 8, capacity="weight")
    forms = [matrix, matrix.tolist(), sparse.csc_array(matrix), sparse.coo_matrix(matrix)]
    for form in forms + [np.tril(matrix)] * (not directed):
        assert flowtype.max_flow(Network.from_matrix(form, directed), 0, 8).value == expected > 0


def test_special_matrices(pd):
    sparse = pytest.importorskip("scipy.sparse")
    twice = sparse.coo_array((np.int8([100, 100]), ([0, 0], [1, 1])), shape=(3, 3))
    assert (edges(Network.from_matrix(twice)), twice.nnz) == ([(0, 1, 200)], 2)
    frame = pd.DataFrame([[4, 0], [0, 2]], index=["a", "b"], columns=["b", "a"])
    assert named_edges(Network.from_matrix(frame)) == [("a", "b", 4), ("b", "a", 2)]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1, 2], [1, 0, 2]], "must be square"),
        (np.zeros(3), "must be square"),
        ([[0, -1], [-1, 0]], "edge 0 -- 1 is negative"),
        ([[0, math.nan], [0, 0]], "from 0 to 1 is not a number"),
        ([[0, 1], [2, 0]], r"differs between \[0, 1\] and \[1, 0\]"),
    ],
)
def test_bad_matrices(matrix, message):
    with pytest.raises(InputError, match=message):
        Network.from_matrix(matrix, directed=False)
