"""Samples and trajectories. Tests allow 5 error bars: a false alarm for 1 seed in 1,000 overall."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from models import FEEDBACK, SOURCES
from nested_resetting import Chain, Network, Normal, exact
from nested_resetting.exact.chains import characteristic
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation import sample, trajectory
from nested_resetting.simulation.compiled.forward import Process
from nested_resetting.simulation.compiled.steady_state import carry_out
from tools import peers

STIFF = Network([("a", "source", 1e5), ("b", "a", 1e-5), ("c", "b", 1e5), ("c", "a", 1)])
MODELS = {
    **{str(source): Chain(5, 0.7, 1.3, source) for source in SOURCES},
    "feedback": FEEDBACK,
    "ten decades": STIFF,
    "noisy chain": Chain(4, source=Normal(1, 1), copy_noise=0.7),
    "noisy network": Network(FEEDBACK.edges, copy_noise=0.7),
}


def has_mean(values, expected):
    return np.all(np.abs(values.mean(axis=0) - expected) <= 5 * stats.sem(values) + 1e-12)


@pytest.mark.parametrize("name", MODELS)
def test_samples_have_every_exact_covariance_and_density(name):
    model = MODELS[name]
    x = sample(model, 200_000, seed=1)
    y = x - model.source.centre
    assert has_mean(y, 0) and has_mean(y[:, :, None] * y[:, None], exact.covariance_matrix(model))
    for column, node in zip(x.T, model.nodes, strict=True):
        edges = column.mean() + column.std() * np.linspace(-2, 2, 12)
        expected = len(x) * bin_probabilities(model, node, edges)
        assert np.all(np.abs(np.histogram(column, edges)[0] - expected) < 5 * np.sqrt(expected))


def test_samples_have_the_joint_characteristic_function():
    chain = Chain(5, source=SOURCES[4])
    y = sample(chain, 200_000, seed=2) - chain.source.centre
    for p, q in ((0.3, 0.3), (0.5, -0.5), (0.2, -0.7)):
        waves = np.exp(1j * (p * y[:, 1] + q * y[:, 3]))
        expected = characteristic.of_pair(chain, 2, 4, p, q)
        assert has_mean(waves.real, expected.real) and has_mean(waves.imag, expected.imag)


def test_rows_are_independent():
    x = sample(Chain(4), 128_000, seed=3)
    for values in (x, x**2 - exact.variance(Chain(4), range(1, 5))):
        for gap in (1, 2, 2000):  # the last is the length of one core's piece
            assert has_mean(values[gap:, :, None] * values[:-gap, None], 0)


@pytest.mark.parametrize("model", [Chain(4), FEEDBACK], ids=["chain", "network"])
def test_the_largest_of_all_positions_has_the_law_of_the_forward_process(model):
    gap = model.memory_time
    forward = trajectory(model, 30_000 * gap, seed=4, interval=gap).positions[1:]
    backward = sample(model, 100_000, seed=4)
    for statistic in (np.max, np.ptp, np.prod):
        assert stats.ks_2samp(*(statistic(x, axis=1) for x in (forward, backward))).pvalue > 1e-5


def test_a_trajectory_has_every_reset_from_the_start():
    path = trajectory(FEEDBACK, 20_000.25, seed=1, interval=0.5)
    assert path.positions.shape == (40_001, 3) and not path.positions[0].any()
    assert np.array_equal(path.times, 0.5 * np.arange(40_001))
    assert np.all(np.diff(path.reset_times) > 0) and 19_999 < path.reset_times[-1] <= 20_000.25
    for node, copies, rate in FEEDBACK.edges:
        count = np.sum((path.copier == node) & (path.copied == copies))
        assert abs(count - 20_000 * rate) < 5 * np.sqrt(20_000 * rate)


def test_a_reset_lands_where_the_copied_particle_is():
    path = trajectory(Chain(3, source=SOURCES[1]), 30, seed=1, interval=1e-4)
    before = path.positions[np.searchsorted(path.times, path.reset_times) - 1]
    expected = np.where(path.copied, before[np.arange(len(before)), path.copied - 1], -2)
    assert len(expected) > 50 and np.median(np.abs(path.landings - expected)) < 0.02


def test_the_variance_that_a_lineage_gathers_while_it_waits_to_be_met():
    """Node b never diffuses and a hardly ever hops, so their gap is all that variance."""
    pair = Network([("a", "source", 1e-12), ("b", "a", 1)], {"a": 1, "b": 1e-20})
    squares = np.diff(sample(pair, 4_000_000, seed=1))[:, 0] ** 2
    assert abs(squares.mean() - 2) < 4.5 * squares.std() / 2000


def test_a_backward_run_goes_on_from_each_draw_for_just_its_lags(monkeypatch):
    """No affordable run would resolve 1 % of a lag, so the times themselves are watched."""
    asked, advance = [], Process.advance

    def watched(self, steps, interval, *rest):
        asked.append(steps * interval)
        return advance(self, steps, interval, *rest)

    monkeypatch.setattr(Process, "advance", watched)
    carry_out(Experiment(FEEDBACK, 1, lags=[0.5, 1, 3], backward=True), seed=1)
    np.testing.assert_allclose(
        np.cumsum(np.reshape(asked[:60], (20, 3)), axis=1), [[0.5, 1, 3]] * 20
    )


def test_the_variance_that_each_stretch_of_a_lineage_gathers():
    squares = sample(Chain(1), 4_000_000, seed=1)[:, 0] ** 2
    assert abs(squares.mean() - 2) < 4.5 * squares.std() / 2000


@pytest.mark.slow
@pytest.mark.parametrize(
    "model", [Chain(8), Network.from_graph(nx.karate_club_graph(), 0, weight=None)]
)
def test_msprime_finds_the_same_covariances(model):
    """It simulates the same lineages, and was written by others."""
    shared = np.array(list(peers.shared_branches(model, trees=4000, seed=1)))
    error = shared.std(axis=0) / np.sqrt(len(shared))
    assert np.all(np.abs(shared.mean(axis=0) - exact.covariance_matrix(model)) < 4.5 * error)
    draws = sample(model, 100_000, seed=1)
    products = draws[:, -1:] * draws
    both = np.hypot(error[-1], products.std(axis=0) / np.sqrt(len(draws)))
    assert np.all(np.abs(products.mean(axis=0) - shared.mean(axis=0)[-1]) < 4.5 * both)
