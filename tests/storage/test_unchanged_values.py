"""What goes into a file of settings, arrays or tables comes out the same, or is refused by name."""

import csv
import math
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from nested_resetting.errors import InputError
from nested_resetting.pipeline.catalogue import Study
from nested_resetting.pipeline.configuration.as_typed import as_found
from nested_resetting.pipeline.configuration.config_files import option_layer, read_layer
from nested_resetting.pipeline.configuration.from_yaml import loaded
from nested_resetting.pipeline.configuration.settings import chosen, settings_of
from nested_resetting.pipeline.configuration.to_yaml import as_yaml
from nested_resetting.plain_data import from_json, to_json
from nested_resetting.storage import hdf5
from nested_resetting.storage.arrays import storable
from nested_resetting.storage.tables import read_table, rows_where, stacked, table, write_table

TRICKY = ["007", "no", "on", "1e5", ".inf", "", "null", "1..3", "=1+1", "'", "a\rb", "\x85", "1,5"]
TEXTS = st.sampled_from(TRICKY) | st.text(st.characters(exclude_categories=["Cs"], min_codepoint=1))
NUMBERS = st.integers() | st.floats().map(lambda x: x + 0.0) | st.sampled_from([1e4, 1e16, 1e19])
KEYS = st.sampled_from([*TRICKY, "kind", "__pairs__", "b"]) | st.integers(2, 9) | st.just(0.5)
VALUES = st.recursive(
    st.none() | st.booleans() | NUMBERS | TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)

A = {"k": 1, "t": 2.0}


def own_settings(folder, defaults, *layers):
    (folder / "settings.yaml").write_text(defaults)
    return settings_of(layers, [Study("own", folder, folder / "rules.smk")])


@settings(max_examples=150)
@given(VALUES)
def test_a_setting_survives_yaml_and_json(value):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "run.yaml").write_text(as_yaml({"studies": {"own": {"x": value}}}))
        found = own_settings(folder, "x: null", read_layer(folder / "run.yaml"))
    assert repr(from_json(to_json(found["studies"]["own"]["x"]))) == repr(value)


@pytest.mark.parametrize(
    ("default", "override", "wanted"),
    [
        (".inf", None, np.inf),
        ("1.0", "-.inf", -np.inf),
        (".inf", "3", 3.0),
        ("no", None, False),
        ("no", "yes", True),
        ('"no"', None, "no"),
        ('"007"', None, "007"),
        ('"007"', "010", "010"),
        ("1.5", '"2"', 2.0),
        ("{1: 5.0}", "{2: 1.0}", {1: 5.0, 2: 1.0}),
        ("{on: 1.0, off: 2.0}", None, {"on": 1.0, "off": 2.0}),
        ("{heat: 1, cool: 2}", "{cool: 3, heat: 4}", {"cool": 3, "heat": 4}),
        ("{heat: 1, cool: 2}", "{cool: 3}", {"heat": 1, "cool": 3}),
        ("[1,2,3, 10]", None, [1, 2, 3, 10]),
        ("{a: &a {k: 1, t: 2.0}, b: {<<: *a, t: 4.0}}", None, {"a": A, "b": A | {"t": 4.0}}),
        ("{a: &a {k: 1, t: 2.0}, b: {<<: [{k: 3}, *a]}}", None, {"a": A, "b": A | {"k": 3}}),
        ('{"<<": 1, null: 2}', None, {"<<": 1, "null": 2}),
        ("[!!str 1, 2020-01-01, 0x10, 1:30, =]", None, ["1", "2020-01-01", "0x10", "1:30", "="]),
    ],
)
def test_a_setting_arrives_as_it_was_meant(tmp_path, default, override, wanted):
    layers = [option_layer(f"studies={{own: {{x: {override}}}}}")] if override else []
    found = own_settings(tmp_path, f"x: {default}", *layers)
    assert repr(found["studies"]["own"]["x"]) == repr(wanted)


@given(
    st.recursive(
        st.one_of(
            st.sampled_from(["1e6", "010", "NO", "on", "1..3", "null", "<<", ".inf", "a: b", ""]),
            st.sampled_from([1e16, 1e22, 1e-7, 8e6, -math.inf, 2**62, True, None]),
            st.floats(allow_nan=False).filter(bool),
            st.text(st.characters(exclude_categories=["C", "Z"])),
        ),
        lambda inner: (
            st.lists(inner) | st.dictionaries(st.sampled_from(["a", "on", "1", 2]), inner)
        ),
        max_leaves=6,
    )
)
@settings(max_examples=100)
def test_any_setting_is_read_back_as_it_was_written(value):
    found = as_found(loaded("", as_yaml({"studies": {"own": {"x": value}}})))
    assert repr(found["studies"]["own"]["x"]) == repr(value)


@pytest.mark.parametrize("default", ["1", "1.0", "null"])
def test_decimal_commas_in_a_scan_are_refused(tmp_path, default):
    with pytest.raises(InputError, match=r"studies\.own\.scan\.x: .*decimal commas"):
        own_settings(tmp_path, f"x: {default}\nscan: {{x: [0,5, 1,25]}}")


