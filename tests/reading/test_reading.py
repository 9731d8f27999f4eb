"""Networks as they are published. The files here are our own, with the habits of real ones."""

import gzip
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from nested_resetting import Network

LINKS = [("Ann", "Bo B", 2.0), ("Bo B", "Zoë", 1e-05), ("Zoë", "Ann", 3.0), ("Ann", "007", 1.5)]
ONE_WAY = {(b, a, w) for a, b, w in LINKS} | {("Ann", "source", 1.0)}
BOTH_WAYS = ONE_WAY | set(LINKS)
FRAME = pd.DataFrame(LINKS, columns=["source", "target", "weight"])
NUMBERED = [(0, 1, 2), (1, 2, "1e-05"), (2, 0, 3), (0, 3, 1.5)]


def rows(layout, links=LINKS):
    return "".join(layout.format(*link, k=k, n=k + 1) + "\n" for k, link in enumerate(links))


@pytest.fixture
def read(tmp_path):
    def from_file(content, hears_source="Ann", **options):
        (tmp_path / "data").write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            network = Network.from_file(tmp_path / "data", hears_source, **options)
        first, *others = network.notes
        assert first.startswith("Read ") and len(said) == bool(others)
        assert all(note in str(said[0].message) for note in others)
        return network

    return from_file


DIRECTED = {
    "pandas": FRAME.to_csv(),
    "pandas, no index": FRAME.to_csv(index=False),
    "pandas, no names": pd.DataFrame(LINKS).to_csv(),
    "pandas, no names or index": pd.DataFrame(LINKS).to_csv(index=False),
    "write.csv": '"","from","to","weight"\n' + rows('"{n}","{}","{}",{}'),
    "write.csv2": '"";"V1";"V2";"V3"\n' + rows('"{n}";"{}";"{}";{}').replace(".", ","),
    "write.table": '"from" "to" "weight"\n' + rows('"{n}" "{}" "{}" {}'),
    "SNAP": "# Directed graph\n# Nodes: 4 Edges: 4\n" + rows("{}\t{}\t{}"),
    "commented header": "# Source,Target,Weight\n" + rows("{},{},{}"),
    "KONECT": "% asym posweighted\n% 4 4 4\n" + rows('"{}" "{}" {} 99{k}'),
    "Gephi": "Source,Target,Type,Id,Label,Weight\n" + rows("{},{},Directed,{k},,{}"),
    "padded": "Source,Target,Weight,Type\n" + rows("{}   , {} ,{},chemical"),
    "other names": "Friends\n\nwho;whom;VALUE\n" + rows("{};{};{}"),
    "reversed columns": "Weight|Target|Source\n" + rows("{2}|{1}|{0}"),
    "CR CR LF": rows("{}\t{}\t{}").replace("\n", "\r\r\n"),
    "gzip": gzip.compress(rows("{},{},{}").encode("utf-16")),
    "Pajek": '*Vertices 4\n1 "Ann"\n2 "Bo B" 0.1 0.2\n3 Zoë\n4 "007"\n*Arcs\n'
    "1 2 2\n2 3 1e-05\n\n3 1 3\n1 4 1.5\n*Edges\n",
}
UNDIRECTED = {
    "Gephi, bare CR": "Source,Target,Type,id,weight\r"
    + rows("{},{},Undirected,{k},{}").replace("\n", "\r"),
    "KONECT sym": "% sym posweighted\n" + rows("{}\t{}\t{}"),
    "SNAP undirected": "# Undirected graph: x.txt\n" + rows("{}\t{}\t{}"),
    "igraph GML": 'Creator "igraph"\nVersion 1\ngraph\n[\n directed 0\n'
    + rows(' node [ id {k} name "{}" ]', [["Ann"], ["Bo B"], ["Zoë"], ["007"]])
    + rows(" edge [ source {} target {} value {} ]", NUMBERED)
    + "]\n",
}  # fmt: skip


