"""Damaged and oversized files end in a network or in a refusal of ours, and in little memory."""

import gzip
import random
import tracemalloc
from contextlib import suppress
from pathlib import Path

import pytest

from nested_resetting import Network
from nested_resetting.errors import InputError
from nested_resetting.reading import links
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.formats import links_in_file
from nested_resetting.reading.options import Options

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FOLDER = Path(__file__).parents[1] / "data/networks"
SAMPLES = [path for path in sorted(FOLDER.rglob("*.*")) if path.stat().st_size < 2000]
PIECES = [*" \t\n\r,;|\"'#%*:[]{}<>&-.0a²", "1e999", "9" * 30, "null", "<!--", "\n#", "1 ", "[]"]
MILLION = 10**6


def damaged(text, rng, longest):
    """Stretches of the text are replaced by a run of one piece, deleted, or repeated."""
    for _ in range(rng.randint(1, 2)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 1, 3, 20])
        piece = rng.choice([rng.choice(PIECES), rng.choice(PIECES), "", text[start:end]])
        text = text[:start] + piece * (longest // max(len(piece), 1) or 1) + text[end:]
    return text


def read_or_refuse(path):
    """Any other exception than our own fails the test."""
    with suppress(InputError):
        first = next(iter(links_in_file(TextFile(path), Options()).nodes), None)
        assert Network.from_file(path, first, "both", drop_unreachable=True).nodes


@pytest.mark.parametrize(
    ("rounds", "longest"),
    [
        (5, 1),
        pytest.param(100, 2, marks=pytest.mark.slow),
        pytest.param(2, 200_000, marks=pytest.mark.slow),  # a quadratic cost would take hours
    ],
)
def test_a_damaged_file_is_read_or_refused_in_our_words(rounds, longest, tmp_path):
    for sample in SAMPLES:
        rng = random.Random(f"{sample.name} {longest}")
        for _ in range(rounds):
            (tmp_path / "data").write_text(damaged(sample.read_text(), rng, longest), "utf-8")
            read_or_refuse(tmp_path / "data")


def test_a_row_may_have_many_spaces(tmp_path):
    (tmp_path / "data").write_text(f"a{' ' * 200_000}b\nb c\n")
    assert sorted(Network.from_file(tmp_path / "data", "a", "both").nodes) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("start", "piece", "millions", "limit"),
    [
        ("", "a ", 20, "row is 10,000,000 characters"),
        ("a b\nb c\n", "a ", 1, "100,000 columns"),
        ("*Vertices 2\n*Arcs\n", "1 2\n", 3, "1,000,000 edges"),
        ("*Vertices 2\n*Arcslist\n", "1 ", 2, "1,000,000 edges"),
        ("*Vertices 2\n", "*Arcs\n", 1, "100,000 sections"),
        ("*Vertices 99999999999\n", "", 0, "1,000,000 nodes"),
        ("graph [ ", "edge[]", 2, "1,000,000 edges"),
        ("<graphml><graph ", "a", 11, "10,000,000 bytes"),
        ("<graphml><graph>", "<!---->", 5, "4,000,000 XML elements"),
        ("<graphml><graph>", "<a>", 5, "4,000,000 XML elements"),
        ("<gexf><graph>", "<node />", 2, "1,000,000 nodes"),
        ('{"nodes": [', "{},", 4, "3,000,000 objects"),
        ("<graphml>", " ", 101, "100 MB"),
    ],
    ids=lambda value: str(value)[:15],
)
@pytest.mark.slow
def test_a_small_gzip_does_not_get_past_a_limit(start, piece, millions, limit, tmp_path):
    packed = gzip.compress(start.encode()) + gzip.compress(piece.encode() * MILLION, 1) * millions
    (tmp_path / "data").write_bytes(packed)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"limit.* {limit}"):
            Network.from_file(tmp_path / "data", "a", "both")
        held = 2 * len(piece) * millions * MILLION  # as bytes, and as text
        assert tracemalloc.get_traced_memory()[1] < 150 * MILLION + held
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "content",
    ["a b\n" * 4, "a pp b c d e\n", "# a\nb\nc\nd\ne\n", ",a,b,c\na,0,1,2\nb,3,0,4\nc,5,0,0\n"],
    ids=["edge list", "SIF", "LGL", "matrix"],
)
def test_every_kind_of_table_keeps_to_the_limit_on_edges(content, tmp_path, monkeypatch):
    monkeypatch.setattr(links, "MAX_LINKS", 3)
    (tmp_path / "data").write_text(content)
    with pytest.raises(InputError, match="the limit is 3 edges"):
        Network.from_file(tmp_path / "data", "a", "both")


def test_a_huge_file_is_refused_by_its_size_alone(tmp_path):
    with (tmp_path / "data").open("wb") as file:
        file.truncate(10**10)  # a sparse file, which takes no room on the disk
    with pytest.raises(InputError, match="larger than the limit of 500 MB"):
        Network.from_file(tmp_path / "data", "a", "both")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("graph [ node [ " + "a 1 " * 100_001 + "] ]", "100,000 values"),
        ("graph [ " + "a [ " * 21 + "] " * 22, "nested more than 20"),
        ("graph [ node [ id 1 ] node [ id 1 ] edge [ source 1", "cut short"),
        ("graph [ node [ id 1 ]\nnode [ id ] ]", "line 2, got 'id ] ]'"),
        ("graph [ directed 1 directed 0 ]", "twice"),
        ("graph [ edge [ a 1 ] ]", "lacks its source"),
        ("# a\nb 1\n\nc heavy\n", "row 30004: the rate must be a number"),
        ("# a\nb 1\n\nc nan\n", "row 30004: the rate must be a number"),
        ("# a\nb 1\n\nc\n", "row 30004: it has no weight"),
        ("# a\nb 1\n\nc 1 2\n", "row 30004: a line of LGL"),
    ],
    ids=lambda value: value[:25],
)
def test_junk_is_refused_with_its_place_or_its_limit(content, cause, tmp_path):
    padding = "z 1\n" * 30_000  # puts a fault of LGL beyond the top, which tells the format
    (tmp_path / "data.lgl").write_text(content.replace("b 1\n", "b 1\n" + padding))
    with pytest.raises(InputError, match=cause):
        Network.from_file(tmp_path / "data.lgl", "a", "both")


def test_broken_xml_is_refused_before_its_tree_is_built(tmp_path):
    (tmp_path / "data").write_text("<graphml><graph>" + '<data key="a"/>' * 200_000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="broken or cut short"):
            Network.from_file(tmp_path / "data", "a", "both")
        assert tracemalloc.get_traced_memory()[1] < 10 * (tmp_path / "data").stat().st_size
    finally:
        tracemalloc.stop()


def test_a_node_of_lgl_keeps_its_neighbours_from_piece_to_piece(tmp_path, monkeypatch):
    (tmp_path / "data").write_text("# a\nb 0.5\n\nc 1\n# d\n# b\nc 2,5\nd 3\n")
    pieces = TextFile.pieces
    monkeypatch.setattr(TextFile, "pieces", lambda file: pieces(file, 2))
    found = links_in_file(TextFile(tmp_path / "data"), Options())
    assert found.names_of(range(4)) == [("a", "b"), ("a", "c"), ("b", "c"), ("b", "d")]
    assert found.weights.tolist() == [0.5, 1, 2.5, 3]
    assert found.where(3).endswith("row 8")
