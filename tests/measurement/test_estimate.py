"""An estimate acts as its value, and carries its error along."""

import sys

import numpy as np
import pytest
from pytest import approx

from models import FEEDBACK
from nested_resetting import Chain
from nested_resetting.measurement.estimate import jackknife_of_means
from nested_resetting.simulation import Estimate, simulate

E = Estimate(4.0, 0.2)


@pytest.mark.parametrize(
    ("found", "value", "error"),
    [
        (5 - E, 1, 0.2),
        (np.float64(5) - E, 1, 0.2),
        (np.array([5, 6]) - E, [1, 2], [0.2, 0.2]),
        (-E, -4, 0.2),
        (abs(-E), 4, 0.2),
        (2 / E, 0.5, 0.025),
        (E**0.5, 2, 0.05),
        (E**0, 1, 0),
        (2**E, 16, 3.2 * np.log(2)),
    ],
)
def test_arithmetic_with_plain_numbers(found, value, error):
    assert (found.value, found.error) == (approx(value), approx(error))


def test_comparisons_are_those_of_the_values():
    assert E > 3 and E >= 4 and Estimate(5, 9) > E and not E <= 3 and round(E) == 4
    assert (np.array([3, 5]) < E).tolist() == [True, False]


@pytest.mark.parametrize("other", [E, [E, E], ([1, E],), np.array([E, 1], dtype=object)])
def test_estimates_are_never_combined_without_their_errors(other):
    for combine in (E.__sub__, E.__rsub__, E.__mul__, E.__rtruediv__, E.__pow__):
        with pytest.raises(TypeError, match="correlated"):
            combine(other)


def test_a_density_is_shown_in_one_line():
    shown = repr(simulate(Chain(1), 1e4, 1).density(1))
    assert shown.startswith("<Density in 241 bins") and "\n" not in shown


def test_an_estimate_has_a_shape_and_numpy_sees_only_its_value():
    assert E.shape == () and Estimate(np.ones((2, 3)), np.ones((2, 3))).shape == (2, 3)
    assert np.sqrt(E) == 2 and not isinstance(np.sqrt(E), Estimate)


@pytest.fixture(scope="module")
def run():
    return simulate(FEEDBACK, 1e5, seed=1, lags=[1])


def test_the_jackknife_of_a_plain_statistic_is_that_statistic(run):
    found, direct = run.jackknife(lambda run: run.variance(["a", "c"])), run.variance(["a", "c"])
    assert (found.value, found.error) == (approx(direct.value), approx(direct.error))
    assert found.to_pandas().index.tolist() == ["a", "c"]
    both = run.jackknife(lambda run: [run.variance("a"), run.variance("c").value])
    assert both.error == approx(direct.error)


def test_the_jackknife_allows_for_the_correlation_between_estimates(run):
    def correlation(run):
        return run.covariance("a", "b").value / np.sqrt(run.variance(["a", "b"]).value.prod())

    assert run.jackknife(correlation).error == approx(run.correlation("a", "b").error)


def test_the_jackknife_warns_once_and_refuses_what_is_no_number(run):
    with pytest.warns(UserWarning, match="error bars may be too small") as said:
        run.jackknife(lambda run: run.moment("a", 6))
    assert len(said) == 1
    for bad in (3, lambda run: None, lambda run: "text", lambda run: np.ones(run.grid.batches)):
        with pytest.raises(ValueError, match="jackknife"):
            run.jackknife(bad)


def test_a_data_frame_is_indexed_by_the_nodes(run):
    frame = (2 * run.variance(FEEDBACK.nodes))[1:].to_pandas()
    assert list(frame) == ["value", "error"] and frame.index.name == "node"
    assert frame.loc["c"].tolist() == approx(
        [2 * run.variance("c").value, 2 * run.variance("c").error]
    )
    matrix = run.correlation_matrix().to_pandas()
    assert matrix.index.names == ["node", "other"]
    assert matrix.value.unstack().loc["c", "a"] == approx(run.correlation("a", "c").value)
    lagged = run.covariance("b", "a", lag=[-1, 1]).to_pandas()
    assert lagged.value["b", "a", 1.0] == approx(run.covariance("b", "a", lag=1).value)
    assert run.density(["a", "b"]).to_pandas().index.names == ["node", "x"]
    assert simulate(Chain(3), 1e4, 1).variance(3).to_pandas().index.tolist() == [3]
    assert E.to_pandas().to_numpy().tolist() == [[4, 0.2]]
    assert Estimate(np.eye(2), np.ones((2, 2))).to_pandas().value[1, 1] == 1


def test_without_pandas_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pandas"):
        E.to_pandas()


def test_one_huge_batch_does_not_wipe_out_the_digits_of_the_others():
    found = jackknife_of_means(np.log10, np.array([1.0, 1e30, 1.0, 1.0]))
    assert found.error == approx(0.75 * np.log10(1e30 / 3))
