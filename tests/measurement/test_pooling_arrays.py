"""The pooling of a study's own arrays: what is joined, what is kept, and what is refused."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from nested_resetting import Chain
from nested_resetting.errors import InputError
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.simulation import (
    first_passage,
    load,
    reproduce,
    sample,
    save,
    simulate,
    trajectory,
)
from nested_resetting.study import common_to_seeds, pooled_by_adding

rng = np.random.default_rng


def pooled(function, seeds=range(1, 5)):
    call = SimpleNamespace(
        function="own.simulate", load=lambda: function, arguments={"r": 2.0, "draws": 1000}
    )
    return pool_observations(
        Observations(call, (seed,), {k: np.asarray(x) for k, x in function(seed).items()}, {})
        for seed in seeds
    )


def test_a_common_array_is_kept_once_and_must_be_common():
    def counts(seed):
        return {"edges": np.linspace(0, 1, 5), "nodes": ["b", "a"], "counts": [seed, 0, 0, 1]}

    found = pooled(pooled_by_adding(common_to_seeds("edges", "nodes")(counts)))
    assert found["edges"][-1] == 1 and found["nodes"].tolist() == ["b", "a"]
    assert found["counts"].tolist() == [10, 0, 0, 4]
    with pytest.raises(InputError, match="'counts' is marked as common, but differs"):
        pooled(common_to_seeds("counts")(counts))
    with pytest.raises(InputError, match="did you mean 'edges'"):
        pooled(common_to_seeds("edge")(lambda seed: {"edges": 1}))


@pytest.mark.parametrize("constant", [0.01, 2.0, 200.0, [0, 0.5, 1], [0.0, 1.0, 2.0], np.arange(8)])
def test_a_constant_that_would_be_added_is_refused(constant):
    with pytest.raises(InputError, match=r"common_to_seeds\('dt'\)"):
        pooled(pooled_by_adding(lambda seed: {"dt": constant, "counts": [seed, 1]}))


@pytest.mark.parametrize("count", [1000, 1000.0, 2, [0.0, 0.0], [500, 500], True])
def test_a_count_that_is_the_same_for_all_seeds_is_added(count):
    found = pooled(pooled_by_adding(lambda seed: {"trials": count, "sum": rng(seed).random()}))
    assert np.array_equal(found["trials"], 4 * np.array(count))


def test_seeds_may_shuffle_or_pick_from_numbers_that_are_marked_as_common():
    def shuffled(seed):
        values = rng(0).random(500)
        return {"values": values, "x": rng(seed).permutation(values)[:400]}

    with pytest.raises(InputError, match="meant to shuffle"):
        pooled(lambda seed: {"x": shuffled(seed)["x"]})
    assert len(pooled(common_to_seeds("values")(shuffled))["x"]) == 1600


def test_seeds_may_agree_on_a_share_by_chance():
    assert pooled(lambda seed: {"share": 37 / 300}, [1, 2])["share"].shape == (2,)


def overlapping(seed):
    return np.concatenate([rng(seed + k).normal(size=(2000, 3)) for k in range(10)])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda seed: {"x": overlapping(seed)}, r"about 6[6-9]% of the draws in 'x'"),
        (lambda seed: {"x": overlapping(seed).astype("f4")}, "draws in 'x'"),
        (lambda seed: {"x": [rng(seed + k).random(500) for k in range(3)]}, "draws in 'x'"),
        (lambda seed: {"x": rng(1).random(100), "y": rng(seed).random(100)}, "draws in 'x'"),
        (lambda seed: {"x": np.sort(overlapping(seed), axis=0)}, "draws in 'x'"),
        (lambda seed: {"x": rng(1).exponential(size=60).cumsum(), "y": seed}, "draws in 'x'"),
        (lambda seed: {"x": np.sort(rng(1).random(100))}, "all seeds gave the same"),
        (lambda seed: {"mean": rng(1).random(100).mean()}, "all seeds gave the same"),
        (lambda seed: {"counts": rng(1).poisson(3, 100)}, "all seeds gave the same"),
        (lambda seed: {"heads": rng(1).integers(2, size=100), "y": seed}, "draws in 'heads'"),
    ],
)
def test_draws_that_repeat_between_seeds_are_refused(function, message):
    with pytest.raises(InputError, match=message):
        pooled(function)


@pytest.mark.parametrize("seeds", [2, 4, 60])
@pytest.mark.parametrize("size", [1, 30, 3000])
def test_counts_grids_and_constants_are_pooled(seeds, size):
    def honest(seed):
        draw, times = rng(seed), np.linspace(0.1, 7, size)
        return {
            "counts": draw.poisson(3, size),
            "events": draw.exponential(size=size).cumsum(),
            "grids": np.c_[
                np.geomspace(1e-3, 9, size).round(4), times.astype("f4"), times.round(2)
            ],
            "ranks": draw.permutation(size),
            "shares": draw.binomial(1000, 0.3, size) / 1000,
            "rounded": draw.normal(size=size).round(3),
            "single": draw.random(size, "f4"),
            "survival": np.sort(draw.integers(0, 9999, size)) / 9999,
            "censored": np.minimum(draw.exponential(size=size), 1.5),
            "beside a grid": np.column_stack([times, draw.random(size)]),
            "times": times,
            "labels": np.arange(size) % 3,
            "theory": np.sin(times),
            "constant": np.full(size, np.pi),
            "names": np.full(size, "a"),
        }

    assert len(pooled(honest, range(seeds))["counts"]) == seeds * size


def test_a_tuple_is_a_seed_of_its_own():
    seeds = [1, (1,), (1, 0), (1, 1), (0, 1), (2, 0), (1, 0, 0)]
    assert len({sample(Chain(2), 1, seed)[0, 0] for seed in seeds}) == len(seeds)
    for call in (
        lambda seed: trajectory(Chain(2), 2, seed, 1).positions,
        lambda seed: first_passage(Chain(2), 1.0, 3, seed),
    ):
        assert np.array_equal(call((1, np.int64(2))), call((1, 2)))
    with pytest.raises(InputError, match="each number of a seed"):
        sample(Chain(2), 1, (1, 0.5))


def test_a_pooled_file_has_all_versions_and_reproduce_compares_them(tmp_path):
    runs = [simulate(Chain(2), 2e4, seed) for seed in (1, 2, (1, 2))]
    today = runs[0].versions["numpy"]
    runs[1] = replace(runs[1], versions=runs[1].versions | {"numpy": "1.0"})
    total = pool([pool(runs[:2]), runs[2]])
    assert total.versions["numpy"] == f"1.0, {today}"
    assert total.versions["by_seed"] == {"numpy": {today: [1, runs[2].seeds[0]], "1.0": [2]}}
    save(tmp_path / "pooled.h5", total)
    reproduce(tmp_path / "pooled.h5", tmp_path / "again.h5")
    assert load(tmp_path / "again.h5").versions["numpy"] == today
    total.sums.products[3, 0, 1] *= 1.001  # as if that version had drawn other numbers
    save(tmp_path / "pooled.h5", total)
    before = (tmp_path / "pooled.h5").read_bytes()
    with pytest.raises(
        InputError, match=f"'sums/products': numpy was 1.0, {today}, and is {today}"
    ):
        reproduce(tmp_path / "pooled.h5", tmp_path / "pooled.h5")
    assert (tmp_path / "pooled.h5").read_bytes() == before
