import json
import resource
import shutil
import subprocess
import tracemalloc
from dataclasses import asdict, replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from models import FEEDBACK, SOURCES, explore, relax, trace_lineages
from nested_resetting import Chain
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.pooling import pool
from nested_resetting.simulation import load, reproduce, save, simulate
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.storage import hdf5
from nested_resetting.storage.atomic import whole_file, write_text
from nested_resetting.storage.tables import read_table, table, write_table
from nested_resetting.studies.paper import lineages

DATA = Path(__file__).parents[1] / "data"
RECORDS = {
    "chain": lambda: simulate(Chain(3, source=SOURCES[4]), 1e4, 2**63 - 1),
    "network": lambda: simulate(FEEDBACK, 1e4, 1, lags=[0.5]),
    "pooled": lambda: pool(simulate(Chain(1), 1e4, seed) for seed in (1, 2)),
    "lineages": lambda: trace_lineages(Chain(1), 100, 1),
    "relaxation": lambda: relax(Chain(2), 10, 1),
    "backward": lambda: carry_out(Experiment(FEEDBACK, 100, lags=[0.5], backward=True), 1),
    "outlook": lambda: explore(1, chain_length=4, targets=[1, 2], copy_noise=0.5, trials=1000),
}


@pytest.fixture
def saved(tmp_path):
    save(tmp_path / "run.h5", RECORDS["chain"]())
    return tmp_path / "run.h5"


@pytest.mark.parametrize("kind", RECORDS)
def test_a_file_holds_all_and_can_be_made_again_from_its_attributes(kind, tmp_path):
    record = RECORDS[kind]()
    save(tmp_path / "first.h5", record)
    np.testing.assert_equal(asdict(load(tmp_path / "first.h5")), asdict(record))
    reproduce(tmp_path / "first.h5", tmp_path / "second.h5")
    assert (tmp_path / "first.h5").read_bytes() == (tmp_path / "second.h5").read_bytes()


@pytest.mark.parametrize("version", range(1, hdf5.FORMAT_VERSION + 1))
def test_every_format_version_has_a_file_of_each_kind_here(version):
    found = [hdf5.read(path) for path in DATA.glob(f"format{version}_*.h5")]
    kinds = {
        1: {"lineages", "relaxation"},
        2: {"lineages", "relaxation", "outlook", "observations"},
    }
    assert {each.kind for each in found} == {"run", *kinds.get(version, ["observations"])}
    assert {each.format_version for each in found} == {version}


@pytest.mark.parametrize("stored", sorted(DATA.glob("*.h5")), ids=lambda path: path.stem)
def test_a_released_file_opens_whole_and_is_saved_in_todays_format(stored, tmp_path):
    save(tmp_path / "copy.h5", load(stored))
    old, copy = hdf5.read(stored), hdf5.read(tmp_path / "copy.h5")
    assert copy.kind in ("run", "observations") and copy.seeds == old.seeds
    assert old.versions.items() <= copy.versions.items()
    np.testing.assert_equal({name: copy.arrays[name] for name in old.arrays}, old.arrays)
    np.testing.assert_equal(asdict(load(tmp_path / "copy.h5")), asdict(load(stored)))
    with h5py.File(tmp_path / "copy.h5") as file:
        assert file.attrs["generator"] == ("pcg64" if old.format_version == 1 else "xoshiro256++")


@pytest.mark.parametrize("stored", sorted(DATA.glob("format[!1]*.h5")), ids=lambda path: path.stem)
def test_a_released_file_gives_its_numbers_again(stored, tmp_path, monkeypatch):
    monkeypatch.setattr(lineages, "_REALISATION_STEPS", 100)  # as these small files were made
    reproduce(stored, tmp_path / "again.h5")
    again = hdf5.read(tmp_path / "again.h5").arrays
    for name, array in hdf5.read(stored).arrays.items():
        np.testing.assert_allclose(again[name], array, rtol=1e-7, atol=1e-9, err_msg=name)


def restated(stored, path, change):
    """A copy of the file, whose parameters this function has changed."""
    shutil.copy(stored, path)
    with h5py.File(path, "r+") as file:
        change(parameters := json.loads(file.attrs["parameters"]))
        file.attrs["parameters"] = json.dumps(parameters)
    return path


def test_a_file_of_the_retired_generator_is_not_made_again(tmp_path):
    chosen = [
        restated(DATA / name, tmp_path / name, lambda stated: stated.update(generator="pcg64"))
        for name in ("format2_chain.h5", "format2_outlook.h5")
    ]
    for stored in (*DATA.glob("format1_*.h5"), *chosen):
        with pytest.raises(ValueError, match=r"cannot be made again, because .* pcg64"):
            reproduce(stored, tmp_path / "again.h5")
    assert not (tmp_path / "again.h5").exists()


def test_of_the_variations_only_a_file_with_unbiased_estimates_is_of_todays_function(tmp_path):
    def of(**more):
        given = {"chain": {"model": Chain(2).describe()}, "draws": 64}
        stated = {"function": "variations.simulations.measure", "arguments": given | more}
        return restated(
            DATA / "format2_observations.h5", tmp_path / "a.h5", lambda p: p.update(stated)
        )

    assert list(load(of(unbiased=True)).arguments) == ["chain", "draws"]
    with pytest.raises(ValueError, match=r"no longer takes its arguments.*unbiased"):
        reproduce(of(), tmp_path / "again.h5")


