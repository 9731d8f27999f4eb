"""Random networks, written by pandas, NetworkX and igraph, come back as they were.

A file may be refused instead, if the option that its refusal asks for then works.
"""

import json
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nested_resetting import Network, exact
from nested_resetting.reading.formats import edge_list as edge_lists
from tools import peers

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SQUARE = Path(__file__).parents[1] / "data/networks/square"
HEADERS = [
    ("source", "target"),
    ("From", "To"),
    ("Vertex 1", "Vertex 2"),
    ("sender", "receiver"),
    ("ego", "alter"),
    ("who", "whom"),
    ("node1", "node2"),
]
NAMES = [str, lambda k: str(k + 1), lambda k: f"p{k}", lambda k: f"Zoë {chr(65 + k % 26)}{k}"]


@dataclass
class Case:
    """The first node reaches all others. Without weights, every rate is 1."""

    rng: np.random.Generator
    nodes: list[str]
    rates: dict[tuple[str, str], float]
    is_weighted: bool

    @classmethod
    def drawn(cls, seed, names=NAMES, is_weighted=None):
        rng = np.random.default_rng(seed)
        size, name = int(rng.integers(12, 40)), names[seed % len(names)]
        pairs = [(int(rng.integers(k)), k) for k in range(1, size)]
        pairs += [(a, b) for a, b in rng.integers(size, size=(2 * size, 2)).tolist() if a != b]
        pairs = list(dict.fromkeys(pairs))
        pairs = sorted(pairs) if rng.random() < 0.5 else rng.permutation(pairs).tolist()
        draw = [lambda: 1, lambda: int(rng.integers(1, 6)), lambda: round(rng.uniform(0.1, 9), 2)]
        kind = rng.integers(3) if is_weighted is None else is_weighted * rng.integers(1, 3)
        rates = {(name(a), name(b)): draw[kind]() for a, b in pairs}
        return cls(rng, [name(k) for k in range(size)], rates, bool(kind))

    def frame(self, first="source", second="target"):
        rows = [(*pair, rate) for pair, rate in self.rates.items()]
        frame = pd.DataFrame(rows, columns=[first, second, "weight"])
        return frame if self.is_weighted else frame.drop(columns="weight")

    def graph(self):
        graph = nx.DiGraph()
        graph.add_nodes_from(self.nodes)
        for (a, b), rate in self.rates.items():
            graph.add_edge(a, b, **({"weight": rate} if self.is_weighted else {}))
        return graph

    def with_extras(self, frame):
        """Up to three more columns, and all in a random order that keeps the ends' own."""
        rng, count = self.rng, len(frame)
        start = np.sort(rng.integers(0, 60, count))
        extras = [
            {"id": np.arange(count) + rng.integers(2)},
            {"serial": np.arange(count) + 1},
            {"onset": start, "terminus": start + rng.integers(1, 4, count)},
            {"start": start, "end": start + 1},
            {"when": 1_600_000_000 + 20 * start},
            {"seen": pd.Timestamp("2020-01-01") + pd.to_timedelta(start, "D")},
            {"kind": rng.choice(["friend", "kin", "work"], count)},
            {"score": rng.normal(size=count).round(3)},
            {"wave": rng.integers(1, 4, count)},
            {"checked": rng.random(count) < 0.5},
            {"remark": rng.choice(["", "ask again, later"], count)},
        ]
        ends = list(frame.columns[:2])
        for k in rng.choice(len(extras), rng.integers(4), replace=False):
            frame = frame.assign(**extras[k])
        order = rng.permutation(frame.columns).tolist()
        if ends[0] not in ("source", "From", "Vertex 1"):  # other names do not give a direction
            in_turn = iter(ends)
            order = [next(in_turn) if column in ends else column for column in order]
        return frame[order]

    def check(self, data, name=str, is_weighted=True, ends=None, weight="none"):
        """`name` gives what the file calls each node, and `ends` are the columns that hold them."""
        reader = Network.from_graph if isinstance(data, pd.DataFrame) else Network.from_file
        network = following_advice(
            partial(reader, data, name(self.nodes[0]), "influences"), ends, weight
        )
        found = {(a, b): rate for b, a, rate in network.edges if a != "source"}
        assert found == {
            (name(a), name(b)): rate if is_weighted else 1 for (a, b), rate in self.rates.items()
        }

    def counted_from(self, start):
        return lambda node: str(self.nodes.index(node) + start)