@pytest.mark.parametrize("form", DIRECTED)
def test_direction_is_asked_for_and_followed(read, form):
    assert set(read(DIRECTED[form], direction="influences").edges) == ONE_WAY
    assert set(read(DIRECTED[form], direction="both").edges) == BOTH_WAYS
    with pytest.raises(ValueError, match=r"say what an edge from 'Ann' .* with direction"):
        read(DIRECTED[form])


@pytest.mark.parametrize("form", UNDIRECTED)
def test_data_that_calls_itself_undirected_needs_no_direction(read, form):
    network = read(UNDIRECTED[form])
    assert set(network.edges) == BOTH_WAYS
    assert len(network.notes) == 1


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_every_class_of_graph_in_memory_and_in_every_format(read, kind):
    graph = kind()
    graph.add_weighted_edges_from(LINKS)
    options = {"direction": "influences"} if graph.is_directed() else {}
    expected = ONE_WAY if graph.is_directed() else BOTH_WAYS
    assert set(Network.from_graph(graph, "Ann", **options).edges) == expected
    for write in (nx.generate_graphml, nx.generate_gml, nx.generate_gexf, nx.generate_pajek):
        assert set(read("\n".join(write(graph)), **options).edges) == expected, write


def test_matrices_and_data_frames():
    graph = nx.from_pandas_edgelist(FRAME, edge_attr=True, create_using=nx.DiGraph)
    for data in (FRAME, pd.DataFrame(LINKS), nx.to_pandas_adjacency(graph)):
        assert set(Network.from_graph(data, "Ann", "influences").edges) == ONE_WAY
    matrix, number = nx.to_numpy_array(graph), {name: str(k) for k, name in enumerate(graph)}
    expected = {(number[a], number.get(b, b), w) for a, b, w in ONE_WAY}
    for data in (matrix, matrix.tolist(), sparse.csr_array(matrix), sparse.coo_matrix(matrix)):
        assert set(Network.from_graph(data, np.int64(0), "influences").edges) == expected
    symmetric = Network.from_graph(matrix + matrix.T, 0, "both")
    assert symmetric == Network.from_graph(matrix + matrix.T, 0)
    assert set(symmetric.edges) == set(Network.from_graph(matrix, 0, "both").edges)


def test_names_are_text_and_nodes_that_share_one_stay_apart():
    assert ("(0, 0)", "source", 1) in Network.from_graph(nx.grid_2d_graph(2, 2), (0, 0)).edges
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "Li", 1: "Li", 2: "Al"}, "label")
    with pytest.warns(UserWarning, match="share 1 name"):
        assert Network.from_graph(graph, {2: 0.5}).nodes == ("Li (0)", "Li (1)", "Al")


def test_what_is_merged_or_left_out_is_reported(read):
    text = "1 2 1\n1 2 2\n2 2 5\n3 2 1\n2 1 4\n1 4 0\n1 5 1\n2 5 3\n"
    options = {"hears_source": {1: 7}, "direction": "influences"}
    with pytest.raises(ValueError, match=r"row 4: 2 nodes .'3', '4'. cannot .* drop_unreachable"):
        read(text, **options)
    network = read(
        text, **options, drop_unreachable=True, normalise=True, diffusion=dict.fromkeys("12345", 2)
    )
    assert set(network.edges) == {
        ("2", "1", 1),
        ("1", "2", 1),
        ("5", "1", 0.25),
        ("5", "2", 0.75),
        ("1", "source", 7),
    }
    for said in ("1 repeated edge", "1 self-loop", "the rate 0: 1 edge", "2 nodes ('3', '4')"):
        assert said in " ".join(network.notes)


