"""What has only one reading is read. Otherwise the error names the option that decides."""

import re
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from nested_resetting import Network, exact

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ADVICE = Path(__file__).parents[1] / "data/networks/advice"


def pairs_of(network):
    return {frozenset(edge[:2]) for edge in network.edges if edge[1] != "source"}


def pairs_in(name, first, second):
    table = pd.read_csv(ADVICE / name, dtype=str, keep_default_na=False).to_numpy()
    return {frozenset(row) for row in table[:, [first - 1, second - 1]] if row[0] != row[1]}


@pytest.fixture
def read(tmp_path):
    """The rates between nodes, by the copier and then the copied node."""

    def rates(content, first="a", direction="both", **options):
        (tmp_path / "data").write_text(content)
        return rates_of(Network.from_file(tmp_path / "data", first, direction, **options))

    return rates


def rates_of(network):
    return {node + copies: rate for node, copies, rate in network.edges if copies != "source"}


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("round_robin.csv", "Ann"),
        ("team_mail_log.csv", "Ann"),
        ("weak_strong_tie.csv", "Ann"),
        ("flat_team.csv", "1"),
    ],
)
def test_a_table_whose_rows_are_all_edges_is_read_once_the_user_says_so(name, first):
    with pytest.raises(ValueError, match="option weight"):
        Network.from_file(ADVICE / name, first, "both")
    network = Network.from_file(ADVICE / name, first, "both", columns=(1, 2), weight="none")
    assert pairs_of(network) == pairs_in(name, 1, 2)


@pytest.mark.parametrize(
    ("name", "first", "ends"),
    [
        ("log_with_flags.csv", "11", (3, 4)),
        ("staff_reports_to.csv", "1", (1, 4)),
        ("id_visit_log.csv", "clover", (2, 3)),
        ("id_visit_log.csv", "bee", (2, 3)),
    ],
)
def test_a_refusal_lists_the_columns_and_proposes_no_pair(name, first, ends):
    with pytest.raises(ValueError, match="give the option columns") as refusal:
        Network.from_file(ADVICE / name, first, "both")
    table = pd.read_csv(ADVICE / name, dtype=str)
    for place, column in enumerate(table, 1):
        assert f"{place} ({column!r}) has {table[column].dropna().iloc[0]!r}" in str(refusal.value)
    assert not re.search(r"\d, \d", str(refusal.value))
    network = Network.from_file(ADVICE / name, first, "both", columns=ends, weight="none")
    assert pairs_of(network) == pairs_in(name, *ends)


@pytest.mark.parametrize("drop", [False, True])
def test_a_matrix_after_ids_and_names_is_never_an_edge_list(drop):
    with pytest.raises(ValueError, match=r"option columns.*If it is a matrix, keep one column"):
        Network.from_file(ADVICE / "matrix_id_and_name.txt", "alga", "both", drop_unreachable=drop)


CALLS = {"ba": 100, "cb": 0.01}


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("from,to,calls\na,b,100\nb,c,0.01\n", {"weight": "calls"}, CALLS),
        ("Calls;To;From\n100;b;a\n0,01;c;b\n", {"weight": 1}, CALLS),
        ("from,to,calls\na,b,100\nb,c,n/a\n", {"weight": "none"}, {"ba": 1, "cb": 1}),
        ("from,to,share\na,b,5%\nb,c,2%\n", {"weight": None}, {"ba": 1, "cb": 1}),
        ("from,to,weight,value\na,b,1,100\nb,c,1,0.01\n", {"weight": "value"}, CALLS),
        ("ego,alter,friend\na,b,1\nb,c,1\na,c,0\n", {"weight": "friend"}, {"ba": 1, "cb": 1}),
        ("ego,alter,kin\na,b,yes\na,c,no\n", {"weight": "none"}, {"ba": 1, "ca": 1}),
        ("a b {'calls': 100}\nb c {'calls': 0.01}\n", {"weight": "calls"}, CALLS),
        ("100 a b\n0.01 b c\n", {"weight": 1}, CALLS),
    ],
)
def test_numbers_or_flags_beside_the_ends_are_never_passed_over(read, content, options, expected):
    with pytest.raises(ValueError, match="option weight"):
        read(content, direction="influences")
    assert read(content, direction="influences", **options) == expected