@pytest.mark.parametrize("kind", ["brownian", "my_own"])
def test_a_run_is_repeated_by_its_own_settings(tmp_path, kind):
    default = f"motion: {{kind: {kind}, drift: 0.5}}\nn: 1\nscan: {{n: [1, 2]}}"
    run = own_settings(
        tmp_path, default, option_layer(f"studies={{own: {{motion: {kind}, n: 3}}}}")
    )
    (tmp_path / "run.yaml").write_text(as_yaml(chosen(run, ["studies.own"])))
    assert own_settings(tmp_path, default, read_layer(tmp_path / "run.yaml")) == run
    assert "drift" not in run["studies"]["own"]["motion"]


NUMERIC = st.sampled_from(["?", "i1", "u8", ">i4", "f2", "f4", "f8", "c16", "S3", "i4,f8"])
SHAPES = arrays.array_shapes(min_dims=1, min_side=0, max_side=3)


@settings(max_examples=100)
@given(
    arrays.arrays(NUMERIC, SHAPES)
    | arrays.arrays("U30", SHAPES, elements=TEXTS.filter(lambda text: len(text) < 30))
)
def test_an_array_survives_hdf5(array):
    with tempfile.TemporaryDirectory() as folder:
        hdf5.write(f"{folder}/a.h5", hdf5.Content("", {}, (1,), {}, {"x": storable("x", array)}))
        found = hdf5.read(f"{folder}/a.h5").arrays["x"]
    assert found.shape == array.shape and repr(found.tolist()) == repr(array.tolist())
    assert found.dtype == array.dtype or found.dtype.kind == array.dtype.kind == "U"


def test_large_arrays_of_any_type_survive_hdf5(tmp_path):
    events = np.zeros(10**6, [("time", float), ("node", int)])
    events[-1] = 0.5, 7
    large = {
        "events": events,
        "zeros": np.full(2 * 10**6, -0.0),
        "names": np.full(10**6, "nœud " * 2),
    }
    hdf5.write(tmp_path / "a.h5", hdf5.Content("", {}, (1,), {}, large))
    found = hdf5.read(tmp_path / "a.h5").arrays
    assert all(found[name].tobytes() == array.tobytes() for name, array in large.items())


@pytest.mark.parametrize(
    "values",
    [
        np.ma.masked_less([1.0, -1.0], 0),
        [[np.ma.masked_less([1.0, -1.0], 0)]],
        [1, "source"],
        [[1, 2], [3]],
        [1.0, None],
        [2**70],
        np.zeros(1, [("name", "U3")]),
        np.array(["2026-01-01"], "datetime64[D]"),
    ],
)
def test_an_array_that_would_change_is_refused_by_name(values):
    with pytest.raises(InputError, match=r"^'x' "):
        storable("'x'", values)


def column_of(cells):
    return st.lists(cells, min_size=2, max_size=2)


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.sampled_from(["node", "other", "copies", "x", "a,b"]),
        column_of(TEXTS)
        | column_of(st.sampled_from(["1", "007"]))
        | column_of(st.floats())
        | column_of(st.integers(-(2**63), 2**63 - 1)),
        min_size=1,
    )
)
def test_a_table_survives_csv(columns):
    with tempfile.TemporaryDirectory() as folder:
        write_table(f"{folder}/a.csv", table(**columns))
        found = read_table(f"{folder}/a.csv")
    assert repr({name: column.tolist() for name, column in found.items()}) == repr(columns)


def test_a_missing_value_leaves_its_column_what_it_is(tmp_path):
    parts = [table(node=[2, None], note=["=1+1", None]), table(node=3, note=None)]
    write_table(tmp_path / "a.csv", stacked(parts))
    found = read_table(tmp_path / "a.csv")
    assert rows_where(found, node=2)["note"].tolist() == ["=1+1"]
    assert found["note"].tolist() == ["=1+1", "", ""] and np.isnan(found["node"][1])
    assert "'=1+1" in (tmp_path / "a.csv").read_text()


def test_other_programs_read_the_names_of_nodes_as_they_are(tmp_path):
    write_table(tmp_path / "a.csv", table(node=["007", "2"], x=[1, 2]))
    assert (tmp_path / "a.csv").read_text() == "node,x\n007,1\n2,2\n"  # as in every release
    assert read_table(tmp_path / "a.csv")["node"].tolist() == ["007", "2"]
    assert rows_where(read_table(tmp_path / "a.csv"), node=2)["x"].tolist() == [2]


def test_other_programs_read_nodes_that_are_numbers(tmp_path):
    write_table(tmp_path / "a.csv", table(node=[7, 2], x=[1, 2]))
    assert np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)["node"].tolist() == [7, 2]
    with open(tmp_path / "a.csv") as file:
        assert list(csv.reader(file)) == [["node", "x"], ["7", "1"], ["2", "2"]]


@pytest.mark.parametrize(
    "make",
    [
        lambda: table(x=[1, "a"]),
        lambda: table(x=[1j]),
        lambda: table(x=np.ma.masked_less([1.0, -1.0], 0)),
        lambda: stacked([table(x=1), table(x="a")]),
        lambda: stacked([table(y=1), table(y=1, x=2)]),
    ],
)
def test_a_column_that_would_change_is_refused_by_name(make):
    with pytest.raises(InputError, match="'x"):
        make()
