"""Each format is told from its content, and read as its specification says, or refused.

The small files in data/networks each have one habit of published ones.
"""

import bz2
import io
import json
import re
import subprocess
import warnings
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io

from nested_resetting import Network
from nested_resetting.studies.network.tables import evaluate, solve

SAMPLES = Path(__file__).parents[1] / "data/networks"


def sample(name):
    return (SAMPLES / name).read_text()


@pytest.fixture
def read(tmp_path):
    """The edges between nodes, as a dict of rates. The file has no telling name."""

    def rates(content, first, **options):
        (tmp_path / "data").write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(action="ignore"):
            network = Network.from_file(
                tmp_path / "data", first, **{"direction": "influences"} | options
            )
        rates.notes = " ".join(network.notes[1:])
        return {
            f"{copies}>{node}": rate for node, copies, rate in network.edges if copies != "source"
        }

    return rates


def one_way(*links):
    return {
        link if isinstance(link, str) else link[0]: 1 if isinstance(link, str) else link[1]
        for link in links
    }


def both_ways(*links):
    return one_way(*links) | {">".join(k.split(">")[::-1]): v for k, v in one_way(*links).items()}


def zipped(**members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name.replace("_", "."), text)
    return packed.getvalue()


def graphml(graph, edges):
    nodes = '<node id="a"/><node id="b"/><node id="c"/>'
    return f"<graphml><graph {graph}>{nodes}{edges}</graph></graphml>"


def gexf(graph, edges):
    nodes = '<nodes><node id="a"/><node id="b"/></nodes>'
    return f'<gexf version="1.3"><graph {graph}>{nodes}<edges>{edges}</edges></graph></gexf>'


GML = "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 2 target 1 directed 1 ] %s ]"
CHAIN = one_way(("a>b", 0.5), ("b>c", 2))
MATRIX = one_way(
    ("Ada>Bo", 2), "Ada>Cy", "Bo>Ada", ("Bo>Cy", 3), ("Cy>Ada", 2), "Cy>Bo", "Cy>Di", ("Di>Cy", 4)
)
FOUR = both_ways("1>2", "1>3", "2>3", "3>4")
READ = {
    "decimal_comma.net": ("a", one_way(("a>b", 0.5), ("b>c", 2.5))),
    "decimal_matrix.net": ("a", CHAIN),
    "default_weight.graphml": ("a", one_way(("a>b", 2), ("b>c", 5))),
    "interactions.sif": (
        "genA",
        one_way("genA>genB", "genB>genC", "genC>genD", "genA>genD", "genD>genE"),
    ),
    "labelled_matrix.csv": ("Ada", MATRIX),
    "no_labels.gexf": ("a", one_way("a>b")),
    "node_link.json": ("Ada", one_way(("Ada>Bo", 2), "Bo>Cy")),
    "one_percent_banner.mtx": (1, FOUR),
    "pattern.mtx": (1, FOUR),
    "project.paj": ("alga", one_way(("alga>snail", 0.5))),
    "shared_labels.net": (1, one_way("LEE A ('1')>LEE A ('2')", "LEE A ('2')>Lee AB")),
    "two_mode_matrix.net": ("Ada", both_ways("Ada>chess", "Bo>chess", "Bo>choir", "Cy>choir")),
}
WRITTEN = {
    "matrix, rows in another order": (",a,b,c\nc,0,0,0\na,0,0.5,0\nb,,0,2\n", "a", CHAIN),
    "matrix, trailing commas": (",a,b,c,\na,0,0.5,0,\nb,0,0,2,\nc,0,0,0,\n", "a", CHAIN),
    "matrix from R": ('"a" "b" "c"\n"a" 0 0.5 0\n"b" 0 0 2\n"c" 0 0 0\n', "a", CHAIN),
    "matrix, decimal commas": ("who;a;b;c\na;0;0,5;0\nb;0;0;2\nc;0;0;0\n", "a", CHAIN),
    "Pajek, drawn": ('*Vertices 2\n*Arcs :1 "likes"\n1 2 c Blue\n', 1, one_way("1>2")),
    "Pajek, wrapped matrix": ("*Vertices 2\n*Matrix\n0\n3 0\n0\n", 1, one_way(("1>2", 3))),
    "Pajek, lists": ("*Vertices 3\n*Arcslist\n1 2 3\n", 1, one_way("1>2", "1>3")),
    "GraphML, edges overrule": (
        graphml(
            'edgedefault="undirected"',
            '<edge source="c" target="a" directed="1"/>'
            '<edge source="c" target="b" directed="true"/>',
        ),
        "c",
        one_way("c>a", "c>b"),
    ),
    "GEXF, mutual": (
        gexf("", '<edge source="a" target="b" type="mutual" weight="2"/>'),
        "a",
        both_ways(("a>b", 2)),
    ),
    "GEXF, edges overrule": (
        gexf("", '<edge source="b" target="a" type="directed"/>'),
        "b",
        one_way("b>a"),
    ),
    "GML, edges overrule": (
        GML % "edge [ source 2 target 3 directed 1 ]",
        2,
        one_way("2>1", "2>3"),
    ),
    "JSON by places": (
        '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}',
        "b",
        one_way("b>a"),
    ),
    "JSON from NetworkX": (
        json.dumps(nx.node_link_data(nx.path_graph([5, 3]), edges="edges")),
        5,
        both_ways("5>3"),
    ),
    "numbers, with a space after each comma": ("1, 2\n2, 3\n", 1, one_way("1>2", "2>3")),
    "matrix without a zero or row names": (
        "a,b\n5,1\n3,7\n",
        "a",
        one_way("a>b", ("b>a", 3)),
    ),
    "t i j, in dates": ("2009-04-28,a,b\n2009-04-29,b,c\n", "a", one_way("a>b", "b>c")),
    "bzip2": (bz2.compress(b"a b 0.5\nb c 2\n"), "a", CHAIN),
    "SIF, several targets": ("a binds b c\nb binds c\n", "a", one_way("a>b", "a>c", "b>c")),
    "zip with a description": (
        zipped(n_net=sample("decimal_matrix.net"), n_txt="About it", README="Hi"),
        "a",
        CHAIN,
    ),
    "long ids, weighted": (
        "1234567890 1334567890 2\n1334567890 1434567890 3\n",
        1234567890,
        one_way(("1234567890>1334567890", 2), ("1334567890>1434567890", 3)),
    ),
    "sorted, with small weights": (
        "1 2 3\n2 3 1\n3 4 2\n4 1 4\n",
        1,
        one_way(("1>2", 3), "2>3", ("3>4", 2), ("4>1", 4)),
    ),
}