@pytest.mark.filterwarnings("ignore:this run is too short")
def test_a_stored_run_gives_the_numbers_that_it_gave_when_written():
    run = load(DATA / "format1_network.h5")
    assert run.model == FEEDBACK
    assert run.covariance("b", "a", lag=0.5).value == approx(3.260855582)


def test_reproduce_imports_no_module_that_a_file_names(saved, tmp_path, monkeypatch):
    (tmp_path / "stranger").mkdir()
    (tmp_path / "stranger/__init__.py").write_text("open('imported', 'w').close()")
    save(saved, replace(load(saved), versions={"code": "", "modules": {"stranger.part": ""}}))
    monkeypatch.chdir(tmp_path)
    reproduce(saved, "again.h5")
    assert not (tmp_path / "imported").exists() and "modules" not in load("again.h5").versions


def test_attributes_say_what_made_the_file(saved):
    with h5py.File(saved) as file:
        assert (file.attrs["format_version"], file.attrs["seed"]) == (3, 2**63 - 1)
        assert file.attrs["generator"] == "xoshiro256++"
        assert json.loads(file.attrs["parameters"])["model"]["length"] == 3
        assert json.loads(file.attrs["versions"])["numpy"] == np.__version__


@pytest.mark.installation
@pytest.mark.parametrize("kind", RECORDS)
def test_a_file_passes_through_the_tools_of_hdf5(kind, tmp_path):
    if not shutil.which("h5repack"):
        pytest.skip("there is no h5repack on the path")
    record, first, packed = RECORDS[kind](), tmp_path / "first.h5", tmp_path / "packed.h5"
    save(first, record)
    subprocess.run(["h5repack", "-f", "GZIP=6", first, packed], check=True)
    subprocess.run(["h5dump", "--header", packed], check=True, capture_output=True)
    np.testing.assert_equal(asdict(load(packed)), asdict(record))


def test_file_size_does_not_grow_with_the_duration(tmp_path):
    for name, duration in (("short", 2e5), ("long", 2e6)):
        save(tmp_path / name, simulate(Chain(4), duration, 1))
    assert (tmp_path / "long").stat().st_size == approx(
        (tmp_path / "short").stat().st_size, rel=0.01
    )


def flip_a_sum(path):
    with h5py.File(path) as file:
        offset = file["sums/powers"].id.get_chunk_info(0).byte_offset
    data = bytearray(path.read_bytes())
    data[offset] ^= 1
    path.write_bytes(data)


def changed(edit):
    def damage(path):
        with h5py.File(path, "r+") as file:
            edit(file)

    return damage


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "truncated"),
        (lambda path: path.write_bytes(b""), "truncated"),
        (lambda path: path.write_text("n,j\n"), "not an HDF5 file"),
        (flip_a_sum, "damaged"),
        (lambda path: h5py.File(path, "w").close(), "not written by nested-resetting"),
        (changed(lambda file: file.attrs.modify("format_version", 99)), "version 99.*upgrade"),
        (changed(lambda file: file.pop("sums/products")), "incomplete"),
    ],
)
def test_an_unusable_file_is_named_with_what_to_do(saved, damage, message):
    damage(saved)
    with pytest.raises(ValueError, match=f"run.h5.*{message}.*delete it"):
        load(saved)


def test_a_failed_write_leaves_the_older_file(saved):
    before = saved.read_bytes()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    run = RECORDS["network"]()
    with pytest.raises(OSError, match=r"run\.h5"):
        try:
            resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
            save(saved, run)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [path.read_bytes() for path in saved.parent.iterdir()] == [before]


def test_two_writers_of_one_file_do_not_disturb_each_other(tmp_path):
    with whole_file(path := tmp_path / "a") as first:
        first.write(b"first")
        write_text(path, "second")
        assert path.read_text() == "second"
    assert path.read_text() == "first" and list(tmp_path.iterdir()) == [path]


def test_a_seed_is_never_pooled_twice(saved):
    with pytest.raises(ValueError, match="counted twice"):
        pool([load(saved), load(saved)])


@pytest.mark.slow
def test_pooling_streams_the_files_in_constant_memory(tmp_path):
    paths = [tmp_path / f"{seed}.h5" for seed in range(24)]
    for seed, path in enumerate(paths):
        save(path, simulate(Chain(32), 1e4, seed))
    peaks = []
    for count in (3, 24):
        tracemalloc.start()
        pooled = pool(map(load, paths[:count]))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]
    assert pooled.moment(5, 2).value == approx(np.mean([load(p).moment(5, 2).value for p in paths]))


@given(
    st.one_of(
        st.sampled_from(["=1+1", "'x", "007", "NA", "-", 'a,"b']), st.text("a=', é", min_size=1)
    ),
    st.floats(allow_nan=False),
)
def test_tables_keep_names_as_text_and_every_digit(tmp_path_factory, name, number):
    path = tmp_path_factory.mktemp("table") / "table.csv"
    write_table(path, table(node=[name], value=[number]))
    assert {key: column.tolist() for key, column in read_table(path).items()} == {
        "node": [name],
        "value": [number],
    }
    assert not path.read_text().splitlines()[1].lstrip('"').startswith(tuple("=+-@"))


@pytest.mark.parametrize("count", [8000, 8200, 100_000])
def test_a_pool_of_very_many_seeds_is_saved_whole_and_with_no_date(saved, count):
    many = replace(load(saved), seeds=tuple(range(count)))
    save(saved, many)
    assert load(saved).seeds == many.seeds
    with h5py.File(saved) as file:
        assert h5py.h5g.get_objinfo(file.id).mtime == 0