def test_the_rates_of_calls_give_their_variance(tmp_path):
    (tmp_path / "data").write_text("from,to,calls\na,b,100\nb,c,0.01\n")
    network = Network.from_file(tmp_path / "data", "a", "influences", weight="calls")
    assert exact.variance(network, "c") == pytest.approx(2 + 2 / 100 + 2 / 0.01)


@pytest.mark.parametrize(
    "content",
    [
        "from,to,kind,id\na,b,kin,1\nb,c,work,2\n",
        "sender,receiver,date\na,b,2020-01-01\nb,c,2020-01-02\n",
        ",who,whom,weight\n0,a,b,1\n1,b,c,1\n",
        "a b {'colour': 'red'}\nb c {}\n",
    ],
)
def test_a_table_with_one_reading_needs_no_option(read, content):
    assert read(content, direction="influences") == {"ba": 1, "cb": 1}


@pytest.mark.parametrize(
    "write", [None, nx.generate_graphml, nx.generate_gml, nx.generate_edgelist]
)
def test_a_graph_in_which_only_some_edges_have_a_weight_is_refused(read, write):
    def rates(**options):
        if write:
            return read("\n".join(write(graph)), **options)
        return rates_of(Network.from_graph(graph, "a", **options))

    graph = nx.Graph([("a", "b", {"weight": 5}), ("b", "c")])
    with pytest.raises(ValueError, match=r"(no weight|rate is missing).*none"):
        rates()
    assert set(rates(weight="none").values()) == {1}
    graph = nx.Graph([("a", "b", {"calls": 5})])
    with pytest.raises(ValueError, match="option weight, which can be 'calls'"):
        rates()


@pytest.mark.parametrize("write", [nx.generate_gexf, nx.generate_pajek])
def test_a_format_that_defines_the_weight_1_may_leave_it_out(read, write):
    graph = nx.Graph([("a", "b", {"weight": 5}), ("b", "c")])
    assert read("\n".join(write(graph))) == {"ab": 5, "ba": 5, "bc": 1, "cb": 1}


MIRRORED = "a,b,2\nc,b,0.5\nb,a,2\nb,c,0.5\n"
GML = "graph [ " + "".join(f'node [ id {k} label "{x}" ] ' for k, x in enumerate("abc")) + "%s ]"
GML_EDGES = ((0, 1, 2), (1, 0, 2), (2, 1, 0.5), (1, 2, 0.5))


@pytest.mark.parametrize("direction", ["both", "copies", "influences", None])
@pytest.mark.parametrize(
    "content",
    [
        MIRRORED,
        f"# Undirected\n{MIRRORED}",
        f"{MIRRORED}a,a,7\na,c,0\n",
        MIRRORED.replace("b,a,2", "b,a,1.5\nb,a,0.5"),
        "Source,Target,Weight,Type\n" + MIRRORED.replace("\n", ",Undirected\n"),
        ",a,b,c\na,0,2,0\nb,2.0000000001,0,0.5\nc,0,0.5,0\n",
        GML % " ".join(f"edge [ source {a} target {b} value {w} ]" for a, b, w in GML_EDGES),
    ],
)
def test_a_pair_that_is_listed_both_ways_counts_once(read, content, direction):
    expected = {"ab": 2, "ba": 2, "bc": 0.5, "cb": 0.5}
    assert read(content, direction=direction) == pytest.approx(expected)


def test_both_adds_rates_that_differ_clearly_and_refuses_those_that_may_be_rounded(read):
    assert read(MIRRORED.replace("b,a,2", "b,a,3")) == {"ab": 5, "ba": 5, "bc": 1, "cb": 1}
    with pytest.raises(ValueError, match=r"not so 'a' and 'b'.*option direction"):
        read(rounded := MIRRORED.replace("b,a,2", "b,a,1.99"))
    assert read(rounded, direction="copies") == {"ab": 2, "ba": 1.99, "bc": 0.5, "cb": 0.5}


