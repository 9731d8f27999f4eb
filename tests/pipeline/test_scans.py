"""The ranges of a scan, the folders of its points, and their columns in a table."""

import numpy as np
import pytest

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.pipeline.catalogue import Study
from nested_resetting.pipeline.configuration.config_files import read_layer
from nested_resetting.pipeline.configuration.scans import points
from nested_resetting.pipeline.configuration.settings import settings_of
from nested_resetting.pipeline.jobs.point import columns_of
from nested_resetting.pipeline.planning.cost import Cost
from nested_resetting.pipeline.planning.seeds import Simulations


def scanned(folder, default, span, *later):
    (folder / "settings.yaml").write_text(f"x: {default}\nscan: {{x: {span}}}")
    for k, text in enumerate(later):
        (folder / f"{k}.yaml").write_text(f"studies: {{own: {{scan: {{x: {text}}}}}}}")
    layers = [read_layer(folder / f"{k}.yaml") for k in range(len(later))]
    return settings_of(layers, [Study("own", folder, None)])["studies"]["own"]["scan"]["x"]


@pytest.mark.parametrize(
    ("default", "span", "values"),
    [
        ("1.0", "{from: -0.3, to: 0.3, points: 7}", [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]),
        ("1.0", "{from: 1e3, to: 1e-3, points: 3, spacing: LOG}", [1e3, 1.0, 1e-3]),
        ("1.0", "{from: -1, to: -4, points: 3, spacing: log}", [-1.0, -2.0, -4.0]),
        ("1", "{from: 4, to: 64, points: 5, spacing: log}", [4, 8, 16, 32, 64]),
        ("1", "{from: 10, to: 100, points: 3, spacing: log}", [10, 32, 100]),
        ("null", "{from: 0.5, to: 1.5, points: 2}", [0.5, 1.5]),
        ("{from: 1, to: 2}", "[{from: 3, to: 4}]", [{"from": 3, "to": 4}]),  # that is no range
    ],
)
def test_a_range_includes_its_ends_and_keeps_the_type(tmp_path, default, span, values):
    assert repr(scanned(tmp_path, default, span)) == repr(values)


def test_a_finer_range_has_the_points_of_a_coarser_one(tmp_path):
    span = "{from: 0.1, to: 7, points: 9, spacing: log}"
    coarse, fine = scanned(tmp_path, "1.0", span), scanned(tmp_path, "1.0", span, "{points: 17}")
    assert fine[::2] == coarse == pytest.approx(np.geomspace(0.1, 7, 9), rel=1e-11)
    assert scanned(tmp_path, "1.0", span, "[3]") == [3]


@pytest.mark.parametrize(
    ("default", "span", "message"),
    [
        ("1.0", "{from: 0, to: 1, points: 3, spacing: log}", "may not reach or cross 0"),
        ("1.0", "{from: 0, to: 1}", "needs the key 'points'"),
        ("1.0", "{from: 0, to: 1, ponts: 3}", "did you mean 'points'"),
        ("1.0", "{from: 0, to: 1, points: 2.5}", "points: must be a whole number"),
        ("1.0", "{from: 0, to: 1, points: 1e9}", "from 2 to 10000"),
        ("1.0", "{from: 0, to: 1, points: 3, spacing: even}", "the choices are linear, log"),
        ("1.0", "{from: a, to: 1, points: 3}", "from: must be a finite number"),
        ("1.0", "{from: 1, to: 1, points: 3}", "coincide"),
        ("1", "{from: 1, to: 3, points: 5}", "coincide when they are rounded to whole numbers"),
    ],
)
def test_a_range_without_meaning_is_refused_with_its_line(tmp_path, default, span, message):
    with pytest.raises(InputError, match=f"settings.yaml, line 2: studies.own.scan.x.*{message}"):
        scanned(tmp_path, default, span)


def folders(values):
    found = points("own", {"x": None, "scan": {"x": values}})
    return [folder.removeprefix("own/x-") for folder in found]


def test_a_folder_spells_its_value_out():
    values = ["mill 1", "Zürich/Öst", -0.5, 1e22, [1, 2.5], {"kind": "gamma", "shape": 3.0}]
    values.append({"data_file": "data/Village.csv"})
    words = ["mill_1", "zurich_ost", "-0.5", "1e22", "1_2.5", "gamma_shape_3", "village"]
    assert folders(values) == words


def test_values_that_are_spelt_alike_get_their_own_folders_in_any_order():
    values = ["a b", "A b", "a/b", "", "村", "町", "y" * 500, "y" * 501, "../.."]
    values += [{"data_file": f"data/{year}/edges.csv"} for year in (2019, 2020)]
    found = folders(values)
    assert len(set(found)) == 11 and folders(values[::-1]) == found[::-1]
    assert all(0 < len(name) < 60 and "/" not in name for name in found)


def test_the_order_of_the_settings_does_not_change_a_folder():
    for own in ({"b": 0, "a": 0}, {"a": 0, "b": 0}):
        assert [*points("own", own | {"scan": {"b": [1], "a": [2]}})] == ["own/a-2_b-1"]


def test_each_point_has_its_own_seeds_whatever_the_order_of_its_arguments():
    def seeds(**arguments):
        return [Call("own.f", arguments, by_point=True).seed_for(seed) for seed in range(30)]

    every = np.sort([seeds(rate=k / 7, name=name) for k in range(50) for name in "ab"], axis=None)
    assert np.diff(every).min() > 10_000 and every.max() < 2**52
    assert seeds(a=1, b=2) == seeds(b=2, a=1) != seeds(a=2, b=1)
    assert Call("own.f", {"a": 1}).seed_for(7) == 7


def test_the_columns_tell_any_points_apart():
    shared = {"draws": 10, "grid": [1, 2], "file": {"data_file": "a.csv"}}
    first, second = columns_of(
        [
            shared | {"clock": {"kind": "gamma", "shape": 1 / 3}, "x": 1.00001, "y": 1, "z": [1]},
            shared | {"clock": {"kind": "poisson"}, "x": 1.00002, "y": "no", "z": [1, 2]},
        ]
    )
    assert first == {
        "point": "clock = gamma, clock.shape = 0.3333, x = 1.00001, y = 1, z = [1]",
        **{"draws": 10, "file": "a.csv", "clock": "gamma", "clock.shape": 1 / 3},
        **{"x": 1.00001, "y": "1", "z": "[1]"},
    }
    assert second["point"] == "clock = poisson, x = 1.00002, y = no, z = [1, 2]"
    assert second.keys() == first.keys() and second["clock.shape"] is None


@pytest.mark.parametrize(
    ("count", "seconds", "sizes"),
    [(2, None, []), (3, None, [3]), (130, None, [60, 60, 10]), (11, 60, [5, 5]), (50, 301, [])],
)
def test_short_simulations_share_jobs_of_twenty_minutes_at_most(count, seconds, sizes):
    simulations = Simulations([1, 2, 3, 4])
    simulations.add("other", Call("other.f"), Cost(0.1))
    for k in range(count):
        cost = seconds and Cost(seconds)
        simulations.add(f"own/x-{k}", Call("own.f", {"x": k}, by_point=True), cost)
    jobs = simulations.share_out()
    assert [len(job.outputs) for job in jobs] == sizes
    assert all(job.cost.seconds <= 1200 for job in jobs)
