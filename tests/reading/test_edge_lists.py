import unicodedata
from itertools import product

import pytest

from nested_resetting import Network
from nested_resetting.reading.formats import edge_list
from nested_resetting.text import decoded

CLEAN = "node,copies,rate\n007,source,1.5\nNA,007,0.25\nZoë B,NA,2\n"
EXPECTED = Network([("007", "source", 1.5), ("NA", "007", 0.25), ("Zoë B", "NA", 2)])
SEMICOLONS = CLEAN.replace(",", ";")
AS_SAVED = {
    "clean": CLEAN.encode(),
    "semicolons": SEMICOLONS.encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "decimal commas": SEMICOLONS.replace(".", ",").encode(),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("0.25", '"0,25"').encode(),
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "split accents": unicodedata.normalize("NFD", CLEAN).encode(),
    "headers": CLEAN.replace("node,copies,rate", " Node , COPIES,Rate ")
    .replace("source", "Source")
    .encode(),
    "order and extras": (
        "rate,note,copies,node\n1.5,x,source,007\n.25,,007,NA\n2e0,y,NA,Zoë B".encode()
    ),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n").encode(),
    "title": f"My network; second try, May\n\n{CLEAN}".encode(),
    "separator line": f"sep=;\n{SEMICOLONS}".encode(),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_any_way_of_saving_gives_the_same_network(form, tmp_path):
    (tmp_path / "edges.csv").write_bytes(AS_SAVED[form])
    assert Network.from_csv(tmp_path / "edges.csv") == EXPECTED


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("b,c,1\nc,b,1", "row 3: 'b' cannot reach the source"),
        ("b,sorce,1", "row 3: 'sorce' copies nothing.*did you mean 'source'"),
        ("b,a,-2", "row 3: rate must be positive, got -2"),
        ("\nb,a,", "row 4: the rate is missing"),
        ("b,a", "row 3: the rate is missing"),
        ("b,a,nan", "row 3: the rate must be a number"),
        (",a,1", "row 3: a node's name is missing"),
        ("b,b,1", "row 3: 'b' copies itself"),
        ("b,a,1\nb,a,2", "row 4: the edge 'b' copies 'a' is repeated"),
        ('b,a,"1,250"', "row 3: the rate '1,250' is ambiguous"),
        ("b,a,1,5", "row 3: more cells than the header has"),
        ("source,a,1", "row 3: .*are the columns swapped"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named_with_its_file_and_row(rows, message, tmp_path):
    (tmp_path / "edges.csv").write_text(f"node,copies,rate\na,source,1\n{rows}\n")
    with pytest.raises(ValueError, match=f"edges.csv, {message}"):
        Network.from_csv(tmp_path / "edges.csv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "expected a header"),
        (b"node,copies\na,source", "'rate' is missing"),
        (b"PK\x03\x04", "workbook"),
        (CLEAN.encode().ljust(99, b"\n") + b"\0", "not text in a known encoding"),
    ],
)
def test_a_file_that_is_no_edge_list_says_so(content, message, tmp_path):
    (tmp_path / "edges.csv").write_bytes(content)
    with pytest.raises(ValueError, match=f"edges.csv.*{message}"):
        Network.from_csv(tmp_path / "edges.csv")


def test_diffusion_comes_from_a_number_a_mapping_or_a_file(tmp_path):
    edges, values = tmp_path / "edges.csv", tmp_path / "values.csv"
    edges.write_text(CLEAN, encoding="utf-8")
    values.write_text("Diffusion;Node\n0,5;NA\n2;007\n1;Zoë B\n", encoding="utf-16")
    expected = {"007": 2, "NA": 0.5, "Zoë B": 1}
    assert Network.from_csv(edges, values) == Network.from_csv(edges, expected)
    assert Network.from_csv(edges, values).diffusion == expected
    assert set(Network.from_csv(edges, 3).diffusion.values()) == {3}
    with pytest.raises(ValueError, match="diffusion is missing for the node 'NA'"):
        Network.from_csv(edges, {"007": 1, "Zoë B": 1})


def test_an_edge_list_can_be_its_own_file_of_diffusion_coefficients(tmp_path):
    path = tmp_path / "both.csv"
    path.write_text("node,copies,rate,diffusion\na,source,1,2\nb,a,1,3\na,b,1,2\n")
    assert Network.from_csv(path, diffusion=path).diffusion == {"a": 2, "b": 3}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("gap", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("odd", ["7", "007", "7.0", "+7", "7e0", "123456789012", "9" * 30, "x"])
def test_numbers_in_the_bulk_of_a_file_are_names_as_they_are_at_its_top(
    gap, odd, tmp_path, monkeypatch
):
    rows = [[k * 37 % 401, k // 2 * 37 % 401, k % 7 + 0.5] for k in range(1, 400)]
    rows.insert(300, [odd, 0, 2])
    (path := tmp_path / "edges").write_text("\n".join(gap.join(map(str, row)) for row in rows))
    whole = Network.from_file(path, 0, "both")
    monkeypatch.setattr(edge_list, "_CHUNK", 500)
    assert Network.from_file(path, 0, "both") == whole and odd in whole.nodes


NAMES = [
    "Zoë",
    "µ",
    "€",
    "°C",
    "a\u2013b",
    "\u00d7",
    "±",
    "é",
    "Ñ",
    "O\u2019Neil",
    "北京",
    "αβ",
    "7",
    "b",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_the_encoding_of_a_few_odd_names_is_never_mistaken(encoding):
    for a, b, rows in product(NAMES, NAMES, (1, 20)):
        data = (f"{a},{b},0.5\n" * rows).encode(encoding, "replace")
        assert decoded("", data) == data.decode(encoding)