@pytest.mark.parametrize("name", READ)
def test_a_sample_file_is_read_as_it_was_meant(read, name):
    assert read(sample(name), READ[name][0]) == READ[name][1]


@pytest.mark.parametrize("name", WRITTEN)
def test_so_are_other_habits_of_the_formats(read, name):
    content, first, expected = WRITTEN[name]
    assert read(content, first) == expected


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(read, form):
    scipy.io.mmwrite(file := io.BytesIO(), form([[0, 0.5, 0], [0, 0, 2], [0, 0, 0]]))
    assert read(file.getvalue(), 1) == one_way(("1>2", 0.5), ("2>3", 2))


CONTACTS = one_way(("11>12", 3), "11>13", "12>13", "13>14")
FROM_TWO = {"columns": (2, 3)}
AROUND = {"columns": (1, 3)}
ADVISED = {
    "t i j": (sample("contacts_t_i_j.txt"), 11, FROM_TWO, CONTACTS),
    "t i j, from the start": (
        sample("contacts_t_i_j.txt").replace("13000000", ""),
        11,
        FROM_TWO,
        CONTACTS,
    ),
    "t i j, named": (
        "time,i,j\n" + sample("contacts_t_i_j.txt").replace("\t", ","),
        11,
        FROM_TWO | {"weight": None},
        CONTACTS,
    ),
    "i j t": (
        sample("messages_src_dst_time.txt"),
        1,
        {"weight": None},
        one_way(("1>2", 2), "2>3", "3>1", "3>4"),
    ),
    "i t j": (
        "a 1300000020 b\nb 1300000040 c\n",
        "a",
        AROUND | {"weight": None},
        one_way("a>b", "b>c"),
    ),
    "kinds of link": (
        "a,likes,b\nb,likes,c\nc,owes,a\n",
        "a",
        AROUND,
        one_way("a>b", "b>c", "c>a"),
    ),
    "a pair of names": (
        "room,n1,n2\n7,a,x\n7,a,y\n",
        "a",
        FROM_TWO | {"weight": None},
        one_way("a>x", "a>y"),
    ),
    "a numbered star": (
        "id,hub,leaf\n" + "".join(f"{k},1,{k + 1}\n" for k in range(1, 16)),
        1,
        FROM_TWO,
        one_way(*(f"1>{k + 1}" for k in range(1, 16))),
    ),
    "labels": ("a,b,friend\nb,c,foe\n", "a", {"columns": (1, 2)}, one_way("a>b", "b>c")),
    "nominations, with pandas' floats": (
        "id,friend1,friend2\n1,2,3.0\n2,3,\n3,1,2.0\n",
        1,
        {"columns": (1, 2, 3)},
        one_way("1>2", "1>3", "2>3", "3>1", "3>2"),
    ),
    "an index, and no header": (
        "0,a,b,2\n1,b,c,1\n",
        "a",
        FROM_TWO | {"weight": 4},
        one_way(("a>b", 2), "b>c"),
    ),
}


