"""The jackknife of a function of draws has the error that repeated seeds show."""

import numpy as np
import pytest

from nested_resetting import Chain
from nested_resetting.errors import InputError
from nested_resetting.simulation import sample
from nested_resetting.study import jackknife


def test_for_a_mean_it_is_the_scatter_of_the_batches():
    x = np.random.default_rng(1).exponential(size=(320, 3))
    found = jackknife(lambda x: x.mean(axis=0), x)
    batches = x.reshape(32, 10, 3).mean(axis=1)
    assert found.value == pytest.approx(x.mean(axis=0))
    assert found.error == pytest.approx(batches.std(axis=0, ddof=1) / 32**0.5)


def statistics(x, y):
    """A variance, a correlation, a ratio across two samples, and a width between quartiles."""
    low, high = np.quantile(x[:, 2], [0.25, 0.75])
    return [x[:, 0].var(), np.corrcoef(x.T)[0, 2], x[:, 1].var() / y[:, 0].var(), high - low]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the jackknife")
def test_its_errors_are_the_scatter_among_seeds():
    chain, repeats = Chain(3, 0.7, 1.9), 200
    found = [
        jackknife(statistics, sample(chain, 10_007, (k, 0)), sample(chain, 4_001, (k, 1)))
        for k in range(repeats)
    ]
    scatter = np.std([each.value for each in found], axis=0, ddof=1)
    stated = np.sqrt(np.nanmean([each.error**2 for each in found], axis=0))
    assert stated / scatter == pytest.approx(1, abs=4 / (2 * repeats) ** 0.5)


def test_rows_of_several_arrays_stay_together_and_the_arrays_are_not_changed():
    x = np.random.default_rng(2).normal(size=1000)
    before = x.copy()
    assert jackknife(lambda a, b: (a - b).mean(), x, x + 1).error < 1e-12
    assert jackknife(lambda a: np.median(a, overwrite_input=True), x) == jackknife(np.median, x)
    assert np.array_equal(x, before)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.ones(50), np.mean), "a function and then its arrays"),
        ((np.mean, np.ones((3, 50))), r"at least as many trials.*\(3, 50\)"),
        ((np.square, np.ones(64)), "same shape for any number of trials"),
        ((lambda x: x.mean() * 1j, np.ones(64)), "real numbers"),
    ],
)
def test_a_jackknife_without_meaning_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        jackknife(*arguments)