def following_advice(read, ends, weight="none"):
    """Give an option only when a refusal asks for it, with the value that the user knows."""
    options = {}
    for _ in range(2):
        try:
            return read(**options)
        except ValueError as refusal:
            if "give the option columns" in str(refusal):
                assert ends and not re.search(r"columns [(\[]", str(refusal)), refusal
                options["columns"] = ends
            else:
                assert "option weight" in str(refusal), refusal
                options["weight"] = weight
    return read(**options)


def save(case, frame, path, **how):
    frame.to_csv(path, sep=str(case.rng.choice([",", ";", "\t"])), **how)
    return path


def edge_list(case, path):
    ends = HEADERS[case.rng.integers(len(HEADERS))]
    frame = case.with_extras(case.frame(*ends))
    case.check(save(case, frame, path, index=case.rng.random() < 0.3), ends=ends)
    case.check(frame, ends=ends)


def edge_list_without_header(case, path):
    data = save(case, case.frame(), path, header=False, index=case.rng.random() < 0.5)
    case.check(data, ends=(2, 3), weight=4)


def all_pairs(case, path):
    ties = [(a, b, case.rates.get((a, b), 0)) for a in case.nodes for b in case.nodes]
    columns = [*HEADERS[case.rng.integers(len(HEADERS))], str(case.rng.choice(["tie", "advice"]))]
    frame = pd.DataFrame(ties, columns=columns)
    if case.rng.random() < 0.5 and columns[2] == "tie":
        frame = frame[frame[columns[0]] != frame[columns[1]]]
    if not case.is_weighted and case.rng.random() < 0.5:
        frame = frame.astype({columns[2]: bool})
    data = save(case, case.with_extras(frame), path, index=False)
    case.check(data, ends=columns[:2], weight=columns[2])


def nominations(case, path):
    graph = case.graph()
    frame = pd.DataFrame([dict(enumerate(graph[node])) for node in case.nodes])
    frame = frame.rename(columns=lambda k: f"friend{k + 1}").assign(id=case.nodes)
    ends = ["id", *frame.columns[:-1]]
    frame = frame.assign(age=case.rng.integers(11, 15, len(frame)))
    frame = frame[case.rng.permutation(frame.columns)]
    case.check(save(case, frame, path, index=False, na_rep="NA"), is_weighted=False, ends=ends)
    case.check(frame, is_weighted=False, ends=ends)


def matrix(case, path):
    frame = nx.to_pandas_adjacency(case.graph(), dtype=int if not case.is_weighted else float)
    case.check(save(case, frame, path))
    case.check(save(case, frame[case.rng.permutation(frame.columns)], path))
    case.check(save(case, frame, path, index=False))
    case.check(save(case, frame, path, header=False))
    case.check(save(case, frame, path, index_label=False))
    case.check(save(case, frame.reset_index(drop=True), path))
    case.check(frame.reset_index(drop=True))
    case.check(frame.reset_index())
    path.write_text(frame.rename(index=_one_word, columns=_one_word).to_string(), "utf-8")
    case.check(path, _one_word)


def matrix_from_r(case, path):
    frame = nx.to_pandas_adjacency(case.graph())
    dotted = frame.rename(columns=lambda name: re.sub(r"^(?=\d)", "X", name.replace(" ", ".")))
    case.check(save(case, dotted, path))
    if case.nodes[0] != "0":  # pandas calls its rows so too, and then the header names the nodes
        case.check(
            save(case, frame.set_axis([f"V{k + 1}" for k in range(len(frame))], axis=1), path)
        )


def cross_table(case, path):
    frame = case.frame()
    case.check(save(case, pd.crosstab(frame["source"], frame["target"]), path), is_weighted=False)


def _one_word(name):
    return name.replace(" ", "_").replace("ë", "e")


def networkx_files(case, path):
    graph = case.graph()
    for node in graph:
        graph.nodes[node].update(age=float(case.rng.choice([1.5, np.inf, np.nan])), town="Å & <b>")
    nx.set_edge_attributes(graph, "a [b] c", "remark")
    for write in (nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek):
        write(graph, path)
        case.check(path)
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    case.check(path)
    path.write_text(json.dumps(nx.node_link_data(graph, source="from", target="to", edges="links")))
    case.check(path)


def networkx_lists(case, path):
    graph = nx.relabel_nodes(case.graph(), _one_word)
    for write in (nx.write_edgelist, nx.write_weighted_edgelist):
        for delimiter in " ,\t":
            write(graph, path, delimiter=delimiter)
            case.check(path, _one_word)
    nx.write_adjlist(graph, path)
    width = 1 + max(degree for _, degree in graph.out_degree)
    case.check(path, _one_word, is_weighted=False, ends=range(1, width + 1))
    nx.write_multiline_adjlist(graph, path)
    with pytest.raises(ValueError, match="write_graphml"):
        Network.from_file(path, "0", "influences")