def test_weight_chooses_the_rates(read):
    text = "from,to,count\nAnn,Bo,4\n"
    assert read(text, direction="both", weight="Count").edges[0] == ("Ann", "Bo", 4)
    assert read("Ann Bo 4\n", direction="both", weight=None).edges[0] == ("Ann", "Bo", 1)
    assert read(text, direction="both", weight="none").edges[0] == ("Ann", "Bo", 1)
    assert read("Ann Bo {'weight': 4, 'x': 1}\n", direction="both").edges[0] == ("Ann", "Bo", 4)


@pytest.mark.parametrize("reader", [Network.from_csv, Network.from_file])
@pytest.mark.parametrize(
    ("body", "edges", "said"),
    [
        ("b,a,5,Undirected", {("b", "a", 5), ("a", "b", 5)}, "go both ways"),
        ("# b,a,5", set(), None),
        ("#b,a,5\nc,#b,2", {("#b", "a", 5), ("c", "#b", 2)}, None),
        ('"#b",a,5\n# a remark, with "a quote', {("#b", "a", 5)}, None),
    ],
)
def test_type_and_comments_under_our_own_header(reader, body, edges, said, tmp_path, recwarn):
    (tmp_path / "e.csv").write_text(
        f"node,copies,rate,Type\na,source,1,Undirected\n{body}\n".replace("1,Undirected", "1,")
    )
    if said:
        with pytest.warns(UserWarning, match=said):
            reader(tmp_path / "e.csv")
    assert set(reader(tmp_path / "e.csv").edges) == {("a", "source", 1), *edges}
    assert bool(recwarn) == bool(said)


def test_hashtags_can_be_nodes(read):
    assert read("#a #b\n#b #c\n", "#a", direction="influences").nodes == ("#b", "#c", "#a")


def test_pajek_with_arcs_and_edges_but_no_labels(read):
    network = read("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", 1, direction="influences")
    assert {edge[:2] for edge in network.edges} == {
        ("2", "1"),
        ("2", "3"),
        ("3", "2"),
        ("1", "source"),
    }


LAUGHS = (
    '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LAUGHS, {}, "defines entities"),
        (LAUGHS.encode("utf-16"), {}, "defines entities"),
        (gzip.compress(b"0" * 10**6) * 501, {}, "unpacks to more than the limit of 500 MB"),
        (gzip.compress(b"a b\n" * 10**5) * 101, {}, "limit is 10,000,000 rows"),
        (gzip.compress(b"a,b\n" * 99)[:-9], {}, "cannot be read"),
        ("<!DOCTYPE html><html></html>", {}, "web page"),
        ("graph [ node [ id 0 ", {}, "cannot be read as GML"),
        ("*Vertices 2\n*Arcs\n1 7\n", {}, "two of its 2 vertices"),
        ("% bip unweighted\n1 1\n", {}, "bipartite"),
        ("0 1 0\n1 0 1\n0 1 0\n", {}, "adjacency matrix"),
        ("", {}, "at least one edge"),
        ("Ann,Bo\n", {"hears_source": None}, "hears_source"),
        ("Anne,Bo\nBo,Anne\n", {}, "did you mean 'Anne'"),
        ("Ann,Bo,-1\n", {}, "row 1: rate must be positive, got -1.*weight"),
        ("Ann,Bo,friend\n", {}, "option columns"),
        ("Ann,Bo,1\nBo,Cy,2\nCy,Di,x\n", {}, "row 3: the rate must be a number.*weight"),
        ("Ann,Source\n", {}, "'source' is reserved"),
        ("from,to,w\nAnn,Bo,1\n", {"weight": "x"}, "weight names 'x'"),
        ("Ann,Bo\n", {"direction": "influence"}, "did you mean 'influences'"),
        ("Ann,Bo\n", {"normalise": "no"}, "normalise must be true or false"),
        ("node,copies,rate\nAnn,source,1\n", {"direction": "influences"}, "leave out direction"),
    ],
    ids=lambda value: str(value)[:15],
)
def test_a_refusal_names_the_cause_and_what_mends_it(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **{"direction": "both"} | options)
