"""The contract on which columns are the ends, and on unused columns with zeros."""

import re
from itertools import combinations, permutations, product
from pathlib import Path

import pandas as pd
import pytest

from nested_resetting import Network

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ADVICE = Path(__file__).parents[1] / "data/networks/advice"


def pairs_of(network):
    return {frozenset(edge[:2]) for edge in network.edges if edge[1] != "source"}


def pairs_in(name, first, second):
    table = pd.read_csv(ADVICE / name, dtype=str, keep_default_na=False).to_numpy()
    return {frozenset(row) for row in table[:, [first - 1, second - 1]] if row[0] != row[1]}


@pytest.mark.parametrize("columns", [None, (1, 2)])
@pytest.mark.parametrize(
    ("name", "first", "zeros"),
    [
        ("round_robin.csv", "Ann", "overtime"),
        ("team_mail_log.csv", "Ann", "attachment"),
        ("weak_strong_tie.csv", "Ann", "tie"),
        ("flat_team.csv", "1", None),
    ],
)
def test_a_table_whose_rows_are_all_edges_is_read(name, first, zeros, columns):
    network = Network.from_file(ADVICE / name, first, "both", columns=columns)
    assert pairs_of(network) == pairs_in(name, 1, 2)
    noted = re.findall(r"0 or nothing in column 3 \('(\w+)'\)", " ".join(network.notes))
    assert noted == ([zeros] if zeros else [])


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
    network = Network.from_file(ADVICE / name, first, "both", columns=ends)
    assert pairs_of(network) == pairs_in(name, *ends)


@pytest.mark.parametrize(
    ("name", "first"), [("id_visit_log.csv", "clover"), ("matrix_id_and_name.txt", "alga")]
)
def test_if_most_nodes_are_unreachable_the_guess_is_doubted_first(name, first):
    order = "(The source does not reach .* Read .* a guess.* option columns.*) If .* drop_unreach"
    with pytest.raises(ValueError, match=order) as refusal:
        Network.from_file(ADVICE / name, first, "both")
    words = re.search(order, str(refusal.value))[1]
    assert ("a matrix" in words) == name.startswith("matrix")
    with pytest.warns(UserWarning, match=re.escape(words)):
        Network.from_file(ADVICE / name, first, "both", drop_unreachable=True)
    with pytest.raises(ValueError, match="cannot reach the source, so"):
        Network.from_file(ADVICE / name, first, "both", columns=(1, 2))


NODES = ["d", "a", "c", "b", "e"]
EVERY_PAIR = {
    "ordered": list(permutations(NODES, 2)),
    "unordered": [pair[:: (-1) ** k] for k, pair in enumerate(combinations(NODES, 2))],
    "two kinds": list(product(NODES, "xy")),
}


def with_zeros(path, pairs, column):
    rows = "".join(f"{a},{b},{int(a != b and k % 3 > 0)}\n" for k, (a, b) in enumerate(pairs))
    path.write_text(f"from,to,{column}\n{rows}")
    return Network.from_file(path, "a", "both")


@pytest.mark.parametrize("pairs", EVERY_PAIR.values(), ids=EVERY_PAIR)
def test_zeros_stop_the_reading_only_in_the_marked_ties_of_every_pair(pairs, tmp_path):
    path, loops = tmp_path / "data", [(node, node) for node in NODES]
    for listed, column in ((pairs, "tie"), (pairs + loops, "advice")):
        with pytest.raises(ValueError, match=f"every pair.*give weight '{column}'"):
            with_zeros(path, listed, column)
    fewer, repeated = pairs[1:], [*pairs[1:], pairs[2]]
    for listed, column in ((pairs, "advice"), (fewer, "tie"), (repeated, "tie")):
        network = with_zeros(path, listed, column)
        assert pairs_of(network) == set(map(frozenset, listed))
        assert "A row is an edge even if it has 0" in " ".join(network.notes)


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
    network = Network.from_file(tmp_path / "data", "A", "influences", weight=weight)
    assert set(network.edges) >= {("B 1", "A", 2), ("C", "B 1", 1), ("C", "A", 3)}


def test_both_directions_add_the_entries_of_a_matrix_unless_it_is_symmetric():
    def rate(last):
        network = Network.from_graph([[0, 2, 0], [2, 0, 1], [0, last, 0]], 0, "both")
        return {edge[:2]: edge[2] for edge in network.edges}["0", "1"]

    assert (rate(1), rate(1.001)) == (2, 4)


def test_a_line_above_a_table_with_no_header_is_noted(tmp_path):
    (tmp_path / "data").write_text("Node A  Node B  Year\nAnn\tBo\t2001\nBo\tCy\t2002\n")
    notes = Network.from_file(tmp_path / "data", "Ann", "both").notes
    assert "Row 1 was taken for a title: ['Node A  Node B  Year']" in " ".join(notes)


@pytest.mark.parametrize(
    ("title", "column", "weight"),
    [("Friends by weight", "weight", "auto"), ("# counts of calls", "calls", "calls")],
)
def test_a_title_that_names_the_rates_does_not_replace_the_header(title, column, weight, tmp_path):
    (tmp_path / "data").write_text(f"{title}\nwho\twhom\t{column}\nAnn\tBo\t2\nBo\tCy\t3\n")
    network = Network.from_file(tmp_path / "data", "Ann", "influences", weight=weight)
    assert set(network.edges) == {("Bo", "Ann", 2), ("Cy", "Bo", 3), ("Ann", "source", 1)}