def igraph_files(case, path):
    graph = peers.igraph().Graph(
        [tuple(map(case.nodes.index, pair)) for pair in case.rates], directed=True
    )
    graph.vs["name"] = graph.vs["id"] = list(map(_one_word, case.nodes))
    graph.vs["age"] = case.rng.choice([1.5, np.inf, np.nan], len(case.nodes)).tolist()
    weights = {"weights": None}
    if case.is_weighted:
        graph.es["weight"], weights = list(case.rates.values()), {}
    for form in ("gml", "graphml", "graphmlz", "pajek", "ncol", "lgl"):
        graph.write(str(path), form, **(weights if form in ("ncol", "lgl") else {}))
        case.check(path, _one_word)
    graph.write_edgelist(str(path))
    case.check(path, case.counted_from(0), is_weighted=False)
    graph.get_edge_dataframe().to_csv(path)
    case.check(path, case.counted_from(0))
    for form, advice in (("dot", "DOT"), ("leda", "LEDA"), ("adjacency", "add a first row")):
        graph.write(str(path), form, **(weights if form == "leda" else {}))
        with pytest.raises(ValueError, match=advice):
            Network.from_file(path, "0", "influences")


WRITERS = [
    edge_list,
    edge_list_without_header,
    all_pairs,
    nominations,
    matrix,
    matrix_from_r,
    cross_table,
    networkx_files,
    networkx_lists,
]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("write", WRITERS)
def test_a_network_comes_back(write, seed, tmp_path):
    write(Case.drawn(seed), tmp_path / "data")


@pytest.mark.parametrize("path", sorted(SQUARE.iterdir()), ids=lambda path: path.name)
def test_each_way_of_writing_one_small_network_gives_its_variances(path):
    nodes = ["Ann", "Bo Li", "Cy", "Di"] if "Ann" in path.read_text() else ["1", "2", "3", "4"]
    ends = {"id_first.csv": (2, 3), "spells.csv": (3, 4), "nominations.csv": (1, 2, 3)}
    read, is_pairs = partial(Network.from_file, path, nodes[0], "influences"), "pairs" in path.name
    network = following_advice(read, ends.get(path.name, (1, 2)), 3 if is_pairs else "none")
    assert sorted(network.nodes) == nodes
    assert exact.variance(network, nodes) == pytest.approx([2, 14 / 3, 20 / 3, 16 / 3])
    assert network.notes[0].startswith("Read 4 nodes and ")


@pytest.mark.parametrize("ascending", [True, False])
@pytest.mark.parametrize("names", NAMES[1:3], ids=["numbers", "words"])
def test_a_long_list_of_all_pairs_may_be_sorted_by_its_ties(
    names, ascending, tmp_path, monkeypatch
):
    monkeypatch.setattr(edge_lists, "_CHUNK", 800)
    case = Case.drawn(1, [names], is_weighted=False)
    rows = [(a, b, case.rates.get((a, b), 0)) for a in case.nodes for b in case.nodes]
    frame = pd.DataFrame(rows, columns=["who", "whom", "advice"])
    frame = frame.sort_values("advice", ascending=ascending)
    case.check(save(case, frame, tmp_path / "data", index=False), ends=(1, 2), weight="advice")
    case.check(frame, ends=(1, 2), weight="advice")


PEOPLE = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"]
SHAPES = {
    "star": [("Ann", other) for other in PEOPLE[1:]],
    "star, inward": [(other, "Ann") for other in PEOPLE[1:]],
    "clubs": [(person, club) for person in PEOPLE for club in ("chess", "choir")][1:],
    "one club each": [(person, ("chess", "choir")[k % 2]) for k, person in enumerate(PEOPLE)],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("label", ["{}", "e{}", "10{}0"])
@pytest.mark.parametrize("header", ["id,who,what\n", "entry,who,what\n"])
def test_an_id_before_ends_that_share_no_names_is_no_node(shape, label, header, tmp_path):
    rows = [f"{label.format(k)},{a},{b}\n" for k, (a, b) in enumerate(SHAPES[shape], 1)]
    (tmp_path / "data").write_text(header + "".join(rows))
    read = partial(Network.from_file, tmp_path / "data", ["Bo", "Cy"], "both")
    network = following_advice(read, (2, 3))
    assert {edge[:2] for edge in network.edges} >= set(SHAPES[shape])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # igraph tells what a format cannot hold
@pytest.mark.parametrize("write", [*WRITERS, igraph_files])
def test_many_more_come_back(write, tmp_path):
    for seed in range(4, 200 if write is edge_list else 24):
        write(Case.drawn(seed), tmp_path / "data")