@pytest.mark.parametrize(
    "slip", [("b,a,2\n", ""), ("b,a,2\n", "b,a,2.5\n"), ("b,a,2\n", "b,a,2\na,c,1\n")]
)
def test_one_slip_in_a_symmetric_list_does_not_double_the_rates(read, slip):
    with pytest.raises(ValueError, match="the rates would double"):
        read(f"{MIRRORED}c,d,1\nd,c,1\n".replace(*slip))


def test_noise_in_place_of_a_zero_leaves_a_matrix_symmetric(read):
    rates = read(",a,b,c\na,0,1,1e-17\nb,1,0,3\nc,0,3,0\n")
    assert rates == {"ab": 1, "ba": 1, "bc": 3, "cb": 3, "ac": 1e-17, "ca": 1e-17}


@pytest.mark.parametrize("cell", ["1/2", "2.0D+00", "2 Hz", "2.0±0.1", "$200", "-.5", "WAHR", "x"])
def test_a_rate_that_we_cannot_read_is_not_passed_over_either(read, cell):
    with pytest.raises(ValueError, match="option weight, which can be 'k'"):
        read(f"from,to,k\na,b,{cell}\nb,c,\n")


@pytest.mark.parametrize("time", ["2019", "20190301", "1300000020", "2019-03-01"])
def test_times_are_not_taken_for_rates(read, time):
    with pytest.raises(ValueError, match="looks like times"):
        read(f"a,b,{time}\nb,c,{time}\n")


def test_whole_numbers_that_pandas_wrote_with_a_point_are_the_same_nodes(read):
    assert read("from,to\n1,2.0\n2,3.0\n1,3.0\n", 1) == read("from,to\n1,2\n2,3\n1,3\n", 1)


def test_decimal_commas_may_follow_spaces(read):
    assert read("a b 0,5\nb c 2\nc a 1,5\n") == read("a,b,0.5\nb,c,2\nc,a,1.5\n")


def test_a_missing_nomination_is_no_node(read):
    rates = read("id,one,two\na,b,n/a\nb,c,NaN\nc,,none\n", columns=(1, 2, 3))
    assert set(rates) == {"ab", "ba", "bc", "cb"}


@pytest.mark.parametrize("weight", ["auto", None])
def test_nan_in_a_matrix_is_never_an_edge(weight):
    edges = pd.DataFrame({"from": list("abc"), "to": list("bca"), "rate": 1})
    pivot = edges.pivot_table("rate", "from", "to")
    assert rates_of(Network.from_graph(pivot, "a", "copies", weight)) == {"ab": 1, "bc": 1, "ca": 1}
    with pytest.raises(ValueError, match="NaN; write 0"):
        Network.from_graph(pivot.to_numpy(), 0, "copies", weight)


def test_a_label_does_not_move_the_source_to_another_node():
    nx.set_node_attributes(graph := nx.path_graph(3), {0: 1, 1: 2, 2: 0}, "label")
    with pytest.raises(ValueError, match="the id of one node and the name or label of another"):
        Network.from_graph(graph, 0)


def test_the_source_needs_no_reverse_edge(read):
    rows = f"node,copies,rate\na,source,1\n{MIRRORED}"
    assert read(rows, None) == read(rows, None, None) == read(MIRRORED)


@pytest.mark.parametrize(
    "content",
    [
        "from,to\na,b\n#tag,b\n",
        "from,to\n#tag,b\na,b\n",
        "#tag b\na b\n",
        "a,b,1\n%tag,c,2\n",
        "a pp b\n#tag pp b\n",
    ],
)
def test_a_row_that_may_be_a_comment_or_an_edge_is_refused(read, content):
    with pytest.raises(ValueError, match=r"may be a comment, or an? (edge|link)"):
        read(content)
    assert read(content.replace("#", "# ").replace("%", "% ")) == {"ab": 1, "ba": 1}