@pytest.mark.parametrize("name", ADVISED)
def test_the_option_that_a_refusal_asks_for_gives_the_network_that_was_meant(read, name):
    content, first, option, expected = ADVISED[name]
    with pytest.raises(ValueError, match="option columns" if "columns" in option else "weight"):
        read(content, first)
    assert read(content, first, **option) == expected


def test_following_the_advice_on_a_bipartite_file_keeps_the_two_kinds_apart(read):
    with pytest.raises(ValueError, match="bipartite") as refusal:
        read(sample("out.bipartite"), 1)
    command = re.search("awk '.*'", str(refusal.value))[0]
    lettered = subprocess.check_output(
        command, shell=True, input=sample("out.bipartite"), text=True
    )
    assert read(lettered, "a1", direction="both") == both_ways("a1>b1", "a2>b1", "a2>b2", "a3>b2")


MIXED = graphml(
    'edgedefault="directed"',
    '<edge source="a" target="b"/><edge source="b" target="c" directed="false"/>',
)
OVERRIDDEN = gexf(
    'mode="dynamic"',
    '<edge source="a" target="b" weight="1">'
    '<attvalues><attvalue for="weight" value="4" start="1" end="2"/></attvalues></edge>',
)
AS_GEPHI = "Source,Target,Type,Weight\na,b,Directed,1\nb,c,Undirected,1\n"


@pytest.mark.parametrize(
    ("content", "advice", "converted", "expected"),
    [
        (sample("arrows.dot"), "DOT.*rows of two names", "a b 1\nb c 1\n", one_way("a>b", "b>c")),
        (
            sample("ucinet.dl"),
            "DL.*CSV with the nodes' names",
            ",a,b\na,0,1\nb,1,0\n",
            both_ways("a>b"),
        ),
        (MIXED, "both directed and.*Type", AS_GEPHI, one_way("a>b") | both_ways("b>c")),
        (
            zipped(mimetype="", content_xml=""),
            "workbook.*CSV",
            AS_GEPHI,
            one_way("a>b") | both_ways("b>c"),
        ),
        (
            "a b c d\nb c d\nc d\n",
            "a node and all its neighbours",
            "a b\na c\n",
            one_way("a>b", "a>c"),
        ),
        (
            ",x,y\na,1,0\nb,1,1\n",
            "two kinds of node; list its edges",
            "a x\nx b\n",
            one_way("a>x", "x>b"),
        ),
    ],
    ids=["DOT", "DL", "mixed", "workbook", "adjacency list", "two kinds"],
)
def test_another_format_is_named_with_a_conversion_that_is_read(
    read, content, advice, converted, expected
):
    with pytest.raises(ValueError, match=advice):
        read(content, "a")
    assert read(converted, "a") == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (GML % "edge [ source 2 target 3 ]", {}, "both directed and undirected"),
        ("*Vertices 2\n*Arcs\n1 2 much\n", {}, "vertex 1 to 2 must be a number"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", {}, "2 rows of 2"),
        (sample("project.paj") * 2, {}, "holds 2 networks"),
        (sample("pattern.mtx")[:-4], {}, "cut short"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 1\n", {}, "two kinds of node"),
        ('{"elements": []}', {}, "no lists 'nodes' and 'links'"),
        (f"// mine\n{sample('node_link.json')}", {}, "JSON has no comments"),
        (
            "i,j,tie\na,b,1\na,c,\nb,a,\nb,c,1\nc,a,\nc,b,\n",
            {"weight": "tie"},
            "row 3: the rate is missing",
        ),
        (
            "i,j,tie\na,b,1\na,c,NA\nb,a,NA\nb,c,1\nc,a,NA\nc,b,NA\n",
            {"weight": "tie"},
            "row 3: .*got 'NA'",
        ),
        ('name,friends\na,"b; c"\nb,"a; c"\nc,a\n', {}, "several nodes in one cell"),
        ("p edge 2 1\ne 1 2\n", {}, "DIMACS"),
        (zipped(a_csv="a,b", b_csv="a,b"), {}, "this zip holds"),
        (sample("decimal_matrix.net"), {"columns": (1, 2)}, "columns is for a table"),
        (sample("two_weights.gexf"), {}, r"changes in time, with the values \[4.0, 9.0\]"),
        (OVERRIDDEN, {}, "changes in time"),
        (sample("square/id_first.csv"), {}, r"column 3 \('receiver'\) has '2', '4', '3'"),
        ("a b\n", {"columns": (0, 1)}, "counts from 1"),
        ("a b\n", {"columns": (1, 1)}, "twice"),
        ("a b\n", {"columns": "12"}, "two names or positions"),
        ("a b 1\n", {"weight": 2, "columns": (1, 2)}, "holds an end"),
    ],
    ids=lambda value: str(value)[:15],
)
def test_a_refusal_names_its_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, "a", **options)


