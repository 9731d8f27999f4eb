"""Arrays in, arrays out, and results that behave in a notebook."""

import doctest
import pkgutil
from importlib import import_module

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import nested_resetting
from models import FEEDBACK
from nested_resetting import Chain, Normal, exact
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.simulation import pool, simulate

CHAIN = Chain(3, source=Normal(1, 1))
LAGS = np.array([-1, 0, 0.5])


@pytest.fixture(scope="module", params=[CHAIN, FEEDBACK], ids=["chain", "network"])
def run(request):
    return simulate(request.param, 1e6, seed=1, lags=[0.5, 1])


def test_arrays_give_what_loops_do(run):
    model, nodes = run.model, np.array(run.model.nodes)[:, None]
    for call, values in (
        (lambda n, x: exact.density(model, n, x), LAGS),
        (lambda n, k: exact.moment(model, n, k), [1, 2, 4]),
        (lambda n, _: exact.excess_kurtosis(model, n) + exact.information(model, n) + _, LAGS),
        (lambda n, lag: exact.correlation(model, n, nodes[1, 0], lag=lag), LAGS),
        (lambda n, t: exact.variance(CHAIN, 1 + model.indices(n), time=t), [0, 1, 2]),
        (lambda n, lag: run.covariance(n, nodes[1, 0], lag=lag).error, LAGS),
        (lambda n, k: run.moment(n, k).value, [1, 2, 3]),
    ):
        looped = [[call(n, value) for value in values] for n in nodes[:, 0]]
        assert call(nodes, values) == approx(np.array(looped), rel=1e-7)


def test_a_run_gives_matrices_and_densities_with_errors(run):
    model, last = run.model, run.model.nodes[-1]
    for name in ("covariance_matrix", "correlation_matrix"):
        found = getattr(run, name)()
        assert np.all(np.abs(found.value - getattr(exact, name)(model)) <= 5 * found.error + 1e-12)
    density = run.density(last)
    expected = bin_probabilities(model, last, density.edges) / np.diff(density.edges)
    assert np.all(np.abs(density.value - expected) < 6 * density.error)


def test_an_estimate_stands_for_its_value(run):
    one, curve = run.variance(run.model.nodes[0]), run.variance(run.model.nodes)
    assert float(one) == one.value and f"{one:.2f}" == f"{one.value:.2f} ± {one.error:.2f}"
    for x, y in ((1, one), ([1, 2, 3], curve)):
        line, _, _ = Figure().subplots().errorbar(x, y, y.error)
        assert line.get_xydata()[:, 1] == approx(y.value)
    assert len(repr(run)) < 250


def test_numpys_scalars_are_numbers():
    chain = Chain(np.int32(3), np.float32(0.5), np.int64(2))
    assert chain == Chain(3, 0.5, 2) and exact.variance(chain, np.uint8(2)) == 1
    assert simulate(chain, np.float32(1e4), np.int64(1)).seeds == (1,)


def test_pool_joins_seeds_and_nothing_else():
    first, second = (simulate(CHAIN, 1e4, seed) for seed in (1, 2))
    expected = (first.moment(3, 2).value + second.moment(3, 2).value) / 2
    assert pool([first, second]).moment(3, 2).value == approx(expected)
    with pytest.raises(ValueError, match="its model is"):
        pool([first, simulate(Chain(3), 1e4, 2)])
    with pytest.raises(ValueError, match="seed 2 would be counted twice"):
        pool([pool([first, second]), second])


def test_the_examples_in_docstrings_run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    found = pkgutil.walk_packages(nested_resetting.__path__, "nested_resetting.")
    modules = [import_module(each.name) for each in found if "__main__" not in each.name]
    results = [doctest.testmod(module, globs={}) for module in modules]
    assert sum(r.attempted for r in results) > 80 and not any(r.failed for r in results)