@pytest.mark.parametrize(
    "content",
    ['from,to\na,b\n"#t",b\n', "#u v\na b\n#t b\n#t #t\n", ",a,b,#t\na,0,1,0\nb,0,0,0\n#t,0,1,0\n"],
)
def test_a_name_may_begin_as_a_comment_does(read, content):
    assert set(read(content)) == {"ab", "ba", "#tb", "b#t"}


@pytest.mark.parametrize(
    ("header", "weight"),
    [
        ("pre post type synapses", "synapses"),
        ("# pre  post type synapses", "Synapses"),
        ("pre post type weight", "auto"),
        ("source target type synapses", "synapses"),
    ],
)
def test_a_header_may_have_spaces_above_rows_with_tabs(header, weight, tmp_path):
    rows = (ADVICE / "header_spaces_rows_tabs.csv").read_text().partition("\n")[2]
    (tmp_path / "data").write_text(f"{header}\n{rows.replace('B', 'B 1')}")
    network = Network.from_file(tmp_path / "data", "A", "influences", weight=weight, columns=(1, 2))
    assert set(network.edges) >= {("B 1", "A", 2), ("C", "B 1", 1), ("C", "A", 3)}


def test_a_line_above_a_table_with_no_header_is_noted(tmp_path):
    (tmp_path / "data").write_text("Node A  Node B  Year\nAnn\tBo\t2001\nBo\tCy\t2002\n")
    notes = Network.from_file(tmp_path / "data", "Ann", "both", weight=None).notes
    assert "Row 1 was taken for a title: ['Node A  Node B  Year']" in " ".join(notes)


@pytest.mark.parametrize(
    ("title", "column", "weight"),
    [("Friends by weight", "weight", "auto"), ("# counts of calls", "calls", "calls")],
)
def test_a_title_that_names_the_rates_does_not_replace_the_header(title, column, weight, tmp_path):
    (tmp_path / "data").write_text(f"{title}\nwho\twhom\t{column}\nAnn\tBo\t2\nBo\tCy\t3\n")
    network = Network.from_file(tmp_path / "data", "Ann", "influences", weight=weight)
    assert set(network.edges) == {("Bo", "Ann", 2), ("Cy", "Bo", 3), ("Ann", "source", 1)}


PATH = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
BOTH_WAYS = PATH + [(b, a) for a, b in PATH]


def as_gml(pairs):
    nodes = "".join(f'node [ id {ord(name)} label "{name}" ]\n' for name in "abcde")
    edges = "".join(f"edge [ source {ord(a)} target {ord(b)} weight 2 ]\n" for a, b in pairs)
    return f"graph [\ndirected 0\n{nodes}{edges}]\n"


def as_csv(pairs):
    return "source,target,weight\n" + "".join(f"{a},{b},2\n" for a, b in pairs)


@pytest.mark.parametrize("written", [as_gml, as_csv])
@pytest.mark.parametrize("pairs", [BOTH_WAYS[:-1], [*BOTH_WAYS, ("d", "e")]])
def test_one_missing_or_repeated_row_does_not_double_all_rates(read, written, pairs):
    assert read(written(BOTH_WAYS)) == {a + b: 2 for a, b in BOTH_WAYS}
    with pytest.raises(ValueError, match="but not so 'd' and 'e'"):
        read(written(pairs))


@pytest.mark.parametrize("gap", [" ", "\t"])
def test_a_comment_in_sif_may_begin_with_a_kind_of_link(read, gap):
    assert read("# pp network\na pp b\n".replace(" ", gap)) == {"ab": 1, "ba": 1}


@pytest.mark.parametrize("separator", [",", "\t"])
def test_the_header_that_pandas_makes_up_is_not_taken_for_an_edge(read, separator):
    saved = pd.DataFrame([(1, 2, 0.5), (2, 3, 4), (3, 0, 1)]).to_csv(index=False, sep=separator)
    with pytest.raises(ValueError, match="the header that pandas gives"):
        read(saved, "1")
    assert read(saved.replace("2\n", "2.0\n", 1), "1")["01"] == 2