def test_columns_and_weight_go_by_name_or_position(read):
    text = "when,who,whom,calls\n5,a,b,0.5\n6,b,c,2\n"
    assert read(text, "a", columns=["who", "whom"], weight="calls") == CHAIN and not read.notes
    assert read(text, "a", columns=np.array([2, 3]), weight=4) == CHAIN
    assert read("5 a b W Z\n6 b c Z Z\n", "a", columns=[2, 3]) == one_way("a>b", "b>c")
    assert read("a b 0.5\nb c 2\n", "a") == CHAIN and not read.notes


def test_three_columns_with_no_header_are_two_ends_and_a_rate(read):
    assert read("1 2 3\n2 3 1\n3 1 2\n", 1) == one_way(("1>2", 3), "2>3", ("3>1", 2))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            "Weight,Source,Target\n2,a,b\n3,b,c\n",
            "an edge list, with the ends in column 2 ('Source') and column 3 ('Target'), and the "
            "rates in column 1 ('Weight')",
        ),
        (
            ",a,b,c\na,0,2,0\nb,0,0,3\nc,0,0,0\n",
            "an adjacency matrix, with its entries as the rates",
        ),
        (sample("decimal_comma.net"), "Pajek, with the rates in 'weight'"),
    ],
    ids=["edge list", "matrix", "Pajek"],
)
def test_the_first_note_says_what_was_read_and_is_no_warning(content, said, tmp_path):
    (tmp_path / "data").write_text(content)
    with warnings.catch_warnings(action="error"):
        network = Network.from_file(tmp_path / "data", "a", "influences")
    assert network.notes == (f"Read 3 nodes and 2 edges from {said}.",)


@pytest.mark.parametrize("corner", ["", "id"])
def test_a_matrix_is_recognised_from_its_first_rows_alone(read, corner):
    size = 240  # its text is longer than the top, from which the format is told
    rows = [[k + 1, *row] for k, row in enumerate(np.eye(size, k=1, dtype=int))]
    rows.insert(0, [corner, *(f"V{k + 1}" for k in range(size))])
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert read(text, 1) == one_way(*(f"{k}>{k + 1}" for k in range(1, size)))


def test_communities_are_found_where_all_rates_tie():
    network = Network.from_csv(SAMPLES / "endless_louvain.csv")
    assert evaluate(network, **solve(network))["nodes"]["community"].max() > 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b,c\na,0,1,0\nb,0,0,2\nc,n/a,0,0\n", "row 4: an entry.*n/a"),
        ("a,b,c,d\n0,?,0,1\n0,0,1,0\n0,0,0,2\n0,1,0,0\n", "If it is a matrix"),
        (",a,b\na,0,1\nb,2,0\nTotal,2,1\n", "'Total' holds the sums"),
        (",a,b,All\na,0,1,1\nb,2,0,2\n", "'All' holds the sums"),
    ],
)
def test_a_spoilt_matrix_is_refused_as_a_matrix(text, cause, tmp_path):
    (tmp_path / "matrix.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        Network.from_file(tmp_path / "matrix.csv", "a", "both")
